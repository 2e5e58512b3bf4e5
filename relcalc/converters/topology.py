"""What every converter topology must describe."""

from abc import abstractmethod
from dataclasses import dataclass, replace
from typing import Annotated, ClassVar, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from ..base import Array, Count, NonNegative, Parameters, Positive
from ..devices.losses import ANGLES, Waveform
from ..thermal.cooler import Cooler
from .modulation import Modulation
from .operating_point import OperatingPoint


@dataclass(frozen=True)
class ChipStress:
    """One kind of chip in a converter: its name, its entry in [devices], and its waveform."""

    name: str
    device: str
    waveform: Waveform


@dataclass(frozen=True)
class CellLayout:
    """How a converter's chips are grouped in like cells, such as sub-modules or H-bridges.

    Attributes
    ----------
    strings : int
        How many strings of cells there are. The converter needs them all.
    needed, spare : int
        A string works while `needed` of its cells do, and has `spare` more.
    chips : int
        The chips of each kind in a cell, before any are put in parallel.
    links : int
        The DC links in series in a cell.
    """

    strings: int
    needed: int = 1
    spare: int = 0
    chips: int = 1
    links: int = 1

    @property
    def total(self) -> int:
        """The number of cells, with the spare ones."""
        return self.strings * (self.needed + self.spare)


@dataclass(frozen=True)
class Legs:
    """The legs on one DC link, as [leg, load, angle]. Each draws `current_a` for its `duty`."""

    current_a: Array
    duty: Array


@dataclass(frozen=True)
class Modules:
    """The parallel modules that carry the same current.

    Attributes
    ----------
    suffix : str
        What ends their chips' names. It is only a label.
    chips : int
        The chips of each kind that they hold, over the whole converter.
    share : float
        Their current over the mean of all the parallel modules.
    most_loaded : bool
        Whether no other module carries more.
    """

    suffix: str
    chips: int
    share: float
    most_loaded: bool = True


def is_diode(role: str) -> bool:
    """Whether a key of `Topology.roles` asks for a diode."""
    return role.endswith("diode")


