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
SwitchOrDiode = Literal["switch", "diode"]
_GATES = {"gate_on_ohm": "r_g_on", "gate_off_ohm": "r_g_off"}  # and their names in a JSON file


class ChipFile(Parameters):
    """A chip by its file, with the values that the file needs or lacks."""

    file: str
    kind: SwitchOrDiode | None = None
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
        gates = {key: given[key] for key in _GATES if given.get(key) is not None}
        given = {key: value for key, value in given.items() if key not in _GATES}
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
        its_kind = "diode" if chip.kind == "diode" else "switch"
        if self.kind and self.kind != its_kind:
            raise InputError(
                f"{path}: its kind is {chip.kind}, not a {self.kind}. Give the {self.kind}'s own "
                "file."
            )
        return chip


def load_chip(
    path: str | PathLike[str],
    kind: SwitchOrDiode | None = None,
    *,
    part: str | None = None,
    **variables: float,
) -> Chip:
    """Read a chip from datasheet numbers in TOML, PLECS XML or transistordatabase JSON.

    Parameters
    ----------
    path : str or path
        The file, or the name of a built-in chip.
    kind : {"switch", "diode"}, optional
        Which chip to take from a file that has both. By default it is the switch.
    part : str, optional
        Which chip to take from a PLECS package that has several of that kind.
    **variables : float
        Values for the variables of the file's formulas, as in Rgon=5. For a file of curves,
        `gate_on_ohm` and `gate_off_ohm` give the gate resistors, in Ohm.

    Returns
    -------
    Chip
        Its on-state voltage, its switching energies and its Foster network.

    Raises
    ------
    InputError
        If the file cannot be read, lacks the chip, or needs a variable that is not given.

    Warns
    -----
    UserWarning
        For each of the chip's `notes`, such as a choice made among the file's curves.

    Examples
    --------
    >>> chip = relcalc.load_chip("igbt-1700v-1000a")
    >>> round(float(chip.voltage_drop(1000, 125)), 2)  # in V, at 1000 A and 125 degC
    2.31
    """
    gates = {key: variables.pop(key) for key in _GATES if key in variables}
    request = {"file": str(path), "kind": kind, "part": part, "variables": variables, **gates}
    chip = validated(ChipFile, request, str(path)).load(Path())
    for caveat in chip.notes:
        warnings.warn(f"{path}: {caveat}", stacklevel=2)
    return chip
