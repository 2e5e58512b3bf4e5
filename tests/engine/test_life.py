import numpy as np
import pytest

from relcalc import An21001, Lesit, Profile, assess, load_design, monte_carlo
from relcalc.lifetime.published import LAW_NAMES, WITHOUT_LOW_RANGE_TERM, published_laws
from relcalc.lifetime.uncertainty import scattered_years


@pytest.mark.parametrize(
    "name", ["reference-2mw", "pmsg-2mw", "dfig-2mw", "mmc-30mw", "sic-chb-5mw"]
)
def test_the_range_agrees_with_whole_runs_under_each_law(name, fortnight):
    design = load_design(name).replace({"capacitors": {}})
    result = assess(design, fortnight)
    for law in LAW_NAMES:
        under = design.with_laws(
            lambda chip, own, law=law: published_laws(chip.kind, chip.rated_v, own)[law]
        )
        assert result.by_law[law].b10_years == pytest.approx(
            assess(under, fortnight).b10_years, rel=0.08
        )
    lives = result.to_dict()["b10_by_law"]
    assert {"AN 21-001", "Bayerer", "SKiM63"} < lives.keys() - {"LESIT"} == lives.keys()
    assert min(lives.values()) == result.b10_low_years <= result.b10_years <= result.b10_high_years


def test_the_credit_for_small_swings_by_hand():
    laws = An21001(chip_factor=1), An21001(chip_factor=1, small_swing_credit=False)
    with_it, without = (law.cycles_to_failure([23, 40, 60], 80, 1) for law in laws)
    assert with_it / without == pytest.approx([(60 / 23) ** np.e, 1.5, 1])


def test_the_quick_scatter_is_the_monte_carlos(fortnight):
    for part in assess(load_design("reference-2mw"), fortnight).components[:4]:
        spread = {"range_k": 0.05, "mean_c": 0.05}
        whole = monte_carlo(part.spectrum, part.law, spread, draws=1000, seed=3).years
        assert scattered_years(part.spectrum, part.law, 0.05, 0.05, 3) == pytest.approx(
            whole, rel=0.03
        )


def test_a_ranking_is_said_to_hold_only_if_it_does(dfig, fortnight, sic):
    chips_only = assess(dfig.replace({"capacitors": {}}), fortnight)
    assert chips_only.first_to_fail.name == "grid IGBT"
    assert "Bayerer" in chips_only.rivals["rotor diode"]
    assert "rotor diode with" in chips_only.notes[-1]
    alone = assess(sic.replace({"converters": {"DAB": sic.converters["DAB"]}}), fortnight)
    assert (alone.rivals, alone.notes[-1][:17]) == ({}, "The ranking holds")


def test_how_the_damage_is_extrapolated(sic):
    law = An21001(chip_factor=1)
    small, slow = np.tile([60.0, 80], 20_000), np.tile(np.repeat([40.0, 100], 600), 50)
    record = Profile(None, 1, junction_c=np.concatenate([small, slow]))
    found = assess(sic.with_law(law), record).worst_chip.extrapolation
    damage = np.array([20_000, 50]) / law.cycles_to_failure([20, 60], 70, [1, 600])
    longer, smaller = found.excesses
    assert [smaller.share, longer.share] == pytest.approx(damage / damage.sum(), rel=0.03)
    assert (smaller.limit, smaller.typical, found.range_k) == pytest.approx((30, 20, 60))
    assert "heating longer than the tested 60 s (typically 10 min)" in str(longer)


def test_other_parts_enter_a_total_of_their_own(dfig, fortnight):
    parts = {"fan": {"count": 4, "failures_per_year": 0.02}, "pump": {"failures_per_year": 0.05}}
    plain, whole = (
        assess(d, fortnight).to_dict() for d in (dfig, dfig.replace({"other_parts": parts}))
    )
    assert whole["total_failures_per_year"] == pytest.approx(plain["failures_per_year"] + 0.13)
    assert [whole[key] == plain[key] for key in ("b10_years", "failures_per_year")] == [True, True]


def test_a_record_of_junction_temperatures_has_its_own_peak(sic):
    result = assess(sic, Profile(None, 600, junction_c=[40, 90, 55, 70]))
    assert {part.peak_c for part in result.components} == {90}


@pytest.mark.parametrize("name", [WITHOUT_LOW_RANGE_TERM, "Bayerer", "SKiM63"])
def test_the_low_end_takes_no_gain_for_heating_under_40_ms(name):
    times_s = [0.001, 0.01, 0.04, 0.07, 2, 100]
    held, published = (
        published_laws("igbt", 1700, Lesit(), hold_short_heating=hold)[name].cycles_to_failure(
            30, 80, times_s
        )
        for hold in (True, False)
    )
    assert held == pytest.approx([published[2], published[2], *published[2:]])
    assert published[1] > 1.5 * published[2]


def test_only_version_2_holds_short_heating_and_never_in_its_own_model(sic, fortnight):
    new, old = (assess(sic.replace({"format_version": n}), fortnight, gusts=False) for n in (2, 1))
    assert new.b10_years == old.b10_years
    assert new.b10_by_law["AN 21-001"] == old.b10_by_law["AN 21-001"]
    assert new.b10_by_law["Bayerer"] < 0.8 * old.b10_by_law["Bayerer"]
