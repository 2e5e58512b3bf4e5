"""A converter as data: the schema of a design file."""

import hashlib
import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from .base import Array, Count, InputError, NonNegative, Parameters, Positive
from .converters import AnyTopology
from .converters.banks import AnyBank, Bank
from .converters.generators import AnyGenerator, Pmsg
from .converters.operating_point import Grid, OperatingPoint
from .converters.topology import Topology, is_diode
from .devices import AnyChip
from .devices.chips import Chip
from .lifetime.laws import AnyLaw, Law, default_law
from .lifetime.published import published_laws
from .lifetime.uncertainty import MAX_DEVIATION
from .rainflow.counter import Residue
from .thermal.cooler import Cooling
from .validation import changed, validated
from .wind.farm import Farm
from .wind.turbine import AnyTurbine
from .wind.turbulence import Turbulence

FORMAT_VERSION = 2
GENERIC = "The design is generic: good for comparing sites and turbines, and not a maker's product."

FailureSite = Literal["module", "bond_wire", "chip_solder", "baseplate_solder"]
Deviation = Annotated[NonNegative, Field(le=MAX_DEVIATION)]


class Device(Parameters):
    """A chip, and for each site at which it can fail, the entry in [laws] that governs it.

    Baseplate solder follows the case temperature, and every other site the junction's. With no
    `laws`, the whole module follows AN 21-001.
    """

    chip: AnyChip
    laws: dict[FailureSite, str] = Field(default_factory=dict)
    switching_loss_factor: Positive = 1.0


class Counting(Parameters):
    """How cycles are counted.

    Swings at the fundamental frequency come from the true loss waveform, from a square wave of
    the same mean, or are left out. They ride on the slow cycles and are counted "together" with
    them, or else "apart". A "steady" `case` has no swing, and its interface no time constant.
    """

    fundamental: Literal["waveform", "square", "none"] = "waveform"
    ripple: Literal["together", "apart"] = "together"
    case: Literal["swinging", "steady"] = "swinging"
    residue: Residue = "half"


class Scatter(Parameters):
    """Relative standard deviations of a cycle's range and mean from one part to the next."""

    range: Deviation = 0.05
    mean: Deviation = 0.05
    source: str = "Assumed, after Ye et al. 2021."


class ExampleYear(Parameters):
    """How the built-in year is prepared when no profile is given. Your own is never changed."""

    mean_wind_m_per_s: Positive | None = None
    step_s: Positive | None = None


class OtherPart(Parameters):
    """`count` like parts that fail at a constant rate, such as drivers, fans or pumps."""

    count: Count = 1
    failures_per_year: Annotated[NonNegative, Field(le=10)]


class _NeedsAir(int):
    """A truth value that can also be called: 0.1.0 released a property, and 0.2.0 a method."""

    design: "Design"

    def __call__(self, *, measured_coolant: bool = False) -> bool:
        return self.design.follows_the_air(measured_coolant=measured_coolant)


@dataclass(frozen=True)
class _Origin:
    """Where a design was read from. All origins are equal, so that designs compare by value."""

    files: tuple[Path, ...] = field(default=(), compare=False)


