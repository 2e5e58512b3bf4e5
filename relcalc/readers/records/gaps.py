"""Missing samples: short gaps are bridged, and long ones cut out.

Neither makes a new extreme, so neither invents a cycle. Cutting joins the two sides, so the large
cycles that span a gap are kept.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ...base import Array, Indices, InputError
from ...channels import AIR, CHANNELS
from ..text import check_rows
from .steps import TimeStep
from .timeline import ChannelValues, Timeline, format_time, positions_in, true_runs

# The air changes slowly, so its gaps can always be bridged for this long.
_AIR_GAP_S = 6 * 3600


@dataclass(frozen=True)
class Gaps:
    """Counts of steps. `slots` is the whole period's, and `valid` those with a reading.

    `stretches` has the first sample of each unbroken stretch, and its slot.
    """

    slots: int
    valid: int
    bridged: int
    left_out: int
    count: int
    longest: int
    stretches: Indices


def close_gaps(
    timeline: Timeline,
    values: ChannelValues,
    step: TimeStep,
    longest_s: float,
    origin: str,
    notes: list[str],
) -> Gaps:
    """Leave `values` with no missing sample. Its first entry drives the converter."""
    driver = next(iter(values))
    step_s = step.seconds
    limit = int(longest_s / step_s + 1e-9)
    rows, empty = _empty_slots(timeline, step, origin, notes)
    slots = len(values[driver]) + int(empty.sum())
    # A gap too long to bridge needs only enough blanks to show that, and not the memory of all.
    blanks = np.minimum(empty, limit + 1)
    check_rows(origin, len(values[driver]) + int(blanks.sum()))
    if len(rows):
        for key in values:
            values[key] = np.insert(values[key], rows.repeat(blanks), np.nan)

    missing = np.isnan(values[driver])
    valid = len(missing) - int(missing.sum())
    (starts, lengths) = true_runs(missing)
    true_lengths = lengths.copy()
    owners = np.searchsorted(starts, rows + np.cumsum(blanks) - blanks, side="right") - 1
    np.add.at(true_lengths, owners, empty - blanks)
    # The slot in which each gap starts, counted as if none had been shortened.
    shortened_by = true_lengths - lengths
    firsts = starts + np.cumsum(shortened_by) - shortened_by
    step.refuse_coarser_rows(timeline, firsts, true_lengths, slots, limit)
    keep = _bridge(values[driver], limit)
    bridged = int(np.count_nonzero(keep & missing))
    for key in list(values)[1:]:
        own_gaps = int(np.count_nonzero(np.isnan(values[key]) & ~missing))
        if CHANNELS[key].describes:
            _bridge(values[key], len(keep), ends=True)
            fate = ", and is bridged."
        else:
            own_limit = limit
            fate = ". Its short gaps are bridged, and its long ones left out."
            if key == AIR.field:
                own_limit = max(limit, int(_AIR_GAP_S / step_s))
                fate += " --ambient would keep them."
            keep &= _bridge(values[key], own_limit, ends=True)
        if own_gaps:
            notes.append(f"{key} is missing in {own_gaps:,} rows{fate}")
    if not keep.any():
        raise InputError(
            f"{origin}: no row has {' and '.join(values)} together. Read fewer of them; --ambient "
            "stands in for the temperature."
        )
    if not keep.all():
        for key in values:
            values[key] = values[key][keep]
    left_out = slots - len(values[driver])
    longest = int(true_lengths.max(initial=0))
    if bridged:
        notes.append(f"Short gaps are bridged by straight lines: {bridged:,} of the steps.")
    if left_out:
        note = (
            f"Long gaps are left out of both damage and duration: {left_out:,} of the steps, "
            f"or {left_out / slots:.1%} of the period."
        )
        if longest > limit and step.dated:
            start = timeline.first + int(firsts[true_lengths.argmax()]) * step.us
            end = start + longest * step.us
            note += f" The longest is from {format_time(start)} to {format_time(end)}."
        notes.append(note)
    stretch_starts, stretch_lengths = true_runs(keep)
    skipped = np.append(0, np.cumsum(shortened_by))[np.searchsorted(starts, stretch_starts)]
    first_samples = np.cumsum(stretch_lengths) - stretch_lengths
    stretches = np.column_stack([first_samples, stretch_starts + skipped])
    return Gaps(slots, valid, bridged, left_out, len(starts), longest, stretches)


def _empty_slots(
    timeline: Timeline, step: TimeStep, origin: str, notes: list[str]
) -> tuple[Indices, Indices]:
    """The rows that follow empty slots, and how many each follows."""
    steps = timeline.intervals / step.us
    advance = np.rint(steps).astype(np.int64)
    run_starts = np.cumsum(timeline.repeats) - timeline.repeats
    if np.any(advance == 0):
        time = format_time(timeline.at(int(run_starts[advance.argmin()]) + 1))
        raise InputError(
            f"{origin}: {time} is less than half a step of {step.seconds:g} s after the row "
            "before. Remove it, or average the rows with --step."
        )
    if off_grid := int(timeline.repeats[steps != advance].sum()):
        step.refuse_drift(timeline, advance)
        notes.append(
            f"{off_grid:,} times lie off the step of {step.seconds:g} s, and are moved onto it."
        )
    gappy = advance > 1
    rows = positions_in(run_starts[gappy] + 1, timeline.repeats[gappy])
    return rows, (advance[gappy] - 1).repeat(timeline.repeats[gappy])


def _bridge(column: Array, limit: int, *, ends: bool = False) -> NDArray[np.bool_]:
    """Draw a line across each gap of up to `limit` samples, and say which are then known.

    With `ends`, a gap at either end takes the nearest value.
    """
    starts, lengths = true_runs(np.isnan(column))
    inner = (starts > 0) & (starts + lengths < len(column))
    short = (lengths <= limit) & (inner | ends)
    sides = np.concatenate([starts[short] - 1, starts[short] + lengths[short]])
    sides = np.unique(sides[(sides >= 0) & (sides < len(column))])
    if len(sides):
        blanks = positions_in(starts[short], lengths[short])
        column[blanks] = np.interp(blanks, sides, column[sides])
    return ~np.isnan(column)
