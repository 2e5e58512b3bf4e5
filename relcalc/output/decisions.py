"""Comparisons and improvements in words and rows, for the terminal, the report and notebooks."""

from collections.abc import Iterator

from ..analysis.comparison import SAME_WITHIN, Comparison
from ..analysis.improvement import Improvements, Option
from ..design import GENERIC
from ..engine.life import DESIGN_LAW, ConverterLife
from ..engine.results import Result
from ..lifetime.published import shown_name
from ..notes import cautions
from .answer import span
from .formatting import figure, years

COMPARISON_HEADERS = "Lifetime model", "Fails first in B", "B10 of A", "B10 of B", "B over A"
OPTION_HEADERS = "No.", "Change", "Needs", "Then fails first", "Life, times", "Energy, %"
ABOUT_THE_OPTIONS = (
    "The gain in B10 life runs from the least under any lifetime model to the most. The energy is "
    "net of the chips' losses. An operator can change a setting; the rest needs new hardware or "
    "its manufacturer. Slower switching and discontinuous modulation add harmonics, which are "
    "not checked."
)


def comparison_rows(comparison: Comparison) -> Iterator[tuple[str, ...]]:
    for law, ratio in comparison.ratio_by_law.items():
        before = comparison.before.by_law[law]
        after = comparison.after.by_law[law]
        part = _first_to_fail(after)
        if part != _first_to_fail(before):
            part += f" (in A, {_first_to_fail(before)})"
        name = "Each design's own" if law == DESIGN_LAW else shown_name(law)
        yield name, part, years(before.b10_years), years(after.b10_years), _times(ratio)


def _first_to_fail(life: ConverterLife) -> str:
    return life.first_to_fail.name if life.first_to_fail else "nothing"


def comparison_verdict(comparison: Comparison) -> Iterator[str]:
    """Whether B's gain holds under every lifetime model, and what it costs."""
    gains = comparison.most_ratio > SAME_WITHIN
    loses = comparison.least_ratio < 1 / SAME_WITHIN
    lasts = f"B lasts {_gain(comparison)} times as long as A"
    if comparison.holds:
        yield f"The gain holds under every lifetime model: {lasts}."
    elif gains and loses:
        yield f"The lifetime models disagree on which is better: {lasts}."
    elif gains:
        yield f"The gain does not hold under every lifetime model: {lasts}."
    elif loses:
        yield f"B gains under no lifetime model: it lasts {_gain(comparison)} times as long as A."
    else:
        yield "A and B last equally long under every lifetime model."

    before, after = comparison.before, comparison.after
    if before.energy_mwh_per_year and comparison.energy_ratio is not None:
        yield (
            f"A generates {before.energy_mwh_per_year:,.0f} MWh a year and B "
            f"{after.energy_mwh_per_year:,.0f} ({_change(comparison.energy_ratio)} %). Their chips "
            f"lose {figure(before.loss_mwh_per_year or 0)} and "
            f"{figure(after.loss_mwh_per_year or 0)} MWh, so the net change is "
            f"{_change(comparison.net_energy_ratio)} %."
        )


def comparison_notes(comparison: Comparison) -> Iterator[str]:
    yield from comparison.notes
    of_a, of_b = cautions(comparison.before.notes), cautions(comparison.after.notes)
    yield from (note if note in of_b else f"In A: {note}" for note in of_a)
    yield from (f"In B: {note}" for note in of_b if note not in of_a)
    yield from _scope(comparison.before, comparison.after)


def _scope(*results: Result) -> Iterator[str]:
    if any(result.leaves_out_gusts for result in results):
        yield "Gusts are left out, and they can change the ranking. Add them with --gusts."
    if any(result.design.generic for result in results):
        yield GENERIC


def _gain(comparison: Comparison) -> str:
    return span(_times(comparison.least_ratio), _times(comparison.most_ratio))


def _times(ratio: float) -> str:
    return f"{ratio:.2f}" if 0.1 <= ratio < 1.5 else figure(ratio, 2)


def _change(ratio: float | None) -> str:
    """A ratio as a signed percentage."""
    percent = 100 * ((1.0 if ratio is None else ratio) - 1)
    if abs(percent) < 0.005:
        return "0"
    return f"{percent:+.2f}" if abs(percent) < 1 else f"{percent:+.1f}"


def option_labels(improvements: Improvements) -> list[str]:
    """Each option's name, or for a pair the numbers of its two."""
    numbers = {option.name: number for number, option in enumerate(improvements.options, 1)}
    return [
        "no. {} and no. {} together".format(*sorted(numbers[name] for name in option.pair_of))
        if option.pair_of
        else option.name
        for option in improvements.options
    ]


def option_rows(improvements: Improvements) -> Iterator[tuple[str, ...]]:
    labelled = zip(option_labels(improvements), improvements.options, strict=True)
    for number, (label, option) in enumerate(labelled, 1):
        lives = (option.after.by_law[law] for law in option.ratio_by_law)
        yield (
            str(number),
            label,
            "hardware" if option.needs_hardware else "a setting",
            " or ".join(dict.fromkeys(map(_first_to_fail, lives))),
            _gain(option),
            _change(option.net_energy_ratio),
        )


def improvement_verdict(improvements: Improvements) -> Iterator[str]:
    """The best option for whoever builds the converter, and the best for whoever runs it."""
    sure = [option for option in improvements.options if option.holds]
    if not sure:
        yield "No change that was tried lengthens the life under every lifetime model."
        return
    for needs_hardware, lead in (True, "With new hardware"), (False, "By settings alone"):
        best = next((each for each in sure if each.needs_hardware == needs_hardware), None)
        if best:
            yield f"{lead}, the surest gain is from {_described(best)}."
        else:
            yield f"{lead}, no gain holds under every lifetime model."


def _described(option: Option) -> str:
    return (
        f'"{option.name}". It gives {_gain(option)} times the life, and changes the energy by '
        f"{_change(option.net_energy_ratio)} %"
    )


def improvement_notes(improvements: Improvements) -> Iterator[str]:
    result = improvements.result
    yield from cautions(result.notes)
    for number, option in enumerate(improvements.options, 1):
        yield from (f"With no. {number}: {note}" for note in option.notes)
    yield from improvements.notes
    yield from _scope(result)
