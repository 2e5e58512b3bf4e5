"""PLECS thermal descriptions, of one device or of a package.

A diode in its own file conducts a positive current and blocks a negative voltage. In a switch's
file it conducts a negative current and blocks a positive voltage. Files stray from both rules, so
each sign is the first that the file has data for: a table is never run through zero.
"""

import math
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any, TypeVar
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException, ElementTree

from ...base import InputError
from ...devices.foster import foster_of_cauer
from ...devices.tabulated_chip import Characteristic, Drop, Lookup, Scope
from ...validation import validated
from ..text import read_document

Loss = TypeVar("Loss", bound=Characteristic)
_AXES = {"i": "CurrentAxis", "v": "VoltageAxis", "T": "TemperatureAxis"}

_INTRINSIC = "i", "v", "T"  # a file declares these only to limit them
_GATE_STATE = re.compile(r"(switch|gate)(ing)? (state|signal|status)\b")

_MAX_STAGES = 50
_NEGLIGIBLE = 1e-9
_ABSURD = 1e9


def read_plecs(
    path: Path, kind: str | None, variables: dict[str, float], part: str | None = None
) -> dict[str, Any]:
    """The fields of a TabulatedChip. `kind` is "switch", "diode", or None for the main chip."""
    try:
        packages = _read_xml(path).findall("Package")
        if len(packages) != 1:
            raise InputError("no single <Package>. Give a PLECS thermal description of one device.")
        return _chip(packages[0], kind, variables, part)
    except InputError as error:
        raise InputError(f"{path}: {str(error).removeprefix(f'{path}: ')}") from None


def _chip(
    package: Element, kind: str | None, given: dict[str, float], part: str | None
) -> dict[str, Any]:
    data, caveats = _pick_chip(package, kind, part)
    family = _family(package, data)
    is_diode = kind == "diode" or family == "diode"
    is_mosfet = any(word in family for word in ("fet", "hemt", "gan"))
    blocks = {_words(block.get("gate")): block for block in data.findall("ConductionLoss")}
    gate = "off" if is_diode else "on"
    if gate not in blocks and "" not in blocks:
        raise InputError("no <ConductionLoss> for this chip. Add one.")
    drop = _loss(Drop, blocks.get(gate, blocks.get("")), "VoltageDrop")
    turn_on = _loss(Characteristic, data.find("TurnOnLoss"), "Energy")
    turn_off = _loss(Characteristic, data.find("TurnOffLoss"), "Energy")

    needed = drop.names | turn_on.names | turn_off.names
    tables = dict(map(_custom_table, package.iterfind(".//CustomTables/*")))
    variables = _variables_of(package, needed, given, gate_on=not is_diode)
    scope = validated(Scope, variables | {"tables": tables}, "<Variables>")

    reverse = None
    if is_diode:
        chip_kind = "diode"
        # Whatever its type, a file with no negative currents and no turn-on energy is a diode's.
        if family != "diode" and (_reverse_drop(scope, drop) or scope.sample(turn_on).any()):
            own_drop = gate in blocks or bool(drop.names & _gate_states(package))
            drop, (turn_on, turn_off) = _diode_of_switch(
                scope, drop, turn_on, turn_off, own_drop=own_drop
            )
            if is_mosfet and not own_drop:
                caveats.append("Its file has one drop for both gate states, perhaps the channel's.")
        else:
            drop, (turn_on, turn_off) = _lone_diode(scope, drop, turn_on, turn_off)
    elif is_mosfet:
        chip_kind = "mosfet"
        reverse = _reverse_drop(scope, drop)
    else:
        chip_kind = "igbt"
    return variables | {
        "kind": chip_kind,
        "conduction": drop,
        "reverse": reverse,
        "turn_on": turn_on,
        "turn_off": turn_off,
        "tables": tables,
        "junction_to_case": _foster_terms(package, data),
        "caveats": caveats,
        "source": f"The PLECS thermal description of {package.get('vendor', '')} "
        f"{package.get('partnumber', '')}.",
    }


def _pick_chip(package: Element, kind: str | None, part: str | None) -> tuple[Element, list[str]]:
    """The wanted chip's data, and the caveats about that choice. The others leave `package`."""
    _child(package, "SemiconductorData")
    chips = package.findall("SemiconductorData")
    labels = {data: data.get("nameFilter") or data.get("type", "") for data in chips}
    named = [data for data in chips if part in (None, labels[data])]
    if not named:
        raise InputError(f"there is no part {part!r}. Choose from {list(labels.values())}.")
    diodes = [data for data in named if _family(package, data) == "diode"]
    switches = [data for data in named if data not in diodes]
    combined = [data for data in switches if "with diode" in _family(package, data)]
    if kind == "diode":
        fitting = diodes or combined
    elif kind == "switch":
        fitting = switches
    else:
        fitting = switches or diodes
    if not fitting:
        other = "diode" if diodes else "switch"
        raise InputError(f"it describes a {other}, not a {kind}. Give the {kind}'s own file.")
    caveats = []
    if len(fitting) > 1:
        choices = [labels[data] for data in fitting]
        caveats.append(f"It is the first of its package's {choices}. The key part picks another.")
    if package.find("ThermalModel/StateSpaceModel") is not None:
        caveats.append("Its package's thermal coupling between chips is not used.")
    for data in chips:
        if data is not fitting[0]:
            package.remove(data)
    return fitting[0], caveats


