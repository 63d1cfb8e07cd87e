import pytest

import sage_deltacount  # noqa: F401  (starts Sage, before the tests import from it)


@pytest.fixture
def short_slices(monkeypatch):
    """Make jobs hand their work back all the time, and use threads from the start."""
    from sage_deltacount.methods.characters import problem
    from sage_deltacount.running import executors, runner, threads

    monkeypatch.setattr(runner, "SECONDS_ALONE", 0)
    monkeypatch.setattr(threads, "SLICE_SECONDS", 0)
    monkeypatch.setattr(executors, "SLICE_SECONDS", 0)
    monkeypatch.setattr(problem, "LONGEST_RANGE", 3000)
