"""A result in words and rows, for the terminal, the report and the notebooks alike."""

from collections.abc import Iterator

import pandas as pd

from ..analysis.budget import SOURCE_NAMES, Budget
from ..base import duration
from ..design import GENERIC
from ..engine.life import DESIGN_LAW, ChipComponent, ConverterLife, in_the_range
from ..engine.results import YEARS_AHEAD, Result
from ..lifetime.published import EXCLUDED_LAW, WITHOUT_LOW_RANGE_TERM, shown_name
from ..notes import cautions
from .formatting import chance, figure, years

# Second-hand: Fischer et al. 2019, doi 10.1109/TPEL.2018.2875005, from 2,734 turbines.
FIELD_RATE = "about 0.5 failures a year each, mostly not from wear-out (Fischer et al. 2019)"
LAW_HEADERS = "Lifetime model", "Fails first", "Wear-out B10, years"
PART_HEADERS = (
    "Part",
    "Typical damaging cycle",
    "Damage outside the tested range",
    "Count",
    "Damage, %/yr",
    "B10, years",
    "Peak, degC",
)
DAY_HEADERS = "Day", "Life used, %", "Share of the total, %"
BUDGET_HEADERS = "Uncertainty", "Shortest life with", "Longest life with", "B10, years", "Ratio"
ABOUT_THE_BUDGET = (
    "Each row varies one input and keeps the rest. The limits of the continuous inputs are "
    "assumed. Better data for the first row would narrow the answer most."
)
_ABOUT_B10 = "B10 is the age by which 10 % have worn out."
# More warnings than this would bury the answer. The notes hold them all.
_MOST_WARNINGS = 3
# Lifetime models that agree within this factor need no explaining.
_NARROW = 2
_ABOUT_THE_LOW_RANGE_TERM = (
    "The low-ΔT term is the part of the manufacturer's model that lengthens life steeply for "
    "small temperature swings. Published tests disagree on it."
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
        without = years(result.b10_without_gusts_years)
        yield "Gusts", f"sized from {result.gusts.source}; the means alone give {without} years"
    elif result.leaves_out_gusts:
        yield "Warning", _about_missing_gusts(result)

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
    if result.energy_mwh_per_year:
        yield "Energy", _energy(result.energy_mwh_per_year, result.loss_mwh_per_year or 0.0)
    for name, due in result.replacement_years.items():
        yield (
            f"Replace by {due:g} years",
            f"each {name}, as its manufacturer asks, whatever its wear",
        )
    other_rate = result.other_failures_per_year
    if other_rate:
        total = figure(other_rate + result.failures_per_year, 2)
        yield (
            "With its other parts",
            f"{total} failures a year, {figure(other_rate, 2)} of them at constant rates",
        )
    yield "Real converters", FIELD_RATE
    if result.design.generic:
        yield "Scope", GENERIC

    warnings = [note for note in cautions(result.notes) if note not in result.misfits]
    for warning in warnings[:_MOST_WARNINGS]:
        yield "Warning", str(warning)
    if len(warnings) > _MOST_WARNINGS:
        yield "More warnings", f"{len(warnings) - _MOST_WARNINGS}, among the notes"


def _energy(energy_mwh: float, loss_mwh: float) -> str:
    percent = figure(100 * loss_mwh / energy_mwh, 2)
    return f"{figure(energy_mwh)} MWh a year; the chips lose {figure(loss_mwh)} MWh ({percent} %)"


def _about_missing_gusts(result: Result) -> str:
    text = "Gusts are left out, so the life may be many times too long"
    design = result.design
    if design.adds_gusts:
        return f"{text}: drop --no-gusts or --power-model curve."
    text += ": add --gusts, or set turbulence.gusts = true."
    if design.turbulence.gusts is None:
        text += " A version 1 design has none by default."
    return text


def _b10_range(result: Result) -> str:
    low, high = years(result.b10_low_years), years(result.b10_high_years)
    if low == high:
        return f"{low} years with every lifetime model"
    own = years(result.b10_years)
    return f"{low} to {high} years by lifetime model; the design's model gives {own}"


def _first_to_fail(result: Result) -> str:
    part = result.first_to_fail
    if not part:
        return "nothing wears"
    if result.rivals:
        return f"{part.name}; with other models, {' or '.join(result.rivals)}"
    return f"{part.name}, with every model"


def _chances(own: float, worst: float) -> str:
    if chance(worst) == chance(own):
        return chance(own)
    return f"{chance(own)}; {chance(worst)} with the most pessimistic model"


def about_the_details(result: Result) -> Iterator[str]:
    """What follows the short answer: how to read it, and where the rest is."""
    yield f"{_ABOUT_B10} No lifetime model is validated in the field."
    yield f"Add --details for each model, each part and all {len(result.notes)} notes."


def law_rows(result: Result) -> Iterator[tuple[str, str, str]]:
    """Each lifetime model once: a published one that is the design's own is marked so."""
    own_name = _published_name(result)
    for name, life in result.by_law.items():
        if name == DESIGN_LAW and own_name:
            continue
        if name == DESIGN_LAW:
            label = "The design's model"
        elif name == own_name:
            label = f"{shown_name(name)} (the design's)"
        elif name == EXCLUDED_LAW:
            label = f"{name} (not in the range: no heating time)"
        else:
            label = shown_name(name)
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
        f"{_ABOUT_B10} A lifetime model gives a chip's cycles to failure, and is fitted to "
        "power-cycling tests. The range is the spread between published models. It is not a "
        "confidence interval, and none of the models is validated against field failures. A "
        "figure that names no model uses the design's."
    )
    ranked = sorted(in_the_range(result.by_law).items(), key=lambda entry: entry[1].b10_years)
    shortest_name, shortest = ranked[0]
    longest_name, longest = ranked[-1]
    if longest.b10_years <= _NARROW * shortest.b10_years:
        return
    part = shortest.worst_chip
    if max(part.extrapolated_share, longest.worst_chip.extrapolated_share) > 0.5:
        cause = "the cycles lie outside the tested ranges, and each model extrapolates differently"
    else:
        cause = "each model was fitted to different modules"
    sentences = [
        f"The range is wide because {cause}.",
        _what_wears_out(shortest_name, shortest),
        _what_wears_out(longest_name, longest),
    ]
    if shortest_name == WITHOUT_LOW_RANGE_TERM:
        sentences.append(_ABOUT_THE_LOW_RANGE_TERM)
    yield " ".join(sentences)
    yield (
        f"To narrow it, get the manufacturer's power-cycling data for this module near "
        f"{_cycle(part)}, and enter them as its lifetime model. To meet a target with every "
        "model, run relcalc size --cautious."
    )


