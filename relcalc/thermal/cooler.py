"""Heat sinks, and the liquid loop that may cool them."""

import math
from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from ..base import Array, Celsius, Count, Parameters, Positive, Rise
from ..compiled import compiled
from ..devices.foster import Foster

CoolantCelsius = Annotated[Celsius, Field(le=150)]


class Cooler(Foster):
    """A heat sink that carries `shared_by` like switch positions, spread evenly in phase.

    It gives its heat to a liquid held at `coolant_c`, or to air `cabinet_rise_k` above the
    outdoors. With neither, it is on the design's loop if there is one, and else in outdoor air.
    """

    shared_by: Count = 1
    coolant_c: CoolantCelsius | None = None
    cabinet_rise_k: Rise | None = None

    @model_validator(mode="after")
    def _check_medium(self) -> Self:
        if self.coolant_c is not None and self.cabinet_rise_k is not None:
            raise ValueError("give coolant_c for a liquid or cabinet_rise_k for air, not both")
        return self

    def load_w(self, position_w: Array) -> Array:
        """All that heats it over a period, from one position's loss as [case, angle]."""
        angles = position_w.shape[-1]
        shifts = np.arange(self.shared_by) * angles // self.shared_by
        total_w = np.zeros_like(position_w)
        for shift, positions in zip(*np.unique(shifts, return_counts=True), strict=True):
            total_w = total_w + positions * np.roll(position_w, shift, axis=-1)
        return total_w


class Cooling(Parameters):
    """One liquid loop, which follows a target with a lag.

    Parked, the target is `idle_rise_k` above the air. Running, it is `rated_rise_k` higher still
    at the rated power, but no lower than `thermostat_c`.
    """

    thermostat_c: CoolantCelsius = 37.0
    idle_rise_k: Rise = 11.0
    rated_rise_k: Rise = 8.0
    lag_s: Positive = 1200.0
    standstill_lag_s: Positive = 5400.0
    source: str = (
        "Assumed, for any value not given: round figures fitted to two 2 MW turbines of EDP Open "
        "Data (second-hand)."
    )


class Coolant:
    """The loop's temperature, chunk by chunk. The first sample is in steady state."""

    def __init__(self, cooling: Cooling, step_s: float) -> None:
        self._targets = cooling.thermostat_c, cooling.idle_rise_k, cooling.rated_rise_k
        self._decays = (
            math.exp(-step_s / cooling.standstill_lag_s),
            math.exp(-step_s / cooling.lag_s),
        )
        self._celsius = math.nan

    def follow(self, load: Array, air_c: Array) -> Array:
        """In degC at the end of each step. `load` is the power over the rated power."""
        celsius = _follow(load, air_c, self._targets, self._decays, self._celsius)
        if len(celsius):
            self._celsius = celsius[-1]
        return celsius


@compiled
def _follow(
    load: Array,
    air_c: Array,
    targets: tuple[float, float, float],
    decays: tuple[float, float],
    celsius: float,
) -> Array:
    thermostat_c, idle_rise_k, rated_rise_k = targets
    parked_decay, running_decay = decays
    coolant_c = np.empty(len(load))
    for sample in range(len(load)):
        target_c = air_c[sample] + idle_rise_k
        decay = parked_decay
        if load[sample] > 0:
            target_c = max(target_c + rated_rise_k * load[sample], thermostat_c)
            decay = running_decay
        celsius = target_c if math.isnan(celsius) else target_c + decay * (celsius - target_c)
        coolant_c[sample] = celsius
    return coolant_c
