"""The life of one capacitor, from its ripple, its voltage and the air around it."""

import math
from abc import abstractmethod
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from ..base import Array, Celsius, NonNegative, Parameters, Positive, WeibullShape

DOUBLING_K = 10.0  # life doubles for each such fall in temperature


class Capacitor(Parameters):
    """L = rated_life_h 2^((rated_c - T) / 10) (rated_v / V)^voltage_exponent, as a B10 life.

    T is the air's temperature plus what `heating_k` gives. The rule counts as extrapolated in
    air below `tested_from_c`, and past any rating.
    """

    capacitance_f: Positive
    rated_v: Positive
    rated_c: Celsius
    rated_ripple_rms_a: Positive
    rated_life_h: Positive
    voltage_exponent: Annotated[NonNegative, Field(le=50)]
    least_voltage_ratio: Annotated[Positive, Field(le=1)] = 0.6
    tested_from_c: Celsius = 40.0
    weibull_shape: WeibullShape = 5.0

    @abstractmethod
    def ripple_rms_a(self, rms_a: Array, frequency_hz: Array) -> Array:
        """The harmonics along the last axis, as one current to compare with the rating."""

    @abstractmethod
    def core_rise_k(self, rms_a: Array, frequency_hz: Array) -> Array:
        """How far the core lies above the air."""

    def heating_k(self, core_rise_k: Array) -> Array:
        """The warming of the air that would shorten life as much as this rise of the core."""
        return core_rise_k

    def counted_air_c(self, air_c: Array | float) -> Array:
        """The air's temperature as the rule takes it."""
        return np.asarray(air_c)

    def life_h(self, air_c: Array | float, core_rise_k: Array, volts: Array) -> Array:
        """The B10 life in hours, if this air, core rise and voltage always held."""
        ratio = np.maximum(volts / self.rated_v, self.least_voltage_ratio)
        margin_k = self.rated_c - self.counted_air_c(air_c) - self.heating_k(core_rise_k)
        return self.rated_life_h * np.exp2(margin_k / DOUBLING_K) * ratio**-self.voltage_exponent


class Electrolytic(Capacitor):
    """Its rated life includes `rated_rise_k` of self-heating, and halves for each `halving_k`.

    Each harmonic is divided by its multiplier before the squares are summed. The default
    multipliers refer to 100 Hz (checked: Vishay 056/057). Air below `coldest_c` earns no more life,
    and the seal asks for a new part after `replacement_years` (both second-hand: Nichicon).
    """

    kind: Literal["electrolytic"]
    rated_rise_k: Annotated[Positive, Field(le=150)]
    halving_k: Annotated[Positive, Field(ge=1)]
    coldest_c: Celsius = 40.0
    replacement_years: Positive = 15.0
    multiplier_hz: tuple[Positive, ...] = (50, 100, 400, 1e3, 2e3, 4e3, 10e3)
    multipliers: tuple[Positive, ...] = (0.86, 1.00, 1.21, 1.29, 1.32, 1.35, 1.40)

    @model_validator(mode="after")
    def _check(self) -> Self:
        paired = len(self.multipliers) == len(self.multiplier_hz)
        rising = np.all(np.diff(self.multiplier_hz) > 0)
        if not (self.multipliers and paired and rising):
            raise ValueError("give one of multipliers for each of multiplier_hz, which must rise")
        return self

    def ripple_rms_a(self, rms_a: Array, frequency_hz: Array) -> Array:
        log_hz = np.log(np.maximum(frequency_hz, self.multiplier_hz[0]))
        multiplier = np.interp(log_hz, np.log(self.multiplier_hz), self.multipliers)
        return np.linalg.norm(rms_a / multiplier, axis=-1)

    def core_rise_k(self, rms_a: Array, frequency_hz: Array) -> Array:
        ripple_rms_a = self.ripple_rms_a(rms_a, frequency_hz)
        return self.rated_rise_k * (ripple_rms_a / self.rated_ripple_rms_a) ** 2

    def heating_k(self, core_rise_k: Array) -> Array:
        return (core_rise_k - self.rated_rise_k) * DOUBLING_K / self.halving_k

    def counted_air_c(self, air_c: Array | float) -> Array:
        return np.maximum(air_c, self.coldest_c)


class Film(Capacitor):
    """Its core is warmed by Joule loss in `esr_ohm` and by dielectric loss."""

    kind: Literal["film"]
    esr_ohm: NonNegative
    loss_tangent: NonNegative
    core_to_air_k_per_w: Positive

    def ripple_rms_a(self, rms_a: Array, frequency_hz: Array) -> Array:
        return np.linalg.norm(rms_a, axis=-1)

    def core_rise_k(self, rms_a: Array, frequency_hz: Array) -> Array:
        resistance_ohm = self.esr_ohm + self.loss_tangent * self.reactance_ohm(frequency_hz)
        return self.core_to_air_k_per_w * (resistance_ohm * rms_a**2).sum(axis=-1)

    def reactance_ohm(self, frequency_hz: Array) -> Array:
        """The magnitude of the capacitance's impedance."""
        # The floor spares a division by zero, at a harmonic that carries no current.
        return 1 / (2 * math.pi * np.maximum(frequency_hz, 1e-3) * self.capacitance_f)


AnyCapacitor = Annotated[Electrolytic | Film, Field(discriminator="kind")]
