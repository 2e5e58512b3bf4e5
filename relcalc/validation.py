"""Nested tables in, checked parameters out, or one message that names the key and the fix."""

from collections.abc import Iterator, Mapping
from difflib import get_close_matches
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

P = TypeVar("P", bound=BaseModel)


class InputError(ValueError):
    """Bad input. The message names the place and the remedy."""


def validated(schema: type[P], table: Any, origin: str) -> P:
    """Check `table`, which came from the file or design `origin`."""
    try:
        return schema.model_validate(table)
    except ValidationError as error:
        raise explained(error, schema, table, origin) from None


def explained(
    error: ValidationError, schema: type[BaseModel], table: Any, origin: str
) -> InputError:
    faults = error.errors()
    # A misspelt key is also a missing one, and the misspelling says more.
    fault = next((fault for fault in faults if fault["type"] == "extra_forbidden"), faults[0])
    place = _dotted(fault, table)
    where = f"{origin}: {place}" if place else origin
    return InputError(f"{where}: {_remedy(fault, faults, schema)}")


def changed(table: Any, key: str, value: Any, origin: str) -> dict[str, Any]:
    """An unchecked copy of `table` with `value` at the dotted `key`."""
    head, _, rest = key.partition(".")
    entries = _entries(table)
    if rest:
        inner = getattr(table, head, None) if isinstance(table, BaseModel) else entries.get(head)
        if inner is None and head not in entries:
            inner = {}
        if not isinstance(inner, BaseModel | Mapping):
            raise InputError(f"{origin}: {head} is not a table, so it has no {rest}. Set {head}.")
        value = changed(inner, rest, value, origin)
    return entries | {head: value}


def _entries(table: BaseModel | Mapping[str, Any]) -> dict[str, Any]:
    """What was given, and the key that tells the table's kind. Defaults are derived anew."""
    if isinstance(table, Mapping):
        return dict(table)
    return {
        key: value for key, value in table if key in {"model", "curve", *table.model_fields_set}
    }


def _dotted(fault: ErrorDetails, table: Any) -> str:
    """The key at fault, as the file spells it.

    pydantic's path also names the alternative that it tried. Such a step is no key of the table.
    """
    place = ""
    for depth, step in enumerate(fault["loc"], 1):
        is_the_missing_key = fault["type"] == "missing" and depth == len(fault["loc"])
        if isinstance(step, int):
            place += f"[{step}]"
            table = table[step] if isinstance(table, list | tuple) and step < len(table) else None
        elif isinstance(table, Mapping) and (step in table or is_the_missing_key):
            place += f".{step}"
            table = table.get(step)
    return place.lstrip(".")


def _remedy(fault: ErrorDetails, faults: list[ErrorDetails], schema: type[BaseModel]) -> str:
    context = fault.get("ctx", {})
    match fault["type"]:
        case "extra_forbidden":
            key = str(fault["loc"][-1])
            missing = [str(other["loc"][-1]) for other in faults if other["type"] == "missing"]
            # The class just below pydantic's own is the root of all like tables.
            root = schema.__mro__[schema.__mro__.index(BaseModel) - 1]
            known = set(_known_keys(root)) - {key}
            guess = get_close_matches(key, missing, 1) or get_close_matches(key, known, 1)
            return f"unknown key. Did you mean {guess[0]}?" if guess else "unknown key. Remove it."
        case "missing":
            return "missing. Add it."
        case "value_error":
            return f"{context['error']}."
        case "union_tag_not_found":
            return f"add the key {context['discriminator']}, to say which kind this is."
        case "union_tag_invalid":
            return f"{context['tag']!r} is unknown. Choose from {context['expected_tags']}."
        case "tuple_type":
            return "give a list, in square brackets."
        case "model_type" | "dict_type" | "model_attributes_type":
            return "give a table of keys and values."
        case "too_short":
            return f"give at least {context['min_length']} entries."
    return f"{fault['msg'].replace('Input should', 'must')}, not {fault['input']!r:.60}."


def _known_keys(schema: type[BaseModel]) -> Iterator[str]:
    yield from schema.model_fields
    for subclass in schema.__subclasses__():
        yield from _known_keys(subclass)
