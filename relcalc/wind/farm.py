"""The stochastic model of a wind farm's power (Zhang et al., IECON 2017, eq. 5)."""

import math

import numpy as np

from ..base import Array, Parameters, Positive, random_stream
from ..compiled import compiled

# Coasting down, the converter stops at this fraction of the rating.
_STOP_LOAD = 0.001


class Farm(Parameters):
    """dP/dt = -attraction Pc (P - Pc) + sqrt(noise) Pc G, in per cent of the rating.

    Pc is the power curve's value, and G is white noise with <G G> = 2 delta.
    """

    attraction_per_pct_s: Positive = 6.48e-4
    noise_per_s: Positive = 7.42e-5
    source: str = "Checked: Zhang et al. (IECON 2017), eq. 5. Assumed: the coasting rule."


class StochasticPower:
    """Follows the power curve with lag and noise, chunk by chunk."""

    def __init__(self, farm: Farm, step_s: float, seed: int) -> None:
        self._rate = 100 * farm.attraction_per_pct_s * step_s
        self._variance = farm.noise_per_s / farm.attraction_per_pct_s / 100
        self._random = random_stream(seed, "farm")
        self._load: float | None = None

    def follow(self, curve_load: Array) -> Array:
        """The load, as a fraction of the rating, while the curve gives `curve_load`."""
        # Where the curve gives nothing the equation would freeze the power, so it coasts down
        # at the rate that it has at the rating.
        decay = np.exp(-self._rate * np.where(curve_load == 0, 1.0, curve_load))
        load = np.empty(len(curve_load))
        start = float(curve_load[0]) if self._load is None else self._load
        self._load = _follow(load, self._random, curve_load, decay, self._variance, start)
        return load


@compiled
def _follow(
    loads: Array,
    random: np.random.Generator,
    curve: Array,
    decay: Array,
    variance: float,
    load: float,
) -> float:
    """Step exactly, filling `loads`, and return the last state."""
    for sample in range(len(loads)):
        target = curve[sample]
        remaining = decay[sample]
        kick = math.sqrt(variance * target * (1 - remaining**2)) * random.standard_normal()
        load = remaining * load + ((1 - remaining) * target + kick)
        if target == 0 and load < _STOP_LOAD:
            load = 0.0
        loads[sample] = max(load, 0.0)
    return load
