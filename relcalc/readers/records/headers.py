"""A column's header, split into its quantity, unit, height and statistic."""

import re
from dataclasses import dataclass
from functools import lru_cache

from ..tables.table import Column
from .units import QUANTITIES, StatedUnit, spaced, take_units


def _any_of(words: str) -> re.Pattern[str]:
    return re.compile(rf"\b(?:{words})\b")


_NAMES = {name: _any_of(quantity.names) for name, quantity in QUANTITIES.items()}
_PERIOD = re.compile(r"\d+[ -]?min(ute)?s?\b")
# A boom's bearing may follow, as in 80mS. The m of m/s is no height.
_HEIGHT = re.compile(
    r"(\d+(?:[.,]\d+)?)(?: ?met(?:re|er)s?|m| m(?! s\b)| ?(ft|feet))"
    r"(?! ?/| per | ?s?\W{0,2}[-−]1\b)(?=(?:[ns][ew]?|e)?(?![a-z]))"
)
# A number with no unit is a height only straight after what is measured. WT12 is a turbine.
_BARE_HEIGHT = re.compile(
    rf"\b(?:{QUANTITIES['wind'].names}|temp\w*|[uv]|[uv]grd|si|ff|at|height|hub)"
    r" (?P<metres>[1-9]\d|[12]\d\d)\b"
)
_BRACKETED = re.compile(r"[(\[] *[^\W\d][^)\]]*[)\]]")
# Brackets may also say where a sensor is.
_PLACE = re.compile(
    r"[(\[] *((nacelle|outside|outdoors?|ambient|air|hub|height|mast|met|tower|top|turbine|grid"
    r"|inlet|outlet|converter|generator|sonic|ultrasonic|cup|lidar|sensor|measured|actual|active"
    r"|total|net|north|south|east|west|\d+)\b[ ,]*)+[)\]]"
)
_FOREIGN_UNIT = re.compile(r"[(\[]?(°|deg|degrees?|%|rad)[)\]]?")
_BEAUFORT = _any_of("bft|beaufort")
_LETTER_MEETS_DIGIT = re.compile(r"(?<=[a-z])(?=\d)|(?<=\d)(?=[a-z])")
_STATISTICS = {
    "other": _any_of(
        r"max\w*|min|minimum|gusts?|gst|peak|count|flag|quality|qc|status|source|uncert\w*|limit"
        r"|set ?point|ref\w*|potential|theoretical|availab\w*|ti|turbulence|variance|shear|veer"
        r"|chill|run|diag\w*|err(or)?"
    ),
    "std": _any_of(r"std|std?d?ev|stdv|sd|sigma|standard(abweichung)?|deviation|dev|dispersion"),
    "mean": _any_of(r"mean|avg|average|ave"),
}
# u and v point east and north, and x and y along an instrument's own axes.
_AXES = {
    "z": _any_of(r"[uv]? ?z|vertical|upward|^(wind |sonic )?w(?=( wind| comp\w*| \d+)*$)"),
    "x": _any_of(r"([uv] ?)?x|longitudinal"),
    "y": _any_of(r"([uv] ?)?y|lateral"),
    "u": _any_of(r"u|u(grd|wnd|wind|as)|eastward|zonal|east(?=.* comp)"),
    "v": _any_of(r"v|v(grd|wnd|as)|northward|meridional|north(?=.* comp)"),
}
_AROUND_AN_AXIS = _any_of(r"\d+|vel|comp\w*|of|at|sonic")
_TIME_PARTS = {
    "stamp": r"(\w+ )?(date ?(and )?time|ti?me? ?stamp|zeitstempel)( \w+)*|ts|tid|period",
    "date": r"date|(mess )?datum|dato|fecha|yyyymmdd|date [dmy ]+",
    "clock": r"time|zeit|uhrzeit|hhmm|t|time (hh mm( ss)?|utc|local|us|μs|ms|s|sec|min|h)"
    r"|(utc|local|elapsed) time|hour (end|beginn|start)ing",
    "year": r"year|yyyy|yy|yr",
    "month": r"month|mo|mon|mm",
    "day": r"day|dd|dy|doy|day (of year|no|number)|julian day",
    "hour": r"hour|hh|hr",
    "minute": r"minute|min|mn|mi",
    "second": r"second|sec|ss",
}


@dataclass(frozen=True)
class Header:
    """What a column's header says.

    Attributes
    ----------
    quantity
        What the column measures, judged by its name and its unit together.
    units
        The units that it states.
    height_m
        The sensor's height.
    statistic
        "mean", "std" or "other".
    axis
        The axis of a component of the wind.
    label
        The words that are left, which a sensor's mean, deviation and components share.
    quantity_by_name
        The quantity that those words alone suggest.
    unknown_unit
        A unit that is stated, but unknown.
    unit_is_last_letter
        Whether its unit is only a last letter, which may as well name the sensor.
    """

    quantity: str | None
    units: tuple[StatedUnit, ...]
    height_m: float | None
    statistic: str
    axis: str | None
    label: str
    quantity_by_name: str | None
    unknown_unit: str | None
    unit_is_last_letter: bool


