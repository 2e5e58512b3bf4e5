"""Synthetic power within each step of a record, from its recorded mean and deviation."""

import math
from collections.abc import Iterator

import numpy as np

from ..base import Array, InputError
from ..compiled import compiled
from .profile import Profile
from .rotor import usual_lag_s
from .turbine import Turbine
from .turbulence import Gusts, Turbulence

# Of the widest deviation that a mean allows, which only a power that is all on or all off has.
_WIDEST = 0.95
_MOST_ROUNDS = 60


class PowerGusts(Gusts):
    """Gusts smoothed as by the rotor, stretched to each step's two figures within limits."""

    def __init__(
        self, profile: Profile, step_s: float, turbine: Turbine, turbulence: Turbulence, seed: int
    ) -> None:
        if profile.power_w is None or profile.power_std_w is None:
            raise InputError(
                f"{profile.name} gives measured power with no deviation, so --regenerate has "
                "nothing to go by. Name that column with --power-std, or read the wind with --wind."
            )
        super().__init__(profile, step_s, turbulence, seed)
        self._power_w = profile.power_w
        self._std_w = profile.power_std_w
        self._turbine = turbine
        self._decay = math.exp(-step_s / usual_lag_s(turbine))
        self._smooth = self._gust

    def load(self, rows: slice) -> Array:
        """As a fraction of the rating, during `rows`, which must follow on from the last call's."""
        mean, wanted, most = self._figures(rows)
        load = self._exponential(len(mean))
        self._smooth = _smooth(load.ravel(), self._decay, self._smooth)
        _stretch(load, mean, np.minimum(wanted, _WIDEST * np.sqrt(mean * (most - mean))), most)
        return load.ravel()

    @property
    def notes(self) -> Iterator[str]:
        yield (
            f"The power within each {self._profile.step_s:g} s is synthetic, at "
            f"{self._step_s:g} s. It keeps the recorded mean and deviation; its pace is assumed."
        )
        mean, wanted, most = self._figures(slice(None))
        if narrowed := np.mean((wanted > _WIDEST * np.sqrt(mean * (most - mean))) & (mean > 0)):
            yield (
                f"In {narrowed:.1%} of the steps, the recorded deviation does not fit between no "
                "power and the rating, and is narrowed."
            )

    def _figures(self, rows: slice) -> tuple[Array, Array, Array]:
        """Each step's mean and deviation, and the most that its load may be."""
        rated_w = self._turbine.total_power_w
        derating = self._turbine.derating
        mean = self._turbine.measured_load(self._power_w[rows])
        return mean, self._std_w[rows].astype(np.float64) / rated_w, np.maximum(mean, 1 - derating)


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
