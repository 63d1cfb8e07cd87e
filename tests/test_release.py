"""What was released keeps working: its stored objects, its signatures and the command's output."""

import copy
import inspect
import pickle
import pickletools
from importlib import import_module
from itertools import permutations
from pathlib import Path

import pytest
from oracles import denumerant, enumerated_count, knapsack, points_in_box, run_python
from sage.misc.persist import dumps, load, loads

import sage_deltacount
from sage_deltacount import CountingFunction, DeltaModularCounter, storage
from sage_deltacount.command import main

SAMPLES = Path(__file__).parent / "samples"
OPTIONS = "threads=None, progress=None, executor=None"
SIGNATURES = {
    "avoiding_vector": "(vectors)",
    "CrossCheckError": "(count, latte_count, ieqs, eqns)",
    "DeltaModularCounter": "(polyhedron)",
    "DeltaModularCounter.from_inequalities": "(A, b)",
    "DeltaModularCounter.from_equations": "(A, b, upper=None)",
    "DeltaModularCounter.from_system": "(ieqs=(), eqns=())",
    "DeltaModularCounter.from_file": "(path, format=None)",
    "DeltaModularCounter.count": f"(self, algorithm='auto', *, cross_check=False, {OPTIONS})",
    "DeltaModularCounter.exponential_series": "(self, c=None)",
    "DeltaModularCounter.ehrhart_quasipolynomial": f"(self, *, {OPTIONS})",
    "DeltaModularCounter.ehrhart_polynomial": f"(self, *, {OPTIONS})",
    "DeltaModularCounter.sum": f"(self, f, *, {OPTIONS})",
    "DeltaModularCounter.unrank": "(self, k)",
    "DeltaModularCounter.rank": "(self, point)",
    **{
        f"DeltaModularCounter.{name}": "(self)"
        for name in (
            "has_integral_point",
            "estimate",
            "cross_check",
            "delta",
            "cones",
            "random_point",
            "points",
        )
    },
    "QuasiPolynomial.__call__": "(self, t)",
    "QuasiPolynomial.constituent": "(self, r)",
    "QuasiPolynomial.plot": "(self, start=0, stop=30, **options)",
    **{f"QuasiPolynomial.{name}": "(self)" for name in ("degree", "period", "constituents")},
}
METHOD = f"*, algorithm='auto', {OPTIONS}"
SIGNATURES_OF_26F20CC = {
    "DeltaModularCounter.from_constraints": "(constraints, variables=None)",
    "DeltaModularCounter.from_equations": "(A, b, upper=None, lower=None)",
    "DeltaModularCounter.from_system": "(ieqs=(), eqns=(), strict=(), congruences=())",
    "DeltaModularCounter.from_vertices": "(vertices, rays=(), lines=())",
    "DeltaModularCounter.cardinality": "(self)",
    "DeltaModularCounter.interior": "(self)",
    "DeltaModularCounter.ehrhart_polynomial": f"(self, variable='t', {METHOD})",
    "DeltaModularCounter.ehrhart_quasipolynomial": f"(self, variable='t', {METHOD})",
    "DeltaModularCounter.ehrhart_series": f"(self, variable='t', {METHOD})",
    "DeltaModularCounter.h_star_vector": f"(self, {METHOD})",
    "DeltaModularCounter.generating_function": f"(self, *, {OPTIONS})",
    "DeltaModularCounter.volume": f"(self, measure='ambient', *, {OPTIONS})",
    "DeltaModularCounter.integrate": f"(self, f, measure='ambient', *, {OPTIONS})",
    "DeltaModularCounter.maximize": f"(self, c, *, {OPTIONS})",
    "DeltaModularCounter.minimize": f"(self, c, *, {OPTIONS})",
    "CountingFunction.from_constraints": "(constraints, parameters, variables=None)",
    "CountingFunction.from_equations": "(A)",
    "CountingFunction.from_file": "(path)",
    "CountingFunction.from_system": "(ieqs=(), eqns=(), parameters=1)",
    "CountingFunction.__call__": f"(self, *p, algorithm='auto', {OPTIONS})",
    "CountingFunction.piece_at": f"(self, *p, {OPTIONS})",
    "CountingFunction.pieces": f"(self, *, {OPTIONS})",
    "CountingFunction.plot": "(self, start=0, stop=30, **options)",
    "GeneratingFunction.__call__": "(self, *x)",
    "GeneratingFunction.rational_function": "(self)",
    "Formula.__call__": "(self, *p)",
    "Formula.constituent": "(self, *p)",
}
SIGNATURES_OF_6B67B31 = {
    **{
        f"{owner}.{name}": signature
        for owner in ("DeltaModularCounter", "IntegerSet")
        for name, signature in {
            "has_integral_point": f"(self, *, {OPTIONS})",
            "maximize": f"(self, c, *, {OPTIONS})",
            "minimize": f"(self, c, *, {OPTIONS})",
            "plot": "(self, **options)",
            "project": "(self, variables)",
            "random_point": "(self)",
            "random_points": f"(self, n, *, {OPTIONS})",
            "sum": f"(self, f, *, {OPTIONS})",
            "variables": "(self)",
        }.items()
    },
    "DeltaModularCounter.ehrhart_series": f"(self, variable='t', *, factored=False, {METHOD[3:]})",
    "DeltaModularCounter.from_file": "(path, format=None, index=None)",
    "IntegerSet.count": f"(self, algorithm='auto', *, {OPTIONS})",
    "IntegerSet.from_constraints": "(constraints, variables=None)",
    "IntegerSet.from_file": "(path, format=None)",
    "CountingFunction.export": f"(self, language, *, {OPTIONS})",
    "CountingFunction.from_file": "(path, parameters=())",
    "CountingFunction.sum": "(self, weight)",
    "Formula.export": "(self, language)",
    "QuasiPolynomial.export": "(self, language)",
    "LongQuasiPolynomial.__call__": "(self, t)",
    "LongQuasiPolynomial.constituent": "(self, r)",
    "LongQuasiPolynomial.export": "(self, language)",
}
# Format 1 names these.
STORED_PATHS = [
    "cones.cone.SimpleCone",
    "counter.DeltaModularCounter",
    "cross_check.CrossCheck",
    "cross_check.CrossCheckError",
    "ehrhart.quasipolynomial.QuasiPolynomial",
    "laurent.series.ExponentialSeries",
    "limits.LimitError",
    "planning.estimate.Estimate",
    "system.description.Description",
    "system.rows.System",
]


