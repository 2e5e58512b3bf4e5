"""The liquid loop, fitted to a measured coolant, and the design file that has it."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import tomlkit
from scipy.optimize import OptimizeResult, least_squares

from ..base import Array, InputError
from ..channels import COOLANT
from ..design import Design
from ..engine.power import TurbineLoad
from ..engine.settings import checked_settings
from ..example_year import profile_for
from ..files import check_outputs, write_atomically
from ..readers.designs import load_design, relocated
from ..readers.text import read_text
from ..thermal.cooler import Coolant, Cooling
from ..wind.profile import Profile

FORMAT_VERSION = 1
_KEYS = "thermostat_c", "idle_rise_k", "rated_rise_k", "lag_s", "standstill_lag_s"
# The search runs on a point: the temperatures in units of 5 K, and the logarithms of the lags.
_UNIT_K = 5.0
_LOWEST = np.array([-10, 0, 0, np.log(10), np.log(10)])
_HIGHEST = np.array([15, 10, 10, np.log(1e6), np.log(1e6)])
# A value is not identified if such a unit of it, with the others refitted, moves the coolant less.
_LEAST_EFFECT_K = 0.1
# Of this many stretches, every fourth is held back, so that both parts see each season.
_STRETCHES = 16
_LEAST_ROWS = 96
# From a lighter load than this, the rise at the rating would be a guess.
_LEAST_PEAK = 0.25


@dataclass(frozen=True, eq=False)
class Calibration:
    """A liquid loop that `calibrate` has fitted, and how well it fits.

    Attributes
    ----------
    design : Design
        The design with the fitted loop, and its coolers on it.
    fit_rms_k : float
        The rms error of the coolant on the rows that were fitted, in K.
    test_rms_k : float
        The same on the quarter of the rows that was held back.
    fixed_rms_k : float
        That quarter's error under the best fixed coolant temperature.
    unidentified : tuple of str
        The keys that the profile cannot tell. They stay as near the design's own as it allows.
    coolant_c : pandas.DataFrame
        Each row's `measured` and `modelled` coolant in degC, and whether it was `held_back`.
    """

    design: Design
    fit_rms_k: float
    test_rms_k: float
    fixed_rms_k: float
    unidentified: tuple[str, ...]
    coolant_c: pd.DataFrame

    @property
    def values(self) -> dict[str, float]:
        """The fitted values, by their keys in the design's `[cooling]`."""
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
    """Fit a design's liquid loop to a measured coolant temperature.

    A quarter of the rows is held back from the fit, to test it on.

    Parameters
    ----------
    design : Design
        The turbine and its converter. If it has no loop, it gets one.
    profile : Profile
        At least 96 rows, with the coolant and the air temperature.

    Returns
    -------
    Calibration
        The design with the fitted loop, and the errors of the fit.

    Raises
    ------
    InputError
        If the profile lacks a channel, is too short or too lightly loaded, or has a coolant that no
        loop follows; or if the design has no cooler that a liquid could cool.

    Examples
    --------
    A synthetic coolant, made by a loop whose thermostat opens at 40 degC:

    >>> design = relcalc.load_design("reference-2mw")
    >>> power_w = np.tile(np.repeat([2e5, 2e6, 0, 1e6], 12), 4)
    >>> channels = {"power_w": power_w, "temperature": np.linspace(0, 35, len(power_w))}
    >>> truth = design.replace({"cooling.thermostat_c": 40})
    >>> coolant_c = relcalc.simulate(truth, relcalc.Profile(None, 600, **channels)).coolant_c
    >>> profile = relcalc.Profile(None, 600, coolant_c=coolant_c, **channels)
    >>> relcalc.calibrate(design, profile).values["thermostat_c"]
    40.0
    """
    profile = profile_for(design, profile)
    measured_c, air_c = _checked_temperatures(design, profile)
    load = _checked_load(design, profile)
    stretch = np.arange(len(profile)) * _STRETCHES // len(profile)
    held_back = stretch % 4 == 2
    fitted = ~held_back

    def coolant_c(values: dict[str, Any]) -> Array:
        return Coolant(Cooling.model_construct(**values), profile.step_s).follow(load, air_c)

    fit = _best_fit(
        lambda values: (coolant_c(values) - measured_c)[fitted],
        design.cooling or Cooling(),
        thermostats_c=np.quantile(measured_c[fitted], [0, 0.3, 0.7]),
    )
    _refuse_upper_bounds(fit.x, profile)
    values = {key: float(f"{value:.3g}") for key, value in _values_at(fit.x).items()}
    modelled_c = coolant_c(values)
    errors_k = modelled_c - measured_c
    test_rms_k = _rms(errors_k[held_back])
    unidentified = _unidentified(fit)

    changes: dict[str, Any] = {
        "cooling": values | {"source": _source(profile, test_rms_k, unidentified)}
    }
    for key in design.in_every_converter("cooler.coolant_c"):
        changes[key] = None  # a cooler with no fixed coolant is on the loop
    return Calibration(
        design=design.replace(changes),
        fit_rms_k=_rms(errors_k[fitted]),
        test_rms_k=test_rms_k,
        fixed_rms_k=_rms(measured_c[held_back] - measured_c[fitted].mean()),
        unidentified=unidentified,
        coolant_c=pd.DataFrame(
            {"measured": measured_c, "modelled": modelled_c, "held_back": held_back}
        ),
    )


