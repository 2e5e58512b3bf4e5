"""Device files of the transistordatabase project: picking among their curves, to make tables."""

from collections import defaultdict
from dataclasses import dataclass, field
from typing import Annotated, Any

import numpy as np
from pydantic import BaseModel, BeforeValidator, ConfigDict, Field

from ...base import Array, InputError, NonNegative
from ...devices.tabulated_chip import Lookup
from ...validation import validated

_Graph = Annotated[
    tuple[list[float], list[float]] | None,
    BeforeValidator(lambda graph: None if graph in ([], [[], []]) else graph),
]

_VARIABLES = "v_g", "r_g_on", "r_g_off", "r_g"


class _JsonEntry(BaseModel):
    model_config = ConfigDict(allow_inf_nan=False, defer_build=True)


class _DatabaseCurve(_JsonEntry):
    """A drop against current, or an energy: against current, against the resistor, or alone."""

    t_j: float
    v_g: float | None = None
    r_g: float | None = None
    v_supply: float | None = None
    i_x: float | None = None
    e_x: float | None = None
    graph_v_i: _Graph = None
    graph_i_e: _Graph = None
    graph_r_e: _Graph = None


def _nearest_offered(curves: list[_DatabaseCurve], key: str, wanted: float) -> float | None:
    """The value of `key` on offer that is nearest to `wanted`."""
    return min(_offered(curves, key), key=lambda value: abs(value - wanted), default=None)


def _offered(curves: list[_DatabaseCurve], key: str) -> list[float]:
    return sorted({getattr(curve, key) for curve in curves} - {None})


