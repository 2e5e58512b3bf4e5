"""A notebook that has been run, as one self-contained page without its code."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from markdown_it import MarkdownIt
from markupsafe import Markup

from ..base import InputError
from ..files import check_outputs
from ..readers.documents import read_json
from .report import write_page

_MARKDOWN = MarkdownIt("commonmark", {"html": False}).enable("table")
# The book's other pages do not travel with this one.
_LOCAL_LINK = re.compile(r'<a href="(?!https?:)[^"]*">(.*?)</a>', re.DOTALL)


def write_notebook_page(notebook: Path, out: Path) -> None:
    check_outputs([out], [notebook])
    try:
        cells = read_json(notebook)["cells"]
        blocks = [block for cell in cells for block in _blocks(cell, notebook)]
    except (KeyError, TypeError, AttributeError):
        raise InputError(
            f"{notebook}: not a notebook. Give the one that papermill wrote."
        ) from None
    heading = re.search(r"<h1>(.*?)</h1>", "".join(blocks))
    title = Markup(heading[1]).striptags() if heading else notebook.stem
    write_page("notebook.html", out, title=title, blocks=blocks)


def _blocks(cell: dict[str, Any], notebook: Path) -> Iterator[Markup]:
    if cell["cell_type"] == "markdown":
        yield _markdown(cell["source"])
    if cell["cell_type"] != "code":
        return
    failed = any(output["output_type"] == "error" for output in cell["outputs"])
    skipped = cell["execution_count"] is None and "".join(cell["source"]).strip()
    if failed or skipped:
        raise InputError(f"{notebook} has not run to its end. Run it again with papermill.")
    for output in cell["outputs"]:
        data = output.get("data", {"text/plain": output.get("text")})
        if "text/markdown" in data:
            yield _markdown(data["text/markdown"])
        elif "image/png" in data:
            image = Markup('<figure><img alt="A figure" src="data:image/png;base64,{}"></figure>')
            yield image.format("".join(data["image/png"]).strip())
        elif "text/html" in data:  # a table; the page's policy lets no script run
            yield Markup('<div class="scroll">{}</div>').format(Markup("".join(data["text/html"])))
        elif "text/plain" in data:
            yield Markup("<pre>{}</pre>").format("".join(data["text/plain"]))


def _markdown(source: str | list[str]) -> Markup:
    return Markup(_LOCAL_LINK.sub(r"\1", _MARKDOWN.render("".join(source))))
