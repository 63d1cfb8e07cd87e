import pickle
from random import Random

import pytest
from oracles import denumerant, enumerated_count, knapsack, needs_latte, random_system
from sage.features import FeatureNotPresentError
from sage.features.latte import Latte_count
from sage.geometry.polyhedron.library import polytopes

from sage_deltacount import CrossCheckError, DeltaModularCounter


def use_as_latte(monkeypatch, tmp_path, commands):
    script = tmp_path / "count"
    script.write_text(f"#!/bin/sh\ncat >/dev/null\n{commands}\n")
    script.chmod(0o755)
    monkeypatch.setattr(Latte_count, "absolute_filename", lambda _: str(script))


@needs_latte
def test_the_real_latte_agrees():
    expected = denumerant([3, 5, 7, 11], 10**6)
    result = knapsack([3, 5, 7, 11], 10**6).cross_check()
    assert result.count == result.latte_count == expected
    assert result.seconds > 0 and result.latte_seconds > 0
    assert result._repr_html_().count(f"<td>{expected}</td>") == 2


@needs_latte
def test_the_real_latte_agrees_on_awkward_polytopes():
    random = Random(1)
    for _ in range(60):
        ieqs, eqns = random_system(random, bounded=True)
        count = DeltaModularCounter.from_system(ieqs, eqns).count("characters", cross_check=True)
        assert count == enumerated_count(ieqs, eqns)


@pytest.mark.parametrize("backend", ["ppl", "field", "cdd"])
def test_even_a_tiny_polytope_reaches_latte_and_a_difference_raises(backend, monkeypatch, tmp_path):
    use_as_latte(monkeypatch, tmp_path, "echo 28")
    with pytest.raises(CrossCheckError, match="27 points but LattE counts 28") as caught:
        polytopes.cube(backend=backend).delta_count("characters", cross_check=True)
    error = pickle.loads(pickle.dumps(caught.value))
    assert (error.count, error.latte_count) == (27, 28)
    assert DeltaModularCounter.from_system(error.ieqs, error.eqns).count("table") == 27


def test_a_failing_latte_is_quoted(monkeypatch, tmp_path):
    use_as_latte(monkeypatch, tmp_path, "echo out of cheese >&2; exit 3")
    with pytest.raises(RuntimeError, match="out of cheese"):
        DeltaModularCounter(polytopes.cube()).cross_check()


def test_a_missing_latte_says_what_to_install(monkeypatch):
    def missing(feature):
        raise FeatureNotPresentError(feature)

    monkeypatch.setattr(Latte_count, "absolute_filename", missing)
    with pytest.raises(RuntimeError, match=r"passagemath-polyhedra\[latte\].*conda-forge.*latte_int"):
        DeltaModularCounter(polytopes.cube()).cross_check()


def test_latte_cannot_check_an_unbounded_polyhedron():
    with pytest.raises(ValueError, match="only bounded"):
        DeltaModularCounter.from_system([[0, 1]]).cross_check()
