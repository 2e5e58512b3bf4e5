"""Physical quantities and their units, as files and users write them."""

import math
import re
import unicodedata
from dataclasses import dataclass, replace

from ...base import ZERO_CELSIUS_K, InputError
from .options import flag


@dataclass(frozen=True)
class Unit:
    """value x `scale` x `factor` + `offset` is in m/s, degC, W, var or rpm.

    An energy in each step comes to Wh in that way, and to W once the step is known.
    """

    name: str
    factor: float
    offset: float = 0.0
    scale: float = 1.0
    is_energy: bool = False


@dataclass(frozen=True)
class QuantityVocabulary:
    """How headers write a physical quantity, and its units.

    `names` and the keys of `units` are patterns, for text in lower case with its words apart.
    A column that states no unit is in the `assumed` one. With none, the user is asked.
    """

    names: str
    units: dict[str, Unit]
    assumed: Unit | None = None


METRES_PER_S = Unit("m/s", 1.0)
CELSIUS = Unit("degC", 1.0)
RPM = Unit("rpm", 1.0)
KELVIN = Unit("K", 1.0, -ZERO_CELSIUS_K)
_DEGREES = r"(?:° ?|o |(?:deg(?:rees?)?|grad(?:en|os)?)[ .]?)?"
_PER = r"(?: ?/ ?| (?:per|pro) )"
_INVERSE = r" ?(?:\*\*|\^)?[-−]1"
_METRES = r"met(?:re|er)s?"
_HOUR = r"h(?:ou)?r?"

# A header takes the first quantity whose names it has, so "wind power" is a power.
QUANTITIES = {
    "temperature": QuantityVocabulary(
        r"\w*temp(eratur\w*)?|tmp|atmp|t ?(amb|air)|air t|dry ?bulb|ambient$|^(\d+ )?t$"
        r"|junction|tv?j",
        {
            rf"{_DEGREES}(?:cel[sc]ius|c)": CELSIUS,
            rf"{_DEGREES}(?:kelvin|k)": KELVIN,
            rf"{_DEGREES}(?:fahrenheit|f)": Unit("degF", 5 / 9, -160 / 9),
        },
        CELSIUS,
    ),
    "other": QuantityVocabulary(
        r"w?dir\w*|\w*(richtung|richting|riktning|retning)|vane|deg|degrees|angle|percent|factor"
        r"|energy|apparent|capacity|pressure|duration|fan|pump|tip|sound|yaw",
        {},
    ),
    "reactive_power": QuantityVocabulary(
        r"react\w*|blindleistung|^q$",
        {
            "k ?v ?a ?r": Unit("kvar", 1e3),
            "m ?v ?a ?r": Unit("Mvar", 1e6),
            "v ?ar": Unit("var", 1.0),
        },
    ),
    "power": QuantityVocabulary(
        r"(active)?power|pwr|^p$|generation|production|output|\w*leistung|puissance|potencia",
        {
            "k ?w|kilowatts?": Unit("kW", 1e3),
            "mw|megawatts?": Unit("MW", 1e6),
            "gw": Unit("GW", 1e9),
            "watts?|w": Unit("W", 1.0),
            "k ?wh": Unit("kWh", 1e3, is_energy=True),
            "m ?wh": Unit("MWh", 1e6, is_energy=True),
            "wh": Unit("Wh", 1.0, is_energy=True),
        },
    ),
    "speed": QuantityVocabulary(
        r"rotor|rtr|gen|generator|shaft|[lh]ss|rotational|turbine speed|\w*drehzahl",
        {r"rpm|(?:1|u|r|rev)/min": RPM, "rad/s": Unit("rad/s", 30 / math.pi)},
        RPM,
    ),
    "wind": QuantityVocabulary(
        r"wind(?! (turbine|farm|park))|(wind|w)?(speed|spd)|ws|wsp|velocity|windgeschwindigkeit"
        r"|windsnelheid|vind\w*|viento|vento?|anem\w*",
        {
            rf"(?:{_METRES}|m){_PER}s(?:e[ck]\w*)?|m[ .]?s{_INVERSE}|mps|ms|(?<!\d )m s": (
                METRES_PER_S
            ),
            rf"(?:kilo{_METRES}|km){_PER}{_HOUR}|km ?hr?(?:{_INVERSE})?|km?ph": (
                Unit("km/h", 1 / 3.6)
            ),
            r"knot(?:s|en)?|kts?|kn|sknt|knop|nudos|n(?:oe|œ)uds": Unit("knots", 1852 / 3600),
            rf"mph|(?:miles?|mi|mp){_PER}{_HOUR}": Unit("mph", 0.44704),
            rf"(?:ft|feet){_PER}s(?:ec\w*)?|fps": Unit("ft/s", 0.3048),
            rf"cm{_PER}s": Unit("cm/s", 0.01),
        },
        METRES_PER_S,
    ),
}


