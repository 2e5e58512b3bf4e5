import numpy as np
import pytest
from scipy.optimize import brentq

from relcalc.converters.banks import dc_link_current
from relcalc.devices.losses import Losses


@pytest.mark.parametrize(("celsius", "conduction_w"), [(25, 168), (150, 337)])
def test_h_bridge_losses_by_hand(sic, celsius, conduction_w):
    ((stress,),) = sic.converters["H-bridge"].stresses(
        sic.operating_point("grid", np.ones(1)), "mosfet"
    )
    found = np.ravel(Losses(sic.devices["MOSFET"].chip, stress.waveform, celsius).means())
    # R I^2 / 2 at 208 A rms, a rounded current; and f E I / pi at the peak.
    assert found[0] == pytest.approx(conduction_w, rel=0.012)
    assert found[1] == pytest.approx(79, rel=0.025)


def switch_a_dual_active_bridge(shift_rad):
    """Both bridges' square waves and the current between them, over one period."""
    angle = (np.arange(200_000) + 0.5) * 2 * np.pi / 200_000
    leading = np.sign(np.sin(angle))
    lagging = np.sign(np.sin(angle - shift_rad))
    amps = np.cumsum(1200 * (leading - lagging)) * 1e-4 / 200_000 / 60e-6
    return leading, lagging, amps - amps.mean()


@pytest.mark.parametrize("load", [0.25, 1.0])
def test_the_dual_active_bridge_matches_a_switching_level_simulation(sic, load):
    def excess_w(shift_rad):
        leading, _, amps = switch_a_dual_active_bridge(shift_rad)
        return 1200 * np.mean(leading * amps) - load * 5e6 / 30

    leading, lagging, amps = switch_a_dual_active_bridge(brentq(excess_w, 0, np.pi / 2))
    bridge = sic.converters["DAB"]
    point = sic.operating_point("grid", np.array([load]))
    ((stress,),) = bridge.stresses(point, "mosfet")
    conduction_w, switching_w = np.ravel(
        Losses(sic.devices["MOSFET"].chip, stress.waveform, 25).means()
    )
    for gate in leading > 0, lagging > 0:
        turned_off_a = abs(amps[gate & ~np.roll(gate, -1)]).sum()
        assert conduction_w == pytest.approx(7.76e-3 * np.mean(gate * amps**2), rel=0.01)
        assert switching_w == pytest.approx(1e4 * 69.36e-6 * turned_off_a, rel=0.01)
    ripple = dc_link_current(bridge.legs(point), bridge.fundamental_hz(point), 1e4)
    assert ripple.total_rms == pytest.approx(np.std(leading * amps), rel=0.03)
