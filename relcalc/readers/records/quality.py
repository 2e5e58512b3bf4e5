"""Notes on a record's quality: stuck sensors, a cold coolant, a missing season, standstill."""

import calendar
from contextlib import suppress
from typing import Any

import numpy as np

from ...base import Array, Indices, InputError
from ...channels import AIR, CHANNELS, COOLANT, POWER
from ..tables.cells import ColumnCells
from .channel_reader import missing_value_codes
from .steps import TimeStep
from .timeline import ChannelValues, Timeline, format_time, true_runs
from .times import DAY, HOUR

_STUCK_S = 6 * 3600
_STUCK_ROWS = 12
# A thermostat can hold a coolant at one reading for days.
_STUCK_COOLANT_S = 7 * 86400
# A shorter record is known to be no whole year, and the result says so.
_LONG_RECORD_DAYS = 300

# Any turbine runs between these speeds, in m/s.
_LOWEST_WORKING_WIND = 5.0
_HIGHEST_WORKING_WIND = 20.0
_LONG_STANDSTILL_HOURS = 12
_LARGE_STANDSTILL_SHARE = 0.1


def stuck_sensors(
    timeline: Timeline, values: ChannelValues, step: TimeStep, notes: list[str]
) -> list[dict[str, Any]]:
    """Each sensor that holds one value for suspiciously long: its longest spell, and all."""
    found = []
    for key, column in values.items():
        if CHANNELS[key].quantity not in ("wind", "temperature"):
            continue  # a machine rests at zero, and at its rating
        least_s = _STUCK_COOLANT_S if key == COOLANT.field else _STUCK_S
        starts, lengths = _constant_spells(column, max(_STUCK_ROWS, least_s / step.seconds))
        if not len(starts):
            continue
        if step.dated:
            times = [format_time(time) for time in timeline.at(starts)]
        else:
            times = [f"row {row + 1}" for row in starts]
        hours = lengths * step.seconds / 3600
        spells: list[dict[str, Any]] = [
            {"value": float(value), "start": start, "hours": float(length)}
            for value, start, length in zip(column[starts], times, hours, strict=True)
        ]
        longest = spells[lengths.argmax()]
        total = float(hours.sum())
        text = "at {value:g} for {hours:,.0f} hours from {start}".format(**longest)
        if len(spells) > 1:
            text = (
                f"at one value in {len(spells):,} spells, for {total:,.0f} hours in all, or "
                f"{lengths.sum() / len(column):.1%} of the rows. The longest is {text}"
            )
        notes.append(
            f"{key} stays {text}. The sensor may be stuck; the values are used as they are."
        )
        found.append({"column": key, **longest, "total_hours": total, "spells": spells})
    return found


def note_cold_coolant(values: ChannelValues, notes: list[str]) -> None:
    if COOLANT.field in values and AIR.field in values:
        share = np.mean(values[COOLANT.field] < values[AIR.field] - 5)
        if share > 0.05:
            notes.append(
                f"The coolant is over 5 K colder than the air in {share:.0%} of the rows. Unless "
                "it is chilled, its sensor or its column is wrong, and the life is too long."
            )


def note_missing_season(
    timeline: Timeline, values: ChannelValues, step: TimeStep, notes: list[str]
) -> None:
    """A record may span years and still hold only winters."""
    driver = next(iter(values.values()))
    rows = np.arange(0, len(driver), 1 + len(driver) // 50_000)
    rows = rows[~np.isnan(driver[rows] + values.get(AIR.field, driver)[rows])]
    if not step.dated or not len(rows):
        return
    times = timeline.at(rows)
    # A few mistyped years do not make a record long.
    if np.ptp(np.quantile(times, [0.01, 0.99])) < _LONG_RECORD_DAYS * DAY:
        return
    months = times.astype("datetime64[us]").astype("datetime64[M]").astype(np.int64) % 12
    thin = np.bincount(months, minlength=12) < 0.25 * len(rows) / 12
    if np.any(thin & np.roll(thin, 1)):
        names = ", ".join(calendar.month_name[int(month) + 1] for month in np.flatnonzero(thin))
        notes.append(
            f"The record lacks a season: it has little or nothing from {names}. The other months "
            "stand for the whole year, though their wind and air differ."
        )


def _constant_spells(column: Array, least: float) -> tuple[Indices, Indices]:
    """The starts and lengths of the runs of one value that last at `least` so many rows."""
    # Coarse sensors make millions of short runs. Doubling the span thrice drops those under nine.
    same = column[1:] == column[:-1]
    for stride in 1, 2, 4:
        same[:-stride] &= same[stride:]
        same[-stride:] = False
    starts, lengths = true_runs(same)
    long = lengths + 8 >= least
    return starts[long], lengths[long] + 8


class StandstillCheck:
    """Tells whether the turbine stood still in wind that the power curve takes for work.

    It gathers the power of the rows with working wind. The power's unit does not matter.
    """

    def __init__(self) -> None:
        self._parts: list[Array] = []
        self._name = ""

    def add(self, wind: Array, cells: ColumnCells) -> None:
        # Nobody asked for this column, so a fault in it must not stop the reading.
        with suppress(InputError):
            power = cells.numbers(reaches_thousands=True)
            working = (wind >= _LOWEST_WORKING_WIND) & (wind <= _HIGHEST_WORKING_WIND)
            working &= np.abs(power) < 1e12
            working[missing_value_codes(power, POWER.least_code)] = False
            self._parts.append(power[working].astype(np.float32))
            self._name = cells.name

    def note(self, timeline: Timeline, notes: list[str]) -> None:
        if not (any(map(len, self._parts)) and len(timeline.intervals)):
            return
        power = np.concatenate(self._parts)
        self._parts = []
        low, high = np.quantile(power[:: 1 + len(power) // 100_000], [0.01, 0.99])
        counts_negative = low < -2 * abs(high)  # as some meters do with generated power
        idle = power >= 0.01 * low if counts_negative else power <= 0.01 * abs(high)
        _, lengths = true_runs(idle)
        spell_hours = lengths * (timeline.intervals[timeline.repeats.argmax()] / HOUR)
        total = spell_hours.sum()
        # Short stops add up only where they are a large share of the time.
        counted = total if idle.mean() > _LARGE_STANDSTILL_SHARE else spell_hours.max(initial=0)
        if counted >= _LONG_STANDSTILL_HOURS:
            notes.append(
                f"{self._name!r} shows standstill for {total:,.0f} hours, or {idle.mean():.0%} of "
                f"the time with {_LOWEST_WORKING_WIND:g} to {_HIGHEST_WORKING_WIND:g} m/s of wind, "
                "which counts as running. To assess what the turbine did, give "
                f'--power "{self._name}".'
            )
