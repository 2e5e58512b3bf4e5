"""Faults at seeded places in a synthetic export are removed, and true behaviour is not."""

import numpy as np
import pandas as pd
import pytest

import relcalc
from relcalc import InputError, assess, read_record
from relcalc.analysis.synthetic import synthetic_scada
from relcalc.readers.records import cleaning

POWER, WIND = "Power (kW)", "Wind speed (m/s)"
AIR, COOLANT = "Ambient temperature (degC)", "Coolant (degC)"
DAY = 144
each_seed = pytest.mark.parametrize("seed", range(3))


@pytest.fixture(scope="module")
def design():
    return relcalc.load_design("reference-2mw").replace({"capacitors": {}})


@pytest.fixture(scope="module")
def summer(design):
    """100 days, with whole-degree sensors as turbines have them."""
    year = synthetic_scada(design)[[WIND, AIR, POWER, COOLANT]]
    return year[200 * DAY : 300 * DAY].round({AIR: 0, COOLANT: 0, POWER: 1})


@pytest.fixture
def scada(summer):
    return summer.copy()


def read(table, **options):
    return read_record(table, **{"power": POWER, "coolant": COOLANT} | options)


def removed(record):
    return {(each["column"], each["check"]): each["rows"] for each in record.summary["removed"]}


def put(table, rows, column, value):
    table.loc[table.index[rows], column] = value


def places(seed, count):
    """Rows that are apart, in order."""
    return 10 + 3 * np.sort(np.random.default_rng(seed).choice(4000, count, replace=False))


def b10(design, record):
    return assess(design, record.profile, gusts=False).b10_years


def test_a_sound_record_is_left_alone_and_no_sensor_is_doubted(scada):
    for record in read(scada), read(scada, power=None):
        assert (record.removed, record.stuck) == ((), [])
    assert read(scada).profile.power_w == pytest.approx(1e3 * scada[POWER].to_numpy())


@each_seed
@pytest.mark.parametrize("options", [{}, {"coolant": None, "ambient": 15}, {"power": None}])
def test_rows_of_zeros(scada, seed, options):
    rows = places(seed, 72)
    if "ambient" in options:  # the wind alone then shows them
        rows = rows[np.minimum(*(scada[WIND].to_numpy()[rows + side] for side in (-1, 1))) >= 3]
    scada.iloc[rows] = 0
    record = read(scada, **options)
    assert set(removed(record).values()) == {len(rows)}
    assert {each.check for each in record.removed} == {"drop-out"}
    assert record.removed[0].first == str(scada.index[rows[0]])
    assert record.gaps.bridged == len(rows)


def test_zeros_in_fahrenheit(scada):
    scada[AIR] = 1.8 * scada[AIR] + 32
    scada.iloc[500:503] = 0
    assert removed(read(scada, temperature_unit="F"))["power_w", "drop-out"] == 3


@each_seed
@pytest.mark.parametrize(
    ("column", "value", "found"),
    [
        (COOLANT, -40, ("coolant_c", "jump")),
        (COOLANT, 850, ("coolant_c", "range")),
        (AIR, -40, ("temperature", "jump")),
        (POWER, 3276.7, ("power_w", "spike")),
        (POWER, -3276.8, ("power_w", "spike")),
    ],
)
def test_scattered_wrong_readings(scada, seed, column, value, found):
    rows = places(seed, 30)
    put(scada, rows, column, value)
    record = read(scada[::-1])
    assert removed(record) == {found: 30}
    if found[1] != "range":  # which names the first in the file
        assert record.removed[0].first == str(scada.index[rows[0]])
        assert not read(scada, clean=False).removed


@pytest.mark.parametrize("rows", [slice(0, 30), slice(5000, 5030), slice(-30, None)])
def test_an_open_sensor_at_any_place(scada, rows, monkeypatch):
    monkeypatch.setattr(cleaning, "_BLOCK_ROWS", 100)
    put(scada, rows, COOLANT, -40)
    assert removed(read(scada)) == {("coolant_c", "jump"): 30}


def test_a_change_across_a_gap_is_no_jump(scada):
    put(scada, slice(9000, None), AIR, scada[AIR].iloc[9000:] - 35)
    assert not read(scada.drop(scada.index[8000:9000])).removed


@each_seed
def test_the_faults_together_give_the_sound_life_and_say_so(design, summer, scada, seed):
    scada.iloc[places(seed, 72)] = 0
    put(scada, places(seed, 30) + 1, COOLANT, -40)
    as_it_is = b10(design, read(scada, clean=False))
    put(scada, places(seed, 1) + 2, POWER, 3276.7)
    result = assess(design, read(scada).profile, gusts=False)
    sound = b10(design, read(summer))
    assert result.b10_years == pytest.approx(sound, rel=0.02)
    assert as_it_is < 0.8 * sound
    for words in "Drop-outs", "72, or 0.5% of the rows", "jump", "3276.7 kW":
        assert words in " ".join(result.notes)
    with pytest.raises(InputError, match=f"in 1 of its steps, from {scada[POWER].idxmax()}"):
        b10(design, read(scada, clean=False))


