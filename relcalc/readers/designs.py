"""Design files, by path or built-in name."""

from os import PathLike
from pathlib import Path
from typing import Any

from ..base import InputError
from ..converters.topology import is_diode
from ..design import FORMAT_VERSION, Design
from ..validation import validated
from .chips.loader import ChipFile
from .documents import locate, read_toml


def load_design(design: str | PathLike[str]) -> Design:
    """Read a design: a turbine and its converter, with the chip files that it names.

    Parameters
    ----------
    design : str or path
        A TOML file, or a built-in name such as "pmsg-2mw". The paths of chip files in it start
        from its own folder.

    Returns
    -------
    Design
        The checked design, for `assess`.

    Raises
    ------
    InputError
        If the design or one of its chip files cannot be read, or has a wrong or missing key.

    Examples
    --------
    >>> design = relcalc.load_design("pmsg-2mw")
    >>> list(design.converters)
    ['machine', 'grid']
    """
    path = locate(design, "designs", Path())
    table = read_toml(path, FORMAT_VERSION)
    diodes = [
        name
        for converter in _tables(table, "converters").values()
        for role, name in converter.items()
        if is_diode(role)
    ]
    for key, device in _tables(table, "devices").items():
        chip = device.get("chip")
        place = f"{path}: devices.{key}.chip"
        request = {"file": chip} if isinstance(chip, str) else chip
        if isinstance(request, dict) and "file" in request:
            if key in diodes:
                # A file with two chips gives its diode where the design uses it as one.
                request = {"kind": "diode"} | request
            chip_file = validated(ChipFile, request, place)
            try:
                device["chip"] = chip_file.load(path.parent)
            except InputError as error:
                raise InputError(f"{place}: {error}") from None
    return validated(Design, table, str(path))


def _tables(table: dict[str, Any], key: str) -> dict[str, dict[str, Any]]:
    """The entries under `key` that are tables. Validation reports any that are not."""
    entries = table[key].items() if isinstance(table.get(key), dict) else ()
    return {name: entry for name, entry in entries if isinstance(entry, dict)}
