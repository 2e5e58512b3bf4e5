"""Power curves: commercial turbines' from windpowerlib's offline table, or one from a file."""

import re
from dataclasses import dataclass
from difflib import get_close_matches
from functools import cache
from importlib.resources import files
from pathlib import Path

import numpy as np
import pandas as pd

from ..base import Array, InputError
from .records.columns import ColumnFinder
from .records.headers import bare_name, header_of
from .records.options import ReaderOptions
from .records.record_reader import open_table
from .records.units import METRES_PER_S, Unit
from .tables.table import Column, Table

TABLE_SOURCE = "windpowerlib's offline copy of the OpenEnergy Database's turbine library"
_MOST_POINTS = 1000
_HIGHEST_WIND_M_PER_S = 60
_HEADERS = "Head the columns like 'Wind speed (m/s)' and 'Power (kW)'"


@dataclass(frozen=True, eq=False)
class PowerCurve:
    """A turbine's power against the wind, and what else its source says of it."""

    name: str
    source: str
    wind_m_per_s: Array
    power_w: Array
    rated_power_w: float
    rotor_diameter_m: float | None = None


def list_turbines(search: str = "") -> pd.DataFrame:
    """List the commercial turbines that `generic_design` knows. No network is used.

    Parameters
    ----------
    search : str, optional
        Words that must all be in a turbine's maker and name. Case and punctuation do not matter.

    Returns
    -------
    pandas.DataFrame
        By the turbine's name: its `maker`, `rated_power_w` and `rotor_diameter_m`.

    Raises
    ------
    InputError
        If no turbine matches. The message suggests names.

    Examples
    --------
    >>> relcalc.list_turbines("vestas v80").index.tolist()
    ['V80/2000']
    """
    turbines = _turbines()
    words = [bare_name(word) for word in str(search).split()]
    found = [
        name
        for name, maker in turbines["maker"].items()
        if all(word in bare_name(f"{maker}{name}") for word in words)
    ]
    if not found:
        raise _unknown(str(search))
    return turbines.loc[found]


def commercial_curve(name: str) -> PowerCurve:
    """The curve of the turbine `name`, which may have its maker in front."""
    for known, turbine in _turbines().iterrows():
        if bare_name(name) in (bare_name(f"{known}"), bare_name(f"{turbine.maker}{known}")):
            points = _table("power_curves").loc[str(known)].dropna()
            return PowerCurve(
                name=str(known),
                source=f"Second-hand: the curve of the {turbine.maker} {known}, in {TABLE_SOURCE}.",
                wind_m_per_s=points.index.to_numpy(dtype=float),
                power_w=points.to_numpy(dtype=float),
                rated_power_w=float(turbine.rated_power_w),
                rotor_diameter_m=float(turbine.rotor_diameter_m),
            )
    raise _unknown(name)


@cache
def _table(name: str) -> pd.DataFrame:
    # windpowerlib's functions give neither a rating nor a diameter without a hub height.
    with (files("windpowerlib") / "oedb" / f"{name}.csv").open("rb") as file:
        return pd.read_csv(file, index_col=0)


def _turbines() -> pd.DataFrame:
    """Those that have a power curve."""
    names = {
        "manufacturer": "maker",
        "nominal_power": "rated_power_w",
        "rotor_diameter": "rotor_diameter_m",
    }
    turbines = _table("turbine_data").loc[_table("power_curves").index, list(names)]
    return turbines.rename(columns=names).rename_axis("name")


def _unknown(name: str) -> InputError:
    known = {bare_name(each): each for each in _turbines().index}
    starts = [bare_name(word) for word in re.split(r"[\s/]", name) if re.search(r"\d", word)]
    near = [key for key in known if starts and key.startswith(starts[0])]
    near = near or get_close_matches(bare_name(name), known, 3, 0.5)
    hint = f"Did you mean {' or '.join(known[key] for key in near[:6])}? " if near else ""
    return InputError(
        f"There is no turbine {name!r:.40} in the table. {hint}relcalc design --list shows them "
        "all. For another, give its --rating and --rotor-diameter, or its --power-curve."
    )


def read_power_curve(path: Path) -> PowerCurve:
    """A table with a column of wind speeds and one of powers. Its peak is taken as the rating."""
    table = open_table(path, ReaderOptions())
    wind, wind_unit = _column(table, "wind", METRES_PER_S)
    power, power_unit = _column(table, "power", None)
    rows: list[tuple[int, float, float]] = []
    for batch in table.batches([wind, power]):
        speeds = batch[wind].numbers() * wind_unit.factor * wind_unit.scale
        powers = batch[power].numbers(reaches_thousands=True) * power_unit.factor * power_unit.scale
        rows += zip(batch[wind].lines, speeds, powers, strict=True)
        if len(rows) > _MOST_POINTS:
            raise InputError(
                f"{path}: over {_MOST_POINTS:,} rows, which is a record and not a power curve. "
                "Give one row for each wind speed."
            )

    points: dict[float, float] = {}
    for line, speed, power_w in rows:
        if not (0 <= speed <= _HIGHEST_WIND_M_PER_S and 0 <= power_w < np.inf):
            raise InputError(
                f"{path}, line {line}: give a wind speed from 0 to {_HIGHEST_WIND_M_PER_S} m/s "
                "and a power of 0 or more."
            )
        if points.setdefault(speed, power_w) != power_w:
            raise InputError(f"{path}, line {line}: a second power at {speed:g} m/s. Keep one.")
    if np.count_nonzero(list(points.values())) < 3:
        raise InputError(f"{path}: a power curve needs three or more points with power. Add some.")
    wind_m_per_s, power_w = np.array(sorted(points.items())).T
    source = f"Given: the curve in {path.name}."
    return PowerCurve(path.stem, source, wind_m_per_s, power_w, float(power_w.max()))


def _column(table: Table, quantity: str, assumed: Unit | None) -> tuple[Column, Unit]:
    finder = ColumnFinder(table, None)
    found = [column for column in table.columns if header_of(column).quantity == quantity]
    if len(found) != 1:
        raise finder.error(f"{len(found)} columns look like the {quantity}. {_HEADERS}")
    if any(re.fullmatch(r"[\d.,]+", text) for text in found[0].details):
        raise finder.error("the first row of numbers lacks its wind speed or power. Correct it")
    header = header_of(found[0])
    units = {unit for _, unit in header.units}
    if not units and assumed and not header.unknown_unit:
        units = {assumed}
    if len(units) != 1 or any(unit.is_energy for unit in units):
        raise finder.error(f"the unit of {found[0].name} is not clear. {_HEADERS}")
    return found[0], units.pop()
