"""Files that relcalc writes. None is ever left half-written."""

import hashlib
import os
import re
import secrets
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from .base import InputError
from .resources import DATA, NOTEBOOKS

_BOOK_LINK = re.compile(r"\[([^\[\]]*)\]\(\.\./book/([\w/-]+?)(?:/index)?\.\w+(?:#[\w-]*)?\)")


def write_atomically(path: Path, content: bytes) -> None:
    """Write beside `path`, and then rename."""
    draft = path.parent / f".{secrets.token_hex(8)}.part"
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            with draft.open("xb") as file:
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise _unwritable(path, error) from None


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Keep other runs out of `folder`. The lock ends with the process, however that ends."""
    import filelock

    lock = filelock.FileLock(folder / ".lock", blocking=False)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        lock.acquire()
    except filelock.Timeout:
        raise InputError(
            f"{folder}: another run is writing there. Wait for it to end, or choose another --out."
        ) from None
    except OSError as error:
        raise _unwritable(folder, error) from None
    try:
        yield
    finally:
        lock.release()


def _unwritable(path: Path, error: OSError) -> InputError:
    # Windows refuses to replace a file that a program has open, as Excel does with a CSV.
    held = isinstance(error, PermissionError) and os.path.isfile(path)  # noqa: PTH113
    remedy = "Close any program that has it open, or choose" if held else "Choose"
    return InputError(f"{path}: cannot be written ({error.strerror}). {remedy} another place.")


def refuse_overwriting(path: Path, inputs: Iterable[Path]) -> None:
    if any(path.resolve() == each.resolve() for each in inputs):
        raise InputError(f"{path} is one of the inputs. Give the output another name.")


def sha256_of(path: Path) -> str:
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}). Check the path.") from None


@contextmanager
def unchanged(path: Path, sha256: str) -> Iterator[None]:
    """Refuse what is read from `path` meanwhile, unless the file has that hash throughout."""
    before = _written_at(path)
    try:
        yield
    finally:  # a change also explains any fault that the reader found
        if sha256_of(path) != sha256 or _written_at(path) != before:
            raise InputError(
                f"{path}: changed during the run, or differs on the worker's machine. Run again "
                "when nothing is writing to it."
            )


def _written_at(path: Path) -> int | None:
    try:
        return path.stat().st_mtime_ns
    except OSError:
        return None


def without_book_links(text: str) -> str:
    """A notebook's text for a place far from the book: each link to a page names that page."""
    return _BOOK_LINK.sub(r"\1 (see *\2* in the relcalc book)", text)


def _standing_alone(original: Path) -> bytes:
    if original.suffix == ".ipynb":
        return without_book_links(original.read_text("utf-8")).encode()
    return original.read_bytes()


def copy_examples(folder: Path) -> list[Path]:
    """Copy the notebooks and the example files into `folder`, overwriting nothing."""
    originals = [
        *NOTEBOOKS.glob("*.ipynb"),
        *DATA.glob("designs/*.toml"),
        *DATA.glob("devices/*.toml"),
        *DATA.glob("templates/*"),
        *DATA.glob("profiles/*.gz"),
        *DATA.glob("profiles/LICENSE*"),
    ]
    copies = {
        folder / path.parent.name / path.name: _standing_alone(path) for path in sorted(originals)
    }
    for copy, content in copies.items():
        if copy.exists() and not (copy.is_file() and copy.read_bytes() == content):
            raise InputError(
                f"{copy} exists already, and differs. Choose another folder, or move it."
            )
    for copy, content in copies.items():
        write_atomically(copy, content)
    return list(copies)
