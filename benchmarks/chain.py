"""The whole chain: against a NumPy script, over ten years, and from a cold start."""

import subprocess
import sys
from collections.abc import Iterator
from functools import partial

import numpy as np
import numpy_chain
from timing import RELCALC, best_seconds, peak_megabytes

import relcalc

DESIGN = relcalc.load_design("mmc-30mw")


def assess_years(years: int, threads: int | None = None) -> relcalc.Result:
    year = relcalc.example_profile(DESIGN)
    profile = relcalc.Profile(np.tile(year.wind, years), 600, np.tile(year.wind_std, years))
    return relcalc.assess(
        DESIGN, profile, regenerate="1s", power_model="stochastic", threads=threads
    )


def measure() -> Iterator[tuple[str, str, str]]:
    scripted = partial(numpy_chain.annual_damage, DESIGN, relcalc.example_profile(DESIGN))
    result = assess_years(1)
    checked = scripted(numpy_chain.relcalc_cycles)
    miss = max(abs(damage / result[name].annual_damage - 1) for name, damage in checked.items())
    assert miss < 0.03, miss
    script, ours, alone = best_seconds(
        scripted, partial(assess_years, 1), partial(assess_years, 1, 1)
    )
    detail = f"{ours:.1f} s against {script:.1f} s; damages agree within {100 * miss:.1f} %"
    yield "The MMC year at 1 s", f"{script / ours:.1f} × as fast as the script", detail
    yield "The same, on one thread", f"{script / alone:.1f} × as fast", f"{alone:.1f} s"

    one, ten = best_seconds(partial(assess_years, 1), partial(assess_years, 10), rounds=2)
    small, large = (peak_megabytes(sys.executable, __file__, years) for years in ("1", "10"))
    ratios = f"{ten / one:.1f} × the time and {large / small:.2f} × the memory of one"
    yield "Ten years at 1 s", ratios, f"{ten:.0f} s; {large:.0f} MB against {small:.0f} MB"

    yield starting("assess pmsg-2mw", "pandas, scipy.stats, numba")
    yield starting("--help", "typer, rich")


def starting(arguments: str, libraries: str) -> tuple[str, str, str]:
    run = partial(subprocess.run, check=True, capture_output=True)
    command, imports = best_seconds(
        partial(run, [RELCALC, *arguments.split()]),
        partial(run, [sys.executable, "-c", f"import {libraries}"]),
        rounds=5,
    )
    ratio = f"{command / imports:.2f} × the time to import {libraries}"
    return f"`relcalc {arguments}`", ratio, f"{command:.2f} s against {imports:.2f} s"


if __name__ == "__main__":
    assess_years(int(sys.argv[1]))
