"""A time-domain reference simulation of a two-level converter.

It steps every millisecond, and rainflow-counts the whole waveform. It takes relcalc's operating
points, chip data and lifetime models, and none of its tables, networks or ripple. The tests and the
book validate the engine against it.
"""

import numba
import numpy as np
import pandas as pd
import rainflow

import relcalc

STEP_S = 1e-3
AIR_C = 25.0
LAW = relcalc.An21001(chip_factor=0.65)
# The grid on which the losses are interpolated.
AMPS = np.arange(0, 6001, 5.0)
CELSIUS = np.arange(-50, 351, 25.0)
# The mean and deviation in m/s, and the tens of minutes. Rare spells at zero slip need many.
GUSTS = {
    "gusts": (9, 1.5, 3),
    "gusts through zero slip": (8, 1.2, 3),
    "lingering at zero slip": (8, 0.3, 48),
}
EIGHT = {"converters.machine.parallel_modules": 8}
OWN_COOLER = {
    "converters.rotor.cooler.shared_by": 1,
    "converters.rotor.cooler.resistance_k_per_w": [3 * 6.6e-3, 3 * 1.95e-2],
}
# A design, its changes, and its wind in m/s at 1 s: as (speeds, seconds each, times), or as gusts.
CASES = {
    "direct drive, steady": ("pmsg-2mw", {}, ([13], 600, 1)),
    "direct drive, steps": ("pmsg-2mw", EIGHT, ([6, 13], 60, 10)),
    "direct drive, gusts": ("pmsg-2mw", EIGHT, "gusts"),
    "doubly-fed, steps": ("dfig-2mw", {}, ([7, 11], 60, 10)),
    "doubly-fed, slip of 0.04 Hz": ("dfig-2mw", OWN_COOLER, ([8.015], 1200, 1)),
    "doubly-fed, gusts through zero slip": ("dfig-2mw", {}, "gusts through zero slip"),
    "doubly-fed, lingering at zero slip": ("dfig-2mw", OWN_COOLER, "lingering at zero slip"),
    "real module, gusts": ("reference-2mw", {"converters.machine.current_imbalance": 0}, "gusts"),
}


def case(name: str) -> tuple[relcalc.Design, str, relcalc.Profile]:
    """The design with default counting, its machine-side converter, and a synthetic profile."""
    built_in, changes, wind = CASES[name]
    plain = {"turbulence.gusts": False, "capacitors": {}, "counting": {}, "cooling": None}
    design = relcalc.load_design(built_in).replace(plain | changes).with_law(LAW)
    if isinstance(wind, str):
        mean, deviation, rows = GUSTS[wind]
        logged = relcalc.Profile(np.full(rows, mean), 600, np.full(rows, deviation))
        profile = relcalc.synthetic_wind(logged, seed=2)
    else:
        speeds, seconds_each, times = wind
        profile = relcalc.Profile(np.tile(np.repeat(speeds, seconds_each), times), 1)
    return design, next(iter(design.converters)), profile.with_ambient(AIR_C)


def near_synchronous_speed() -> pd.DataFrame:
    """The engine's known weak case: a real module on a rotor at a slip of 0.1 Hz, under 1.6 MW."""
    chips = relcalc.load_design("reference-2mw").devices
    design, converter, _ = case("doubly-fed, steps")
    design = design.replace({"devices": {name: {"chip": chips[name].chip} for name in chips}})
    power_w, rpm = np.full(600, 1.6e6), np.full(600, 1503.0)
    site = relcalc.Profile(None, 1, power_w=power_w, generator_rpm=rpm).with_ambient(AIR_C)
    point = design.operating_point("machine", power_w / 2e6, generator_rpm=rpm)
    return beside_the_engine(design.with_law(LAW), converter, site, point)


def compare(name: str) -> pd.DataFrame:
    """Each chip's annual damage and largest range: by brute force, and by the engine's two ways."""
    design, converter, profile = case(name)
    point = design.operating_point("machine", design.turbine.load(profile.wind))
    return beside_the_engine(design, converter, profile, point)


def beside_the_engine(
    design: relcalc.Design, converter: str, profile: relcalc.Profile, point: object
) -> pd.DataFrame:
    result = relcalc.assess(design, profile)
    apart = relcalc.assess(
        design.replace({"counting": {"ripple": "apart", "case": "steady"}}), profile
    )
    rows = {
        chip: {
            "brute_force": annual_damage(found, len(profile)),
            "engine": result[chip].annual_damage,
            "apart": apart[chip].annual_damage,
            "brute_peak_c": (found.mean_c + found.range_k / 2).max(),
            "engine_peak_c": result[chip].peak_c,
            "brute_range_k": found.range_k.max(),
            "engine_range_k": result[chip].spectrum.range_k.max(),
        }
        for chip, found in cycles(design, converter, point).items()
    }
    return pd.DataFrame(rows).T


