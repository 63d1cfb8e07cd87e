import shutil
import subprocess
from fractions import Fraction
from pathlib import Path
from random import Random

import pytest
from oracles import enumerated_count, polyhedron, random_system
from sage.geometry.polyhedron.constructor import Polyhedron
from sage.rings.infinity import Infinity
from sage.rings.rational_field import QQ

from sage_deltacount import DeltaModularCounter, LimitError

SAMPLES = Path(__file__).parent.parent / "samples"
OCTANT = [[0, 1, 0, 0], [0, 0, 1, 0], [0, 0, 0, 1]]
WEDGE = enumerated_count([*OCTANT, [30, -2, -3, -5], [7, -1, 1, 0], [1, 1, -1, 0]])
KITE = len(Polyhedron([(0, 0), (QQ(9) / 2, 0), (-1, 3), (QQ(10) / 3, QQ(14) / 3)]).integral_points())
EXPECTED = {
    "wedge.latte": WEDGE,
    "wedge.in": WEDGE,
    "slice.ine": enumerated_count([*OCTANT, [7, -1, 1, 0]], [[30, -2, -3, -5]]),
    "wedge.polylib": WEDGE,
    "triangle.palp": 10,
    "kite.ext": KITE,
    "kite.vrep": KITE,
}


@pytest.fixture
def count(tmp_path):
    def count_file(content, name="file", format=None):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return DeltaModularCounter.from_file(path, format).count("characters")

    return count_file


def lines(rows):
    return "".join(" ".join(map(str, row)) + "\n" for row in rows)


def linearity(first, number):
    return lines([["linearity", number, *range(first + 1, first + number + 1)]]) if number else ""


def as_latte(ieqs, eqns):
    return lines([[len(ieqs + eqns), len(ieqs[0])], *ieqs, *eqns]) + linearity(len(ieqs), len(eqns))


def as_cdd(ieqs, eqns, kind="H"):
    header = [len(ieqs + eqns), len(ieqs[0]), "rational"]
    return (
        f"{kind}-representation\n{linearity(len(ieqs), len(eqns))}begin\n{lines([header, *ieqs, *eqns])}end\n"
    )


def as_normaliz(ieqs, eqns):
    blocks = [["inhom_inequalities", len(ieqs)], *[[*r[1:], r[0]] for r in ieqs]]
    blocks += [["inhom_equations", len(eqns)], *[[*r[1:], r[0]] for r in eqns]]
    return lines([["amb_space", len(ieqs[0]) - 1], *blocks])


def as_brackets(ieqs, eqns):
    first, second = ([[*r[1:], r[0]] for r in rows] for rows in (ieqs, eqns))
    return f"amb_space auto\ninhom_inequalities {first}\n" + (f"inhom_equations {second}" if eqns else "")


def as_constraints(ieqs, eqns):
    rows = [[*[-a for a in r[1:]], "<", r[0] + 1] for r in ieqs] + [[*r[1:], "=", -r[0]] for r in eqns]
    return lines([["amb_space", len(ieqs[0]) - 1], ["constraints", len(rows)], *rows])


def as_symbolic(ieqs, eqns):
    def side(row):
        return " ".join(f"{a:+}x[{j}]" for j, a in enumerate(row[1:], 1))

    rows = [[f"{side(r)} >= {-r[0]};"] for r in ieqs] + [[f"{side(r)} = {-r[0]};"] for r in eqns]
    return lines([["amb_space", len(ieqs[0]) - 1], ["constraints", len(rows), "symbolic"], *rows])


def as_polylib(ieqs, eqns):
    rows = [[flag, *r[1:], r[0]] for flag, group in ((1, ieqs), (0, eqns)) for r in group]
    return lines([[len(rows), len(rows[0])], *rows, [0, 2]])


@pytest.mark.filterwarnings("ignore:.*give no polytope")
@pytest.mark.parametrize(
    "write", [as_latte, as_cdd, as_normaliz, as_brackets, as_constraints, as_symbolic, as_polylib]
)
def test_random_inequalities_are_read_back(write, count):
    random = Random(1)
    for _ in range(60):
        ieqs, eqns = random_system(random)
        if write is as_symbolic and not any(row[0] for row in ieqs + eqns):
            continue  # to Normaliz, that is a cone
        assert count(write(ieqs, eqns)) == enumerated_count(ieqs, eqns), write(ieqs, eqns)


