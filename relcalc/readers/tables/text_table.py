"""The rows of a text table: through Arrow where they are plain, and line by line where not."""

import itertools
import re
from collections.abc import Callable, Iterator
from statistics import mode
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.csv

from ...base import Indices, InputError
from ..text import check_rows
from .layout import MAX_HEAD_LINES, SPACE_SEPARATORS, SUMMARY, find_layout, is_value, split

MAX_COLUMNS = 10_000
_COMMENT = re.compile(r"\s*#(?!N/A|[A-Z/0]+[!?]|#+[,;\t])")  # and not a spreadsheet's error
_OPEN_QUOTE = re.compile(r'(^|[,;\t|]) *"[^"]*$')

Batch = tuple[Indices, list[Any]]


class TextTable:
    """It reads `blocks` of whole lines in UTF-8, and finds its layout in the first of them."""

    def __init__(
        self, blocks: Iterator[bytes], is_known: Callable[[str], bool], origin: str
    ) -> None:
        self._origin = origin
        opening = b"".join(itertools.islice(blocks, 2))
        head = opening.split(b"\n", MAX_HEAD_LINES)[:-1]
        lines = [line.decode() for line in _within_limits(head, origin)]
        self.layout = find_layout(lines, is_known, origin)
        above = head[: self.layout.start]
        # Files that were joined end to end repeat these lines.
        self._above = {line.decode() for line in above}
        self._repeats = [b"#", next(line for line in reversed(above) if line.strip()) + b"\n"]
        # Lines of words may close a file. This is what is wrong with the first, if data follow.
        self._footer: InputError | None = None
        header_bytes = sum(len(line) + 1 for line in above)
        self._blocks = itertools.chain([opening[header_bytes:]], blocks)

    def batches(self, indices: list[int], min_cells: int) -> Iterator[Batch]:
        """The columns at `indices`, from rows of `min_cells` cells or more."""
        line = self.layout.start + 1
        for block in self._blocks:
            arrays = self._parse_quickly(block, indices)
            if arrays and not self._footer:
                count = len(arrays[0])
                yield np.arange(line, line + count), arrays
            else:
                count = block.count(b"\n")
                check_rows(self._origin, line + count)
                yield self._parse_line_by_line(block, indices, min_cells, line)
            line += count

    def _parse_quickly(self, block: bytes, indices: list[int]) -> list[Any] | None:
        """Arrow's parser, where every line is an ordinary row."""
        if self.layout.separator in SPACE_SEPARATORS or any(
            text in block for text in self._repeats
        ):
            return None
        names = [str(index) for index in range(mode(map(len, self.layout.sample)))]
        wanted = [str(index) for index in indices]
        has_remarks = any(self.layout.sample[0][len(self.layout.names) :])
        has_padded_quotes = b' "' in block[:2000]
        if has_remarks or has_padded_quotes:
            return None
        try:
            table = pyarrow.csv.read_csv(
                _copied(block),
                pyarrow.csv.ReadOptions(column_names=names),
                pyarrow.csv.ParseOptions(delimiter=self.layout.separator, ignore_empty_lines=False),
                pyarrow.csv.ConvertOptions(
                    check_utf8=False,
                    include_columns=wanted,
                    column_types=dict.fromkeys(wanted, pa.string()),
                ),
            )
        except (pa.ArrowInvalid, pa.ArrowKeyError):
            return None
        if b'"' in block and len(table) != block.count(b"\n"):
            return None  # an open quote has swallowed lines
        return [column.combine_chunks() for column in table.columns]

    def _parse_line_by_line(
        self, block: bytes, indices: list[int], min_cells: int, first_line: int
    ) -> Batch:
        width = len(self.layout.names)
        separator = self.layout.separator
        if separator in SPACE_SEPARATORS:
            min_cells = width  # or a missing cell would shift the others
        lines = []
        rows = []
        for number, line in _whole_rows(block.decode().split("\n"), first_line):
            if not line or line in self._above or _COMMENT.match(line):
                continue
            row = split(line, separator)
            if not any(row):
                continue
            ragged = len(row) < min_cells or any(row[width:])
            fault = self._footer
            if ragged and not fault:
                fault = InputError(
                    f"{self._origin}, line {number}: {len(row)} cells under {width} headers. "
                    "Correct or remove the line."
                )
            if fault:
                could_be_footer = SUMMARY.match(row[0]) or not any(map(is_value, row))
                if not could_be_footer:
                    raise fault
                self._footer = fault
                continue
            lines.append(number)
            rows.append(row + [""] * (width - len(row)))
        arrays = [pa.array([row[index] for row in rows], pa.string()) for index in indices]
        return np.array(lines, np.int64), arrays


def _copied(block: bytes) -> Any:
    """A copy that Arrow owns. Its threads may let go late, and abort Python if it is exiting."""
    stream = pa.BufferOutputStream()
    stream.write(block)
    return pa.BufferReader(stream.getvalue())


def _whole_rows(lines: list[str], first_line: int) -> Iterator[tuple[int, str]]:
    """Numbered lines, with those of a quoted cell that runs over a few joined up."""
    index = 0
    while index < len(lines):
        end = index + 1
        if _OPEN_QUOTE.search(lines[index]) and lines[index].count('"') % 2:
            closing = (
                later
                for later in range(end, min(end + 20, len(lines)))
                if lines[later].count('"') % 2
            )
            end = next(closing, index) + 1
        yield first_line + index, " ".join(lines[index:end])
        index = end


def _within_limits(head: list[bytes], origin: str) -> Iterator[bytes]:
    """The first lines, up to a size that is quick to search."""
    size = 0
    for number, line in enumerate(head, 1):
        if max(map(line.count, (b",", b";", b"\t", b"|"))) >= MAX_COLUMNS:
            raise InputError(
                f"{origin}, line {number}: over {MAX_COLUMNS:,} columns. Export fewer."
            )
        size += len(line)
        if size > 2**18 and number > 50:
            return
        yield line
