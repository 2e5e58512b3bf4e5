import numpy as np
import pytest

from relcalc import assess, size


@pytest.fixture(scope="module")
def weak(dfig):
    """A design whose chips wear out in about its design life."""
    return dfig.replace({"laws.an21-001.chip_factor": 0.0002, "capacitors": {}})


@pytest.mark.parametrize(
    ("key", "values"),
    [
        (["converters.rotor.parallel_modules", "converters.grid.parallel_modules"], range(1, 9)),
        (["converters.rotor.switching_hz", "converters.grid.switching_hz"], range(2000, 0, -250)),
        ("turbine.derating", np.arange(0, 0.9, 0.1)),
    ],
)
def test_a_sized_design_meets_its_target_and_one_step_less_does_not(weak, fortnight, key, values):
    sizing = size(weak, key, values, fortnight)
    leaner = list(values)[list(values).index(sizing.value) - 1]
    assert assess(sizing.design, fortnight).unreliability <= 0.05
    keys = [key] if isinstance(key, str) else key
    assert assess(weak.replace(dict.fromkeys(keys, leaner)), fortnight).unreliability > 0.05


def test_a_coolers_layers_are_scaled_and_a_runaway_is_a_miss(sic, fortnight):
    key = "converters.H-bridge.cooler.resistance_k_per_w"
    layered = sic.replace(
        {key: [0.03, 0.01], "converters.H-bridge.cooler.time_constant_s": [60, 5]}
    )
    sizing = size(layered, key, [0.9, 0.4, 0.2, 0.1], fortnight)
    assert sizing.design.value_at(key) == pytest.approx([0.15, 0.05])
    assert sizing.trials.reliability[0.9] == 0
    assert sizing.trials.reliability[0.4] < 0.95
    assert 1 - assess(sizing.design, fortnight).unreliability >= 0.95


def test_capacitor_count(dfig, fortnight):
    sizing = size(dfig, "capacitors.DC link.parallel", range(4, 19), fortnight, reliability=0.99)
    fewer = dfig.replace({"capacitors.DC link.parallel": sizing.value - 1})
    assert assess(sizing.design, fortnight).unreliability <= 0.01
    assert assess(fewer, fortnight).unreliability > 0.01


def test_it_says_when_nothing_meets_the_target(dfig, fortnight):
    sizing = size(dfig, "converters.grid.parallel_modules", [1, 2], fortnight, years=200)
    assert (sizing.value, sizing.design) == (None, None)
    assert "No value meets 95 % reliability at 200 years" in sizing.verdict


def test_a_misspelt_key_is_refused(dfig, fortnight):
    with pytest.raises(ValueError, match=r"Choose from .*parallel_modules"):
        size(dfig, "converters.grid.parallel_module", [1], fortnight)


def test_a_miss_names_the_part_that_more_modules_cannot_help(dfig, fortnight):
    sizing = size(dfig, "converters.grid.parallel_modules", [2, 4], fortnight, years=500)
    assert sizing.verdict.endswith("capacitor fails first.")
