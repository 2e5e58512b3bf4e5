"""Files that relcalc writes. None replaces an input, and none is ever left half-written."""

import hashlib
import os
import re
import secrets
import shutil
import stat
import tempfile
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from .base import InputError
from .resources import DATA, NOTEBOOKS

_BOOK_LINK = re.compile(r"\[([^\[\]]*)\]\(\.\./book/([\w/-]+?)(?:/index)?\.\w+(?:#[\w-]*)?\)")
LOCK = ".lock"
_SCRATCH = ".relcalc-scratch-"


def check_outputs(outputs: Iterable[Path], inputs: Iterable[Path]) -> None:
    """Refuse an output that is an input, is another output, or cannot be written.

    Call it before any work. It changes nothing on disk.
    """
    read = {_identity(path): path for path in inputs}
    written: dict[object, Path] = {}
    for path in outputs:
        identity = _identity(path)
        if identity in read:
            original = read[identity]
            alias = "" if original.absolute() == path.absolute() else f" ({original})"
            raise InputError(f"{path} is one of the inputs{alias}. Give the output another name.")
        if identity in written:
            raise InputError(f"{path} would be written twice. Give each output its own name.")
        written[identity] = path
    folders = {folder for path in written.values() for folder in _target(path).parents}
    for path in written.values():
        if _target(path) in folders:
            raise InputError(f"{path} is the folder of another output. Give it a file's name.")
        _check_writable(path)


def _target(path: Path) -> Path:
    """Where `path` leads through any links. Unlike `Path.resolve`, it bears a loop of them."""
    return Path(os.path.realpath(path))


def _identity(path: Path) -> object:
    """What every name of one file shares, be it a link, a hard link or another case."""
    target = _target(path)
    with suppress(OSError):
        status = target.stat()
        if status.st_ino:  # some network drives number no file
            return status.st_dev, status.st_ino
    return target


def _check_writable(path: Path) -> None:
    with writing(path):
        for folder in path.parents:
            if folder.is_file():
                raise InputError(
                    f"{folder}: cannot be written to as a folder, since it is a file. Choose "
                    "another place."
                )
        with suppress(FileNotFoundError):
            if not stat.S_ISREG(path.stat().st_mode):
                raise InputError(
                    f"{path}: cannot be written, since it is a folder or a device. Name a file."
                )
            path.open("r+b").close()
        nearest_folder = next(folder for folder in _target(path).parents if folder.exists())
        tempfile.TemporaryFile(dir=nearest_folder).close()


def write_atomically(
    path: Path,
    content: bytes,
    check: Callable[[Path], None] | None = None,
    permissions_of: Path | None = None,
) -> None:
    """Write a draft beside the file, let `check` refuse that draft, and then rename it.

    A file that is replaced keeps its permissions, and a link stays and leads to the new content.
    A copy takes the `permissions_of` its original.
    """
    target = _target(path)
    draft = target.parent / f".{secrets.token_hex(8)}.part"
    with writing(path):
        target.parent.mkdir(parents=True, exist_ok=True)
        try:
            with draft.open("xb") as file:
                _copy_permissions(permissions_of or target, draft)
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
            if check:
                check(draft)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)


def _copy_permissions(old: Path, new: Path) -> None:
    """As far as there is an old file, and the disk and the user's rights allow."""
    with suppress(OSError):
        status = old.stat()
        new.chmod(stat.S_IMODE(status.st_mode))
        if hasattr(os, "chown"):
            os.chown(new, -1, status.st_gid)
            os.chown(new, status.st_uid, -1)


@contextmanager
def writing(path: Path) -> Iterator[None]:
    """Turn any failure to write `path` into one message."""
    try:
        yield
    except OSError as error:
        remedy = "Choose another place."
        # Windows refuses to replace a file that a program has open, as Excel does with a CSV.
        if isinstance(error, PermissionError) and os.path.isfile(path):  # noqa: PTH113
            remedy = (
                "Close any program that has it open, check that it is not read-only, or choose "
                "another place."
            )
        raise InputError(f"{path}: cannot be written ({error.strerror}). {remedy}") from None


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Keep other runs out of `folder`. The lock ends with the process, however that ends."""
    import filelock

    lock = filelock.FileLock(folder / LOCK, blocking=False)
    with writing(folder):
        folder.mkdir(parents=True, exist_ok=True)
        try:
            lock.acquire()
        except filelock.Timeout:
            raise InputError(
                f"{folder}: another run is writing there. Wait for it to end, or choose another "
                "--out."
            ) from None
    try:
        yield
    finally:
        lock.release()


@contextmanager
def scratch_in(locked_folder: Path) -> Iterator[Path]:
    """A new name for a folder of temporary files. It goes at the end, as do killed runs' now."""
    for left_behind in locked_folder.glob(f"{_SCRATCH}*"):
        shutil.rmtree(left_behind, ignore_errors=True)
    scratch = locked_folder.absolute() / f"{_SCRATCH}{secrets.token_hex(8)}"
    try:
        yield scratch
    finally:
        shutil.rmtree(scratch, ignore_errors=True)


def sha256_of(path: Path) -> str:
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}). Check the path.") from None


@contextmanager
def unchanged(path: Path, sha256: str) -> Iterator[None]:
    """Refuse what is read from `path` meanwhile, unless the file has that hash throughout."""
    before = written_at(path)
    try:
        yield
    finally:  # a change also explains any fault that the reader found
        if sha256_of(path) != sha256 or written_at(path) != before:
            raise InputError(
                f"{path}: changed during the run, or differs on the worker's machine. Run again "
                "when nothing is writing to it."
            )


def written_at(path: Path) -> tuple[int, int] | None:
    """When the file was last written, and to what size."""
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_mtime_ns, status.st_size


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
    missing = [copy for copy in copies if not copy.exists()]
    check_outputs(missing, originals)
    for copy in missing:
        write_atomically(copy, copies[copy])
    return list(copies)
