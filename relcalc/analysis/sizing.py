"""Design values, solved for a reliability target within the chips' ratings."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from ..base import InputError, real_number, strict
from ..design import Design
from ..engine.assessment import assess
from ..engine.life import ChipComponent, ConverterLife, in_the_range
from ..engine.results import Result
from ..engine.simulation import steady_state
from ..example_year import profile_for
from ..thermal.network import ThermalRunawayError
from ..wind.profile import Profile

FORMAT_VERSION = 1
# Assumed: it keeps a chip that is rated 150 degC at the customary 125 degC.
MARGIN_K = 25.0
_STEADY_WINDS = 100


@dataclass(frozen=True, eq=False)
class Sizing:
    """The outcome of `size`.

    Attributes
    ----------
    value : float or None
        The first value that meets the target with every key at it, or None if none does.
    result : Result or None
        The assessment of the sized design.
    trials : pandas.DataFrame
        The `reliability` and `b10_years` of each value tried for every key at once, and its
        `headroom_k`, by which the chip nearest its rated temperature stays under it. A thermal
        runaway has no reliability, no life and a headroom of minus infinity.
    verdict : str
        The outcome in words.
    values : dict
        Each key's value in the sized design. They differ only if they were sized `separately`.
    generic : bool
        Whether the design is a generic one.
    """

    value: Any
    result: Result | None
    trials: pd.DataFrame
    verdict: str
    values: dict[str, Any] = field(default_factory=dict)
    generic: bool = False

    @property
    def design(self) -> Design | None:
        """The sized design."""
        return self.result.design if self.result else None

    def to_dict(self) -> dict[str, Any]:
        """Plain values for strict JSON, with the sized design's whole result."""
        summary = {
            "format_version": FORMAT_VERSION,
            "value": self.value,
            "values": self.values,
            "generic": self.generic,
            "verdict": self.verdict,
            "trials": self.trials.reset_index().to_dict("records"),
            "result": self.result.to_dict() if self.result else None,
        }
        return strict(summary)


@dataclass(frozen=True)
class _Trial:
    """What one design achieves. With no `result`, it has run away."""

    result: Result | None = None
    reliability: float = 0.0
    b10_years: float = 0.0
    headroom_k: float = -math.inf
    hottest: str = ""
    weakest: str = ""


@dataclass(frozen=True)
class _Target:
    reliability: float
    years: float
    cautious: bool
    margin_k: float

    def __str__(self) -> str:
        text = f"{100 * self.reliability:g} % reliability at {self.years:g} years"
        return f"{text} with every lifetime model" if self.cautious else text

    def is_met_by(self, trial: _Trial) -> bool:
        return trial.reliability >= self.reliability and trial.headroom_k >= self.margin_k


def size(
    design: Design,
    key: str | Sequence[str],
    values: Iterable[float],
    profile: Profile | None = None,
    *,
    reliability: float = 0.95,
    years: float | None = None,
    cautious: bool = False,
    margin_k: float = MARGIN_K,
    separately: bool = False,
    **options: Any,
) -> Sizing:
    """Try values of a design's key in turn, until one meets a reliability target.

    None is skipped, since life need not rise steadily with a value. Every chip that has a rated
    temperature must also stay `margin_k` under it: throughout the mission profile, and in any
    steady wind at the profile's hottest air, since a calm record may never reach full power.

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
    margin_k : float
        How far every chip must stay under its rated junction temperature, in K.
    separately : bool
        Once a value serves all the keys, step each back on its own while the target still holds.
    **options
        Passed to `assess`.

    Returns
    -------
    Sizing
        The first value that meets the target, if any does, and every trial.

    Raises
    ------
    InputError
        If a key is missing or holds no number, a value is refused, or the target is impossible.

    Examples
    --------
    >>> design = relcalc.load_design("pmsg-2mw")
    >>> profile = relcalc.Profile([6, 12, 8, 11], 3600).with_ambient(15)
    >>> key = "converters.machine.parallel_modules"
    >>> relcalc.size(design, key, [2, 8, 16], profile).value
    8
    """
    keys = [key] if isinstance(key, str) else list(key)
    if years is None:
        years = design.design_life_years
    candidates = [value.item() if isinstance(value, np.generic) else value for value in values]
    reliability = real_number(reliability, "The reliability")
    if not (0 < reliability < 1 and real_number(years, "The age") > 0 and candidates and keys):
        raise InputError(
            "Give a key, some values, a reliability between 0 and 1, and positive years."
        )
    if not 0 <= real_number(margin_k, "The margin") < math.inf:
        raise InputError(f"The margin is {margin_k:g} K. Give 0 or more.")
    profile = profile_for(design, profile)
    check_keys(design, keys)
    for value in candidates:
        if not math.isfinite(real_number(value, "A value to try")):
            raise InputError(f"A value to try is {value}. Give finite numbers.")
    target = _Target(reliability, years, cautious, margin_k)

    def tried(by_key: Mapping[str, float]) -> _Trial:
        changes = {each: _value_for(design, each, value) for each, value in by_key.items()}
        try:
            return _trial(assess(design.replace(changes), profile, **options), target)
        except ThermalRunawayError:
            return _Trial()

    trials: dict[float, _Trial] = {}
    for value in candidates:
        sized = trials[value] = tried(dict.fromkeys(keys, value))
        if target.is_met_by(sized):
            break
    else:
        return Sizing(None, None, _table_of(trials), _miss(trials, target), {}, design.generic)

    chosen = dict.fromkeys(keys, value)
    if separately and len(chosen) > 1:
        leaner_values = list(trials)[-2::-1]
        for each in keys:
            for leaner in leaner_values:
                trial = tried(chosen | {each: leaner})
                if not target.is_met_by(trial):
                    break
                chosen[each] = leaner
                sized = trial
    verdict = _hit(chosen, sized, target)
    return Sizing(value, sized.result, _table_of(trials), verdict, chosen, design.generic)


