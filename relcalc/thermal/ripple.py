"""The swing of a temperature about its mean over a fundamental period."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy import uint64 as u  # an unsigned index spares numba's check for a negative one

from ..base import Array, Indices
from ..compiled import compiled
from ..devices.foster import Foster
from .network import JUNCTIONS_C
from .nodes import Corners

# JUNCTIONS_C as kernels take it: the first temperature in degC, and the columns to a kelvin.
COLUMNS = JUNCTIONS_C[0], 1 / (JUNCTIONS_C[1] - JUNCTIONS_C[0])
_PHASE_SLICES = 60
_NEGLIGIBLE_K = 1e-4


class Periods(NamedTuple):
    """For each step: the trough and crest in degC, the time between them in s, and how many.

    A step with a swing and no `cycles` holds only part of a period. Its time is then negative if
    the crest comes first.
    """

    low_c: Array
    high_c: Array
    heating_s: Array
    cycles: Array


@dataclass(frozen=True, eq=False)
class Drive:
    """A network, and what heats it beyond the mean, in W as [operating point, angle]."""

    network: Foster
    excess_w: Array


class Ripple:
    """The sum of the swings of some `drives`, times `growth` over [node, JUNCTIONS_C].

    `places` has the operating point of each node.
    """

    def __init__(
        self, drives: Sequence[Drive], frequency_hz: Array, places: Indices, growth: Array
    ) -> None:
        self.drives = drives
        self._frequency_hz = frequency_hz
        self.places = places
        self.growth = growth

    @cached_property
    def _extremes_k(self) -> Array:
        swings_k = [
            drive.network.periodic_rise(drive.excess_w, self._frequency_hz) for drive in self.drives
        ]
        swing_k = sum(swings_k[1:], start=swings_k[0])
        extremes_k = np.column_stack([swing_k.min(axis=1), swing_k.max(axis=1)])
        return extremes_k[self.places, None] * self.growth[..., None]

    def settled(self, corners: Corners, junction_c: Array, mean_c: Array, step_s: float) -> Periods:
        """The swing about `mean_c`, as if each step's operating point had always held."""
        tables = self._extremes_k, self._frequency_hz[self.places]
        return Periods(*_settled(corners, junction_c, mean_c, tables, COLUMNS, step_s))

    def over_the_period(self, corners: Corners, junction_c: float) -> tuple[Array, Array]:
        """At one sample: the first drive's excess in W and the swing in K, at each angle."""
        nodes = corners.nodes[0]
        growth = [np.interp(junction_c, JUNCTIONS_C, self.growth[node]) for node in nodes]
        weights = corners.weights[0] * growth
        places = self.places[nodes]
        swings_k = [
            drive.network.periodic_rise(drive.excess_w[places], self._frequency_hz[places])
            for drive in self.drives
        ]
        return weights @ self.drives[0].excess_w[places], weights @ np.sum(swings_k, axis=0)


class SlowRipple:
    """Steps a ripple in time wherever a period outlasts a step, and so cannot settle in it."""

    def __init__(self, ripple: Ripple, step_s: float) -> None:
        self._ripple = ripple
        self._step_s = step_s
        # A row for each Foster layer: its resistance, its time constant and the index of its drive.
        layers = []
        for index, drive in enumerate(ripple.drives):
            network = drive.network
            for layer in zip(network.resistance_k_per_w, network.time_constant_s, strict=True):
                layers.append((*layer, index))
        self._layers = np.array(layers)
        # Each layer's rise, and then the phase as a share of the period.
        self._state = np.zeros(len(self._layers) + 1)
        self._started = False

    @cached_property
    def _excess_w(self) -> Array:
        drives = np.stack([drive.excess_w for drive in self._ripple.drives], axis=-1)
        sliced = drives.reshape(len(drives), _PHASE_SLICES, -1, drives.shape[-1]).mean(axis=2)
        return sliced[self._ripple.places]

    def correct(self, corners: Corners, junction_c: Array, mean_c: Array, periods: Periods) -> None:
        """Put the stepped swing in place of the settled one, in `periods` itself."""
        started = self._started
        self._started = True
        has_transient = self._state[:-1].any()
        has_slow_period = np.any((periods.cycles > 0) & (periods.cycles < 1))
        if not (has_transient or has_slow_period):
            return
        if not started:
            # The first sample is held for eight time constants, to reach its periodic state.
            settling_steps = int(min(8 * self._layers[:, 1].max() / self._step_s, 1e5))
            first = np.zeros(settling_steps, np.int64)
            held = Corners(corners.nodes[first], corners.weights[first], corners.corner_indices)
            before = Periods(*(column[first] for column in periods))
            self._step(held, junction_c[first], mean_c[first], before)
        self._step(corners, junction_c, mean_c, periods)

    def _step(self, corners: Corners, junction_c: Array, mean_c: Array, periods: Periods) -> None:
        tables = self._excess_w, self._ripple.growth, self._layers
        _stepped(corners, junction_c, mean_c, tables, COLUMNS, self._step_s, self._state, periods)


