"""Gusts in every answer: the default of version 2, against finer runs and true fast power."""

import json
from dataclasses import replace
from pathlib import Path

import brute_force
import numpy as np
import pandas as pd
import pytest
from typer.testing import CliRunner

import relcalc
from relcalc import InputError, Profile, assess, load_design, simulate
from relcalc.cli import app
from relcalc.engine.loading import LoadSource
from relcalc.engine.settings import checked_settings

STORED = Path(__file__).parents[1] / "releases" / "0.2.0"
REFERENCE = load_design("reference-2mw")
# With three grid modules and no capacitors, gusts alone set the life.
LEAN = REFERENCE.replace({"converters.grid.parallel_modules": 3, "capacitors": {}})
DESIGNS = {
    "reference": REFERENCE,
    "fast cooling": LEAN.replace({"converters.grid.cooler.time_constant_s": [1]}),
    "doubly-fed": load_design("dfig-2mw").replace({"counting": {}, "turbine.cuts": {}}),
    "mmc": load_design("mmc-30mw"),
}


@pytest.fixture(scope="module")
def season():
    year = relcalc.example_profile(REFERENCE)
    return replace(year, **{key: values[: 60 * 144] for key, values in year.channels.items()})


def headline(*arguments):
    run = CliRunner().invoke(app, ["assess", *map(str, arguments)])
    assert run.exit_code == 0, run.output
    return run.stdout


def test_version_2_adds_gusts_and_gives_the_life_without_them(fortnight):
    gusty, means = assess(LEAN, fortnight), assess(LEAN, fortnight, gusts=False)
    assert (gusty.gusts.step_s, gusty.gusts.source) == (15, "the wind's recorded deviation")
    assert gusty.settings["power_model"] == "rotor"
    assert gusty.b10_without_gusts_years == means.b10_years > 3 * gusty.b10_years
    assert (gusty.leaves_out_gusts, means.leaves_out_gusts) == (False, True)
    assert assess(LEAN, fortnight, **json.loads(json.dumps(gusty.settings))).to_dict() == (
        gusty.to_dict()
    )


def test_the_default_follows_the_version_and_the_key_overrides_it(fortnight):
    def has_gusts(changes, **options):
        return assess(LEAN.replace(changes), fortnight, **options).gusts is not None

    assert has_gusts({"turbulence": {}})
    assert not has_gusts({"turbulence": {}, "format_version": 1})
    assert has_gusts({"turbulence": {}, "format_version": 1}, gusts=True)
    assert has_gusts({"format_version": 1})
    assert not has_gusts({"turbulence.gusts": False})


def test_a_stored_design_warns_and_can_be_given_gusts():
    stored = STORED / "designs/reference-2mw.toml", "--profile", STORED / "sites/autumn.csv"
    short_answer = headline(*stored)
    assert "left out, so the life may be many times too long: add --gusts" in short_answer
    assert "A version 1 design has none by default." in short_answer
    assert "the means alone give 290 years" in headline(*stored, "--gusts")
    assert "drop --no-gusts" in headline("reference-2mw", *stored[1:], "--no-gusts")


@pytest.mark.parametrize("name", ["pmsg-2mw", "dfig-2mw", "mmc-30mw", "sic-chb-5mw"])
def test_the_papers_designs_turn_gusts_off_by_name(name):
    assert load_design(name).turbulence.gusts is False


def test_a_named_power_model_is_kept_and_a_farm_gets_its_own(fortnight, mmc):
    assert assess(LEAN, fortnight, power_model="curve").leaves_out_gusts
    static = assess(LEAN, fortnight, power_model="curve", gusts=True)
    assert static.b10_years < assess(LEAN, fortnight).b10_years / 1.3
    assert assess(mmc, fortnight, gusts=True).settings["power_model"] == "stochastic"


