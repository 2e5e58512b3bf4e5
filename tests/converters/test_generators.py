import numpy as np
import pytest

from relcalc import assess, steady_state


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
