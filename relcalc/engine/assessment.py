"""The chain: wind, power, losses, temperature, cycles, damage, life."""

import os
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from typing import NamedTuple

import numpy as np

from ..base import YEAR_S, InputError, whole_number
from ..design import Design
from ..example_year import profile_for
from ..notes import Caution, Kind, Note
from ..thermal.network import ThermalRunawayError
from ..wind.profile import Profile
from .heating import Heating
from .life import ConverterLife, under_each_law
from .loading import CHUNK_SIZE, LoadSource
from .misfit import misfit_notes
from .power import AddedGusts, Output
from .result_notes import all_notes, operating_notes
from .results import Result
from .settings import NOT_CHOSEN, PowerModel, Settings, checked_settings, with_defaults
from .tables import chips_of, nodes_for, tabulate
from .wear import Ledger, Wear

Progress = Callable[[int, int], None]
_J_PER_MWH = 3.6e9


class ChainRun(NamedTuple):
    """The damage that a profile did, the notes that arose on the way, any gusts, and the energy."""

    wear: Wear
    notes: list[Note]
    gusts: AddedGusts | None = None
    output: Output | None = None
    loss_mwh_per_year: float | None = None


def assess(
    design: Design,
    profile: Profile | None = None,
    *,
    gusts: bool | None = None,
    regenerate: str | float | None = None,
    power_model: PowerModel | None = NOT_CHOSEN,
    chip: str | None = None,
    seed: int = 0,
    age: float | None = None,
    chunk_size: int = CHUNK_SIZE,
    threads: int | None = None,
    progress: Progress | None = None,
) -> Result:
    """Find how long a converter lasts under a mission profile, and what fails first.

    Parameters
    ----------
    design : Design
        The turbine and its converter, from `load_design`.
    profile : Profile, optional
        The mission profile, from `read_profile`. By default it is the example year.
    gusts : bool, optional
        Whether synthetic gusts are added to a record of means over 30 s or more. By default the
        design decides, and from version 2 of its format it adds them.
    regenerate : str or float, optional
        Add the gusts at this step, such as "1s" or a number of seconds, in place of 5 to 15 s.
    power_model : {"curve", "rotor", "stochastic"}, optional
        How wind becomes power: by the static power curve, through one turbine's rotor and its
        inertia, or by the stochastic model of a whole farm. If none is named, it is the rotor or
        the farm where `gusts` are on, and otherwise the curve. Naming the curve leaves gusts out,
        unless they are asked for too.
    chip : str, optional
        The chip that a profile of junction temperatures belongs to. By default it is every chip.
    seed : int
        Seeds the gusts and the scatter between parts. The same seed gives the same answer.
    age : float, optional
        The years that the converter has survived. The result then gives the risk ahead.
    chunk_size : int
        How many samples are held at a time. It changes the memory used, and not the answer.
    threads : int, optional
        By default there is one for each core. The number does not change the answer.
    progress : callable, optional
        Called after each chunk, with the samples done and their total.

    Returns
    -------
    Result
        The life of each part and of the converter in years, with notes on how far to trust it.

    Raises
    ------
    InputError
        If an option is wrong, or the profile does not suit the design.
    ThermalRunawayError
        If a part's losses find no balance with its cooling.

    Examples
    --------
    >>> result = relcalc.assess(relcalc.load_design("pmsg-2mw"))
    >>> result.first_to_fail.name
    'machine diode'
    """
    profile = profile_for(design, profile)
    asked = checked_settings(regenerate, power_model, seed, age, gusts)
    settings = with_defaults(asked, design, profile)
    seed = settings["seed"]
    if chip and profile.junction_c is None:
        raise InputError("--chip says whose temperature --junction is. Give both, or neither.")

    run = run_chain(
        design, profile, settings, chip, chunk_size=chunk_size, threads=threads, progress=progress
    )
    parts = run.wear.components(profile.years, seed)  # damage to each part's life
    life = ConverterLife(design, parts)  # to the converter's life, with its b10_years
    by_law = under_each_law(life, seed)
    notes = all_notes(design, profile, run.notes, run.wear, by_law)

    without_gusts = None
    calm = run
    if run.gusts:
        means_alone = checked_settings(power_model="curve", gusts=False)
        calm = run_chain(design, profile, means_alone, chunk_size=chunk_size, threads=threads)
        without_gusts = ConverterLife(design, calm.wear.components(profile.years, seed))
    return Result(
        design,
        parts,
        notes,
        profile,
        settings,
        by_law=by_law,
        gusts=run.gusts,
        without_gusts=without_gusts,
        energy_mwh_per_year=_energy_mwh_per_year(calm, run, profile),
        loss_mwh_per_year=run.loss_mwh_per_year,
    )


