"""Layers as the kernel takes them: a field holds a row's residual, less the start of its window."""

from math import comb
from typing import Any, NamedTuple

from ...system.box import Box, Lookup, reach
from .layers import Layer, Proviso, Window, sign_of
from .symmetry import Column

_LARGEST_SUM = 2**60
_NO_FIELD = -1


class Slot(NamedTuple):
    """Where a key holds a field."""

    word: int
    shift: int
    mask: int


class FieldForm(NamedTuple):
    """The number ``sign * old[source] + offset + slope * x + lookup[x]``, modulo any modulus."""

    source: int
    sign: int
    offset: int
    slope: int
    modulus: int
    lookup: tuple[int, ...] = ()


class Combination(NamedTuple):
    """The number ``sum(factor * old[source]) + offset + slope * x``, with a slope that is not 0."""

    terms: list[tuple[int, int]]
    offset: int
    slope: int


class Choice(NamedTuple):
    """The value x counts ``binomial(form, x)`` times. With a form up to ``most``, that fits the bits."""

    form: FieldForm
    most: int
    bits: int


class Step(NamedTuple):
    """
    What the variable ``0 <= x <= largest`` does to a state.

    A condition is a form and the largest value that it may have; its least is 0. Then the new fields
    get the ``forms``, and those in each range of ``classes`` are sorted. The first ``irregular`` fields
    are sorted, residues, looked up, or clamped to their ``caps``. ``kept`` has the old fields that are
    passed on as they are, and ``read`` those that conditions, provisos and irregular fields depend on. None
    of the ``provisos`` may be negative. ``weights`` and ``maximises`` are those of the box.
    """

    largest: int
    conditions: list[tuple[FieldForm, int]]
    forms: list[FieldForm]
    classes: list[tuple[int, int]]
    irregular: int
    slots: list[Slot]
    key_words: int
    kept: list[int]
    read: list[int]
    caps: list[int]
    provisos: list[Combination]
    choice: Choice | None
    has_one_value: bool
    weights: tuple[int, ...]
    maximises: bool


def _slots(sizes: list[int]) -> list[Slot]:
    slots, word, shift = [], 0, 0
    for size in sizes:
        bits = max(size - 1, 1).bit_length()
        if shift + bits > 64:
            word, shift = word + 1, 0
        slots.append(Slot(word, shift, (1 << bits) - 1))
        shift += bits
    return slots


class Packer:
    """Turns layers into steps. ``residuals`` has those of the open rows, as forms without a slope."""

    def __init__(self, box: Box, columns: dict[int, Column]) -> None:
        self._box, self._columns = box, columns
        self._signs: dict[int, int] = {}  # of each row's first term
        self._windows: dict[int, Window] = {}
        self.residuals: dict[int, tuple[int, int, int]] = {}

    def _form(self, row: int, coefficient: Any, low: int) -> FieldForm:
        source, sign, offset = self.residuals.get(row) or (_NO_FIELD, 0, self._box.sums[row].high)
        if type(coefficient) is Lookup:
            return FieldForm(source, sign, offset - low, 0, 0, -coefficient)
        modulus = self._box.sums[row].modulus
        return FieldForm(
            source, sign, offset - low, -coefficient % modulus if modulus else -coefficient, modulus
        )

    def _combination(self, proviso: Proviso, column: dict[int, int]) -> Combination:
        terms, offset, slope = [], -proviso.low, 0
        for row, factor in proviso.factors.items():
            source, sign, constant = self.residuals.get(row) or (_NO_FIELD, 0, self._box.sums[row].high)
            terms.append((source, factor * sign))
            offset, slope = offset + factor * constant, slope - factor * column.get(row, 0)
        return Combination(terms, offset, slope)

    def _choice(self, layer: Layer) -> Choice | None:
        if (row := layer.chosen_from) is None or layer.variable in self._box.weights:
            return None
        most = self._windows[row].high if row in self._windows else self._box.sums[row].high
        weight = comb(most, min(self._box.largest[layer.variable], most // 2))
        return Choice(self._form(row, 0, 0), most, weight.bit_length())

    def step(self, layer: Layer) -> Step:
        sums, column, windows = self._box.sums, dict(self._columns[layer.variable]), layer.windows
        conditions = []
        for row, a in column.items():
            self._signs.setdefault(row, sign_of(a))
            if not (sums[row].modulus and row in windows):
                low, high = layer.allowed[row]
                conditions.append((self._form(row, a, low), high - low))
        provisos, choice = (
            [self._combination(proviso, column) for proviso in layer.provisos],
            self._choice(layer),
        )
        self._windows = windows
        owners: list[int] = []
        classes = []
        for rows in layer.classes:
            classes.append((len(owners), len(owners) + len(rows)))
            owners += rows
        others = [rows[0] for rows in layer.groups if rows[0] not in owners]
        owners += [
            row
            for row in others
            if sums[row].modulus or row in layer.clamped or type(column.get(row)) is Lookup
        ]
        irregular, caps = len(owners), [windows[row].size - 1 for row in owners]
        # A join wants an inequality in the lowest bits.
        owners += sorted([row for row in others if row not in owners], key=lambda row: sums[row].width == 0)
        forms = [self._form(row, column.get(row, 0), windows[row].low) for row in owners]
        self.residuals = {row: (field, 1, windows[row].low) for field, row in enumerate(owners)}
        for owner, *sharers in layer.groups:
            for row in sharers:
                field, sign = self.residuals[owner][0], self._signs[row] * self._signs[owner]
                self.residuals[row] = (
                    field,
                    sign,
                    sums[row].high + sign * (windows[owner].low - sums[owner].high),
                )
        slots = _slots([windows[row].size for row in owners])
        kept = [form.source for form in forms[irregular:] if not form.slope and form.source != _NO_FIELD]
        read = {form.source for form, _ in conditions} | {form.source for form in forms[:irregular]}
        read.update([source for proviso in provisos for source, _ in proviso.terms])
        key_words = slots[-1].word + 1 if slots else 1
        return Step(
            self._box.largest[layer.variable],
            conditions,
            forms,
            classes,
            irregular,
            slots,
            key_words,
            kept,
            sorted(read - {_NO_FIELD}),
            caps,
            provisos,
            choice,
            layer.branches == 1,
            self._box.weights.get(layer.variable)
            or (0,) * (self._box.maximises and self._box.largest[layer.variable] + 1),
            self._box.maximises,
        )


def fits_words(box: Box) -> bool:
    """Return whether all residuals and terms fit the kernel's words."""
    for terms, high, _, modulus in box.sums:
        least, most = reach(terms, box.largest)
        if abs(high) + most - least + modulus * (1 + sum([box.largest[j] for j in terms])) >= _LARGEST_SUM:
            return False
    return True
