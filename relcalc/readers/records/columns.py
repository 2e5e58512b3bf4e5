"""Which of a record's columns to read. Where the headers leave a choice, the user makes it."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from difflib import get_close_matches

from ...base import InputError
from ...channels import (
    AIR,
    CHANNELS,
    COOLANT,
    JUNCTION,
    POWER,
    POWER_MAX,
    POWER_STD,
    REACTIVE_POWER,
    SPEED,
    WIND,
    WIND_STD,
    fields_with_role,
)
from ...notes import Caution
from ..tables.layout import TIMESTAMP
from ..tables.table import Column, Table
from .headers import bare_name, header_of, time_part, words
from .options import ReaderOptions, flag

_AIR_WORDS = re.compile(
    r"\b(t?air(temp)?|t?amb\w*|atmp|outdoor|outside|external|dry ?bulb|luft\w*)\b"
)
_OUTDOORS = re.compile(r"\b(amb\w*|outdoor|outside|au(ss|ß)en\w*)\b")
_INDOORS = re.compile(r"\b(converter|transformer|cabinet|hub|tower)\b")
# A turbine logs dozens of temperatures, so only a name with nothing else in it means the air's.
_PLAIN_AIR = re.compile(
    r"(air|luft)?(temp\w*|tmp|t)|atmp|tamb|tair|air|external|dry|bulb|drybulb|at|above|ground"
    r"|mast|sensor|deg"
)
_MACHINE_PARTS = re.compile(r"\b(oil|gear\w*|bear\w*|stator|winding\w*|brake|slip ?ring)\b")
# Shafts, fans and towers have speeds too, so a wind's name must say wind, or nothing else.
_WIND_WORDS = re.compile(r"\b(wind\w*|wsp?|wspd|wspeed|vind\w*|viento|vento?|anem\w*)\b")
_PLAIN_SPEED = re.compile(
    r"speed|spd|velocity|ch|channel|hub|mast|horizontal|at|height|\d+|[a-z]|[ns][ew]"
)
# With no word of statistics or of speed, a wind's deviation is often the yaw error.
_STANDARD_DEVIATION = re.compile(r"st(an)?d|st ?dev|sd|sigma|dispersion|speed|spd|\bws")
_JUNCTION_WORDS = re.compile(r"\b(junction|tv?j)\b")
_COOLANT_WORDS = re.compile(r"cool|water|\bwtr\b|glycol|liquid|kühl")
_SLOW_SHAFT = re.compile(r"\b(rotor|rtr|turbine|lss)\b")
_MACHINE = re.compile(
    r"(wind )?(turbine|turb|wtg|wt|wec|station|stn|asset|plant|device|site|unit)"
    r"( (id|name|no|nr|number))?"
)
_NOT_PRODUCED = re.compile(r"\b(possible|psble|capable|expected|forecast)\b")
_MOST_LISTED = 40
_PARTNERS = {"u": "v", "v": "u", "x": "y", "y": "x"}

_COMPACT_STAMP = re.compile(r"(19|20)\d\d(0[1-9]|1[0-2])[0-3]\d[0-2]\d(\d\d){0,2}")
_TIME_OF_DAY = re.compile(r"\d\d?:\d\d[^-/]*([-+][\d:]+)?")
_DAY_NUMBER = re.compile(r"\d{1,4}(\.0)?")


class MissingColumnError(InputError):
    """The table lacks a column, which another table of the record may have."""


class ColumnFinder:
    """Finds columns by name. `height_m` is the height that the user asked for, if any."""

    def __init__(self, table: Table, height_m: float | None) -> None:
        self.columns = table.columns
        self._origin = table.origin
        self._height_m = height_m

    def several(self, option: str, names: str) -> list[Column]:
        """The columns of `names`, which commas separate unless they are part of one name."""
        if self._matches(names):
            return [self.named(option, names)]
        return [self.named(option, name) for name in names.split(",")]

    def named(self, option: str, name: str) -> Column:
        found = self._matches(name)
        if not found:
            raise MissingColumnError(
                f"{self._origin}: {flag(option)}: no column {name!r}. {self._hint(name)} "
                f"The columns are {_quoted_names(self.columns)}."
            )
        if len(found) > 1:
            if option == WIND.option:
                found = self.at_height(found)
            else:
                found = _nearest_in_height(found, self._height_m)
        return self.one(option, found)

    def one(self, option: str, candidates: list[Column]) -> Column:
        """The only candidate, or an error that says how to choose."""
        if len(candidates) == 1:
            return candidates[0]
        remedies = []
        if len({column.name for column in candidates}) > 1:
            remedies.append(flag(option))
        if len({header_of(column).height_m for column in candidates}) > 1:
            remedies.append("--height")
        remedy = f"Pick one with {' or '.join(remedies)}" if remedies else "Rename all but one"
        raise self.error(
            f"{len(candidates)} columns could be the {flag(option)[2:]}: "
            f"{_quoted_names(candidates)}. {remedy}"
        )

    def at_height(self, candidates: list[Column]) -> list[Column]:
        wanted = self._height_m
        heights = [header_of(c).height_m for c in candidates]
        if wanted is None or not any(heights):
            return candidates
        level = [
            c for c, h in zip(candidates, heights, strict=True) if h and abs(h - wanted) < 0.01
        ]
        if not level:
            known = ", ".join(f"{height:g}" for height in sorted(set(filter(None, heights))))
            raise self.error(
                f"no wind at {wanted:g} m. Give --height one of {known}, and shear it with "
                "--hub-height"
            )
        return level

    def error(self, message: str, kind: type[InputError] = InputError) -> InputError:
        return kind(f"{self._origin}: {message}.")

    def _hint(self, name: str) -> str:
        """Why there may be no column of that `name`."""
        for column in self.columns:
            if name in column.sample:
                return (
                    f"That is a value of {column.name!r}. For such a long format, name the columns "
                    f'of the tag and the value, as in --tags "{column.name},Value".'
                )
        if not (name.isascii() or all(column.name.isascii() for column in self.columns)):
            return "Check its spelling, or give the file's --encoding if that is not UTF-8."
        guess = get_close_matches(name, [column.name for column in self.columns], 1)
        return f"Did you mean {guess[0]!r}?" if guess else "Check its spelling."

    def _matches(self, name: str) -> list[Column]:
        """The columns of that name: as spelt, or else but for case and punctuation."""
        exact = [c for c in self.columns if c.name == name.strip()]
        plain = bare_name(name)
        return exact or [c for c in self.columns if plain and bare_name(c.name) == plain]


def _nearest_in_height(candidates: list[Column], height_m: float | None) -> list[Column]:
    heights = [header_of(column).height_m for column in candidates]
    if height_m is None or None in heights:
        return candidates
    misses = [abs((height or 0) - height_m) for height in heights]
    return [column for column, miss in zip(candidates, misses, strict=True) if miss == min(misses)]


def _quoted_names(columns: Sequence[Column]) -> str:
    """The headers, with a height where only that tells them apart."""
    names = [column.name for column in columns]
    entries = []
    for column in columns[:_MOST_LISTED]:
        entry = repr(column.name)
        if names.count(column.name) > 1 and header_of(column).height_m:
            entry += f" at {header_of(column).height_m:g} m"
        entries.append(entry)
    if len(columns) > _MOST_LISTED:
        entries.append("...")
    return ", ".join(entries)


# The channels' columns


@dataclass(frozen=True)
class ColumnSelection:
    """The columns to read from one table.

    Attributes
    ----------
    time
        The column of each part of the time.
    values
        One column for each field of a profile, or two for the wind as u and v.
    where
        The columns that filter the rows, each with the value to keep.
    machines
        The columns that name a turbine or a station, of which a record holds only one.
    height_m
        The wind's height.
    unread
        By option, the headers that look usable but were not named.
    companion
        The power where the wind drives the converter, and the wind where the power does.
    optional
        Further columns to read, before which a row may end.
    """

    time: dict[str, Column]
    values: dict[str, list[Column]]
    where: list[tuple[Column, str]]
    machines: list[Column]
    height_m: float | None
    unread: dict[str, tuple[str, ...]]
    companion: Column | None
    optional: list[Column]

    @property
    def columns(self) -> list[Column]:
        values = (column for columns in self.values.values() for column in columns)
        return [*self.time.values(), *values, *(column for column, _ in self.where), *self.machines]


def select_columns(table: Table, options: ReaderOptions, notes: list[str]) -> ColumnSelection:
    """The columns that the `options` name, and those that the headers make plain."""
    finder = ColumnFinder(table, options.height)
    time = _time_columns(finder, options.time)
    values = _named_by_options(finder, options)
    taken = [*time.values(), *(column for columns in values.values() for column in columns)]
    free = [column for column in table.columns if column not in taken]
    if WIND.field in values:
        _check_components(finder, values[WIND.field], notes)
    elif not values.keys() & fields_with_role("driver"):
        if POWER_STD.field in values:
            raise finder.error("--power-std is the deviation of --power. Name that column too")
        if POWER_MAX.field in values:
            raise finder.error("--power-max is the maximum of --power. Name that column too")
        values = _driver(finder, free) | values

    wind = values.get(WIND.field, [])
    height_m = options.height
    if wind:
        height_m = height_m or header_of(wind[0]).height_m
    if wind and WIND_STD.field not in values:
        deviations = _deviations(free, wind, height_m)
        if deviations:
            values[WIND_STD.field] = [finder.one(WIND_STD.option, deviations)]
    if POWER.field in values and POWER_STD.field not in values:
        deviations = _power_deviations(free, values[POWER.field][0])
        if len(deviations) == 1:
            values[POWER_STD.field] = deviations
    if JUNCTION.field in values:
        _refuse_beside_junction(finder, values)
    _drop_statistics_without_a_mean(values, notes)

    unread = {}
    if options.ambient is not None or JUNCTION.field in values:
        values.pop(AIR.field, None)
    elif AIR.field not in values:
        temperatures = [column for column in free if header_of(column).quantity == AIR.quantity]
        if found := _nearest_in_height(_air_temperatures(temperatures), height_m):
            values[AIR.field] = [finder.one(AIR.option, found)]
        elif temperatures := [c for c in temperatures if not _is_a_machine_part(c)]:
            unread[AIR.option] = tuple(column.name for column in temperatures)
            notes.append(
                "No column is clearly the air temperature. "
                f"If one of {_quoted_names(temperatures)} is the outdoor air's, name it with "
                "--temperature. Otherwise give a constant --ambient."
            )
    elif _is_a_machine_part(values[AIR.field][0]):
        raise finder.error(
            f"{values[AIR.field][0].name!r} is the temperature of a part of the machine. Give "
            "--temperature the outdoor air's, or give a constant --ambient"
        )
    if JUNCTION.field not in values:
        unread |= _note_usable_columns(free, values, notes)
    companion = _companion(free, values)
    return ColumnSelection(
        time=time,
        values={field: values[field] for field in CHANNELS if field in values},
        where=[_condition(finder, text) for text in options.where],
        machines=[column for column in table.columns if _MACHINE.fullmatch(words(column.name))],
        height_m=height_m,
        unread=unread,
        companion=companion,
        optional=[companion] if companion else [],
    )


def select_whole_rows(table: Table, options: ReaderOptions) -> ColumnSelection:
    """Every column, of a table whose channels show only after --join or --tags."""
    finder = ColumnFinder(table, None)
    return ColumnSelection(
        time=_time_columns(finder, options.time),
        values={},
        where=[_condition(finder, text) for text in options.where],
        machines=[],
        height_m=None,
        unread={},
        companion=None,
        optional=table.columns,
    )


def _named_by_options(finder: ColumnFinder, options: ReaderOptions) -> dict[str, list[Column]]:
    values = {}
    for field, channel in CHANNELS.items():
        name = getattr(options, channel.option)
        if name and channel is WIND:
            values[field] = finder.several(channel.option, name)
        elif name:
            values[field] = [finder.named(channel.option, name)]
    chosen = [column for columns in values.values() for column in columns]
    if len(set(chosen)) < len(chosen):
        raise finder.error("one column is named for two things. Correct the options")
    if len(values.keys() & fields_with_role("driver")) > 1:
        raise finder.error("give only one of --wind, --power and --junction")
    return values


def _refuse_beside_junction(finder: ColumnFinder, values: dict[str, list[Column]]) -> None:
    """A measured junction temperature leaves no losses or cooling to model."""
    needless = values.keys() & {COOLANT.field, *fields_with_role("operating condition")}
    if needless:
        option = CHANNELS[min(needless)].option
        raise finder.error(f"--junction has no use for {flag(option)}. Leave it out")


def _drop_statistics_without_a_mean(values: dict[str, list[Column]], notes: list[str]) -> None:
    for field in list(values):
        mean = CHANNELS[field].describes
        if mean and mean not in values:
            name = values.pop(field)[0].name
            notes.append(f"{name} is not used, since {mean} is not.")


def _note_usable_columns(
    free: list[Column], values: dict[str, list[Column]], notes: list[str]
) -> dict[str, tuple[str, ...]]:
    """For the option of each measured channel that is not taken, the headers that it could name."""
    temperatures = _with_quantity(free, COOLANT.quantity)
    speeds = _with_quantity(free, SPEED.quantity)
    candidates = {
        COOLANT: [
            column for column in temperatures if _COOLANT_WORDS.search(header_of(column).label)
        ],
        REACTIVE_POWER: _with_quantity(free, REACTIVE_POWER.quantity),
        SPEED: [column for column in speeds if not _SLOW_SHAFT.search(header_of(column).label)],
    }
    if POWER.field in values:
        candidates[POWER_STD] = _with_quantity(free, POWER_STD.quantity, "std")
    usable = {
        channel.option: columns
        for channel, columns in candidates.items()
        if columns and channel.field not in values
    }
    if usable:
        offers = "; ".join(
            f"{flag(option)} {_quoted_names(found)}" for option, found in usable.items()
        )
        notes.append(f"These look usable in place of modelled values, if you name them: {offers}.")
    return {option: tuple(column.name for column in found) for option, found in usable.items()}


def _driver(finder: ColumnFinder, free: list[Column]) -> dict[str, list[Column]]:
    """The wind, or whatever stands in for it."""
    winds = _with_quantity(free, "wind")
    if speeds := finder.at_height(_wind_speeds(free)):
        return {WIND.field: [finder.one(WIND.option, speeds)]}
    if pairs := _component_pairs(winds):
        level = finder.at_height(list(pairs))
        if len(level) > 1:
            options = " or ".join(_as_option(*pair) for pair in pairs.items())
            raise finder.error(f"several pairs could be the wind. Give --height, or {options}")
        return {WIND.field: [level[0], pairs[level[0]]]}
    junctions = [column for column in free if _JUNCTION_WORDS.search(header_of(column).label)]
    if junctions:
        return {JUNCTION.field: [finder.one(JUNCTION.option, junctions)]}
    if doubtful := [column for column in winds if not header_of(column).axis]:
        raise finder.error(
            f"no column is clearly the wind speed. If one of {_quoted_names(doubtful)} is, name it "
            "with --wind. Otherwise use --power or --junction"
        )
    if powers := _powers(free):
        return {POWER.field: [finder.one(POWER.option, powers)]}
    if winds:
        raise finder.error(
            f"found no wind speed, only components without a partner at their height: "
            f"{_quoted_names(winds)}. Export the speed, or both horizontal components at one height"
        )
    raise finder.error(
        "found no wind speed. Name its column with --wind, or use --power or --junction. "
        f"The columns are {_quoted_names(finder.columns)}",
        MissingColumnError,
    )


def _wind_speeds(columns: list[Column]) -> list[Column]:
    """The columns whose names leave no doubt that they are the wind's speed."""
    found = []
    for column in _with_quantity(columns, "wind"):
        header = header_of(column)
        says_nothing_else = all(map(_PLAIN_SPEED.fullmatch, header.label.split()))
        is_a_speed = header.quantity_by_name == "wind"
        has_a_winds_marks = header.units or header.height_m or _WIND_WORDS.search(header.label)
        if (says_nothing_else or (is_a_speed and has_a_winds_marks)) and not header.axis:
            found.append(column)
    return found


