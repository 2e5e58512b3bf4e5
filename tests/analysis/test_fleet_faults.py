"""A fleet never misleads. The jobs run in this process, which is quick and lets a test step in."""

import codecs
import csv
import json
import math
import os
import sys
from pathlib import Path
from types import SimpleNamespace

import pandas as pd
import pytest
import typer.core
from typer.testing import CliRunner

from relcalc import InputError, assess_fleet
from relcalc.analysis import fleet, fleet_table
from relcalc.cli import app
from relcalc.engine import results
from relcalc.resources import DATA

PMSG = DATA / "designs" / "pmsg-2mw.toml"


def write_site(name, speed):
    rows = (f"2021-01-01 0{hour}:00,{speed + hour % 2},{hour}\n" for hour in range(8))
    Path("sites", name).write_text("time,wind_speed,temperature\n" + "".join(rows))


@pytest.fixture(autouse=True)
def study(in_this_process):
    """A calm and a windy site, and a design that burns out in wind."""
    write_site("calm.csv", 1)
    write_site("windy.csv", 14)
    text = PMSG.read_text("utf-8").replace("shared_by = 3", "shared_by = 30")
    Path("hot.toml").write_text(text.replace('"pmsg-2mw"', '"hot"'), "utf-8")


def command(*designs, profiles="sites"):
    return CliRunner().invoke(app, ["fleet", *designs, "--profiles", profiles, "--out", "out"])


def totals_in(outcome):
    (totals,) = (part for part in outcome.stdout.split("\n\n") if "Fleet's wear-out" in part)
    lines = totals.splitlines()[2:]
    return [" ".join(line.split()) for line in lines]


def stored():
    return list(Path("out").glob("results/*.json"))


def test_a_runaway_is_the_shortest_life_and_weighs_on_its_total():
    outcome = command("hot.toml", "pmsg-2mw")
    table = pd.read_parquet("out/fleet.parquet")
    first = table.iloc[0]
    assert first[["rank", "design", "site", "runaway"]].tolist() == [1, "hot", "windy.csv", True]
    assert first[["b10_years", "b1_years", "unreliability"]].tolist() == [0, 0, 1]
    assert first.error.startswith("hot at windy.csv: Thermal runaway")
    assert table.fleet_failures_per_year.eq(math.inf).equals(table.design.eq("hot"))
    assert table.fleet_complete.all()
    assert totals_in(outcome)[1] == "hot 2 burns out at 1 of 2"
    assert f"Burns out: {first.error}" in outcome.stderr


def test_an_incomplete_total_is_marked_and_never_best(monkeypatch):
    def short_of_memory(design, profile, **options):
        if design.name == "hot" and profile.wind_speed.max() > 10:
            raise InputError("no memory")
        return assess(design, profile, **options)

    assess = fleet.assess
    monkeypatch.setattr(fleet, "assess", short_of_memory)
    outcome = command("absent.toml", "hot.toml", "pmsg-2mw")
    table = pd.read_parquet("out/fleet.parquet")
    assert table.fleet_complete.equals(table.design.eq("pmsg-2mw"))
    whole, partial, none = totals_in(outcome)
    assert whole.startswith("pmsg-2mw 2 ")
    assert partial.startswith("hot 1 of 2 incomplete: ")
    totals = table.groupby("design").fleet_failures_per_year.max()
    assert totals["hot"] < totals["pmsg-2mw"]
    assert none == "absent.toml 0 of 2 incomplete: unknown"
    assert "Not assessed: hot at windy.csv: no memory" in outcome.stderr
    assert outcome.stderr.count("absent.toml at calm.csv, windy.csv: ") == 1


def test_nothing_assessed_names_a_design_and_site():
    outcome = command("hot.toml", profiles="sites/windy.csv")
    assert outcome.exit_code == 2
    assert "hot at windy.csv: Thermal runaway" in outcome.stderr


def test_a_key_of_the_result_becomes_a_column(monkeypatch):
    monkeypatch.setitem(fleet_table.COLUMNS, "design_life_years", "float")
    assert assess_fleet("pmsg-2mw", "sites", "out").design_life_years.tolist() == [20, 20]


def test_one_design_needs_no_list(pmsg):
    for design in pmsg, "pmsg-2mw", PMSG, str(PMSG), str(PMSG.with_name("pmsg-*.toml")):
        table = assess_fleet(design, "sites", "out")
        assert (table.design.tolist(), table.error.count()) == (["pmsg-2mw"] * 2, 0)


def test_a_repeated_design_keeps_its_own_total():
    assert assess_fleet(["pmsg-2mw"] * 3, "sites", "out").design.nunique() == 3


@pytest.mark.parametrize("designs", [None, 3, [3], []])
def test_what_is_no_design_is_refused(designs):
    with pytest.raises(InputError, match="design"):
        assess_fleet(designs, "sites", "out")


def test_a_file_that_changes_before_its_turn_is_not_stored():
    table = assess_fleet("pmsg-2mw", "sites", "out", progress=lambda *_: write_site("windy.csv", 6))
    assert "windy.csv: changed during the run" in table.error[1]
    assert len(stored()) == 1
    write_site("windy.csv", 14)
    again, afresh = (assess_fleet("pmsg-2mw", "sites", out) for out in ("out", "new"))
    pd.testing.assert_frame_equal(again, afresh)


