import json
import math

import pytest

from relcalc import InputError, Profile, assess, compare, load_design
from relcalc.output import decisions


@pytest.fixture(scope="module")
def reference():
    return load_design("reference-2mw")


def test_a_design_equals_itself_under_every_model(reference, fortnight):
    found = compare(reference, reference, fortnight)
    assert found.ratio_by_law == dict.fromkeys(found.before.b10_by_law, 1.0)
    assert (found.energy_ratio, found.net_energy_ratio, found.holds) == (1, 1, False)
    assert found.notes == ()
    assert "equally long" in next(decisions.comparison_verdict(found))


def test_the_ratios_are_those_of_two_assessments_and_invert(reference, fortnight):
    derated = reference.replace({"turbine.derating": 0.2})
    first, second = (assess(design, fortnight, seed=3) for design in (reference, derated))
    found = compare(reference, derated, fortnight, seed=3)
    back = compare(derated, reference, fortnight, seed=3)
    for law, life in first.b10_by_law.items():
        assert found.ratio_by_law[law] == pytest.approx(second.b10_by_law[law] / life)
        assert found.ratio_by_law[law] * back.ratio_by_law[law] == pytest.approx(1)
    assert found.energy_ratio == second.energy_mwh_per_year / first.energy_mwh_per_year < 1
    assert "holds under every" in next(decisions.comparison_verdict(found))
    assert "gains under no" in next(decisions.comparison_verdict(back))


def test_it_says_when_the_models_disagree(reference, fortnight):
    """The grid side limits the life under one model, and the machine side under the others."""
    lean = reference.replace({"converters.grid.parallel_modules": 3})
    traded = reference.replace({"converters.machine.parallel_modules": 5})
    found = compare(lean, traded, fortnight)
    assert found.least_ratio < 0.9 < 1.1 < found.most_ratio
    assert not found.holds
    assert "disagree" in next(decisions.comparison_verdict(found))


@pytest.mark.parametrize(
    "changes",
    [
        {"turbulence.gusts": False},
        {"turbulence.step_s": 5},
        {"turbulence.size_factor": 2},
        {"format_version": 1, "turbulence": {}},
    ],
    ids=str,
)
def test_both_meet_the_same_gusts_and_models(reference, fortnight, changes):
    found = compare(reference, reference.replace(changes), fortnight)
    assert found.ratio_by_law == pytest.approx(dict.fromkeys(found.ratio_by_law, 1.0))
    assert found.energy_ratio == 1
    assert found.after.gusts
    assert found.notes


def test_a_faster_cooler_does_not_get_other_gusts(reference, fortnight):
    faster = reference.replace({"converters.grid.cooler.time_constant_s": [4]})
    assert assess(faster, fortnight).gusts != assess(reference, fortnight).gusts
    assert compare(reference, faster, fortnight).energy_ratio == 1


def test_the_two_versions_share_one_range(sic, fortnight):
    old = sic.replace({"format_version": 1})
    assert compare(old, sic, fortnight).ratio_by_law["Bayerer"] == pytest.approx(1)


def test_both_meet_the_first_ones_example_year(sic):
    windier = sic.replace({"example_year.mean_wind_m_per_s": 12})
    found = compare(sic, windier)
    assert (found.least_ratio, found.most_ratio) == (1, 1)
    assert "example year" in found.notes[0]


def test_lives_without_end_and_junction_records_give_strict_json(sic, steady_wind):
    parked = compare(sic, sic, steady_wind(0.0))
    assert math.isinf(parked.before.b10_years)
    assert (parked.least_ratio, parked.energy_ratio) == (1, 1)
    measured = compare(sic, sic, Profile(None, 1, junction_c=[40, 80, 40, 80]))
    assert measured.energy_ratio is None
    for found in parked, measured:
        assert json.loads(json.dumps(found.to_dict(), allow_nan=False))["holds"] is False
        assert len(list(decisions.comparison_verdict(found))) == 1


def test_a_name_is_no_design(sic):
    with pytest.raises(InputError, match="load_design"):
        compare(sic, "sic-chb-5mw")