def test_random_vertices_are_read_back(count):
    random = Random(2)
    for _ in range(80):
        ieqs, eqns = random_system(random)
        P, expected = polyhedron(ieqs, eqns), enumerated_count(ieqs, eqns)
        if P.is_empty():
            continue
        vertices, rays, both_ways, d = P.vertices_list(), P.rays_list(), P.lines_list(), P.ambient_dim()
        rows = [[1, *v] for v in vertices] + [[0, *r] for r in rays]
        assert count(as_cdd(rows, [[0, *line] for line in both_ways], "V")) == expected
        scaled = [(v.vector().denominator(), v.vector() * v.vector().denominator()) for v in P.vertices()]
        blocks = [["vertices", len(scaled)], *[[*p, q] for q, p in scaled]]
        blocks += [["cone", len(rays)], *rays, ["subspace", len(both_ways)], *both_ways]
        assert count(lines([["amb_space", d], *blocks])) == expected
        if P.is_compact():
            text = lines([[len(scaled), d + 1], *[[q, *p] for q, p in scaled]])
            assert count(text, "file.vrep") == count(text, format="vrep") == expected
            assert count(lines([["amb_space", d + 1], ["polytope", len(vertices)], *vertices])) == expected


@pytest.mark.parametrize("sample", EXPECTED)
@pytest.mark.parametrize(
    "save",
    [
        lambda text: text,
        lambda text: text.replace("\n", "\r\n"),
        lambda text: text.replace("\n", "\r"),
        lambda text: text.encode("utf-8-sig"),
        lambda text: text.encode("utf-16"),
        lambda text: text.encode("utf-16-le"),
        lambda text: text.encode("utf-16-be"),
        lambda text: text.encode("utf-32"),
        lambda text: (
            text.replace("a wedge", "Möbius\x85 5").replace("four", "vier größere").encode("latin-1")
        ),
        lambda text: text.replace(" ", "\t"),
        lambda text: text.replace(" ", "\N{NO-BREAK SPACE}"),
        lambda text: "\n \n" + text.replace("\n", "  \n\n"),
        lambda text: text.upper(),
        lambda text: text.replace(" -", " \N{MINUS SIGN}"),
        lambda text: text.rstrip(),
        lambda text: text + "\x1a",
    ],
)
def test_files_as_people_save_them(sample, save, count):
    name = "KITE.VREP" if sample.endswith(".vrep") else "no_ending"
    assert count(save((SAMPLES / sample).read_text()), name) == EXPECTED[sample]


NORMALIZ = [
    ("amb_space 2 inhom_equations 1 1 1 -3", 4),
    ("amb_space 2 constraints 1 1 1 = 3", 4),
    ("amb_space 2 constraints 2 1 1 = 3 1 0 <= 9", Infinity),
    ("amb_space 2 constraints 1 1 -1 <= 2 signs 1 -1", 6),
    ("amb_space 2 constraints 1 1 1 <= 4 strict_signs 1 1", 6),
    ("amb_space 2 constraints 1 1 1 < 4 strict_inequalities 2 1 0 0 1", 3),
    ("amb_space 2 constraints 1 0.5 1/3 <= 1 nonnegative", 7),
    ("amb_space 2 constraints 1 1 0 <= 4 equations 1 1 -2 inequalities 1 1 0", 3),
    ("amb_space 2 constraints 2 symbolic 2x[1] + 1 <= 7 - x[2]; x[1] > 0; nonnegative", 9),
    ("amb_space 3 polytope 3 0 0 4 0 0 4 inequalities 1 1 0 -2", 6),
    ("amb_space 3 polytope 3 -2 0 2 0 0 2 nonnegative", 6),
    ("amb_space 1 vertices 1 1 2 cone 1 1 inhom_inequalities 1 -1 5", 5),
    ("amb_space auto polytope [[0, 0], [2, 0]; [0, 2]] HilbertSeries Equations", 6),
]


@pytest.mark.parametrize(("text", "expected"), NORMALIZ)
def test_normaliz_types(text, expected, count):
    assert count(text) == expected


@pytest.mark.skipif(not shutil.which("normaliz"), reason="the program normaliz is not installed")
@pytest.mark.parametrize(("text", "expected"), [case for case in NORMALIZ if case[1] is not Infinity])
def test_the_program_normaliz_reads_them_alike(text, expected, tmp_path):
    (tmp_path / "file.in").write_text(text.replace("]; [", "], [") + "\n")
    subprocess.run(["normaliz", "--NumberLatticePoints", "file"], cwd=tmp_path, check=True, timeout=60)
    assert f"{expected} lattice points in polytope" in (tmp_path / "file.out").read_text()


