"""How much a paper's simplifications hide."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from ..design import Counting, Design
from ..devices.capacitors import Electrolytic
from ..engine.assessment import assess
from ..wind.profile import Profile

_COUNTING_LABELS = {
    "fundamental": "With the true loss waveform",
    "ripple": "With the ripple riding on the slow cycles",
    "case": "With the case and the cooler swinging",
}


def without_simplifications(
    design: Design, profile: Profile | None = None, **options: Any
) -> pd.DataFrame:
    """The life as each simplification in `design` gives way to the default, and stays so.

    `chip_damage` is the annual damage of the most worn chip. `options` go to `assess`.
    """
    rows = {}
    for label, changes in [("As designed", {}), *_steps_to_the_defaults(design)]:
        design = design.replace(changes)
        result = assess(design, profile, **options)
        rows[label] = result.b10_years, result.worst_chip.name, result.worst_chip.annual_damage
    return pd.DataFrame(rows.values(), list(rows), ["b10_years", "worst_chip", "chip_damage"])


def _steps_to_the_defaults(design: Design) -> Iterator[tuple[str, dict[str, Any]]]:
    """For each simplification, a label and the changes that remove it."""
    for key, label in _COUNTING_LABELS.items():
        chosen = getattr(design.counting, key)
        default = getattr(Counting(), key)
        if chosen == "none":
            label = "With the fundamental's cycles"
        if chosen != default:
            yield label, {f"counting.{key}": default}

    if not design.turbine.cuts.averaging_s:
        yield "With cut-in and cut-out on an averaged wind", {"turbine.cuts": {}}

    coldest_c = Electrolytic.model_fields["coldest_c"].default
    banks: dict[str, Any] = dict(design.capacitors)
    for name, bank in design.capacitors.items():
        if isinstance(bank.capacitor, Electrolytic) and bank.capacitor.coldest_c < coldest_c:
            capacitor = dict(bank.capacitor) | {"coldest_c": coldest_c}
            banks = banks | {name: dict(bank) | {"capacitor": capacitor}}
            yield f"With no gain in life below {coldest_c:g} °C in {name}", {"capacitors": banks}

    if not design.adds_gusts:
        yield "With gusts", {"turbulence.gusts": True}
