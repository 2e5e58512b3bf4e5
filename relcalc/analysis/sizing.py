"""One design value, solved for a reliability target."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ..base import InputError, strict
from ..design import Design
from ..engine.assessment import assess
from ..engine.life import in_the_range
from ..engine.results import Result
from ..example_year import profile_for
from ..thermal.network import ThermalRunawayError
from ..wind.profile import Profile

FORMAT_VERSION = 1


@dataclass(frozen=True, eq=False)
class Sizing:
    """The first `value` that meets the target and its `result`, or None for both if none does.

    `trials` has the reliability and B10 life of each value tried; a runaway has zero of both.
    `verdict` says the outcome in words.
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
            "result": self.result and self.result.to_dict(),
        }
        return strict(summary)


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
    """Try `values` at the dotted `key`, or at several keys at once, until one meets the target.

    List the values from the leanest to the most generous. They are tried in turn, since life need
    not rise steadily with a value. A list of thermal resistances is scaled to sum to the value.
    `years` is the design life by default. If `cautious`, the target must be met under every law of
    the range, and `trials` has the worst. `options` go to `assess`.
    """
    keys, years = (
        [key] if isinstance(key, str) else list(key),
        design.design_life_years if years is None else years,
    )
    candidates = [value.item() if isinstance(value, np.generic) else value for value in values]
    if not (0 < reliability < 1 and years > 0 and candidates and keys):
        raise InputError(
            "Give a key, some values, a reliability between 0 and 1, and positive years."
        )
    profile = profile_for(design, profile)
    target = (
        f"{100 * reliability:g} % reliability at {years:g} years" + " under every law" * cautious
    )

    trials: dict[float, tuple[float, float]] = {}
    limits: dict[float, str] = {}
    for value in candidates:
        try:
            result = assess(
                design.replace({each: _setting(design, each, value) for each in keys}),
                profile,
                **options,
            )
            outlooks = in_the_range(result.by_law).values() if cautious else [result]
            trials[value] = (
                1 - max(float(each.life.unreliability(years)) for each in outlooks),
                min(each.b10_years for each in outlooks),
            )
            if first := min(outlooks, key=lambda each: each.b10_years).first_to_fail:
                limits[value] = f" There the {first.name} fails first."
        except ThermalRunawayError:
            trials[value] = 0.0, 0.0
        if trials[value][0] >= reliability:
            return Sizing(value, result, _frame(trials), f"{value:g} meets {target}.")
    best = max(trials, key=lambda value: trials[value])
    verdict = f"No value meets {target}. The best, {best:g}, gives {100 * trials[best][0]:.1f} %."
    return Sizing(None, None, _frame(trials), verdict + limits.get(best, ""))


def _setting(design: Design, key: str, value: float) -> Any:
    layers = design.value_at(key)
    if not isinstance(layers, tuple):
        return int(value) if isinstance(layers, int) and value == int(value) else value
    return [layer * value / sum(layers) for layer in layers]


def _frame(trials: dict[float, tuple[float, float]]) -> pd.DataFrame:
    return pd.DataFrame(
        trials.values(), pd.Index(list(trials), name="value"), ["reliability", "b10_years"]
    )
