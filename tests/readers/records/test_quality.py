"""The notes that a sound file can still deserve."""

import numpy as np
import pandas as pd
import pytest

from relcalc import InputError, read_record


def hours(count, **columns):
    times = pd.date_range("2021-01-01", periods=count, freq="1h")
    return pd.DataFrame({"wind_speed": 9 + 3 * np.sin(np.arange(count)), **columns}, times)


def notes(frame, word, **options):
    return [note for note in read_record(frame, **options).profile.notes if word in note]


def test_a_low_wind_is_not_a_hubs():
    low = hours(24).set_axis(["WS10M"], axis=1)
    assert "at 10 m" in notes(low, "--hub-height")[0]
    assert notes(hours(24), "--hub-height", height=10)
    assert not notes(low, "--hub-height", hub_height=80)
    assert not notes(hours(24), "--hub-height", height=80)


@pytest.mark.parametrize("scale", [1, 1e-3, -1])
def test_long_standstill_points_to_the_power(scale):
    frame = hours(1000)
    frame["Power"] = scale * frame.wind_speed**3
    frame.iloc[500:503, 1] = 0
    frame.iloc[600:700, 1] = -9999
    assert "standstill" not in notes(frame, '--power "Power"')[0]
    frame.iloc[100:148, 1] = scale * -3
    (note,) = notes(frame, '--power "Power"')
    assert "51 hours" in note


def test_standing_in_a_calm_is_no_standstill():
    assert not notes(hours(100, power=0).assign(wind_speed=2.0), "standstill")


@pytest.mark.parametrize("last", ["8,about 900", "8"])
def test_a_fault_in_the_unused_power_stops_nothing(read, last):
    text = hours(24, power=900).to_csv() + f"2021-01-02 00:00:00,{last}\n"
    assert len(read(text).profile) == 25


def test_every_stuck_spell_counts():
    frame = hours(200)
    frame.iloc[10:22] = 0
    frame.iloc[50:70] = 4
    frame.iloc[100:116] = 0
    (stuck,) = read_record(frame).summary["stuck"]
    assert (stuck["value"], stuck["hours"], stuck["total_hours"]) == (4, 20, 48)
    assert [spell["start"][8:13] for spell in stuck["spells"]] == ["01 10", "03 02", "05 04"]
    assert notes(frame, "3 spells, for 48 hours")


@pytest.mark.parametrize("blank", [False, True])
def test_years_without_a_summer(blank):
    frame = hours(2 * 8760)
    assert not notes(frame, "season")
    kept = ~frame.index.month.isin([6, 7, 8])
    frame = frame.where(pd.Series(kept, frame.index), axis=0) if blank else frame[kept]
    assert "from June, July, August." in notes(frame, "season")[0]


def test_a_dead_coolant_sensor_is_doubted_and_a_thermostat_is_not():
    frame = hours(400, temperature=10 + np.sin(np.arange(400)), water=0.0)
    assert notes(frame, "coolant_c stays at 0 for 400 hours", coolant="water")
    assert notes(frame, "colder than the air in 100%", coolant="water")
    frame["water"] = np.repeat([38, 39, 38, 37], 100)
    assert not notes(frame, "stays", coolant="water") + notes(frame, "colder", coolant="water")


def test_the_coolant_can_have_a_unit_of_its_own():
    frame = hours(24, temperature=20.0, water=104.0)
    with pytest.raises(InputError, match="with --coolant-unit"):
        read_record(frame, coolant="water")
    site = read_record(frame, coolant="water", coolant_unit="F").profile
    assert (site.coolant_c[0], site.temperature[0]) == (40, 20)