def test_options_that_contradict_are_refused(fortnight):
    with pytest.raises(InputError, match="Give only one"):
        assess(LEAN, fortnight, gusts=False, regenerate="1s")
    with pytest.raises(InputError, match="True or False"):
        assess(LEAN, fortnight, gusts="no")
    junction = Profile(None, 600, junction_c=[40, 90, 40])
    assert not assess(LEAN, junction).leaves_out_gusts
    with pytest.raises(InputError, match="no wind"):
        assess(LEAN, junction, gusts=True)


def test_simulate_keeps_the_records_step_unless_asked(fortnight):
    assert len(simulate(LEAN, fortnight).load) == len(fortnight)
    assert len(simulate(LEAN, fortnight, gusts=True).load) == 40 * len(fortnight)


def test_every_analysis_has_the_gusts(fortnight, tmp_path):
    day = replace(fortnight, **{key: values[:288] for key, values in fortnight.channels.items()})
    result = assess(LEAN, day)
    assert relcalc.daily_damage(result).sum() == pytest.approx(result.life_used, rel=0.01)
    assert relcalc.uncertainty_budget(LEAN, day).b10_years == result.b10_years
    sizing = relcalc.size(LEAN, "converters.grid.parallel_modules", [3], day)
    assert sizing.trials["b10_years"][3] == result.b10_years

    times = pd.date_range("2021", periods=len(day), freq="10min", name="time")
    pd.DataFrame(day.channels, times).to_csv(tmp_path / "site.csv")
    for gusts, expected in (None, result.b10_years), (False, result.b10_without_gusts_years):
        table = relcalc.assess_fleet(LEAN, tmp_path / "site.csv", tmp_path / "out", gusts=gusts)
        assert table["b10_years"][0] == pytest.approx(expected)
        assert table["b10_without_gusts_years"][0] == pytest.approx(result.b10_without_gusts_years)


@pytest.mark.slow
@pytest.mark.parametrize("name", DESIGNS)
def test_the_default_is_near_a_run_at_1_s_and_hourly_rows_near_10_minute_ones(name, season):
    design = DESIGNS[name]
    fine = assess(design, season, gusts=True, regenerate="1s").worst_chip
    default = assess(design, season, gusts=True)[fine.name].annual_damage
    assert default == pytest.approx(fine.annual_damage, rel=0.1)
    for rows in season.resample("1h"), season.resample("3h"), replace(season, wind_std=None):
        damage = assess(design, rows, gusts=True)[fine.name].annual_damage
        assert damage == pytest.approx(default, rel=1 / 3)


@pytest.mark.parametrize("row_s", [60, 600, 3600])
@pytest.mark.parametrize("recorded", [True, False])
def test_rows_of_power_give_the_damage_of_the_fast_power_behind_them(fortnight, row_s, recorded):
    """The fast power is synthetic, from the Kaimal spectrum, which the gusts do not share."""
    wind = relcalc.synthetic_wind(fortnight.scale_to_mean(9), "2s")
    fast = Profile(None, 2, power_w=2e6 * simulate(LEAN, wind).load).with_ambient(15)
    rows = fast.resample(row_s)
    rows = rows if recorded else replace(rows, power_std_w=None)
    assert 0.5 < assess(LEAN, fast).b10_years / assess(LEAN, rows).b10_years < 2


def test_an_iec_class_is_used_only_where_it_is_named_and_nothing_is_recorded(fortnight):
    bare, named = replace(fortnight, wind_std=None), LEAN.replace({"turbulence.iec_class": "B"})
    assert "neighbouring" in assess(LEAN, bare).gusts.source
    assert "IEC" in assess(named, bare).gusts.source
    assert "recorded" in assess(named, fortnight).gusts.source


