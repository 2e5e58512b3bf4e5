"""Every public function and class documents itself, and the examples run."""

import dataclasses
import doctest
import inspect
import pkgutil
import re
import runpy
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pydantic import BaseModel

import relcalc

ROOT = Path(__file__).parents[1]
documented_paths = runpy.run_path(str(ROOT / "tests/releases/pin.py"))["documented_paths"]
PATHS = documented_paths((ROOT / "book/reference/api.md").read_text("utf-8"))
PUBLIC = {path: pkgutil.resolve_name(path) for path in PATHS}


def each_public(is_wanted):
    paths = [path for path, found in PUBLIC.items() if is_wanted(found)]
    return pytest.mark.parametrize("path", paths)


def entries(docstring, *sections):
    """The names that these sections of a NumPy-style docstring describe."""
    names = set()
    for title, body in re.findall(r"(?ms)^(\w+)\n-+\n(.*?)(?=^\w+\n-+\n|\Z)", docstring or ""):
        if title in sections:
            for heading in re.findall(r"(?m)^(\S[^:\n]*).*\n +\S", body):
                names |= {name.strip(" *\\") for name in heading.split(",")}
    return names


def test_entries_need_a_description_and_the_right_section():
    docstring = "Parameters\n---\na, b : int\n    In K.\nc : int\n\nReturns\n---\nd\n    In s."
    assert entries(docstring, "Parameters") == {"a", "b"}


@each_public(inspect.isfunction)
def test_a_function_documents_each_parameter(path):
    function = PUBLIC[path]
    parameters = set(inspect.signature(function).parameters) - {"self", "cls"}
    assert inspect.getdoc(function)
    assert entries(inspect.getdoc(function), "Parameters") == parameters


@each_public(inspect.isclass)
def test_a_class_documents_each_field(path):
    cls = PUBLIC[path]
    fields = set()
    if dataclasses.is_dataclass(cls):
        fields = {field.name for field in dataclasses.fields(cls) if field.name[0] != "_"}
    elif issubclass(cls, BaseModel):
        fields = set(cls.model_fields) - {"source"}
    elif issubclass(cls, tuple):
        fields = set(cls._fields)
    described = set()
    for base in cls.__mro__:
        described |= entries(inspect.cleandoc(base.__doc__ or ""), "Parameters", "Attributes")
    assert fields - described == set()


@pytest.mark.parametrize("name", [name for name in relcalc.__all__ if name.islower()])
def test_a_function_has_an_example_that_runs(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    function = getattr(relcalc, name)
    docstring = inspect.getdoc(function)
    if inspect.signature(function).return_annotation is not None:
        assert "\nReturns\n---" in docstring
    names = {"relcalc": relcalc, "np": np, "pd": pd, "Path": Path}
    example = doctest.DocTestParser().get_doctest(docstring, names, name, None, 0)
    outcome = doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE).run(example)
    assert outcome.attempted
    assert not outcome.failed
