"""What `relcalc compare` and `relcalc improve` print."""

from ..analysis.comparison import Comparison
from ..analysis.improvement import Improvements
from . import answer, decisions
from .formatting import years
from .terminal import print_lines, print_paragraphs, print_table


def print_comparison(comparison: Comparison, names: tuple[str, str]) -> None:
    site = comparison.before.profile.name
    print_lines([f"A is {names[0]} and B is {names[1]}, on {site}. Lives are in years.", ""])
    print_table(decisions.comparison_rows(comparison), decisions.COMPARISON_HEADERS, text_columns=2)
    print_paragraphs(decisions.comparison_verdict(comparison))
    print_paragraphs(decisions.comparison_notes(comparison), indent="Note: ")


def print_improvements(improvements: Improvements) -> None:
    result = improvements.result
    lives = answer.span(years(result.b10_low_years), years(result.b10_high_years))
    heading = f"{result.design.name} on {result.profile.name}: a wear-out B10 of {lives} years"
    print_lines([heading, ""])
    # What then fails first would not fit 80 columns.
    table = [decisions.OPTION_HEADERS, *decisions.option_rows(improvements)]
    headers, *rows = ((*row[:3], *row[4:]) for row in table)
    print_table(rows, headers, text_columns=3)
    print_paragraphs([*decisions.improvement_verdict(improvements), ""])
    print_paragraphs([decisions.ABOUT_THE_OPTIONS])
    print_paragraphs(decisions.improvement_notes(improvements), indent="Note: ")
