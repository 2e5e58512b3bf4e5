"""The published lifetime models, as they apply to any chip."""

from typing import Any

from .laws import An21001, Bayerer, Law, Lesit, Skim63, default_law

WITHOUT_LOW_RANGE_TERM = "AN 21-001 without its small-swing credit"
# LESIT has no term for heating time, so it says nothing of pulses far shorter than its tests'.
EXCLUDED_LAW = "LESIT"
LAW_NAMES = "AN 21-001", WITHOUT_LOW_RANGE_TERM, "Bayerer", "SKiM63", EXCLUDED_LAW
# Tests at a fixed range confirm that life grows as heating shortens down to 0.07 s, and those of
# AN 21-001 reach this. The few that are shorter show no clear trend, so they earn no further gain.
SHORTEST_HEATING_S = 0.04
_UNLIMITED_S = 1e30


def shown_name(name: str) -> str:
    """A model's name in words for the reader. Results keep `name`, which is a released key."""
    return "AN 21-001 without its low-ΔT term" if name == WITHOUT_LOW_RANGE_TERM else name


def published_laws(
    kind: str, rated_v: float | None, own: Law, *, hold_short_heating: bool = True
) -> dict[str, Law]:
    """Each published lifetime model, set up for one chip.

    Parameters
    ----------
    kind : {"igbt", "mosfet", "diode"}
        What the chip is.
    rated_v : float or None
        Its rated voltage in V. Without one, Bayerer's model takes 1700 V.
    own : Law
        The design's model for the chip. It replaces the published one of its class.
    hold_short_heating : bool
        Whether heating under `SHORTEST_HEATING_S` counts as that long in the three models that
        make the range's low end. AN 21-001 and `own` are never changed.

    Returns
    -------
    dict of str to Law
        The models, under `LAW_NAMES`. Bayerer's bond wires are assumed.
    """
    held: dict[str, Any] = {}
    held_for_bayerer: dict[str, Any] = {}
    if hold_short_heating:
        held = {"heating_limits_s": (SHORTEST_HEATING_S, _UNLIMITED_S)}
        _, longest_s = Bayerer.model_fields["heating_limits_s"].default
        held_for_bayerer = {"heating_limits_s": (SHORTEST_HEATING_S, longest_s)}
    bayerer = Bayerer(
        bond_foot_current_a=10,
        voltage_class_v=rated_v or 1700,
        wire_diameter_um=300,
        **held_for_bayerer,
    )
    an21001 = own if isinstance(own, An21001) else default_law(kind, rated_v)
    return {
        "AN 21-001": an21001,
        WITHOUT_LOW_RANGE_TERM: An21001(
            **held | an21001.model_dump(exclude_unset=True) | {"small_swing_credit": False}
        ),
        "Bayerer": own if isinstance(own, Bayerer) else bayerer,
        "SKiM63": own if isinstance(own, Skim63) else Skim63(diode=kind == "diode", **held),
        EXCLUDED_LAW: own if isinstance(own, Lesit) else Lesit(),
    }
