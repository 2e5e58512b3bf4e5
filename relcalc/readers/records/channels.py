"""One quantity of a record: its cells, converted and checked."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from ...base import Array, InputError
from ...channels import CHANNELS
from ..tables.cells import Cells
from ..tables.table import Column, Table
from .finder import header
from .options import ReaderOptions
from .quantities import CELSIUS, KELVIN, QUANTITIES, ROLES, Unit, flag
from .units import chosen_unit, spaced, take_units

_NINES = 99, 999, 9999, 99999, 999999
_HIGHEST_USUAL_WIND = 13.0
# Past this many rows, values are kept in single precision, so that a year at 1 s fits in memory.
_DOUBLE_ROWS = 2**21


class Channel:
    """Gathers the field `key` of a profile, from each file in turn."""

    def __init__(self, key: str, options: ReaderOptions, notes: list[str]) -> None:
        self.key, self._options, self._notes = key, options, notes
        self._quantity = ROLES[key].quantity
        names = f"{ROLES[key].option}_unit", f"{self._quantity}_unit"
        self._unit_options = [name for name in names if name in ReaderOptions.model_fields]
        # One growing block, since a list of parts and their join would need twice the memory.
        self._bytes, self._dtype = bytearray(), "float64"
        self.unit: Unit | None = None
        self._rows = self._numbers = self._implausible = 0
        self._example = self._origin = self._name = ""
        self._guessed = False

    def start(
        self, table: Table, columns: list[Column], fallback: Unit | None, power: Unit | None
    ) -> None:
        """Take the unit from the option, the header, `fallback` or the titles, in that order.

        Reactive power with none of those is scaled like the `power`.
        """
        self.columns, self._origin = columns, table.origin
        self._name, quantity = " and ".join(column.name for column in columns), self._quantity
        for option in self._unit_options:
            if text := getattr(self._options, option):
                self.unit = chosen_unit(quantity, text, option)
                return
        stated = {unit for column in columns for unit in header(column).units}
        units = {unit for of, unit in stated if of == quantity}
        if stated and not units and not header(columns[0]).lettered:
            of, unit = stated.pop()
            raise self._ask(
                f"{self._name} is in {unit.name}, which is a unit of {of.replace('_', ' ')}. "
                f"Pick another column with {flag(ROLES[self.key].option)}, unless that is wrong"
            )
        if not units and (strange := header(columns[0]).strange_unit):
            raise self._ask(f"{strange} in {self._name} is not a unit that relcalc knows")
        assumed = QUANTITIES[quantity].assumed
        if not units and fallback:
            units = {fallback}
        # A power in a title is the turbine's rating, and says nothing of the column.
        elif not units and assumed:
            titled = (found for title in table.titles for found in take_units(spaced(title))[0])
            units = {unit for of, unit in titled if of == quantity}
            self._notes += [
                f"{self._name} is in {unit.name}, by the text above the header." for unit in units
            ]
        elif not units and quantity == "reactive_power" and power:
            units = {replace(power, name=power.name.replace("W", "var"))}
            self._notes.append(f"{self._name} has no unit, and takes the power's: {power.name}.")
        if len(units) > 1 or not (units or assumed):
            raise self._ask(f"the unit of {self._name} is not clear")
        self.unit = units.pop() if units else None

    def add(self, batch: dict[Column, Cells]) -> Array:
        """Gather a batch's values, and return them."""
        parts = [
            batch[c].numbers(reaches_thousands="power" in self._quantity) for c in self.columns
        ]
        raw = np.hypot(*parts) if parts[1:] else parts[0]
        numbers = np.isfinite(raw)
        if self.unit is None and numbers.any():
            self.unit = self._guess(raw[numbers])
        unit = self.unit or CELSIUS
        low, high = CHANNELS[self.key].lowest, CHANNELS[self.key].highest
        factor = unit.factor * unit.scale
        with np.errstate(over="ignore"):
            same = (factor, unit.offset) == (1, 0)
            values = raw if same else np.round(raw * factor + unit.offset, 9)
        plausible = (values >= low) & (values <= high)
        for part in parts:
            plausible[codes(part, ROLES[self.key].least_code / unit.scale)] = False
        if not plausible.all():
            odd = numbers & ~plausible
            if self.key == "wind_speed":
                self._refuse_a_component(batch[self.columns[0]], values, odd)
            self._implausible += int(odd.sum())
            self._example = self._example or (f"{raw[odd][0]:g}" if odd.any() else "")
            values = np.where(plausible, values, np.nan)
        self._rows, self._numbers = self._rows + len(raw), self._numbers + int(numbers.sum())
        if self._rows > _DOUBLE_ROWS and self._dtype == "float64":
            self._bytes = bytearray(np.frombuffer(self._bytes).astype("float32").data)
            self._dtype = "float32"
        self._bytes += values.astype(self._dtype).tobytes()
        return values

    def values(self) -> Array | None:
        """Every row's value, with NaN for a missing one; or None if all are."""
        if self._implausible:
            fault = (
                f"{self._implausible:,} values of {self._name}, such as {self._example}, are not "
                "plausible"
            )
            if self._implausible > 0.5 * self._numbers and set(self._example) - set("-9."):
                raise self._ask(f"{fault} when read in {self.unit and self.unit.name}")
            self._notes.append(f"{fault}, and count as missing.")
        if self._implausible == self._numbers:
            return None
        whole, self._bytes = np.frombuffer(self._bytes, self._dtype), bytearray()
        if self._guessed:
            sample = whole[:: 1 + len(whole) // 100_000]
            self._doubt_the_guess(sample[~np.isnan(sample)])
        return whole

    def _guess(self, raw: Array) -> Unit | None:
        unit = QUANTITIES[self._quantity].assumed
        if self._quantity == "temperature":
            readings = raw[(raw > -90) & (raw < 900)]
            if not len(readings):
                return None
            if (typical := np.median(readings)) > 200:
                self._notes.append(
                    f"{self._name} has no unit. It lies near {typical:.0f}, so it is read in "
                    "kelvin."
                )
                return KELVIN
        if unit and self._name != self.key:
            self._notes.append(f"{self._name} has no unit, and is read in {unit.name}.")
        self._guessed = True
        return unit

    def _doubt_the_guess(self, readings: Array) -> None:
        """Judge by the whole record, since its first weeks may be mild in either unit."""
        if not len(readings):
            return
        low, typical, high = np.quantile(readings, [0.005, 0.5, 0.995], method="lower")
        if self.key == "temperature":
            # Air that is this hot, and also this cool, is a winter in degF.
            fault = f"{self._name} has no unit, and runs from {low:.0f} to {high:.0f}"
            if high > 50 or typical > 42 or (high > 42 and typical > 25 and low < 15):
                raise self._ask(f"{fault}, which is too high for degC")
            if high > 35 and self._name != self.key:
                self._notes.append(f"{fault}. If that is degF, give --temperature-unit F.")
        if self.key == "coolant_c" and typical > 75:
            raise self._ask(f"{self._name} has no unit, and {typical:.0f} is too high for degC")
        stormy = len(readings) > 1000 and typical > _HIGHEST_USUAL_WIND
        if self.key == "wind_speed" != self._name and stormy:
            self._notes.append(
                f"{self._name} lies near {typical:.0f}, which is very high for m/s. "
                "If it is in km/h, knots or mph, give --wind-unit."
            )

    def _refuse_a_component(self, cells: Cells, values: Array, odd: NDArray[np.bool_]) -> None:
        """A speed is never negative, but for a logger's code, which is always the same."""
        backwards = odd & (values < -0.5) & (values > -40)
        varied = len(np.unique(values[backwards])) > 2 and backwards.mean() > 0.02
        if varied or (backwards.any() and header(self.columns[0]).axis):
            cells.refuse(
                int(backwards.argmax()),
                "A speed is never negative, so this is one component of the wind. Give --wind the "
                "speed, or both components as U,V.",
            )

    def _ask(self, fault: str) -> InputError:
        options = self._unit_options
        remedy = f"with {flag(options[0])}" if options else "in the header, in brackets"
        return InputError(f"{self._origin}: {fault}. Give the unit {remedy}.")


def codes(raw: Array, least: float) -> NDArray[np.intp]:
    """The rows with a code like 99.9 or -9999. A true reading has a neighbour of its size."""
    rows = np.flatnonzero((raw >= least) | (raw <= -min(least, 999)))
    fraction, whole = np.modf(np.abs(raw[rows]))
    rows = rows[np.isin(whole, _NINES) & ((fraction == 0) | (fraction > 0.89))]
    others = np.setdiff1d(np.flatnonzero(np.isfinite(raw)), rows, True) if len(rows) else rows
    if not len(others):
        return rows
    after = np.searchsorted(others, rows)
    sides = raw[others[np.clip([after - 1, after], 0, len(others) - 1)]]
    return rows[np.abs(sides / raw[rows] - 1).min(axis=0) > 0.15]
