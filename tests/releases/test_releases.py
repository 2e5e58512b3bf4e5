"""What was written against a release, or stored by it, still works. Never edit their folders."""

import csv
import json
import runpy
import shutil
import tomllib
from pathlib import Path

import nbformat
import pandas as pd
import papermill
import pytest
from typer.testing import CliRunner

import relcalc
from relcalc.cli import app
from relcalc.resources import NOTEBOOKS

HERE = Path(__file__).parent
PIN = runpy.run_path(str(HERE / "pin.py"))
RELEASES = [path.parent for path in sorted(HERE.glob("*/interface.json"))]
each_release = pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.name)


def each_file(pattern):
    paths = sorted(HERE.glob(f"*/{pattern}"))
    return pytest.mark.parametrize("path", paths, ids=lambda p: f"{p.parts[-3]}-{p.stem}")


def pinned(release, section):
    return json.loads((release / "interface.json").read_text())[section]


def breaks(old, new):
    """How a call that fitted the arguments `old` could fail with `new`."""
    now = {name: (place, kind, default) for place, (name, kind, default) in enumerate(new)}
    for place, (name, kind, default) in enumerate(old):
        if name not in now:
            yield f"{name} is gone"
        elif kind != "KEYWORD_ONLY" and now[name][1] != kind:
            yield f"{name} changed its kind"
        elif kind.startswith("POSITIONAL") and now[name][0] != place:
            yield f"{name} moved"
        elif default is not None and now[name][2] != default:
            yield f"{name} changed its default"
    for name in now.keys() - {name for name, _, _ in old}:
        if now[name][2] is None and not now[name][1].startswith("VAR"):
            yield f"{name} is new and required"


def test_each_kind_of_break_is_found():
    plain = "POSITIONAL_OR_KEYWORD"
    old = [[name, plain, "1"] for name in "abcd"]
    new = [["b", plain, "1"], ["e", plain, None], ["c", plain, "2"], ["d", "KEYWORD_ONLY", "1"]]
    assert [fault[0] for fault in breaks(old, new)] == list("abcde")
    assert list(breaks(old, [*old, ["e", plain, "None"]])) == []


@each_release
def test_names_and_arguments(release):
    faults = [
        f"{path}: {fault}"
        for path, old in pinned(release, "arguments").items()
        for fault in breaks(old, PIN["arguments_of"](path))
    ]
    assert faults == []
    for path, names in pinned(release, "attributes").items():
        assert set(names) <= set(PIN["attributes_of"](path)), path


@each_release
def test_flags(release):
    for command, old in pinned(release, "flags").items():
        new = PIN["flags"]()[command]
        assert old.keys() <= new.keys()
        assert [flag for flag, required in new.items() if required and not old.get(flag)] == []


def shape(value, place=""):
    """Each key of a JSON value by its path, with the type of what it holds."""
    if isinstance(value, dict):
        return {entry for key, each in value.items() for entry in shape(each, f"{place}.{key}")}
    if isinstance(value, list):
        return {(place, list)}.union(*(shape(each, f"{place}[]") for each in value))
    return {(place, float if type(value) is int else type(value))}


@each_release
def test_json_keys(release):
    site, design = release / "sites" / "autumn.csv", release / "designs" / "dfig-2mw.toml"
    commands = {
        release / "inspect.json": ["inspect", site],
        min(release.glob("fleet/results/*.json")): ["assess", design, "--profile", site],
    }
    for stored, command in commands.items():
        now = json.loads(CliRunner().invoke(app, [*map(str, command), "--json"]).stdout)
        assert shape(json.loads(stored.read_text())) - shape(now) == set()


@each_file("designs/*.toml")
def test_designs_open_and_run(path, fortnight):
    design = relcalc.load_design(path)
    assert design.name == path.stem
    assert 0 < relcalc.assess(design, fortnight).b10_years < 1e9


@pytest.mark.parametrize("path", sorted(HERE.glob("*/lives.json")), ids=lambda p: p.parent.name)
def test_stored_designs_keep_their_lives(path):
    now = PIN["lives"](path.parent)
    for design, stored in json.loads(path.read_text()).items():
        assert now[design] == pytest.approx(stored, rel=1e-6), design


