"""The modular multilevel converter with half-bridge sub-modules."""

from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from ..base import Array, Count
from .operating_point import OperatingPoint
from .topology import CellLayout, ChipStress, Legs, Topology


class Mmc(Topology):
    """Six arms of like sub-modules, with no circulating current or capacitor ripple.

    T1 and D1 insert the capacitor; T2 and D2 bypass it. Redundant sub-modules run, and age,
    like the others.
    """

    topology: Literal["mmc"]
    submodules_per_arm: Count
    redundant_per_arm: Annotated[int, Field(strict=True, ge=0, le=100_000)] = 0

    @property
    def line_cells(self) -> CellLayout:
        return CellLayout(strings=6, needed=self.submodules_per_arm, spare=self.redundant_per_arm)

    @property
    def blocking_v(self) -> float:
        return self.dc_v / self.submodules_per_arm

    def positions(self, point: OperatingPoint) -> list[list[ChipStress]]:
        arm_a, inserted = self._arm(point)
        return [self._position(-arm_a, inserted, "1"), self._position(arm_a, 1 - inserted, "2")]

    def legs(self, point: OperatingPoint) -> Legs:
        arm_a, inserted = self._arm(point)
        return Legs(-arm_a[None], np.clip(inserted, 0, 1)[None])

    def _arm(self, point: OperatingPoint) -> tuple[Array, Array]:
        """An upper arm's current, positive when it would charge the capacitor, and its duty."""
        phase_a, reference = self._sinusoids(point)
        arm_a = point.power_w[:, None] / (3 * self.dc_v * self.lines) + phase_a / 2
        inserted = (1 - reference) / 2
        return arm_a, inserted
