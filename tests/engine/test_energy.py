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


@pytest.mark.parametrize("gusts", [False, True])
@pytest.mark.parametrize("derating", [0, 0.1])
def test_the_energy_is_the_power_curves_integral(reference, fortnight, gusts, derating):
    design = reference.replace({"turbine.derating": derating})
    found = assess(design, fortnight, gusts=gusts).energy_mwh_per_year
    power_mw = np.minimum(curve_mw(fortnight.wind), 2 * (1 - derating))
    assert found == pytest.approx(power_mw.mean() * HOURS, rel=0.005)


def test_a_ramp_limit_costs_the_share_of_the_gusty_power_that_it_holds_back(reference, fortnight):
    designs = reference, reference.replace({"turbine.ramp_limit_per_min": 0.1})
    free, limited = (assess(each, fortnight).energy_mwh_per_year for each in designs)
    offered = simulate(reference, fortnight, gusts=True).load
    delivered = [offered[0]]
    for load in offered[1:]:
        delivered.append(min(load, delivered[-1] + 0.1 * 15 / 60))
    assert limited / free == pytest.approx(np.mean(delivered) / offered.mean(), rel=1e-6)
    assert limited < 0.98 * free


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
