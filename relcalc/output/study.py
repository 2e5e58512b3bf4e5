"""What every study notebook needs: its profile, its numbers and tables, and its paper."""

import html
import math
import tomllib
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from IPython.display import display
from myst_nb import glue

from ..analysis.simplifications import without_simplifications
from ..analysis.synthetic import channels_of, synthetic_scada
from ..base import InputError, Parameters
from ..design import Design
from ..engine.results import Result
from ..notes import by_kind
from ..readers.records.profiles import load_site
from ..resources import DATA
from ..validation import validated
from ..wind.profile import Profile
from . import answer, plots
from .formatting import chance, figure
from .prose import Opening, keep_prose, tell
from .result_plots import drawings, life_used_drawings

__all__ = [
    "TEMPLATE",
    "Finding",
    "Opening",
    "Table",
    "answer_table",
    "chance",
    "channels_of",
    "compare",
    "figure",
    "keep_figure",
    "keep_prose",
    "law_table",
    "load_site",
    "note_table",
    "part_table",
    "published",
    "say",
    "score",
    "show_life_used",
    "show_result",
    "show_shortcuts",
    "synthetic_scada",
    "tell",
]

TEMPLATE = DATA / "templates" / "my-converter.toml"
LABELS = "reproduced", "anchored", "calibrated", "differs"


def say(**values: float | str) -> None:
    """Keep values for the book's other pages to paste.

    Parameters
    ----------
    **values : float or str
        Each under its key. A float keeps three significant figures.
    """
    for name, value in values.items():
        glue(name, _Words(_text(value)), display=False)


class _Words(str):
    """Text that another page of the book can paste, without the quotes of a string's repr."""

    def _repr_html_(self) -> str:
        return html.escape(self)


def _text(value: Any) -> str:
    if isinstance(value, float):
        return figure(value)
    return f"{value:,}" if isinstance(value, int) else str(value)


class Table:
    """A table to display, with numbers to three figures and nothing cut short.

    Parameters
    ----------
    frame : pandas.DataFrame
        The values. An index that has a name becomes the first column.
    columns : mapping of str to str, optional
        The columns to show, each with its heading. By default all are shown as they are.
    """

    def __init__(self, frame: pd.DataFrame, columns: Mapping[str, str] | None = None) -> None:
        if columns:
            frame = frame[list(columns)].rename(columns=columns)
        self._frame = frame.map(_text).rename_axis(columns=None)
        if any(frame.index.names):
            self._frame = self._frame.reset_index()
        self._shows_index = not any(frame.index.names)

    def __repr__(self) -> str:
        return self._frame.to_csv(sep="|", index=self._shows_index, lineterminator="\n")

    def _repr_html_(self) -> str:
        table = self._frame.to_html(index=self._shows_index, border=0, classes="relcalc")
        return f'<div style="overflow-x: auto">{table}</div>'


def _rows(rows: Iterable[Sequence[str]], headers: Sequence[str]) -> Table:
    return Table(pd.DataFrame(list(rows), columns=list(headers)).set_index(headers[0]))


def answer_table(result: Result) -> Table:
    """Tabulate the headline figures, as the command prints them.

    Parameters
    ----------
    result : Result
        From `assess`.

    Returns
    -------
    Table
        The B10 life, what fails first, the risks and any warning.
    """
    return _rows(answer.verdict(result), ["Figure", "Result"])


def law_table(result: Result) -> Table:
    """Tabulate the life under each lifetime model.

    Parameters
    ----------
    result : Result
        From `assess`.

    Returns
    -------
    Table
        What fails first, and the B10 life in years.
    """
    return _rows(answer.law_rows(result), answer.LAW_HEADERS)


def part_table(result: Result) -> Table:
    """Tabulate the wear of each kind of part.

    Parameters
    ----------
    result : Result
        From `assess`.

    Returns
    -------
    Table
        Its damage, B10 life and peak temperature, and how its lifetime model is extrapolated.
    """
    return _rows(answer.part_rows(result), answer.PART_HEADERS)


def note_table(result: Result) -> Table:
    """Tabulate a result's warnings and assumptions.

    Parameters
    ----------
    result : Result
        From `assess`.

    Returns
    -------
    Table
        The notes, grouped by what to do about them.
    """
    rows = []
    for kind, (first, *others) in by_kind(result.notes).items():
        rows.append((kind.value, first))
        rows += [("", note) for note in others]
    return _rows(rows, ["What to do", "Note"])


