"""What every study notebook needs: its profile, its numbers and tables, and its paper."""

import html
import math
import tomllib
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
import pandas as pd
from IPython.display import display
from myst_nb import glue
from pydantic import Field

from ..analysis.simplifications import without_simplifications
from ..analysis.synthetic import channels_of, synthetic_scada
from ..base import InputError, Parameters
from ..design import Design
from ..engine.results import Result
from ..example_year import example_profile
from ..notes import by_kind
from ..readers.designs import load_design
from ..readers.records.profiles import load_site
from ..resources import DATA
from ..validation import validated
from ..wind.profile import Profile
from . import answer, assumptions, captions, circuits, equations, parameters, plots
from .formatting import chance, figure
from .prose import Opening, keep_prose, tell
from .result_plots import charts, life_used_charts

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
    "is_papers_case",
    "keep_figure",
    "keep_prose",
    "law_table",
    "load_site",
    "note_table",
    "parameter_table",
    "part_table",
    "published",
    "say",
    "score",
    "show_circuits",
    "show_life_used",
    "show_lifetime_models",
    "show_result",
    "show_shortcuts",
    "show_table",
    "source_table",
    "synthetic_scada",
    "tell",
]

TEMPLATE = DATA / "templates" / "my-converter.toml"
LABELS = "reproduced", "nameplate", "anchored", "calibrated", "differs"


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


def show_table(table: Table | pd.DataFrame, /, *caption: object, **values: Any) -> None:
    """Show a table under the next table number and a caption.

    Parameters
    ----------
    table : Table or pandas.DataFrame
        What to show.
    *caption, **values
        The caption's sentences and what fills them, as for `tell`.
    """
    captions.show_caption("Table", *caption, values=values)
    display(table if isinstance(table, Table) else Table(table))


def _rows(rows: Iterable[Sequence[str]], headers: Sequence[str]) -> Table:
    return Table(pd.DataFrame(list(rows), columns=list(headers)).set_index(headers[0]))


def is_papers_case(paper: str | Design, design: Design, site: Profile) -> bool:
    """Ask whether a run is the paper's own case. A re-run leaves out what holds only for that.

    Parameters
    ----------
    paper : str or Design
        The paper's design, or its built-in name.
    design : Design
        The design of this run.
    site : Profile
        Its mission profile.

    Returns
    -------
    bool
        True if the design is the paper's, and the profile is the example year as that prepares it.
    """
    papers = paper if isinstance(paper, Design) else load_design(paper)
    year = example_profile(papers)
    return (
        design.fingerprint == papers.fingerprint
        and site.step_s == year.step_s
        and site.channels.keys() == year.channels.keys()
        and all(np.array_equal(site.channels[key], year.channels[key]) for key in year.channels)
    )


def parameter_table(design: Design, *keys: str) -> Table:
    """Tabulate a design's parameters, each with its value, its unit and its status.

    A parameter has the status of the statement in its table's `source` that names it, by its key or
    by its name in this table. One that the file leaves out is a "Default". Any other has the status
    of the first statement, and also of each that speaks of something else than named parameters,
    as in "Checked or assumed".

    Parameters
    ----------
    design : Design
        The turbine and its converter.
    *keys : str
        Dotted keys or tables, such as "grid" or "converters.*.dc_v", where * stands for any name.
        A table gives the keys that the file sets in it and in the tables within it. What the design
        lacks is left out, so that one call serves any design. With none, every table is given.

    Returns
    -------
    Table
        One row for each parameter.
    """
    return _rows(parameters.rows(design, keys), ["Part", "Parameter", "Value", "Unit", "Status"])


def source_table(design: Design, *keys: str) -> Table:
    """Tabulate what a design says of its sources, with the assumptions first.

    Parameters
    ----------
    design : Design
        The turbine and its converter.
    *keys : str
        Dotted tables, as for `parameter_table`.

    Returns
    -------
    Table
        One row for each statement.
    """
    rows = [
        (status, parameters.title(place), text)
        for status, place, text in assumptions.statements(design)
        if not keys or any(parameters.lies_in(place, key) for key in keys)
    ]
    return _rows(rows, ["Status", "Part", "Source"])


