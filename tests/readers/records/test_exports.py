"""Exports as operators have them: doubtful names, other shapes, and a file of options."""

import gzip
import json
import zipfile

import numpy as np
import pandas as pd
import pytest
from typer.testing import CliRunner

from relcalc import InputError, assess_fleet, read_profile, read_record
from relcalc.cli import app
from relcalc.readers import text
from relcalc.readers.records.profiles import load_site

TIMES = pd.date_range("2023-10-28 20:00", periods=72, freq="10min", name="time")
WIND = (8 + 3 * np.sin(np.arange(72) / 5)).round(2)
POWER = (WIND**3).round(1)
WATER = (30 + WIND).round(1)
SCADA = pd.DataFrame({"Wind": WIND, "P": POWER, "Water": WATER}, TIMES)
NAMED = {"power": "P", "power_unit": "kW", "coolant": "Water"}


def assert_is_the_record(site):
    assert site.step_s == 600
    assert site.power_w == pytest.approx(1e3 * POWER)
    assert site.coolant_c == pytest.approx(WATER)


def table(columns):
    return pd.DataFrame(columns, TIMES)


def run(*words):
    return CliRunner().invoke(app, list(map(str, words)))


# Names


def test_a_shafts_speed_is_no_wind():
    assert read_profile(table({"LSS_Speed": 12, "Power (kW)": POWER})).wind_speed is None
    for doubtful in "Drivetrain speed", "Sway (m/s)":
        with pytest.raises(InputError, match=r"clearly the wind speed.*--wind"):
            read_profile(table({doubtful: 12, "Power (kW)": POWER}))


def test_a_sonics_status_is_no_wind_and_its_temperature_no_time(read):
    sonic = table({"Ux": 0.6 * WIND, "Uy": 0.8 * WIND, "Ts": 5, "diag_sonic (m/s)": 0})
    site = read(sonic.to_csv(index_label="TIMESTAMP")).profile
    assert site.wind_speed == pytest.approx(WIND)


@pytest.mark.parametrize(
    ("header", "is_taken"),
    [
        (("Wind deviation", ""), False),
        (("Wind std", "deg"), False),
        (("Wind deviation", "m/s"), True),
        (("Wind standard deviation", ""), True),
    ],
)
def test_a_yaw_error_is_no_deviation(header, is_taken):
    site = read_profile(table({("Wind speed", ""): WIND, header: 1.5}))
    assert (site.wind_std is not None) == is_taken


def test_a_component_that_is_barely_negative_is_no_speed():
    with pytest.raises(InputError, match="one component"):
        read_profile(table({"v10": WIND - 5.3}), wind="v10")


def test_a_place_in_brackets_is_no_unit():
    site = read_profile(table({"Wind speed (nacelle)": WIND, "Temperature (outside)": 5}))
    assert (site.wind_speed.tolist(), site.temperature[0]) == (WIND.tolist(), 5)


def test_a_stated_unit_beats_a_guess(read):
    uptime = pd.DataFrame({"Time (ms)": 400_000_000 + 1000 * np.arange(72), "Wind": WIND})
    assert read(uptime).profile.step_s == 1
    mixed = table({"Wind": WIND, "Air temp": 41, "Water (C)": WATER})
    site = read_profile(mixed, coolant="Water (C)", temperature_unit="F")
    assert (site.temperature[0], site.coolant_c[0]) == (5, WATER[0])


def test_the_power_that_is_not_used_is_named_and_is_the_real_one():
    site = read_profile(table({"Wind": WIND, "PossiblePower_kW": POWER, "ActivePower_kW": 700}))
    assert '--power "ActivePower_kW"' in " ".join(site.notes)


def test_a_row_of_volts_is_no_header(read):
    rows = table({"Wind": WIND, "L1": 400, "L2": 400, "L3": 400}).to_csv(header=False)
    site = read("Messzeit,Wind,L1,L2,L3\n,km/h,V,V,V\n" + rows).profile
    assert site.wind_speed == pytest.approx(WIND / 3.6)


# Shapes


