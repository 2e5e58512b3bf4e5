"""What the command prints. Users' text is never read as markup or as control codes."""

import json
import math
import sys
import textwrap
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import groupby
from pathlib import Path
from typing import Any

import pandas as pd
import typer
from rich import box
from rich.console import Console
from rich.progress import Progress
from rich.table import Table

from ..analysis.budget import Budget
from ..analysis.calibration import Calibration
from ..analysis.fleet_table import errors_of
from ..analysis.sizing import Sizing
from ..base import InputError, duration
from ..channels import AIR, CHANNELS, WIND
from ..design import GENERIC
from ..engine.results import Result
from ..notes import by_kind
from . import answer
from .fleet_rows import (
    APART_HEADERS,
    TOTAL_HEADERS,
    about_a_fleet,
    fleet_rows,
    fleet_totals,
    ranked_apart,
)
from .formatting import chance, figure, printable, years


@contextmanager
def one_message() -> Iterator[None]:
    """Turn bad input into one line on standard error, and exit status 2."""
    try:
        yield
    except InputError as error:
        typer.echo(f"relcalc: {printable(str(error))}", err=True)
        raise typer.Exit(2) from None


@contextmanager
def progress_bar(from_total: int) -> Iterator[Callable[[int, int], None]]:
    """A bar on standard error, which appears only for work of at least `from_total`."""
    bar = Progress(console=Console(stderr=True))
    task = bar.add_task("Assessing")

    def update(done: int, total: int) -> None:
        if total >= from_total:
            bar.start()
            bar.update(task, completed=done, total=total)

    try:
        yield update
    finally:
        if bar.live.is_started:
            bar.stop()


@contextmanager
def collecting(category: type[Warning]) -> Iterator[list[str]]:
    """A list that gathers the text of each warning of `category`. Others are shown as ever."""
    notes: list[str] = []
    show = warnings.showwarning

    def collect(message: Warning | str, *details: Any) -> None:
        if isinstance(message, category):
            notes.append(str(message))
        else:
            show(message, *details)

    with warnings.catch_warnings(action="always", category=category):
        warnings.showwarning = collect  # type: ignore[assignment]
        yield notes


def print_json(summary: Any) -> None:
    typer.echo(json.dumps(summary, indent=2, allow_nan=False))


def print_table(
    rows: Iterable[Sequence[str]], headers: Sequence[str] = (), text_columns: int = 1
) -> None:
    """A table and a blank line. With `headers`, all but the first columns are numbers."""
    table = Table.grid(padding=(0, 2))
    if headers:
        table = Table(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False, collapse_padding=True)
    cells = [[printable(cell) for cell in row] for row in rows]
    for index in range(len(cells[0]) if cells else 0):
        number = bool(headers) and index >= text_columns
        table.add_column(
            headers[index] if headers else "",
            justify="right" if number else "left",
            overflow="fold",
        )
    for row in cells:
        table.add_row(*row)
    console = Console(markup=False, emoji=False, highlight=False)
    if not console.is_terminal:
        console.width = 200  # a file or a pipe wants whole rows
    with console.capture() as captured:
        console.print(table)
    for line in captured.get().splitlines():
        typer.echo(line.rstrip())  # rich pads each cell to its column's width
    typer.echo()


def print_lines(lines: Iterable[str], *, err: bool = False) -> None:
    for line in lines:
        typer.echo(printable(line), err=err)


def print_paragraphs(paragraphs: Iterable[str], indent: str = "") -> None:
    """Wrapped for a terminal, and each on one line for a file or a pipe."""
    console = Console()
    width = min(console.width, 120) if console.is_terminal else sys.maxsize
    wrapper = textwrap.TextWrapper(width, indent, " " * len(indent), break_on_hyphens=False)
    for paragraph in paragraphs:
        typer.echo(wrapper.fill(printable(paragraph)))


def print_result(result: Result, *, details: bool) -> None:
    print_lines([f"{result.design.name} on {result.profile.name}", ""])
    print_table(answer.verdict(result))
    if details:
        _print_details(result)
    else:
        print_paragraphs(answer.about_the_details(result))


def _print_details(result: Result) -> None:
    print_table(answer.law_rows(result), answer.LAW_HEADERS, text_columns=2)
    for paragraph in answer.about_the_range(result):
        print_paragraphs([paragraph, ""])
    # Side by side, the two halves would not fit 80 columns.
    headers = answer.PART_HEADERS
    rows = list(answer.part_rows(result))
    print_table(((row[0], *row[3:]) for row in rows), (headers[0], *headers[3:]))
    print_table((row[:3] for row in rows), headers[:3], text_columns=3)
    print_paragraphs([answer.about_the_parts(result), ""])
    for kind, notes in by_kind(result.notes).items():
        print_lines([kind.value])
        print_paragraphs(notes, indent="  Note: ")


