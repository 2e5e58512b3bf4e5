from collections import Counter

import numpy as np
import pytest

from relcalc import InputError, assess, capacitor_state, load_design, steady_state

# The chips in series with a leg's output, by its level and by whether the current leaves it.
PATHS = {
    (1, True): {"T1", "T2"},
    (1, False): {"D1", "D2"},
    (0, True): {"clamp diode", "T2"},
    (0, False): {"T3", "lower clamp"},
    (-1, True): {"D3", "D4"},
    (-1, False): {"T3", "T4"},
}
# The chips that hold off half the DC link at each level.
BLOCKING = {
    1: {"clamp diode", "T3", "D3", "T4", "D4"},
    0: {"T1", "D1", "T4", "D4"},
    -1: {"T1", "D1", "T2", "D2", "lower clamp"},
}
# Threshold, slope, and the energies on and off at 900 V for each ampere, of the dfig-2mw chips.
IGBT = (0.67, 1.78e-3, 0.43e-3, 0.33e-3)
DIODE = (0.66, 1.29e-3, 0, 0.245e-3)


def npc(side, phase_peak_v=930.0, var=0.0):
    design = load_design("dfig-2mw")
    stage = dict(design.converters["grid"]) | {"topology": "three-level-npc", "side": side}
    bank = dict(design.capacitors["DC link"]) | {"converters": ["leg"]}
    return design.replace(
        {
            "generator": None,
            "grid": {"phase_peak_v": phase_peak_v, "frequency_hz": 50, "reactive_power_var": var},
            "converters": {"leg": stage | {"dc_v": 2000, "parallel_modules": 2}},
            "capacitors": {"DC link": bank},
        }
    )


def switch_three_legs(power_w, phase_peak_v, var):
    """Each leg's current and level, from two carriers that drift through every phase."""
    time = np.arange(1_000_000) * 2e-7
    turning = np.exp(2j * np.pi * (50 * time - np.arange(3)[:, None] / 3))
    amps = ((power_w - 1j * var) / (1.5 * phase_peak_v) * turning).real
    wanted = (phase_peak_v / 1000 * turning).real
    wanted -= (wanted - wanted.clip(-1, 1)).sum(axis=0)
    carrier = 2 * abs(2005 * time % 1 - 0.5)
    return amps, (wanted > carrier).astype(int) - (wanted < carrier - 1)


@pytest.mark.parametrize(
    ("side", "phase_peak_v", "var"),
    [("grid", 930, 0), ("farm", 930, 0), ("grid", 700, 1.5e6), ("farm", 1120, -1e6)],
)
def test_losses_match_a_switching_level_simulation(side, phase_peak_v, var):
    amps, levels = switch_three_legs(2e6 if side == "grid" else -2e6, phase_peak_v, var)
    amps = amps[0] / 2
    level = levels[0]
    conduction = Counter()
    switching = Counter()
    for (at, out), path in PATHS.items():
        current = abs(amps) * ((level == at) & ((amps > 0) == out))
        for chip in path:
            threshold_v, slope_ohm, *_ = IGBT if chip[0] == "T" else DIODE
            conduction[chip] += np.mean(current * (threshold_v + slope_ohm * current))
    for edge in np.flatnonzero(np.diff(level)):
        old, new = level[edge : edge + 2]
        before = PATHS[old, amps[edge] > 0]
        after = PATHS[new, amps[edge] > 0]
        for chips, column in (after & BLOCKING[old], 2), (before & BLOCKING[new], 3):
            for chip in chips:
                joules = (IGBT if chip[0] == "T" else DIODE)[column] * abs(amps[edge]) * 1000 / 900
                switching[chip] += joules * 5 * 2000 / 2005

    found = steady_state(npc(side, phase_peak_v, var), 15, 20).droplevel("wind_speed")
    assert list(found.index) == [f"leg {c}" for c in ("T1", "D1", "T2", "D2", "clamp diode")]
    for name, row in found.iterrows():
        chip = name.removeprefix("leg ")
        # With forty pulses a period, a chip that switches only a few of them can be a watt out.
        assert row.loss_w == pytest.approx(conduction[chip] + switching[chip], rel=0.03, abs=1)
        assert row.conduction_w == pytest.approx(conduction[chip], rel=0.01, abs=0.1)


def test_each_half_of_the_dc_link_matches_the_simulation():
    amps, levels = switch_three_legs(2e6, 930, 5e5)
    found = capacitor_state(npc("grid", var=5e5), 15, 20).iloc[0]
    assert found.current_rms_a == pytest.approx(
        np.where(levels == 1, amps, 0).sum(0).std() / 18, rel=0.01
    )
    assert found.volts == 1000 / 4


def test_it_serves_on_both_sides_of_a_turbine(pmsg, fortnight):
    changes = {f"converters.{side}.topology": "three-level-npc" for side in pmsg.converters}
    parts = assess(pmsg.replace(changes), fortnight).table()
    assert parts["count"].tolist() == [24] * 10 + [2 * 384]
    assert parts.annual_damage["machine D1"] > parts.annual_damage["machine T1"]
    assert parts.annual_damage["grid T1"] > parts.annual_damage["grid D1"]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"converters.rotor.topology": "three-level-npc"}, "capacitors.DC link: .*same voltage"),
        ({"converters.grid.topology": "three-level-npc", "converters.grid.clamp_diode": "IGBT"},
         "clamp_diode names a chip of kind igbt"),
    ],
)  # fmt: skip
def test_what_does_not_fit_is_refused_by_name(dfig, changes, message):
    with pytest.raises(InputError, match=message):
        dfig.replace(changes)