def _checked_temperatures(design: Design, profile: Profile) -> tuple[Array, Array]:
    """The measured coolant and air, if a loop can be fitted to them."""
    if profile.coolant_c is None:
        remedy = "Name its column with --coolant"
        candidates = profile.unread.get(COOLANT.option)
        if candidates:
            remedy += f", such as {', '.join(map(repr, candidates))}"
        raise InputError(f"{profile.name} has no coolant to fit. {remedy}.")
    if profile.temperature is None:
        raise InputError(f"{profile.name} has no air temperature. Give --temperature or --ambient.")
    if len(profile) < _LEAST_ROWS:
        raise InputError(
            f"{profile.name} has {len(profile)} rows. Give {_LEAST_ROWS} or more to fit."
        )
    if all(each.cooler.cabinet_rise_k is not None for each in design.converters.values()):
        raise InputError(
            f"{design.name} has all its coolers in cabinet air, so none would be on a loop. Remove "
            "cabinet_rise_k from those that the liquid cools."
        )
    return profile.coolant_c.astype(np.float64), profile.temperature.astype(np.float64)


def _checked_load(design: Design, profile: Profile) -> Array:
    load = TurbineLoad(design, profile, checked_settings(power_model="curve", gusts=False)).load(
        slice(None)
    )
    if 0 < load.max() < _LEAST_PEAK:
        raise InputError(
            f"{profile.name} reaches only {load.max():.0%} of the rating of {design.name}. Check "
            "--power-unit and the design's rating, or give a record with more wind."
        )
    return load


def _point_of(cooling: Cooling) -> Array:
    values = np.array([getattr(cooling, key) for key in _KEYS])
    return np.append(values[:3] / _UNIT_K, np.log(values[3:]))


def _values_at(point: Array) -> dict[str, Any]:
    return dict(zip(_KEYS, [*(_UNIT_K * point[:3]), *np.exp(point[3:])], strict=True))


def _best_fit(
    errors_of: Callable[[dict[str, Any]], Array], own: Cooling, thermostats_c: Array
) -> OptimizeResult:
    """Search from the design's `own` loop, and from that loop with each of `thermostats_c`."""
    own_point = np.clip(_point_of(own), _LOWEST, _HIGHEST)

    def residuals(point: Array) -> Array:
        errors_k = errors_of(_values_at(point))
        # The slight pull to the design's own values decides only where the profile does not.
        pull_k = 0.1 * _LEAST_EFFECT_K * (point - own_point)
        return np.append(errors_k / np.sqrt(len(errors_k)), pull_k)

    # The thermostat puts a kink in the error, so it is tried from several sides.
    starts = [own_point]
    for thermostat_c in thermostats_c:
        starts.append(np.clip([thermostat_c / _UNIT_K, *own_point[1:]], _LOWEST, _HIGHEST))
    fits = [least_squares(residuals, start, bounds=(_LOWEST, _HIGHEST)) for start in starts]
    return min(fits, key=lambda fit: fit.cost)


