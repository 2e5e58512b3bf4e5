"""Fleets as operators have them. The records are synthetic, and the jobs run in this process."""

import json
import shutil
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from typer.testing import CliRunner

from relcalc import InputError, assess, assess_fleet, load_design, read_profile, write_fleet_report
from relcalc.analysis import fleet, fleet_sites
from relcalc.cli import app
from relcalc.readers import text

OLD_FLEET = Path(__file__).parents[1] / "releases" / "0.1.0" / "fleet"
pytestmark = [
    pytest.mark.usefixtures("in_this_process"),
    pytest.mark.filterwarnings("error::relcalc.analysis.fleet.FleetWarning"),
]


def farm(names="AB", start="2021-03-01", hours=24, seed=0):
    """The turbines' rows, in order of time."""
    times = pd.date_range(start, periods=hours, freq="h").repeat(len(names))
    wind = np.random.default_rng(seed).uniform(4, 14, len(times)).round(2)
    columns = {"time": times, "Turbine": list(names) * hours, "wind_speed": wind}
    return pd.DataFrame(columns).assign(temperature=9.5)


def save(name, frame, **options):
    frame.to_csv(Path("sites", name), index=False, **options)


def run(**options):
    table = assess_fleet("pmsg-2mw", "sites", "out", **{"each": "Turbine"} | options)
    return table.set_index("site").sort_index()


def command(*words, design="pmsg-2mw"):
    start = ["fleet", design, "--profiles", "sites", "--out", "out", "--each", "Turbine"]
    return CliRunner().invoke(app, [*start, *words])


def stored(row):
    return json.loads(Path("out", row.result).read_text())


def with_where(design, name):
    profile = read_profile(Path("sites").absolute(), where=f"Turbine={name}")
    return assess(design, profile).to_dict()


def jobs_done(**options):
    done = []
    run(progress=lambda *counts: done.append(counts), **options)
    return len(done)


# Turbines


def test_a_turbines_exports_make_one_record_in_any_order(pmsg):
    whole = farm(hours=48)
    save("later.csv", whole[46:])  # an export often repeats the last time of the one before
    save("older.csv", whole[:48])
    table = run()
    assert table.index.tolist() == table.turbine.tolist() == ["A", "B"]
    for name, rows in whole.groupby("Turbine"):
        assert table.b10_years[name] == assess(pmsg, read_profile(rows)).b10_years
        assert stored(table.loc[name]) == with_where(pmsg, name)


def test_weeks_that_would_overlap_if_read_day_first_are_joined():
    for month in 1, 2:
        save(f"{month}.csv", farm("A", f"2021-{month}-01", 7 * 24), date_format="%m/%d/%Y %H:%M")
    assert run(time_format="month-first").index.tolist() == ["A"]


def test_a_new_export_redoes_only_its_turbines():
    save("1.csv", farm("AB"))
    assert [jobs_done(), jobs_done()] == [2, 0]
    save("2.csv", farm("B", "2021-03-02"))
    assert jobs_done() == 1
    assert run().index.tolist() == ["1.csv: A", "B"]


@pytest.mark.parametrize(("dropped", "options"), [([], {}), (["time"], {"step": "1h"})])
def test_two_farms_with_the_same_names_stay_apart(dropped, options):
    save("north.csv", farm("A", seed=1).drop(columns=dropped))
    save("south.csv", farm("A", seed=2).drop(columns=dropped))
    with pytest.warns(UserWarning, match="The files of A cover the same period or have no times"):
        table = run(**options)
    assert (table.index.tolist(), table.error.count()) == (["north.csv: A", "south.csv: A"], 0)


