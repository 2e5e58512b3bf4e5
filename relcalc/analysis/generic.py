"""A design for a turbine whose converter is unknown: scaled from per-unit values, and sized."""

import math
import re
import textwrap
import tomllib
from collections.abc import Callable
from dataclasses import dataclass, replace
from numbers import Real
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import tomlkit

from ..base import InputError, real_number
from ..design import Design
from ..engine.assessment import assess
from ..engine.bank_wear import capacitor_state
from ..engine.results import Result
from ..engine.simulation import steady_state
from ..example_year import example_profile
from ..files import check_outputs, write_atomically
from ..readers.designs import design_from, load_design, relocated
from ..readers.turbines import commercial_curve, read_power_curve
from ..thermal.network import ThermalRunawayError
from .generic_stage import ModuleFiles, PowerStage, power_stage
from .generic_turbine import POWER_COEFFICIENT, TIP_SPEED_RATIO, GenericTurbine, generic_turbine

_TEMPLATE = Path(__file__).with_name("generic_design.toml.jinja")
_GENERATORS = "pmsg", "dfig", "scig"
# These are assumed, as typical.
_HOTTEST_AIR_C = 40
_HIGHEST_LOW_VOLTAGE_RATING_W = 10e6
_MOST_LINE_RMS_A = 2600
_DFIG_CONVERTER_SHARE = 0.4
_MOST_MODULES = 64


class Target(NamedTuple):
    """The share of converters that lasts the `years`, and the limit of every chip in degC."""

    reliability: float = 0.95
    years: int = 25
    junction_c: int = 125


TARGET = Target()


def generic_design(
    turbine: str | None = None,
    *,
    rating: str | float | None = None,
    generator: str = "pmsg",
    rotor_diameter: float | None = None,
    power_curve: str | PathLike[str] | None = None,
    grid_voltage: str | float | None = None,
    grid_frequency: float = 50,
    module: ModuleFiles | None = None,
    out: str | PathLike[str] | None = None,
) -> Design:
    """Design a generic converter for a turbine, and size it with gusts.

    It is good for comparing sites and turbines, and is not a maker's product. Each converter gets
    the fewest modules with which 95 % last 25 years and every chip stays under 125 degC, on the
    example year at a mean wind of 8.78 m/s.

    Parameters
    ----------
    turbine : str, optional
        A commercial turbine from `list_turbines`, such as "V90/2000".
    rating : str or float, optional
        The rated power, such as "4.2MW" or a number of W. Alone, it gives a generic rotor.
    generator : {"pmsg", "dfig", "scig"}
        A direct-drive permanent-magnet, doubly-fed or squirrel-cage generator.
    rotor_diameter : float, optional
        In m. By default it is the commercial turbine's, or else that for 350 W/m2.
    power_curve : str or path, optional
        A table of wind speed and power, with their units in the headers. Without a `turbine` or a
        `rating`, its peak is the rating.
    grid_voltage : str or float, optional
        The rms voltage from line to line at the converter, such as "690V" or a number of V. By
        default it is 690 V, and 3.3 kV above 10 MW.
    grid_frequency : float
        In Hz.
    module : str, path, or a pair of them, optional
        A built-in module such as "ff1200r17ip5", a device file, or the switch's file and the
        diode's. By default it follows from the voltage.
    out : str or path, optional
        A TOML file to write the design to, with comments and the source of each value.

    Returns
    -------
    Design
        The sized design, for `assess`.

    Raises
    ------
    InputError
        If the turbine is unknown, the values do not fit together, or `out` cannot be written.

    Examples
    --------
    >>> design = relcalc.generic_design("V90/2000", generator="dfig", out="mine.toml")
    >>> design.name, list(design.converters)
    ('generic V90/2000 DFIG', ['rotor', 'grid'])
    """
    if not isinstance(turbine, str | None) or not isinstance(power_curve, str | PathLike | None):
        raise InputError("Give the turbine as its name, and the power curve as a file's path.")
    if not (turbine or power_curve or rating is not None):
        raise InputError(
            "Give a --turbine, like V90/2000, or a --rating, like 4.2MW, or a --power-curve."
        )
    if str(generator).lower() not in _GENERATORS:
        raise InputError(f"--generator is {generator!r:.40}. Choose from {', '.join(_GENERATORS)}.")
    if not 15 <= real_number(grid_frequency, "--grid-frequency") <= 100:
        raise InputError(f"--grid-frequency is {grid_frequency:g}. Give it in Hz, like 50 or 60.")

    described = _turbine(turbine, rating, rotor_diameter, power_curve)
    line_rms_v = _line_rms_v(grid_voltage, described.rated_power_w)
    stage = power_stage(line_rms_v, module)
    draft = _Draft(described, generator.lower(), line_rms_v, grid_frequency, stage)
    if out is None:
        return _sized(draft).design()
    curve_files = [Path(power_curve)] if power_curve else []
    check_outputs([Path(out)], [*draft.design().files, *curve_files])
    text = _sized(draft).text(lambda chip: relocated(chip, Path(), Path(out)))
    write_atomically(Path(out), text.encode())
    return load_design(Path(out))


