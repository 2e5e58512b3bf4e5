"""Each modulation against three legs whose every gate edge is simulated."""

from collections import Counter

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.signal import cont2discrete, lfilter

from relcalc import InputError, assess, capacitor_state, converter_state, load_design
from relcalc.converters.operating_point import OperatingPoint

DFIG = load_design("dfig-2mw")
MODULATIONS = "sine", "space-vector", "discontinuous"
TOPOLOGIES = "two-level", "three-level-npc"
# In these 20 periods the carrier drifts once through every phase of the fundamental.
CARRIER_HZ = 2002.5
STEP_S = 1e-6
TIME = (np.arange(400_000) + 0.5) * STEP_S
TURNING = np.exp(2j * np.pi * (50 * TIME - np.arange(3)[:, None] / 3))
CARRIER = 2 * abs(CARRIER_HZ * TIME % 1 - 0.5)
# The chips in series with a leg's output, by its level and by whether the current leaves it, and
# the chips that block at each level.
PATHS = {
    "two-level": {
        (1, True): {"switch"},
        (1, False): {"diode"},
        (-1, True): set(),
        (-1, False): set(),
    },
    "three-level-npc": {
        (1, True): {"T1", "T2"},
        (1, False): {"D1", "D2"},
        (0, True): {"clamp diode", "T2"},
        (0, False): set(),
        (-1, True): set(),
        (-1, False): set(),
    },
}
BLOCKING = {1: {"clamp diode"}, 0: {"T1", "D1"}, -1: {"T1", "D1", "T2", "D2", "switch", "diode"}}
# Threshold, slope, and the energies on and off at 900 V for each ampere, of the dfig-2mw chips.
IGBT = (0.67, 1.78e-3, 0.43e-3, 0.33e-3)
DIODE = (0.66, 1.29e-3, 0, 0.245e-3)


def levels_of(topology, modulation, index):
    """Each leg's level, from -1 to 1, for a modulation index given as a phasor."""
    wanted = (index * TURNING).real
    if modulation == "space-vector":
        wanted = wanted + np.median(wanted, axis=0) / 2
    if modulation == "discontinuous":
        largest = np.take_along_axis(wanted, abs(wanted).argmax(axis=0)[None], axis=0)
        wanted = wanted - largest + np.sign(largest)
    if topology == "two-level":
        return np.where(wanted > 2 * CARRIER - 1, 1, -1)
    return (wanted > CARRIER).astype(int) - (wanted < CARRIER - 1)


def data_of(chip):
    return IGBT if chip in ("switch", "T1", "T2") else DIODE


@pytest.mark.parametrize("topology", TOPOLOGIES)
@pytest.mark.parametrize("modulation", MODULATIONS)
@pytest.mark.parametrize(("depth", "power_factor"), [(0.98, 1), (0.8, -0.85), (0.35, 0.3)])
def test_losses(topology, modulation, depth, power_factor):
    index = depth * (1 if modulation == "sine" else 2 / np.sqrt(3))
    dc_v = 900 if topology == "two-level" else 1800
    level = levels_of(topology, modulation, index)[0]
    amps = (800 * np.exp(-1j * np.arccos(power_factor)) * TURNING[0]).real
    paths = PATHS[topology]
    conduction = Counter()
    switching = Counter()
    for (at, out), path in paths.items():
        current = abs(amps) * ((level == at) & ((amps > 0) == out))
        for chip in path:
            threshold_v, slope_ohm, *_ = data_of(chip)
            conduction[chip] += np.mean(current * (threshold_v + slope_ohm * current))
    for edge in np.flatnonzero(np.diff(level)):
        start, end = level[edge : edge + 2]
        # A three-level leg passes through its middle level.
        through_zero = topology != "two-level" and start == -end
        for old, new in [(start, 0), (0, end)] if through_zero else [(start, end)]:
            before = paths[old, amps[edge] > 0]
            after = paths[new, amps[edge] > 0]
            for chips, column in (after & BLOCKING[old], 2), (before & BLOCKING[new], 3):
                for chip in chips:
                    switching[chip] += data_of(chip)[column] * abs(amps[edge]) / 0.4

    found = converter_state(
        DFIG.devices["IGBT"].chip,
        DFIG.devices["diode"].chip,
        current_rms_a=800 / np.sqrt(2),
        line_rms_v=index * dc_v / 2 * np.sqrt(1.5),
        power_factor=power_factor,
        frequency_hz=50,
        coolant_c=40,
        topology=topology,
        modulation=modulation,
        dc_v=dc_v,
        switching_hz=CARRIER_HZ,
    )
    for chip, row in found.iterrows():
        assert row.conduction_w == pytest.approx(conduction[chip], rel=0.01, abs=0.1), chip
        # A three-level chip may switch only a few pulses a period, and be a watt out.
        assert row.loss_w == pytest.approx(conduction[chip] + switching[chip], rel=0.03, abs=1)
        if topology == "two-level":
            assert row.switching_w == pytest.approx(switching[chip], rel=0.03), chip
    assert found.switching_w.sum() == pytest.approx(switching.total(), rel=0.03)


