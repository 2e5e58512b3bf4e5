import numpy as np
import pytest
from scipy import stats

from relcalc import An21001, Weibull, equivalent_cycle, monte_carlo, sensitivity
from relcalc.lifetime.damage import MinerSum
from relcalc.lifetime.laws import Swings
from relcalc.reliability.system import Averaged, Scaled


@pytest.fixture
def diode(pmsg_result):
    return pmsg_result["machine diode"]


def test_no_scatter_gives_the_nominal_life(diode):
    years = monte_carlo(diode.spectrum, diode.law, 0.0, draws=5).years
    assert years == pytest.approx(1 / diode.annual_damage)


def test_the_static_cycle_does_the_same_damage(diode):
    static = equivalent_cycle(diode.spectrum, diode.law, diode.mean_c)
    cycles = diode.law.cycles_to_failure(static.range_k, static.mean_c, static.heating_s)
    assert static.count / cycles == pytest.approx(diode.annual_damage)


def test_scatter_in_the_exponent_is_log_normal(diode):
    static = equivalent_cycle(diode.spectrum, diode.law, diode.mean_c)
    sigma = 0.05 * diode.law.n * np.log(static.range_k[0])
    expected = stats.lognorm.ppf(0.01, sigma, scale=1 / diode.annual_damage)
    assert monte_carlo(static, diode.law, {"n": 0.05}).b_life(0.01) == pytest.approx(expected, 3e-3)


def test_the_spectrum_matches_a_brute_force_draw_over_single_cycles():
    rng = np.random.default_rng(0)
    law = An21001(chip_factor=1)
    swing, mean, heating = rng.uniform([5, 20, 0.1], [70, 100, 100], (300, 3)).T.copy()
    miner = MinerSum(law)
    miner.add(Swings(swing, mean, heating), np.ones(300))
    lives = [
        1
        / np.sum(1 / An21001(chip_factor=1, n=4.3 * n).cycles_to_failure(swing * k, mean, heating))
        for n, k in rng.normal(1, [0.02, 0.08], (4000, 2))
    ]
    sample = monte_carlo(miner.spectrum(1), law, {"n": 0.02, "range_k": 0.08})
    for fraction in 0.1, 0.5, 0.9:
        assert sample.b_life(fraction) == pytest.approx(np.quantile(lives, fraction), rel=0.04)


def test_the_seed_decides_the_draws(diode):
    first, again, other = (
        monte_carlo(diode.spectrum, diode.law, draws=50, seed=seed).years for seed in (1, 1, 2)
    )
    assert np.array_equal(first, again)
    assert not np.array_equal(first, other)


def test_the_swing_exponent_leads_when_its_term_is_the_largest(diode):
    table = sensitivity(diode.spectrum, diode.law, draws=500)
    assert table[0.09].idxmin() == "n"
    assert table.loc["n"].is_monotonic_decreasing
    assert table[0.03].nunique() == 1


def test_scattered_life_matches_simulated_parts():
    rng = np.random.default_rng(0)
    years = rng.lognormal(3, 0.3, 200_000)
    life = Averaged(Scaled(Weibull(6, 1.4), years))
    simulated = years * 1.4 * rng.weibull(6, len(years))
    assert life.b_life(0.01) == pytest.approx(np.quantile(simulated, 0.01), rel=0.015)


@pytest.mark.parametrize(
    ("deviation", "message"), [({"beta": 0.05}, "Choose from"), (5, "fraction")]
)
def test_bad_deviations(diode, deviation, message):
    with pytest.raises(ValueError, match=message):
        monte_carlo(diode.spectrum, diode.law, deviation)
