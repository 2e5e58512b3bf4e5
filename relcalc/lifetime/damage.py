"""Miner's rule, summed cycle by cycle in flat memory."""

import math
from dataclasses import dataclass, fields, replace
from functools import cached_property

import numpy as np
from numpy import uint64 as u  # an unsigned index spares numba's check for a negative one
from numpy.typing import NDArray

from ..base import Array
from ..compiled import compiled
from .laws import Law, Swings

# Classes of range (a twelfth in ln dT each), mean (10 K) and heating time (4/3 in ln t).
_CLASSES = 120, 48, 24
_FIRST_ROWS = 2048
# The sums that each class has. The last three are weighted by damage, and locate its centre.
_COUNT, _DAMAGE, _EXTRAPOLATED, _WEIGHT, _LOG_RANGE, _MEAN, _LOG_HEATING = range(7)
_ROW_WIDTH = 8  # one more than the sums, so that a row is the size of a cache line


@dataclass(frozen=True, eq=False)
class Spectrum:
    """A year's thermal cycles, gathered in classes. Each array has one entry for each class.

    Each cycle's damage is computed before it is classed, so the sums are exact. A class sits at
    the damage-weighted centre of its cycles.

    Attributes
    ----------
    range_k : ndarray
        The range from peak to valley (not the amplitude), in K.
    mean_c : ndarray
        The mean temperature, in degC.
    heating_s : ndarray
        The heating time, in s.
    count : ndarray
        The number of cycles in a year.
    damage : ndarray
        Their Miner's sum: the fraction of the lifetime model's life that they use in a year.
    extrapolated : ndarray
        The part of `damage` from cycles outside the model's tested range.
    """

    range_k: Array
    mean_c: Array
    heating_s: Array
    count: Array
    damage: Array
    extrapolated: Array

    @staticmethod
    def empty() -> "Spectrum":
        """A spectrum with no cycles."""
        return Spectrum(*np.empty((6, 0)))

    def __add__(self, other: "Spectrum") -> "Spectrum":
        names = [field.name for field in fields(self)]
        return Spectrum(*(np.append(getattr(self, name), getattr(other, name)) for name in names))

    def under(self, law: Law) -> "Spectrum":
        """The same cycles, evaluated with another lifetime model.

        Parameters
        ----------
        law : Law
            The other model. It is evaluated at the centre of each class.

        Returns
        -------
        Spectrum
            The same classes and counts, with new `damage` and `extrapolated`.
        """
        damage = self.count * np.exp(-law.log_cycles(self.centres))
        limits = zip((self.range_k, self.mean_c, self.heating_s), _limits(law), strict=True)
        outside = np.any([(x < least) | (x > most) for x, (least, most) in limits], axis=0)
        return replace(self, damage=damage, extrapolated=damage * outside)

    @cached_property
    def centres(self) -> Swings:
        """The classes' centres, as a lifetime model takes them."""
        return Swings(self.range_k, self.mean_c, self.heating_s)

    @property
    def annual_damage(self) -> float:
        """The fraction of the lifetime model's life that a year uses."""
        return float(self.damage.sum())

    @property
    def cycles_per_year(self) -> float:
        """The number of cycles in all classes."""
        return float(self.count.sum())

    @property
    def extrapolated_share(self) -> float:
        """The fraction of the damage from outside the tested range."""
        return float(self.extrapolated.sum() / self.damage.sum()) if self.annual_damage else 0.0


def _limits(law: Law) -> Array:
    """The lowest and highest tested range, mean and heating time, as three rows."""
    spans = law.tested.range_k, law.tested.mean_c, law.tested.heating_s
    return np.array([span or (-np.inf, np.inf) for span in spans], np.float64)


