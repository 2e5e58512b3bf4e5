"""Describe the public interface, and keep what a release writes, for later ones to be held to.

At a release, run `python tests/releases/pin.py` and commit the folder that it makes. Its
two sites are cut from the example year, which is BrightWind's: see data/README.md.
"""

import dataclasses
import inspect
import json
import pkgutil
import re
import shutil
import subprocess
import sys
from pathlib import Path

import nbformat
import pandas as pd
import typer
from pydantic import BaseModel

import relcalc
from relcalc.analysis.synthetic import synthetic_scada
from relcalc.cli import app
from relcalc.resources import DATA, NOTEBOOKS


def documented_paths(page):
    """Every dotted path on the book's Python page, with the members that it shows."""
    for kind, name, members in re.findall(r"\.\. auto(\w+):: ([\w.]+).*(\n +:members:.*)?", page):
        path = name if name.startswith("relcalc.") else f"relcalc.{name}"
        listed = re.findall(r"\w+", members)[1:]
        if kind != "module":
            yield path
        if members and not listed:
            listed = [key for key in dir(pkgutil.resolve_name(path)) if key[0] != "_"]
        yield from (f"{path}.{member}" for member in listed)
    yield "relcalc.output.study.TEMPLATE"


def arguments_of(path):
    """[name, kind, default] for each argument. A value or a property has none."""
    found = pkgutil.resolve_name(path)
    if inspect.isclass(found) and issubclass(found, BaseModel):
        fields = found.model_fields.items()
        return [[name, "KEYWORD_ONLY", None if f.is_required() else "..."] for name, f in fields]
    if not callable(found) or (inspect.isclass(found) and issubclass(found, Exception)):
        return []
    return [
        [each.name, each.kind.name, None if each.default is each.empty else repr(each.default)]
        for each in inspect.signature(found).parameters.values()
    ]


def attributes_of(path):
    found = pkgutil.resolve_name(path)
    return [f.name for f in dataclasses.fields(found)] if dataclasses.is_dataclass(found) else []


def flags():
    """For each command, whether each flag and argument is required."""
    group = typer.main.get_command(app)
    return {
        name: {flag: each.required for each in command.params for flag in each.opts}
        for name, command in {"": group, **group.commands}.items()
    }


def parameters_of(notebook):
    (cell,) = (c for c in notebook.cells if "parameters" in c.metadata.get("tags", ()))
    return re.findall(r"(?m)^(\w+) =", cell.source)


def modules_of(package, public_names):
    """Each module in the folder `package`, with the public names that it defines."""
    found = {}
    for path in sorted(package.rglob("*.py")):
        dotted = ".".join(path.relative_to(package.parent).with_suffix("").parts)
        defined = re.findall(r"(?m)^(?:def|class) (\w+)", path.read_text("utf-8"))
        names = [name for name in defined if name in public_names]
        found[dotted.removesuffix(".__init__")] = names
    return found


def lives(folder):
    """The B10 of each stored design at a stored site: as it is, and with gusts asked for."""
    site = relcalc.read_profile(folder / "sites" / "autumn.csv")
    found = {}
    for path in sorted([*folder.glob("designs/*.toml"), *folder.glob("calibrated/*.toml")]):
        design = relcalc.load_design(path)
        found[path.relative_to(folder).as_posix()] = {
            "default": relcalc.assess(design, site).b10_years,
            "rotor at 20 s": relcalc.assess(
                design, site, regenerate="20s", power_model="rotor"
            ).b10_years,
        }
    return found


def pin(folder):
    def run(*arguments):
        command = [sys.executable, "-c", "from relcalc.cli import app; app()", *arguments]
        return subprocess.run(command, cwd=folder, check=True, capture_output=True).stdout

    for name in "designs", "devices", "templates":
        shutil.copytree(DATA / name, folder / name)
    (folder / "notebooks").mkdir()
    for path in NOTEBOOKS.glob("*.ipynb"):
        notebook = nbformat.read(path, as_version=4)
        notebook.cells = [cell for cell in notebook.cells if cell.cell_type == "code"]
        for cell in notebook.cells:
            cell.outputs, cell.execution_count = [], None
        nbformat.write(notebook, folder / "notebooks" / path.name)

    (folder / "sites").mkdir()
    year = pd.read_csv(DATA / "profiles" / "example-year.csv.gz")
    for name, first in {"autumn": 0, "winter": 12_000}.items():
        year[first : first + 432].to_csv(folder / "sites" / f"{name}.csv", index=False)
    run("fleet", "designs/dfig-2mw.toml", "--profiles", "sites", "--out", "fleet")
    (folder / "fleet" / ".lock").unlink(missing_ok=True)
    (folder / "inspect.json").write_bytes(run("inspect", "sites/autumn.csv", "--json"))

    (folder / "calibrated").mkdir()
    scada = synthetic_scada(relcalc.load_design("reference-2mw"))[:720]
    scada.to_csv(folder / "calibrated" / "synthetic-scada.csv")
    calibration = run(
        *("calibrate", "designs/reference-2mw.toml", "--json"),
        *("--profile", "calibrated/synthetic-scada.csv", "--out", "calibrated/reference-2mw.toml"),
        *("--power", "Power (kW)", "--coolant", "Coolant (degC)"),
    )
    (folder / "calibrated" / "calibration.json").write_bytes(calibration)
    (folder / "lives.json").write_text(json.dumps(lives(folder), indent=1) + "\n")

    page = (DATA.parent / "book" / "reference" / "api.md").read_text("utf-8")
    paths = [*documented_paths(page), *(f"relcalc.{name}" for name in relcalc.__all__)]
    modules = modules_of(Path(relcalc.__file__).parent, {p.rpartition(".")[2] for p in paths})
    (folder / "modules.json").write_text(json.dumps(modules, indent=1) + "\n")
    interface = {
        "arguments": {path: arguments_of(path) for path in paths},
        "attributes": {path: names for path in paths if (names := attributes_of(path))},
        "flags": flags(),
    }
    sections = (
        f'"{title}": {{\n'
        + ",\n".join(f"  {json.dumps(key)}: {json.dumps(value)}" for key, value in rows.items())
        + "\n}"
        for title, rows in interface.items()
    )
    (folder / "interface.json").write_text("{\n" + ",\n".join(sections) + "\n}\n")


if __name__ == "__main__":
    pin(Path(__file__).parent / relcalc.__version__)
