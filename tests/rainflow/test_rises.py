import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.signal import lfilter

from relcalc import An21001, Bayerer, Profile, assess, count_cycles, thermal_cycles
from relcalc.rainflow.rises import RiseCounter

SERIES = st.lists(st.integers(0, 9).map(float), max_size=60).map(np.array)
RESIDUES = st.sampled_from(["half", "repeat"])
LAWS = [
    An21001(chip_factor=0.65),
    Bayerer(bond_foot_current_a=10, voltage_class_v=1700, wire_diameter_um=300),
]


@given(SERIES, RESIDUES)
def test_the_cycles_are_those_of_count_cycles(series, residue):
    ours = thermal_cycles(series, 1, residue)
    plain = count_cycles(series, residue)
    found = sorted(zip(ours.range_k, ours.mean_c, ours["count"], strict=True))
    assert found == sorted(zip(plain.range, plain.mean, plain.count, strict=True))
    assert (ours.heating_s >= 1).all()
    assert series[ours.peak] == pytest.approx((ours.mean_c + ours.range_k / 2).to_numpy())


@given(SERIES, RESIDUES, st.lists(st.integers(0, 60), max_size=6))
def test_chunks_change_nothing(series, residue, cuts):
    def count(parts):
        counter = RiseCounter(residue)
        found = np.hstack([*map(counter.feed, parts), counter.finish(len(series))])
        assert counter.highest == series.max(initial=-np.inf)
        return found

    assert np.array_equal(count(np.split(series, sorted(cuts))), count([series]))


@pytest.mark.parametrize(
    ("celsius", "range_k", "heating_s"),
    [
        ([40, 70], 30, 1),
        ([40, 70, 70, 70], 30, 3),
        ([40, 40, 40, 70], 30, 1),
        ([0, 70, 40, 40, 40, 40, 70, 70, 0], 30, 2),
        ([0, 70, 40, 55, 70, 85, 100, 0], 30, 2),
    ],
)
def test_heating_times_by_hand(celsius, range_k, heating_s):
    assert thermal_cycles(celsius, "1s").set_index("range_k").heating_s[range_k] == heating_s


@pytest.mark.parametrize("law", LAWS, ids=lambda law: law.model)
@pytest.mark.parametrize("lag_s", [0, 0.5])
@pytest.mark.parametrize("residue", ["half", "repeat"])
@pytest.mark.parametrize(("on_s", "off_s"), [(1, 60), (60, 1), (2, 2), (0.3, 7)])
def test_a_power_cycling_test_uses_exactly_the_laws_life(sic, law, on_s, off_s, lag_s, residue):
    pulse = np.repeat([1.0, 0.0], [round(10 * on_s), round(10 * off_s)])
    decay = np.exp(-0.1 / lag_s) if lag_s else 0.0
    celsius = 50 + 70 * lfilter([1 - decay], [1, -decay], np.tile(pulse, 120))[20 * len(pulse) :]
    design = sic.with_law(law).replace({"counting.residue": residue})
    record = Profile(None, 0.1, junction_c=celsius.round(3))
    used = assess(design, record, chip="DAB MOSFET").components[0].annual_damage * record.years
    life = law.cycles_to_failure(np.ptp(celsius), (celsius.max() + celsius.min()) / 2, on_s)
    assert used * life / 100 == pytest.approx(1, abs=0.02)


def test_a_ripple_sampled_out_of_step_still_heats_within_one_period():
    cycles = thermal_cycles(80 + 15 * np.sin(2 * np.pi * 7.83 * np.arange(50_000) / 1e3), "1ms")
    whole = cycles.query("range_k > 29")
    assert whole.heating_s.to_numpy() == pytest.approx(0.5 / 7.83, abs=0.002)
