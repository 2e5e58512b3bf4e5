"""Whatever holds the table, and however it is laid out, the record is the same."""

import gzip
import io
import zipfile

import numpy as np
import pandas as pd
import pytest

from relcalc import InputError, read_profile
from relcalc.readers.records.profiles import load_site

TIMES = pd.date_range("2021-03-16 23:00", periods=24, freq="10min")
WIND = np.tile([6.0, 7.5, 9.0, 11.0, 8.0, 6.5], 4)
FRAME = pd.DataFrame({"time": TIMES, "wind_speed": WIND})
PLAIN = FRAME.to_csv(index=False)
DATES = TIMES.strftime("%Y-%m-%d")
CLOCKS = TIMES.strftime("%H:%M")
DAYS = TIMES.day - 15


def assert_is_the_record(site):
    assert site.step_s == 600
    assert site.wind_speed == pytest.approx(WIND)


def timed(columns, **options):
    return pd.DataFrame({**columns, "wind_speed": WIND}).to_csv(index=False, **options)


def with_remarks(text):
    lines = text.splitlines()
    remarked = [f"{line};;Remark" for line in lines[:4]]
    return "".join(f"{line}\n" for line in remarked + lines[4:])


SMALL_TABLES = (
    "Station;Number;Height\nExample;11;90.0\n\nParameter;Kind;Unit\nWind speed;mean;m/s\n\n"
    "Start timestamp;End timestamp;Mean wind\n2000-01-01 00:00;2022-01-01 00:00;7.1\n\n"
)
LOGGER = "".join(f"Channel:\t{n}\nHeight:\t{n}0\nOffset:\t0.0\nUnits:\tV\n\n" for n in range(20))
FORMS = {
    "blank repeats": (PLAIN + FRAME.assign(wind_speed="NaN").to_csv(index=False, header=False), {}),
    "blank repeats first": (FRAME.assign(wind_speed="").to_csv(index=False) + PLAIN, {}),
    **{
        f"closing {row}": (f"{PLAIN}{row}\n", {})
        for row in [
            "Total,192",
            "Summe,192\nMittelwert,8",
            "Yhteensä,192",
            ",192",
            "Total (24),192",
        ]
    },
    "subtotals": (PLAIN.replace("\n2021-03-17 00:00", "\nSubtotal,48\n2021-03-17 00:00"), {}),
    "a total under split times": (
        timed({"Date": DATES, "Time": CLOCKS}) + "Total,,192\n",
        {},
    ),
    **{
        pattern: (timed({"Date/Time": TIMES.strftime(pattern)}), {})
        for pattern in [
            "%d %m %Y %H:%M",
            "%m %d %Y %I:%M %p",
            "%Y %m %d %H:%M",
            "%d. %m. %Y %H:%M",
            "%Y. %m. %d. %H:%M",
            "%d / %m / %Y  %H:%M",
        ]
    },
    "day number": (timed({"Day": DAYS, "Tmstamp": CLOCKS}), {}),
    "named day number": (timed({"Kello": CLOCKS, "Päivä": DAYS}), {"time": "Kello,Päivä"}),
    "day of the year": (
        timed({"Year": 2021, "DOY": TIMES.day_of_year, "HHMM": TIMES.strftime("%H%M")}),
        {},
    ),
    "spreadsheet day and clock": (timed({"Date": 44270 + DAYS, "Time": CLOCKS}), {}),
    "clock of any name": (timed({"Date": DATES, "Time (LST)": CLOCKS}), {}),
    "clock first": (timed({"Kello": CLOCKS, "Note": "x", "Date": DATES}), {}),
    "a duration is no clock": (timed({"Date": TIMES, "Stopped": "00:05:00"}), {}),
    "named clock": (timed({"Date": DATES, "Time (LST)": CLOCKS}), {"time": "Date,Time (LST)"}),
    "listed times": (timed({"Pvm": DATES, "Klo": CLOCKS}), {"time": ["Pvm", "Klo"]}),
    "small tables": (SMALL_TABLES + timed({"time": TIMES}, sep=";"), {}),
    "small tables and remarks": (
        SMALL_TABLES + with_remarks(timed({"Datum": DATES, "Tid (UTC)": CLOCKS}, sep=";")),
        {},
    ),
    "a long logger block": (LOGGER + timed({"Timestamp": TIMES, "Ch2": 1}, sep="\t"), {}),
    "a block as wide as the data": (LOGGER + timed({"Timestamp": TIMES}, sep="\t"), {}),
    "a number for a name": (
        FRAME.set_axis(["time", 80], axis=1).assign(**{"40": 1, "60": 2}).to_csv(index=False),
        {"wind": 80},
    ),
}


