"""Foster networks, and their temperature under a periodic loss."""

from collections.abc import Sequence
from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from ..base import Array, Parameters, Positive
from ..compiled import compiled


class Foster(Parameters):
    """Layers in series, each a thermal resistance in parallel with a heat capacity.

    Attributes
    ----------
    resistance_k_per_w : tuple of float
        Each layer's thermal resistance, in K/W.
    time_constant_s : tuple of float
        Each layer's time constant, in s.
    """

    resistance_k_per_w: Annotated[tuple[Positive, ...], Field(min_length=1)]
    time_constant_s: tuple[Positive, ...]

    @model_validator(mode="after")
    def _check(self) -> Self:
        if len(self.time_constant_s) != len(self.resistance_k_per_w):
            raise ValueError("time_constant_s needs one value for each of resistance_k_per_w")
        return self

    def step(self, step_s: float) -> tuple[Array, Array]:
        """Each layer's decay and gain in K/W: rise' = decay rise + gain loss.

        This is exact for a loss that is constant over the step. An infinite step gives the
        steady state.
        """
        exponent = -step_s / np.array(self.time_constant_s)
        return np.exp(exponent), -np.expm1(exponent) * self.resistance_k_per_w

    def periodic_rise(self, loss_w: Array, frequency_hz: Array) -> Array:
        """The rise in K at the end of each slice of a period, once the transient has died away.

        `loss_w` runs over [case, slice], and `frequency_hz` over the cases.
        """
        return _periodic_rise(
            np.ascontiguousarray(loss_w, np.float64),
            np.ascontiguousarray(frequency_hz, np.float64),
            np.array(self.resistance_k_per_w),
            np.array(self.time_constant_s),
        )


def foster_of_cauer(
    resistance: Sequence[float], capacity: Sequence[float]
) -> tuple[list[float], list[float]]:
    """The resistances and time constants with a Cauer ladder's impedance, to a steady case."""
    conductance = 1 / np.array(resistance)
    scale = np.array(capacity) ** -0.5
    ladder = np.diag(conductance + np.append(0, conductance[:-1]))
    ladder -= np.diag(conductance[:-1], 1) + np.diag(conductance[:-1], -1)
    rates, modes = np.linalg.eigh(scale[:, None] * ladder * scale)
    foster_k_per_w = (scale[0] * modes[0]) ** 2 / rates
    positive = foster_k_per_w > 0
    return foster_k_per_w[positive][::-1].tolist(), (1 / rates[positive])[::-1].tolist()


@compiled
def _periodic_rise(
    loss_w: Array, frequency_hz: Array, resistance: Array, time_constant: Array
) -> Array:
    cases, slices = loss_w.shape
    total = np.zeros((cases, slices))
    for case in range(cases):
        for layer in range(len(resistance)):
            period_over_tau = 1 / (frequency_hz[case] * time_constant[layer])
            decay = np.exp(-period_over_tau / slices)
            gain = -np.expm1(-period_over_tau / slices) * resistance[layer]
            rise = 0.0
            for part in range(slices):
                rise = decay * rise + gain * loss_w[case, part]
            # Every earlier period left the same rise, decayed: a geometric series.
            rise /= -np.expm1(-period_over_tau)
            for part in range(slices):
                rise = decay * rise + gain * loss_w[case, part]
                total[case, part] += rise
    return total
