"""The one place where a file's bytes become text."""

import codecs
import gzip
import lzma
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from ..base import MOST_SAMPLES, InputError

File = Path | zipfile.Path
ZIP_MAGIC = b"PK\x03\x04"
MAX_DOCUMENT_BYTES = 16 * 2**20
MAX_WHOLE_BYTES = 2 * 2**30  # for a table that cannot be streamed
MAX_TABLE_BYTES = 100 * 2**30
MAX_ROWS = MOST_SAMPLES
MAX_LINE_BYTES = 2**20
_BLOCK_BYTES = 4 * 2**20
# Tables of readings pack some tenfold. Past this size, a hundredfold one is no record.
_MOST_PACKING = 100
_ANY_PACKING_BYTES = 64 * 2**20
# zipfile raises RuntimeError for a password, or for a compression that it lacks.
_ARCHIVE_FAULTS = EOFError, zlib.error, lzma.LZMAError, zipfile.BadZipFile, RuntimeError
_XARRAY = "Pick the site with xarray, and give read_profile its .to_dataframe(), or that as CSV"
_EXPORT = "Export its table as CSV, or give read_profile a DataFrame of it"
# How each kind of file starts, what it is, and the way in.
_BINARY = {
    rb"CDF[\x01\x02\x05]": f"a NetCDF file. {_XARRAY}",
    rb"\x89HDF": f"a NetCDF or HDF5 file. {_XARRAY}",
    rb"GRIB.{3}[\x01\x02]": f"a GRIB file. {_XARRAY}",
    rb"MATLAB \d\.\d MAT": f"a MATLAB file. {_EXPORT}",
    rb"TDSm": f"a TDMS file. {_EXPORT}",
    rb"\x93NUMPY": f"a NumPy file. {_EXPORT}",
    rb"ARROW1\0|FEA1": f"a Feather file. {_EXPORT}",
    rb"SQLite format": f"an SQLite database. {_EXPORT}",
    rb"%PDF-": "a PDF file. Get its table as CSV",
    rb"\xd0\xcf\x11\xe0": "an old or encrypted workbook. Save it as .xlsx or CSV",
    rb"7z\xbc\xaf|Rar!\x1a|BZh\d1AY|\xfd7zXZ|\x28\xb5\x2f\xfd|.{257}ustar": (
        "an archive other than zip or gzip. Unpack it first"
    ),
}


@contextmanager
def reading(path: File, *faults: type[Exception]) -> Iterator[None]:
    """Turn any failure to read `path` into one message."""
    expected: tuple[type[Exception], ...] = (OSError, UnicodeError, *_ARCHIVE_FAULTS, *faults)
    try:
        yield
    except InputError:
        raise
    except expected as error:
        reason = getattr(error, "strerror", None) or str(error).partition("\n")[0][:200]
        suspect = "its encoding" if isinstance(error, UnicodeError) else "the path and file"
        raise InputError(f"{path}: cannot be read ({reason}). Check {suspect}.") from None


def check_size(path: File, size: int, limit: int) -> None:
    if size > limit:
        raise InputError(
            f"{path}: larger than the limit of {limit // 2**20:,} MiB for such a file. "
            "Check that it is the right one."
        )


def check_packing(path: File, packed: int, unpacked: int) -> None:
    if unpacked > max(_ANY_PACKING_BYTES, _MOST_PACKING * packed):
        raise InputError(
            f"{path}: unpacks to over {_MOST_PACKING} times its size, {unpacked / 1e6:,.0f} MB or "
            "more, as no table of readings does. If it is the right file, unpack it first."
        )


def read_document(path: Path) -> bytes:
    """A design or chip file, whole."""
    with reading(path), path.open("rb") as file:
        content = file.read(MAX_DOCUMENT_BYTES + 1)
    check_size(path, len(content), MAX_DOCUMENT_BYTES)
    return content


def read_whole(path: File) -> bytes:
    check_size(path, _size(path), MAX_WHOLE_BYTES)
    return path.read_bytes()


