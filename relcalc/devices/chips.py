"""Semiconductor chips, as their datasheets describe them."""

import math
from abc import abstractmethod
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Annotated, Literal, Self

import numpy as np
from numpy.polynomial.polynomial import polyval
from numpy.typing import ArrayLike
from pydantic import Field, model_validator

from ..base import Array, Celsius, NonNegative, Number, Parameters, Positive
from .foster import Foster

Polynomial = Annotated[tuple[Number, ...], Field(min_length=1)]

# Currents at which a polynomial's sign is checked.
_TRIAL_AMPS = np.geomspace(1, 1e4, 41)


class LossData(Parameters):
    """A chip's losses at one junction temperature.

    The energies are polynomials in the current in A, constant term first. A diode's recovery
    energy is its `turn_off_j`.
    """

    junction_c: Celsius
    threshold_v: NonNegative
    slope_ohm: NonNegative
    turn_on_j: Polynomial = (0.0,)
    turn_off_j: Polynomial


@dataclass(frozen=True)
class Extent:
    """How far a chip's data reach. Use beyond them gets a note."""

    current_a: float = math.inf
    blocking_v: float = math.inf
    junction_c: tuple[float, float] = (-math.inf, math.inf)


class Chip(Parameters):
    """One switch or diode, as `load_chip` returns it. A rating that is None is not checked.

    Attributes
    ----------
    kind : {"igbt", "mosfet", "diode"}
        What it is.
    rated_v : float or None
        Its rated blocking voltage, in V.
    rated_junction_c : float or None
        Its highest allowed junction temperature, in degC.
    junction_to_case : Foster
        Its thermal impedance, as `resistance_k_per_w` in K/W and `time_constant_s` in s.
    case_to_cooler_k_per_w : float
        The resistance of its thermal interface, in K/W.
    case_to_cooler_time_constant_s : float
        The time constant of that interface, in s. The default is assumed.
    caveats : tuple of str
        What its data leave open. Each becomes a note in a result.
    """

    kind: Literal["igbt", "mosfet", "diode"]
    rated_v: Positive | None = None
    rated_junction_c: Annotated[Celsius, Field(ge=70, le=300)] | None = None
    junction_to_case: Foster
    case_to_cooler_k_per_w: NonNegative = 0.0
    case_to_cooler_time_constant_s: Positive = 1.0  # assumed
    caveats: tuple[str, ...] = ()

    @property
    def thermal_resistance(self) -> float:
        """Junction to case, in K/W."""
        return sum(self.junction_to_case.resistance_k_per_w)

    @property
    def case_to_cooler(self) -> Foster:
        """The thermal interface. Unlike a network in a file, it may have no resistance."""
        return Foster.model_construct(
            resistance_k_per_w=(self.case_to_cooler_k_per_w,),
            time_constant_s=(self.case_to_cooler_time_constant_s,),
        )

    @property
    def extent(self) -> Extent:
        """The currents, voltages and temperatures that its data cover."""
        return Extent()

    @property
    def notes(self) -> Iterator[str]:
        """What the data leave open, whatever their use."""
        yield from self.caveats

    @abstractmethod
    def voltage_drop(self, amps: ArrayLike, celsius: ArrayLike) -> Array:
        """The on-state voltage.

        Parameters
        ----------
        amps : array_like
            The instantaneous current, in A.
        celsius : array_like
            The junction temperature, in degC.

        Returns
        -------
        ndarray
            The voltage in V, with the arguments broadcast together.
        """

    def reverse_drop(self, amps: ArrayLike, celsius: ArrayLike) -> Array:
        """The voltage across a MOSFET's channel while `amps` flow backwards. Both are positive."""
        return self.voltage_drop(amps, celsius)

    @abstractmethod
    def turn_on_energy(self, amps: ArrayLike, volts: ArrayLike, celsius: ArrayLike) -> Array:
        """The energy lost in one turn-on.

        Parameters
        ----------
        amps : array_like
            The instantaneous current, in A.
        volts : array_like
            The voltage that the chip blocks, in V.
        celsius : array_like
            The junction temperature, in degC.

        Returns
        -------
        ndarray
            The energy in J, with the arguments broadcast together.
        """

    @abstractmethod
    def turn_off_energy(self, amps: ArrayLike, volts: ArrayLike, celsius: ArrayLike) -> Array:
        """The energy lost in one turn-off, or in a diode's reverse recovery.

        Parameters
        ----------
        amps : array_like
            The instantaneous current, in A.
        volts : array_like
            The voltage that the chip blocks, in V.
        celsius : array_like
            The junction temperature, in degC.

        Returns
        -------
        ndarray
            The energy in J, with the arguments broadcast together.
        """


