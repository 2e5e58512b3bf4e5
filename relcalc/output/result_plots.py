"""The figures of a result, its budget and a fleet. Each fills a blank figure."""

import math
from collections.abc import Iterator
from functools import partial

import numpy as np
import pandas as pd
from matplotlib.dates import ConciseDateFormatter
from matplotlib.figure import Figure

from ..analysis.budget import Budget
from ..base import duration
from ..engine.results import Result
from ..engine.simulation import simulate
from . import plots

_MOST_POINTS = 10_000
_MOST_NAMED_SITES = 40


def drawings(result: Result) -> Iterator[plots.Drawing]:
    """Each figure that `result` has something for."""
    yield partial(history, result), 5.0, "The record, and what it does to the most worn chip."
    height = 1.2 + 0.25 * len(result.components)
    yield partial(damage_by_part, result), height, "What each part loses in a year."
    if result.worst_chip.annual_damage:
        caption = "Which cycles do the harm, and where the law was tested."
        yield partial(damage_by_range, result), 3.0, caption
    if result.b1_years > 0 and math.isfinite(result.b10_years):
        yield partial(failures, result), 3.0, "The share of converters that have worn out."


def life_used_drawings(daily: "pd.Series[float]") -> Iterator[plots.Drawing]:
    if daily.any() and len(daily) > 1:
        yield partial(life_used, daily), 3.6, "The life that the most used part lost, day by day."


def budget_drawings(budget: Budget) -> Iterator[plots.Drawing]:
    caption = "How far the life moves with each source of doubt."
    yield lambda figure: plots.tornado(figure.subplots(), budget), 2.8, caption


def fleet_drawings(table: pd.DataFrame) -> Iterator[plots.Drawing]:
    """The ranking of the rows whose lives a logarithmic axis can show."""
    # A row from 0.1.0 has no range, and so stands or falls by its own life.
    lives = table.filter(["b10_low_years", "b10_years", "b10_high_years"])
    rows = table[(lives.min(axis=1) > 0) & np.isfinite(lives.max(axis=1))]
    if rows.empty:
        return
    caption = "Each site's wear-out life"
    if "life_used" in rows:
        caption += ", and the life that its record used"
    height = 1.5 + 0.2 * min(len(rows), _MOST_NAMED_SITES)
    yield partial(ranking, rows), height, f"{caption}. The worst is on top."


def life_used(daily: "pd.Series[float]", figure: Figure) -> None:
    total, each = figure.subplots(2, sharex=True)
    total.plot(daily.index, 100 * daily.cumsum())
    total.set(ylabel="So far, %", title=plots.label(daily.name), ylim=(0, None))
    each.fill_between(daily.index, 100 * daily, step="mid", linewidth=0.5, color=plots.COLOURS[0])
    each.set(ylabel="Each day, %", ylim=(0, None))
    if isinstance(daily.index, pd.DatetimeIndex):
        each.xaxis.set_major_formatter(ConciseDateFormatter(each.xaxis.get_major_locator()))  # type: ignore[no-untyped-call]
    else:
        each.set(xlabel="Day")


def history(result: Result, figure: Figure) -> None:
    """The wind, the power and the most worn chip's temperature, averaged if the record is long."""
    chip = result.worst_chip.chip
    rows_per_point = math.ceil(len(result.profile) / _MOST_POINTS)
    profile = result.profile.resample(result.profile.step_s * rows_per_point)
    series = {"Wind speed, m/s": profile.wind_speed}
    if profile.junction_c is None:
        simulated = simulate(result.design, profile)
        series["Power, % of rating"] = 100 * simulated.load
        series["Junction, °C"] = simulated.junction_c[chip]
    else:
        series["Junction, °C"] = profile.junction_c
    shown = {label: values for label, values in series.items() if values is not None}
    axes = figure.subplots(len(shown), sharex=True, squeeze=False)[:, 0]
    for panel, (label, values) in zip(axes, shown.items(), strict=True):
        panel.plot(np.arange(len(profile)) * profile.step_s / 86400, values, linewidth=0.5)
        panel.set(ylabel=label)
    axes[-1].set(
        xlabel=f"Time, days; drawn from means over {duration(profile.step_s)}",
        title=plots.label(chip),
    )


