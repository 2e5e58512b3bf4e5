import numpy as np
import pytest

from relcalc import Lesit, assess, monte_carlo, shared_law_lives, uncertainty_budget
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
