"""The figures that the studies share, in one style that reads in greyscale."""

import io
import math
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache
from itertools import cycle
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from cycler import cycler
from matplotlib import font_manager
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, MaxNLocator, NullFormatter

from ..analysis.budget import SOURCE_NAMES, Budget
from ..base import Array
from ..reliability.system import Life

WIDTH = 7.4
COLOURS = "#003a70", "#d55e00", "#009e73", "#8c8c8c", "#cc79a7", "#56b4e9", "#000000", "#e69f00"
_DASHES = "-", "--", "-.", ":", (0, (6, 1, 1, 1, 1, 1)), (0, (8, 3)), (0, (1, 3)), (0, (3, 4))
MARKERS = "osD^v+x*"
# The first lacks several scripts. Whichever of the others are installed fill in for it.
_WANTED_FONTS = re.compile(
    r"Noto Sans (CJK .*|[A-Z]{2}|Devanagari|Bengali|Tamil|Thai)|WenQuanYi .*|Droid Sans Fallback"
    r"|Microsoft YaHei|Yu Gothic|Malgun Gothic|Nirmala UI|Leelawadee UI"
    r"|PingFang .*|Hiragino Sans|Arial Unicode MS"
)
_FAMILIES = ["DejaVu Sans", *sorted(filter(_WANTED_FONTS.fullmatch, font_manager.get_font_names()))]
_LONGEST_LABEL = 48
_LETTERS_ACROSS = 105  # that a legend has room for
_LEGEND_ROW_INCHES = 0.19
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


@dataclass(frozen=True)
class Chart:
    """A finished figure, with the words that go with it.

    Attributes
    ----------
    figure : matplotlib.figure.Figure
        The figure itself, to change or to save with its `savefig`.
    caption : str
        What it shows, as plain text.
    alt : str
        What it looks like, for a reader who cannot see it.
    """

    figure: Figure
    caption: str
    alt: str

    def show(self, *sentences: object, **values: Any) -> None:
        """Show it in a notebook, with the next figure number and its caption.

        Parameters
        ----------
        *sentences, **values
            As for `tell`. They are added to the caption.
        """
        from . import captions  # a report needs no IPython

        captions.show_image(png(self.figure), self.alt)
        captions.show_caption("Figure", *sentences, lead=self.caption, values=values)

    def _ipython_display_(self) -> None:
        self.show()


@contextmanager
def blank(height: float) -> Iterator[Figure]:
    """A page-wide figure that pyplot does not know of, to fill while the style holds."""
    with plt.rc_context(STYLE):
        yield Figure((WIDTH, height))


def png(figure: Figure, dpi: float | None = None) -> bytes:
    image = io.BytesIO()
    with plt.rc_context(STYLE):
        figure.savefig(image, format="png", dpi=dpi, metadata={"Software": None})
    return image.getvalue()


def grid(figure: Figure, count: int, columns: int, **options: Any) -> list[Axes]:
    """`count` panels, in as many rows as they need."""
    rows = math.ceil(count / columns)
    axes = list(figure.subplots(rows, min(count, columns), squeeze=False, **options).flat)
    for spare in axes[count:]:
        spare.remove()
    return axes[:count]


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


def log_scale(axes: Axes, which: str, decades: float | None = None) -> None:
    """Make an axis logarithmic, with plain labels however little it spans.

    Parameters
    ----------
    axes : matplotlib.axes.Axes
        The panel to change.
    which : {"x", "y", "xy"}
        The axis, or both.
    decades : float, optional
        Stop the axis this many decades below the highest value drawn so far, as suits a damage.
    """
    for name in which:
        axes.set(**{f"{name}scale": "log"})
        axis = axes.xaxis if name == "x" else axes.yaxis
        axis.set_major_locator(_LogTicks())
        axis.set_major_formatter(tick)
        axis.set_minor_formatter(NullFormatter())
        if decades:
            highest = axis.get_data_interval()[1]
            floor = highest / 10**decades
            if axis.get_minpos() < floor:
                axes.set(**{f"{name}lim": (floor / 1.5, 2 * highest)})


class _LogTicks(LogLocator):
    """Ticks at each decade, and between them on an axis that spans few."""

    def tick_values(self, vmin: float, vmax: float) -> Sequence[float]:
        low, high = sorted((vmin, vmax))
        if high < 5 * low:
            return MaxNLocator(4, steps=[1, 2, 5, 10]).tick_values(low, high)
        if high < 50 * low:
            return LogLocator(subs=(1, 2, 5), numticks=9).tick_values(low, high)
        if high < 300 * low:
            return LogLocator(subs=(1, 3), numticks=9).tick_values(low, high)
        return super().tick_values(low, high)


