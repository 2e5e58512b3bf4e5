import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from relcalc import Profile, simulate
from relcalc.wind.cuts import Controller, Cuts

AT_ONCE = Cuts(averaging_s=0, start_margin_m_per_s=0, restart_margin_m_per_s=0, delay_s=0)
WINDS = st.lists(st.floats(0, 30), min_size=1, max_size=40).map(np.array)


def test_a_steady_storm_gives_no_power_but_under_version_1s_instant_rule(pmsg):
    storm = Profile(np.full(36, 28.0), 600, np.full(36, 3.5)).with_ambient(10)
    first, instant, averaged = (
        simulate(pmsg.replace(changes), storm, regenerate="1s").load[1800:]
        for changes in ({"format_version": 1}, {}, {"turbine.cuts": {}})
    )
    assert first.mean() == pytest.approx(0.2, abs=0.04)
    assert not instant.any()
    assert not averaged.any()


def test_margins_and_delay_by_hand():
    wind = np.array([10, 26, 23, 21, 21, 24, 2.9, 3.2, 3.2, 4, 4, 3.2])
    running = Controller(Cuts(averaging_s=0, delay_s=120), 3, 25, 60).runs(wind)
    assert running.tolist() == [1, 0, 0, 0, 1, 1, 0, 0, 0, 0, 1, 1]


def test_a_lull_does_not_stop_the_converter(pmsg):
    wind = np.repeat([6.0, 0, 6], [100, 10, 100])
    design = pmsg.replace({"turbine.cuts": {}})
    assert simulate(design, Profile(wind, 1).with_ambient(10)).load.min() > 0


@given(WINDS)
def test_the_papers_rule_is_the_steady_curves(wind):
    assert np.array_equal(Controller(AT_ONCE, 3, 25, 1).runs(wind), (wind >= 3) & (wind <= 25))


@given(WINDS, st.integers(0, 40))
def test_chunks_change_nothing(wind, cut):
    whole, split = (Controller(Cuts(), 3, 25, 100) for _ in range(2))
    assert np.array_equal(np.hstack(list(map(split.runs, np.split(wind, [cut])))), whole.runs(wind))
