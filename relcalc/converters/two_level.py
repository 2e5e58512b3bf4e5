"""The three-phase two-level converter."""

from typing import Literal

from ..base import Array
from .operating_point import OperatingPoint
from .three_legs import ThreeLegs
from .topology import CellLayout, ChipStress


class TwoLevel(ThreeLegs):
    """Six switch positions, all stressed alike.

    With no `modulation` it is space-vector modulation as the papers' closed forms take it: the
    losses follow a sinusoidal duty, since the zero-sequence voltage moves them little.
    """

    topology: Literal["two-level"]

    @property
    def line_cells(self) -> CellLayout:
        return CellLayout(strings=1, chips=6)

    def positions(self, point: OperatingPoint) -> list[list[ChipStress]]:
        current_a, reference = self._sinusoids(point)
        if self.modulation is None:
            return [self._position(current_a, _duty(reference))]
        duty, switching_share = self._modulator(point, self.modulation).gating(
            _duty, lambda _: 1.0, point.frequency_hz / self.switching_hz
        )
        return [self._position(current_a, duty, switching_share=switching_share)]

    def level_duties(self, point: OperatingPoint) -> list[Array]:
        return [_duty(self._modulator(point, self.modulation or "space-vector").references)]


def _duty(reference: Array) -> Array:
    return (1 + reference) / 2