def _energy_mwh_per_year(calm: ChainRun, run: ChainRun, profile: Profile) -> float | None:
    """A power curve is measured on means, so it has the gusts' effect on the energy already.

    The gusts of `run` therefore decide only the share that a ramp limit lets through.
    """
    if not (calm.output and run.output):
        return None
    return calm.output.offered_j * run.output.delivered_share / _J_PER_MWH / profile.years


def run_chain(
    design: Design,
    profile: Profile,
    settings: Settings,
    chip: str | None = None,
    *,
    ledger: Ledger | None = None,
    chunk_size: int = CHUNK_SIZE,
    threads: int | None = None,
    progress: Progress | None = None,
) -> ChainRun:
    """Take `profile` through the chain as far as the damage. `settings` have their defaults.

    With a `chip`, the other switch positions are left out. A `ledger` is told when its part wears.
    """
    chunk_size = whole_number(chunk_size, "The chunk size", 1)
    if profile.junction_c is not None:
        return _run_from_junction(design, profile, chip, ledger, chunk_size)

    source = LoadSource(design, profile, settings)  # wind to power
    positions = tabulate(design, source.nodes)  # loss tables, in which each sample is looked up
    if chip:
        positions = [each for each in positions if chip in (table.name for table in each.chips)]
    heating = Heating(positions, source.step_s, source.nodes)  # losses to temperatures
    wear = Wear(design, chips_of(positions), source.step_s, source.nodes, ledger)  # to damage
    try:
        _stream(source, heating, wear, chunk_size, threads, progress)
    except ThermalRunawayError as error:  # a misfit would be its cause
        raise ThermalRunawayError(" ".join([str(error), *misfit_notes(design, profile)])) from None
    wear.count_residue()
    notes = [*source.notes, *operating_notes(design, source, wear)]
    loss_w = sum(position.summed_loss_w for position in heating.positions) / source.samples
    return ChainRun(wear, notes, source.added_gusts, source.output, loss_w * YEAR_S / _J_PER_MWH)


def _run_from_junction(
    design: Design,
    profile: Profile,
    chip: str | None,
    ledger: Ledger | None,
    chunk_size: int,
) -> ChainRun:
    """Enter the chain at the cycles."""
    assert profile.junction_c is not None
    tables = {table.name: table for table in chips_of(tabulate(design, nodes_for(design)))}
    if chip and chip not in tables:
        raise InputError(f"{design.name} has no chip {chip!r}. Choose from {', '.join(tables)}.")
    wear = Wear(design, [tables[chip]] if chip else tables.values(), profile.step_s, None, ledger)
    if not any(each.junction.miners for each in wear.chips):
        raise InputError(
            f"{design.name} has no lifetime model at a junction. Add one to its device's laws."
        )

    for rows in profile.slices(chunk_size):
        for each in wear.chips:
            each.junction.add(profile.junction_c[rows].astype(np.float64))
    wear.count_residue()
    scope = Caution(
        f"The junction temperature is the file's, for {chip or 'every chip (--chip picks one)'}. "
        "Only its own cycles count: no faster swing, baseplate solder or capacitor is assessed.",
        Kind.RESOLUTION,
    )
    return ChainRun(wear, [scope])


def _stream(
    source: LoadSource,
    heating: Heating,
    wear: Wear,
    chunk_size: int,
    threads: int | None,
    progress: Progress | None,
) -> None:
    """Count one chunk's cycles while the next is heated and a third is made.

    `LoadSource.stream` makes a chunk, `PositionSimulator.run` heats it, and `ChipWear.add` and
    `BankWear.add` count it. Every part still sees its chunks in order, so the threads cannot change
    the answer.
    """
    threads = os.cpu_count() if threads is None else whole_number(threads, "threads", 1)
    loadings = source.stream(chunk_size)
    samples_done = 0
    counting: list[Future[None]] = []
    with ThreadPoolExecutor(threads) as pool:
        upcoming = pool.submit(next, loadings, None)
        while loading := upcoming.result():
            warming = [pool.submit(position.run, loading) for position in heating.positions]
            upcoming = pool.submit(next, loadings, None)
            traces = [trace for task in warming for trace in task.result()]
            for task in counting:
                task.result()
            counting = [pool.submit(bank.add, loading) for bank in wear.banks]
            for chip, trace in zip(wear.chips, traces, strict=True):
                counting.append(pool.submit(chip.add, loading.corners, trace))
            samples_done += len(loading.load)
            if progress:
                progress(samples_done, source.samples)
        for task in counting:
            task.result()
