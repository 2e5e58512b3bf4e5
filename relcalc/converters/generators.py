"""Generators: shaft power and speed to the machine-side operating point."""

import math
from abc import abstractmethod
from typing import Annotated, ClassVar, Literal

import numpy as np
from pydantic import Field

from ..base import Array, Count, NonNegative, Parameters, Positive
from .operating_point import Grid, OperatingPoint

# Slip frequencies at which tables need an operating point, since the swing changes so fast there.
_LOW_SLIP_HZ = np.append(0, 0.005 * 1.5 ** np.arange(16))
_BISECTIONS = 40


class Generator(Parameters):
    """Speeds are the generator's own: `gear_ratio` times the turbine rotor's."""

    # The current that says how large a machine is, and the most, in multiples of it, that a
    # generator of the right size needs for its rated torque. The limits are assumed.
    base_current: ClassVar[str] = "magnetising current"
    most_relative_current: ClassVar[float] = 6.0

    pole_pairs: Count
    gear_ratio: Annotated[Positive, Field(ge=0.01)] = 1.0

    @abstractmethod
    def operating_point(
        self, power_w: Array, stator_var: Array, rpm: Array, grid: Grid, most_v: float = math.inf
    ) -> OperatingPoint:
        """The converter's terminals, for the shaft power and the stator's reactive power.

        A generator that can weaken its field does so, to stay within `most_v`, a phase's peak.
        """

    @abstractmethod
    def relative_current(self, power_w: Array, rpm: Array, grid: Grid) -> Array:
        """The current that makes the torque at the full field, over the `base_current`."""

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
    """A non-salient permanent-magnet generator, with d-axis current only to weaken its field."""

    base_current = "short-circuit current"
    most_relative_current = 1.1

    machine: Literal["pmsg"]
    flux_linkage_rms_wb: Positive
    stator_resistance_ohm: NonNegative
    stator_inductance_h: NonNegative
    field_weakening: bool | None = Field(None, strict=True)

    def operating_point(
        self, power_w: Array, stator_var: Array, rpm: Array, grid: Grid, most_v: float = math.inf
    ) -> OperatingPoint:
        frequency_hz = self.electrical_hz(rpm)
        omega = 2 * math.pi * frequency_hz
        emf_peak_v = math.sqrt(2) * self.flux_linkage_rms_wb * omega
        current_a = -power_w / (1.5 * emf_peak_v) + 0j
        impedance_ohm = self.stator_resistance_ohm + 1j * omega * self.stator_inductance_h

        excess_v2 = np.abs(emf_peak_v + impedance_ohm * current_a) ** 2 - most_v**2
        if self.stator_inductance_h and (excess_v2 > 0).any():
            # The voltage's square is a parabola in the d-axis current. Take its nearer root, or
            # its vertex if no current brings the voltage down to the limit.
            square_ohm2 = np.abs(impedance_ohm) ** 2
            vertex_a = emf_peak_v * impedance_ohm.imag / square_ohm2
            short_of_vertex_a = np.sqrt(np.maximum(vertex_a**2 - excess_v2 / square_ohm2, 0))
            current_a = current_a + 1j * np.where(excess_v2 > 0, vertex_a - short_of_vertex_a, 0)
        return OperatingPoint(emf_peak_v + impedance_ohm * current_a, current_a, frequency_hz)

    def relative_current(self, power_w: Array, rpm: Array, grid: Grid) -> Array:
        current_a = np.abs(self.operating_point(power_w, 0 * power_w, rpm, grid).current_a)
        return current_a * self.stator_inductance_h / (math.sqrt(2) * self.flux_linkage_rms_wb)