def tick(value: float, _position: float | None = None) -> str:
    if value == 0 or 1e-3 <= abs(value) < 1e4:
        return f"{value:g}"
    mantissa, exponent = f"{value:e}".split("e")
    return f"{float(mantissa):g}e{int(exponent)}"


def lines(axes: Axes, table: pd.DataFrame, xlabel: str, ylabel: str, **style: Any) -> None:
    """Draw one labelled line for each column of a table.

    The first eight lines of a panel differ in their dashes, and later ones have markers too.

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
        marks: dict[str, Any] = {}
        repeats = len(axes.lines) // len(_DASHES)
        if repeats:
            marker = MARKERS[(len(axes.lines) + repeats - 1) % len(MARKERS)]
            marks = {"marker": marker, "markersize": 4, "markevery": max(len(column) // 8, 1)}
        axes.plot(column.index, column.to_numpy(), label=label(name), **(marks | style))
    axes.set(xlabel=xlabel, ylabel=ylabel)


def dots(axes: Axes, table: pd.DataFrame, xlabel: str, decades: float | None = 6) -> None:
    """Draw a table as markers on a logarithmic axis, with its rows down the side.

    Parameters
    ----------
    axes : matplotlib.axes.Axes
        Where to draw.
    table : pandas.DataFrame
        Each column has its own marker. Only positive values are drawn.
    xlabel : str
        The values' quantity and unit.
    decades : float or None
        The axis stops this many decades below the highest value, and an arrowhead at its end
        stands for any lower one. None shows them all, as suits lives.
    """
    places = np.arange(len(table))
    positive = table.where(table > 0).astype(float)
    highest = positive.where(positive < np.inf).max().max()
    floor = highest / 10**decades if decades else 0.0
    for (name, column), marker in zip(positive.items(), cycle(MARKERS)):
        axes.plot(
            column.where(column >= floor).to_numpy(),
            places,
            marker=marker,
            linestyle="",
            label=label(name),
            fillstyle="none",
            markeredgewidth=1.5,
        )
    below = places[(positive < floor).any(axis=1)]
    if len(below):
        axes.plot(np.full(len(below), floor), below, "<", color="0.4", label="Below the axis")
    axes.set_yticks(places, list(map(label, table.index)))
    axes.set(xlabel=xlabel, ylim=(len(table) - 0.5, -0.5))
    if highest > 0:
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
    names = [SOURCE_NAMES.get(source, source) for source in ranges.index]
    axes.barh(range(len(ranges)), high - low, 0.5, low, tick_label=names, linestyle="-")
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
    margin = (right / left) ** 0.2  # and twice that on the left, for a lifetime model's name
    axes.set(
        xlabel="Wear-out B10, years",
        xlim=(left / margin**2, right * margin),
        ylim=(len(ranges) - 0.5, -0.5),
    )
    log_scale(axes, "x")


def _short_name(name: str) -> str:
    return name.replace(" without its small-swing credit", ", no low-ΔT term")


def legend(axes: Axes, columns: int = 4) -> None:
    """The legend of `axes`, above the whole figure, which grows to make room for it."""
    handles, labels = axes.get_legend_handles_labels()
    widest = max(map(len, labels), default=0) + 9  # with its sample of the line
    columns = max(min(columns, _LETTERS_ACROSS // widest), 1)
    figure = axes.figure.figure
    figure.legend(handles, labels, loc="outside upper center", ncols=columns, handlelength=3)
    further_rows = max(math.ceil(len(labels) / columns) - 1, 0)
    figure.set_figheight(figure.get_figheight() + _LEGEND_ROW_INCHES * further_rows)


def show(
    legend_of: Axes | None = None,
    columns: int = 4,
    *,
    caption: str | Sequence[object] = "",
    alt: str = "",
    **values: Any,
) -> None:
    """Show the current figure, with the next figure number if it has a caption.

    Parameters
    ----------
    legend_of : matplotlib.axes.Axes, optional
        The panel whose legend goes above the figure. By default there is no legend.
    columns : int
        The most columns that the legend has.
    caption : str or sequence
        What to see in the figure: a template, or several sentences, as for `tell`.
    alt : str
        What it looks like, for a reader who cannot see it. It is a template too.
    **values
        What fills the caption and the alt text.
    """
    if legend_of:
        legend(legend_of, columns)
    if caption or alt:
        show_current(caption, alt, values)
    else:
        plt.show()


def show_current(
    caption: str | Sequence[object], alt: str, values: dict[str, Any], key: str | None = None
) -> None:
    """Show pyplot's figure and close it. With a `key`, another page of the book can paste it."""
    from . import captions, prose  # a report needs no IPython

    figure = plt.gcf()
    plt.close(figure)
    sentences = (caption,) if isinstance(caption, str) else tuple(caption)
    captions.show_image(png(figure), prose.plain((alt,) if alt else sentences, values), key)
    if caption:
        captions.show_caption("Figure", *sentences, values=values)
