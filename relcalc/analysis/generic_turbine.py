"""The turbine of a generic design: its power curve, its rotor and its speeds."""

import math
from dataclasses import dataclass

import numpy as np

from ..base import InputError
from ..readers.turbines import PowerCurve
from ..wind.rotor import ASSUMED_W_PER_M2
from ..wind.turbine import BETZ_LIMIT

# The 2 MW rotor of Ye et al. 2021, Tables I and II.
TIP_SPEED_RATIO = 8.1
POWER_COEFFICIENT = 0.41
_TIP_SPEED_M_PER_S = 18 * math.pi / 30 * 41.3
_CUT_IN_M_PER_S = 3.0
_CUT_OUT_M_PER_S = 25.0

_AIR_KG_PER_M3 = 1.225
_RATINGS_W = 50e3, 30e6
_RATINGS_W_PER_M2 = 100, 1000
# A table that stops below this wind, at full power, is cut short, and the turbine is not.
_LOWEST_CUT_OUT_M_PER_S = 20
_MOST_OVERSHOOT = 1.05


@dataclass(frozen=True)
class GenericTurbine:
    """What a design says of its turbine. With no `curve`, its power coefficient is constant."""

    name: str
    source: str
    rated_power_w: float
    radius_m: float
    cut_in_m_per_s: float
    cut_out_m_per_s: float
    max_speed_rpm: float
    curve: tuple[list[float], list[float]] | None
    caveats: list[str]


def generic_turbine(
    curve: PowerCurve | None, rating_w: float | None, diameter_m: float | None
) -> GenericTurbine:
    """From a `curve`, a rating or both. What is given replaces what the curve's source says."""
    if rating_w is None:
        assert curve is not None
        rating_w = curve.rated_power_w
    if not _RATINGS_W[0] <= rating_w <= _RATINGS_W[1]:
        raise InputError(
            f"The rating is {rating_w:g} W, and a generic design has 50 kW to 30 MW. Check the "
            "unit, as in --rating 4.2MW."
        )
    sources = [curve.source if curve else "Given: the rating."]
    if diameter_m is not None:
        sources.append("Given: the rotor's diameter.")
    elif curve and curve.rotor_diameter_m:
        diameter_m = curve.rotor_diameter_m
    else:
        diameter_m = round(2 * math.sqrt(rating_w / ASSUMED_W_PER_M2 / math.pi))
        sources.append(f"Assumed: a rotor of {ASSUMED_W_PER_M2:g} W/m2.")
    area_m2 = _swept_area_m2(rating_w, diameter_m)

    caveats = []
    if curve:
        wind, power_w = _running_points(curve, rating_w)
        cut_in = float(wind[0])
        cut_out = float(wind[-1])
        rated_wind = float(wind[np.argmax(power_w >= 0.99 * power_w.max())])
        if curve.power_w.max() > rating_w:
            sources.append(f"Its peak of {curve.power_w.max() / 1e3:g} kW is held to the rating.")
        if cut_out < _LOWEST_CUT_OUT_M_PER_S and curve.power_w[-1] > 0:
            sources.append(f"Assumed: the cut-out, since the curve ends at {cut_out:g} m/s.")
            cut_out = _CUT_OUT_M_PER_S
        if np.any(power_w > BETZ_LIMIT * _AIR_KG_PER_M3 / 2 * area_m2 * wind**3):
            caveats.append(
                f"The power curve of {curve.name} passes the Betz limit of a {diameter_m:g} m "
                "rotor, so the curve or the diameter is wrong. Check both with the maker's."
            )
        points = wind.tolist(), power_w.tolist()
    else:
        sources.append("Assumed: the power coefficient, cut-in and cut-out of Ye et al. 2021.")
        cut_in = _CUT_IN_M_PER_S
        cut_out = _CUT_OUT_M_PER_S
        rated_wind = math.cbrt(rating_w / (_AIR_KG_PER_M3 / 2 * area_m2 * POWER_COEFFICIENT))
        points = None

    tip_speed = min(_TIP_SPEED_M_PER_S, TIP_SPEED_RATIO * rated_wind)
    return GenericTurbine(
        name=curve.name if curve else f"{rating_w / 1e6:g} MW",
        source=" ".join(sources),
        rated_power_w=rating_w,
        radius_m=diameter_m / 2,
        cut_in_m_per_s=cut_in,
        cut_out_m_per_s=cut_out,
        max_speed_rpm=round(tip_speed / (diameter_m / 2) * 30 / math.pi, 1),
        curve=points,
        caveats=caveats,
    )


def _swept_area_m2(rating_w: float, diameter_m: float) -> float:
    largest_m, smallest_m = (2 * math.sqrt(rating_w / each / math.pi) for each in _RATINGS_W_PER_M2)
    if not smallest_m <= diameter_m <= largest_m:
        raise InputError(
            f"A rotor of {diameter_m:g} m does not suit {rating_w / 1e6:g} MW. Give a "
            f"--rotor-diameter from {math.ceil(smallest_m)} to {math.floor(largest_m)} m, or "
            "check the rating."
        )
    return math.pi * diameter_m**2 / 4


def _running_points(curve: PowerCurve, rating_w: float) -> tuple[np.ndarray, np.ndarray]:
    """From the first point with power to the last, and no higher than the rating."""
    peak_w = curve.power_w.max()
    if not 0.9 * rating_w <= peak_w <= _MOST_OVERSHOOT * rating_w:
        raise InputError(
            f"The curve of {curve.name} peaks at {peak_w / 1e6:g} MW, and the rating is "
            f"{rating_w / 1e6:g} MW. Leave out --rating, or give a curve that fits it."
        )
    first, *_, last = np.flatnonzero(curve.power_w)
    running = slice(first, last + 1)
    return curve.wind_m_per_s[running], np.minimum(curve.power_w[running], rating_w)
