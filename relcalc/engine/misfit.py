"""Warnings that a design is not that of the record's turbine, or is at odds with itself."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from ..base import YEAR_S, Array, duration
from ..design import Design, design_command
from ..notes import Kind, Note, as_notes
from ..wind.profile import Profile

# These limits are assumed. A turbine's 10-minute means end between two shares of its rating.
_NEARS_RATING = 0.9
_PASSES_RATING = 1.05
_MEAN_S = 600.0
# Longer means flatten the windy spells, so they may well stay under the rating.
_LONGEST_MEAN_S = 3 * 3600.0
# Any site has its rated wind within such a time. A record of wind cannot be another turbine's, so
# it is doubted later.
_LONG_POWER_RECORD_S = 60 * 86400.0
_LONG_WIND_RECORD_S = YEAR_S / 2
# A real turbine gives its rating in a wind this much above its curve's rated wind.
_WIND_MARGIN = 1.2
_MOST_SAMPLES = 100_000


def misfit_notes(design: Design, profile: Profile) -> tuple[Note, ...]:
    """Each reason why the life may be that of another converter than the user means."""
    if profile.junction_c is not None:
        return ()
    if profile.power_w is None:
        of_record = _wind_notes(design, profile)
    else:
        of_record = _power_notes(design, profile, profile.power_w)
    return as_notes([*of_record, *_generator_notes(design), *_twin_notes(design)], Kind.MISFIT)


def ceiling_w(power_w: Array) -> float:
    """The power at which a record levels off, as at a rating, or 0 if it shows none."""
    high, peak = np.quantile(power_w[:: 1 + len(power_w) // _MOST_SAMPLES], [0.99, 1])
    return float(peak) if len(power_w) >= 200 and high >= 0.98 * peak > 0 else 0.0


def other_rating(design: Design, power_w: float) -> str:
    """The remedy for a record whose turbine, or farm, is rated at about `power_w`."""
    if design.turbine.count > 1:
        return "set turbine.count and turbine.rated_power_w to the farm's"
    return f"write a design of that rating: {design_command(power_w, design.generator)}"


def _power_notes(design: Design, profile: Profile, power_w: Array) -> Iterator[str]:
    rated_w = design.turbine.total_power_w
    # Gusts pass the rating for seconds, so only means can tell. A stray reading is no top either.
    per_mean = min(max(round(_MEAN_S / profile.step_s), 1), len(power_w))
    means_w = power_w[: len(power_w) // per_mean * per_mean].reshape(-1, per_mean).mean(axis=1)
    top_w = float(np.quantile(means_w[:: 1 + len(means_w) // _MOST_SAMPLES], 0.999))
    share = f"{top_w / rated_w:.0%} of the {rated_w / 1e3:,.0f} kW of {design.name}"
    if top_w > _PASSES_RATING * rated_w and len(profile) * profile.step_s >= _MEAN_S:
        yield (
            f"The power holds {top_w / 1e3:,.0f} kW, or {share}. It is a larger turbine's, so "
            f"this life is too short. Instead, {other_rating(design, top_w)}"
        )
    elif 0 < top_w < _NEARS_RATING * rated_w * (1 - design.turbine.derating):
        finding = _short_of_the_rating(design, profile, power_w, f"{top_w / 1e3:,.0f} kW")
        if finding:
            yield (
                f"The power {finding}. That is {share}. Unless it is curtailed throughout, it is "
                "a smaller turbine's, so this life is too long. Instead, "
                f"{other_rating(design, top_w)}"
            )


def _short_of_the_rating(design: Design, profile: Profile, power_w: Array, top: str) -> str:
    """What shows that the power should pass its `top`. It is empty if the wind may just be weak."""
    if profile.step_s > _LONGEST_MEAN_S:
        return ""
    # A made-up profile, which has no dates, may hold any level on purpose.
    if profile.dates_s is not None and ceiling_w(power_w):
        return f"levels off at {top}"
    wind = profile.strong_wind_m_per_s
    if wind and wind > _WIND_MARGIN * design.turbine.wind_speed_for(np.ones(1))[0]:
        return f"tops out at {top}, though the wind reaches {wind:.0f} m/s"
    length_s = len(profile) * profile.step_s
    if length_s >= _LONG_POWER_RECORD_S:
        return f"tops out at {top} in all of {duration(length_s, 3)}"
    return ""


def _wind_notes(design: Design, profile: Profile) -> Iterator[str]:
    length_s = len(profile) * profile.step_s
    is_a_long_record = profile.dates_s is not None and length_s >= _LONG_WIND_RECORD_S
    if not is_a_long_record or profile.step_s > _LONGEST_MEAN_S:
        return
    turbine = design.turbine
    strongest = float(profile.wind.max())
    top = turbine.load(np.linspace(0, strongest, 200)).max()
    if top < _NEARS_RATING * (1 - turbine.derating):
        yield (
            f"In {duration(length_s, 3)} the wind reaches {strongest:.1f} m/s, and brings "
            f"{design.name} to only {top:.0%} of its rating, so this life is too long. Check "
            "--wind-unit and --hub-height, and that the design's rotor suits its rating."
        )


def _generator_notes(design: Design) -> Iterator[str]:
    if finding := design.undersized_generator():
        yield f"In {design.name}, {finding}"


def _twin_notes(design: Design) -> Iterator[str]:
    """Stages of different topologies on one side lie in series, and rightly pass all the power."""
    alike = defaultdict(list)
    for name, converter in design.converters.items():
        alike[converter.side, converter.topology].append(name)
    for (side, _), names in alike.items():
        if len(names) > 1:
            lines = sum(design.converters[name].lines for name in names)
            yield (
                f"The converters {' and '.join(names)} each carry the whole power of the {side} "
                "side. If they share it in parallel, this life is far too short: keep one table, "
                f"and give it lines = {lines}."
            )