class Design(Parameters):
    """A turbine, its converters and their lifetime models. `load_design` reads one from a file.

    Each field is a key or a table of the design file, where the reference describes it in full.

    Attributes
    ----------
    format_version : int
        The version of the file's format, which fixes its defaults.
    name : str
        What results call it.
    design_life_years : float
        The age at which its unreliability is given.
    generic : bool
        Whether it is scaled from typical values and is no maker's product. Its answers say so.
    caveats : tuple of str
        Sentences that become notes on every result.
    turbine, generator, grid
        The drive train, from the wind to the converter's AC terminals.
    converters, capacitors : dict
        Each converter stage and each capacitor bank, by its name.
    cooling
        The liquid loop, if there is one.
    devices, laws : dict
        The chips and the lifetime models that the converters name.
    other_parts : dict
        Parts that fail at a constant rate.
    counting
        How cycles are counted.
    scatter
        How temperatures differ from one part to the next.
    turbulence, farm
        The models of gusts and of a farm's power.
    example_year
        How the example year is prepared when no profile is given.
    """

    format_version: Literal[1, 2]
    name: str
    design_life_years: Positive = 20.0
    generic: bool = Field(False, strict=True)
    caveats: tuple[str, ...] = ()
    turbine: AnyTurbine
    generator: AnyGenerator | None = None
    grid: Grid
    converters: Annotated[dict[str, AnyTopology], Field(min_length=1)]
    cooling: Cooling | None = None
    capacitors: dict[str, AnyBank] = Field(default_factory=dict)
    devices: dict[str, Device]
    laws: dict[str, AnyLaw] = Field(default_factory=dict)
    other_parts: dict[str, OtherPart] = Field(default_factory=dict)
    counting: Counting = Counting()
    scatter: Scatter = Scatter()
    turbulence: Turbulence = Turbulence()
    farm: Farm = Farm()
    example_year: ExampleYear = ExampleYear()
    _origin: _Origin = _Origin()

    @model_validator(mode="after")
    def _check_references(self) -> Self:
        if self.generator and not self.turbine.rotor:
            raise ValueError("a generator needs its speed: add a [turbine.rotor] table")
        for name, device in self.devices.items():
            for site, law in device.laws.items():
                _require(f"devices.{name}.laws.{site}", law, "laws", self.laws)
        for name, converter in self.converters.items():
            self._check_converter(f"converters.{name}", converter)
        for name, bank in self.capacitors.items():
            if name in self.converters:
                raise ValueError(f"capacitors.{name} has a converter's name: rename it")
            self._check_bank(f"capacitors.{name}", bank)
        return self

    def _check_converter(self, place: str, converter: Topology) -> None:
        if converter.side == "machine" and not self.generator:
            raise ValueError(f"{place} is on the machine side: add a [generator]")
        check_devices(place, converter, self.devices)
        rated = self.point_at_full_field(converter.side, np.ones(1))
        if converter.switching_hz < rated.frequency_hz[0]:
            raise ValueError(
                f"{place}.switching_hz is below the fundamental frequency: give it in Hz"
            )
        # A little over the limit is a note in the result. This far over is a slip.
        index = converter.modulation_index(rated)[0]
        if index > converter.absurd_modulation:
            remedy = "raise dc_v, or check the AC voltage and the inductances"
            if converter.side == "machine":
                remedy = self.undersized_generator() or remedy
            raise ValueError(
                f"{place} cannot pass the rated power, which needs a modulation index of "
                f"{index:.3g}: {remedy}"
            )

    def undersized_generator(self) -> str:
        """The finding and its remedy if the generator is far too small for the turbine, or ""."""
        generator = self.generator
        if not generator or all(each.side != "machine" for each in self.converters.values()):
            return ""
        load = np.array([1 - self.turbine.derating])
        power_w = load * self.turbine.total_power_w
        relative = generator.relative_current(power_w, self.generator_rpm(load), self.grid)[0]
        if relative <= generator.most_relative_current:
            return ""
        return (
            f"the generator is far too small for {power_w[0] / 1e3:,.0f} kW. Its torque needs "
            f"{relative:.1f} times its {generator.base_current}, where one of the right size needs "
            f"under {generator.most_relative_current:g}. Give [generator] your own machine's "
            f"values, or start from {design_command(self.turbine.rated_power_w, generator)}"
        )

    def _check_bank(self, place: str, bank: Bank) -> None:
        for key in bank.converters:
            _require(f"{place}.converters", key, "converters", self.converters)
        try:
            volts = bank.nominal_v([self.converters[key] for key in bank.converters], self.grid)
        except ValueError as error:
            raise ValueError(f"{place}: {error}") from None
        if volts > bank.capacitor.rated_v:
            raise ValueError(
                f"{place} puts {volts:.0f} V on a capacitor rated {bank.capacitor.rated_v:g} V: "
                "raise series"
            )

    @property
    def adds_gusts(self) -> bool:
        """Whether an assessment adds gusts unasked. From version 2, it does by default."""
        if self.turbulence.gusts is None:
            return self.format_version >= 2
        return self.turbulence.gusts

    @property
    def needs_air(self) -> _NeedsAir:
        """Whether a mission profile must give the air's temperature."""
        answer = _NeedsAir(self.follows_the_air(measured_coolant=False))
        answer.design = self
        return answer

    def follows_the_air(self, *, measured_coolant: bool) -> bool:
        """Whether any part's temperature follows the air's."""
        coolers = [converter.cooler for converter in self.converters.values()]
        return bool(self.capacitors) or any(
            cooler.cabinet_rise_k is not None or (cooler.coolant_c is None and not measured_coolant)
            for cooler in coolers
        )

    def laws_of(self, device: Device) -> dict[FailureSite, Law]:
        """The lifetime model at each of the failure sites of `device`."""
        named: dict[FailureSite, Law] = {
            site: self.laws[name] for site, name in device.laws.items()
        }
        return named or {"module": default_law(device.chip.kind, device.chip.rated_v)}

    def published_laws(self, chip: Chip, own: Law) -> dict[str, Law]:
        """The published lifetime models for `chip`, as this format's version applies them."""
        hold = self.format_version >= 2
        return published_laws(chip.kind, chip.rated_v, own, hold_short_heating=hold)

    def generator_rpm(self, load: Array) -> Array:
        """The speed at which the turbine's curve gives `load`."""
        assert self.generator is not None
        assert self.turbine.rotor is not None
        wind_speed = self.turbine.wind_speed_for(load)
        return self.generator.gear_ratio * self.turbine.rotor.speed_rpm(wind_speed)

    @property
    def speed_limits_rpm(self) -> tuple[float, float]:
        """The generator's lowest and highest speed."""
        assert self.generator is not None
        assert self.turbine.rotor is not None
        rotor = self.turbine.rotor
        ratio = self.generator.gear_ratio
        return ratio * rotor.min_speed_rpm, ratio * rotor.max_speed_rpm

    @property
    def _weakening_from_v(self) -> float:
        """The peak phase voltage past which the generator's field is weakened, if it ever is."""
        if isinstance(self.generator, Pmsg):
            asked = self.generator.field_weakening
            if not (self.format_version >= 2 if asked is None else asked):
                return math.inf
        limits_v = [
            converter.modulation_limit * converter.full_voltage_v
            for converter in self.converters.values()
            if converter.side == "machine"
        ]
        # A hair under the limit, so that rounding cannot pass it.
        return min(limits_v, default=math.inf) * (1 - 1e-8)

    def operating_point(
        self,
        side: str,
        load: Array,
        reactive_var: Array | None = None,
        generator_rpm: Array | None = None,
    ) -> OperatingPoint:
        """The AC terminals of the converter on `side`, at fractions `load` of the rated power.

        A reactive power or a speed that is not given is the design's own at that load.
        """
        return self._terminals(side, load, reactive_var, generator_rpm, self._weakening_from_v)

    def point_at_full_field(
        self,
        side: str,
        load: Array,
        reactive_var: Array | None = None,
        generator_rpm: Array | None = None,
    ) -> OperatingPoint:
        """As `operating_point`, if the generator's field were never weakened."""
        return self._terminals(side, load, reactive_var, generator_rpm, math.inf)

    def _terminals(
        self,
        side: str,
        load: Array,
        reactive_var: Array | None,
        generator_rpm: Array | None,
        most_v: float,
    ) -> OperatingPoint:
        power_w = load * self.turbine.total_power_w
        generating = load > 0
        if reactive_var is None:
            reactive_var = self.grid.reactive_power_var * generating
        # With no active power the generator is off the grid, and the grid side works alone.
        running = generating | (reactive_var != 0)
        if side == "farm":
            return replace(self.grid.operating_point(-power_w, reactive_var), running=running)
        if self.generator:
            rpm = self.generator_rpm(load) if generator_rpm is None else generator_rpm
            stator_var = self.generator.stator_var(reactive_var) * generating
            if side == "machine":
                point = self.generator.operating_point(power_w, stator_var, rpm, self.grid, most_v)
                return replace(point, running=generating)
            power_w = self.generator.converter_power_w(power_w, rpm, self.grid)
            reactive_var = reactive_var - stator_var
        power_w = power_w * self.grid.efficiency ** np.sign(power_w)
        return replace(self.grid.operating_point(power_w, reactive_var), running=running)

    @property
    def fingerprint(self) -> str:
        """The SHA-256 of every value, its chips' included."""
        return hashlib.sha256(self.model_dump_json().encode()).hexdigest()

    @property
    def files(self) -> tuple[Path, ...]:
        """The file that it was loaded from, and those of its chips. No output may replace them."""
        return self._origin.files

    def with_files(self, files: Iterable[Path]) -> Self:
        """An equal copy that was read from `files`."""
        copy = self.model_copy()
        copy._origin = _Origin(tuple(path.absolute() for path in files))
        return copy

    def value_at(self, key: str) -> Any:
        """The value at a dotted key.

        Parameters
        ----------
        key : str
            Such as "grid.frequency_hz".
        """
        value: Any = self
        for step in key.split("."):
            entries = dict(value) if isinstance(value, Parameters | Mapping) else {}
            if step not in entries:
                raise InputError(
                    f"{self.name}: {key} has no {step}. Choose from {', '.join(entries)}."
                )
            value = entries[step]
        return value

    def in_every_converter(self, key: str) -> list[str]:
        """The dotted keys of one setting in each of the converters.

        Parameters
        ----------
        key : str
            A converter's key, such as "parallel_modules".
        """
        return [f"converters.{name}.{key}" for name in self.converters]

    def with_law(self, law: Law | None) -> Self:
        """A copy in which one lifetime model governs every failure site of every chip.

        Parameters
        ----------
        law : Law or None
            The model. None gives each chip the default for its kind and rating.
        """
        return self.with_laws(lambda chip, _own: law or default_law(chip.kind, chip.rated_v))

    def with_laws(self, choose: Callable[[Chip, Law], Law]) -> Self:
        """A copy in which each failure site follows `choose(its chip, its present law)`."""
        laws: dict[str, Law] = {}
        devices = {}
        for name, device in self.devices.items():
            names = {}
            for site, own in self.laws_of(device).items():
                law = choose(device.chip, own)
                key = next((key for key in laws if laws[key] is law), None)
                if key is None:
                    key = f"law {len(laws) + 1}" if laws else "law"
                    laws[key] = law
                names[site] = key
            devices[name] = dict(device) | {"laws": names}
        return self.replace({"laws": laws, "devices": devices})

    def replace(self, changes: Mapping[str, Any]) -> Self:
        """A checked copy with new values.

        Parameters
        ----------
        changes : mapping
            The new values by dotted key, such as ``{"grid.frequency_hz": 60}``.
        """
        table: Any = self
        for key, value in changes.items():
            table = changed(table, key, value, self.name)
        return validated(type(self), table, self.name).with_files(self.files)


