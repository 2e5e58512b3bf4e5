"""A design's lifetime models, written out in TeX with their coefficients."""

from collections.abc import Iterator
from typing import Any

from ..design import Design
from ..lifetime.laws import An21001, Bayerer, CoffinManson, Law, Lesit, LookupTable, Skim63
from .formatting import listed

_NAMES: dict[type[Law], str] = {
    An21001: "the model of AN 21-001",
    Bayerer: "Bayerer's model (CIPS 2008)",
    CoffinManson: "a Coffin-Manson model",
    Lesit: "the LESIT model",
    LookupTable: "a table of cycles to failure, interpolated",
    Skim63: "the SKiM63 model",
}
_SYMBOLS = {
    r"\Delta T": "the cycle's range in K",
    "T_m": "its mean temperature in K",
    "T_{min}": "its lowest temperature in K",
    "t_{on}": "its heating time in s",
}


def paragraphs(design: Design) -> Iterator[tuple[str, dict[str, Any]]]:
    """Templates for `tell` with their values: one for each model, and then one for the symbols."""
    users: dict[Law, list[str]] = {}
    for name, device in design.devices.items():
        for site, law in design.laws_of(device).items():
            user = name if site == "module" else f"{name} {site.replace('_', ' ')}"
            # Models that differ only in what they say of their source are written once.
            users.setdefault(law.model_copy(update={"source": ""}), []).append(user)

    written = ""
    for law, names in users.items():
        sentences = [
            "The life of the {users} follows {name}.",
            "It gives the number of cycles $N_f$ by which {law.failure_probability:%} have failed.",
            "Its tested range is {law.tested.range_k[0]:g} to {law.tested.range_k[1]:g} K.",
        ]
        if isinstance(law, CoffinManson | Skim63 | An21001) and law.heating_limits_s:
            sentences.append(
                "The heating time is held between {law.heating_limits_s[0]:g} and "
                "{law.heating_limits_s[1]:g} s."
            )
        if isinstance(law, CoffinManson) and law.elastic_range_k:
            sentences.append("A range under {law.elastic_range_k:g} K does no damage.")
        for line in equation(law):
            sentences.append(f"\n$$\n{_literal(line)}\n$$")
            written += line
        name = _NAMES.get(type(law), type(law).__name__)
        yield "\n".join(sentences), {"users": listed(names), "name": name, "law": law}

    symbols = [f"${symbol}$ is {words}" for symbol, words in _SYMBOLS.items() if symbol in written]
    if symbols:
        yield _literal(f"Here {', '.join(symbols)}."), {}


def equation(law: Law) -> list[str]:
    """The lines of TeX for the cycles to failure. A table has none."""
    factors = []
    if isinstance(law, CoffinManson):
        factors = _coffin_manson(law)
    elif isinstance(law, Skim63):
        factors = _skim63(law)
    elif isinstance(law, An21001):
        factors = _an21001(law)
    if not factors:
        return []
    on_first_line = 3 if len(factors) > 4 else 4  # more would not fit the page
    lines = ["N_f = " + r" \cdot ".join(factors[:on_first_line])]
    if factors[on_first_line:]:
        lines.append(r"\times " + r" \cdot ".join(factors[on_first_line:]))
    return lines


def _coffin_manson(law: CoffinManson) -> list[str]:
    swing = r"\Delta T"
    if law.elastic_range_k:
        swing = rf"(\Delta T - {_number(law.elastic_range_k)})"
    factors = [_number(law.a), _power(swing, -law.n)]
    if law.activation_k:
        coldest = isinstance(law, Bayerer)
        factors.append(_arrhenius(law.activation_k, "T_{min}" if coldest else "T_m"))
    if law.heating_exponent:
        heating = "t_{on}"
        if law.heating_reference_s != 1:
            heating = f"(t_{{on}} / {_number(law.heating_reference_s)})"
        factors.append(_power(heating, law.heating_exponent))
    if isinstance(law, Bayerer):
        factors += [
            _power(f"{law.bond_foot_current_a:g}", law.current_exponent),
            _power(f"{law.voltage_class_v / 100:g}", law.voltage_exponent),
            _power(f"{law.wire_diameter_um:g}", law.diameter_exponent),
        ]
    return factors


def _skim63(law: Skim63) -> list[str]:
    factors = [
        _number(law.a),
        _power(r"\Delta T", -law.n),
        rf"{law.aspect_ratio:g}^{{1.942 - 0.009012 \cdot \Delta T}}",
        rf"\frac{{1.434 + {_power('t_{on}', law.heating_exponent)}}}{{2.434}}",
        _arrhenius(law.activation_k, "T_m"),
    ]
    return [*factors, "0.6204"] if law.diode else factors


def _an21001(law: An21001) -> list[str]:
    factors = [_number(law.a)]
    if law.small_swing_credit:
        factors.append(rf"(60 / \Delta T)^{{\exp(({_number(law.knee_k)} - \Delta T) / 17)}}")
    heating, reference = (
        f"{_number(law.heating_constant)} + {_power(time, law.heating_exponent)}"
        for time in ("t_{on}", "2")
    )
    return [
        *factors,
        _power(r"\Delta T", -law.n),
        _arrhenius(law.activation_k, "T_m"),
        rf"\frac{{{heating}}}{{{reference}}}",
        _number(law.chip_factor),
    ]


def _arrhenius(activation_k: float, temperature: str) -> str:
    return rf"\exp({_number(activation_k)} / {temperature})"


def _power(base: str, exponent: float) -> str:
    return f"{base}^{{{_number(exponent)}}}"


def _number(value: float) -> str:
    mantissa, _, exponent = f"{value:.5g}".partition("e")
    return rf"{mantissa} \times 10^{{{int(exponent)}}}" if exponent else mantissa


def _literal(text: str) -> str:
    """Text whose braces a template keeps."""
    return text.replace("{", "{{").replace("}", "}}")
