"""How the cycles that do the damage lie outside those on which a lifetime model was tested."""

from dataclasses import dataclass

import numpy as np

from ..base import Array, duration
from .damage import Spectrum
from .laws import Law

_LOW, _HIGH = range(2)
# Each way to lie outside: the quantity, the end of its tested span, and the words for it.
CAUSES = {
    "smaller_swings": ("range_k", _LOW, "swings below"),
    "larger_swings": ("range_k", _HIGH, "swings above"),
    "shorter_heating": ("heating_s", _LOW, "heating shorter than"),
    "longer_heating": ("heating_s", _HIGH, "heating longer than"),
    "colder": ("mean_c", _LOW, "means below"),
    "hotter": ("mean_c", _HIGH, "means above"),
}


@dataclass(frozen=True)
class Excess:
    """The `share` of the damage from beyond one `limit` of the tests, and its `typical` value."""

    cause: str
    share: float
    limit: float
    typical: float

    def __str__(self) -> str:
        quantity, _, words = CAUSES[self.cause]
        unit = "K" if quantity == "range_k" else "degC"
        limit, typical = (
            duration(value, 2) if quantity == "heating_s" else f"{value:.0f} {unit}"
            for value in (self.limit, self.typical)
        )
        return f"{100 * self.share:.0f} % is from {words} the tested {limit} (typically {typical})"


@dataclass(frozen=True)
class Extrapolation:
    """The typical harmful cycle, and the `excesses`, largest first. One cycle may be in several.

    Typical values are medians by damage. The shares are exact to the width of a class of cycles.
    """

    range_k: float
    heating_s: float
    excesses: tuple[Excess, ...]

    @classmethod
    def of(cls, spectrum: Spectrum, law: Law) -> "Extrapolation":
        """How the damage of `spectrum` lies outside the tests of `law`."""
        if not spectrum.annual_damage:
            return cls(0.0, 0.0, ())
        damage = spectrum.damage
        excesses = []
        for cause, (quantity, end, _) in CAUSES.items():
            span = getattr(law.tested, quantity)
            if span is None:
                continue
            values = getattr(spectrum, quantity)
            beyond = values > span[end] if end == _HIGH else values < span[end]
            share = float(damage[beyond].sum() / damage.sum())
            if share:
                typical = _weighted_median(values[beyond], damage[beyond])
                excesses.append(Excess(cause, share, span[end], typical))
        excesses.sort(key=lambda excess: -excess.share)

        # Fast and slow cycles may share the damage, and a range between theirs would be neither's.
        heating_s = _weighted_median(spectrum.heating_s, damage)
        alike = np.abs(np.log(spectrum.heating_s / heating_s)) < np.log(10)
        range_k = _weighted_median(spectrum.range_k[alike], damage[alike])
        return cls(range_k, heating_s, tuple(excesses))

    def to_dict(self) -> dict[str, float]:
        """The share of each cause, and the typical cycle, as the JSON result has them."""
        shares = dict.fromkeys(CAUSES, 0.0) | {
            excess.cause: excess.share for excess in self.excesses
        }
        return shares | {"typical_range_k": self.range_k, "typical_heating_s": self.heating_s}


def _weighted_median(values: Array, weights: Array) -> float:
    order = np.argsort(values)
    running = np.cumsum(weights[order])
    return float(values[order[np.searchsorted(running, running[-1] / 2)]])
