"""Design files, by path or built-in name."""

import os
from contextlib import suppress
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
    loaded = design_from(read_toml(path, FORMAT_VERSION), path.parent, str(path))
    return loaded.with_files([path, *loaded.files])


def design_from(table: dict[str, Any], folder: Path, origin: str) -> Design:
    """The design that a file's `table` describes, with its chips' files found from `folder`."""
    diodes = [
        name
        for converter in _tables(table, "converters").values()
        for role, name in converter.items()
        if is_diode(role)
    ]
    files = _chip_files(table, folder)
    for key, request in _chip_requests(table).items():
        place = f"{origin}: devices.{key}.chip"
        if key in diodes:
            # A file with two chips gives its diode where the design uses it as one.
            request = {"kind": "diode"} | request
        chip_file = validated(ChipFile, request, place)
        try:
            table["devices"][key]["chip"] = chip_file.load(folder)
        except InputError as error:
            raise InputError(f"{place}: {error}") from None
    return validated(Design, table, origin).with_files(files)


def design_files(design: Design | str | PathLike[str]) -> list[Path]:
    """A design's file and its chips' files. Of a faulty design, all that can be found."""
    if isinstance(design, Design):
        return list(design.files)
    files = []
    with suppress(InputError):
        path = locate(design, "designs", Path())
        files.append(path)
        files += _chip_files(read_toml(path, FORMAT_VERSION), path.parent)
    return files


def relocated(chip: str, old_folder: Path, out: Path) -> str:
    """How a design in the file `out` names the chip that is `chip` from `old_folder`."""
    path = locate(chip, "devices", old_folder)
    if path != old_folder / chip or Path(chip).is_absolute():  # built in, or found from anywhere
        return chip
    new_folder = out.parent.resolve()
    if out.resolve().parent == new_folder:  # and so no link that makes it open from two folders
        with suppress(ValueError):  # on another drive
            return Path(os.path.relpath(path.resolve(), new_folder)).as_posix()
    return path.resolve().as_posix()


def _chip_files(table: dict[str, Any], folder: Path) -> list[Path]:
    files = []
    for request in _chip_requests(table).values():
        with suppress(InputError):  # loading the chip reports it
            files.append(locate(request["file"], "devices", folder))
    return list(dict.fromkeys(files))


def _chip_requests(table: dict[str, Any]) -> dict[str, dict[str, Any]]:
    """For each device whose chip is in a file, the keys of a `ChipFile`."""
    requests = {}
    for key, device in _tables(table, "devices").items():
        chip = device.get("chip")
        if isinstance(chip, str):
            requests[key] = {"file": chip}
        elif isinstance(chip, dict) and "file" in chip:
            requests[key] = chip
    return requests


def _tables(table: dict[str, Any], key: str) -> dict[str, dict[str, Any]]:
    """The entries under `key` that are tables. Validation reports any that are not."""
    entries = table[key].items() if isinstance(table.get(key), dict) else ()
    return {name: entry for name, entry in entries if isinstance(entry, dict)}
