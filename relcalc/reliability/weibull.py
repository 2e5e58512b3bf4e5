"""The two-parameter Weibull distribution, and its fit to failures and survivors."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import brentq

from ..base import Array, InputError, finite_series
from .system import Life, check_fraction


@dataclass(frozen=True)
class Weibull(Life):
    r"""The two-parameter Weibull distribution.

    .. math:: F(t) = 1 - e^{-(t / \eta)^\beta}

    Parameters
    ----------
    shape : float
        The shape :math:`\beta`. Above 1, the hazard rate rises with age.
    scale : float
        The characteristic life :math:`\eta`, by which 63.2 % have failed, in any unit of time.

    Raises
    ------
    InputError
        If either is not positive.
    """

    shape: float
    scale: float

    def __post_init__(self) -> None:
        if not (0 < self.shape < math.inf and self.scale > 0):
            raise InputError(f"{self} is impossible. Give a positive shape and scale.")

    @classmethod
    def through(cls, time: float, fraction: float, shape: float) -> Self:
        """The distribution of a given shape that passes through one point, such as a B10 life.

        Parameters
        ----------
        time : float
            The age by which `fraction` have failed, in any unit of time.
        fraction : float
            The failed fraction, between 0 and 1: 0.10 for the B10 life.
        shape : float
            The Weibull shape.

        Returns
        -------
        Weibull
            Its scale is in the unit of `time`.
        """
        return cls(shape, time / cls(shape, 1.0).b_life(fraction))

    def cumulative_hazard(self, time: ArrayLike) -> Array:
        with np.errstate(over="ignore"):
            return (np.maximum(time, 0.0) / self.scale) ** self.shape

    def b_life(self, fraction: float) -> float:
        check_fraction(fraction)
        return self.scale * (-math.log1p(-fraction)) ** (1 / self.shape)


class Scattered(Life):
    """A Weibull life whose scale is times one of the equally likely `factors`."""

    def __init__(self, life: Weibull, factors: Array) -> None:
        self.life = life
        self.factors = factors
        shortest = np.clip(factors.min(), 1e-300, None)
        self._scale = life.scale * shortest
        self._weights = np.full(len(factors), 1 / len(factors))
        # Each one's hazard over that of the shortest-lived.
        with np.errstate(invalid="ignore"):
            ratios = (shortest / np.maximum(factors, shortest)) ** life.shape
        self._hazard_ratios = np.nan_to_num(ratios)
        self._least_ratio = self._hazard_ratios.min()

    def cumulative_hazard(self, time: ArrayLike) -> Array:
        with np.errstate(over="ignore"):
            highest_hazard = (np.maximum(time, 0.0) / self._scale) ** self.life.shape
            highest_hazard = np.minimum(highest_hazard, 1e300)
            # Taking out the least keeps the late tail finite, where every survival rounds to zero.
            least_hazard = highest_hazard * self._least_ratio
            exponents = np.multiply.outer(highest_hazard, self._least_ratio - self._hazard_ratios)
            survival_less_one = np.expm1(exponents) @ self._weights
            return least_hazard - np.log1p(np.maximum(survival_less_one, self._weights[0] - 1))


def fit_weibull(failures: ArrayLike, survivors: ArrayLike = ()) -> Weibull:
    """Fit a Weibull distribution to failures and survivors, by maximum likelihood.

    The likelihood reduces to one monotonic equation in the shape. Its root is exact in any unit
    of time, where a general optimiser stops at a tolerance.

    Parameters
    ----------
    failures : array_like
        The ages at which units failed, in any unit of time.
    survivors : array_like, optional
        The ages of units that have not failed (right-censored), in the same unit.

    Returns
    -------
    Weibull
        Its scale is in the unit of the ages.

    Raises
    ------
    InputError
        If an age is not positive and finite, or if no finite fit exists: there is no failure, or
        all are at one age that nothing outlasts.

    Examples
    --------
    >>> life = relcalc.fit_weibull([12, 18, 21, 25, 31])
    >>> print(f"shape {life.shape:.2f}, scale {life.scale:.1f}, B10 {life.b_life(0.10):.1f}")
    shape 3.77, scale 23.7, B10 13.1
    """
    failed = _times(failures, "failures")
    survived = _times(survivors, "survivors")
    if len(failed) == 0:
        raise InputError("There is no finite Weibull fit without a failure. Give at least one.")
    longest = max(failed.max(), survived.max(initial=0))
    log_times = np.log(np.concatenate([failed, survived])) - np.log(longest)
    mean_log_failure = log_times[: len(failed)].mean()
    if mean_log_failure > -1e-12:
        raise InputError(
            f"There is no finite Weibull fit: every failure is at {longest:g} and nothing "
            "outlasts it. Add failures at other times, or survivors beyond it."
        )

    def score(log_shape: float) -> float:
        shape = math.exp(log_shape)
        weighted = np.average(log_times, weights=np.exp(shape * log_times))
        return float(weighted - 1 / shape - mean_log_failure)

    shape = math.exp(brentq(score, -20, 50))
    relative_scale = (np.exp(shape * log_times).sum() / len(failed)) ** (1 / shape)
    return Weibull(shape, float(longest * relative_scale))


def _times(values: ArrayLike, name: str) -> Array:
    times = finite_series(values, name)
    if np.any(times <= 0):
        position = int(np.argmax(times <= 0))
        raise InputError(
            f"{name} is {times[position]:g} at position {position}. Give positive times only."
        )
    return times