@compiled
def _column(junction_c: float, columns: tuple[float, float], count: int) -> tuple[int, float]:
    """The column of JUNCTIONS_C below `junction_c`, and the weight of the next."""
    place = (junction_c - columns[0]) * columns[1]
    column = min(max(int(place), 0), count - 2)
    return column, place - column


@compiled
def _settled(
    corners: Corners,
    junction_c: Array,
    mean_c: Array,
    tables: tuple[Array, Array],
    columns: tuple[float, float],
    step_s: float,
) -> Array:
    """The fields of `Periods`, as [field, sample]."""
    nodes, weights, corner_indices = corners
    extremes_k, frequency_hz = tables
    periods = np.empty((4, len(nodes)))
    for sample in range(len(nodes)):
        column, hot_weight = _column(junction_c[sample], columns, extremes_k.shape[1])
        cold = u(column)
        hot = u(column + 1)
        low_k = 0.0
        high_k = 0.0
        hertz = 0.0
        for corner in range(len(corner_indices)):
            node = nodes[sample, corner]
            weight = weights[sample, corner]
            lower = weight - weight * hot_weight
            upper = weight * hot_weight
            low_k += lower * extremes_k[node, cold, 0] + upper * extremes_k[node, hot, 0]
            high_k += lower * extremes_k[node, cold, 1] + upper * extremes_k[node, hot, 1]
            hertz += weight * frequency_hz[node]
        periods[0, sample] = mean_c[sample] + low_k
        periods[1, sample] = mean_c[sample] + high_k
        periods[2, sample] = 0.5 / hertz if hertz > 0 else 0.0
        periods[3, sample] = hertz * step_s
    return periods


@compiled
def _stepped(
    corners: Corners,
    junction_c: Array,
    mean_c: Array,
    tables: tuple[Array, Array, Array],
    columns: tuple[float, float],
    step_s: float,
    state: Array,
    periods: Periods,
) -> None:
    """Integrate the swing through each step that is shorter than a period, in `periods` itself."""
    nodes, weights, corner_indices = corners
    excess_w, growth, layers = tables
    low_c, high_c, heating_s, cycles = periods
    layer_count = len(layers)
    phase = layer_count  # the row of `state` after the layers' rises
    step_decay = np.exp(-step_s / layers[:, 1])
    part_decay = np.empty(layer_count)
    watts = np.empty(excess_w.shape[2])
    has_transient = bool(state[:layer_count].any())
    for sample in range(len(nodes)):
        is_slow = 0 < cycles[sample] < 1
        if not is_slow:
            if has_transient:  # what a slow spell left behind dies away
                residual_k = 0.0
                largest_k = 0.0
                state[phase] = (state[phase] + cycles[sample]) % 1
                for layer in range(layer_count):
                    state[layer] *= step_decay[layer]
                    residual_k += state[layer]
                    largest_k = max(largest_k, abs(state[layer]))
                has_transient = largest_k > _NEGLIGIBLE_K
                if has_transient:
                    low_c[sample] += residual_k
                    high_c[sample] += residual_k
                else:
                    state[:layer_count] = 0.0
            continue
        column, hot_weight = _column(junction_c[sample], columns, growth.shape[1])
        cold = growth[nodes[sample, -1], column]
        hot = growth[nodes[sample, -1], column + 1]
        parts = int(cycles[sample] * _PHASE_SLICES) + 1
        scale = cold + hot_weight * (hot - cold)
        for layer in range(layer_count):
            part_decay[layer] = np.exp(-step_s / parts / layers[layer, 1])
        low_k = np.inf
        high_k = -np.inf
        low_part = 0
        high_part = 0
        for part in range(parts):
            # The middle of this part among the slices' middles, a period on to stay positive.
            middle = state[phase] + cycles[sample] / parts / 2
            place = middle * _PHASE_SLICES + _PHASE_SLICES - 0.5
            before = int(place) % _PHASE_SLICES
            after = (int(place) + 1) % _PHASE_SLICES
            along = place % 1
            state[phase] = (state[phase] + cycles[sample] / parts) % 1
            watts[:] = 0.0
            for corner in range(len(corner_indices)):
                node = nodes[sample, corner]
                weight = scale * weights[sample, corner]
                for drive in range(len(watts)):
                    watts[drive] += weight * (1 - along) * excess_w[node, before, drive]
                    watts[drive] += weight * along * excess_w[node, after, drive]
            swing_k = 0.0
            for layer in range(layer_count):
                steady_k = layers[layer, 0] * watts[int(layers[layer, 2])]
                state[layer] = steady_k + part_decay[layer] * (state[layer] - steady_k)
                swing_k += state[layer]
            if swing_k < low_k:
                low_k = swing_k
                low_part = part
            if swing_k > high_k:
                high_k = swing_k
                high_part = part
        low_c[sample] = mean_c[sample] + low_k
        high_c[sample] = mean_c[sample] + high_k
        heating_s[sample] = (high_part - low_part) * step_s / parts
        cycles[sample] = 0.0
        has_transient = True
