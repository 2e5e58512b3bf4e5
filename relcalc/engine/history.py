"""When a part's damage was done."""

import numpy as np
import pandas as pd

from ..base import Array
from .assessment import run_chain
from .life import ChipComponent
from .results import Result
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
