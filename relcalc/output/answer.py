"""A result in words and rows, for the terminal, the report and the notebooks alike."""

from collections.abc import Iterator

import pandas as pd

from ..analysis.budget import Budget
from ..base import duration
from ..engine.life import DESIGN_LAW, ChipComponent, ConverterLife, in_the_range
from ..engine.results import YEARS_AHEAD, Result
from ..lifetime.published import EXCLUDED_LAW, WITHOUT_LOW_RANGE_TERM
from ..notes import Kind
from .formatting import chance, figure, years

# Second-hand: Fischer et al. 2019, doi 10.1109/TPEL.2018.2875005, from 2,734 turbines.
FIELD_RATE = "about 0.5 failures a year each, mostly not from wear-out (Fischer et al. 2019)"
LAW_HEADERS = "Law", "Fails first", "Wear-out B10, years"
PART_HEADERS = (
    "Part",
    "Typical harmful cycle",
    "Damage beyond the law's tests",
    "Count",
    "Damage, %/yr",
    "B10, years",
    "Peak, degC",
)
DAY_HEADERS = "Day", "Life used, %", "Share of the record's, %"
BUDGET_HEADERS = "Source of doubt", "Shortest under", "Longest under", "B10, years", "Ratio"
ABOUT_THE_BUDGET = (
    "Each row varies one thing. The limits of the wind, the cooling, the scatter and the law's "
    "constant are assumed. Spend on the first row first."
)
# A record this long has every season.
WHOLE_YEAR = 0.9
# Laws that agree within this factor need no explaining.
_NARROW = 2
_ABOUT_THE_CREDIT = (
    " The credit is a term of the maker's that lengthens life steeply under small swings, and "
    "published tests disagree on it."
)
_ALIKE = "whichever law the chips follow"


def span(low: str, high: str) -> str:
    return low if low == high else f"{low} to {high}"


def verdict(result: Result) -> Iterator[tuple[str, str]]:
    """The headline figures, each with its caption."""
    first, design, age = result.first_to_fail, result.design, result.settings.get("age")
    low, high = years(result.b10_low_years), years(result.b10_high_years)
    own = f"by law; the design's law gives {years(result.b10_years)}"
    yield "Wear-out B10", f"{span(low, high)} years {_ALIKE if low == high else own}"
    others = (
        f"; under other laws, {' or '.join(result.rivals)}" if result.rivals else ", under each law"
    )
    yield "Fails first", first.name + others if first else "nothing wears"
    worst = result.worst_risk_ahead(design.design_life_years, age=0)
    yield f"Worn out by {design.design_life_years:g} years", _chances(result.unreliability, worst)
    if age is not None:
        for ahead in YEARS_AHEAD:
            risks = result.risk_ahead(ahead), result.worst_risk_ahead(ahead)
            yield f"From age {age:g} to {age + ahead:g}", _chances(*risks)
    if result.life_used:
        record = duration(len(result.profile) * result.profile.step_s, 3)
        yield (
            "Life used",
            f"{figure(100 * result.life_used, 2)} % in these {record} ({result.most_used.name})",
        )
    for name, due in result.replacement_years.items():
        yield f"Replace by {due:g} years", f"each {name}, as its maker asks, whatever its wear"
    if other := result.other_failures_per_year:
        total = figure(other + result.failures_per_year, 2)
        yield (
            "With its other parts",
            f"{total} failures a year, {figure(other, 2)} of them at constant rates",
        )
    yield "Real converters", FIELD_RATE
    doubts = ["the design exceeds a limit"] * any(n.kind is Kind.LIMIT for n in result.notes)
    doubts += ["the record is short of a year"] * (result.profile.years < WHOLE_YEAR)
    if doubts:
        yield "Caution", f"{', and '.join(doubts)}: see the notes"


def _chances(own: float, worst: float) -> str:
    return chance(own) + f"; {chance(worst)} under the harshest law" * (
        chance(worst) != chance(own)
    )


def law_rows(result: Result) -> Iterator[tuple[str, str, str]]:
    """Each law once: a published one that is the design's own is marked so."""
    own = result.by_law[DESIGN_LAW]
    twin = next(
        (name for name, each in result.by_law.items() if each is own and name != DESIGN_LAW),
        DESIGN_LAW,
    )
    for name, outlook in result.by_law.items():
        if name == DESIGN_LAW != twin:
            continue
        label = "The design's" if name == DESIGN_LAW else name + " (the design's)" * (name == twin)
        label += " (left out: it ignores heating time)" * (name == EXCLUDED_LAW != twin)
        first = outlook.first_to_fail
        yield label, first.name if first else "nothing", years(outlook.b10_years)


