"""Wind and SCADA records: from files as they come to a profile, and what was understood."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from ...base import YEAR_S, Array, InputError, seconds
from ...channels import AIR, CHANNELS, JUNCTION, POWER, WIND
from ...design import Design
from ...example_year import example_profile
from ...notes import Caution
from ...wind.profile import Profile
from ..tables.frame import FRAME
from ..tables.table import TableSource
from .cleaning import Cleaning, Removal
from .gaps import Gaps, close_gaps
from .options import ReaderOptions, flag
from .quality import note_cold_coolant, note_missing_season, note_unused_power, strong_wind
from .reader_file import reader_options
from .record_reader import RecordReader
from .sources import Files, files_of, sources_in
from .split import TurbineRecord
from .steps import TimeStep, averaged, rows_per_hour
from .timeline import COMPANION, ChannelValues, Timeline, format_time, in_order
from .times import SECOND

__all__ = [
    "Files",
    "Record",
    "example_profile",
    "files_of",
    "load_site",
    "read_profile",
    "read_record",
]

FORMAT_VERSION = 1
_LOWEST_HUB_M = 50
# The summary gives the weather's means first.
_FIELD_OF_MEAN = {
    channel.mean_key: channel.field
    for channel in (WIND, AIR, *CHANNELS.values())
    if channel.mean_key
}


@dataclass(frozen=True, eq=False)
class Record:
    """A mission profile, and what the reader made of its files.

    Attributes
    ----------
    profile : Profile
        The mission profile, with its gaps closed, for `assess`.
    columns : dict of str to str
        The headers that were read, for "time" and for each field of the profile.
    units : dict of str to str
        The unit in which each field was read. The profile itself is in m/s, degC, W, var and rpm.
    period : tuple of str, or None
        The first and the last time, or None if the files have no times.
    means : dict of str to float
        Each field's mean over the files' valid rows, in the profile's units, before any shear.
    gaps : Gaps
        How many steps had a reading, how many were bridged, and how many were left out.
    stuck : list of dict
        Each sensor that holds one value for suspiciously long, with its spells in hours.
    removed : tuple of Removal
        What each check of the cleaning removed from each channel.
    sample : pandas.DataFrame
        An even sample of the cleaned rows, by their time in microseconds, for figures.
    companion : str
        The header of the wind or power that does not drive the converter, if there is one. It is
        the sample's column "companion", in the file's own unit.
    """

    profile: Profile
    columns: dict[str, str]
    units: dict[str, str]
    period: tuple[str, str] | None
    means: dict[str, float]
    gaps: Gaps
    stuck: list[dict[str, Any]]
    removed: tuple[Removal, ...] = ()
    sample: pd.DataFrame = field(default_factory=pd.DataFrame, repr=False)
    companion: str = ""

    @cached_property
    def summary(self) -> dict[str, Any]:
        """Plain values for strict JSON. The means are over the files' valid rows."""
        step_s = self.profile.step_s
        return {
            "format_version": FORMAT_VERSION,
            "files": [str(path) for path in self.profile.files],
            "columns": self.columns,
            "units": self.units,
            "start": self.period and self.period[0],
            "end": self.period and self.period[1],
            "step_s": step_s,
            "coverage": self.gaps.valid / self.gaps.slots,
            **{key: self.means.get(name) for key, name in _FIELD_OF_MEAN.items()},
            "gaps": self.gaps.count,
            "longest_gap_s": self.gaps.longest * step_s,
            "bridged_s": self.gaps.bridged * step_s,
            "left_out_s": self.gaps.left_out * step_s,
            "stuck": self.stuck,
            "removed": [removal.to_dict() for removal in self.removed],
            "notes": list(map(str, self.profile.notes)),
        }


def read_profile(path: Files | pd.DataFrame, **options: Any) -> Profile:
    """Read a site's mission profile from a wind or SCADA record.

    Parameters
    ----------
    path : str, path, list of them, or pandas.DataFrame
        A text table, a workbook or a Parquet file; or a list, folder, pattern or zip archive of
        files that make one record. A DataFrame has the time in a column or in its index.
    **options
        The command line's reader options, with underscores: `wind="Spd80mN"`, `wind_unit="mph"`,
        `where="Turbine=T01"` and so on. Each is needed only where the file leaves it open.
        `reader="export.toml"` takes them from a file, and any that are given beside it win.

    Returns
    -------
    Profile
        The series at one step, in m/s, degC, W, var and rpm. Faulty readings count as missing.
        Short gaps are bridged, and long ones left out. Its `notes` say what was done.

    Raises
    ------
    InputError
        If a file cannot be read, or leaves a column, a unit or the times unclear. The message
        names the option that settles it.

    Examples
    --------
    >>> times = pd.date_range("2021-01-01", periods=3, freq="10min")
    >>> frame = pd.DataFrame({"Time": times, "Wind (km/h)": [18, 36, 54]})
    >>> frame.to_csv("mast.csv", index=False)
    >>> profile = relcalc.read_profile("mast.csv")
    >>> profile.step_s, profile.wind_speed.tolist()
    (600.0, [5.0, 10.0, 15.0])
    """
    return read_record(path, **options).profile


