"""A site's wind and air temperature, sampled at one fixed step."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Self

import numpy as np
import pandas as pd

from ..base import YEAR_S, Array, InputError, finite_series, real_number, seconds
from ..channels import AIR, CHANNELS, fields_with_role

# At this step or finer, the samples themselves show the turbulence.
GUST_STEP_S = 10.0


@dataclass(frozen=True, eq=False)
class Profile:
    """A mission profile: the wind at hub height, or what stands in for it, at one fixed step.

    Each sample is the mean over one step. Give exactly one of `wind_speed`, `power_w` and
    `junction_c`, and give every series the same length.

    Attributes
    ----------
    wind_speed : array_like or None
        In m/s.
    step_s : float or str
        The step, in s or like "10min".
    wind_std : array_like, optional
        The wind's standard deviation within each step, in m/s.
    temperature : array_like, optional
        The outdoor air's, in degC.
    name : str
        What messages and results call it.
    notes : tuple of str
        Sentences that pass into every result.
    power_w : array_like, optional
        The measured power of all the design's turbines, in W.
    junction_c : array_like, optional
        A chip's junction temperature, in degC.
    files : tuple of Path
        The files that it was read from.
    unread : mapping
        For a reader's option, the columns of those files that it could name.
    power_std_w : array_like, optional
        The power's standard deviation within each step, in W.
    coolant_c, reactive_var, generator_rpm : array_like, optional
        The measured coolant in degC, reactive power supplied in var, and generator speed in rpm.
        Each replaces the modelled one.
    dates_s : ndarray, optional
        A row for each unbroken stretch: when it begins in the profile in s, and on the calendar
        in s since 1970.
    power_max_w : array_like, optional
        The highest power within each step, in W.
    strong_wind_m_per_s : float, optional
        Beside `power_w`, the wind that the generating turbine met or passed for two hours in all.
        It only shows whether the power should have reached the design's rating.
    """

    wind_speed: Array | None
    step_s: float
    wind_std: Array | None = None
    temperature: Array | None = None
    name: str = "profile"
    notes: tuple[str, ...] = ()
    power_w: Array | None = None
    junction_c: Array | None = None
    files: tuple[Path, ...] = ()
    unread: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    power_std_w: Array | None = None
    coolant_c: Array | None = None
    reactive_var: Array | None = None
    generator_rpm: Array | None = None
    dates_s: Array | None = None
    power_max_w: Array | None = None
    strong_wind_m_per_s: float | None = None

    def __post_init__(self) -> None:
        if not isinstance(self.step_s, int | float):
            object.__setattr__(self, "step_s", seconds(self.step_s, f"{self.name}: the step"))
        if not 0 < self.step_s < math.inf:
            raise InputError(f"{self.name}: the step is {self.step_s} s. Give a positive one.")
        if len(self.channels.keys() & fields_with_role("driver")) != 1:
            raise InputError(
                f"{self.name}: give exactly one of wind_speed, power_w and junction_c."
            )
        for column, given in self.channels.items():
            values = finite_series(given, f"{self.name}: {column}", compact=True)
            object.__setattr__(self, column, values)
            if len(values) == 0 or len(values) != len(self):
                raise InputError(
                    f"{self.name}: {column} has {len(values)} samples. Give every column the same "
                    "number, and at least one."
                )
            channel = CHANNELS[column]
            low, high = channel.lowest, channel.highest
            if values.min() < low or values.max() > high:
                position = int(((values < low) | (values > high)).argmax())
                raise InputError(
                    f"{self.name}: {column} is {values[position]:g} at position {position}. "
                    f"Give values from {low:g} to {high:g} {channel.unit}."
                )

    def __len__(self) -> int:
        return len(next(iter(self.channels.values())))

    @property
    def channels(self) -> dict[str, Array]:
        """The series that it has, by field. The one that drives the converter is first."""
        series = {column: getattr(self, column) for column in CHANNELS}
        return {column: values for column, values in series.items() if values is not None}

    @property
    def wind(self) -> Array:
        """The `wind_speed`. It raises `InputError` if the profile has none."""
        if self.wind_speed is None:
            raise InputError(
                f"{self.name} has no wind speed, which this needs. Give a wind record."
            )
        return self.wind_speed

    def slices(self, rows: int) -> Iterator[slice]:
        """The record in order, `rows` at a time, or at least one."""
        rows = max(rows, 1)
        return (slice(first, first + rows) for first in range(0, len(self), rows))

    @property
    def years(self) -> float:
        """The length of the record, in years of 365 days."""
        return len(self) * self.step_s / YEAR_S

    def calendar_s(self, record_s: Array) -> Array:
        """Times in the record as s since 1970, with its gaps put back; unchanged with no dates."""
        if self.dates_s is None:
            return record_s
        begins_s, dates_s = self.dates_s.T
        stretch = np.maximum(np.searchsorted(begins_s, record_s, side="right") - 1, 0)
        return record_s + (dates_s - begins_s)[stretch]

    def resample(self, step_s: float | str) -> Self:
        """Average over a longer step.

        Parameters
        ----------
        step_s : float or str
            A whole number of the present steps, like 3600 or "1h".
        """
        step_s = seconds(step_s, f"{self.name}: the new step")
        size = round(step_s / self.step_s)
        if not (1 <= size <= len(self) and math.isclose(size * self.step_s, step_s)):
            raise InputError(
                f"{self.name}: cannot average {len(self)} steps of {self.step_s:g} s over "
                f"{step_s:g} s. Choose a whole multiple of the step, within the record's length."
            )
        if size == 1:
            return self
        rows, left_over = divmod(len(self), size)

        def blocks(values: Array) -> Array:
            return values[: rows * size].reshape(rows, size)

        means = {
            column: blocks(values).mean(axis=1, dtype=np.float64)
            for column, values in self.channels.items()
        }
        for channel in CHANNELS.values():
            if channel.maximum_of and channel.field in self.channels:
                means[channel.field] = blocks(self.channels[channel.field]).max(axis=1)
            if channel.deviation_of not in self.channels:
                continue
            deviation = self.channels.get(channel.field)
            if deviation is not None or self.step_s <= GUST_STEP_S:
                within = 0 if deviation is None else blocks(deviation**2).mean(axis=1)
                between = blocks(self.channels[channel.deviation_of]).var(axis=1)
                means[channel.field] = np.sqrt(within + between)
        dropped = f"The last {left_over} samples do not fill a step of {step_s:g} s: left out."
        return replace(
            self,
            **means,
            step_s=float(step_s),
            notes=(*self.notes, dropped) if left_over else self.notes,
        )

    def no_finer_than(self, step_s: float | str) -> Self:
        """As `resample`, but a profile that is already as coarse stays as it is.

        Parameters
        ----------
        step_s : float or str
            The shortest step wanted, like 3600 or "1h".
        """
        return self.resample(max(seconds(step_s, f"{self.name}: the new step"), self.step_s))

    def scale_to_mean(self, wind_speed: float) -> Self:
        """Scale the wind's speed and its deviation by one factor.

        Parameters
        ----------
        wind_speed : float
            The mean wanted, in m/s.
        """
        mean = float(self.wind.mean(dtype=np.float64))
        if not (mean > 0 and 0 < real_number(wind_speed, "The mean wind") < math.inf):
            raise InputError(
                f"{self.name}: cannot scale a mean wind of {mean:g} m/s to {wind_speed:g} m/s. "
                "Both must be positive."
            )
        factor = wind_speed / mean
        return replace(
            self,
            wind_speed=self.wind * factor,
            wind_std=None if self.wind_std is None else self.wind_std * factor,
            notes=(
                *self.notes,
                f"The wind is scaled from a mean of {mean:.2f} to {wind_speed:.2f} m/s.",
            ),
        )

    def with_ambient(self, celsius: float | None) -> Self:
        """Hold the air at one temperature throughout.

        Parameters
        ----------
        celsius : float or None
            In degC. None changes nothing.
        """
        if celsius is None:
            return self
        low, high = AIR.lowest, AIR.highest
        if not (low <= real_number(celsius, "The ambient") <= high):
            raise InputError(f"The ambient is {celsius!r}. Give {low:g} to {high:g} degC.")
        note = f"The air is held at {celsius:g} degC, so its daily and yearly cycles are missing."
        return replace(
            self, temperature=np.broadcast_to(float(celsius), len(self)), notes=(*self.notes, note)
        )

    def wind_bins(self, width: float = 1.0) -> "pd.Series[float]":
        """The share of the time that the wind spends in each bin.

        Parameters
        ----------
        width : float
            The bins' width in m/s. They are centred on its multiples.
        """
        if not 0.01 <= real_number(width, "The bin width") < math.inf:
            raise InputError(f"The bin width is {width} m/s. Give 0.01 or more.")
        counts = np.bincount(np.floor(self.wind / width + 0.5).astype(np.int64))
        centres = pd.Index(np.arange(len(counts)) * width, name="wind_speed")
        return pd.Series(counts / len(self), index=centres, name="share")
