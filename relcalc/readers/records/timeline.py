"""The times of a record's rows: their order, their step, and the slots that they leave empty."""

from dataclasses import dataclass
from itertools import pairwise
from typing import Any, Self
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ...base import Array, Indices, InputError
from ...channels import JUNCTION
from .times import DAY, HOUR, DateOrder, ParsedTimes

ChannelValues = dict[str, Array]  # by the profile's field, with the driver first
# The key of the wind or power that does not drive the converter, but shows what the turbine did.
COMPANION = "companion"
_MOST_ROWS_BETWEEN_PASSES = 12


@dataclass(frozen=True, eq=False)
class Timeline:
    """Times as runs of equal intervals, so that a year at 1 s takes next to no memory.

    After the time `first`, each of the `intervals` comes as often as `repeats` says. Times are in
    microseconds.
    """

    first: int
    intervals: Indices
    repeats: Indices

    @classmethod
    def of(cls, times: Indices) -> Self:
        intervals = np.diff(times)
        starts = np.flatnonzero(np.append(True, intervals[1:] != intervals[:-1]))[: len(intervals)]
        return cls(int(times[0]), intervals[starts], np.diff(np.append(starts, len(intervals))))

    @classmethod
    def joined(cls, parts: list["Timeline"]) -> Self:
        intervals = [parts[0].intervals]
        repeats = [parts[0].repeats]
        for before, part in pairwise(parts):
            intervals += [np.array([part.first - before.last]), part.intervals]
            repeats += [np.ones(1, np.int64), part.repeats]
        return cls(parts[0].first, np.concatenate(intervals), np.concatenate(repeats))

    @property
    def last(self) -> int:
        return self.first + int(self.intervals @ self.repeats)

    @property
    def usual_interval(self) -> int:
        """The median, or 0 for a lone time."""
        order = np.argsort(self.intervals)
        past_half = 2 * np.cumsum(self.repeats[order]) >= self.repeats.sum()
        return int(self.intervals[order][past_half.argmax()]) if len(order) else 0

    def rows_after(self, gap: float) -> Indices:
        """The rows that follow an interval longer than `gap`."""
        long = self.intervals > gap
        return positions_in((np.cumsum(self.repeats) - self.repeats + 1)[long], self.repeats[long])

    def times(self) -> Indices:
        return np.cumsum(
            np.repeat(np.append(self.first, self.intervals), np.append(1, self.repeats))
        )

    def at(self, rows: Any) -> Any:
        """The time of a row, or of each in an array."""
        ends = np.cumsum(np.append(0, self.repeats))
        times = np.cumsum(np.append(self.first, self.intervals * self.repeats))
        run = np.searchsorted(ends, rows)
        return times[run] - (ends[run] - rows) * np.append(0, self.intervals)[run]


