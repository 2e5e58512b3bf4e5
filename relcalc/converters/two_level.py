"""The three-phase two-level converter."""

import math
from typing import Literal

import numpy as np

from ..base import Positive
from .operating_point import OperatingPoint
from .topology import CellLayout, ChipStress, Legs, Topology, three_phases


class TwoLevel(Topology):
    """Six switch positions, all stressed alike, under space-vector modulation.

    Its zero-sequence voltage moves the conduction losses little, so like the papers' closed
    forms they take a sinusoidal duty.
    """

    topology: Literal["two-level"]
    modulation_limit: Positive = 2 / math.sqrt(3)

    @property
    def cells(self) -> CellLayout:
        return CellLayout(strings=1, chips=6)

    def positions(self, point: OperatingPoint) -> list[list[ChipStress]]:
        current_a, reference = self._sinusoids(point)
        return [self._position(current_a, (1 + reference) / 2)]

    def legs(self, point: OperatingPoint) -> Legs:
        current_a, reference = map(three_phases, self._sinusoids(point))
        reference -= (reference.max(axis=0) + reference.min(axis=0)) / 2
        return Legs(current_a, np.clip((1 + reference) / 2, 0, 1))
