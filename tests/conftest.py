import pytest

import sage_deltacount  # noqa: F401  (starts Sage, before the tests import from it)


@pytest.fixture
def short_slices(monkeypatch):
    """Make jobs hand their work back all the time, and use threads from the start."""
    from sage_deltacount.characters import problem
    from sage_deltacount.planning import runner

    monkeypatch.setattr(runner, "_SECONDS_ALONE", 0)
    monkeypatch.setattr(runner, "_LOCAL_SLICE", 0)
    monkeypatch.setattr(runner, "_REMOTE_SLICE", 0)
    monkeypatch.setattr(problem, "LONGEST_RANGE", 3000)
