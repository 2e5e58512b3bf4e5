import numpy as np
import pytest

from relcalc import InputError, assess, load_design, size, steady_state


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


def test_a_size_keeps_the_margin_at_full_power_however_calm_the_site(steady_wind):
    design = load_design("reference-2mw")
    calm = steady_wind(5.0, samples=3, air_c=30.0)
    keys = design.in_every_converter("parallel_modules")

    def hottest_c(sized):
        return steady_state(sized, np.arange(3.0, 25), 30.0)["peak_c"].max()

    for margin_k in 0, 25:
        sizing = size(design, keys, range(3, 9), calm, margin_k=margin_k, gusts=False)
        assert hottest_c(sizing.design) <= 150 - margin_k
        assert sizing.trials.headroom_k.iloc[-1] == pytest.approx(150 - hottest_c(sizing.design))
    assert hottest_c(design.replace(dict.fromkeys(keys, sizing.value - 1))) > 125
    too_few = size(design, keys, [3], calm, gusts=False)
    assert too_few.trials.reliability[3] > 0.95
    assert too_few.value is None
    assert "lasts, but leaves the" in too_few.verdict


def test_each_converter_gets_its_own_size(fortnight):
    design = load_design("reference-2mw")
    keys = design.in_every_converter("parallel_modules")
    sizing = size(design, keys, range(3, 12), fortnight, separately=True)
    assert min(sizing.values.values()) < max(sizing.values.values()) == sizing.value
    assert sizing.design == design.replace(sizing.values)
    assert sizing.result.unreliability <= 0.05
    for key, value in sizing.values.items():
        assert assess(sizing.design.replace({key: value - 1}), fortnight).unreliability > 0.05


@pytest.mark.parametrize(
    "key", ["name", "caveats", "turbine", "converters", "converters.grid.topology", "generic", 3]
)
def test_a_key_that_holds_no_number_is_refused(dfig, fortnight, key):
    with pytest.raises(InputError, match=r"holds no number|Give a dotted"):
        size(dfig, [key], [1], fortnight)


@pytest.mark.parametrize("value", ["4", np.nan, np.inf, None])
def test_a_value_that_is_no_number_is_refused(dfig, fortnight, value):
    with pytest.raises(InputError, match="A value to try"):
        size(dfig, "converters.grid.parallel_modules", [value], fortnight)