def _check_components(finder: ColumnFinder, wind: list[Column], notes: list[str]) -> None:
    """Whether the columns that --wind names make a whole speed."""
    first, *others = map(header_of, wind)
    if len(others) > 1:
        raise finder.error("--wind takes one column, or two as U,V")
    if others:
        second = others[0]
        if first.height_m != second.height_m:
            raise finder.error(
                f"{_quoted_names(wind)} are at different heights. Give two at one height"
            )
        not_wind = "other" in (first.quantity_by_name, second.quantity_by_name)
        has_axes = first.axis or second.axis
        if not_wind or (has_axes and _PARTNERS.get(first.axis or "") != second.axis):
            raise finder.error(
                f"{_quoted_names(wind)} are not the two horizontal components. "
                "Give --wind those, or the speed alone"
            )
    elif first.axis:
        pairs = [pair for pair in _component_pairs(finder.columns).items() if wind[0] in pair]
        remedy = f"Give both, as {_as_option(*pairs[0])}" if pairs else "Give the speed, or both"
        axes_found = {header_of(column).axis for column in finder.columns}
        # An instrument's x may face the wind, and a lone U or V may be a speed's symbol.
        if first.axis in "yz" or (first.axis in "uv" and _PARTNERS[first.axis] in axes_found):
            raise finder.error(f"{wind[0].name!r} is one component of the wind. {remedy}")
        notes.append(
            Caution(
                f"{wind[0].name!r} is used as the speed. If it is one component of the wind, "
                f"that is too low. {remedy}."
            )
        )


