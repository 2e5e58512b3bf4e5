"""Each turbine's years in service, from a small table.

A record's header is found by the numbers below it. Here any age may be blank, and any name a
number, so the header is simply the first line that has a column of ages.
"""

import math
import re
from collections.abc import Iterator, Mapping
from os import PathLike
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa

from ..base import InputError, real_number
from .names import name_key
from .records.headers import bare_name
from .tables.cells import ColumnCells
from .tables.layout import split
from .text import MAX_DOCUMENT_BYTES, ZIP_MAGIC, check_size, line_blocks, read_document

Ages = Mapping[str, float] | str | PathLike[str]
_AGE = re.compile(r"age((in)?(years?|yrs?|y|a))?|years(inservice)?")
_OTHER_UNIT = re.compile(r"(in)?(months?|mon?|mths?|m|weeks?|wks?|days?|d|hours?|hrs?|h)")
_NAME = re.compile(r"(wind)?(turbine|wtg|wt|wec|unit|asset|site|file)(id|name|no|number)?|name|id")
_OLDEST_YEARS = 200
_TWO_COLUMNS = "Give two columns, Turbine and Age."


def read_ages(ages: Ages, each: str | None = None) -> dict[str, float]:
    """The age in years of each name that has one. `each` may be the header of the names."""
    if isinstance(ages, str | PathLike):
        entries = _rows(Path(ages), each)
    elif isinstance(ages, Mapping | pd.Series):
        entries = (
            ("ages", str(name), real_number(age, f"The age of {name}"))
            for name, age in ages.items()
        )
    else:
        raise InputError(f"ages is {ages!r:.40}. Give a table's path, or the years by name.")
    found: dict[str, tuple[str, float]] = {}
    for place, name, age in entries:
        if not name_key(name):
            raise InputError(f"{place}: the age {age:g} has no name. Add the turbine's.")
        if not 0 <= age <= _OLDEST_YEARS:
            raise InputError(
                f"{place}: the age of {name} is {age:g}. Give the years in service, from 0 to "
                f"{_OLDEST_YEARS}."
            )
        first_name, first_age = found.setdefault(name_key(name), (name, age))
        if age != first_age:
            raise InputError(
                f"{place}: {name} is {age:g} years old, but {first_name} was given {first_age:g}. "
                "Keep one of them."
            )
    return dict(found.values())


def _rows(path: Path, each: str | None) -> Iterator[tuple[str, str, float]]:
    """The place, the name and the age of each row that has an age."""
    lines = enumerate(_lines(path), 1)
    headers, separator = _header(lines, path)
    age_column = _age_column(headers, path)
    name_column = _name_column(headers, each, path)
    for number, line in lines:
        place = f"{path}, line {number}"
        cells = split(line, separator)
        if any(cells[len(headers) :]):
            raise InputError(
                f"{place}: {len(cells)} cells under {len(headers)} headers. Correct the line."
            )
        cells += [""] * len(headers)
        name = cells[name_column]
        text = cells[age_column]
        cell = ColumnCells(pa.array([text]), np.array([number]), "Age", str(path), None)
        if _OTHER_UNIT.fullmatch(bare_name(text)):  # as in a row of units
            cell.refuse(0, "Give the ages in years.")
        age = float(cell.numbers()[0])
        if not math.isnan(age):
            yield place, name, age


def _lines(path: Path) -> list[str]:
    """The lines of a text table, or of a workbook's first sheet."""
    if read_document(path).startswith(ZIP_MAGIC):
        from .tables.workbook import sheets_as_text  # slow to import, and seldom needed

        blocks = next(iter(sheets_as_text(path).values()))
    else:
        blocks = line_blocks(path)
    content = b""
    for block in blocks:
        content += block
        check_size(path, len(content), MAX_DOCUMENT_BYTES)
    return content.decode().split("\n")


def _header(lines: Iterator[tuple[int, str]], path: Path) -> tuple[list[str], str]:
    """Take `lines` up to the header, and return its cells and what separates them."""
    for _, line in lines:
        for separator in "\t;,|":
            cells = split(line, separator)
            if len(cells) > 1 and any(map(_is_age, cells)):
                return cells, separator
    raise InputError(f"{path}: found no header with an age in years. {_TWO_COLUMNS}")


def _is_age(header: str) -> bool:
    return bool(_AGE.fullmatch(bare_name(header)))


def _age_column(headers: list[str], path: Path) -> int:
    found = [index for index, header in enumerate(headers) if _is_age(header)]
    if len(found) > 1:
        raise InputError(f"{path}: {len(found)} columns could hold the ages. {_TWO_COLUMNS}")
    return found[0]


def _name_column(headers: list[str], each: str | None, path: Path) -> int:
    """The column that --each names, or else the one whose header says so, or the only other."""
    others = {i: bare_name(name) for i, name in enumerate(headers) if name and not _is_age(name)}
    found = (
        [index for index, header in others.items() if each and header == bare_name(each)]
        or [index for index, header in others.items() if _NAME.fullmatch(header)]
        or list(others)
    )
    if len(found) != 1:
        raise InputError(f"{path}: {len(found)} columns could hold the names. {_TWO_COLUMNS}")
    return found[0]