def show_lifetime_models(design: Design) -> None:
    """Write out each lifetime model of a design's chips as an equation, with its coefficients.

    Parameters
    ----------
    design : Design
        The turbine and its converter.
    """
    for sentence, values in equations.paragraphs(design):
        tell(sentence, **values)


def show_circuits(design: Design, remarks: Mapping[str, str] | None = None) -> None:
    """Show a design's drive train, if it has a generator, and each topology's circuit.

    Parameters
    ----------
    design : Design
        The turbine and its converter.
    remarks : mapping of str to str, optional
        A sentence to add to a caption, under "system" or a topology's name, such as "two-level".
    """
    for name, sheet, caption in circuits.of_design(design):
        captions.show_sheet(sheet)
        captions.show_caption("Figure", (remarks or {}).get(name), lead=caption, values={})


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
        tell("This design names no simplification.")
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
    show_table(
        Table(steps.assign(chip_damage=damage).rename_axis("Method"), headings),
        "The effect of each simplification. Each row removes one more than the row above it.",
    )

    sentences = [
        "The wear-out life is {simplified} years with the simplifications, and {full} without."
    ]
    values = {"simplified": lives.iloc[0], "full": lives.iloc[-1]}
    if lives.max() > 1.05 * lives.min():
        sentences.append("The largest change comes {step}.")
        step = str(lives.map(np.log).diff().abs().idxmax())
        values["step"] = step[0].lower() + step[1:]
    if damage.iloc[0]:
        sentences.append("The last row has {ratio} times the chip damage of the first.")
        values["ratio"] = damage.iloc[-1] / damage.iloc[0]
    tell(*sentences, **values)


def show_result(result: Result) -> None:
    """Show the figures of a report, from the wind to the unreliability.

    Parameters
    ----------
    result : Result
        From `assess`.
    """
    for chart in charts(result):
        chart.show()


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
    for chart in life_used_charts(daily):
        chart.show()
    return _rows(answer.worst_days(daily), answer.DAY_HEADERS)


def keep_figure(
    name: str, *, caption: str | Sequence[object] = "", alt: str = "", **values: Any
) -> None:
    """Show the current figure, and keep it for another page of the book.

    Parameters
    ----------
    name : str
        The key by which that page pastes it. The alt text goes with it, and the caption does not.
    caption, alt, **values
        As for `plots.show`.
    """
    plots.show_current(caption, alt, values, key=name)


class Published(Parameters):
    """A figure or a conclusion of a paper.

    Ours earns the label `basis` if it lies within the factor `within` of `value`, or if the
    conclusion holds. Otherwise it differs. `reason` explains the built-in case. The basis
    "nameplate" is for arithmetic on the paper's ratings, which tests none of our models.
    """

    what: str
    value: float | str
    basis: Literal["reproduced", "nameplate", "anchored", "calibrated"] = "reproduced"
    within: float = 1.1
    reason: str = ""


class _PaperFile(Parameters):
    # A released notebook needs exactly the rows that it scored. So the file that it names lists
    # their keys, under the name of the paper's present file.
    rows_of: dict[str, list[str]] = Field(default_factory=dict)
    figures: dict[str, Published] = Field(default_factory=dict)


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
        One row for each figure. Its "Label" is reproduced, nameplate, anchored, calibrated or
        differs.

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
    captions.show_caption("Table", "The results that the paper states, beside ours.", values={})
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
    file = validated(_PaperFile, tomllib.loads(path.read_text("utf-8")), path.name)
    figures: dict[str, Published] = {}
    for other, keys in file.rows_of.items():
        rows = published(other)
        figures |= {key: rows[key] for key in keys}
    return figures | file.figures
