"""The charts of a result's damage and of its distributions of life."""

import math
from collections.abc import Mapping, Sequence
from itertools import cycle

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, MaxNLocator
from numpy.typing import ArrayLike

from ..base import Array, InputError
from ..engine.history import daily_damage
from ..engine.results import Result
from ..lifetime.uncertainty import LifeSample, monte_carlo
from . import plots
from .formatting import figure as rounded
from .formatting import listed, years
from .plots import Chart

_BINS = 50
_BARS = "#a9cbe8"
_INPUTS = {
    "a": "Constant A",
    "n": "Exponent of the range",
    "elastic_range_k": "Elastic range, K",
    "activation_k": "Activation temperature, K",
    "heating_exponent": "Exponent of the heating time",
    "range_k": "Factor on the range",
    "mean_c": "Factor on the mean temperature",
}
_PERCENTAGES = np.array([0.01, 0.1, 1, 10, 63.2, 99])
_MOST_POINTS = 80


def accumulated_damage(result: Result, parts: Sequence[str] | None = None) -> Chart:
    """Draw how the damage of some parts adds up over the mission profile.

    The profile is run through the chain once more for each part, as in `daily_damage`.

    Parameters
    ----------
    result : Result
        From `assess`.
    parts : sequence of str, optional
        The names of components. By default they are the four that wear fastest.

    Returns
    -------
    Chart
        A rising line for each part.

    Raises
    ------
    InputError
        If the result has no such part.
    """
    if not parts:
        fastest = sorted(result.components, key=lambda part: -part.annual_damage)
        parts = [part.name for part in fastest[:4]]
    daily = pd.DataFrame({part: daily_damage(result, part).to_numpy() for part in parts})
    daily.index += 1
    so_far = 100 * daily.reindex(range(len(daily) + 1), fill_value=0).cumsum()
    with plots.blank(3.0) as figure:
        panel = figure.subplots()
        plots.lines(panel, so_far, "Time, days", "Accumulated damage, %")
        panel.set(ylim=(0, None))
        panel.yaxis.set_major_formatter(plots.tick)
        plots.legend(panel)
    totals = so_far.iloc[-1]
    return Chart(
        figure,
        f"Damage accumulated over the mission profile, where 100 % is the end of life. The "
        f"{totals.idxmax()} reaches {rounded(totals.max(), 2)} %.",
        "A line for each part, of its accumulated damage, which rises from zero against time.",
    )


def monte_carlo_inputs(
    source: Result | LifeSample, names: Mapping[str, str] | None = None
) -> Chart:
    """Draw a histogram of each parameter that a Monte Carlo analysis varies.

    Parameters
    ----------
    source : Result or LifeSample
        The draws of `monte_carlo`. A result stands for those of its most worn chip, as
        `monte_carlo` makes them by default.
    names : mapping of str to str, optional
        Your own axis label for any of the sample's `inputs`, such as a paper's symbol.

    Returns
    -------
    Chart
        A panel for each parameter.

    Raises
    ------
    InputError
        If nothing wears, or nothing varies.
    """
    (sample,) = _samples(source).values() if isinstance(source, Result) else (source,)
    varied = {key: values for key, values in sample.inputs.items() if np.ptp(values)}
    if not varied:
        raise InputError("No parameter varies in these draws. Give monte_carlo a deviation.")
    labels = _INPUTS | dict(names or {})
    with plots.blank(0.2 + 1.8 * math.ceil(len(varied) / 3)) as figure:
        axes = plots.grid(figure, len(varied), 3, sharey=True)
        for panel, (key, values) in zip(axes, varied.items(), strict=True):
            panel.stairs(*np.histogram(values, _BINS), fill=True, color=_BARS)
            panel.set(xlabel=labels.get(key, key))
            panel.xaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))
            panel.xaxis.set_major_formatter(FuncFormatter(plots.tick))
        figure.supylabel("Draws", size=9)
    return Chart(
        figure,
        f"The inputs of the Monte Carlo analysis: {len(sample.years):,} draws of each parameter, "
        "from independent normal distributions.",
        f"{len(varied)} bell-shaped histograms, one for each parameter that is varied.",
    )