def test_cdd_and_lrs_variants(count):
    assert count("begin\n***** 2 rational\n0 1\n7/2 -1\nend\n*Totals: facets=2") == 4
    assert count("begin 2 2 real 0.5 1.0 2.5e1 -1E+0 end") == 26
    assert count("nonnegative\nbegin\n1 3 integer\n2 -1 -1 # x + y <= 2\nend\nmaximize\n0 1 1") == 6
    assert count("24-cell of 2 1\nV-representation\nbegin\n1 2 integer\n0 1\nend") == Infinity
    assert count(as_cdd([[Fraction(1, 3), 1], [Fraction(7, 3), -1]], [])) == 3


BOX = "begin\n4 3 integer\n1 -3 -2\n1 4 -2\n1 -3 5\n2 8 10\nend\n"
CORNER = "begin\n3 3 integer\n2 1 0\n1 0 1\n1 -1 -1\nend\n"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (f"box\nhull\n{BOX}", 64),
        (f"{BOX}hull", 64),
        (f"{CORNER}linearity 1 3", 5),
        (f"the convex hull of three points\nH-representation\n{CORNER}", 15),
        (f"linearity test in H-representation\n{CORNER}", 15),
        ("amb_space 3 constraints 4  1 0 0 >= 0  0 1 0 >= 0  -1 0 3 >= 0  0 -1 4 >= 0", 20),
        ("amb_space 1 vertices 0 inhom_inequalities 2 1 0 -1 12", 13),
        ("amb_space 1 constraints 2 1 >= 0 1/2 < 7/2", 6),
        ("amb_space 5 inhom_equations 1 sparse 1..5:1 6:-2; LongLong expansion_degree 5", 15),
        ("3\n2\n0 0\n2 0\n0 2\npolytope", 6),
    ],
)
def test_words_that_change_the_set(text, expected, count):
    assert count(text) == expected


@pytest.mark.parametrize(
    ("text", "name", "doubt", "expected"),
    [
        (f"{CORNER}nonnegative", "file", "no effect after 'end'", 15),
        (CORNER, "file.ext", "the rows are inequalities", 15),
        (f"linerity 1 1\n{CORNER}", "file", "taken for a title", 15),
        ("begin 2 2 real 0 1 1 -3.333333334E-01 end", "file", "looks rounded", 3),
        ("amb_space 2 cone 2 0 1 2 1 grading 0 3", "file", "denominator 3", 3),
        ("2 3\n1 1 0\n1 -1 5", "file", '"polylib"', Infinity),
        ("2 3\n2 -1 -1\n-1 2 -1", "file", '"palp"', Infinity),
    ],
)
def test_doubts_are_warned_of(text, name, doubt, expected, count):
    with pytest.warns(UserWarning, match=doubt):
        assert count(text, name) == expected


def test_an_ending_tells_bare_matrices_apart(count):
    assert count("2 3\n1 1 0\n1 -1 5", "file.polylib") == 6
    assert count("2 3\n2 -1 -1\n-1 2 -1", "file.palp") == count("3 2\n2 -1\n-1 2\n-1 -1", format="palp") == 10


def test_excluded_faces_leave_the_series_alone(tmp_path):
    (tmp_path / "file").write_text("amb_space 3 polytope 3 0 0 2 0 0 2 excluded_faces 1 1 0 0")
    with pytest.warns(UserWarning, match="excluded faces"):
        counter = DeltaModularCounter.from_file(tmp_path / "file")
    assert counter.count("characters") == 6
    assert counter.ehrhart_polynomial(algorithm="characters").list() == [0, 1, 2]


