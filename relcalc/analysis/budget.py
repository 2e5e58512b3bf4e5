"""The uncertainty budget: how far a converter's B10 life moves with each uncertain input."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from itertools import combinations_with_replacement
from typing import Any

import numpy as np
import pandas as pd

from ..base import Array, InputError, Parameters, strict
from ..design import Design
from ..engine.assessment import assess
from ..engine.results import Result
from ..engine.settings import inertia_model
from ..example_year import example_profile, profile_for
from ..lifetime.published import EXCLUDED_LAW, LAW_NAMES
from ..thermal.network import ThermalRunawayError
from ..wind.profile import GUST_STEP_S, Profile

FORMAT_VERSION = 1
# Assumed. Each multiplies the design's or the profile's value, but those in _REPLACING replace it.
SPANS = {
    "mean wind": (0.9, 1.1),
    "cooling": (0.8, 1.2),
    "part scatter": (0.0, 0.1),
    "law's constant": (0.5, 2.0),
    "switching loss": (0.7, 1.3),
    "current imbalance": (0.0, 0.2),
    "grid voltage": (0.9, 1.05),
    "cooler time constant": (0.5, 3.0),
    "gust size": (0.8, 1.2),
}
# The words for the reader, where a source's released key has others.
SOURCE_NAMES = {"choice of law": "choice of lifetime model", "law's constant": "model's constant"}
_REPLACING = "part scatter", "current imbalance"
# The assessments to which the surface for the Sobol indices is fitted, and how many of the inputs
# so few can give a curvature and interactions to.
_SURFACE_RUNS = 32
_CURVED_INPUTS = 4
_NO_INDICES = pd.DataFrame(columns=["first_order", "total"])


@dataclass(frozen=True, eq=False)
class Budget:
    """How far the B10 life moves with each source of uncertainty.

    Attributes
    ----------
    b10_years : float
        The B10 life with nothing varied.
    ranges : pandas.DataFrame
        One row for each source, the widest first. `low_years` and `high_years` are its shortest
        and longest B10, `low_case` and `high_case` name them, and `ratio` is their quotient.
    cases : pandas.DataFrame
        The `source`, `case` and `b10_years` of every run behind the ranges. A thermal runaway
        counts as no life. LESIT is here too, though it bounds no range.
    sobol : pandas.DataFrame
        The `first_order` and `total` Sobol indices of ln B10 for the continuous inputs, from a
        quadratic surface. It is empty if any run had no finite life, or if it was not asked for.
    surface_error : float
        The rms by which that surface misses its own runs, in ln B10.
    notes : tuple of str
        Why the design does not fit the turbine, and why an input could not be varied.
    generic : bool
        Whether the design is a generic one.
    """

    b10_years: float
    ranges: pd.DataFrame
    cases: pd.DataFrame
    sobol: pd.DataFrame
    surface_error: float
    notes: tuple[str, ...] = ()
    generic: bool = False

    def to_dict(self) -> dict[str, Any]:
        """Plain values for strict JSON. A life without end, or an unknown figure, is None."""
        tables = {
            "ranges": self.ranges.rename_axis("source").reset_index(),
            "cases": self.cases,
            "sobol": self.sobol.rename_axis("source").reset_index(),
        }
        rows = {name: table.to_dict("records") for name, table in tables.items()}
        figures = {"b10_years": self.b10_years, "surface_error": self.surface_error}
        scope = {"notes": list(self.notes), "generic": self.generic}
        return strict({"format_version": FORMAT_VERSION, **figures, **rows, **scope})


def uncertainty_budget(
    design: Design,
    profile: Profile | None = None,
    *,
    spans: Mapping[str, tuple[float, float]] | None = None,
    seed: int = 0,
    sobol: bool = True,
    **options: Any,
) -> Budget:
    """Vary the lifetime model, the sampling interval and up to nine continuous inputs.

    Each is varied alone for its range, which takes about thirty assessments. An input that cannot
    act, such as the size of gusts in a run that has none, is left out.

    Parameters
    ----------
    design : Design
        The turbine and its converter.
    profile : Profile, optional
        The mission profile. By default it is the example year.
    spans : mapping of str to (float, float), optional
        Replaces any of the assumed limits. These are factors on the nominal value: "mean wind"
        (0.9, 1.1), "gust size" (0.8, 1.2), "grid voltage" (0.9, 1.05), "switching loss" (0.7, 1.3),
        "cooling" (0.8, 1.2), "cooler time constant" (0.5, 3) and "law's constant" (0.5, 2). Two
        replace it: "current imbalance" (0, 0.2) between parallel modules, and "part scatter"
        (0, 0.1), the relative deviation of the temperatures between parts.
    seed : int
        Seeds the assessments and the sampling of the inputs.
    sobol : bool
        Also vary the continuous inputs together for their Sobol indices, in 32 more assessments.
    **options
        Passed to `assess`.

    Returns
    -------
    Budget
        The range of the B10 life under each source, in years, and the Sobol indices.

    Raises
    ------
    InputError
        If a span is unknown or does not rise from 0 or more, or `assess` refuses its input.
    ThermalRunawayError
        If the design runs away with nothing varied.

    Examples
    --------
    >>> profile = relcalc.Profile([6, 12, 8, 11], 3600).with_ambient(15)
    >>> budget = relcalc.uncertainty_budget(relcalc.load_design("pmsg-2mw"), profile, sobol=False)
    >>> budget.ranges.loc["cooling", ["low_case", "high_case"]].tolist()
    ['× 1.2', '× 0.8']
    """
    is_example_year = profile is None
    profile = profile_for(design, profile)
    limits = _checked_limits(spans or {})

    def b10_years(case_design: Design, case_profile: Profile, **overrides: Any) -> float:
        try:
            return assess(case_design, case_profile, seed=seed, **options | overrides).b10_years
        except ThermalRunawayError:
            return 0.0

    def b10_years_at(inputs: Mapping[str, float]) -> float:
        return b10_years(*_varied(design, profile, inputs))

    assessed = assess(design, profile, seed=seed, **options)
    nominal = assessed.b10_years
    for source in _without_effect(assessed):
        del limits[source]
    notes = [*assessed.misfits]
    for source, span in list(limits.items()):
        try:
            for limit in span:
                _varied(design, profile, {source: limit})
        except InputError as refusal:
            if source in (spans or {}):
                raise
            notes.append(f"The {source} is not varied, since the design refuses it: {refusal}")
            del limits[source]

    cases = []
    for name in LAW_NAMES:
        cases.append(("choice of law", name, b10_years(_with_published_law(design, name), profile)))
    for name, sampled, overrides in _other_intervals(assessed, is_example_year):
        cases.append(("sampling interval", name, b10_years(design, sampled, **overrides)))
    for source, span in limits.items():
        for limit in span:
            name = f"{limit:.0%}" if source in _REPLACING else f"× {limit:g}"
            cases.append((source, name, b10_years_at({source: limit})))

    sources = dict.fromkeys(source for source, _, _ in cases)
    nominal_cases = [(source, "as assessed", nominal) for source in sources]
    table = pd.DataFrame(nominal_cases + cases, columns=["source", "case", "b10_years"])
    indices, surface_error = _NO_INDICES.copy(), math.nan
    if sobol:
        indices, surface_error = sobol_indices(b10_years_at, limits, seed)
    return Budget(
        nominal, _ranges(table), table, indices, surface_error, tuple(notes), design.generic
    )


def _without_effect(assessed: Result) -> set[str]:
    """The inputs that cannot act on this assessment."""
    sources = set()
    if assessed.profile.wind_speed is None:
        sources.add("mean wind")
    if not assessed.gusts:
        sources.add("gust size")
    if all(each.parallel_modules == 1 for each in assessed.design.converters.values()):
        sources.add("current imbalance")
    if assessed.profile.junction_c is not None:
        sources |= {"switching loss", "current imbalance", "grid voltage", "cooler time constant"}
    return sources


def _checked_limits(spans: Mapping[str, tuple[float, float]]) -> dict[str, tuple[float, float]]:
    limits = SPANS | dict(spans)
    unknown = limits.keys() - SPANS.keys()
    if unknown or not all(low >= 0 and high > low for low, high in limits.values()):
        raise InputError(f"Give spans as rising pairs, for any of: {', '.join(SPANS)}.")
    return limits


def _ranges(cases: pd.DataFrame) -> pd.DataFrame:
    by_source = cases[cases["case"] != EXCLUDED_LAW].groupby("source")["b10_years"]
    shortest, longest = by_source.idxmin(), by_source.idxmax()
    table = pd.DataFrame(
        {
            "low_years": shortest.map(cases["b10_years"]),
            "low_case": shortest.map(cases["case"]),
            "high_years": longest.map(cases["b10_years"]),
            "high_case": longest.map(cases["case"]),
        }
    )
    table["ratio"] = table["high_years"] / table["low_years"]
    return table.sort_values("ratio", ascending=False)


def _with_published_law(design: Design, name: str) -> Design:
    return design.with_laws(lambda chip, own: design.published_laws(chip, own)[name])


def _other_intervals(
    assessed: Result, is_example_year: bool
) -> Iterator[tuple[str, Profile, dict[str, Any]]]:
    """Each other sampling interval's name, its profile, and its options for `assess`.

    Longer rows get gusts if the assessment had them on, so they show that method's own error.
    """
    design = assessed.design
    profile = assessed.profile
    step_s = profile.step_s
    has_gusts_on = bool(assessed.settings["gusts"])
    finer: dict[str, Any] = {"gusts": True if has_gusts_on else None, "regenerate": 1}
    can_add_gusts = step_s > GUST_STEP_S and step_s % 1 == 0
    if can_add_gusts and profile.power_w is not None:
        if has_gusts_on or profile.power_std_w is not None:
            yield "1 s, regenerated", profile, finer | {"power_model": "curve"}
    elif can_add_gusts and profile.wind_speed is not None:
        finest = profile
        if is_example_year:  # gusts are best made from it before the design averages it
            finest = example_profile(design.replace({"example_year.step_s": None}))
        yield "1 s, regenerated", finest, finer | {"power_model": inertia_model(design)}

    coarser = {"gusts": has_gusts_on, "regenerate": None, "power_model": None}
    for name, longer_s in {"10 min": 600, "1 h": 3600, "3 h": 10800}.items():
        is_multiple = longer_s > step_s and longer_s % step_s == 0
        if is_multiple and longer_s < len(profile) * step_s:
            yield name, profile.resample(longer_s), coarser


def _varied(
    design: Design, profile: Profile, inputs: Mapping[str, float]
) -> tuple[Design, Profile]:
    """The design and the profile at these values of some of the `SPANS`."""
    cooling = inputs.get("cooling", 1.0)
    constant = inputs.get("law's constant", 1.0)
    design = design.with_laws(lambda _, law: law.scaled(constant))

    converters = {}
    for name, converter in design.converters.items():
        cooler = _scaled(converter.cooler, cooling, "resistance_k_per_w", "cabinet_rise_k")
        lag = inputs.get("cooler time constant", 1.0)
        cooler["time_constant_s"] = [lag * each for each in converter.cooler.time_constant_s]
        imbalance = inputs.get("current imbalance", converter.current_imbalance)
        converters[name] = dict(converter) | {"cooler": cooler, "current_imbalance": imbalance}
    banks = {}
    for name, bank in design.capacitors.items():
        capacitor = _scaled(bank.capacitor, constant, "rated_life_h")
        banks[name] = _scaled(bank, cooling, "cabinet_rise_k") | {"capacitor": capacitor}
    devices = {
        name: _scaled(device, inputs.get("switching loss", 1.0), "switching_loss_factor")
        for name, device in design.devices.items()
    }
    changes: dict[str, Any] = {
        "converters": converters,
        "capacitors": banks,
        "devices": devices,
        "grid.phase_peak_v": inputs.get("grid voltage", 1.0) * design.grid.phase_peak_v,
        "turbulence.size_factor": inputs.get("gust size", 1.0) * design.turbulence.size_factor,
    }
    if design.cooling:
        changes["cooling"] = _scaled(design.cooling, cooling, "idle_rise_k", "rated_rise_k")
    if "part scatter" in inputs:
        changes["scatter"] = dict.fromkeys(("range", "mean"), inputs["part scatter"])

    if "mean wind" in inputs and profile.wind.any():
        profile = profile.scale_to_mean(inputs["mean wind"] * float(profile.wind.mean()))
    return design.replace(changes), profile


def _scaled(table: Parameters, factor: float, *keys: str) -> dict[str, Any]:
    """The values of `table`, with each number or list at `keys` multiplied by `factor`."""
    values = dict(table)
    for key in keys:
        if values[key] is not None:
            values[key] = np.multiply(factor, values[key]).tolist()
    return values


def sobol_indices(
    b10_years: Callable[[Mapping[str, float]], float],
    limits: Mapping[str, tuple[float, float]],
    seed: int,
) -> tuple[pd.DataFrame, float]:
    """Indices of ln B10 for inputs uniform within `limits`, and the error of the surface used.

    An assessment is too slow to sample thousands of times, so a surface stands in. It is quadratic
    in the inputs with the steepest slopes, and linear in any others.
    """
    from scipy import stats  # slow to import

    low, high = np.array(list(limits.values())).T
    points = stats.qmc.Sobol(len(limits), rng=seed).random(_SURFACE_RUNS)
    runs = (low + points * (high - low)).tolist()
    lives = np.array([b10_years(dict(zip(limits, values, strict=True))) for values in runs])
    if not np.all((lives > 0) & np.isfinite(lives)):
        return _NO_INDICES.copy(), math.nan

    slopes = np.linalg.lstsq(_terms(points.T, curved=[]), np.log(lives))[0][1:]
    steepest = np.argsort(-np.abs(slopes))[:_CURVED_INPUTS].tolist()
    terms = _terms(points.T, steepest)
    weights = np.linalg.lstsq(terms, np.log(lives))[0]
    error = float(np.std(terms @ weights - np.log(lives)))
    uniform: Any = stats.uniform()
    indices = stats.sobol_indices(
        func=lambda inputs: _terms(inputs, steepest) @ weights,
        n=2**14,
        dists=[uniform] * len(limits),
        rng=seed,
    )
    table = pd.DataFrame(
        {"first_order": indices.first_order, "total": indices.total_order}, list(limits)
    )
    return table.clip(0, 1).sort_values("total", ascending=False), error


def _terms(inputs: Array, curved: list[int]) -> Array:
    """Columns for a constant, each row of `inputs`, and each product of two `curved` rows."""
    products = [a * b for a, b in combinations_with_replacement(inputs[curved], 2)]
    return np.column_stack([np.ones(inputs.shape[1]), *inputs, *products])
