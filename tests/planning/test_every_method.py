"""Each question by each method, against enumeration. A planner here has only that method, so it must run."""

from collections import Counter
from itertools import product
from math import prod, sqrt
from operator import mul
from random import Random

import pytest
from oracles import PicklingExecutor
from random_formulas import boxed, formula, points

from sage_deltacount import DeltaModularCounter, IntegerSet
from sage_deltacount.methods.counts.method import by_counts
from sage_deltacount.methods.enumeration import tally as enumeration_tally
from sage_deltacount.methods.splitting.method import splitting
from sage_deltacount.planning.planner import METHODS, Planner, ask
from sage_deltacount.planning.race import SteadyRace
from sage_deltacount.running.job import Routine
from sage_deltacount.running.method import Method, Offer, Unsuited
from sage_deltacount.running.questions import Count, Distribution, Draw, Marginals, Moments, Optimum
from sage_deltacount.running.runner import Runner

SEEDS = 24
BY_NAME = {method.name: method for method in (*METHODS, splitting(ask), by_counts(ask))}


def polytope(rng):
    """Rows with shifts, pairs that are substituted, congruences, slack variables and equal columns."""
    ranges = {
        name: range(low := rng.randint(-3, 2), low + rng.randint(2, 4))
        for name in "abcde"[: rng.randint(2, 5)]
    }
    inside = {name: rng.choice(values) for name, values in ranges.items()}
    rows = [f"{values[0]} <= {name} <= {values[-1]}" for name, values in ranges.items()]
    for _ in range(rng.randint(1, 3)):
        names = rng.sample(list(ranges), rng.randint(2, len(ranges)))
        form = " + ".join(f"({rng.choice([1, 1, 1, 2, -1, -3])})*{name}" for name in names)
        level = eval(form, dict(inside))
        rows.append(
            rng.choice(
                [
                    f"{form} == {level}",
                    f"{form} <= {level + 1}",
                    f"{level - 2} <= {form} <= {level}",
                    f"({form}) % 3 == {level % 3}",
                ]
            )
        )
    if rng.random() < 0.3:
        ranges["s"] = range(-13, 14)
        rows.append(f"{rng.randint(1, 2)}*s == a + b - {inside['a'] + inside['b']}")
    return rows, ranges


def matrix(rng):
    """Margins of a matrix, whose rows are interchangeable unless a question tells them apart."""
    height, width, top = rng.choice([(2, 4, 1), (3, 3, 1), (4, 3, 1), (3, 4, 1), (2, 3, 3)])
    cells = [[(i + j) % 2 * top if rng.random() < 0.8 else 1 for j in range(width)] for i in range(height)]
    names = [[f"x{i}{j}" for j in range(width)] for i in range(height)]
    ranges = {name: range(top + 1) for line in names for name in line}
    lines = zip([*names, *zip(*names)], [*cells, *zip(*cells)])
    return [f"0 <= {name} <= {top}" for name in ranges] + [
        f"{' + '.join(n)} == {sum(c)}" for n, c in lines
    ], ranges


def subject(seed, kind):
    """Return a part and its points, without the hidden coordinates."""
    rng = Random(seed)
    if kind == "set":
        written = formula(rng, depth=1 + seed % 2, quantifies=seed % 7 == 0)
        return IntegerSet.from_constraints(boxed(written, 2))._part(Runner(1)), points(written, 2)
    rows, ranges = (polytope if kind == "polytope" else matrix)(rng)
    holds = eval(f"lambda {', '.join(ranges)}: {' and '.join(reversed(rows))}")
    text = [row.replace(") % 3 ==", ") =") + " mod 3" * ("%" in row) for row in rows]
    counter = DeltaModularCounter.from_constraints(text, list(ranges))
    return counter._part(Runner(1)), [p for p in product(*ranges.values()) if holds(*p)]


def random_weights(rng, size):
    """None, some, or the same for all; with values that weigh 0."""
    table = lambda: {v: w for v in range(-13, 14) if (w := rng.choice([0, 1, 1, 2, 3, 2**70]))}  # noqa: E731
    return rng.choice(
        [
            {},
            {},
            dict.fromkeys(range(size), table()),
            {j: table() for j in rng.sample(range(size), rng.randint(1, 2))},
        ]
    )


def tally(pairs):
    found = Counter()
    for value, weight in pairs:
        found[value] += weight
    return dict(+found)


