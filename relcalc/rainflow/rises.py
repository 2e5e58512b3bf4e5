"""Rainflow counting for a temperature, with the time that each cycle takes to heat.

The ranges are those of `count_cycles`. A cycle that begins with a fall needs the rise that closes
it, so reversals are taken strictly in turn, and each only once the series has turned back.
"""

from typing import NamedTuple

import numpy as np
from numpy import uint64 as u

from ..base import Array
from ..compiled import compiled
from .counter import Residue
from .kernels import reversals

# Among nearly equal cycles, noise decides which peak goes with which valley, however far apart.
# So a cycle that holds another of this share of its range heats in that one's time.
_ALIKE = 0.98
# The stack's columns: a reversal's value and time, and the range and rise time of the largest
# cycle that closed on the way to it.
_VALUE, _TIME, _NESTED_RANGE, _NESTED_RISE = range(4)
# The rows of a table of cycles, which are the fields of `Rises`.
_RANGE, _MEAN, _COUNT, _RISE, _PEAK = range(5)


class Rises(NamedTuple):
    """Cycles, with the time of each one's `rise` and of its `peak`, both in steps."""

    range: Array
    mean: Array
    count: Array  # type: ignore[assignment]
    rise: Array
    peak: Array


class RiseCounter:
    """Counts a finite series that arrives in chunks. Where the chunks end changes nothing."""

    def __init__(self, residue: Residue = "half") -> None:
        self._halves = residue == "half"
        # The open reversals, and then the newest sample.
        self._stack = np.empty((0, 4))
        self._depth = 0
        self._samples = 0
        self._last_rise = np.zeros(1)

    @property
    def highest(self) -> float:
        """The highest sample so far. No cycle can close on it, so it is still on the stack."""
        return float(self._stack[: self._depth, _VALUE].max(initial=-np.inf))

    def feed(self, series: Array, times: Array | None = None) -> Rises:
        """The cycles that `series` settles. Without `times`, its samples are a step apart."""
        if not len(series):
            return Rises(*np.empty((5, 0)))
        settled = max(self._depth - 1, 0)
        values = np.empty(len(series) + 1)
        places = np.empty(len(series) + 1, np.int64)
        places[0] = -1
        values[0] = self._stack[settled, _VALUE] if self._depth else series[0]
        direction = int(np.sign(values[0] - self._stack[settled - 1, _VALUE])) if settled else 0
        size = reversals(np.ascontiguousarray(series), (values, places), direction)

        places = places[:size]
        reversal_times = places + float(self._samples) if times is None else times[places]
        if places[0] < 0:  # the last chunk's newest sample was a reversal
            reversal_times[0] = self._stack[settled, _TIME]
        self._samples += len(series)
        closed = self._close(settled, values[: size - 1], reversal_times[: size - 1])
        self._stack[self._depth, _VALUE] = values[size - 1]
        self._stack[self._depth, _TIME] = reversal_times[size - 1]
        self._depth += 1
        return Rises(*closed)

    def finish(self, steps: int) -> Rises:
        """The cycles still open at the end of a record that lasted `steps`."""
        settled = max(self._depth - 1, 0)
        newest = self._stack[settled : self._depth]
        closed = self._close(settled, newest[:, _VALUE].copy(), newest[:, _TIME].copy())
        values = self._stack[: self._depth, _VALUE]
        times = self._stack[: self._depth, _TIME]
        if self._halves or self._depth < 2:
            return Rises(*np.hstack([closed, self._half_cycles()]))
        # From the highest peak round to the same peak in the next repetition. A bottomless valley
        # in front lets the largest range close like any other.
        peak = int(values.argmax())
        loop = RiseCounter("repeat")
        again = loop.feed(
            np.concatenate([[-1e300], values[peak:], values[: peak + 1], [-1e300]]),
            np.concatenate([[0], times[peak:], times[: peak + 1] + steps, [0]]),
        )
        wrapped = again._replace(peak=again.peak % steps)
        return Rises(*np.hstack([closed, np.array(wrapped)]))

    def _close(self, depth: int, values: Array, times: Array) -> Array:
        """Push these reversals on the first `depth` of the stack, and return the cycles closed."""
        capacity = depth + len(values) + 1
        if capacity > len(self._stack):
            old = self._stack
            self._stack = np.empty((depth + capacity, 4))
            self._stack[:depth] = old[:depth]
        closed = np.empty((5, capacity))
        self._depth, cycles = _close(
            values, times, self._stack, depth, self._halves, self._last_rise, closed
        )
        return closed[:, :cycles]

    def _half_cycles(self) -> Array:
        """A fall takes the time of the rise after it, or else of the last before it."""
        values, times, nested_range, nested_rise = self._stack[: self._depth].T
        change = np.diff(values)
        duration = np.where(
            nested_range[1:] >= _ALIKE * np.abs(change), nested_rise[1:], np.diff(times)
        )
        before = duration[-2:-1] if len(duration) > 1 else self._last_rise
        rise = np.where(change > 0, duration, np.append(duration[1:], before)[: len(duration)])
        return np.array(
            [
                np.abs(change),
                values[:-1] + change / 2,
                np.full(len(change), 0.5),
                np.where(rise != 0, rise, duration),
                np.where(change > 0, times[1:], times[:-1]),
            ]
        )


