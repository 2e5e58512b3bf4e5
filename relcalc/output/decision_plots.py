"""The chart of what each change to a design gains, against what it costs."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from ..analysis.improvement import Improvements
from . import plots
from .decisions import option_labels
from .plots import Chart


def gain_against_energy(improvements: Improvements) -> Chart:
    """Draw each option's gain in life, and the energy that it costs.

    Parameters
    ----------
    improvements : Improvements
        From `improve`.

    Returns
    -------
    Chart
        Above, each option's gain from its least to its most under the lifetime models. Below,
        its least gain against the energy lost.
    """
    table = improvements.table()
    gains = table[["least_ratio", "most_ratio"]]
    drawable = gains.where((gains > 0) & np.isfinite(gains))
    # A gain without end, or a ratio of zero, is drawn at the edge.
    gains = gains.clip(drawable.min().min() / 2, drawable.max().max() * 2)
    lost = 100 * (1 - table["net_energy_ratio"])
    names = [plots.label(name) for name in option_labels(improvements)]

    with plots.blank(4.0 + 0.22 * len(table)) as figure:
        grid = figure.add_gridspec(2, height_ratios=[0.9 + 0.22 * len(table), 3.1])
        bars = figure.add_subfigure(grid[0]).subplots()
        points = figure.add_subfigure(grid[1]).subplots()
        for row, name in enumerate(table.index):
            least, most = gains.loc[name]
            style = _style(table["needs_hardware"][name])
            bars.plot([least, most], [row, row], "-", color="0.7", linewidth=3)
            bars.plot(least, row, **style)
            points.plot(lost[name], least, **style)
        bars.set_yticks(range(len(names)), [f"{name}  {n}" for n, name in enumerate(names, 1)])
        bars.set(
            xlabel="B10 life, times that of the unchanged design", ylim=(len(table) - 0.5, -0.5)
        )
        bars.axvline(1, color="black", linewidth=0.8, linestyle="-")
        plots.log_scale(bars, "x")

        points.axhline(1, color="black", linewidth=0.8, linestyle="-")
        points.set_xscale("symlog", linthresh=0.1)
        points.xaxis.set_major_formatter(plots.tick)
        points.set(
            xlabel="Energy lost, % (negative where lower losses save some)",
            ylabel="Least gain in B10 life, times",
            xlim=(min(2 * lost.min(), -0.1), max(2 * lost.max(), 0.1)),
        )
        plots.log_scale(points, "y")
        points.margins(y=0.1)
        _number(points, lost.tolist(), gains["least_ratio"].tolist())
        kinds = {"Needs new hardware": True, "An operator's setting": False}
        marks = [Line2D([], [], label=label, **_style(kind)) for label, kind in kinds.items()]
        marks.append(Line2D([], [], color="0.7", linewidth=3, label="Up to the most gain"))
        figure.legend(handles=marks, loc="outside upper center", ncols=3)
    return Chart(
        figure,
        "What each change gains and costs. Above, a marker is its least gain under any lifetime "
        "model, and the bar runs on to its most. Below, that least gain stands against the energy "
        "lost, so the best changes lie high and to the left. The energy axis is linear within "
        "0.1 % of zero, and logarithmic beyond.",
        "A ranked bar for each change, from its least gain in life to its most, above a scatter of "
        "the same changes, numbered, by energy lost and least gain.",
    )


def _style(needs_hardware: bool) -> dict[str, Any]:
    if needs_hardware:
        return {"marker": "o", "color": plots.COLOURS[0], "linestyle": ""}
    return {"marker": "s", "color": plots.COLOURS[1], "linestyle": "", "markerfacecolor": "white"}


def _number(axes: Axes, xs: list[float], ys: list[float]) -> None:
    """Number the points from 1. Those that lie too close for a label each share one."""
    axes.autoscale_view()
    places = (axes.transScale + axes.transLimits).transform(np.column_stack([xs, ys]))
    groups: dict[int, list[int]] = {}
    for point, place in enumerate(places):
        near = (first for first in groups if (np.abs(places[first] - place) < [0.03, 0.06]).all())
        groups.setdefault(next(near, point), []).append(point)
    for first, points in groups.items():
        text = ", ".join(str(point + 1) for point in points)
        anchor = float(np.median([xs[point] for point in points])), ys[first]
        axes.annotate(text, anchor, (0, 5), textcoords="offset points", ha="center")