def test_names_match_by_one_rule(pmsg):
    spellings = {"İzmir-1": "IZMIR-1", "ΑΙΟΛΟΣ": "αιολος", "T01": " t01", "Å 1": "A\u030a\xa01"}
    save("farm.csv", pd.concat([farm(spellings), farm(spellings.values(), "2021-03-02")]))
    with pytest.warns(UserWarning, match="are taken for those of") as notes:
        table = run()
    assert (len(notes), set(table.turbine)) == (4, set(spellings))
    assert (table.record_years * 365).tolist() == pytest.approx([2] * 4)
    for row in table.itertuples():
        assert stored(row) == with_where(pmsg, spellings[row.turbine])


def as_archive(frame):
    with zipfile.ZipFile("sites/farm.zip", "w") as archive:
        archive.writestr("1.csv", frame[:100].to_csv(index=False))
        archive.writestr("2.csv", frame[100:].to_csv(index=False))


@pytest.mark.parametrize(
    "write",
    [
        lambda frame: save("farm.csv", frame, sep=";", decimal=","),
        lambda frame: save("farm.csv.gz", frame.sort_values("Turbine", kind="stable")),
        lambda frame: frame.astype({"Turbine": "category"}).to_parquet("sites/farm.parquet"),
        lambda frame: frame.to_excel("sites/farm.xlsx", index=False),
        as_archive,
    ],
)
def test_splitting_gives_what_where_gives(pmsg, write, monkeypatch):
    monkeypatch.setattr(text, "_BLOCK_BYTES", 1000)
    frame = farm(hours=100)
    frame.loc[[31, 150], "wind_speed"] = 9999, np.nan
    write(frame)
    table = run()
    assert [stored(row) for row in table.itertuples()] == [with_where(pmsg, n) for n in "AB"]


def test_a_fault_names_the_line_of_the_file_and_stops_only_its_turbine(pmsg, monkeypatch):
    monkeypatch.setattr(text, "_BLOCK_BYTES", 1000)
    frame = farm(hours=100).astype({"wind_speed": object})
    frame.loc[151, "wind_speed"] = "7..5"
    save("farm.csv", frame)
    with pytest.raises(InputError, match=r"farm\.csv, line 153") as refusal:
        with_where(pmsg, "B")
    assert run().error.dropna().tolist() == [f"pmsg-2mw at farm.csv: B: {refusal.value}"]


def test_what_is_left_out_is_said():
    save("1.csv", farm(["A", ""]))
    Path("sites/2.csv").write_text("no table here")
    with pytest.warns(UserWarning, match="left out: 24, from line 3 of|rows of 2.csv") as notes:
        table = run()
    assert len(notes) == 2
    assert table.error.notna().to_dict() == {"1.csv: A": False, "2.csv": True}
    assert not table.fleet_complete.any()


def test_where_picks_the_turbines():
    frame = farm("AB")
    save("farm.csv", frame.assign(Farm=frame.Turbine.map({"A": "North", "B": "South"})))
    assert run(where="Farm=south").turbine.tolist() == ["B"]


def test_a_file_is_read_once_for_all_its_turbines(monkeypatch):
    def counted(path, *arguments, **options):
        opened.append(path.name)
        return open_file(path, *arguments, **options)

    open_file = Path.open
    monkeypatch.setattr(Path, "open", counted)
    counts = []
    for names in "A", "ABCDE":
        opened = []
        save("farm.csv", farm(names))
        run()
        counts.append(opened.count("farm.csv"))
    assert counts[0] == counts[1] > 0


def test_a_worker_that_cannot_see_the_split_rows_reads_the_files(pmsg, monkeypatch):
    def elsewhere(jobs, _):
        shutil.rmtree(next(Path("out").glob(".relcalc-scratch-*")))
        return ((name, job()) for name, job in jobs.items())

    monkeypatch.setattr(fleet, "run_locally", elsewhere)
    save("farm.csv", farm())
    assert stored(run().iloc[1]) == with_where(pmsg, "B")


def test_a_file_that_changes_after_its_split_is_refused():
    save("farm.csv", farm())
    table = run(progress=lambda *_: save("farm.csv", farm(hours=25)))
    assert "changed during the run" in table.error["farm.csv: B"]
    assert len(list(Path("out").glob("results/*"))) == 1


