import json
import re
import shutil
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import tomlkit
from typer.testing import CliRunner

from relcalc import InputError, calibrate, example_profile, load_design, simulate
from relcalc.analysis.calibration import write_calibrated
from relcalc.cli import app
from relcalc.resources import DATA

TRUE = {"thermostat_c": 28, "idle_rise_k": 6, "rated_rise_k": 17, "lag_s": 2000}
TRUE |= {"standstill_lag_s": 9000}


def with_coolant(design, site, loop=TRUE):
    """A synthetic coolant from a known loop, with a kelvin of noise."""
    on_the_loop = dict.fromkeys(design.in_every_converter("cooler.coolant_c"))
    coolant_c = simulate(design.replace({"cooling": loop} | on_the_loop), site).coolant_c
    return replace(site, coolant_c=coolant_c + np.random.default_rng(0).normal(size=len(site)))


def test_a_known_loop_is_found_and_the_held_back_error_is_the_noise(mmc):
    found = calibrate(mmc, with_coolant(mmc, example_profile()))
    assert found.values == pytest.approx(TRUE, rel=0.02)
    assert (found.test_rms_k, found.unidentified) == (pytest.approx(1, abs=0.03), ())
    assert found.design.converters["inverter"].cooler.coolant_c is None


def test_the_held_back_rows_do_not_steer_the_fit(pmsg, fortnight):
    site = with_coolant(pmsg, fortnight)
    found = calibrate(pmsg, site)
    spoilt_c = site.coolant_c + 20 * found.coolant_c.held_back.to_numpy()
    spoilt = calibrate(pmsg, replace(site, coolant_c=spoilt_c))
    assert (spoilt.values, round(spoilt.test_rms_k)) == (found.values, 20)


def test_what_the_record_cannot_tell_is_named(pmsg, fortnight):
    never_stops = replace(fortnight, wind_speed=fortnight.wind.clip(4, 20))
    found = calibrate(pmsg, with_coolant(pmsg, never_stops, TRUE | {"thermostat_c": -20}))
    assert found.unidentified == ("thermostat_c", "standstill_lag_s")
    assert (found.values["standstill_lag_s"], round(found.test_rms_k)) == (5400, 1)
    assert "assumed: thermostat_c, standstill_lag_s" in found.design.cooling.source


def test_a_record_with_no_coolant_is_refused(pmsg, fortnight):
    with pytest.raises(InputError, match="--coolant"):
        calibrate(pmsg, fortnight)


def test_the_command_writes_a_copy_that_still_finds_its_chips(mmc, fortnight, tmp_path):
    site = with_coolant(mmc, fortnight)
    original = tmp_path / "mmc.toml"
    out = tmp_path / "a/b.toml"
    columns = {"wind_speed": site.wind, "temperature": site.temperature, "Water": site.coolant_c}
    times = pd.date_range("2021", periods=len(site), freq="10min", name="time")
    pd.DataFrame(columns, times).to_csv(tmp_path / "site.csv")
    shutil.copy(DATA / "devices" / "5sna-1200g450350-igbt.toml", tmp_path / "mine.toml")
    text = (DATA / "designs" / "mmc-30mw.toml").read_text("utf-8")
    original.write_text(text.replace("5sna-1200g450350-igbt", "mine.toml"), "utf-8")

    def run(out, *options):
        words = ["calibrate", original, "--profile", tmp_path / "site.csv", "--coolant", "Water"]
        return CliRunner().invoke(app, [*map(str, words), "--out", str(out), *options])

    summary = json.loads(run(out, "--json").stdout)
    copy = load_design(out)
    assert copy.cooling.model_dump(exclude={"source"}) == summary["cooling"]
    assert (copy.devices, copy.converters["inverter"].cooler.coolant_c) == (mmc.devices, None)
    assert "Calibrated to the coolant of site.csv" in copy.cooling.source
    assert "Calibrated" in copy.source
    assert out.read_text("utf-8").startswith("# The inverter")
    assert "quarter held back" in run(out).stdout
    assert run(original).exit_code == 2


@pytest.fixture(scope="module")
def fitted(mmc, fortnight):
    return calibrate(mmc, with_coolant(mmc, fortnight))


@pytest.mark.parametrize(
    "cooling",
    [
        "cooling.thermostat_c = 30",
        "cooling.thermostat_c = 30\ncooling.lag_s = 900",
        "cooling = { thermostat_c = 30 }",
    ],
)
def test_a_loop_among_the_top_level_keys_is_replaced(fitted, tmp_path, cooling):
    text = (DATA / "designs" / "mmc-30mw.toml").read_text("utf-8")
    (tmp_path / "old.toml").write_text(re.sub(r"(?m)^(?=name =)", cooling + "\n", text), "utf-8")
    assert load_design(tmp_path / "old.toml").cooling.thermostat_c == 30
    write_calibrated(fitted, tmp_path / "old.toml", tmp_path / "new.toml", [])
    assert load_design(tmp_path / "new.toml").cooling == fitted.design.cooling


@pytest.mark.parametrize(
    "spoil", [lambda text: text + "[", lambda text: text.replace("\nlag_s", "\n#")]
)
def test_a_copy_that_is_not_the_calibrated_design_is_not_written(
    fitted, tmp_path, monkeypatch, spoil
):
    monkeypatch.setattr(tomlkit, "dumps", lambda document: spoil(document.as_string()))
    out = tmp_path / "new.toml"
    out.write_text("as it was")
    with pytest.raises(InputError, match=r"nothing is written.* thermostat_c = 2"):
        write_calibrated(fitted, DATA / "designs" / "mmc-30mw.toml", out, [])
    assert [path.read_text() for path in tmp_path.iterdir()] == ["as it was"]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda site: {"coolant_c": site.coolant_c + 70}, "thermostat_c would pass 75"),
        (lambda site: {"coolant_c": np.full(len(site), 40.0)}, "give each cooler a coolant_c"),
        (lambda site: {"wind_speed": site.wind.clip(0, 5)}, "reaches only .* of the rating"),
    ],
)
def test_a_record_that_no_loop_explains_is_refused(pmsg, fortnight, change, message):
    site = with_coolant(pmsg, fortnight)
    with pytest.raises(InputError, match=message):
        calibrate(pmsg, replace(site, **change(site)))
