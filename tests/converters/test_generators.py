import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import brentq

from relcalc import InputError, assess, load_design, steady_state

PMSG = load_design("pmsg-2mw")
# An invented 2 MW, 690 V machine of ordinary per-unit values.
SCIG = {
    "machine": "scig",
    "pole_pairs": 2,
    "gear_ratio": 84,
    "rated_line_rms_v": 690,
    "rated_frequency_hz": 50,
    "mutual_inductance_h": 2.4e-3,
    "stator_leakage_h": 0.08e-3,
    "rotor_leakage_h": 0.06e-3,
    "stator_resistance_ohm": 1.3e-3,
    "rotor_resistance_ohm": 1.8e-3,
}


@pytest.mark.parametrize(("wind", "slip"), [(5, 0.3), (15, -0.2)])
def test_the_dfig_passes_its_slip_power(dfig, wind, slip):
    load = dfig.turbine.load([wind])
    rotor, grid = (dfig.operating_point(side, load) for side in ("machine", "grid"))
    assert rotor.frequency_hz == pytest.approx(50 * abs(slip))
    assert rotor.power_w == pytest.approx(slip / (1 - slip) * load * 2e6)
    assert grid.power_w == pytest.approx(-rotor.power_w)


def test_the_rotor_matches_the_equivalent_circuit(dfig):
    rotor = dfig.operating_point("machine", np.ones(1))
    omega = 100 * np.pi
    stator_a = -2e6 / 1.2 / (1.5 * 563)
    gap_v = 563 - 1j * omega * 0.04e-3 * stator_a
    rotor_a = gap_v / (1j * omega * 2.91e-3) - stator_a
    assert abs(rotor.current_a) == pytest.approx(abs(rotor_a) * 0.369)
    assert abs(rotor.voltage_v) == pytest.approx(
        0.2 * abs(gap_v + 1j * omega * 0.06e-3 * rotor_a) / 0.369
    )


def test_at_synchronous_speed_the_swing_is_bounded_and_noted(dfig, steady_wind):
    wind = 15 * np.pi / 30 * 41.3 / 8.1
    chip = steady_state(dfig, wind, 20).loc["rotor IGBT"].iloc[0]
    amps = chip.current_peak_a / 2
    peak_w = 0.5 * amps * (0.67 + 1.78e-3 * amps) + 2000 * 0.76e-3 * amps * 1050 / 900
    assert chip.frequency_hz < 0.01
    assert chip.range_k == pytest.approx(0.023 * peak_w, rel=0.02)  # the table rounds the cusp
    assert any("below 1 Hz" in note for note in assess(dfig, steady_wind(wind)).notes)


@pytest.mark.parametrize("var", [-6e5, 6e5])
def test_a_dfig_supplies_reactive_power_from_its_stator(dfig, var):
    load = np.ones(1)
    asked = dfig.replace({"grid.reactive_power_var": var})
    plain = dfig
    grid_side = asked.replace({"generator.reactive_power_from": "grid-side"})

    def amps(design, side):
        return design.operating_point(side, load).current_a[0]

    assert amps(asked, "grid") == amps(plain, "grid")
    assert amps(grid_side, "machine") == amps(plain, "machine")
    assert amps(grid_side, "grid").imag == pytest.approx(-var / 1.5 / 563)
    # The rotor magnetises the machine, and adds the stator's reactive current to that.
    magnetising_a = 563 / (100 * np.pi * 2.91e-3) + var / 1.5 / 563 * 2.95 / 2.91
    assert abs(amps(asked, "machine").imag) == pytest.approx(0.369 * abs(magnetising_a))


def t_circuit(peak_v, hertz, rpm):
    """The induction machine on a source: its current, its shaft power and its rotor's flux."""
    omega = 2 * np.pi * hertz
    slip = 1 - 2 * rpm / 60 / hertz
    stator = 1.3e-3 + 1j * omega * 0.08e-3
    mutual = 1j * omega * 2.4e-3
    rotor = 1.8e-3 / slip + 1j * omega * 0.06e-3
    mesh = [[stator + mutual, -mutual], [-mutual, rotor + mutual]]
    stator_a, rotor_a = np.linalg.solve(mesh, [peak_v, 0])
    shaft_w = -1.5 * abs(rotor_a) ** 2 * 1.8e-3 * (1 - slip) / slip
    return stator_a, shaft_w, abs(rotor_a * 1.8e-3 / slip / omega)


