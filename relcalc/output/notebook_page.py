"""A notebook that has been run, as one self-contained page without its code."""

import base64
import io
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from markdown_it import MarkdownIt
from markupsafe import Markup
from mdit_py_plugins.dollarmath import dollarmath_plugin

from ..base import InputError
from ..files import check_outputs, without_book_links
from ..readers.documents import read_json
from .report import write_page

# Other files do not travel with this one.
_LOCAL_LINK = re.compile(r'<a href="(?!https?:)[^"]*">(.*?)</a>', re.DOTALL)
_CHART = Markup(
    '<div class="scroll"><img class="chart" alt="{}" src="data:image/png;base64,{}"></div>'
)
_FORMULA = Markup('<img alt="{}" style="vertical-align: {}pt" src="data:image/svg+xml;base64,{}">')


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
        metadata = output.get("metadata", {})
        if "text/markdown" in data:
            words = _markdown(data["text/markdown"])
            is_caption = "caption" in metadata
            yield Markup('<div class="caption">{}</div>').format(words) if is_caption else words
        elif "image/png" in data:
            alt = metadata.get("image/png", {}).get("alt", "A figure")
            yield _CHART.format(alt, "".join(data["image/png"]).strip())
        elif "text/html" in data:  # a table or a circuit; the page's policy lets no script run
            yield Markup('<div class="scroll">{}</div>').format(Markup("".join(data["text/html"])))
        elif "text/plain" in data:
            yield Markup("<pre>{}</pre>").format("".join(data["text/plain"]))


def _markdown(source: str | list[str]) -> Markup:
    reader = MarkdownIt("commonmark", {"html": False}).enable("table")
    reader.use(dollarmath_plugin, allow_labels=False, renderer=_formula)
    page = reader.render(without_book_links("".join(source)))
    return Markup(_LOCAL_LINK.sub(r"\1", page))


def _formula(tex: str, _options: dict[str, Any]) -> str:
    """TeX as an image, since the page runs no script. What matplotlib cannot set stays as code."""
    from matplotlib.font_manager import FontProperties
    from matplotlib.mathtext import math_to_image

    image = io.BytesIO()
    try:
        one_line = " ".join(tex.split())
        depth = math_to_image(f"${one_line}$", image, FontProperties(size=12), format="svg")
    except ValueError:
        return str(Markup("<code>{}</code>").format(tex))
    return str(_FORMULA.format(tex, -depth, base64.b64encode(image.getvalue()).decode()))
