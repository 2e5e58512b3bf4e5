"""A fleet's folder: its two tables, and the copies of those that another version wrote."""

import json
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import count
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow as pa

from ..engine.results import VERSION
from ..files import LOCK, write_atomically, writing
from .fleet_table import nothing_assessed

_CSV = "fleet.csv"
_PARQUET = "fleet.parquet"
_RESULTS = "results/*.json"
_KEPT = "fleet-relcalc-"
_UNKNOWN = "unknown"


def written_in(folder: Path) -> list[Path]:
    """The files that a run writes. A pattern stands for the results."""
    return [folder / name for name in (_CSV, _PARQUET, LOCK, _RESULTS)]


def kept_in(folder: Path) -> list[Path]:
    """The results and the tables that earlier runs left."""
    with writing(folder):
        return [*folder.glob(_RESULTS), *folder.glob(f"{_KEPT}*")]


def write_table(table: pd.DataFrame, folder: Path, notes: list[str]) -> None:
    """Replace the folder's table, unless that would put mere errors in place of results."""
    old_tables = [path for path in (folder / _PARQUET, folder / _CSV) if path.exists()]
    if old_tables and nothing_assessed(table):
        notes.append(f"The earlier table in {folder} is left as it was.")
        return
    if old_tables:
        _keep_another_versions(old_tables, notes)
    text = table.astype(object).map(_never_a_formula).to_csv(index=False)
    # Without a byte-order mark, Excel reads the local code page. With one, a plain reader takes it
    # for part of the first header. So only text that needs the mark has it.
    encoding = "ascii" if text.isascii() else "utf-8-sig"
    # The CSV goes first: if a spreadsheet holds it open, both files stay as they were.
    write_atomically(folder / _CSV, text.encode(encoding))
    write_atomically(folder / _PARQUET, table.to_parquet(index=False))


def _keep_another_versions(tables: list[Path], notes: list[str]) -> None:
    """Copy the `tables` if another version wrote them, since nothing else indexes its results."""
    version = _version_of(tables[0])
    if version == VERSION:
        return
    with writing(tables[0].parent):
        contents = {path: path.read_bytes() for path in tables}
        for name in _names_for(version):
            copies = {path.with_name(name + path.suffix): contents[path] for path in tables}
            if all(not copy.exists() or copy.read_bytes() == copies[copy] for copy in copies):
                break
    for copy, content in copies.items():
        write_atomically(copy, content, permissions_of=copy.with_name(f"fleet{copy.suffix}"))
    writer = "an unknown version" if version == _UNKNOWN else f"relcalc {version}"
    notes.append(f"The table from {writer} is kept as {' and '.join(map(str, copies))}.")


def _names_for(version: str) -> Iterator[str]:
    yield f"{_KEPT}{version}"
    for number in count(2):
        yield f"{_KEPT}{version}-{number}"


def _version_of(path: Path) -> str:
    """The version that wrote a table. Up to 0.2.0, only the results that it names say so."""
    try:
        table = pd.read_parquet(path) if path.name == _PARQUET else pd.read_csv(path)
    except (OSError, ValueError, pa.ArrowException):
        return _UNKNOWN
    versions = table["relcalc"] if "relcalc" in table else _results_versions(table, path.parent)
    version = str(next(iter(versions), _UNKNOWN))
    # It becomes part of a file's name.
    return version if re.fullmatch(r"\d[\w.+]{0,40}", version) else _UNKNOWN


def _results_versions(table: pd.DataFrame, folder: Path) -> Iterator[object]:
    for file in table.get("result", ()):
        with suppress(OSError, ValueError, KeyError, TypeError):
            yield json.loads((folder / file).read_bytes())["relcalc"]


def _never_a_formula(cell: Any) -> Any:
    """Put a quote before text that a spreadsheet could take for a formula."""
    if not isinstance(cell, str):
        return cell
    has_a_sign = cell.lstrip().startswith(("=", "+", "-", "@"))
    if has_a_sign or cell.startswith(("\t", "\r")) or cell.isspace():
        return f"'{cell}"
    return cell
