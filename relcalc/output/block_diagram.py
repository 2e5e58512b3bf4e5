"""A result's reliability block diagram."""

import math
import textwrap

from matplotlib.axes import Axes
from matplotlib.patches import Rectangle

from ..converters.topology import CellLayout
from ..engine.life import Component
from ..engine.results import Result
from . import plots
from .formatting import years
from .plots import Chart

# The axes count blocks across, and rows of blocks downwards.
_ACROSS = 4
_ROW_INCHES = 0.68
_TITLE_ROWS = 0.4
_GAP_ROWS = 0.15
_WIRE_X = -0.03  # of the wire that joins the groups


def block_diagram(result: Result) -> Chart:
    """Draw the reliability block diagram: each kind of part, within its converter stage or bank.

    Parameters
    ----------
    result : Result
        From `assess`.

    Returns
    -------
    Chart
        A frame for each group, and in it a block for each kind of part, with their B10 lives.
    """
    groups = {
        name: [part for part in result.components if part.group == name] for name in result.groups
    }
    heights = {name: math.ceil(len(parts) / _ACROSS) for name, parts in groups.items()}
    total = sum(heights.values()) + len(groups) * (_TITLE_ROWS + _GAP_ROWS)
    with plots.blank(_ROW_INCHES * total + 0.3) as figure:
        panel = figure.subplots()
        panel.set(xlim=(-0.2, _ACROSS + 0.15), ylim=(total + 0.1, -0.2))
        panel.set_axis_off()
        top = 0.0
        wire = [(_WIRE_X, -0.15)]
        for name, parts in groups.items():
            height = heights[name] + _TITLE_ROWS
            frame = Rectangle((-0.12, top), _ACROSS + 0.24, height, color="0.94", zorder=0)
            panel.add_patch(frame)
            cells = _redundant_cells(result, name)
            title = f"{plots.label(name)}: B10 {years(result.groups[name].b_life(0.10))} years"
            if cells:
                title += (
                    f". One cell is drawn; each of {cells.strings} strings needs {cells.needed} "
                    f"of its {cells.needed + cells.spare}"
                )
            panel.text(0.06, top + 0.22, title, va="center", weight="bold", size=8.5)
            for place, part in enumerate(parts):
                row, column = divmod(place, _ACROSS)
                y = top + _TITLE_ROWS + row + 0.42
                if column == 0:
                    end = min(len(parts) - place, _ACROSS)
                    wire += [(_WIRE_X, y), (end, y), (end, y + 0.5), (_WIRE_X, y + 0.5)]
                count = part.count // cells.total if cells else part.count
                _block(panel, column + 0.5, y, part, count, first=part is result.first_to_fail)
            top += height + _GAP_ROWS
        xs, ys = zip(*wire, (_WIRE_X, total), strict=True)
        panel.plot(xs, ys, "o-", color="black", linewidth=0.8, markevery=[0, -1], zorder=1)
    caption = (
        "Reliability block diagram. Each block stands for like parts in series, with the B10 life "
        "of one. The converter works while the path from top to bottom is unbroken, and its B10 "
        f"life is {years(result.b10_years)} years."
    )
    if result.first_to_fail:
        caption += f" The {result.first_to_fail.name}, outlined in bold, is likeliest to fail."
    alt = f"Blocks joined in series by one line, in a frame for each of: {', '.join(groups)}."
    return Chart(figure, caption, alt)


def _redundant_cells(result: Result, group: str) -> CellLayout | None:
    converter = result.design.converters.get(group)
    return converter.cells if converter and converter.cells.spare else None


def _block(panel: Axes, x: float, y: float, part: Component, count: int, *, first: bool) -> None:
    outline = Rectangle((x - 0.44, y - 0.4), 0.88, 0.8, facecolor="white", zorder=2)
    outline.set(edgecolor=plots.COLOURS[0], linewidth=2.5 if first else 0.8)
    panel.add_patch(outline)
    name = plots.label(part.name.removeprefix(f"{part.group} "))
    lines = textwrap.wrap(f"{count} × {name}", 22, max_lines=2, placeholder="…")
    words = "\n".join([*lines, f"B10 {years(part.b10_years)} years"])
    panel.text(x, y, words, ha="center", va="center", size=8)
