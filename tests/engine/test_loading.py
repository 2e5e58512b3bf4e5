"""Measured channels, in place of modelled values."""

from dataclasses import replace

import brute_force
import numpy as np
import pandas as pd
import pytest

from relcalc import InputError, Profile, assess, load_design, read_profile, simulate


@pytest.mark.parametrize("name", ["reference-2mw", "dfig-2mw"])
@pytest.mark.parametrize(
    "channels",
    [
        ["coolant_c"],
        ["generator_rpm"],
        ["reactive_var"],
        ["coolant_c", "generator_rpm", "reactive_var"],
    ],
)
def test_channels_that_equal_the_model_give_its_answer(name, channels, fortnight):
    changes = {"cooling": {}, "counting": {}, "grid.reactive_power_var": 3.3e5}
    design = load_design(name).replace(changes)
    found = simulate(design, fortnight)
    modelled = {
        "coolant_c": found.coolant_c,
        "generator_rpm": design.generator_rpm(found.load),
        "reactive_var": 3.3e5 * (found.load > 0),
    }
    measured = replace(fortnight, **{channel: modelled[channel] for channel in channels})
    ours, theirs = (
        assess(design, site, gusts=False).table().annual_damage for site in (measured, fortnight)
    )
    assert ours.to_numpy() == pytest.approx(theirs.to_numpy(), rel=0.01)


@pytest.mark.parametrize("name", ["reference-2mw", "dfig-2mw"])
def test_the_mean_of_a_speed_that_follows_the_gusts_gives_the_models_answer(name, fortnight):
    design = load_design(name).replace({"counting": {}, "turbulence": {}})
    load = simulate(design, fortnight, gusts=True).load.reshape(len(fortnight), -1)
    mean_rpm = (design.generator_rpm(load) * (load > 0)).mean(axis=1)
    measured = replace(fortnight, generator_rpm=mean_rpm)
    ours, theirs = (assess(design, site).table().annual_damage for site in (measured, fortnight))
    assert ours.to_numpy() == pytest.approx(theirs.to_numpy(), rel=0.02)


@pytest.mark.parametrize("name", ["direct drive, gusts", "doubly-fed, gusts through zero slip"])
@pytest.mark.parametrize("side", ["machine", "grid"])
def test_a_varying_speed_and_reactive_power_agree_with_brute_force(name, side):
    design, machine, site = brute_force.case(name)
    converter, seconds = machine if side == "machine" else "grid", np.arange(900)
    load, (least, most) = design.turbine.load(site.wind[:900]), design.speed_limits_rpm
    rpm = least + (most - least) * (0.7 + 0.25 * np.sin(seconds / 37))
    var = 6e5 * np.sin(seconds / 23)
    record = Profile(None, 1, power_w=2e6 * load, generator_rpm=rpm, reactive_var=var)
    result = assess(design, record.with_ambient(25))
    point = design.operating_point(side, load, var, rpm)
    for chip, cycles in brute_force.cycles(design, converter, point).items():
        expected = brute_force.annual_damage(cycles, 900)
        assert result[chip].annual_damage == pytest.approx(expected, rel=0.2)


def test_reactive_power_with_no_active_power_heats_the_grid_side(dfig):
    parked = Profile(None, 600, power_w=np.zeros(2), reactive_var=np.array([0, 4e5]))
    found = simulate(dfig, parked.with_ambient(10)).junction_c
    assert found["rotor IGBT"].tolist() == [10, 10]
    assert found["grid IGBT"][0] == 10 < 30 < found["grid IGBT"][1]


def test_a_measured_coolant_replaces_a_fixed_one_and_needs_no_air(mmc, pmsg):
    site = Profile(np.zeros(2), 3600, coolant_c=np.array([30.0, 55]))
    for design, chip in (mmc, "inverter T1"), (pmsg.replace({"capacitors": {}}), "grid IGBT"):
        assert simulate(design, site).junction_c[chip].tolist() == [30, 55]


@pytest.mark.parametrize(
    ("channel", "message"),
    [({"generator_rpm": [15.0] * 3}, "gear_ratio"), ({"reactive_var": [4e8] * 3}, "-power-unit")],
)
def test_a_channel_of_the_wrong_size_is_refused(dfig, channel, message):
    with pytest.raises(InputError, match=message):
        assess(dfig, Profile(np.full(3, 9.0), 600, **channel).with_ambient(10))


def test_a_channel_that_changes_nothing_is_noted(mmc):
    site = Profile(np.full(3, 9.0), 600, generator_rpm=np.full(3, 1500.0))
    assert "generator speed is not used" in " ".join(assess(mmc, site).notes)


SCADA = pd.DataFrame(
    {
        "Timestamp": pd.date_range("2021-03-01", periods=4, freq="10min"),
        "Amb_Temp_Avg": 5.0,
        "Pwr_Avg": [0, 500, 1500, 2000.0],
        "Pwr_Std": [0, 50, 150, 0.0],
        "ReactPwr_Avg": [0, -100, -200, -200.0],
        "Gen_RPM_Avg": [0, 1300, 1600, 1680.0],
        "Rtr_RPM_Avg": 14.0,
        "Conv_WtrTemp_Avg": [30, 36, 40, 44.0],
    }
)


def test_channels_are_read_only_when_named_and_are_offered_otherwise():
    plain = read_profile(SCADA, power="Pwr_Avg", power_unit="kW")
    assert [plain.coolant_c, plain.reactive_var, plain.generator_rpm] == [None] * 3
    assert plain.power_std_w.max() == 150e3  # it is named like the power
    options = {option: names[0] for option, names in plain.unread.items()}
    assert options == {
        "coolant": "Conv_WtrTemp_Avg",
        "reactive_power": "ReactPwr_Avg",
        "speed": "Gen_RPM_Avg",
    }
    assert "--speed 'Gen_RPM_Avg'" in " ".join(plain.notes)
    whole = read_profile(SCADA, power="Pwr_Avg", power_unit="kW", **options)
    found = whole.coolant_c, whole.reactive_var, whole.generator_rpm, whole.power_std_w
    assert [values[2] for values in found] == [40, -2e5, 1600, 1.5e5]
    assert whole.resample("20min").power_std_w[0] == pytest.approx(np.hypot(250e3, 50e3 / 2**0.5))


def test_a_turbine_that_stands_in_the_wind_gives_no_power(dfig):
    rpm = np.repeat([1800.0, 20, 1000], 10)
    site = Profile(np.full(30, 14.0), 600, generator_rpm=rpm).with_ambient(20)
    running, stopped, slow = simulate(dfig, site).load[::10]
    assert (running, stopped) == (1, 0)
    assert dfig.generator_rpm(np.array([slow])) == pytest.approx(1200, rel=0.01)
    assert any("33.3% of the steps with working wind" in n for n in assess(dfig, site).notes)


def test_a_record_with_no_generation_says_so(dfig, steady_wind):
    for speed, parked in (1.0, True), (9.0, False):
        assert any("never generates" in n for n in assess(dfig, steady_wind(speed)).notes) == parked
