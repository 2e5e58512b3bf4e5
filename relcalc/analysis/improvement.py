"""The changes that lengthen a converter's life, ranked by their least gain under any model."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from ..base import InputError, strict
from ..design import Design
from ..engine.assessment import Progress, assess
from ..engine.results import Result
from ..example_year import profile_for
from ..notes import Kind
from ..wind.profile import Profile
from .comparison import SAME_WITHIN, Comparison, ratio
from .levers import Lever, levers_for

FORMAT_VERSION = 1
# One pair of changes to the hardware, and one of an operator's.
_MOST_PAIRS = 2
_COLUMNS = "least_ratio", "most_ratio", "energy_ratio", "net_energy_ratio", "needs_hardware"


@dataclass(frozen=True, eq=False)
class Option(Comparison):
    """One change, as a `Comparison` of the design without it and with it.

    Its `notes` are the limits that only the changed design exceeds.

    Attributes
    ----------
    name : str
        The change in words.
    changes : dict
        The same, as `Design.replace` takes it.
    needs_hardware : bool
        False if an operator can make it on a turbine in service.
    pair_of : tuple of str
        The names of the two options that it combines, if it is a pair.
    """

    name: str = field(kw_only=True)
    changes: dict[str, Any] = field(kw_only=True)
    needs_hardware: bool = field(kw_only=True)
    pair_of: tuple[str, ...] = field(kw_only=True)

    def to_dict(self) -> dict[str, Any]:
        """Plain values for strict JSON. An infinite ratio or life is None."""
        return {
            "name": self.name,
            "changes": self.changes,
            "needs_hardware": self.needs_hardware,
            "pair_of": list(self.pair_of),
            **self._figures(),
            "b10_by_law": strict(self.after.b10_by_law),
        }


@dataclass(frozen=True, eq=False)
class Improvements:
    """The outcome of `improve`.

    Attributes
    ----------
    result : Result
        The assessment of the design as it is.
    options : tuple of Option
        Each change that was tried. The one with the largest `least_ratio` is first.
    notes : tuple of str
        Why a change was not tried.
    """

    result: Result
    options: tuple[Option, ...]
    notes: tuple[str, ...]

    def table(self) -> pd.DataFrame:
        """One row for each option, with its least and most gain and its cost in energy."""
        rows = [[getattr(option, column) for column in _COLUMNS] for option in self.options]
        names = pd.Index([option.name for option in self.options], name="name")
        return pd.DataFrame(rows, names, list(_COLUMNS))

    def to_dict(self) -> dict[str, Any]:
        """Plain values for strict JSON, with the unchanged design's whole result."""
        return {
            "format_version": FORMAT_VERSION,
            "options": [option.to_dict() for option in self.options],
            "notes": list(self.notes),
            "generic": self.result.design.generic,
            "result": self.result.to_dict(),
        }