def grid_side(topology, modulation):
    """The grid side of dfig-2mw alone, with its DC link and its filter."""
    stage = DFIG.converters["grid"].model_dump(exclude_unset=True)
    stage |= {"topology": topology, "modulation": modulation, "switching_hz": CARRIER_HZ}
    return DFIG.replace(
        {
            "generator": None,
            "grid.reactive_power_var": -3e5,
            "converters": {"grid": stage | {"dc_v": 1200}},
            "capacitors.DC link.converters": ["grid"],
            "capacitors.filter.damping_ohm": 0.1,
        }
    )


@pytest.mark.parametrize("topology", TOPOLOGIES)
@pytest.mark.parametrize("modulation", MODULATIONS)
def test_ripple_in_the_dc_link_and_the_filter(topology, modulation):
    design = grid_side(topology, modulation)
    found = capacitor_state(design, 9, 20).droplevel("wind_speed")
    point = design.operating_point("grid", design.turbine.load([9]))
    levels = levels_of(topology, modulation, point.voltage_v / 600)

    drawn_a = ((levels == 1) * (point.current_a * TURNING).real).sum(axis=0) / 18
    spectrum_a = np.sqrt(2) * abs(np.fft.rfft(drawn_a, norm="forward"))[1:]
    table = design.capacitors["DC link"].capacitor
    hertz = np.fft.rfftfreq(len(TIME), STEP_S)[1:]
    multiplier = np.interp(np.log(hertz), np.log(table.multiplier_hz), table.multipliers)
    link = found.loc["DC link"]
    assert link.current_rms_a == pytest.approx(drawn_a.std(), rel=0.01)
    assert link.ripple_rms_a == pytest.approx(np.linalg.norm(spectrum_a / multiplier), rel=0.01)

    # Both sources reach the equivalent star's 300 uF and 0.1 Ohm through 125 uH.
    sources_v = 600 * (levels[0] - levels.mean(axis=0)) + 563 * TURNING[0].real
    circuit = [300e-6, 0], [125e-6 * 300e-6, 2 * 0.1 * 300e-6, 2]
    numerator, denominator, _ = cont2discrete(circuit, STEP_S, "bilinear")
    star_a = lfilter(numerator[0], denominator, sources_v)[40_000:]
    assert found.current_rms_a["filter"] == pytest.approx(star_a.std() / np.sqrt(3) / 10, rel=0.03)


STAGES = {name: grid_side("two-level", name).converters["grid"] for name in MODULATIONS}


def point_at(index, angle, frequency_hz=50.0):
    voltage_v = np.array([600 * index * np.exp(1j * angle)])
    return OperatingPoint(voltage_v, np.array([1000 + 0j]), np.array([frequency_hz]))


@given(st.sampled_from(MODULATIONS), st.floats(0.01, 1), st.floats(-np.pi, np.pi))
def test_up_to_its_limit_each_makes_the_line_voltage(modulation, depth, angle):
    stage = STAGES[modulation]

    def line_rms(index):
        duty = stage.legs(point_at(index, angle)).duty
        return np.std(duty[0] - duty[1]) / (index * np.sqrt(3 / 8))

    assert line_rms(depth * stage.modulation_limit) == pytest.approx(1)
    assert line_rms(1.03 * stage.modulation_limit) < 0.999


@given(st.floats(0, 1.15), st.floats(-np.pi / 3, np.pi / 3))
def test_discontinuous_modulation_saves_half_the_cosine_of_the_switched_current(index, angle):
    point = point_at(index, angle, frequency_hz=0.0)
    waveform = STAGES["discontinuous"].positions(point)[0][0].waveform
    switched = np.mean(waveform.current_a * waveform.switching_hz) / (1000 / np.pi * CARRIER_HZ)
    assert switched == pytest.approx(1 - np.cos(point.displacement_rad[0]) / 2, rel=2e-3)


def test_sine_modulation_cannot_make_the_grid_voltage_of_the_reference(steady_wind):
    design = load_design("reference-2mw").replace({"converters.grid.modulation": "sine"})
    notes = assess(design, steady_wind(15.0, samples=3), gusts=False).notes
    assert any("past the linear limit of 1.00" in note for note in notes)


def test_other_topologies_refuse_what_they_cannot_do(mmc, sic):
    assert mmc.replace({"converters.inverter.modulation": "sine"})
    with pytest.raises(InputError, match=r"converters\.inverter: .*two-level.*remove it"):
        mmc.replace({"converters.inverter.modulation": "discontinuous"})
    with pytest.raises(InputError, match=r"converters\.DAB: .*remove it"):
        sic.replace({"converters.DAB.modulation": "sine"})
    with pytest.raises(InputError, match=r"grid\.modulation: must be 'sine', 'space-vector' or"):
        DFIG.replace({"converters.grid.modulation": "svpwm"})