@compiled
def _close(
    values: Array,
    times: Array,
    stack: Array,
    depth: int,
    halves: bool,
    last_rise: Array,
    closed: Array,
) -> tuple[int, int]:
    """Push the reversals in turn. Returns the new depth, and how many cycles are in `closed`."""
    cycles = 0
    for reversal in range(len(values)):
        value = values[reversal]
        time = times[reversal]
        nested_range = 0.0
        nested_rise = 0.0
        while depth >= 2:
            start, end = u(depth - 2), u(depth - 1)
            one, other = stack[start, _VALUE], stack[end, _VALUE]
            inner = abs(other - one)
            outer = abs(value - other)
            if outer < inner:
                break
            if not halves and (depth == 2 or abs(one - stack[u(depth - 3), _VALUE]) <= inner):
                break
            began = stack[start, _TIME]
            turned = stack[end, _TIME]

            # The heating time, if the cycle begins with a rise.
            nested_is_alike = stack[end, _NESTED_RANGE] >= _ALIKE * inner
            as_rise = stack[end, _NESTED_RISE] if nested_is_alike else turned - began
            # A fall is closed by part of a larger rise, and takes its share of that one's time.
            since = time - turned
            as_fall = max(since * inner / outer, min(since, 1.0))
            as_fall = nested_rise if nested_range >= _ALIKE * inner else as_fall
            # Weights of 1 and 0 pick one of the two, since a branch would be mispredicted.
            rises = np.float64(other > one)
            falls = 1 - rises
            rise = rises * as_rise + falls * as_fall

            row = u(cycles)
            cycles += 1
            closed[_RANGE, row] = inner
            closed[_MEAN, row] = (one + other) / 2
            closed[_COUNT, row] = 1.0
            closed[_RISE, row] = rise
            closed[_PEAK, row] = rises * turned + falls * began
            if depth == 2:  # the range holds the starting point, so it is a half cycle
                closed[_COUNT, row] = 0.5
                last_rise[0] = rise
                stack[0, _VALUE] = other
                stack[0, _TIME] = turned
                depth = 1
            else:
                # The larger of this cycle and the one nested before it, again without a branch.
                earlier = np.float64(stack[start, _NESTED_RANGE] > inner)
                nested_rise = earlier * stack[start, _NESTED_RISE] + (1 - earlier) * rise
                nested_range = max(stack[start, _NESTED_RANGE], inner)
                depth -= 2
        top = u(depth)
        depth += 1
        stack[top, _VALUE] = value
        stack[top, _TIME] = time
        stack[top, _NESTED_RANGE] = nested_range
        stack[top, _NESTED_RISE] = nested_rise
    return depth, cycles