def design_command(rated_w: float, generator: AnyGenerator | None) -> str:
    """The command that writes a generic design of this rating, with that kind of generator."""
    machine = generator.machine if generator else "pmsg"
    return f"relcalc design --rating {rated_w / 1e6:.3g}MW --generator {machine} --out mine.toml"


def check_devices(place: str, converter: Topology, devices: Mapping[str, Device]) -> None:
    """Raise ValueError unless each chip that `converter` names fits its role."""
    for role, key in converter.roles.items():
        _require(f"{place}.{role}", key, "devices", devices)
        chip = devices[key].chip
        if (chip.kind == "diode") != is_diode(role):
            raise ValueError(
                f"{place}.{role} names a chip of kind {chip.kind}: name a {role.split('_')[-1]}"
            )
        if role == "switch" and converter.diode is None and chip.kind != "mosfet":
            raise ValueError(f"{place} has no diode: name one, or make the switch a MOSFET")
        if chip.rated_v and chip.rated_v < converter.blocking_v:
            raise ValueError(
                f"{place}.{role} is rated {chip.rated_v:g} V and must block "
                f"{converter.blocking_v:g} V: choose another chip or lower dc_v"
            )


def _require(place: str, key: str, table: str, entries: Mapping[str, object]) -> None:
    if key not in entries:
        raise ValueError(
            f"{place} names {key!r}, which is not in [{table}]: choose from {', '.join(entries)}"
        )
