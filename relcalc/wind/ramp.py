"""A limit on how fast a turbine's power may rise."""

import math

from ..base import Array
from ..compiled import compiled


class RampLimit:
    """Holds the load back, chunk by chunk. It may fall at any rate, and starts where it is."""

    def __init__(self, limit_per_min: float, step_s: float) -> None:
        self._most_rise = limit_per_min * step_s / 60
        self._last = math.inf

    def apply(self, load: Array) -> None:
        """Lower `load`, a fraction of the rating, in place."""
        self._last = _limit(load, self._most_rise, self._last)


@compiled
def _limit(load: Array, most_rise: float, last: float) -> float:
    for sample in range(len(load)):
        load[sample] = last = min(load[sample], last + most_rise)
    return last
