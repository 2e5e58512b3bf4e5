"""A Sphinx extension: alt text, a frame and a styled caption for the figures of notebooks.

It also keeps a number on one line with its unit.
"""

import re
from pathlib import PurePath

from docutils import nodes
from myst_nb.core.render import MimeData, NbElementRenderer
from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment

_BEFORE_A_UNIT = re.compile(r"(?<=\d)\s(?=%|°C|(?:K|s|MW|kW|V|Hz|m/s)\b)")
_render_image = NbElementRenderer.render_image


def note_alt_text(renderer: NbElementRenderer, data: MimeData) -> list[nodes.Element]:
    """myst-nb drops an output's alt text. It is noted by file, for any page that pastes that."""
    (image,) = _render_image(renderer, data)
    alt = data.output_metadata.get(data.mime_type, {}).get("alt")
    if alt:
        _alt_texts(renderer.renderer.sphinx_env)[PurePath(image["uri"]).name] = alt
    return [image]


def _alt_texts(env: BuildEnvironment) -> dict[str, str]:
    return vars(env).setdefault("relcalc_alt_texts", {})


def finish_page(app: Sphinx, page: nodes.document, _name: str) -> None:
    for image in list(page.findall(nodes.image)):
        alt = _alt_texts(app.env).get(PurePath(image["uri"]).name)
        if alt:
            image["alt"] = alt
        frame = nodes.container(classes=["chart"])
        image.parent.replace(image, frame)
        frame += image
    for words in page.findall(nodes.strong):
        if re.fullmatch(r"(Figure|Table) \d+\.", words.astext()):
            words.parent["classes"].append("numbered")
    for text in list(page.findall(nodes.Text)):
        if isinstance(text.parent, nodes.paragraph | nodes.strong | nodes.emphasis):
            text.parent.replace(text, nodes.Text(_BEFORE_A_UNIT.sub("\N{NO-BREAK SPACE}", text)))


def setup(app: Sphinx) -> dict[str, bool]:
    NbElementRenderer.render_image = note_alt_text
    app.connect("doctree-resolved", finish_page)
    return {"parallel_read_safe": False}
