"""The book's drawings, against the designs and results that they explain."""

import re
from importlib import import_module
from pathlib import Path
from typing import get_args

import pytest
from defusedxml.ElementTree import fromstring

import relcalc
from relcalc.converters import AnyTopology
from relcalc.engine.life import ChipComponent

BOOK = Path(__file__).parents[1] / "book"
# A design that has each topology, and the changes that it needs for that.
EXAMPLES = {
    "two-level": ("pmsg-2mw", {}),
    "three-level-npc": (
        "pmsg-2mw",
        {f"converters.{side}.topology": "three-level-npc" for side in ("machine", "grid")},
    ),
    "mmc": ("mmc-30mw", {}),
    "cascaded-h-bridge": ("sic-chb-5mw", {}),
    "dual-active-bridge": ("sic-chb-5mw", {}),
}
TOPOLOGIES = [
    kind.model_json_schema()["properties"]["topology"]["const"]
    for kind in get_args(get_args(AnyTopology)[0])
]


@pytest.fixture
def drawings(monkeypatch):
    monkeypatch.syspath_prepend(BOOK)
    return import_module("drawings").DRAWINGS


@pytest.mark.parametrize("topology", TOPOLOGIES)
def test_a_topology_is_drawn_with_the_names_that_results_give(drawings, topology, steady_wind):
    name, changes = EXAMPLES[topology]
    design = relcalc.load_design(name).replace(changes)
    named = {
        part.chip.removeprefix(f"{key} ")
        for part in relcalc.assess(design, steady_wind(10)).components
        for key, converter in design.converters.items()
        if isinstance(part, ChipComponent)
        and converter.topology == topology
        and part.chip.startswith(f"{key} ")
    }
    labels = fromstring(drawings[topology]().svg()).findall("{*}text[@class='chip']")
    assert {label.text for label in labels} == named
    assert f"{{drawing}} {topology}\n" in (BOOK / "method" / "losses.md").read_text("utf-8")


def test_every_drawing_is_described_and_leaves_its_colours_to_the_theme(drawings):
    for draw in drawings.values():
        svg = draw().svg()
        assert len(fromstring(svg).get("aria-label").split()) > 10
        assert not re.search(r"\b(fill|stroke|style)=", svg)
