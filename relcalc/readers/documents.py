"""TOML and JSON files, by path or built-in name, within limits."""

import json
import re
import tomllib
from os import PathLike
from pathlib import Path
from typing import Any

from ..base import InputError
from ..resources import DATA
from .text import read_text

MAX_NESTING = 50
_TOO_DEEP = f"nested deeper than {MAX_NESTING} levels. Check that it is the right file."
_SINGLE_QUOTES = (
    "Within double quotes a backslash begins an escape, so put a Windows path in single quotes, "
    r"like 'C:\Users\me\chip.xml'."
)


def locate(name: str | PathLike[str], kind: str, folder: Path) -> Path:
    """The built-in file of that `kind` and name, or else the path from `folder`."""
    if isinstance(name, int | float):  # as papermill hands over a name like 2021
        name = str(name)
    if not isinstance(name, str | PathLike):
        raise InputError(f"{name!r:.40} is no file. Give a path, or a built-in name.")
    built_in = {path.stem: path for path in sorted((DATA / kind).glob("*.toml"))}
    if isinstance(name, str) and name in built_in:
        return built_in[name]
    try:
        if (folder / name).is_file():
            return folder / name
    except OSError:
        pass
    if re.search(r"[\b\t\n\f\r]", str(name)):  # as "C:\new\table.xml" is read
        raise InputError(
            f"{json.dumps(str(name), ensure_ascii=False)}: no such file. {_SINGLE_QUOTES}"
        )
    raise InputError(
        f"{folder / name}: no such file. Give a file's path, or one of {', '.join(built_in)}."
    )


def read_toml(path: Path, version: int) -> dict[str, Any]:
    text = read_text(path)
    # The parser takes quadratic time over such a key.
    if re.search(rf"(?m)^[ \t\[]*+(?:[^\n=.#,]*+\.){{{MAX_NESTING}}}", text):
        raise InputError(f"{path}: {_TOO_DEEP}")
    table = _parsed(path, text, "TOML")
    if "format_version" not in table:
        raise InputError(f"{path}: add the line format_version = {version} at the top.")
    if table["format_version"] not in range(1, version + 1):
        raise InputError(
            f"{path}: format_version is {table['format_version']!r:.20}, and this relcalc reads "
            f"up to {version}. Upgrade relcalc, or write format_version = {version}."
        )
    return table


def read_json(path: Path) -> dict[str, Any]:
    return _parsed(path, read_text(path), "JSON")


def _parsed(path: Path, text: str, language: str) -> dict[str, Any]:
    try:
        document = tomllib.loads(text) if language == "TOML" else json.loads(text)
    except RecursionError:
        raise InputError(f"{path}: {_TOO_DEEP}") from None
    except ValueError as error:
        escape = language == "TOML" and re.search(r'"[^"]*\\', _line_of(error, text))
        remedy = _SINGLE_QUOTES if escape else "Correct that line."
        raise InputError(f"{path}: not valid {language}: {error}. {remedy}") from None
    if not isinstance(document, dict):
        raise InputError(f"{path}: holds no table of keys. Check that it is the right file.")
    if _is_too_deep(document):
        raise InputError(f"{path}: {_TOO_DEEP}")
    return document


def _is_too_deep(document: dict[str, Any]) -> bool:
    level: list[Any] = [document]
    for _ in range(MAX_NESTING):
        contents = (item.values() if isinstance(item, dict) else item for item in level)
        level = [item for items in contents for item in items if isinstance(item, dict | list)]
    return bool(level)


def _line_of(error: ValueError, text: str) -> str:
    """The line that the TOML parser blames. It gives no number at the end of the text."""
    number = re.search(r"\(at line (\d+), column \d+\)$", str(error))
    return text.split("\n")[int(number[1]) - 1 if number else -1]
