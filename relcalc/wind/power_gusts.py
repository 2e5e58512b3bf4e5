"""Synthetic power within each row of a record, with that row's mean and deviation."""

import math
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import median_filter

from ..base import Array, Indices, InputError
from ..compiled import compiled
from .gust_size import NEIGHBOURS, GustSource, estimated_load_std, gusts_share
from .profile import Profile
from .rotor import usual_lag_s
from .turbine import Turbine
from .turbulence import GustNoise, Turbulence, standardised

# Of the widest deviation that a mean allows, which only a power that is all on or all off has.
_WIDEST = 0.95
_WIDEST_EVENT = 0.995
_MOST_ROUNDS = 60
# A row whose deviation is this many times its neighbours' holds one event, such as a stop.
_EVENT_RATIO = 4.0
# Gusts reach about this many deviations above the mean before the controller checks them.
_PEAK_DEVIATIONS = 1.5
# A row with this share of the rating shows how tightly the turbine holds its rated power.
_AT_THE_RATING = 0.98


class PowerGusts:
    """Gusts smoothed as by the rotor, and stretched to each row's figures within limits.

    A row may also hold one move that is no gust: an event such as a stop, or in a long row a change
    of weather. With `first_method`, as in designs of version 1, every row is noise from zero
    to the rating.
    """

    def __init__(
        self,
        profile: Profile,
        step_s: float,
        turbine: Turbine,
        turbulence: Turbulence,
        seed: int,
        *,
        first_method: bool = False,
    ) -> None:
        assert profile.power_w is not None
        if first_method and profile.power_std_w is None:
            raise InputError(
                f"{profile.name} gives measured power with no deviation, so --regenerate has "
                "nothing to go by. Name that column with --power-std, or add --gusts."
            )
        self._noise = GustNoise(profile, step_s, turbulence, seed)
        self.per_row = self._noise.per_row
        self._decay = math.exp(-step_s / usual_lag_s(turbine))
        self._smoothed = self._noise.last

        # Each row's figures, as fractions of the rating.
        self._mean = turbine.measured_load(profile.power_w)
        self._top = np.maximum(self._mean, 1 - turbine.derating)
        self._is_event = np.zeros(len(profile), bool)
        self._gust_share = np.ones(len(profile))  # of the deviation; the rest is the move
        self._before, self._after = _neighbours(self._mean)
        if profile.power_std_w is None:
            self.source = GustSource.NEIGHBOURING_MEANS
            self._deviation = estimated_load_std(profile, self._mean)
            self._add_stops()
        else:
            self.source = GustSource.RECORDED_POWER
            self._deviation = profile.power_std_w.astype(np.float64) / turbine.total_power_w
            if not first_method:
                self._find_events(profile.step_s)
                self._allow_overshoot(turbine, turbulence)
        self._deviation[~self._is_event] *= turbulence.size_factor
        if profile.power_max_w is not None and not first_method:
            self._top = np.maximum(self._mean, turbine.measured_load(profile.power_max_w))

    def load(self, rows: slice) -> Array:
        """As a fraction of the rating, during `rows`, which must follow on from the last call's."""
        mean = self._mean[rows]
        load = self._noise.exponential(len(mean))
        self._smoothed = _smooth(load.ravel(), self._decay, self._smoothed)
        moving = np.flatnonzero(self._gust_share[rows] < 1)
        load[moving] = self._with_moves(load[moving], moving + (rows.start or 0))
        deviation = np.minimum(self._deviation[rows], self._widest(rows))
        _stretch(load, mean, deviation, self._top[rows])
        return load.ravel()

    def runs_throughout(self, rows: slice) -> NDArray[np.bool_]:
        """For each sample, whether its row has power and no stop."""
        return ((self._mean[rows] > 0) & ~self._is_event[rows]).repeat(self.per_row)

    @property
    def notes(self) -> Iterator[str]:
        narrowed = (self._deviation > self._widest(slice(None))) & (self._mean > 0)
        share = np.mean(narrowed & ~self._is_event)
        if self.source is GustSource.RECORDED_POWER and share >= 0.0005:
            yield (
                f"In {share:.1%} of the rows, the recorded deviation does not fit between no "
                "power and the highest allowed, and is narrowed. --power-max names the recorded "
                "highest."
            )

    def _widest(self, rows: slice) -> Array:
        mean = self._mean[rows]
        return np.where(self._is_event[rows], _WIDEST_EVENT, _WIDEST) * np.sqrt(
            mean * (self._top[rows] - mean)
        )

    def _borders_a_stop(self) -> NDArray[np.bool_]:
        return (self._mean > 0) & (np.minimum(self._before, self._after) <= 0)

    def _add_stops(self) -> None:
        """A low row between a running one and a stopped one ran at the first's level for a time."""
        level = np.maximum(self._before, self._after)
        events = self._borders_a_stop() & (level > self._mean)
        self._is_event = events
        self._gust_share[events] = 0.0
        self._top[events] = level[events]
        self._deviation[events] = np.sqrt(self._mean * (level - self._mean).clip(0))[events]

    def _find_events(self, step_s: float) -> None:
        """A stop, a start or a change of set point has only the gusts of the rows around it."""
        usual = median_filter(self._deviation, NEIGHBOURS, mode="mirror")
        stands_out = (self._mean > 0) & (self._deviation > _EVENT_RATIO * usual)
        events = self._borders_a_stop() | stands_out
        self._is_event = events
        self._gust_share *= gusts_share(step_s, of_power=True)
        self._gust_share[events] *= np.minimum(usual / (self._deviation + 1e-12), 1.0)[events]

        # The power was at least this high, even if it was otherwise zero.
        on_level = self._mean[events] + self._deviation[events] ** 2 / self._mean[events]
        around = np.maximum(self._before, self._after) + _PEAK_DEVIATIONS * usual
        self._top[events] = np.minimum(self._top[events], np.maximum(on_level, around[events]))

    def _allow_overshoot(self, turbine: Turbine, turbulence: Turbulence) -> None:
        """A turbine that regulates about its rating also passes it. A derated one is held."""
        at_rating = (self._mean >= _AT_THE_RATING) & ~self._is_event
        if turbine.derating or not at_rating.any():
            return
        own_peak = self._mean + _PEAK_DEVIATIONS * self._deviation
        peak = np.full(len(own_peak), np.median(own_peak[at_rating]))
        # Such a row's deviation could not fit at all otherwise.
        cramped = at_rating & (self._deviation > self._widest(slice(None)))
        peak[cramped] = np.maximum(peak, own_peak)[cramped]
        allowed = np.maximum(self._top, np.minimum(peak, 1 + turbulence.overshoot))
        self._top = np.where(self._is_event, self._top, allowed)

    def _with_moves(self, noise: Array, rows: Indices) -> Array:
        """The `noise` of these `rows`, mixed with each one's move.

        That leads from the row before to the row after, or there and back if both lie on one side.
        """
        mean = self._mean[rows, None]
        from_before = mean - self._before[rows, None]
        to_after = self._after[rows, None] - mean
        passes = from_before * to_after > 0
        # The time in the row, from 0 to 1, and when a sudden move would give the row its mean.
        time = (np.arange(self.per_row) + 0.25) / self.per_row
        when = to_after / np.where(passes, from_before + to_after, np.inf)
        width = np.where(self._is_event[rows, None], 1 / self.per_row, 1.0)
        onwards = np.sign(to_after) * np.tanh((time - when) / width)
        there_and_back = np.where(from_before > to_after, -1, 1) * np.abs(time - 0.5)
        move = np.where(passes, onwards, there_and_back)
        share = self._gust_share[rows, None]
        return share * standardised(noise) + np.sqrt(1 - share**2) * standardised(move)


