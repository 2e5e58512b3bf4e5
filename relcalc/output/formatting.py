"""Numbers and names as text."""

import math


def figure(value: float, digits: int = 3) -> str:
    """Round a number for print, in plain notation where that is readable.

    Parameters
    ----------
    value : float
        Any number. An infinite one reads "unlimited".
    digits : int
        How many significant figures it keeps.

    Returns
    -------
    str
        Such as "13,800" or "9.41e-5".
    """
    if math.isinf(value):
        return "unlimited"
    rounded = float(f"{value:.{digits}g}")
    if rounded == 0 or math.isnan(rounded):
        return f"{rounded:.0f}"
    if not 1e-3 <= abs(rounded) < 1e6:
        mantissa, exponent = f"{rounded:.{digits - 1}e}".split("e")
        return f"{mantissa}e{int(exponent)}"
    decimals = max(digits - 1 - math.floor(math.log10(abs(rounded))), 0)
    return f"{rounded:,.{decimals}f}"


def printable(text: str) -> str:
    """Users' text, with the control characters that would steer a terminal spelt out."""
    return "".join(char if char.isprintable() else repr(char)[1:-1] for char in text)


def years(life: float) -> str:
    """A life, to the two figures that it can bear."""
    return figure(life, 2)


def chance(probability: float) -> str:
    """Give a probability of failure as a percentage.

    The tails of a distribution of life are assumed, so a figure far in them is not given.

    Parameters
    ----------
    probability : float
        From 0 to 1.

    Returns
    -------
    str
        Such as "5.7 %", "under 0.1 %" or "over 99 %".
    """
    if probability < 0.001:
        return "under 0.1 %"
    if probability <= 0.99:
        return f"{figure(100 * probability, 2)} %"
    return "over 99 %"


def listed(names: list[str]) -> str:
    """Names that follow a "the", as in "diode, the IGBT and the capacitor"."""
    return " and the ".join(filter(None, [", the ".join(names[:-1]), names[-1]]))
