"""Doubt about a law, which all of a converter's chips share."""

from dataclasses import replace
from typing import Any

import numpy as np

from ..base import Array
from ..engine.life import ConverterLife
from ..engine.results import ChipComponent, Result
from ..lifetime.uncertainty import monte_carlo
from ..reliability.system import Averaged, Life, Scaled

_LAW_DRAWS = 200


def shared_law_lives(result: Result, deviation: float = 0.05, *, seed: int = 0) -> dict[str, Life]:
    """The converter's life when each law's coefficients are in doubt by `deviation`.

    Under "shared", one draw of the coefficients holds for every chip, as it does in fact. Under
    "independent", every chip draws its own, as when a paper's part curves are put in series.
    """
    lives = []
    for part in result.components:
        factors: Array = np.ones(_LAW_DRAWS)
        if isinstance(part, ChipComponent) and part.annual_damage:
            spread = dict.fromkeys(part.law.coefficients, deviation)
            factors = (
                part.annual_damage
                * monte_carlo(part.spectrum, part.law, spread, draws=_LAW_DRAWS, seed=seed).years
            )
        lives.append(Scaled(part.life, factors))

    def converter(part_lives: list[Any]) -> Life:
        parts = zip(result.components, part_lives, strict=True)
        return ConverterLife(
            result.design, tuple(replace(part, life=life) for part, life in parts)
        ).life

    return {
        "shared": Averaged(converter(lives)),
        "independent": converter([Averaged(life) for life in lives]),
    }
