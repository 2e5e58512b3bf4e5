"""Chips whose losses are tables or formulas, as simulators' device files give them."""

import itertools
import math
from collections.abc import Iterator
from typing import Annotated, ClassVar, Literal, Self

import numpy as np
from numpy.typing import ArrayLike
from pydantic import Field, model_validator

from ..base import Array, InputError, Number, Parameters
from .chips import Chip, Extent
from .formula import evaluate, lookups, names

_GUARD_ROWS_C = 400  # makers add rows at 900 and 1000 degC, only to tame the extrapolation
_ANY_POINT = {"i": np.geomspace(0.1, 1e3, 9), "v": np.array([600.0]), "T": np.array([25.0, 125.0])}


class Lookup(Parameters):
    """Linear between the points of its `axes` and beyond them. The first axis runs fastest."""

    axes: Annotated[
        tuple[Annotated[tuple[Number, ...], Field(min_length=1)], ...],
        Field(min_length=1, max_length=4),
    ]
    values: tuple[Number, ...]

    @model_validator(mode="after")
    def _check(self) -> Self:
        if len(self.values) != math.prod(map(len, self.axes)):
            sizes = " x ".join(str(len(axis)) for axis in self.axes)
            raise ValueError(
                f"the table has {len(self.values)} values. Give {sizes}, as its axes have"
            )
        return self

    @property
    def grid(self) -> Array:
        """The values, with one dimension for each axis."""
        return np.reshape(self.values, [len(axis) for axis in self.axes], order="F")

    def __call__(self, *inputs: Array) -> Array:
        if len(inputs) != len(self.axes):
            raise InputError(
                f"a lookup gives {len(inputs)} inputs to {len(self.axes)} axes. Match them."
            )
        table = self.grid
        total = np.zeros(np.broadcast(*inputs).shape)
        for corner in itertools.product(*map(_neighbours, self.axes, inputs)):
            rows, weights = zip(*corner, strict=True)
            total += table[rows] * math.prod(weights)
        return total


def _neighbours(axis: tuple[float, ...], at: Array) -> list[tuple[np.ndarray, Array | float]]:
    """The table rows that `at` lies between, and their weights."""
    order = np.argsort(axis, kind="stable")
    points = np.array(axis)[order]
    # A repeated point is a step: it ends one segment and starts the next.
    segments = np.flatnonzero(np.diff(points) > 0)
    if not len(segments):
        return [(order[-1], 1.0)]
    low = segments[np.clip(np.searchsorted(points[segments], at, side="right") - 1, 0, None)]
    along = (at - points[low]) / (points[low + 1] - points[low])
    return [(order[low], 1 - along), (order[low + 1], along)]


class Characteristic(Parameters):
    """A switching energy: a table, a formula, or a formula of the table's value.

    The file may count a diode's current or blocking voltage as negative; the signs undo that.
    """

    symbol: ClassVar[str] = "E"
    inputs: ClassVar[tuple[str, ...]] = "i", "v", "T"

    table: Lookup | None = None
    formula: str | None = None
    current_sign: Literal[1, -1] = 1
    voltage_sign: Literal[1, -1] = 1

    @property
    def signs(self) -> dict[str, int]:
        """What turns the chip's own i and v into the file's."""
        return {"i": self.current_sign, "v": self.voltage_sign}

    @property
    def names(self) -> set[str]:
        """The variables that its formula needs."""
        return set() if self.formula is None else names(self.formula)


class Drop(Characteristic):
    """An on-state voltage. In the file it has the sign of the current."""

    symbol: ClassVar[str] = "v"
    inputs: ClassVar[tuple[str, ...]] = "i", "T"