class TimelineBuilder:
    """Gathers a record's times, under both orders of day and month until one is ruled out."""

    def __init__(self, origin: str, timezone: str | None) -> None:
        self._origin = origin
        self._timezone = timezone
        self._parts: dict[DateOrder, list[Timeline]] = {}
        self.absolute = False

    def add(self, times: ParsedTimes) -> None:
        if self._parts and times.absolute != self.absolute:
            raise InputError(
                f"{self._origin}: only some times have an offset. Give all one, or none."
            )
        orders = [order for order in self._parts or times.readings if order in times.readings]
        if not orders:
            raise InputError(
                f"{self._origin}: some dates are day first and some month first. Use one order."
            )
        timeline = Timeline.of(times.readings[orders[0]])
        for order in orders:
            same = times.readings[order] is times.readings[orders[0]]
            self._parts.setdefault(order, []).append(
                timeline if same else Timeline.of(times.readings[order])
            )
        self._parts = {order: self._parts[order] for order in orders}
        self.absolute = times.absolute

    def timeline(self, notes: list[str]) -> Timeline:
        """The times in the file's order, in UTC if their zone is known."""
        timeline = _as_one_year(self._in_likelier_order(), self._origin, notes)
        if self._timezone and not self.absolute:
            self.absolute = True
            return Timeline.of(self._to_utc(timeline.times()))
        if not self.absolute:
            self._refuse_clock_change(timeline)
        return timeline

    def _in_likelier_order(self) -> Timeline:
        """The times under the order of day and month that is left, or that makes no leaps."""
        first, *others = map(Timeline.joined, self._parts.values())
        if not others or all(a is b for a, b in zip(*self._parts.values(), strict=True)):
            return first
        second = others[0]
        if np.array_equal(first.times(), second.times()):
            return first
        first_intervals = _sorted_intervals(first)
        second_intervals = _sorted_intervals(second)
        if _is_right_order(first_intervals, second_intervals):
            return first
        if _is_right_order(second_intervals, first_intervals):
            return second
        raise InputError(
            f"{self._origin}: the dates fit both day first and month first. Say which with "
            "--time-format day-first or --time-format month-first."
        )

    def _to_utc(self, times: Indices) -> Indices:
        try:
            zone = ZoneInfo(self._timezone or "")
        except (ZoneInfoNotFoundError, ValueError, OSError):
            raise InputError(
                f"--timezone is {self._timezone!r}. Give a name like Europe/Copenhagen."
            ) from None
        direction = 1 if np.median(np.diff(times, append=times[-1])) >= 0 else -1
        times = times[::direction]
        utc = _localized(times, zone)
        if isinstance(utc, str) or np.any(np.diff(utc) <= 0):
            # A logger that stamps each step's end changes its clock just after the hour.
            by_ends = _localized(times - 1, zone)
            if not isinstance(by_ends, str) and _is_fuller(by_ends, utc):
                utc = by_ends + 1
        if isinstance(utc, str):
            raise InputError(
                f"{self._origin}: {utc} does not exist in {zone}, as daylight saving begins. If "
                "the clock ignores that, leave out --timezone."
            )
        return utc[::direction]

    def _refuse_clock_change(self, timeline: Timeline) -> None:
        direction = 1 if np.sign(timeline.intervals) @ timeline.repeats >= 0 else -1
        back = np.flatnonzero(
            (direction * timeline.intervals < 0) & (np.abs(timeline.intervals) <= HOUR)
        )
        if len(back) >= 30:
            return  # the rows are merely out of order
        ends = timeline.first + np.cumsum(timeline.intervals * timeline.repeats)
        for time in ends[back]:
            if in_clock_change(int(time)):
                raise InputError(
                    f"{self._origin}: the clock goes back at {format_time(time)}, as at the end of "
                    "daylight saving. Give its zone with --timezone, like Europe/Copenhagen."
                )


def _localized(times: Indices, zone: ZoneInfo) -> Indices | str:
    """The `times` of a clock in `zone` as UTC, or else the first that does not exist there."""
    local = pd.DatetimeIndex(times.astype("datetime64[us]"))
    summer, winter = (
        local.tz_localize(zone, ambiguous=np.full(len(local), dst), nonexistent="NaT")
        for dst in (True, False)
    )
    if summer.hasnans:
        return str(local[summer.isna()][0])
    one, other = (
        each.as_unit("us").to_numpy("datetime64[us]").astype(np.int64) for each in (summer, winter)
    )
    utc = np.minimum(one, other)
    twice = np.flatnonzero(one != other)
    # Joined tables each pass through the hour that comes twice, and so does each year.
    apart = (np.abs(np.diff(utc[twice])) > DAY) | (np.diff(twice) > _MOST_ROWS_BETWEEN_PASSES)
    for rows in np.split(twice, np.flatnonzero(apart) + 1):
        moves = np.diff(utc[rows])
        back = np.flatnonzero(moves < 0)
        # The second pass begins where the clock goes back, unless the export is sorted.
        second = rows[back[0] + 1 :] if len(back) else rows[1:][moves == 0]
        utc[second] = np.maximum(one[second], other[second])
    return utc


def _is_fuller(times: Indices, others: Indices | str) -> bool:
    return isinstance(others, str) or len(np.unique(times)) > len(np.unique(others))


def _sorted_intervals(timeline: Timeline) -> Indices:
    """The intervals between the different times, once sorted. A lone time has one of zero."""
    times = np.unique(timeline.times())
    return np.diff(times) if len(times) > 1 else np.zeros(1, np.int64)


def _is_right_order(intervals: Indices, other_intervals: Indices) -> bool:
    """The wrong order of day and month turns a midnight into a leap of a month."""
    several_a_day = np.median(intervals) < DAY
    leaps = intervals.max() >= 20 * DAY
    other_leaps = other_intervals.max() >= 20 * DAY
    return bool(several_a_day and other_leaps and not leaps)


def true_runs(flags: NDArray[np.bool_]) -> tuple[Indices, Indices]:
    """Where each run of true values starts, and its length."""
    edges = np.flatnonzero(np.diff(flags, prepend=False, append=False))
    return edges[::2], edges[1::2] - edges[::2]


def positions_in(starts: Indices, lengths: Indices) -> Indices:
    """Every position in the given runs."""
    return np.arange(lengths.sum()) + (starts - (np.cumsum(lengths) - lengths)).repeat(lengths)


