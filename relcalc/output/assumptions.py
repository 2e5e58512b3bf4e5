"""What a design rests on: each statement of its sources, and each value."""

import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from ..base import Parameters
from ..design import Design

# From the least sure to the surest.
STATUSES = (
    "No source",
    "Assumed",
    "Calibrated",
    "Sized",
    "Unverified",
    "Stated",
    "Second-hand",
    "Checked",
)
_STATUS_MARK = re.compile(rf"(?:^|(?<=\. ))({'|'.join(STATUSES)})\b[:,.]? *")


class DesignTable(NamedTuple):
    """One table of a design.

    Its `source` is None if an outer table's speaks for it. `given` are the keys that the file sets.
    """

    place: str
    values: dict[str, Any]
    source: str | None
    given: set[str]


def statements(design: Design) -> list[tuple[str, str, str]]:
    """Each status, table and statement, the assumed ones first."""
    rows = [
        (status, table.place, text)
        for table in tables(design)
        if table.source is not None
        for status, text in statements_in(table.source)
    ]
    return sorted(rows, key=lambda row: STATUSES.index(row[0]))


def statements_in(source: str) -> list[tuple[str, str]]:
    """The status and the text of each statement in a table's source, in their order."""
    unmarked, *marked = _STATUS_MARK.split(source)
    found = list(zip(marked[::2], marked[1::2], strict=True))
    if unmarked:
        found.insert(0, ("Stated", unmarked))
    return found or [("No source", "")]


def values(design: Design) -> Iterator[tuple[str, str]]:
    """Each dotted key and its value."""
    for table in tables(design):
        for key, value in table.values.items():
            yield f"{table.place}.{key}".removeprefix("design."), shown(value)


def tables(design: Design) -> Iterator[DesignTable]:
    yield from _walk("design", design, has_outer_source=False)
    for name, device in design.devices.items():
        if not device.laws:
            yield from _walk(f"devices.{name}.laws", design.laws_of(device), has_outer_source=False)


def _walk(place: str, table: Any, *, has_outer_source: bool) -> Iterator[DesignTable]:
    """`table`, and then each table within it."""
    entries: dict[Any, Any] = dict(enumerate(table)) if isinstance(table, tuple) else dict(table)
    source = entries.pop("source", "") if isinstance(table, Parameters) else ""
    inner = {key: value for key, value in entries.items() if _holds_tables(value)}
    plain = {
        key: value
        for key, value in entries.items()
        if key not in (*inner, "caveats") and value not in (None, {}, ())
    }
    if plain or source:
        inherits = has_outer_source and not source
        given = table.model_fields_set if isinstance(table, Parameters) else set(plain)
        yield DesignTable(place.removeprefix("design."), plain, None if inherits else source, given)
    # The design's own source speaks only for its own keys.
    covers_inner = place != "design" and (has_outer_source or bool(source))
    for key, value in inner.items():
        yield from _walk(f"{place}.{key}", value, has_outer_source=covers_inner)


def _holds_tables(value: Any) -> bool:
    if isinstance(value, dict):
        value = tuple(value.values())
    if isinstance(value, tuple):
        return any(isinstance(member, Parameters) for member in value)
    return isinstance(value, Parameters)


def shown(value: Any) -> str:
    if isinstance(value, tuple):
        return f"[{len(value)} values]" if len(value) > 20 else f"[{', '.join(map(shown, value))}]"
    if isinstance(value, dict):
        return ", ".join(f"{key}: {shown(each)}" for key, each in value.items())
    return f"{value:g}" if isinstance(value, float) else str(value)
