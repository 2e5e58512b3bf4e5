"""A Sphinx extension: the directive `{drawing} name` puts that drawing into a page."""

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.util.docutils import SphinxDirective

from relcalc.output import circuits

from . import method

DRAWINGS = {
    **{name: draw for name, (draw, _) in circuits.TOPOLOGIES.items()},
    "full-converter": circuits.full_converter,
    "doubly-fed": circuits.doubly_fed,
    "thermal-network": method.thermal_network,
    "chain": method.chain,
}


class Drawing(SphinxDirective):
    required_arguments = 1

    def run(self) -> list[nodes.Node]:
        (name,) = self.arguments
        if name not in DRAWINGS:
            raise self.error(f"there is no drawing {name!r}: choose from {', '.join(DRAWINGS)}")
        # Inline, so that it takes the page's font and follows its theme.
        return [nodes.raw("", DRAWINGS[name]().svg(), format="html")]


def setup(app: Sphinx) -> dict[str, bool]:
    app.add_directive("drawing", Drawing)
    return {"parallel_read_safe": True}
