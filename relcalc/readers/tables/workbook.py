"""An .xlsx workbook's sheets as tab-separated text, so that they take the path of any table."""

import datetime
import io
import itertools
import warnings
import zipfile
from collections.abc import Iterator
from typing import Any

import openpyxl

from ...base import InputError
from ..text import MAX_WHOLE_BYTES, File, check_packing, check_size, read_whole, reading

_MAX_SHEET_ROWS = 2**20


def sheets_as_text(path: File) -> dict[str, Iterator[bytes]]:
    # openpyxl reports a damaged file through whatever exception it runs into.
    with reading(path, Exception), warnings.catch_warnings(action="ignore"):
        content = io.BytesIO(read_whole(path))
        with zipfile.ZipFile(content) as archive:
            if "[Content_Types].xml" not in archive.namelist():
                raise InputError(f"{path}: an archive, not a workbook. Unzip it, or save as .xlsx.")
            unpacked = sum(item.file_size for item in archive.filelist)
            check_size(path, unpacked, MAX_WHOLE_BYTES)
            check_packing(path, content.getbuffer().nbytes, unpacked)
        workbook = openpyxl.load_workbook(content, read_only=True, data_only=True)
        return {sheet.title: _blocks(path, sheet) for sheet in workbook.worksheets}


def _blocks(path: File, sheet: Any) -> Iterator[bytes]:
    with reading(path, Exception):
        sheet.reset_dimensions()  # many writers state them wrongly
        rows = sheet.iter_rows(values_only=True)
        width = 0
        count = 0
        while block := list(itertools.islice(rows, 5000)):
            count += len(block)
            if count > _MAX_SHEET_ROWS:
                raise InputError(f"{path}: more rows than a sheet can have. Save it as CSV.")
            lines = ["\t".join(map(_text, row)).rstrip("\t") for row in block]
            width = max(width, *(line.count("\t") for line in lines))
            padded = [line + "\t" * (width - line.count("\t")) + "\n" for line in lines]
            yield "".join(padded).encode()


def _text(value: object) -> str:
    if isinstance(value, datetime.datetime):
        # A sheet keeps times as fractions of a day, which drift by a millisecond or so.
        value += datetime.timedelta(milliseconds=5)
        return value.replace(microsecond=value.microsecond // 10_000 * 10_000).isoformat(" ")
    return "" if value is None else " ".join(str(value).replace('"', "").split())
