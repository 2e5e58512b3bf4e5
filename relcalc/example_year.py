"""The year of wind that ships with relcalc. Its file is clean, so it needs no record reader."""

import numpy as np
import pandas as pd

from .base import InputError
from .design import Design
from .resources import DATA
from .wind.profile import Profile

EXAMPLE_YEAR = DATA / "profiles" / "example-year.csv.gz"
_STEP_S = 600.0


def example_profile(design: Design | None = None) -> Profile:
    """A year of wind and air temperature from a met mast at 80 m, as 10-minute means.

    Parameters
    ----------
    design : Design, optional
        Its ``[example_year]`` table may scale the wind to another mean, or average it over a
        longer step. Without a design, the year is as it was measured.

    Returns
    -------
    Profile
        The wind speed and its standard deviation in m/s, and the air temperature in degC.

    Raises
    ------
    InputError
        If `design` is not a `Design`.

    Examples
    --------
    >>> year = relcalc.example_profile()
    >>> len(year), year.step_s
    (52560, 600.0)
    """
    if not isinstance(design, Design | None):
        raise InputError(f"The design is {design!r:.60}. Give one from load_design(...).")
    rows = pd.read_csv(EXAMPLE_YEAR)
    start_s = pd.Timestamp(rows["time"].iloc[0]).timestamp()
    profile = Profile(
        wind_speed=np.array(rows["wind_speed"]),
        step_s=_STEP_S,
        wind_std=np.array(rows["wind_std"]),
        temperature=np.array(rows["temperature"]),
        name="the example year",
        files=(EXAMPLE_YEAR,),
        dates_s=np.array([[0.0, start_s]]),
    )
    if design and design.example_year.mean_wind_m_per_s:
        profile = profile.scale_to_mean(design.example_year.mean_wind_m_per_s)
    if design and design.example_year.step_s:
        profile = profile.resample(design.example_year.step_s)
    return profile


def profile_for(design: Design, profile: Profile | None) -> Profile:
    """`profile`, or the example year as `design` prepares it if there is none."""
    if not (isinstance(design, Design) and isinstance(profile, Profile | None)):
        raise InputError(
            "Give a design from load_design(...) and a profile from read_profile(...)."
        )
    return example_profile(design) if profile is None else profile
