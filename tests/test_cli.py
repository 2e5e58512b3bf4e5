import json
import re
from pathlib import Path

import pandas as pd
import pytest
from typer.testing import CliRunner

from relcalc.cli import app
from relcalc.output.formatting import figure
from relcalc.resources import DATA


def run(*arguments):
    return CliRunner().invoke(app, [str(argument) for argument in arguments])


def test_the_readme_shows_what_the_command_prints():
    readme = (Path(__file__).parents[1] / "README.md").read_text("utf-8")
    shown = re.search(r"```text\n(.*?)```", readme, re.DOTALL)[1]
    assert " ".join(shown.split()) in " ".join(run("assess", "reference-2mw").stdout.split())


def test_json_is_the_librarys_result(pmsg_result):
    summary = json.loads(run("assess", "pmsg-2mw", "--json").stdout)
    assert summary == pmsg_result.to_dict()
    assert 0 < summary["b1_years"] < summary["b10_years"] < summary["components"][1]["b10_years"]


@pytest.mark.parametrize(
    "arguments",
    [
        ["nothing.toml"],
        ["pmsg-2mw", "--profile", "nothing.csv"],
        ["pmsg-2mw", "--profile", "."],
        ["pmsg-2mw", "--ambient", "280"],
        ["pmsg-2mw", "--seed", "-1"],
    ],
)
def test_bad_input_exits_2_with_one_message(arguments):
    outcome = run("assess", *arguments)
    assert (outcome.exit_code, outcome.stdout, outcome.stderr.count("\n")) == (2, "", 1)


def test_a_designs_name_stays_text(tmp_path):
    text = (DATA / "designs" / "pmsg-2mw.toml").read_text("utf-8")
    (tmp_path / "odd.toml").write_text(text.replace('"pmsg-2mw"', r'"[/red]:fire:\u001b[2J"'))
    assert r"[/red]:fire:\x1b[2J" in run("assess", tmp_path / "odd.toml").stdout


def test_inspect_and_assess_take_the_reader_options(tmp_path):
    (tmp_path / "site.txt").write_text("When;Id;V\n01/02/2021 10:00;a;36\n01/02/2021 10:10;a;18\n")
    options = [
        "--wind",
        "V",
        "--wind-unit",
        "km/h",
        "--time-format",
        "day-first",
        "--where",
        "Id=a",
    ]
    summary = json.loads(run("inspect", tmp_path / "site.txt", *options, "--json").stdout)
    assert [summary[key] for key in ("step_s", "coverage", "wind_mean", "temperature_mean")] == [
        600,
        1,
        7.5,
        None,
    ]
    assert "V, read in km/h" in run("inspect", tmp_path / "site.txt", *options).stdout
    assert (
        "Fails first"
        in run("assess", "mmc-30mw", "--profile", tmp_path / "site.txt", *options).stdout
    )


def test_init_copies_working_files_and_overwrites_nothing(tmp_path):
    assert run("init", tmp_path).exit_code == 0
    assert (tmp_path / "notebooks" / "long_short_term_cycles.ipynb").is_file()
    copies = [path.read_text("utf-8") for path in tmp_path.glob("notebooks/*.ipynb")]
    assert all(json.loads(copy)["cells"] and "](../" not in copy for copy in copies)
    assert "(see *limits* in the relcalc book)" in "".join(copies)
    design = tmp_path / "designs" / "dfig-2mw.toml"
    assert (
        run("assess", design, "--profile", tmp_path / "profiles" / "example-year.csv.gz").exit_code
        == 0
    )
    design.write_text("mine")
    assert (run("init", tmp_path).exit_code, design.read_text()) == (2, "mine")


def test_the_answer_gives_its_range_and_no_vanishing_probability():
    lines = run("assess", "reference-2mw", "--age", 10, "--details").stdout.splitlines()
    summary = json.loads(run("assess", "reference-2mw", "--json").stdout)
    low, own = (figure(summary[key], 2) for key in ("b10_low_years", "b10_years"))
    assert re.match(rf"Wear-out B10 +{low} to {own} years by lifetime model; .* {own}$", lines[2])
    assert [line for line in lines if line != line.rstrip()] == []
    assert summary["unreliability"] < 1e-3
    for phrase in (
        "machine diode, with every model",
        "under 0.1 %",
        "not a confidence",
        "From age 10 to 15",
    ):
        assert phrase in " ".join(lines)


