"""One turbine's power in gusts: the wind averaged over its disc, and the inertia of its rotor."""

import math

import numpy as np
from numpy.typing import NDArray

from ..base import Array
from ..compiled import compiled
from .turbine import Turbine

# For a design with no rotor. Assumed, as typical.
ASSUMED_W_PER_M2 = 350.0
# Averaging over a disc with the coherence of IEC 61400-1 acts like a lag of this many R / v.
DISC_LAG = 2.0
# A rotor that is slower than this share of its full speed is not yet generating.
_LEAST_SPEED = 0.2


def radius_m(turbine: Turbine) -> float:
    return math.sqrt((turbine.area_m2 or turbine.rated_power_w / ASSUMED_W_PER_M2) / math.pi)


def usual_lag_s(turbine: Turbine) -> float:
    """The disc's lag at 10 m/s, and the rotor's at full speed."""
    return DISC_LAG * radius_m(turbine) / 10 + 2 * turbine.inertia_constant_s / 3


class RotorPower:
    """The rotor stores H w^2 of rated seconds at the share w of its full speed, and gives w^3."""

    def __init__(self, turbine: Turbine, step_s: float) -> None:
        self._turbine = turbine
        self._per_metre = step_s / (DISC_LAG * radius_m(turbine))
        self._per_inertia = step_s / (2 * turbine.inertia_constant_s)
        self._disc_wind = self._speed = math.nan

    def follow(self, wind_speed: Array, running: NDArray[np.bool_]) -> Array:
        """The load, as a fraction of the rating, with `wind_speed` at the hub."""
        disc_wind = _over_the_disc(wind_speed, self._per_metre, self._disc_wind)
        load = self._turbine.running_load(disc_wind)
        self._speed = _spin(np.cbrt(load), running, self._per_inertia, self._speed, load)
        self._disc_wind = disc_wind[-1]
        return load


@compiled
def _decay(lags: float) -> float:
    """exp(-lags), within 0.02 and several times as fast."""
    return 1 / (1 + lags * (1 + lags * (0.5 + lags * (1 / 6))))


@compiled
def _over_the_disc(wind_speed: Array, per_metre: float, mean: float) -> Array:
    found = np.empty(len(wind_speed))
    if math.isnan(mean):
        mean = wind_speed[0]
    for sample in range(len(wind_speed)):
        mean = wind_speed[sample] + _decay(per_metre * max(mean, 1.0)) * (mean - wind_speed[sample])
        found[sample] = mean
    return found


@compiled
def _spin(
    balanced: Array, running: NDArray[np.bool_], per_inertia: float, speed: float, load: Array
) -> float:
    """2 H w dw/dt = b^3 - w^3, where b is the `balanced` speed. Returns the last speed."""
    speed = balanced[0] if math.isnan(speed) else speed
    for sample in range(len(load)):
        goal = balanced[sample] * running[sample]
        lags = per_inertia * (goal * goal + goal * speed + speed * speed) / max(speed, _LEAST_SPEED)
        speed = goal + _decay(lags) * (speed - goal)
        load[sample] = speed * speed * speed * running[sample]
    return speed
