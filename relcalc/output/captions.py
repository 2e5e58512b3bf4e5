"""A notebook's figures and tables, numbered in the order in which they are shown.

An image and its caption are two outputs. nbval then compares the words and not the pixels, and
every viewer shows the caption as ordinary Markdown.
"""

import base64
import html
from typing import Any, Literal

from IPython.display import display

from . import prose
from .sheet import Sheet


def show_caption(
    kind: Literal["Figure", "Table"], *sentences: object, lead: str = "", values: dict[str, Any]
) -> None:
    """The next number, the plain text `lead`, and `sentences` filled in as `tell` does."""
    parts = prose.markdown(("{lead}",), {"lead": lead}), prose.markdown(sentences, values)
    prose.NUMBERED[kind] += 1
    caption = " ".join([f"**{kind} {prose.NUMBERED[kind]}.**", *filter(None, parts)])
    display({"text/markdown": caption, "text/plain": caption}, raw=True, metadata={"caption": kind})


def show_image(png: bytes, alt: str, key: str | None = None) -> None:
    """With a `key`, another page of the book can paste the image."""
    alt = alt or "A figure"
    metadata: dict[str, Any] = {"image/png": {"alt": alt}}
    if key:
        metadata["scrapbook"] = {"name": key, "mime_prefix": ""}  # as myst_nb's glue writes it
    data = {"image/png": base64.b64encode(png).decode(), "text/plain": alt}
    display(data, raw=True, metadata=metadata)


def show_sheet(sheet: Sheet) -> None:
    # Jupyter strips bare SVG from a notebook that it has not run itself, but keeps an image.
    source = "data:image/svg+xml;base64," + base64.b64encode(sheet.svg().encode()).decode()
    image = f'<img class="circuit" width="480" alt="{html.escape(sheet.alt)}" src="{source}">'
    display({"text/html": image, "text/plain": sheet.alt}, raw=True)