def print_budget(budget: Budget) -> None:
    print_lines([f"Wear-out B10 as assessed: {years(budget.b10_years)} years", ""])
    print_table(answer.budget_rows(budget), answer.BUDGET_HEADERS, text_columns=3)
    print_paragraphs([answer.ABOUT_THE_BUDGET])
    print_paragraphs(budget.notes, indent="Note: ")
    if budget.generic:
        print_paragraphs([GENERIC])


def print_sizing(sizing: Sizing, keys: Sequence[str]) -> None:
    trials = [
        (f"{value:g}", chance(1 - reliability), years(b10_years), _headroom(headroom_k))
        for value, reliability, b10_years, headroom_k in sizing.trials.itertuples()
    ]
    rows = []
    # Neighbouring values whose figures read alike share a row.
    for figures, alike in groupby(trials, lambda trial: trial[1:]):
        values = [trial[0] for trial in alike]
        rows.append((answer.span(values[0], values[-1]), *figures))
    print_lines([f"Trying {', '.join(keys)}", ""])
    headers = "Value", "Worn out by the target", "Wear-out B10, years", "Under the rating, K"
    print_table(rows, headers, text_columns=0)
    print_paragraphs([sizing.verdict, ""])
    if sizing.result:
        print_table(answer.verdict(sizing.result))
    elif sizing.generic:
        print_paragraphs([GENERIC])


def _headroom(kelvin: float) -> str:
    if math.isinf(kelvin):
        return "no rating" if kelvin > 0 else "runaway"
    return str(math.floor(kelvin))


def print_calibration(calibration: Calibration, out: Path) -> None:
    rows = []
    for key, value in calibration.values.items():
        text = f"{value:g}"
        if key in calibration.unidentified:
            text += "  (not identified by this record)"
        rows.append((key, text))
    print_table(rows)
    errors_k = {
        "Error on the rows fitted": calibration.fit_rms_k,
        "Error on the quarter held back": calibration.test_rms_k,
        "The same with a fixed coolant": calibration.fixed_rms_k,
    }
    print_table((caption, f"{figure(error_k, 2)} K rms") for caption, error_k in errors_k.items())
    print_lines([f"The calibrated design, with its coolers on the loop, is in {out}."])


def print_record(summary: dict[str, Any]) -> None:
    print_table(record_rows(summary))
    print_lines(f"Note: {note}" for note in summary["notes"])


def record_rows(summary: dict[str, Any]) -> Iterator[tuple[str, str]]:
    """What the reader understood of a record, line by line."""
    yield "Files", ", ".join(summary["files"])
    for key, column in summary["columns"].items():
        unit = summary["units"].get(key)
        yield f"Column for {key}", f"{column}, read in {unit}" if unit else column
    yield "Period", f"{summary['start']} to {summary['end']}" if summary["start"] else "no times"
    yield "Step", f"{summary['step_s']:g} s"
    yield "Coverage", f"{100 * summary['coverage']:.1f} %"
    gaps = (
        f"{summary['gaps']:,}, the longest {duration(summary['longest_gap_s'])}; "
        f"{duration(summary['bridged_s'])} bridged, {duration(summary['left_out_s'])} left out"
    )
    yield "Gaps", gaps if summary["gaps"] or summary["left_out_s"] else "none"
    stuck = (f"{s['column']} for {duration(3600 * s['total_hours'])}" for s in summary["stuck"])
    yield "Stuck sensors", ", ".join(stuck) or "none"
    removed = (f"{r['rows']:,} of {r['column']} ({r['check']})" for r in summary["removed"])
    yield "Readings removed", ", ".join(removed) or "none"
    weather = [WIND, AIR]
    others = [channel for channel in CHANNELS.values() if channel not in weather]
    for channel in weather + others:
        if channel.mean_key and summary[channel.mean_key] is not None:
            name = "air" if channel is AIR else channel.option.replace("_", " ")
            yield f"Mean {name}", f"{figure(summary[channel.mean_key])} {channel.unit}"


def print_fleet(table: pd.DataFrame, out: Path, report: Path) -> None:
    print_table(*fleet_rows(table), text_columns=3)
    if apart := ranked_apart(table):
        print_table(apart, APART_HEADERS, text_columns=2)
    print_table(fleet_totals(table), TOTAL_HEADERS)
    print_paragraphs(about_a_fleet(table))
    print_lines(
        [
            f"The whole table is in {out / 'fleet.csv'} and {out / 'fleet.parquet'}.",
            f"The report, with each row's notes, is {report}.",
        ]
    )


def print_fleet_warnings(table: pd.DataFrame, notes: list[str]) -> None:
    print_lines((f"Note: {note}" for note in notes), err=True)
    runaway = table["runaway"]
    print_lines((f"Burns out: {error}" for error in errors_of(table[runaway])), err=True)
    print_lines((f"Not assessed: {error}" for error in errors_of(table[~runaway])), err=True)
