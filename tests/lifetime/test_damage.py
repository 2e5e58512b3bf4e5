import numpy as np
import pytest

from relcalc import Skim63
from relcalc.lifetime.damage import MinerSum
from relcalc.lifetime.laws import Swings


def test_classing_keeps_the_sums_exact():
    rng = np.random.default_rng(0)
    law = Skim63()
    swing, mean, heating = rng.uniform([1, 0, 0.01], [120, 130, 100], (5000, 3)).T.copy()
    count = rng.choice([0.5, 1], 5000)
    miner = MinerSum(law)
    miner.add(Swings(swing, mean, heating), count)
    spectrum = miner.spectrum(years=2)

    damage = count / law.cycles_to_failure(swing, mean, heating)
    inside = (swing >= 64) & (swing <= 113) & (mean >= 32.5) & (mean <= 122)
    inside &= (heating >= 0.07) & (heating <= 63)
    assert spectrum.annual_damage == pytest.approx(damage.sum() / 2, rel=1e-12)
    assert spectrum.cycles_per_year == count.sum() / 2
    assert spectrum.extrapolated_share == pytest.approx(damage[~inside].sum() / damage.sum())


def test_no_cycles_do_no_damage():
    spectrum = MinerSum(Skim63()).spectrum(1)
    assert (spectrum.annual_damage, spectrum.extrapolated_share) == (0, 0)
