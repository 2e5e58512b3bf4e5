"""A result's energy and losses, and the two limits on power that cost energy."""

import numpy as np
import pytest

from relcalc import Profile, assess, load_design, simulate, steady_state

HOURS = 8760


@pytest.fixture(scope="module")
def reference():
    return load_design("reference-2mw")


def curve_mw(wind):
    """The reference's power curve, written out."""
    watts = 0.5 * 1.225 * np.pi * 41.3**2 * 0.41 * wind**3
    return np.minimum(watts, 2e6) * (wind >= 3) * (wind <= 25) / 1e6


def test_the_energy_is_the_power_curves_integral(reference, fortnight):
    found = assess(reference, fortnight, gusts=False).energy_mwh_per_year
    assert found == pytest.approx(curve_mw(fortnight.wind).mean() * HOURS, rel=0.005)


def test_in_gusts_it_is_the_integral_over_their_spread(reference):
    """Gusts add energy where the curve bends up, and cost some at its knee."""
    means = np.repeat([7.0, 11.4], 500)
    profile = Profile(means, 600, 0.08 * means).with_ambient(10)
    nodes, weights = np.polynomial.hermite_e.hermegauss(101)
    spread_mw = curve_mw(means[:, None] * (1 + 0.08 * nodes)) @ weights / weights.sum()
    found = assess(reference, profile, regenerate="1s", power_model="curve").energy_mwh_per_year
    assert found == pytest.approx(spread_mw.mean() * HOURS, rel=0.005)
    assert found < 0.97 * curve_mw(means).mean() * HOURS


@pytest.mark.parametrize("gusts", [False, True])
def test_the_energy_is_the_measured_powers_sum(reference, fortnight, gusts):
    power_mw = curve_mw(fortnight.wind)
    profile = Profile(None, 600, power_w=1e6 * power_mw).with_ambient(10)
    found = assess(reference, profile, gusts=gusts).energy_mwh_per_year
    assert found == pytest.approx(power_mw.mean() * HOURS, rel=0.005)


@pytest.mark.parametrize("name", ["reference-2mw", "dfig-2mw", "mmc-30mw", "sic-chb-5mw"])
def test_the_losses_are_those_of_the_steady_state(name, steady_wind):
    design = load_design(name)
    result = assess(design, steady_wind(9.0, samples=3), gusts=False)
    counts = {part.chip: part.count for part in result.components if hasattr(part, "chip")}
    loss_w = steady_state(design, 9.0, 20.0)["loss_w"].droplevel("wind_speed")
    expected = sum(count * loss_w[chip] for chip, count in counts.items()) * HOURS / 1e6
    assert result.loss_mwh_per_year == pytest.approx(expected, rel=1e-4)


def test_a_junction_record_has_no_energy(sic):
    summary = assess(sic, Profile(None, 1, junction_c=[40, 80, 40, 80])).to_dict()
    assert (summary["energy_mwh_per_year"], summary["loss_mwh_per_year"]) == (None, None)


def test_power_rises_no_faster_than_the_ramp_limit_and_falls_at_once(reference):
    limited = reference.replace({"turbine.ramp_limit_per_min": 0.3})
    power_w = 2e6 * np.array([0.5, 0, 1, 1, 1, 1, 0.2, 0.4])
    profile = Profile(None, 60, power_w=power_w).with_ambient(10)
    load = simulate(limited, profile).load
    assert load == pytest.approx([0.5, 0, 0.3, 0.6, 0.9, 1, 0.2, 0.4])
    for chunk_size in 1, 3:
        result = assess(limited, profile, gusts=False, chunk_size=chunk_size)
        assert result.energy_mwh_per_year == pytest.approx(2 * load.mean() * HOURS)
