from collections import Counter

import numpy as np
import pytest
import rainflow as peer
from hypothesis import given
from hypothesis import strategies as st

from relcalc import RainflowCounter, count_cycles

# Few distinct values, so that ties and plateaus are common.
coarse_series = st.lists(st.integers(-4, 4), max_size=60)


def rows(cycles):
    return sorted(
        zip(cycles.range, cycles.mean, cycles.count, cycles.start, cycles.end, strict=True)
    )


def by_range(cycles):
    totals = Counter()
    for swing, count in zip(cycles.range, cycles.count, strict=True):
        totals[swing] += count
    return totals


@pytest.mark.parametrize(
    ("series", "residue", "expected"),
    [
        ([-2, 1, -3, 5, -1, 3, -4, 4, -2], "half", {3: 0.5, 4: 1.5, 6: 0.5, 8: 1, 9: 0.5}),
        ([-2, 1, -3, 5, -1, 3, -4, 4, -2], "repeat", {3: 1, 4: 1, 7: 1, 9: 1}),
        ([40, 70], "half", {30: 0.5}),
        ([40, 70, 70, 70, 40], "half", {30: 1}),
        (np.array([0, 200, 0, 200, 0], np.int16), "half", {200: 2}),
        (np.array([0, 200, 0, 200, 0], np.uint8), "half", {200: 2}),
        (np.array([-30000, 30000], np.int16), "half", {60000: 0.5}),
        ([40, 90, 30], "repeat", {60: 1}),
    ],
)
def test_known_counts(series, residue, expected):
    assert by_range(count_cycles(series, residue)) == expected


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("residue", ["half", "repeat"])
@pytest.mark.parametrize("series", [[], [5], [5, 5, 5]])
def test_nothing_to_count(series, residue):
    assert len(count_cycles(series, residue)) == 0


@pytest.mark.parametrize("bad", [np.nan, np.inf, None])
def test_a_missing_value_is_refused_by_position(bad):
    with pytest.raises(ValueError, match="position 2"):
        count_cycles([40, 60, bad, 90, 40])


def test_a_masked_value_is_missing():
    with pytest.raises(ValueError, match="position 1"):
        count_cycles(np.ma.array([1, 999, 3], mask=[0, 1, 0]))


def test_the_position_counts_earlier_chunks():
    counter = RainflowCounter()
    counter.feed([1, 2, 3])
    with pytest.raises(ValueError, match="position 4"):
        counter.feed([1, np.nan])


@pytest.mark.parametrize(
    ("arguments", "message"),
    [(([[1, 2], [3, 4]],), "one row"), ((["a"],), "numbers only"), (([1], "full"), "repeat")],
)
def test_bad_arguments(arguments, message):
    with pytest.raises(ValueError, match=message):
        count_cycles(*arguments)


def test_heating_includes_the_hot_plateau_and_not_the_cold():
    cycles = count_cycles([40, 40, 40, 70, 70, 70, 70, 40])
    assert (cycles.start[0], cycles.end[0]) == (2, 6)


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("decimals", [0, 12])
def test_agrees_with_the_rainflow_package(seed, decimals):
    walk = np.random.default_rng(seed).normal(size=20_000).cumsum().round(decimals)
    walk[0] += 0.25  # the package alone puts an opening plateau at its first sample
    assert rows(count_cycles(walk)) == sorted(peer.extract_cycles(walk))


@given(coarse_series, st.lists(st.integers(0, 60)), st.sampled_from(["half", "repeat"]))
def test_chunking_changes_nothing(series, cuts, residue):
    counter = RainflowCounter(residue)
    parts = [counter.feed(chunk) for chunk in np.split(np.array(series), sorted(cuts))]
    assert sorted(row for part in [*parts, counter.finish()] for row in rows(part)) == rows(
        count_cycles(series, residue)
    )


@given(coarse_series)
def test_cycles_add_up_to_the_path_length(series):
    cycles = count_cycles(series)
    assert 2 * (cycles.range * cycles.count).sum() == np.abs(np.diff(series)).sum()


@given(coarse_series)
def test_repeat_is_what_one_more_repetition_adds(series):
    added = by_range(count_cycles(series * 4)) - by_range(count_cycles(series * 3))
    cycles = count_cycles(series, "repeat")
    assert by_range(cycles) == added
    twice = np.array(series * 2)
    assert np.array_equal(abs(twice[cycles.end] - twice[cycles.start]), cycles.range)
    assert np.all((cycles.start < cycles.end) & (cycles.start < len(series)))


@pytest.mark.parametrize("shape", ["noise", "flat-topped", "widening", "narrowing", "diamond"])
def test_long_series_of_every_shape_in_any_chunks(shape):
    rng = np.random.default_rng(0)
    sample = np.arange(9000.0)
    noise = rng.normal(size=9000)
    zigzag = (-1) ** sample
    series = {
        "noise": noise,
        "flat-topped": np.append(0.1, np.clip(noise, -0.5, 0.5)),
        "widening": zigzag * sample,
        "narrowing": zigzag * sample[::-1],
        "diamond": zigzag * abs(sample - 4000.5),
    }[shape]
    counter = RainflowCounter()
    parts = [counter.feed(chunk) for chunk in np.split(series, np.sort(rng.integers(0, 9000, 4)))]
    chunked = sorted(row for part in [*parts, counter.finish()] for row in rows(part))
    assert chunked == rows(count_cycles(series)) == sorted(peer.extract_cycles(series))
