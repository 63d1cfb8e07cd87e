"""The numbers and tables that text may name, as plain data."""

import numbers
import re
from collections.abc import Mapping, Set
from math import prod
from typing import Any

from ..limits import VALUES
from ..system.validation import as_sequence, exact_number

# A number, a word, or a table. That is a pair: its entries by their indices, and what a loop over it meets.
Entry = Any
Data = dict[str, Entry]


def _entry(given: Any, place: str) -> Entry:
    if isinstance(given, str):
        if not re.fullmatch(r"\w+", given):
            raise ValueError(f"{place} is the string {given[:40]!r}, which is no number and no word")
        return given
    if hasattr(given, "toarray"):  # SciPy's sparse matrices
        VALUES.check(f"the number of entries of {place} is", prod(given.shape))
        given = given.toarray()
    if isinstance(given, Mapping) or hasattr(given, "to_dict"):
        entries, keys = dict[Any, Entry](), []
        for key, value in given.items():
            keys.append(_entry(key, f"a key of {place}"))
            *path, last = indices = keys[-1][1] if isinstance(keys[-1], tuple) else keys[-1:]
            inner = entries
            for depth, index in enumerate(path, 1):
                if not isinstance(table := inner.setdefault(index, ({}, [])), tuple):
                    break
                inner, rest = table[0], indices[depth:]
                table[1].append((dict(enumerate(rest)), rest) if rest[1:] else last)
            if last in inner or (path and not isinstance(table, tuple)):
                raise ValueError(f"the key {key} of {place} overlaps another")
            inner[last] = _entry(value, f"{place}[{key}]")
        return entries, keys
    is_sequence = hasattr(given, "nrows") or hasattr(
        given, "__len__" if hasattr(given, "parent") else "__iter__"
    )
    if isinstance(given, numbers.Number) or not is_sequence:
        return exact_number(given, place)
    values = sorted(given, key=str) if isinstance(given, Set) else as_sequence(given, place, VALUES.value())
    VALUES.check(f"the length of {place} is at least", len(values))
    members = [_entry(value, f"{place}[{k}]") for k, value in enumerate(values)]
    return {} if isinstance(given, Set) else dict(enumerate(members)), members


def checked_data(given: Any) -> Data:
    if given is None:
        return {}
    if not isinstance(given, Mapping):
        raise TypeError(f"data must be a dict from names to numbers or lists, not {type(given).__name__}")
    for name in given:
        if not (isinstance(name, str) and name.isidentifier()):
            raise ValueError(f"{name!r} in data is no name")
    return {name: _entry(value, name) for name, value in given.items()}