def cycles(design: relcalc.Design, name: str, point: object) -> dict[str, pd.DataFrame]:
    """The cycles of the switch and the diode of converter `name`, at a `point` for each second."""
    stage = design.converters[name]
    chips = [design.devices[key].chip for key in (stage.switch, stage.diode)]
    amps = AMPS[:, None]
    watts = [
        [
            amps * chip.voltage_drop(amps, CELSIUS),
            stage.switching_hz * chip.turn_on_energy(amps, stage.dc_v, CELSIUS)
            + stage.switching_hz * chip.turn_off_energy(amps, stage.dc_v, CELSIUS),
        ]
        for chip in chips
    ]
    paths = [
        [
            (*chip.junction_to_case.resistance_k_per_w, chip.case_to_cooler_k_per_w),
            (*chip.junction_to_case.time_constant_s, chip.case_to_cooler_time_constant_s),
        ]
        for chip in chips
    ]
    drive = np.column_stack(
        [
            abs(point.current_a) / stage.parallel_modules * point.running,
            2 * abs(point.voltage_v) / stage.dc_v,
            np.angle(point.voltage_v) - np.angle(point.current_a),
            point.frequency_hz,
        ]
    )
    cooler = np.array([stage.cooler.resistance_k_per_w, stage.cooler.time_constant_s])
    junctions_c = step(
        drive, np.array(watts), np.array(paths), cooler, stage.cooler.shared_by, AIR_C
    )
    names = f"{name} {stage.switch}", f"{name} {stage.diode}"
    return dict(zip(names, map(count, junctions_c), strict=True))


def annual_damage(found: pd.DataFrame, seconds: float) -> float:
    life = LAW.cycles_to_failure(found.range_k, found.mean_c, found.heating_s)
    return float((found["count"] / life).sum() * 365 * 86400 / seconds)


@numba.njit
def step(drive, watts, paths, cooler, positions, air_c):
    """Every position on the cooler has its own phase and state. The first one is recorded."""
    # The first second runs on until the cooler has settled, and ends on a whole period.
    warm_up = int(np.ceil(12 * cooler[1].max() * drive[0, 3]) / drive[0, 3] / STEP_S)
    found = np.empty((2, len(drive) * 1000))
    rise = np.zeros((positions, 2, paths.shape[2]))
    decay = np.exp(-STEP_S / paths[:, 1])
    sink = np.zeros(cooler.shape[1])
    sink_decay = np.exp(-STEP_S / cooler[1])
    junction_c = np.full((positions, 2), air_c)
    angle = 0.0
    for tick in range(-warm_up, found.shape[1]):
        peak_a, index, lead, hertz = drive[max(tick, 0) // 1000]
        angle += 2 * np.pi * hertz * STEP_S
        total_w = 0.0
        for position in range(positions):
            own = angle + 2 * np.pi * position / positions
            amps = peak_a * np.sin(own)
            duty = (1 + index * np.sin(own + lead)) / 2
            for chip in range(2):
                forward_a = amps if chip == 0 else -amps  # the switch, and then the diode
                loss_w = 0.0
                if forward_a > 0:
                    row, up = divmod(forward_a / 5, 1)
                    column, hot = divmod((junction_c[position, chip] + 50) / 25, 1)
                    for i, j in (0, 0), (0, 1), (1, 0), (1, 1):
                        weight = (up if i else 1 - up) * (hot if j else 1 - hot)
                        cell = watts[chip, :, int(row) + i, int(column) + j]
                        loss_w += weight * (duty * cell[0] + cell[1])
                total_w += loss_w
                junction_c[position, chip] = air_c
                for layer in range(paths.shape[2]):
                    goal = loss_w * paths[chip, 0, layer]
                    now = goal + (rise[position, chip, layer] - goal) * decay[chip, layer]
                    rise[position, chip, layer] = now
                    junction_c[position, chip] += now
        for layer in range(len(sink)):
            goal = total_w * cooler[0, layer]
            sink[layer] = goal + (sink[layer] - goal) * sink_decay[layer]
            junction_c += sink[layer]
        if tick >= 0:
            for chip in range(2):
                found[chip, tick] = junction_c[0, chip]
    return found


def count(celsius: np.ndarray) -> pd.DataFrame:
    """By the rainflow package, each cycle with the time between its two reversals.

    On a ripple that begins as often with a fall as with a rise, that averages half a period.
    """
    moves = np.flatnonzero(np.diff(celsius))
    turns = moves[np.append(True, np.diff(np.sign(np.diff(celsius)[moves])) != 0)]
    values = celsius[turns]
    range_k, mean_c, number, *ends = np.array(list(rainflow.extract_cycles(values))).T
    start, end = np.array(ends, int)
    # The sampling's jitter pairs a trough with a crest many periods away, though the next will do.
    end = np.where(abs(values[start + 1] - values[start]) > 0.98 * range_k, start + 1, end)
    columns = {"range_k": range_k, "mean_c": mean_c, "count": number}
    return pd.DataFrame(columns).assign(heating_s=(turns[end] - turns[start]) * STEP_S)