class Scope(Parameters):
    """What a file's formulas refer to. `limits` are on its variables, or on i, v and T."""

    variables: dict[str, Number] = Field(default_factory=dict)
    limits: dict[str, tuple[Number | None, Number | None]] = Field(default_factory=dict)
    tables: dict[str, Lookup] = Field(default_factory=dict)

    @model_validator(mode="after")
    def _check_limits(self) -> Self:
        for name, value in self.variables.items():
            low, high = self.bounds(name)
            if not low <= value <= high:
                raise ValueError(
                    f"{name} = {value:g} is beyond the file's limits: give {low:g} to {high:g}"
                )
        return self

    def bounds(self, name: str) -> tuple[float, float]:
        """The lowest and highest value that the file allows for `name`."""
        low, high = self.limits.get(name, (None, None))
        if low is None:
            low = -math.inf
        if high is None:
            high = math.inf
        return low, high

    def value(self, loss: Characteristic, **at: ArrayLike) -> Array:
        """The loss at the chip's own i, v and T. It may be negative, or no number."""
        inputs = {name: loss.signs.get(name, 1) * np.asarray(at[name]) for name in loss.inputs}
        known: dict[str, Array | float] = {**self.variables, **inputs}
        value: Array | float = 0.0
        if loss.table:
            value = known[loss.symbol] = loss.table(*inputs.values())
        if loss.formula is not None:
            value = evaluate(loss.formula, known, self.tables)
        sign = loss.current_sign if isinstance(loss, Drop) else 1
        return np.zeros(np.broadcast(*inputs.values()).shape) + sign * value

    def sample(self, loss: Characteristic) -> Array:
        """The loss over the range of its tables, or else of any chip."""
        spans = []
        for name in loss.inputs:
            points = np.concatenate([[], *self.axes(loss, name)])
            spans.append(
                np.linspace(min(points), max(points), 9) if len(points) else _ANY_POINT[name]
            )
        return self.value(loss, **dict(zip(loss.inputs, np.ix_(*spans), strict=True)))

    def axes(self, loss: Characteristic, name: str) -> list[Array]:
        """The points that the chip can reach on each axis `name` of the tables with its data."""
        axes = []
        for table, inputs in self.sources(loss):
            if name in inputs and _has_data(table, inputs, loss.signs):
                points = np.unique(
                    loss.signs.get(name, 1) * np.array(table.axes[inputs.index(name)])
                )
                reachable = points < _GUARD_ROWS_C if name == "T" else points > 0
                axes.append(points[reachable])
        return [points for points in axes if len(points)]

    def covers(self, loss: Characteristic) -> bool | None:
        """Whether a table has data at the loss's signs. None if none runs against the current."""
        has_data = [
            _has_data(table, inputs, loss.signs)
            for table, inputs in self.sources(loss)
            if any("i" in names(formula) for formula in inputs)
        ]
        return any(has_data) if has_data else None

    def sources(self, loss: Characteristic) -> list[tuple[Lookup, list[str]]]:
        """The tables behind a loss, with their inputs. A table of zeros only holds a place."""
        candidates = [(loss.table, list(loss.inputs))]
        candidates += [
            (self.tables.get(name), inputs) for name, inputs in lookups(loss.formula or "0")
        ]
        return [
            (table, inputs)
            for table, inputs in candidates
            if table and len(table.axes) == len(inputs) and any(table.values)
        ]


def _has_data(table: Lookup, inputs: list[str], signs: dict[str, int]) -> bool:
    """Whether `table` has more than zeros where its inputs have these `signs`."""
    rows = [
        [name not in signs or len(axis) == 1 or signs[name] * point > 0 for point in axis]
        for name, axis in zip(inputs, table.axes, strict=True)
    ]
    return bool(table.grid[np.ix_(*rows)].any())


def _first_padding_a(table: Lookup, inputs: list[str], current_sign: int) -> float | None:
    """The lowest current at which a curve of `table` is back at zero, if any is."""
    if "i" not in inputs:
        return None
    amps = current_sign * np.array(table.axes[inputs.index("i")])
    rising = np.argsort(amps)[np.sort(amps) > 0]
    curves = np.moveaxis(table.grid, inputs.index("i"), 0).reshape(len(amps), -1)[rising]
    falls = ((curves[:-1] != 0) & (curves[1:] == 0)).any(axis=1)
    return float(amps[rising[1:]][falls.argmax()]) if falls.any() else None


