"""One channel of a record: its cells, converted and checked."""

from contextlib import suppress
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import NDArray

from ...base import Array, InputError
from ...channels import AIR, COOLANT, POWER, WIND, Channel
from ...notes import Caution
from ..tables.cells import ColumnCells
from ..tables.table import Column, Table
from .headers import header_of
from .options import ReaderOptions, flag
from .units import CELSIUS, KELVIN, QUANTITIES, Unit, chosen_unit, spaced, take_units

_NINES = 99, 999, 9999, 99999, 999999
_HIGHEST_USUAL_WIND = 13.0
# Past this many rows, values are kept in single precision, so that a year at 1 s fits in memory.
_DOUBLE_ROWS = 2**21
_MARKED_ROWS_OF_A_BATCH = 500
# No climate has such a median, or such hot hours, in degC.
_HOTTEST_USUAL_AIR = 42
_HOTTEST_AIR = 57
_NOT_THE_AIR = "If it is not the outdoor air's, name that with --temperature, or give --ambient"


@dataclass
class Implausible:
    """A channel's values out of range: how many, the first as it is written, and some `rows`."""

    count: int = 0
    example: float = 0.0
    rows: list[int] = field(default_factory=list)

    def add(self, raw: Array, rows: NDArray[np.intp], first_row: int) -> None:
        if len(rows) and not self.count:
            self.example = float(raw[rows[0]])
        self.count += len(rows)
        self.rows += (first_row + rows[:: 1 + len(rows) // _MARKED_ROWS_OF_A_BATCH]).tolist()


class ChannelReader:
    """Gathers the values of one `channel` of a profile, from each file in turn."""

    def __init__(self, channel: Channel, options: ReaderOptions, notes: list[str]) -> None:
        self._channel = channel
        self._options = options
        self._notes = notes
        names = f"{channel.option}_unit", f"{channel.quantity}_unit"
        self._unit_options = [name for name in names if name in ReaderOptions.model_fields]
        self.unit: Unit | None = None
        self._guessed = False
        # One growing block, since a list of parts and their join would need twice the memory.
        self._bytes = bytearray()
        self._dtype = "float64"
        self._rows = 0
        self._numbers = 0
        self.implausible = Implausible()
        self._origin = ""
        self._name = ""

    def start(
        self, table: Table, columns: list[Column], fallback: Unit | None, power: Unit | None
    ) -> None:
        """Take the unit from the option, the header, `fallback` or the titles, in that order.

        Reactive power with none of those is scaled like the `power`.
        """
        self.columns = columns
        self._origin = table.origin
        self._name = " and ".join(column.name for column in columns)
        earlier = self.unit
        self.unit = self._stated_unit(table, fallback, power)
        if earlier and self.unit and earlier.is_energy != self.unit.is_energy:
            raise InputError(
                f"{self._origin}: {self._name} is in {self.unit.name} here, and in {earlier.name} "
                "in the file before. Read each by itself."
            )

    def _stated_unit(self, table: Table, fallback: Unit | None, power: Unit | None) -> Unit | None:
        columns = self.columns
        quantity = self._channel.quantity
        stated = {unit for column in columns for unit in header_of(column).units}
        units = {unit for of, unit in stated if of == quantity}
        if chosen := self._chosen_unit(units):
            return chosen
        if stated and not units and not header_of(columns[0]).unit_is_last_letter:
            of, unit = stated.pop()
            raise self._unit_error(
                f"{self._name} is in {unit.name}, which is a unit of {of.replace('_', ' ')}. "
                f"Pick another column with {flag(self._channel.option)}, unless that is wrong"
            )
        unknown = header_of(columns[0]).unknown_unit
        if unknown and not units:
            raise self._unit_error(f"{unknown} in {self._name} is not a unit that relcalc knows")
        assumed = QUANTITIES[quantity].assumed
        if not units and fallback and not fallback.is_energy:
            units = {fallback}
        # A power in a title is the turbine's rating, and says nothing of the column.
        elif not units and assumed:
            titled = (found for title in table.titles for found in take_units(spaced(title))[0])
            units = {unit for of, unit in titled if of == quantity}
            self._notes += [
                f"{self._name} is in {unit.name}, by the text above the header." for unit in units
            ]
        elif not units and quantity == "reactive_power" and power and not power.is_energy:
            units = {replace(power, name=power.name.replace("W", "var"))}
            self._notes.append(f"{self._name} has no unit, and takes the power's: {power.name}.")
        if len(units) > 1 or not (units or assumed):
            raise self._unit_error(f"the unit of {self._name} is not clear")
        return units.pop() if units else None

    def _chosen_unit(self, stated: set[Unit]) -> Unit | None:
        """The unit that an option gives, if it applies to a column whose header has `stated`."""
        for option in self._unit_options:
            text = getattr(self._options, option)
            is_the_airs = self._channel is COOLANT and option == "temperature_unit"
            if not text or (is_the_airs and stated):
                continue
            unit = chosen_unit(self._channel.quantity, text, option)
            if unit.is_energy and self._channel.describes:
                return None
            energy = next((each for each in stated if each.is_energy), None)
            if energy and not unit.is_energy:
                raise InputError(
                    f"{self._origin}: {self._name} is an energy, and not in {unit.name}. Give "
                    f"{flag(option)} {energy.name}, which is divided by the step."
                )
            return unit
        return None

    def add(self, batch: dict[Column, ColumnCells]) -> None:
        reaches_thousands = self._channel.quantity in ("power", "reactive_power")
        parts = [
            batch[column].numbers(reaches_thousands=reaches_thousands) for column in self.columns
        ]
        raw = np.hypot(*parts) if len(parts) > 1 else parts[0]
        numbers = np.isfinite(raw)
        if self.unit is None and numbers.any():
            self.unit = self._guess_unit(raw[numbers])
        unit = self.unit or CELSIUS
        factor = unit.factor * unit.scale
        values = raw
        if factor != 1 or unit.offset != 0:
            with np.errstate(over="ignore"):
                values = np.round(raw * factor + unit.offset, 9)
        plausible = (values >= self._channel.lowest) & (values <= self._channel.highest)
        for part in parts:
            plausible[missing_value_codes(part, self._channel.least_code / unit.scale)] = False
        if not plausible.all():
            implausible = numbers & ~plausible
            if self._channel is WIND:
                self._refuse_a_component(batch[self.columns[0]], values, implausible)
            self.implausible.add(raw, np.flatnonzero(implausible), self._rows)
            values = np.where(plausible, values, np.nan)
        self._rows += len(raw)
        self._numbers += int(numbers.sum())
        if self._rows > _DOUBLE_ROWS and self._dtype == "float64":
            self._bytes = bytearray(np.frombuffer(self._bytes).astype("float32").data)
            self._dtype = "float32"
        self._bytes += values.astype(self._dtype).tobytes()

    def values(self) -> Array | None:
        """Every row's value, with NaN for a missing one; or None if all are."""
        count, example = self.implausible.count, f"{self.implausible.example:g}"
        made_of_nines = set(example) <= set("-9.")
        if count > 0.5 * self._numbers and not made_of_nines:
            raise self._unit_error(
                f"{count:,} values of {self._name}, such as {example}, are not plausible when read "
                f"in {self.unit and self.unit.name}"
            )
        if count == self._numbers:
            return None
        whole = np.frombuffer(self._bytes, self._dtype)
        self._bytes = bytearray()
        sample = whole[:: 1 + len(whole) // 100_000]
        readings = sample[~np.isnan(sample)]
        if len(readings):
            if self._guessed:
                self._check_guessed_unit(readings)
            self._check_meaning(readings)
        return whole

    def _check_meaning(self, readings: Array) -> None:
        """Whether the column can be what it is taken for, in the unit that it has."""
        typical, high = np.quantile(readings, [0.5, 0.95], method="lower")
        is_too_hot = typical > _HOTTEST_USUAL_AIR or high > _HOTTEST_AIR
        if self._channel is AIR and is_too_hot and self._options.clean:
            raise InputError(
                f"{self._origin}: {self._name} lies near {typical:.0f} degC and reaches "
                f"{high:.0f}, which is hotter than any climate. {_NOT_THE_AIR}. --no-clean takes "
                "it as it is."
            )
        if self.unit and self.unit.is_energy and _is_running_total(readings):
            raise InputError(
                f"{self._origin}: {self._name} is a meter's running total. Give --power the energy "
                "of each step, or a power."
            )

    @property
    def _has_relcalcs_name(self) -> bool:
        """Whether the column is called as the profile's field is, which implies its unit."""
        return self._name == self._channel.field

    def _guess_unit(self, raw: Array) -> Unit | None:
        unit = QUANTITIES[self._channel.quantity].assumed
        if self._channel.quantity == "temperature":
            readings = raw[(raw > -90) & (raw < 900)]
            if not len(readings):
                return None
            typical = np.median(readings)
            if typical > 200:
                self._notes.append(
                    f"{self._name} has no unit. It lies near {typical:.0f}, so it is read in "
                    "kelvin."
                )
                return KELVIN
        if unit and not self._has_relcalcs_name:
            self._notes.append(f"{self._name} has no unit, and is read in {unit.name}.")
        self._guessed = True
        return unit

    def _check_guessed_unit(self, readings: Array) -> None:
        """Judge by the whole record, since its first weeks may be mild in either unit."""
        low, typical, high = np.quantile(readings, [0.005, 0.5, 0.995], method="lower")
        if self._channel is AIR:
            fault = f"{self._name} has no unit, and runs from {low:.0f} to {high:.0f}"
            # Air that is this hot, and also this cool, is a winter in degF.
            winter_in_fahrenheit = high > 42 and typical > 25 and low < 15
            if high > 50 or typical > _HOTTEST_USUAL_AIR or winter_in_fahrenheit:
                raise self._unit_error(f"{fault}, which is too high for degC")
            if high > 35 and not self._has_relcalcs_name:
                self._notes.append(Caution(f"{fault}. If that is degF, give --temperature-unit F."))
        if self._channel is COOLANT and typical > 75:
            raise self._unit_error(
                f"{self._name} has no unit, and {typical:.0f} is too high for degC"
            )
        stormy = len(readings) > 1000 and typical > _HIGHEST_USUAL_WIND
        if self._channel is WIND and stormy and not self._has_relcalcs_name:
            self._notes.append(
                Caution(
                    f"{self._name} lies near {typical:.0f}, which is very high for m/s. "
                    "If it is in km/h, knots or mph, give --wind-unit."
                )
            )

    def _refuse_a_component(
        self, cells: ColumnCells, values: Array, implausible: NDArray[np.bool_]
    ) -> None:
        """A speed is never negative, but for a logger's code, which is always the same."""
        # A cup's offset may take it a little below zero.
        least = 0.0 if header_of(self.columns[0]).axis else -0.5
        backwards = implausible & (values < least) & (values > -40)
        varied = len(np.unique(values[backwards])) > 2 and backwards.mean() > 0.02
        if varied or (backwards.any() and header_of(self.columns[0]).axis):
            cells.refuse(
                int(backwards.argmax()),
                "A speed is never negative, so this is one component of the wind. Give --wind the "
                "speed, or both components as U,V.",
            )

    def _unit_error(self, fault: str) -> InputError:
        options = self._unit_options
        remedy = f"with {flag(options[0])}" if options else "in the header, in brackets"
        if self._channel is POWER:
            remedy += ": W, kW or MW, or Wh, kWh or MWh for the energy of each step"
        if self._channel is AIR:
            return InputError(
                f"{self._origin}: {fault}. {_NOT_THE_AIR}. Otherwise give the unit {remedy}."
            )
        return InputError(f"{self._origin}: {fault}. Give the unit {remedy}.")


class CompanionReader:
    """Gathers the wind or the power that is not the driver, in whatever unit it has."""

    def __init__(self) -> None:
        self.name = ""
        self.m_per_s = 1.0  # of one unit, if it is the wind
        self._bytes = bytearray()
        self._rows = 0

    def start(self, column: Column) -> None:
        for quantity, unit in header_of(column).units:
            if quantity == WIND.quantity:
                self.m_per_s = unit.scale * unit.factor

    def add(self, cells: ColumnCells | None, rows: int) -> None:
        # Nobody asked for this column, so a fault in it must not stop the reading.
        if cells is not None:
            self.name = cells.name
            with suppress(InputError):
                values = cells.numbers(reaches_thousands=True)
                values[missing_value_codes(values, POWER.least_code)] = np.nan
                values[np.abs(values) > 1e12] = np.nan
                self._pad()
                self._bytes += values.astype(np.float32).tobytes()
        self._rows += rows

    def values(self) -> Array | None:
        if not self._bytes:
            return None
        self._pad()
        whole = np.frombuffer(self._bytes, np.float32)
        self._bytes = bytearray()
        return whole

    def _pad(self) -> None:
        self._bytes += np.full(self._rows - len(self._bytes) // 4, np.nan, np.float32).tobytes()


def _is_running_total(readings: Array) -> bool:
    """A meter moves one way, but for a reset and the little that a standing turbine draws."""
    changes = np.diff(readings)
    changes = changes[changes != 0]
    if len(changes) < 20:
        return False
    large = changes[np.abs(changes) >= np.median(np.abs(changes))]
    return bool(abs(np.sign(large).mean()) > 0.9)


def missing_value_codes(raw: Array, least: float) -> NDArray[np.intp]:
    """The rows with a code like 99.9 or -9999. A true reading has a neighbour of its size."""
    rows = np.flatnonzero((raw >= least) | (raw <= -min(least, 999)))
    fraction, whole = np.modf(np.abs(raw[rows]))
    rows = rows[np.isin(whole, _NINES) & ((fraction == 0) | (fraction > 0.89))]
    if not len(rows):
        return rows
    others = np.setdiff1d(np.flatnonzero(np.isfinite(raw)), rows, assume_unique=True)
    if not len(others):
        return rows
    after = np.searchsorted(others, rows)
    sides = raw[others[np.clip([after - 1, after], 0, len(others) - 1)]]
    return rows[np.abs(sides / raw[rows] - 1).min(axis=0) > 0.15]