def about_the_range(result: Result) -> Iterator[str]:
    """What the range is, why it is as wide as it is, and what would narrow it."""
    yield (
        "B10 is the age by which a tenth of such converters have worn out. A law is a published "
        "fit to power-cycling tests. Their range is a spread of models, not a confidence "
        "interval, and none of them is validated against the field. A figure that names no law is "
        "under the design's."
    )
    ranked = sorted(in_the_range(result.by_law).items(), key=lambda entry: entry[1].b10_years)
    (harsh_name, harsh), (kind_name, kind) = ranked[0], ranked[-1]
    part = harsh.worst_chip
    if not kind.b10_years > _NARROW * harsh.b10_years:
        return
    cause = (
        "these cycles lie beyond the laws' tests, and each law extrapolates in its own way"
        if max(part.extrapolated_share, kind.worst_chip.extrapolated_share) > 0.5
        else "each law comes from other modules"
    )
    yield (
        f"It is wide because {cause}. {_harm(harsh_name, harsh)} {_harm(kind_name, kind)}"
        + _ABOUT_THE_CREDIT * (harsh_name == WITHOUT_LOW_RANGE_TERM)
    )
    yield (
        f"To narrow it, get the maker's power-cycling data for this module near {_cycle(part)}, "
        "and enter them as its law. To be safe under every law, try relcalc size --cautious."
    )


def _harm(law: str, outlook: ConverterLife) -> str:
    part, name = outlook.first_to_fail, "the design's law" if law == DESIGN_LAW else law
    if not isinstance(part, ChipComponent):
        return f"Under {name}, {f'the chips outlast the {part.name}' if part else 'nothing wears'}."
    tested = part.law.tested
    limits = "{:g} to {:g} K".format(*tested.range_k)
    if tested.heating_s:
        limits += " and {:g} to {:g} s".format(*tested.heating_s)
    return f"Under {name}, tested at {limits}, cycles near {_cycle(part)} wear out the {part.name}."


def _cycle(part: ChipComponent) -> str:
    typical = part.extrapolation
    return f"{figure(typical.range_k, 2)} K in {duration(typical.heating_s, 2)}"


def about_the_parts(result: Result) -> str:
    others = any(
        isinstance(part, ChipComponent) and not part.most_loaded for part in result.components
    )
    return (
        "Each row is one part, and the converter fails with the first of all. A cycle is given by "
        "its range and heating time, and can lie beyond the tests in two ways at once."
    ) + " (others) are the parallel modules beside the most loaded one." * others


def part_rows(result: Result) -> Iterator[tuple[str, ...]]:
    for part in result.components:
        cycle, outside = "", f"{100 * part.extrapolated_share:.0f} % of it"
        if isinstance(part, ChipComponent) and part.annual_damage:
            causes = [
                f"{each.cause.replace('_', ' ')} ({100 * each.share:.0f} %)"
                for each in part.extrapolation.excesses[:2]
                if each.share > 0.1
            ]
            cycle, outside = _cycle(part), ", ".join(causes) or outside
        yield (
            part.name,
            cycle,
            outside,
            str(part.count),
            figure(100 * part.annual_damage, 2),
            years(part.b10_years),
            f"{part.peak_c:.0f}",
        )


def budget_rows(budget: Budget) -> Iterator[tuple[str, ...]]:
    for source, row in budget.ranges.iterrows():
        lives = span(years(row["low_years"]), years(row["high_years"]))
        yield str(source), row["low_case"], row["high_case"], lives, figure(row["ratio"], 2)


def worst_days(daily: "pd.Series[float]", days: int = 10) -> Iterator[tuple[str, str, str]]:
    """Each day with the life that it used, and its share of the whole record's, both in %."""
    for day, used in daily[daily > 0].nlargest(days).items():
        name = f"{day:%Y-%m-%d}" if isinstance(day, pd.Timestamp) else f"Day {day}"
        yield name, figure(100 * used, 2), figure(100 * used / daily.sum(), 2)