def load_site(
    profile: Files | pd.DataFrame, design: Design, ambient: float | None = None, **options: Any
) -> Profile:
    """Read the mission profile of a study: the user's record, or else the example year.

    Parameters
    ----------
    profile : str, path, list of them, or pandas.DataFrame
        The record, as `read_profile` takes it. An empty string or list asks for the example year.
    design : Design
        The design whose example year stands in for a record.
    ambient : float, optional
        A constant air temperature in degC, in place of the record's or the example year's.
    **options
        The reader's options, as `read_profile` takes them. `reader` is a file or a dict of them.

    Returns
    -------
    Profile
        The mission profile, for `assess`.

    Raises
    ------
    InputError
        If the record cannot be read, or there are `options` and no record.

    Examples
    --------
    >>> from relcalc.readers.records.profiles import load_site
    >>> load_site("", relcalc.load_design("pmsg-2mw")).step_s
    3600.0
    """
    is_empty = isinstance(profile, str | list | tuple) and not profile
    if profile is not None and not is_empty:
        return read_profile(profile, ambient=ambient, **options)
    if given := [name for name, value in options.items() if name != "reader" or value]:
        raise InputError(f"{flag(min(given))} describes a record. Give one with --profile.")
    return example_profile(design).with_ambient(ambient)


def read_record(path: Files | pd.DataFrame, **options: Any) -> Record:
    """Read a record as `read_profile` does, and also say what was found in it.

    Parameters
    ----------
    path : str, path, list of them, or pandas.DataFrame
        A text table, a workbook or a Parquet file; or a list, folder, pattern or zip archive of
        files that make one record. A DataFrame has the time in a column or in its index.
    **options
        The command line's reader options, with underscores: `wind="Spd80mN"`, `wind_unit="mph"`,
        `where="Turbine=T01"` and so on. Each is needed only where the file leaves it open.
        `reader="export.toml"` takes them from a file, and any that are given beside it win.

    Returns
    -------
    Record
        The mission profile, with the columns, units, period, gaps and stuck sensors of its files.

    Raises
    ------
    InputError
        If a file cannot be read, or leaves a column, a unit or the times unclear. The message
        names the option that settles it.

    Examples
    --------
    >>> times = pd.date_range("2021-01-01", periods=3, freq="10min")
    >>> frame = pd.DataFrame({"Time": times, "Wind (km/h)": [18, 36, 54]})
    >>> frame.to_csv("mast.csv", index=False)
    >>> record = relcalc.read_record("mast.csv")
    >>> record.units
    {'wind_speed': 'km/h'}
    >>> record.summary["wind_mean"]  # in m/s
    10.0
    """
    chosen = reader_options(options)
    files, sources, origin = _sources_of(path)
    try:
        return _read(files, sources, origin, chosen)
    except MemoryError:
        raise InputError(
            f"{origin}: too large for the memory that is free. Read a shorter part of it."
        ) from None