def test_the_answer_names_a_part_that_fails_first_under_another_model():
    lean = Path(__file__).parent / "releases/0.2.0/designs/reference-2mw.toml"
    assert "grid IGBT; with other models, machine diode" in run("assess", lean).stdout


def test_the_short_answer_has_the_warnings_and_the_details_have_every_note(tmp_path):
    rows = "".join(f"2021-01-01 {hour:02}:00,{4 + hour % 7 * 1.5}\n" for hour in range(24))
    (tmp_path / "site.csv").write_text("time,wind_speed\n" + rows)
    case = "assess", "pmsg-2mw", "--profile", tmp_path / "site.csv", "--ambient", 10
    case += "--height", 10, "--gusts"
    short, details = run(*case).stdout, run(*case, "--details").stdout
    notes = json.loads(run(*case, "--json").stdout)["notes"]
    assert len(short.splitlines()) <= 16
    warnings = re.findall(r"(?m)^Warning +(.*)", short)
    for warning, words in zip(warnings, ["modulation", "--hub-height", "seasons"], strict=True):
        assert words in warning
    for words in "neighbouring means", "the means alone give", f"all {len(notes)} notes":
        assert words in short
    assert "Bayerer  " not in short
    assert "Bayerer  " in details
    assert [note for note in notes if f"Note: {note}" not in details] == []


def test_size_can_aim_at_the_cautious_end():
    case = "reference-2mw", "--no-gusts"
    plain, cautious = (
        json.loads(run("size", *case, "--values", "5,6,8,10,12", *more, "--json").stdout)
        for more in ([], ["--cautious"])
    )
    assert plain["value"] < cautious["value"]
    assert plain["result"]["b10_low_years"] < 25 < cautious["result"]["b10_low_years"]
    assert "meets 95 % reliability at 25 years" in run("size", *case).stdout
    assert run("size", "reference-2mw", "--key", "grid.efficiency").exit_code == 2


def test_the_budget_from_the_command_and_in_the_report(tmp_path):
    rows = "".join(f"2021-01-01 {hour:02}:00,{4 + hour % 7 * 1.5}\n" for hour in range(24))
    (tmp_path / "site.csv").write_text("time,wind_speed\n" + rows)
    case = "sic-chb-5mw", "--profile", tmp_path / "site.csv", "--ambient", 10
    ranges = json.loads(run("budget", *case, "--json").stdout)["ranges"]
    assert {row["source"]: row["ratio"] for row in ranges}["law's constant"] == pytest.approx(4)
    assert "choice of lifetime model" in run("budget", *case).stdout
    assert run("assess", *case, "--budget").exit_code == 2
    assert run("assess", *case, "--budget", "--report", tmp_path / "page.html").exit_code == 0
    assert "The uncertainty budget" in (tmp_path / "page.html").read_text("utf-8")


def test_a_fleet_gets_its_life_used_its_risk_and_its_report(tmp_path):
    (tmp_path / "sites").mkdir()
    for name, gust in {"_calm & 風": 6, "wild": 14}.items():
        rows = "".join(
            f"2021-01-01 {hour:02}:00,{gust if hour % 2 else 4},10\n" for hour in range(24)
        )
        (tmp_path / "sites" / f"{name}.csv").write_text("time,wind_speed,temperature\n" + rows)
    out = tmp_path / "out"
    outcome = run(
        "fleet", "reference-2mw", "--profiles", tmp_path / "sites", "--out", out, "--age", 12
    )
    wild, calm = pd.read_parquet(out / "fleet.parquet").itertuples()
    assert (wild.site, "Risk in 5 years" in outcome.stdout) == ("wild.csv", True)
    assert wild.life_used > calm.life_used > 0
    assert wild.risk_10_years > wild.risk_1_years > calm.risk_1_years
    assert wild.b10_low_years < wild.b10_years <= wild.b10_high_years
    assert wild.risk_high_5_years > wild.risk_5_years
    page = (out / "fleet.html").read_text("utf-8")
    for warning in "from age 12", "2 of the 2 rows rest on less than a year":
        assert warning in page
        assert warning in outcome.stdout
    assert page.index("wild.csv") < page.index("_calm &amp; 風.csv")
    assert page.count("data:image/png") == 1
