"""Where a text table's header and data lie, and what separates its cells."""

import csv
import re
import unicodedata
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from itertools import takewhile
from typing import NamedTuple

from ...base import InputError

MAX_HEAD_LINES = 5000
_MAX_HEADER_ROWS = 8
_MAX_TABLES = 200
_SAMPLE_ROWS = 200
_SMALL_TABLE_ROWS = 10
_DELIMITERS = "\t", ";", ",", "|"
# Runs of spaces separate cells in two ways: a date and its time stay apart, or are joined.
_SPACES = "spaces"
_SPACES_JOINING_TIMES = "joined"
SPACE_SEPARATORS = _SPACES, _SPACES_JOINING_TIMES

_NUMBER = re.compile(r"[-+−]?(\d[\d.,' ]{0,40}|[.,]\d+)([eE][-+]?\d+)?")
TIMESTAMP = re.compile(
    r"\d{1,4}([-/.]\d{1,2}[-/.]|[-/. ][a-z]{3,9}[-/. ])\d{1,4}\b.*|\d{1,2}:\d\d\b.*|\d{8}[t :_]\d.*"
    r"|[a-z]{3,9} \d{1,2},? \d{4}\b.*"
    # Numbers between spaces are a date only with a whole year, and nothing after but a clock.
    r"|(\d{4}[-/. ]+\d\d?[-/. ]+\d\d?|\d\d?[-/. ]+\w{1,9}[-/. ]+(19|20)\d\d)\.?"
    r"( +\d\d?:\S+( [a-z]+)?)?",
    re.IGNORECASE,
)
SUMMARY = re.compile(
    r"(grand |sub-?)?(tota+l[est]?|sum(me|ma|mary)?|gesamt\w*|somme|suma|average|avg|mean|mittel\w*"
    r"|moyenne|m(ax|in)(imum)?|count)\b",
    re.IGNORECASE,
)
_HEIGHT_ROW = re.compile(r"height|level|altitude|elevation", re.IGNORECASE)
_SRW_NAMES = {"temperature", "pressure", "speed", "direction"}
# An EnergyPlus weather file has no header. These are the columns that matter, by position.
_EPW_NAMES = {0: "year", 1: "month", 2: "day", 3: "hour", 6: "dry bulb (C)", 21: "wind speed (m/s)"}


@dataclass(frozen=True)
class Layout:
    """`titles` are the lines above the header, and `names` its cells.

    `details` are the rows under the header, such as units. Data start at line `start` + 1, and
    `sample` is their first rows.
    """

    separator: str
    titles: list[str]
    names: list[str]
    details: list[list[str]]
    start: int
    sample: list[list[str]]


def is_srw(names: list[str]) -> bool:
    """Whether these are the headers of a SAM wind resource file, which has no times."""
    found = {name.lower() for name in names}
    return found.issuperset({"speed", "direction"}) and found.issubset(_SRW_NAMES)


def split(line: str, separator: str) -> list[str]:
    """A line's cells, trimmed."""
    if not line.isascii():
        line = unicodedata.normalize("NFKC", line).replace("\N{ZERO WIDTH SPACE}", "")
    if separator in SPACE_SEPARATORS:
        joined = r"\d[\d/.-]{5,9} +\d\d?:\S+|" if separator == _SPACES_JOINING_TIMES else ""
        return [cell.strip('"') for cell in re.findall(rf'"[^"]*"|{joined}\S+', line)]
    if '"' not in line:
        return [cell.strip() for cell in line.split(separator)]
    try:
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    except csv.Error:
        cells = [line]
    return [cell.strip() for cell in cells]


def find_layout(lines: list[str], is_known: Callable[[str], bool], origin: str) -> Layout:
    """The layout of a file that opens with `lines`. The header has the most known names."""
    if lines and lines[0].startswith("LOCATION,") and len(lines) > 8:
        return _energy_plus_layout(lines)
    # Spaces split the cells of other layouts too, so they come last.
    for separators in _DELIMITERS, SPACE_SEPARATORS:
        tried = [_best_candidate(lines, separator, is_known) for separator in separators]
        candidates = [candidate for candidate in tried if candidate]
        if candidates:
            best = max(candidates, key=lambda each: (each.known_names > 0, each.value_columns))
            return best.layout
    raise InputError(
        f"{origin}: found no header with rows of data below it in the first {MAX_HEAD_LINES} "
        "lines. Give a table with a name above each column."
    )


