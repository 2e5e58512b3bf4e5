"""Tables in other shapes, seen as one with a column for each signal.

Each row keeps only its own signals, and is blank in the others. The record reader then merges the
rows of one time, as it does any that repeat.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ...base import InputError
from .cells import ColumnCells
from .table import Column, Table, rows_where
from .text_table import MAX_COLUMNS


class JoinedTables:
    """Tables side by side. Columns of one name, such as the time, are one column.

    `tables` opens them anew at each call, so that only one is open at a time.
    """

    def __init__(self, tables: Callable[[], Iterable[Table]], origin: str) -> None:
        self.origin = origin
        self.titles: list[str] = []
        self._tables = tables
        found: dict[tuple[str, ...], Column] = {}
        headers = []
        for table in tables():
            self.titles += table.titles
            headers.append({column.header for column in table.columns})
            if len(headers[-1]) < len(table.columns):
                raise InputError(f"{table.origin}: --join needs a different name for each column.")
            for column in table.columns:
                found.setdefault(column.header, replace(column, index=len(found)))
        self.columns = list(found.values())
        self._shared = set.intersection(*headers)
        if not self._shared:
            raise InputError(
                f"{origin}: the tables share no column to join on. Give the time the same header "
                "in each."
            )

    def batches(
        self, columns: Sequence[Column], optional: Sequence[Column] = ()
    ) -> Iterator[dict[Column, ColumnCells]]:
        wanted = {column.header for column in columns}
        signals = wanted - self._shared or wanted
        for table in self._tables():
            own = {column.header: column for column in table.columns}
            if not signals & own.keys():
                continue
            source = {c: own[c.header] for c in (*columns, *optional) if c.header in own}
            needed = [source[column] for column in columns if column in source]
            for batch in table.batches(needed, list(source.values())):
                yield {
                    column: batch[source[column]] if column in source else _blank(batch, column)
                    for column in (*columns, *optional)
                }


class TaggedTable:
    """A table in long format. A row has a signal's `tag`, its `value`, and perhaps its `unit`."""

    def __init__(
        self, table: Callable[[], Table], tag: Column, value: Column, unit: Column | None = None
    ) -> None:
        first = table()
        self.origin = first.origin
        self.titles = first.titles
        self._table = table
        self._tag = tag
        self._value = value
        units: dict[str, set[str]] = {}
        for batch in first.batches([tag], [unit] if unit else []):
            pairs = pa.table({"tag": _names(batch[tag]), "unit": batch[unit or tag].text()})
            for pair in pairs.group_by(["tag", "unit"]).aggregate([]).to_pylist():
                units.setdefault(pair["tag"], set()).update([pair["unit"]] if unit else [])
            if len(units) > MAX_COLUMNS:
                raise InputError(
                    f"{self.origin}: {tag.name} has over {MAX_COLUMNS:,} values. Correct --tags."
                )
        self._signals = [
            Column(len(first.columns) + index, name, (*sorted(units[name]), *value.details), ())
            for index, name in enumerate(sorted(units.keys() - {""}))
        ]
        others = [column for column in first.columns if column not in (tag, value, unit)]
        self.columns = others + self._signals

    def batches(
        self, columns: Sequence[Column], optional: Sequence[Column] = ()
    ) -> Iterator[dict[Column, ColumnCells]]:
        plain = [column for column in (*columns, *optional) if column not in self._signals]
        tags = pa.array([column.name for column in columns if column in self._signals], pa.string())
        for whole in self._table().batches([*plain, self._tag, self._value]):
            batch = rows_where(whole, np.array(pc.is_in(_names(whole[self._tag]), tags), bool))
            yield {
                column: batch[column] if column in plain else self._cells_of(column, batch)
                for column in (*columns, *optional)
            }

    def _cells_of(self, signal: Column, batch: dict[Column, ColumnCells]) -> ColumnCells:
        cells = batch[self._value]
        its_own = pc.equal(_names(batch[self._tag]), signal.name)
        return replace(cells, values=pc.if_else(its_own, cells.values, None), name=signal.name)


def _names(tags: ColumnCells) -> Any:
    """The tags in the form that a header's names have."""
    return pc.utf8_normalize(tags.text(), "NFKC")


def _blank(batch: dict[Column, ColumnCells], column: Column) -> ColumnCells:
    cells = next(iter(batch.values()))
    return replace(cells, values=pa.nulls(len(cells), pa.string()), name=column.name)
