"""The reader's options as a TOML file, so that an export is described once."""

from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import Any

from ...base import InputError
from ...channels import CHANNELS
from ...files import write_atomically
from ...validation import validated
from ..documents import read_toml
from .options import ReaderOptions

FORMAT_VERSION = 1
_DRIVERS = {channel.option for channel in CHANNELS.values() if channel.role == "driver"}


def reader_options(given: Mapping[str, Any]) -> ReaderOptions:
    """The options `given`, over those of the file or the mapping that their "reader" is."""
    options = {name: value for name, value in given.items() if value is not None}
    stored = _stored(options.pop("reader", {}))
    if options.keys() & _DRIVERS:  # of which there can be only one
        stored = {name: value for name, value in stored.items() if name not in _DRIVERS}
    return validated(ReaderOptions, stored | options, "The reader's options")


def reader_files(given: Mapping[str, Any]) -> list[Path]:
    """The file that the options `given` name as their "reader", if there is one."""
    reader = given.get("reader")
    return [Path(reader)] if reader and isinstance(reader, str | PathLike) else []


def save_reader(options: ReaderOptions, path: Path) -> None:
    """Write the `options` that were given, and none of the defaults."""
    import tomlkit

    table = options.model_dump(mode="json", exclude_unset=True, exclude_none=True)
    write_atomically(path, tomlkit.dumps({"format_version": FORMAT_VERSION} | table).encode())


def _stored(reader: object) -> dict[str, Any]:
    if isinstance(reader, Mapping):
        return {name: value for name, value in reader.items() if value is not None}
    if not isinstance(reader, str | PathLike):
        raise InputError(f"reader is {reader!r:.40}. Give a TOML file, or a dict of options.")
    if not reader:
        return {}
    table = read_toml(Path(reader), FORMAT_VERSION)
    del table["format_version"]
    validated(ReaderOptions, table, str(reader))
    return table
