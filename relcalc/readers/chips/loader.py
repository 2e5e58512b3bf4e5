"""Chip files: datasheet numbers in TOML, PLECS XML and transistordatabase JSON."""

import warnings
from os import PathLike
from pathlib import Path
from typing import Literal

from pydantic import Field

from ...base import Celsius, InputError, NonNegative, Number, Parameters, Positive
from ...devices import form_of
from ...devices.chips import Chip
from ...devices.tabulated_chip import TabulatedChip
from ...validation import validated
from ..documents import locate, read_json, read_toml
from .plecs import read_plecs
from .transistordatabase import read_transistordatabase

FORMAT_VERSION = 1
Kind = Literal["switch", "diode"]
_GATES = {"gate_on_ohm": "r_g_on", "gate_off_ohm": "r_g_off"}  # and their names in a JSON file


class ChipFile(Parameters):
    """A chip by its file, with the values that the file needs or lacks."""

    file: str
    kind: Kind | None = None
    part: str | None = None
    variables: dict[str, Number] = Field(default_factory=dict)
    rated_v: Positive | None = None
    rated_junction_c: Celsius | None = None
    case_to_cooler_k_per_w: NonNegative | None = None
    case_to_cooler_time_constant_s: Positive | None = None
    gate_on_ohm: NonNegative | None = None
    gate_off_ohm: NonNegative | None = None

    def load(self, folder: Path) -> Chip:
        path = locate(self.file, "devices", folder)
        given = self.model_dump(exclude_unset=True, exclude={"file", "kind", "part", "variables"})
        suffix = path.suffix.lower()
        if self.part is not None and suffix != ".xml":
            raise InputError(f"{path}: only a PLECS package has parts. Remove part.")
        if suffix not in (".xml", ".json"):
            return self._datasheet(path, given)
        gates = {key: ohm for key in _GATES if (ohm := given.pop(key, None)) is not None}
        if suffix == ".xml":
            # Each maker names the resistors differently, so the refusal lists the file's names.
            fields = read_plecs(path, self.kind, self.variables | gates, self.part)
        else:
            variables = dict(self.variables)
            for key, ohm in gates.items():
                if variables.setdefault(_GATES[key], ohm) != ohm:
                    raise InputError(f"{path}: {key} and {_GATES[key]} differ. Give only one.")
            fields = read_transistordatabase(read_json(path), self.kind, variables, str(path))
        return validated(TabulatedChip, fields | given, str(path))

    def _datasheet(self, path: Path, given: dict[str, object]) -> Chip:
        table = read_toml(path, FORMAT_VERSION)
        del table["format_version"]
        chip = validated(form_of(table), table | given, str(path))
        if self.variables:
            raise InputError(
                f"{path}: datasheet numbers have no variables. Remove {min(self.variables)}."
            )
        if self.kind and (self.kind == "diode") != (chip.kind == "diode"):
            raise InputError(
                f"{path}: its kind is {chip.kind}, not a {self.kind}. Give the {self.kind}'s own "
                "file."
            )
        return chip


def load_chip(
    path: str | PathLike[str],
    kind: Kind | None = None,
    *,
    part: str | None = None,
    **variables: float,
) -> Chip:
    """Read a chip from TOML, PLECS XML or transistordatabase JSON, or by its built-in name.

    `kind` picks the "switch" (the default) or the "diode" of a file that has both, and `part` one
    of a package's several. `variables` give values to a file's formulas, as in Rgon=5, or
    `gate_on_ohm` and `gate_off_ohm` to curves. Doubts about the file are raised as warnings.
    """
    gates = {key: variables.pop(key) for key in _GATES if key in variables}
    request = {"file": str(path), "kind": kind, "part": part, "variables": variables, **gates}
    chip = validated(ChipFile, request, str(path)).load(Path())
    for caveat in chip.notes:
        warnings.warn(f"{path}: {caveat}", stacklevel=2)
    return chip
