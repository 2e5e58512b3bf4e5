"""A record's one step. Rows at another step are refused, since they are not gaps."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd

from ...base import SECONDS_IN, Array, Indices, InputError, seconds
from ...channels import CHANNELS
from .timeline import ChannelValues, Timeline, format_time, true_runs
from .times import DAY, HOUR, SECOND

# So many equal intervals in a row are a step of their own, and no chance.
_STRETCH_ROWS = 12
_USUAL_BRIDGE = 6


@dataclass(frozen=True)
class TimeStep:
    """A record's step, of `us` microseconds.

    It is `user_given` if --step set it, `dated` if the record has times, and `from_solver` for a
    simulator's junction temperature. `origin` is what messages call the record.
    """

    us: int
    origin: str
    user_given: bool
    dated: bool
    from_solver: bool

    @classmethod
    def of(
        cls,
        timeline: Timeline,
        option: str | float | None,
        origin: str,
        *,
        dated: bool,
        from_solver: bool,
    ) -> Self:
        us = (
            round(seconds(option, "--step") * SECOND)
            if option
            else _inferred_step(timeline, origin)
        )
        if us <= 0 or us > 31 * DAY:
            raise InputError(
                f"{origin}: the step is {us / SECOND:g} s. Give one from 1 us to 31 days."
            )
        return cls(us, origin, bool(option), dated, from_solver)

    @property
    def seconds(self) -> float:
        return self.us / SECOND

    def refuse_drift(self, timeline: Timeline, advance: Indices) -> None:
        """Moving each row by whole steps, `advance`, must leave the record as long as it was."""
        errors = (timeline.intervals - advance * self.us) * timeline.repeats
        if abs(errors.sum()) > self.us * max(1, 0.01 * timeline.repeats.sum()):
            usual = np.abs(errors).argmax()
            raise self._error(
                "the rows do not keep one step", max(timeline.intervals[usual], self.us)
            )

    def refuse_coarser_rows(
        self, timeline: Timeline, firsts: Indices, lengths: Indices, slots: int, bridged: int
    ) -> None:
        """The gaps start at the slots `firsts`. Those over `bridged` slots would be cut out."""
        long = lengths > max(bridged, _USUAL_BRIDGE)
        lone_row = firsts[1:] - firsts[:-1] - lengths[:-1] == 1
        starts, counts = true_runs(lone_row & (np.abs(np.diff(lengths)) <= 0.1 * lengths[1:]))
        steady = counts + 1 >= np.where(long[starts], 3, _STRETCH_ROWS)
        starts = starts[steady]
        counts = counts[steady] + 1
        readings = slots - lengths.sum()
        # A brief spell of slower rows does no harm as gaps.
        spans = counts * (lengths[starts] + 1)
        if spans.sum() > 0.01 * (readings + spans.sum()):
            start = starts[np.where(spans >= 0.1 * spans.max(), lengths[starts], 0).argmax()]
            coarse = (lengths[start] + 1) * self.us
            when = format_time(timeline.first + (firsts[start] - 1) * self.us)
            raise self._error(f"from {when} the readings are {_as_duration(coarse)} apart", coarse)
        # A logger has outages, and a solver has none.
        most = 2 if self.from_solver and not self.user_given else max(2, 0.2 * readings)
        every_reading_is_alone = long.any() and long.sum() == readings - 1
        if long.sum() > most or every_reading_is_alone:
            coarse = (np.quantile(lengths[long], 0.9, method="higher") + 1) * self.us
            raise self._error(f"many readings are up to {_as_duration(coarse)} apart", coarse)

    def _error(self, fault: str, coarse_us: float) -> InputError:
        remedy = f"Average the record to one step, as with --step {_as_duration(coarse_us)}."
        if self.user_given and not self.from_solver:
            remedy = (
                f"--step only averages, so give {_as_duration(coarse_us)} or more. "
                "To add gusts at a finer step, use --regenerate."
            )
        return InputError(
            f"{self.origin}: {fault}, but the step is {_as_duration(self.us)}. {remedy}"
        )


def rows_per_hour(timeline: Timeline, step: TimeStep) -> float:
    """What turns an energy in each row into a power. The rows must all be of one length."""
    usual = timeline.usual_interval or step.us
    shorter = timeline.intervals < 0.8 * usual
    longer = (timeline.intervals > 1.2 * usual) & (timeline.repeats >= _STRETCH_ROWS)
    if np.any(shorter | longer):
        raise InputError(
            f"{step.origin}: its rows differ in length, so their energy gives no power. Read each "
            "part by itself, or name a column of power."
        )
    return HOUR / usual


def averaged(timeline: Timeline, values: ChannelValues, step: TimeStep) -> Timeline:
    """Replace the rows in `values` by their means over each step."""
    times = timeline.times()
    slots, members = np.unique((times - timeline.first) // step.us, return_inverse=True)
    weights: Array | float = 1.0
    if step.from_solver:
        # A solver crowds its rows around events, so each counts for the time that it covers.
        apart = np.clip(np.diff(times), 1, step.us).astype(np.float64)
        weights = np.append(apart[:1], apart) + np.append(apart, apart[-1:])

    def mean(column: Array) -> Array:
        valid = ~np.isnan(column)
        total = np.bincount(members, np.where(valid, column, 0) * weights)
        with np.errstate(invalid="ignore"):
            return total / np.bincount(members, valid * weights)

    means: ChannelValues = {}
    for key, column in values.items():
        of = CHANNELS[key].deviation_of
        if of in values:
            # The variance within the rows, plus that between them.
            means[key] = np.sqrt(mean(column**2 + (values[of] - means[of][members]) ** 2))
        elif CHANNELS[key].maximum_of:
            means[key] = np.full(len(slots), np.nan)
            np.fmax.at(means[key], members, column)
        else:
            means[key] = mean(column)
    values.update(means)
    return Timeline.of(timeline.first + slots * step.us)


def _inferred_step(timeline: Timeline, origin: str) -> int:
    """The longest step that fits all the common intervals. A stray row does not shorten it."""
    if not len(timeline.intervals):
        raise InputError(f"{origin}: only one time. Give a longer record, or its step with --step.")
    totals = pd.Series(timeline.repeats).groupby(timeline.intervals).sum()
    common = totals.index[(totals >= 0.1 * totals.sum()) | (totals == totals.max())].to_numpy()
    # Loggers' clocks jitter, so take the middle of the intervals near the shortest.
    near = totals[(totals.index > 0.9 * common[0]) & (totals.index < 1.2 * common[0])]
    step = int(near.index[np.argmax(near.cumsum() >= near.sum() / 2)])
    if np.all(np.abs(common / step - np.rint(common / step)) < 0.2):
        return step
    return math.gcd(*map(int, common))


def _as_duration(us: float) -> str:
    """A duration as --step takes it, in the largest unit that divides it."""
    sizes = {unit: round(size * SECOND) for unit, size in reversed(SECONDS_IN.items())}
    return next(f"{int(us) // size}{unit}" for unit, size in sizes.items() if int(us) % size == 0)