def monte_carlo_lives(source: Result | Mapping[str, LifeSample]) -> Chart:
    """Draw histograms of the annual damage and the life, with the Weibull distribution fitted.

    Parameters
    ----------
    source : Result or mapping of str to LifeSample
        The draws of `monte_carlo`, by each part's name. A result stands for those of its most worn
        chip, as `monte_carlo` makes them by default.

    Returns
    -------
    Chart
        A row for each part, on logarithmic axes.

    Raises
    ------
    InputError
        If nothing wears, or no Weibull distribution fits.
    """
    samples = _samples(source)
    with plots.blank(0.5 + 2.1 * len(samples)) as figure:
        axes = figure.subplots(len(samples), 2, sharey="row", squeeze=False)
        for (left, right), (name, sample) in zip(axes, samples.items(), strict=True):
            fit = sample.weibull
            _log_histogram(left, 100 / sample.years, "Damage, % a year")
            edges = _log_histogram(right, sample.years, "Life, years")
            expected = len(sample.years) * np.diff(fit.unreliability(edges))
            right.plot(np.sqrt(edges[1:] * edges[:-1]), expected, "-", label="Weibull fit")
            left.set(ylabel="Draws", title=plots.label(name))
            right.set(title=f"Shape {rounded(fit.shape)}, scale {rounded(fit.scale)} years")
        plots.legend(axes[0, 1])
    return Chart(
        figure,
        f"Annual damage and life of the {listed(list(samples))} in the Monte Carlo analysis, "
        "with the Weibull distribution that is fitted to the lives.",
        "For each part, histograms of the annual damage and of the life on logarithmic axes. The "
        "curve of the Weibull fit lies over the second.",
    )


def _log_histogram(panel: Axes, values: Array, xlabel: str) -> Array:
    """Returns the edges of its bins."""
    edges = np.geomspace(values.min(), values.max(), _BINS + 1)
    panel.stairs(*np.histogram(values, edges), fill=True, color=_BARS, label="Draws")
    panel.set(xlabel=xlabel)
    plots.log_scale(panel, "x")
    return edges


def weibull_plot(source: Result | Mapping[str, LifeSample]) -> Chart:
    """Draw lives on Weibull probability paper, where a Weibull distribution is a straight line.

    Parameters
    ----------
    source : Result or mapping of str to LifeSample
        As for `monte_carlo_lives`.

    Returns
    -------
    Chart
        Up to 80 of each part's draws at their median ranks, and the line fitted to all of them.

    Raises
    ------
    InputError
        If nothing wears, or no Weibull distribution fits.
    """
    samples = _samples(source)
    lives = []
    with plots.blank(3.6) as figure:
        panel = figure.subplots()
        for (name, sample), marker in zip(samples.items(), cycle(plots.MARKERS)):
            fit = sample.weibull
            draws = len(sample.years)
            heights = _weibull_height((np.arange(1, draws + 1) - 0.3) / (draws + 0.4))  # Bernard's
            evenly = np.linspace(heights[0], heights[-1], _MOST_POINTS)
            ranks = np.unique(np.searchsorted(heights, evenly))
            ends = heights[[0, -1]]
            label = plots.label(name)
            (line,) = panel.plot(fit.scale * np.exp(ends / fit.shape), ends, label=f"{label}, fit")
            panel.plot(
                np.sort(sample.years)[ranks],
                heights[ranks],
                marker,
                color=line.get_color(),
                markersize=4,
                fillstyle="none",
                label=f"{label}, draws",
            )
            lives.append(
                f"The B10 life of the {name} is {years(fit.b_life(0.10))} years by the fit, and "
                f"{years(sample.b_life(0.10))} by the draws."
            )
        panel.set_yticks(_weibull_height(_PERCENTAGES / 100), [f"{x:g}" for x in _PERCENTAGES])
        shortest = min(sample.years.min() for sample in samples.values())
        longest = max(sample.years.max() for sample in samples.values())
        panel.set(xlabel="Life, years", ylabel="Failed, %", xlim=(shortest / 1.5, longest * 1.5))
        plots.log_scale(panel, "x")
        plots.legend(panel)
    return Chart(
        figure,
        "Weibull probability plot of the Monte Carlo lives. Draws from a Weibull distribution "
        f"would lie on the straight line. {' '.join(lives)}",
        "The failed percentage against life on Weibull axes, with markers for the draws and a "
        "straight line for each fit.",
    )


def _weibull_height(failed: ArrayLike) -> Array:
    return np.log(-np.log1p(-np.asarray(failed)))


def _samples(source: Result | Mapping[str, LifeSample]) -> Mapping[str, LifeSample]:
    if not isinstance(source, Result):
        if not source:
            raise InputError("There are no draws to show. Give at least one part's.")
        return source
    chip = source.worst_chip
    if not chip.annual_damage:
        raise InputError(f"No chip wears on {source.profile.name}, so there are no lives to draw.")
    return {chip.name: monte_carlo(chip.spectrum, chip.law, seed=source.settings["seed"])}
