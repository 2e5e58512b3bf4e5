"""Carrier-based modulation of three legs: the common shift that each method adds to a sinusoid."""

import math
from collections.abc import Callable
from typing import Literal

import numpy as np

from ..base import Array
from ..devices.losses import ANGLES

Modulation = Literal["sine", "space-vector", "discontinuous"]
# The highest modulation index at which a common shift can keep three references within the rails.
SHIFTED_LIMIT = 2 / math.sqrt(3)


class Modulator:
    """The references of three legs as [leg, load, angle], between rails at -1 and 1.

    "discontinuous" holds each leg at a rail for 60 degrees around its voltage's peak (DPWM1), so
    its references jump between two sets. With no `modulation`, the shift is the least that keeps
    the references within the rails.
    """

    def __init__(self, sinusoids: Array, modulation: Modulation | None) -> None:
        highest = sinusoids.max(axis=0)
        lowest = sinusoids.min(axis=0)
        # The share of each slice of the period in which the first set of references holds.
        self._share = np.ones_like(highest)
        match modulation:
            case "sine":
                first = second = sinusoids
            case "space-vector":
                first = second = sinusoids - (highest + lowest) / 2
            case "discontinuous":
                first = sinusoids + (1 - highest)
                second = sinusoids - (1 + lowest)
                self._share = positive_share(highest + lowest)
            case None:
                shift = np.maximum(highest - 1, 0) + np.minimum(lowest + 1, 0)
                first = second = sinusoids - shift
        self._first = np.clip(first, -1, 1)
        self._second = np.clip(second, -1, 1)

    @property
    def references(self) -> Array:
        """Those at the middle of each slice."""
        return np.where(self._share >= 0.5, self._first, self._second)

    def gating(
        self,
        duty: Callable[[Array], Array],
        follows_carrier: Callable[[Array], Array | float],
        fundamental_over_carrier: Array,
    ) -> tuple[Array, Array]:
        """A switch's duty in the first leg, and its pulses for each carrier period, in each slice.

        Given a reference, `duty` is the switch's, and `follows_carrier` is the share of each slice
        in which that reference lies within the span of its carrier.
        """
        first = self._first[0]
        second = self._second[0]

        def blended(of: Callable[[Array], Array]) -> Array:
            return self._share * of(first) + (1 - self._share) * of(second)

        def pulses(reference: Array) -> Array:
            at_a_rail = np.abs(reference) >= 1 - 1e-9
            return np.where(at_a_rail, 0.0, follows_carrier(reference))

        # A jump of the duty by x crosses the carrier with the probability x. That is one edge,
        # or half a pulse.
        half_pulses = _change(self._share) * np.abs(duty(first) - duty(second))
        slices_per_carrier = len(ANGLES) * fundamental_over_carrier[:, None]
        return blended(duty), blended(pulses) + half_pulses / 2 * slices_per_carrier


def positive_share(wave: Array) -> Array:
    """How much of each slice of the period `wave` spends above zero."""
    return np.clip(0.5 + wave / np.maximum(_change(wave), 1e-12), 0, 1)


def _change(wave: Array) -> Array:
    """How far `wave` moves within each slice."""
    return np.abs(np.roll(wave, -1, axis=-1) - np.roll(wave, 1, axis=-1)) / 2
