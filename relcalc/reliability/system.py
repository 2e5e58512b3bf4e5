"""Life distributions, and the block diagrams that join them."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import brentq
from scipy.special import bdtr, bdtrc

from ..base import Array, InputError, real_number

_USUAL_LOG_TIME = 3.0
_LOG_TIME_LIMIT = 200.0


class Life(ABC):
    """The distribution of a time to failure. Times are in years in every result."""

    @abstractmethod
    def cumulative_hazard(self, time: ArrayLike) -> Array:
        """The cumulative hazard H = -ln R, where R is the reliability.

        Parameters
        ----------
        time : array_like
            The age, in the distribution's unit of time.

        Returns
        -------
        ndarray
            H at each age. It keeps its precision far into the early tail.
        """

    def unreliability(self, time: ArrayLike) -> Array:
        """The probability of failure by an age.

        Parameters
        ----------
        time : array_like
            The age, in the distribution's unit of time.

        Returns
        -------
        ndarray
            The failed fraction, from 0 to 1.
        """
        return -np.expm1(-self.cumulative_hazard(time))

    def hazard_rate(self, time: ArrayLike) -> Array:
        """The rate of failure among the units that still work.

        Parameters
        ----------
        time : array_like
            The age, in the distribution's unit of time. It must be positive.

        Returns
        -------
        ndarray
            Failures per unit of time, from a central difference of the cumulative hazard.
        """
        step = 1e-5 * np.asarray(time)
        later = self.cumulative_hazard(time + step)
        earlier = self.cumulative_hazard(time - step)
        with np.errstate(invalid="ignore"):
            return np.where(np.isinf(later), np.inf, (later - earlier) / (2 * step))[()]

    def b_life(self, fraction: float) -> float:
        """The age by which a given fraction has failed.

        Parameters
        ----------
        fraction : float
            The failed fraction, between 0 and 1: 0.10 for the B10 life.

        Returns
        -------
        float
            The age, in the distribution's unit of time. It is infinite if nothing wears.

        Raises
        ------
        InputError
            If the fraction is not between 0 and 1.
        """
        check_fraction(fraction)

        # Nearly a straight line, so that few steps find its root.
        @cache
        def excess(log_time: float) -> float:
            hazard = float(self.cumulative_hazard(math.exp(log_time)))
            return math.log(min(max(hazard, 1e-300), 1e300) / -math.log1p(-fraction))

        # Widen the bracket from a usual life, towards the root, until the sign changes.
        root_is_later = excess(_USUAL_LOG_TIME) < 0
        near = _USUAL_LOG_TIME
        for reach in 3, 12, _LOG_TIME_LIMIT:
            far = _USUAL_LOG_TIME + (reach if root_is_later else -reach)
            if (excess(far) < 0) != root_is_later:
                return math.exp(brentq(excess, near, far, xtol=1e-10))
            near = far
        return math.inf if root_is_later else 0.0


@dataclass(frozen=True)
class Series(Life):
    """A system that fails with the first of its independent parts.

    Parameters
    ----------
    parts : sequence of (Life, int)
        Each kind of part's life distribution, and how many of it there are.
    """

    parts: Sequence[tuple[Life, int]]

    def cumulative_hazard(self, time: ArrayLike) -> Array:
        with np.errstate(over="ignore"):
            hazards = [count * life.cumulative_hazard(time) for life, count in self.parts]
            return sum(hazards[1:], hazards[0]) if hazards else np.zeros(np.shape(time))


@dataclass(frozen=True)
class KOutOfN(Life):
    """A system with redundancy among like, independent parts. All run, and none is repaired.

    Parameters
    ----------
    part : Life
        The life distribution of one part.
    needed : int
        The system works while this many parts do.
    installed : int
        How many parts there are.

    Raises
    ------
    InputError
        If `needed` is not from 1 to `installed`.
    """

    part: Life
    needed: int
    installed: int

    def __post_init__(self) -> None:
        if not 1 <= self.needed <= self.installed:
            raise InputError(
                f"{self.needed} out of {self.installed} is impossible. Need from 1 to all of them."
            )

    def cumulative_hazard(self, time: ArrayLike) -> Array:
        spare = self.installed - self.needed
        hazard = self.part.cumulative_hazard(time)
        failed = -np.expm1(-hazard)
        unreliability = bdtrc(spare, self.installed, failed)
        reliability = bdtr(spare, self.installed, failed)
        # The smaller of the two has the more precise digits.
        with np.errstate(divide="ignore"):
            return np.where(unreliability < 0.5, -np.log1p(-unreliability), -np.log(reliability))


@dataclass(frozen=True, eq=False)
class Scaled(Life):
    """`life` times each of `factors`, along a new last axis that `Averaged` takes away again."""

    life: Life
    factors: Array

    def cumulative_hazard(self, time: ArrayLike) -> Array:
        return self.life.cumulative_hazard(np.asarray(time)[..., None] / self.factors)


@dataclass(frozen=True, eq=False)
class Averaged(Life):
    """One of the equally likely lives along the last axis of `lives`."""

    lives: Life

    def cumulative_hazard(self, time: ArrayLike) -> Array:
        hazards = self.lives.cumulative_hazard(time)
        # Taking out the least keeps the late tail finite, where every survival rounds to zero.
        least = np.minimum(hazards.min(axis=-1), 1e300)
        with np.errstate(divide="ignore"):
            return least - np.log1p(np.expm1(least[..., None] - hazards).mean(axis=-1))


def check_fraction(fraction: float) -> None:
    """Raise InputError unless `fraction` lies between 0 and 1."""
    if not 0 < real_number(fraction, "The failed fraction") < 1:
        raise InputError(f"The failed fraction is {fraction}. Give one between 0 and 1, like 0.10.")
