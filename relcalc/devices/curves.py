"""Chips whose losses are a datasheet's curves, taken as points."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Annotated, Literal, Self

import numpy as np
from numpy.typing import ArrayLike
from pydantic import BeforeValidator, Field, model_validator

from ..base import Array, Celsius, NonNegative, Parameters, Positive
from .chips import Chip, Extent, across_temperatures

LossKey = Literal["drop_v", "turn_on_j", "turn_off_j"]
Points = Annotated[
    tuple[NonNegative, ...],
    BeforeValidator(lambda given: [given] if isinstance(given, int | float) else given),
]


class LossCurve(Parameters):
    """A loss against the current at one gate resistor, or against the resistor at one current.

    Attributes
    ----------
    of : {"drop_v", "turn_on_j", "turn_off_j"}
        Which loss it is.
    junction_c : float
        The junction temperature of the test, in degC.
    current_a : tuple of float
        The currents, in A.
    gate_ohm : tuple of float
        The gate resistors in Ohm, if they are known.
    values : tuple of float
        The on-state voltages in V, or the energies in J.
    """

    of: LossKey
    junction_c: Celsius
    current_a: Annotated[Points, Field(min_length=1)]
    gate_ohm: Points = ()
    values: Annotated[Points, Field(min_length=1)]

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.of == "drop_v" and self.gate_ohm:
            raise ValueError("drop_v does not depend on the gate resistor: remove gate_ohm")
        if self.against_gate and len(self.current_a) > 1:
            raise ValueError("a curve runs against current_a or gate_ohm: give the other one value")
        axis = "gate_ohm" if self.against_gate else "current_a"
        if len(getattr(self, axis)) != len(self.values):
            raise ValueError(f"values needs one entry for each of {axis}")
        if any(low >= high for low, high in pairwise(getattr(self, axis))):
            raise ValueError(f"{axis} must rise from each value to the next")
        under_current = self.values[1:] if self.current_a[0] == 0 else self.values
        if self.current_a[-1] == 0 or 0 in under_current:
            raise ValueError("only the point at no current may be zero: correct the others")
        return self

    @property
    def against_gate(self) -> bool:
        """Whether it runs against the gate resistor, and not the current."""
        return len(self.gate_ohm) > 1

    def __call__(self, at: ArrayLike) -> Array:
        """Straight between the points and beyond them, as far as that is physical.

        Below the first point it neither rises nor falls faster than in proportion. Past the last
        it does not fall. A lone point is in proportion throughout.
        """
        axis = self.gate_ohm if self.against_gate else self.current_a
        proportional_slope = self.values[0] / axis[0] if axis[0] else 0.0
        slope_below = slope_above = proportional_slope
        if len(axis) > 1:
            slopes = np.diff(self.values) / np.diff(axis)
            slope_below = np.clip(slopes[0], 0, proportional_slope)
            slope_above = max(slopes[-1], 0)
        within = np.interp(np.asarray(at, np.float64), axis, self.values)
        below = np.minimum(at, axis[0]) - axis[0]
        above = np.maximum(at, axis[-1]) - axis[-1]
        return within + slope_below * below + slope_above * above


class CurveChip(Chip):
    """Losses from `curves`, at the gate resistors in use. Energy is proportional to voltage.

    A diode's recovery is its "turn_off_j", and follows `gate_on_ohm`, the opposite switch's.
    """

    energy_reference_v: Positive
    gate_on_ohm: NonNegative | None = None
    gate_off_ohm: NonNegative | None = None
    curves: tuple[LossCurve, ...]

    @model_validator(mode="after")
    def _check(self) -> Self:
        kinds = [(curve.of, curve.junction_c, curve.against_gate) for curve in self.curves]
        for index, (of, junction_c, _) in enumerate(kinds):
            if kinds[index] in kinds[:index]:
                raise ValueError(
                    f"curves[{index}] gives {of} at {junction_c:g} degC a second time: keep one "
                    "curve against the current, and one against the gate resistor"
                )
        needed: list[LossKey] = [] if self.kind == "diode" else ["turn_on_j", "turn_off_j"]
        for of in dict.fromkeys([*needed, *(curve.of for curve in self.curves)]):
            if not self._curves(of):
                raise ValueError(f"curves has no {of} against the current: add one")
        if not any(len(curve.values) > 1 for curve in self._curves("drop_v")):
            raise ValueError("curves needs drop_v at two currents or more: add that")
        return self

    @property
    def extent(self) -> Extent:
        families = [self._curves(of) for of in {curve.of for curve in self.curves}]
        return Extent(
            current_a=min(max(curve.current_a[-1] for curve in family) for family in families),
            junction_c=(
                max(family[0].junction_c for family in families),
                min(family[-1].junction_c for family in families),
            ),
        )

    @property
    def notes(self) -> Iterator[str]:
        yield from self.caveats
        yield from self._energy_notes("turn_on_j")
        yield from self._energy_notes("turn_off_j")

    def _energy_notes(self, of: LossKey) -> Iterator[str]:
        curves = self._curves(of)
        if not curves:
            if of == "turn_off_j":
                yield "It has no recovery energy."
            return

        key = self._gate_key(of)
        ohm = getattr(self, key)
        gate_curves = self._curves(of, against_gate=True)
        tested = {test_ohm for curve in curves for test_ohm in curve.gate_ohm}
        covered = tested.union(*(curve.gate_ohm for curve in gate_curves))
        if ohm is None:
            yield f"It names no {key}, so {of} is that of the datasheet's test."
        elif tested != {ohm} and not (tested and gate_curves):
            yield (
                f"Its {of} is not corrected to {key} = {ohm:g}. That needs the test's "
                "gate_ohm, and a curve against the gate resistor."
            )
        elif not min(covered) <= ohm <= max(covered):
            yield f"Its {key} is outside the {min(covered):g} to {max(covered):g} Ohm of {of}."
        if all(len(curve.values) == 1 for curve in curves):
            yield f"Its {of} is in proportion to current, which is too low at part load."

    def voltage_drop(self, amps: ArrayLike, celsius: ArrayLike) -> Array:
        return self._at("drop_v", amps, celsius)

    def turn_on_energy(self, amps: ArrayLike, volts: ArrayLike, celsius: ArrayLike) -> Array:
        return self._at("turn_on_j", amps, celsius) * np.divide(volts, self.energy_reference_v)

    def turn_off_energy(self, amps: ArrayLike, volts: ArrayLike, celsius: ArrayLike) -> Array:
        return self._at("turn_off_j", amps, celsius) * np.divide(volts, self.energy_reference_v)

    def _at(self, of: LossKey, amps: ArrayLike, celsius: ArrayLike) -> Array:
        curves = self._curves(of)
        if not curves:
            return np.zeros(np.broadcast(amps, celsius).shape)
        values = [self._shaped(curve, amps) * self._gate_factor(curve) for curve in curves]
        return across_temperatures([curve.junction_c for curve in curves], values, celsius)

    def _shaped(self, curve: LossCurve, amps: ArrayLike) -> Array:
        """The curve at `amps`. A single value scales the curve of the nearest temperature."""
        full_curves = [other for other in self._curves(curve.of) if len(other.values) > 1]
        shape = _nearest(full_curves, curve)
        if shape is None or shape is curve:
            return curve(amps)
        return shape(amps) * curve.values[0] / shape(curve.current_a[0])

    def _gate_factor(self, curve: LossCurve) -> float:
        """The energy at the resistor in use over that at the test's, alike at every current."""
        ohm = getattr(self, self._gate_key(curve.of))
        gate_curve = _nearest(self._curves(curve.of, against_gate=True), curve)
        if ohm is None or gate_curve is None or not curve.gate_ohm:
            return 1.0
        points = dict(zip(gate_curve.gate_ohm, gate_curve.values, strict=True))
        # The curve against current is one more point on it, and often the only one so low.
        for current_curve in self._curves(curve.of):
            if current_curve.junction_c != gate_curve.junction_c or not current_curve.gate_ohm:
                continue
            if current_curve.gate_ohm[0] < gate_curve.gate_ohm[0]:
                points[current_curve.gate_ohm[0]] = float(
                    self._shaped(current_curve, gate_curve.current_a[0])
                )
        ohms, values = zip(*sorted(points.items()), strict=True)
        extended = gate_curve.model_copy(update={"gate_ohm": ohms, "values": values})
        return float(extended(ohm)) / max(float(extended(curve.gate_ohm[0])), 1e-300)

    def _gate_key(self, of: LossKey) -> str:
        return "gate_on_ohm" if of == "turn_on_j" or self.kind == "diode" else "gate_off_ohm"

    def _curves(self, of: LossKey, *, against_gate: bool = False) -> list[LossCurve]:
        matching = [
            curve for curve in self.curves if curve.of == of and curve.against_gate == against_gate
        ]
        return sorted(matching, key=lambda curve: curve.junction_c)


def _nearest(curves: list[LossCurve], to: LossCurve) -> LossCurve | None:
    return min(curves, key=lambda curve: abs(curve.junction_c - to.junction_c), default=None)