@pytest.mark.skipif(not shutil.which("lrs"), reason="the program lrs is not installed")
@pytest.mark.filterwarnings("ignore:.*no effect after")
def test_random_files_mean_what_lrs_makes_of_them(count, tmp_path):
    random, compared = Random(3), 0
    for _ in range(150):
        ieqs, eqns = random_system(random, bounded=True)
        before, after = random.choice(["", "nonnegative\n", "hull\n"]), random.choice(["", "nonnegative\n"])
        if before == "hull\n":
            ieqs, eqns, after = [[abs(row[0]) % 3 + 1, *row[1:]] for row in ieqs], [], ""
        elif before:  # lrs takes it only without equations
            eqns = []
        text = f"title\n{before}{as_cdd(ieqs, eqns).partition(chr(10))[2]}{after}"
        output = subprocess.run(["lrs"], input=text, capture_output=True, text=True, timeout=60).stdout
        if "\nend" not in output:
            continue
        head, _, body = output.rpartition("\nend")[0].rpartition("rational")
        rows = [list(map(QQ, line.split())) for line in body.splitlines() if line.strip()]
        if before == "hull\n":
            linear = [int(word) - 1 for word in head.rpartition("linearity")[2].split("\n")[0].split()[1:]]
            linear *= "linearity" in head
            P = polyhedron(rows, [rows[place] for place in linear])
        elif all(row[0] for row in rows):
            P = Polyhedron([row[1:] for row in rows])
        else:
            continue
        assert count(text) == len(P.integral_points()), text
        compared += 1
    assert compared > 80


def test_integers_of_more_than_4300_digits(count):
    huge = "1" + "0" * 5000
    assert count(f"2 2\n0 1\n{huge} -1") == count(f"begin 2 2 rational 0 1 1 -1/{huge} end") == 10**5000 + 1


@pytest.mark.parametrize(
    ("content", "line", "cause"),
    [
        (" \n", 1, "is empty"),
        ("2", 1, "ends where the number of columns"),
        ("2 2\n0 1\n3", 1, "cut short"),
        ("1000000000 1000\n1 2", 1, "cut short"),
        ("2 2\n0 1\n3 -1\n4 -1", 4, "more numbers"),
        ("2 2\n0 1\n3.5 -1", 3, "expected an integer, found '3.5'"),
        ("2 2\n0 1\n1_0 -1", 3, "'1_0'"),
        ("2 2\n0 1\n__import__('os') -1", 3, "expected an integer"),
        ("-2 2", 1, "cannot be '-2'"),
        ("1 2\n0 1\nlinearity 1 2", 3, "linearity names number 2, but there are 1 rows"),
        ("1 2\n0 1\nnonnegative 1 0", 3, "cannot be '0'"),
        ("1 2\n0 1\nlinearity 2 1", 3, "ends where"),
        ("1 2\n0 1\ninterior", 3, "'interior'"),
        ("begin\n1 2 integer\n0 1\n", 3, "ends where 'end'"),
        ("begin\n1 2 integer\n0 1\n1 1\nend", 4, "expected 'end'"),
        ("begin\n1 2 float\n0 1\nend", 2, "'float'"),
        ("begin\n1 2 rational\n1/0 1\nend", 3, "'1/0'"),
        ("begin\n1 2 real\n1e999999999 1\nend", 3, "expected a number"),
        ("linearity 1 2\nbegin\n1 2 integer\n0 1\nend", 1, "names row 2"),
        ("linearity 1 1 2\nbegin\n2 2 integer\n0 1 1 1\nend", 1, "more rows than"),
        ("H-representation\nV-representation\nbegin", 2, "both"),
        ("V-representation\nlinearity 1 1\nbegin\n1 2 integer\n1 1\nend", 2, "a vertex and not a ray"),
        ("V-representation\nbegin\n1 2 integer\n-2 1\nend", 5, "row 1 must begin with a positive"),
        ("the convex hull\nbegin\n1 2 integer\n1 1\nend", 2, "is a title"),
        ("begin\n1 2 integer\n0 1\nend\nproject 1 1", 5, "changes the set"),
        ("amb_space 1\ninhom_inequalities 1\n-1 012", 3, "octal"),
        ("amb_space 2\ncone 2\n2 1\n1 3", 4, "no grading"),
        ("amb_space 2\ngrading 1 0", 2, "not positive"),
        ("amb_space 2\nequations 1 sparse\n3:1;", 3, "place from 1 to 2"),
        ("amb_space 2\npolytope 1 1\ntotal_degree", 3, "cannot be combined"),
        ("amb_space 2\nadd_inequalities 1\n1 1", 2, "'add_inequalities' is not supported"),
        ("1 3\n2 1 0\n0 2", 2, "must begin with 1"),
        ("amb_space 2\nnumber_field min_poly (a^2 - 2)", 2, "'number_field'"),
        ("amb_space 2\nconstraints 1\n1 1 <= 3\nNonnegativ", 4, "'Nonnegativ'"),
        ("amb_space 2\n/* one\ntwo */ vertices 1\n1 1 0", 4, "positive denominator"),
        ("amb_space 2\n/* open\nnonnegative", 2, "never closed"),
        ("amb_space auto\npolytope 1\n0", 2, "brackets"),
        ("amb_space auto\npolytope [[0 1]\n[2]]", 3, "1 entries, but needs 2"),
        ("amb_space 1\nconstraints 1 symbolic\nx[2] <= 3;", 3, r"no x\[2\]"),
        ("amb_space 1\nconstraints 1 symbolic\nx[1] x[1] <= 3;", 3, "expected a term"),
        ("amb_space 1\nconstraints 1 symbolic\n0 <= x[1] <= 3;", 3, "exactly one"),
        ("2 2\n0 1\n".encode("utf-16")[:-1], 2, "not valid utf-16"),
    ],
)
def test_errors_have_the_file_the_line_and_the_cause(content, line, cause, count):
    with pytest.raises(ValueError, match=f"file, line {line}: .*{cause}"):
        count(content)