def _refuse_upper_bounds(point: Array, profile: Profile) -> None:
    for key, at_bound in zip(_KEYS, np.isclose(point, _HIGHEST, atol=0.05), strict=True):
        if at_bound:
            raise InputError(
                f"{profile.name}: no liquid loop follows this coolant, since {key} would pass "
                f"{_values_at(_HIGHEST)[key]:.3g}. Check that --coolant is the "
                "liquid's own sensor. If the liquid is held steady, give each cooler a coolant_c."
            )


def _unidentified(fit: OptimizeResult) -> tuple[str, ...]:
    """The keys whose effect on the coolant the other keys can all but mimic."""
    slopes = np.asarray(fit.jac)[: -len(_KEYS)]  # without the rows of the pull
    keys = []
    for column, key in enumerate(_KEYS):
        others = np.delete(slopes, column, axis=1)
        mimicked = others @ np.linalg.lstsq(others, slopes[:, column], rcond=1e-4)[0]
        if np.linalg.norm(slopes[:, column] - mimicked) < _LEAST_EFFECT_K:
            keys.append(key)
    return tuple(keys)


def _source(profile: Profile, test_rms_k: float, unidentified: tuple[str, ...]) -> str:
    record = profile.files[0].name if profile.files else profile.name
    source = (
        f"Calibrated to the coolant of {record}. It misses the quarter of that record that was "
        f"held back by {test_rms_k:.2g} K rms."
    )
    if unidentified:
        source += f" Not identified by it, and so assumed: {', '.join(unidentified)}."
    return source


def _rms(errors_k: Array) -> float:
    return float(np.sqrt(np.mean(errors_k**2)))


def write_calibrated(
    calibration: Calibration, original: Path, out: Path, inputs: Sequence[Path]
) -> None:
    """Copy the design file `original` with the fitted loop. Its comments and layout stay."""
    check_outputs([out], [original, *calibration.design.files, *inputs])
    document: Any = tomlkit.parse(read_text(original))
    mark = "Calibrated: [cooling]."
    document["source"] = f"{document.get('source', '').removesuffix(mark)} {mark}".strip()
    _set_cooling(document, calibration)
    for converter in document["converters"].values():
        converter["cooler"].pop("coolant_c", None)
    for device in document["devices"].values():
        chip = device["chip"]
        if isinstance(chip, str):
            device["chip"] = relocated(str(chip), original.parent, out)
        elif "file" in chip:
            chip["file"] = relocated(str(chip["file"]), original.parent, out)
    check = partial(_check_copy, calibration=calibration, original=original)
    write_atomically(out, tomlkit.dumps(document).encode(), check)


def _set_cooling(document: Any, calibration: Calibration) -> None:
    assert calibration.design.cooling is not None
    if not _has_a_header(document.get("cooling")):
        # A header in the place of dotted keys would take in the top-level keys below it.
        document.pop("cooling", None)
    document["cooling"] = {"source": calibration.design.cooling.source, **calibration.values}


def _has_a_header(table: object) -> bool:
    return isinstance(table, tomlkit.items.Table) and not table.is_super_table()


def _check_copy(copy: Path, calibration: Calibration, original: Path) -> None:
    """Refuse a `copy` that does not load as the calibrated design."""
    expected = calibration.design
    with suppress(InputError):
        loaded = load_design(copy).replace({"source": expected.source})
        if loaded.fingerprint == expected.fingerprint:
            return
    values = ", ".join(f"{key} = {value:g}" for key, value in calibration.values.items())
    raise InputError(
        f"{original}: its copy does not load as the calibrated design, so nothing is written. "
        f"Copy it by hand, remove each cooler's coolant_c, and put these in [cooling]: {values}."
    )
