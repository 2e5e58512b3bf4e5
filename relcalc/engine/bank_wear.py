"""A capacitor bank's load and air in, its damage out."""

import math
from collections.abc import Callable

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ..base import YEAR_S, Array, finite_series
from ..converters.banks import CapacitorStress
from ..design import Design
from ..devices.capacitors import DOUBLING_K
from ..reliability.weibull import Weibull
from ..thermal.network import ThermalRunawayError
from ..thermal.nodes import Nodes
from .life import Component
from .loading import Loading
from .tables import cached_tables


def capacitor_state(design: Design, wind_speed: ArrayLike, air_c: float) -> pd.DataFrame:
    """Find the stress and the life of one capacitor of each bank, in steady winds.

    Parameters
    ----------
    design : Design
        The turbine and its converter.
    wind_speed : float or array_like
        Steady wind speeds in m/s.
    air_c : float
        The outdoor air's temperature in degC.

    Returns
    -------
    pandas.DataFrame
        One row for each (bank, wind speed), and none if the design has no capacitors.
        `current_rms_a` is the capacitor's current, and `ripple_rms_a` the same referred, for an
        electrolytic, to the frequency of its rating. `volts` is its voltage, `core_c` its hot
        spot in degC, and `life_years` its B10 life in that state.

    Raises
    ------
    InputError
        If a wind speed is not a finite number.
    ThermalRunawayError
        If the ripple would heat a capacitor by more than 400 K.

    Examples
    --------
    >>> state = relcalc.capacitor_state(relcalc.load_design("reference-2mw"), 12, air_c=20)
    >>> float(state.loc[("DC link", 12), "volts"])
    550.0
    """
    speeds = finite_series(np.atleast_1d(wind_speed), "wind_speed")
    frames = {}
    for name in design.capacitors:
        stress = _stress(design, name, {"load": design.turbine.load(speeds)})
        frames[name] = _state(design, name, stress, air_c).set_axis(speeds)
    return pd.concat(frames, names=["bank", "wind_speed"]) if frames else pd.DataFrame()


def bank_part_name(bank: str) -> str:
    return f"{bank} capacitor"


class BankWear:
    """Sums time over life. A capacitor settles in minutes, and is taken as always settled.

    `book` is called with each sample's time in s, and its damage.
    """

    def __init__(
        self,
        design: Design,
        name: str,
        nodes: Nodes,
        step_s: float,
        book: Callable[[Array, Array], None] | None = None,
    ) -> None:
        self.name = name
        self.bank = design.capacitors[name]
        self._step_s = step_s
        self._book = book

        def compute() -> list[tuple[int, pd.DataFrame]]:
            stress = _stress(design, name, nodes.values)
            return [(stress.count, _state(design, name, stress, air_c=0.0))]

        depends_on = {"converters": True, "capacitors": {name}}
        self._count, state = cached_tables(design, depends_on, nodes, compute)[0]
        self._per_year_at_0_c = 1 / state["life_years"].to_numpy()
        self._core_at_0_c = np.array(state["core_c"])
        self._overload = state["ripple_rms_a"].to_numpy() / self.bank.capacitor.rated_ripple_rms_a

        self._samples = 0
        self._sum_per_year = 0.0
        self._extrapolated_per_year = 0.0
        self.peak_core_c = -math.inf
        self.peak_overload = 0.0

    def add(self, loading: Loading) -> None:
        air_c = loading.air_c
        assert air_c is not None
        capacitor = self.bank.capacitor
        rise_k = self.bank.cabinet_rise_k
        counted_c = capacitor.counted_air_c(air_c + rise_k)
        per_year = loading.corners.interpolate(self._per_year_at_0_c)
        per_year *= np.exp2((counted_c - capacitor.counted_air_c(rise_k)) / DOUBLING_K)
        core_c = loading.corners.interpolate(self._core_at_0_c) + air_c
        overload = loading.corners.interpolate(self._overload)
        extrapolated = (
            (counted_c < capacitor.tested_from_c) | (core_c > capacitor.rated_c) | (overload > 1)
        )

        if self._book:
            steps = self._samples + np.arange(len(air_c))
            self._book(steps * self._step_s, per_year * self._step_s / YEAR_S)
        self._samples += len(air_c)
        self._sum_per_year += per_year.sum()
        self._extrapolated_per_year += (per_year * extrapolated).sum()
        self.peak_core_c = max(self.peak_core_c, float(core_c.max()))
        self.peak_overload = max(self.peak_overload, float(overload.max()))

    def component(self) -> Component:
        annual_damage = float(self._sum_per_year / self._samples)
        return Component(
            name=bank_part_name(self.name),
            group=self.name,
            count=self._count,
            life=Weibull.through(1 / annual_damage, 0.10, self.bank.capacitor.weibull_shape),
            annual_damage=annual_damage,
            extrapolated_share=float(self._extrapolated_per_year / self._sum_per_year),
            peak_c=self.peak_core_c,
            replacement_years=dict(self.bank.capacitor).get("replacement_years"),
        )


def _stress(design: Design, name: str, conditions: dict[str, Array]) -> CapacitorStress:
    bank = design.capacitors[name]
    converters = [design.converters[key] for key in bank.converters]
    feeders = [(each, design.operating_point(each.side, **conditions)) for each in converters]
    return bank.stress(feeders, design.grid)


def _state(design: Design, name: str, stress: CapacitorStress, air_c: float) -> pd.DataFrame:
    bank = design.capacitors[name]
    harmonics = stress.current_a.rms, stress.current_a.frequency_hz
    cabinet_c = air_c + bank.cabinet_rise_k
    rise_k = bank.capacitor.core_rise_k(*harmonics)
    if rise_k.max() > 400:
        raise ThermalRunawayError(
            f"{design.name}: the ripple would heat the {name} capacitors by {rise_k.max():.0f} K. "
            f"Raise capacitors.{name}.parallel."
        )
    return pd.DataFrame(
        {
            "current_rms_a": stress.current_a.total_rms,
            "ripple_rms_a": bank.capacitor.ripple_rms_a(*harmonics),
            "volts": stress.volts,
            "core_c": cabinet_c + rise_k,
            "life_years": bank.capacitor.life_h(cabinet_c, rise_k, stress.volts) * 3600 / YEAR_S,
        }
    ).iloc[stress.places]
