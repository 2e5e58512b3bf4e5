import numpy as np
import pytest

from relcalc import (
    InputError,
    Lesit,
    Profile,
    assess,
    load_design,
    monte_carlo,
    shared_law_lives,
    simulate,
    uncertainty_budget,
)
from relcalc.analysis.budget import sobol_indices


def test_the_ends_are_plain_assessments(sic, fortnight):
    budget = uncertainty_budget(sic, fortnight)
    cases = budget.cases.set_index(["source", "case"]).b10_years
    weaker = {f"converters.{name}.cooler.resistance_k_per_w": [0.12] for name in sic.converters}
    expected = {
        ("choice of law", "LESIT"): assess(sic.replace({"laws.skim63": Lesit()}), fortnight),
        ("cooling", "× 1.2"): assess(sic.replace(weaker), fortnight),
        ("mean wind", "× 1.1"): assess(sic, fortnight.scale_to_mean(1.1 * fortnight.wind.mean())),
        ("sampling interval", "3 h"): assess(sic, fortnight.resample(10800)),
        ("part scatter", "0%"): assess(
            sic.replace({"scatter": {"range": 0, "mean": 0}}), fortnight
        ),
    }
    for case, result in expected.items():
        assert cases[case] == pytest.approx(result.b10_years)
    assert budget.ranges.ratio["law's constant"] == pytest.approx(4)
    bounding = cases["choice of law"].drop("LESIT")
    assert budget.ranges.ratio["choice of law"] == bounding.max() / bounding.min()
    assert budget.ranges.ratio.is_monotonic_decreasing
    assert budget.sobol.first_order.sum() == pytest.approx(1, abs=0.03)


def test_the_converters_own_inputs_and_the_gusts_are_varied(fortnight):
    design = load_design("reference-2mw")
    wind, deviation = fortnight.wind[:144], fortnight.wind_std[:144]
    site = Profile(wind, 600, deviation).with_ambient(10)
    budget = uncertainty_budget(design, site, sobol=False)
    assert budget.sobol.empty
    cases = budget.cases.set_index(["source", "case"]).b10_years
    every = design.in_every_converter
    expected = {
        ("switching loss", "× 1.3"): {
            f"devices.{name}.switching_loss_factor": 1.3 for name in design.devices
        },
        ("current imbalance", "20%"): dict.fromkeys(every("current_imbalance"), 0.2),
        ("grid voltage", "× 0.9"): {"grid.phase_peak_v": 0.9 * 563},
        ("cooler time constant", "× 3"): dict.fromkeys(every("cooler.time_constant_s"), (30,)),
    }
    for case, changes in expected.items():
        by_hand = assess(design.replace(changes), site).b10_years
        assert cases[case] == pytest.approx(by_hand) != budget.b10_years
    gustier = Profile(wind, 600, 1.2 * deviation).with_ambient(10)
    assert cases["gust size", "× 1.2"] == pytest.approx(assess(design, gustier).b10_years)


def test_the_size_factor_scales_gusts_in_measured_power_too(pmsg):
    site = Profile(None, 600, power_w=[1e6] * 9, power_std_w=[1e5] * 9).with_ambient(10)
    larger = pmsg.replace({"turbulence.size_factor": 1.5})
    assert simulate(larger, site, gusts=True).load.std() == pytest.approx(0.075)


def test_an_input_that_cannot_act_or_is_refused_is_left_out(dfig, steady_wind):
    bank = dfig.capacitors["filter"]
    volts = bank.nominal_v([dfig.converters[name] for name in bank.converters], dfig.grid)
    tight = dfig.replace({"capacitors.filter.capacitor.rated_v": 1.01 * volts})
    site = steady_wind(9.0, samples=1, step_s=1)
    budget = uncertainty_budget(tight, site, sobol=False)
    assert {"grid voltage", "gust size"}.isdisjoint(budget.ranges.index)
    assert "grid voltage is not varied" in budget.notes[0]
    with pytest.raises(InputError, match="capacitor rated"):
        uncertainty_budget(tight, site, spans={"grid voltage": (1, 1.1)})


def test_sobol_indices_of_nine_inputs_have_a_closed_form():
    # Each slope b adds b^2 / 3 to the variance, and the product adds 1 / 9.
    slopes = dict(zip("abcdefghi", np.linspace(3, 0.2, 9), strict=True))

    def life(inputs):
        return np.exp(sum(slopes[key] * x for key, x in inputs.items()) + inputs["a"] * inputs["b"])

    table, _ = sobol_indices(life, dict.fromkeys(slopes, (-1, 1)), seed=0)
    variances = np.array(list(slopes.values())) ** 2 / 3
    shares = variances / (variances.sum() + 1 / 9)
    assert table["first_order"][list(slopes)].to_numpy() == pytest.approx(shares, abs=0.005)


def test_sobol_indices_have_a_closed_form():
    # ln B10 = 2x + y + 3xy on [-1, 1]^2 has the variances 4/3, 1/3 and 1.
    def life(inputs):
        return np.exp(2 * inputs["x"] + inputs["y"] + 3 * inputs["x"] * inputs["y"])

    table, error = sobol_indices(life, {"x": (-1, 1), "y": (-1, 1)}, seed=0)
    assert table.to_numpy() == pytest.approx(np.array([[4, 7], [1, 4]]) / 8, abs=0.005)
    assert error < 1e-9


def test_a_run_with_no_life_leaves_the_indices_empty():
    assert sobol_indices(lambda inputs: max(inputs["x"], 0), {"x": (-1, 1)}, seed=0)[0].empty


def test_shared_and_independent_doubt_match_simulated_converters(pmsg, fortnight):
    result = assess(pmsg.replace({"capacitors": {}, "scatter": {"range": 0, "mean": 0}}), fortnight)
    rng = np.random.default_rng(0)
    lives = shared_law_lives(result, 0.05)
    for treatment, shape in ("shared", (30_000, 1)), ("independent", (30_000, 24)):
        draw = rng.integers(0, 200, shape)
        times = []
        for part in result.components:
            years = monte_carlo(
                part.spectrum, part.law, dict.fromkeys(part.law.coefficients, 0.05), draws=200
            ).years
            times.append(years[draw] * part.law.scatter.scale * rng.weibull(6.6, (30_000, 24)))
            draw = draw if treatment == "shared" else rng.integers(0, 200, shape)
        simulated = np.quantile(np.min(times, axis=(0, 2)), 0.1)
        assert lives[treatment].b_life(0.1) == pytest.approx(simulated, rel=0.025)