class Scig(Generator):
    """A squirrel-cage induction generator under rotor-flux-oriented control, with no iron loss.

    The rotor's values are referred to the stator. Its flux is held at what `rated_line_rms_v` and
    `rated_frequency_hz` give it at no load, and lowered only to stay within a voltage limit.
    """

    machine: Literal["scig"]
    rated_line_rms_v: Positive
    rated_frequency_hz: Positive
    mutual_inductance_h: Positive
    stator_leakage_h: NonNegative
    rotor_leakage_h: NonNegative
    stator_resistance_ohm: NonNegative
    rotor_resistance_ohm: NonNegative

    @property
    def _stator_h(self) -> float:
        return self.mutual_inductance_h + self.stator_leakage_h

    @property
    def _rotor_h(self) -> float:
        return self.mutual_inductance_h + self.rotor_leakage_h

    @property
    def _transient_h(self) -> float:
        return self._stator_h - self.mutual_inductance_h**2 / self._rotor_h

    @property
    def _full_magnetising_a(self) -> float:
        """In A peak."""
        reactance_ohm = 2 * math.pi * self.rated_frequency_hz * self._stator_h
        impedance_ohm = math.hypot(self.stator_resistance_ohm, reactance_ohm)
        return math.sqrt(2 / 3) * self.rated_line_rms_v / impedance_ohm

    def _current_product_a2(self, power_w: Array, rpm: Array) -> Array:
        """The magnetising current times the torque current, which the torque fixes."""
        omega = 2 * math.pi * self.electrical_hz(rpm)
        return power_w * self._rotor_h / (1.5 * omega * self.mutual_inductance_h**2)

    def operating_point(
        self, power_w: Array, stator_var: Array, rpm: Array, grid: Grid, most_v: float = math.inf
    ) -> OperatingPoint:
        product_a2 = self._current_product_a2(power_w, rpm)

        def terminals(magnetising_a: Array) -> OperatingPoint:
            torque_a = -product_a2 / magnetising_a
            slip_rad_per_s = self.rotor_resistance_ohm / self._rotor_h * torque_a / magnetising_a
            omega = 2 * math.pi * self.electrical_hz(rpm) + slip_rad_per_s
            current_a = magnetising_a + 1j * torque_a
            stator_wb = self._stator_h * magnetising_a + 1j * self._transient_h * torque_a
            voltage_v = self.stator_resistance_ohm * current_a + 1j * omega * stator_wb
            return OperatingPoint(voltage_v, current_a, np.abs(omega) / (2 * math.pi))

        high_a = np.full_like(product_a2, self._full_magnetising_a)
        fits = np.abs(terminals(high_a).voltage_v) <= most_v
        # Below the flux of the pull-out torque, less flux needs more voltage again.
        pull_out_a = np.sqrt(product_a2 * self._transient_h / self._stator_h)
        low_a = np.where(fits, high_a, np.clip(pull_out_a, high_a / 100, high_a))
        for _ in range(0 if fits.all() else _BISECTIONS):
            middle_a = (low_a + high_a) / 2
            fits = np.abs(terminals(middle_a).voltage_v) <= most_v
            low_a = np.where(fits, middle_a, low_a)
            high_a = np.where(fits, high_a, middle_a)
        return terminals(low_a)

    def relative_current(self, power_w: Array, rpm: Array, grid: Grid) -> Array:
        return self._current_product_a2(power_w, rpm) / self._full_magnetising_a**2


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
        self, power_w: Array, stator_var: Array, rpm: Array, grid: Grid, most_v: float = math.inf
    ) -> OperatingPoint:
        """The rotor's terminals. The grid sets the field, so `most_v` changes nothing."""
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

    def relative_current(self, power_w: Array, rpm: Array, grid: Grid) -> Array:
        stator_a = power_w / (1 - self.slip(rpm, grid)) / (1.5 * grid.phase_peak_v)
        reactance_ohm = 2 * math.pi * grid.frequency_hz * self.mutual_inductance_h
        return stator_a * reactance_ohm / grid.phase_peak_v


AnyGenerator = Annotated[Pmsg | Scig | Dfig, Field(discriminator="machine")]
