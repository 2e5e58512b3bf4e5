"""Chips with their losses and Foster terms, and capacitors.

A chip's losses come in one of three forms: polynomials, curves, or a simulator's tables.
"""

from typing import Annotated

from pydantic import Discriminator, Tag

from ..moved import forwarded
from .chips import Chip, DatasheetChip
from .curves import CurveChip
from .tabulated_chip import TabulatedChip

__getattr__ = forwarded(__name__, "chips")

# pydantic's labels for the forms. They appear among the keys in an error's path, so none is a key.
_TAGS: dict[type[Chip], str] = {
    DatasheetChip: "polynomial form",
    CurveChip: "curve form",
    TabulatedChip: "table form",
}


def form_of(chip: object) -> type[Chip]:
    """The class of a chip, or of the table of keys that is to become one."""
    if isinstance(chip, Chip):
        return type(chip)
    if isinstance(chip, dict) and "curves" in chip:
        return CurveChip
    if isinstance(chip, dict) and "conduction" in chip:
        return TabulatedChip
    return DatasheetChip


AnyChip = Annotated[
    Annotated[DatasheetChip, Tag(_TAGS[DatasheetChip])]
    | Annotated[CurveChip, Tag(_TAGS[CurveChip])]
    | Annotated[TabulatedChip, Tag(_TAGS[TabulatedChip])],
    Discriminator(lambda chip: _TAGS.get(form_of(chip), "unknown form")),
]
