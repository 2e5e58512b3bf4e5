"""The chain as far as the temperatures: in time, in a steady wind, or at a stated current."""

import math
from collections.abc import Mapping
from typing import Annotated, Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from pydantic import Field

from ..base import (
    Array,
    Celsius,
    InputError,
    NonNegative,
    Number,
    Parameters,
    Positive,
    check_samples,
    finite_series,
)
from ..converters import AnyTopology
from ..converters.operating_point import OperatingPoint
from ..converters.topology import Topology
from ..design import Counting, Design, Device, check_devices
from ..devices.chips import Chip
from ..example_year import profile_for
from ..thermal.cooler import Coolant
from ..thermal.network import JUNCTIONS_C
from ..thermal.nodes import Corners
from ..validation import validated
from ..wind.profile import Profile
from .heating import Heating
from .heating import Temperatures as Temperatures
from .loading import Loading, LoadSource
from .settings import COARSE_STEP_S, NOT_CHOSEN, PowerModel, checked_settings, with_defaults
from .tables import ChipTable, chips_of, nodes_for, tabulate, tabulate_converter

_NO_COOLER = {"resistance_k_per_w": [1e-12], "time_constant_s": [1.0]}


def simulate(
    design: Design,
    profile: Profile,
    *,
    gusts: bool | None = None,
    regenerate: str | float | None = None,
    power_model: PowerModel | None = NOT_CHOSEN,
    seed: int = 0,
) -> Temperatures:
    """Compute every chip's temperature over a whole mission profile at once, to plot or count.

    Parameters
    ----------
    design : Design
        The turbine and its converter.
    profile : Profile
        The wind or the measured power.
    gusts : bool, optional
        True adds the gusts that `assess` adds. Unless that or `regenerate` asks for gusts, there
        is one sample for each row of the profile, whatever the design says.
    regenerate : str or float, optional
        Add synthetic gusts at this step, such as "1s", or a number of seconds.
    power_model : {"curve", "rotor", "stochastic"}, optional
        How wind becomes power, as in `assess`.
    seed : int
        Seeds the gusts.

    Returns
    -------
    Temperatures
        The load, and the junction, case and coolant temperatures in degC.

    Raises
    ------
    InputError
        If the profile does not suit the design, or would have over 400 million samples.
    ThermalRunawayError
        If a chip's losses find no balance with its cooling.

    Examples
    --------
    >>> wind = relcalc.Profile([6.0, 9.0, 12.0], "10min").with_ambient(20)
    >>> found = relcalc.simulate(relcalc.load_design("pmsg-2mw"), wind)
    >>> found.load.round(2)
    array([0.15, 0.49, 1.  ])
    """
    profile = profile_for(design, profile)
    if gusts is None and regenerate is None and profile.step_s >= COARSE_STEP_S:
        gusts = False
    asked = checked_settings(regenerate, power_model, seed, gusts=gusts)
    source = LoadSource(design, profile, with_defaults(asked, design, profile))
    check_samples(source.samples, f"The simulation of {profile.name}")
    heating = Heating(tabulate(design, source.nodes), source.step_s, source.nodes)
    return heating.run(next(source.stream(source.samples)))


