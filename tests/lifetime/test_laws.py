import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from relcalc import An21001, Bayerer, CoffinManson, Lesit, LookupTable, Skim63

DESIGN_LAW = {"source": "test", "tested": {"range_k": (30, 80)}, "failure_probability": 0.1}
WIRES = {"bond_foot_current_a": 10, "voltage_class_v": 1200, "wire_diameter_um": 300}
PUBLISHED = [An21001(chip_factor=1), Bayerer(**WIRES), Skim63(), Lesit()]


@pytest.mark.parametrize(
    ("law", "cycle", "cycles", "tolerance"),
    [
        # AN 21-001's two examples, read from its chart to two figures, then from its formula.
        (An21001(chip_factor=1), (60, 70, 2), 880_000, 0.01),
        (An21001(chip_factor=1), (60, 120, 2), 260_000, 0.01),
        (An21001(chip_factor=1), (60, 70, 2), 877_689, 1e-6),
        (An21001(chip_factor=0.65), (60, 120, 2), 0.65 * 262_107, 2e-6),
        (Bayerer(**WIRES), (60, 70, 2), 9.618e5, 1e-4),
        (Skim63(), (70, 115, 1), 4.401e5, 2e-4),
        (Skim63(diode=True), (110, 95, 2), 0.6204 * 6.194e4, 2e-4),
        (Lesit(), (60, 80, 1), 2.1e5, 0.02),
    ],
)
def test_published_values(law, cycle, cycles, tolerance):
    assert law.cycles_to_failure(*cycle) == pytest.approx(cycles, rel=tolerance)


@pytest.mark.parametrize(
    ("construction", "a", "knee", "joules", "constant", "exponent"),
    [
        ("soldered", 2.9e9, 40, 4.5e-20, 0.38, -0.7),
        ("sintered", 2.05e11, 38, 2.54e-20, 1.44, -1.21),
    ],
)
def test_an21001_at_a_small_fast_swing(construction, a, knee, joules, constant, exponent):
    expected = a * 3 ** math.exp((knee - 20) / 17) * 20**-4.3 * math.exp(joules / 1.38e-23 / 350)
    expected *= (constant + 0.1**exponent) / (constant + 2**exponent)
    law = An21001(construction=construction, chip_factor=1)
    assert law.cycles_to_failure(20, 76.85, 0.1) == pytest.approx(expected)


@pytest.mark.parametrize("elastic", [0, 10])
def test_the_six_forms(elastic):
    shared = {"a": 1e12, "n": 4, "elastic_range_k": elastic}
    plain = 1e12 * (50 - elastic) ** -4
    wires = 10**-0.716 * 12**-0.761 * 300**-0.5
    for law, expected in [
        (CoffinManson(**shared, **DESIGN_LAW), plain),
        (CoffinManson(**shared, **DESIGN_LAW, activation_k=700), plain * math.exp(700 / 350)),
        (Bayerer(**shared, **WIRES), plain * math.exp(1285 / 325) * 3**-0.463 * wires),
    ]:
        assert law.cycles_to_failure(50, 76.85, 3) == pytest.approx(expected)


def test_elastic_and_empty_cycles_are_harmless():
    law = CoffinManson(a=1e12, n=4, elastic_range_k=10, **DESIGN_LAW)
    assert np.all(law.cycles_to_failure([0, 5, 10], 50, 1) == np.inf)


def test_heating_time_is_held_at_its_limits():
    bayerer = Bayerer(**WIRES)
    assert bayerer.cycles_to_failure(60, 70, 3600) == bayerer.cycles_to_failure(60, 70, 15)
    corrected = Lesit(heating_exponent=-0.3, heating_reference_s=1.5, heating_limits_s=(0.1, 60))
    ratio = corrected.cycles_to_failure(60, 80, 3600) / Lesit().cycles_to_failure(60, 80, 1)
    assert ratio == pytest.approx(40**-0.3)


def test_b10_is_converted_from_the_laws_own_probability():
    law = An21001(chip_factor=1)
    ratio = stats.weibull_min.ppf(0.10, 6.6) / stats.weibull_min.ppf(0.15, 6.6)
    assert law.b10_cycles(60, 70, 2) == pytest.approx(877_689 * ratio)


def test_skim63_gives_the_mean_and_15_per_cent_fail_at_four_fifths_of_it():
    scatter = Skim63().scatter
    assert stats.weibull_min.mean(scatter.shape, 0, scatter.scale) == pytest.approx(1, rel=1e-3)
    assert scatter.unreliability(0.8) == pytest.approx(0.15, rel=1e-3)


def test_a_table_of_a_power_law_is_that_law_between_and_beyond_its_points():
    law = CoffinManson(a=1e12, n=4, activation_k=2000, heating_exponent=-0.3, **DESIGN_LAW)
    axes = {"range_k": (30, 60, 90), "mean_c": (50, 100), "heating_s": (1, 10)}
    cycles = law.cycles_to_failure(*np.meshgrid(*axes.values(), indexing="ij")).tolist()
    table = LookupTable(**axes, cycles=cycles, source="test", failure_probability=0.1)
    assert table.cycles_to_failure([45, 5], [70, 0], [3, 500]) == pytest.approx(
        law.cycles_to_failure([45, 5], [70, 0], [3, 10])
    )
    assert table.tested.range_k == (30, 90)


def test_a_table_of_range_alone():
    table = LookupTable(
        range_k=(10, 1000), mean_c=(80,), heating_s=(2,), cycles=[[[1e8]], [[1e2]]], **DESIGN_LAW
    )
    assert table.cycles_to_failure(100, 20, 50) == pytest.approx(1e5)


def test_impossible_cycles_are_refused():
    with pytest.raises(ValueError, match="positive heating time"):
        Lesit().cycles_to_failure(50, 60, 0)


@given(st.sampled_from(PUBLISHED), st.floats(0.01, 150), st.floats(0, 150), st.floats(0.01, 1e6))
def test_harsher_cycles_never_lengthen_life(law, swing, mean, heating):
    cycles = law.cycles_to_failure(swing, mean, heating)
    assert law.cycles_to_failure(swing * 1.1, mean, heating) < cycles
    assert law.cycles_to_failure(swing, mean + 5, heating) < cycles
    assert law.cycles_to_failure(swing, mean, heating * 2) <= cycles
