"""The three-level neutral-point-clamped converter."""

from typing import Literal, Self

import numpy as np
from pydantic import model_validator

from ..base import Array
from .modulation import positive_share
from .operating_point import OperatingPoint
from .three_legs import ThreeLegs
from .topology import CellLayout, ChipStress


class ThreeLevelNpc(ThreeLegs):
    """Three legs under carriers in phase, on a DC link whose two halves stay equal.

    T1 and D1 are the outer chips, and T2 and D2 the inner. A leg's lower half mirrors its upper.
    The clamp is `clamp_diode`, or else `diode`.
    """

    topology: Literal["three-level-npc"]
    clamp_diode: str | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        if not (self.clamp_diode or self.diode):
            raise ValueError("the neutral point needs its diodes: name a clamp_diode")
        return self

    @property
    def line_cells(self) -> CellLayout:
        return CellLayout(strings=1, chips=6, links=2)

    @property
    def blocking_v(self) -> float:
        return self.dc_v / 2

    def positions(self, point: OperatingPoint) -> list[list[ChipStress]]:
        current_a, _ = self._sinusoids(point)
        outwards = current_a > 0

        # The shares of a switching period that the leg spends at each rail, and the shares of the
        # switching periods in which each half switches.
        modulator = self._modulator(point, self.modulation)
        ratio = point.frequency_hz / self.switching_hz
        at_top, upper_switching = modulator.gating(_at_top, positive_share, ratio)
        at_bottom, lower_switching = modulator.gating(
            _at_bottom, lambda reference: 1 - positive_share(reference), ratio
        )

        outer = self._position(current_a, at_top, "1", upper_switching)
        # D2 never recovers, since T2 is still on when its current ends.
        inner_duty = np.where(outwards, 1 - at_bottom, at_top)
        inner = self._position(current_a, inner_duty, "2", np.where(outwards, lower_switching, 0.0))
        clamp_duty = 1 - at_top - at_bottom
        clamp = self._waveform(current_a, clamp_duty, np.where(outwards, upper_switching, 0.0))
        clamp_device = self.clamp_diode or self.diode or ""
        return [outer, inner, [ChipStress("clamp diode", clamp_device, clamp)]]

    def level_duties(self, point: OperatingPoint) -> list[Array]:
        references = self._modulator(point, self.modulation).references
        return [_at_top(references), 1 - _at_bottom(references)]


def _at_top(reference: Array) -> Array:
    return np.maximum(reference, 0)


def _at_bottom(reference: Array) -> Array:
    return np.maximum(-reference, 0)
