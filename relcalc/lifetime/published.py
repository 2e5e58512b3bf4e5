"""The published lifetime models, as they apply to any chip."""

from .laws import An21001, Bayerer, Law, Lesit, Skim63, default_law

WITHOUT_LOW_RANGE_TERM = "AN 21-001 without its small-swing credit"
# LESIT has no term for heating time, so it says nothing of pulses far shorter than its tests'.
EXCLUDED_LAW = "LESIT"
LAW_NAMES = "AN 21-001", WITHOUT_LOW_RANGE_TERM, "Bayerer", "SKiM63", EXCLUDED_LAW


def shown_name(name: str) -> str:
    """A model's name in words for the reader. Results keep `name`, which is a released key."""
    return "AN 21-001 without its low-ΔT term" if name == WITHOUT_LOW_RANGE_TERM else name


def published_laws(kind: str, rated_v: float | None, own: Law) -> dict[str, Law]:
    """Each published lifetime model, set up for one chip.

    Parameters
    ----------
    kind : {"igbt", "mosfet", "diode"}
        What the chip is.
    rated_v : float or None
        Its rated voltage in V. Without one, Bayerer's model takes 1700 V.
    own : Law
        The design's model for the chip. It replaces the published one of its class.

    Returns
    -------
    dict of str to Law
        The models, under `LAW_NAMES`. Bayerer's bond wires are assumed.
    """
    bayerer = Bayerer(bond_foot_current_a=10, voltage_class_v=rated_v or 1700, wire_diameter_um=300)
    an21001 = own if isinstance(own, An21001) else default_law(kind, rated_v)
    return {
        "AN 21-001": an21001,
        WITHOUT_LOW_RANGE_TERM: An21001(
            **an21001.model_dump(exclude_unset=True) | {"small_swing_credit": False}
        ),
        "Bayerer": own if isinstance(own, Bayerer) else bayerer,
        "SKiM63": own if isinstance(own, Skim63) else Skim63(diode=kind == "diode"),
        EXCLUDED_LAW: own if isinstance(own, Lesit) else Lesit(),
    }
