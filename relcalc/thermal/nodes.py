"""The operating points at which tables are computed, and where each sample lies among them."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy import uint64 as u  # an unsigned index spares numba's check for a negative one
from numpy.typing import NDArray

from ..base import Array
from ..compiled import compiled

_BINS = 2048
NodeNumbers = NDArray[np.uint32]


class Corners(NamedTuple):
    """The `nodes` around each sample, the lowest first, and their `weights`, as [sample, corner].

    `corner_indices` counts the corners. It is a tuple, so that numba unrolls the loops over them.
    """

    nodes: NodeNumbers
    weights: Array
    corner_indices: tuple[int, ...]

    @staticmethod
    def on_one_node() -> "Corners":
        """One sample that lies on node 0."""
        return Corners(np.zeros((1, 2), np.uint32), np.full((1, 2), 0.5), (0, 1))

    def interpolate(self, table: Array) -> Array:
        """Each sample's value in a `table` over the nodes."""
        return _interpolate(self, table)

    def mark(self, visited: NDArray[np.bool_]) -> None:
        """Set the flag of the node nearest to each sample."""
        _mark(self, visited)


@dataclass(frozen=True, eq=False)
class Nodes:
    """Every combination of the rising values on `axes`, or those that are `used`.

    The last axis runs fastest.
    """

    axes: Mapping[str, Array]
    used: NDArray[np.bool_] | None = None

    def __len__(self) -> int:
        return len(next(iter(self.values.values())))

    @cached_property
    def values(self) -> dict[str, Array]:
        """Each axis's value at each node."""
        grids = zip(self.axes, np.meshgrid(*self.axes.values(), indexing="ij"), strict=True)
        return {
            name: grid.ravel() if self.used is None else grid.ravel()[self.used]
            for name, grid in grids
        }

    def around(self, chunks: Iterable[Mapping[str, Array]]) -> "Nodes":
        """Only the nodes that these samples need."""
        full_grid = Nodes(self.axes)
        used = np.zeros(math.prod(map(len, self.axes.values())), bool)
        for samples in chunks:
            used[full_grid.locate(samples).nodes] = True
        return Nodes(self.axes, used)

    def locate(self, samples: Mapping[str, Array]) -> Corners:
        """For linear interpolation within a simplex. A sample beyond an axis takes its end."""
        nodes, weights = zip(
            *(_locate(axis, samples[name]) for name, axis in self.axes.items()), strict=True
        )
        corner_indices = tuple(range(len(nodes) + 1))
        lengths = [len(axis) for axis in self.axes.values()]
        if len(nodes) == 1 and self.used is None:
            return Corners(nodes[0], weights[0], corner_indices)
        strides = tuple(math.prod(lengths[axis + 1 :]) for axis in range(len(lengths)))
        numbers = np.arange(math.prod(lengths)) if self.used is None else np.cumsum(self.used) - 1
        return Corners(*_simplex(nodes, weights, strides, numbers), corner_indices)


@compiled
def _locate(axis: Array, samples: Array) -> tuple[NodeNumbers, Array]:
    """The two nodes of `axis` around each sample, and their weights."""
    # Equal bins give a first guess, which is seldom more than a cell short.
    width = (axis[-1] - axis[0]) / _BINS
    last_cell = len(axis) - 2
    guesses = np.empty(_BINS + 1, np.uint32)
    cell = 0
    for edge in range(_BINS + 1):
        while cell < last_cell and axis[cell + 1] < axis[0] + (edge - 0.01) * width:
            cell += 1
        guesses[edge] = cell
    per_width = 1 / width
    per_gap = 1 / (axis[1:] - axis[:-1])
    nodes = np.empty((len(samples), 2), np.uint32)
    weights = np.empty((len(samples), 2))
    for sample in range(len(samples)):
        value = min(max(samples[sample], axis[0]), axis[-1])
        cell = int(guesses[u((value - axis[0]) * per_width)])
        # The first step is taken without a branch, which would be mispredicted.
        cell += (cell < last_cell) & (value >= axis[u(cell + 1)])
        while cell < last_cell and value >= axis[u(cell + 1)]:
            cell += 1
        along = (value - axis[u(cell)]) * per_gap[u(cell)]
        nodes[sample, 0] = cell
        nodes[sample, 1] = cell + 1
        weights[sample, 0] = 1 - along
        weights[sample, 1] = along
    return nodes, weights


@compiled
def _simplex(
    cells: tuple[NodeNumbers, ...],
    shares: tuple[Array, ...],
    strides: tuple[int, ...],
    numbers: NDArray[np.int64],
) -> tuple[NodeNumbers, Array]:
    """From a cell's lowest corner, step along each axis: first where the sample is far on."""
    axes = len(strides)
    samples = len(cells[0])
    lowest = np.zeros(samples, np.int64)
    along = np.empty((samples, axes))
    for axis in range(axes):
        lowest += cells[axis][:, 0] * strides[axis]
        along[:, axis] = shares[axis][:, 1]
    nodes = np.empty((samples, axes + 1), np.uint32)
    weights = np.empty((samples, axes + 1))
    steps = np.empty(axes, np.int64)
    sorted_along = np.empty(axes)
    for sample in range(samples):
        for axis in range(axes):
            rank = 0
            own = along[sample, axis]
            for other in range(axes):
                # Sorting by counting has no branch to mispredict. A tie goes to the earlier axis.
                further = along[sample, other] > own
                tied = (along[sample, other] == own) & (other < axis)
                rank += further | tied
            steps[u(rank)] = strides[axis]
            sorted_along[u(rank)] = own
        node = lowest[sample]
        weight_left = 1.0
        for corner in range(axes):
            nodes[sample, corner] = numbers[u(node)]
            weights[sample, corner] = weight_left - sorted_along[corner]
            node += steps[corner]
            weight_left = sorted_along[corner]
        nodes[sample, axes] = numbers[u(node)]
        weights[sample, axes] = weight_left
    return nodes, weights


@compiled
def _interpolate(corners: Corners, table: Array) -> Array:
    nodes, weights, corner_indices = corners
    values = np.empty(len(nodes))
    for sample in range(len(nodes)):
        value = 0.0
        for corner in range(len(corner_indices)):
            value += weights[sample, corner] * table[nodes[sample, corner]]
        values[sample] = value
    return values


@compiled
def _mark(corners: Corners, visited: NDArray[np.bool_]) -> None:
    nodes, weights, corner_indices = corners
    for sample in range(len(nodes)):
        nearest = 0
        for corner in range(1, len(corner_indices)):
            # Moves to the heavier corner without a branch, which would be mispredicted.
            heavier = weights[sample, corner] > weights[sample, u(nearest)]
            nearest += heavier * (corner - nearest)
        visited[nodes[sample, u(nearest)]] = True