def _with_quantity(columns: list[Column], quantity: str, statistic: str = "mean") -> list[Column]:
    return [
        c
        for c in columns
        if (header_of(c).quantity, header_of(c).statistic) == (quantity, statistic)
    ]


def _component_pairs(columns: list[Column]) -> dict[Column, Column]:
    """The wind's horizontal components, sensor by sensor."""
    headers = {column: header_of(column) for column in _with_quantity(columns, "wind")}
    found = {(h.axis, h.height_m, h.label): column for column, h in headers.items()}
    pairs = {}
    for (axis, height_m, label), column in found.items():
        if axis in ("u", "x"):
            partner = found.get((_PARTNERS[axis], height_m, label))
            if partner:
                pairs[column] = partner
    return pairs


def _as_option(u: Column, v: Column) -> str:
    return f'--wind "{u.name},{v.name}"'


def _deviations(free: list[Column], wind: list[Column], height_m: float | None) -> list[Column]:
    """The columns that could be the deviation of `wind`: its sensor's, or a lone wind's."""
    mean = header_of(wind[0])
    own_axis = mean.axis if len(wind) == 1 else None
    candidates = []
    for column in free:
        other = header_of(column)
        says_nothing_else = not (other.quantity or other.label)
        if (
            other.statistic == "std"
            and (other.units or _STANDARD_DEVIATION.search(words(" ".join(column.header))))
            and (other.quantity == "wind" or says_nothing_else)
            and other.height_m in (None, height_m, mean.height_m)
            and other.axis in (None, own_axis)
        ):
            candidates.append(column)
    if same_sensor := [column for column in candidates if header_of(column).label == mean.label]:
        return same_sensor
    only_wind = all(
        column in wind or header_of(column).axis for column in _with_quantity(free, "wind")
    )
    return candidates if only_wind else []