class MinerSum:
    """The running sum of count / N under one law."""

    def __init__(self, law: Law) -> None:
        self.law = law
        self._limits = _limits(law)
        # A class gets its row of sums when its first cycle comes. Row 0 stands for none yet.
        self._row_of = np.zeros(math.prod(_CLASSES), np.uint32)
        self._rows = 1
        self._sums = np.zeros((_FIRST_ROWS, _ROW_WIDTH))

    def add(self, cycles: Swings, count: Array) -> None:
        """Add cycles of positive range."""
        damage_per_cycle = np.exp(-self.law.log_cycles(cycles))
        logs = cycles.log_range, cycles.log_heating
        rows, outside = _classify(
            self._limits, cycles.range_k, cycles.mean_c, cycles.heating_s, *logs
        )
        self._rows = _assign_rows(rows, self._row_of, self._rows)
        if self._rows > len(self._sums):
            self._sums = np.vstack([self._sums, np.zeros((self._rows, _ROW_WIDTH))])
        _accumulate(self._sums, rows, outside, cycles.mean_c, *logs, count, damage_per_cycle)

    def spectrum(self, years: float) -> Spectrum:
        """The sum so far, scaled from a record of `years` to one year."""
        sums = self._sums[self._sums[:, _COUNT] > 0].T
        return Spectrum(
            range_k=np.exp(sums[_LOG_RANGE] / sums[_WEIGHT]),
            mean_c=sums[_MEAN] / sums[_WEIGHT],
            heating_s=np.exp(sums[_LOG_HEATING] / sums[_WEIGHT]),
            count=sums[_COUNT] / years,
            damage=sums[_DAMAGE] / years,
            extrapolated=sums[_EXTRAPOLATED] / years,
        )


@compiled
def _classify(
    limits: Array,
    range_k: Array,
    mean_c: Array,
    heating_s: Array,
    log_range: Array,
    log_heating: Array,
) -> tuple[NDArray[np.uint32], NDArray[np.bool_]]:
    """Each cycle's class, and whether it lies outside the tested `limits`."""
    rows = np.empty(len(range_k), np.uint32)
    outside = np.empty(len(range_k), np.bool_)
    least_k, most_k = limits[0]
    least_c, most_c = limits[1]
    least_s, most_s = limits[2]
    # Apart from the sums, so that this loop runs on vectors.
    for cycle in range(len(range_k)):
        by_range = np.int32(min(max(12 * log_range[cycle] + 48, 0.0), _CLASSES[0] - 1.0))
        by_mean = np.int32(min(max(0.1 * mean_c[cycle] + 8, 0.0), _CLASSES[1] - 1.0))
        by_heating = np.int32(min(max(0.75 * log_heating[cycle] + 8.5, 0.0), _CLASSES[2] - 1.0))
        rows[cycle] = (by_range * _CLASSES[1] + by_mean) * _CLASSES[2] + by_heating
        outside[cycle] = (
            (range_k[cycle] < least_k)
            | (range_k[cycle] > most_k)
            | (mean_c[cycle] < least_c)
            | (mean_c[cycle] > most_c)
            | (heating_s[cycle] < least_s)
            | (heating_s[cycle] > most_s)
        )
    return rows, outside


@compiled
def _assign_rows(classes: NDArray[np.uint32], row_of: NDArray[np.uint32], rows: int) -> int:
    """Put each class's row in its place, and return how many rows there now are."""
    for cycle in range(len(classes)):
        if not row_of[classes[cycle]]:
            row_of[classes[cycle]] = rows
            rows += 1
        classes[cycle] = row_of[classes[cycle]]
    return rows


@compiled
def _accumulate(
    sums: Array,
    rows: NDArray[np.uint32],
    outside: NDArray[np.bool_],
    mean_c: Array,
    log_range: Array,
    log_heating: Array,
    count: Array,
    damage_per_cycle: Array,
) -> None:
    for cycle in range(len(count)):
        row = u(rows[cycle])
        damage = count[cycle] * damage_per_cycle[cycle]
        # The floor gives a centre to classes whose cycles are all harmless.
        weight = damage + 1e-200
        sums[row, _COUNT] += count[cycle]
        sums[row, _DAMAGE] += damage
        sums[row, _EXTRAPOLATED] += damage * outside[cycle]  # a product needs no branch
        sums[row, _WEIGHT] += weight
        sums[row, _LOG_RANGE] += weight * log_range[cycle]
        sums[row, _MEAN] += weight * mean_c[cycle]
        sums[row, _LOG_HEATING] += weight * log_heating[cycle]
