import itertools

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from relcalc import fit_law, table_law

GRID = pd.DataFrame(
    itertools.product([30, 45, 60, 90], [50, 80, 110], [1, 10], [5, 15]),
    columns=["range_k", "mean_c", "heating_s", "bond_foot_current_a"],
)


def generated(form):
    """Exact cycles for one form, and the coefficients that made them."""
    truth = {"a": 1e11, "n": 4.2} | ({"elastic_range_k": 12} if form % 2 == 0 else {})
    cycles = 1e11 * (GRID.range_k - truth.get("elastic_range_k", 0)) ** -4.2
    if form > 2:
        truth["activation_k"] = 1500
        below_mean_k = GRID.range_k / 2 if form > 4 else 0
        cycles *= np.exp(1500 / (GRID.mean_c + 273.15 - below_mean_k))
    if form > 4:
        truth |= {"heating_exponent": -0.4, "current_exponent": -0.7}
        cycles *= GRID.heating_s**-0.4 * GRID.bond_foot_current_a**-0.7
    return GRID.assign(cycles=cycles), truth


def noisy(form, seed):
    data = generated(form)[0]
    return data.assign(
        cycles=data.cycles * np.random.default_rng(seed).lognormal(0, 0.25, len(data))
    )


@pytest.mark.parametrize("form", range(1, 7))
def test_known_coefficients_are_recovered(form):
    data, truth = generated(form)
    fit = fit_law(data, form, failure_probability=0.1)
    assert fit.coefficients["value"].to_dict() == pytest.approx(truth, rel=1e-4)
    assert (fit.law.tested.range_k, fit.law.failure_probability) == ((30, 90), 0.1)
    at_10_amps = data.cycles[0] * (2**-0.7 if form > 4 else 1)
    assert fit.law.cycles_to_failure(30, 50, 1) == pytest.approx(at_10_amps, rel=1e-4)


def test_intervals_are_those_of_least_squares():
    data = noisy(1, 0)
    line = stats.linregress(np.log(data.range_k), np.log(data.cycles))
    low, high = stats.t.interval(0.95, len(data) - 2, -line.slope, line.stderr)
    assert fit_law(data, 1).coefficients.loc["n"].tolist() == pytest.approx(
        [-line.slope, low, high]
    )


def test_stopped_runs_leave_no_bias_and_the_intervals_cover():
    fits = []
    for seed in range(100):
        data = noisy(3, seed)
        stop = 4e5
        fits.append(
            fit_law(data.assign(cycles=data.cycles.clip(upper=stop), failed=data.cycles < stop), 3)
        )
    found = pd.DataFrame([fit.coefficients.loc["n"] for fit in fits])
    assert found["value"].mean() == pytest.approx(4.2, rel=0.01)
    assert 0.89 <= ((found.low < 4.2) & (found.high > 4.2)).mean() < 1
    assert np.mean([fit.sigma for fit in fits]) == pytest.approx(0.25, rel=0.05)


def test_a_stopped_fit_matches_scipy_where_only_the_constant_is_free():
    cycles = np.array([3e5, 4e5, 5.5e5, 6e5, 7e5, 7e5, 7e5])
    data = pd.DataFrame({"range_k": 50, "cycles": cycles, "failed": cycles < 7e5})
    mean, _ = stats.norm.fit(stats.CensoredData(np.log(cycles[:4]), right=np.log(cycles[4:])))
    law = fit_law(data, 1, fixed={"n": 5}).law
    assert law.cycles_to_failure(50, 80, 1) == pytest.approx(np.exp(mean), rel=1e-3)


@pytest.mark.parametrize(
    ("change", "form", "name"),
    [
        (lambda data: data.query("range_k == 60"), 1, "identify n"),
        (lambda data: data.query("range_k >= 60"), 2, "identify elastic_range_k"),
        (lambda data: data.query("mean_c == 80"), 3, "identify activation_k"),
        (lambda data: data.query("mean_c == 80"), 5, "identify activation_k"),
        (lambda data: data.assign(mean_c=30 + data.range_k / 2), 3, "identify activation_k"),
        (lambda data: data.assign(failed=data.mean_c == 110), 3, "identify activation_k"),
        (lambda data: data.drop(columns="heating_s"), 5, "identify heating_exponent"),
        (lambda data: data.assign(wire_diameter_um=300), 5, "identify diameter_exponent"),
        (lambda data: data.assign(mean_c=data.mean_c + 273), 3, "in degC"),
        (lambda data: data.head(2), 1, "too few"),
        (lambda data: data.assign(cycles=0), 1, "cycles is 0"),
    ],
)
def test_what_the_data_cannot_tell_is_refused_by_name(change, form, name):
    with pytest.raises(ValueError, match=name):
        fit_law(change(noisy(form, 0)), form)


def test_a_held_coefficient_lets_the_rest_be_fitted():
    data = generated(3)[0].query("mean_c == 80")
    assert fit_law(data, 3, fixed={"activation_k": 1500}).law.a == pytest.approx(1e11)


def test_a_look_up_takes_rows_in_any_order_and_needs_them_all():
    data = generated(5)[0].query("bond_foot_current_a == 5").sample(frac=1, random_state=0)
    found = table_law(data).cycles_to_failure(data.range_k, data.mean_c, data.heating_s)
    assert found == pytest.approx(data.cycles.to_numpy())
    with pytest.raises(ValueError, match="not a full grid"):
        table_law(data[1:])
