from pathlib import Path

import pytest

from relcalc.analysis import fleet


@pytest.fixture
def in_this_process(tmp_path, monkeypatch):
    """A working folder with an empty "sites", in which a fleet's jobs start no other process."""
    monkeypatch.setattr(
        fleet, "run_locally", lambda jobs, _: ((name, job()) for name, job in jobs.items())
    )
    monkeypatch.chdir(tmp_path)
    Path("sites").mkdir()