def steady_state(design: Design, wind_speed: ArrayLike, air_c: float) -> pd.DataFrame:
    """Find each chip's operating point, losses and temperature in steady winds.

    Parameters
    ----------
    design : Design
        The turbine and its converter.
    wind_speed : float or array_like
        Steady wind speeds in m/s.
    air_c : float
        The outdoor air's temperature in degC.

    Returns
    -------
    pandas.DataFrame
        One row for each (chip, wind speed). `frequency_hz`, `power_w`, `current_peak_a`,
        `voltage_peak_v` (of one phase) and `modulation_index` are those of the AC terminals on the
        chip's side, and `load` is the turbine's power over its rating. `conduction_w`,
        `switching_w` and their sum `loss_w` are one chip's. `junction_c` is the mean over a
        fundamental period, `range_k` the peak-to-peak swing within it, and `peak_c` its top.

    Raises
    ------
    InputError
        If a wind speed or the air's temperature is not a finite number.
    ThermalRunawayError
        If a chip's losses find no balance with its cooling.

    Examples
    --------
    >>> state = relcalc.steady_state(relcalc.load_design("pmsg-2mw"), [8, 12], air_c=20)
    >>> state.loc["grid IGBT", "load"].round(2).tolist()
    [0.34, 1.0]
    """
    speeds = finite_series(np.atleast_1d(wind_speed), "wind_speed")
    load = design.turbine.load(speeds)
    nodes = nodes_for(design)
    air = finite_series(np.full(len(load), air_c), "air_c")
    coolant_c = Coolant(design.cooling, math.inf).follow(load, air) if design.cooling else None
    loading = Loading(load, nodes.locate({"load": load}), air, coolant_c)
    positions = tabulate(design, nodes)
    junctions_c = Heating(positions, math.inf, nodes).run(loading).junction_c
    frames = {}
    for table in chips_of(positions):
        converter = design.converters[table.converter]
        point = design.operating_point(converter.side, load)
        columns = _columns(table, converter, point, loading.corners, junctions_c[table.name])
        frames[table.name] = pd.DataFrame(columns, index=speeds)
        frames[table.name].insert(8, "load", load)
    return pd.concat(frames, names=["chip", "wind_speed"])


def one_period(design: Design, wind_speed: float, air_c: float) -> dict[str, pd.DataFrame]:
    """Each running chip's `loss_w` and `junction_c` over a fundamental period in a steady wind.

    The index is the time in s. A design that counts no such cycles gets the true waveform.
    """
    if design.counting.fundamental == "none":
        design = design.replace({"counting.fundamental": "waveform"})
    states = steady_state(design, wind_speed, air_c).droplevel("wind_speed")
    nodes = nodes_for(design)
    corners = nodes.locate({"load": states["load"].to_numpy()[:1]})
    periods = {}
    for table in chips_of(tabulate(design, nodes)):
        mean_w, mean_c, hertz = (
            float(states[column][table.name]) for column in ("loss_w", "junction_c", "frequency_hz")
        )
        if table.junction_ripple and hertz:
            excess_w, swing_k = table.junction_ripple.over_the_period(corners, mean_c)
            time_s = np.arange(1, len(swing_k) + 1) / len(swing_k) / hertz
            columns = {"loss_w": mean_w + excess_w, "junction_c": mean_c + swing_k}
            periods[table.name] = pd.DataFrame(columns, time_s)
    return periods


class _Bench(Parameters):
    current_rms_a: NonNegative
    line_rms_v: NonNegative
    power_factor: Annotated[Number, Field(ge=-1, le=1)]
    frequency_hz: Positive
    coolant_c: Celsius
    losses_at_c: Celsius | None
    converter: AnyTopology
    devices: dict[str, Device]