def case(seed, kind, name):
    """Return a part, a question, and a test of the answer."""
    (part, inside), rng = subject(seed, kind), Random(-seed)
    size = 3 if kind == "set" else len(inside[0])
    padded = lambda row: (*row, *[0] * (part.dimension - size))  # noqa: E731
    form = padded(
        [rng.choice([0, 0, 1, 1, -2, 3]) for _ in range(size)] if seed % 3 else [0] * (size - 1) + [1]
    )
    weights = random_weights(rng, size) if name.startswith("weighted") else {}
    weighed = [(p, prod(own.get(p[j], 0) for j, own in weights.items())) for p in inside]
    value = lambda p: sum(map(mul, form, p))  # noqa: E731
    if name == "count":
        return part, Count(), len(inside).__eq__
    if name == "optimum":
        best = max(map(value, inside), default=None)
        return (
            part,
            Optimum(form),
            lambda p: p is best is None or (tuple(p[:size]) in inside and value(p) == best),
        )
    if name.endswith("sum"):
        monomials = {
            padded(map(rng.choices(range(size), k=k).count, range(size))) for k in (0, 1, rng.randint(1, 3))
        }
        expected = {m: sum(w * prod(map(pow, p, m)) for p, w in weighed) for m in monomials}
        return part, Moments(monomials, weights=weights), expected.__eq__
    if name.endswith("distribution"):
        return part, Distribution(form, weights), tally((value(p), w) for p, w in weighed).__eq__
    expected = sum(w for _, w in weighed), {j: tally((p[j], w) for p, w in weighed) for j in range(size)}
    return part, Marginals(range(size), weights), expected.__eq__


DIRECT = ("sum", "weighted sum", "optimum", "weighted distribution", "weighted marginals")
PAIRS = [
    *product(("table", "enumerate", "counts"), DIRECT, ("polytope", "matrix", "set")),
    *product(("table", "enumerate", "splitting"), ["count"], ["set"]),
    *product(["splitting"], ("sum", "optimum"), ["set"]),
    *product(("characters", "triangulation"), ["sum"], ["polytope"]),
]


@pytest.fixture(autouse=True)
def no_list_in_place_of_the_circuit(monkeypatch):
    def refusal(*_):
        raise Unsuited("the list has a test of its own")
        yield

    monkeypatch.setattr("sage_deltacount.methods.enumeration.method.tally", refusal)


