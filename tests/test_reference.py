"""The book's reference names everything that a user can rely on, each in its own place."""

import pkgutil
import re
import sys
from pathlib import Path
from typing import get_args

import pytest

import relcalc
from relcalc.base import Parameters
from relcalc.devices.tabulated_chip import TabulatedChip
from relcalc.lifetime.laws import AnyLaw
from relcalc.readers.chips.loader import ChipFile
from relcalc.readers.records.options import ReaderOptions

REFERENCE = Path(__file__).parents[1] / "book" / "reference"
DESIGN_PAGE = (REFERENCE / "design-files.md").read_text("utf-8")


def sections_of(page):
    """The text under each second-level heading, by that heading."""
    return dict(re.findall(r"(?ms)^## (.*?)\n(.*?)(?=^## |\Z)", page))


def keys_in(text):
    """The keys that `text` sets as code. A value, a word of prose or an example is none."""
    spans = re.findall(r"`([^`\n]+)`", re.sub(r"(?s)```.*?```", "", text))
    return {key for span in spans for key in span.split(" = ")[0].strip("[]").split(".")}


def keys_of(annotation):
    """The keys of every table that a field with this annotation can hold, however deep."""
    if not (isinstance(annotation, type) and issubclass(annotation, Parameters)):
        return set().union(*map(keys_of, get_args(annotation)))
    if annotation is TabulatedChip:  # only a device file's reader writes these
        return set()
    inner = (keys_of(field.annotation) for field in annotation.model_fields.values())
    return set(annotation.model_fields).union(*inner) - {"source"}


def test_only_code_names_a_key():
    text = 'A law has a `b.c`, `[[d]]` and `e = "f"`.\n```toml\ng = 1\n```'
    assert keys_in(text) == {"b", "c", "d", "e"}


@pytest.mark.parametrize("name", sorted(set(relcalc.Design.model_fields) - {"source"}))
def test_every_design_key_is_in_the_section_of_its_table(name):
    sections = sections_of(DESIGN_PAGE)
    keys = keys_of(relcalc.Design.model_fields[name].annotation)
    if name == "devices":
        keys |= keys_of(ChipFile)
    own = sections.get(f"`[{name}]`") or sections.get(f"`[{name}.NAME]`")
    if own:
        assert keys - keys_in(own) == set()
    elif keys:
        optional = sections["Optional tables"]
        assert [key for key in keys if f"`{name}.{key}`" not in optional] == []
    else:
        assert name in keys_in(sections["Top level"])


@pytest.mark.parametrize("law", get_args(get_args(AnyLaw)[0]))
def test_every_lifetime_model_is_public_and_in_the_table_of_models(law):
    assert law.__name__ in relcalc.__all__
    assert f'| `"{law.model_fields["model"].default}"` |' in DESIGN_PAGE


def test_every_public_name_has_an_entry():
    page = (REFERENCE / "api.md").read_text("utf-8")
    assert set(relcalc.__all__) - set(re.findall(r"\.\. auto\w+:: (\w+)", page)) == set()


def test_every_documented_module_is_a_file_that_an_editor_can_open():
    page = (REFERENCE / "api.md").read_text("utf-8")
    for kind, path in re.findall(r"\.\. auto(\w+):: (relcalc\.[\w.]+)", page):
        pkgutil.resolve_name(path)
        module = path if kind == "module" else path.rpartition(".")[0]
        assert Path(sys.modules[module].__file__).match(module.replace(".", "/") + ".py"), path


def test_every_reader_option():
    flags = set(re.findall(r"`(--[\w-]+)", (REFERENCE / "records.md").read_text("utf-8")))
    assert {f"--{name.replace('_', '-')}" for name in ReaderOptions.model_fields} - flags == set()
