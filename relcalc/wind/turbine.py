"""Wind speed to power, and power to rotor speed."""

import math
from abc import abstractmethod
from itertools import pairwise
from typing import Annotated, Literal, Self

import numpy as np
from numpy.typing import ArrayLike
from pydantic import Field, model_validator

from ..base import Array, Count, NonNegative, Parameters, Positive
from .cuts import Cuts

BETZ_LIMIT = 16 / 27
_RATINGS_W_PER_M2 = 25, 2500


class Rotor(Parameters):
    """A rotor that holds its tip-speed ratio between two speed limits."""

    radius_m: Positive
    tip_speed_ratio: Positive
    min_speed_rpm: Positive
    max_speed_rpm: Positive

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.min_speed_rpm > self.max_speed_rpm:
            raise ValueError("min_speed_rpm must not exceed max_speed_rpm")
        return self

    def speed_rpm(self, wind_speed: Array) -> Array:
        tracking_rpm = self.tip_speed_ratio * wind_speed / self.radius_m * 30 / math.pi
        return np.clip(tracking_rpm, self.min_speed_rpm, self.max_speed_rpm)


class Turbine(Parameters):
    """`count` like turbines in the same wind. `rated_power_w` is that of one.

    `derating` is the fraction of the rating that the turbine is held below it, and
    `ramp_limit_per_min` the fraction of the rating by which its power may rise in a minute.
    `inertia_constant_s` is the rotor's energy at full speed over the rated power.
    """

    rated_power_w: Positive
    cut_in_m_per_s: NonNegative
    cut_out_m_per_s: Positive
    count: Count = 1
    derating: Annotated[NonNegative, Field(lt=1)] = 0.0
    ramp_limit_per_min: Positive | None = None
    inertia_constant_s: Positive = 5.0  # assumed
    rotor: Rotor | None = None
    cuts: Cuts = Cuts()

    @model_validator(mode="after")
    def _check_limits(self) -> Self:
        if self.cut_in_m_per_s >= self.cut_out_m_per_s:
            raise ValueError("cut_in_m_per_s must be below cut_out_m_per_s")
        margins = self.cuts.start_margin_m_per_s + self.cuts.restart_margin_m_per_s
        if self.cut_in_m_per_s + margins >= self.cut_out_m_per_s:
            raise ValueError("the margins in [turbine.cuts] leave no wind to start in: lower them")
        low, high = _RATINGS_W_PER_M2
        if self.area_m2 and not low <= self.rated_power_w / self.area_m2 <= high:
            raise ValueError(
                f"rated_power_w gives {self.rated_power_w / self.area_m2:.3g} W for each m2 of "
                "rotor, where real turbines have a few hundred: give it in W and for one turbine, "
                "and check the rotor's size"
            )
        return self

    @property
    def area_m2(self) -> float | None:
        """What one rotor sweeps, if the design says."""
        return math.pi * self.rotor.radius_m**2 if self.rotor else None

    @property
    def total_power_w(self) -> float:
        return self.count * self.rated_power_w

    @abstractmethod
    def _curve_w(self, wind_speed: Array) -> Array:
        """One turbine's power, before the rating and the cut-in and cut-out limit it."""

    def running_load(self, wind_speed: Array) -> Array:
        """Power as a fraction of the rating, if the turbine runs."""
        return np.clip(self._curve_w(wind_speed) / self.rated_power_w, 0, 1 - self.derating)

    def load(self, wind_speed: ArrayLike) -> Array:
        """Power as a fraction of the rating, in a steady wind of `wind_speed` m/s."""
        speed = np.asarray(wind_speed, dtype=np.float64)
        running = (speed >= self.cut_in_m_per_s) & (speed <= self.cut_out_m_per_s)
        return self.running_load(speed) * running

    def measured_load(self, power_w: Array) -> Array:
        """All the turbines' `power_w` as a fraction of the rating. Negative power is none."""
        most = 1 - self.derating if self.derating else None
        return np.clip(power_w.astype(np.float64) / self.total_power_w, 0, most)

    def wind_speed_for(self, load: Array) -> Array:
        """The lowest wind speed, in m/s, at which the curve gives `load`."""
        speeds = np.linspace(self.cut_in_m_per_s, self.cut_out_m_per_s, 5000)
        loads, first = np.unique(np.maximum.accumulate(self.load(speeds)), return_index=True)
        return np.interp(load, loads, speeds[first])


class CpTurbine(Turbine):
    """P = rho pi R^2 Cp v^3 / 2, up to the rating."""

    curve: Literal["cp"] = "cp"
    rotor: Rotor
    power_coefficient: Annotated[Positive, Field(le=BETZ_LIMIT)]
    air_density_kg_per_m3: Positive = 1.225

    def _curve_w(self, wind_speed: Array) -> Array:
        area_m2 = math.pi * self.rotor.radius_m**2
        cubed = wind_speed**2 * wind_speed  # several times as fast as a third power
        return 0.5 * self.air_density_kg_per_m3 * area_m2 * self.power_coefficient * cubed


class ExponentialTurbine(Turbine):
    """P = rho A k (v^exponent - v_in^exponent) / 2, with speeds in m/s, up to the rating."""

    curve: Literal["exponential"] = "exponential"
    swept_area_m2: Positive
    coefficient: Positive
    exponent: Annotated[Positive, Field(le=6)]
    air_density_kg_per_m3: Positive = 1.225

    @property
    def area_m2(self) -> float:
        return self.swept_area_m2

    def _curve_w(self, wind_speed: Array) -> Array:
        rise = wind_speed**self.exponent - self.cut_in_m_per_s**self.exponent
        return 0.5 * self.air_density_kg_per_m3 * self.swept_area_m2 * self.coefficient * rise


class TabulatedTurbine(Turbine):
    """A maker's curve: straight between its points, zero before the first, flat after the last."""

    curve: Literal["table"] = "table"
    wind_m_per_s: Annotated[tuple[NonNegative, ...], Field(min_length=2)]
    power_w: tuple[NonNegative, ...]

    @model_validator(mode="after")
    def _check_table(self) -> Self:
        if len(self.power_w) != len(self.wind_m_per_s):
            raise ValueError("power_w needs one value for each of wind_m_per_s")
        if any(low >= high for low, high in pairwise(self.wind_m_per_s)):
            raise ValueError("wind_m_per_s must rise from each value to the next")
        if not 0.9 * self.rated_power_w <= max(self.power_w) <= self.rated_power_w:
            raise ValueError("power_w must peak at rated_power_w or a little below; both are in W")
        return self

    def _curve_w(self, wind_speed: Array) -> Array:
        return np.interp(wind_speed, self.wind_m_per_s, self.power_w, left=0)


AnyTurbine = Annotated[
    CpTurbine | ExponentialTurbine | TabulatedTurbine, Field(discriminator="curve")
]
