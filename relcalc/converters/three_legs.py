"""What converters with three legs on one DC link have in common."""

from abc import abstractmethod
from typing import Any, get_args

import numpy as np
from pydantic import Field

from ..base import Array, Positive
from ..devices.losses import ANGLES
from .modulation import SHIFTED_LIMIT, Modulation, Modulator
from .operating_point import OperatingPoint
from .topology import Legs, Topology, three_phases

# With no voltage at all, discontinuous modulation would hold all three legs at a rail.
_LEAST_INDEX = 1e-6


def _linear_limit(table: dict[str, Any]) -> float:
    return 1.0 if table.get("modulation") == "sine" else SHIFTED_LIMIT


class ThreeLegs(Topology):
    """Three legs whose load has no neutral wire, so that their references may share any shift."""

    modulations = get_args(Modulation)

    modulation_limit: Positive = Field(default_factory=_linear_limit)

    @abstractmethod
    def level_duties(self, point: OperatingPoint) -> list[Array]:
        """For each level above the lowest, from the top, the duty of each leg at or above it.

        Each runs over [leg, load, angle]. The levels lie `blocking_v` apart.
        """

    def legs(self, point: OperatingPoint) -> Legs:
        current_a, _ = self._sinusoids(point)
        return Legs(three_phases(current_a), self.level_duties(point)[0])

    def _modulator(self, point: OperatingPoint, modulation: Modulation | None) -> Modulator:
        index = self.modulation_index(point)[:, None]
        if modulation == "discontinuous":
            index = np.maximum(index, _LEAST_INDEX)
        sinusoid = index * np.sin(ANGLES + point.displacement_rad[:, None])
        return Modulator(three_phases(sinusoid), modulation)
