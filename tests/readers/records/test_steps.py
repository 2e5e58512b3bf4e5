import numpy as np
import pandas as pd
import pytest

from relcalc import InputError, read_record


def record(*parts):
    """Each part is a step in minutes and a number of rows."""
    minutes = np.cumsum(np.concatenate([[0], *(np.full(rows, step) for step, rows in parts)]))[:-1]
    times = pd.Timestamp("2021-05-01") + pd.to_timedelta(minutes, "min")
    return pd.DataFrame({"time": times, "wind_speed": 8 + np.sin(minutes / 100)})


@pytest.mark.parametrize(
    ("parts", "minutes"),
    [
        ([(10, 144), (1, 720)], 10),
        ([(1, 720), (10, 144)], 10),
        ([(10, 144), (5, 288)], 10),
        ([(1, 6000), (10, 20), (1, 600)], 10),
        ([(60, 4), (1, 60)], 60),
        ([(60, 24), (10, 144), (1, 600)], 60),
        ([(10, 90), (15, 90)], 15),
    ],
)
def test_a_change_of_step_is_not_a_gap(parts, minutes):
    step = "1h" if minutes == 60 else f"{minutes}min"
    with pytest.raises(InputError, match=f"--step {step}"):
        read_record(record(*parts))
    found = read_record(record(*parts), step=step)
    assert found.summary["coverage"] == 1
    assert len(found.profile) * minutes == sum(each * rows for each, rows in parts)


def test_slower_readings_between_blank_rows_are_no_gaps_either():
    frame = record((1, 2000))
    frame.loc[(frame.index < 1000) & (frame.index % 10 > 0), "wind_speed"] = np.nan
    with pytest.raises(InputError, match="--step 10min"):
        read_record(frame)


def test_rows_that_drift_off_the_step_are_refused():
    with pytest.raises(InputError, match="--step 13min"):
        read_record(record((10, 1000), (13, 90)))


def test_dropped_rows_and_a_brief_slow_spell_are_still_gaps():
    frame = record((1, 20_000), (2, 15), (1, 20_000))
    assert read_record(frame).summary["bridged_s"] == 15 * 60
    assert read_record(frame.sample(frac=0.6, random_state=0)).profile.step_s == 60


@pytest.mark.parametrize(("rows", "step"), [(3, "1s"), (36, "1s"), (36, "5min")])
def test_step_cannot_refine(rows, step):
    with pytest.raises(InputError, match=r"10min.*--regenerate"):
        read_record(record((10, rows)), step=step)


@pytest.mark.parametrize(
    "intervals_ms", [[0.1, 0.3, 0.6, 2, 7], [0.1] * 30 + [7], [0.01, 0.09, 0.9] + [1] * 9]
)
def test_a_solvers_steps_are_averaged_by_their_length(read, intervals_ms):
    time_s = np.cumsum([0, *intervals_ms * 40]).round(6) / 1e3
    # A triangle between 60 and 100, whose mean is 80 however crowded its rows are.
    log = pd.DataFrame({"Time / s": time_s, "Tj": 60 + 80 * np.abs(time_s / 0.1 % 1 - 0.5)})
    with pytest.raises(InputError, match="--step"):
        read(log)
    site = read(log, step="10ms").profile
    assert (len(site), site.step_s) == (41, 0.01)
    assert site.junction_c[:40].mean() == pytest.approx(80, abs=0.2)


def test_a_solver_may_write_an_event_twice(read):
    log = pd.DataFrame({"Time / s": [0, 1, 1, 2, 3], "Tj": [60, 60, 90, 90, 90]})
    with pytest.raises(InputError, match="event: give --step"):
        read(log)
    assert read(log, step="1s").profile.junction_c.tolist() == [60, 75, 90, 90]


def test_a_mistyped_year_is_named():
    frame = record((10, 300))
    middle = frame.copy()
    last = frame.copy()
    middle.loc[150, "time"] += pd.DateOffset(years=85)
    last.loc[299, "time"] += pd.DateOffset(years=85)
    with pytest.raises(InputError, match="2106-05-02 01:00"):
        read_record(middle)
    assert "to 2106-05-03 01:50" in read_record(last).profile.notes[0]
