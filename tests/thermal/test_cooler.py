import numpy as np
import pytest

from relcalc import Profile, assess, load_design, simulate, steady_state

LOOP = {"thermostat_c": 37, "idle_rise_k": 10, "rated_rise_k": 8, "lag_s": 900}
LOOP |= {"standstill_lag_s": 5000}


def test_the_loop_by_hand(pmsg):
    wind = np.repeat([15.0, 0, 15], 20)
    air_c = np.repeat([5.0, 5, 30], 20)
    found = simulate(pmsg.replace({"cooling": LOOP}), Profile(wind, 600, temperature=air_c))
    since_s = 600 * np.arange(1, 21)
    parked_c = 15 + 22 * np.exp(-since_s / 5000)
    summer_c = 48 + (parked_c[-1] - 48) * np.exp(-since_s / 900)
    assert found.coolant_c == pytest.approx([*[37] * 20, *parked_c, *summer_c])
    assert found.junction_c["grid IGBT"][21:40] == pytest.approx(parked_c[1:], abs=1e-5)


def test_each_cooler_takes_its_own_medium(pmsg, steady_wind):
    def rise_k(**changes):
        changes = {key.replace("__", "."): value for key, value in changes.items()}
        found = steady_state(pmsg.replace(changes), 15, 20) - steady_state(pmsg, 15, 20)
        return found.junction_c.iloc[[0, 2]].tolist()

    assert rise_k(cooling=LOOP) == pytest.approx([18, 18])
    assert rise_k(converters__grid__cooler__cabinet_rise_k=7) == pytest.approx([0, 7])
    assert rise_k(cooling=LOOP, converters__grid__cooler__cabinet_rise_k=0) == pytest.approx(
        [18, 0]
    )
    assert rise_k(cooling=LOOP, converters__grid__cooler__coolant_c=50) == pytest.approx([18, 30])
    assert simulate(pmsg, steady_wind(9.0)).coolant_c is None


def test_the_reference_design_is_sized_as_it_says():
    design = load_design("reference-2mw")

    def sound(result):
        return result.unreliability < 0.05 and result.table().peak_c.max() <= 125

    result = assess(design)
    assert sound(result)
    assert [note for note in result.notes if note.kind.name == "LIMIT"] == []
    assert result.table()["count"][["grid IGBT", "grid IGBT (others)"]].tolist() == [6, 18]
    for name, stage in design.converters.items():
        fewer = {f"converters.{name}.parallel_modules": stage.parallel_modules - 1}
        assert not sound(assess(design.replace(fewer)))