def released(commit="980db76"):
    return pickle.loads((SAMPLES / f"{commit}.pickle").read_bytes())


in_every_way = pytest.mark.parametrize(
    "open_them",
    [
        released,
        lambda commit: load(str(SAMPLES / f"{commit}.sobj")),
        lambda commit: loads(dumps(released(commit))),
        lambda commit: pickle.loads(pickle.dumps(released(commit), 0)),
        lambda commit: copy.deepcopy(released(commit)),
    ],
)


@in_every_way
def test_objects_of_format_3_open_whole(open_them):
    objects = open_them("6b67b31")
    assert [objects[f"{kind}counter"].count("characters") for kind in ("", "polyhedron_")] == [21, 7]
    assert objects["constraints_counter"].variables() == ("x", "y")
    assert objects["floor_counter"].count("table") == sum(p // 3 + 1 for p in range(21))
    assert objects["quasipolynomial"](1000) == denumerant([2, 3, 5], 1000)
    assert objects["long_quasipolynomial"](1000003 * 999983) == 2
    assert list(map(tuple, objects["set"])) == [
        (x, y, z) for x, y, z in permutations(range(1, 7), 3) if x + y <= 4 or z % 2 == 0
    ]
    assert objects["projected_set"].count() == len({6 * i + 9 * j for i in range(1, 9) for j in range(1, 6)})
    triples = list(permutations(range(1, 8), 3))
    assert objects["set_function"](7) == len(triples)
    assert objects["weighted_function"](7) == sum(a * b for a, b, _ in triples)
    assert objects["floor_formula"](2000) == 799 * 2000 // 800 + 1
    assert objects["function"](100) == objects["formula"](100) == objects["piece"].formula(100) == 208
    assert objects["piece"] == objects["function"].piece_at(100)


def test_pieces_of_sets_in_format_3_hold_wherever_they_did():
    """The sample has, beside each piece, the rows that its domain had."""
    for text, parameters, pieces in released("6b67b31-pieces"):
        f = CountingFunction.from_constraints(text, parameters)
        for piece, ieqs, eqns in pickle.loads(pickle.dumps(pieces)):
            for p in points_in_box(ieqs, eqns, [range(-4, 14)] * len(parameters.split(","))):
                assert piece.formula(p) == f(p, algorithm="enumerate"), (text, p)


@in_every_way
def test_objects_of_format_2_open_whole(open_them):
    objects = open_them("26f20cc")
    counters = [objects[f"{kind}counter"] for kind in ("", "polyhedron_", "constraints_", "vertices_")]
    assert [counter.count("characters") for counter in counters] == [21, 7, 15, 1129]
    assert objects["quasipolynomial"](1000) == denumerant([2, 3, 5], 1000)
    assert [cone.index for cone in objects["cones"]] == [3, 5, 2]
    assert [series.shift for series in objects["series"]] == [-40, -36, -30]
    assert (objects["estimate"].algorithm, objects["cross_check"].latte_count) == ("table", 21)
    assert objects["generating_function"](2, 3, 5) == sum(2**a * 3**b * 5**c for a, b, c in counters[0])
    triangles = round(100**2 / 48)
    assert objects["function"](100) == objects["formula"](100) == objects["piece"].formula(100) == triangles
    assert objects["piece"] == objects["function"].piece_at(100) and (3,) in objects["piece"].domain


@in_every_way
def test_objects_of_format_1_open_whole(open_them):
    objects = open_them("980db76")
    counter, q = objects["counter"], objects["quasipolynomial"]
    assert counter.count("characters") == counter.count("laurent") == len(list(counter.points())) == 21
    assert (
        objects["polyhedron_counter"].count("characters")
        == objects["polyhedron_counter"].count("laurent")
        == 7
    )
    assert q(1000) == 4251 and q.period() * q.degree() > 0
    cones = objects["polyhedron_counter"].cones()
    assert objects["cones"] == cones and set(objects["cones"]) == set(cones)
    assert [cone.index for cone in objects["cones"]] == [cone.group.order() for cone in objects["cones"]]
    assert objects["series"] == objects["polyhedron_counter"].exponential_series([1, 4])
    assert objects["estimate"].algorithm == "table"
    assert objects["cross_check"].count == objects["cross_check"].latte_count


@pytest.mark.parametrize("path", STORED_PATHS)
def test_the_paths_in_format_1_stay(path):
    module, _, name = f"sage_deltacount.{path}".rpartition(".")
    assert inspect.isclass(getattr(import_module(module), name))


def test_objects_are_stored_as_plain_data_behind_one_function():
    words = [word for _, word, _ in pickletools.genops(pickle.dumps(released())) if isinstance(word, str)]
    assert {word for word in words if word.startswith("sage")} == {"sage_deltacount.storage"}


def test_a_format_from_the_future_is_refused(monkeypatch):
    with monkeypatch.context() as future:
        future.setattr(storage, "FORMAT", 99)
        data = pickle.dumps(knapsack([1, 2], 3))
    with pytest.raises(ValueError, match=r"later version.*format 99.*upgrade"):
        pickle.loads(data)


class Labelled(DeltaModularCounter):
    pass


def test_a_user_s_subclass_and_attributes_are_stored():
    counter = Labelled.from_equations([[1, 1]], [3])
    counter.label = "pairs"
    opened = pickle.loads(pickle.dumps(counter))
    assert (type(opened), opened.label, opened.count("table")) == (Labelled, "pairs", 4)


def test_cones_and_series_compare_by_value():
    first, second = knapsack([3, 5, 7], 100), knapsack([3, 5, 7], 101)
    assert first.cones() == first.cones() != second.cones()
    assert first.exponential_series() == first.exponential_series() != second.exponential_series()
    assert len({*first.exponential_series(), *first.exponential_series()}) == 3


@pytest.mark.parametrize(
    ("name", "signature"),
    [*SIGNATURES.items(), *SIGNATURES_OF_26F20CC.items(), *SIGNATURES_OF_6B67B31.items()],
)
def test_released_signatures_are_only_extended(name, signature):
    owner, _, method = name.partition(".")
    results = {type(thing).__name__: type(thing) for thing in released("6b67b31").values()}
    call = getattr(sage_deltacount, owner, None) or results[owner]
    now = inspect.signature(getattr(call, method) if method else call).parameters
    then = inspect.signature(eval(f"lambda {signature[1:-1]}: None")).parameters
    for place, (key, old) in enumerate(then.items()):
        assert old.default in (now[key].default, old.empty)
        if old.kind != old.KEYWORD_ONLY:
            assert (list(now)[place], now[key].kind) == (key, old.kind)
    added = [new for key, new in now.items() if key not in then]
    assert all(new.default is not new.empty or new.kind is new.VAR_KEYWORD for new in added)


def test_the_command_s_released_output(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    rows = [[0, 1, 0], [0, 0, 1], [4, -1, -1]]
    Path("f").write_text("3 3 " + " ".join(str(entry) for row in rows for entry in row))
    for line, expected in {
        "f": f"{enumerated_count(rows)}\n",
        "f f --algorithm=table --threads=1 --format=latte": "f: 15\nf: 15\n",
        "f --dilation=2 --maxdet=5": "45\n",
        "f --ehrhart-polynomial": " + 1 * t^0 + 6 * t^1 + 8 * t^2\n",
    }.items():
        assert (main(line.split()), capsys.readouterr().out) == (0, expected)
    main(["--json", "f"])
    assert capsys.readouterr().out.startswith('{"file": "f", "count": "15", "seconds": ')
    assert [path.name for path in tmp_path.iterdir()] == ["f"]


def test_format_1_opens_in_a_process_that_has_imported_nothing():
    data = b"csage_deltacount" + b".ehrhart.quasipolynomial\nQuasiPolynomial\n."
    assert run_python(f"import pickle; print(pickle.loads({data!r}).__name__)") == "QuasiPolynomial\n"
