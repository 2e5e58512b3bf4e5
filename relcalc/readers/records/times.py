"""Cells to times, in microseconds since 1970, however a file writes them."""

import re
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from ...base import SECONDS_IN, Array, Indices, InputError
from ..tables.cells import ColumnCells, matches

SECOND = 10**6
HOUR = 3600 * SECOND
DAY = 24 * HOUR
DateOrder = Literal["day-first", "month-first"]
DATE_ORDERS: tuple[DateOrder, DateOrder] = "day-first", "month-first"

_CLOCK = (
    r"(?P<hour>\d\d?)(?:[:.h]?(?P<minute>\d\d)(?:[:.]?(?P<second>\d\d(?:[.,]\d+)?))?)? "
    r"?(?P<half>[ap]m)?"
    r" ?(?P<zone>z|utc|gmt)? ?(?:(?P<sign>[-+])(?P<zone_hour>\d\d?):?(?P<zone_minute>\d\d)?)?"
)
_DATE_SEPARATOR = r"(?: *[-/.,] *| +)"
_DATES = (
    rf"(?P<year>\d{{4}}){_DATE_SEPARATOR}(?P<month>\d\d?|[a-z]{{3,9}}){_DATE_SEPARATOR}(?P<day>\d\d?)\.?",
    rf"(?P<first>\d\d?){_DATE_SEPARATOR}(?P<other>\d\d?){_DATE_SEPARATOR}(?P<year>\d{{4}}|\d\d\b)\.?",
    rf"(?P<day>\d\d?){_DATE_SEPARATOR}(?P<month>[a-z]{{3,9}}){_DATE_SEPARATOR}(?P<year>\d{{4}}|\d\d\b)",
    rf"(?P<month>[a-z]{{3,9}}){_DATE_SEPARATOR}(?P<day>\d\d?){_DATE_SEPARATOR}(?P<year>\d{{4}})",
    r"(?P<year>(?:19|20)\d\d)(?P<month>0[1-9]|1[0-2])(?P<day>[0-3]\d)",
)
_STAMPS = [rf"^{date}(?:(?:t|_|:|,? *)(?:{_CLOCK}))?$" for date in _DATES]
_MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]
_REMEDY = "Write times like 2021-10-31 02:30, or describe them with --time-format."
_SPREADSHEET_DAYS_TO_1970 = 25569
_LARGEST_OF_PART = {"clock": 2400, "hour": 24, "minute": 60, "second": 61}
_SECONDS_IN_PART = {"hour": 3600, "minute": 60, "second": 1}


@dataclass(frozen=True, eq=False)
class ParsedTimes:
    """The times under each order of day and month that gives real dates.

    They are in UTC if `absolute`, and otherwise on the file's own clock.
    """

    readings: dict[DateOrder, Indices]
    absolute: bool = False


def parse_times(parts: dict[str, ColumnCells], time_format: str | None) -> ParsedTimes:
    """`parts` has a "stamp", or a "date" or its year, month and day, with any time of day.

    With no month, the day counts from the start of the year.
    """
    if "stamp" in parts or "date" in parts:
        cells = parts["stamp"] if "stamp" in parts else parts["date"]
        clocked = "clock" in parts and matches(parts["clock"].text()[:1], r"\d:|^$")[0]
        if clocked and not matches(cells.text()[:1], r"^\d{5}$")[0]:  # a spreadsheet's day
            joined = pc.binary_join_element_wise(_date_text(cells), parts["clock"].text(), " ")
            return _stamps(
                ColumnCells(joined, cells.lines, "the time", cells.origin, None), time_format
            )
        dates = _stamps(cells, time_format)
    else:
        cells = parts["day"]
        year = parts["year"].numbers() if "year" in parts else np.full(len(cells), 2001.0)
        day = cells.numbers()
        if "month" in parts:
            days, real = _date(year, parts["month"].numbers(), day)
        else:
            days, real = _date(year, np.ones(len(day)), np.ones(len(day)))
            real &= (day >= 0) & (day < 10_000)
            days += np.where(real, day - 1, 0).astype(np.int64) * DAY
        dates = _real_dates(cells, dict.fromkeys(DATE_ORDERS, (days, real)))
    if len(parts) == 1:
        return dates
    of_day = _time_of_day(parts)
    return ParsedTimes(
        {order: times + of_day for order, times in dates.readings.items()}, dates.absolute
    )


def _date_text(cells: ColumnCells) -> Any:
    """The dates, less the midnight that a workbook adds to them."""
    return pc.replace_substring_regex(cells.text(), r"[ T]00:00:00(\.0+)?$", "")