def _power_deviations(free: list[Column], power: Column) -> list[Column]:
    """The columns that are named as `power` is, but as its standard deviation."""
    deviations = _with_quantity(free, POWER.quantity, "std")
    return [column for column in deviations if header_of(column).label == header_of(power).label]


def _air_temperatures(temperatures: list[Column]) -> list[Column]:
    """The columns that could be the air temperature, and for choice those that say so."""
    candidates = []
    for column in _with_quantity(temperatures, "temperature"):
        label = header_of(column).label
        # A number that is no height counts the sensors of something, such as a gearbox.
        numbers_fit = header_of(column).height_m or _AIR_WORDS.search(label)
        plain = all(
            _PLAIN_AIR.fullmatch(word) or (word.isdigit() and numbers_fit)
            for word in label.split(" ")
        )
        outdoors = _OUTDOORS.search(label) and not _INDOORS.search(label)
        if plain or outdoors:
            candidates.append(column)
    return [
        column for column in candidates if _AIR_WORDS.search(header_of(column).label)
    ] or candidates


def _is_a_machine_part(temperature: Column) -> bool:
    label = header_of(temperature).label
    return bool(_MACHINE_PARTS.search(label)) and not _AIR_WORDS.search(label)


def _powers(columns: list[Column]) -> list[Column]:
    """A unit alone does not make the turbine's power: a heater's is in kW too.

    An energy may be a meter's running total, so it too is read only when it is named.
    """
    return [
        column
        for column in _with_quantity(columns, "power")
        if header_of(column).quantity_by_name
        and not _NOT_PRODUCED.search(header_of(column).label)
        and not any(unit.is_energy for _, unit in header_of(column).units)
    ]


