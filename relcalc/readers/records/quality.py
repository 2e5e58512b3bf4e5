"""Notes on a record that change no value: a cold coolant, a missing season, an unused power."""

import calendar

import numpy as np

from ...base import Array
from ...channels import AIR, COOLANT
from ...notes import Caution
from .steps import TimeStep
from .timeline import ChannelValues, Timeline, true_runs
from .times import DAY

# A shorter record is known to be no whole year, and the result says so.
_LONG_RECORD_DAYS = 300

# Any turbine runs between these speeds, in m/s.
_LOWEST_WORKING_WIND = 5.0
_HIGHEST_WORKING_WIND = 20.0
_LONG_STANDSTILL_HOURS = 12
_LARGE_STANDSTILL_SHARE = 0.1
_STRONG_WIND_S = 2 * 3600
_HIGHEST_GENERATING_WIND = 35.0


def note_cold_coolant(values: ChannelValues, notes: list[str]) -> None:
    if COOLANT.field in values and AIR.field in values:
        share = np.mean(values[COOLANT.field] < values[AIR.field] - 5)
        if share > 0.05:
            notes.append(
                Caution(
                    f"The coolant is over 5 K colder than the air in {share:.0%} of the rows. "
                    "Unless it is chilled, its sensor or its column is wrong, and the life is too "
                    "long."
                )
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
            Caution(
                f"The record lacks a season: it has little or nothing from {names}. The other "
                "months stand for the whole year, though their wind and air differ."
            )
        )


def note_unused_power(
    name: str, wind: Array, power: Array | None, row_s: float, notes: list[str]
) -> None:
    """The wind drives the result though the column `name` has the `power`, in any unit."""
    finding = "is not used, so stops and curtailment count as running by the power curve"
    hours, share = (0, 0) if power is None else _standstill(wind, power, row_s)
    if hours:
        finding = (
            f"is not used. It shows standstill for {hours:,.0f} hours, or {share:.0%} of the time "
            f"with {_LOWEST_WORKING_WIND:g} to {_HIGHEST_WORKING_WIND:g} m/s of wind, which "
            "counts as running"
        )
    notes.append(
        Caution(
            f"The wind drives the result, and {name!r} {finding}. To assess what the turbine did, "
            f'give --power "{name}".'
        )
    )


def strong_wind(wind: Array, power: Array, row_s: float) -> float | None:
    """The wind, in m/s, that the generating turbine met or passed for two hours in all."""
    wind = wind[(power > 0) & ~np.isnan(wind)]
    rows = max(round(_STRONG_WIND_S / row_s), 2)
    if len(wind) < rows:
        return None
    strong = float(np.partition(wind, -rows)[-rows])
    # No turbine generates in more, so the column has a fault or another unit.
    return strong if strong <= _HIGHEST_GENERATING_WIND else None


def _standstill(wind: Array, power: Array, row_s: float) -> tuple[float, float]:
    """The hours and the share of working wind with no power, or zeros if they are too few."""
    power = power[
        (wind >= _LOWEST_WORKING_WIND) & (wind <= _HIGHEST_WORKING_WIND) & ~np.isnan(power)
    ]
    if not len(power):
        return 0, 0
    low, high = np.quantile(power[:: 1 + len(power) // 100_000], [0.01, 0.99])
    counts_negative = low < -2 * abs(high)  # as some meters do with generated power
    idle = power >= 0.01 * low if counts_negative else power <= 0.01 * abs(high)
    spell_hours = true_runs(idle)[1] * row_s / 3600
    total = spell_hours.sum()
    # Short stops add up only where they are a large share of the time.
    counted = total if idle.mean() > _LARGE_STANDSTILL_SHARE else spell_hours.max(initial=0)
    return (total, idle.mean()) if counted >= _LONG_STANDSTILL_HOURS else (0, 0)