class TabulatedChip(Chip, Scope):
    """`reverse` is a MOSFET's channel while it conducts backwards, if the file tells that."""

    conduction: Drop
    reverse: Drop | None = None
    turn_on: Characteristic
    turn_off: Characteristic

    @model_validator(mode="after")
    def _check(self) -> Self:
        for label, loss in self._losses.items():
            self._at(loss, i=1.0, v=100.0, T=25.0)
            values = self.sample(loss)
            # A formula may hide a negative table behind max(..., 0).
            hidden = loss.table and max(loss.table.values) <= 0 and loss.current_sign > 0
            negative = (values < 0).any() or (hidden and self.covers(loss))
            if negative and not (values > 0).any():
                raise ValueError(
                    f"its {label} is negative throughout: correct the sign, or the values given "
                    "to the file's variables"
                )
        return self

    @property
    def _losses(self) -> dict[str, Characteristic]:
        off = "recovery energy" if self.kind == "diode" else "turn-off energy"
        return {"voltage drop": self.conduction, "turn-on energy": self.turn_on, off: self.turn_off}

    @property
    def extent(self) -> Extent:
        """The file's stated limits, or else what the tables of all three losses cover."""
        return Extent(self._current_limit_a(), self._voltage_limit_v(), self._junction_limits_c())

    def _current_limit_a(self) -> float:
        low, high = (limit or 0 for limit in self.limits.get("i", (None, None)))
        amps = -low if self.conduction.current_sign < 0 and low < 0 else high
        return amps if amps > 0 else self._reach("i")

    def _voltage_limit_v(self) -> float:
        low, high = (limit or 0 for limit in self.limits.get("v", (None, None)))
        # Makers state a diode's blocking voltage with either sign.
        volts = max(-low, high) if self.kind == "diode" else high
        return volts if volts > 0 else self._reach("v")

    def _junction_limits_c(self) -> tuple[float, float]:
        spans = [(-math.inf, math.inf)]
        for loss in self._losses.values():
            points = np.concatenate([[], *self.axes(loss, "T")])
            # A formula may carry a table at one temperature to the others.
            fewest_points = 2 if "T" in loss.names else 1
            if len(points) >= fewest_points:
                spans.append((float(min(points)), float(max(points))))
        coldest, hottest = self.limits.get("T", (None, None))
        if coldest is None:
            coldest = max(low for low, _ in spans)
        if hottest is None:
            hottest = min(high for _, high in spans)
        return coldest, hottest

    def _reach(self, name: str) -> float:
        """An axis with one point beyond zero only sets a proportion, and has no end."""
        ends = [
            [float(axis[-1]) for axis in self.axes(loss, name) if len(axis) > 1]
            for loss in self._losses.values()
        ]
        return min(max(of_one_loss, default=math.inf) for of_one_loss in ends)

    @property
    def notes(self) -> Iterator[str]:
        yield from self.caveats
        beyond = {}
        for label, loss in self._losses.items():
            if not (self.sample(loss) > 0).any():
                if self.kind != "diode" or loss is not self.turn_on:
                    yield f"It has no {label}."
            elif loss.table and "v" in loss.inputs and "v" not in loss.names:
                volts = loss.table.axes[1]
                if len(set(volts)) == 1:
                    yield f"Its {label} is that at {abs(volts[0]):g} V, whatever the voltage."
            for table, inputs in self.sources(loss):
                if amps := _first_padding_a(table, inputs, loss.current_sign):
                    yield (
                        f"Its {label} falls to zero at {amps:g} A in a table, as where a curve is "
                        "padded with zeros. Its losses near and past that current are too low."
                    )
                for name, axis in zip(inputs, table.axes, strict=True):
                    value = self.variables.get(name)
                    if value is not None and not min(axis) <= value <= max(axis):
                        beyond[name] = f"{min(axis):g} to {max(axis):g}"
        for name, span in beyond.items():
            yield f"Its {name} is outside the {span} of a table, which is extended linearly."

    def voltage_drop(self, amps: ArrayLike, celsius: ArrayLike) -> Array:
        return self._at(self.conduction, i=amps, T=celsius)

    def reverse_drop(self, amps: ArrayLike, celsius: ArrayLike) -> Array:
        return self._at(self.reverse or self.conduction, i=amps, T=celsius)

    def turn_on_energy(self, amps: ArrayLike, volts: ArrayLike, celsius: ArrayLike) -> Array:
        return self._at(self.turn_on, i=amps, v=volts, T=celsius)

    def turn_off_energy(self, amps: ArrayLike, volts: ArrayLike, celsius: ArrayLike) -> Array:
        return self._at(self.turn_off, i=amps, v=volts, T=celsius)

    def _at(self, loss: Characteristic, **at: ArrayLike) -> Array:
        value = self.value(loss, **at)
        if not np.isfinite(value).all():
            where = np.unravel_index(np.argmin(np.isfinite(value)), value.shape)
            point = ", ".join(
                f"{name} = {np.broadcast_to(at[name], value.shape)[where]:g}"
                for name in loss.inputs
            )
            raise InputError(
                f"the formula {loss.formula!r:.80} has no finite value at {point}. Correct it."
            )
        return np.maximum(value, 0)