def converter_state(
    switch: Chip,
    diode: Chip | None = None,
    *,
    current_rms_a: float,
    line_rms_v: float,
    power_factor: float,
    frequency_hz: float,
    coolant_c: float,
    cooler: Mapping[str, Any] | None = None,
    losses_at_c: float | None = None,
    **converter: Any,
) -> pd.DataFrame:
    """Find each chip's losses and temperature at one operating point, as a maker's simulator does.

    Parameters
    ----------
    switch : Chip
        The IGBT or the MOSFET, from `load_chip`.
    diode : Chip, optional
        Its antiparallel diode. A MOSFET needs none.
    current_rms_a : float
        One phase's current, in A rms. It lags the voltage.
    line_rms_v : float
        The line-to-line voltage, in V rms.
    power_factor : float
        From -1 to 1. A negative one rectifies.
    frequency_hz : float
        The fundamental frequency.
    coolant_c : float
        The coolant's temperature in degC. With no `cooler`, it is the heat sink's own.
    cooler : mapping, optional
        The keys of a design's cooler.
    losses_at_c : float, optional
        Hold the losses at this junction temperature, in degC. By default they follow the chip's.
    **converter
        The keys of a design's converter, at least `dc_v` and `switching_hz`. The `topology` is
        "two-level" by default, and a `clamp_diode` is a `Chip`.

    Returns
    -------
    pandas.DataFrame
        One row for each chip, with the columns of `steady_state` except `load`.

    Raises
    ------
    InputError
        If a value is wrong, or the DC link cannot make the voltage.
    ThermalRunawayError
        If a chip's losses find no balance with its cooling.

    Examples
    --------
    >>> state = relcalc.converter_state(
    ...     relcalc.load_chip("ff1200r17ip5-igbt"), relcalc.load_chip("ff1200r17ip5-diode"),
    ...     current_rms_a=600, line_rms_v=600, power_factor=1, frequency_hz=50, coolant_c=60,
    ...     dc_v=1100, switching_hz=2000,
    ... )
    >>> state["loss_w"].idxmax()
    'switch'
    """
    chips = {"switch": switch, "diode": diode, "clamp_diode": converter.pop("clamp_diode", None)}
    roles = {role: role for role, chip in chips.items() if chip is not None}
    stage = {"topology": "two-level", "side": "grid", "cooler": cooler or _NO_COOLER}
    given = {
        "current_rms_a": current_rms_a,
        "line_rms_v": line_rms_v,
        "power_factor": power_factor,
        "frequency_hz": frequency_hz,
        "coolant_c": coolant_c,
        "losses_at_c": losses_at_c,
        "converter": stage | converter | roles,
        "devices": {role: {"chip": chips[role]} for role in roles},
    }
    bench = validated(_Bench, given, "converter_state")
    point = OperatingPoint(
        np.array([bench.line_rms_v * math.sqrt(2 / 3) + 0j]),
        np.array([bench.current_rms_a * math.sqrt(2) * np.exp(-1j * math.acos(power_factor))]),
        np.array([bench.frequency_hz]),
    )
    try:
        check_devices("converter", bench.converter, bench.devices)
    except ValueError as error:
        raise InputError(f"converter_state: {error}.") from None
    index = bench.converter.modulation_index(point)[0]
    if index > bench.converter.modulation_limit:
        raise InputError(
            f"converter_state: that needs a modulation index of {index:.3g}, past the limit of "
            f"{bench.converter.modulation_limit:.3g}. Raise dc_v, or lower line_rms_v."
        )
    junctions_c = JUNCTIONS_C if losses_at_c is None else np.full_like(JUNCTIONS_C, losses_at_c)
    positions = list(
        tabulate_converter("", bench.converter, point, bench.devices, Counting(), junctions_c)
    )
    ambient_c = np.array([bench.coolant_c])
    corners = Corners.on_one_node()
    found = Heating(positions, math.inf, None).run(Loading(np.ones(1), corners, ambient_c, None))
    rows = {
        table.name: _columns(table, bench.converter, point, corners, found.junction_c[table.name])
        for table in chips_of(positions)
    }
    return pd.concat(map(pd.DataFrame, rows.values())).set_axis(pd.Index(list(rows), name="chip"))


def _columns(
    table: ChipTable,
    converter: Topology,
    point: OperatingPoint,
    corners: Corners,
    junction_c: Array,
) -> dict[str, Array]:
    def at_junction(loss_w: Array) -> Array:
        by_column = np.array([corners.interpolate(column.copy()) for column in loss_w.T]).T
        samples = zip(junction_c, by_column, strict=True)
        return np.array([np.interp(celsius, JUNCTIONS_C, watts) for celsius, watts in samples])

    low_c = high_c = junction_c
    if table.junction_ripple:
        low_c, high_c, *_ = table.junction_ripple.settled(corners, junction_c, junction_c, 1.0)
    terminals = {
        "frequency_hz": converter.fundamental_hz(point),
        "power_w": point.power_w,
        "current_peak_a": np.abs(point.current_a),
        "voltage_peak_v": np.abs(point.voltage_v),
        "modulation_index": converter.modulation_index(point),
    }
    conduction_w = at_junction(table.conduction_w)
    switching_w = at_junction(table.switching_w)
    return {name: values * point.running for name, values in terminals.items()} | {
        "conduction_w": conduction_w,
        "switching_w": switching_w,
        "range_k": high_c - low_c,
        "loss_w": conduction_w + switching_w,
        "junction_c": junction_c,
        "peak_c": high_c,
    }