def _stamps(cells: ColumnCells, time_format: str | None) -> ParsedTimes:
    if pa.types.is_timestamp(cells.values.type):
        return _from_arrow(cells, cells.values, absolute=cells.values.type.tz is not None)
    if pa.types.is_duration(cells.values.type):
        elapsed = cells.values.cast(pa.duration("us"), safe=False).cast(pa.int64())
        return _from_arrow(cells, elapsed.cast(pa.timestamp("us")), absolute=False)
    if time_format and "%" in time_format:
        return _by_pattern(cells, time_format)
    if time_format in SECONDS_IN:
        return _from_elapsed(cells, SECONDS_IN[time_format])
    if time_format not in (None, *DATE_ORDERS):
        raise InputError(
            f"--time-format is {time_format!r}. Give day-first, month-first, a pattern like "
            f"'%d/%m/%Y %H:%M', or the unit of an elapsed time: {', '.join(SECONDS_IN)}."
        )
    if pa.types.is_string(cells.values.type):
        for zone in None, "UTC":
            try:
                cells.values[:1].cast(pa.timestamp("us", zone))  # failing at length is slow
                return _from_arrow(
                    cells, cells.values.cast(pa.timestamp("us", zone)), absolute=bool(zone)
                )
            except pa.ArrowInvalid:
                pass
    text = pc.utf8_lower(pc.utf8_normalize(cells.text(), "NFKC"))
    for pattern in _STAMPS:
        if matches(text[:1], pattern)[0]:
            return _by_fields(cells, pc.extract_regex(text, pattern), time_format)
    return _from_numbers(cells)


def _from_arrow(cells: ColumnCells, stamps: Any, *, absolute: bool) -> ParsedTimes:
    if stamps.null_count:
        cells.refuse(int(np.argmax(stamps.is_null())), _REMEDY)
    times = stamps.cast(pa.timestamp("us", stamps.type.tz), safe=False).cast(pa.int64()).to_numpy()
    if times.min() <= -200 * 365 * DAY or times.max() >= 230 * 365 * DAY:
        cells.refuse(int(np.abs(times).argmax()), "Give a date from 1800 to 2199.")
    return ParsedTimes(dict.fromkeys(DATE_ORDERS, times), absolute)


def _by_pattern(cells: ColumnCells, pattern: str) -> ParsedTimes:
    text = cells.text().to_pandas()
    midnight = text.str.contains(r"[ T]24:00").to_numpy()
    text = text.str.replace(r"([ T])24:00", r"\g<1>00:00", regex=True)
    try:
        stamps = pd.to_datetime(text, format=pattern, errors="coerce", utc=True)
    except (ValueError, re.error) as error:
        raise InputError(f"--time-format is {pattern!r}: {error}. Correct the pattern.") from None
    if stamps.isna().any():
        cells.refuse(
            int(stamps.isna().argmax()), f"It does not fit --time-format {pattern!r}; correct that."
        )
    stamps += pd.to_timedelta(midnight.astype(int), unit="D")
    return _from_arrow(cells, pa.array(stamps), absolute="%z" in pattern.lower())


def _by_fields(cells: ColumnCells, found: Any, time_format: str | None) -> ParsedTimes:
    if found.null_count:
        cells.refuse(int(np.argmax(found.is_null())), _REMEDY)
    hour = _field_numbers(found, "hour")
    minute = _field_numbers(found, "minute")
    second = _field_numbers(found, "second")
    twelve_hour = matches(found.field("half"), "m")
    possible = (hour <= np.where(twelve_hour, 12, 24)) & (minute < 60) & (second < 61)
    afternoon = matches(found.field("half"), "p")
    hour = np.where(twelve_hour, hour % 12 + np.where(afternoon, 12, 0), hour)
    zoned = matches(found.field("zone"), ".") | matches(found.field("sign"), ".")
    if zoned.any() and not zoned.all():
        cells.refuse(int(np.argmax(zoned != zoned[0])), "Give every time an offset, or none.")
    offset_s = 3600 * _field_numbers(found, "zone_hour") + 60 * _field_numbers(found, "zone_minute")
    offset_s = np.where(matches(found.field("sign"), "-"), -offset_s, offset_s)
    of_day = np.rint((3600 * hour + 60 * minute + second - offset_s) * SECOND).astype(np.int64)

    year = _field_numbers(found, "year")
    if found.type.get_field_index("first") < 0:
        month = _field_numbers(found, "month")
        day = _field_numbers(found, "day")
        dates = dict.fromkeys(DATE_ORDERS, _date(year, month, day))
    else:
        first = _field_numbers(found, "first")
        other = _field_numbers(found, "other")
        dates = {
            "day-first": _date(year, month=other, day=first),
            "month-first": _date(year, month=first, day=other),
        }
    allowed = {
        order: (days + of_day, real & possible)
        for order, (days, real) in dates.items()
        if time_format in (None, order)
    }
    return ParsedTimes(_real_dates(cells, allowed).readings, bool(zoned.any()))


