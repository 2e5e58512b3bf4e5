"""One design value, solved for a reliability target."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..base import InputError, strict
from ..design import Design
from ..engine.assessment import assess
from ..engine.life import ConverterLife, in_the_range
from ..engine.results import Result
from ..example_year import profile_for
from ..thermal.network import ThermalRunawayError
from ..wind.profile import Profile

FORMAT_VERSION = 1


@dataclass(frozen=True, eq=False)
class Sizing:
    """The outcome of `size`.

    Attributes
    ----------
    value : float or None
        The first value that meets the target, or None if none does.
    result : Result or None
        The assessment with that value.
    trials : pandas.DataFrame
        The `reliability` and `b10_years` of each value tried. A thermal runaway has zero of both.
    verdict : str
        The outcome in words.
    """

    value: Any
    result: Result | None
    trials: pd.DataFrame
    verdict: str

    @property
    def design(self) -> Design | None:
        """The design with that value."""
        return self.result.design if self.result else None

    def to_dict(self) -> dict[str, Any]:
        """Plain values for strict JSON, with the sized design's whole result."""
        summary = {
            "format_version": FORMAT_VERSION,
            "value": self.value,
            "verdict": self.verdict,
            "trials": self.trials.reset_index().to_dict("records"),
            "result": self.result.to_dict() if self.result else None,
        }
        return strict(summary)


class _Trial(NamedTuple):
    """What one value achieves. The greater of two trials is the better."""

    reliability: float
    b10_years: float


def size(
    design: Design,
    key: str | Sequence[str],
    values: Iterable[float],
    profile: Profile | None = None,
    *,
    reliability: float = 0.95,
    years: float | None = None,
    cautious: bool = False,
    **options: Any,
) -> Sizing:
    """Try values of a design's key in turn, until one meets a reliability target.

    None is skipped, since life need not rise steadily with a value.

    Parameters
    ----------
    design : Design
        The turbine and its converter.
    key : str or sequence of str
        A dotted key of the design, or several that all take each value.
    values : iterable of float
        In the key's unit, from the leanest to the most generous. A list of thermal resistances is
        scaled to sum to the value.
    profile : Profile, optional
        The mission profile. By default it is the example year.
    reliability : float
        The fraction of converters that must not wear out, between 0 and 1.
    years : float, optional
        The age up to which that must hold. By default it is the design life.
    cautious : bool
        Meet the target under every lifetime model of the range. `trials` then has the worst.
    **options
        Passed to `assess`.

    Returns
    -------
    Sizing
        The first value that meets the target, if any does, and every trial.

    Raises
    ------
    InputError
        If the design lacks a key or refuses a value, or the target is impossible.

    Examples
    --------
    >>> design = relcalc.load_design("pmsg-2mw")
    >>> profile = relcalc.Profile([6, 12, 8, 11], 3600).with_ambient(15)
    >>> key = "converters.machine.parallel_modules"
    >>> relcalc.size(design, key, [2, 8, 16], profile).verdict
    '8 meets 95 % reliability at 20 years.'
    """
    keys = [key] if isinstance(key, str) else list(key)
    if years is None:
        years = design.design_life_years
    candidates = [value.item() if isinstance(value, np.generic) else value for value in values]
    if not (0 < reliability < 1 and years > 0 and candidates and keys):
        raise InputError(
            "Give a key, some values, a reliability between 0 and 1, and positive years."
        )
    profile = profile_for(design, profile)
    target = f"{100 * reliability:g} % reliability at {years:g} years"
    if cautious:
        target += " with every lifetime model"

    trials: dict[float, _Trial] = {}
    weakest_parts: dict[float, str] = {}
    for value in candidates:
        changes = {each: _value_for(design, each, value) for each in keys}
        try:
            result = assess(design.replace(changes), profile, **options)
        except ThermalRunawayError:
            trials[value] = _Trial(reliability=0.0, b10_years=0.0)
            continue
        lives: list[ConverterLife] = [result]
        if cautious:
            lives = list(in_the_range(result.by_law).values())
        shortest = min(lives, key=lambda each: each.b10_years)
        unreliability = max(float(each.life.unreliability(years)) for each in lives)
        trials[value] = _Trial(1 - unreliability, shortest.b10_years)
        if trials[value].reliability >= reliability:
            return Sizing(value, result, _table_of(trials), f"{value:g} meets {target}.")
        if shortest.first_to_fail:
            weakest_parts[value] = shortest.first_to_fail.name

    best = max(trials, key=lambda value: trials[value])
    reached = 100 * trials[best].reliability
    verdict = f"No value meets {target}. The best, {best:g}, gives {reached:.1f} %."
    if best in weakest_parts:
        verdict += f" There the {weakest_parts[best]} fails first."
    return Sizing(None, None, _table_of(trials), verdict)


def _value_for(design: Design, key: str, value: float) -> Any:
    """`value` in the form that the design has at `key`: layers, a count or a number."""
    present = design.value_at(key)
    if isinstance(present, tuple):
        return [layer * value / sum(present) for layer in present]
    if isinstance(present, int) and value == int(value):
        return int(value)
    return value


def _table_of(trials: dict[float, _Trial]) -> pd.DataFrame:
    return pd.DataFrame(list(trials.values()), pd.Index(list(trials), name="value"))
