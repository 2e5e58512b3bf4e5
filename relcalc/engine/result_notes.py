"""The notes on a result: its warnings, its assumptions, and where it extrapolates."""

from collections.abc import Iterable, Iterator, Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from ..base import Array, duration
from ..design import GENERIC, Design
from ..lifetime.published import shown_name
from ..notes import Caution, Kind, Note, as_notes
from ..wind.profile import Profile
from .bank_wear import BankWear
from .life import DESIGN_LAW, ConverterLife, rivals
from .loading import LoadSource
from .misfit import misfit_notes
from .wear import ChipWear, Wear

# A record this long, in years, has every season.
WHOLE_YEAR = 0.9


def all_notes(
    design: Design,
    profile: Profile,
    chain_notes: Iterable[Note],
    wear: Wear,
    by_law: Mapping[str, ConverterLife],
) -> tuple[Note, ...]:
    """Every note on an assessment, in the order of the chain."""
    return (
        *misfit_notes(design, profile),
        *as_notes(_design_notes(design), Kind.ASSUMED),
        *as_notes(_profile_notes(profile), Kind.RECORD),
        *chain_notes,
        *_overheating_notes(design, wear.chips),
        *_bank_notes(wear.banks),
        *as_notes(_law_notes(by_law), Kind.EXTRAPOLATED),
    )


def _design_notes(design: Design) -> Iterator[str]:
    if design.generic:
        yield GENERIC
    yield from design.caveats
    for name, device in design.devices.items():
        yield from (Note(f"{name}: {text}", Kind.ASSUMED, name) for text in device.chip.notes)
        if not (device.chip.rated_v and device.chip.rated_junction_c):
            yield f"{name} lacks rated_v or rated_junction_c, so that limit is not checked."
        if not device.laws:
            yield (
                f"{name} names no lifetime model, so it has the default one. "
                f"{design.laws_of(device)['module'].source}"
            )


def _profile_notes(profile: Profile) -> Iterator[str]:
    yield from profile.notes
    if profile.years < 0.999:
        text = (
            f"The mission profile covers {duration(len(profile) * profile.step_s, 3)}. Its damage "
            "is scaled to a year, which misses the other seasons and their large cycles."
        )
        yield Caution(text) if profile.years < WHOLE_YEAR else text


def _overheating_notes(design: Design, wears: Sequence[ChipWear]) -> Iterator[Note]:
    for wear in wears:
        rated_c = design.devices[wear.table.device].chip.rated_junction_c
        if rated_c and wear.junction.peak_c > rated_c:
            text = (
                f"{wear.table.name} reaches {wear.junction.peak_c:.0f} degC, past its rated "
                f"{rated_c:g} degC. No lifetime model covers failure from overheating."
            )
            yield Note(text, Kind.LIMIT, wear.table.name)


def operating_notes(design: Design, source: LoadSource, wear: Wear) -> Iterator[Note]:
    """What the converters were asked to do, against what they and their data allow."""
    visited = {name: values[source.visited] for name, values in source.nodes.values.items()}
    if not visited["load"].any():
        yield Caution(
            "The turbine never generates in this record, so its life is that when parked."
        )
    for name, converter in design.converters.items():
        point = design.operating_point(converter.side, **visited)
        index = converter.modulation_index(point).max(initial=0, where=point.running)
        if index > converter.modulation_limit:
            text = (
                f"The {name} converter needs a modulation index of {index:.2f}, past the linear "
                f"limit of {converter.modulation_limit:.2f}. Its losses there are extrapolated."
            )
            yield Note(text, Kind.LIMIT, name)
        slow = (converter.fundamental_hz(point) < 1) & point.running
        if slow.any() and design.counting.case == "steady":
            text = (
                f"The {name} converter runs below 1 Hz at times, where its case and cooler swing "
                'too. counting.case = "steady" leaves that out.'
            )
            yield Note(text, Kind.ASSUMED, name)
    yield from as_notes(_weakening_notes(design, visited), Kind.ASSUMED)
    for name in design.devices:
        if users := [each for each in wear.chips if each.table.device == name]:
            yield from _beyond_the_data(name, design, users, source.visited)