@pytest.mark.parametrize(("load", "dc_v"), [(0.02, 1100), (0.4, 1100), (1, 1100), (1, 850)])
def test_the_scig_matches_its_equivalent_circuit(load, dc_v):
    design = PMSG.replace({"generator": SCIG, "converters.machine.dc_v": dc_v, "capacitors": {}})
    rpm = design.generator_rpm(np.array([load]))[0]
    no_load_wb = t_circuit(690 * np.sqrt(2 / 3), 50, 1500 + 1e-6)[2]

    def volts(hertz):
        return min(no_load_wb / t_circuit(1, hertz, rpm)[2], dc_v / np.sqrt(3))

    def surplus_w(hertz):
        return t_circuit(volts(hertz), hertz, rpm)[1] - load * 2e6

    hertz = brentq(surplus_w, rpm / 30 - 1, rpm / 30 - 1e-6)
    stator_a = t_circuit(volts(hertz), hertz, rpm)[0]
    point = design.operating_point("machine", np.array([load]))
    assert (volts(hertz) == dc_v / np.sqrt(3)) == (dc_v == 850)
    assert point.frequency_hz == pytest.approx(hertz)
    assert abs(point.voltage_v) == pytest.approx(volts(hertz))
    assert point.current_a / point.voltage_v == pytest.approx(stator_a / volts(hertz))


def test_an_idling_scig_still_loads_its_converter_with_the_magnetising_current(fortnight):
    design = PMSG.replace({"generator": SCIG})
    idling = design.operating_point("machine", np.array([1e-9]))
    assert abs(idling.current_a) == pytest.approx(563.4 / (100 * np.pi * 2.48e-3), rel=1e-3)
    assert idling.displacement_rad == pytest.approx(np.pi / 2, abs=0.01)
    assert assess(design, fortnight)["machine diode"].annual_damage > 0


@given(st.floats(0, 1.25), st.floats(6, 22), st.floats(250, 600))
def test_field_weakening_takes_the_least_current_that_meets_the_limit(load, rpm, most_v):
    omega = 26 * rpm * np.pi / 30
    flux_wb = 5.826 * np.sqrt(2)
    # In the rotor's frame, trying every d-axis current.
    d_a = -np.arange(0, 6000, 0.5)
    q_a = -load * 2e6 / (1.5 * omega * flux_wb)
    volts = np.hypot(
        0.831e-3 * d_a - omega * 1.573e-3 * q_a,
        0.831e-3 * q_a + omega * (1.573e-3 * d_a + flux_wb),
    )
    best = np.argmax(volts <= max(most_v, volts.min()))

    power_w = np.array([load * 2e6])
    point = PMSG.generator.operating_point(power_w, 0, np.array([rpm]), PMSG.grid, most_v)
    assert abs(point.current_a) == pytest.approx(np.hypot(d_a[best], q_a), abs=0.5)
    assert abs(point.voltage_v) == pytest.approx(volts[best], abs=0.1)
    assert point.power_w == pytest.approx(1.5 * 0.831e-3 * abs(point.current_a) ** 2 - power_w)


@pytest.mark.parametrize(
    ("changes", "weakens"),
    [
        ({}, True),
        ({"generator.field_weakening": False}, False),
        ({"format_version": 1}, False),
        ({"format_version": 1, "generator.field_weakening": True}, True),
    ],
)
def test_the_field_is_weakened_from_version_2(steady_wind, changes, weakens):
    design = PMSG.replace({"converters.machine.dc_v": 750, "capacitors": {}} | changes)
    result = assess(design, steady_wind(15.0))
    notes = " ".join(result.notes)
    assert ("field is weakened" in notes) == weakens
    assert ("machine converter needs a modulation index" in notes) != weakens


def test_the_versions_do_not_share_their_tables():
    low = PMSG.replace({"converters.machine.dc_v": 750, "capacitors": {}})
    weakened, full = (
        steady_state(low.replace({"format_version": version}), 15, 20).switching_w.iloc[0]
        for version in (2, 1)
    )
    assert weakened > 1.01 * full


@pytest.mark.parametrize("name", ["pmsg-2mw", "reference-2mw"])
def test_the_built_in_generators_never_need_weakening(name):
    design = load_design(name)
    load = np.linspace(0, 1.25, 50)
    full = design.point_at_full_field("machine", load)
    assert (design.operating_point("machine", load).current_a == full.current_a).all()


def test_weakening_does_not_hide_a_slip_in_the_gear_ratio():
    with pytest.raises(InputError, match="cannot pass the rated power"):
        PMSG.replace({"generator.gear_ratio": 10})
