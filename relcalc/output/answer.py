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
# Lifetime models that agree within this factor need no explaining.
_NARROW = 2
_ABOUT_THE_LOW_RANGE_TERM = (
    "The credit is a term of the maker's that lengthens life steeply under small swings, and "
    "published tests disagree on it."
)


def span(low: str, high: str) -> str:
    return low if low == high else f"{low} to {high}"


def verdict(result: Result) -> Iterator[tuple[str, str]]:
    """The headline figures, each with its caption."""
    for misfit in result.misfits:
        yield "Does not fit", misfit
    yield "Wear-out B10", _b10_range(result)
    yield "Fails first", _first_to_fail(result)
    if result.gusts:
        yield (
            "Gusts",
            f"sized from {result.gusts.source}; the means alone give "
            f"{years(result.b10_without_gusts_years)} years",
        )
    elif result.leaves_out_gusts:
        yield "Gusts", f"left out, so the life may be many times too long: {_add_gusts(result)}"

    design_life = result.design.design_life_years
    worst = result.worst_risk_ahead(design_life, age=0)
    yield f"Worn out by {design_life:g} years", _chances(result.unreliability, worst)
    age = result.settings.get("age")
    if age is not None:
        for ahead in YEARS_AHEAD:
            risks = _chances(result.risk_ahead(ahead), result.worst_risk_ahead(ahead))
            yield f"From age {age:g} to {age + ahead:g}", risks

    if result.life_used:
        percent = figure(100 * result.life_used, 2)
        length = duration(len(result.profile) * result.profile.step_s, 3)
        yield "Life used", f"{percent} % in these {length} ({result.most_used.name})"
    for name, due in result.replacement_years.items():
        yield f"Replace by {due:g} years", f"each {name}, as its maker asks, whatever its wear"
    other_rate = result.other_failures_per_year
    if other_rate:
        total = figure(other_rate + result.failures_per_year, 2)
        yield (
            "With its other parts",
            f"{total} failures a year, {figure(other_rate, 2)} of them at constant rates",
        )
    yield "Real converters", FIELD_RATE

    warnings = []
    if any(note.kind is Kind.LIMIT for note in result.notes):
        warnings.append("the design exceeds a limit")
    if result.profile.years < WHOLE_YEAR:
        warnings.append("the record is short of a year")
    if warnings:
        yield "Caution", f"{', and '.join(warnings)}: see the notes"


def _add_gusts(result: Result) -> str:
    if result.design.adds_gusts:
        return "drop --no-gusts or --power-model curve"
    return "add --gusts, or set turbulence.gusts = true"


def _b10_range(result: Result) -> str:
    low, high = years(result.b10_low_years), years(result.b10_high_years)
    if low == high:
        return f"{low} years whichever law the chips follow"
    return f"{low} to {high} years by law; the design's law gives {years(result.b10_years)}"


def _first_to_fail(result: Result) -> str:
    part = result.first_to_fail
    if not part:
        return "nothing wears"
    if result.rivals:
        return f"{part.name}; under other laws, {' or '.join(result.rivals)}"
    return f"{part.name}, under each law"


def _chances(own: float, worst: float) -> str:
    if chance(worst) == chance(own):
        return chance(own)
    return f"{chance(own)}; {chance(worst)} under the harshest law"


def law_rows(result: Result) -> Iterator[tuple[str, str, str]]:
    """Each lifetime model once: a published one that is the design's own is marked so."""
    own_name = _published_name(result)
    for name, life in result.by_law.items():
        if name == DESIGN_LAW and own_name:
            continue
        if name == DESIGN_LAW:
            label = "The design's"
        elif name == own_name:
            label = f"{name} (the design's)"
        elif name == EXCLUDED_LAW:
            label = f"{name} (left out: it ignores heating time)"
        else:
            label = name
        part = life.first_to_fail
        yield label, part.name if part else "nothing", years(life.b10_years)


def _published_name(result: Result) -> str | None:
    """The name of the design's lifetime model, if it is one of the published ones."""
    for name, life in result.by_law.items():
        if name != DESIGN_LAW and life is result.by_law[DESIGN_LAW]:
            return name
    return None


def about_the_range(result: Result) -> Iterator[str]:
    """What the range is, why it is as wide as it is, and what would narrow it."""
    yield (
        "B10 is the age by which a tenth of such converters have worn out. A law is a published "
        "fit to power-cycling tests. Their range is a spread of models, not a confidence "
        "interval, and none of them is validated against the field. A figure that names no law is "
        "under the design's."
    )
    ranked = sorted(in_the_range(result.by_law).items(), key=lambda entry: entry[1].b10_years)
    shortest_name, shortest = ranked[0]
    longest_name, longest = ranked[-1]
    if longest.b10_years <= _NARROW * shortest.b10_years:
        return
    part = shortest.worst_chip
    if max(part.extrapolated_share, longest.worst_chip.extrapolated_share) > 0.5:
        cause = "these cycles lie beyond the laws' tests, and each law extrapolates in its own way"
    else:
        cause = "each law comes from other modules"
    sentences = [
        f"It is wide because {cause}.",
        _what_wears_out(shortest_name, shortest),
        _what_wears_out(longest_name, longest),
    ]
    if shortest_name == WITHOUT_LOW_RANGE_TERM:
        sentences.append(_ABOUT_THE_LOW_RANGE_TERM)
    yield " ".join(sentences)
    yield (
        f"To narrow it, get the maker's power-cycling data for this module near {_cycle(part)}, "
        "and enter them as its law. To be safe under every law, try relcalc size --cautious."
    )


def _what_wears_out(law: str, life: ConverterLife) -> str:
    name = "the design's law" if law == DESIGN_LAW else law
    part = life.first_to_fail
    if not part:
        return f"Under {name}, nothing wears."
    if not isinstance(part, ChipComponent):
        return f"Under {name}, the chips outlast the {part.name}."
    tested = part.law.tested
    limits = "{:g} to {:g} K".format(*tested.range_k)
    if tested.heating_s:
        limits += " and {:g} to {:g} s".format(*tested.heating_s)
    return f"Under {name}, tested at {limits}, cycles near {_cycle(part)} wear out the {part.name}."


def _cycle(part: ChipComponent) -> str:
    typical = part.extrapolation
    return f"{figure(typical.range_k, 2)} K in {duration(typical.heating_s, 2)}"


def about_the_parts(result: Result) -> str:
    text = (
        "Each row is one part, and the converter fails with the first of all. A cycle is given by "
        "its range and heating time, and can lie beyond the tests in two ways at once."
    )
    if any(isinstance(part, ChipComponent) and not part.most_loaded for part in result.components):
        text += " (others) are the parallel modules beside the most loaded one."
    return text


def part_rows(result: Result) -> Iterator[tuple[str, ...]]:
    for part in result.components:
        cycle = ""
        beyond_tests = f"{100 * part.extrapolated_share:.0f} % of it"
        if isinstance(part, ChipComponent) and part.annual_damage:
            cycle = _cycle(part)
            causes = [
                f"{each.cause.replace('_', ' ')} ({100 * each.share:.0f} %)"
                for each in part.extrapolation.excesses[:2]
                if each.share > 0.1
            ]
            if causes:
                beyond_tests = ", ".join(causes)
        yield (
            part.name,
            cycle,
            beyond_tests,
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
