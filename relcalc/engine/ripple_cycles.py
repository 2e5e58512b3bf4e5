"""The cycles of a ripple at the fundamental frequency, on top of a temperature's slow course.

The slow cycles run from the lowest trough to the highest crest, so those go to rainflow counting.
Every other period is a plain cycle, and like ones are tallied together.
"""

import numpy as np
from numpy import uint64 as u  # an unsigned index spares numba's check for a negative one
from numpy.typing import NDArray

from ..base import Array
from ..compiled import compiled
from ..lifetime.laws import Swings
from ..thermal.nodes import Corners
from ..thermal.ripple import COLUMNS, Periods, Ripple, SlowRipple

# Cycles are tallied on a finer grid than losses, since damage is exponential in temperature.
_CLASSES_TO_A_COLUMN = 10
# The sums that the tally has for each class.
_COUNT, _RANGE, _MEAN, _HEATING = range(4)


class RippleCounter:
    """Follows one temperature's ripple, chunk by chunk: `together` with its course, or apart."""

    def __init__(self, ripple: Ripple, step_s: float, *, together: bool) -> None:
        self._ripple = ripple
        self._step_s = step_s
        self._slow = SlowRipple(ripple, step_s) if together else None
        # The last step's trough and crest, and whether the envelope was climbing.
        self._envelope = np.array([np.inf, -np.inf, 0.0])
        self._steps = 0
        nodes, columns = ripple.growth.shape
        self._tally = np.zeros((nodes, columns * _CLASSES_TO_A_COLUMN, 4))
        self.highest_c = -np.inf

    def feed(
        self, corners: Corners, junction_c: Array, mean_c: Array
    ) -> tuple[tuple[Array, ...], Periods]:
        """Tally the plain cycles of each step.

        Returns the series for rainflow counting, with any times in steps, and those plain cycles.
        """
        periods = self._ripple.settled(corners, junction_c, mean_c, self._step_s)
        series: tuple[Array, ...] = (mean_c,)
        if self._slow:
            self._slow.correct(corners, junction_c, mean_c, periods)
            series = _turning_points(periods, self._steps, 1 / self._step_s, self._envelope)
        self._steps += len(mean_c)
        _tally(corners.nodes, junction_c, periods, COLUMNS, self._tally)
        self.highest_c = max(self.highest_c, float(periods.high_c.max()))
        return series, periods

    def cycles(self) -> tuple[Swings, Array]:
        """The tallied cycles, each class at its centre, and their counts."""
        sums = self._tally[self._tally[..., _RANGE] > 0].T
        count = sums[_COUNT].copy()
        return Swings(sums[_RANGE] / count, sums[_MEAN] / count, sums[_HEATING] / count), count


@compiled
def _turning_points(
    periods: Periods, first_step: int, steps_per_s: float, envelope: Array
) -> tuple[Array, Array]:
    """The troughs and crests on which slow cycles could end. They are taken out of `periods`."""
    low_c, high_c, heating_s, cycles = periods
    values = np.empty(2 * len(cycles) + 1)
    times = np.empty(2 * len(cycles) + 1)
    last_low, last_high = envelope[0], envelope[1]
    climbing = envelope[2] > 0
    found = 0
    for sample in range(len(cycles)):
        low, high = low_c[sample], high_c[sample]
        step = float(first_step + sample)
        rise_steps = heating_s[sample] * steps_per_s
        if cycles[sample] == 0 and high > low:  # part of a period, whose ends both count
            last_low, last_high = np.inf, -np.inf
            climbing = rise_steps < 0
        crest = high, step + min(rise_steps, 0.0)
        trough = low, step - max(rise_steps, 0.0)

        # A crest below the last, or a trough above it, can only end a plain cycle.
        higher = high >= last_high
        lower = low <= last_low
        goes_on = higher if climbing else lower
        turns = lower if climbing else higher
        turns &= (high != last_high) | (low != last_low)
        # Each point is written, and stays only if it counts: a branch would be mispredicted.
        values[u(found)], times[u(found)] = crest if climbing else trough
        found += goes_on
        values[u(found)], times[u(found)] = trough if climbing else crest
        found += turns

        cycles[sample] = max(cycles[sample] - 0.5 * turns, 0.0)
        last_low, last_high = low, high
        climbing = climbing != turns
    envelope[0], envelope[1] = last_low, last_high
    envelope[2] = climbing
    return values[:found], times[:found]


@compiled
def _tally(
    nodes: NDArray[np.uint32],
    junction_c: Array,
    periods: Periods,
    columns: tuple[float, float],
    tally: Array,
) -> None:
    low_c, high_c, heating_s, cycles = periods
    coldest_c, columns_per_k = columns
    for sample in range(len(nodes)):
        place = (junction_c[sample] - coldest_c) * columns_per_k * _CLASSES_TO_A_COLUMN
        node = nodes[sample, 0]
        column = u(min(max(int(place), 0), tally.shape[1] - 1))
        count = cycles[sample]
        tally[node, column, _COUNT] += count
        tally[node, column, _RANGE] += count * (high_c[sample] - low_c[sample])
        tally[node, column, _MEAN] += count * (high_c[sample] + low_c[sample]) / 2
        tally[node, column, _HEATING] += count * heating_s[sample]
