"""Many designs on many sites, into one table."""

import glob
import hashlib
import json
import os
import platform
import warnings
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
from ..files import check_outputs, locked, scratch_in, write_atomically
from ..readers.ages import Ages, read_ages
from ..readers.designs import design_files, load_design
from ..readers.records.profiles import Files, files_of, read_profile
from ..readers.records.reader_file import reader_files, reader_options
from ..thermal.network import ThermalRunawayError
from .fleet_folder import kept_in, write_table, written_in
from .fleet_sites import Site, file_sites, turbine_sites, with_ages
from .fleet_table import fleet_table
from .workers import Outcome, run_locally, run_on_cluster

AnyDesign = Design | str | PathLike[str]
# A stored result without these is not whole.
_RESULT_KEYS = {"b10_years", "b1_years", "unreliability", "failures_per_year", "components"}


class FleetWarning(UserWarning):
    """What a fleet's run left out, joined or kept."""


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
    ages: Ages | None = None,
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
        Files, a folder or a pattern. Without `each`, each file is one site.
    out : str or path
        The folder for fleet.parquet, fleet.csv and each row's result. A second run there does only
        what is missing or has changed.
    each : str, optional
        A column whose values are separate turbines. Each becomes one site, whose record is its
        rows in all the files.
    gusts, regenerate, power_model, seed, age
        As for `assess`.
    ages : mapping, str or path, optional
        In place of one `age`, the years in service by each turbine's or file's name; or a table
        with the columns Turbine and Age. A site that is not in it gets no risk ahead.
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
        the reason in its `error`, and stops no other. If none can be, an earlier table in `out`
        is left as it was.

    Raises
    ------
    InputError
        If an option is wrong, `out` cannot be written or is in use, an output would replace an
        input, or the scheduler is lost.

    Warns
    -----
    UserWarning
        For ages and sites that do not match, rows that are left out, names that are joined or
        kept apart, and an earlier table that is kept.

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
    entries = list(_entries(designs))
    labelled_designs = _labelled_designs(entries)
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
    if age is not None and ages is not None:
        raise InputError("--age is for all sites, and --ages for each. Give only one.")
    inputs = fleet_inputs(entries, files, folder, ages) + reader_files(reader)
    check_outputs(written_in(folder), inputs)
    age_by_name = None if ages is None else read_ages(ages, each)

    notes: list[str] = []
    with locked(folder), scratch_in(folder) as scratch:
        if each:
            sites = turbine_sites(files, options, each, scratch, notes)
        else:
            sites = file_sites(files, options)
        if age_by_name is not None:
            sites = with_ages(sites, age_by_name, notes)
        rows, jobs = _rows_and_jobs(labelled_designs, sites, settings)
        outcomes = _outcomes(jobs, folder, scheduler, workers, progress)
        table = fleet_table(outcomes.get(row.get("result", ""), {}) | row for row in rows)
        write_table(table, folder, notes)
    # So that the table's report can keep off them.
    table.attrs["files"] = [str(path.absolute()) for path in (*inputs, *written_in(folder))]
    for note in dict.fromkeys(notes):
        warnings.warn(note, FleetWarning, stacklevel=2)
    return table


def fleet_inputs(
    designs: Iterable[AnyDesign], profiles: Files, folder: Path, ages: Ages | None
) -> list[Path]:
    """Every file that a run reads, or that an earlier run has left for it to keep."""
    inputs = [*files_of(profiles), *kept_in(folder)]
    for design in _entries(designs):
        inputs += design_files(design)
    if isinstance(ages, str | PathLike):
        inputs.append(Path(ages))
    return inputs


def _outcomes(
    jobs: dict[str, "Job"],
    folder: Path,
    scheduler: str | None,
    workers: int | None,
    progress: Callable[[int, int], None] | None,
) -> dict[str, Outcome]:
    """Each job's outcome: the one in `folder`, or else a new one, which is stored there."""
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
    return outcomes


@dataclass(frozen=True)
class Job:
    """One design at one site. It gives a result only from the inputs that its `file` stands for."""

    design: Design
    site: Site
    settings: Settings
    relcalc: str = results.VERSION

    def __call__(self) -> Outcome:
        if self.relcalc != results.VERSION:
            return {
                "error": f"A worker on {platform.node()} runs relcalc {results.VERSION}, and "
                f"this is {self.relcalc}. Install the same there, and restart its workers."
            }
        try:
            with self.site.record() as record:
                profile = read_profile(record, **self.site.reader)
            return assess(self.design, profile, threads=1, **self.settings).to_dict()
        except InputError as error:
            return {"error": str(error), "runaway": isinstance(error, ThermalRunawayError)}

    @cached_property
    def file(self) -> str:
        """Where the result is kept. It changes with anything that could change the result."""
        hashes = [file.sha256 for file in self.site.files]
        inputs = [self.relcalc, self.design.fingerprint, *hashes, self.site.reader, self.settings]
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
    designs: dict[str, Design | str], sites: list[Site], settings: Settings
) -> tuple[list[dict[str, Any]], dict[str, Job]]:
    """A row for each design and site, with an "error" or the file of its job's "result"."""
    rows = []
    jobs = {}
    for label, design in designs.items():
        for site in sites:
            row = {"design": label, "site": site.label, "turbine": site.turbine}
            if isinstance(design, str):
                row["error"] = design
            elif site.error:
                row["error"] = site.error
            else:
                age = settings["age"] if site.age is None else site.age
                job = Job(design, site, settings | {"age": age})
                row["result"] = job.file
                jobs[job.file] = job
            rows.append(row)
    return rows, jobs


def _labelled_designs(entries: list[AnyDesign]) -> dict[str, Design | str]:
    """Each design under a label of its own, or else why it cannot be read."""
    found: dict[str, Design | str] = {}
    for number, entry in enumerate(entries, 1):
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
