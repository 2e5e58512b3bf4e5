"""The figures that the studies share, in one style that reads in greyscale."""

import re
from collections.abc import Callable, Mapping
from functools import cache, partial
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from cycler import cycler
from matplotlib import font_manager
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure

from ..analysis.budget import Budget
from ..base import Array
from ..reliability.system import Life

WIDTH = 7.4
COLOURS = "#003a70", "#d55e00", "#009e73", "#8c8c8c", "#cc79a7", "#56b4e9", "#000000", "#e69f00"
_DASHES = "-", "--", "-.", ":", (0, (6, 1, 1, 1, 1, 1)), (0, (8, 3)), (0, (1, 3)), (0, (3, 4))
_MARKERS = "osD^v+x*"
# The first lacks several scripts. Whichever of the others are installed fill in for it.
_WANTED_FONTS = re.compile(
    r"Noto Sans (CJK .*|[A-Z]{2}|Devanagari|Bengali|Tamil|Thai)|WenQuanYi .*|Droid Sans Fallback"
    r"|Microsoft YaHei|Yu Gothic|Malgun Gothic|Nirmala UI|Leelawadee UI"
    r"|PingFang .*|Hiragino Sans|Arial Unicode MS"
)
_FAMILIES = ["DejaVu Sans", *sorted(filter(_WANTED_FONTS.fullmatch, font_manager.get_font_names()))]
_LONGEST_LABEL = 48
# What fills a blank figure, its height in inches, and its caption.
Drawing = tuple[Callable[[Figure], None], float, str]
STYLE: dict[Any, Any] = {
    "axes.prop_cycle": cycler(color=COLOURS, linestyle=_DASHES),
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.spines.right": False,
    "axes.spines.top": False,
    "axes.titlesize": 10,
    "figure.constrained_layout.use": True,
    "figure.dpi": 110,
    "font.size": 9,
    "grid.color": "#e6e6e6",
    "legend.frameon": False,
    "font.family": _FAMILIES,
    # Names come from users' designs, and must not be read as mathematics.
    "text.parse_math": False,
    "axes.formatter.use_mathtext": False,
}


def panels(rows: int = 1, columns: int = 1, *, height: float = 3.0, **options: Any) -> list[Axes]:
    """Start a page-wide figure in the book's style.

    Parameters
    ----------
    rows, columns : int
        The grid of panels.
    height : float
        Of the whole figure, in inches.
    **options
        Passed to `matplotlib.pyplot.subplots`.

    Returns
    -------
    list of matplotlib.axes.Axes
        The panels, row by row.
    """
    plt.rcParams.update(STYLE)
    _, axes = plt.subplots(rows, columns, figsize=(WIDTH, height), squeeze=False, **options)
    return list(axes.flat)


def label(name: object) -> str:
    """Make a user's name fit to show in a figure.

    Parameters
    ----------
    name : object
        Such as a part's or a site's.

    Returns
    -------
    str
        Its last 48 characters at most. A letter that no font has is given by its number.
    """
    text = str(name)
    if len(text) > _LONGEST_LABEL:
        text = "…" + text[-(_LONGEST_LABEL - 1) :]
    text = "".join(char if _can_draw(char) else f"<{ord(char):04X}>" for char in text)
    if text.startswith("_"):  # a legend would leave it out
        return "\N{ZERO WIDTH SPACE}" + text
    return text


@cache
def _can_draw(char: str) -> bool:
    files = (
        font_manager.findfont(font_manager.FontProperties(family=[family])) for family in _FAMILIES
    )
    return any(font_manager.get_font(file).get_char_index(ord(char)) for file in files)


def log_scale(axes: Axes, which: str) -> None:
    """Make an axis logarithmic, with plain labels.

    Parameters
    ----------
    axes : matplotlib.axes.Axes
        The panel to change.
    which : {"x", "y", "xy"}
        The axis, or both.
    """
    for name in which:
        axes.set(**{f"{name}scale": "log"})
        axis = axes.xaxis if name == "x" else axes.yaxis
        axis.set_major_formatter(lambda value, _: _tick(value))
        axis.set_minor_formatter(partial(_minor_tick, axis))


def _tick(value: float) -> str:
    digit, exponent = f"{value:.0e}".split("e")
    return f"{value:g}" if 1e-3 <= value < 1e4 else f"{digit}e{int(exponent)}"


def _minor_tick(axis: Axis, value: float, _position: int) -> str:
    """Label the twos and fives of an axis that spans too few decades to be read without."""
    low, high = axis.get_view_interval()
    first_digit = f"{value:.0e}"[0]
    return _tick(value) if high < 200 * low and first_digit in "25" else ""


