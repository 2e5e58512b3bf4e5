"""Generators: shaft power and speed to the machine-side operating point."""

import math
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from ..base import Array, Count, NonNegative, Parameters, Positive
from .operating_point import Grid, OperatingPoint

# Slip frequencies at which tables need an operating point, since the swing changes so fast there.
_LOW_SLIP_HZ = np.append(0, 0.005 * 1.5 ** np.arange(16))


class Generator(Parameters):
    """Speeds are the generator's own: `gear_ratio` times the turbine rotor's."""

    pole_pairs: Count
    gear_ratio: Annotated[Positive, Field(ge=0.01)] = 1.0

    def electrical_hz(self, rpm: Array) -> Array:
        """The rotor's electrical frequency at the generator's speed `rpm`."""
        return self.pole_pairs * rpm / 60

    def converter_power_w(self, power_w: Array, rpm: Array, grid: Grid) -> Array:
        """The power that passes through the converter towards the grid."""
        return power_w

    def stator_var(self, reactive_var: Array) -> Array:
        """The part of the turbine's reactive power that does not come from the grid side."""
        return np.zeros_like(reactive_var)

    def breakpoints_rpm(self, grid: Grid) -> Array:
        """Speeds between which the converter's operating point must not be interpolated."""
        return np.empty(0)


class Pmsg(Generator):
    """A non-salient permanent-magnet generator, run with no d-axis current."""

    machine: Literal["pmsg"]
    flux_linkage_rms_wb: Positive
    stator_resistance_ohm: NonNegative
    stator_inductance_h: NonNegative

    def operating_point(
        self, power_w: Array, stator_var: Array, rpm: Array, grid: Grid
    ) -> OperatingPoint:
        """The stator's terminals, for the shaft power `power_w`."""
        frequency_hz = self.electrical_hz(rpm)
        omega = 2 * math.pi * frequency_hz
        emf_peak_v = math.sqrt(2) * self.flux_linkage_rms_wb * omega
        current_a = -power_w / (1.5 * emf_peak_v) + 0j
        impedance_ohm = self.stator_resistance_ohm + 1j * omega * self.stator_inductance_h
        return OperatingPoint(emf_peak_v + impedance_ohm * current_a, current_a, frequency_hz)


class Dfig(Generator):
    """A lossless doubly-fed generator, with its stator on the grid.

    Inductances are referred to the stator, and `turns_ratio` is stator over rotor.
    """

    machine: Literal["dfig"]
    mutual_inductance_h: Positive
    stator_leakage_h: NonNegative
    rotor_leakage_h: NonNegative
    turns_ratio: Positive
    reactive_power_from: Literal["stator", "grid-side"] = "stator"

    def slip(self, rpm: Array, grid: Grid) -> Array:
        """Positive below synchronous speed."""
        return 1 - self.electrical_hz(rpm) / grid.frequency_hz

    def converter_power_w(self, power_w: Array, rpm: Array, grid: Grid) -> Array:
        """The slip power. Below synchronous speed it flows from the grid to the rotor."""
        slip = self.slip(rpm, grid)
        return -slip * power_w / (1 - slip)

    def stator_var(self, reactive_var: Array) -> Array:
        if self.reactive_power_from == "stator":
            return reactive_var
        return np.zeros_like(reactive_var)

    def breakpoints_rpm(self, grid: Grid) -> Array:
        return (
            np.unique(grid.frequency_hz + np.append(-_LOW_SLIP_HZ, _LOW_SLIP_HZ))
            * 60
            / self.pole_pairs
        )

    def operating_point(
        self, power_w: Array, stator_var: Array, rpm: Array, grid: Grid
    ) -> OperatingPoint:
        """The rotor's terminals, for the shaft power and the stator's reactive power."""
        slip = self.slip(rpm, grid)
        mutual_h = self.mutual_inductance_h
        omega = 2 * math.pi * grid.frequency_hz
        stator_a = -(power_w / (1 - slip) - 1j * stator_var) / (1.5 * grid.phase_peak_v)
        stator_wb = grid.phase_peak_v / (1j * omega)
        rotor_a = (stator_wb - (mutual_h + self.stator_leakage_h) * stator_a) / mutual_h
        rotor_wb = mutual_h * stator_a + (mutual_h + self.rotor_leakage_h) * rotor_a
        voltage_v = 1j * slip * omega * rotor_wb / self.turns_ratio
        current_a = rotor_a * self.turns_ratio
        # Above synchronous speed the rotor's phases run in reverse order.
        voltage_v = np.where(slip < 0, voltage_v.conj(), voltage_v)
        current_a = np.where(slip < 0, current_a.conj(), current_a)
        return OperatingPoint(voltage_v, current_a, np.abs(slip) * grid.frequency_hz)


AnyGenerator = Annotated[Pmsg | Dfig, Field(discriminator="machine")]
