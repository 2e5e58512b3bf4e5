"""Capacitor banks: where they sit, and the harmonics that one of their capacitors carries."""

import math
from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Annotated, Literal

import numpy as np
from numpy.typing import ArrayLike
from pydantic import Field

from ..base import Array, Count, Indices, Parameters, Positive, Rise
from ..devices.capacitors import AnyCapacitor, Film
from .operating_point import Grid, OperatingPoint
from .three_legs import ThreeLegs
from .topology import Legs, Topology

# The converters that a bank serves, each with its operating points.
Feeders = Sequence[tuple[Topology, OperatingPoint]]
# The multiples of the switching frequency around which harmonics are computed.
_CARRIER_GROUPS = np.arange(1, 9)


@dataclass(frozen=True, eq=False)
class Harmonics:
    """Rms values and their frequencies, both as [load, harmonic]."""

    rms: Array
    frequency_hz: Array

    def __add__(self, other: "Harmonics") -> "Harmonics":
        """Both sets together. Unsynchronised sources do not interfere, so their squares add."""
        return Harmonics(
            np.hstack([self.rms, other.rms]), np.hstack([self.frequency_hz, other.frequency_hz])
        )

    def __getitem__(self, loads: Indices) -> "Harmonics":
        return Harmonics(self.rms[loads], self.frequency_hz[loads])

    def __mul__(self, factor: ArrayLike) -> "Harmonics":
        """Scaled by one factor, or by one for each load."""
        return Harmonics(self.rms * np.asarray(factor)[..., None], self.frequency_hz)

    @property
    def total_rms(self) -> Array:
        """The rms value of all harmonics together, for each load."""
        return np.sqrt((self.rms**2).sum(axis=1))


@dataclass(frozen=True, eq=False)
class CapacitorStress:
    """What each capacitor of a bank carries. Operating points that repeat may be given once.

    Attributes
    ----------
    count : int
        How many capacitors there are.
    current_a : Harmonics
        The current of one, in A rms.
    volts : ndarray
        Its voltage in V: DC on a DC link, and rms in a filter.
    places : ndarray of int, or slice
        For each load, the index of its operating point in `current_a` and `volts`.
    """

    count: int
    current_a: Harmonics
    volts: Array
    places: Indices | slice = field(default_factory=lambda: slice(None))


class Bank(Parameters):
    """`parallel` strings of `series` like capacitors, in air `cabinet_rise_k` above the outdoors.

    The bank stays charged while its `converters` stand still, but then carries no ripple.
    """

    converters: Annotated[tuple[str, ...], Field(min_length=1)]
    series: Count = 1
    parallel: Count = 1
    cabinet_rise_k: Rise
    capacitor: AnyCapacitor

    @abstractmethod
    def nominal_v(self, converters: Sequence[Topology], grid: Grid) -> float:
        """The voltage on one capacitor. Raises ValueError if the bank does not fit there."""

    @abstractmethod
    def stress(self, feeders: Feeders, grid: Grid) -> CapacitorStress:
        """What one capacitor carries at each of the converters' operating points."""


class DcLink(Bank):
    """A bank on each DC link of each cell."""

    place: Literal["dc-link"]

    def nominal_v(self, converters: Sequence[Topology], grid: Grid) -> float:
        links = {(stage.blocking_v, stage.cells.total, stage.cells.links) for stage in converters}
        if len(links) > 1:
            raise ValueError(
                "converters on one DC link need the same voltage, and the same number of cells "
                "and of lines"
            )
        return converters[0].blocking_v / self.series

    def stress(self, feeders: Feeders, grid: Grid) -> CapacitorStress:
        currents = []
        for converter, every_point in feeders:
            point, places = every_point.distinct()
            drawn = dc_link_current(
                converter.legs(point), converter.fundamental_hz(point), converter.switching_hz
            )
            currents.append((drawn * point.running)[places])
        total = sum(currents[1:], start=currents[0])
        current_a = Harmonics(total.rms / self.parallel, total.frequency_hz)

        converters = [converter for converter, _ in feeders]
        cells = converters[0].cells
        count = cells.total * cells.links * self.series * self.parallel
        volts = np.full(len(total.rms), self.nominal_v(converters, grid))
        return CapacitorStress(count, current_a, volts)


