"""Power-cycling results, or a maker's table of cycles to failure."""

import re
from collections.abc import Mapping
from os import PathLike
from pathlib import Path

import numpy as np
import pandas as pd

from ..base import Array, InputError
from .tables.cells import ColumnCells, matches
from .tables.table import Column, TableReader

# Each column that a fit can use, and the headers that mean it once punctuation is dropped.
_HEADERS = {
    "cycles": r"cycles|nf|n|cyclestofailure",
    "range_k": r"rangek?|(d|delta|δ)tv?j?[kc]?",
    "mean_c": r"meanc?|tv?j?m(ean)?c?",
    "heating_s": r"heatings?|tons?|tdtjs?",
    "failed": r"failed",
    "bond_foot_current_a": r"bondfootcurrenta",
    "voltage_class_v": r"voltageclassv",
    "wire_diameter_um": r"wirediameterum",
}
_OTHER_UNITS = r"(mean|tv?j?m(ean)?)[kf]|(heating|ton)(ms|min|h)"


def read_cycling(
    path: str | PathLike[str], columns: Mapping[str, str] | None = None
) -> pd.DataFrame:
    """Read a table of power-cycling results, or of cycles to failure, for `fit_law`.

    Its headers are those that `fit_law` lists, or the usual symbols: Nf, dTj (the range, in K),
    Tjm (the mean, in degC) and t_on (the heating time, in s). The first two are required.

    Parameters
    ----------
    path : str or path
        A text table, a workbook or a Parquet file, with one row for each run.
    columns : mapping of str to str, optional
        The header of any column that is called otherwise, as in {"range_k": "Swing"}.

    Returns
    -------
    pandas.DataFrame
        The columns that a fit can use, under the names that `fit_law` lists.

    Raises
    ------
    InputError
        If a required column is missing, two fit one name, or a value or a unit is wrong.

    Examples
    --------
    >>> _ = Path("runs.csv").write_text("Nf,dTj,Tjm\\n90000,80,90\\n30000,100,100\\n")
    >>> relcalc.read_cycling("runs.csv")
        cycles  range_k  mean_c
    0  90000.0     80.0    90.0
    1  30000.0    100.0   100.0
    """
    named = dict(columns or {})
    if unknown := named.keys() - _HEADERS.keys():
        raise InputError(f"A fit has no {min(unknown)}. Choose from {', '.join(_HEADERS)}.")
    table = TableReader(Path(path), lambda name: name in named.values() or bool(_meaning(name)))
    for column in table.columns:
        if re.fullmatch(_OTHER_UNITS, _plain(column.name)):
            raise InputError(f"{table.origin}: convert {column.name} to degC or s, and rename it.")
    chosen = {key: _find(table, key, named.get(key)) for key in _HEADERS}
    used = {key: column for key, column in chosen.items() if column}
    batches = [
        pd.DataFrame({key: _values(key, batch[column]) for key, column in used.items()})
        for batch in table.batches(list(used.values()))
    ]
    if not batches:
        raise InputError(f"{table.origin}: no runs under the header. Add them.")
    data = pd.concat(batches, ignore_index=True)
    data.attrs["name"] = Path(path).name
    return data


def _plain(header: str) -> str:
    return re.sub(r"[\W_]", "", header.lower())


def _meaning(header: str) -> str | None:
    plain = _plain(header)
    return next((key for key, pattern in _HEADERS.items() if re.fullmatch(pattern, plain)), None)


def _find(table: TableReader, key: str, header: str | None) -> Column | None:
    if header:
        found = [column for column in table.columns if column.name == header]
    else:
        found = [column for column in table.columns if _meaning(column.name) == key]
    required = bool(header) or key in ("cycles", "range_k")
    if len(found) > 1 or (required and not found):
        raise InputError(
            f"{table.origin}: {len(found)} columns give {key}. Name one {key}, or choose with "
            f'columns={{"{key}": ...}} from {", ".join(c.name for c in found or table.columns)}.'
        )
    return found[0] if found else None


def _values(key: str, cells: ColumnCells) -> Array:
    if key == "failed":
        failed = matches(cells.text(), "(?i)^(1(.0)?|true|yes)$")
        stopped = matches(cells.text(), "(?i)^(0(.0)?|false|no)$")
        understood = failed | stopped
        if not understood.all():
            cells.refuse(int(understood.argmin()), "Write 1 for a failure and 0 for a stopped run.")
        return failed.astype(np.float64)
    values = cells.numbers(reaches_thousands=key in ("cycles", "voltage_class_v"))
    low, high = (-75, 250) if key == "mean_c" else (0, np.inf)
    usable = (values > low) & (values < high)
    if not usable.all():
        remedy = "Give it in degC." if key == "mean_c" else "Give a positive number."
        cells.refuse(int(usable.argmin()), remedy)
    return values
