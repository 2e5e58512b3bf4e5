"""Quality control: the readings that are a sensor's or a link's fault, and not the turbine's.

Every channel passes the same checks, with the thresholds that `channels.py` gives it. What they
remove becomes a missing value, which `gaps.py` then bridges or leaves out.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ...base import Array, Indices, InputError
from ...channels import CHANNELS, DAY_S, POWER, WIND, Channel
from ...notes import Caution
from .channel_reader import Implausible
from .options import ReaderOptions
from .timeline import COMPANION, ChannelValues, Timeline, format_time, positions_in, true_runs
from .times import SECOND

_SAMPLE_ROWS = 100_000
_BLOCK_ROWS = 2**16
_BRIEF_ROWS = 6
_STUCK_ROWS = 12
_CALM = 3.0  # m/s
# A driver that is held for so long, and for such a share of its rows, decides the result.
_DECISIVE_S = 14 * DAY_S
_DECISIVE_SHARE = 0.1
# A record that seldom nears its rating may truly pass its usual top severalfold.
_SPIKE_MARGIN_WITH_NO_RATING = 3

_FINDINGS = {
    "range": "Values of {} that are not plausible",
    "drop-out": "Drop-outs, in which {} and every other channel read zero,",
    "spike": "Spikes of {}, far beyond its other readings,",
    "jump": "Readings of {} beyond a jump that is too large to be true",
    "frozen": "Frozen readings of {}",
}


@dataclass(frozen=True, eq=False)
class Removal:
    """What one check removed from one channel.

    Attributes
    ----------
    column
        The channel's field in `Profile`.
    check
        "range", "drop-out", "spike", "jump" or "frozen".
    rows
        How many readings it removed.
    first, value
        The time of the first, or its row if there are no times, and what it read.
    sample
        Those rows as they were, or an even sample of them, by their time in microseconds.
    """

    column: str
    check: str
    rows: int
    first: str
    value: float
    sample: pd.DataFrame

    def to_dict(self) -> dict[str, Any]:
        return {key: getattr(self, key) for key in ("column", "check", "rows", "first", "value")}


class Cleaning:
    """Cleans `values` in place, and then knows what it `removed` and which sensors are `stuck`.

    `row_s` is the usual time from one row to the next.
    """

    def __init__(
        self,
        timeline: Timeline,
        values: ChannelValues,
        row_s: float,
        origin: str,
        notes: list[str],
        *,
        dated: bool,
    ) -> None:
        self._timeline = timeline
        self._values = values
        self._row_s = row_s
        self._origin = origin
        self._notes = notes
        self._dated = dated
        self._driver = next(iter(values))
        self._rows = len(values[self._driver])
        self.removed: list[Removal] = []
        self.stuck: list[dict[str, Any]] = []

    def count_implausible(self, key: str, found: Implausible, as_read: Timeline) -> None:
        """Values out of range went while the file was read, when its rows were `as_read`."""
        sample = pd.DataFrame({key: np.nan}, as_read.at(np.array(found.rows)))
        first = self._place(found.rows[0], as_read)
        removal = Removal(key, "range", found.count, first, found.example, sample)
        self._report(removal, f"{found.example:g}")

    def run(self, options: ReaderOptions, zeros: Mapping[str, float]) -> None:
        """`zeros` has what a zero in the file has become, for a channel whose unit moved it."""
        channels = [CHANNELS[key] for key in self._values if key != COMPANION]
        if options.clean:
            self._remove_dropouts(zeros)
        for channel in channels:
            if options.clean:
                self._remove(channel.field, "spike", self._spikes(channel))
                self._remove(channel.field, "jump", self._jumps(channel))
            self._check_held(channel, options.frozen if options.clean else "keep")

    def sample(self, rows: Indices | None = None) -> pd.DataFrame:
        """An even sample of `rows`, or of all, by their time in microseconds."""
        if rows is None:
            rows = np.arange(0, self._rows, _stride(self._rows))
        rows = rows[:: _stride(len(rows))]
        readings = {key: column[rows] for key, column in self._values.items()}
        return pd.DataFrame(readings, self._timeline.at(rows))

    def _remove_dropouts(self, zeros: Mapping[str, float]) -> None:
        """A stop brings the power to zero, but not the wind, the air or the coolant with it."""
        values = self._values
        dead = values[self._driver] == 0
        if len(values) < 2 or not dead.any():
            return
        for key, column in values.items():
            dead &= (column == zeros.get(key, 0.0)) | np.isnan(column)
        starts, lengths = true_runs(dead)
        witnessed = np.zeros(len(starts), bool)
        for key, column in values.items():
            other = WIND if self._driver == POWER.field else POWER
            least_fall = CHANNELS.get(key, other).dropout
            if least_fall and _is_measured(column):
                sides = np.array([starts - 1, starts + lengths])
                inside = (sides >= 0) & (sides < self._rows)
                falls = np.abs(column[sides * inside] - column[starts])
                witnessed |= np.fmin(*np.where(inside, falls, np.nan)) >= least_fall
        rows = positions_in(starts[witnessed], lengths[witnessed])
        if not len(rows):
            return
        sample = self.sample(rows)
        first = self._place(rows[0])
        for key, column in values.items():
            removal = Removal(key, "drop-out", len(rows), first, 0.0, sample)
            column[rows] = np.nan
            if key == self._driver:
                self._report(removal, "0")
            elif key != COMPANION:
                self.removed.append(removal)

    def _spikes(self, channel: Channel) -> Indices:
        """A few rows on end that lie far beyond what the machine otherwise reaches."""
        column = self._values[channel.field]
        scale = self._values.get(channel.scaled_by or channel.field)
        if not channel.spike or scale is None or not _is_measured(scale):
            return np.empty(0, np.int64)
        high, top = np.quantile(_readings(scale), [0.97, 0.99])
        if top <= abs(np.quantile(_readings(scale), 0.01)):
            return np.empty(0, np.int64)  # it hardly ran, so nothing shows its size
        limit = channel.spike * top
        if high < 0.85 * top:
            limit *= _SPIKE_MARGIN_WITH_NO_RATING
        starts, lengths = true_runs((column > 1.1 * top) | (column < -1.1 * top))
        brief = lengths <= _BRIEF_ROWS
        rows = positions_in(starts[brief], lengths[brief])
        return rows[np.abs(column[rows]) > limit]

    def _jumps(self, channel: Channel) -> Indices:
        """The stretches that a jump leads into or out of, and that stay out there throughout."""
        column = self._values[channel.field]
        if not channel.jump or not _is_measured(column):
            return np.empty(0, np.int64)
        limit = channel.jump * max(1, self._row_s / 600) ** 0.5
        jumps = _second_of_pairs(column, lambda before, after: np.abs(after - before) > limit)
        if not len(jumps):
            return jumps
        after_gaps = self._timeline.rows_after(_BRIEF_ROWS * self._row_s * SECOND)
        jumps = np.setdiff1d(jumps, after_gaps)
        blanks = _second_of_pairs(column, lambda before, after: np.isnan(before) != np.isnan(after))
        starts = np.unique(np.concatenate([[0], jumps, after_gaps, blanks]))
        lengths = np.diff(starts, append=len(column))
        low, high = np.minimum.reduceat(column, starts), np.maximum.reduceat(column, starts)

        usual = np.median(_readings(column))
        leaves = np.abs(column[jumps] - usual) > np.abs(column[jumps - 1] - usual)
        later = np.searchsorted(starts, jumps)
        far, near = np.where(leaves, [later, later - 1], [later - 1, later])
        middle = (column[jumps] + column[jumps - 1]) / 2
        stays_out = (low[far] > middle) | (high[far] < middle)
        # A cold week is not at fault because a wrong reading in it happens to be mild.
        suspect = (lengths[far] <= 10 * lengths[near]) | (low[far] == high[far])
        faulty = np.unique(far[stays_out & suspect])
        return positions_in(starts[faulty], lengths[faulty])

    def _check_held(self, channel: Channel, frozen: str | None) -> None:
        """List the spells at one value, and remove those of a day or more."""
        if not channel.stuck_s:
            return
        column = self._values[channel.field]
        starts, lengths = _constant_spells(column, max(_STUCK_ROWS, channel.stuck_s / self._row_s))
        if not len(starts):
            return
        levels = column[starts]
        changes = np.count_nonzero(column[1:] > column[:-1])
        changes += np.count_nonzero(column[1:] < column[:-1])
        otherwise_moves = changes >= 10 * len(starts) and _is_measured(column)
        decisive = (lengths * self._row_s >= _DECISIVE_S) & (lengths > _DECISIVE_SHARE * self._rows)
        decisive &= otherwise_moves and channel.field == self._driver
        stuck = np.ones(len(starts), bool)
        if channel.rests:
            _, which, counts = np.unique(levels, return_inverse=True, return_counts=True)
            habitual = (counts[which] > 1) | (levels == 0)
            decisive &= ~habitual
            explained = habitual | _is_set_point(levels, column)
            if channel is POWER:
                explained &= ~self._generates_in_a_calm(starts, lengths)
            stuck = decisive | (otherwise_moves & ~explained)
        if decisive.any() and frozen is None:
            spell = self._spell(column, starts[decisive][0], lengths[decisive][0])
            raise InputError(
                f"{self._origin}: {channel.field} is frozen at {_amount(spell['value'], channel)} "
                f"for {spell['hours'] / 24:,.0f} days from {spell['start']}, which would decide "
                "the result. Give --frozen remove to assess the rest, or --frozen keep if the "
                "value is true."
            )
        if not stuck.any():
            return
        removed = stuck & (lengths * self._row_s >= DAY_S) & (otherwise_moves and frozen != "keep")
        self.stuck.append(self._spells(channel, starts[stuck], lengths[stuck]))
        kept = stuck & ~removed
        if kept.any():
            self._note_stuck(self._spells(channel, starts[kept], lengths[kept]), channel)
        self._remove(channel.field, "frozen", positions_in(starts[removed], lengths[removed]))

    def _generates_in_a_calm(self, starts: Indices, lengths: Indices) -> NDArray[np.bool_]:
        """Which spells of power the wind could not have kept up, if the record has the wind."""
        if COMPANION not in self._values:
            return np.zeros(len(starts), bool)
        power, wind = self._values[POWER.field], self._values[COMPANION]
        spells = (
            wind[start : start + length] for start, length in zip(starts, lengths, strict=True)
        )
        # Exactly zero is rather an anemometer that is off.
        calm_rows = np.array([np.count_nonzero((each > 0) & (each < _CALM)) for each in spells])
        generates = power[starts] > 0.1 * np.quantile(_readings(power), 0.999)
        return generates & (power[starts] > 0) & (calm_rows * self._row_s >= 3600)

    def _spell(self, column: Array, start: int, length: int) -> dict[str, Any]:
        hours = float(length * self._row_s / 3600)
        return {"value": float(column[start]), "start": self._place(start), "hours": hours}

    def _spells(self, channel: Channel, starts: Indices, lengths: Indices) -> dict[str, Any]:
        """A sensor's longest spell, and all of them."""
        column = self._values[channel.field]
        spells = [self._spell(column, *each) for each in zip(starts, lengths, strict=True)]
        total = sum(spell["hours"] for spell in spells)
        longest = spells[lengths.argmax()]
        return {"column": channel.field, **longest, "total_hours": total, "spells": spells}

    def _note_stuck(self, found: dict[str, Any], channel: Channel) -> None:
        text = (
            f"at {_amount(found['value'], channel)} for {found['hours']:,.0f} hours from "
            f"{found['start']}"
        )
        if len(found["spells"]) > 1:
            share = found["total_hours"] * 3600 / self._row_s / self._rows
            text = (
                f"at one value in {len(found['spells']):,} spells, for {found['total_hours']:,.0f} "
                f"hours in all, or {share:.1%} of the rows. The longest is {text}"
            )
        self._notes.append(
            Caution(
                f"{channel.field} stays {text}. The sensor may be stuck; the values are used "
                "as they are."
            )
        )

    def _remove(self, key: str, check: str, rows: Indices) -> None:
        if len(rows):
            column = self._values[key]
            value = float(column[rows[0]])
            removal = Removal(key, check, len(rows), self._place(rows[0]), value, self.sample(rows))
            self._report(removal, _amount(value, CHANNELS[key]))
            column[rows] = np.nan

    def _report(self, removal: Removal, reading: str) -> None:
        self.removed.append(removal)
        share = np.format_float_positional(
            100 * removal.rows / self._rows, 2, fractional=False, trim="-"
        )
        extent = f"{removal.rows:,}, or {share}% of the rows"
        remedy = " --no-clean keeps them."
        if removal.check == "frozen":
            extent += f", for {removal.rows * self._row_s / 3600:,.0f} hours"
            remedy = " --frozen keep keeps them."
        elif removal.check == "range":
            remedy = ""
        self._notes.append(
            f"{_FINDINGS[removal.check].format(removal.column)} count as missing: {extent}. "
            f"The first is {reading} at {removal.first}.{remedy}"
        )

    def _place(self, row: int, timeline: Timeline | None = None) -> str:
        if not self._dated:
            return f"row {row + 1}"
        return format_time((timeline or self._timeline).at(row))


