"""Temperatures of the chips on one cooler, with losses that depend on those temperatures."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from numpy import uint64 as u  # an unsigned index spares numba's check for a negative one

from ..base import Array, Indices, InputError
from ..compiled import compiled
from ..devices.foster import Foster
from .cooler import Cooler
from .nodes import Corners

# The junction temperatures at which losses are tabulated.
_COLDEST_C = -75.0
_HOTTEST_C = 400.0
_JUNCTION_STEP_K = 25.0
JUNCTIONS_C = np.arange(_COLDEST_C, _HOTTEST_C + 1, _JUNCTION_STEP_K)
# Output is rounded to about 1 uK, or round-off would put false reversals on every plateau.
_STEPS_PER_KELVIN = 2.0**20
_MAX_ITERATIONS = 200
# Tuples, since numba then knows how many layers there are, and unrolls the loops over them.
_NestedTuples = tuple[tuple[float, ...], ...]


class ThermalRunawayError(InputError):
    """A part's losses find no balance with its cooling.

    It is an `InputError`. Its message names the part, the operating point and what to try.
    """


class HeatPath(NamedTuple):
    """From a chip to its cooler. The interface has one layer."""

    junction_to_case: Foster
    case_to_cooler: Foster


class ThermalNetwork:
    """The one or two chips of a switch position and their cooler, stepped chunk by chunk.

    `loss_w` runs over [chip, node, JUNCTIONS_C], and `describe` puts a node into words. The first
    sample is in steady state. `summed_loss_w` is each chip's loss, summed over the steps so far.
    """

    def __init__(
        self,
        describe: Callable[[int], str],
        paths: Sequence[HeatPath],
        cooler: Cooler,
        loss_w: Array,
        step_s: float,
    ) -> None:
        self._describe = describe
        self._chips = len(paths)
        # Within a cell of the table, loss = at_zero + slope x temperature. A lone chip gets a
        # partner with no loss.
        slope = np.diff(loss_w) / _JUNCTION_STEP_K
        at_zero = loss_w[..., :-1] - slope * JUNCTIONS_C[:-1]
        # As [chip, cell, node, at_zero or slope].
        self._loss_lines = np.zeros((2, len(JUNCTIONS_C) - 1, loss_w.shape[1], 2))
        self._loss_lines[: len(paths)] = np.stack([at_zero, slope], -1).swapaxes(1, 2)
        self._steady, self._stepping = _layers((paths[0], paths[-1]), cooler, step_s)
        self._rise_k = np.zeros(np.shape(self._steady.gain))
        self._interface_k = np.zeros(2)
        self._cells = np.zeros(2, np.int64)
        self._started = False
        self.summed_loss_w = np.zeros(2)

    def run(self, corners: Corners, ambient_c: Array) -> tuple[Array, Array]:
        """Junction and case temperatures in degC at the end of each step, as [chip, sample]."""
        if len(ambient_c) and not self._started:
            self._run(corners, ambient_c[:1], self._steady)
            self._started = True
            self.summed_loss_w[:] = 0.0  # settling is no step
        return self._run(corners, ambient_c, self._stepping)

    def _run(self, corners: Corners, ambient_c: Array, layers: "_Layers") -> tuple[Array, Array]:
        celsius = np.empty((2, 2, len(ambient_c)))
        state = (self._rise_k, self._interface_k, self.summed_loss_w)
        done = _run(corners, ambient_c, self._loss_lines, layers, state, self._cells, celsius)
        if done < len(ambient_c):
            raise ThermalRunawayError(
                f"Thermal runaway in {self._describe(int(corners.nodes[done, 0]))} and "
                f"{ambient_c[done]:.0f} degC: losses and cooling find no balance below "
                f"{_HOTTEST_C:.0f} degC. Check that resistances are in K/W and energies in J. If "
                "so, cool better, add parallel modules or switch more slowly."
            )
        return celsius[0, : self._chips], celsius[1, : self._chips]


class _Layers(NamedTuple):
    """`decay` and `gain` run over [layer, network]; `impedance` is each network's whole gain.

    `interface` has the decay and the gain of each chip's interface.
    """

    decay: _NestedTuples
    gain: _NestedTuples
    impedance: Array
    interface: _NestedTuples


def _layers(paths: Sequence[HeatPath], cooler: Cooler, step_s: float) -> tuple[_Layers, _Layers]:
    """The two chips and the cooler, for the steady start and for a step.

    A layer that forgets everything within a step needs no state, only its share of the impedance.
    """
    networks = [*(path.junction_to_case for path in paths), cooler]
    lasting = [network.step(step_s)[0] > 1e-17 for network in networks]
    depth = max(1, *(int(lasts.sum()) for lasts in lasting))
    heat_sources = np.array([1, 1, cooler.shared_by])

    def for_step(seconds: float) -> _Layers:
        decay = np.zeros((depth, 3))
        gain = np.zeros((depth, 3))
        impedance = np.zeros(3)
        for column, (network, lasts) in enumerate(zip(networks, lasting, strict=True)):
            layer_decay, layer_gain = network.step(seconds)
            decay[: lasts.sum(), column] = layer_decay[lasts]
            gain[: lasts.sum(), column] = layer_gain[lasts]
            impedance[column] = layer_gain.sum()
        return _Layers(
            decay=tuple(map(tuple, decay)),
            gain=tuple(map(tuple, gain * heat_sources)),
            impedance=heat_sources * impedance,
            interface=tuple(tuple(np.ravel(path.case_to_cooler.step(seconds))) for path in paths),
        )

    return for_step(math.inf), for_step(step_s)


@compiled
def _run(
    corners: Corners,
    ambient_c: Array,
    loss_lines: Array,
    layers: _Layers,
    state: tuple[Array, Array, Array],
    cells: Indices,
    celsius: Array,
) -> int:
    """Fill `celsius` as [junction or case, chip, sample]. Returns the samples before any runaway.

    A step's loss belongs to the temperature at its end, or an hour-long step would use the
    last hour's. Within a cell of the table the loss is linear in temperature, so the balance of
    the chips a and b is solved directly, and again only if one ends up in another cell.

    The two chips are written out as scalars, which stay in registers. A name with `z` is a
    thermal impedance over one step, in K/W.
    """
    nodes, weights, corner_indices = corners
    decay, gain, impedance, interface = layers
    cooler_z = impedance[2]
    last_cell = loss_lines.shape[1] - 1
    rise_k, interface_k, summed_loss_w = state
    interface_decay_a, interface_gain_a = interface[0]
    interface_decay_b, interface_gain_b = interface[1]
    self_z_a = impedance[0] + interface_gain_a + cooler_z
    self_z_b = impedance[1] + interface_gain_b + cooler_z
    interface_rise_a = interface_k[0]
    interface_rise_b = interface_k[1]
    cell_a, cell_b = cells[0], cells[1]
    summed_a, summed_b = summed_loss_w[0], summed_loss_w[1]
    for sample in range(len(ambient_c)):
        # What is left of the earlier steps' heat: on the cooler, and from there to each junction.
        interface_rise_a *= interface_decay_a
        interface_rise_b *= interface_decay_b
        sink_c = ambient_c[sample]
        residual_a = interface_rise_a
        residual_b = interface_rise_b
        for layer in range(len(decay)):
            residual_a += rise_k[layer, 0] * decay[layer][0]
            residual_b += rise_k[layer, 1] * decay[layer][1]
            sink_c += rise_k[layer, 2] * decay[layer][2]

        tries = 0
        while True:
            base_loss_a = base_loss_b = slope_a = slope_b = 0.0
            for corner in range(len(corner_indices)):
                node = nodes[sample, corner]
                weight = weights[sample, corner]
                base_loss_a += weight * loss_lines[0, u(cell_a), node, 0]
                slope_a += weight * loss_lines[0, u(cell_a), node, 1]
                base_loss_b += weight * loss_lines[1, u(cell_b), node, 0]
                slope_b += weight * loss_lines[1, u(cell_b), node, 1]
            # The losses if this step added no heat, and then those that balance what it adds.
            base_loss_a += slope_a * (sink_c + residual_a)
            base_loss_b += slope_b * (sink_c + residual_b)
            margin_a = 1 - slope_a * self_z_a
            margin_b = 1 - slope_b * self_z_b
            determinant = margin_a * margin_b - slope_a * slope_b * cooler_z**2
            inverse = 1 / determinant
            loss_a = (base_loss_a * margin_b + slope_a * cooler_z * base_loss_b) * inverse
            loss_b = (base_loss_b * margin_a + slope_b * cooler_z * base_loss_a) * inverse
            junction_a = sink_c + residual_a + self_z_a * loss_a + cooler_z * loss_b
            junction_b = sink_c + residual_b + self_z_b * loss_b + cooler_z * loss_a
            # `&` and not `and`, so that the usual case takes one branch.
            stable = (determinant > 0) & (margin_a > 0)
            move_a = _move(junction_a, cell_a)
            move_b = _move(junction_b, cell_b)
            if stable & (move_a == 0) & (move_b == 0):
                break
            if not stable:
                # Past a loop gain of 1 these cells hold no balance, so follow the heating out.
                middle_a = _COLDEST_C + _JUNCTION_STEP_K * (cell_a + 0.5)
                middle_b = _COLDEST_C + _JUNCTION_STEP_K * (cell_b + 0.5)
                loss_a = base_loss_a + slope_a * (middle_a - sink_c - residual_a)
                loss_b = base_loss_b + slope_b * (middle_b - sink_c - residual_b)
                heated_a = sink_c + residual_a + self_z_a * loss_a + cooler_z * loss_b
                heated_b = sink_c + residual_b + self_z_b * loss_b + cooler_z * loss_a
                move_a = 1 if heated_a > middle_a else -1
                move_b = 1 if heated_b > middle_b else -1
            cell_a = min(max(cell_a + move_a, 0), last_cell)
            cell_b = min(max(cell_b + move_b, 0), last_cell)
            tries += 1
            if tries > _MAX_ITERATIONS:
                return sample

        summed_a += loss_a
        summed_b += loss_b
        loss_both = loss_a + loss_b
        for layer in range(len(decay)):
            rise_k[layer, 0] = rise_k[layer, 0] * decay[layer][0] + gain[layer][0] * loss_a
            rise_k[layer, 1] = rise_k[layer, 1] * decay[layer][1] + gain[layer][1] * loss_b
            rise_k[layer, 2] = rise_k[layer, 2] * decay[layer][2] + gain[layer][2] * loss_both
        sink_c += cooler_z * loss_both
        interface_rise_a += interface_gain_a * loss_a
        interface_rise_b += interface_gain_b * loss_b
        celsius[0, 0, sample] = _rounded(junction_a)
        celsius[0, 1, sample] = _rounded(junction_b)
        celsius[1, 0, sample] = _rounded(sink_c + interface_rise_a)
        celsius[1, 1, sample] = _rounded(sink_c + interface_rise_b)
    cells[0] = cell_a
    cells[1] = cell_b
    interface_k[0] = interface_rise_a
    interface_k[1] = interface_rise_b
    summed_loss_w[0] = summed_a
    summed_loss_w[1] = summed_b
    return len(ambient_c)


@compiled
def _move(celsius: float, cell: int) -> int:
    """Which way `celsius` lies from the cell, or 0 if in it, give or take round-off."""
    floor_c = _COLDEST_C + _JUNCTION_STEP_K * cell
    above = not celsius <= floor_c + _JUNCTION_STEP_K + 1e-9  # so written that NaN is above
    below = (celsius < floor_c - 1e-9) & (cell > 0)
    return int(above) - int(below)


@compiled
def _rounded(celsius: float) -> float:
    return np.rint(celsius * _STEPS_PER_KELVIN) * (1 / _STEPS_PER_KELVIN)
