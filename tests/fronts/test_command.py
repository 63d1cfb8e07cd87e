import json
import subprocess
import sys
from math import comb

import pytest
from oracles import needs_latte
from sage.rings.rational_field import QQ

from sage_deltacount import __version__
from sage_deltacount.command import main

TRIANGLE = "3 3\n0 1 0\n0 0 1\n4 -1 -1\n"


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "triangle").write_text(TRIANGLE)
    (tmp_path / "vertices").write_text("3 3\n1 0 0\n1 4 0\n1 0 4\n")
    (tmp_path / "segment").write_text("V-representation\nbegin\n2 2 rational\n1 0\n1 5/2\nend\n")
    (tmp_path / "broken").write_text("3 3\n0 1\n")
    files, digits = set(tmp_path.iterdir()), sys.get_int_max_str_digits()

    def run_command(line):
        try:
            status = main(line.split())
        except SystemExit as stop:
            status = stop.code
        assert set(tmp_path.iterdir()) == files
        return status, *capsys.readouterr()

    yield run_command
    sys.set_int_max_str_digits(digits)


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("triangle --algorithm=laurent", comb(6, 2)),
        ("--algorithm table --threads 2 --format latte triangle", comb(6, 2)),
        ("--vrep vertices --algorithm=characters", comb(6, 2)),
        ("--dilation=10 --vrep vertices --algorithm=laurent", comb(42, 2)),
        ("--cdd --dilation=2 segment --algorithm=enumerate", 6),
        ("--interior triangle --algorithm=triangulation", 3),
        ("--volume --vrep vertices", 8),
        ("--volume --measure=induced_lattice triangle", 16),
        ("--ehrhart-series triangle", "(3*t^2 + 12*t + 1)/(-t^3 + 3*t^2 - 3*t + 1)"),
        ("--version", f"deltacount {__version__}"),
        pytest.param("--cross-check --dilation=3 --vrep vertices", comb(14, 2), marks=needs_latte),
    ],
)
def test_standard_output_is_the_answer_alone(run, line, expected):
    assert run(line) == (0, f"{expected}\n", "")


def test_counts_of_more_than_4300_digits(run):
    assert run(f"--algorithm=characters --dilation=2{'0' * 5000} segment") == (0, f"5{'0' * 4999}1\n", "")


def test_the_ehrhart_polynomial_is_written_as_latte_writes_it(run):
    status, out, _ = run("--ehrhart-polynomial triangle")
    assert (status, out) == (0, " + 1 * t^0 + 6 * t^1 + 8 * t^2\n")
    assert QQ["t"](out)(5) == comb(22, 2)
    status, out, err = run("--ehrhart-polynomial segment")
    assert (status, out) == (1, "") and "not a polynomial" in err


def test_latte_s_methods_get_a_note(run):
    status, out, err = run("--irrational-primal --maxdet=500 --exponential triangle")
    assert (status, out) == (0, "15\n") and "--maxdet=500" in err and err.count("\n") == 1


@pytest.mark.parametrize(
    "line",
    ["--exterior triangle", "--ehrhart triangle", "--dilation=-1 triangle", "--threads=x triangle", "",
     "--vrep --format=cdd triangle", "--estimate --cross-check triangle",
     "--estimate --algorithm=table triangle"],
)  # fmt: skip
def test_bad_flags_give_one_line(run, line):
    status, out, err = run(line)
    assert (status, out, err.count("\n")) == (2, "", 1)


def test_the_other_files_are_still_counted(run):
    status, out, err = run("broken triangle absent . segment")
    assert (status, out) == (1, "triangle: 15\nsegment: 3\n")
    assert [line.split()[1] for line in err.splitlines()] == ["broken,", "absent:", ".:"]


def test_json_and_estimate(run):
    status, out, _ = run("--json triangle broken")
    good, bad = map(json.loads, out.splitlines())
    assert (status, good["file"], good["count"]) == (1, "triangle", "15") and "cut short" in bad["error"]
    assert run("--estimate triangle")[1].startswith("algorithm ")
    assert set(json.loads(run("--estimate --json triangle")[1])["estimate"]) == {
        "algorithm",
        "reason",
        "seconds",
    }


