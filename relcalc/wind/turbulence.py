"""Synthetic gusts for a record of means and deviations, and their time scale in a real one."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any, Literal

import numpy as np
import pandas as pd
from scipy.optimize import minimize_scalar

from ..base import Array, InputError, Parameters, Positive, check_samples, random_stream, seconds
from ..channels import WIND, fields_with_role
from ..compiled import compiled
from .profile import GUST_STEP_S, Profile

# IEC 61400-1, second-hand: the intensity at 15 m/s, and the length scale above 60 m.
_REFERENCE_INTENSITY = {"A": 0.16, "B": 0.14, "C": 0.12}
_KAIMAL_LENGTH_M = 8.1 * 42
_FINEST_STEP_S = 0.01

GustSpectrum = Literal["exponential", "kaimal"]


class Turbulence(Parameters):
    """How fast gusts decay, and how large they are where a record gives no deviation."""

    gamma_per_s: Positive = 0.07931
    iec_class: Literal["A", "B", "C"] = "B"
    source: str = "Checked: gamma, Zhang et al. (IECON 2017). Assumed: the class."

    def wind_std(self, wind_speed: Array) -> Array:
        """The normal turbulence model of IEC 61400-1, in m/s."""
        return _REFERENCE_INTENSITY[self.iec_class] * (0.75 * wind_speed + 5.6)


class Gusts:
    """Wind at `step_s`, made row by row of `profile` as mean + deviation x unit noise."""

    def __init__(
        self,
        profile: Profile,
        step_s: float,
        turbulence: Turbulence,
        seed: int,
        spectrum: GustSpectrum = "exponential",
    ) -> None:
        self.per_row = round(profile.step_s / max(step_s, _FINEST_STEP_S))
        if self.per_row < 2 or not math.isclose(self.per_row * step_s, profile.step_s):
            raise InputError(
                f"{profile.name}: cannot regenerate steps of {profile.step_s:g} s at {step_s:g} s. "
                f"Choose a shorter step that divides the record's, {_FINEST_STEP_S} s or more."
            )
        if spectrum not in ("exponential", "kaimal"):
            raise InputError(f'The spectrum is {spectrum!r}. Choose "exponential" or "kaimal".')
        self._profile = profile
        self._step_s = step_s
        self._turbulence = turbulence
        self._spectrum = spectrum
        self._random = random_stream(seed, spectrum)
        self._gust = self._random.standard_normal()

    def wind(self, rows: slice) -> Array:
        """The wind in m/s during `rows`, which must follow on from the last call's."""
        mean = self._profile.wind[rows].astype(np.float64)
        std = self._profile.wind_std
        std = self._turbulence.wind_std(mean) if std is None else std[rows]
        wind = self._kaimal(mean) if self._spectrum == "kaimal" else self._exponential(len(mean))
        wind *= std[:, None]
        wind += mean[:, None]
        return np.clip(wind, WIND.lowest, WIND.highest, out=wind).ravel()

    @property
    def notes(self) -> Iterator[str]:
        yield f"Gusts within each {self._profile.step_s:g} s are synthetic, at {self._step_s:g} s."
        if self._profile.wind_std is None:
            yield (
                "The record gives no deviation, so gusts follow IEC turbulence class "
                f"{self._turbulence.iec_class}. That is a design value, above most sites' mean."
            )

    def _exponential(self, rows: int) -> Array:
        """Eq. 7 of Zhang et al. (IECON 2017), stepped exactly and scaled to unit variance."""
        noise = np.empty(rows * self.per_row)
        decay = math.exp(-self._turbulence.gamma_per_s * self._step_s)
        self._gust = _relax(noise, self._random, decay, self._gust)
        return noise.reshape(rows, self.per_row)

    def _kaimal(self, mean: Array) -> Array:
        """Random phases on the Kaimal spectrum. Each row has zero mean and unit variance."""
        hertz = np.fft.rfftfreq(self.per_row, self._step_s)[1:]
        amplitude = (mean[:, None] + 6 * hertz * _KAIMAL_LENGTH_M) ** (-5 / 6)
        waves = amplitude * np.exp(2j * np.pi * self._random.random(amplitude.shape))
        noise = np.fft.irfft(np.pad(waves, ((0, 0), (1, 0))), self.per_row)
        return noise / noise.std(axis=1, keepdims=True)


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
        The means, and their standard deviations if it has them.
    step : str or float
        The new step, such as "1s" or a number of seconds. It must divide the profile's.
    spectrum : {"kaimal", "exponential"}
        The "exponential" gusts are those that `assess` regenerates. The "kaimal" ones are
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
    gusts = Gusts(profile, step_s, turbulence or Turbulence(), seed, spectrum)
    check_samples(len(profile) * gusts.per_row, f"{profile.name} at {step_s:g} s")
    wind = np.empty((len(profile), gusts.per_row))
    for rows in profile.slices(2**20 // gusts.per_row):
        wind[rows] = gusts.wind(rows).reshape(-1, gusts.per_row)
    held: dict[str, Any] = {
        column: values.repeat(gusts.per_row)
        for column, values in profile.channels.items()
        if column in fields_with_role("surrounding", "operating condition")
    }
    notes = (*profile.notes, *gusts.notes)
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