class LclFilter(Bank):
    """Three banks, in delta or star, between two parts of the grid's filter inductance.

    `damping_ohm` lies in series with each phase of the equivalent star. Its default is a third
    of that capacitance's reactance at resonance. Each line of the converter has its own three
    banks, and the inductances and `damping_ohm` are those of all its lines in parallel.
    """

    place: Literal["filter"]
    capacitor: Film
    connection: Literal["delta", "star"]
    grid_side_inductance_h: Positive
    damping_ohm: Positive | None = None

    @property
    def _branch_ratio(self) -> float:
        """A branch's voltage over the phase voltage."""
        return math.sqrt(3) if self.connection == "delta" else 1.0

    def nominal_v(self, converters: Sequence[Topology], grid: Grid) -> float:
        first = converters[0]
        if len(converters) > 1 or not isinstance(first, ThreeLegs) or first.side == "machine":
            raise ValueError(
                "a filter belongs to one two-level or three-level converter on the grid: name "
                "that one"
            )
        if self.grid_side_inductance_h >= grid.filter_inductance_h:
            raise ValueError(
                "grid.filter_inductance_h must exceed grid_side_inductance_h, its part"
            )
        return grid.phase_peak_v / math.sqrt(2) * self._branch_ratio / self.series

    def stress(self, feeders: Feeders, grid: Grid) -> CapacitorStress:
        ((converter, every_point),) = feeders
        assert isinstance(converter, ThreeLegs)
        point, places = every_point.distinct()
        strings = self.parallel * converter.lines
        star_f = self.capacitor.capacitance_f * strings / self.series * self._branch_ratio**2
        grid_h = self.grid_side_inductance_h
        grid_share = grid_h / grid.filter_inductance_h
        shunt_h = grid_h * (1 - grid_share)
        damping_ohm = self.damping_ohm or math.sqrt(shunt_h / star_f) / 3

        # Seen from the capacitor, the inductors divide the two sources and lie in parallel.
        ripple = phase_voltage(converter, point)
        source_v = grid.phase_peak_v + grid_share * point.running * (
            point.voltage_v - grid.phase_peak_v
        )
        source = Harmonics(np.abs(source_v)[:, None] / math.sqrt(2), point.frequency_hz[:, None])
        source += ripple * (grid_share * point.running)
        omega = 2 * math.pi * source.frequency_hz
        siemens = (
            omega * star_f / np.hypot(1 - omega**2 * shunt_h * star_f, omega * star_f * damping_ohm)
        )

        rms_a = source.rms * siemens / (self._branch_ratio * strings)
        volts = np.linalg.norm(rms_a * self.capacitor.reactance_ohm(source.frequency_hz), axis=-1)
        return CapacitorStress(
            3 * self.series * strings, Harmonics(rms_a, source.frequency_hz), volts, places
        )


AnyBank = Annotated[DcLink | LclFilter, Field(discriminator="place")]


def dc_link_current(legs: Legs, fundamental_hz: Array, switching_hz: float) -> Harmonics:
    """The AC part of the current that `legs` draw, in A. Their pulses share one centre."""
    local_mean_a = (legs.duty * legs.current_a).sum(axis=0)
    low_order_a = math.sqrt(2) * np.abs(np.fft.rfft(local_mean_a, norm="forward"))[:, 1:]
    orders = np.arange(1, low_order_a.shape[1] + 1)

    groups_a2 = ((_pulse_harmonics(legs.duty) * legs.current_a).sum(axis=1) ** 2).mean(axis=-1) / 2
    overlap = np.minimum(legs.duty[:, None], legs.duty[None])
    square_a2 = (overlap * legs.current_a[:, None] * legs.current_a[None]).sum(axis=(0, 1))
    # The exact total says how much lies in higher groups; the last one takes it.
    groups_a2[-1] += (square_a2 - local_mean_a**2).mean(axis=-1) - groups_a2.sum(axis=0)
    carrier_a = np.sqrt(np.maximum(groups_a2.T, 0))
    carrier_groups = Harmonics(
        carrier_a, np.broadcast_to(_CARRIER_GROUPS * switching_hz, carrier_a.shape)
    )
    return Harmonics(low_order_a, fundamental_hz[:, None] * orders) + carrier_groups


def phase_voltage(converter: ThreeLegs, point: OperatingPoint) -> Harmonics:
    """The switching sidebands of a three-phase converter's phase-to-neutral voltage, in V."""
    levels = [_pulse_harmonics(duty) for duty in converter.level_duties(point)]
    pulses = converter.blocking_v * sum(levels[1:], start=levels[0])
    sidebands = np.abs(np.fft.fft(pulses[:, 0] - pulses.mean(axis=1), norm="forward"))
    orders = np.fft.fftfreq(sidebands.shape[-1], 1 / sidebands.shape[-1])
    carriers_hz = _CARRIER_GROUPS[:, None, None] * converter.switching_hz
    frequency_hz = carriers_hz + point.frequency_hz[:, None] * orders
    return Harmonics(
        np.hstack(list(sidebands)) / math.sqrt(2), np.abs(np.hstack(list(frequency_hz)))
    )


def _pulse_harmonics(duty: Array) -> Array:
    """The peak of each carrier harmonic of a unit pulse, as [group, leg, load, angle]."""
    return 2 * duty * np.sinc(_CARRIER_GROUPS[:, None, None, None] * duty)
