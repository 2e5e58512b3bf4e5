"""The options of an assessment that shape its answer, and the defaults that a design gives them."""

import math
from typing import Literal, TypedDict, cast, get_args

import numpy as np

from ..base import InputError, check_seed, real_number, seconds
from ..design import Design
from ..wind.profile import Profile

PowerModel = Literal["curve", "stochastic", "rotor"]

# A record at this step or longer is coarse: its means hide gusts that matter.
COARSE_STEP_S = 30.0
# The gusts' step is this many time constants of the fastest cooler, within these limits. That keeps
# the damage within a tenth of that at 1 s.
_STEP_PER_COOLER_LAG = 1.5
_GUST_STEP_LIMITS_S = 5.0, 15.0


class _NotChosen(str):
    """The released default of `power_model`, told apart from a "curve" that a caller asks for."""


NOT_CHOSEN = cast(PowerModel, _NotChosen("curve"))


class Settings(TypedDict):
    """The options of `assess`, as values that JSON can hold. None leaves one to the design."""

    regenerate: str | float | None
    power_model: PowerModel | None
    seed: int
    age: float | None
    gusts: bool | None


def checked_settings(
    regenerate: str | float | None = None,
    power_model: PowerModel | None = None,
    seed: int = 0,
    age: float | None = None,
    gusts: bool | None = None,
) -> Settings:
    if not isinstance(regenerate, str | int | float | None):  # a Timedelta, or a NumPy number
        regenerate = seconds(regenerate, "--regenerate")
    if isinstance(power_model, _NotChosen):
        power_model = None
    if power_model is not None and power_model not in get_args(PowerModel):
        raise InputError(
            f"The power model is {power_model!r}. Choose from {', '.join(get_args(PowerModel))}."
        )
    if age is not None:
        age = real_number(age, "--age")
        if not 0 <= age <= 200:
            raise InputError(f"--age is {age:g}. Give the years in service, from 0 to 200.")
    if gusts is not None:
        if gusts not in (True, False):
            raise InputError(f"gusts is {gusts!r:.40}. Give True or False.")
        gusts = bool(gusts)
    if gusts is False and regenerate is not None:
        raise InputError("--regenerate adds gusts, and --no-gusts leaves them out. Give only one.")
    return Settings(
        regenerate=regenerate, power_model=power_model, seed=check_seed(seed), age=age, gusts=gusts
    )


def with_defaults(settings: Settings, design: Design, profile: Profile) -> Settings:
    """`settings`, with what they leave open as `design` has it for this `profile`."""
    if profile.junction_c is not None:
        names_a_model = settings["power_model"] not in (None, "curve")
        if settings["regenerate"] is not None or settings["gusts"] or names_a_model:
            raise InputError(
                "--junction has no wind. Leave out --gusts, --regenerate and --power-model."
            )
        return settings | {"gusts": False, "power_model": "curve"}

    filled = settings.copy()
    if filled["gusts"] is None and filled["regenerate"] is None:
        # The static curve suits means only, so whoever names it gets no gusts unasked.
        names_the_curve = filled["power_model"] == "curve" and profile.wind_speed is not None
        filled["gusts"] = design.adds_gusts and not names_the_curve
    elif filled["gusts"] is None and design.adds_gusts:
        filled["gusts"] = True  # for another design it stays open, and --regenerate acts alone
    if filled["power_model"] is None:
        through_inertia = filled["gusts"] and profile.wind_speed is not None
        filled["power_model"] = inertia_model(design) if through_inertia else "curve"
    return filled


def inertia_model(design: Design) -> PowerModel:
    """The model that turns gusts into the power of this design's turbines."""
    return "rotor" if design.turbine.count == 1 else "stochastic"


def step_of(settings: Settings, design: Design, profile: Profile) -> float:
    """The step of the simulation, in s: the profile's own, or that of the gusts added to it."""
    if settings["regenerate"] is not None:
        return seconds(settings["regenerate"], "--regenerate")
    if not settings["gusts"] or profile.step_s < COARSE_STEP_S:
        return profile.step_s
    return profile.step_s / math.ceil(profile.step_s / longest_gust_step_s(design) - 1e-9)


def longest_gust_step_s(design: Design) -> float:
    """The longest step of the gusts, in s, that the coolers of `design` allow."""
    if design.turbulence.step_s:
        return design.turbulence.step_s
    coolers = [converter.cooler for converter in design.converters.values()]
    lag_s = min(
        np.average(cooler.time_constant_s, weights=cooler.resistance_k_per_w) for cooler in coolers
    )
    return float(np.clip(_STEP_PER_COOLER_LAG * lag_s, *_GUST_STEP_LIMITS_S))