def _companion(free: list[Column], values: dict[str, list[Column]]) -> Column | None:
    """The one whose name is most like the driver's, as where each turbine has its columns."""
    if JUNCTION.field in values:
        return None
    driver = values.get(WIND.field) or values[POWER.field]
    driver_words = set(header_of(driver[0]).label.split())

    def differing_words(column: Column) -> int:
        return len(driver_words ^ set(header_of(column).label.split()))

    candidates = _powers(free) if WIND.field in values else _wind_speeds(free)
    return min(candidates, key=differing_words, default=None)


def _condition(finder: ColumnFinder, text: str) -> tuple[Column, str]:
    name, equals, value = text.partition("=")
    if not equals:
        raise finder.error(f"--where is {text!r}. Write it as COLUMN=VALUE")
    return finder.named("where", name), value.strip()


# The time's columns


def _time_columns(finder: ColumnFinder, names: str | None) -> dict[str, Column]:
    """The columns by the part of the time that each gives. Empty if there are none."""
    if not names:
        if found := _time_parts_by_name(finder, finder.columns):
            return found
        clocks = [c for c in finder.columns if time_part(c.name) == "clock"]
        stamps = clocks or [c for c in finder.columns if _starts_like(c, TIMESTAMP, _COMPACT_STAMP)]
        return {"stamp": finder.one("time", stamps)} if stamps else {}
    named = finder.several("time", names)
    if len(named) == 1:
        return {"stamp": named[0]}
    if len(named) == 2 and time_part(named[0].name) not in ("year", "month"):
        date, clock = sorted(named, key=lambda column: _starts_like(column, _TIME_OF_DAY))
        if time_part(date.name) not in ("hour", "clock") or _starts_like(date, TIMESTAMP):
            of_day = "hour" if time_part(clock.name) == "hour" else "clock"
            of_date = "day" if _starts_like(date, _DAY_NUMBER) else "date"
            return {of_date: date, of_day: clock}
    found = _time_parts_by_name(finder, named)
    if unused := [column for column in named if column not in found.values()]:
        raise finder.error(
            f"--time: cannot tell which part of the time is in {_quoted_names(unused)}. "
            "Give one column, a date and a clock, or columns called year, month, day, hour and "
            "so on"
        )
    return found