def read_text(path: Path) -> str:
    """A Unicode document. Its words reach reports, so no code page is guessed."""
    content = read_document(path)
    try:
        text = content.decode(_wide_encoding(content) or "utf-8-sig")
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise InputError(f"{path}: line {line} is not Unicode. Save the file as UTF-8.") from None
    return text.replace("\r\n", "\n").replace("\r", "\n")


def line_blocks(path: File, encoding: str | None = None) -> Iterator[bytes]:
    """A table's text in UTF-8, in blocks of whole lines that end in a newline alone."""
    rest = b""
    with reading(path):
        for chunk in _unzipped(path, encoding):
            chunk = rest + chunk
            # A last carriage return may be half of a pair.
            end = max(chunk.rfind(b"\n"), chunk.rfind(b"\r", 0, -1)) + 1
            rest = chunk[end:]
            if len(rest) > MAX_LINE_BYTES:
                raise InputError(f"{path}: a line is longer than 1 MiB. Give a table of text.")
            if end:
                yield _tidied(chunk[:end])
    if rest := rest.rstrip(b"\r\x1a\0"):
        yield _tidied(rest + b"\n")


def _size(path: File) -> int:
    return path.stat().st_size if isinstance(path, Path) else path.root.getinfo(path.at).file_size


def _unzipped(path: File, stated: str | None) -> Iterator[bytes]:
    """The file in chunks, with any gzip unpacked, and a wide or `stated` encoding as UTF-8."""
    check_size(path, _size(path), MAX_TABLE_BYTES)
    raw: Any
    with path.open("rb") as raw:
        file = gzip.open(raw) if raw.peek(2).startswith(b"\x1f\x8b") else raw  # noqa: SIM115
        chunk = file.read(_BLOCK_BYTES)
        size = 0
        encoding = _wide_encoding(chunk)
        _refuse_binary(path, chunk[:4096], encoding)
        if not chunk.startswith(codecs.BOM_UTF8):  # what the file marks comes first
            encoding = encoding or stated
        decoder = codecs.getincrementaldecoder(encoding)() if encoding else None
        chunk = chunk.removeprefix(codecs.BOM_UTF8)
        while chunk:
            size += len(chunk)
            check_size(path, size, MAX_TABLE_BYTES)
            check_packing(path, raw.tell(), size)
            yield decoder.decode(chunk).encode() if decoder else chunk
            chunk = file.read(_BLOCK_BYTES)


def _refuse_binary(path: File, start: bytes, encoding: str | None) -> None:
    for magic, message in _BINARY.items():
        if re.match(magic, start, re.DOTALL):
            raise InputError(f"{path}: {message}.")
    # A logger may pad its text with zeros.
    text = start.decode(encoding or "latin-1", "replace").rstrip("\0\x1a")
    if len(re.findall("[\0-\x08\x0e-\x1f\ufffd]", text)) > 2 + 0.02 * len(text):
        raise InputError(f"{path}: a binary file, and not a table of text. {_EXPORT}.")


def _wide_encoding(start: bytes) -> str | None:
    if start.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if start.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    if b"\0" in start[:2]:
        return "utf-16-be" if start[0] == 0 else "utf-16-le"
    return None


def _tidied(block: bytes) -> bytes:
    """`block` in UTF-8, with plain newlines and no byte-order marks."""
    if b"\r" in block:
        block = block.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    if block.isascii():
        return block
    try:
        text = block.decode("utf-8")
    except UnicodeDecodeError:
        # Digits read the same in every code page, so only a name could come out wrong.
        text = block.decode("cp1252", errors="replace")
    return text.replace("\N{ZERO WIDTH NO-BREAK SPACE}", "").encode()


def check_rows(origin: str, rows: int) -> None:
    if rows > MAX_ROWS:
        raise InputError(f"{origin}: more than {MAX_ROWS:,} rows. Shorten or average the record.")
