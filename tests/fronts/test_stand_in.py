"""The command deltacount-latte in the place of LattE's count, as Sage and others call it."""

import re
import subprocess
import sys
from math import comb, prod

import pytest
from oracles import needs_latte
from sage.features.latte import Latte_count
from sage.geometry.polyhedron.constructor import Polyhedron
from sage.geometry.polyhedron.library import polytopes
from sage.interfaces.latte import count
from sage.rings.rational_field import QQ

from sage_deltacount import DeltaModularCounter
from sage_deltacount.command.latte import main


def link_as_count(monkeypatch, folder, module="sage_deltacount.command.latte"):
    script = folder / "count"
    script.write_text(f"#!{sys.executable}\nimport sys\nfrom {module} import main\nsys.exit(main())\n")
    script.chmod(0o755)
    monkeypatch.setattr(Latte_count, "absolute_filename", lambda _: str(script))


def all_modes():
    P = Polyhedron([(0, 0, 0), (4, 0, 1), (0, 3, 0), (1, 1, 5), (-2, 1, 1)])
    rows, point = P.cdd_Hrepresentation(), [QQ(2), QQ(3), QQ(1) / 5]
    terms = count(rows, cdd=True, multivariate_generating_function=True)
    with pytest.raises(RuntimeError, match="The polyhedron is unbounded"):
        count(Polyhedron(rays=[(1, 0), (0, 1)]).cdd_Hrepresentation(), cdd=True)
    return [
        count(P.cdd_Vrepresentation(), cdd=True, irrational_primal=True),
        count(rows, cdd=True, ehrhart_polynomial=True, raw_output=True),
        count(polytopes.cube().cdd_Hrepresentation(), cdd=True, ehrhart_polynomial=True),
        sum(prod((factor * terms[0][-1][0] ** 0)(*point) ** k for factor, k in term) for term in terms),
    ]


@needs_latte
def test_sage_gets_the_same_from_both(monkeypatch, tmp_path):
    expected = all_modes()
    link_as_count(monkeypatch, tmp_path)
    assert all_modes() == expected


@pytest.mark.parametrize("module", ["sage_deltacount.command.latte", "sage_deltacount.command"])
def test_the_cross_check_refuses_ourselves(module, monkeypatch, tmp_path):
    link_as_count(monkeypatch, tmp_path, module)
    with pytest.raises(RuntimeError, match="is this package and not LattE"):
        DeltaModularCounter(polytopes.cube()).cross_check()


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "triangle").write_text("3 3\n0 1 0\n0 0 1\n3 -2 -2\n")
    (tmp_path / "vertices").write_text("3 3\n1 0 0\n1 4 0\n1 0 4\n")
    digits = sys.get_int_max_str_digits()
    yield tmp_path
    sys.set_int_max_str_digits(digits)


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("--count-lattice-points triangle", 3),
        ("homog dil 2 triangle", comb(5, 2)),
        ("equ memsave dil 2 triangle", comb(5, 2)),
        ("--ehrhart-taylor=1 triangle", 3),
        ("vrep vertices", comb(6, 2)),
    ],
)
def test_a_count_is_where_its_callers_look(line, expected, folder, capsys):
    assert main(line.split()) == 0
    out, err = capsys.readouterr()
    assert out == (folder / "numOfLatticePoints").read_text() == f"{expected}\n"
    assert f"number of lattice points is: {expected}" in err


def test_series_and_errors(folder, capsys):
    assert main(["vrep", "--ehrhart-series", "vertices"]) == 0
    text = re.fullmatch(r"x := (.*):\n", (folder / "vertices.rat").read_text())[1]
    t = QQ["t"].gen()
    assert t.parent().fraction_field()(text) == (1 + 12 * t + 3 * t**2) / (1 - t) ** 3
    assert main(["absent"]) == main(["--ehrhart-series", "/dev/stdin"]) == 1


@needs_latte
def test_the_taylor_series_is_lattes(folder, capsys):
    line = ["--ehrhart-taylor=5", "triangle"]
    real = subprocess.run([Latte_count().absolute_filename(), *line], capture_output=True, text=True)
    assert main(line) == 0 and capsys.readouterr().out == real.stdout


def test_what_polymake_and_scripts_look_for(folder, capsys):
    with pytest.raises(SystemExit):
        main([])
    assert "LattE" in capsys.readouterr().err
    (folder / "collapse").write_text("3 3\n1 0 0\n1 3 0\n3 3 2\n")  # rational, with a polynomial
    for line, status in ((["triangle"], 1), (["vrep", "collapse"], 0)):
        assert main(["--ehrhart-polynomial", *line]) == status
        assert "only implemented for integral polytopes" in capsys.readouterr().err.splitlines()[0]
    assert main(["--random-seed=7", "triangle"]) == 0 and capsys.readouterr().out == "3\n"
    assert re.search(r"^Total time: [0-9.]+ sec$", (folder / "latte_stats").read_text(), re.MULTILINE)


def test_abbreviated_options(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "segment").write_text("2 2\n0 1\n2 -1\n")
    assert main(["--count", "--dil=3", "--irrational", "--maxd=9", "segment"]) == 0
    assert capsys.readouterr().out == "7\n"
    with pytest.raises(SystemExit):
        main(["--ehrhart", "segment"])
