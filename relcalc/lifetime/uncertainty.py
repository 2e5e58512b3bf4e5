"""Monte Carlo over a lifetime model's coefficients and a part's temperatures."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property, lru_cache

import numpy as np
import pandas as pd
from scipy.optimize import brentq
from scipy.special import ndtri

from ..base import YEAR_S, Array, InputError, check_seed, real_number, whole_number
from ..reliability.system import check_fraction
from ..reliability.weibull import Weibull, fit_weibull
from .damage import MinerSum, Spectrum
from .laws import Law, Swings

STRESSES = "range_k", "mean_c"
# A wider normal distribution would draw negative ranges and exponents.
MAX_DEVIATION = 0.2
_VALUES_AT_ONCE = 2**16
# The hypercube's draws only weight a smooth distribution, so this many give B1 to about 1 %.
_PARTS = 1000
# In standard deviations: where the damage is found as the range varies, and then as the mean does.
_RANGE_SCORES = np.linspace(-3.3, 3.3, 19)
_MEAN_SCORES = np.linspace(-3.3, 3.3, 5)
_NOMINAL = len(_RANGE_SCORES) // 2  # the score of zero


@dataclass(frozen=True, eq=False)
class LifeSample:
    """The lives that `monte_carlo` draws.

    Attributes
    ----------
    years : ndarray
        Each draw's life in years, which is 1 over its annual damage.
    inputs : dict of ndarray
        Each draw's value of each coefficient, and its factors on "range_k" and "mean_c".
    """

    years: Array
    inputs: Mapping[str, Array] = field(default_factory=dict, kw_only=True)

    @cached_property
    def weibull(self) -> Weibull:
        """The maximum-likelihood fit to the draws."""
        return fit_weibull(self.years)

    def b_life(self, fraction: float) -> float:
        """The draws' own quantile. In the early tail it can lie far from that of `weibull`.

        Parameters
        ----------
        fraction : float
            The failed fraction, between 0 and 1: 0.10 for the B10 life.

        Returns
        -------
        float
            The age in years by which that fraction of the draws has failed.
        """
        check_fraction(fraction)
        return float(np.quantile(self.years, fraction, method="inverted_cdf"))


def monte_carlo(
    spectrum: Spectrum,
    law: Law,
    deviation: float | Mapping[str, float] = 0.05,
    *,
    draws: int = 10_000,
    seed: int = 0,
) -> LifeSample:
    """Draw lives, with each parameter times an independent normal factor of mean 1.

    The draws are a Latin hypercube, and a parameter gets the same ones whichever others vary.

    Parameters
    ----------
    spectrum : Spectrum
        A year's cycles, such as a chip's `spectrum` in a result.
    law : Law
        The lifetime model with which that spectrum's damage was computed.
    deviation : float or mapping of str to float
        The factor's standard deviation, from 0 to 0.2: one for all, or one by name for any of
        `law.coefficients`, "range_k" and "mean_c". As in the papers, the mean scales in degC.
    draws : int
        How many lives to draw, up to a million.
    seed : int
        The same seed gives the same draws.

    Returns
    -------
    LifeSample
        The lives in years, and their Weibull fit.

    Raises
    ------
    InputError
        If a name is unknown, or a number is out of range.

    Examples
    --------
    Life is proportional to the constant `a`, so it scatters as much.

    >>> result = relcalc.assess(relcalc.load_design("pmsg-2mw"))
    >>> chip = result["grid IGBT"]
    >>> years = relcalc.monte_carlo(chip.spectrum, chip.law, {"a": 0.05}, draws=1000).years
    >>> print(f"{years.std() / years.mean():.3f}")
    0.050
    """
    draws = whole_number(draws, "draws", 1, 1_000_000)
    factors = _factors(law, deviation, draws, seed)
    harmful = spectrum.damage > 0
    range_k = spectrum.range_k[harmful]
    mean_c = spectrum.mean_c[harmful]
    heating_s = spectrum.heating_s[harmful]
    damage = spectrum.damage[harmful]
    nominal = law.log_cycles(Swings(range_k, mean_c, heating_s))

    drawn_damage = np.empty(draws)
    batch = max(_VALUES_AT_ONCE // max(len(damage), 1), 1)
    for first in range(0, draws, batch):
        factor = {name: values[first : first + batch, None] for name, values in factors.items()}
        drawn_law = law.model_copy(
            update={name: getattr(law, name) * factor[name] for name in law.coefficients}
        )
        drawn = drawn_law.log_cycles(
            Swings(range_k * factor["range_k"], mean_c * factor["mean_c"], heating_s)
        )
        drawn_damage[first : first + batch] = (np.exp(nominal - drawn) * damage).sum(axis=1)
    inputs = factors | {name: getattr(law, name) * factors[name] for name in law.coefficients}
    with np.errstate(divide="ignore", over="ignore"):
        return LifeSample(1 / drawn_damage, inputs=inputs)


def scattered_years(
    spectrum: Spectrum, law: Law, range_deviation: float, mean_deviation: float, seed: int
) -> Array:
    """The lives that `monte_carlo` draws for these deviations of the two stresses, but quickly.

    The damage is smooth in each factor, so it is found at a few values and interpolated.
    """
    if not spectrum.annual_damage:
        return np.full(_PARTS, np.inf)
    harmful = spectrum.damage > 1e-5 * spectrum.damage.max()
    swings = spectrum.range_k[harmful]
    means = spectrum.mean_c[harmful]
    heating_s = spectrum.heating_s[harmful]
    damage = spectrum.damage[harmful]
    # The factors of each case: first the range varies alone, and then the mean.
    by_range = np.append(1 + range_deviation * _RANGE_SCORES, np.ones(len(_MEAN_SCORES)))
    by_mean = np.append(np.ones(len(_RANGE_SCORES)), 1 + mean_deviation * _MEAN_SCORES)
    log_cycles = law.log_cycles(
        Swings(by_range[:, None] * swings, by_mean[:, None] * means, heating_s)
    )
    log_damage = np.log(np.exp(log_cycles[_NOMINAL] - log_cycles) @ damage + 1e-300)
    log_damage -= log_damage[_NOMINAL]
    range_scores, mean_scores = _normal_draws(_PARTS, check_seed(seed), 2)
    change = np.interp(range_scores, _RANGE_SCORES, log_damage[: len(_RANGE_SCORES)])
    change += np.interp(mean_scores, _MEAN_SCORES, log_damage[len(_RANGE_SCORES) :])
    with np.errstate(over="ignore"):
        return np.exp(-change) / spectrum.annual_damage


def equivalent_cycle(spectrum: Spectrum, law: Law, mean_c: float) -> Spectrum:
    """Find the one static cycle that does a spectrum's damage, as the papers' Monte Carlo needs.

    It occurs as often as all the cycles together, and heats for half of its period. Its range is
    solved for.

    Parameters
    ----------
    spectrum : Spectrum
        A year's cycles, such as a chip's `spectrum` in a result.
    law : Law
        The lifetime model with which that spectrum's damage was computed.
    mean_c : float
        The static cycle's mean temperature, in degC.

    Returns
    -------
    Spectrum
        One class with the same annual damage, or `spectrum` itself if it does no damage.

    Raises
    ------
    InputError
        If no range up to 300 K does that damage.

    Examples
    --------
    >>> result = relcalc.assess(relcalc.load_design("pmsg-2mw"))
    >>> chip = result["grid IGBT"]
    >>> static = relcalc.equivalent_cycle(chip.spectrum, chip.law, chip.mean_c)
    >>> len(static.range_k), round(static.annual_damage / chip.annual_damage, 6)
    (1, 1.0)
    """
    damage = spectrum.annual_damage
    count = spectrum.cycles_per_year
    if damage == 0:
        return spectrum
    mean = np.array([mean_c])
    heating_s = np.array([YEAR_S / count / 2])

    def excess(range_k: float) -> float:
        log_cycles = law.log_cycles(Swings(np.array([range_k]), mean, heating_s))[0]
        return min(float(log_cycles) - math.log(count / damage), 1e3)

    if excess(1e-9) * excess(300) > 0:
        raise InputError("No static cycle up to 300 K does this damage. Use the whole spectrum.")
    static = MinerSum(law)
    static.add(Swings(np.array([brentq(excess, 1e-9, 300)]), mean, heating_s), np.array([count]))
    return static.spectrum(years=1)


def sensitivity(
    spectrum: Spectrum,
    law: Law,
    deviations: Sequence[float] = (0.03, 0.05, 0.07, 0.09),
    *,
    draws: int = 10_000,
    seed: int = 0,
) -> pd.DataFrame:
    """Show how the B10 life depends on the scatter of each parameter.

    Parameters
    ----------
    spectrum : Spectrum
        A year's cycles, such as a chip's `spectrum` in a result.
    law : Law
        The lifetime model with which that spectrum's damage was computed.
    deviations : sequence of float
        Relative standard deviations, from 0 to 0.2. Each parameter in turn takes each of them,
        while the others stay at the first.
    draws : int
        How many lives to draw, up to a million.
    seed : int
        The same seed gives the same draws.

    Returns
    -------
    pandas.DataFrame
        The B10 life in years of the Weibull fit to `monte_carlo`'s draws. Rows are parameters and
        columns are deviations. A coefficient that is zero has no row.

    Raises
    ------
    InputError
        If a number is out of range.

    Examples
    --------
    >>> result = relcalc.assess(relcalc.load_design("pmsg-2mw"))
    >>> chip = result["grid IGBT"]
    >>> b10 = relcalc.sensitivity(chip.spectrum, chip.law, [0.03, 0.09], draws=200)
    >>> print(b10.loc["n", 0.09] < b10.loc["n", 0.03])
    True
    """
    names = [*(name for name in law.coefficients if getattr(law, name)), *STRESSES]

    def b10_years(name: str, deviation: float) -> float:
        by_name = dict.fromkeys(names, deviations[0]) | {name: deviation}
        return monte_carlo(spectrum, law, by_name, draws=draws, seed=seed).weibull.b_life(0.10)

    table = [[b10_years(name, deviation) for deviation in deviations] for name in names]
    return pd.DataFrame(table, index=names, columns=list(deviations))


def _factors(
    law: Law, deviation: float | Mapping[str, float], draws: int, seed: int
) -> dict[str, Array]:
    """The drawn factors on each stress and coefficient."""
    names = (*STRESSES, *law.coefficients)
    by_name = deviation if isinstance(deviation, Mapping) else dict.fromkeys(names, deviation)
    for name, value in by_name.items():
        if name not in names:
            raise InputError(
                f"This lifetime model has no {name!r} to vary. Choose from {', '.join(names)}."
            )
        if not 0 <= real_number(value, f"The deviation of {name}") <= MAX_DEVIATION:
            raise InputError(
                f"The deviation of {name} is {value}. Give a fraction from 0 to {MAX_DEVIATION}."
            )
    scores = zip(names, _normal_draws(draws, check_seed(seed), len(names)), strict=True)
    return {name: 1 + by_name.get(name, 0) * score for name, score in scores}


@lru_cache(maxsize=2)
def _normal_draws(draws: int, seed: int, rows: int) -> tuple[Array, ...]:
    """A Latin hypercube: `rows` shuffles of the same evenly spaced standard normal scores."""
    generator = np.random.default_rng(seed)
    normal = ndtri((np.arange(draws) + 0.5) / draws)
    return tuple(generator.permutation(normal) for _ in range(rows))