@dataclass
class _CurveFamily:
    """The curves of one quantity, at `place` in the file. Each choice is noted in `caveats`."""

    place: str
    curves: list[_DatabaseCurve]
    caveats: list[str] = field(default_factory=list)

    def keep(self, key: str, given: float | None, usual: float) -> float | None:
        """Keep the curves at the `given` value of `key`, or else at that nearest to `usual`."""
        offered = _offered(self.curves, key)
        if offered and given is not None and given not in offered:
            raise InputError(
                f"{self.place} has no curve at {key} = {given:g}. Choose from {offered}."
            )
        chosen = _nearest_offered(self.curves, key, usual if given is None else given)
        if len(offered) > 1 and given is None and chosen is not None:
            self.caveats.append(f"Its {self.place} is taken at {key} = {chosen:g}, of {offered}.")
        self.curves = [curve for curve in self.curves if getattr(curve, key) in (chosen, None)]
        return chosen

    def drop(self) -> dict[str, Any]:
        graphs = [(c.t_j, *c.graph_v_i) for c in self.curves if c.graph_v_i]
        if not graphs or any(len(amps) < 2 for *_, amps in graphs):
            raise InputError(f"{self.place} needs curves of two points or more. Add them.")
        lines = []
        for celsius, volts, currents in graphs:
            if max(currents) <= 0:
                # A third-quadrant curve may keep the datasheet's negative signs.
                lines.append((celsius, self._line(np.abs(currents), np.abs(volts))))
            else:
                lines.append((celsius, self._line(currents, volts)))
        amps, drops = self._on_one_axis(lines)
        values = np.concatenate(list(drops.values())).tolist()
        return {"table": {"axes": [amps, list(drops)], "values": values}}

    def energy(self, gate_v: float, ohm: float | None, usual_ohm: float | None) -> dict[str, Any]:
        """The energy at the resistor `ohm`, or else at the tested one nearest to `usual_ohm`."""
        sweeps = [curve for curve in self.curves if curve.graph_r_e]
        wanted_ohm = ohm if ohm is not None else (usual_ohm or 0)
        whole = [curve for curve in self.curves if curve.graph_i_e]
        lone = [c for c in self.curves if c.i_x and c.e_x is not None and not c.graph_i_e]
        if whole:
            # A lone point adds to the curves of its own gate drive, and never displaces them.
            drives = {(curve.v_g, curve.r_g) for curve in whole}
            lone = [c for c in lone if (c.v_g, c.r_g) in drives or c.r_g == ohm]
        self.curves = whole + lone
        if not self.curves:
            self.curves = [self._point_of(sweep, wanted_ohm) for sweep in sweeps if sweep.i_x]
        if not self.curves:
            return {}
        if ohm in _offered(self.curves, "r_g"):
            self.keep("r_g", ohm, 0)
        self.keep("v_g", None, gate_v)
        tested = self.keep("r_g", None if sweeps else ohm, wanted_ohm)
        if ohm is not None and ohm != tested:
            self._scale_to_resistor(sweeps, ohm, tested)
        return self._energy_table()

    def _point_of(self, sweep: _DatabaseCurve, ohm: float) -> _DatabaseCurve:
        line = self._line(*sweep.graph_r_e or ([], []))
        r_g = float(np.clip(ohm, min(line.axes[0]), max(line.axes[0])))
        return sweep.model_copy(update={"r_g": r_g, "e_x": float(line(np.array(r_g)))})

    def _scale_to_resistor(
        self, sweeps: list[_DatabaseCurve], ohm: float, tested: float | None
    ) -> None:
        """Scale each curve by the sweep of the resistor at the nearest temperature."""
        if tested is None:
            self.caveats.append(
                f"Its {self.place} names no r_g, so it is not moved to {ohm:g} Ohm."
            )
            return
        self.caveats.append(
            f"Its {self.place} is scaled from r_g = {tested:g} to {ohm:g}, alike at every current."
        )
        for index, curve in enumerate(self.curves):
            sweep = min(sweeps, key=lambda each: abs(each.t_j - curve.t_j))
            line = self._line(*sweep.graph_r_e or ([], []))
            low, high = min(tested, *line.axes[0]), max(tested, *line.axes[0])
            wanted, known = line(np.array([ohm, tested])).tolist()
            if ohm < low or ohm > high or known <= 0:
                raise InputError(
                    f"{self.place} does not reach r_g = {ohm:g}. Give {low:g} to {high:g}."
                )
            amps, joules = _points(curve)
            scaled = [each * wanted / known for each in joules]
            self.curves[index] = curve.model_copy(update={"graph_i_e": (amps, scaled)})

    def _energy_table(self) -> dict[str, Any]:
        """Each curve starts from zero, and is scaled in proportion to voltages that it lacks."""
        amps, joules = self._on_one_axis(self._energy_lines())
        temperatures = sorted({t for t, _ in joules})
        volts = sorted({0.0, *(v for _, v in joules)})
        values: list[float] = []
        for celsius in temperatures:
            measured = np.array([v for t, v in joules if t == celsius])
            for wanted in volts:
                closest = measured[np.abs(measured - wanted).argmin()]
                values += (joules[celsius, closest] * wanted / closest).tolist()
        return {"table": {"axes": [amps, volts, temperatures], "values": values}}

    def _energy_lines(self) -> list[tuple[tuple[float, float], Lookup]]:
        """By temperature and voltage. Lone points at the same two make a curve together."""
        lines = []
        lone: dict[tuple[float, float], dict[float, float]] = defaultdict(dict)
        for curve in self.curves:
            if not curve.v_supply:
                raise InputError(f"{self.place} lacks v_supply at {curve.t_j:g} degC. Add it.")
            # A diode's test voltage may be given as negative.
            test = (curve.t_j, abs(curve.v_supply))
            (amps, joules) = _points(curve)
            if len(amps) == 1 and len(joules) == 1:
                lone[test][amps[0]] = joules[0]
            else:
                lines.append((test, self._line([0, *amps], [0, *joules])))
        shapes = dict(lines)
        for test, points in lone.items():
            if test in shapes:
                continue
            amps, joules = [0, *points], [0, *points.values()]
            if shapes:
                # Single values scale the E(I) curve of the nearest temperature.
                shape = shapes[min(shapes, key=lambda each: abs(each[0] - test[0]))]
                shape_total = max(float(shape(np.array(amps[1:])).sum()), 1e-12)
                amps = list(shape.axes[0])
                joules = [energy * sum(joules) / shape_total for energy in shape.values]
            lines.append((test, self._line(amps, joules)))
        if all(len(line.values) == 2 for _, line in lines):
            self.caveats.append(
                f"Its {self.place} is in proportion to current, which is too low at part load."
            )
        return lines

    def _on_one_axis(self, lines: list[tuple[Any, Lookup]]) -> tuple[list[float], dict[Any, Array]]:
        """All the currents, and each test's values at them."""
        amps = np.unique(np.concatenate([line.axes[0] for _, line in lines]))
        values: dict[Any, Array] = {}
        for test, line in lines:
            values[test] = np.maximum(line(amps), values.get(test, -np.inf))
        if len(values) < len(lines):
            self.caveats.append(f"Its {self.place} repeats a test, and the highest curve is taken.")
        return amps.tolist(), values

    def _line(self, axis: Any, values: Any) -> Lookup:
        table = {"axes": [list(map(float, axis))], "values": list(map(float, values))}
        return validated(Lookup, table, self.place)


