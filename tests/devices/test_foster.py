import numpy as np
import pytest
from scipy.signal import lfilter

from relcalc.devices.foster import Foster
from relcalc.devices.losses import ANGLES, square_wave

RESISTANCE = np.array([0.004, 0.035, 0.006])
TAU = np.array([0.001, 0.03, 0.2])
NETWORK = Foster(resistance_k_per_w=RESISTANCE.tolist(), time_constant_s=TAU.tolist())


@pytest.mark.parametrize("hertz", [0.01, 7.8, 50])
def test_a_square_wave_gives_eq_8_of_ye_2021(hertz):
    terms = (1 - np.exp(-0.5 / hertz / TAU)) ** 2 / (1 - np.exp(-1 / hertz / TAU))
    rise = NETWORK.periodic_rise(square_wave(np.full((1, 180), 460.0)), np.array([hertz]))
    assert np.ptp(rise) == pytest.approx(2 * 460 * np.sum(RESISTANCE * terms))


def test_a_half_sine_matches_many_periods_from_cold():
    loss = 1000 * np.maximum(np.sin(ANGLES), 0)
    decays = np.exp(-1 / (5 * len(loss) * TAU))
    rise = sum(
        lfilter([resistance * (1 - decay)], [1, -decay], np.tile(loss, 40))
        for resistance, decay in zip(RESISTANCE, decays, strict=True)
    )[-len(loss) :]
    assert NETWORK.periodic_rise(loss[None], np.array([5.0]))[0] == pytest.approx(rise)