def _field_numbers(found: Any, name: str) -> Array:
    """One named group of the matches `found`. It is 0 where empty, and a month may be a word."""
    text = pc.replace_substring(found.field(name), ",", ".")
    if name == "month" and matches(text, "[a-z]").any():
        abbreviations = pc.utf8_slice_codeunits(text, 0, 3)
        return np.array(pc.index_in(abbreviations, pa.array(_MONTHS)), float) + 1
    return np.array(pc.if_else(pc.equal(text, ""), "0", text).cast(pa.float64()))


def _date(year: Array, month: Array, day: Array) -> tuple[Indices, NDArray[np.bool_]]:
    """Each midnight, and whether it is a real date."""
    year = np.where(year < 100, year + np.where(year < 70, 2000, 1900), year)
    real = (year >= 1800) & (year < 2200) & (month >= 1) & (month <= 12) & (day >= 1) & (day <= 31)
    months = (
        np.where(real, 12 * (year - 1970) + month - 1, 0).astype(np.int64).astype("datetime64[M]")
    )
    days = months.astype("datetime64[D]") + np.where(real, day - 1, 0).astype(np.int64)
    return days.astype(np.int64) * DAY, real & (days.astype("datetime64[M]") == months)


def _real_dates(
    cells: ColumnCells, dates: dict[DateOrder, tuple[Indices, NDArray[np.bool_]]]
) -> ParsedTimes:
    readings = {order: times for order, (times, real) in dates.items() if real.all()}
    if not readings:
        cells.refuse(
            max(int(real.argmin()) for _, real in dates.values()),
            f"There is no such time. {_REMEDY}",
        )
    return ParsedTimes(readings)


def _from_numbers(cells: ColumnCells) -> ParsedTimes:
    """Elapsed time in the header's unit, Unix time, or a spreadsheet's days."""
    if not matches(cells.text()[:1], r"^\d+([.,]\d*)?([eE][-+]?\d+)?$")[0]:
        cells.refuse(0, _REMEDY)
    first = cells.numbers()[0]
    stated = re.search(r"[(\[/_] ?(us|ms|s|min|h|d)(ec)?[)\]]?$", cells.name.replace("μ", "u"))
    for unit_s in [SECONDS_IN[stated[1]]] if stated else [1, 1e-3, 1e-6, 1e-9]:
        is_unix_time = 3e8 < first * unit_s < 4e9  # from 1979 to 2096
        if is_unix_time:
            return ParsedTimes(_from_elapsed(cells, unit_s).readings, absolute=True)
    if stated:
        return _from_elapsed(cells, SECONDS_IN[stated[1]])
    is_spreadsheet_day = 20_000 < first < 80_000  # from 1954 to 2119
    if not is_spreadsheet_day:
        cells.refuse(0, "Give this number's unit with --time-format us, ms, s, min or h.")
    times = _from_elapsed(cells, 86400).readings[DATE_ORDERS[0]] - _SPREADSHEET_DAYS_TO_1970 * DAY
    return ParsedTimes(dict.fromkeys(DATE_ORDERS, (times + SECOND // 2) // SECOND * SECOND))


def _from_elapsed(cells: ColumnCells, unit_s: float) -> ParsedTimes:
    elapsed = cells.numbers()
    sound = np.abs(elapsed) < 7e9 / unit_s
    if not sound.all():
        cells.refuse(int(sound.argmin()), _REMEDY)
    return ParsedTimes(
        dict.fromkeys(DATE_ORDERS, np.rint(elapsed * (unit_s * SECOND)).astype(np.int64))
    )


def _time_of_day(parts: dict[str, ColumnCells]) -> Indices | int:
    """From separate columns. Hour 24 is the next midnight."""
    total: Any = 0
    for part in _LARGEST_OF_PART:
        if part in parts:
            total = total + _since_midnight(part, parts[part])
    return total


def _since_midnight(part: str, cells: ColumnCells) -> Indices:
    """What one column adds to the time of day."""
    if matches(cells.text()[:1], ":")[0]:
        joined = pc.binary_join_element_wise("1970-01-01", cells.text(), " ")
        stamps = ColumnCells(joined, cells.lines, cells.name, cells.origin, None)
        return _stamps(stamps, None).readings[DATE_ORDERS[0]]
    values = cells.numbers()
    limit = _LARGEST_OF_PART[part]
    possible = (values >= 0) & (values <= limit)
    if not possible.all():
        cells.refuse(int(possible.argmin()), f"Give a {part} from 0 to {limit}.")
    if part != "clock":
        seconds = values * _SECONDS_IN_PART[part]
    elif values.max() > 24 or "mm" in cells.name.lower():  # written as hhmm
        seconds = values // 100 * 3600 + values % 100 * 60
    else:
        seconds = values * 3600
    return np.rint(seconds * SECOND).astype(np.int64)