def check_keys(design: Design, keys: Iterable[str]) -> None:
    """Refuse a key that holds neither a number nor a list of them. One that is not set may."""
    for key in keys:
        if not isinstance(key, str):
            raise InputError(f"The key is {key!r:.40}. Give a dotted one, like turbine.derating.")
        present = design.value_at(key)
        held = present if isinstance(present, tuple) and present else [present]
        are_numbers = all(isinstance(each, Real) and not isinstance(each, bool) for each in held)
        if present is not None and not are_numbers:
            example = design.in_every_converter("parallel_modules")[0]
            raise InputError(
                f"{design.name}: {key} holds no number, so it cannot be sized. Give a key that "
                f"does, like {example}, or try the change with relcalc compare."
            )


def _value_for(design: Design, key: str, value: float) -> Any:
    """`value` in the form that the design has at `key`: layers, a count or a number."""
    present = design.value_at(key)
    if isinstance(present, tuple):
        return [layer * value / (sum(present) or 1) for layer in present]
    if isinstance(present, int) and value == int(value):
        return int(value)
    return value


def _trial(result: Result, target: _Target) -> _Trial:
    lives: list[ConverterLife] = [result]
    if target.cautious:
        lives = list(in_the_range(result.by_law).values())
    shortest = min(lives, key=lambda each: each.b10_years)
    unreliability = max(float(each.life.unreliability(target.years)) for each in lives)
    headroom_k, hottest = min(_headrooms(result), default=(math.inf, ""))
    weakest = shortest.first_to_fail.name if shortest.first_to_fail else ""
    return _Trial(result, 1 - unreliability, shortest.b10_years, headroom_k, hottest, weakest)


def _headrooms(result: Result) -> Iterator[tuple[float, str]]:
    """How far each chip with a rating stays under it, in K, with the chip's name."""
    steady_c = _steady_peaks_c(result.design, result.profile)
    for part in result.components:
        if isinstance(part, ChipComponent):
            rated_c = result.design.devices[part.device].chip.rated_junction_c
            if rated_c:
                yield rated_c - max(part.peak_c, steady_c.get(part.chip, -math.inf)), part.chip


def _steady_peaks_c(design: Design, profile: Profile) -> dict[Any, float]:
    """Each chip's highest temperature in any steady wind, if the modelled cooling applies."""
    if profile.junction_c is not None or profile.coolant_c is not None:
        return {}
    air_c = 0.0 if profile.temperature is None else float(profile.temperature.max())
    turbine = design.turbine
    winds = np.linspace(turbine.cut_in_m_per_s, turbine.cut_out_m_per_s, _STEADY_WINDS)
    return steady_state(design, winds, air_c)["peak_c"].groupby("chip").max().to_dict()


def _hit(chosen: Mapping[str, float], trial: _Trial, target: _Target) -> str:
    first, *others = chosen.values()
    if all(value == first for value in others):
        verdict = f"{first:g} meets {target}."
    else:
        each = " with ".join(f"{key} = {value:g}" for key, value in chosen.items())
        verdict = f"{each} meets {target}."
    if not trial.hottest:
        return f"{verdict} No chip has a rated temperature to keep to."
    return (
        f"{verdict} Every chip stays at least {math.floor(trial.headroom_k)} K under its rating, "
        f"for a margin of {target.margin_k:g} K."
    )


def _miss(trials: Mapping[float, _Trial], target: _Target) -> str:
    reliable = [value for value in trials if trials[value].reliability >= target.reliability]
    if reliable:
        coolest = max(reliable, key=lambda value: trials[value].headroom_k)
        trial = trials[coolest]
        side = "under" if trial.headroom_k >= 0 else "over"
        return (
            f"No value meets {target} with a margin of {target.margin_k:g} K. The best, "
            f"{coolest:g}, lasts, but leaves the {trial.hottest} {abs(trial.headroom_k):.1f} K "
            f"{side} its rating."
        )
    best = max(trials, key=lambda value: (trials[value].reliability, trials[value].b10_years))
    trial = trials[best]
    verdict = f"No value meets {target}. The best, {best:g}, gives {100 * trial.reliability:.1f} %."
    if trial.weakest:
        verdict += f" There the {trial.weakest} fails first."
    return verdict


def _table_of(trials: Mapping[float, _Trial]) -> pd.DataFrame:
    rows = [(each.reliability, each.b10_years, each.headroom_k) for each in trials.values()]
    columns = ["reliability", "b10_years", "headroom_k"]
    return pd.DataFrame(rows, pd.Index(list(trials), name="value"), columns)
