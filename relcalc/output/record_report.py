"""A record as one page: each channel and the power curve, with what the cleaning removed."""

from collections.abc import Iterator
from itertools import count
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.dates import ConciseDateFormatter

from ..channels import CHANNELS, POWER, WIND
from ..readers.records.profiles import Record
from ..readers.records.timeline import COMPANION
from . import plots
from .plots import Chart
from .report import images, write_page
from .terminal import record_rows

_MARKS = {
    "range": ("|", plots.COLOURS[6]),
    "drop-out": ("x", plots.COLOURS[1]),
    "spike": ("^", plots.COLOURS[4]),
    "jump": ("v", plots.COLOURS[2]),
    "frozen": ("s", plots.COLOURS[7]),
}
_REMOVED_HEADERS = "Channel", "Check", "First at", "Readings"


def write_record_report(record: Record, path: Path) -> None:
    """Write what the reader made of `record` as one self-contained HTML page."""
    write_page(
        "record.html",
        path,
        name=record.profile.name,
        facts=list(record_rows(record.summary)),
        removed=[
            (CHANNELS[each.column].label, each.check, each.first, f"{each.rows:,}")
            for each in record.removed
        ],
        removed_headers=_REMOVED_HEADERS,
        figures=images(charts(record), count(1)),
        notes=record.profile.notes,
    )


def charts(record: Record) -> Iterator[Chart]:
    for key in record.units:
        label = CHANNELS[key].label
        with plots.blank(2.2) as figure:
            channel(figure.subplots(), record, key)
        yield Chart(
            figure,
            f"The {label}, from {record.columns[key]}.",
            f"The {label} as dots against time, with a mark on each removed reading.",
        )
    if COMPANION in record.sample and record.sample[COMPANION].notna().any():
        with plots.blank(3.8) as figure:
            power_curve(figure.subplots(), record)
        yield Chart(
            figure,
            "The power curve.",
            "The power as dots against the wind speed, with a mark on each removed reading.",
        )


def channel(axes: Axes, record: Record, key: str) -> None:
    _dots(axes, _times(record, record.sample), _readings(record.sample, key))
    for removal in record.removed:
        if removal.column != key:
            continue
        times = _times(record, removal.sample)
        if removal.check == "range":  # a code like -9999 would flatten all the rest
            _marks(axes, "range", times, np.full(len(times), 0.97), axes.get_xaxis_transform())
        else:
            _marks(axes, removal.check, times, _readings(removal.sample, key), axes.transData)
    axes.set_ylabel(_label(record, key))
    if record.profile.dates_s is None:
        axes.set_xlabel("Time, h")
    else:
        axes.xaxis.set_major_formatter(ConciseDateFormatter(axes.xaxis.get_major_locator()))  # type: ignore[no-untyped-call]
    _legend(axes)


def power_curve(axes: Axes, record: Record) -> None:
    wind, power = (key if key in record.sample else COMPANION for key in (WIND.field, POWER.field))
    _dots(axes, _readings(record.sample, wind), _readings(record.sample, power))
    for removal in record.removed:
        if removal.column in (wind, power) and removal.check != "range":
            points = _readings(removal.sample, wind), _readings(removal.sample, power)
            _marks(axes, removal.check, *points, axes.transData)
    axes.set(xlabel=_label(record, wind), ylabel=_label(record, power))
    _legend(axes)


def _dots(axes: Axes, x: Any, y: Any) -> None:
    size = 2 if len(x) > 2000 else 4
    axes.plot(x, y, ".", markersize=size, markeredgewidth=0, color=plots.COLOURS[0], alpha=0.7)


def _marks(axes: Axes, check: str, x: Any, y: Any, transform: Any) -> None:
    marker, colour = _MARKS[check]
    label = "out of range" if check == "range" else check
    axes.plot(x, y, marker, markersize=5, color=colour, label=label, transform=transform)


def _legend(axes: Axes) -> None:
    handles, labels = axes.get_legend_handles_labels()
    if handles:
        labels = [f"Removed: {label}" for label in labels]
        axes.legend(handles, labels, loc="lower left", bbox_to_anchor=(0, 1), ncols=4)


def _times(record: Record, rows: pd.DataFrame) -> Any:
    if record.profile.dates_s is None:
        return (rows.index - record.sample.index[0]).to_numpy() / 3.6e9
    return rows.index.to_numpy().astype("datetime64[us]")


def _in_thousands(key: str) -> bool:
    return key != COMPANION and CHANNELS[key].unit in ("W", "var")


def _readings(rows: pd.DataFrame, key: str) -> Any:
    return rows[key].to_numpy() / (1e3 if _in_thousands(key) else 1)


def _label(record: Record, key: str) -> str:
    if key == COMPANION:
        return f"{plots.label(record.companion)}, as in the file"
    prefix = "k" if _in_thousands(key) else ""
    return f"{CHANNELS[key].label.capitalize()}, {prefix}{CHANNELS[key].unit}"
