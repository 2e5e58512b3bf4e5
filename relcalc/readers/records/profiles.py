"""Wind and SCADA records: from files as they come to a profile, and what was understood."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from ...base import YEAR_S, Array, InputError, seconds
from ...design import Design
from ...example_year import example_profile
from ...validation import validated
from ...wind.profile import Profile
from ..tables.frame import FRAME
from .doubts import note_cold_coolant, note_missing_season, stuck_sensors
from .gaps import Gaps, close_gaps
from .options import ReaderOptions
from .quantities import flag
from .rows import Rows
from .sources import Files, files_of, sources_in, values_in
from .steps import Step, averaged
from .timeline import Values, in_order, shown

__all__ = [
    "Files",
    "Record",
    "example_profile",
    "files_of",
    "load_site",
    "read_profile",
    "read_record",
    "values_in",
]

FORMAT_VERSION = 1
_LOWEST_HUB_M = 50


@dataclass(frozen=True, eq=False)
class Record:
    """A `profile`, and what the reader made of its files."""

    profile: Profile
    columns: dict[str, str]
    units: dict[str, str]
    period: tuple[str, str] | None
    means: dict[str, float]
    gaps: Gaps
    stuck: list[dict[str, Any]]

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
            "wind_mean": self.means.get("wind_speed"),
            "temperature_mean": self.means.get("temperature"),
            "power_mean_w": self.means.get("power_w"),
            "junction_mean_c": self.means.get("junction_c"),
            "coolant_mean_c": self.means.get("coolant_c"),
            "reactive_mean_var": self.means.get("reactive_var"),
            "speed_mean_rpm": self.means.get("generator_rpm"),
            "gaps": self.gaps.count,
            "longest_gap_s": self.gaps.longest * step_s,
            "bridged_s": self.gaps.bridged * step_s,
            "left_out_s": self.gaps.left_out * step_s,
            "stuck": self.stuck,
            "notes": list(map(str, self.profile.notes)),
        }


def read_profile(path: Files | pd.DataFrame, **options: Any) -> Profile:
    """Read a site's record from a file, or a list, folder, pattern or zip archive that makes one.

    `path` may also be a DataFrame, with the time in a column or in its index.
    The `options` are the command line's reader options, with underscores: `wind="Spd80mN"`,
    `wind_unit="mph"`, `where="Turbine=T01"` and so on.
    """
    return read_record(path, **options).profile


def load_site(
    profile: Files | pd.DataFrame, design: Design, ambient: float | None = None, **options: Any
) -> Profile:
    """The record at the path `profile`, or the design's example year if that is empty."""
    if profile is not None and (not isinstance(profile, str | list | tuple) or profile):
        return read_profile(profile, ambient=ambient, **options)
    if options:
        raise InputError(f"{flag(min(options))} describes a record. Give one with --profile.")
    return example_profile(design).with_ambient(ambient)


def read_record(path: Files | pd.DataFrame, **options: Any) -> Record:
    """Like `read_profile`, with what it found: columns, units, period, gaps, stuck sensors."""
    chosen = validated(ReaderOptions, options, "The reader's options")
    frames = [pd.DataFrame(path)] if isinstance(path, pd.DataFrame | pd.Series) else []
    files = [] if frames else files_of(path)
    origin = FRAME if frames else f"{files[0]}" + f" and {len(files) - 1} more" * (len(files) > 1)
    notes: list[str] = []
    rows = Rows(origin, chosen, notes)
    for source in frames or sources_in(files):
        rows.read(source)
    pa.default_memory_pool().release_unused()
    values = rows.values()
    solved = "junction_c" in values
    line = in_order(rows.timeline(), values, origin, notes, events=solved and bool(chosen.step))
    means = {key: _mean(column) for key, column in values.items()}
    rows.standstill.note(line, notes)

    step = Step.of(line, chosen.step, origin, dated=rows.dated, solved=solved)
    if step.asked and np.any(line.intervals < 0.8 * step.us):
        line = averaged(line, values, step)
        notes.append(f"The rows are averaged over {step.seconds:g} s.")
    stuck = stuck_sensors(line, values, step, notes)
    note_cold_coolant(values, notes)
    note_missing_season(line, values, step, notes)
    usual_s = min(6 * step.seconds, 3 * 3600)
    longest_s = usual_s if chosen.gaps is None else seconds(chosen.gaps, "--gaps")
    gaps = close_gaps(line, values, step, longest_s, origin, notes)
    if renamed := [
        f"{key} from {name!r}" for key, name in rows.columns.items() if key not in (name, "time")
    ]:
        notes.append(f"The reader took {', '.join(renamed)}.")
    _shear(values, rows.height_m, chosen, origin, notes)

    on_calendar = rows.dated and abs(line.first) > 1e6 * YEAR_S  # and not an elapsed time
    profile = Profile(
        values.pop("wind_speed", None),
        step.seconds,
        name=origin,
        files=tuple(files),
        notes=tuple(dict.fromkeys(notes)),
        unread=rows.unread,
        dates_s=gaps.stretches * step.seconds + [0, line.first / 1e6] if on_calendar else None,
        **values,
    )
    zone = " UTC" if rows.clock.absolute else ""
    period = (shown(line.first) + zone, shown(line.last) + zone) if rows.dated else None
    return Record(
        profile.with_ambient(chosen.ambient),
        rows.columns,
        rows.units,
        period,
        means,
        gaps,
        stuck,
    )


def _mean(column: Array) -> float:
    return float(np.mean(column, where=~np.isnan(column), dtype=np.float64))


def _shear(
    values: Values, height_m: float | None, options: ReaderOptions, origin: str, notes: list[str]
) -> None:
    """The power law moves the mean. The deviation is taken as the same at every height."""
    if options.hub_height is None:
        if "wind_speed" in values and height_m and height_m < _LOWEST_HUB_M:
            notes.append(
                f"The wind at {height_m:g} m is used as it is, though a hub stands in stronger "
                "wind, and wears faster. Give the hub's height with --hub-height."
            )
        return
    if "wind_speed" not in values or not height_m:
        raise InputError(f"{origin}: --hub-height needs a wind and its height. Give --height.")
    values["wind_speed"] *= (options.hub_height / height_m) ** options.shear
    notes.append(
        f"The wind is sheared from {height_m:g} to {options.hub_height:g} m, with the exponent "
        f"{options.shear:.3g}{'' if 'shear' in options.model_fields_set else ' (assumed)'}."
    )