@each_file("calibrated/*.toml")
def test_a_calibrated_design_opens_with_its_loop_and_can_be_calibrated_again(path, tmp_path):
    stored = json.loads((path.parent / "calibration.json").read_text())
    cooling = relcalc.load_design(path).cooling
    assert {key: getattr(cooling, key) for key in stored["cooling"]} == stored["cooling"]

    record = ["--profile", path.parent / "synthetic-scada.csv"]
    record += ["--power", "Power (kW)", "--coolant", "Coolant (degC)"]
    command = ["calibrate", path, *record, "--out", tmp_path / "again.toml", "--json"]
    now = json.loads(CliRunner().invoke(app, list(map(str, command))).stdout)
    assert shape(stored) - shape(now) == set()
    assert now["cooling"] == pytest.approx(stored["cooling"], rel=0.05)


@each_file("templates/*.toml")
def test_the_template_opens_with_its_own_chips(path):
    chip = relcalc.load_design(path).devices["IGBT"].chip
    assert chip.voltage_drop(1000, 150) == pytest.approx(2.4)


@each_file("devices/*.toml")
def test_chips_open(path):
    stored = tomllib.loads(path.read_text("utf-8"))
    points = [
        (300, row["junction_c"], row["threshold_v"] + 300 * row["slope_ohm"])
        for row in stored.get("losses", [])
    ]
    points += [
        (curve["current_a"][-1], curve["junction_c"], curve["values"][-1])
        for curve in stored.get("curves", [])
        if curve["of"] == "drop_v"
    ]
    assert points
    for amps, junction_c, drop_v in points:
        assert relcalc.load_chip(path).voltage_drop(amps, junction_c) == pytest.approx(drop_v)


@each_release
def test_a_fleet_folder_can_be_run_again(release, tmp_path):
    out = shutil.copytree(release / "fleet", tmp_path / "fleet")
    old = pd.read_parquet(out / "fleet.parquet")
    stored = {path: path.read_bytes() for path in out.glob("results/*.json")}
    new = relcalc.assess_fleet([release / "designs" / "dfig-2mw.toml"], release / "sites", out)
    assert [column for column in new if column in old] == list(old)
    assert [column for column in pd.read_csv(out / "fleet.csv") if column in old] == list(old)
    assert (sorted(new.site), new.error.count()) == (sorted(old.site), 0)
    assert stored == {path: path.read_bytes() for path in stored}
    with (out / "fleet.csv").open(encoding="utf-8", newline="") as file:
        assert [row["rank"] for row in csv.DictReader(file)] == ["1", "2"]


@each_release
@pytest.mark.parametrize("name", ["fleet.parquet", "fleet.csv"])
def test_a_stored_fleet_table_makes_a_report(release, name, tmp_path):
    read = pd.read_csv if name.endswith(".csv") else pd.read_parquet
    table = read(release / "fleet" / name)
    relcalc.write_fleet_report(table, tmp_path / "fleet.html")
    page = (tmp_path / "fleet.html").read_text("utf-8")
    assert all(site in page for site in table["site"])
    assert ">nan" not in page.lower()


def test_needs_air_is_a_truth_value_as_in_0_1_0_and_callable_as_in_0_2_0(pmsg, mmc):
    assert pmsg.needs_air
    assert not mmc.needs_air  # its coolant is held at one temperature
    assert pmsg.needs_air() is True
    assert mmc.needs_air() is False
    on_the_loop = pmsg.replace({"capacitors": {}, "cooling": {}})
    assert on_the_loop.needs_air
    assert on_the_loop.needs_air(measured_coolant=True) is False


@each_file("notebooks/*.ipynb")
def test_notebooks_keep_their_parameters(path):
    old, new = (nbformat.read(each, as_version=4) for each in (path, NOTEBOOKS / path.name))
    assert set(PIN["parameters_of"](old)) <= set(PIN["parameters_of"](new))


@pytest.mark.slow
@each_file("notebooks/*.ipynb")
def test_copied_notebooks_run(path, tmp_path):
    parameters = {"profile": str(path.parents[1] / "sites" / "winter.csv")}
    if path.stem == "long_short_term_cycles":
        parameters["draws"] = 200
    run = papermill.execute_notebook(path, tmp_path / "out.ipynb", parameters, progress_bar=False)
    assert all(cell.execution_count for cell in run.cells)
    assert any(cell.outputs for cell in run.cells[-2:])  # the last may only write a report
