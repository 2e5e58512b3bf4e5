"""When a turbine stops for too little or too much wind, and when it starts again."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..base import Array, NonNegative, Parameters
from ..compiled import compiled


class Cuts(Parameters):
    """The turbine stops when the wind's mean over `averaging_s` passes cut-in or cut-out.

    It starts once that mean has stayed for `delay_s` above cut-in by `start_margin_m_per_s`, and
    after a storm also below cut-out by `restart_margin_m_per_s`. With all four at 0, each sample
    decides alone.
    """

    averaging_s: NonNegative = 600.0
    start_margin_m_per_s: NonNegative = 0.5
    restart_margin_m_per_s: NonNegative = 3.0
    delay_s: NonNegative = 300.0
    source: str = "Assumed."


class _State(NamedTuple):
    mean_wind: float
    steps_waited: float
    runs: bool
    stormy: bool


class Controller:
    """Follows the wind chunk by chunk. At first it runs if a steady wind would let it."""

    def __init__(self, cuts: Cuts, cut_in: float, cut_out: float, step_s: float) -> None:
        start = cut_in + cuts.start_margin_m_per_s
        restart = cut_out - cuts.restart_margin_m_per_s
        self._limits = cut_in, cut_out, start, restart
        # An exponential mean with the delay and the scatter of a moving one.
        self._weight = min(2 * step_s / (cuts.averaging_s + step_s), 1.0)
        self._wait = max(cuts.delay_s / step_s, 1.0)
        has_margins = start != cut_in or restart != cut_out
        self.has_memory = has_margins or self._weight < 1 or self._wait > 1
        self._state: _State | None = None

    def runs(self, wind_speed: Array) -> NDArray[np.bool_]:
        cut_in, cut_out = self._limits[:2]
        if not (self.has_memory and len(wind_speed)):
            return (wind_speed >= cut_in) & (wind_speed <= cut_out)
        if self._state is None:
            first = float(wind_speed[0])
            self._state = _State(first, 0.0, cut_in <= first <= cut_out, False)
        running = np.empty(len(wind_speed), np.bool_)
        self._state = _runs(
            wind_speed, self._limits, self._weight, self._wait, self._state, running
        )
        return running


@compiled
def _runs(
    wind_speed: Array,
    limits: tuple[float, float, float, float],
    weight: float,
    wait: float,
    state: _State,
    running: NDArray[np.bool_],
) -> _State:
    cut_in, cut_out, start, restart = limits
    mean, waited, runs, stormy = state
    for sample in range(len(wind_speed)):
        mean = wind_speed[sample] if weight == 1 else mean + weight * (wind_speed[sample] - mean)
        stormy = (mean > cut_out) | (stormy & (mean > restart))
        waited = waited + 1 if mean >= start and not stormy else 0.0
        runs = (runs & (mean >= cut_in) & (not stormy)) | (waited >= wait)
        running[sample] = runs
    return _State(mean, waited, runs, stormy)
