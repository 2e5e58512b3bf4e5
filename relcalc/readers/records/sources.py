"""The files that a path, folder, pattern or archive stands for."""

import glob
import re
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from io import IOBase
from numbers import Real
from os import PathLike, fsdecode
from pathlib import Path

import pandas as pd

from ...base import InputError
from ..text import ZIP_MAGIC, File, check_packing, reading

Files = str | PathLike[str] | Sequence[str | PathLike[str]]
# What systems and people leave beside the data.
_CLUTTER = re.compile(
    r"[.~].*|__macosx|icon\r?|(eh)?thumbs\.db|(readme|licen[cs]e)(\.\w+)?"
    r"|.*\.(ini|lnk|url|md|pdf)|.*zone\.identifier",
    re.IGNORECASE,
)


def files_of(path: object) -> list[Path]:
    """The files that `path` names. A folder or pattern stands for all in it but the clutter."""
    files = []
    for each in map(_as_path, _listed(path)):
        with reading(each):
            if each.exists() and not each.is_dir():
                files.append(each)
                continue
            inside = each.iterdir() if each.is_dir() else map(Path, glob.glob(str(each)))  # noqa: PTH207
            found = sorted(f for f in inside if f.is_file() and not _CLUTTER.fullmatch(f.name))
        if not found:
            raise InputError(f"{each}: no such file, or nothing in that folder. Check the path.")
        files += found
    if not files:
        raise InputError("The list of files is empty. Name at least one.")
    return files


def sources_in(files: list[Path]) -> Iterator[File]:
    """`files`, with each zip archive replaced by its members."""
    for path in files:
        with reading(path), path.open("rb") as file:
            zipped = file.read(4) in (ZIP_MAGIC, b"PK\x05\x06")  # or an empty one
            archive = zipfile.ZipFile(path) if zipped else None
        if not archive:
            yield path
            continue
        with archive:
            yield from _members(path, archive)


def _listed(path: object) -> Iterable[object]:
    """A list or generator of paths as it is. Text, tables and open files are no such lists."""
    single = isinstance(path, str | bytes | dict | IOBase | pd.DataFrame)
    return path if isinstance(path, Iterable) and not single else [path]


def _as_path(path: object) -> Path:
    if isinstance(path, str | PathLike):
        return Path(fsdecode(path))
    # papermill makes a number of a folder called 2021.
    if isinstance(path, Real) and not isinstance(path, bool):
        return Path(str(path))
    raise InputError(
        f"The record is of the type {type(path).__name__}. Give a path or a list of paths; "
        "read_profile also takes one DataFrame."
    )


def _members(path: Path, archive: zipfile.ZipFile) -> list[File]:
    names = sorted(item.filename for item in archive.filelist if not item.is_dir())
    if "[Content_Types].xml" in names:
        return [path]  # a workbook
    if "mimetype" in names:
        raise InputError(f"{path}: an OpenDocument file. Save it as .xlsx or CSV.")
    names = [name for name in names if not any(map(_CLUTTER.fullmatch, Path(name).parts))]
    if not names:
        raise InputError(f"{path}: no table in this archive. Check that it is the right one.")
    unpacked = sum(archive.getinfo(name).file_size for name in names)
    check_packing(path, path.stat().st_size, unpacked)
    return [zipfile.Path(archive, name) for name in names]
