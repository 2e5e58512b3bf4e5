"""The uncertainty of a lifetime model, which all of a converter's chips share."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..base import Array
from ..engine.life import ConverterLife
from ..engine.results import ChipComponent, Component, Result
from ..lifetime.uncertainty import monte_carlo
from ..reliability.system import Averaged, Life, Scaled

_LAW_DRAWS = 200


def shared_law_lives(result: Result, deviation: float = 0.05, *, seed: int = 0) -> dict[str, Life]:
    """Find the converter's life when the coefficients of its lifetime models are uncertain.

    Parameters
    ----------
    result : Result
        From `assess`.
    deviation : float
        The standard deviation of each coefficient, as a fraction of its value.
    seed : int
        Seeds the draws of the coefficients.

    Returns
    -------
    dict of str to Life
        Two distributions of life, in years. Under "shared", one draw of the coefficients holds for
        every chip, as it does in fact. Under "independent", every chip draws its own, as when a
        paper's part curves are put in series.

    Raises
    ------
    InputError
        If `monte_carlo` refuses the deviation or the seed.

    Examples
    --------
    >>> profile = relcalc.Profile([6, 12, 8, 11], 3600).with_ambient(15)
    >>> result = relcalc.assess(relcalc.load_design("pmsg-2mw"), profile)
    >>> lives = relcalc.shared_law_lives(result)
    >>> lives["independent"].b_life(0.10) < lives["shared"].b_life(0.10)
    True
    """
    part_lives = [
        Scaled(part.life, _life_factors(part, deviation, seed)) for part in result.components
    ]
    return {
        "shared": Averaged(_converter_life(result, part_lives)),
        "independent": _converter_life(result, [Averaged(life) for life in part_lives]),
    }


def _life_factors(part: Component, deviation: float, seed: int) -> Array:
    """The part's life under each draw of the coefficients, over its nominal life."""
    if not isinstance(part, ChipComponent) or not part.annual_damage:
        return np.ones(_LAW_DRAWS)
    deviations = dict.fromkeys(part.law.coefficients, deviation)
    sample = monte_carlo(part.spectrum, part.law, deviations, draws=_LAW_DRAWS, seed=seed)
    return part.annual_damage * sample.years


def _converter_life(result: Result, part_lives: Sequence[Life]) -> Life:
    pairs = zip(result.components, part_lives, strict=True)
    parts = tuple(replace(part, life=life) for part, life in pairs)
    return ConverterLife(result.design, parts).life
