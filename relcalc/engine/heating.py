"""From the converter's load to every chip's temperature."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..base import Array
from ..thermal.network import ThermalNetwork
from ..thermal.nodes import Nodes
from .loading import Loading
from .tables import Position, chips_of


@dataclass(frozen=True, eq=False)
class Temperatures:
    """The time series of a simulation, with one sample at the end of each step.

    Attributes
    ----------
    load : ndarray
        The turbine's power as a fraction of its rating.
    junction_c, case_c : dict of ndarray
        Each chip's temperature in degC, by its name, as the mean over a fundamental period.
    coolant_c : ndarray or None
        The liquid loop's temperature or the measured one, in degC, if there is either.
    """

    load: Array
    junction_c: dict[str, Array]
    case_c: dict[str, Array]
    coolant_c: Array | None = None


class ChipTrace(NamedTuple):
    """One chip's temperatures in degC, during one chunk."""

    junction_c: Array
    case_c: Array


class PositionSimulator:
    """Steps one switch position against whatever cools it."""

    def __init__(self, position: Position, step_s: float, describe: Callable[[int], str]) -> None:
        self._cooler = position.cooler
        self._counts = [table.count for table in position.chips]
        names = " and ".join(table.name for table in position.chips)
        self._network = ThermalNetwork(
            lambda node: f"{names} at {describe(node)}",
            [table.path for table in position.chips],
            position.cooler,
            np.array([table.conduction_w + table.switching_w for table in position.chips]),
            step_s,
        )

    def run(self, loading: Loading) -> list[ChipTrace]:
        junctions_c, cases_c = self._network.run(loading.corners, self._ambient_c(loading))
        return [ChipTrace(*pair) for pair in zip(junctions_c, cases_c, strict=True)]

    @property
    def summed_loss_w(self) -> float:
        """The loss of every chip in such a position, summed over the steps so far."""
        return float(self._network.summed_loss_w[: len(self._counts)] @ self._counts)

    def _ambient_c(self, loading: Loading) -> Array:
        cooler = self._cooler
        if cooler.coolant_c is not None and not loading.coolant_is_measured:
            return np.full(len(loading.load), cooler.coolant_c)
        if cooler.cabinet_rise_k is None and loading.coolant_c is not None:
            return loading.coolant_c
        assert loading.air_c is not None
        return loading.air_c + (cooler.cabinet_rise_k or 0.0)


class Heating:
    """Every switch position of a design, each with its own state."""

    def __init__(self, positions: list[Position], step_s: float, nodes: Nodes | None) -> None:
        def describe(node: int) -> str:
            return f"{nodes.values['load'][node]:.0%} of rated power" if nodes else "this current"

        self.positions = [PositionSimulator(position, step_s, describe) for position in positions]
        self._names = [table.name for table in chips_of(positions)]

    def run(self, loading: Loading) -> Temperatures:
        traces = [trace for position in self.positions for trace in position.run(loading)]
        by_name = dict(zip(self._names, traces, strict=True))
        return Temperatures(
            load=loading.load,
            junction_c={name: trace.junction_c for name, trace in by_name.items()},
            case_c={name: trace.case_c for name, trace in by_name.items()},
            coolant_c=loading.coolant_c,
        )
