from relcalc import assess
from relcalc.analysis.simplifications import without_simplifications


def test_the_table_runs_from_the_papers_method_to_the_defaults(dfig, fortnight):
    found = without_simplifications(dfig, fortnight)
    truest = dfig.replace(
        {"counting": {}, "turbine.cuts": {}, "capacitors.DC link.capacitor.coldest_c": 40}
    ).replace({"turbulence.gusts": True})
    ends = [assess(design, fortnight).b10_years for design in (dfig, truest)]
    assert (len(found), found.b10_years.iloc[[0, -1]].tolist()) == (6, ends)
    assert found.chip_damage.iloc[-1] > 1.1 * found.chip_damage.iloc[0]
    assert list(without_simplifications(truest, fortnight).index) == ["As designed"]
