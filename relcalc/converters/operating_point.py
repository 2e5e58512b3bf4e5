"""What a converter must deliver at its AC terminals, and what the grid asks of it there."""

import math
from dataclasses import dataclass
from typing import Annotated

import numpy as np
from numpy.typing import NDArray
from pydantic import Field

from ..base import Array, Indices, NonNegative, Number, Parameters, Positive

Phasors = NDArray[np.inexact]


@dataclass(frozen=True, eq=False)
class OperatingPoint:
    """The AC terminals of a balanced three-phase converter, with one entry for each load.

    Attributes
    ----------
    voltage_v : ndarray
        The phasor of the phase voltage, in V peak.
    current_a : ndarray
        The phasor of the phase current, in A peak. It flows out of the converter, so an
        inverter's power is positive.
    frequency_hz : ndarray
        The fundamental frequency, in Hz.
    running : ndarray of bool, or bool
        Where it is false, the converter does not switch.
    """

    voltage_v: Phasors
    current_a: Phasors
    frequency_hz: Array
    running: NDArray[np.bool_] | bool = True

    @property
    def power_w(self) -> Array:
        """The active power that the three phases deliver."""
        return 1.5 * (self.voltage_v * self.current_a.conj()).real

    @property
    def displacement_rad(self) -> Array:
        """How far the voltage leads the current."""
        return np.angle(self.voltage_v) - np.angle(self.current_a)

    def distinct(self) -> tuple["OperatingPoint", Indices]:
        """The points without repeats, and for each load the index of its point among them.

        A converter depends on only some of what a turbine's record varies.
        """
        fields = np.broadcast_arrays(
            self.voltage_v, self.current_a, self.frequency_hz, self.running
        )
        rows = np.column_stack(fields).astype(np.complex128)
        # Each row as one string of bytes, which np.unique sorts faster than rows.
        keys = rows.view(f"V{rows.itemsize * rows.shape[1]}").ravel()
        _, first, places = np.unique(keys, return_index=True, return_inverse=True)
        return OperatingPoint(*(field[first] for field in fields)), places


class Grid(Parameters):
    """A stiff grid behind an inductor.

    `efficiency` is the share of the converter's input power that reaches the grid. While the
    turbine runs, it supplies `reactive_power_var`; a negative value absorbs it.
    """

    phase_peak_v: Positive
    frequency_hz: Positive
    filter_inductance_h: NonNegative = 0.0
    efficiency: Annotated[Positive, Field(le=1)] = 1.0
    reactive_power_var: Number = 0.0

    def operating_point(self, power_w: Array, reactive_var: Array) -> OperatingPoint:
        """The converter's terminals while the grid receives this active and reactive power."""
        apparent_va = power_w + 1j * reactive_var
        current_a = np.conj(apparent_va) / (1.5 * self.phase_peak_v)
        reactance_ohm = 2 * math.pi * self.frequency_hz * self.filter_inductance_h
        voltage_v = self.phase_peak_v + 1j * reactance_ohm * current_a
        return OperatingPoint(voltage_v, current_a, np.full(power_w.shape, self.frequency_hz))
