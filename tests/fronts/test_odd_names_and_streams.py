"""Names that LaTeX or Sage would stumble over, plot options under other names, and closed streams."""

import subprocess
import sys

import pytest
from sage.misc.latex import latex

from sage_deltacount import CountingFunction, DeltaModularCounter, IntegerSet
from sage_deltacount.command import main


@pytest.mark.parametrize("kind", [DeltaModularCounter, IntegerSet])
def test_names_with_underscores(kind, tmp_path):
    points = kind.from_constraints("0 <= _x <= a__b <= 3")
    assert r"(\mathtt{\_x}, \mathtt{a\_\_b})" in latex(points)
    picture = points.plot(pointsize=9, rgbcolor="red")
    assert picture[-1].options()["size"] == 9 and "pointsize" not in picture[-1].options()
    picture.save(tmp_path / "points.png")


def test_names_in_an_export_differ_and_are_escaped(tmp_path):
    f = CountingFunction.from_constraints("0 <= i <= _x + x + x_ + y1 + y_1", "_x, x, x_, y1, y_1")
    assert r"\mathtt{\_x} + x + \mathtt{x\_} + \mathtt{y1} + \mathtt{y\_1} + 1" in f.export("latex")
    (path := tmp_path / "f.smt2").write_text("(declare-const a%b Int) (declare-const |n#| Int)")
    assert r"(\mathtt{a\%b}, \mathtt{n\#})" in latex(IntegerSet.from_file(path))


@pytest.mark.parametrize(("redirection", "cause"), [("- <&-", "input"), ("-e 'x = 1' >&-", "output")])
def test_a_closed_stream_is_named(redirection, cause):
    launch = "import sys, _deltacount_launcher as l; sys.exit(l.deltacount())"
    done = subprocess.run(
        f"{sys.executable} -c '{launch}' {redirection}", shell=True, capture_output=True, text=True
    )
    assert done.returncode == 1 and done.stderr.endswith(f"standard {cause} is closed\n")
    assert "Traceback" not in done.stderr


def test_a_file_may_begin_with_a_minus(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for name in ("-x.txt", "--dual"):
        (tmp_path / name).write_text("0 <= x <= 4")
        assert (main(["--", name]), capsys.readouterr().out) == (0, "5\n")
