"""The three-level neutral-point-clamped converter."""

import math
from typing import Literal, Self

import numpy as np
from pydantic import model_validator

from ..base import Array, Positive
from .operating_point import OperatingPoint
from .topology import CellLayout, ChipStress, Legs, Topology, three_phases


class ThreeLevelNpc(Topology):
    """Three legs under carriers in phase, on a DC link whose two halves stay equal.

    T1 and D1 are the outer chips, and T2 and D2 the inner. A leg's lower half mirrors its upper.
    The clamp is `clamp_diode`, or else `diode`.
    """

    topology: Literal["three-level-npc"]
    clamp_diode: str | None = None
    modulation_limit: Positive = 2 / math.sqrt(3)

    @model_validator(mode="after")
    def _check(self) -> Self:
        if not (self.clamp_diode or self.diode):
            raise ValueError("the neutral point needs its diodes: name a clamp_diode")
        return self

    @property
    def cells(self) -> CellLayout:
        return CellLayout(strings=1, chips=6, links=2)

    @property
    def blocking_v(self) -> float:
        return self.dc_v / 2

    def positions(self, point: OperatingPoint) -> list[list[ChipStress]]:
        currents_a, references = self._phases(point)
        current_a = currents_a[0]
        reference = references[0]
        outwards = current_a > 0

        # The shares of a switching period that the leg spends at each rail.
        at_top = np.maximum(reference, 0)
        at_bottom = np.maximum(-reference, 0)

        # The shares of the switching periods in which each half switches. A leg that is held at
        # a rail does not.
        held = np.abs(reference) >= 1 - 1e-9
        positive = _positive_share(reference)
        upper_switching = np.where(held, 0.0, positive)
        lower_switching = np.where(held, 0.0, 1 - positive)

        outer = self._position(current_a, at_top, "1", upper_switching)
        # D2 never recovers, since T2 is still on when its current ends.
        inner_duty = np.where(outwards, 1 - at_bottom, at_top)
        inner = self._position(current_a, inner_duty, "2", np.where(outwards, lower_switching, 0.0))
        clamp_duty = 1 - at_top - at_bottom
        clamp = self._waveform(current_a, clamp_duty, np.where(outwards, upper_switching, 0.0))
        clamp_device = self.clamp_diode or self.diode or ""
        return [outer, inner, [ChipStress("clamp diode", clamp_device, clamp)]]

    def legs(self, point: OperatingPoint) -> Legs:
        current_a, reference = self._phases(point)
        return Legs(current_a, np.maximum(reference, 0))

    def _phases(self, point: OperatingPoint) -> tuple[Array, Array]:
        """Currents and references. Past an index of 1, the least common shift keeps them in."""
        current_a, reference = map(three_phases, self._sinusoids(point))
        shift = np.maximum(reference.max(axis=0) - 1, 0) + np.minimum(reference.min(axis=0) + 1, 0)
        return current_a, np.clip(reference - shift, -1, 1)


def _positive_share(wave: Array) -> Array:
    """How much of each slice of the period `wave` spends above zero."""
    change = np.abs(np.roll(wave, -1, axis=-1) - np.roll(wave, 1, axis=-1)) / 2
    return np.clip(0.5 + wave / np.maximum(change, 1e-12), 0, 1)