@pytest.mark.parametrize("begins_s", [20, 300, 500])
@pytest.mark.parametrize("load", [1.0, 0.6])
@pytest.mark.parametrize("with_speed", [False, True])
def test_one_stop_that_begins_inside_a_row_stays_one_stop(begins_s, load, with_speed):
    running = np.ones(86400)
    running[36000 + begins_s : 39600 + begins_s] = 0
    rpm = LEAN.generator_rpm(np.array(load)) * running if with_speed else None
    fast = Profile(None, 1, power_w=2e6 * load * running, generator_rpm=rpm).with_ambient(15)
    truth, rows = assess(LEAN, fast), fast.resample(600)
    for record in rows, replace(rows, power_std_w=None):
        result = assess(LEAN, record)
        assert result.b10_years == pytest.approx(truth.b10_years, rel=0.1)
        assert result.worst_chip.peak_c == pytest.approx(truth.worst_chip.peak_c, abs=2)


def gusty_scada(rows=200):
    random = np.random.default_rng(1)
    load = random.uniform(0.05, 0.95, rows)
    load[50:60] = 0
    rpm = LEAN.generator_rpm(load) * random.uniform(0.9, 1, rows) * (load > 0)
    deviation_w = 2e5 * (load > 0) * random.uniform(0.5, 1, rows)
    channels = {"power_w": 2e6 * load, "power_std_w": deviation_w, "generator_rpm": rpm}
    return Profile(None, 600, **channels).with_ambient(15)


def test_the_speed_follows_the_gusts_and_keeps_its_recorded_mean():
    scada = gusty_scada()
    source = LoadSource(LEAN, scada, checked_settings(power_model="curve", gusts=True))
    (loading,) = source.stream(10**6)
    rpm = loading.corners.interpolate(source.nodes.values["generator_rpm"]).reshape(-1, 40)[:49]
    load = loading.load.reshape(-1, 40)[:49]
    assert rpm.mean(axis=1) == pytest.approx(scada.generator_rpm[:49], rel=0.01)
    assert np.corrcoef(*((x - x.mean(axis=1)[:, None]).ravel() for x in (rpm, load)))[0, 1] > 0.6


@pytest.mark.parametrize("step", [600, 3600])
def test_chunks_and_threads_change_nothing(fortnight, step):
    for record in replace(fortnight, wind_std=None), gusty_scada(204):
        rows = record.resample(step)
        whole, chunked = (
            assess(LEAN, rows, threads=1),
            assess(LEAN, rows, chunk_size=500, threads=3),
        )
        pd.testing.assert_frame_equal(chunked.table(), whole.table(), rtol=1e-9)


def test_power_at_the_rating_keeps_its_deviation_up_to_the_maximum_or_the_overshoot():
    rows = Profile(None, 600, power_w=[2e6] * 20, power_std_w=[0.24e6] * 20).with_ambient(15)
    cases = [
        (REFERENCE, rows, 1.18),
        (REFERENCE.replace({"turbulence.overshoot": 0.1}), rows, 1.1),
        (REFERENCE, replace(rows, power_max_w=np.full(20, 2.3e6)), 1.15),
    ]
    for design, record, highest in cases:
        load = simulate(design, record, gusts=True).load
        assert (load.mean(), load.std(), load.max()) == pytest.approx((1, 0.12, highest), rel=0.01)


def test_an_instant_cut_out_acts_on_the_rows_and_not_on_the_gusts(dfig, fortnight):
    stormy = fortnight.scale_to_mean(17)
    running = simulate(dfig, stormy).load > 0
    gusty = simulate(dfig, stormy, gusts=True).load.reshape(len(stormy), -1) > 0
    assert (stormy.wind > 25).any()
    assert (gusty == running[:, None]).all()


@pytest.mark.slow
def test_the_error_near_synchronous_speed_is_as_the_evidence_states():
    found = brute_force.near_synchronous_speed()
    worst = found.loc[found.brute_force.idxmax()]
    assert worst.engine / worst.brute_force == pytest.approx(0.45, abs=0.05)
    assert worst.brute_peak_c - worst.engine_peak_c == pytest.approx(4.6, abs=0.5)
