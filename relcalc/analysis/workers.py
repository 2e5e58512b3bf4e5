"""Independent jobs, on this machine's cores or on a Dask cluster."""

import logging
import time
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import BrokenExecutor, as_completed
from contextlib import contextmanager, suppress
from typing import Any

from ..base import InputError

Outcome = dict[str, Any]
Jobs = Mapping[str, Callable[[], Outcome]]
Outcomes = Iterator[tuple[str, Outcome]]

PATIENCE_S = 15.0  # for a scheduler to answer, and for it to have a worker
_DIED = (
    "Its process died twice, the second time with no other running, most likely for want of "
    "memory. Free some, or shorten the record, and run again."
)
_RESUME = "and run again. Finished results are kept."
_CLUSTER_REMEDY = (
    "Check that the workers have memory to spare, and that they and the scheduler have this "
    "version of relcalc."
)


def run_locally(jobs: Jobs, workers: int | None) -> Outcomes:
    """Each job's name and outcome, as they finish. One that breaks gives an "error"."""
    # Unlike the standard pool, loky works from a notebook or a script with no main guard.
    import loky

    pool_size = workers or loky.cpu_count()
    waiting = dict(jobs)
    while waiting:
        yield from _run_until_a_death(waiting, pool_size)
        # A death breaks the whole pool. The jobs that were running go again one at a time,
        # so that each has all the memory, and one that kills its process harms no other.
        suspects = {name: waiting.pop(name) for name in list(waiting)[:pool_size]}
        while suspects:
            yield from _run_until_a_death(suspects, 1)
            if suspects:
                culprit = next(iter(suspects))
                del suspects[culprit]
                yield culprit, {"error": _DIED}


def _run_until_a_death(waiting: dict[str, Callable[[], Outcome]], pool_size: int) -> Outcomes:
    """Run the jobs in order, and take each that finishes out of `waiting`."""
    import loky

    pool = loky.ProcessPoolExecutor(min(pool_size, len(waiting)), timeout=10)
    try:
        names = {}
        with suppress(BrokenExecutor):
            for name, job in waiting.items():
                names[pool.submit(job)] = name
        for future in as_completed(names):
            error = future.exception()
            if isinstance(error, BrokenExecutor):
                continue
            name = names[future]
            del waiting[name]
            yield name, _failure(error) if error else future.result()
    finally:
        pool.shutdown(kill_workers=True)


def _failure(error: BaseException, remedy: str = "Run again to retry.") -> Outcome:
    """The outcome of a job that broke, through a fault of its machine's or ours."""
    reason = " ".join(str(error).split())
    return {"error": f"The worker failed ({type(error).__name__}: {reason}). {remedy}"}


def run_on_cluster(jobs: Jobs, scheduler: str) -> Outcomes:
    """Each job's name and outcome, as they finish. One that breaks gives an "error"."""
    if not jobs:
        return
    with _connected(scheduler) as client:
        with _reporting_a_lost_connection(scheduler):
            futures = {name: client.submit(job, pure=False) for name, job in jobs.items()}
        worker_seen_at = time.monotonic()
        while futures:
            name = next((name for name, future in futures.items() if future.done()), None)
            with _reporting_a_lost_connection(scheduler):
                outcome = None if name is None else _collect(futures[name])
                # Asked second, so that no worker is blamed for the scheduler's death.
                if client.nthreads(callback_timeout=PATIENCE_S) or outcome:
                    worker_seen_at = time.monotonic()
            if name is not None and outcome:
                del futures[name]
                yield name, outcome
            elif time.monotonic() - worker_seen_at > PATIENCE_S:
                raise InputError(
                    f"The Dask scheduler at {scheduler} has had no worker for {PATIENCE_S:g} s. "
                    f"Start one, {_RESUME}"
                )
            else:
                time.sleep(0.1)


def _collect(future: Any) -> Outcome | None:
    """None if the result was lost with its worker, and so is being worked out again."""
    try:
        return future.result(PATIENCE_S)
    except Exception as error:
        if future.status == "error":
            return _failure(error, _CLUSTER_REMEDY)
        if isinstance(error, TimeoutError):
            return None
        raise


@contextmanager
def _reporting_a_lost_connection(scheduler: str) -> Iterator[None]:
    try:
        yield
    except Exception as error:  # its kind depends on how far the client has got with closing
        raise InputError(
            f"The connection to the Dask scheduler at {scheduler} is lost. Restart the scheduler, "
            f"{_RESUME}"
        ) from error


@contextmanager
def _connected(scheduler: str) -> Iterator[Any]:
    try:
        import distributed
    except ImportError:
        raise InputError(
            "--scheduler needs Dask. Install relcalc with its cluster extra."
        ) from None
    try:
        client = distributed.Client(scheduler, timeout=PATIENCE_S, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"No Dask scheduler answers at {scheduler} ({error}). Start one, or correct the "
            "address."
        ) from None
    # The client logs a lost connection at length, where one message says it all.
    log = logging.getLogger("distributed.client")
    level = log.level
    log.setLevel(logging.CRITICAL)
    try:
        yield client
    finally:
        with suppress(OSError):
            client.close(timeout=2)
        log.setLevel(level)