def in_clock_change(time: int) -> bool:
    """Whether daylight saving ends about then, somewhere: early on a Sunday in autumn."""
    stamp = pd.Timestamp(time, unit="us")
    return stamp.day_of_week == 6 and stamp.hour <= 3 and stamp.month in (3, 4, 9, 10, 11)


def format_time(time: int | np.integer) -> str:
    return str(pd.Timestamp(int(time), unit="us"))


def _as_one_year(timeline: Timeline, origin: str, notes: list[str]) -> Timeline:
    """A typical year takes each month from another year. Join such months end to end."""
    jumps = np.abs(timeline.intervals) > 360 * DAY
    if timeline.repeats[jumps].sum() < 2 or jumps.all():
        return timeline
    step = timeline.intervals[timeline.repeats.argmax()]
    days = (timeline.intervals - step) / DAY
    joins = (days % 1 == 0) & (np.abs(days - np.rint(days / 365.25) * 365.25) < 2.5)
    joined_length = step * timeline.repeats.sum()
    if not joins.all() or joined_length <= 0 or joined_length > 366 * DAY:
        return timeline
    rows = np.cumsum(timeline.repeats)[jumps]
    starts = timeline.at(rows)
    brief = np.diff(rows) * step < DAY
    if brief.any():
        raise InputError(
            f"{origin}: {format_time(starts[brief.argmax()])} is years away from the rows "
            "around it. Correct its year."
        )
    years = ", ".join(sorted({format_time(time)[:4] for time in (timeline.first, *starts)}))
    notes.append(f"The months come from the years {years}, and are read as one typical year.")
    return Timeline(timeline.first, np.full_like(timeline.intervals, step), timeline.repeats)


def in_order(
    timeline: Timeline,
    values: ChannelValues,
    origin: str,
    notes: list[str],
    *,
    events: bool = False,
    repeats: str | None = None,
    reshaped: bool = False,
) -> Timeline:
    """Sort the rows by time and merge those that agree, in `values` itself.

    With `events`, a time may come twice, as a solver writes it before and after a switching.
    `repeats` says what to take of rows that differ. In a `reshaped` table every time repeats.
    """
    if np.all(timeline.intervals > 0) or (events and np.all(timeline.intervals >= 0)):
        return timeline
    if np.all(timeline.intervals < 0):
        values.update({key: column[::-1] for key, column in values.items()})
        return Timeline(timeline.last, -timeline.intervals[::-1], timeline.repeats[::-1])
    times = timeline.times()
    order = np.argsort(times, kind="stable")
    times = times[order]
    firsts = np.flatnonzero(np.append(True, times[1:] != times[:-1]))
    differing = np.zeros(len(firsts), bool)
    for key, column in values.items():
        # These pass over NaN, so a blank repeat agrees with any value.
        low, high = (pick.reduceat(column[order], firsts) for pick in (np.fmin, np.fmax))
        clash = low < high
        values[key] = low
        if key == COMPANION or not clash.any():
            continue
        if not repeats:
            time = times[firsts[clash.argmax()]]
            raise InputError(
                f"{origin}: {format_time(time)} has two values of {key}, {low[clash][0]:g} and "
                f"{high[clash][0]:g}. {_ways_to_settle(times, time, key)}"
            )
        values[key] = _one_of_each(column[order], firsts, repeats)
        differing |= clash
    if len(times) > len(firsts) and not reshaped:
        notes.append(f"{len(times) - len(firsts):,} rows repeat others, and are merged with them.")
    if differing.any():
        notes.append(
            f"Where the rows of one time differ, the {repeats} is taken: at {differing.sum():,} of "
            f"the times, from {format_time(times[firsts[differing.argmax()]])}."
        )
    return Timeline.of(times[firsts])


def _ways_to_settle(times: Indices, time: int, key: str) -> str:
    ways = ["If the file holds several turbines, pick one with --where COLUMN=VALUE."]
    if not np.any(times % DAY):
        ways.append("If the time of day has a column of its own, give both with --time Date,Time.")
    if in_clock_change(time):
        ways.append("If daylight saving ends then, give --timezone.")
    if key == JUNCTION.field:
        ways.append("It may mark a solver's event: give --step.")
    return " ".join([*ways, "Otherwise give --repeats first, last or mean."])


def _one_of_each(column: Array, firsts: Indices, which: str) -> Array:
    """The first, the last or the mean of the values in each group of rows, blanks aside."""
    groups = np.arange(len(firsts)).repeat(np.diff(firsts, append=len(column)))
    return np.array(pd.Series(column).groupby(groups).agg(which), column.dtype)