def _turbine(
    name: str | None,
    rating: str | float | None,
    diameter_m: float | None,
    curve_file: str | PathLike[str] | None,
) -> GenericTurbine:
    curve = commercial_curve(name) if name else None
    if curve_file:
        own = read_power_curve(Path(curve_file))
        if curve:
            own = replace(
                own,
                name=curve.name,
                source=f"{own.source} Second-hand: the rating and the diameter, from windpowerlib.",
                rated_power_w=curve.rated_power_w,
                rotor_diameter_m=curve.rotor_diameter_m,
            )
        curve = own
    rating_w = None if rating is None else _amount(rating, "W", "--rating", "4.2MW")
    if diameter_m is not None:
        diameter_m = real_number(diameter_m, "--rotor-diameter")
    return generic_turbine(curve, rating_w, diameter_m)


def _line_rms_v(given: str | float | None, rating_w: float) -> float:
    if given is None:
        return 690 if rating_w <= _HIGHEST_LOW_VOLTAGE_RATING_W else 3300
    volts = _amount(given, "V", "--grid-voltage", "690V")
    if not 200 <= volts <= 1e6:
        raise InputError(
            f"--grid-voltage is {volts:g} V. Give it with its unit, like 690V or 3.3kV."
        )
    return volts


def _amount(given: str | float, unit: str, option: str, example: str) -> float:
    """A number of `unit`, or text that may put k or M before that unit."""
    if isinstance(given, Real):
        return real_number(given, option)
    pattern = rf"(\d+\.?\d*(?:e\d{{1,2}})?|\.\d+) *(?:([km]?){unit})?"
    match = re.fullmatch(pattern, str(given).strip(), re.IGNORECASE)
    if not match:
        raise InputError(f"{option} is {given!r:.40}. Give a number and its unit, like {example}.")
    return float(match[1]) * {"": 1, "k": 1e3, "m": 1e6}[(match[2] or "").lower()]