def improve(
    design: Design,
    profile: Profile | None = None,
    *,
    progress: Progress | None = None,
    **options: Any,
) -> Improvements:
    """Try each change that applies to a design, and rank them by their least gain in life.

    The changes are one more module, slower switching and discontinuous modulation in each
    converter; better coolers, better current sharing and cooler capacitors; and for an operator a
    lower thermostat, derating and a ramp limit. Where two parts limit the life, pairs of changes
    that relieve both are tried too. Each option is one whole assessment, in the same gusts.

    Parameters
    ----------
    design : Design
        The turbine and its converter.
    profile : Profile, optional
        The mission profile. By default it is the example year.
    progress : callable, optional
        Called after each assessment, with the number done and the number expected.
    **options
        Passed to `assess`.

    Returns
    -------
    Improvements
        Each option, with the ratio of B10 lives under each lifetime model and that of the energy.

    Raises
    ------
    InputError
        If the profile is one of junction temperatures, or `assess` refuses its input.
    ThermalRunawayError
        If the unchanged design runs away.

    Examples
    --------
    >>> design = relcalc.load_design("sic-chb-5mw")
    >>> profile = relcalc.Profile([6, 14, 8, 13], 3600).with_ambient(15)
    >>> best = relcalc.improve(design, profile).options[0]
    >>> best.holds, design.replace(best.changes) == best.after.design
    (True, True)
    """
    profile = profile_for(design, profile)
    if profile.junction_c is not None:
        raise InputError(
            f"{profile.name} gives the junction temperature, which no change to the design can "
            "move. Give a record of wind or power."
        )
    result = assess(design, profile, **options)
    found = list(levers_for(result))
    levers = [each for each in found if isinstance(each, Lever)]
    notes = [each for each in found if isinstance(each, str)]
    tried: list[Option] = []

    def try_each(levers: Sequence[Lever], done: int, total: int) -> None:
        for count, lever in enumerate(levers, done):
            if progress:
                progress(count, total)
            try:
                after = assess(design.replace(lever.changes), profile, **options)
            except InputError as refusal:
                notes.append(f"Not possible: {lever.name}. {refusal}")
            else:
                tried.append(Option(result, after, _new_limits(result, after), **lever._asdict()))

    singles_done = 1 + len(levers)
    try_each(levers, 1, singles_done + _MOST_PAIRS)
    pairs = list(_pairs(result, tried))
    total = singles_done + len(pairs)
    try_each(pairs, singles_done, total)
    if progress:
        progress(total, total)
    tried.sort(key=lambda option: (option.least_ratio, option.most_ratio), reverse=True)
    return Improvements(result, tuple(tried), tuple(notes))


def _new_limits(before: Result, after: Result) -> tuple[str, ...]:
    known = {note.about for note in before.notes if note.kind is Kind.LIMIT}
    return tuple(
        note for note in after.notes if note.kind is Kind.LIMIT and note.about not in known
    )


def _pairs(result: Result, singles: Sequence[Option]) -> Iterator[Lever]:
    """For the builder and for the operator: the best change for each of two limiting parts."""
    for needs_hardware in True, False:
        choices = [each for each in singles if each.needs_hardware == needs_hardware]
        pair: list[Option] = []
        for part, laws in list(_two_limits(result, choices).items())[:2]:
            reliefs = {each: _relief(each, part, laws) for each in choices if each not in pair}
            best = max(reliefs, key=lambda each: reliefs[each], default=None)
            if best and reliefs[best] > SAME_WITHIN:
                pair.append(best)
        if len(pair) == 2:
            first, second = pair
            names = first.name, second.name
            yield Lever(" + ".join(names), first.changes | second.changes, needs_hardware, names)


def _two_limits(result: Result, choices: Sequence[Option]) -> dict[str, list[str]]:
    """The limiting parts. If there is only one, add those that the best change uncovers."""
    limits = _limiting_parts(result)
    for option in sorted(choices, key=lambda each: each.least_ratio, reverse=True):
        if len(limits) == 1:
            for part, laws in _limiting_parts(option.after).items():
                limits.setdefault(part, laws)
    return limits


def _limiting_parts(result: Result) -> dict[str, list[str]]:
    """Each part that fails first, with the models under which it does, from the harshest."""
    lives = result.b10_by_law
    parts: dict[str, list[str]] = {}
    for law in sorted(lives, key=lambda law: lives[law]):
        if part := result.by_law[law].first_to_fail:
            parts.setdefault(part.name, []).append(law)
    return parts


def _relief(option: Option, part: str, laws: Sequence[str]) -> float:
    """The least factor by which `option` cuts the damage to `part`, under those `laws`."""
    if part not in (each.name for each in option.before.components):
        return 1.0  # such as the modules that another option put beside a single one
    return min(
        ratio(
            option.before.by_law[law][part].annual_damage,
            option.after.by_law[law][part].annual_damage,
        )
        for law in laws
    )
