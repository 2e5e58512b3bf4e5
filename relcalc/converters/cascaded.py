"""Cascaded H-bridges, and the dual active bridges that feed them."""

import math
from typing import Literal

import numpy as np

from ..base import Array, Count, Positive
from ..devices.losses import ANGLES, Waveform
from .operating_point import OperatingPoint
from .topology import CellLayout, ChipStress, Legs, Topology


class CascadedHBridge(Topology):
    """Three strings of H-bridges under unipolar PWM. `dc_v` is that of one bridge."""

    topology: Literal["cascaded-h-bridge"]
    bridges_per_phase: Count

    @property
    def line_cells(self) -> CellLayout:
        return CellLayout(strings=3, needed=self.bridges_per_phase, chips=4)

    @property
    def full_voltage_v(self) -> float:
        return self.bridges_per_phase * self.dc_v

    def positions(self, point: OperatingPoint) -> list[list[ChipStress]]:
        current_a, reference = self._sinusoids(point)
        return [self._position(current_a, (1 + reference) / 2)]

    def legs(self, point: OperatingPoint) -> Legs:
        current_a, reference = self._sinusoids(point)
        duty = np.clip((1 + reference) / 2, 0, 1)
        return Legs(np.array([current_a, -current_a]), np.array([duty, 1 - duty]))


class DualActiveBridge(Topology):
    """`bridges` like converters that share the power, each with a 1:1 transformer.

    Both sides are at `dc_v`, and a phase shift sets the power. All eight MOSFETs then carry the
    same rms current, turn on at zero voltage and turn off the peak current. The modulation
    index is the power over the most that the bridge can pass.
    """

    absurd_modulation = 1.0
    modulations = ()

    topology: Literal["dual-active-bridge"]
    bridges: Count
    leakage_inductance_h: Positive
    diode: None = None

    @property
    def line_cells(self) -> CellLayout:
        return CellLayout(strings=self.bridges, chips=8)

    @property
    def full_voltage_v(self) -> float:
        return math.inf  # it passes the power, and makes no AC voltage

    def modulation_index(self, point: OperatingPoint) -> Array:
        max_power_w = self.dc_v**2 / (8 * self.switching_hz * self.leakage_inductance_h)
        return np.abs(point.power_w) / self.cells.total / max_power_w

    def fundamental_hz(self, point: OperatingPoint) -> Array:
        return np.full_like(point.frequency_hz, self.switching_hz)

    def positions(self, point: OperatingPoint) -> list[list[ChipStress]]:
        amps = np.abs(self._input_a(point)) / self.parallel_modules
        # The period's one turn-off falls in the last slice of its first half.
        switching_hz = np.zeros(len(ANGLES))
        switching_hz[len(ANGLES) // 2 - 1] = self.switching_hz * len(ANGLES)
        duty = np.repeat([1.0, 0.0], len(ANGLES) // 2)  # on for the first half
        waveform = Waveform(amps, duty, self.dc_v, switching_hz, soft_turn_on=True)
        return [[ChipStress(self.switch, self.switch, waveform)]]

    def legs(self, point: OperatingPoint) -> Legs:
        current_a = self._input_a(point)[None]
        return Legs(current_a, np.ones_like(current_a))

    def _input_a(self, point: OperatingPoint) -> Array:
        """The leading bridge's DC current: a ramp during the phase shift, and then flat."""
        share = np.minimum(self.modulation_index(point), 1)[:, None]
        shift_rad = math.pi / 2 * (1 - np.sqrt(1 - share))
        reactance_ohm = 2 * math.pi * self.switching_hz * self.leakage_inductance_h
        return self.dc_v / reactance_ohm * np.minimum(2 * (ANGLES % math.pi) - shift_rad, shift_rad)