def _family(package: Element, data: Element) -> str:
    """The kind of device. Some diodes keep the type of the switch whose file was copied."""
    package_class = _words(package.get("class"))
    chip_type = _words(data.get("type"))
    has_gate = data.find("ConductionLoss[@gate='on']") is not None
    if package_class == "diode" and "with diode" in chip_type and not has_gate:
        return "diode"
    return chip_type or package_class


def _loss(form: type[Loss], block: Element | None, values: str) -> Loss:
    if block is None:
        return form()
    method = _words(block.findtext("ComputationMethod")) or "table only"
    if method not in ("table only", "table and formula", "formula only"):
        raise InputError(
            f"<{block.tag}> has the method {method!r}. Use a table, a formula or both."
        )
    table = None
    formula = None
    if "table" in method:
        axes = [_child(block, _AXES[name]) for name in form.inputs]
        table = _table(axes, _child(block, values), f"<{block.tag}>")
    if "formula" in method:
        formula = _child(block, "Formula").text or ""
    return form(table=table, formula=formula)


def _custom_table(table: Element) -> tuple[str, Lookup]:
    axes = [each for each in table if each.tag.endswith("Axis")]
    values = [each for each in table if "Value" in each.tag]
    if len(values) != 1:
        raise InputError(f"<{table.tag}> needs one block of values. Export the file again.")
    return _name_of(table), _table(axes, values[0], f"the custom table {_name_of(table)!r}")


def _table(axes: list[Element], values: Element, place: str) -> Lookup:
    points = [_numbers(axis.text, axis.tag) for axis in axes]
    rows = [_numbers(row.text, values.tag) for row in values.iter() if not len(row)]
    if not points or any(len(row) != len(points[0]) for row in rows):
        raise InputError(f"a row of {place} is not as long as the first axis. Correct it.")
    scale = _number(values.get("scale", "1"), f"{values.tag} scale")
    flat = [scale * value for row in rows for value in row]
    return validated(Lookup, {"axes": points, "values": flat}, place)


# The signs of current and voltage


def _reverse_drop(scope: Scope, drop: Drop) -> Drop | None:
    """The drop at negative currents, if the file gives it."""
    reversed_drop = _with_signs(drop, -1)
    covered = scope.covers(reversed_drop)
    volts = scope.sample(reversed_drop)
    if covered is None:
        # A formula such as 0.8 + 0.01*i, meant for positive currents, has the wrong sign at first.
        return reversed_drop if (volts > 0).all() else None
    return reversed_drop if covered and (volts > 0).any() else None


def _lone_diode(
    scope: Scope, drop: Drop, *energies: Characteristic
) -> tuple[Drop, list[Characteristic]]:
    """The losses of a diode that has the file to itself."""
    if scope.covers(drop) is False:
        drop = _with_signs(drop, -1)
    signs = [(i, v) for i in (drop.current_sign, 1) for v in (-1, 1)]
    return drop, [
        _signed_energy(scope, each, signs) or _with_signs(each, *signs[0]) for each in energies
    ]


def _diode_of_switch(
    scope: Scope, drop: Drop, *energies: Characteristic, own_drop: bool
) -> tuple[Drop, list[Characteristic]]:
    """The losses of a diode in a switch's file. Energies at positive currents are the switch's."""
    reversed_drop = _reverse_drop(scope, drop)
    if not (reversed_drop or own_drop):
        raise InputError(
            "<ConductionLoss> has only the switch's drop, at positive currents. Give the diode's "
            "own file."
        )
    signs = [(-1, 1), (-1, -1)]
    return reversed_drop or drop, [
        _signed_energy(scope, each, signs) or Characteristic() for each in energies
    ]


def _signed_energy(
    scope: Scope, energy: Characteristic, signs: Sequence[tuple[int, int]]
) -> Characteristic | None:
    """The energy at the first of `signs` that gives one. Failing that, at any that has data."""
    options = [_with_signs(energy, *pair) for pair in signs]
    tabulated = [each for each in options if scope.covers(each)]
    # Two wrong signs would make a formula such as k*i*v look right.
    formulas = [
        each for each in options if scope.covers(each) is None and max(each.signs.values()) > 0
    ]
    lossy = [each for each in tabulated + formulas if (scope.sample(each) > 0).any()]
    return next(iter(lossy + tabulated), None)


def _with_signs(loss: Loss, current_sign: int, voltage_sign: int = 1) -> Loss:
    return loss.model_copy(update={"current_sign": current_sign, "voltage_sign": voltage_sign})


# Variables and their limits


