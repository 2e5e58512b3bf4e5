import json

import numpy as np
import pytest
from typer.testing import CliRunner

from relcalc import InputError, Profile, assess, improve, load_design
from relcalc.cli import app
from relcalc.design import GENERIC
from relcalc.output import decisions, plots, result_plots


@pytest.fixture(scope="module")
def lean(fortnight):
    """Its grid side fails first under one model, and its machine side under the others."""
    design = load_design("reference-2mw").replace(
        {"converters.machine.parallel_modules": 5, "converters.grid.parallel_modules": 3}
    )
    steps = []
    return improve(design, fortnight, seed=2, progress=lambda *step: steps.append(step)), steps


def changed_keys(option):
    return {key.rpartition(".")[2] for key in option.changes}


def test_an_option_applied_by_hand_gives_its_figures(lean, fortnight):
    found, _ = lean
    before = found.result
    for option in json.loads(json.dumps(found.to_dict(), allow_nan=False))["options"][::4]:
        after = assess(before.design.replace(option["changes"]), fortnight, seed=2)
        ratios = {law: after.b10_by_law[law] / life for law, life in before.b10_by_law.items()}
        assert option["ratio_by_law"] == pytest.approx(ratios)
        energies = after.energy_mwh_per_year, before.energy_mwh_per_year
        assert option["energy_ratio"] == pytest.approx(energies[0] / energies[1])


def test_every_lever_is_ranked_and_only_three_are_an_operators(lean):
    found, _ = lean
    assert found.table()["least_ratio"].is_monotonic_decreasing
    keys = {True: set(), False: set()}
    for option in found.options:
        keys[option.needs_hardware] |= changed_keys(option)
        costs_energy = bool(changed_keys(option) & {"derating", "ramp_limit_per_min"})
        assert (option.energy_ratio < 1) == costs_energy
    assert keys[False] == {"thermostat_c", "derating", "ramp_limit_per_min"}
    assert keys[True] == {
        "parallel_modules",
        "modulation",
        "switching_hz",
        "resistance_k_per_w",
        "current_imbalance",
    }


def test_a_pair_relieves_both_limiting_parts(lean):
    found, _ = lean
    rivals = found.result.rivals
    assert rivals
    best = found.options[0]
    assert {key.split(".")[1] for key in best.changes} == {"machine", "grid"}
    alone = found.table()["least_ratio"][list(best.pair_of)]
    assert best.least_ratio > 1.2 * alone.max()
    assert decisions.option_labels(found)[0].endswith("together")


def test_progress_counts_at_most_17_assessments(lean):
    found, steps = lean
    done = [count for count, _ in steps]
    assert done == list(range(1, len(found.options) + 2))
    assert steps[-1][0] == steps[-1][1] <= 17


def test_what_cannot_be_tried_is_said(dfig):
    site = Profile([6.0, 12, 8, 11], 3600, coolant_c=[40.0] * 4).with_ambient(10)
    found = improve(dfig.replace({"turbine.derating": 0.95, "cooling": {}}), site)
    notes = " ".join(found.notes)
    for words in "Not possible: derating", "measured coolant", "ramp limit is not tried":
        assert words in notes
    assert all(option.needs_hardware for option in found.options)
    with pytest.raises(InputError, match="junction temperature"):
        improve(dfig, Profile(None, 1, junction_c=[40, 80]))


def test_a_parked_converter_gains_nothing_and_still_has_a_figure(sic, steady_wind):
    found = improve(sic, steady_wind(0.0, samples=3))
    assert next(decisions.improvement_verdict(found)).startswith("No change")
    assert plots.png(result_plots.gain_against_energy(found).figure)


def test_the_figure_shows_each_options_gain_and_price(lean):
    found, _ = lean
    _, price = result_plots.gain_against_energy(found).figure.axes
    drawn = [line.get_xydata()[0] for line in price.lines[: len(found.options)]]
    expected = [(100 * (1 - each.net_energy_ratio), each.least_ratio) for each in found.options]
    assert np.array(drawn) == pytest.approx(np.array(expected))


def test_the_commands(tmp_path):
    rows = "".join(f"2021-01-01 {hour:02}:00,{4 + hour % 7 * 1.5},10\n" for hour in range(24))
    (tmp_path / "site.csv").write_text("time,wind_speed,temperature\n" + rows)

    def run(*words):
        return CliRunner().invoke(app, [*map(str, words), "--profile", str(tmp_path / "site.csv")])

    told = run("improve", "sic-chb-5mw", "--report", tmp_path / "page.html")
    assert "surest gain" in told.stdout
    assert "100%" in told.stderr
    assert "What each change gains and costs" in (tmp_path / "page.html").read_text("utf-8")
    assert run("improve", "sic-chb-5mw", "--report", tmp_path / "site.csv").exit_code == 2
    assert json.loads(run("improve", "sic-chb-5mw", "--json").stdout)["options"][0]["holds"]

    same = json.loads(run("compare", "sic-chb-5mw", "sic-chb-5mw", "--json").stdout)
    assert {*same["ratio_by_law"].values(), same["energy_ratio"]} == {1}
    assert "MWh a year" in run("compare", "sic-chb-5mw", "pmsg-2mw").stdout
    refused = run("size", "sic-chb-5mw", "--key", "name")
    assert (refused.exit_code, "holds no number" in refused.stderr) == (2, True)


def test_an_answer_on_a_generic_design_says_so(sic, steady_wind):
    found = improve(sic.replace({"generic": True}), steady_wind(9.0, samples=3))
    assert found.to_dict()["generic"]
    assert GENERIC in decisions.improvement_notes(found)
    assert GENERIC in decisions.comparison_notes(found.options[0])