def _amount(value: float, channel: Channel) -> str:
    return f"{value / 1e3:g} k{channel.unit}" if channel.unit in ("W", "var") else f"{value:g}"


def _stride(rows: int) -> int:
    return 1 + rows // _SAMPLE_ROWS


def _readings(column: Array) -> Array:
    """An even sample of the values that are there."""
    sample = column[:: _stride(len(column))]
    return sample[~np.isnan(sample)]


def _is_measured(column: Array) -> bool:
    """Whether it wanders as a sensor does. A made-up test profile moves in a few large steps."""
    stride = _stride(len(column))
    changes = np.abs(column[1::stride] - column[:-1:stride])
    changes = changes[changes > 0]
    return len(changes) >= 10 and bool(np.median(changes) < np.ptp(_readings(column)) / 5)


def _is_set_point(levels: Array, column: Array) -> NDArray[np.bool_]:
    """Which `levels` a controller would hold: standstill, the rating, or a round figure."""
    top = np.quantile(np.abs(_readings(column)), 0.999)
    if not top:
        return np.ones(len(levels), bool)
    in_round_steps = levels / 10 ** np.round(np.log10(top / 250))
    is_round = np.abs(in_round_steps - np.rint(in_round_steps)) < 1e-3
    return is_round | (np.abs(levels) <= 0.02 * top) | (np.abs(levels) >= 0.98 * top)


