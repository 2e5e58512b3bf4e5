import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from relcalc import InputError, Profile, assess, load_design
from relcalc.wind.power_gusts import PowerGusts

DESIGN = load_design("pmsg-2mw")
FIRST = DESIGN.replace({"format_version": 1})


def scada(means, deviations):
    watts = {"power_w": 2e6 * np.array(means), "power_std_w": 2e6 * np.array(deviations)}
    return Profile(None, 600, **watts).with_ambient(15)


@given(st.floats(0.002, 0.998), st.floats(0, 0.9), st.integers(0, 99))
def test_each_step_keeps_its_mean_and_deviation_within_the_rating(mean, width, seed):
    deviation = width * np.sqrt(mean * (1 - mean))
    gusts = PowerGusts(
        scada([mean] * 2, [deviation] * 2), 1, DESIGN.turbine, DESIGN.turbulence, seed
    )
    load = gusts.load(slice(None)).reshape(2, 600)
    assert load.min() >= 0
    assert load.max() <= (1.2 if mean >= 0.98 else 1)
    assert load.mean(axis=1) == pytest.approx([mean] * 2, abs=1e-3)
    assert load.std(axis=1) == pytest.approx([deviation] * 2, rel=0.02, abs=1e-3)


def test_a_deviation_that_cannot_fit_is_narrowed_and_noted():
    site = scada([1.001, 0.5, -0.01, 0.9], [0.01, 0.1, 0.01, 0.05])
    whole, chunked = (assess(FIRST, site, regenerate="1s", chunk_size=n) for n in (10**5, 1))
    assert "In 25.0% of the rows" in " ".join(whole.notes)
    assert chunked.b10_years == pytest.approx(whole.b10_years, rel=1e-9)


def test_version_1_cannot_regenerate_power_with_no_deviation():
    with pytest.raises(InputError, match="--power-std"):
        assess(FIRST, Profile(None, 600, power_w=[1e6] * 3).with_ambient(15), regenerate="1s")
