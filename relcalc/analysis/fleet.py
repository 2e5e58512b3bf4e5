"""Many designs on many sites, into one table."""

import glob
import json
import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd

from ..base import InputError
from ..design import Design
from ..engine.power import PowerModel, checked_settings
from ..files import locked, sha256_of, write_atomically
from ..readers.designs import load_design
from ..readers.records.options import ReaderOptions
from ..readers.records.profiles import Files, files_of, values_in
from ..validation import validated
from .cluster import run_on_cluster
from .fleet_job import Job, Site
from .fleet_table import fleet_table, write_table
from .workers import run_locally

AnyDesign = Design | str | PathLike[str]


def assess_fleet(
    designs: AnyDesign | Sequence[AnyDesign],
    profiles: Files,
    out: str | PathLike[str],
    *,
    each: str | None = None,
    regenerate: str | float | None = None,
    power_model: PowerModel = "curve",
    seed: int = 0,
    age: float | None = None,
    scheduler: str | None = None,
    workers: int | None = None,
    progress: Callable[[int, int], None] | None = None,
    **reader: Any,
) -> pd.DataFrame:
    """Assess every design on every file of `profiles`, and write fleet.parquet and fleet.csv.

    `designs` is one design, path, pattern or built-in name, or a list of them.
    With `each`, every value of that column is a site of its own. The work goes to `workers` local
    processes, or to the Dask `scheduler` at that address. Results are kept in the folder `out`, so
    that a second run does only what is missing or changed. `reader` options apply to every file.
    """
    folder, files, named = Path(out), files_of(profiles), _designs(designs)
    options = validated(ReaderOptions, reader, "The reader's options").model_dump(
        exclude_unset=True
    )
    settings = checked_settings(regenerate, power_model, seed, age)
    if any(path.resolve().parent == folder.resolve() for path in files) or not named:
        raise InputError(
            f"{folder}: give at least one design, and an --out apart from the profiles."
        )
    if workers is not None and (workers < 1 or scheduler):
        raise InputError(
            "--workers is a number of local processes, 1 or more. A cluster sets its own."
        )

    with locked(folder):
        sites, rows, jobs = list(_sites(files, each, options)), [], {}
        for label, design in named.items():
            for name, site in sites:
                row = {"design": label, "site": name}
                if isinstance(design, str) or isinstance(site, str):
                    row["error"] = design if isinstance(design, str) else str(site)
                else:
                    job = Job(design, site, settings)
                    row["result"], jobs[job.file] = job.file, job
                rows.append(row)

        outcomes = {file: stored for file, job in jobs.items() if (stored := job.stored(folder))}
        missing = {file: job for file, job in jobs.items() if file not in outcomes}
        run = run_on_cluster(missing, scheduler) if scheduler else run_locally(missing, workers)
        for done, (file, outcome) in enumerate(run, 1):
            outcomes[file] = outcome
            if "error" not in outcome:  # a failure may be the machine's, so it is tried again
                content = json.dumps(outcome, indent=1, allow_nan=False)
                write_atomically(folder / file, content.encode())
            if progress:
                progress(done, len(missing))

        table = fleet_table(outcomes.get(row.get("result", ""), {}) | row for row in rows)
        write_table(table, folder)
    return table


def _designs(designs: AnyDesign | Iterable[AnyDesign]) -> dict[str, Design | str]:
    """Each design under a label of its own, or else why it cannot be read."""
    found: dict[str, Design | str] = {}
    for number, entry in enumerate(_entries(designs), 1):
        design: Design | str
        try:
            design = entry if isinstance(entry, Design) else load_design(entry)
            label = design.name
        except InputError as error:
            label, design = str(entry), str(error)
        while label in found:
            label += f" ({number if isinstance(entry, Design) else entry})"
        found[label] = design
    return found


def _entries(designs: AnyDesign | Iterable[AnyDesign]) -> Iterator[AnyDesign]:
    """The designs one by one. Patterns are expanded here, since no shell on Windows does it."""
    if isinstance(designs, str) and not os.path.exists(designs):  # noqa: PTH110
        yield from sorted(glob.glob(designs)) or [designs]  # noqa: PTH207
    elif isinstance(designs, Design | str | PathLike):
        yield designs
    elif isinstance(designs, Iterable):
        for entry in designs:
            yield from _entries(entry)
    else:
        raise InputError(
            f"{designs!r:.60} is not a design. Give one from load_design(...), its path or its "
            "built-in name, or a list of those."
        )


def _sites(
    files: list[Path], each: str | None, options: dict[str, Any]
) -> Iterator[tuple[str, Site | str]]:
    """Each site with its name, or else why it cannot be read."""
    unique = len({path.name for path in files}) == len(files)
    for path in files:
        name = path.name if unique else str(path)
        try:
            file_hash = sha256_of(path)
            if not each:
                yield name, Site(path.absolute(), file_hash, options)
            for value in values_in(path, each, options.get("sheet")) if each else ():
                where = {"where": [*options.get("where", ()), f"{each}={value}"]}
                yield f"{name}: {value}", Site(path.absolute(), file_hash, options | where)
        except InputError as error:
            yield name, str(error)
