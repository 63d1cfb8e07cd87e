"""Random files of each of Normaliz's types and layouts, against the program itself."""

import re
import shutil
import subprocess
from random import Random

import pytest
from sage.rings.infinity import Infinity

from sage_deltacount import DeltaModularCounter

pytestmark = [
    pytest.mark.skipif(not shutil.which("normaliz"), reason="the program normaliz is not installed"),
    pytest.mark.filterwarnings("ignore:.*as in Normaliz"),
]


def spaced(row):
    return " ".join(map(str, row))


def sparse(row):
    return " ".join(f"{j}:{entry}" for j, entry in enumerate(row, 1) if entry) + ";"


def block(random, name, rows):
    columns = list(zip(*rows))
    layouts = [
        f"{len(rows)}\n" + "\n".join(map(spaced, rows)),
        f"{len(rows)} sparse\n" + "\n".join(map(sparse, rows)),
        f"transpose {len(rows)}\n" + "\n".join(map(spaced, columns)),
        "[" + "\n".join(f"[{spaced(row)}]" for row in rows) + "]",
    ]
    return f"{name} {random.choice(layouts if rows else layouts[:1])}"


def vector(random, name, row):
    return f"{name} " + random.choice([spaced(row), f"sparse {sparse(row)}", f"[{spaced(row)}]"])


def random_file(random):
    d = random.randint(2, 3)

    def rows(number, width=d, low=-2, high=3, last=()):
        return [
            [random.randint(low, high) for _ in range(width)] + [random.randint(*ends) for ends in last]
            for _ in range(number)
        ]

    def few():
        return random.choice([0, 1, 1, 1, 2])

    def constraints(name, width, constants):
        is_symbolic, lines = random.random() < 0.5, []
        for row in rows(random.randint(1, 2), width, 1):
            row[0] *= random.choice([1, -1])
            relation = random.choice(["<=", "<=", ">=", "=", "~", *["<", ">"] * (name == "constraints")])
            side = " ".join(f"{a:+}x[{j}]" for j, a in enumerate(row, 1)) if is_symbolic else spaced(row)
            modulus = f" ({random.randint(2, 4)})" * (relation == "~")
            lines.append(f"{side} {relation} {random.choice(constants)}{modulus}" + ";" * is_symbolic)
        return f"{name} {len(lines)}{' symbolic' * is_symbolic}\n" + "\n".join(lines)

    box = [[s * (i == j) for j in range(d)] for i in range(d) for s in (1, -1)]
    pyramid = [[*row[:-1], random.randint(0, 4)] for row in box[:-2]]
    either = [
        block(random, "inequalities", rows(few())),
        block(random, "equations", rows(min(few(), 1))),
        block(random, "congruences", rows(few(), last=[(2, 4)])),
        block(random, "excluded_faces", rows(1, low=0)),
        block(random, random.choice(["lattice", "saturation"]), rows(random.randint(d - 1, d + 1))),
        vector(random, "signs", *rows(1, d - 1, -1, 1, [(1, 1)])),
        "nonnegative",
        "inequalities unit_matrix",
        constraints("constraints", d, [0]),
        constraints("hom_constraints", d - 1, [0, 2, 5]),
    ]
    if random.random() < 0.5:
        cone = random.choice(["cone", "cone", "cone_and_lattice", "integral_closure", "normalization"])
        first = [
            block(random, cone, rows(d + few(), d - 1, last=[(1, random.choice([1, 3]))])),
            block(random, "polytope", rows(d + few(), d - 1)),
            block(random, "rees_algebra", rows(few() + 1, d - 1, 0)),
            block(random, "inequalities", pyramid),
            block(random, "equations", rows(1)),
        ]
        gradings = [
            vector(random, "grading", *rows(1, low=1)),
            vector(random, "grading", *rows(1, d - 1, 0, 0, [(1, 3)])),
            f"grading unit_vector {d}",
            f"dehomogenization unit_vector {d}",
            "total_degree",
            *[""] * 3,
        ]
        more = [random.choice(gradings)]
        more += ["NoGradingDenom"] * (bool(more[0]) and random.random() < 0.3)
    else:
        first = [
            block(random, "inhom_inequalities", [[*row, random.randint(0, 5)] for row in box]),
            block(random, "inhom_equations", rows(1, low=1, last=[(-20, -5)])),
            block(random, random.choice(["vertices", "polyhedron"]), rows(d + 2, high=9, last=[(1, 2)])),
            block(random, "cone", rows(d, low=0))
            + "\n"
            + block(random, "inhom_inequalities", [[-1] * d + [7]]),
        ]
        either += [
            block(random, "inhom_congruences", rows(few(), last=[(-3, 3), (2, 4)])),
            block(random, "inhom_inequalities", rows(few(), last=[(0, 9)])),
            block(random, "inhom_excluded_faces", rows(1, last=[(0, 9)])),
            block(random, "strict_inequalities", rows(few())),
            vector(random, "strict_signs", *rows(1, d - 1, -1, 1, [(1, 1)])),
            vector(random, "offset", *rows(1)),
            constraints("constraints", d, [0, 1, 7]),
            "vertices 0",
            "cone 0",
        ]
        more = []
    return "\n".join([f"amb_space {d}", random.choice(first), *random.sample(either, few()), *more, ""])


def run_normaliz(text, folder, program="normaliz"):
    """Return its number of points, or None if it gives none."""
    (folder / "file.in").write_text(text)
    command = [program, "-x=1", "--PrimalMode", "file"]
    if subprocess.run(command, cwd=folder, capture_output=True, timeout=60).returncode:
        return None
    output = (folder / "file.out").read_text()
    found = re.search(r"(\d+) (lattice points in polytope|module generators)", output)
    is_unbounded = re.search(r"rank of recession monoid = [1-9]|dimension of maximal subspace", output)
    return found and (Infinity if is_unbounded and int(found[1]) else int(found[1]))


def test_random_files_mean_what_normaliz_makes_of_them(tmp_path):
    random, counted = Random(1), 0
    for _ in range(400):
        text = random_file(random)
        if (expected := run_normaliz(text, tmp_path)) is None:
            continue
        try:
            counter = DeltaModularCounter.from_file(tmp_path / "file.in")
        except ValueError as error:  # Normaliz would replace the grading, or divide the lines out
            assert re.search("contains a line|it is ambiguous", str(error)), text
        else:
            assert counter.count("characters") == expected, text
            counted += 1
    assert counted > 200
