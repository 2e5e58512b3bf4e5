"""What it costs to rank the changes to a design, against one assessment."""

import time
from collections.abc import Callable, Iterator

import relcalc
from relcalc.engine.tables import clear_cache


def cpu_seconds(work: Callable[[relcalc.Design], object], design: relcalc.Design) -> float:
    """With no tables kept from earlier runs, as in a new process."""
    clear_cache()
    start = time.process_time()
    work(design)
    return time.process_time() - start


def measure() -> Iterator[tuple[str, str, str]]:
    design = relcalc.load_design("reference-2mw")
    options = len(relcalc.improve(design).options)
    one = min(cpu_seconds(relcalc.assess, design) for _ in range(3))
    every = cpu_seconds(relcalc.improve, design)
    detail = f"{every:.0f} s against {one:.1f} s of CPU time, for {options} changes"
    yield "`improve` on `reference-2mw`", f"{every / one:.0f} × the time of one assessment", detail
