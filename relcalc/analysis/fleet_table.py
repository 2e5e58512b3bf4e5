"""A fleet's table: its columns, its ranks and its totals."""

import math
import re
from collections.abc import Iterable, Iterator
from typing import Any

import pandas as pd

from ..base import InputError, strict
from ..engine.results import VERSION, YEARS_AHEAD
from .workers import Outcome

FORMAT_VERSION = 1
_RISKS = [f"risk_{years}_years" for years in YEARS_AHEAD]
# A key of `Result.to_dict()` needs only a line here. New ones go last, so that none moves.
COLUMNS = {
    "rank": "Int64",
    "design": "str",
    "site": "str",
    "b10_years": "float",
    "b1_years": "float",
    "unreliability": "float",
    "failures_per_year": "float",
    "fleet_failures_per_year": "float",
    "first_to_fail": "string",
    "extrapolated_share": "float",
    "notes": "string",
    "error": "string",
    "result": "string",
    "format_version": "int64",
    "runaway": "bool",
    "fleet_complete": "bool",
    "b10_low_years": "float",
    "b10_high_years": "float",
    "other_failures_per_year": "float",
    "record_years": "float",
    "most_used": "string",
    "life_used": "float",
    **dict.fromkeys(_RISKS, "float"),
    "risk_high_5_years": "float",
    "age_years": "float",
    "b10_without_gusts_years": "float",
    "gust_source": "string",
    "gusts_left_out": "boolean",
    "turbine": "string",
    "relcalc": "string",
    "semiconductor_b10_years": "float",
    "semiconductor_rank": "Int64",
    "capacitor_b10_years": "float",
    "capacitor_rank": "Int64",
    "generic": "boolean",
    "misfits": "string",
    "energy_mwh_per_year": "float",
    "loss_mwh_per_year": "float",
}
# What a report needs, which every release has written.
_ESSENTIAL = (
    "rank",
    "design",
    "site",
    "b10_years",
    "failures_per_year",
    "fleet_failures_per_year",
    "first_to_fail",
    "notes",
    "error",
)
# These are None in JSON if they are endless.
_LIVES = [name for name in COLUMNS if re.fullmatch(r"(\w+_)?b\d.*_years", name)]
_BURNT_OUT = dict.fromkeys(_LIVES, 0.0) | {
    "semiconductor_b10_years": math.nan,  # either kind of part may be the one that runs away
    "capacitor_b10_years": math.nan,
    "unreliability": 1.0,
    "failures_per_year": math.inf,
    "first_to_fail": "thermal runaway",
}


def fleet_table(outcomes: Iterable[Outcome]) -> pd.DataFrame:
    """One row for each outcome, which has its "design" and "site". The shortest life is first."""
    table = pd.DataFrame(map(_row, outcomes)).reindex(columns=list(COLUMNS))
    known = table["failures_per_year"].notna()
    totals = table.groupby("design")["failures_per_year"].transform("sum")
    table["fleet_failures_per_year"] = totals.where(known)
    table["fleet_complete"] = known.groupby(table["design"]).transform("all")
    for parts in "", "semiconductor_", "capacitor_":
        table[f"{parts}rank"] = table[f"{parts}b10_years"].rank(method="min")
    return table.astype(COLUMNS).sort_values(["rank", "design", "site"], ignore_index=True)


def _row(outcome: Outcome) -> dict[str, Any]:
    row: dict[str, Any] = {"runaway": False, **outcome}
    row |= {"format_version": FORMAT_VERSION, "relcalc": VERSION}
    if "error" in row:
        row |= {"error": _named(row["design"], row["site"], row["error"]), "result": None}
        if row["runaway"]:
            row |= _BURNT_OUT
        return row
    for life in _LIVES:
        if life in row and row[life] is None:
            row[life] = math.inf
    shares = {part["name"]: part["extrapolated_share"] for part in row["components"]}
    return row | {
        "extrapolated_share": shares.get(row["first_to_fail"]),
        "age_years": row["settings"].get("age"),
        "notes": " ".join(row["notes"]) or None,
        "misfits": " ".join(row.get("misfits", ())) or None,
    }


def checked_table(table: pd.DataFrame) -> pd.DataFrame:
    """A table of any release, with the types that a CSV loses. It may lack the later columns."""
    missing = [name for name in _ESSENTIAL if name not in table]
    if missing:
        raise InputError(
            f"The table lacks the columns {', '.join(missing)}. Give the one from assess_fleet, or "
            "its fleet.parquet or fleet.csv as pandas reads it."
        )
    return table.astype({name: COLUMNS[name] for name in _ESSENTIAL})


def _named(design: str, sites: str, reason: str) -> str:
    return f"{design} at {sites}: {reason}"


def errors_of(table: pd.DataFrame) -> Iterator[str]:
    """The table's errors. One that a design has at several sites is given once, with them all."""
    sites: dict[tuple[str, str], list[str]] = {}
    for design, site, error in table[["design", "site", "error"]].dropna().to_numpy():
        reason = error.removeprefix(_named(design, site, ""))
        sites.setdefault((design, reason), []).append(site)
    return (_named(design, ", ".join(names), reason) for (design, reason), names in sites.items())


def totals_of(table: pd.DataFrame) -> pd.DataFrame:
    """One row for each design, the best first. A site that is missing never helps its design."""
    if "runaway" not in table:  # 0.1.0 left such a site unassessed, so its total is incomplete
        table = table.assign(runaway=False)
    totals = table.groupby("design").agg(
        sites=("site", "size"),
        counted=("failures_per_year", "count"),
        runaways=("runaway", "sum"),
        failures_per_year=("fleet_failures_per_year", "max"),
    )
    order = ["runaways", "counted", "failures_per_year"]
    return totals.sort_values(order, ascending=[True, False, True])


def nothing_assessed(table: pd.DataFrame) -> bool:
    """Whether no row has a full result."""
    return bool(table["error"].notna().all())


def fleet_summary(table: pd.DataFrame, notes: list[str]) -> dict[str, Any]:
    """Plain values for strict JSON. What is missing or infinite is None."""
    summary = {
        "format_version": FORMAT_VERSION,
        "relcalc": VERSION,
        "rows": table.to_dict("records"),
        "totals": totals_of(table).reset_index().to_dict("records"),
        "notes": notes,
    }
    return strict(summary)
