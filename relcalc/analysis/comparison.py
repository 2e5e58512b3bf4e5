"""Two designs on one site: the ratios of their energies, and of their lives under each model."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

from ..base import Parameters, strict
from ..design import Design
from ..engine.assessment import assess
from ..engine.life import ConverterLife, under_each_law
from ..engine.results import Result
from ..engine.settings import longest_gust_step_s
from ..example_year import profile_for
from ..wind.profile import Profile

FORMAT_VERSION = 1
# Lives within this factor of each other count as the same.
SAME_WITHIN = 1.02


@dataclass(frozen=True, eq=False)
class Comparison:
    """The outcome of `compare`. Every ratio is `after` over `before`.

    Attributes
    ----------
    before, after : Result
        The assessments of the first design and of the second.
    notes : tuple of str
        What was changed in a design so that both meet the same wind, and the same models.
    """

    before: Result
    after: Result
    notes: tuple[str, ...] = ()

    @property
    def ratio_by_law(self) -> dict[str, float]:
        """The ratio of the B10 lives under each lifetime model, keyed as `Result.b10_by_law`."""
        after = self.after.b10_by_law
        return {law: ratio(after[law], life) for law, life in self.before.b10_by_law.items()}

    @property
    def least_ratio(self) -> float:
        """The smallest of `ratio_by_law`."""
        return min(self.ratio_by_law.values())

    @property
    def most_ratio(self) -> float:
        """The largest of `ratio_by_law`."""
        return max(self.ratio_by_law.values())

    @property
    def holds(self) -> bool:
        """Whether the life is over 2 % longer under every lifetime model."""
        return self.least_ratio > SAME_WITHIN

    @property
    def energy_ratio(self) -> float | None:
        """The ratio of the energies generated, or None for a profile of junction temperatures."""
        if self.before.energy_mwh_per_year is None or self.after.energy_mwh_per_year is None:
            return None
        return ratio(self.after.energy_mwh_per_year, self.before.energy_mwh_per_year)

    @property
    def net_energy_ratio(self) -> float | None:
        """The same, with the chips' losses taken off each energy."""
        if self.energy_ratio is None:
            return None
        return ratio(_net_mwh(self.after), _net_mwh(self.before))

    def to_dict(self) -> dict[str, Any]:
        """Plain values for strict JSON, with both whole results. An infinite ratio is None."""
        return {
            "format_version": FORMAT_VERSION,
            **self._figures(),
            "generic": self.before.design.generic or self.after.design.generic,
            "before": self.before.to_dict(),
            "after": self.after.to_dict(),
        }

    def _figures(self) -> dict[str, Any]:
        parts = {law: self.after.by_law[law].first_to_fail for law in self.ratio_by_law}
        figures = {
            "ratio_by_law": self.ratio_by_law,
            "least_ratio": self.least_ratio,
            "holds": self.holds,
            "energy_ratio": self.energy_ratio,
            "net_energy_ratio": self.net_energy_ratio,
            "first_to_fail_by_law": {law: part and part.name for law, part in parts.items()},
            "notes": list(map(str, self.notes)),
        }
        return strict(figures)


def ratio(after: float, before: float) -> float:
    """Two lives without end, or two energies of zero, are equal."""
    if after == before:
        return 1.0
    return after / before if before else float("inf")


def _net_mwh(result: Result) -> float:
    return max((result.energy_mwh_per_year or 0.0) - (result.loss_mwh_per_year or 0.0), 0.0)


def compare(
    before: Design, after: Design, profile: Profile | None = None, **options: Any
) -> Comparison:
    """Assess two designs on one site with the same gusts, and compare them under each model.

    A gain that holds under every lifetime model does not depend on which is right. Both designs
    get gusts if either adds them, from the first one's ``[turbulence]`` and at the finer step.

    Parameters
    ----------
    before, after : Design
        The design as it is, and the one to set against it.
    profile : Profile, optional
        The mission profile. By default it is the example year, as `before` prepares it.
    **options
        Passed to `assess` for both.

    Returns
    -------
    Comparison
        The ratios of their B10 lives and of their energies, and both results.

    Raises
    ------
    InputError
        If `assess` refuses its input.
    ThermalRunawayError
        If either design runs away.

    Examples
    --------
    >>> design = relcalc.load_design("reference-2mw")
    >>> derated = design.replace({"turbine.derating": 0.2})
    >>> profile = relcalc.Profile([6, 14, 8, 13], 3600).with_ambient(15)
    >>> found = relcalc.compare(design, derated, profile)
    >>> found.holds, found.energy_ratio < 1
    (True, True)
    """
    notes = []
    site = profile_for(before, profile)
    profile_for(after, site)  # refuses what is no design
    if profile is None and _values(before.example_year) != _values(after.example_year):
        notes.append("Both designs meet the example year as the first prepares it.")
    designs = [before, after]
    if any(_differences_in_gusts(before, after)):
        turbulence = dict(before.turbulence) | {
            "gusts": before.adds_gusts or after.adds_gusts,
            "step_s": min(map(longest_gust_step_s, designs)),
        }
        designs = [design.replace({"turbulence": turbulence}) for design in designs]
    of_one_version = before.format_version == after.format_version
    if not of_one_version and options.get("regenerate") and options.get("gusts") is None:
        options["gusts"] = True  # or version 1 would make them by its own method

    first, second = (assess(design, site, **options) for design in designs)
    if first.gusts:
        notes += _differences_in_gusts(before, after)
    if not of_one_version:
        first, second = map(_with_the_range_of_version_2, (first, second))
        notes.append("One design is of version 1. Both get the range of models of version 2.")
    return Comparison(first, second, tuple(notes))


def _with_the_range_of_version_2(result: Result) -> Result:
    own = ConverterLife(result.design.replace({"format_version": 2}), result.components)
    return replace(result, by_law=under_each_law(own, result.settings["seed"]))


def _differences_in_gusts(before: Design, after: Design) -> Iterator[str]:
    if before.adds_gusts != after.adds_gusts:
        yield "Only one design adds gusts by itself. Here both get them."
    if longest_gust_step_s(before) != longest_gust_step_s(after):
        yield "The designs ask for gusts at different steps. Both get the same."
    settled = "gusts", "step_s"
    if _values(before.turbulence, *settled) != _values(after.turbulence, *settled):
        yield "The designs differ in [turbulence]. Both meet the first one's gusts."


def _values(table: Parameters, *left_out: str) -> dict[str, Any]:
    return table.model_dump(exclude={"source", *left_out})