class DatasheetChip(Chip):
    """Losses as straight lines and polynomials. Switching energy is proportional to voltage."""

    energy_reference_v: Positive
    losses: Annotated[tuple[LossData, ...], Field(min_length=1)]

    @model_validator(mode="after")
    def _check(self) -> Self:
        if any(cold.junction_c >= hot.junction_c for cold, hot in pairwise(self.losses)):
            raise ValueError("list the losses by rising junction_c, each temperature once")
        for data in self.losses:
            for key in "turn_on_j", "turn_off_j":
                polynomial = getattr(data, key)
                # A fit may dip below zero near no current, or far beyond the chip's own.
                if any(polynomial) and polyval(_TRIAL_AMPS, polynomial).max() <= 0:
                    raise ValueError(
                        f"{key} at {data.junction_c:g} degC is negative: give the energy lost, "
                        "as a positive number"
                    )
        return self

    @property
    def extent(self) -> Extent:
        return Extent(junction_c=(self.losses[0].junction_c, self.losses[-1].junction_c))

    def voltage_drop(self, amps: ArrayLike, celsius: ArrayLike) -> Array:
        return self._at(celsius, lambda data: data.threshold_v + data.slope_ohm * np.asarray(amps))

    def turn_on_energy(self, amps: ArrayLike, volts: ArrayLike, celsius: ArrayLike) -> Array:
        return self._energy(amps, volts, celsius, lambda data: data.turn_on_j)

    def turn_off_energy(self, amps: ArrayLike, volts: ArrayLike, celsius: ArrayLike) -> Array:
        return self._energy(amps, volts, celsius, lambda data: data.turn_off_j)

    def _energy(
        self,
        amps: ArrayLike,
        volts: ArrayLike,
        celsius: ArrayLike,
        polynomial: Callable[[LossData], tuple[float, ...]],
    ) -> Array:
        current = np.asarray(amps, dtype=np.float64)
        scale = np.asarray(volts) / self.energy_reference_v
        return self._at(celsius, lambda data: scale * polyval(current, polynomial(data)))

    def _at(self, celsius: ArrayLike, quantity: Callable[[LossData], Array]) -> Array:
        # Far from the datasheet's points a fit can turn negative, which no loss does.
        values = [np.maximum(quantity(data), 0) for data in self.losses]
        return across_temperatures([data.junction_c for data in self.losses], values, celsius)


def across_temperatures(
    given_c: Sequence[float], values: Sequence[Array], celsius: ArrayLike
) -> Array:
    """A loss at `celsius`, from its `values` at the rising temperatures `given_c`.

    It is linear between them, and constant if there is only one. Beyond them it runs on straight
    where it grows, and by a constant ratio where it shrinks, so that it never vanishes.
    """
    junction_c = np.asarray(celsius, dtype=np.float64)
    total = values[0] + np.zeros_like(junction_c)
    if len(given_c) == 1:
        return total
    for (cold_c, hot_c), (cold, hot) in zip(pairwise(given_c), pairwise(values), strict=True):
        total = total + np.clip((junction_c - cold_c) / (hot_c - cold_c), 0, 1) * (hot - cold)
    # Beyond the coldest temperature, and then the hottest. Within them, `steps` is zero.
    for end, inner in (0, 1), (-1, -2):
        steps = np.maximum((junction_c - given_c[end]) / (given_c[end] - given_c[inner]), 0)
        last = values[end]
        before = values[inner]
        ratio = np.minimum(last, before) / np.maximum(before, 1e-300)
        growth = steps * np.maximum(last - before, 0)
        shrinkage = last * (ratio**steps - 1)
        total = total + growth + shrinkage
    return total
