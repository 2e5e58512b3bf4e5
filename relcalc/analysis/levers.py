"""The changes that may lengthen a converter's life, each by one modest, assumed step."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from ..converters.cascaded import DualActiveBridge
from ..engine.life import in_the_range
from ..engine.results import Result

_SLOWER_BY = 0.25
_BETTER_COOLER_BY = 0.3
_COLDER_BY_K = 10.0
_DERATING = 0.1
_RAMP_PER_MIN = 0.1
# Each converter that gets levers of its own costs up to three assessments.
_MOST_CONVERTERS = 2


class Lever(NamedTuple):
    """A change, as `Design.replace` takes it. An operator can pull one that needs no hardware."""

    name: str
    changes: dict[str, Any]
    needs_hardware: bool = True
    pair_of: tuple[str, ...] = ()


def levers_for(result: Result) -> Iterator[Lever | str]:
    """Each lever that applies to an assessed design, or a note on why one cannot be tried."""
    converters = result.design.converters
    risks = _largest_risk_shares(result)
    at_risk = sorted(converters, key=lambda name: -risks.get(name, 0.0))[:_MOST_CONVERTERS]
    for name in converters:
        if name in at_risk:
            yield from _of_one_converter(result, name)
        else:
            yield f"The {name} converter carries less of the risk, and is not changed on its own."
    yield from _of_every_converter(result)
    yield from _of_the_capacitors(result, risks)
    yield from _of_the_coolant(result)
    yield from _of_the_turbine(result)


def _largest_risk_shares(result: Result) -> dict[str, float]:
    """Each converter's and bank's share of the risk, under the model that gives it most."""
    shares = [life.risk_shares() for life in in_the_range(result.by_law).values()]
    return {name: max(each[name] for each in shares) for name in result.groups}


def _of_one_converter(result: Result, name: str) -> Iterator[Lever]:
    converter = result.design.converters[name]
    key = f"converters.{name}"
    modules = converter.parallel_modules + 1
    yield Lever(f"{name}: {modules} modules in parallel", {f"{key}.parallel_modules": modules})
    if isinstance(converter, DualActiveBridge):  # whose frequency belongs to its transformer
        return
    hertz = (1 - _SLOWER_BY) * converter.switching_hz
    yield Lever(f"{name}: switching at {hertz:g} Hz", {f"{key}.switching_hz": hertz})
    if "discontinuous" in converter.modulations and converter.modulation != "discontinuous":
        yield Lever(f"{name}: discontinuous modulation", {f"{key}.modulation": "discontinuous"})


def _of_every_converter(result: Result) -> Iterator[Lever]:
    coolers = {}
    sharing = {}
    for name, converter in result.design.converters.items():
        layers = [(1 - _BETTER_COOLER_BY) * each for each in converter.cooler.resistance_k_per_w]
        coolers[f"converters.{name}.cooler.resistance_k_per_w"] = list(map(_tidy, layers))
        if converter.parallel_modules > 1 and converter.current_imbalance:
            sharing[f"converters.{name}.current_imbalance"] = converter.current_imbalance / 2
    yield Lever(f"coolers with {100 * _BETTER_COOLER_BY:g} % less resistance", coolers)
    if sharing:
        yield Lever("half the current imbalance", sharing)


def _of_the_capacitors(result: Result, risks: dict[str, float]) -> Iterator[Lever]:
    cooler_air = {
        f"capacitors.{name}.cabinet_rise_k": bank.cabinet_rise_k - _COLDER_BY_K
        for name, bank in result.design.capacitors.items()
        if risks[name] > 0.1 and bank.cabinet_rise_k >= _COLDER_BY_K
    }
    if cooler_air:
        yield Lever(f"capacitors' air {_COLDER_BY_K:g} K cooler", cooler_air)


def _of_the_coolant(result: Result) -> Iterator[Lever | str]:
    design = result.design
    set_points = {}
    for name, converter in design.converters.items():
        if converter.cooler.coolant_c is not None:
            set_points[f"converters.{name}.cooler.coolant_c"] = converter.cooler.coolant_c
        elif design.cooling and converter.cooler.cabinet_rise_k is None:
            set_points["cooling.thermostat_c"] = design.cooling.thermostat_c
    if set_points and result.profile.coolant_c is not None:
        yield "The thermostat is not tried, since the record's measured coolant replaces it."
    elif set_points:
        changes = {key: _tidy(celsius - _COLDER_BY_K) for key, celsius in set_points.items()}
        yield Lever(f"thermostat {_COLDER_BY_K:g} K lower", changes, needs_hardware=False)


def _of_the_turbine(result: Result) -> Iterator[Lever | str]:
    turbine = result.design.turbine
    derating = _tidy(turbine.derating + _DERATING)
    name = f"derating by {100 * derating:g} %"
    yield Lever(name, {"turbine.derating": derating}, needs_hardware=False)

    limit = min(_RAMP_PER_MIN, (turbine.ramp_limit_per_min or 1.0) / 2)
    step_s = result.gusts.step_s if result.gusts else result.profile.step_s
    if limit * step_s / 60 >= 1:
        yield f"A ramp limit is not tried, since steps of {step_s:g} s hide it. Add --gusts."
    else:
        name = f"ramp limit of {100 * limit:g} % a minute"
        yield Lever(name, {"turbine.ramp_limit_per_min": limit}, needs_hardware=False)


def _tidy(value: float) -> float:
    """Without round-off, so that it can be copied into a design file."""
    return float(f"{value:.10g}")