class Topology(Parameters):
    """A converter. It describes waveforms, and knows nothing of losses or life.

    On the "machine" side it takes the generator's power, and on the "grid" side it gives it to
    the grid. On the "farm" side it rectifies the power from an AC network like the grid. A
    MOSFET's channel conducts both ways under `synchronous_rectification`, and then needs no
    `diode`. One of the parallel modules carries `current_imbalance` more than their mean.
    `lines` like converters share the current equally, each with its own DC links and modules.
    """

    # A modulation index above this is a mistake in the design, and not overmodulation.
    absurd_modulation: ClassVar[float] = 2.0
    modulations: ClassVar[tuple[Modulation, ...]] = ("sine",)

    side: Literal["machine", "grid", "farm"]
    dc_v: Positive
    switching_hz: Positive
    lines: Count = 1
    parallel_modules: Count = 1
    current_imbalance: Annotated[NonNegative, Field(lt=1)] = 0.0
    modulation: Modulation | None = None
    modulation_limit: Positive = 1.0
    switch: str
    diode: str | None = None
    synchronous_rectification: bool = Field(True, strict=True)
    cooler: Cooler

    @model_validator(mode="after")
    def _check_reverse_path(self) -> Self:
        if not (self.diode or self.synchronous_rectification):
            raise ValueError(
                "without synchronous_rectification the current needs a diode: name one"
            )
        return self

    @model_validator(mode="after")
    def _check_modulation(self) -> Self:
        if self.modulation and self.modulation not in self.modulations:
            raise ValueError(
                f'modulation = "{self.modulation}" is for a two-level or three-level-npc '
                "converter: remove it"
            )
        return self

    @property
    @abstractmethod
    def line_cells(self) -> CellLayout:
        """How the chips of one line are grouped."""

    @property
    def cells(self) -> CellLayout:
        """How all the chips are grouped, for the block diagram. The converter needs every line."""
        line = self.line_cells
        return replace(line, strings=line.strings * self.lines)

    @abstractmethod
    def positions(self, point: OperatingPoint) -> list[list[ChipStress]]:
        """The switch positions that differ, each a lone chip or a switch and then its diode.

        The chips of one position share a cooler.
        """

    @abstractmethod
    def legs(self, point: OperatingPoint) -> Legs:
        """What one cell draws from one of its DC links."""

    @property
    def roles(self) -> dict[str, str]:
        """The entry in [devices] under each key that ends in "switch" or "diode"."""
        return {key: name for key, name in self if key.endswith(("switch", "diode")) and name}

    @property
    def modules(self) -> list[Modules]:
        """The parallel modules, the most loaded first."""
        chips = self.cells.total * self.cells.chips
        others = self.parallel_modules - 1
        if not (self.current_imbalance and others):
            return [Modules("", chips * self.parallel_modules, 1.0)]
        others_share = 1 - self.current_imbalance / others
        return [
            Modules("", chips, 1 + self.current_imbalance),
            Modules(" (others)", chips * others, others_share, most_loaded=False),
        ]

    def stresses(self, point: OperatingPoint, switch_kind: str) -> list[list[ChipStress]]:
        """The `positions`, with a MOSFET's channel taking the current from its diode."""
        positions = self.positions(point)
        if switch_kind != "mosfet" or not self.synchronous_rectification:
            return positions
        return [_through_channel(*chips) if len(chips) == 2 else chips for chips in positions]

    @property
    def blocking_v(self) -> float:
        """The voltage across a chip that is off, and across a cell's DC link."""
        return self.dc_v

    @property
    def full_voltage_v(self) -> float:
        """The peak phase voltage at a modulation index of 1."""
        return self.dc_v / 2

    def modulation_index(self, point: OperatingPoint) -> Array:
        """The peak AC voltage over the most that sinusoidal modulation can make."""
        return np.abs(point.voltage_v) / self.full_voltage_v

    def fundamental_hz(self, point: OperatingPoint) -> Array:
        """How often the waveforms repeat."""
        return point.frequency_hz

    def _sinusoids(self, point: OperatingPoint) -> tuple[Array, Array]:
        """One line's phase current in A and the modulator's reference, over [load, angle]."""
        current_a = np.abs(point.current_a)[:, None] / self.lines * np.sin(ANGLES)
        reference = np.sin(ANGLES + point.displacement_rad[:, None])
        return current_a, self.modulation_index(point)[:, None] * reference

    def _position(
        self, current_a: Array, duty: Array, number: str = "", switching_share: Array | float = 1.0
    ) -> list[ChipStress]:
        """A switch that is on for `duty` and switches positive `current_a`, and its diode.

        They do so in `switching_share` of the switching periods, and are named after their
        devices, or else T and D with their `number`.
        """

        def stress(letter: str, device: str, amps: Array) -> ChipStress:
            waveform = self._waveform(amps, duty, np.where(amps > 0, switching_share, 0.0))
            name = letter + number if number else device
            return ChipStress(name, device, waveform)

        return [stress("T", self.switch, current_a), stress("D", self.diode or "", -current_a)]

    def _waveform(self, current_a: Array, duty: Array, switching_share: Array) -> Waveform:
        """What one of the parallel chips sees of the positive part of `current_a`."""
        amps = np.maximum(current_a, 0) / self.parallel_modules
        return Waveform(amps, duty, self.blocking_v, self.switching_hz * switching_share)


def _through_channel(switch: ChipStress, diode: ChipStress) -> list[ChipStress]:
    """The diode, if there is one, still recovers after each dead time."""
    both_ways = replace(
        switch.waveform, current_a=switch.waveform.current_a - diode.waveform.current_a
    )
    stresses = [replace(switch, waveform=both_ways)]
    if diode.device:
        recovery_only = replace(diode.waveform, duty=np.zeros_like(diode.waveform.duty))
        stresses.append(replace(diode, waveform=recovery_only))
    return stresses


def three_phases(wave: Array) -> Array:
    """`wave` and its two balanced partners, along a new first axis."""
    return np.array([np.roll(wave, phase * len(ANGLES) // 3, axis=-1) for phase in range(3)])