def test_tables_side_by_side(tmp_path):
    with zipfile.ZipFile(tmp_path / "export.zip", "w") as archive:
        archive.writestr("grid_1.csv", SCADA[["P"]][:30].to_csv())
        archive.writestr("grid_2.csv", SCADA[["P"]][30:].to_csv())
        archive.writestr("water.csv", SCADA[["Water"]][::-1].to_csv(sep=";", decimal=","))
        archive.writestr("log.csv", "time,Code\n2023-10-28 20:01:07,3\n2023-10-28 20:01:09,4\n")
    with pytest.raises(InputError, match="--join"):
        read_profile(tmp_path / "export.zip", **NAMED)
    assert_is_the_record(read_profile(tmp_path / "export.zip", join=True, **NAMED))


@pytest.mark.parametrize("order", ["time", "Tag"])
def test_rows_of_tag_and_value(read, order):
    long = SCADA.reset_index().melt("time", var_name="Tag").sort_values(order)
    with pytest.raises(InputError, match=r'long format.*--tags "Tag,'):
        read(long, **NAMED)
    assert_is_the_record(read(long, tags="Tag,value", **NAMED).profile)
    long["Unit"] = long.Tag.map({"Wind": "m/s", "P": "kW", "Water": "°C"})
    assert_is_the_record(read_profile(long, tags="Tag,value,Unit", power="P", coolant="Water"))


@pytest.mark.parametrize("first", ["2023-10-28 20:00", "2023-03-25 20:00"])
@pytest.mark.parametrize("shift", ["0min", "10min"], ids=["starts", "ends"])
@pytest.mark.parametrize("is_sorted", [False, True])
def test_every_way_to_write_a_change_of_the_clock(first, shift, is_sorted):
    starts = pd.date_range(first, periods=72, freq="10min", tz="Europe/Paris").tz_localize(None)
    rows = SCADA.set_axis(starts + pd.Timedelta(shift))
    if is_sorted:
        rows = rows.sort_index(kind="stable")
    assert_is_the_record(read_profile(rows, timezone="Europe/Paris", **NAMED))


def test_joined_tables_each_pass_through_the_autumn_hour(tmp_path):
    local = SCADA.tz_localize("UTC").tz_convert("Europe/Paris").tz_localize(None)
    for column in "P", "Water":
        local[[column]].to_csv(tmp_path / f"{column}.csv")
    assert_is_the_record(read_profile(tmp_path, join=True, timezone="Europe/Paris", **NAMED))


def test_hours_that_end_at_2400(read):
    days = "".join(f"2023050{day},{hour}00,8\n" for day in (1, 2) for hour in range(1, 25))
    assert read("Date,Hour Ending,Wind\n" + days).period[1] == "2023-05-03 00:00:00"


@pytest.mark.parametrize(("which", "expected"), [("first", 8), ("last", 12), ("mean", 10)])
def test_repeated_rows_that_differ(which, expected):
    rows = pd.DataFrame({"Wind": [7, np.nan, 8, 12, 9]}, TIMES[[0, 1, 1, 1, 2]])
    with pytest.raises(InputError, match="--repeats"):
        read_profile(rows)
    site = read_profile(rows, repeats=which)
    assert site.wind_speed.tolist() == [7, expected, 9]
    assert f"the {which} is taken: at 1 of the times, from {TIMES[1]}" in " ".join(site.notes)


def test_a_stated_encoding(read):
    content = SCADA.rename(columns={"P": "有功功率"}).to_csv().encode("gbk")
    named = NAMED | {"power": "有功功率"}
    assert_is_the_record(read(content, encoding="gbk", **named).profile)
    for encoding, message in (None, "--encoding"), ("utf-8", "its encoding"), ("hex", "unknown"):
        with pytest.raises(InputError, match=message):
            read(content, encoding=encoding, **named)


def test_a_misspelt_turbine_is_shown_the_real_ones():
    with pytest.raises(InputError, match="values like 'WF_T01'"):
        read_profile(SCADA.assign(Turbine="WF_T01"), where="Turbine=T9")