StatedUnit = tuple[str, Unit]  # a quantity, and a unit of it

_PATTERNS = [
    (re.compile(rf"((?<!\d)0[.,]0*1 ?)?(?<![a-z])({spelling})(?![a-z/]|\^?2\b)"), name, unit)
    for name, quantity in QUANTITIES.items()
    for spelling, unit in quantity.units.items()
]
# These also name booms, phases and sensors, so they count only in brackets or at the end.
_AMBIGUOUS = {"c", "k", "f", "w", "ms", "m s", "var"}
_CAPITAL = re.compile(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])(?!(?<=W)S)|(?=°)|_")
_JOINED = re.compile(
    r"(speed|spd|\bws|wind|gust|te?mp|temperature|air t|power|pwr)"
    r"(?=(avg|mean|std|sd|max|min|mph|mps|ms|km\w*|kph|kts?|knots|[km]w|deg\w?|[cfk])(?![a-z]))"
)


def spaced(text: str) -> str:
    """`text` in lower case, with its words apart: "WindSpeedMPH" gives "wind speed mph"."""
    text = _CAPITAL.sub(" ", unicodedata.normalize("NFKC", text[:500])).lower()
    return " ".join(_JOINED.sub(r"\1 ", text).split())


def take_units(text: str, *, ambiguous: bool = False) -> tuple[list[StatedUnit], str]:
    """The clear or the `ambiguous` units in a spaced `text`, and what is left of it."""
    found = []
    for pattern, quantity, unit in _PATTERNS:
        for match in reversed(list(pattern.finditer(text))):
            before, after = text[: match.start()], text[match.end() :]
            if ambiguous:
                at_end_or_bracketed = re.fullmatch(r"[\W\d]*| *[)\]].*", after)
                wanted = match[2] in _AMBIGUOUS and bool(at_end_or_bracketed)
            else:
                wanted = match[2] not in _AMBIGUOUS
            if wanted:
                found.append((quantity, _scaled(unit, match[1])))
                text = f"{before} {after}"
    return found, text


def chosen_unit(quantity: str, text: str, option: str) -> Unit:
    """The unit that the `option` gives, with any multiplier in front."""
    scale, name = re.fullmatch(r"\s*(\d*\.?\d+)?(.*)", text, re.DOTALL).groups()  # type: ignore[union-attr]
    units = QUANTITIES[quantity].units
    for spelling, unit in units.items():
        if re.fullmatch(spelling, spaced(name.lower())) and float(scale or 1) > 0:
            return _scaled(unit, scale)
    names = ", ".join(unit.name for unit in units.values())
    raise InputError(
        f"{flag(option)} is {text!r}. Choose from {names}, with any multiplier in front."
    )


def _scaled(unit: Unit, multiplier: str | None) -> Unit:
    if not multiplier:
        return unit
    scale = float(multiplier.replace(",", "."))
    return replace(unit, name=f"{scale:g} {unit.name}", scale=scale)
