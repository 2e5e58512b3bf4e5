"""Synthetic gusts for a record of means and deviations, and their time scale in a real one."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Annotated, Any, Literal

import numpy as np
import pandas as pd
from pydantic import Field
from scipy.optimize import minimize_scalar

from ..base import (
    Array,
    InputError,
    NonNegative,
    Parameters,
    Positive,
    check_samples,
    random_stream,
    seconds,
)
from ..channels import WIND, fields_with_role
from ..compiled import compiled
from .gust_size import GUST_WINDOW_S, GustSource, estimated_wind_std, gusts_share
from .profile import GUST_STEP_S, Profile

# IEC 61400-1, second-hand: the intensity at 15 m/s, and the length scale above 60 m.
_REFERENCE_INTENSITY = {"A": 0.16, "B": 0.14, "C": 0.12}
_KAIMAL_LENGTH_M = 8.1 * 42
_FINEST_STEP_S = 0.01

GustSpectrum = Literal["exponential", "kaimal"]


class Turbulence(Parameters):
    """Whether `gusts` are added to a coarse record, at what step, and how fast they decay.

    An `iec_class` gives their size where a wind record has no deviation. Measured power may pass
    the rating by the fraction `overshoot` where the record has no maximum. `size_factor`
    multiplies the gusts' deviation, wherever that came from.
    """

    gusts: Annotated[bool, Field(strict=True)] | None = None
    step_s: Annotated[Positive, Field(ge=_FINEST_STEP_S, le=15)] | None = None
    gamma_per_s: Positive = 0.07931
    iec_class: Literal["A", "B", "C"] | None = None
    size_factor: Annotated[NonNegative, Field(le=3)] = 1.0
    overshoot: Annotated[NonNegative, Field(le=0.25)] = 0.2
    source: str = (
        "Checked: gamma, Zhang et al. (IECON 2017). Assumed: the overshoot, as in one measured "
        "turbine of MHKiT's example data."
    )

    def wind_std(self, wind_speed: Array) -> Array:
        """The normal turbulence model of IEC 61400-1 in m/s, for class B if none is named."""
        return _REFERENCE_INTENSITY[self.iec_class or "B"] * (0.75 * wind_speed + 5.6)

    def deviation_of_mean(self, step_s: float) -> float:
        """The deviation of the gusts' mean over `step_s`, over that of the gusts themselves."""
        decays = self.gamma_per_s * step_s
        return math.sqrt(2 * (decays + math.expm1(-decays))) / decays


class GustNoise:
    """Noise of unit variance at `step_s`, as [row of `profile`, step within it].

    Each `purpose` has its own random numbers.
    """

    def __init__(
        self,
        profile: Profile,
        step_s: float,
        turbulence: Turbulence,
        seed: int,
        purpose: str = "exponential",
    ) -> None:
        self.per_row = round(profile.step_s / max(step_s, _FINEST_STEP_S))
        if self.per_row < 2 or not math.isclose(self.per_row * step_s, profile.step_s):
            raise InputError(
                f"{profile.name}: cannot regenerate steps of {profile.step_s:g} s at {step_s:g} s. "
                f"Choose a shorter step that divides the record's, {_FINEST_STEP_S} s or more."
            )
        self._step_s = step_s
        self._decay = math.exp(-turbulence.gamma_per_s * step_s)
        self._random = random_stream(seed, purpose)
        self.last = self._random.standard_normal()

    def exponential(self, rows: int) -> Array:
        """Eq. 7 of Zhang et al. (IECON 2017), stepped exactly and scaled to unit variance."""
        noise = np.empty(rows * self.per_row)
        self.last = _relax(noise, self._random, self._decay, self.last)
        return noise.reshape(rows, self.per_row)

    def kaimal(self, mean_wind: Array) -> Array:
        """Random phases on the Kaimal spectrum. Each row has zero mean and unit variance."""
        hertz = np.fft.rfftfreq(self.per_row, self._step_s)[1:]
        amplitude = (mean_wind[:, None] + 6 * hertz * _KAIMAL_LENGTH_M) ** (-5 / 6)
        waves = amplitude * np.exp(2j * np.pi * self._random.random(amplitude.shape))
        noise = np.fft.irfft(np.pad(waves, ((0, 0), (1, 0))), self.per_row)
        return noise / noise.std(axis=1, keepdims=True)