def test_an_archive_that_packs_too_well_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(text, "_ANY_PACKING_BYTES", 2**16)
    content = b"time,wind\n" + b"2021-01-01 00:00,8\n" * 50_000
    (tmp_path / "a.gz").write_bytes(gzip.compress(content))
    with zipfile.ZipFile(tmp_path / "a.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("a.csv", content)
    for name in "a.gz", "a.zip":
        with pytest.raises(InputError, match="unpacks to over 100 times"):
            read_profile(tmp_path / name)


# The reader file, and the report


@pytest.fixture
def saved(tmp_path, monkeypatch):
    """A folder with site.csv, and the export.toml that inspect wrote for it."""
    monkeypatch.chdir(tmp_path)
    SCADA.to_csv("site.csv")
    options = "--power P --power-unit kW --coolant Water --ambient 5"
    assert (
        run("inspect", "site.csv", *options.split(), "--save-reader", "export.toml").exit_code == 0
    )
    return tmp_path / "export.toml"


def test_a_saved_reader_stands_for_its_options(saved, pmsg):
    for reader in saved, "export.toml", NAMED | {"ambient": 5}:
        site = load_site("site.csv", pmsg, None, reader=reader)
        assert_is_the_record(site)
        assert site.temperature[0] == 5
    assert load_site("", pmsg, None, reader={}).name == "the example year"
    with pytest.raises(InputError, match="--reader describes a record"):
        load_site("", pmsg, None, reader=saved)
    printed = run("assess", "pmsg-2mw", "--profile", "site.csv", "--reader", saved, "--json").stdout
    assert "power_w from 'P'" in " ".join(json.loads(printed)["notes"])


def test_options_beside_the_file_win(saved):
    assert read_profile("site.csv", reader=saved, power_unit="W").power_w == pytest.approx(POWER)
    assert read_profile("site.csv", reader=saved, wind="Wind").wind == pytest.approx(WIND)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ('power = "P"', "add the line format_version"),
        ("format_version = 2", "Upgrade"),
        ('format_version = 1\npower-unit = "kW"', "Did you mean power_unit"),
        ("format_version = 1\nambient = true", "ambient: give it a value"),
        ('format_version = 1\nreader = "other.toml"', "unknown key"),
    ],
)
def test_a_fault_in_a_reader_file(saved, content, message):
    saved.write_text(content)
    with pytest.raises(InputError, match=f"export.toml: .*{message}"):
        read_profile("site.csv", reader=saved)


@pytest.mark.slow
def test_a_fleet_keeps_results_by_the_options_values(saved):
    def result(**reader):
        return assess_fleet("pmsg-2mw", "site.csv", "out", workers=1, **reader).result[0]

    first = result(reader=saved)
    assert first == result(**NAMED, ambient=5)
    saved.write_text(saved.read_text().replace("5.0", "25.0"))
    assert first != result(reader=saved)


@pytest.mark.parametrize(
    "outputs",
    [
        "--report site.csv",
        "--save-reader site.csv",
        "--report export.toml",
        "--save-reader export.toml",
        "--report new --save-reader new",
    ],
)
def test_inspect_overwrites_no_input(saved, outputs):
    before = {path: path.read_bytes() for path in saved.parent.iterdir()}
    assert run("inspect", "site.csv", "--reader", saved, *outputs.split()).exit_code == 2
    assert before == {path: path.read_bytes() for path in saved.parent.iterdir()}


@pytest.mark.slow
def test_the_report_draws_each_channel_and_marks_what_was_removed(saved):
    from matplotlib.figure import Figure

    from relcalc.output import record_report

    dirty = SCADA.rename(columns={"Wind": "Wind <b>"})
    dirty.iloc[20] = 0
    dirty.iloc[40, 2] = -999
    dirty.to_csv("site.csv")
    assert run("inspect", "site.csv", "--reader", saved, "--report", "page.html").exit_code == 0
    page = saved.with_name("page.html").read_text("utf-8")
    assert page.count("<img") == 3
    assert f"<td>drop-out</td><td>{TIMES[20]}</td>" in page

    figure = Figure()
    record_report.power_curve(figure.subplots(), read_record("site.csv", reader=saved))
    kept, dropped = figure.axes[0].lines
    assert kept.get_xydata()[0] == pytest.approx([WIND[0], POWER[0]])
    assert dropped.get_xydata().tolist() == [[0, 0]]