def header_of(column: Column) -> Header:
    return parse_header(column.name, column.details)


@lru_cache(maxsize=2**14)
def parse_header(name: str, details: tuple[str, ...] = ()) -> Header:
    """Split the header `name`. `details` are its cells in the rows below, and its legend."""
    text = _PERIOD.sub(" ", spaced(name))
    below = [spaced(detail) for detail in details]
    height = _HEIGHT.search(text)
    units, text = take_units(_HEIGHT.sub(" ", text))
    units += [unit for detail in below for unit in take_units(detail)[0]]

    statistics = []
    for statistic, pattern in _STATISTICS.items():
        text = _LETTER_MEETS_DIGIT.sub(" ", text)
        text, count = pattern.subn(" ", text)
        if count or any(map(pattern.fullmatch, below)):
            statistics.append(statistic)

    # An ambiguous unit must suit the name: the W of Spd_80m_W is a boom.
    ambiguous, rest = take_units(text, ambiguous=True)
    named = _quantity_named_in(text) or _quantity_named_in(rest)
    bracketed = _BRACKETED.search(text)
    if all(named in (None, of) for of, _ in ambiguous) and words(rest):
        text = rest
    unit_is_last_letter = not units and bool(ambiguous) and not bracketed
    ambiguous += [unit for detail in below for unit in take_units(detail, ambiguous=True)[0]]
    units = units or [(of, unit) for of, unit in ambiguous if named in (None, of)]
    # A unit beats a name, since megawatts of "wind" are a power. Other names are not so loose.
    quantity = units[0][0] if units else named
    if named not in (None, "wind", quantity):
        quantity = None
    if quantity == "wind" and not units and any(map(_FOREIGN_UNIT.fullmatch, below)):
        quantity = "other"

    label = words(text)
    axis, rest = _axis(label, quantity)
    unknown = _BRACKETED.search(_PLACE.sub(" ", text))
    unknown = unknown or _BEAUFORT.search(" ".join([text, *below]))
    return Header(
        quantity="wind" if axis else quantity,
        units=tuple(dict.fromkeys(units)),
        height_m=_metres(height, below, label),
        statistic=statistics[0] if statistics else "mean",
        axis=axis,
        label=rest,
        quantity_by_name=named,
        unknown_unit=unknown[0] if unknown else None,
        unit_is_last_letter=unit_is_last_letter,
    )


def words(text: str) -> str:
    """`text` as plain lower-case words: "WindSpeed_80m" gives "wind speed 80 m"."""
    return " ".join(re.findall(r"\d+|[^\W\d_]+", spaced(text)))


def bare_name(header: str) -> str:
    """`header` without its case, spaces and punctuation, for comparing names."""
    return words(header).replace(" ", "")


def time_part(header: str) -> str | None:
    """The part of the time that a column of this name gives, such as "date" or "hour"."""
    label = words(header)
    if header.strip() == "T":
        return None  # a temperature
    return next((part for part, names in _TIME_PARTS.items() if re.fullmatch(names, label)), None)


def is_known(name: str) -> bool:
    """Whether a record's header might have this name, as opposed to a row of units."""
    header = parse_header(name)
    if time_part(name) or header.axis:
        return True
    has_a_name = bool(header.quantity_by_name) or len(header.label) > 1
    return has_a_name and header.quantity in ("wind", "temperature", "power")


def _quantity_named_in(text: str) -> str | None:
    label = words(text.replace("°", " deg ").replace("%", " percent "))
    return next((quantity for quantity, names in _NAMES.items() if names.search(label)), None)


def _axis(label: str, quantity: str | None) -> tuple[str | None, str]:
    """The axis of a component of the wind, and the label without it."""
    for axis, pattern in _AXES.items():
        if found := pattern.search(label):
            rest = words(pattern.sub(" ", label))
            # A bare x or y is a position.
            alone = found[0] not in "wxyz" and not _AROUND_AN_AXIS.sub("", rest).strip()
            if quantity == "wind" or (alone and not quantity):
                return axis, rest
    return None, label


def _metres(stated: re.Match[str] | None, below: list[str], label: str) -> float | None:
    if stated:
        return float(stated[1].replace(",", ".")) * (0.3048 if stated[2] else 1)
    for detail in below:
        if found := re.fullmatch(r"(\d{1,4}(?:[.,]\d+)?) ?m?", detail):
            return float(found[1].replace(",", "."))
    bare = _BARE_HEIGHT.search(label)
    return float(bare["metres"]) if bare else None
