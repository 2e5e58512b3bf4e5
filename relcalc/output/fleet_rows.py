"""A fleet's table in words and rows, for the terminal and the report alike.

A table from 0.1.0 has no range by lifetime model, life used, length of record or risks. What would
rest on those columns is left out.
"""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from ..analysis.fleet_table import totals_of
from ..base import YEAR_S, duration
from ..design import GENERIC
from ..engine.result_notes import WHOLE_YEAR
from .answer import FIELD_RATE, span
from .formatting import chance, figure, years

_MOST_MISFITS = 3
TOTAL_HEADERS = "Design", "Sites", "Fleet's wear-out failures a year"
APART_HEADERS = "Design", "Site", "Semiconductors' B10", "Rank", "Capacitors' B10", "Rank"


def about_a_fleet(table: pd.DataFrame) -> Iterator[str]:
    """The paragraphs that say how to read the table."""
    for row in _known(table, "misfits").index[:_MOST_MISFITS]:
        yield f"Does not fit at {table['site'][row]}: {table['misfits'][row]}"
    more = len(_known(table, "misfits")) - _MOST_MISFITS
    if more > 0:
        yield f"The design does not fit in {more} more rows. Their notes say why."

    sentences = []
    if "b10_low_years" in table:
        sentences.append("The range is the spread of lifetime models, not a confidence interval.")
    if "life_used" in table:
        sentences.append("Life used is that of each site's most worn part, over its own record.")
    sentences.append(f"Real converters have {FIELD_RATE}.")
    yield " ".join(sentences)

    if _known(table, "generic").any():
        generic = table.loc[table["generic"].fillna(False), "design"].unique()
        yield f"{', '.join(generic)}: {GENERIC}"
    ages = _known(table, "age_years")
    if len(ages):
        start = "each site's own age" if _ages_differ(table) else f"age {ages.iloc[0]:g}"
        yield (
            f"The risks are from {start}, with the design's lifetime model and, at worst, with the "
            "most pessimistic one."
        )
    left_out = int(_known(table, "gusts_left_out").sum())
    if left_out:
        yield (
            f"Warning: {left_out} of the {len(table)} rows leave out gusts, so their lives may be "
            "many times too long. Add --gusts, or set turbulence.gusts = true in the design."
        )
    sources = _known(table, "gust_source").unique()
    if len(sources):
        yield f"Synthetic gusts are added, sized from {' or '.join(map(str, sources))}."
    lengths = _known(table, "record_years")
    short = lengths[lengths < WHOLE_YEAR]
    if len(short):
        yield (
            f"Warning: {len(short)} of the {len(table)} rows rest on less than a year, and the "
            f"shortest on {duration(short.min() * YEAR_S, 3)}. Their lives miss the other seasons."
        )


def _known(table: pd.DataFrame, column: str) -> "pd.Series[float]":
    """The values that `column` has, which are none if the table lacks it."""
    return table[column].dropna() if column in table else pd.Series(dtype=float)


def _ages_differ(table: pd.DataFrame) -> bool:
    """Whether the rows with a full result have several ages, or only some have one."""
    return table.loc[table["error"].isna(), "age_years"].nunique(dropna=False) > 1


def fleet_rows(table: pd.DataFrame) -> tuple[list[list[str]], list[str]]:
    """The rows that have a rank, and their headers."""
    ranked = table[table["rank"].notna()]
    columns = {
        "Design": ranked["design"],
        "Site": ranked["site"],
        "Fails first": ranked["first_to_fail"],
        "Wear-out B10, years": ranked["b10_years"].map(years),
    }
    if "b10_low_years" in ranked:
        ranges = map(_range_by_law, ranked["b10_low_years"], ranked["b10_high_years"])
        columns["By model"] = pd.Series(list(ranges), ranked.index)
    if len(_known(ranked, "gust_source")):
        columns["Without gusts"] = ranked["b10_without_gusts_years"].map(years, na_action="ignore")
    if "life_used" in ranked:
        percent = 100 * ranked["life_used"]
        columns["Life used, %"] = percent.map(lambda used: figure(used, 2), na_action="ignore")
    if len(_known(ranked, "risk_5_years")):
        if _ages_differ(ranked):
            columns["Age"] = ranked["age_years"].map(_age)
        columns["Risk in 5 years"] = ranked["risk_5_years"].map(chance, na_action="ignore")
        columns["At worst"] = ranked["risk_high_5_years"].map(chance, na_action="ignore")
    cells = pd.DataFrame(columns).astype(object).fillna("")
    return cells.to_numpy().tolist(), list(columns)


def ranked_apart(table: pd.DataFrame) -> list[list[str]]:
    """A row under `APART_HEADERS` for each result, if a capacitor could hide the chips' order."""
    if not np.isfinite(_known(table, "capacitor_b10_years")).any():
        return []
    ranked = table.dropna(subset="semiconductor_rank").sort_values(
        "semiconductor_rank", kind="stable"
    )
    return [
        [
            row["design"],
            row["site"],
            years(row["semiconductor_b10_years"]),
            str(row["semiconductor_rank"]),
            years(row["capacitor_b10_years"]),
            str(row["capacitor_rank"]),
        ]
        for row in ranked.to_dict("records")
    ]


def _age(age_years: float) -> str:
    return "unknown" if pd.isna(age_years) else f"{age_years:g}"


def _range_by_law(low: float, high: float) -> str:
    return "unknown" if pd.isna(low) else span(years(low), years(high))


def fleet_totals(table: pd.DataFrame) -> Iterator[list[str]]:
    """A row under `TOTAL_HEADERS` for each design."""
    for design, sites, counted, runaways, rate in totals_of(table).itertuples():
        if runaways:
            total = f"burns out at {runaways} of {sites}"
        elif counted:
            total = _rate(rate)
        else:
            total = "unknown"
        if counted == sites:
            yield [design, str(sites), total]
        else:
            yield [design, f"{counted} of {sites}", f"incomplete: {total}"]


def _rate(failures: float) -> str:
    return figure(failures, 2) if failures >= 1e-4 else "under 0.0001"