@pytest.mark.parametrize("meanwhile", ["time,wind_speed\n2021-01-01,5\n2021-01-02,6\n", ""])
def test_nor_is_one_that_changes_and_changes_back(monkeypatch, meanwhile):
    def read_another(paths):
        (path,) = paths
        content = path.read_bytes()
        path.write_text(meanwhile)
        try:
            return read(path)
        finally:
            path.write_bytes(content)

    read = fleet.read_profile
    monkeypatch.setattr(fleet, "read_profile", read_another)
    os.utime("sites/calm.csv", (1e9, 1e9))
    assert "changed during the run" in assess_fleet("pmsg-2mw", "sites/calm.csv", "out").error[0]
    assert not stored()


def test_a_worker_on_another_version_stores_nothing(monkeypatch):
    monkeypatch.setattr(results, "VERSION", "9.9")
    assert assess_fleet("pmsg-2mw", "sites", "out").error.str.count("relcalc 9.9").sum() == 2
    assert not stored()


def test_a_stored_result_of_another_version_is_done_again():
    table = assess_fleet("pmsg-2mw", "sites", "out")
    path = stored()[0]
    path.write_text(json.dumps(json.loads(path.read_text()) | {"relcalc": "9.9", "b10_years": 1}))
    pd.testing.assert_frame_equal(assess_fleet("pmsg-2mw", "sites", "out"), table)


def test_a_second_run_in_the_folder_is_refused_until_the_first_ends():
    def second_run(*_):
        with pytest.raises(InputError, match="out: another run is writing there"):
            assess_fleet("dfig-2mw", "sites", "out")
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        assess_fleet("pmsg-2mw", "sites", "out", progress=second_run)
    assert len(assess_fleet("pmsg-2mw", "sites", "out")) == 2


def test_an_unwritable_folder_is_refused():
    with pytest.raises(InputError, match=r"hot\.toml: cannot be written"):
        assess_fleet("pmsg-2mw", "sites", "hot.toml")


def test_a_csv_that_excel_holds_open_leaves_both_tables_as_they_were(monkeypatch):
    def as_on_windows(draft, path):
        if path.name == "fleet.csv":
            raise PermissionError(13, "Access is denied")
        return replace(draft, path)

    before = assess_fleet("pmsg-2mw", "sites", "out")
    replace = Path.replace
    monkeypatch.setattr(Path, "replace", as_on_windows)
    with pytest.raises(InputError, match=r"fleet\.csv: .* Close any program that has it open"):
        assess_fleet("pmsg-2mw", "sites/calm.csv", "out")
    assert len(pd.read_parquet("out/fleet.parquet")) == len(before)


def test_the_csv_tells_excel_that_it_is_utf_8():
    write_site("Høvsøre.csv", 5)
    assess_fleet("pmsg-2mw", "sites/H*.csv", "out")
    content = Path("out/fleet.csv").read_bytes()
    assert content.startswith(codecs.BOM_UTF8 + b"rank,")
    assert "Høvsøre".encode() in content


def test_a_name_beyond_ascii_reads_back_and_the_mark_leaves_with_it():
    write_site("風車.csv", 5)
    assess_fleet("pmsg-2mw", "sites/風車.csv", "out")
    with Path("out/fleet.csv").open(encoding="utf-8-sig", newline="") as file:
        assert [(row["rank"], row["site"]) for row in csv.DictReader(file)] == [("1", "風車.csv")]
    assert Path("out/fleet.csv").read_bytes().startswith(codecs.BOM_UTF8)
    assess_fleet("pmsg-2mw", "sites/calm.csv", "out")
    assert Path("out/fleet.csv").read_bytes().startswith(b"rank,")


def test_no_note_of_relcalcs_own_brings_the_mark():
    assess_fleet(["dfig-2mw", "reference-2mw", "mmc-30mw", "sic-chb-5mw"], "sites", "out")
    assert Path("out/fleet.csv").read_bytes().isascii()
    assert "without its low-delta-T term" in Path("out/fleet.csv").read_text()


@pytest.mark.parametrize("pattern", ["sites/*.csv", "~/sites/*.csv"])
def test_the_command_gets_its_patterns_whole_on_windows(monkeypatch, tmp_path, pattern):
    monkeypatch.setattr(typer.core, "os", SimpleNamespace(**vars(os) | {"name": "nt"}))
    monkeypatch.setattr(sys, "excepthook", sys.excepthook)  # Typer sets its own
    monkeypatch.setattr(sys, "argv", f"relcalc fleet *.toml --profiles {pattern} --out out".split())
    for home in "HOME", "USERPROFILE":
        monkeypatch.setenv(home, str(tmp_path))
    with pytest.raises(SystemExit, match="0"):
        app()
    table = pd.read_csv("out/fleet.csv")
    assert (table.design + " " + table.site).tolist() == ["hot windy.csv", "hot calm.csv"]


def test_a_pattern_that_the_shell_expanded_is_refused():
    outcome = command("pmsg-2mw", "sites/windy.csv", profiles="sites/calm.csv")
    assert (outcome.exit_code, outcome.stderr.count("\n")) == (2, 1)
    assert 'in quotes, like "sites/*.csv"' in outcome.stderr
