"""Units, codes and components: the values that a column's header and cells come to."""

import numpy as np
import pandas as pd
import pytest

from relcalc import InputError

WIND = np.tile([6.0, 7.5, 9.0, 11.0, 8.0, 6.5], 4)
MPH = WIND / 0.44704


def table(columns):
    rows = len(next(iter(columns.values())))
    return pd.DataFrame({"time": pd.date_range("2021-01-10", periods=rows, freq="1h"), **columns})


def test_units_joined_to_their_names(read):
    site = read(table({"WindSpeedMPH": MPH, "TemperatureF": 41})).profile
    assert site.wind_speed == pytest.approx(WIND)
    assert site.temperature == pytest.approx(5)


@pytest.mark.parametrize("name", ["Spd_80m_S", "Spd80mS", "Spd_80_m_S", "Spd_80m_W"])
def test_a_boom_does_not_override_the_titles_units(read, name):
    text = "Speeds in mph, temperatures in °F\n" + table({name: MPH, "Temp": 23}).to_csv(
        index=False
    )
    site = read(text, height=80).profile
    assert site.wind_speed == pytest.approx(WIND)
    assert site.temperature == pytest.approx(-5)


@pytest.mark.parametrize("name", ["F", "Boom_W", "Cup C"])
def test_a_last_letter_may_name_the_sensor(read, name):
    assert read(table({name: WIND}), wind=name).profile.wind_speed == pytest.approx(WIND)


def test_a_turbines_number_is_no_height(read):
    with pytest.raises(InputError, match="Give --height"):
        read(table({"WindSpeed_WT12": WIND}), hub_height=100)


def test_megawatts_are_no_wind(read):
    generation = table({"wind_generation_MW": WIND})
    assert read(generation).profile.power_w == pytest.approx(1e6 * WIND)
    with pytest.raises(InputError, match="is in MW"):
        read(generation, wind="wind_generation_MW")


def test_a_turbines_wind_and_a_lidars_deviation_are_found(read):
    site = read(table({"Turbine wind speed (m/s)": WIND, "Power (kW)": 900})).profile
    assert site.wind_speed == pytest.approx(WIND)
    lidar = {"94m Wind Speed": WIND, "94m Wind Speed Dispersion": 0.8, "94m Z-wind (m/s)": 0.1}
    assert read(table(lidar)).profile.wind_std == pytest.approx(0.8)


@pytest.mark.parametrize(
    ("unit", "cells", "expected"),
    [
        ("mph", [20, 99.9, 99.9, 20], [8.9408] * 4),
        ("knots", [18, 99, 18], [9.26] * 3),
        ("km/h", [36, 99.99, 36], [10] * 3),
        ("km/h", [90, 99, 108], [25, 27.5, 30]),
        ("0.1 m/s", [50, 99, 50], [5, 9.9, 5]),
    ],
)
def test_nines_are_a_code_unless_a_neighbour_is_like_them(read, unit, cells, expected):
    assert read(table({f"Wind ({unit})": cells})).profile.wind_speed == pytest.approx(expected)


def air(low, high):
    """A fortnight whose last day is the warmest."""
    values = np.append(np.linspace(low, (low + 3 * high) / 4, 330), np.full(6, high))
    return table({"wind": np.resize(WIND, 336), "temp": values})


@pytest.mark.parametrize(("low", "high"), [(14, 66), (-10, 53), (12, 48), (40, 49)])
def test_a_winter_in_fahrenheit_is_asked_about(read, low, high):
    with pytest.raises(InputError, match="--temperature-unit"):
        read(air(low, high))
    site = read(air(low, high), temperature_unit="F").profile
    assert site.temperature.max() == pytest.approx((high - 32) / 1.8)


def test_a_hot_summer_is_read_with_a_doubt(read):
    site = read(air(22, 45)).profile
    assert site.temperature.max() == 45
    assert any("degF" in note for note in site.notes)


@pytest.mark.parametrize(
    "names", [("Ux", "Uy", "Uz"), ("U (m/s)", "V (m/s)", "W (m/s)"), ("wind_u", "wind_v", "wind_w")]
)
def test_a_sonics_components_make_the_speed(read, names):
    columns = dict(zip(names, (0.6 * WIND, -0.8 * WIND, 0.1), strict=True))
    assert read(table(columns)).profile.wind_speed == pytest.approx(WIND)


@pytest.mark.parametrize(
    ("columns", "wind", "message"),
    [
        ({"u100": WIND, "v10": WIND}, None, "only components"),
        ({"u100": WIND, "v10": WIND}, "u100", "one component"),
        ({"u100": WIND, "v10": WIND}, "u100,v10", "different heights"),
        ({"u100": WIND - 7}, "u100", "line 2.*one component"),
        ({"wind_east": WIND - 9}, None, "one component"),
        ({"Ux": WIND, "Uz": 0.1}, "Uz", "one component"),
        ({"Ux": WIND, "Uz": 0.1}, "Ux,Uz", "not the two horizontal"),
        ({"speed": WIND, "direction": 20}, "speed,direction", "not the two horizontal"),
    ],
)
def test_one_component_is_no_speed(read, columns, wind, message):
    with pytest.raises(InputError, match=message):
        read(table(columns), wind=wind)


def test_an_axis_that_may_face_the_wind_gets_a_note(read):
    notes = read(table({"Ux": WIND, "Uy": 0.1}), wind="Ux").profile.notes
    assert any("component" in note and '"Ux,Uy"' in note for note in notes)
