"""The rows of a pandas DataFrame."""

from collections.abc import Iterator
from itertools import zip_longest
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from ...base import InputError
from .layout import Layout
from .text_table import Batch

FRAME = "the DataFrame"
_BATCH_ROWS = 2**18


class FrameTable:
    """Its index counts as columns. Further levels of its header are like rows under the first."""

    def __init__(self, frame: pd.DataFrame) -> None:
        if frame.empty:
            raise InputError(f"{FRAME}: no rows, or no columns. Give it some.")
        columns = _labelled_columns(frame)
        self._columns = [values for _, values in columns]
        names, *details = _header_rows([label for label, _ in columns])
        heads = [map(str, values[:200]) for values in self._columns]
        sample = [list(row) for row in zip(*heads, strict=True)]
        self.layout = Layout("", [], names, details, 0, sample)

    def batches(self, indices: list[int], min_cells: int) -> Iterator[Batch]:
        for first in range(0, len(self._columns[0]), _BATCH_ROWS):
            arrays = [_arrow(self._columns[i][first : first + _BATCH_ROWS]) for i in indices]
            yield first + 1 + np.arange(len(arrays[0])), arrays


def _labelled_columns(frame: pd.DataFrame) -> "list[tuple[Any, pd.Index[Any]]]":
    """The frame's columns, and each level of its index that is no copy of one."""
    columns = [(label, pd.Index(values)) for label, values in frame.items()]
    for level in map(frame.index.get_level_values, range(frame.index.nlevels)):
        if any(level.dtype == values.dtype and level.equals(values) for _, values in columns):
            continue
        holds_times = isinstance(level, pd.DatetimeIndex | pd.PeriodIndex | pd.TimedeltaIndex)
        default_name = "timestamp" if holds_times else ""
        columns.append((level.name or default_name, level))
    return columns


def _header_rows(labels: list[Any]) -> list[list[str]]:
    """One row of text for each level of the columns' labels."""
    levels = [label if isinstance(label, tuple) else (label,) for label in labels]
    return [[str(cell).strip() for cell in row] for row in zip_longest(*levels, fillvalue="")]


def _arrow(values: "pd.Index[Any]") -> Any:
    """Numbers and times as they are, and all else as a file's text."""
    if isinstance(values, pd.PeriodIndex):
        values = values.to_timestamp()
    if values.dtype.kind in "iufMm":
        return pa.array(values, from_pandas=True)
    return pa.array(np.where(pd.isna(values), "", list(map(str, values))), pa.string())
