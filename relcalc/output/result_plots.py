"""The charts of a result, its budget and a fleet, and which of them a report has."""

import math
from collections.abc import Iterator
from contextlib import suppress

import numpy as np
import pandas as pd
from matplotlib.dates import ConciseDateFormatter

from ..analysis.budget import Budget
from ..base import InputError, duration
from ..engine.results import Result
from ..engine.simulation import simulate
from ..thermal.network import ThermalRunawayError
from . import plots
from .block_diagram import block_diagram
from .decision_plots import gain_against_energy
from .life_plots import accumulated_damage, monte_carlo_inputs, monte_carlo_lives, weibull_plot
from .plots import Chart
from .thermal_plots import (
    fundamental_period,
    loss_split,
    losses_against_wind,
    rainflow_matrix,
    ripple_on_slow_cycles,
)

__all__ = [
    "accumulated_damage",
    "block_diagram",
    "damage_by_part",
    "failures",
    "fundamental_period",
    "gain_against_energy",
    "history",
    "loss_split",
    "losses_against_wind",
    "monte_carlo_inputs",
    "monte_carlo_lives",
    "rainflow_matrix",
    "ripple_on_slow_cycles",
    "weibull_plot",
]

_MOST_POINTS = 10_000
_MOST_NAMED_SITES = 40


def charts(result: Result) -> Iterator[Chart]:
    """Each chart of a report that `result` has something for."""
    yield history(result)
    if result.profile.junction_c is None:
        # A design can survive a calm profile and yet have no steady state at full power.
        with suppress(ThermalRunawayError):
            yield loss_split(result)
    yield damage_by_part(result)
    if result.worst_chip.annual_damage:
        yield rainflow_matrix(result)
        yield damage_by_range(result)
    if _has_a_life_to_draw(result):
        yield failures(result)


def _has_a_life_to_draw(result: Result) -> bool:
    return result.b1_years > 0 and math.isfinite(result.b10_years)


def life_used_charts(daily: "pd.Series[float]") -> Iterator[Chart]:
    if daily.any() and len(daily) > 1:
        yield life_used(daily)


def fleet_charts(table: pd.DataFrame) -> Iterator[Chart]:
    """The ranking of the rows whose lives a logarithmic axis can show."""
    # A row from 0.1.0 has no range, and so stands or falls by its own life.
    lives = table.filter(["b10_low_years", "b10_years", "b10_high_years"])
    rows = table[(lives.min(axis=1) > 0) & np.isfinite(lives.max(axis=1))]
    if not rows.empty:
        yield ranking(rows)


def tornado(budget: Budget) -> Chart:
    with plots.blank(0.9 + 0.3 * len(budget.ranges)) as figure:
        plots.tornado(figure.subplots(), budget)
    return Chart(
        figure,
        "How far the life moves with each source of uncertainty. The line is the design's own.",
        "A horizontal bar for each source of uncertainty, from its shortest life to its longest.",
    )


def life_used(daily: "pd.Series[float]") -> Chart:
    with plots.blank(3.6) as figure:
        total, each = figure.subplots(2, sharex=True)
        total.plot(daily.index, 100 * daily.cumsum())
        total.set(ylabel="So far, %", title=plots.label(daily.name), ylim=(0, None))
        each.fill_between(
            daily.index, 100 * daily, step="mid", linewidth=0.5, color=plots.COLOURS[0]
        )
        each.set(ylabel="Each day, %", ylim=(0, None))
        if isinstance(daily.index, pd.DatetimeIndex):
            each.xaxis.set_major_formatter(ConciseDateFormatter(each.xaxis.get_major_locator()))  # type: ignore[no-untyped-call]
        else:
            each.set(xlabel="Day")
    return Chart(
        figure,
        f"The life that the {daily.name} used, day by day.",
        "The life used so far as a rising line against time, above each day's share of it.",
    )


