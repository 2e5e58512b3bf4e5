"""Sentences with computed numbers, as Markdown that Jupyter and the book both show."""

import html
import re
from collections import Counter
from dataclasses import dataclass
from numbers import Integral, Real
from string import Formatter
from textwrap import dedent
from typing import Any

from IPython.display import display
from markdown_it import MarkdownIt
from myst_nb import glue

from .formatting import chance, figure

_MARKUP = re.compile(r"[\\`*_\[\]<>$&~|{}#]")
# How many figures and tables the notebook has numbered so far.
NUMBERED: Counter[str] = Counter()


class _Filler(Formatter):
    """`str.format`, with the formats that `tell` describes."""

    def format_field(self, value: Any, format_spec: str) -> str:
        if isinstance(value, Real):
            if format_spec == "chance":
                return chance(float(value))
            if format_spec == "%":
                return f"{figure(100 * float(value), 2)} %"
            if isinstance(value, Integral):
                format_spec = format_spec or ","
            elif re.fullmatch(r"\d?", format_spec):
                return figure(float(value), int(format_spec or 2))
        one_line = " ".join(format(value, format_spec).split())
        # Names are the user's, and must not be read as markup.
        return _MARKUP.sub(lambda mark: f"&#{ord(mark[0])};", one_line)


@dataclass(frozen=True)
class _Prose:
    data: str

    def __repr__(self) -> str:
        return self.data

    def _repr_markdown_(self) -> str:
        return self.data


class _Pasted(_Prose):
    """Another page of the book can paste HTML, but not Markdown."""

    _repr_markdown_ = None  # type: ignore[assignment]

    def _repr_html_(self) -> str:
        return str(MarkdownIt().render(self.data))


def _filled(sentences: tuple[object, ...], values: dict[str, Any]) -> _Prose:
    text = "\n".join(
        dedent(each).removeprefix("\n").rstrip() for each in sentences if isinstance(each, str)
    )
    return _Prose(_Filler().format(text, **values))


def markdown(sentences: tuple[object, ...], values: dict[str, Any]) -> str:
    """The sentences, filled in as `tell` does, on one line."""
    return " ".join(_filled(sentences, values).data.split())


def plain(sentences: tuple[object, ...], values: dict[str, Any]) -> str:
    """The same, for a place that reads no Markdown."""
    return html.unescape(markdown(sentences, values))


def tell(*sentences: object, **values: Any) -> None:
    """Show sentences of Markdown, filled in with computed values.

    Parameters
    ----------
    *sentences : str or object
        Templates, as for `str.format`. Anything but a string is left out, so
        ``holds and "It holds."`` follows the result.
    **values
        What fills them. A float keeps two significant figures, or as many as in ``{x:3}``.
        ``{x:%}`` shows a fraction as a percentage, and ``{x:chance}`` a probability.
    """
    prose = _filled(sentences, values)
    if prose.data:
        display(prose)


def keep_prose(name: str, /, *sentences: object, **values: Any) -> None:
    """Show sentences as `tell` does, and keep them for another page of the book.

    Parameters
    ----------
    name : str
        The key by which that page pastes them.
    *sentences, **values
        As for `tell`.
    """
    tell(*sentences, **values)
    _keep(name, _filled(sentences, values))


def _keep(name: str, prose: _Prose) -> None:
    glue(name, _Pasted(prose.data), display=False)


class Opening:
    """A place near the top of a notebook, for an answer that only its later cells can give.

    Figures and tables are numbered from 1 after it.
    """

    def __init__(self) -> None:
        NUMBERED.clear()
        self._place = display(
            _Prose("*The answer appears here once every cell has run.*"), display_id=True
        )

    def tell(self, *sentences: object, **values: Any) -> None:
        """Show sentences in that place.

        Parameters
        ----------
        *sentences, **values
            As for `tell`.
        """
        prose = _filled(sentences, values)
        if self._place:
            self._place.update(prose)
        _keep("opening", prose)  # unseen here, and held by nbval
