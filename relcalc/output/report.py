"""A result or a fleet as one self-contained page, for a design review."""

import base64
from collections.abc import Iterable, Iterator, Sequence
from itertools import count
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from ..analysis.budget import Budget
from ..analysis.fleet_table import checked_table, errors_of
from ..analysis.improvement import Improvements
from ..base import duration
from ..engine.history import daily_damage
from ..engine.results import VERSION, Result
from ..example_year import EXAMPLE_YEAR
from ..files import check_outputs, sha256_of, write_atomically
from ..notes import by_kind
from . import answer, assumptions, decisions, fleet_rows
from .formatting import figure

if TYPE_CHECKING:
    from .plots import Chart

FORMAT_VERSION = 1


def write_report(
    result: Result,
    path: str | PathLike[str],
    inputs: Sequence[str | PathLike[str]] = (),
    *,
    budget: Budget | None = None,
    improvements: Improvements | None = None,
) -> None:
    """Write a result as one self-contained HTML page, for a design review.

    The page has the answer, its figures, the design's assumptions and what is needed to repeat it.

    Parameters
    ----------
    result : Result
        From `assess`.
    path : str or path
        The file to write. Its folder is made if need be.
    inputs : sequence of str or path
        Files whose SHA-256 the page records, such as the design's. Those of the profile always are.
    budget : Budget, optional
        From `uncertainty_budget`, to add to the page.
    improvements : Improvements, optional
        From `improve`, to add its ranking and its figure of gain against energy.

    Raises
    ------
    InputError
        If `path` cannot be written, or is one of `inputs` or a file of the profile, the design or
        its chips; or if an input cannot be read.

    Examples
    --------
    >>> profile = relcalc.Profile([6, 12, 8, 11], 3600).with_ambient(15)
    >>> result = relcalc.assess(relcalc.load_design("pmsg-2mw"), profile)
    >>> relcalc.write_report(result, "report.html")
    >>> "<h1>pmsg-2mw</h1>" in Path("report.html").read_text("utf-8")
    True
    """
    from . import result_plots  # slow to import

    files = [*map(Path, inputs), *result.profile.files]
    check_outputs([Path(path)], [*files, *result.design.files, EXAMPLE_YEAR])
    daily = daily_damage(result)
    numbers = count(1)
    tornado = images([result_plots.tornado(budget)] if budget else [], numbers)
    gains = [result_plots.gain_against_energy(improvements)] if improvements else []
    gain_figures = images(gains, numbers)
    figures = images(result_plots.charts(result), numbers)
    life_used = images(result_plots.life_used_charts(daily), numbers)
    write_page(
        "report.html",
        Path(path),
        result=result,
        answer=answer,
        notes=by_kind(result.notes),
        risks={name: f"{100 * share:.0f} %" for name, share in result.risk_shares().items()},
        figures=figures,
        life_used=life_used,
        worst_days=list(answer.worst_days(daily)),
        budget=budget,
        tornado=tornado,
        improvements=improvements,
        decisions=decisions,
        gain_figures=gain_figures,
        statements=assumptions.statements(result.design),
        values=list(assumptions.values(result.design)),
        record={
            **{name: "none" if value is None else value for name, value in result.settings.items()},
            "record": f"{figure(result.profile.years * 365)} days, every "
            f"{duration(result.profile.step_s)}",
        },
        hashes=[
            ("The design as loaded, with its chips", result.design.fingerprint),
            *((file.name, sha256_of(file)) for file in files),
        ],
    )


def write_fleet_report(table: pd.DataFrame, path: str | PathLike[str]) -> None:
    """Write a fleet's table as one self-contained HTML page, which ranks and plots its sites.

    Parameters
    ----------
    table : pandas.DataFrame
        From `assess_fleet`, or its fleet.parquet or fleet.csv as pandas reads it. What the table
        of an earlier release lacks is left out of the page.
    path : str or path
        The file to write. Its folder is made if need be.

    Raises
    ------
    InputError
        If `table` is not a fleet's, or `path` cannot be written or is a file that `assess_fleet`
        read or wrote for this table.

    Examples
    --------
    >>> times = pd.date_range("2021", periods=4, freq="h", name="time")
    >>> pd.DataFrame({"wind_speed": [6, 12, 8, 11]}, times).to_csv("coast.csv")
    >>> table = relcalc.assess_fleet("pmsg-2mw", "coast.csv", "fleet", ambient=15)
    >>> relcalc.write_fleet_report(table, "fleet.html")
    >>> "<td>coast.csv</td>" in Path("fleet.html").read_text("utf-8")
    True
    """
    from . import result_plots  # slow to import

    check_outputs([Path(path)], map(Path, table.attrs.get("files", ())))
    table = checked_table(table)
    write_page(
        "fleet.html",
        Path(path),
        table=table,
        words=fleet_rows,
        figures=images(result_plots.fleet_charts(table), count(1)),
        errors=list(errors_of(table)),
    )


def write_page(template: str, path: Path, **contents: Any) -> None:
    import jinja2

    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("relcalc", "output/templates"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
    )
    page = environment.get_template(template).render(
        contents, format_version=FORMAT_VERSION, version=VERSION
    )
    write_atomically(path, page.encode(errors="backslashreplace"))


def images(charts: Iterable["Chart"], numbers: Iterator[int]) -> list[tuple[int, "Chart", str]]:
    """Each chart with the next of `numbers`, and as PNG in base 64."""
    from .plots import png

    return [
        (next(numbers), chart, base64.b64encode(png(chart.figure, dpi=140)).decode())
        for chart in charts
    ]
