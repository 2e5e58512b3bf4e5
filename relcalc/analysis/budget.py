"""How far a converter's B10 life moves with each thing that we are unsure of."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ..base import InputError, Parameters, strict
from ..design import Design
from ..engine.assessment import assess
from ..example_year import example_profile, profile_for
from ..lifetime.published import EXCLUDED_LAW, LAW_NAMES, published_laws
from ..thermal.network import ThermalRunawayError
from ..wind.profile import GUST_STEP_S, Profile
from .sobol import sobol_indices

FORMAT_VERSION = 1
# Assumed. Each multiplies the design's or the site's own value, except the scatter, which replaces
# it.
SPANS = {
    "mean wind": (0.9, 1.1),
    "cooling": (0.8, 1.2),
    "part scatter": (0.0, 0.1),
    "law's constant": (0.5, 2.0),
}


@dataclass(frozen=True, eq=False)
class Budget:
    """`ranges` has the shortest and longest B10 under each source of doubt, widest first.

    `cases` has every run behind them; a runaway counts as no life. It has LESIT too, which bounds
    no range. `sobol` has the first-order and
    total indices of ln B10 for the continuous inputs, from a quadratic surface that misses its own
    runs by `surface_error` (rms, in ln B10). It is empty if any run had no finite life.
    """

    b10_years: float
    ranges: pd.DataFrame
    cases: pd.DataFrame
    sobol: pd.DataFrame
    surface_error: float

    def to_dict(self) -> dict[str, Any]:
        """Plain values for strict JSON. A life without end, or an unknown figure, is None."""
        tables = {
            "ranges": self.ranges.rename_axis("source").reset_index(),
            "cases": self.cases,
            "sobol": self.sobol.rename_axis("source").reset_index(),
        }
        rows = {name: table.to_dict("records") for name, table in tables.items()}
        figures = {"b10_years": self.b10_years, "surface_error": self.surface_error}
        return strict({"format_version": FORMAT_VERSION, **figures, **rows})


def uncertainty_budget(
    design: Design,
    profile: Profile | None = None,
    *,
    spans: Mapping[str, tuple[float, float]] | None = None,
    seed: int = 0,
    **options: Any,
) -> Budget:
    """Vary the law, the sampling interval and four continuous inputs, one at a time and together.

    `spans` replaces any of the assumed limits: "mean wind" (0.9, 1.1), "cooling"
    (0.8, 1.2), "part scatter" (0, 0.1) and "law's constant" (0.5, 2). `options` go to `assess`.
    """
    site = profile_for(design, profile)
    limits = SPANS | dict(spans or {})
    if limits.keys() - SPANS.keys() or not all(0 <= low < high for low, high in limits.values()):
        raise InputError(f"Give spans as rising pairs, for any of: {', '.join(SPANS)}.")
    if site.wind_speed is None:
        del limits["mean wind"]

    def b10_years(varied: Design, record: Profile, **overrides: Any) -> float:
        try:
            return assess(varied, record, seed=seed, **options | overrides).b10_years
        except ThermalRunawayError:
            return 0.0

    def at(inputs: Mapping[str, float]) -> float:
        return b10_years(*_varied(design, site, inputs))

    nominal = assess(design, site, seed=seed, **options).b10_years
    cases = [("choice of law", name, b10_years(_under(design, name), site)) for name in LAW_NAMES]
    cases += [
        ("sampling interval", name, b10_years(design, each, **how))
        for name, each, how in _at_steps(design, site, profile is None)
    ]
    for name, span in limits.items():
        cases += [
            (name, f"{end:.0%}" if name == "part scatter" else f"× {end:g}", at({name: end}))
            for end in span
        ]
    sources = dict.fromkeys(source for source, _, _ in cases)
    table = pd.DataFrame(
        [*((source, "as assessed", nominal) for source in sources), *cases],
        columns=["source", "case", "b10_years"],
    )
    return Budget(nominal, _ranges(table), table, *sobol_indices(at, limits, seed))


def _ranges(cases: pd.DataFrame) -> pd.DataFrame:
    by_source = cases[cases["case"] != EXCLUDED_LAW].groupby("source")["b10_years"]
    ends = {"low": by_source.idxmin(), "high": by_source.idxmax()}
    table = pd.DataFrame(
        {
            f"{end}_{name}": rows.map(cases[column])
            for end, rows in ends.items()
            for name, column in (("years", "b10_years"), ("case", "case"))
        }
    )
    table["ratio"] = table["high_years"] / table["low_years"]
    return table.sort_values("ratio", ascending=False)


def _under(design: Design, name: str) -> Design:
    return design.with_laws(lambda chip, own: published_laws(chip.kind, chip.rated_v, own)[name])


def _at_steps(
    design: Design, site: Profile, example: bool
) -> Iterator[tuple[str, Profile, dict[str, Any]]]:
    plain: dict[str, Any] = {"regenerate": None, "power_model": "curve"}
    coarse = site.step_s > GUST_STEP_S and site.step_s % 1 == 0
    if coarse and site.power_w is not None and site.power_std_w is not None:
        yield "1 s, regenerated", site, plain | {"regenerate": 1}
    if coarse and site.wind_speed is not None:
        # Gusts are best made from the example year before the design averages it.
        finest = example_profile(design.replace({"example_year.step_s": None})) if example else site
        model = "rotor" if design.turbine.count == 1 else "stochastic"
        yield "1 s, regenerated", finest, {"regenerate": 1, "power_model": model}
    for label, step_s in {"10 min": 600, "1 h": 3600, "3 h": 10800}.items():
        if site.step_s < step_s < len(site) * site.step_s and step_s % site.step_s == 0:
            yield label, site.resample(step_s), plain


def _varied(design: Design, site: Profile, inputs: Mapping[str, float]) -> tuple[Design, Profile]:
    cooling, constant = inputs.get("cooling", 1.0), inputs.get("law's constant", 1.0)
    converters = {
        name: dict(each)
        | {"cooler": _scaled(each.cooler, cooling, "resistance_k_per_w", "cabinet_rise_k")}
        for name, each in design.converters.items()
    }
    design = design.with_laws(lambda _, law: law.scaled(constant))
    banks = {
        name: _scaled(bank, cooling, "cabinet_rise_k")
        | {"capacitor": _scaled(bank.capacitor, constant, "rated_life_h")}
        for name, bank in design.capacitors.items()
    }
    changes: dict[str, Any] = {"converters": converters, "capacitors": banks}
    if design.cooling:
        changes["cooling"] = _scaled(design.cooling, cooling, "idle_rise_k", "rated_rise_k")
    if "part scatter" in inputs:
        changes["scatter"] = dict.fromkeys(("range", "mean"), inputs["part scatter"])
    if "mean wind" in inputs and site.wind.any():
        site = site.scale_to_mean(inputs["mean wind"] * float(site.wind.mean()))
    return design.replace(changes), site


def _scaled(table: Parameters, factor: float, *keys: str) -> dict[str, Any]:
    values = dict(table)
    return values | {
        key: np.multiply(factor, values[key]).tolist() for key in keys if values[key] is not None
    }