def _variables_of(
    package: Element, needed: set[str], given: dict[str, float], *, gate_on: bool
) -> dict[str, Any]:
    """The `variables` and `limits` of a chip whose formulas use the names `needed`."""
    entries = _declarations(package)
    declared = {name: entry for name, entry in entries.items() if name not in _INTRINSIC}
    if unknown := given.keys() - declared.keys():
        raise InputError(
            f"there is no variable {min(unknown)}. It has: {', '.join(declared) or 'none'}. "
            "Give values to its own variables only."
        )
    values = dict.fromkeys(needed & _gate_states(package), float(gate_on)) | given
    missing = []
    for name, entry in declared.items():
        if name in needed and name not in values:
            tag = "Value" if entry.find("DefaultValue") is None else "DefaultValue"
            default = _stated_number(entry, tag)
            if default is None:
                missing.append(name)
            else:
                values[name] = default
    if missing:
        raise InputError(
            f"its formulas need {' and '.join(missing)}. Give each a value, as {missing[0]}=... to "
            f"load_chip, or as variables = {{ {missing[0]} = ... }} beside the file in a design."
        )
    limits = {
        name: (_stated_number(entry, "MinValue"), _stated_number(entry, "MaxValue"))
        for name, entry in entries.items()
        if name in values or name in _INTRINSIC
    }
    return {
        "variables": values,
        "limits": {name: pair for name, pair in limits.items() if pair != (None, None)},
    }


def _gate_states(package: Element) -> set[str]:
    """The names that stand for the gate's state: PLECS's own g, and any that is described so."""
    entries = _declarations(package)
    return ({"g"} - entries.keys()) | {
        name
        for name, entry in entries.items()
        if _GATE_STATE.match(_words(entry.findtext("Description")))
    }


def _declarations(package: Element) -> dict[str, Element]:
    found = [*package.iterfind(".//Variable"), *package.iterfind(".//Constant")]
    return {_name_of(entry): entry for entry in found}


def _stated_number(entry: Element, tag: str) -> float | None:
    text = _words(entry.findtext(tag))
    blank = text.lstrip("+-") in ("", "nan", "inf", "[]")
    return None if blank else _number(text, f"<{tag}> of {_name_of(entry)}")


# The thermal chain


def _foster_terms(package: Element, data: Element) -> dict[str, list[float]]:
    """A chip of a package has a chain of its own; a single device has the file's."""
    chains = [*data.iterfind("ThermalChain"), *package.iterfind("ThermalModel/Branch")]
    chain = next(filter(len, chains), None)
    if chain is None:
        raise InputError(
            "no thermal <Branch> or <ThermalChain> has stages for this chip. Add the datasheet's."
        )
    if len(chain) > _MAX_STAGES:
        raise InputError(f"the thermal chain has {len(chain)} stages. Give 1 to {_MAX_STAGES}.")
    cauer = _words(chain.get("type")) == "cauer"
    resistances = []
    capacities = []
    time_constants = []
    carried_capacity = 0.0
    for stage in chain:
        key = "C" if stage.get("Tau") is None else "Tau"
        resistance = _number(stage.get("R"), "R")
        value = _number(stage.get(key), "C or Tau")
        if min(resistance, value) < 0:
            raise InputError("a thermal stage has a negative value. Correct it.")
        if resistance < _NEGLIGIBLE:
            # Makers pad a chain with such stages. In a ladder, one joins its node to the next.
            if key == "C":
                carried_capacity += value
            continue
        capacity = value if key == "C" else value / resistance
        time_constant = value if key == "Tau" else value * resistance
        resistances.append(resistance)
        capacities.append(max(capacity + carried_capacity, _NEGLIGIBLE))
        time_constants.append(max(time_constant, _NEGLIGIBLE))
        carried_capacity = 0.0
    used = resistances + (capacities if cauer else time_constants)
    if not resistances or max(used) > _ABSURD:
        raise InputError("the thermal chain has no resistance, or an absurd value. Correct it.")
    if cauer:
        resistances, time_constants = foster_of_cauer(resistances, capacities)
    return {"resistance_k_per_w": resistances, "time_constant_s": time_constants}


# XML elements and their numbers


def _read_xml(path: Path) -> Element:
    """The root, with the namespaces taken off all tags."""
    try:
        root = ElementTree.fromstring(read_document(path).lstrip(b" \t\r\n"), forbid_dtd=True)
    except DefusedXmlException:
        raise InputError("XML entities and DTDs are refused. Remove the DOCTYPE.") from None
    except InputError:
        raise
    except (ParseError, ValueError, LookupError) as error:
        raise InputError(f"not well-formed XML: {error}. Correct it, or export it again.") from None
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    return root


def _child(parent: Element, tag: str) -> Element:
    found = parent.find(tag)
    if found is None:
        raise InputError(f"<{parent.tag}> has no <{tag}>. Add it, or export the file again.")
    return found


def _name_of(element: Element) -> str:
    return (element.findtext("Name") or element.get("name", "")).strip()


def _words(text: str | None) -> str:
    """`text` in lower case, with single spaces."""
    return " ".join((text or "").lower().split())


def _numbers(text: str | None, place: str) -> list[float]:
    return [_number(word, place) for word in (text or "").split()]


def _number(text: str | None, place: str) -> float:
    try:
        value = float(text or "")
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        raise InputError(f"{place} holds {text!r:.40}. Give a number, with a point for decimals.")
    return value