def _neighbours(values: Array) -> tuple[Array, Array]:
    """The value before each one, and the value after it. An end is its own neighbour."""
    padded = np.pad(values, 1, mode="edge")
    return padded[:-2], padded[2:]


@compiled
def _smooth(noise: Array, decay: float, last: float) -> float:
    for sample in range(len(noise)):
        noise[sample] = last = noise[sample] + decay * (last - noise[sample])
    return last


@compiled
def _stretch(noise: Array, means: Array, deviations: Array, most: Array) -> None:
    """Turn each row into offset + gain x noise, held from 0 to `most`, with the wanted figures."""
    for row in range(len(noise)):
        values = noise[row]
        size = len(values)
        top = most[row]
        offset = means[row]
        gain = 0.0
        last_free, last_full = -1, -1
        rounds = _MOST_ROUNDS if deviations[row] > 0 else 0
        for _ in range(rounds):
            # Given which samples are held at a limit, the others' offset and gain follow exactly.
            free, full = 0, 0
            total, squares = 0.0, 0.0
            for value in values:
                load = offset + gain * value
                inside = (load > 0) & (load < top)
                free += inside
                full += load >= top
                total += inside * value
                squares += inside * value * value
            if (free == last_free and full == last_full) or free < 2:
                break
            last_free, last_full = free, full
            mean = (size * means[row] - full * top) / free
            wanted = size * (means[row] ** 2 + deviations[row] ** 2) - full * top**2
            ratio = max(wanted - free * mean**2, 0.0) / max(squares - total**2 / free, 1e-300)
            gain = max(math.sqrt(ratio), gain)
            offset = mean - gain * total / free
        for sample in range(size):
            values[sample] = min(max(offset + gain * values[sample], 0.0), top)