def test_other_refusals(count, tmp_path):
    for text in ("amb_space 1000000000 nonnegative", "0 1000000000"):
        with pytest.raises(LimitError, match=r"line 1: .*DELTACOUNT_MAX_DIMENSION"):
            count(text)
    with pytest.raises(ValueError, match="4ti2"):
        count("1 2\n0 1", "file.mat")
    with pytest.raises(ValueError, match=r"has parameters.*CountingFunction"):
        count("1 4\n1 1 1 0\n0 3")
    with pytest.raises(ValueError, match=r"line 2: .*positive denominator"):
        count("1 2\n0 1", "file.vrep")
    with pytest.raises(ValueError, match="unknown format"):
        count("1 2 0 1", format="excel")
    with pytest.raises(FileNotFoundError):
        DeltaModularCounter.from_file(tmp_path / "absent")
    with pytest.raises(TypeError, match="path"):
        DeltaModularCounter.from_file(0)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (f"{CORNER}linearity 1, 3", 5),
        (f"equality 2,1,3\n{CORNER}", 1),
        ("amb_space 2 excluded_faces 0 inhom_equations 1 1 1 -4", 5),
        ("amb_space 2 inhom_excluded_faces 0 inhom_equations 1 1 1 -4", 5),
        ("amb_space 2 vertices 0 total_degree", Infinity),
        ("amb_space 2 cone_and_lattice 1 0 1 subspace 1 2 0 inequalities 2 1 3 -1 3 grading 0 1", 3),
        ("amb_space 2 parallel_threads 2 inhom_equations 1 1 2 -9 OutputOnInterrupt verbose", 5),
    ],
)
def test_no_word_is_passed_over(text, expected, count):
    assert count(text) == expected


@pytest.mark.parametrize("option", ["linearity: 1 3", "linearity one 3", "hulls", "debug linearity 1, 3"])
def test_what_cddlib_may_take_for_an_option_is_refused(option, count):
    with pytest.raises(ValueError, match="cannot tell whether"):
        count(CORNER + option)


def test_text_on_which_the_programs_differ_is_warned_of(count):
    with pytest.warns(UserWarning, match="lrs would take only the last"):
        assert count(f"linearity 1 1\n{CORNER}linearity 1 3") == 1
    with pytest.warns(UserWarning, match="numbers after the context"):
        assert count("2 3\n1 1 0\n1 -1 5\n0 2\n1 3\n1 1 -2") == 6


def test_existential_variables_are_not_dropped(count):
    with pytest.raises(ValueError, match="existential"):
        count("2 4\n1 1 0 0\n0 1 -2 0\nE 1\nP 0")


def test_a_list_of_palp(tmp_path):
    path = tmp_path / "list"
    path.write_text("2 3 M:10 3 N:4 3\n2 -1 -1\n-1 2 -1\n2 4 M:9 4\n1 1 -1 -1\n1 -1 1 -1\n")
    assert [DeltaModularCounter.from_file(path, index=i).count("triangulation") for i in (0, 1)] == [10, 9]
    for index in (None, 2):
        with pytest.raises(ValueError, match="holds 2 polytopes; give an index"):
            DeltaModularCounter.from_file(path, index=index)
