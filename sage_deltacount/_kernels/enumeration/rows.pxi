"""Runs of points as machine words, and these as lines of text."""

cdef extern from "<charconv>" nogil:
    cdef struct CharsEnd "std::to_chars_result":
        char* ptr
    CharsEnd to_chars "std::to_chars"(char* first, char* last, i64 value)

cdef extern from * nogil:
    bint sum_overflows "__builtin_add_overflow"(i64 a, i64 b, i64* total)


def as_words(runs, size_t dimension):
    """Return the first coordinates of the points as 64-bit integers, or raise ``OverflowError``."""
    cdef vector[i64] words, steps = vector[i64](dimension)
    cdef size_t j, length
    cdef i64 value
    for first, step, length in runs:
        for j in range(dimension):
            words.push_back(first[j])
            steps[j] = step[j] if length > 1 else 0
        for _ in range(length - 1):
            for j in range(dimension):
                if sum_overflows(words[words.size() - dimension], steps[j], &value):
                    raise OverflowError
                words.push_back(value)
    return (<char*>words.data())[:8 * words.size()] if words.size() else b""


def as_lines(bytes words, size_t dimension):
    """Return such words in decimals, a point a line."""
    cdef string text
    cdef size_t k, size = len(words) // 8
    cdef i64 value
    text.resize(21 * size)
    cdef char* end = &text[0]
    for k in range(size):
        memcpy(&value, <char*>words + 8 * k, 8)
        end = to_chars(end, end + 20, value).ptr + 1
        end[-1] = c' ' if (k + 1) % dimension else c'\n'
    return (&text[0])[:end - &text[0]].decode()
