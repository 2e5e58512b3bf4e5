"""Some rows of a table, set aside on disk. They read as they did in the table itself."""

import json
from collections.abc import Iterator, Mapping
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

import pyarrow as pa

from ...base import Indices
from ..text import reading
from .layout import Layout
from .text_table import Batch

_LAYOUT = "layout.json"


def store_layout(layout: Layout, folder: Path) -> None:
    """Make the folder for all the rows that are set aside from one table."""
    folder.mkdir(parents=True)
    (folder / _LAYOUT).write_text(json.dumps(asdict(layout)), "ascii")


@dataclass(frozen=True)
class StoredRows:
    """The file at `path` has them, with their line numbers in the table called `origin`."""

    origin: str
    path: Path

    def __str__(self) -> str:
        return self.origin

    @property
    def layout(self) -> Layout:
        with reading(self.path):
            return Layout(**json.loads(self.path.with_name(_LAYOUT).read_bytes()))

    def append(self, lines: Indices, arrays: Mapping[int, Any]) -> None:
        """Add a batch, with an Arrow array for each column's index."""
        batch = pa.record_batch({"lines": lines, **{str(i): a for i, a in arrays.items()}})
        # Each batch is a stream of its own, so that thousands of files need not stay open.
        with self.path.open("ab") as file, pa.ipc.new_stream(file, batch.schema) as stream:
            stream.write_batch(batch)

    def batches(self, indices: list[int], min_cells: int) -> Iterator[Batch]:
        with reading(self.path, pa.ArrowException), pa.OSFile(str(self.path)) as file:
            while file.tell() < file.size():
                (batch,) = pa.ipc.open_stream(file)
                yield batch["lines"].to_numpy(), [batch[str(index)] for index in indices]
