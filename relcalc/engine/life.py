"""From damage to life: of each part, of the converter, and under each published lifetime model."""

import math
from collections.abc import Callable, Container, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from ..base import InputError
from ..converters.topology import CellLayout
from ..design import Design, FailureSite, Scatter
from ..lifetime.damage import Spectrum
from ..lifetime.extrapolation import Extrapolation
from ..lifetime.laws import Law
from ..lifetime.published import EXCLUDED_LAW, LAW_NAMES
from ..lifetime.uncertainty import scattered_years
from ..reliability.system import KOutOfN, Life, Series
from ..reliability.weibull import Scattered, Weibull

# The key of the design's own lifetime models, among the published ones.
DESIGN_LAW = "design"
# A chip with less than this share of the worst one's damage hardly counts, nor does its scatter.
_MINOR_SHARE = 0.1


@dataclass(frozen=True, eq=False)
class Component:
    """Like parts of a converter. The damage and the life are those of one part.

    Attributes
    ----------
    name : str
        Such as "grid IGBT" or "DC link capacitor".
    group : str
        The converter stage or the capacitor bank that they belong to.
    count : int
        How many there are.
    life : Life
        The distribution of one part's life, in years.
    annual_damage : float
        The fraction of its lifetime model's life that a nominal part uses in a year.
    extrapolated_share : float
        The fraction of that damage from outside the range on which the model was tested.
    peak_c : float
        Its highest temperature, in degC.
    replacement_years : float or None
        The age at which its maker asks for a new one, whatever the wear.
    """

    name: str
    group: str
    count: int
    life: Life
    annual_damage: float
    extrapolated_share: float
    peak_c: float
    replacement_years: float | None = field(default=None, kw_only=True)

    @cached_property
    def b10_years(self) -> float:
        """The age by which 10 % have failed."""
        return self.life.b_life(0.10)


@dataclass(frozen=True, eq=False)
class ChipComponent(Component):
    """One failure site of a kind of chip. It has the fields of `Component` too.

    Attributes
    ----------
    chip : str
        The chip's name in `simulate` and `steady_state`.
    law : Law
        Its lifetime model.
    long_term : Spectrum
        The cycles that rainflow counting finds.
    short_term : Spectrum
        The other periods at the fundamental frequency.
    mean_c : float
        Its mean temperature over the whole profile, in degC.
    device : str
        Its key in the design's ``[devices]``.
    site : {"module", "bond_wire", "chip_solder", "baseplate_solder"}
        Where it fails.
    most_loaded : bool
        False for the parallel modules beside one that carries more than its share of the current.
    """

    chip: str
    law: Law
    long_term: Spectrum
    short_term: Spectrum
    mean_c: float
    device: str = field(default="", kw_only=True)
    site: FailureSite = field(default="module", kw_only=True)
    most_loaded: bool = field(default=True, kw_only=True)

    @cached_property
    def spectrum(self) -> Spectrum:
        """Both kinds of cycle together."""
        return self.long_term + self.short_term

    @cached_property
    def extrapolation(self) -> Extrapolation:
        """How its harmful cycles lie outside those on which its lifetime model was tested."""
        return Extrapolation.of(self.spectrum, self.law)


def chip_life(spectrum: Spectrum, law: Law, scatter: Scatter, seed: int) -> Life:
    """The lifetime model's own scatter, about the lives of parts whose temperatures differ."""
    years = scattered_years(spectrum, law, scatter.range, scatter.mean, seed)
    return Scattered(law.scatter, years)


