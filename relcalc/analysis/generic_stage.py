"""The power stage of a generic design: a module, and a topology in which it blocks the DC link."""

from collections.abc import Sequence
from dataclasses import dataclass
from os import PathLike
from pathlib import Path

from ..base import InputError
from ..readers.chips.loader import ChipFile
from ..resources import DATA

ModuleFiles = str | PathLike[str] | Sequence[str | PathLike[str]]

# 1100 V on a 690 V grid, as in Ye et al. 2021, Table II.
_DC_PER_LINE_RMS = 1100 / 690
# Assumed. Datasheets test 1700 V chips at up to 1200 V, and 4500 V chips at 2800 V.
_MOST_BLOCKING_SHARE = 2 / 3
# Tried in turn, so that a low-voltage module in three levels comes before a high-voltage one.
_DEFAULT_MODULES = "skm1000gb17e4", "5sna-1200g450350"
_HIGHEST_LOW_VOLTAGE_RATING_V = 2500


@dataclass(frozen=True)
class PowerStage:
    """`switch` and `diode` are built-in names or paths. A MOSFET may have no diode."""

    topology: str
    dc_v: float
    blocking_v: float
    switching_hz: int
    positions_in_a_module: int
    switch_name: str
    switch: str
    diode: str | None


def power_stage(line_rms_v: float, module: ModuleFiles | None) -> PowerStage:
    """Two levels if the module can block the whole DC link, and otherwise three."""
    dc_v = round(_DC_PER_LINE_RMS * line_rms_v, -1)
    for candidate in [module] if module else _DEFAULT_MODULES:
        switch, diode = _chip_files(candidate)
        chip = ChipFile(file=switch, kind="switch").load(Path())
        if not chip.rated_v:
            raise InputError(
                f"{switch}: it states no rated voltage. Leave out --module, and then name this "
                "file with its rated_v under [devices] in the design."
            )
        if chip.kind != "mosfet":
            diode = diode or switch
        if diode:
            ChipFile(file=diode, kind="diode").load(Path())

        most_v = _MOST_BLOCKING_SHARE * chip.rated_v
        if dc_v <= most_v:
            topology, blocking_v = "two-level", dc_v
        elif diode and dc_v / 2 <= most_v:  # the neutral point needs diodes
            topology, blocking_v = "three-level-npc", dc_v / 2
        else:
            continue
        # Assumed: high-voltage modules switch slowly, and hold one switch and not a half-bridge.
        low_voltage = chip.rated_v <= _HIGHEST_LOW_VOLTAGE_RATING_V
        return PowerStage(
            topology=topology,
            dc_v=dc_v,
            blocking_v=blocking_v,
            switching_hz=2000 if low_voltage else 750,
            positions_in_a_module=2 if low_voltage else 1,
            switch_name=chip.kind.upper(),
            switch=switch,
            diode=diode,
        )
    raise InputError(
        f"{switch} is rated {chip.rated_v:g} V, which is too little for a grid of {line_rms_v:g} "
        "V. Give the --grid-voltage on the converter's side of the transformer, or another "
        "--module."
    )


def _chip_files(module: ModuleFiles) -> tuple[str, str | None]:
    """The switch's file, and the diode's if it has its own."""
    given = module if isinstance(module, list | tuple) else [module]
    if len(given) > 2 or not all(isinstance(each, str | PathLike) for each in given):
        raise InputError("Give --module one name or file, or the switch's file and the diode's.")
    names = [str(each) for each in given]
    if len(names) == 2:
        return names[0], names[1]
    chips = [path.stem for path in sorted((DATA / "devices").glob("*.toml"))]
    modules = [name.removesuffix("-igbt") for name in chips if name.endswith("-igbt")]
    name = names[0].casefold()
    if name in modules:
        return f"{name}-igbt", f"{name}-diode"
    if name in chips:
        return name, None
    if not Path(names[0]).suffix:
        raise InputError(
            f"There is no module {names[0]!r:.40}. Give --module a device file, or one of "
            f"{', '.join(modules)}."
        )
    return names[0], None
