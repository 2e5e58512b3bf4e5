"""Dask's faults. Every scheduler and worker here is the test's own, and on the loopback."""

import re
import socket
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path

import distributed
import psutil
import pytest

from relcalc import InputError
from relcalc.analysis import workers
from relcalc.analysis.workers import run_on_cluster

GUIDE = Path(__file__).parents[2] / "book" / "guides" / "fleets.md"


@pytest.fixture
def impatient(monkeypatch):
    monkeypatch.setattr(workers, "PATIENCE_S", 3)


def local_cluster(size):
    return distributed.LocalCluster(
        n_workers=size,
        threads_per_worker=1,
        processes=False,
        protocol="tcp://",
        host="127.0.0.1",
        dashboard_address="127.0.0.1:0",
        worker_dashboard_address="127.0.0.1:0",
    )


def listening(processes):
    connections = (each for process in processes for each in process.net_connections())
    return [each.laddr.ip for each in connections if each.status == psutil.CONN_LISTEN]


def test_a_job_that_raises_harms_no_other():
    jobs = {"good": partial(dict, number=1), "bad": partial(int, "x")}
    before = listening([psutil.Process()])
    with local_cluster(1) as running:
        outcomes = dict(run_on_cluster(jobs, running.scheduler_address))
        assert set(listening([psutil.Process()])) <= {"127.0.0.1", *before}
    assert outcomes["good"] == {"number": 1}
    assert "ValueError" in outcomes["bad"]["error"]


def test_a_scheduler_with_no_workers(impatient):
    with local_cluster(0) as running, pytest.raises(InputError, match="has had no worker"):
        list(run_on_cluster({"job": dict}, running.scheduler_address))


def test_a_scheduler_that_is_not_there(impatient):
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{unused.getsockname()[1]}"
        with pytest.raises(InputError, match=f"No Dask scheduler answers at {address}"):
            list(run_on_cluster({"job": dict}, address))


@contextmanager
def started(*arguments, **options):
    """A Python process, which ends with all its children."""
    with psutil.Popen([sys.executable, *arguments], **options) as process:
        try:
            yield process
        finally:
            with suppress(psutil.NoSuchProcess):
                for each in [process, *process.children(recursive=True)]:
                    each.kill()


@pytest.mark.slow
def test_the_guides_cluster_keeps_to_the_loopback_and_its_death_is_one_message(tmp_path):
    with socket.socket() as free:
        free.bind(("127.0.0.1", 0))
        port = str(free.getsockname()[1])
    guide = GUIDE.read_text("utf-8").replace("8786", port).replace("\\\n", "")
    scheduler, worker = (line.split() for line in re.findall(r"(?m)^dask .*", guide))
    for line in scheduler, worker:  # or else they are not to be started
        assert "--host 127.0.0.1 --dashboard-address 127.0.0.1:" in " ".join(line)
    (tmp_path / "sites").mkdir()
    for number in range(200):
        rows = f"time,wind_speed\n2021-01-01 00:00,5\n2021-01-01 01:00,6.{number:03}\n"
        (tmp_path / "sites" / f"{number}.csv").write_text(rows)
    fleet = re.search(r"(?m)^relcalc (.*--scheduler.*)", guide)[1].split()
    entry = "-c", "from relcalc.cli import app; app()"

    with (
        started("-m", *scheduler, "--port", port) as head,
        started("-m", *worker) as hands,
        started(*entry, *fleet, "--ambient", "9", cwd=tmp_path, stderr=subprocess.PIPE) as run,
    ):
        while run.poll() is None and not list(tmp_path.glob("results/results/*.json")):
            time.sleep(0.02)
        addresses = listening([head, hands, *hands.children(recursive=True), run])
        head.kill()
        lines = run.communicate(timeout=120)[1].decode(errors="replace").splitlines()
    assert set(addresses) == {"127.0.0.1"}
    (message,) = (line for line in lines if not line.startswith("Assessing"))
    assert f"scheduler at tcp://127.0.0.1:{port} is lost" in message
    assert run.returncode == 2
    assert not (tmp_path / "results" / "fleet.csv").exists()
