import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from relcalc import Profile, assess, load_chip, load_design
from relcalc.devices.curves import CurveChip

DROP = {"of": "drop_v", "junction_c": 25, "current_a": [100, 300], "values": [1.0, 1.4]}
HOT = {"of": "turn_off_j", "junction_c": 125, "gate_ohm": 1, "current_a": [100, 200, 400]}
HOT |= {"values": [0.03, 0.04, 0.035]}
GATE = HOT | {"current_a": 200, "gate_ohm": [2, 4], "values": [0.03, 0.02]}


def diode(*curves, **keys):
    network = {"resistance_k_per_w": [0.1], "time_constant_s": [0.1]}
    return CurveChip(
        kind="diode", energy_reference_v=600, junction_to_case=network, curves=curves, **keys
    )


def test_points_and_what_lies_beyond_them():
    chip = diode(DROP, HOT)
    assert chip.voltage_drop([0, 200, 500], 80) == pytest.approx([0.8, 1.2, 1.8])
    assert chip.turn_off_energy([0, 150, 900], 300, 80) == pytest.approx([0.01, 0.0175, 0.0175])


def test_a_lone_point_borrows_the_nearest_shape():
    chip = diode(DROP, HOT, HOT | {"junction_c": 25, "current_a": 200, "values": [0.02]})
    assert chip.turn_off_energy(100, 600, [25, 75]) == pytest.approx([0.015, 0.0225])


@pytest.mark.parametrize(("ohm", "factor"), [(None, 1), (1, 1), (1.5, 0.875), (3, 0.625), (9, 0.5)])
def test_recovery_follows_the_turn_on_resistor(ohm, factor):
    chip = diode(DROP, HOT, GATE, gate_on_ohm=ohm, gate_off_ohm=7)
    assert chip.turn_off_energy(100, 600, 125) == pytest.approx(0.03 * factor)
    assert len(list(chip.notes)) == (ohm in (None, 9))


def test_a_resistor_that_cannot_be_allowed_for_is_noted():
    assert "not corrected to gate_on_ohm = 3" in next(diode(DROP, HOT, gate_on_ohm=3).notes)


def test_two_hot_curves_leave_a_recovery_energy_when_cold():
    # A straight line would leave 3 %. The FF1200R17IP5, which is tested cold, keeps 53 %.
    cold, hot = load_chip("skm1000gb17e4-diode").turn_off_energy(1000, 900, [25, 125])
    assert (hot, cold / hot) == pytest.approx((0.161, (161 / 200) ** 4))


@given(st.floats(1, 1e4), st.floats(-75, 400))
def test_a_real_chip_loses_something_everywhere(amps, celsius):
    igbt = load_design("reference-2mw").devices["IGBT"].chip
    assert 0.3 < igbt.voltage_drop(amps, celsius) < 40
    assert 0 < igbt.turn_on_energy(amps, 900, celsius) < 100


def test_use_beyond_the_curves_is_noted():
    design = load_design("reference-2mw").replace({"converters.grid.switching_hz": 500})
    site = Profile(np.full(3, 15.0), 600).with_ambient(-20)
    lean = design.replace({"converters.grid.parallel_modules": 1})
    sound, hard = (" ".join(assess(each, site).notes) for each in (design, lean))
    assert "complete for 125 to 150 degC" in sound
    assert "beyond the 2,000 A" not in sound
    assert "IGBT reaches 2,321 A, beyond the 2,000 A" in hard


@pytest.mark.parametrize(
    ("curves", "message"),
    [
        ([HOT], "needs drop_v"),
        ([DROP, GATE], "no turn_off_j against the current"),
        ([DROP, HOT, HOT], "a second time"),
        ([DROP | {"values": [1.0]}], "one entry for each of current_a"),
        ([DROP | {"current_a": [300, 100]}], "must rise"),
        ([DROP | {"values": [1.0, -1.4]}], "greater than or equal to 0"),
        ([DROP, HOT | {"gate_ohm": [1, 2, 3]}], "give the other one value"),
    ],
)
def test_slips_are_refused(curves, message):
    with pytest.raises(ValueError, match=message):
        diode(*curves)