def test_as_a_module_on_standard_input():
    done = subprocess.run(
        [sys.executable, "-m", "sage_deltacount", "-"], input=TRIANGLE, capture_output=True, text=True
    )
    assert (done.returncode, done.stdout, done.stderr) == (0, "15\n", "")


def test_constraints_on_the_command_line(run):
    assert run("-e 0<=x<=y<=10") == (0, "66\n", "")
    assert run("-e -2<=x -e x<3 --dilation=2 triangle")[:2] == (0, "-e: 10\ntriangle: 45\n")
    status, out, err = run("-e 0<=x*y")
    assert (status, out) == (1, "") and err.endswith("  0<=x*y\n      ^\n")


def test_optima_and_generating_functions(run):
    assert run("--maximize 1,2 triangle") == (0, "8 at (0, 4)\n", "")
    assert run("--minimize -1/2 -e 0<=x") == (0, "-Infinity\n", "")
    assert json.loads(run("--json --minimize=1,1 triangle")[1])["point"] == ["0", "0"]
    assert run("--generating-function -e x>=2") == (0, "x[0]^2/((1-x[0]))\n", "")
    assert [run(line)[0] for line in ("--maximize 1 triangle", "--maximize 1,,? triangle")] == [1, 2]


def test_files_with_parameters(run, tmp_path):
    (tmp_path / "broken").write_text("3 5\n1 1 0 0 0\n1 -1 1 0 0\n1 -1 0 1 0\n0 4\nm n\n")
    assert run("broken") == (0, "0 <= m <= n: m + 1\n0 <= n < m: n + 1\n", "")
    assert [run(f"--at {point} broken")[1] for point in ("10,20", "-1,5")] == ["11\n", "0\n"]
    assert [run(line)[0] for line in ("--volume broken", "--at 1 broken", "--at 1 triangle")] == [1, 1, 1]


def test_each_polytope_of_a_list_gets_a_line(tmp_path, capsys):
    (path := tmp_path / "list.palp").write_text("2 3\n2 -1 -1\n-1 2 -1\n2 4\n1 1 -1 -1\n1 -1 1 -1\n")
    assert main([str(path), "--algorithm=triangulation"]) == 0
    assert capsys.readouterr().out == f"{path}[0]: 10\n{path}[1]: 9\n"


def test_projections_integrals_and_data(capsys):
    def printed(*words):
        assert main(list(words)) == 0
        return capsys.readouterr().out.strip()

    assert printed("-e", "0 <= x <= y <= 2; z = x + y", "--project", "z") == "5"
    assert printed("-e", "0 <= x <= y <= 2; x != y", "--project", "y", "--list") == "1\n2"
    assert printed("-e", "0 <= x <= y <= 1", "--integrate", "x*y") == "1/8"
    assert printed("-e", "0 <= w[0]*x <= n", "--data", '{"n": 3, "w": [0.5]}', "--sum", "n*x") == "63"


def test_an_infinite_count_names_an_unbounded_variable(capsys):
    assert main(["-e", "0 <= x <= 3; y <= x; y != 0"]) == 0
    assert tuple(capsys.readouterr()) == (
        "+Infinity\n",
        "deltacount: note: the count is infinite: y has no lower bound\n",
    )


@pytest.mark.parametrize("question", [[], ["--sum", "1"]])
def test_a_file_that_runs_out_of_time_leaves_the_others(question, tmp_path):
    (tmp_path / "hard").write_text(
        "q[i] in 1..30 for i in 1..30; distinct(q[i] + d*i for i in 1..30) for d in -1..1"
    )
    (tmp_path / "triangle").write_text(TRIANGLE)
    command = [
        sys.executable,
        "-c",
        "import _deltacount_launcher as d; exit(d.deltacount())",
        "--timeout",
        "0.3",
    ]
    done = subprocess.run(
        [*command, *question, "hard", "triangle", "hard"],
        cwd=tmp_path,
        capture_output=True,
        text=True,
        timeout=60,
    )
    assert (done.returncode, done.stdout) == (1, "triangle: 15\n")
    assert done.stderr == "deltacount: hard: no answer within 0.3 s\n" * 2
