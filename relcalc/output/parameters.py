"""A design's parameters as a reader meets them: name, value, unit and status."""

import math
import re
from collections.abc import Iterable, Iterator, Sequence
from fnmatch import fnmatchcase
from typing import Any

from ..design import Design
from .assumptions import STATUSES, DesignTable, shown, statements_in, tables

# By the end of a key. The first that fits counts.
_UNITS = {
    "kg_per_m3": "kg/m³",
    "per_pct_s": "1/(% s)",
    "m_per_s": "m/s",
    "k_per_w": "K/W",
    "per_s": "1/s",
    "rms_wb": "Wb rms",
    "rms_a": "A rms",
    "years": "years",
    "life_h": "h",
    "ohm": "Ω",
    "rpm": "rpm",
    "var": "var",
    "hz": "Hz",
    "m2": "m²",
    "um": "µm",
    "a": "A",
    "c": "°C",
    "f": "F",
    "h": "H",
    "j": "J",
    "k": "K",
    "m": "m",
    "s": "s",
    "v": "V",
    "w": "W",
}
_PREFIXED_UNITS = {"W", "var", "Hz", "H", "F", "Ω"}
_PREFIXES = {-2: "µ", -1: "m", 0: "", 1: "k", 2: "M"}
# For the keys that do not read well as they are.
_NAMES = {
    "a": "constant A",
    "activation_k": "activation temperature",
    "cabinet_rise_k": "cabinet air above outdoors",
    "coldest_c": "lowest temperature that extends life",
    "coolant_c": "coolant temperature",
    "core_to_air_k_per_w": "thermal resistance, core to air",
    "count": "number",
    "curve": "power curve",
    "cut_in_m_per_s": "cut-in",
    "cut_out_m_per_s": "cut-out",
    "dc_v": "DC-link voltage",
    "energy_reference_v": "test voltage of the switching energies",
    "esr_ohm": "ESR",
    "halving_k": "rise that halves life",
    "junction_c": "junction temperature",
    "n": "exponent of the range",
    "parallel": "number in parallel",
    "phase_peak_v": "phase voltage, peak",
    "rated_c": "rated temperature",
    "rated_junction_c": "rated junction temperature",
    "rated_life_h": "rated life",
    "rated_v": "rated voltage",
    "resistance_k_per_w": "thermal resistance",
    "series": "number in series",
    "shared_by": "switch positions on one cooler",
    "slope_ohm": "slope resistance",
    "small_swing_credit": "low-ΔT term",
    "switching_hz": "switching frequency",
    "threshold_v": "threshold voltage",
    "turn_off_j": "turn-off energy, by powers of current",
    "turn_on_j": "turn-on energy, by powers of current",
    "weibull_shape": "Weibull shape",
}
# They label or link tables, and are no parameters.
_BOOKKEEPING = "format_version", "name", "laws"
_TITLES = {"converters": "{} converter", "capacitors": "{} bank", "laws": "lifetime model {}"}


def rows(design: Design, keys: Sequence[str]) -> Iterator[tuple[str, str, str, str, str]]:
    """The part, name, value, unit and status of each parameter that `keys` ask for."""
    found = list(tables(design))
    last_place = None
    for wanted in keys or ["*"]:
        for table in found:
            for key, value in table.values.items():
                path = f"{table.place}.{key}".removeprefix("design.")
                is_named = lies_in(path, wanted) and path.count(".") == wanted.count(".")
                is_listed = key in table.given and key not in _BOOKKEEPING
                if is_named or (lies_in(path, wanted) and is_listed):
                    part = "" if table.place == last_place else title(table.place)
                    last_place = table.place
                    status = _status(key, table, found)
                    yield part, _capital(_name(key)), *_quantity(key, value), status


def lies_in(path: str, table: str) -> bool:
    """Whether a dotted `path` is `table` or within it. A * in `table` stands for any one name."""
    steps = path.split(".")
    wanted = table.split(".")
    return len(steps) >= len(wanted) and all(map(fnmatchcase, steps, wanted))


def title(place: str) -> str:
    """A dotted table in words, such as "Grid converter, cooler"."""
    first, *inner = place.split(".")
    if first in (*_TITLES, "devices") and inner:
        first = _TITLES.get(first, "{}").format(inner.pop(0))
    words = [first, *(step for step in inner if step != "chip")]
    numbered = [str(int(word) + 1) if word.isdecimal() else word for word in words]
    return _capital(", ".join(numbered).replace("_", " "))


def _capital(words: str) -> str:
    return words[:1].upper() + words[1:]


def _ending(key: str) -> str:
    return next((ending for ending in _UNITS if key.endswith(f"_{ending}")), "")


def _name(key: str) -> str:
    return _NAMES.get(key) or key.removesuffix(f"_{_ending(key)}").replace("_", " ")


def _quantity(key: str, value: Any) -> tuple[str, str]:
    """The value and its unit."""
    unit = _UNITS.get(_ending(key), "")
    if isinstance(value, bool):
        return "yes" if value else "no", ""
    if isinstance(value, float) and value and unit in _PREFIXED_UNITS:
        thousands = math.floor(math.log10(abs(value)) / 3)
        if thousands in _PREFIXES:
            return f"{value / 1000**thousands:g}", _PREFIXES[thousands] + unit
    return shown(value).strip("[]") if isinstance(value, tuple) else shown(value), unit


def _status(key: str, table: DesignTable, found: list[DesignTable]) -> str:
    """What the source that speaks for `table` says of `key`. `parameter_table` has the rule."""
    owner = _speaking_for(table, found)
    statements = statements_in(owner.source or "")
    naming = [status for status, text in statements if _names(text, [key])]
    if naming:
        return min(naming, key=STATUSES.index)
    if key not in table.given and "source" in owner.given:
        return "Default"

    covered = [key for each in found if _speaking_for(each, found) is owner for key in each.values]
    (first, _), *later = statements
    possible = [first]
    for status, text in later:
        clauses = re.split(r", and |[,;.] | and ", text.strip())
        if status not in possible and not all(_names(clause, covered) for clause in clauses):
            possible.append(status)
    return " or ".join(possible).capitalize()


def _speaking_for(table: DesignTable, found: list[DesignTable]) -> DesignTable:
    """The nearest table, from this one outwards, that has a source of its own."""
    outwards = [
        each
        for each in found
        if each.source is not None and f"{table.place}.".startswith(f"{each.place}.")
    ]
    return max(outwards, key=lambda each: len(each.place), default=table)


def _names(text: str, keys: Iterable[str]) -> bool:
    """Whether `text` names one of `keys`. A single word counts only as an item of a list."""
    for key in keys:
        for words in map(re.escape, (key, _name(key))):
            before = r"(?:^|\bthe |, |\band )" if words.isalpha() else r"\b"
            after = r"(?=[,;.]|$| and )" if words.isalpha() else r"\b"
            if re.search(before + words + after, text, re.IGNORECASE):
                return True
    return False
