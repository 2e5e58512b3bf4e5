"""Notes: sentences that qualify a result, such as warnings and assumptions."""

from collections.abc import Iterable
from enum import Enum
from typing import Self


class Kind(Enum):
    """What the reader of a note can do about it, most urgent first."""

    MISFIT = "Use a design that fits the turbine"
    LIMIT = "Change the design: it exceeds a limit"
    RECORD = "Check the record"
    ASSUMED = "Replace what is assumed"
    RESOLUTION = "Check the time resolution and the gusts"
    EXTRAPOLATED = "Ask the manufacturer for data that cover this use"


class Note(str):
    """A string that also has a `kind`, and the name of the part that it is `about`, if any."""

    kind: Kind
    about: str

    def __new__(cls, text: str, kind: Kind = Kind.RECORD, about: str = "") -> Self:
        note = super().__new__(cls, text)
        note.kind = kind
        note.about = about
        return note


class Caution(Note):
    """A note that the life may be far off, which even the short answer must show."""


def cautions(texts: Iterable[str]) -> list[Note]:
    """Each misfit and exceeded limit, and then each `Caution`."""
    notes = as_notes(texts, Kind.RECORD)
    misfits = [note for note in notes if note.kind is Kind.MISFIT]
    limits = [note for note in notes if note.kind is Kind.LIMIT]
    return misfits + limits + [note for note in notes if isinstance(note, Caution)]


def as_notes(texts: Iterable[str], kind: Kind) -> tuple[Note, ...]:
    """`texts`, with `kind` given to those that have none."""
    return tuple(text if isinstance(text, Note) else Note(text, kind) for text in texts)


def by_kind(texts: Iterable[str]) -> dict[Kind, list[Note]]:
    notes = as_notes(texts, Kind.RECORD)
    groups = {kind: [note for note in notes if note.kind is kind] for kind in Kind}
    return {kind: group for kind, group in groups.items() if group}
