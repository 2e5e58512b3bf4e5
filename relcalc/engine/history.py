"""When a part's damage was done, and how hot a chip was meanwhile."""

import numpy as np
import pandas as pd

from ..base import Array
from ..thermal.ripple import SlowRipple
from .assessment import run_chain
from .heating import Heating
from .life import ChipComponent
from .loading import CHUNK_SIZE, LoadSource
from .results import Result
from .tables import chips_of, tabulate
from .wear import Ledger

_DAY_S = 86400


def daily_damage(result: Result, part: str | None = None) -> "pd.Series[float]":
    """Find how much of a part's life each day of the mission profile used.

    The profile is run through the chain once more, with the same settings. A slow cycle is booked
    to the day of its peak.

    Parameters
    ----------
    result : Result
        An assessment, from `assess`.
    part : str, optional
        The name of a component. By default it is the one that wears fastest.

    Returns
    -------
    pandas.Series
        The damage of each day, where 1 is the whole life. The index has dates if the profile has
        them, and otherwise counts days from 0.

    Raises
    ------
    InputError
        If the result has no such part.

    Examples
    --------
    >>> result = relcalc.assess(relcalc.load_design("pmsg-2mw"))
    >>> daily = relcalc.daily_damage(result)
    >>> len(daily), bool(np.isclose(daily.sum(), result.life_used, rtol=0.01))
    (365, True)
    """
    component = result[part] if part else result.most_used
    profile = result.profile
    ends_s = np.array([0, len(profile) * profile.step_s - 1e-6])
    first_day, last_day = (profile.calendar_s(ends_s) // _DAY_S).astype(int)
    days = np.arange(first_day, last_day + 1)
    damage = np.zeros(len(days))

    def book(record_s: Array, amounts: Array) -> None:
        day = np.clip(profile.calendar_s(record_s) // _DAY_S - first_day, 0, len(days) - 1)
        damage[:] += np.bincount(day.astype(np.int64), amounts, len(days))

    chip = component.chip if isinstance(component, ChipComponent) else None
    run_chain(result.design, profile, result.settings, chip, ledger=Ledger(component.name, book))
    index = pd.Index(days) if profile.dates_s is None else pd.to_datetime(days, unit="D")
    return pd.Series(damage, index.rename("day"), name=component.name)


def junction_envelope(result: Result, chip: str, start_s: float, end_s: float) -> pd.DataFrame:
    """A chip's `mean_c`, and its ripple's `low_c` and `high_c`, as the assessment had them.

    There is a row for each step that ends between the two times, which are in s from the start.
    """
    source = LoadSource(result.design, result.profile, result.settings)
    positions = tabulate(result.design, source.nodes)
    heating = Heating(positions, source.step_s, source.nodes)
    ripple = next(table for table in chips_of(positions) if table.name == chip).junction_ripple
    slow = None
    if ripple and result.design.counting.ripple == "together":
        slow = SlowRipple(ripple, source.step_s)
    frames = []
    steps_done = 0
    for loading in source.stream(CHUNK_SIZE):
        mean_c = low_c = high_c = heating.run(loading).junction_c[chip]
        if ripple:
            periods = ripple.settled(loading.corners, mean_c, mean_c, source.step_s)
            if slow:
                slow.correct(loading.corners, mean_c, mean_c, periods)
            low_c, high_c = periods.low_c, periods.high_c
        time_s = (steps_done + np.arange(1, len(mean_c) + 1)) * source.step_s
        steps_done += len(mean_c)
        frame = pd.DataFrame({"low_c": low_c, "mean_c": mean_c, "high_c": high_c}, time_s)
        frames.append(frame[(time_s > start_s) & (time_s <= end_s)])
        if time_s[-1] >= end_s:
            break
    return pd.concat(frames)