class WindGusts:
    """Wind at `step_s`, made row by row of `profile` as mean + deviation x unit noise.

    Each step stands for its own mean. In a row of over ten minutes, a part of the deviation is a
    slower change of weather. With
    `first_method`, as in designs of version 1, it is an instant's sample of the row's whole
    deviation, or of the IEC class's.
    """

    def __init__(
        self,
        profile: Profile,
        step_s: float,
        turbulence: Turbulence,
        seed: int,
        spectrum: GustSpectrum = "exponential",
        *,
        first_method: bool = False,
    ) -> None:
        if spectrum not in ("exponential", "kaimal"):
            raise InputError(f'The spectrum is {spectrum!r}. Choose "exponential" or "kaimal".')
        self._noise = GustNoise(profile, step_s, turbulence, seed, spectrum)
        self.per_row = self._noise.per_row
        self._mean = profile.wind
        self._spectrum = spectrum
        self._iec_class = turbulence.iec_class or "B"

        share = 1.0 if first_method else gusts_share(profile.step_s, of_power=False)
        if profile.wind_std is not None:
            self.source = GustSource.RECORDED_WIND
            self._deviation = share * profile.wind_std
        elif turbulence.iec_class or first_method:
            self.source = GustSource.IEC_CLASS
            self._deviation = turbulence.wind_std(profile.wind.astype(np.float64))
        else:
            self.source = GustSource.NEIGHBOURING_MEANS
            self._deviation = estimated_wind_std(profile)
        self._deviation = turbulence.size_factor * self._deviation

        self._weather = None
        if share < 1:
            slow = Turbulence(gamma_per_s=1 / profile.step_s)
            self._weather = GustNoise(profile, step_s, slow, seed, "weather")
            self._weather_deviation = self._deviation * math.sqrt(1 / share**2 - 1)

        # The means of a short row already hold the slower gusts, so the noise must add none.
        self._keeps_row_means = profile.step_s < GUST_WINDOW_S and not first_method
        if not first_method:
            of_step = turbulence.deviation_of_mean(step_s) ** 2
            of_row = (
                turbulence.deviation_of_mean(profile.step_s) ** 2 if self._keeps_row_means else 0
            )
            # A class states the deviation over ten minutes, and the others that within a row.
            stated = 1.0 if self.source is GustSource.IEC_CLASS else 1 - of_row
            self._deviation = self._deviation * math.sqrt((of_step - of_row) / stated)

    def wind(self, rows: slice) -> Array:
        """The wind in m/s during `rows`, which must follow on from the last call's."""
        mean = self._mean[rows].astype(np.float64)
        if self._spectrum == "kaimal":
            wind = self._noise.kaimal(mean)
        else:
            wind = self._noise.exponential(len(mean))
        if self._keeps_row_means:
            wind = standardised(wind)
        wind *= self._deviation[rows, None]
        if self._weather:
            weather = standardised(self._weather.exponential(len(mean)))
            wind += weather * self._weather_deviation[rows, None]
        wind += mean[:, None]
        return np.clip(wind, WIND.lowest, WIND.highest, out=wind).ravel()

    @property
    def notes(self) -> Iterator[str]:
        if self.source is GustSource.IEC_CLASS:
            yield (
                "The record gives no deviation, so gusts follow IEC turbulence class "
                f"{self._iec_class}. That is a design value, above most sites' mean."
            )


def standardised(rows: Array) -> Array:
    """Each row with zero mean and unit variance."""
    centred = rows - rows.mean(axis=1, keepdims=True)
    return centred / np.maximum(centred.std(axis=1, keepdims=True), 1e-12)


@compiled
def _relax(noise: Array, random: np.random.Generator, decay: float, gust: float) -> float:
    """Fill `noise` with a first-order process, and return its last value."""
    kick = math.sqrt(1 - decay**2)
    for sample in range(len(noise)):
        gust = decay * gust + kick * random.standard_normal()
        noise[sample] = gust
    return gust