def _second_of_pairs(column: Array, test: Callable[[Array, Array], NDArray[np.bool_]]) -> Indices:
    """The rows that pass `test` with the row before. It works in blocks, to save memory."""
    found = []
    for first in range(0, len(column), _BLOCK_ROWS):
        block = column[first : first + _BLOCK_ROWS + 1]
        found.append(first + 1 + np.flatnonzero(test(block[:-1], block[1:])))
    return np.concatenate(found)


def _constant_spells(column: Array, least: float) -> tuple[Indices, Indices]:
    """The starts and lengths of the runs of one value that last at `least` so many rows."""
    # Coarse sensors make millions of short runs. Doubling the span thrice drops those under nine.
    same = column[1:] == column[:-1]
    for stride in 1, 2, 4:
        same[:-stride] &= same[stride:]
        same[-stride:] = False
    starts, lengths = true_runs(same)
    ends = starts + lengths + 8
    # A few missing rows do not end a spell.
    goes_on = (starts[1:] - ends[:-1] <= _STUCK_ROWS) & np.isnan(column[ends[:-1]])
    goes_on &= column[starts[1:]] == column[starts[:-1]]
    starts = np.delete(starts, 1 + np.flatnonzero(goes_on))
    ends = np.delete(ends, np.flatnonzero(goes_on))
    long = ends - starts >= least
    return starts[long], (ends - starts)[long]
