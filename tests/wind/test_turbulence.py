import numpy as np
import pytest

from relcalc import Profile, autocorrelation, fit_gamma, simulate, synthetic_wind

STEADY = Profile(np.full(2000, 12.0), 600, np.full(2000, 1.5))


@pytest.mark.parametrize("step_s", [1, 10])
def test_regenerated_gusts_have_their_mean_variance_and_autocorrelation(step_s):
    wind = synthetic_wind(STEADY, step_s, spectrum="exponential").wind_speed
    lag = 10 // step_s
    assert (wind.mean(), wind.std()) == pytest.approx((12, 1.5), rel=0.01)
    assert np.corrcoef(wind[lag:], wind[:-lag])[0, 1] == pytest.approx(np.exp(-0.7931), abs=0.01)


def test_kaimal_wind_keeps_each_rows_statistics_and_has_the_spectrums_autocorrelation():
    wind = synthetic_wind(STEADY, "1s")
    back = wind.resample(600)
    assert back.wind_speed == pytest.approx(12)
    assert back.wind_std == pytest.approx(1.5)
    hertz = np.arange(1, 301) / 600
    density = (1 + 6 * hertz * 340.2 / 12) ** (-5 / 3)
    expected = [np.average(np.cos(2 * np.pi * hertz * lag), weights=density) for lag in range(61)]
    assert autocorrelation(wind).to_numpy() == pytest.approx(expected, abs=0.01)


def test_the_iec_class_stands_in_for_a_missing_deviation():
    wind = synthetic_wind(Profile([15.0], 600))
    assert wind.wind_speed.std() == pytest.approx(0.14 * (0.75 * 15 + 5.6))
    assert "class B" in wind.notes[-1]


def test_gamma_is_recovered():
    wind = synthetic_wind(STEADY, spectrum="exponential")
    assert fit_gamma(wind, window_s=30_000) == pytest.approx(0.07931, rel=0.02)
    assert 1.1 < fit_gamma(wind) / 0.07931 < 1.25  # the bias that the book states


def test_streamed_gusts_of_version_1_are_the_same_as_whole_ones(mmc, fortnight):
    whole = synthetic_wind(fortnight, "10s", spectrum="exponential", seed=3)
    streamed = simulate(mmc.replace({"format_version": 1}), fortnight, regenerate="10s", seed=3)
    assert np.array_equal(streamed.load, mmc.turbine.load(whole.wind_speed))


@pytest.mark.parametrize("step", ["7s", "1h", "0s", "-1s", "fast"])
def test_a_step_that_does_not_fit_is_refused(step):
    with pytest.raises(ValueError, match=r"shorter step|like 1s"):
        synthetic_wind(STEADY, step)


@pytest.mark.parametrize(
    ("record", "message"), [(STEADY, "finer"), (Profile(np.ones(900), 1), "never varies")]
)
def test_gamma_needs_gusts(record, message):
    with pytest.raises(ValueError, match=message):
        fit_gamma(record)