def is_value(cell: str) -> bool:
    return len(cell) < 60 and bool(_NUMBER.fullmatch(cell) or TIMESTAMP.fullmatch(cell))


def _energy_plus_layout(lines: list[str]) -> Layout:
    sample = [split(line, ",") for line in lines[8 : 8 + _SAMPLE_ROWS]]
    names = [_EPW_NAMES.get(index, "") for index in range(len(sample[0]))]
    heights = ["10" if "wind" in name else "" for name in names]
    return Layout(",", [], names, [heights], 8, sample)


class _Candidate(NamedTuple):
    """A possible layout, and what speaks for it. `known_names` counts no further than two."""

    layout: Layout
    known_names: int
    has_times: bool
    value_columns: int


class _HeaderScore(NamedTuple):
    """How like a header a row is. Scores compare field by field, so the upper row wins a tie."""

    known_names: int
    words: int
    minus_index: int


def _best_candidate(
    lines: list[str], separator: str, is_known: Callable[[str], bool]
) -> _Candidate | None:
    """The likeliest layout under one separator."""
    if separator in _DELIMITERS and not any(separator in line for line in lines[-_SAMPLE_ROWS:]):
        return None
    cells_by_line = [split(line, separator) for line in lines]
    line_indices = [index for index, row in enumerate(cells_by_line) if any(row)]
    rows = [cells_by_line[index] for index in line_indices]
    # The latest rows are the surest to be data, though a short file has more lines above them.
    tail = [row for row in rows[-_SAMPLE_ROWS:] if any(map(is_value, row))]
    widths = Counter(map(len, reversed(tail)))
    commonest = [width for width, _ in widths.most_common(1)]
    latest = list(widths)[:2]
    candidates = []
    for width in dict.fromkeys(commonest + latest):
        data_rows = [row for row in tail if len(row) == width]
        search = _HeaderSearch(rows, line_indices, data_rows, separator, is_known)
        if candidate := search.candidate(lines):
            candidates.append(candidate)
    return max(candidates, key=lambda each: (each.known_names, each.has_times), default=None)