def damage_by_part(result: Result, figure: Figure) -> None:
    """Each part's damage, in total and by the kind of cycle."""
    names = {
        "annual_damage": "Total",
        "long_term_damage": "Long-term",
        "short_term_damage": "Short-term",
    }
    table = 100 * result.table()[list(names)].astype(float).rename(columns=names)
    table = table.where(table.gt(1e-4 * table["Total"], axis=0))  # or they would stretch the axis
    panel = figure.subplots()
    is_shown = (table > 0).any() | (table.columns == "Total")
    plots.dots(panel, table.loc[:, is_shown], "Damage, % a year")
    plots.legend(panel)


def damage_by_range(result: Result, figure: Figure) -> None:
    """Where the most worn chip's damage comes from, and where its law was tested."""
    panel = figure.subplots()
    part = result.worst_chip
    spectrum = part.spectrum
    harmful = spectrum.damage > 1e-3 * spectrum.damage.max()
    areas = 3 + 300 * spectrum.damage[harmful] / spectrum.damage.max()
    label = "Cycles; the area shows their damage"
    panel.scatter(
        spectrum.heating_s[harmful],
        spectrum.range_k[harmful],
        areas,
        alpha=0.5,
        linewidths=0,
        label=label,
    )
    plots.log_scale(panel, "x")
    tested = part.law.tested
    heating_s = np.maximum(tested.heating_s or panel.get_xlim(), 1e-3)
    panel.fill_between(heating_s, *tested.range_k, color="0.85", zorder=0, label="The law's tests")
    panel.set(
        xlabel="Heating time, s", ylabel="Range, K", title=plots.label(part.name), ylim=(0, None)
    )
    plots.legend(panel)


def failures(result: Result, figure: Figure) -> None:
    """The unreliability of the converter and of each group that shows on its scale."""
    panel = figure.subplots()
    design_life = result.design.design_life_years
    first_year = min(result.b1_years / 3, design_life / 2)
    last_year = max(5 * result.b10_years, 2 * design_life)
    lives = {"Whole converter": result.life}
    if len(result.groups) > 1:
        for name, life in result.groups.items():
            if life.unreliability(last_year) > 1e-4:
                lives[name] = life
    plots.unreliability(panel, lives, np.geomspace(first_year, last_year, 200))
    panel.axvline(design_life, color="black", linewidth=0.8, linestyle="-")
    panel.annotate(" design life", (design_life, 50))
    plots.legend(panel)


def ranking(rows: pd.DataFrame, figure: Figure) -> None:
    """The life of each row of a fleet's table, beside the life used if the table has that."""
    places = np.arange(1, len(rows) + 1)
    named = len(rows) <= _MOST_NAMED_SITES
    if "life_used" in rows:
        lives, used = figure.subplots(1, 2, sharey=True, width_ratios=[3, 2])
        used.barh(places, 100 * rows["life_used"], 0.6, linestyle="-")
        used.set(xlabel="Life used, %")
    else:
        lives = figure.subplots()
    if "b10_low_years" in rows:
        ends = rows["b10_low_years"], rows["b10_high_years"]
        lives.hlines(places, *ends, color="0.7", linewidth=3 if named else 1, label="Range by law")
    else:  # like lives alone could span so little that the axis had no labelled tick
        lives.set(xlim=(rows["b10_years"].min() / 2, rows["b10_years"].max() * 2))
    lives.plot(
        rows["b10_years"], places, "o", markersize=5 if named else 2, label="The design's law"
    )
    lives.set(xlabel="Wear-out B10, years", ylim=(len(rows) + 0.7, 0.3))
    plots.log_scale(lives, "x")
    if named:
        names = rows["site"]
        if rows["design"].nunique() > 1:
            names = names + ", " + rows["design"]
        lives.set_yticks(places, [plots.label(name) for name in names])
    else:
        lives.set(ylabel="Rank")
    plots.legend(lives)
