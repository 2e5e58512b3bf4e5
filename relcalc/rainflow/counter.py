"""Rainflow counting by ASTM E1049: unbinned, streaming, and keeping each cycle's place."""

from dataclasses import dataclass
from typing import Literal, get_args

import numpy as np
from numpy.typing import ArrayLike

from ..base import Array, Indices, InputError, finite_series, float_series
from . import kernels

Residue = Literal["half", "repeat"]


@dataclass(frozen=True, eq=False)
class Cycles:
    """Counted cycles, with one entry for each in every array.

    A reversal on a plateau lies at its last sample. So a rise from `start` to `end` includes the
    time spent hot and not the time spent cold, like the heating time of a power-cycling test.

    Attributes
    ----------
    range : ndarray
        From peak to valley (not the amplitude), in the unit of the series.
    mean : ndarray
        Midway between peak and valley, in the same unit.
    count : ndarray
        1 for a full cycle, and 0.5 for a half cycle.
    start, end : ndarray of int
        The positions of its two reversals in the series. In a repeating series, an `end` past the
        last position lies in the next repetition.
    """

    range: Array
    mean: Array
    count: Array
    start: Indices
    end: Indices

    def __len__(self) -> int:
        return len(self.range)


class RainflowCounter:
    """Counts a series that arrives in chunks. Where the chunks end changes nothing.

    Parameters
    ----------
    residue : {"half", "repeat"}
        Whether ranges that never close count as half cycles, or close as they would if the series
        repeated without end.
    """

    def __init__(self, residue: Residue = "half") -> None:
        if residue not in get_args(Residue):
            raise InputError(f'The residue is {residue!r}. Choose "half" or "repeat".')
        self._residue = residue
        # The reversals that no cycle has closed. The last is the newest sample, which may move on.
        self._values = np.empty(0)
        self._positions = np.empty(0, np.int64)
        self._depth = 0
        self._samples = 0

    def feed(self, chunk: ArrayLike) -> Cycles:
        """Take the next samples.

        Parameters
        ----------
        chunk : array_like
            One row of finite numbers, which continues the series.

        Returns
        -------
        Cycles
            The cycles that these samples settle. Positions are those in the whole series.

        Raises
        ------
        InputError
            If a sample is not a finite number.
        """
        return self._advance(chunk, finish=False)

    def finish(self) -> Cycles:
        """End the series.

        Returns
        -------
        Cycles
            The cycles that were still open, counted as `residue` says.
        """
        return self._advance((), finish=True)

    def _advance(self, chunk: ArrayLike, *, finish: bool) -> Cycles:
        series = np.ascontiguousarray(float_series(chunk, "The series"))
        capacity = self._depth + len(series)
        if capacity > len(self._values):
            # Room to spare, so that a residue that keeps growing costs linear time.
            self._values = _enlarged(self._values[: self._depth], capacity + self._depth)
            self._positions = _enlarged(self._positions[: self._depth], capacity + self._depth)
        # Room for the most that there could be. Only what is written takes memory.
        out = (
            np.empty(capacity),
            np.empty(capacity),
            np.empty(capacity),
            np.empty(capacity, np.int64),
            np.empty(capacity, np.int64),
        )
        stack = (self._values, self._positions)
        halves = self._residue == "half"
        self._depth, counted = kernels.count(series, self._samples, stack, self._depth, out, halves)
        if counted < 0:  # a sample is not finite, and this raises the error that names it
            finite_series(series, "The series", self._samples)
        self._samples += len(series)

        if finish and halves:
            counted = kernels.write_halves(stack, max(self._depth - 1, 0), out, counted)
        elif finish and self._depth:
            loop = _repeating_cycles(
                self._values[: self._depth], self._positions[: self._depth], self._samples
            )
            for column, part in zip(out, loop, strict=True):
                column[counted : counted + len(part)] = part
            counted += len(loop[0])
        if finish:
            for column in out:
                column.resize(counted, refcheck=False)
        ranges, means, counts, starts, ends = out
        return Cycles(
            ranges[:counted], means[:counted], counts[:counted], starts[:counted], ends[:counted]
        )


def count_cycles(series: ArrayLike, residue: Residue = "half") -> Cycles:
    """Count the rainflow cycles of a whole series, by ASTM E1049 and without binning.

    Parameters
    ----------
    series : array_like
        One row of finite numbers, in any unit.
    residue : {"half", "repeat"}
        Whether ranges that never close count as half cycles, or close as they would if the series
        repeated without end.

    Returns
    -------
    Cycles
        Each cycle's range, mean, count and positions, in no particular order.

    Raises
    ------
    InputError
        If a sample is not a finite number, or `residue` is neither choice.

    Examples
    --------
    The dip from 70 to 50 is a full cycle, within one rise and one fall of 40.

    >>> cycles = relcalc.count_cycles([40, 70, 50, 80, 40])
    >>> sorted(zip(cycles.range.tolist(), cycles.count.tolist()))
    [(20.0, 1.0), (40.0, 0.5), (40.0, 0.5)]
    """
    return RainflowCounter(residue)._advance(series, finish=True)


def _enlarged(stack: np.ndarray, size: int) -> np.ndarray:
    larger = np.empty(size, stack.dtype)
    larger[: len(stack)] = stack
    return larger


def _repeating_cycles(values: Array, positions: Indices, period: int) -> kernels.CycleColumns:
    """Count from the highest peak round to the same peak in the next repetition."""
    peak = int(values.argmax())
    places = np.concatenate([positions[peak:], positions[: peak + 1] + period])
    # A bottomless valley in front lets the largest range close like any other.
    loop = count_cycles(
        np.concatenate([[-np.finfo(np.float64).max / 2], values[peak:], values[: peak + 1]])
    )
    full = loop.count == 1
    start = places[loop.start[full] - 1]
    end = places[loop.end[full] - 1]
    shift = start // period * period
    return loop.range[full], loop.mean[full], loop.count[full], start - shift, end - shift
