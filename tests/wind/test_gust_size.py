import numpy as np
import pytest

from relcalc import Profile, example_profile
from relcalc.wind.gust_size import estimated_load_std, estimated_wind_std
from relcalc.wind.turbulence import Turbulence


def load_std(load):
    return estimated_load_std(Profile(None, 600, power_w=load), np.array(load, float))


def test_means_that_alternate_give_their_difference_times_the_factor():
    assert estimated_wind_std(Profile([8, 9] * 10, 600)) == pytest.approx(1.3)
    assert load_std([0.4, 0.5] * 10) == pytest.approx(0.1)


def test_the_estimate_follows_the_example_years_recorded_deviation():
    year = example_profile()
    estimate = estimated_wind_std(year)
    assert np.sqrt(np.mean(estimate**2) / np.mean(year.wind_std**2)) == pytest.approx(1, abs=0.1)
    assert np.corrcoef(estimate, year.wind_std)[0, 1] > 0.5


@pytest.mark.parametrize(
    "spell",
    [[0.5, 0, 0, 0, 0.3], [0, 0], [0.8, 0.4, 0.4, 0.4, 0.7], [0.6]],
    ids=["stop", "short stop", "curtailment", "one low row"],
)
def test_a_stop_or_a_curtailment_is_no_gust(spell):
    assert not load_std([1] * 8 + spell + [1] * 8).any()


def test_a_stop_does_not_inflate_the_gusts_around_it():
    gusty = [0.8, 0.85] * 5
    assert load_std([*gusty, 0.3, 0, 0, 0.5, *gusty]).max() == pytest.approx(0.05)


def test_a_gap_that_was_cut_out_is_no_gust():
    dates_s = np.array([[0, 0], [6000, 86400.0]])
    assert not estimated_wind_std(Profile([5] * 10 + [15] * 10, 600, dates_s=dates_s)).any()


def test_the_deviation_of_a_steps_mean_is_that_of_the_process_averaged():
    lags = np.abs(np.subtract.outer(*[np.linspace(0, 15, 1500)] * 2))
    variance = np.exp(-0.07931 * lags).mean()
    assert Turbulence().deviation_of_mean(15) == pytest.approx(np.sqrt(variance), rel=1e-3)