def test_and_so_is_one_that_changes_before_it(monkeypatch):
    def changed_first(*arguments):
        save("farm.csv", farm(hours=25))
        return split(*arguments)

    split = fleet_sites.SplitFile
    monkeypatch.setattr(fleet_sites, "SplitFile", changed_first)
    save("farm.csv", farm())
    assert "changed during the run" in run().error["farm.csv"]


def test_no_temporary_file_is_left_by_an_interrupted_run_or_after_a_killed_one():
    def interrupt(*_):
        raise KeyboardInterrupt

    Path("out/.relcalc-scratch-killed/0").mkdir(parents=True)
    save("farm.csv", farm())
    with pytest.raises(KeyboardInterrupt):
        run(progress=interrupt)
    assert {path.name for path in Path("out").iterdir()} <= {".lock", "results"}


# Ages, and JSON


def test_each_turbine_has_its_own_age_and_none_is_guessed(pmsg):
    save("farm.csv", farm("ABC"))
    Path("ages.csv").write_text("Turbine,Age\na,150\nB,2\nD,7\n")
    outcome = command("--ages", "ages.csv", "--json")
    summary = json.loads(outcome.stdout, parse_constant=pytest.fail)
    rows = {row["turbine"]: row for row in summary["rows"]}
    assert {name: row["age_years"] for name, row in rows.items()} == {"A": 150, "B": 2, "C": None}
    alone = assess(pmsg, read_profile("sites", where="Turbine=A"))
    assert rows["A"]["risk_5_years"] == alone.risk_ahead(5, age=150)
    assert rows["C"]["risk_5_years"] is None
    assert summary["notes"] == [
        "These names in --ages match no site: D.",
        "These have no age in --ages, and so no risk ahead: farm.csv: C.",
    ]
    assert all(note in outcome.stderr for note in summary["notes"])
    assert (summary["format_version"], summary["totals"][0]["sites"]) == (1, 3)
    assert "each site&#39;s own age" in Path("out/fleet.html").read_text("utf-8")


def test_files_take_their_ages_by_name():
    save("coast.csv", farm("A"))
    save("hill.csv.gz", farm("A"))
    assert run(each=None, ages={"Coast.csv": 3, "hill": 0}).age_years.tolist() == [3, 0]
    with pytest.raises(InputError, match=r"gives coast\.csv two ages"):
        run(each=None, ages={"coast.csv": 3, "coast": 4})
    with pytest.raises(InputError, match="Give only one"):
        run(ages={"coast": 3}, age=3)


def test_a_name_that_fits_two_turbines_gives_neither_its_age():
    save("north.csv", farm("A", seed=1))
    save("south.csv", farm("A", seed=2))
    with pytest.warns(UserWarning, match="north.csv: A|The files of A") as notes:
        table = run(ages={"A": 3, "south.csv: A": 5})
    assert "could be any of north.csv: A, south.csv: A" in str(notes[1].message)
    assert table.age_years.dropna().to_dict() == {"south.csv: A": 5}


# The folder


def contents():
    return {path: path.read_bytes() for path in Path("out").rglob("*") if path.is_file()}


def test_a_run_that_assesses_nothing_leaves_the_table_and_the_report():
    save("farm.csv", farm())
    assert command().exit_code == 0
    before = contents()
    outcome = command(design="pmsg-2wm")
    assert (outcome.exit_code, contents()) == (2, before)
    assert "The earlier table in out is left as it was" in outcome.stderr


