from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from typer.testing import CliRunner

from relcalc import InputError, Profile, assess, example_profile, load_design, read_profile
from relcalc.cli import app
from relcalc.engine.misfit import misfit_notes
from relcalc.output.answer import verdict
from relcalc.thermal.network import ThermalRunawayError

REFERENCE = load_design("reference-2mw")
YEAR = example_profile()
# A synthetic 2 MW turbine on the example year.
POWER_W = 2e6 * REFERENCE.turbine.load(YEAR.wind)
DAY = 144


def misfits(profile, design=REFERENCE):
    return " ".join(misfit_notes(design, profile))


def measured(power_w, step_s=600, dates_s=None):
    return Profile(None, step_s, power_w=power_w, dates_s=dates_s)


@pytest.mark.parametrize(
    "name", ["reference-2mw", "pmsg-2mw", "dfig-2mw", "mmc-30mw", "sic-chb-5mw"]
)
def test_a_built_in_design_fits_its_wind_and_its_own_power(name):
    design = load_design(name)
    year = example_profile(design)
    power_w = design.turbine.total_power_w * design.turbine.load(year.wind)
    assert misfits(year, design) == ""
    assert misfits(measured(power_w, year.step_s, year.dates_s), design) == ""


@pytest.mark.parametrize("days", [2, 7, 30, 61])
def test_no_stretch_of_a_fitting_record_raises_an_alarm(days):
    for first in range(0, 365 - days, 3):
        stretch = POWER_W[first * DAY : (first + days) * DAY]
        assert misfits(measured(stretch, dates_s=YEAR.dates_s)) == "", first


def test_a_smaller_turbine_opens_the_answer_with_its_remedy():
    site = measured(0.775 * POWER_W[: 14 * DAY], dates_s=YEAR.dates_s).with_ambient(10)
    result = assess(REFERENCE, site, gusts=False)
    caption, text = next(verdict(result))
    assert caption == "Does not fit"
    assert "levels off at 1,550 kW" in text
    assert text.endswith("relcalc design --rating 1.55MW --generator pmsg --out mine.toml")
    assert result.to_dict()["misfits"] == [text] == [result.notes[0]]
    assert misfits(site, REFERENCE.replace({"turbine.derating": 0.2})) == ""


def test_a_long_record_should_reach_the_rating_unless_its_rows_are_days():
    power_w = 0.775 * POWER_W
    assert "tops out at 1,550 kW in all of 61 days" in misfits(measured(power_w[: 61 * DAY]))
    assert misfits(measured(power_w[: 59 * DAY])) == ""
    assert misfits(measured(power_w).resample("1d")) == ""
    power_w[1000] = 2e6  # one stray reading
    assert "1,550 kW" in misfits(measured(power_w))


@pytest.mark.parametrize(
    ("header", "highest", "warned"),
    [("Wind speed", 17, True), ("Wind speed", 11, False), ("Wind speed (km/h)", 30, False)],
)
def test_the_wind_in_the_file_shows_that_a_short_record_should(header, highest, warned):
    table = pd.DataFrame(
        {
            "time": pd.date_range("2021-03-01", periods=DAY, freq="10min"),
            header: np.linspace(4, highest, DAY),
            "Power (kW)": np.linspace(50, 1500, DAY),
        }
    )
    text = misfits(read_profile(table, power="Power (kW)"))
    assert "though the wind reaches 16 m/s" in text if warned else text == ""


def test_a_larger_turbine_is_warned_of_and_then_refused(dfig, mmc):
    assert misfits(measured(1.03 * POWER_W)) == ""
    assert "--rating 2.3MW --generator dfig" in misfits(measured(1.15 * POWER_W), dfig)
    assert "turbine.count" in misfits(measured(1.15 * 15 * POWER_W), mmc)
    with pytest.raises(InputError, match=r"relcalc design --rating 3\.6MW --generator pmsg"):
        assess(REFERENCE, measured(1.8 * POWER_W).with_ambient(10))


def test_gusts_may_pass_the_rating():
    gusty_w = 2e6 * (1 + 0.2 * np.sin(np.arange(3600) / 10))
    assert misfits(measured(gusty_w, step_s=1)) == ""


def test_a_year_of_wind_should_reach_the_rating():
    weak = replace(YEAR, wind_speed=YEAR.wind / 3.6)
    assert "--wind-unit" in misfits(weak)
    assert misfits(YEAR.scale_to_mean(4)) == ""


def test_a_generator_that_is_far_too_small(dfig):
    larger = {"turbine.rated_power_w": 4.2e6}
    # 1.573 mH times 2.1 times its rated 3302 A, over a flux linkage of 8.239 Wb peak.
    assert "1.3 times its short-circuit current" in misfits(YEAR, REFERENCE.replace(larger))
    assert "--rating 4.2MW --generator dfig" in misfits(YEAR, dfig.replace(larger))
    scaled = REFERENCE.replace(larger | {"generator.stator_inductance_h": 1.573e-3 / 2.1})
    assert misfits(YEAR, scaled) == ""
    with pytest.raises(InputError, match=r"far too small for 15,000 kW.*--rating 15MW"):
        REFERENCE.replace({"turbine.rated_power_w": 15e6, "turbine.rotor.radius_m": 120})


def test_like_converters_on_one_side():
    twins = REFERENCE.replace({"converters.second": REFERENCE.converters["grid"]})
    assert "grid and second each carry the whole power" in misfits(YEAR, twins)
    assert "lines = 2" in misfits(YEAR, twins)
    overloaded = twins.replace({"converters.second.cooler.resistance_k_per_w": [1.0]})
    with pytest.raises(ThermalRunawayError, match="lines = 2"):
        assess(overloaded, Profile([15.0] * 3, 3600).with_ambient(20), gusts=False)


@pytest.mark.parametrize("command", ["assess", "budget", "improve", "compare pmsg-2mw"])
def test_every_answer_says_once_that_the_design_does_not_fit(command, tmp_path):
    times = pd.date_range("2021-01-01", periods=24, freq="h", name="time")
    pd.DataFrame({"power_kw": np.linspace(100, 2300, 24)}, times).to_csv(tmp_path / "site.csv")
    site = ["--profile", str(tmp_path / "site.csv"), "--ambient", "10", "--no-gusts"]
    printed = CliRunner().invoke(app, [*command.split(), "reference-2mw", *site]).stdout
    assert " ".join(printed.split()).count("2,000 kW of reference-2mw") == 1
