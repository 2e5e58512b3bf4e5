"""A farm's turbines in one file: the time and memory of ten times as many."""

import tempfile
import time
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.csv
from timing import RELCALC, best_seconds, peak_megabytes

import relcalc
from relcalc.readers.records.options import ReaderOptions
from relcalc.readers.records.split import SplitFile

FEW = 10
MANY = 100
ROWS = 26_280  # half a year of 10-minute means


def write_farm(path: Path, turbines: int) -> None:
    """A synthetic farm: the example year's wind, scaled for each turbine, in order of time."""
    year = relcalc.example_profile()
    times = np.datetime64("2021-01-01", "s") + 600 * np.arange(ROWS)
    wind = np.outer(year.wind[:ROWS], np.linspace(0.8, 1.2, turbines))
    table = {
        "time": np.repeat(times, turbines),
        "Turbine": np.tile([f"T{number:03}" for number in range(turbines)], ROWS),
        "wind_speed": wind.ravel().round(2),
        "temperature": np.repeat(year.temperature[:ROWS], turbines),
    }
    pyarrow.csv.write_csv(pa.table(table), path)


def whole_command(farm: Path, turbines: int) -> tuple[float, float]:
    """Its seconds and megabytes. It has no gusts, which would hide the cost of reading."""
    out = farm.with_suffix("")
    command = [RELCALC, "fleet", "reference-2mw", "--profiles", str(farm), "--out", str(out)]
    start = time.perf_counter()
    megabytes = peak_megabytes(*command, "--each", "Turbine", "--no-gusts", "--workers", "1")
    seconds = time.perf_counter() - start
    assert pd.read_parquet(out / "fleet.parquet")["b10_years"].count() == turbines
    return seconds, megabytes


def split(farm: Path) -> None:
    with tempfile.TemporaryDirectory() as folder:
        SplitFile(farm, "Turbine", ReaderOptions(), Path(folder))


def measure() -> Iterator[tuple[str, str, str]]:
    with tempfile.TemporaryDirectory() as folder:
        few = Path(folder) / "few.csv"
        many = Path(folder) / "many.csv"
        write_farm(few, FEW)
        write_farm(many, MANY)
        few_split_s, many_split_s = best_seconds(partial(split, few), partial(split, many))
        few_s, few_mb = whole_command(few, FEW)
        many_s, many_mb = whole_command(many, MANY)
    yield (
        f"{MANY} turbines in one file",
        f"{many_s / few_s:.1f} × the time and {many_mb / few_mb:.2f} × the memory of {FEW}",
        f"{many_s:.0f} s against {few_s:.0f} s; {many_mb:.0f} MB against {few_mb:.0f} MB; "
        f"splitting alone takes {many_split_s / few_split_s:.1f} × as long",
    )