@pytest.mark.parametrize(("method", "name", "kind"), PAIRS)
def test_a_method_agrees_with_enumeration(method, name, kind):
    planner = Planner([BY_NAME[method]], takes_intervals=False)
    if method == "splitting":  # which leaves the blocks without a choice to the others
        planner = Planner(
            [
                BY_NAME[method],
                BY_NAME["characters"],
                BY_NAME["counts"]._replace(
                    offers=lambda part, q: () if part.has_choices else BY_NAME["counts"].offers(part, q)
                ),
            ],
            takes_intervals=False,
        )
    elif method == "counts":  # which leaves the counts themselves to the others
        planner.count = Planner(METHODS[1:], [splitting]).count
    for seed in range(SEEDS // (3 if method == "counts" else 1)):
        part, question, is_right = case(seed, kind, name)
        assert is_right(Runner(1).finish(planner.ask(part, question))) is True, seed


@pytest.mark.parametrize("method", ["table", "enumerate"])
@pytest.mark.parametrize("name", DIRECT)
def test_on_threads_and_executors(method, name, short_slices, monkeypatch):
    monkeypatch.setattr("sage_deltacount.methods.table.job.SECONDS_AT_HOME", -1)
    for seed in range(4):
        part, question, is_right = case(seed, "matrix", name)
        with Runner(3, executor=PicklingExecutor() if seed % 2 else None) as runner:
            assert is_right(runner.finish(Planner([BY_NAME[method]]).ask(part, question))) is True, seed


@pytest.mark.parametrize("kind", ["polytope", "set"])
@pytest.mark.parametrize("name", [name for name in DIRECT if name != "optimum"])
def test_a_list_of_the_points_agrees_with_enumeration(name, kind):
    def offers(part, question):
        yield Offer(lambda: Routine(enumeration_tally.tally(part, question)))

    planner = Planner([Method("list", offers)], takes_intervals=False)
    planner.count = Planner(METHODS[1:], [splitting]).count
    for seed in range(SEEDS):
        part, question, is_right = case(seed, kind, name)
        assert is_right(Runner(1).finish(planner.ask(part, question))) is True, seed


def each_sampler(steps):
    """Yield what each way that these steps lead to has prepared."""
    for own in steps:
        try:
            prepared = Runner(1).finish(Routine(own))
        except Unsuited:
            continue
        yield from each_sampler(prepared) if isinstance(prepared, list) else [prepared]


@pytest.mark.parametrize(
    ("method", "kind", "ways"),
    [
        ("table", "polytope", 4),
        ("table", "matrix", 4),
        ("table", "set", 1),
        ("enumerate", "polytope", 3),
        ("enumerate", "set", 1),
        ("splitting", "set", 1),
        ("counts", "polytope", 1),
        ("counts", "set", 1),
    ],
)
def test_each_sampler_follows_the_weights(method, kind, ways):
    most_ways = 0
    for seed in range(SEEDS // (8 if method == "counts" else 2)):
        (part, inside), rng = subject(seed, kind), Random(seed)
        weights = {
            j: {v: 1 + (v + j) % 3 for v in range(-13, 14) if v != 2} for j in range(rng.choice([0, 0, 1, 2]))
        }
        if method == "counts" and kind == "set":  # which is slow for each point
            part, inside = (
                part.with_rows((-2, 0, 0, 1), (0, 1), (0, -1)),
                [p for p in inside if p[::2] == (0, 2)],
            )
        law = tally((p, prod(own.get(p[j], 0) for j, own in weights.items())) for p in inside)
        if not law or part.blocks() is None or (method == "counts" and len(law) > 12):
            continue
        total, number = sum(law.values()), 12 * sum(law.values()) + 20
        found = list(
            each_sampler(BY_NAME[method].samplers(part.with_rows(), Draw(number, seed, weights, total)))
        )
        most_ways = max(most_ways, len(found))
        for draw in found:
            seen = Counter(
                [
                    tuple(p[: len(inside[0])])
                    for p in (draw() if callable(draw) else Runner(1).finish(Routine(draw)))
                ]
            )
            assert seen.keys() <= law.keys() and seen.total() == number, seed
            # Pearson's statistic is within five deviations of its mean.
            assert (
                sum((seen[p] - number * w / total) ** 2 / (number * w / total) for p, w in law.items())
                < len(law) + 5 * sqrt(2 * len(law)) + 5
            ), seed
    assert most_ways == ways


def test_a_limit_in_one_sampler_leads_to_the_next():
    def sampler(price, result):
        yield price
        if result is None:
            raise MemoryError
        return result

    race = SteadyRace([Routine(sampler(*pair)) for pair in [(3, "dear"), (1, None), (2, "next")]])
    assert Runner(1).finish(race) == "next"


def by_table(counter, question):
    part = counter._description.part()
    return Runner(1).finish(
        Planner([BY_NAME["table"]], takes_intervals=False).ask(part, question(part.dimension))
    )


@pytest.mark.parametrize(("height", "width", "modulus"), [(2, 3, 2), (3, 3, 2), (3, 4, 2), (3, 4, 3)])
def test_points_of_a_table_with_interchangeable_congruences(height, width, modulus):
    counter = DeltaModularCounter.from_constraints(
        f"""x[i,j] in 0..1 for i in 1..{height} for j in 1..{width}
        sum(x[i,j] for j in 1..{width}) = 0 mod {modulus} for i in 1..{height}
        sum(x[i,j] for i in 1..{height}) = 0 mod {modulus} for j in 1..{width}"""
    )
    size = height * width
    lines = [slice(i, i + width) for i in range(0, size, width)] + [
        slice(j, size, width) for j in range(width)
    ]
    inside = {p for p in product((0, 1), repeat=size) if not any(sum(p[line]) % modulus for line in lines)}
    best = tuple(
        by_table(counter, lambda d: Optimum((0,) * (size - width) + (1,) * width + (0,) * (d - size)))[:size]
    )
    assert best in inside and sum(best[-width:]) == max(sum(p[-width:]) for p in inside)
    assert {tuple(p[:size]) for p in by_table(counter, lambda _: Draw(12 * len(inside), 1))} == inside


def test_merged_variables_that_a_row_leaves_no_value_beside_a_congruence():
    text = "a, b in 0..2; u, v, x, y in 0..1; x = u; y = v; u + v + x + y + b <= 1; u + v + a = 1 mod 7"
    assert DeltaModularCounter.from_constraints(text).count("table") == 2
    text = "a, b, d, e in 0..5; c in 0..3; u, v, x, y in 0..1; x = u; y = v; u + v + x + y + c <= 1"
    counter = DeltaModularCounter.from_constraints(
        [text, "u + v + e + b + d + c = 2 mod 3; u + v + 3a = 2 mod 7"]
    )
    assert by_table(counter, lambda _: Marginals([0])) == (144, {0: {3: 144}})