def _what_wears_out(law: str, life: ConverterLife) -> str:
    name = "the design's model" if law == DESIGN_LAW else shown_name(law)
    part = life.first_to_fail
    if not part:
        return f"With {name}, nothing wears."
    if not isinstance(part, ChipComponent):
        return f"With {name}, the chips outlast the {part.name}."
    tested = part.law.tested
    limits = "{:g} to {:g} K".format(*tested.range_k)
    if tested.heating_s:
        limits += " and {:g} to {:g} s".format(*tested.heating_s)
    return f"With {name}, tested at {limits}, cycles near {_cycle(part)} wear out the {part.name}."


def _cycle(part: ChipComponent) -> str:
    typical = part.extrapolation
    return f"{figure(typical.range_k, 2)} K in {duration(typical.heating_s, 2)}"


def about_the_parts(result: Result) -> str:
    text = (
        "Each row describes a single part, and the converter fails when its first part does. A "
        "cycle is given by its temperature swing and its heating time, the time that the "
        "temperature takes to rise. It can lie outside the tested range in two ways at once."
    )
    if any(isinstance(part, ChipComponent) and not part.most_loaded for part in result.components):
        text += ' "(others)" marks the modules in parallel with the most loaded one.'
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
        name = SOURCE_NAMES.get(str(source), str(source))
        cases = shown_name(row["low_case"]), shown_name(row["high_case"])
        yield name, *cases, lives, figure(row["ratio"], 2)


def worst_days(daily: "pd.Series[float]", days: int = 10) -> Iterator[tuple[str, str, str]]:
    """Each day with the life that it used, and its share of the whole record's, both in %."""
    for day, used in daily[daily > 0].nlargest(days).items():
        name = f"{day:%Y-%m-%d}" if isinstance(day, pd.Timestamp) else f"Day {day}"
        yield name, figure(100 * used, 2), figure(100 * used / daily.sum(), 2)
