from collections import Counter

import numpy as np
import pytest

from relcalc.devices.losses import Losses


def engine_losses(design, side):
    point = design.operating_point(side, np.ones(1))
    return {
        stress.name: np.ravel(
            Losses(design.devices[stress.device].chip, stress.waveform, 125).means()
        )
        for position in design.converters["inverter"].positions(point)
        for stress in position
    }


def switch_one_sub_module(power_w, var):
    """Conduction and switching loss, gate edge by gate edge, from the circuit alone."""
    time = np.arange(2_000_000) * 1e-7
    omega = 2 * np.pi * 50
    amps = (power_w - 1j * var) / (1.5 * 14310)
    volts = 14310 + 1j * omega * 2e-3 * amps
    arm_a = power_w / (3 * 31800) + (amps * np.exp(1j * omega * time)).real / 2
    arm_v = 31800 / 2 - (volts * np.exp(1j * omega * time)).real
    # A carrier slightly off 1 kHz drifts through every phase, as the arm's twelve carriers do.
    inserted = arm_v / 31800 > 2 * abs(1005 * time % 1 - 0.5)
    charging = arm_a > 0
    assert abs(np.mean(arm_a * inserted)) < 1  # the capacitor stays balanced
    conducting = np.select([inserted & charging, inserted, charging], ["D1", "T1", "T2"], "D2")

    conduction = {}
    switching = Counter()
    for chip in "T1", "D1", "T2", "D2":
        threshold_v, slope_ohm = (1.4, 2.15 / 1200) if chip[0] == "T" else (1.5, 2.0 / 1200)
        current = np.where(conducting == chip, abs(arm_a), 0)
        conduction[chip] = np.mean(current * (threshold_v + slope_ohm * current))
    for edge in np.flatnonzero(np.diff(inserted)):
        off, on = conducting[edge : edge + 2]
        watts_per_joule = abs(arm_a[edge]) / 1200 * 2650 / 2800 * 5 * 1000 / 1005
        switching[off] += (6.0 if off[0] == "T" else 2.73) * watts_per_joule
        switching[on] += (4.35 if on[0] == "T" else 0) * watts_per_joule
    return {chip: [conduction[chip], switching[chip]] for chip in conduction}


@pytest.mark.parametrize(
    ("side", "power_w", "var"), [("grid", 30e6, 0), ("farm", -30e6, 0), ("grid", 30e6, -1e7)]
)
def test_losses_match_a_switching_level_simulation(mmc, side, power_w, var):
    found = engine_losses(mmc.replace({"grid.reactive_power_var": var}), side)
    for chip, expected in switch_one_sub_module(power_w, var).items():
        # With only twenty pulses a period, the duty moves the edges by enough to show.
        assert found[chip] == pytest.approx(expected, rel=0.025)


def test_rated_losses_at_125_degc(mmc):
    by_hand = {"T1": [155, 719], "D1": [199, 867], "T2": [933, 3286], "D2": [17, 190]}
    for chip, losses in engine_losses(mmc, "grid").items():
        assert losses == pytest.approx(by_hand[chip], rel=0.01, abs=0.5)