def history(result: Result) -> Chart:
    """Draw the wind, the power and the most worn chip's junction temperature against time.

    Parameters
    ----------
    result : Result
        From `assess`.

    Returns
    -------
    Chart
        A panel for each. It leaves out added gusts, and averages a long profile.
    """
    with plots.blank(5.0) as figure:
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
        axes[-1].set(xlabel="Time, days", title=plots.label(chip))
    caption = (
        f"The mission profile and the junction temperature of the {chip}, the most worn chip, "
        f"drawn from means over {duration(profile.step_s)}."
    )
    if result.gusts:
        caption += " The assessment adds gusts, which are not drawn, so it counts more cycles."
    return Chart(figure, caption, f"Lines against time in days, of: {'; '.join(shown)}.")


def damage_by_part(result: Result) -> Chart:
    """Draw each part's annual damage, in total and by the kind of cycle.

    Parameters
    ----------
    result : Result
        From `assess`.

    Returns
    -------
    Chart
        A row of markers for each part.
    """
    with plots.blank(1.2 + 0.25 * len(result.components)) as figure:
        names = {
            "annual_damage": "Total",
            "long_term_damage": "Long-term",
            "short_term_damage": "Short-term",
        }
        table = 100 * result.table()[list(names)].astype(float).rename(columns=names)
        table = table.where(table.gt(1e-4 * table["Total"], axis=0))  # a negligible share
        panel = figure.subplots()
        is_shown = (table > 0).any() | (table.columns == "Total")
        plots.dots(panel, table.loc[:, is_shown], "Damage, % a year")
        plots.legend(panel)
    return Chart(
        figure,
        "The damage that each part takes in a year, where 100 % is the end of life.",
        "A row for each part, with markers for its damage on a logarithmic axis.",
    )


def damage_by_range(result: Result) -> Chart:
    """Where the most worn chip's damage comes from, and where its lifetime model was tested."""
    with plots.blank(3.0) as figure:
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
        panel.fill_between(
            heating_s, *tested.range_k, color="0.85", zorder=0, label="The model's tested range"
        )
        panel.set(
            xlabel="Heating time, s",
            ylabel="Range, K",
            title=plots.label(part.name),
            ylim=(0, None),
        )
        plots.legend(panel)
    return Chart(
        figure,
        f"The cycles that damage the {part.name}, and its lifetime model's tested range.",
        "Circles for the cycles, by range and heating time, and a shaded box for the tested range.",
    )


def failures(result: Result) -> Chart:
    """Draw the unreliability against time.

    Parameters
    ----------
    result : Result
        From `assess`.

    Returns
    -------
    Chart
        A line for the converter, and for each stage or bank that shows on its scale.

    Raises
    ------
    InputError
        If nothing wears, or the converter fails at once.
    """
    if not _has_a_life_to_draw(result):
        raise InputError(f"A B10 life of {result.b10_years:g} years has no curve to draw.")
    with plots.blank(3.0) as figure:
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
    return Chart(
        figure,
        "Unreliability: the share of converters that have worn out, against their age.",
        "Rising lines of the failed percentage against time, with a mark at the design life.",
    )


def ranking(rows: pd.DataFrame) -> Chart:
    """The life of each row of a fleet's table, beside the life used if the table has that."""
    with plots.blank(1.5 + 0.2 * min(len(rows), _MOST_NAMED_SITES)) as figure:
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
            lives.hlines(
                places,
                *ends,
                color="0.7",
                linewidth=3 if named else 1,
                label="Range of the lifetime models",
            )
        else:  # like lives alone could span so little that the axis had no labelled tick
            lives.set(xlim=(rows["b10_years"].min() / 2, rows["b10_years"].max() * 2))
        lives.plot(
            rows["b10_years"], places, "o", markersize=5 if named else 2, label="The design's model"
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
    caption = "Each site's wear-out life"
    if "life_used" in rows:
        caption += ", and the life that its record used"
    alt = "A row for each site, with a marker for its life on a logarithmic axis."
    return Chart(figure, f"{caption}. The worst is on top.", alt)
