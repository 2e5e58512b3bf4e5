"""A file of many turbines, split in one pass into the rows of each."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import combinations
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ...base import Indices, InputError
from ..names import name_key
from ..tables.cells import ColumnCells
from ..tables.stored_rows import StoredRows, store_layout
from ..tables.table import TableSource
from .columns import ColumnFinder, select_columns, select_whole_rows
from .options import ReaderOptions
from .record_reader import open_table, selected_rows
from .sources import sources_in
from .times import DateOrder, parse_times

_MOST_TURBINES = 10_000
# From the first time to the last, under each order of day and month that gives real dates.
Period = dict[DateOrder, Indices]


@dataclass(frozen=True)
class TurbineRecord:
    """One turbine's rows from some `files`. `read_record` takes it in place of those."""

    files: list[Path]
    tables: list[StoredRows]


@dataclass
class TurbineRows:
    """One turbine's rows in one file, which has several tables only if it is an archive.

    `spellings` are the ways in which the file writes its name. `time_columns` has the index of
    each part of the time in each table.
    """

    spellings: list[str] = field(default_factory=list)
    time_columns: dict[StoredRows, dict[str, int]] = field(default_factory=dict)

    @property
    def tables(self) -> list[StoredRows]:
        return list(self.time_columns)


class SplitFile:
    """Sets aside the rows of each name in the column `each`, in a new `folder`.

    Only the columns that the `options` select are kept, and one batch is in memory at a time.
    `turbines` is by `name_key`. `nameless_rows` have no name, and `first_nameless` is the place of
    the first.
    """

    def __init__(self, path: Path, each: str, options: ReaderOptions, folder: Path) -> None:
        self.turbines: dict[str, TurbineRows] = {}
        self.nameless_rows = 0
        self.first_nameless = ""
        for number, source in enumerate(sources_in([path])):
            self._split(source, each, options, folder / str(number))
        if not self.turbines and options.where:
            wanted = " and ".join(options.where)
            raise InputError(f"{path}: no rows with {wanted} and a {each}. Check --where.")
        if not self.turbines:
            raise InputError(f"{path}: {each} is empty. Correct --each.")

    def _split(self, source: TableSource, each: str, options: ReaderOptions, folder: Path) -> None:
        table = open_table(source, options)
        if options.join or options.tags:
            selection = select_whole_rows(table, options)
        else:
            selection = select_columns(table, options, [])
        names = ColumnFinder(table, None).named("each", each)
        time_columns = {part: column.index for part, column in selection.time.items()}
        store_layout(table.layout, folder)
        stored: dict[str, StoredRows] = {}
        for batch in selected_rows(table, selection, names):
            lines = batch[names].lines
            for key, spellings, rows in _by_name(batch[names]):
                if not key:
                    self._count_nameless(table.origin, lines[rows])
                    continue
                turbine = self.turbines.setdefault(key, TurbineRows())
                turbine.spellings = list(dict.fromkeys(turbine.spellings + spellings))
                if key not in stored:
                    stored[key] = StoredRows(table.origin, folder / f"{len(stored)}.arrows")
                    turbine.time_columns[stored[key]] = time_columns
                arrays = {column.index: cells.values.take(rows) for column, cells in batch.items()}
                stored[key].append(lines[rows], arrays)
                if len(self.turbines) > _MOST_TURBINES:
                    raise InputError(
                        f"{table.origin}: {each} has over {_MOST_TURBINES:,} values. Correct "
                        "--each."
                    )

    def _count_nameless(self, origin: str, lines: Indices) -> None:
        self.first_nameless = self.first_nameless or f"line {lines[0]} of {origin}"
        self.nameless_rows += len(lines)


def _by_name(names: ColumnCells) -> Iterator[tuple[str, list[str], Indices]]:
    """Each name's key, its spellings, and its rows in the file's order."""
    encoded = pc.dictionary_encode(names.text())
    spellings = encoded.dictionary.to_pylist()
    groups: dict[str, list[int]] = {}
    for code, spelling in enumerate(spellings):
        groups.setdefault(name_key(spelling), []).append(code)
    codes = encoded.indices.to_numpy()
    rows_by_code = np.split(np.argsort(codes, kind="stable"), np.cumsum(np.bincount(codes)))
    for key, group in groups.items():
        rows = np.sort(np.concatenate([rows_by_code[code] for code in group]))
        yield key, [spellings[code] for code in group], rows


def are_successive(in_each_file: list[TurbineRows], time_format: str | None) -> bool:
    """Whether the files have times, and no two of them cover mostly the same period."""
    if not all(columns for rows in in_each_file for columns in rows.time_columns.values()):
        return False
    periods = [
        [_period(table, columns, time_format) for table, columns in rows.time_columns.items()]
        for rows in in_each_file
    ]
    return not any(
        _mostly_overlap(one, other)
        for ones, others in combinations(periods, 2)
        for one in ones
        for other in others
    )


def _period(table: StoredRows, columns: dict[str, int], time_format: str | None) -> Period:
    """By the first and the last row. It is empty if their times cannot be read."""
    batches = (arrays for _, arrays in table.batches(list(columns.values()), 0))
    first = last = next(batches)
    for arrays in batches:
        last = arrays
    ends = {
        part: ColumnCells(pa.concat_arrays([start[:1], end[-1:]]), np.arange(2), part, "", None)
        for part, start, end in zip(columns, first, last, strict=True)
    }
    try:
        readings = parse_times(ends, time_format).readings
    except InputError:  # reading the record reports it
        return {}
    return {order: np.sort(times) for order, times in readings.items()}


def _mostly_overlap(one: Period, other: Period) -> bool:
    """Whether over half of the shorter period lies in the longer, however the dates are read."""
    orders = one.keys() & other.keys()
    for order in orders:
        start, end = one[order]
        other_start, other_end = other[order]
        shared = min(end, other_end) - max(start, other_start)
        if 2 * shared <= min(end - start, other_end - other_start):
            return False
    return bool(orders)
