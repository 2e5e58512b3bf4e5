"""The default counting, against the whole waveform stepped every millisecond."""

import brute_force
import numpy as np
import pytest

from relcalc import Profile, assess, load_design, steady_state


@pytest.mark.parametrize("name", brute_force.CASES)
def test_damage_agrees_with_brute_force(name):
    found = brute_force.compare(name)
    # Which chip is caught conducting at zero slip is chance, so there only the statistics agree.
    factor = 1.5 if "lingering" in name else 1.25
    assert np.abs(np.log(found.engine / found.brute_force)).max() < np.log(factor)
    assert found.engine_range_k.to_numpy() == pytest.approx(
        found.brute_range_k, rel=(factor - 1) / 3
    )


@pytest.mark.parametrize(("chunk_size", "threads"), [(1, 1), (77, 3)])
@pytest.mark.parametrize("name", ["direct drive, gusts", "doubly-fed, lingering at zero slip"])
def test_chunks_and_threads_change_nothing(name, chunk_size, threads):
    design, _, site = brute_force.case(name)
    design = design.replace({"cooling": {}, "devices.IGBT.laws": {"baseplate_solder": "law"}})
    site = Profile(site.wind[:900], 1).with_ambient(25)
    chunked = assess(design, site, chunk_size=chunk_size, threads=threads).table().to_numpy()
    assert chunked == pytest.approx(assess(design, site).table().to_numpy(), rel=1e-9, abs=0)


def test_a_slow_cycle_runs_from_the_lowest_trough_to_the_highest_crest(pmsg):
    design = pmsg.replace({"counting": {}})
    steady = steady_state(design, [6, 13], 25).loc["machine diode"]
    found = assess(design, Profile(np.tile([6.0, 13.0], 50), 3600).with_ambient(25))
    part, lowest_c = found["machine diode"], (steady.peak_c - steady.range_k)[6]
    assert part.long_term.range_k.max() == pytest.approx(steady.peak_c[13] - lowest_c)
    assert part.peak_c == pytest.approx(steady.peak_c[13])
    # Every period is counted once, whichever kind of cycle it becomes.
    periods = steady.frequency_hz.mean() * 365 * 86400
    assert part.spectrum.cycles_per_year == pytest.approx(periods, rel=1e-4)


def test_a_fundamental_cycles_mean_lies_between_its_extremes(pmsg, steady_wind):
    design = pmsg.replace({"counting": {}})
    steady = steady_state(design, 13, 20).loc["machine diode"].iloc[0]
    cycles = assess(design, steady_wind(13.0))["machine diode"].short_term
    assert cycles.mean_c == pytest.approx([steady.peak_c - steady.range_k / 2])
    assert cycles.mean_c[0] > steady.junction_c + 2


def test_a_step_shorter_than_a_period_gives_the_same_ripple(steady_wind):
    design = load_design("pmsg-2mw").replace({"counting": {}, "capacitors": {}})
    fine, coarse = (
        assess(design, steady_wind(13.0, samples, step_s))["machine diode"]
        for samples, step_s in [(3000, 0.02), (60, 1)]
    )
    assert fine.peak_c == pytest.approx(coarse.peak_c, abs=0.3)
    # Stepped in time, a rise takes about a third of the period, and not the half of a plain cycle.
    assert 0.7 < fine.annual_damage / coarse.annual_damage < 1