def test_another_versions_table_is_kept_and_no_kept_table_is_replaced():
    save("farm.csv", farm())
    shutil.copytree(OLD_FLEET, "out")
    with pytest.warns(
        UserWarning, match=r"relcalc 0\.1\.0 is kept as .*fleet-relcalc-0\.1\.0\.csv"
    ):
        run()
    run()  # its own table is simply replaced
    pd.read_parquet(OLD_FLEET / "fleet.parquet")[:1].to_parquet("out/fleet.parquet")
    with pytest.warns(UserWarning, match=r"fleet-relcalc-0\.1\.0-2\.parquet"):
        run()
    assert len(list(Path("out").glob("fleet-*"))) == 4
    for suffix in "csv", "parquet":
        kept = Path(f"out/fleet-relcalc-0.1.0.{suffix}")
        assert kept.read_bytes() == (OLD_FLEET / f"fleet.{suffix}").read_bytes()


def test_a_table_that_relcalc_cannot_place_is_kept_too():
    save("farm.csv", farm())
    Path("out").mkdir()
    Path("out/fleet.csv").write_text("my own list")
    with pytest.warns(UserWarning, match="an unknown version"):
        run()
    assert Path("out/fleet-relcalc-unknown.csv").read_text() == "my own list"


@pytest.mark.parametrize("path", ["sites/farm.csv", "out/fleet.csv"])
def test_a_tables_report_keeps_off_the_files_of_its_run(path):
    save("farm.csv", farm())
    with pytest.raises(InputError, match="one of the inputs"):
        write_fleet_report(run().reset_index(), path)


def lives_of(table):
    return dict(zip(table["turbine"], table["b10_years"], strict=True))


@pytest.mark.parametrize("shape", ["join", "tags", "encoding"])
def test_each_turbine_is_found_in_every_shape_of_export(shape):
    frame = farm()
    save("plain.csv", frame)
    expected = lives_of(run())
    Path("sites/plain.csv").unlink()
    if shape == "join":
        save("wind.csv", frame.drop(columns="temperature"))
        save("air.csv", frame.drop(columns="wind_speed"))
        options = {"join": True}
    elif shape == "tags":
        save("long.csv", frame.melt(["time", "Turbine"], var_name="Tag", value_name="Value"))
        options = {"tags": "Tag,Value"}
    else:
        save("gbk.csv", frame.rename(columns={"wind_speed": "风速"}), encoding="gbk")
        Path("reader.toml").write_text('format_version = 1\nencoding = "gbk"\n')
        options = {"reader": "reader.toml", "wind": "风速"}
    assert lives_of(run(**options)) == expected


def test_a_capacitor_that_sets_the_life_does_not_hide_the_chips_order():
    """The warm site's filter wears out first, and the cold and windy site's chips."""
    frame = farm("A")
    save("warm.csv", frame.assign(wind_speed=frame.wind_speed / 2 + 2, temperature=30))
    save("windy.csv", frame.assign(temperature=0))
    outcome = CliRunner().invoke(app, ["fleet", "dfig-2mw", "--profiles", "sites", "--out", "out"])
    table = pd.read_parquet("out/fleet.parquet").set_index("site").sort_index()
    assert table.capacitor_rank.tolist() == [1, 2]
    assert table.semiconductor_rank.tolist() == [2, 1]
    chips_alone = load_design("dfig-2mw").replace({"capacitors": {}})
    expected = assess(chips_alone, read_profile("sites/warm.csv")).b10_years
    assert table.semiconductor_b10_years["warm.csv"] == pytest.approx(expected)
    assert "Semiconductors' B10" in outcome.stdout
    assert "ranked apart" in Path("out/fleet.html").read_text("utf-8")


def test_a_fleet_says_where_its_design_does_not_fit():
    frame = farm("A").drop(columns="wind_speed")
    save("own.csv", frame.assign(power_kw=np.linspace(100, 2000, 24)))
    save("larger.csv", frame.assign(power_kw=np.linspace(100, 2300, 24)))
    words = ["fleet", "reference-2mw", "--profiles", "sites", "--out", "out"]
    printed = CliRunner().invoke(app, words).stdout
    assert "Does not fit at larger.csv" in printed
    assert "Does not fit at own.csv" not in printed