def synthetic_wind(
    profile: Profile,
    step: str | float = "1s",
    *,
    spectrum: GustSpectrum = "kaimal",
    turbulence: Turbulence | None = None,
    seed: int = 0,
) -> Profile:
    """Make a fine wind record, with synthetic gusts about the means of a coarse one.

    Parameters
    ----------
    profile : Profile
        The means, and their standard deviations. Without those, an IEC class gives the size.
    step : str or float
        The new step, such as "1s" or a number of seconds. It must divide the profile's.
    spectrum : {"kaimal", "exponential"}
        The "exponential" gusts are of the kind that `assess` adds. The "kaimal" ones are
        independent of them, and keep each row's mean and deviation exactly.
    turbulence : Turbulence, optional
        A design's `turbulence`: how fast gusts decay, and their size where none is recorded.
    seed : int
        Seeds the gusts.

    Returns
    -------
    Profile
        The wind in m/s at the new step. A sample takes 16 bytes with the air's temperature.

    Raises
    ------
    InputError
        If the step does not divide the profile's, or there would be over 400 million samples.

    Examples
    --------
    >>> means = relcalc.Profile([8.0, 10.0], "10min", wind_std=[1.0, 1.5])
    >>> gusty = relcalc.synthetic_wind(means, "1s")
    >>> len(gusty), float(gusty.wind[600:].std().round(3))
    (1200, 1.5)
    """
    step_s = seconds(step, "The step")
    gusts = WindGusts(
        profile, step_s, turbulence or Turbulence(), seed, spectrum, first_method=True
    )
    check_samples(len(profile) * gusts.per_row, f"{profile.name} at {step_s:g} s")
    wind = np.empty((len(profile), gusts.per_row))
    for rows in profile.slices(2**20 // gusts.per_row):
        wind[rows] = gusts.wind(rows).reshape(-1, gusts.per_row)
    held: dict[str, Any] = {
        column: values.repeat(gusts.per_row)
        for column, values in profile.channels.items()
        if column in fields_with_role("surrounding", "operating condition")
    }
    synthetic = f"Gusts within each {profile.step_s:g} s are synthetic, at {step_s:g} s."
    notes = (*profile.notes, synthetic, *gusts.notes)
    return replace(
        profile,
        wind_speed=wind.ravel(),
        step_s=step_s,
        wind_std=None,
        notes=notes,
        files=(),
        **held,
    )


def autocorrelation(
    profile: Profile, *, window_s: float = 600, max_lag_s: float = 60
) -> "pd.Series[float]":
    """Find the autocorrelation of the gusts in a fine wind record.

    A gust is the wind less the mean of its window, over that window's standard deviation.

    Parameters
    ----------
    profile : Profile
        Wind at a step of 10 s or less.
    window_s : float
        The length of a window, in s.
    max_lag_s : float
        The longest lag, in s.

    Returns
    -------
    pandas.Series
        The autocorrelation, by lag in s.

    Raises
    ------
    InputError
        If the profile is too coarse, shorter than a window, or never varies.

    Examples
    --------
    >>> means = relcalc.Profile(np.full(50, 9.0), "10min")
    >>> gusty = relcalc.synthetic_wind(means, "1s", spectrum="exponential")
    >>> float(relcalc.autocorrelation(gusty)[10.0].round(1))
    0.4
    """
    window_s = seconds(window_s, "The window")
    size = round(window_s / profile.step_s)
    lags = round(seconds(max_lag_s, "The lag") / profile.step_s) + 1
    lags_fit_a_window = 1 < lags < size
    if profile.step_s > GUST_STEP_S or not lags_fit_a_window or size > len(profile):
        raise InputError(
            f"{profile.name}: gusts need a step of {GUST_STEP_S:g} s or less, and a record longer "
            f"than the window of {window_s:g} s, itself longer than the lags. Give a finer record."
        )
    windows = profile.wind[: len(profile) // size * size].reshape(-1, size)
    products = np.zeros(lags)
    for batch in np.array_split(windows, math.ceil(windows.size / 2**20)):
        gusty = batch[np.ptp(batch, axis=1) > 0].astype(np.float64)
        gusts = (gusty - gusty.mean(axis=1, keepdims=True)) / gusty.std(axis=1, keepdims=True)
        products += np.fft.irfft((np.abs(np.fft.rfft(gusts, 2 * size)) ** 2).sum(axis=0))[:lags]
    if products[0] == 0:
        raise InputError(f"{profile.name}: the wind never varies. Give a record with gusts.")
    products /= size - np.arange(lags)
    return pd.Series(
        products / products[0], pd.Index(np.arange(lags) * profile.step_s, name="lag_s")
    )


def fit_gamma(profile: Profile, *, window_s: float = 600, max_lag_s: float = 60) -> float:
    """Find the gamma for which exp(-gamma lag) best fits the gusts' `autocorrelation`.

    Parameters
    ----------
    profile : Profile
        Wind at a step of 10 s or less.
    window_s : float
        The length of a window, in s.
    max_lag_s : float
        The longest lag that is fitted, in s.

    Returns
    -------
    float
        Gamma in 1/s, for a design's ``turbulence.gamma_per_s``.

    Raises
    ------
    InputError
        If the profile is too coarse, shorter than a window, or never varies.

    Examples
    --------
    >>> means = relcalc.Profile(np.full(50, 9.0), "10min")
    >>> gusty = relcalc.synthetic_wind(means, "1s", spectrum="exponential")
    >>> round(relcalc.fit_gamma(gusty), 1)
    0.1
    """
    measured = autocorrelation(profile, window_s=window_s, max_lag_s=max_lag_s)
    lags_s = measured.index.to_numpy()

    def misfit(log_gamma: float) -> float:
        return float(np.sum((np.exp(-math.exp(log_gamma) * lags_s) - measured) ** 2))

    return math.exp(minimize_scalar(misfit, bounds=(-9, 3), method="bounded").x)
