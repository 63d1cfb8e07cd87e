# Where a key holds one number.
cdef struct Slot:
    int word, shift
    u64 mask

# The number sign * old[source] + offset + slope * x, perhaps modulo something. Source -1 is 0.
cdef struct Form:
    int source
    i64 sign, offset, slope, modulus
    const i64* lookup  # if not NULL, its entry x is added

# Keeps the x for which the form lies in [0, width].
cdef struct Condition:
    Form form
    i64 width

# Keeps the x for which sum(factor * old[source]) + offset + slope * x is not negative.
cdef struct Proviso:
    vector[pair[int, i64]] terms
    i64 offset, slope

# Old fields that go to a word of the new key together, shifted to one side and with a sign.
cdef struct Run:
    int old_word, new_word, left, right
    u64 mask, sign

# See ``table.steps.Step``.
cdef struct Step:
    i64 largest
    vector[Slot] slots
    vector[Form] forms
    vector[Condition] conditions
    vector[Form] congruences
    vector[Condition] checks  # the conditions with a lookup, which each x must pass by itself
    vector[vector[i64]] lookups
    vector[Proviso] provisos
    vector[pair[int, int]] classes
    vector[int] kept
    vector[i64] caps   # of the irregular fields
    int key_words
    int irregular      # the first fields are sorted, clamped, looked up or residues; the others move along a line
    vector[u64] move   # of those, with each unit of x
    vector[u64] start  # of those, if x and the old fields are 0
    vector[Run] runs   # the old fields' part of those
    vector[int] read   # the old fields that all else depends on
    Form choices       # x counts binomial(choices, x) times, or by its weight, unless weight_bits is 0
    int most_choices, weight_bits
    bint maximises     # the weight is then added to a value, of which the largest is kept


cdef int read_step(Step* step, object data, vector[Slot]* old_slots) except -1


cdef inline void unpack(i64* values, const u64* key, vector[Slot]* slots) noexcept nogil:
    cdef Slot* slot = slots.data()
    cdef size_t i
    for i in range(slots.size()):
        values[i] = key[slot[i].word] >> slot[i].shift & slot[i].mask


cdef inline void unpack_for(Step* step, i64* values, const u64* key, const Slot* slots) noexcept nogil:
    cdef int field
    for field in step.read:
        values[field] = key[slots[field].word] >> slots[field].shift & slots[field].mask


cdef inline void line_key(u64* key, Step* step, const u64* old_key, i64 x) noexcept nogil:
    """Pack the fields that move along a line. The true words fit, so sums may wrap on the way."""
    cdef Run* run = step.runs.data()
    cdef size_t k
    for k in range(<size_t>step.key_words):
        key[k] = step.start[k] + x * step.move[k]
    for k in range(step.runs.size()):
        key[run[k].new_word] += run[k].sign * ((old_key[run[k].old_word] & run[k].mask) >> run[k].right << run[k].left)


cdef inline i64 value_at(Form* form, const i64* old, i64 x) noexcept nogil:
    """``old[-1]`` is 0. The planner has checked that all terms are below 2^61."""
    return form.sign * old[form.source] + form.offset + form.slope * x


cdef inline i64 floor_quotient(i64 a, i64 positive) noexcept nogil:
    return a if positive == 1 else a // positive - (a % positive < 0)


cdef inline bint find_range(i64* first, i64* last, Step* step, const i64* old) noexcept nogil:
    """Find the values of x that the conditions allow, and return whether there are any."""
    cdef i64 low = 0, high = step.largest, start, slope
    cdef size_t i, k
    cdef Proviso* proviso
    for i in range(step.conditions.size()):
        start, slope = value_at(&step.conditions[i].form, old, 0), step.conditions[i].form.slope
        if slope < 0:
            start, slope = step.conditions[i].width - start, -slope
        low = max(low, -floor_quotient(start, slope))
        high = min(high, floor_quotient(step.conditions[i].width - start, slope))
    for i in range(step.provisos.size()):
        proviso = &step.provisos[i]
        start = proviso.offset
        for k in range(proviso.terms.size()):
            start += proviso.terms[k].second * old[proviso.terms[k].first]
        if proviso.slope > 0:
            low = max(low, -floor_quotient(start, proviso.slope))
        else:
            high = min(high, floor_quotient(start, -proviso.slope))
    first[0], last[0] = low, high
    return low <= high
