"""The one loss integrator: any topology's waveforms through any chip's data."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..base import Array
from ..compiled import compiled
from .chips import Chip

# The midpoints of equal slices of one fundamental period, in radians.
ANGLES = (np.arange(180) + 0.5) * (2 * np.pi / 180)
_CURRENT_STEPS = 1024


@dataclass(frozen=True)
class Waveform:
    """What one chip sees over a period. Arrays run over [operating point, angle].

    The chip carries `current_a` for the fraction `duty` of each switching period, and switches
    it on and off against `blocking_v`, `switching_hz` times a second. With `soft_turn_on`,
    turning on costs nothing. A negative current flows backwards through a MOSFET's channel.
    """

    current_a: Array
    duty: Array
    blocking_v: float
    switching_hz: Array
    soft_turn_on: bool = False


class Losses:
    """A chip under a waveform. Its data are read once, on a fine grid of current."""

    def __init__(self, chip: Chip, waveform: Waveform, junctions_c: ArrayLike) -> None:
        amps, duty, switching_hz = np.broadcast_arrays(
            waveform.current_a, waveform.duty, waveform.switching_hz
        )
        self._duty = np.array(duty, np.float64)
        self._switching_hz = np.array(switching_hz, np.float64)
        step_a = max(np.abs(amps).max(), 1.0) / _CURRENT_STEPS
        reverse_steps = _CURRENT_STEPS if amps.min() < 0 else 0
        # Each current's place on the grid, as a fractional row.
        self._levels = amps / step_a + reverse_steps

        level_a = step_a * np.arange(-reverse_steps, _CURRENT_STEPS + 2)[:, None]
        celsius = np.atleast_1d(junctions_c)
        volts = waveform.blocking_v
        forward_a = np.maximum(level_a, 0)
        reverse_a = np.maximum(-level_a, 0)
        self._conducting_w = forward_a * chip.voltage_drop(forward_a, celsius)
        if reverse_steps:
            self._conducting_w += reverse_a * chip.reverse_drop(reverse_a, celsius)
        self._energy_j = chip.turn_off_energy(forward_a, volts, celsius)
        if not waveform.soft_turn_on:
            self._energy_j = self._energy_j + chip.turn_on_energy(forward_a, volts, celsius)

    def means(self) -> tuple[Array, Array]:
        """The conduction and the switching loss in W, as [operating point, temperature]."""
        return (
            _period_mean(self._levels, self._duty, self._conducting_w),
            _period_mean(self._levels, self._switching_hz, self._energy_j),
        )

    def over_the_period(self, column: int) -> tuple[Array, Array]:
        """Both as [operating point, angle], at one of the temperatures."""
        return (
            _at_each_angle(self._levels, self._duty, self._conducting_w[:, column].copy()),
            _at_each_angle(self._levels, self._switching_hz, self._energy_j[:, column].copy()),
        )


def square_wave(loss_w: Array) -> Array:
    """The same mean loss, doubled for the half of the period that has most of it."""
    halves = loss_w.reshape(len(loss_w), 2, -1).mean(axis=-1)
    is_hot_half = np.eye(2)[halves.argmax(axis=1)]
    return (is_hot_half * halves.sum(axis=1, keepdims=True)).repeat(loss_w.shape[1] // 2, axis=1)


@compiled
def _period_mean(levels: Array, weights: Array, table: Array) -> Array:
    """The mean over the angles of `weights` times `table`, interpolated at the rows `levels`."""
    points, angles = levels.shape
    total = np.zeros((points, table.shape[1]))
    for point in range(points):
        for angle in range(angles):
            weight = weights[point, angle] / angles
            if weight != 0:
                row = int(levels[point, angle])
                upper = weight * (levels[point, angle] - row)
                below = table[row]
                above = table[row + 1]
                sums = total[point]
                for column in range(len(sums)):
                    sums[column] += (weight - upper) * below[column] + upper * above[column]
    return total


@compiled
def _at_each_angle(levels: Array, weights: Array, column: Array) -> Array:
    """`weights` times `column`, interpolated at the rows `levels`."""
    loss_w = np.empty(levels.shape)
    for point in range(levels.shape[0]):
        for angle in range(levels.shape[1]):
            row = int(levels[point, angle])
            value = column[row] + (levels[point, angle] - row) * (column[row + 1] - column[row])
            loss_w[point, angle] = weights[point, angle] * value
    return loss_w