def lines(axes: Axes, table: pd.DataFrame, xlabel: str, ylabel: str, **style: Any) -> None:
    """Draw one labelled line for each column of a table.

    Parameters
    ----------
    axes : matplotlib.axes.Axes
        Where to draw.
    table : pandas.DataFrame
        Its index runs along the x axis.
    xlabel, ylabel : str
        Each axis's quantity and unit.
    **style
        Passed to `matplotlib.axes.Axes.plot`.
    """
    for name, column in table.items():
        axes.plot(column.index, column.to_numpy(), label=label(name), **style)
    axes.set(xlabel=xlabel, ylabel=ylabel)


def dots(axes: Axes, table: pd.DataFrame, xlabel: str) -> None:
    """Draw a table as markers on a logarithmic axis, with its rows down the side.

    Parameters
    ----------
    axes : matplotlib.axes.Axes
        Where to draw.
    table : pandas.DataFrame
        Each of up to eight columns has its own marker. Only positive values are drawn.
    xlabel : str
        The values' quantity and unit.
    """
    places = np.arange(len(table))
    for (name, column), marker in zip(table.items(), _MARKERS, strict=False):
        values = column.where(column > 0).to_numpy()
        axes.plot(
            values,
            places,
            marker=marker,
            linestyle="",
            label=label(name),
            fillstyle="none",
            markeredgewidth=1.5,
        )
    axes.set_yticks(places, list(map(label, table.index)))
    axes.set(xlabel=xlabel, ylim=(len(table) - 0.5, -0.5))
    if (table > 0).any(axis=None):
        log_scale(axes, "x")


def unreliability(axes: Axes, lives: Mapping[str, Life], years: Array) -> None:
    """Draw the percentage that has failed against time, both on logarithmic axes.

    Parameters
    ----------
    axes : matplotlib.axes.Axes
        Where to draw.
    lives : mapping of str to Life
        Each line's label and its distribution of life.
    years : numpy.ndarray
        The ages to draw at, positive and rising.
    """
    failed = {name: 100 * life.unreliability(years) for name, life in lives.items()}
    lines(axes, pd.DataFrame(failed, index=years), "Time, years", "Failed, %")
    axes.set(ylim=(0.01, 110), xlim=(years[0], years[-1]))
    log_scale(axes, "xy")


def tornado(axes: Axes, budget: Budget) -> None:
    """Draw each source of uncertainty as a bar, from its shortest B10 life to its longest.

    Parameters
    ----------
    axes : matplotlib.axes.Axes
        Where to draw.
    budget : Budget
        From `uncertainty_budget`.
    """
    ranges = budget.ranges
    ends = pd.concat([ranges["low_years"], ranges["high_years"]])
    lives = ends[(ends > 0) & np.isfinite(ends)]
    if lives.empty:
        return
    # A life of zero or without end is drawn to these edges.
    left, right = lives.min() / 2, lives.max() * 2
    low = ranges["low_years"].clip(left, right)
    high = ranges["high_years"].clip(left, right)
    axes.barh(
        range(len(ranges)), high - low, 0.5, low, tick_label=list(ranges.index), linestyle="-"
    )
    for row, source in enumerate(ranges.index):
        axes.annotate(
            f"{_short_name(ranges['low_case'][source])} ",
            (low[source], row),
            ha="right",
            va="center",
            size=8,
        )
        axes.annotate(
            f" {_short_name(ranges['high_case'][source])}", (high[source], row), va="center", size=8
        )
    axes.axvline(budget.b10_years, color="black", linewidth=0.8, linestyle="-")
    margin = (right / left) ** 0.2
    axes.set(
        xlabel="Wear-out B10, years",
        xlim=(left / margin, right * margin),
        ylim=(len(ranges) - 0.5, -0.5),
    )
    log_scale(axes, "x")


def _short_name(name: str) -> str:
    return name.replace(" without its small-swing credit", ", no credit")


def legend(axes: Axes, columns: int = 4) -> None:
    """The legend of `axes`, above the whole figure, where it hides no data."""
    handles, labels = axes.get_legend_handles_labels()
    axes.figure.legend(handles, labels, loc="outside upper center", ncols=columns, handlelength=3)


def show(legend_of: Axes | None = None, columns: int = 4) -> None:
    """Show the current figure.

    Parameters
    ----------
    legend_of : matplotlib.axes.Axes, optional
        The panel whose legend goes above the figure. By default there is no legend.
    columns : int
        How many columns that legend has.
    """
    if legend_of:
        legend(legend_of, columns)
    plt.show()