def _points(curve: _DatabaseCurve) -> tuple[list[float], list[float]]:
    """An energy's currents, made positive, and its values."""
    amps, joules = curve.graph_i_e or ([curve.i_x or 0], [curve.e_x or 0])
    if max(amps, default=0) <= 0:
        amps = [abs(each) for each in amps]
    return amps, joules


class _FosterEntry(_JsonEntry):
    r_th_total: float | None = None
    r_th_vector: list[NonNegative] | None = None
    tau_vector: list[NonNegative] | None = None
    c_th_vector: list[Annotated[float, Field(allow_inf_nan=True)]] | None = None


class _ChipEntry(_JsonEntry):
    t_j_max: float | None = None
    thermal_foster: _FosterEntry | None = None
    channel: list[_DatabaseCurve] | None = None
    e_on: list[_DatabaseCurve] | None = None
    e_off: list[_DatabaseCurve] | None = None
    e_rr: list[_DatabaseCurve] | None = None
    e_on_meas: list[_DatabaseCurve] | None = None
    e_off_meas: list[_DatabaseCurve] | None = None
    e_rr_meas: list[_DatabaseCurve] | None = None


class _DeviceFile(_JsonEntry):
    name: str = ""
    type: str = "IGBT"
    v_abs_max: float | None = None
    i_abs_max: float | None = None
    r_g_on_recommended: float | None = None
    r_g_off_recommended: float | None = None
    r_th_switch_cs: float | None = None
    r_th_diode_cs: float | None = None
    r_th_cs: float | None = None
    switch: dict[str, Any] | None = None
    diode: dict[str, Any] | None = None

    @property
    def mosfet(self) -> bool:
        return "igbt" not in self.type.lower()

    def read(self, role: str, key: str) -> Any:
        """One entry of a part. It is checked only now, so that an unused one cannot stop a file."""
        entry = {key: (getattr(self, role) or {}).get(key)}
        return getattr(validated(_ChipEntry, entry, role), key)

    def curves(self, role: str, key: str) -> list[_DatabaseCurve]:
        return self.read(role, key) or []

    def drops(self, role: str) -> list[_DatabaseCurve]:
        return [curve for curve in self.curves(role, "channel") if curve.graph_v_i]

    def foster(self, role: str) -> _FosterEntry:
        return self.read(role, "thermal_foster") or _FosterEntry()


def read_transistordatabase(
    document: dict[str, Any], kind: str | None, variables: dict[str, float], origin: str
) -> dict[str, Any]:
    """The fields of a TabulatedChip. The variables pick among a file's curves."""
    device = validated(_DeviceFile, document, origin)
    try:
        return _chip(device, kind or "switch", variables)
    except InputError as error:
        raise InputError(f"{origin}: {error}") from None


def _chip(device: _DeviceFile, role: str, variables: dict[str, float]) -> dict[str, Any]:
    if unknown := variables.keys() - set(_VARIABLES):
        raise InputError(f"there is no variable {min(unknown)}. It has: {', '.join(_VARIABLES)}.")
    if not getattr(device, role):
        raise InputError(f"it has no {role}. Give a transistordatabase file that has one.")
    caveats: list[str] = []
    losses = _losses(device, role, variables, caveats)
    # The rating counts as the limit only where it comes before the end of the curves.
    axes = [loss["table"]["axes"][0] for loss in losses.values() if loss]
    ends = [axis[-1] for axis in axes if len(axis) > 2]
    rating_comes_first = all((device.i_abs_max or 0) < end for end in ends)
    amps = device.i_abs_max if rating_comes_first else None
    switch_kind = "mosfet" if device.mosfet else "igbt"
    return {
        **losses,
        **_thermal(device, role, caveats),
        "kind": "diode" if role == "diode" else switch_kind,
        "rated_v": device.v_abs_max,
        "rated_junction_c": device.read(role, "t_j_max"),
        "limits": {"i": (None, amps), "v": (None, device.v_abs_max)},
        "caveats": caveats,
        "source": f"The transistordatabase file of {device.name}.",
    }


