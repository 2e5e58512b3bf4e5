"""The rows of one or more files, gathered into times and values."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import islice

import numpy as np
import pyarrow.compute as pc

from ...base import InputError, seconds
from ...channels import CHANNELS, POWER
from ..names import is_named, name_key
from ..tables.cells import ColumnCells, matches
from ..tables.layout import SUMMARY, is_srw
from ..tables.reshaped import JoinedTables, TaggedTable
from ..tables.table import Column, Table, TableReader, TableSource, rows_where
from ..text import check_rows
from . import headers
from .channel_reader import ChannelReader, CompanionReader, Implausible
from .columns import ColumnFinder, ColumnSelection, MissingColumnError, select_columns
from .options import ReaderOptions
from .timeline import COMPANION, ChannelValues, Timeline, TimelineBuilder, format_time
from .times import HOUR, SECOND, ParsedTimes, parse_times
from .units import Unit, chosen_unit

_HOURS_A_YEAR = 8760
_MOST_CLOSING_ROWS = 6
_MOST_LISTED_VALUES = 12
_JOIN = "If the files hold different columns of the same times, give --join."


class RecordReader:
    """Reads file after file of one record."""

    def __init__(self, origin: str, options: ReaderOptions, notes: list[str]) -> None:
        self._origin = origin
        self._options = options
        self._notes = notes
        self.clock = TimelineBuilder(origin, options.timezone)
        self._channels: dict[str, ChannelReader] = {}
        self._count = 0
        self._first_machine: dict[str, str] = {}  # by the column that names it
        self._srw = False
        self.dated = False
        self.columns: dict[str, str] = {}
        self.unread: dict[str, tuple[str, ...]] = {}
        self.height_m: float | None = None
        self.companion = CompanionReader()
        self._filtered: dict[str, tuple[str, ...]] = {}  # the first cells of each --where column

    def read(self, sources: Callable[[], Iterable[TableSource]]) -> None:
        """Read the tables that `sources` gives, which may be called more than once."""
        if self._options.join:
            self._read(JoinedTables(lambda: map(self._opened, sources()), self._origin))
            return
        try:
            for source in sources():
                self._read(self._opened(source))
        except MissingColumnError as error:
            several = len(list(islice(sources(), 2))) > 1
            raise InputError(f"{error} {_JOIN}" if several else str(error)) from None

    def _opened(self, source: TableSource) -> Table:
        options = self._options
        opened = partial(open_table, source, options)
        if not options.tags:
            return opened()
        finder = ColumnFinder(opened(), None)
        columns = finder.several("tags", options.tags)
        if len(set(columns)) not in (2, 3) or len(set(columns)) < len(columns):
            raise finder.error("--tags takes two or three columns, as Tag,Value or Tag,Value,Unit")
        return TaggedTable(opened, *columns)

    def _read(self, table: Table) -> None:
        selection = select_columns(table, self._options, self._notes)
        self._start(table, selection)
        if selection.companion:
            self.companion.start(selection.companion)
        self._filtered = {column.name: column.sample for column, _ in selection.where}
        for batch in selected_rows(table, selection):
            self._add(batch, selection)

    def values(self) -> ChannelValues:
        """Each channel that has any value. The first drives the converter."""
        if not self._count:
            wanted = " and ".join(self._options.where)
            remedy = f" with {wanted}. Check --where" if wanted else ". Add some"
            for name, cells in self._filtered.items():
                examples = list(dict.fromkeys(cells))[:_MOST_LISTED_VALUES]
                remedy += f". {name} has values like {', '.join(f'{e!r:.40}' for e in examples)}"
            raise InputError(f"{self._origin}: no rows{remedy}.")
        found: ChannelValues = {}
        for key, channel in self._channels.items():
            values = channel.values()
            if values is not None:
                found[key] = values
            elif not found:
                raise InputError(
                    f"{self._origin}: {self.columns[key]} has no valid value. Pick another column."
                )
            else:
                self._notes.append(f"{self.columns.pop(key)} has no valid value, and is not used.")
        companion = self.companion.values()
        return found if companion is None else found | {COMPANION: companion}

    @property
    def implausible(self) -> dict[str, Implausible]:
        return {
            key: each.implausible
            for key, each in self._channels.items()
            if each.implausible.count and key in self.columns
        }

    @property
    def units(self) -> dict[str, Unit]:
        return {
            key: each.unit
            for key, each in self._channels.items()
            if each.unit and key in self.columns
        }

    def timeline(self) -> Timeline:
        if self.dated:
            return self.clock.timeline(self._notes)
        if self._options.join or self._options.tags:
            raise InputError(f"{self._origin}: found no times to join on. Name them with --time.")
        if self._options.step:
            step = round(seconds(self._options.step, "--step") * SECOND)
        else:
            years, implausible = divmod(self._count, _HOURS_A_YEAR)
            step = HOUR if implausible else HOUR // years
            self._notes.append(
                f"There are no times. The rows are read as a year's, every {step / SECOND:g} s."
            )
        step_is_known = self._options.step or self._srw or self._count == _HOURS_A_YEAR
        fits_in_64_bits = step < 2**62 / self._count
        if not (step_is_known and step > 0 and fits_in_64_bits):
            raise InputError(
                f"{self._origin}: found no times. Name their column with --time, or give the step "
                "between rows with --step, like 10min."
            )
        return Timeline(0, np.array([step]), np.array([self._count - 1]))

    def _start(self, table: Table, selection: ColumnSelection) -> None:
        if not self._channels:
            self._channels = {
                key: ChannelReader(CHANNELS[key], self._options, self._notes)
                for key in selection.values
            }
            self.dated = bool(selection.time)
            self.height_m = selection.height_m
            self.unread = selection.unread
            self._srw = is_srw([column.name for column in table.columns])
            parts = {"time": list(selection.time.values()), **selection.values}
            self.columns = {
                key: ", ".join(c.name for c in found) for key, found in parts.items() if found
            }
        elif (
            list(selection.values) != list(self._channels)
            or bool(selection.time) != self.dated
            or selection.height_m != self.height_m
        ):
            raise InputError(
                f"{table.origin}: its columns differ from the first file's "
                f"({', '.join(self.columns.values())}). Give only the files of one record. {_JOIN}"
            )
        for key, channel in self._channels.items():
            mean = self._channels.get(CHANNELS[key].describes or "")
            channel.start(
                table, selection.values[key], mean.unit if mean else None, self._power_unit()
            )

    def _power_unit(self) -> Unit | None:
        if POWER.field in self._channels:
            return self._channels[POWER.field].unit
        text = self._options.power_unit
        return chosen_unit("power", text, "power_unit") if text else None

    def _add(self, batch: dict[Column, ColumnCells], selection: ColumnSelection) -> None:
        rows = len(next(iter(batch.values())))
        times = None
        if not rows:
            return
        if self.dated:
            parts = {part: batch[column] for part, column in selection.time.items()}
            try:
                times = parse_times(parts, self._options.time_format)
            except InputError:
                # Only now look for totals, so that sound rows cost nothing.
                totals = self._totals(next(iter(parts.values())))
                if totals.any():
                    self._add(rows_where(batch, ~totals), selection)
                    return
                raise
            self.clock.add(times)
        self._count += rows
        check_rows(self._origin, self._count)
        for column in selection.machines:
            self._refuse_second_machine(batch[column], times)
        for channel in self._channels.values():
            channel.add(batch)
        self.companion.add(batch[selection.companion] if selection.companion else None, rows)

    def _totals(self, times: ColumnCells) -> np.ndarray:
        """The rows that sum up others: by their word, or as the last few and with no time."""
        text = times.text()
        totals = matches(text, f"(?i)^{SUMMARY.pattern}")
        timed = matches(text, r"\d")
        after_last_time = int(timed[::-1].argmax())  # also 0 if no row has a time
        if after_last_time and after_last_time <= _MOST_CLOSING_ROWS:
            totals[-after_last_time:] = True
        if totals.any():
            first = int(totals.argmax())
            self._notes.append(
                f"Rows with no time are taken for totals and left out: {totals.sum():,}, from "
                f"{text[first].as_py()!r:.40} in line {times.lines[first]} of {times.origin}."
            )
        return totals

    def _refuse_second_machine(self, cells: ColumnCells, times: ParsedTimes | None) -> None:
        text = cells.text()
        names = [name for name in pc.unique(text).to_pylist() if name]
        for name in names:
            first = self._first_machine.setdefault(cells.name, name)
            if name_key(name) != name_key(first):
                row = pc.index(text, name).as_py()
                when = (
                    f" at {format_time(next(iter(times.readings.values()))[row])}" if times else ""
                )
                cells.refuse(
                    row,
                    f"That is a second one{when}, after {first!r:.40}. Pick one, as with "
                    f'--where "{cells.name}={first:.40}".',
                )


def open_table(source: TableSource, options: ReaderOptions) -> TableReader:
    """One table of a record, as its file has it."""
    named = _header_names_in(options)
    return TableReader(
        source,
        lambda name: headers.is_known(name) or headers.bare_name(name) in named,
        options.sheet,
        options.encoding,
    )


def selected_rows(
    table: Table, selection: ColumnSelection, *further: Column
) -> Iterator[dict[Column, ColumnCells]]:
    """The cells of the selected and any `further` columns, in the rows that --where keeps."""
    # With no times, a row whose chosen cells are empty is still a step.
    columns = [*selection.columns, *further] if selection.time else table.columns
    for batch in table.batches(columns, selection.optional):
        for column, value in selection.where:
            batch = rows_where(batch, is_named(batch[column].text(), value))
        yield batch


def _header_names_in(options: ReaderOptions) -> set[str]:
    """The user's names for the time and the driver, which help to find the header's row."""
    drivers = [channel for channel in CHANNELS.values() if channel.role == "driver"]
    given = [options.time, options.tags, *(getattr(options, channel.option) for channel in drivers)]
    names = []
    for text in filter(None, given):
        names += [text, *text.split(",")]
    return {headers.bare_name(name) for name in names}
