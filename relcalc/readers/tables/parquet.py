"""The rows of a Parquet file."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.parquet

from ...base import InputError
from ..text import File, check_rows, read_whole, reading
from .layout import Layout
from .text_table import Batch


class ParquetTable:
    """Its nested columns are passed over."""

    def __init__(self, path: File) -> None:
        self._path = path
        with reading(path, pa.ArrowException):
            # Parquet is read out of order, which an archive's member is too slow for.
            file = path if isinstance(path, Path) else pa.BufferReader(read_whole(path))
            self._file = pyarrow.parquet.ParquetFile(file, pre_buffer=False)
            check_rows(str(path), self._file.metadata.num_rows)
            fields = [
                field for field in self._file.schema_arrow if not pa.types.is_nested(field.type)
            ]
            names = [field.name for field in fields]
            head = next(self._file.iter_batches(200, columns=names), None)
            if head is None or len(set(names)) < len(names):
                raise InputError(f"{path}: give at least one row, and each column its own name.")
            sample = [[str(cell) for cell in row.values()] for row in head.to_pylist()]
        self.layout = Layout("", [], names, [], 0, sample)

    def batches(self, indices: list[int], min_cells: int) -> Iterator[Batch]:
        names = [self.layout.names[index] for index in indices]
        row = 1
        with reading(self._path, pa.ArrowException):
            for batch in self._file.iter_batches(2**18, columns=names):
                arrays = [batch[name] for name in names]
                arrays = [a.fill_null("") if pa.types.is_string(a.type) else a for a in arrays]
                yield np.arange(row, row + len(batch)), arrays
                row += len(batch)
