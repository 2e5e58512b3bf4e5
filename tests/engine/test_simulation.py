import tomllib

import numpy as np
import pytest

from relcalc import InputError, converter_state, load_chip, steady_state
from relcalc.resources import DATA

IPOSIM = tomllib.loads((DATA / "evidence" / "iposim.toml").read_text("utf-8"))
MOSFET = load_chip("cas300m17bm2")
BENCH = {
    "current_rms_a": 200,
    "line_rms_v": 600,
    "power_factor": -1,
    "frequency_hz": 50,
    "coolant_c": 40,
    "dc_v": 1200,
    "switching_hz": 5000,
}


@pytest.mark.parametrize("mode", ["inverter", "rectifier"])
def test_a_datasheets_curves_meet_the_makers_simulator(mode):
    ohm = IPOSIM["gate_ohm"]
    igbt = load_chip("ff1200r17ip5-igbt", gate_on_ohm=ohm, gate_off_ohm=ohm)
    diode = load_chip("ff1200r17ip5-diode", gate_on_ohm=ohm)
    found = converter_state(
        igbt, diode, power_factor=IPOSIM[mode]["power_factor"], **IPOSIM["conditions"]
    )
    for chip in "switch", "diode":
        ours, theirs = found.loc[chip], IPOSIM[mode][chip]
        assert ours.peak_c == pytest.approx(theirs["peak_c"], abs=5)
        assert ours.range_k == pytest.approx(theirs["peak_c"] - theirs["lowest_c"], rel=0.12)
        assert ours.conduction_w == pytest.approx(theirs["conduction_w"], rel=0.05)


def test_a_stated_point_is_the_turbines_own(dfig):
    stage, design = dfig.converters["rotor"], dfig.replace({"counting": {}})
    rated = steady_state(design, 15, 20).loc[["rotor IGBT", "rotor diode"]]
    row = rated.iloc[0]
    found = converter_state(
        *(device.chip for device in dfig.devices.values()),
        current_rms_a=row.current_peak_a / np.sqrt(2),
        line_rms_v=row.voltage_peak_v * np.sqrt(1.5),
        power_factor=row.power_w / (1.5 * row.current_peak_a * row.voltage_peak_v),
        frequency_hz=row.frequency_hz,
        coolant_c=20,
        **stage.model_dump(include={"dc_v", "switching_hz", "parallel_modules", "cooler"}),
    )
    columns = ["loss_w", "junction_c"]
    assert found[columns].to_numpy() == pytest.approx(rated[columns].to_numpy(), rel=1e-4)


def test_a_mosfets_channel_carries_the_reverse_current_unless_told_not_to():
    diode, held = load_chip("diode-1700v-1000a-zhou"), BENCH | {"losses_at_c": 25}
    alone, named = converter_state(MOSFET, **held), converter_state(MOSFET, diode, **held)
    assert alone.conduction_w["switch"] == pytest.approx(7.76e-3 * 200**2 / 2, rel=1e-4)
    assert named.conduction_w.tolist() == [alone.conduction_w["switch"], 0]
    recovery_w = 5000 * 0.245e-3 * 200 * np.sqrt(2) / np.pi * 1200 / 900
    assert named.switching_w["diode"] == pytest.approx(recovery_w, rel=1e-3)

    off = converter_state(MOSFET, diode, synchronous_rectification=False, **held)
    index = 600 * np.sqrt(2 / 3) / 600
    forward_w = 7.76e-3 * 2 * 200**2 * (1 / 8 - index / (3 * np.pi))
    assert off.conduction_w["switch"] == pytest.approx(forward_w, rel=1e-3)
    assert off.conduction_w["diode"] > 50


def test_unequal_sharing_is_one_module_with_more_current_and_the_rest_with_less():
    found = converter_state(MOSFET, parallel_modules=3, current_imbalance=0.1, **BENCH)
    for name, share in {"switch": 1.1, "switch (others)": 0.95}.items():
        one = converter_state(MOSFET, **BENCH | {"current_rms_a": 200 * share / 3})
        assert found.peak_c[name] == pytest.approx(one.peak_c["switch"])


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"power_factor": 1.5}, "power_factor"),
        ({"line_rms_v": 1000}, "modulation index"),
        ({"dc_v": 2000}, "rated 1700 V"),
        ({"switching_khz": 5}, "Did you mean switching_hz"),
        ({"synchronous_rectification": False}, "needs a diode"),
        ({"current_rms_a": 2000}, "runaway in switch at this current"),
    ],
)
def test_a_point_that_cannot_be_is_refused(changes, message):
    with pytest.raises(InputError, match=message):
        converter_state(MOSFET, **BENCH | changes)