class _HeaderSearch:
    """Looks among `rows` for the header of a table whose data are like `data_rows`.

    `rows` are the lines that are not empty, and `line_indices` their places among all lines.
    """

    def __init__(
        self,
        rows: list[list[str]],
        line_indices: list[int],
        data_rows: list[list[str]],
        separator: str,
        is_known: Callable[[str], bool],
    ) -> None:
        self._rows = rows
        self._line_indices = line_indices
        self._separator = separator
        self._is_known = is_known
        columns = list(zip(*data_rows, strict=True))
        self._width = len(columns)
        self._value_columns = [i for i, cells in enumerate(columns) if _half_are(is_value, cells)]
        self._time_columns = [i for i in self._value_columns if _half_are(_is_time, columns[i])]
        self._number_columns = [i for i in self._value_columns if i not in self._time_columns]

    def candidate(self, lines: list[str]) -> _Candidate | None:
        nothing_was_split = self._width == 1 and self._separator in _DELIMITERS
        if nothing_was_split or not self._value_columns:
            return None
        tables = self._tables()
        if not tables:
            return None
        header, first = max(tables, key=lambda table: self._table_score(*table))
        return _Candidate(
            self._layout(lines, header, first),
            known_names=min(self._header_score(header).known_names, 2),
            has_times=bool(self._time_columns),
            value_columns=len(self._value_columns),
        )

    def _tables(self) -> list[tuple[int, int]]:
        """For each table in the rows, the index of its header and that of its first data."""
        tables: dict[tuple[str, ...], tuple[int, int]] = {}
        for first in range(1, len(self._rows)):
            if len(tables) >= _MAX_TABLES:
                break
            if not self._data_begin_at(first):
                continue
            upwards = reversed(range(max(first - _MAX_HEADER_ROWS, 0), first))
            above = takewhile(lambda index: not self._is_data[index], upwards)
            header = max(above, key=self._header_score)
            if self._header_score(header).words:
                # Files that were joined end to end repeat their header.
                tables.setdefault(tuple(self._rows[header]), (header, first))
        return list(tables.values())

    def _data_begin_at(self, index: int) -> bool:
        if not self._is_data[index] or self._is_data[index - 1]:
            return False
        following = self._is_data[index : index + 20]
        return 2 * sum(following) >= len(following)

    @cached_property
    def _is_data(self) -> list[bool]:
        return [self._looks_like_data(row) for row in self._rows]

    def _looks_like_data(self, row: list[str]) -> bool:
        if len(row) <= self._value_columns[0] or _HEIGHT_ROW.match(row[0]):
            return False
        time = self._time_cell(row)
        if time is not None and _is_time(time):
            return True
        # A row with a garbled time is data too, to be refused later and not taken for units.
        if len(row) != self._width:
            return False
        if time is not None and (len(time) < 2 or self._is_known(time)):
            return False
        numbers = sum(is_value(row[index]) for index in self._number_columns)
        return 2 * numbers > len(self._number_columns)

    def _time_cell(self, row: list[str]) -> str | None:
        """What `row` has in the first column of times, if there is one and it reaches so far."""
        if self._time_columns and len(row) > self._time_columns[0]:
            return row[self._time_columns[0]]
        return None

    def _header_score(self, index: int) -> _HeaderScore:
        row = _without_comment_mark(self._rows[index])
        words = [cell for cell in row if cell and not is_value(cell)]
        mostly_words = len(words) >= sum(map(is_value, row))
        time = self._time_cell(row)
        names_the_time = time is not None and self._is_known(time)
        reads_as_names = mostly_words or names_the_time
        if self._is_data[index] or not reads_as_names or not self._spans_the_data(row, index):
            return _HeaderScore(0, 0, 0)
        # Each name counts once, since a row of units may have a V for every phase.
        return _HeaderScore(sum(map(self._is_known, set(words))), len(words), -index)

    def _spans_the_data(self, row: list[str], index: int) -> bool:
        """Whether `row`, at `index`, has a cell above each column of values and none beyond."""
        if self._separator in SPACE_SEPARATORS:
            return len(row) == self._width
        widest = self._width
        if self._is_data[index + 1]:
            # Remarks may stand beside the header and the first rows.
            widest = max(widest, len(self._rows[index + 1]))
        return len(row) > self._value_columns[-1] and not any(row[widest:])

    def _table_score(self, header: int, first: int) -> tuple[int, bool, int]:
        """Known names mark the data. A few rows and then an empty line only describe them."""
        known_names = self._header_score(header).known_names
        opening = range(first, min(first + _SMALL_TABLE_ROWS, len(self._rows)))
        end = next((index for index in opening if not self._is_data[index]), None)
        goes_on = end is None or self._line_indices[end] == self._line_indices[end - 1] + 1
        return min(known_names, 2), goes_on, known_names

    def _layout(self, lines: list[str], header: int, first: int) -> Layout:
        names = _without_comment_mark(self._rows[header])
        if is_srw(names) and first == header + 2 and first + 1 < len(self._rows):
            first += 1  # the row of heights
        return Layout(
            separator=self._separator,
            titles=lines[: self._line_indices[header]],
            names=names,
            details=[_without_comment_mark(row) for row in self._rows[header + 1 : first]],
            start=self._line_indices[first],
            sample=self._rows[first : first + _SAMPLE_ROWS],
        )


def _half_are(test: Callable[[str], bool], cells: tuple[str, ...]) -> bool:
    """Whether at least half of the `cells` pass the `test`."""
    return 2 * sum(map(test, cells)) >= len(cells)


def _is_time(cell: str) -> bool:
    return bool(TIMESTAMP.fullmatch(cell))


def _without_comment_mark(row: list[str]) -> list[str]:
    if row[0] in ("#", "%"):
        return row[1:] or [""]
    return [row[0].lstrip("#% "), *row[1:]]