@pytest.mark.parametrize("form", FORMS)
def test_ordinary_files(read, form):
    content, options = FORMS[form]
    assert_is_the_record(read(content, **options).profile)


def test_a_total_is_left_out_aloud(read):
    assert "'Total' in line 26" in read(PLAIN + "Total,192\n").profile.notes[0]


def test_no_named_time_column_is_dropped(read):
    with pytest.raises(InputError, match="which part of the time is in 'Shift'"):
        read(timed({"Date": DATES, "Hour": TIMES.hour, "Shift": 1}), time="Date,Hour,Shift")


INDEXED = FRAME.set_index("time")
FRAMES = {
    "column": FRAME,
    "index": INDEXED,
    "unnamed index": INDEXED.rename_axis(None),
    "both": FRAME.set_index("time", drop=False),
    "series": INDEXED.wind_speed,
    "zone": INDEXED.tz_localize("Europe/Oslo"),
    "periods": INDEXED.to_period("10min"),
    "elapsed": INDEXED.set_axis(TIMES - TIMES[0]),
    "text": FRAME.astype(str),
    "objects": FRAME.astype(object),
    "nullable": FRAME.convert_dtypes(),
    "shuffled": FRAME.sample(frac=1, random_state=0),
    "levels in the index": FRAME.assign(turbine="T1").set_index(["turbine", "time"]),
    "levels in the header": pd.DataFrame({("wind_speed", "km/h"): 3.6 * WIND}, TIMES),
}


@pytest.mark.parametrize("form", FRAMES)
def test_a_dataframe(form, pmsg):
    before = FRAMES[form].copy()
    assert_is_the_record(read_profile(FRAMES[form]))
    assert load_site(FRAMES[form], pmsg).files == ()
    assert FRAMES[form].equals(before)


def zipped(members):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, member in members.items():
            archive.writestr(name, member)
    return content.getvalue()


def test_a_zip_archive(read):
    workbook = io.BytesIO()
    FRAME[18:].to_excel(workbook, index=False)
    members = {
        "a.csv": FRAME[:6].to_csv(index=False),
        "more/b.csv.gz": gzip.compress(FRAME[6:12].to_csv(index=False).encode()),
        "c.parquet": FRAME[12:18].to_parquet(),
        "d.xlsx": workbook.getvalue(),
        "__MACOSX/._a.csv": b"\0\5",
        "README.txt": "A mast",
    }
    site = read(zipped(members)).profile
    assert_is_the_record(site)
    assert [path.name for path in site.files] == ["site.csv"]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"CDF\x01" + bytes(99), "NetCDF.*xarray"),
        (b"\x89HDF\r\n\x1a\n" + bytes(99), "NetCDF or HDF5.*xarray"),
        (gzip.compress(b"CDF\x02" + bytes(99)), "NetCDF"),
        (zipped({"era.nc": b"CDF\x02"}), "era.nc: a NetCDF"),
        (b"GRIB\0\0\0\2", "GRIB.*xarray"),
        (b"MATLAB 5.0 MAT-file", "MATLAB.*CSV"),
        (b"7z\xbc\xaf", "Unpack"),
        (np.random.default_rng(0).bytes(5000), "binary.*CSV"),
        (np.arange(500.0).tobytes(), "binary.*CSV"),
        (zipped({}), "no table"),
        (zipped({"mimetype": "sheet"}), "OpenDocument"),
        (zipped({"a.csv": PLAIN, "b.csv": "Words"}), "b.csv: found no header"),
        (zipped({"a.csv": PLAIN})[:-30], "cannot be read"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_other_files_are_named(read, content, message):
    with pytest.raises(InputError, match=f"site.csv.*{message}"):
        read(content)


def test_a_folder_named_by_a_number_and_full_of_clutter(tmp_path, monkeypatch, pmsg):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "2021").mkdir()
    (tmp_path / "2021" / "march.csv").write_text(PLAIN)
    for name in "desktop.ini", "Thumbs.db", ".DS_Store", "~$march.xlsx", "README.md":
        (tmp_path / "2021" / name).write_bytes(b"\0\1")
    for site in read_profile(2021), read_profile("2021/*"), load_site(2021, pmsg):
        assert_is_the_record(site)


@pytest.mark.parametrize(
    "path", [None, True, b"site.csv", {"wind": [8]}, [FRAME], io.StringIO(PLAIN), WIND, PLAIN]
)
def test_what_is_no_path(path):
    with pytest.raises(InputError, match="path"):
        read_profile(path)
