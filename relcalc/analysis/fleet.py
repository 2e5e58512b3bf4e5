"""Many designs on many sites, into one table."""

import glob
import hashlib
import json
import os
import platform
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd

from ..base import InputError
from ..design import Design
from ..engine import results
from ..engine.assessment import assess
from ..engine.settings import NOT_CHOSEN, PowerModel, Settings, checked_settings
from ..files import locked, sha256_of, unchanged, write_atomically
from ..readers.designs import load_design
from ..readers.records.profiles import Files, files_of, read_profile, values_in
from ..readers.records.reader_file import reader_options
from ..thermal.network import ThermalRunawayError
from .fleet_table import fleet_table, write_table
from .workers import Outcome, run_locally, run_on_cluster

AnyDesign = Design | str | PathLike[str]
# A stored result without these is not whole.
_RESULT_KEYS = {"b10_years", "b1_years", "unreliability", "failures_per_year", "components"}


def assess_fleet(
    designs: AnyDesign | Sequence[AnyDesign],
    profiles: Files,
    out: str | PathLike[str],
    *,
    each: str | None = None,
    gusts: bool | None = None,
    regenerate: str | float | None = None,
    power_model: PowerModel | None = NOT_CHOSEN,
    seed: int = 0,
    age: float | None = None,
    scheduler: str | None = None,
    workers: int | None = None,
    progress: Callable[[int, int], None] | None = None,
    **reader: Any,
) -> pd.DataFrame:
    """Assess every design at every site, and rank them, the shortest life first.

    Parameters
    ----------
    designs : Design, str, path, or a sequence of them
        Each is a design, its file, a pattern of files or a built-in name.
    profiles : str, path, or a sequence of them
        Files, a folder or a pattern. Each file is one site.
    out : str or path
        The folder for fleet.parquet, fleet.csv and each row's result. A second run there does only
        what is missing or has changed.
    each : str, optional
        A column whose values are separate turbines. Each becomes a site of its own.
    gusts, regenerate, power_model, seed, age
        As for `assess`.
    scheduler : str, optional
        The address of a Dask scheduler. By default the work stays on this machine.
    workers : int, optional
        The number of local processes. By default there is one for each core.
    progress : callable, optional
        Called after each assessment, with the number done and the number that this run needs.
    **reader
        The options of `read_profile`, for every file.

    Returns
    -------
    pandas.DataFrame
        One row for each design and site, as in fleet.parquet. A pair that cannot be assessed has
        the reason in its `error`, and stops no other.

    Raises
    ------
    InputError
        If an option is wrong, `out` cannot be written or is in use, or the scheduler is lost.

    Examples
    --------
    >>> times = pd.date_range("2021", periods=4, freq="h", name="time")
    >>> for name, wind in {"calm": [4, 6, 5, 7], "windy": [6, 12, 8, 11]}.items():
    ...     pd.DataFrame({"wind_speed": wind}, times).to_csv(f"{name}.csv")
    >>> table = relcalc.assess_fleet("pmsg-2mw", "*.csv", "fleet", ambient=15, workers=1)
    >>> table["site"].tolist()
    ['windy.csv', 'calm.csv']
    """
    folder = Path(out)
    files = files_of(profiles)
    labelled_designs = _labelled_designs(designs)
    checked_options = reader_options(reader)
    options = checked_options.model_dump(exclude_unset=True)
    settings = checked_settings(regenerate, power_model, seed, age, gusts)
    if any(path.resolve().parent == folder.resolve() for path in files) or not labelled_designs:
        raise InputError(
            f"{folder}: give at least one design, and an --out apart from the profiles."
        )
    if workers is not None and (workers < 1 or scheduler):
        raise InputError(
            "--workers is a number of local processes, 1 or more. A cluster sets its own."
        )

    with locked(folder):
        rows, jobs = _rows_and_jobs(labelled_designs, list(_sites(files, each, options)), settings)
        outcomes = {}
        missing = {}
        for file, job in jobs.items():
            stored = job.stored(folder)
            if stored:
                outcomes[file] = stored
            else:
                missing[file] = job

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


@dataclass(frozen=True)
class SiteFile:
    """A site's file, the hash that it had when the run began, and the options to read it."""

    path: Path
    sha256: str
    reader: dict[str, Any]


@dataclass(frozen=True)
class Job:
    """One design at one site. It gives a result only from the inputs that its `file` stands for."""

    design: Design
    site: SiteFile
    settings: Settings
    relcalc: str = results.VERSION

    def __call__(self) -> Outcome:
        if self.relcalc != results.VERSION:
            return {
                "error": f"A worker on {platform.node()} runs relcalc {results.VERSION}, and "
                f"this is {self.relcalc}. Install the same there, and restart its workers."
            }
        try:
            with unchanged(self.site.path, self.site.sha256):
                profile = read_profile(self.site.path, **self.site.reader)
            return assess(self.design, profile, threads=1, **self.settings).to_dict()
        except InputError as error:
            return {"error": str(error), "runaway": isinstance(error, ThermalRunawayError)}

    @cached_property
    def file(self) -> str:
        """Where the result is kept. It changes with anything that could change the result."""
        site = self.site
        inputs = [self.relcalc, self.design.fingerprint, site.sha256, site.reader, self.settings]
        key = hashlib.sha256(json.dumps(inputs, sort_keys=True).encode()).hexdigest()
        return f"results/{key[:32]}.json"

    def stored(self, folder: Path) -> Outcome | None:
        """The result of an earlier run, if `folder` has it whole and from this version."""
        try:
            outcome = json.loads((folder / self.file).read_bytes())
        except (OSError, ValueError):
            return None
        whole = isinstance(outcome, dict) and outcome.keys() >= _RESULT_KEYS
        return outcome if whole and outcome.get("relcalc") == self.relcalc else None


def _rows_and_jobs(
    designs: dict[str, Design | str], sites: list[tuple[str, SiteFile | str]], settings: Settings
) -> tuple[list[dict[str, str]], dict[str, Job]]:
    """A row for each design and site, with an "error" or the file of its job's "result"."""
    rows = []
    jobs = {}
    for label, design in designs.items():
        for name, site in sites:
            row = {"design": label, "site": name}
            if isinstance(design, str):
                row["error"] = design
            elif isinstance(site, str):
                row["error"] = site
            else:
                job = Job(design, site, settings)
                row["result"] = job.file
                jobs[job.file] = job
            rows.append(row)
    return rows, jobs


def _labelled_designs(designs: AnyDesign | Iterable[AnyDesign]) -> dict[str, Design | str]:
    """Each design under a label of its own, or else why it cannot be read."""
    found: dict[str, Design | str] = {}
    for number, entry in enumerate(_entries(designs), 1):
        design: Design | str
        try:
            design = entry if isinstance(entry, Design) else load_design(entry)
            label = design.name
        except InputError as error:
            design = str(error)
            label = str(entry)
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
) -> Iterator[tuple[str, SiteFile | str]]:
    """Each site with its name, or else why it cannot be read."""
    unique = len({path.name for path in files}) == len(files)
    for path in files:
        name = path.name if unique else str(path)
        try:
            file_hash = sha256_of(path)
            if each:
                for value in values_in(path, each, options.get("sheet")):
                    where = {"where": [*options.get("where", ()), f"{each}={value}"]}
                    yield f"{name}: {value}", SiteFile(path.absolute(), file_hash, options | where)
            else:
                yield name, SiteFile(path.absolute(), file_hash, options)
        except InputError as error:
            yield name, str(error)