def _time_parts_by_name(finder: ColumnFinder, columns: list[Column]) -> dict[str, Column]:
    parts: dict[str | None, list[Column]] = {}
    for column in columns:
        part = time_part(column.name)
        if part == "month" and {"month", "hour"} <= parts.keys():
            part = "minute"  # NDBC has both MM and mm
        elif part == "day" and _starts_like(column, TIMESTAMP):
            part = "date"
        elif part == "stamp" and _starts_like(column, _TIME_OF_DAY):
            part = "clock"
        parts.setdefault(part, []).append(column)
    first = {part: found[0] for part, found in parts.items() if part}
    clock = _among(first, "clock") or _among(first, "hour", "minute", "second")
    if "stamp" in parts:
        written_out = [column for column in parts["stamp"] if _starts_like(column, TIMESTAMP)]
        # Beside such a column, Ts is a sonic's temperature.
        stamps = [c for c in parts["stamp"] if c in written_out or words(c.name) != "ts"]
        return {"stamp": finder.one("time", stamps if written_out else parts["stamp"])}
    clocks = [column for column in parts.get(None, []) if _starts_like(column, _TIME_OF_DAY)]
    if clocks and not clock and any(map(_needs_a_clock, _among(first, "date", "day").values())):
        clock = {"clock": finder.one("time", clocks)}  # whatever it is called
    if "date" in parts:
        return {"date": finder.one("time", parts["date"]), **clock}
    # A day's number needs a clock, and not a column that has the whole time.
    timed = "hour" in clock or any(
        _starts_like(c, _TIME_OF_DAY, _DAY_NUMBER) for c in clock.values()
    )
    if "day" in parts and ("month" in parts or (timed and _starts_like(first["day"], _DAY_NUMBER))):
        return _among(first, "year", "month", "day") | clock
    return {}


def _among(columns: dict[str, Column], *parts: str) -> dict[str, Column]:
    return {part: columns[part] for part in parts if part in columns}


def _needs_a_clock(days: Column) -> bool:
    """Whether the days repeat, with no time of their own but a workbook's midnight."""
    own_clock = any(":" in day.replace("00:00:00", "") for day in days.sample)
    return len(set(days.sample)) < len(days.sample) and not own_clock


def _starts_like(column: Column, *patterns: re.Pattern[str]) -> bool:
    """Whether the column's first cell fits one of the `patterns`."""
    return any(pattern.fullmatch(cell) for pattern in patterns for cell in column.sample[:1])