def _losses(
    device: _DeviceFile, role: str, variables: dict[str, float], caveats: list[str]
) -> dict[str, Any]:
    # The channel is taken at the gate voltage for which the maker measured the energies.
    tests = device.curves(role, "e_on") or device.curves(role, "e_on_meas")
    gate_on_tests = [curve for curve in tests if (curve.v_g or 0) > 0]
    gate_v = variables.get("v_g", _nearest_offered(gate_on_tests, "v_g", 15) or 15)

    channel = _CurveFamily(f"{role}.channel", device.drops(role), caveats)
    channel_v = channel.keep("v_g", variables.get("v_g"), -15 if role == "diode" else gate_v)
    losses = {"conduction": channel.drop()}
    if role == "diode":
        losses["turn_on"] = {}
        losses["turn_off"] = _switching_energy(device, role, "e_rr", gate_v, variables, caveats)
        return losses
    losses["turn_on"] = _switching_energy(device, role, "e_on", gate_v, variables, caveats)
    losses["turn_off"] = _switching_energy(device, role, "e_off", gate_v, variables, caveats)
    if device.mosfet and channel_v:
        # The diode's curves with the gate on are the channel's, backwards.
        gated = [curve for curve in device.drops("diode") if curve.v_g == channel_v]
        hottest = max(curve.t_j for curve in channel.curves)
        if any(curve.t_j >= hottest for curve in gated):  # cold ones alone would flatter it
            losses["reverse"] = _CurveFamily("diode.channel", gated, caveats).drop()
    return losses


def _switching_energy(
    device: _DeviceFile,
    role: str,
    name: str,
    gate_v: float,
    variables: dict[str, float],
    caveats: list[str],
) -> dict[str, Any]:
    """The table of the energy `name`: from the datasheet, or else from a measurement."""
    # A diode recovers while a switch turns on.
    resistor = "r_g_off" if name == "e_off" else "r_g_on"
    ohm = variables.get(resistor, variables.get("r_g"))
    usual_ohm = getattr(device, f"{resistor}_recommended")
    for key in name, f"{name}_meas":
        family = _CurveFamily(f"{role}.{key}", device.curves(role, key), caveats)
        if table := family.energy(gate_v, ohm, usual_ohm):
            if key != name:
                caveats.append(f"Its {name} is a laboratory's measurement, from {key}.")
            tested_v = _nearest_offered(family.curves, "v_g", gate_v)
            if name == "e_on" and tested_v not in (None, gate_v):
                caveats.append(f"Its {key} is that at v_g = {tested_v:g}, not {gate_v:g}.")
            return table
    if role == "switch":
        raise InputError(f"switch.{name} has no energy at any current. Add one.")
    return {}


def _thermal(device: _DeviceFile, role: str, caveats: list[str]) -> dict[str, Any]:
    foster = device.foster(role)
    contact = getattr(device, f"r_th_{role}_cs")
    if role == "diode" and device.mosfet and not any(foster.r_th_vector or []):
        # A total of its own would mark the diode as a separate chip.
        switch = device.foster("switch")
        if not foster.r_th_total or foster.r_th_total == switch.r_th_total:
            role = "switch"
            foster = switch
            contact = contact or device.r_th_switch_cs
            caveats.append("It is taken as a body diode, with the switch's thermal network.")
    resistance = foster.r_th_vector or []
    times = foster.tau_vector or []
    total = foster.r_th_total
    if not any(times) and foster.c_th_vector and len(foster.c_th_vector) == len(resistance):
        times = [r * c for r, c in zip(resistance, foster.c_th_vector, strict=True)]
        caveats.append(
            "Its time constants come from c_th_vector, which is often wrong. Check them against "
            "the datasheet."
        )
    if not any(resistance) or len(times) != len(resistance):
        raise InputError(
            f"{role}.thermal_foster.tau_vector and r_th_vector need one value for each layer"
            f"{', since r_th_total alone gives no swings' if total else ''}. Add the datasheet's."
        )
    if total and abs(sum(resistance) / total - 1) > 0.05:
        caveats.append(
            f"Its Foster resistances sum to {sum(resistance):.3g} K/W, but r_th_total is "
            f"{total:.3g}. The sum is used; check it against the datasheet."
        )
    if device.r_th_cs and not contact:
        caveats.append("Its r_th_cs is the whole module's, and is not used. Add it to the cooler.")
    return {
        "junction_to_case": {
            "resistance_k_per_w": [r for r in resistance if r],
            "time_constant_s": [tau for r, tau in zip(resistance, times, strict=True) if r],
        },
        "case_to_cooler_k_per_w": contact or 0.0,
    }
