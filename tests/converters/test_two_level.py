import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from relcalc import load_design, steady_state
from relcalc.converters.operating_point import OperatingPoint
from relcalc.devices.losses import Losses

DESIGN = load_design("pmsg-2mw")
# Ye et al. 2021, Table IV: threshold, slope, and A, B, C in mJ; then the sign in eqs. 1 and 2.
TABLE_IV = {
    "IGBT": (0.67, 1.64e-3, 32.85, 0.47, 2.81e-4, 1),
    "diode": (0.66, 1.13e-3, 9.14, 0.35, -1.2e-4, -1),
}


@given(st.floats(1, 4000), st.floats(0.01, 1), st.floats(-np.pi, np.pi))
def test_the_integrator_meets_the_closed_forms(peak_a, index, angle):
    point = OperatingPoint(
        np.array([index * 550 * np.exp(1j * angle)]), np.array([peak_a + 0j]), np.array([50.0])
    )
    amps = peak_a / 4
    for stress in DESIGN.converters["grid"].positions(point)[0]:
        volts, ohms, a, b, c, sign = TABLE_IV[stress.name]
        m_cos = sign * index * np.cos(angle)
        conduction = volts * amps * (1 / (2 * np.pi) + m_cos / 8)
        conduction += ohms * amps**2 * (1 / 8 + m_cos / (3 * np.pi))
        switching = 2000 * (a / 2 + b * amps / np.pi + c * amps**2 / 4) * 1.1e-3
        found = Losses(DESIGN.devices[stress.device].chip, stress.waveform, 100).means()
        assert np.ravel(found) == pytest.approx([conduction, switching], rel=5e-4)


def test_rated_point_and_losses():
    rated = steady_state(DESIGN, 15, 20).droplevel("wind_speed")
    # Tables II and III, then eqs. 1 to 4 and 8 worked by hand.
    assert rated.current_peak_a.tolist() == pytest.approx([3302, 3302, 2321, 2321], rel=1e-3)
    assert rated.voltage_peak_v["machine IGBT"] == pytest.approx(477, rel=5e-3)
    assert rated.loss_w.tolist() == pytest.approx([504, 460, 520, 148], rel=3e-3)
    assert rated.range_k.tolist()[:2] == pytest.approx([14.2, 29.8], rel=3e-3)


@pytest.mark.parametrize("var", [-5e5, 5e5])
def test_reactive_power_follows_eq_6(var):
    point = DESIGN.replace({"grid.reactive_power_var": var}).operating_point("grid", np.ones(1))
    active_a = 1.96e6 / 1.5 / 563
    reactive_a = var / 1.5 / 563
    reactance = np.pi * 0.05
    assert abs(point.current_a) == pytest.approx(np.hypot(active_a, reactive_a))
    assert point.voltage_v == pytest.approx(563 + reactance * (reactive_a + 1j * active_a))


def test_the_machine_side_takes_the_shaft_power_less_the_copper_loss():
    point = DESIGN.operating_point("machine", np.array([0.3]))
    assert -point.power_w == pytest.approx(6e5 - 1.5 * 0.831e-3 * abs(point.current_a) ** 2)