def _weakening_notes(design: Design, visited: Mapping[str, Array]) -> Iterator[str]:
    if not any(converter.side == "machine" for converter in design.converters.values()):
        return
    point = design.operating_point("machine", **visited)
    full = design.point_at_full_field("machine", **visited)
    weakened = (point.current_a != full.current_a) & point.running
    if weakened.any():
        peak_a, full_a = (np.abs(each.current_a)[weakened].max() for each in (point, full))
        yield (
            "The generator's field is weakened where its voltage would pass the modulation limit. "
            f"Its current there reaches {peak_a:,.0f} A peak, against {full_a:,.0f} A at the full "
            "field. A higher dc_v would need less weakening."
        )


def _beyond_the_data(
    name: str, design: Design, users: Sequence[ChipWear], visited: NDArray[np.bool_]
) -> Iterator[Note]:
    extent = design.devices[name].chip.extent
    amps = max(wear.table.peak_a[visited].max() for wear in users)
    volts = max(design.converters[wear.table.converter].blocking_v for wear in users)
    limits = [(amps, extent.current_a, "A"), (volts, extent.blocking_v, "V")]
    for used, given, unit in limits:
        if used > given:
            text = f"{name} reaches {used:,.0f} {unit}, beyond the {given:,.0f} {unit} of its data."
            yield Note(f"{text} Its losses there are extrapolated.", Kind.LIMIT, name)
    coldest_c, hottest_c = extent.junction_c
    usual_c = min(wear.junction.mean_c for wear in users)
    peak_c = max(wear.junction.peak_c for wear in users)
    if usual_c < coldest_c or peak_c > hottest_c:
        if coldest_c > hottest_c:
            covered = "at some temperatures only"
        elif coldest_c == hottest_c:
            covered = f"for {coldest_c:g} degC"
        else:
            covered = f"for {coldest_c:g} to {hottest_c:g} degC"
        text = (
            f"The loss data of {name} are complete {covered}. It averages {usual_c:.0f} degC where "
            f"it is coolest and peaks at {peak_c:.0f} degC, so its losses are extrapolated."
        )
        yield Note(text, Kind.EXTRAPOLATED, name)


def _bank_notes(banks: Sequence[BankWear]) -> Iterator[Note]:
    for wear in banks:
        if wear.peak_overload > 1:
            text = f"The {wear.name} bank reaches {wear.peak_overload:.2f} times its rated ripple."
            yield Note(text, Kind.LIMIT, wear.name)
        if wear.peak_core_c > wear.bank.capacitor.rated_c:
            text = (
                f"The {wear.name} capacitors reach {wear.peak_core_c:.0f} degC at the core, past "
                f"their rated {wear.bank.capacitor.rated_c:g} degC."
            )
            yield Note(text, Kind.LIMIT, wear.name)


def _law_notes(by_law: Mapping[str, ConverterLife]) -> Iterator[str]:
    own = by_law[DESIGN_LAW]
    if not own.worst_chip.annual_damage:
        return
    chip = own.worst_chip
    if excesses := [str(each) for each in chip.extrapolation.excesses if each.share > 0.05]:
        yield f"Of the damage to {chip.name}, the most worn chip, {' and '.join(excesses)}."

    first = own.first_to_fail
    if first and (others := rivals(by_law, lambda life: life.first_to_fail)):
        yield _ranking_note(f"{first.name} fails first", others)
    elif others := rivals(by_law, lambda life: life.worst_chip):
        yield _ranking_note(f"{chip.name} is the most worn chip", others)
    else:
        yield "The ranking holds: the same part fails first with every lifetime model of the range."


def _ranking_note(finding: str, others: Mapping[str, list[str]]) -> str:
    instead = "; ".join(
        f"{part} with {', '.join(map(shown_name, laws))}" for part, laws in others.items()
    )
    # Notes go into fleet.csv, which stays readable without a byte-order mark only in ASCII.
    instead = instead.replace("Δ", "delta-")
    return f"The ranking depends on the lifetime model. Here {finding}, but it is {instead}."
