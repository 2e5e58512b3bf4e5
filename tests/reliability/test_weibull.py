import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from relcalc import Weibull, fit_weibull
from relcalc.reliability.weibull import Scattered


@pytest.mark.parametrize(
    ("failures", "survivors", "shape", "scale"),
    [([12, 18, 21, 25, 31], [], 3.7671, 23.748), ([8, 14, 19], [20] * 7, 2.4576, 30.412)],
)
def test_known_fits(failures, survivors, shape, scale):
    fit = fit_weibull(failures, survivors)
    assert (fit.shape, fit.scale) == pytest.approx((shape, scale), rel=3e-5)


def test_agrees_with_scipy_on_censored_data():
    times = 50 * np.random.default_rng(1).weibull(2.5, 300)
    failures = times[times < 55]
    survivors = np.full((times >= 55).sum(), 55.0)
    shape, _, scale = stats.weibull_min.fit(stats.CensoredData(failures, right=survivors), floc=0)
    fit = fit_weibull(failures, survivors)
    assert (fit.shape, fit.scale) == pytest.approx((shape, scale), rel=1e-4)
    assert fit.b_life(0.1) == pytest.approx(stats.weibull_min.ppf(0.1, fit.shape, 0, fit.scale))


@pytest.mark.parametrize(
    ("failures", "survivors", "message"),
    [
        ([20, 20, 20], [], "no finite"),
        ([20], [5, 20], "no finite"),
        ([], [5], "no finite"),
        ([3, 0], [], "position 1"),
        ([3, 4], [math.inf], "position 0"),
    ],
)
def test_refusals(failures, survivors, message):
    with pytest.raises(ValueError, match=message):
        fit_weibull(failures, survivors)


def test_b_life_takes_a_fraction():
    with pytest.raises(ValueError, match="between 0 and 1"):
        Weibull(2, 10).b_life(10)


@given(st.integers(-30, 30))
def test_the_unit_of_time_only_moves_the_scale(exponent):
    unit = 10.0**exponent
    fit = fit_weibull(np.array([12, 18, 21, 25, 31]) * unit)
    assert (fit.shape, fit.scale / unit) == pytest.approx((3.7671, 23.748), rel=3e-5)


@pytest.mark.parametrize("factors", [[1.0, 2, 50], [3.0, np.inf], [np.inf, np.inf]])
def test_a_scattered_life_is_the_mean_of_its_lives(factors):
    life = Weibull(6.6, 2.0)
    times = np.array([0, 1e-3, 1, 5, 200, 1e9])
    failed = np.mean([life.unreliability(times / factor) for factor in factors], axis=0)
    found = Scattered(life, np.array(factors)).unreliability(times)
    assert found == pytest.approx(failed, rel=1e-9, abs=0)
