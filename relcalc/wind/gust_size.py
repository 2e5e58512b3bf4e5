"""How large the gusts are within each row of a coarse record: as recorded, or else estimated.

The factors were picked on the example year and on three public records, which the book's evidence
names.
"""

from enum import Enum

import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import maximum_filter1d, uniform_filter1d

from ..base import Array
from .profile import Profile

# By convention, gusts are what varies within this time. Anything slower is weather.
GUST_WINDOW_S = 600.0
# A deviation is estimated from this many rows around its own.
NEIGHBOURS = 7
# The deviation within ten minutes, over the rms difference of successive 10-minute means.
_WIND_FACTOR = 1.3
_POWER_FACTOR = 1.0
# That ratio falls as these powers of the step's ratio to ten minutes, below it and above it.
_WIND_EXPONENTS = 0.1, 0.27
_POWER_EXPONENTS = 0.2, 0.2
# Beyond ten minutes, a row's deviation grows as this power of its length.
_WIND_GROWTH = 0.12
_POWER_GROWTH = 0.2
# Successive means within this share of the rating are a set point, and no chance.
_HELD_WITHIN = 0.002


class GustSource(Enum):
    """Where the gusts' size came from."""

    RECORDED_WIND = "the wind's recorded deviation"
    RECORDED_POWER = "the power's recorded deviation"
    NEIGHBOURING_MEANS = "the differences between neighbouring means"
    IEC_CLASS = "the IEC turbulence class"


def gusts_share(step_s: float, *, of_power: bool) -> float:
    """The share of a row's deviation that is gusts. In a long row the rest is slow weather."""
    growth = _POWER_GROWTH if of_power else _WIND_GROWTH
    return min(GUST_WINDOW_S / step_s, 1.0) ** growth


def estimated_wind_std(profile: Profile) -> Array:
    """The gusts' deviation in m/s in each row, from the means around it."""
    differences = np.diff(profile.wind.astype(np.float64))
    factor = _WIND_FACTOR * _for_the_step(profile.step_s, *_WIND_EXPONENTS)
    return factor * _local_rms(differences, _unbroken(profile))


def estimated_load_std(profile: Profile, load: Array) -> Array:
    """The gusts' deviation in each row of `load`, a fraction of the rating, from the means.

    A stopped turbine, or one held at a set point, has no gusts. Nor is the step into or out of
    such a spell a gust.
    """
    differences = np.diff(load)
    level = np.abs(differences) < _HELD_WITHIN
    held = np.append(level, False) | np.append(False, level)
    # The row beside a stop holds a part of it.
    near_a_stop = maximum_filter1d(load <= 0, 3)
    by_command = held | near_a_stop
    gusty = _unbroken(profile) & ~by_command[:-1] & ~by_command[1:]
    factor = _POWER_FACTOR * _for_the_step(profile.step_s, *_POWER_EXPONENTS)
    deviation = factor * _local_rms(differences, gusty)
    return np.where(held | (load <= 0), 0.0, deviation)


def _for_the_step(step_s: float, shorter_exponent: float, longer_exponent: float) -> float:
    ratio = step_s / GUST_WINDOW_S
    return ratio**shorter_exponent if ratio < 1 else ratio**-longer_exponent


def _unbroken(profile: Profile) -> NDArray[np.bool_]:
    """Whether each row is followed by the next in time, with no gap cut out between."""
    starts_s = profile.calendar_s(np.arange(len(profile)) * profile.step_s)
    return np.diff(starts_s) < 1.5 * profile.step_s


def _local_rms(differences: Array, counted: NDArray[np.bool_]) -> Array:
    """For each row, the rms of the `counted` differences around it."""

    def around(values: Array) -> Array:
        return uniform_filter1d(np.append(values, 0.0), NEIGHBOURS - 1, mode="constant")

    squares = around(np.where(counted, differences**2, 0.0))
    shares = around(counted.astype(np.float64))
    # The filter's running sums leave round-off where they should give zero.
    mean_square = np.where(shares > 1e-6, squares / np.maximum(shares, 1e-6), 0.0)
    return np.sqrt(np.where(mean_square > 1e-12, mean_square, 0.0))
