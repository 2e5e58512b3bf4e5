"""The liquid loop, fitted to a measured coolant."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy.optimize import least_squares

from ..base import Array, InputError
from ..design import Design
from ..engine.power import TurbineLoad, checked_settings
from ..example_year import profile_for
from ..thermal.cooler import Coolant, Cooling
from ..wind.profile import Profile

FORMAT_VERSION = 1
_KEYS = "thermostat_c", "idle_rise_k", "rated_rise_k", "lag_s", "standstill_lag_s"
# The search runs on the temperatures in units of 5 K, and on the logarithms of the lags.
_UNIT_K = 5.0
_BOUNDS = [-10, 0, 0, np.log(10), np.log(10)], [15, 10, 10, np.log(1e6), np.log(1e6)]
# A value is not identified if such a unit of it, with the others refitted, moves the coolant less.
_LEAST_EFFECT_K = 0.1
# Of this many stretches, every fourth is held back, so that both parts see each season.
_STRETCHES, _LEAST_ROWS = 16, 96
# From a lighter load than this, the rise at the rating would be a guess.
_LEAST_PEAK = 0.25


@dataclass(frozen=True, eq=False)
class Calibration:
    """`design` has the fitted loop, and its coolers on it.

    `fit_rms_k` is the error on the rows that were fitted, and `test_rms_k` on the quarter that was
    `held_back`. `fixed_rms_k` is that quarter's error under the best fixed coolant. The record
    cannot tell the values in `unidentified`, which stay as near the design's own as it allows.
    """

    design: Design
    fit_rms_k: float
    test_rms_k: float
    fixed_rms_k: float
    unidentified: tuple[str, ...]
    coolant_c: pd.DataFrame

    @property
    def values(self) -> dict[str, float]:
        """The keys of the fitted [cooling]."""
        return {key: getattr(self.design.cooling, key) for key in _KEYS}

    def to_dict(self) -> dict[str, Any]:
        """Plain values for strict JSON."""
        errors = {key: getattr(self, key) for key in ("fit_rms_k", "test_rms_k", "fixed_rms_k")}
        return {
            "format_version": FORMAT_VERSION,
            "design": self.design.name,
            "cooling": self.values,
            **errors,
            "unidentified": list(self.unidentified),
        }


def calibrate(design: Design, profile: Profile) -> Calibration:
    """Fit the liquid loop of `design`, or a new one, to the coolant that `profile` measured.

    The result's `coolant_c` has each row's `measured` and `modelled` value, and `held_back`.
    """
    site = profile_for(design, profile)
    measured_c, air_c = _channels(design, site)
    load = TurbineLoad(design, site, checked_settings()).load(slice(None))
    if 0 < load.max() < _LEAST_PEAK:
        raise InputError(
            f"{site.name} reaches only {load.max():.0%} of the rating of {design.name}. Check "
            "--power-unit and the design's rating, or give a record with more wind."
        )
    held_back = np.arange(len(site)) * _STRETCHES // len(site) % 4 == 2

    def modelled_c(trial: Array) -> Array:
        return Coolant(Cooling.model_construct(**_values(trial)), site.step_s).follow(load, air_c)

    def misses(trial: Array) -> Array:
        errors_k = (modelled_c(trial) - measured_c)[~held_back]
        # The slight pull to the design's own values decides only where the record does not.
        return np.append(errors_k / np.sqrt(len(errors_k)), 0.1 * _LEAST_EFFECT_K * (trial - own))

    values = np.array([getattr(design.cooling or Cooling(), key) for key in _KEYS])
    own = np.clip(np.append(values[:3] / _UNIT_K, np.log(values[3:])), *_BOUNDS)
    # The thermostat puts a kink in the error, so it is tried from several sides.
    levels = np.quantile(measured_c[~held_back], [0, 0.3, 0.7]) / _UNIT_K
    starts = [own, *(np.clip([level, *own[1:]], *_BOUNDS) for level in levels)]
    best = min((least_squares(misses, x, bounds=_BOUNDS) for x in starts), key=lambda fit: fit.cost)

    if beyond := [
        key for key, at in zip(_KEYS, np.isclose(best.x, _BOUNDS[1], atol=0.05), strict=True) if at
    ]:
        raise InputError(
            f"{site.name}: no liquid loop follows this coolant, since {beyond[0]} would pass "
            f"{_values(np.array(_BOUNDS[1]))[beyond[0]]:.3g}. Check that --coolant is the "
            "liquid's own sensor. If the liquid is held steady, give each cooler a coolant_c."
        )
    slopes = np.asarray(best.jac)[: -len(_KEYS)]
    unidentified = tuple(
        key for column, key in enumerate(_KEYS) if _own_effect_k(slopes, column) < _LEAST_EFFECT_K
    )
    fitted = {key: float(f"{value:.3g}") for key, value in _values(best.x).items()}
    found_c = Coolant(Cooling.model_validate(fitted), site.step_s).follow(load, air_c)
    fit_k, test_k = (_rms((found_c - measured_c)[rows]) for rows in (~held_back, held_back))
    source = (
        f"Calibrated to the coolant of {site.files[0].name if site.files else site.name}. It "
        f"misses the quarter of that record that was held back by {test_k:.2g} K rms."
    ) + f" Not identified by it, and so assumed: {', '.join(unidentified)}." * bool(unidentified)
    on_the_loop = dict.fromkeys(design.in_every_converter("cooler.coolant_c"))
    return Calibration(
        design.replace({"cooling": fitted | {"source": source}} | on_the_loop),
        fit_k,
        test_k,
        _rms(measured_c[held_back] - measured_c[~held_back].mean()),
        unidentified,
        pd.DataFrame({"measured": measured_c, "modelled": found_c, "held_back": held_back}),
    )


def _channels(design: Design, site: Profile) -> tuple[Array, Array]:
    if site.coolant_c is None:
        columns = ", ".join(map(repr, site.unread.get("coolant", ())))
        raise InputError(
            f"{site.name} has no coolant to fit. Name its column with --coolant"
            + f", such as {columns}" * bool(columns)
            + "."
        )
    if site.temperature is None:
        raise InputError(f"{site.name} has no air temperature. Give --temperature or --ambient.")
    if len(site) < _LEAST_ROWS:
        raise InputError(f"{site.name} has {len(site)} rows. Give {_LEAST_ROWS} or more to fit.")
    if all(each.cooler.cabinet_rise_k is not None for each in design.converters.values()):
        raise InputError(
            f"{design.name} has all its coolers in cabinet air, so none would be on a loop. Remove "
            "cabinet_rise_k from those that the liquid cools."
        )
    return site.coolant_c.astype(np.float64), site.temperature.astype(np.float64)


def _values(trial: Array) -> dict[str, Any]:
    return dict(zip(_KEYS, [*(_UNIT_K * trial[:3]), *np.exp(trial[3:])], strict=True))


def _own_effect_k(slopes: Array, column: int) -> float:
    others = np.delete(slopes, column, axis=1)
    mimicked = others @ np.linalg.lstsq(others, slopes[:, column], rcond=1e-4)[0]
    return float(np.linalg.norm(slopes[:, column] - mimicked))


def _rms(errors_k: Array) -> float:
    return float(np.sqrt(np.mean(errors_k**2)))