def test_frozen_power_is_left_out_though_some_rows_are_blank(scada):
    put(scada, slice(1000, 1000 + 3 * DAY), POWER, 812.3)
    put(scada, slice(1050, 1400, 50), POWER, np.nan)
    record = read(scada)
    assert record.summary["left_out_s"] == 3 * 86400
    assert "for 72 hours. The first is 812.3 kW" in " ".join(record.profile.notes)
    assert not read(scada, frozen="keep").removed


@pytest.mark.parametrize("level", [812.3, -6.2, 1999.9])
def test_power_frozen_for_sixty_days_is_asked_about(scada, level):
    put(scada, slice(1000, 1000 + 60 * DAY), POWER, level)
    with pytest.raises(InputError, match=rf"{level} kW for 60 days from .*--frozen remove"):
        read(scada)
    assert len(read(scada, frozen="remove").profile) == 40 * DAY
    assert len(read(scada, frozen="keep").profile) == 100 * DAY


@pytest.mark.parametrize(
    ("level", "days"), [(0, 40), (-5.3, 5), (700, 5), (1230, 5), (2000, 5), (2003.4, 5)]
)
def test_stops_curtailment_and_rated_power_stay(scada, level, days):
    spell = slice(1000, 1000 + days * DAY)
    put(scada, spell, POWER, level)
    put(scada, spell, WIND, scada[WIND].iloc[spell] + 12)
    record = read(scada)
    assert (record.removed, record.stuck) == ((), [])


def test_rated_power_in_a_calm_is_frozen(scada):
    put(scada, slice(1000, 1000 + 5 * DAY), POWER, 2003.4)
    put(scada, slice(1200, 1220), WIND, 1.5)
    assert removed(read(scada)) == {("power_w", "frozen"): 5 * DAY}


def test_a_stop_in_freezing_calm_is_no_drop_out(scada):
    scada[AIR] -= scada[AIR].iloc[2000]
    put(scada, slice(1995, 2010), [WIND, AIR], [1.0, 0])
    scada.iloc[2000:2003] = 0
    assert not read(scada, coolant=None).removed


@pytest.mark.parametrize(("step", "rows"), [("1s", 5), ("10min", 1), ("10min", 300), ("1h", 400)])
def test_a_made_up_profile_of_steps_stays(step, rows):
    levels = np.random.default_rng(0).choice([0, 0, 1, 2, 3], 200).repeat(rows)
    columns = {WIND: 7.3 * levels, POWER: 612.3 * levels, COOLANT: 31.0 * levels, AIR: 11 * levels}
    table = pd.DataFrame(columns, pd.date_range("2021", periods=len(levels), freq=step))
    assert not read(table).removed
    assert not read(table, power=None).removed


def test_gusts_and_trips_at_one_second_stay(design):
    wind = relcalc.synthetic_wind(relcalc.Profile([6, 9, 14, 20, 12, 3], 600, [1, 2, 3, 4, 2, 1]))
    power = 2000 * design.turbine.load(wind.wind)
    power[1500:1503] = 0
    times = pd.date_range("2021", periods=len(power), freq="1s")
    table = pd.DataFrame({WIND: wind.wind, POWER: power}, times)
    assert not read(table, coolant=None).removed
    assert not read_record(table).removed


def test_energy_for_each_step(design, summer):
    energy = (summer[[POWER]] / 6).set_axis(["Production [kWh]"], axis=1)
    named = {"power": "Production [kWh]", "ambient": 15}
    site = read_record(energy, **named).profile
    assert site.power_w == pytest.approx(1e3 * summer[POWER].to_numpy())
    hourly = read_record(energy, **named, step="1h").profile
    assert hourly.power_w == pytest.approx(site.resample("1h").power_w)
    with pytest.raises(InputError, match="is an energy"):
        read_record(energy, **named, power_unit="kW")
    with pytest.raises(InputError, match="running total"):
        read_record(energy.cumsum(), **named)
    with pytest.raises(InputError, match="rows differ in length"):
        read_record(pd.concat([energy[:600:6], energy[600:]]), **named, step="1h")

    bare = energy.set_axis(["Production"], axis=1)
    with pytest.raises(InputError, match="kWh or MWh for the energy"):
        read_record(bare)
    with pytest.raises(InputError, match="--power-unit kWh"):
        b10(design, read_record(bare, power_unit="kW", ambient=15))
    assert read_record(bare, power_unit="kWh").profile.power_w == pytest.approx(site.power_w)


def test_a_smaller_turbine_is_noted(design, summer, scada):
    def notes(table):
        return " ".join(assess(design, read(table[: 20 * DAY]).profile, gusts=False).notes)

    scada[POWER] = scada[POWER].clip(upper=850)
    assert "levels off at 850 kW" in notes(scada)
    assert "levels off" not in notes(summer)


def test_gearbox_oil_is_not_taken_for_the_air(scada):
    oil = scada[[POWER]].assign(temp_1=45 + scada[POWER] / 150, Gear_Oil_Temp=35.0)
    site = read_record(oil).profile
    assert site.temperature is None
    assert site.unread["temperature"] == ("temp_1",)
    for options in {}, {"temperature_unit": "C"}:
        with pytest.raises(InputError, match="--ambient"):
            read_record(oil, temperature="temp_1", **options)
    with pytest.raises(InputError, match="part of the machine"):
        read_record(oil, temperature="Gear_Oil_Temp")
