"""One reader for text, workbooks, Parquet and DataFrames. It streams the columns asked for."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from ...base import InputError
from ..text import ZIP_MAGIC, File, check_rows, line_blocks, reading
from .cells import ColumnCells
from .frame import FRAME, FrameTable
from .layout import Layout
from .parquet import ParquetTable
from .stored_rows import StoredRows
from .text_table import TextTable

TableSource = File | pd.DataFrame | StoredRows


@dataclass(frozen=True)
class Column:
    """A header, what the file says under it or in a legend, and the first cells."""

    index: int
    name: str
    details: tuple[str, ...]
    sample: tuple[str, ...]

    @property
    def header(self) -> tuple[str, ...]:
        return (self.name, *self.details)


class Table(Protocol):
    """What the record reader needs of a table, whatever its shape. See `TableReader`."""

    origin: str
    titles: list[str]
    columns: list[Column]

    def batches(
        self, columns: Sequence[Column], optional: Sequence[Column] = ()
    ) -> Iterator[dict[Column, ColumnCells]]: ...


class TableReader:
    """A table's `columns`, the `titles` above them, and its cells in `batches`.

    `is_known` tells the names that mark its header. `origin` is what messages call it.
    """

    def __init__(
        self,
        source: TableSource,
        is_known: Callable[[str], bool],
        sheet: str | None = None,
        encoding: str | None = None,
    ) -> None:
        self.origin = FRAME if isinstance(source, pd.DataFrame) else str(source)
        self._source = _opened(source, is_known, sheet, encoding)
        self.layout = layout = self._source.layout
        self.titles = layout.titles
        self.columns = [_column(layout, index) for index in range(len(layout.names))]
        self._decimal = _decimal_mark([cell for row in layout.sample for cell in row])

    def batches(
        self, columns: Sequence[Column], optional: Sequence[Column] = ()
    ) -> Iterator[dict[Column, ColumnCells]]:
        """The cells of `columns`, once, less the rows in which all of them are empty.

        The `optional` columns come too, but a row may end before them.
        """
        wanted = list(dict.fromkeys([*columns, *optional]))
        needed = len(set(columns))
        min_cells = max(column.index for column in columns) + 1
        for lines, arrays in self._source.batches([column.index for column in wanted], min_cells):
            if len(lines):
                check_rows(self.origin, lines[-1])
            filled = _filled_rows(arrays[:needed], len(lines))
            batch = {
                column: ColumnCells(
                    array, lines, column.name or "the time", self.origin, self._decimal
                )
                for column, array in zip(wanted, arrays, strict=True)
            }
            if filled.any():
                yield batch if filled.all() else rows_where(batch, filled)


def _filled_rows(arrays: list[Any], rows: int) -> NDArray[np.bool_]:
    """Which rows have something in one of the `arrays`. Only text can be empty."""
    filled = np.zeros(rows, bool)
    for array in arrays:
        if filled.all():
            break
        if pa.types.is_string(array.type):
            filled |= np.array(pc.binary_length(array)) > 0
        else:
            filled[:] = True
    return filled


def rows_where(batch: dict[Column, ColumnCells], keep: Any) -> dict[Column, ColumnCells]:
    return {column: cells.where(keep) for column, cells in batch.items()}


def _opened(
    source: TableSource, is_known: Callable[[str], bool], sheet: str | None, encoding: str | None
) -> TextTable | ParquetTable | FrameTable | StoredRows:
    if isinstance(source, StoredRows):
        return source
    if isinstance(source, pd.DataFrame):
        return FrameTable(source)
    with reading(source), source.open("rb") as file:
        magic = file.read(4)
    if magic == b"PAR1":
        return ParquetTable(source)
    if magic == ZIP_MAGIC:
        return _worksheet(source, is_known, sheet)
    return TextTable(line_blocks(source, encoding), is_known, str(source))


def _column(layout: Layout, index: int) -> Column:
    name = layout.names[index]
    legend = re.compile(rf"[#\s]*{re.escape(name)}\s*[=:](.*)")
    details = [row[index] for row in layout.details if index < len(row)]
    if name:
        details += [found[1] for found in map(legend.match, layout.titles) if found]
    sample = (row[index] for row in layout.sample if index < len(row))
    return Column(index, name, tuple(filter(None, details)), tuple(filter(None, sample)))


def _decimal_mark(cells: list[str]) -> str | None:
    """The mark, if some number shows it: 1,5 and 1.234,567 do, and 1,234 does not."""
    for mark, group in (".", ","), (",", "."):
        plain = rf"\d*[{mark}](\d\d?|\d{{4,}})|0[{mark}]\d+"
        grouped = rf"\d{{1,3}}([{group}]\d{{3}})+([{mark}]\d+|[{group}]\d{{3}})"
        shows = re.compile(rf"-?({plain}|{grouped})")
        if any(shows.fullmatch(cell) for cell in cells if len(cell) < 40):
            return mark
    return None


def _worksheet(path: File, is_known: Callable[[str], bool], sheet: str | None) -> TextTable:
    """The `sheet` asked for, or the only one, or else the only one with a known header."""
    from .workbook import sheets_as_text  # slow to import, and seldom needed

    sheets = sheets_as_text(path)
    if sheet is not None and sheet not in sheets:
        raise InputError(f"{path}: no sheet {sheet!r}. Give --sheet one of {', '.join(sheets)}.")
    if sheet is not None or len(sheets) == 1:
        name = next(iter(sheets)) if sheet is None else sheet
        return TextTable(sheets[name], is_known, f"{path}, sheet {name}")
    found = {}
    for name, blocks in sheets.items():
        try:
            text = TextTable(blocks, is_known, f"{path}, sheet {name}")
        except InputError:
            continue
        if any(map(is_known, text.layout.names)):
            found[name] = text
    if len(found) != 1:
        raise InputError(
            f"{path}: {len(found)} sheets hold such a table. Choose with --sheet from "
            f"{', '.join(found or sheets)}."
        )
    return next(iter(found.values()))