def show_shortcuts(design: Design, site: Profile, seed: int = 0) -> None:
    """Show how the life changes as each simplification in a design gives way to the default.

    Parameters
    ----------
    design : Design
        A design that names a paper's simplifications.
    site : Profile
        The mission profile.
    seed : int
        As for `assess`.
    """
    steps = without_simplifications(design, site, seed=seed)
    lives = steps["b10_years"]
    if len(steps) == 1:
        tell("This design names no shortcut.")
        return
    if not np.isfinite(lives).all():
        tell("Too little wears to tell.")
        return
    damage = 100 * steps["chip_damage"]
    headings = {
        "b10_years": "Wear-out B10, years",
        "worst_chip": "Most worn chip",
        "chip_damage": "Its damage, % a year",
    }
    display(Table(steps.assign(chip_damage=damage).rename_axis("Method"), headings))

    sentences = [
        "The wear-out life is {simplified} years with the shortcuts, and {full} without them."
    ]
    values = {"simplified": lives.iloc[0], "full": lives.iloc[-1]}
    if lives.max() > 1.05 * lives.min():
        sentences.append("The largest change comes {step}.")
        step = str(lives.map(np.log).diff().abs().idxmax())
        values["step"] = step[0].lower() + step[1:]
    if damage.iloc[0]:
        sentences.append("Without them, the most worn chip has {ratio} times the damage.")
        values["ratio"] = damage.iloc[-1] / damage.iloc[0]
    tell(*sentences, **values)


def show_result(result: Result) -> None:
    """Show the figures of a report, from the wind to the unreliability.

    Parameters
    ----------
    result : Result
        From `assess`.
    """
    _show(drawings(result))


def show_life_used(daily: "pd.Series[float]") -> Table:
    """Show the life used against time.

    Parameters
    ----------
    daily : pandas.Series
        From `daily_damage`: the fraction of a part's life that each day used.

    Returns
    -------
    Table
        The ten days that used most.
    """
    _show(life_used_drawings(daily))
    return _rows(answer.worst_days(daily), answer.DAY_HEADERS)


def _show(figures: Iterable[plots.Drawing]) -> None:
    plt.rcParams.update(plots.STYLE)
    for draw, height, _ in figures:
        draw(plt.figure(figsize=(plots.WIDTH, height)))
        plt.show()


def keep_figure(name: str) -> None:
    """Show the current figure, and keep it for another page of the book.

    Parameters
    ----------
    name : str
        The key by which that page pastes it.
    """
    glue(name, plt.gcf())
    plt.close()


class Published(Parameters):
    """A figure or a conclusion of a paper.

    Ours earns the label `basis` if it lies within the factor `within` of `value`, or if the
    conclusion holds. Otherwise it differs. `reason` explains the built-in case.
    """

    what: str
    value: float | str
    basis: Literal["reproduced", "anchored", "calibrated"] = "reproduced"
    within: float = 1.1
    reason: str = ""


class _PaperFile(Parameters):
    figures: dict[str, Published]


@dataclass(frozen=True)
class Finding:
    """Whether a conclusion holds, and the computed evidence.

    Attributes
    ----------
    holds : bool
        True if our calculation supports the paper's conclusion.
    evidence : str
        The figures that show it, in a few words.
    """

    holds: bool
    evidence: str


def compare(paper: str, ours: dict[str, float | Finding]) -> pd.DataFrame:
    """Set every published figure of a paper beside ours, and label how they agree.

    Parameters
    ----------
    paper : str
        The name of its file of published figures, such as "ye2021".
    ours : dict of str to float or Finding
        For each key of `published`, a number in the paper's unit, or a finding for a conclusion.

    Returns
    -------
    pandas.DataFrame
        One row for each figure. Its "Label" is reproduced, anchored, calibrated or differs.

    Raises
    ------
    InputError
        If `ours` lacks a figure, or has one that the paper does not.
    """
    figures = published(paper)
    unmatched = figures.keys() ^ ours.keys()
    if unmatched:
        raise InputError(f"{paper}: give one value for each figure. Check {sorted(unmatched)}.")
    rows = []
    for key, theirs in figures.items():
        our = ours[key]
        finding = our if isinstance(our, Finding) else _agreement(our, theirs)
        label = theirs.basis if finding.holds else "differs"
        value = theirs.value if isinstance(theirs.value, str) else f"{theirs.value:,g}"
        rows.append((theirs.what, value, finding.evidence, label, theirs.reason))
    columns = ["Figure", "Paper", "Ours", "Label", "Reason"]
    return pd.DataFrame(rows, columns=columns).set_index("Figure")


def _agreement(ours: float, theirs: Published) -> Finding:
    """Whether our number lies within the published one's tolerance."""
    ratio = ours / float(theirs.value)
    evidence = figure(ours, 4 if theirs.within < 1.05 else 3)
    if math.isfinite(ratio):
        evidence += f" (×\N{NO-BREAK SPACE}{figure(ratio, 2)})"
    return Finding(1 / theirs.within <= ratio <= theirs.within, evidence)


def score(paper: str, ours: dict[str, float | Finding]) -> None:
    """Show the comparison with a paper, and keep it and each label's count for the scoreboard.

    Parameters
    ----------
    paper, ours
        As for `compare`.
    """
    table = compare(paper, ours)
    say(**{label: int((table["Label"] == label).sum()) for label in LABELS})
    glue("scoreboard", Table(table))


def published(paper: str) -> dict[str, Published]:
    """Read the figures and conclusions that a paper states.

    Parameters
    ----------
    paper : str
        The name of its file of published figures, such as "ye2021".

    Returns
    -------
    dict
        By key, each with `what` it is, its `value`, and the factor `within` which ours agrees.
    """
    path = DATA / "published" / f"{paper}.toml"
    return validated(_PaperFile, tomllib.loads(path.read_text("utf-8")), path.name).figures
