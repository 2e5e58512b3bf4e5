"""What an assessment finds."""

from dataclasses import dataclass, field
from importlib.metadata import version
from typing import Any

import pandas as pd

from ..base import InputError, real_number, strict
from ..lifetime.published import EXCLUDED_LAW
from ..notes import Kind, Note
from ..wind.profile import Profile
from .life import ChipComponent as ChipComponent
from .life import Component as Component
from .life import ConverterLife, in_the_range, rivals
from .power import AddedGusts as AddedGusts
from .settings import COARSE_STEP_S, Settings

FORMAT_VERSION = 1
YEARS_AHEAD = 1, 5, 10
# Read once: a worker that outlives an upgrade still runs the code that it started with.
VERSION = version("relcalc")


@dataclass(frozen=True, eq=False)
class Result(ConverterLife):
    """A design's wear-out life at a site. `result["machine diode"]` gives one component.

    Attributes
    ----------
    design : Design
        The turbine and its converter.
    components : tuple of Component
        Each kind of part, with its damage and its life.
    notes : tuple of str
        Warnings and assumptions. Each also has a `kind`, and the name of the part that it is
        `about`, if any.
    profile : Profile
        The mission profile.
    settings : dict
        The options of `assess` that shape the answer.
    by_law : dict
        The life from the same cycles under the design's own lifetime models (the key "design"),
        and under each published one. Each value has a result's `components`, `b10_years` and so on.
    gusts : AddedGusts or None
        The step of any synthetic gusts, and where their size came from.
    without_gusts : object or None
        If gusts were added, the life from the profile's means alone, like a value of `by_law`.
    energy_mwh_per_year : float or None
        What the turbines generate in a year, in MWh, before the converter's losses.
    loss_mwh_per_year : float or None
        The conduction and switching losses of all the chips in a year, in MWh. Both are None for
        a profile of junction temperatures.
    """

    notes: tuple[Note, ...]
    profile: Profile
    settings: Settings
    by_law: dict[str, ConverterLife] = field(default_factory=dict, kw_only=True)
    gusts: AddedGusts | None = field(default=None, kw_only=True)
    without_gusts: ConverterLife | None = field(default=None, kw_only=True)
    energy_mwh_per_year: float | None = field(default=None, kw_only=True)
    loss_mwh_per_year: float | None = field(default=None, kw_only=True)

    @property
    def b10_without_gusts_years(self) -> float:
        """The B10 from the profile's own samples. It is `b10_years` if no gusts were added."""
        return (self.without_gusts or self).b10_years

    @property
    def leaves_out_gusts(self) -> bool:
        """Whether the profile's means hide gusts that were not added, so the life is too long."""
        coarse = self.profile.step_s >= COARSE_STEP_S
        return coarse and self.gusts is None and self.profile.junction_c is None

    @property
    def misfits(self) -> list[str]:
        """The notes that say that the design does not fit the turbine, each with its remedy."""
        return [str(note) for note in self.notes if note.kind is Kind.MISFIT]

    @property
    def b10_by_law(self) -> dict[str, float]:
        """The B10 with each lifetime model of the range, which is no confidence interval."""
        return {name: life.b10_years for name, life in in_the_range(self.by_law).items()}

    @property
    def b10_low_years(self) -> float:
        """The lowest of `b10_by_law`."""
        return min(self.b10_by_law.values())

    @property
    def b10_high_years(self) -> float:
        """The highest of `b10_by_law`."""
        return max(self.b10_by_law.values())

    @property
    def rivals(self) -> dict[str, list[str]]:
        """Each other part that fails first with some lifetime model, with those models' names."""
        return rivals(self.by_law, lambda life: life.first_to_fail)

    @property
    def other_failures_per_year(self) -> float:
        """The constant rates of the design's `other_parts` together. No life here includes them."""
        parts = self.design.other_parts.values()
        return sum((part.count * part.failures_per_year for part in parts), 0.0)

    @property
    def most_used(self) -> Component:
        """The part that uses up its life the fastest."""
        return max(self.components, key=lambda part: part.annual_damage)

    @property
    def life_used(self) -> float:
        """The share of its life that the `most_used` part lost over the record itself."""
        return self.most_used.annual_damage * self.profile.years

    def risk_ahead(self, years: float, age: float | None = None) -> float:
        """The probability of wearing out in the years ahead, having lasted so far.

        Parameters
        ----------
        years : float
            How far to look ahead.
        age : float, optional
            The years survived. By default it is the age given to `assess`, or 0.
        """
        return self.risk_between(*self._ages(years, age))

    def worst_risk_ahead(self, years: float, age: float | None = None) -> float:
        """The highest `risk_ahead` under any lifetime model of the range.

        Parameters
        ----------
        years, age : float
            As for `risk_ahead`.
        """
        ages = self._ages(years, age)
        return max(life.risk_between(*ages) for life in in_the_range(self.by_law).values())

    def _ages(self, years: float, age: float | None) -> tuple[float, float]:
        if age is None:
            age = self.settings.get("age") or 0
        age = real_number(age, "The age")
        if age < 0 or real_number(years, "The years ahead") < 0:
            raise InputError(f"{years} years from an age of {age} is impossible. Give 0 or more.")
        return age, age + years

    @property
    def replacement_years(self) -> dict[str, float]:
        """The age at which each part that has such a limit is due, whatever its wear."""
        parts = self.components
        return {part.name: part.replacement_years for part in parts if part.replacement_years}

    def table(self) -> pd.DataFrame:
        """One row for each component."""
        return pd.DataFrame(map(_row, self.components)).set_index("name")

    def to_dict(self) -> dict[str, Any]:
        """Plain values for strict JSON. A life without end is None."""
        aged = self.settings.get("age") is not None
        summary = {
            "format_version": FORMAT_VERSION,
            "relcalc": VERSION,
            "settings": self.settings,
            "design": self.design.name,
            "generic": self.design.generic,
            "design_life_years": self.design.design_life_years,
            "b10_years": self.b10_years,
            "b1_years": self.b1_years,
            "semiconductor_b10_years": self.semiconductor_b10_years,
            "capacitor_b10_years": self.capacitor_b10_years,
            "b10_without_gusts_years": self.b10_without_gusts_years,
            "gust_step_s": self.gusts.step_s if self.gusts else None,
            "gust_source": self.gusts.source if self.gusts else None,
            "gusts_left_out": self.leaves_out_gusts,
            "b10_low_years": self.b10_low_years,
            "b10_high_years": self.b10_high_years,
            "b10_by_law": self.b10_by_law,
            "b10_lesit_years": self.by_law[EXCLUDED_LAW].b10_years,
            "unreliability": self.unreliability,
            "failures_per_year": self.failures_per_year,
            "other_failures_per_year": self.other_failures_per_year,
            "total_failures_per_year": self.failures_per_year + self.other_failures_per_year,
            "first_to_fail": self.first_to_fail.name if self.first_to_fail else None,
            "rivals": self.rivals,
            "energy_mwh_per_year": self.energy_mwh_per_year,
            "loss_mwh_per_year": self.loss_mwh_per_year,
            "record_years": self.profile.years,
            "most_used": self.most_used.name,
            "life_used": self.life_used,
            **{f"risk_{n}_years": self.risk_ahead(n) if aged else None for n in YEARS_AHEAD},
            "risk_high_5_years": self.worst_risk_ahead(5) if aged else None,
            "replacement_years": self.replacement_years,
            "risk_shares": self.risk_shares(),
            "components": [_row(part) | self._details(part) for part in self.components],
            "misfits": self.misfits,
            "notes": list(map(str, self.notes)),
        }
        return strict(summary)

    def _details(self, part: Component) -> dict[str, Any]:
        extrapolation = part.extrapolation.to_dict() if isinstance(part, ChipComponent) else None
        life_used = part.annual_damage * self.profile.years
        return {"life_used": life_used, "extrapolation": extrapolation}


def _row(part: Component) -> dict[str, Any]:
    chip = part if isinstance(part, ChipComponent) else None
    return {
        "name": part.name,
        "count": part.count,
        "annual_damage": part.annual_damage,
        "long_term_damage": chip.long_term.annual_damage if chip else None,
        "short_term_damage": chip.short_term.annual_damage if chip else None,
        "b10_years": part.b10_years,
        "extrapolated_share": part.extrapolated_share,
        "peak_c": part.peak_c,
    }
