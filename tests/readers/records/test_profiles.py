import contextlib
import gzip
import json

import numpy as np
import pandas as pd
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from relcalc import InputError, assess, read_profile, simulate
from relcalc.readers import text
from relcalc.readers.records import channel_reader

TIMES = pd.date_range("2021-03-12 01:00", periods=72, freq="1h")
WIND = np.random.default_rng(0).uniform(2, 16, 72).round(2)
AIR = np.random.default_rng(1).uniform(-5, 12, 72).round(1)
FRAME = pd.DataFrame({"time": TIMES, "wind_speed": WIND, "temperature": AIR})
PLAIN = FRAME.to_csv(index=False)


def rows(*winds, times=None):
    times = times or [f"2021-01-01 {row // 6:02}:{row % 6}0" for row in range(len(winds))]
    return "time,wind_speed\n" + "".join(
        f"{time},{wind}\n" for time, wind in zip(times, winds, strict=True)
    )


def with_times(times, **options):
    return FRAME.assign(time=times).to_csv(index=False, **options)


def with_columns(**columns):
    return pd.DataFrame(columns).to_csv(index=False)


def with_values(columns):
    return with_columns(time=TIMES, **columns)


VALUES = {"wind_speed": WIND, "temperature": AIR}
HOUR_ENDING = TIMES - pd.Timedelta("1h")
FORMS = {
    "bom": (PLAIN.encode("utf-8-sig"), {}),
    "utf-16 and tabs": (PLAIN.replace(",", "\t").encode("utf-16"), {}),
    "code page": (("Mølle 7\n" + PLAIN.replace("temperature", "Temp (°C)")).encode("cp1252"), {}),
    "gzip": (gzip.compress(PLAIN.encode()), {}),
    "decimal commas": (FRAME.to_csv(index=False, sep=";", decimal=","), {}),
    "quoted decimal commas": (FRAME.to_csv(index=False, decimal=",", quoting=1), {}),
    "spaces": (FRAME.to_string(index=False), {}),
    "carriage returns": (PLAIN.replace("\n", "\r"), {}),
    "empty rows": (PLAIN.replace("\n", "\r\n,,\r\n\r\n"), {}),
    "closing text": (PLAIN + "\nWS: wind speed, at 10 m, in open land, hourly\nA footer\n", {}),
    "logger names": (with_values({"WS_ms_Avg": WIND, "PTemp_C": 30, "AirTC_Avg (Deg C)": AIR}), {}),
    "capitals": (PLAIN.upper(), {}),
    "trailing separators": (PLAIN.replace("\n", ",\n"), {}),
    "row numbers": (FRAME.to_csv(), {}),
    "logger block": ("Logger,7,1\nLat,Lon,Height\n55.1,12.3,80\n\n# note\n" + PLAIN, {}),
    "unit and height rows": (
        PLAIN.replace("\n", "\nTS,m/s,degC\nheight,80,2\n", 1),
        {"height": 80},
    ),
    "joined files": (FRAME[:30].to_csv(index=False) + FRAME[25:].to_csv(index=False), {}),
    "newest first": (FRAME[::-1].to_csv(index=False), {}),
    "shuffled": (FRAME.sample(frac=1, random_state=0).to_csv(index=False), {}),
    **{
        pattern: (with_times(TIMES.strftime(pattern)), {})
        for pattern in [
            "%d/%m/%Y %H:%M",
            "%m/%d/%y %I:%M %p",
            "%d.%m.%Y %H:%M:%S",
            "%d-%b-%Y %H:%M",
            "%Y%m%d%H%M",
            "%Y%m%d%H",
            "%Y%m%d:%H%M",
            "%Y/%m/%d %H:%M",
            "%Y-%m-%dT%H:%M:%S.000Z",
        ]
    },
    "own pattern": (
        with_times(TIMES.strftime("%Hh on %j of %Y")),
        {"time_format": "%Hh on %j of %Y"},
    ),
    "offsets": (with_times(TIMES.tz_localize("UTC").tz_convert("America/New_York")), {}),
    "daylight saving": (
        with_times(TIMES.tz_localize("UTC").tz_convert("America/New_York").tz_localize(None)),
        {"timezone": "America/New_York"},
    ),
    "unix time": (with_times(TIMES.as_unit("s").astype("int64")), {}),
    "spreadsheet days": (
        with_times(((TIMES - pd.Timestamp("1899-12-30")) / pd.Timedelta("1D")).round(7)),
        {},
    ),
    "date and time": (
        with_columns(Date=TIMES.strftime("%d/%m/%Y"), Time=TIMES.strftime("%H:%M"), **VALUES),
        {},
    ),
    "split": (
        with_columns(Year=TIMES.year, Month=TIMES.month, Day=TIMES.day, Hour=TIMES.hour, **VALUES),
        {},
    ),
    "hours 1 to 24": (
        with_columns(YYYYMMDD=HOUR_ENDING.strftime("%Y%m%d"), HH=HOUR_ENDING.hour + 1, **VALUES),
        {},
    ),
    "24:00": (with_times([f"{time:%Y-%m-%d} {time.hour + 1:02}:00" for time in HOUR_ENDING]), {}),
    "typical year": (
        with_times(
            [time.replace(year=[1998, 2005, 1991][row // 24]) for row, time in enumerate(TIMES)]
        ),
        {},
    ),
    "no times": (with_columns(**VALUES), {"step": "1h"}),
    "srw": (
        "1,city,2010,8760\nA title\nTemperature,Speed,Direction\nC,m/s,degrees\n80,80,80\n"
        + "".join(f"{air},{wind},270\n" for air, wind in zip(AIR, WIND, strict=True)),
        {},
    ),
    "epw": (
        "LOCATION,Town\n"
        + "HEADER,0\n" * 7
        + "".join(
            f"2021,3,{t.day},{t.hour + 1},60,x,{air},{'0,' * 14}{wind},0\n"
            for t, air, wind in zip(HOUR_ENDING, AIR, WIND, strict=True)
        ),
        {},
    ),
    "km/h and degF": (
        with_values({"Wind speed (km/h)": WIND * 3.6, "Air temp (°F)": AIR * 1.8 + 32}),
        {},
    ),
    "knots and K": (
        with_values({"WS_knots": WIND * 3600 / 1852, "Temperature [K]": AIR + 273.15}),
        {},
    ),
    "mph by option": (
        with_values({"v1": WIND / 0.44704, "t1": AIR * 10}),
        {"wind": "V1", "wind_unit": "mph", "temperature": "t1", "temperature_unit": "0.1 C"},
    ),
    "u and v": (with_values({"u100": -0.6 * WIND, "v100": 0.8 * WIND, "t2m": AIR + 273.15}), {}),
    "shear": (
        with_values({"ws_20m": WIND / 4**0.2, "temp": AIR}),
        {"hub_height": 80, "shear": 0.2},
    ),
    "scada": (
        with_values(
            {
                "Wind speed (m/s)": WIND,
                "Wind speed, Maximum (m/s)": WIND + 3,
                "Rotor speed (RPM)": 12,
                "Wind direction (°)": 9,
                "Nacelle temperature (°C)": 30,
                "Ambient temperature (°C)": AIR,
            }
        ),
        {},
    ),
    "one turbine of two": (
        pd.concat([FRAME.assign(Turbine="T1", wind_speed=1.0), FRAME.assign(Turbine="T2")]).to_csv(
            index=False
        ),
        {"where": "turbine=t2"},
    ),
}


def assert_is_the_record(site):
    assert site.step_s == 3600
    assert site.wind_speed == pytest.approx(WIND, abs=1e-6)
    assert site.temperature == pytest.approx(AIR, abs=1e-6)


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_answer(read, dfig, form):
    content, options = FORMS[form]
    site = read(content, **options).profile
    assert_is_the_record(site)
    assert simulate(dfig, site).junction_c["grid IGBT"] == pytest.approx(
        simulate(dfig, read(PLAIN).profile).junction_c["grid IGBT"], abs=1e-4
    )


def test_parquet_workbooks_and_several_files(tmp_path):
    FRAME.set_index("time").rename_axis(None).to_parquet(tmp_path / "site.parquet")
    with pd.ExcelWriter(tmp_path / "site.xlsx") as workbook:
        pd.DataFrame({"About": ["a mast"]}).to_excel(workbook, sheet_name="Notes", index=False)
        FRAME.to_excel(workbook, sheet_name="Data", index=False, startrow=2)
    (tmp_path / "parts").mkdir()
    FRAME[40:].to_csv(tmp_path / "parts" / "a.csv", index=False)
    FRAME[:41].to_parquet(tmp_path / "parts" / "b.parquet")
    for name in "site.parquet", "site.xlsx", "parts", "parts/*":
        assert_is_the_record(read_profile(tmp_path / name))


@pytest.mark.parametrize(
    "form", ["utf-16 and tabs", "empty rows", "%d/%m/%Y %H:%M", "newest first"]
)
def test_blocks_can_end_anywhere(read, monkeypatch, form):
    monkeypatch.setattr(text, "_BLOCK_BYTES", 333)
    monkeypatch.setattr(channel_reader, "_DOUBLE_ROWS", 30)
    assert_is_the_record(read(FORMS[form][0]).profile)


@pytest.mark.parametrize("missing", ["9999", "-999", "MM", "", "NaN", "#DIV/0!"])
def test_a_missing_value_is_not_a_storm(read, missing):
    record = read(rows(8, missing, 8))
    assert record.profile.wind_speed.tolist() == [8, 8, 8]
    assert record.summary["coverage"] == pytest.approx(2 / 3)


def test_midnight_decides_between_day_and_month(read):
    record = read(rows(8, 9, times=["01/02/2021 23:50", "02/02/2021 00:00"]))
    assert (record.profile.step_s, record.summary["start"]) == (600, "2021-02-01 23:50:00")
    both_fit = rows(8, 9, times=["01/02/2021 10:00", "01/02/2021 10:10"])
    with pytest.raises(InputError, match="--time-format"):
        read(both_fit)
    assert read(both_fit, time_format="month-first").summary["start"] == "2021-01-02 10:00:00"


def test_the_step_fits_every_interval(read):
    summary = read(rows(8, 8, 8, 8, times=[f"2021-01-01 00:{m}0" for m in (0, 2, 4, 5)])).summary
    assert (summary["step_s"], summary["coverage"]) == (600, pytest.approx(4 / 6))


def test_a_jittering_clock_keeps_its_step(read):
    jitter = pd.to_timedelta(np.random.default_rng(0).integers(0, 3, 72), "s")
    site = read(with_times(TIMES + jitter)).profile
    assert (site.step_s, len(site)) == (pytest.approx(3600, abs=1), 72)


@pytest.mark.parametrize("winds", [(5, 6, 7, 8), (8, 8, 8, 8)])
def test_the_hour_that_comes_twice(read, winds):
    content = rows(*winds, times=[f"2021-10-31 02:{minute}" for minute in ("00", "30", "00", "30")])
    site = read(content, timezone="Europe/Copenhagen").profile
    assert (site.step_s, tuple(site.wind_speed)) == (1800, winds)
    with pytest.raises(InputError, match="daylight saving"):
        read(content)


def test_one_time_with_two_speeds(read):
    times = ["2021-01-01 00:00", "2021-01-01 00:10", "2021-01-01 00:10"]
    with pytest.raises(InputError, match=r"2021-01-01 00:10.*--where"):
        read(rows(8, 9, 10, times=times))
    assert read(rows(8, 9, 9, times=times)).profile.wind_speed.tolist() == [8, 9]


def test_several_turbines_in_one_file(read):
    with pytest.raises(InputError, match=r"2021-03-13 13:00.*--where"):
        read(FRAME.assign(Turbine=["T1"] * 36 + ["T2"] * 36).to_csv(index=False))


def test_air_near_280_is_kelvin(read):
    site = read(FRAME.assign(temperature=AIR + 273.15).to_csv(index=False)).profile
    assert_is_the_record(site)
    assert "kelvin" in site.notes[0]
    with pytest.raises(InputError, match="--temperature-unit"):
        read(with_values({"wind": WIND, "temp (degC)": AIR + 273.15}))


def test_no_temperature_asks_for_ambient_only_where_needed(read, pmsg, mmc):
    with pytest.raises(InputError, match="--ambient"):
        assess(pmsg, read(rows(8, 12, 8)).profile)
    assert assess(pmsg, read(rows(8, 12, 8), ambient=10).profile).b10_years > 0
    assert assess(mmc, read(rows(8, 12, 8)).profile).b10_years > 0


def test_a_year_of_calm(read, pmsg):
    record = read(
        with_columns(
            time=pd.date_range("2021", periods=8760, freq="1h"), wind_speed=0, temperature=5
        )
    )
    result = assess(pmsg, record.profile)
    assert result["machine diode"].spectrum.cycles_per_year == 0
    assert (
        json.loads(json.dumps([result.to_dict(), record.summary], allow_nan=False))[0]["b1_years"]
        > 0
    )
    assert record.summary["stuck"][0]["hours"] == 8760


@pytest.mark.parametrize("blank", [False, True])
def test_a_long_gap_is_in_neither_damage_nor_duration(read, pmsg, blank):
    later = FRAME.assign(
        time=TIMES + pd.to_timedelta(np.where(np.arange(72) >= 30, 500, 0), "h")
    ).set_index("time")
    record = read((later.asfreq("1h") if blank else later).to_csv())
    assert assess(pmsg, record.profile).b10_years == assess(pmsg, read(PLAIN).profile).b10_years
    assert record.summary["longest_gap_s"] == record.summary["left_out_s"] == 500 * 3600
    assert "left out" in record.profile.notes[0]


@settings(suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(
    st.lists(st.sampled_from(["kept", "blank", "absent"]), min_size=20, max_size=20),
    st.integers(0, 4),
)
def test_gaps_match_a_reference(read, fates, limit):
    fates = np.array(["kept"] * 10 + fates + ["kept"])
    series = pd.Series(WIND[:31], TIMES[:31], name="wind_speed").where(fates == "kept")
    run_length = series.isna().groupby(series.notna().cumsum()).transform("sum")
    expected = series.interpolate()[series.notna() | (run_length <= limit)]
    site = read(series[fates != "absent"].to_csv(index_label="time"), gaps=f"{limit}h").profile
    assert site.wind_speed == pytest.approx(expected.to_numpy())


@pytest.mark.parametrize(
    "part", ["Heatsink temperature", "IGBT temp (°C)", "Tower base temperature", "F"]
)
def test_no_other_temperature_is_taken_for_the_airs(read, pmsg, part):
    with pytest.raises(InputError, match="--temperature"):
        assess(pmsg, read(with_values({"wind": WIND, part: AIR + 30})).profile)
    both = read(
        with_values({"wind": WIND, part: AIR + 30, "Nacelle ambient temperature": AIR})
    ).profile
    assert_is_the_record(both)
    assert "temperature from 'Nacelle ambient temperature'" in both.notes[-1]


def test_a_column_has_one_role(read):
    assert read(with_values({"T": WIND}), wind="T").profile.temperature is None


@pytest.mark.parametrize(
    ("kilowatts", "message"), [(-100 * WIND, "as positive"), (WIND / 10, "--power-unit")]
)
def test_power_of_the_wrong_sign_or_size(read, pmsg, kilowatts, message):
    with pytest.raises(InputError, match=message):
        assess(pmsg, read(with_values({"Power (kW)": kilowatts}), ambient=5).profile)


def test_a_code_is_missing_power_and_a_like_value_is_not(read):
    site = read(
        rows(900, -99999.9, 1100, 999.5, 9999, 1000).replace("wind_speed", "Power (kW)")
    ).profile
    assert site.power_w / 1e3 == pytest.approx([900, 1000, 1100, 999.5, 999.75, 1000])


def test_step_averages_finer_rows(read):
    assert read(rows(2, 4, 6, 10), step="20min").profile.wind_speed.tolist() == [3, 8]


def test_measured_power_enters_after_the_turbine(read, pmsg):
    kilowatts = [f"{power:,.6f}" for power in 2000 * pmsg.turbine.load(WIND)]
    site = read(with_values({"Active power (kW)": kilowatts, "temperature": AIR})).profile
    assert assess(pmsg, site).b10_years == pytest.approx(
        assess(pmsg, read(PLAIN).profile).b10_years
    )
    with pytest.raises(InputError, match="--power-unit"):
        assess(pmsg, read(with_values({"P": WIND, "temperature": AIR}), power_unit="MW").profile)


def test_a_junction_temperature_enters_at_the_cycles(read, pmsg):
    site = read(PLAIN).profile
    trace = simulate(pmsg, site).junction_c["grid IGBT"]
    simulated = read(with_columns(**{"Time / s": np.arange(72) * 3600.0, "Tj": trace})).profile
    (part,) = assess(pmsg, simulated, chip="grid IGBT").components
    assert part.annual_damage == pytest.approx(
        assess(pmsg, site)["grid IGBT"].long_term.annual_damage
    )


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        (
            with_values({"ws_40m": WIND, "ws_80m": WIND}),
            {},
            "'ws_40m', 'ws_80m'. Pick one with --wind or --height",
        ),
        (with_values({"ws_40m": WIND}), {"height": 80}, "--height one of 40"),
        (with_values({"rain": WIND}), {}, "no wind speed.*'rain'"),
        (PLAIN, {"wind": "wind_sped"}, "Did you mean 'wind_speed'"),
        (PLAIN, {"where": "time=never"}, "no rows with time=never"),
        (with_columns(**VALUES), {}, "--step"),
        (with_values({"wind": WIND, "temp": AIR + 60}), {}, "--temperature-unit"),
        (rows(8, "about 9", 8), {}, "line 3: wind_speed is 'about 9'"),
        (rows(8, "9,5", 8), {}, "line 3: 3 cells under 2 headers"),
        (rows(8, 9, 8).replace("2021-01-01 00:10", "soon"), {}, "line 3: time is 'soon'"),
        (rows(8, 9, 8).replace("2021-01-01 00:00", "soon"), {}, "line 2: time is 'soon'"),
        (rows(8, 9, 8).replace("01-01 00:10", "02-30 00:10"), {}, "line 3: .*no such time"),
        (with_values({"u10": 1, "v10": 2, "u100": 3, "v100": 4}), {}, '--wind "u100,v100"'),
        (with_values({"u100": 3, "v100": 4}), {"wind": "u100"}, "one component"),
        (with_values({"Wind speed (Bft)": 4}), {}, "not a unit.*--wind-unit"),
        (PLAIN + "A footer\n2021-03-15 01:00,8,3\n", {}, "line 74: 1 cells"),
        (rows("", "MM"), {}, "no valid value"),
        ("time,wind_speed\n", {}, "no header with rows"),
        ("", {}, "no header with rows"),
        ("x" * 2**21, {}, "longer than 1 MiB"),
        ("a," * 20_000 + "\n1\n", {}, "over 10,000 columns"),
        (gzip.compress(PLAIN.encode())[:-20], {}, "cannot be read"),
        (b"PK\x03\x04 broken", {}, "cannot be read"),
        (b"PAR1 broken", {}, "cannot be read"),
    ],
    ids=lambda value: (
        value if isinstance(value, str) and len(value) < 45 and "\n" not in value else ""
    ),
)
def test_a_fault_names_the_file_the_place_and_the_remedy(read, content, options, message):
    with pytest.raises(InputError, match=f"site.csv.*{message}"):
        read(content, **options)


def test_too_many_rows_are_refused(read, monkeypatch):
    monkeypatch.setattr(text, "MAX_ROWS", 50)
    with pytest.raises(InputError, match="more than 50 rows"):
        read(PLAIN)


PIECES = [
    b",",
    b";",
    b"\t",
    b" ",
    b"\n",
    b"\r",
    b'"',
    b"#",
    b"-",
    b":",
    b"/",
    b".",
    b"9",
    b"0",
    b"99999",
    b"1e999",
    b"e",
    b"\xff",
    b"\0",
    b"time",
    b"wind",
    b"K",
    b"+01:00",
    b"",
]


@settings(
    suppress_health_check=[HealthCheck.function_scoped_fixture], max_examples=400, deadline=5000
)
@given(
    st.sampled_from(list(FORMS)),
    st.lists(
        st.tuples(st.integers(0, 250), st.integers(0, 9), st.sampled_from(PIECES)), max_size=5
    ),
    st.integers(0, 600),
)
def test_damaged_files_give_a_sound_record_or_one_message(read, form, edits, length):
    content, options = FORMS[form]
    damaged = bytearray(content.encode() if isinstance(content, str) else content)[:length]
    for place, removed, piece in edits:
        damaged[place : place + removed] = piece
    with contextlib.suppress(InputError):
        summary = json.loads(json.dumps(read(bytes(damaged), **options).summary, allow_nan=False))
        assert 0 < summary["coverage"] <= 1