@dataclass(frozen=True)
class _Draft:
    """What the template needs. The `modules` are the machine side's and then the grid side's."""

    turbine: GenericTurbine
    generator: str
    line_rms_v: float
    grid_hz: float
    stage: PowerStage
    modules: tuple[int, ...] = (1, 1)
    capacitor_strings: int = 1000

    @property
    def converter_names(self) -> dict[str, str]:
        return {"machine": "rotor" if self.generator == "dfig" else "machine", "grid": "grid"}

    @property
    def lines(self) -> int:
        share = _DFIG_CONVERTER_SHARE if self.generator == "dfig" else 1
        rms_a = share * self.turbine.rated_power_w / (math.sqrt(3) * self.line_rms_v)
        return math.ceil(rms_a / _MOST_LINE_RMS_A)

    def with_a_module_more(self, converters: set[str]) -> "_Draft":
        names = self.converter_names.values()
        modules = tuple(
            count + (name in converters) for name, count in zip(names, self.modules, strict=True)
        )
        if max(modules) > _MOST_MODULES:
            raise InputError(
                f"Even {_MOST_MODULES} of {self.stage.switch} in parallel are too few. Give a "
                "larger --module, and check its thermal resistances."
            )
        return replace(self, modules=modules)

    def design(self) -> Design:
        return design_from(tomllib.loads(self.text()), Path(), "The generic design")

    def text(self, chip_name: Callable[[str], str] = str) -> str:
        import jinja2

        base_ohm = self.line_rms_v**2 / self.turbine.rated_power_w
        phase_rms_v = self.line_rms_v / math.sqrt(3)
        environment = jinja2.Environment(
            undefined=jinja2.StrictUndefined, keep_trailing_newline=True
        )
        environment.filters["toml"] = _as_toml
        return environment.from_string(_TEMPLATE.read_text("utf-8")).render(
            vars(self),
            converter_names=self.converter_names,
            modules=dict(zip(self.converter_names.values(), self.modules, strict=True)),
            lines=self.lines,
            target=TARGET,
            hottest_air_c=_HOTTEST_AIR_C,
            power_coefficient=POWER_COEFFICIENT,
            tip_speed_ratio=TIP_SPEED_RATIO,
            chip_name=chip_name,
            ohm=lambda pu: pu * base_ohm,
            henry=lambda pu, hertz: pu * base_ohm / (2 * math.pi * hertz),
            weber=lambda pu, hertz: pu * phase_rms_v / (2 * math.pi * hertz),
        )


def _as_toml(value: Any) -> str:
    """Quoted text, a list, or a number to five figures."""
    if isinstance(value, str):
        # A file's name may hold bytes that are no text.
        return tomlkit.string(value.encode(errors="replace").decode()).as_string()
    if not isinstance(value, list):
        return f"{float(f'{value:.5g}'):.10g}"
    items = ", ".join(map(_as_toml, value))
    if isinstance(value[0], str):
        return f"[{items}]"
    return "[\n{}\n]".format(
        textwrap.fill(items, 96, initial_indent="    ", subsequent_indent="    ")
    )


def _sized(draft: _Draft) -> _Draft:
    """Add modules one by one. Steady winds rule out the smallest counts at little cost."""
    year = example_profile(draft.design())
    draft = replace(draft, capacitor_strings=_capacitor_strings(draft.design()))
    while too_small := _too_hot(draft.design()):
        draft = draft.with_a_module_more(too_small)
    while too_small := _short_of_target(assess(draft.design(), year)):
        draft = draft.with_a_module_more(too_small)
    return draft


def _winds(design: Design) -> np.ndarray:
    return design.turbine.wind_speed_for(np.linspace(0.05, 1, 20))


def _capacitor_strings(design: Design) -> int:
    """The fewest that keep the core under its rating. Its rise falls with their square."""
    (bank,) = design.capacitors.values()
    cabinet_c = _HOTTEST_AIR_C + bank.cabinet_rise_k
    rise_k = capacitor_state(design, _winds(design), _HOTTEST_AIR_C)["core_c"].max() - cabinet_c
    return math.ceil(bank.parallel * math.sqrt(rise_k / (bank.capacitor.rated_c - cabinet_c)))


def _too_hot(design: Design) -> set[str]:
    """The converters that pass the limit at the rated power, even with the coldest coolant."""
    found = set()
    for name, converter in design.converters.items():
        alone = design.replace({"converters": {name: converter}, "capacitors": {}})
        try:
            peak_c = steady_state(alone, _winds(design)[-1], air_c=0)["peak_c"].max()
        except ThermalRunawayError:
            peak_c = math.inf
        if peak_c > TARGET.junction_c:
            found.add(name)
    return found


def _short_of_target(result: Result) -> set[str]:
    """The converters that miss the target alone, or else the weaker if they miss it together."""
    unreliability = {
        name: float(result.groups[name].unreliability(TARGET.years))
        for name in result.design.converters
    }
    found = {name for name, failed in unreliability.items() if failed > 1 - TARGET.reliability}
    for part in result.components:
        if part.group in unreliability and part.peak_c > TARGET.junction_c:
            found.add(part.group)
    if not found and result.unreliability > 1 - TARGET.reliability:
        found.add(max(unreliability, key=lambda name: unreliability[name]))
    return found
