"""A fleet's sites: a file each, or a turbine each from all the files that hold it."""

import os
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from ..base import InputError
from ..files import sha256_of, unchanged, writing, written_at
from ..readers.names import name_key
from ..readers.records.options import ReaderOptions
from ..readers.records.split import SplitFile, TurbineRecord, TurbineRows, are_successive
from ..readers.tables.stored_rows import StoredRows

_MOST_LISTED = 20


@dataclass(frozen=True)
class SiteFile:
    """A file, with the hash, time and size that it had when the run began."""

    path: Path
    written_at: tuple[int, int] | None
    sha256: str


@dataclass(frozen=True)
class Site:
    """The files of one record and the options to read them, or else why they cannot be read.

    A `turbine` of a file with many also has its `own_rows`, which were set aside from the `files`.
    """

    label: str
    files: list[SiteFile] = field(default_factory=list)
    reader: dict[str, Any] = field(default_factory=dict)
    turbine: str | None = None
    own_rows: list[StoredRows] = field(default_factory=list)
    age: float | None = None
    error: str | None = None

    @contextmanager
    def record(self) -> Iterator[Any]:
        """What `read_profile` is to read. It is refused if a file changes."""
        paths = [file.path for file in self.files]
        # A cluster's worker may not see the rows that were set aside. It then reads the files.
        in_reach = all(os.access(rows.path, os.R_OK) for rows in self.own_rows)
        untouched = all(written_at(file.path) == file.written_at for file in self.files)
        if self.own_rows and in_reach and untouched:
            yield TurbineRecord(paths, self.own_rows)
            return
        with ExitStack() as checks:
            for file in self.files:
                checks.enter_context(unchanged(file.path, file.sha256))
            yield paths


def file_sites(paths: list[Path], reader: dict[str, Any]) -> list[Site]:
    """One site for each file."""
    sites = []
    for label, path in _labelled(paths):
        try:
            sites.append(Site(label, [_as_it_is(path)], reader))
        except InputError as error:
            sites.append(Site(label, error=str(error)))
    return sites


@dataclass(frozen=True)
class _Export:
    """What one file holds of one turbine."""

    label: str
    file: SiteFile
    rows: TurbineRows


def turbine_sites(
    paths: list[Path], reader: dict[str, Any], each: str, scratch: Path, notes: list[str]
) -> list[Site]:
    """One site for each name in the column `each`, and one for each file that cannot be read."""
    options = ReaderOptions(**reader)
    turbines: dict[str, list[_Export]] = {}
    unread = []
    for number, (label, path) in enumerate(_labelled(paths)):
        try:
            file = _as_it_is(path)
            with unchanged(file.path, file.sha256), writing(scratch):
                split = SplitFile(file.path, each, options, scratch / str(number))
        except InputError as error:
            unread.append(Site(label, error=str(error)))
            continue
        for key, rows in split.turbines.items():
            turbines.setdefault(key, []).append(_Export(label, file, rows))
        if split.nameless_rows:
            notes.append(
                f"Rows with no {each} are left out: {split.nameless_rows:,}, from "
                f"{split.first_nameless}."
            )
    if unread and turbines:
        notes.append(
            f"No turbine's record has the rows of {_listed([site.label for site in unread])}, "
            "which could not be read."
        )

    sites = []
    kept_apart = []
    for exports in turbines.values():
        in_each_file = [export.rows for export in exports]
        if len(exports) == 1 or options.join or are_successive(in_each_file, options.time_format):
            sites.append(_turbine_site(exports, reader, each, notes))
        else:
            sites += [_turbine_site([export], reader, each, notes) for export in exports]
            kept_apart.append(in_each_file[0].spellings[0])
    if kept_apart:
        notes.append(
            f"The files of {_listed(kept_apart)} cover the same period or have no times, so they "
            "may be different farms', and each has its own row. To join a turbine's exports, give "
            "those of one farm, and each period once."
        )
    return sites + unread


def _turbine_site(
    exports: list[_Export], reader: dict[str, Any], each: str, notes: list[str]
) -> Site:
    name, *others = dict.fromkeys(name for export in exports for name in export.rows.spellings)
    if others:
        notes.append(f"The rows of {_listed(others)} are taken for those of {name}.")
    return Site(
        label=name if len(exports) > 1 else f"{exports[0].label}: {name}",
        files=[export.file for export in exports],
        reader=reader | {"where": [*reader.get("where", ()), f"{each}={name}"]},
        turbine=name,
        own_rows=[table for export in exports for table in export.rows.tables],
    )


def with_ages(sites: list[Site], ages: dict[str, float], notes: list[str]) -> list[Site]:
    """The sites, each with the age of the name that fits it and no other. The rest is noted."""
    labels_by_name: dict[str, list[str]] = {}
    for site in sites:
        for key in _names_of(site):
            labels_by_name.setdefault(key, []).append(site.label)
    age_by_label: dict[str, float] = {}
    unmatched = []
    for name, age in ages.items():
        labels = labels_by_name.get(name_key(name), [])
        if not labels:
            unmatched.append(name)
        elif len(labels) > 1:
            notes.append(
                f"The age of {name} is not used, since that could be any of {_listed(labels)}. "
                "Name each in full."
            )
        elif age_by_label.setdefault(labels[0], age) != age:
            raise InputError(
                f"--ages gives {labels[0]} two ages, {age_by_label[labels[0]]:g} and {age:g}. Keep "
                "one of them."
            )
    if unmatched:
        notes.append(f"These names in --ages match no site: {_listed(unmatched)}.")
    ageless = [site.label for site in sites if site.label not in age_by_label and not site.error]
    if ageless:
        notes.append(f"These have no age in --ages, and so no risk ahead: {_listed(ageless)}.")
    return [replace(site, age=age_by_label.get(site.label)) for site in sites]


def _names_of(site: Site) -> set[str]:
    """Its label, and its turbine's name or else its file's, with or without the ending."""
    if site.turbine:
        return {name_key(site.label), name_key(site.turbine)}
    file = Path(site.label)
    stem = Path(file.name.removesuffix(".gz")).stem
    return {name_key(site.label), name_key(file.name), name_key(stem)}


def _labelled(paths: list[Path]) -> list[tuple[str, Path]]:
    """Each file once, under its name, or under its path if the names are not all different."""
    paths = list(dict.fromkeys(paths))
    unique = len({path.name for path in paths}) == len(paths)
    return [(path.name if unique else str(path), path) for path in paths]


def _as_it_is(path: Path) -> SiteFile:
    return SiteFile(path.absolute(), written_at(path), sha256_of(path))


def _listed(names: list[str]) -> str:
    text = ", ".join(names[:_MOST_LISTED])
    if len(names) > _MOST_LISTED:
        text += f" and {len(names) - _MOST_LISTED:,} more"
    return text