def _read(
    files: list[Path],
    sources: Callable[[], Iterable[TableSource]],
    origin: str,
    chosen: ReaderOptions,
) -> Record:
    notes: list[str] = []
    reader = RecordReader(origin, chosen, notes)
    reader.read(sources)
    pa.default_memory_pool().release_unused()
    values = reader.values()
    from_solver = JUNCTION.field in values
    as_read = reader.timeline()
    timeline = in_order(
        as_read,
        values,
        origin,
        notes,
        events=from_solver and bool(chosen.step),
        repeats=chosen.repeats,
        reshaped=chosen.join or bool(chosen.tags),
    )
    step = TimeStep.of(timeline, chosen.step, origin, dated=reader.dated, from_solver=from_solver)
    _energy_to_power(values, reader, timeline, step, notes)

    row_s = (timeline.usual_interval or step.us) / SECOND
    cleaning = Cleaning(timeline, values, row_s, origin, notes, dated=reader.dated)
    for key, implausible in reader.implausible.items():
        cleaning.count_implausible(key, implausible, as_read)
    cleaning.run(chosen, {key: round(unit.offset, 9) for key, unit in reader.units.items()})
    sample = cleaning.sample()
    if WIND.field in values and reader.companion.name:
        name = reader.companion.name
        note_unused_power(name, values[WIND.field], values.get(COMPANION), row_s, notes)
    strong_m_per_s = None
    if POWER.field in values and COMPANION in values:
        values[COMPANION] *= reader.companion.m_per_s
        strong_m_per_s = strong_wind(values[COMPANION], values[POWER.field], row_s)
    values.pop(COMPANION, None)
    means = {key: _mean(column) for key, column in values.items()}

    if step.user_given and np.any(timeline.intervals < 0.8 * step.us):
        timeline = averaged(timeline, values, step)
        notes.append(f"The rows are averaged over {step.seconds:g} s.")
    note_cold_coolant(values, notes)
    note_missing_season(timeline, values, step, notes)
    usual_s = min(6 * step.seconds, 3 * 3600)
    longest_s = usual_s if chosen.gaps is None else seconds(chosen.gaps, "--gaps")
    gaps = close_gaps(timeline, values, step, longest_s, origin, notes)
    renamed = [
        f"{key} from {name!r}" for key, name in reader.columns.items() if key not in (name, "time")
    ]
    if renamed:
        notes.append(f"The reader took {', '.join(renamed)}.")
    _shear(values, reader.height_m, chosen, origin, notes)

    dates_s = None
    if reader.dated and abs(timeline.first) > 1e6 * YEAR_S:  # and so not an elapsed time
        dates_s = gaps.stretches * step.seconds + [0, timeline.first / 1e6]
    profile = Profile(
        values.pop(WIND.field, None),
        step.seconds,
        name=origin,
        files=tuple(files),
        notes=tuple(dict.fromkeys(notes)),
        unread=reader.unread,
        dates_s=dates_s,
        strong_wind_m_per_s=strong_m_per_s,
        **values,
    )
    period = None
    if reader.dated:
        zone = " UTC" if reader.clock.absolute else ""
        period = format_time(timeline.first) + zone, format_time(timeline.last) + zone
    return Record(
        profile.with_ambient(chosen.ambient),
        reader.columns,
        {key: unit.name for key, unit in reader.units.items()},
        period,
        means,
        gaps,
        cleaning.stuck,
        tuple(cleaning.removed),
        sample,
        reader.companion.name,
    )


def _energy_to_power(
    values: ChannelValues,
    reader: RecordReader,
    timeline: Timeline,
    step: TimeStep,
    notes: list[str],
) -> None:
    for key, unit in reader.units.items():
        if unit.is_energy:
            factor = rows_per_hour(timeline, step)
            values[key] *= factor
            notes.append(
                f"{reader.columns[key]} is read as the energy of each {3600 / factor:g} s, in "
                f"{unit.name}, and is turned into the mean power."
            )


def _sources_of(
    path: Files | pd.DataFrame,
) -> tuple[list[Path], Callable[[], Iterable[TableSource]], str]:
    """A record's files, what gives the tables in them, and what messages call it."""
    if isinstance(path, pd.DataFrame | pd.Series):
        return [], lambda: [pd.DataFrame(path)], FRAME
    if isinstance(path, TurbineRecord):
        return path.files, lambda: path.tables, _origin(path.files)
    files = files_of(path)
    return files, lambda: sources_in(files), _origin(files)


def _origin(files: list[Path]) -> str:
    return f"{files[0]} and {len(files) - 1} more" if len(files) > 1 else str(files[0])


def _mean(column: Array) -> float:
    return float(np.mean(column, where=~np.isnan(column), dtype=np.float64))


def _shear(
    values: ChannelValues,
    height_m: float | None,
    options: ReaderOptions,
    origin: str,
    notes: list[str],
) -> None:
    """The power law moves the mean. The deviation is taken as the same at every height."""
    if options.hub_height is None:
        if WIND.field in values and height_m and height_m < _LOWEST_HUB_M:
            notes.append(
                Caution(
                    f"The wind at {height_m:g} m is used as it is, though a hub stands in stronger "
                    "wind, and wears faster. Give the hub's height with --hub-height."
                )
            )
        return
    if WIND.field not in values or not height_m:
        raise InputError(f"{origin}: --hub-height needs a wind and its height. Give --height.")
    values[WIND.field] *= (options.hub_height / height_m) ** options.shear
    notes.append(
        f"The wind is sheared from {height_m:g} to {options.hub_height:g} m, with the exponent "
        f"{options.shear:.3g}{'' if 'shear' in options.model_fields_set else ' (assumed)'}."
    )