@dataclass(frozen=True, eq=False)
class ConverterLife:
    """A converter's wear-out under one set of lifetime models. Index it by a component's name.

    Attributes
    ----------
    design : Design
        The turbine and its converter.
    components : tuple of Component
        Each kind of part, with its damage and its life.
    """

    design: Design
    components: tuple[Component, ...]

    def __getitem__(self, name: str) -> Component:
        by_name = {component.name: component for component in self.components}
        if name not in by_name:
            raise InputError(f"There is no component {name!r}. Choose from {', '.join(by_name)}.")
        return by_name[name]

    @cached_property
    def groups(self) -> dict[str, Life]:
        """The life of each converter stage and capacitor bank, with any redundancy."""
        groups: dict[str, Life] = {}
        for name in dict.fromkeys(part.group for part in self.components):
            converter = self.design.converters.get(name)
            cells = converter.cells if converter else CellLayout(strings=1)
            parts = [part for part in self.components if part.group == name]
            cell = Series([(part.life, part.count // cells.total) for part in parts])
            string: Life
            if cells.spare:
                string = KOutOfN(cell, cells.needed, cells.needed + cells.spare)
            else:
                string = Series([(cell, cells.needed)])
            groups[name] = Series([(string, cells.strings)])
        return groups

    @cached_property
    def life(self) -> Life:
        """The life of the whole converter, which fails with the first of its groups."""
        return Series([(group, 1) for group in self.groups.values()])

    @cached_property
    def b10_years(self) -> float:
        """The age by which 10 % have failed."""
        return self.life.b_life(0.10)

    @cached_property
    def b1_years(self) -> float:
        """The age by which 1 % have failed."""
        return self.life.b_life(0.01)

    @cached_property
    def semiconductor_b10_years(self) -> float:
        """The B10 of the chips alone, as if no capacitor wore out."""
        return self._b10_of(self.design.converters)

    @cached_property
    def capacitor_b10_years(self) -> float:
        """The B10 of the capacitors alone. It is infinite if there are none."""
        return self._b10_of(self.design.capacitors)

    def _b10_of(self, names: Container[str]) -> float:
        lives = [(life, 1) for name, life in self.groups.items() if name in names]
        return Series(lives).b_life(0.10) if lives else math.inf

    @property
    def unreliability(self) -> float:
        """The probability of a failure within the design life."""
        return float(self.life.unreliability(self.design.design_life_years))

    @cached_property
    def first_to_fail(self) -> Component | None:
        """The kind of part most likely to have failed by the B10 life, or None if nothing wears."""
        if math.isinf(self.b10_years):
            return None
        return max(
            self.components,
            key=lambda part: part.count * float(part.life.cumulative_hazard(self.b10_years)),
        )

    @cached_property
    def worst_chip(self) -> ChipComponent:
        """The chips' failure site with the shortest life."""
        chips = [part for part in self.components if isinstance(part, ChipComponent)]
        # Models and scatter shift a life by far less than this, and solving for each one is slow.
        least_damage = max(part.annual_damage for part in chips) / 100
        candidates = [part for part in chips if part.annual_damage >= least_damage]
        return min(candidates, key=lambda part: part.b10_years)

    @cached_property
    def failures_per_year(self) -> float:
        """The long-run rate, if it is renewed whenever it fails or reaches its design life."""
        end = min(self.design.design_life_years, max(self.life.b_life(1 - 1e-9), 1e-100))
        if self.unreliability < 1e-6:  # it then nearly always serves to the end
            return self.unreliability / end
        years = np.linspace(0, end, 200)
        return self.unreliability / float(np.trapezoid(1 - self.life.unreliability(years), years))

    def risk_between(self, age: float, later_age: float) -> float:
        """The probability of wearing out between two ages, having lasted to the first.

        Parameters
        ----------
        age, later_age : float
            In years.
        """
        now, later = map(float, self.life.cumulative_hazard([age, later_age]))
        return -math.expm1(now - later) if later < math.inf else 1.0

    def risk_shares(self, years: float | None = None) -> dict[str, float]:
        """Each group's share of the cumulative hazard.

        Parameters
        ----------
        years : float, optional
            The age at which they are taken. By default it is the B10 life.
        """
        age = min(self.b10_years if years is None else years, 1e300)
        hazards = {name: float(life.cumulative_hazard(age)) for name, life in self.groups.items()}
        total = sum(hazards.values())
        if math.isinf(total):
            raise InputError(f"Every converter has failed by {age:g} years. Ask for a lower age.")
        return {name: hazard / total if total else 0.0 for name, hazard in hazards.items()}


def under_each_law(own: ConverterLife, seed: int) -> dict[str, ConverterLife]:
    """The design's own life, and then that from the same cycles under each published model."""
    chips = [part for part in own.components if isinstance(part, ChipComponent)]
    published = {}
    for part in chips:
        if (part.device, part.site) not in published:
            chip = own.design.devices[part.device].chip
            published[part.device, part.site] = own.design.published_laws(chip, part.law)

    by_law = {DESIGN_LAW: own}
    for name in LAW_NAMES:
        laws = {part: published[part.device, part.site][name] for part in chips}
        by_law[name] = _under(own, laws, seed)
    return by_law


def in_the_range(by_law: Mapping[str, ConverterLife]) -> dict[str, ConverterLife]:
    """The lives under the models that make up an answer's range."""
    return {name: life for name, life in by_law.items() if name != EXCLUDED_LAW}


def rivals(
    by_law: Mapping[str, ConverterLife], pick: Callable[[ConverterLife], Component | None]
) -> dict[str, list[str]]:
    """Each part that `pick` gives in place of the design's own, with the models that lead to it."""
    own = pick(by_law[DESIGN_LAW])
    found: dict[str, list[str]] = {}
    for law, life in in_the_range(by_law).items():
        part = pick(life)
        if part and own and part.name != own.name:
            found.setdefault(part.name, []).append(law)
    return found


def _under(own: ConverterLife, laws: Mapping[ChipComponent, Law], seed: int) -> ConverterLife:
    if all(law is part.law or law == part.law for part, law in laws.items()):
        return own
    long_term = {part: part.long_term.under(law) for part, law in laws.items()}
    short_term = {part: part.short_term.under(law) for part, law in laws.items()}
    spectra = {part: long_term[part] + short_term[part] for part in laws}
    minor_damage = _MINOR_SHARE * max(spectrum.annual_damage for spectrum in spectra.values())

    def evaluated(part: ChipComponent) -> ChipComponent:
        law = laws[part]
        damage = spectra[part].annual_damage
        life: Life
        if 1e-200 < damage < minor_damage:
            life = Weibull(law.weibull_shape, law.scatter.scale / damage)
        else:
            life = chip_life(spectra[part], law, own.design.scatter, seed)
        return replace(
            part,
            life=life,
            annual_damage=damage,
            extrapolated_share=spectra[part].extrapolated_share,
            law=law,
            long_term=long_term[part],
            short_term=short_term[part],
        )

    parts = [
        evaluated(each) if isinstance(each, ChipComponent) else each for each in own.components
    ]
    return ConverterLife(own.design, tuple(parts))
