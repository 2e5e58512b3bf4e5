"""Chips' temperatures in, their cycles and damage out."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ..base import Array, finite_series, seconds
from ..design import Counting, Design, FailureSite
from ..lifetime.damage import MinerSum, Spectrum
from ..lifetime.laws import Law, Swings
from ..rainflow.counter import Residue
from ..rainflow.rises import RiseCounter, Rises
from ..thermal.nodes import Corners, Nodes
from ..thermal.ripple import Periods, Ripple
from ..validation import validated
from .bank_wear import BankWear, bank_part_name
from .heating import ChipTrace
from .life import ChipComponent, Component, chip_life
from .ripple_cycles import RippleCounter
from .tables import ChipTable


class Ledger(NamedTuple):
    """`book` is called with times in s from the start, and the damage to `part` at each."""

    part: str
    book: Callable[[Array, Array], None]


class Wear:
    """The wear of a design's `chips`, and of its capacitors if there are `nodes` to run at."""

    def __init__(
        self,
        design: Design,
        chips: Iterable[ChipTable],
        step_s: float,
        nodes: Nodes | None,
        ledger: Ledger | None = None,
    ) -> None:
        self.chips = [ChipWear(design, table, step_s, ledger) for table in chips]
        self.banks = []
        if nodes:
            for name in design.capacitors:
                book = ledger.book if ledger and ledger.part == bank_part_name(name) else None
                self.banks.append(BankWear(design, name, nodes, step_s, book))

    def count_residue(self) -> None:
        """Count the cycles that are still open once the whole profile has been added."""
        for chip in self.chips:
            for trace in chip.traces:
                trace.count_residue()

    def components(self, years: float, seed: int) -> tuple[Component, ...]:
        """Every part's life, from a profile that lasted `years`."""
        chips = [part for chip in self.chips for part in chip.components(years, seed)]
        banks = [bank.component() for bank in self.banks]
        return (*chips, *banks)


class ChipWear:
    """Gathers a chip's damage at each of its failure sites, chunk by chunk."""

    def __init__(
        self, design: Design, table: ChipTable, step_s: float, ledger: Ledger | None
    ) -> None:
        self.table = table
        self._scatter = design.scatter
        laws = design.laws_of(design.devices[table.device])
        self._sites = {_part_name(table.name, site): site for site in laws}
        at_junction = {name: laws[site] for name, site in self._sites.items()}
        baseplate = _part_name(table.name, "baseplate_solder")
        self.case = None
        if baseplate in at_junction:
            at_case = {baseplate: at_junction.pop(baseplate)}
            self.case = TraceWear(at_case, table.case_ripple, design.counting, step_s, ledger)
        self.junction = TraceWear(
            at_junction, table.junction_ripple, design.counting, step_s, ledger
        )

    def add(self, corners: Corners, trace: ChipTrace) -> None:
        self.junction.add_with_ripple(trace.junction_c, corners, trace.junction_c)
        if self.case:
            self.case.add_with_ripple(trace.case_c, corners, trace.junction_c)

    @property
    def traces(self) -> list["TraceWear"]:
        """The temperatures that have been followed."""
        return [trace for trace in (self.junction, self.case) if trace and trace.samples]

    def components(self, years: float, seed: int) -> Iterator[ChipComponent]:
        """One component for each failure site, with its damage scaled from `years` to one."""
        for trace in self.traces:
            for name, miner in trace.miners.items():
                long_term = miner.spectrum(years)
                short_term = trace.short_term(miner.law, years)
                spectrum = long_term + short_term
                yield ChipComponent(
                    name=name,
                    chip=self.table.name,
                    device=self.table.device,
                    site=self._sites[name],
                    most_loaded=self.table.most_loaded,
                    group=self.table.converter,
                    count=self.table.count,
                    life=chip_life(spectrum, miner.law, self._scatter, seed),
                    annual_damage=spectrum.annual_damage,
                    extrapolated_share=spectrum.extrapolated_share,
                    law=miner.law,
                    long_term=long_term,
                    short_term=short_term,
                    mean_c=trace.mean_c,
                    peak_c=trace.peak_c,
                )


def _part_name(chip: str, site: FailureSite) -> str:
    return chip if site == "module" else f"{chip} {site.replace('_', ' ')}"


class TraceWear:
    """The damage that one temperature and its `ripple` do to each part in `laws`, by its name."""

    def __init__(
        self,
        laws: Mapping[str, Law],
        ripple: Ripple | None,
        counting: Counting,
        step_s: float,
        ledger: Ledger | None,
    ) -> None:
        self.miners = {part: MinerSum(law) for part, law in laws.items()}
        self.samples = 0
        self._sum_c = 0.0
        self._step_s = float(step_s)
        self._rainflow = RiseCounter(counting.residue)
        self._ledger = ledger if ledger and ledger.part in laws else None
        self._ripple = None
        if ripple:
            together = counting.ripple == "together"
            self._ripple = RippleCounter(ripple, self._step_s, together=together)

    def add(self, celsius: Array) -> None:
        """Add the next samples of a temperature that has no ripple."""
        self._count(self._rainflow.feed(celsius))
        self._advance(celsius)

    def add_with_ripple(self, celsius: Array, corners: Corners, junction_c: Array) -> None:
        """Add the next samples. The operating point and junction temperature give their ripple."""
        if not self._ripple:
            self.add(celsius)
            return
        series, periods = self._ripple.feed(corners, junction_c, celsius)
        self._count(self._rainflow.feed(*series))
        if self._ledger:
            self._book_periods(periods)
        self._advance(celsius)

    def count_residue(self) -> None:
        self._count(self._rainflow.finish(self.samples))

    def short_term(self, law: Law, years: float) -> Spectrum:
        """The ripple's own cycles under `law`, scaled from `years` to one."""
        miner = MinerSum(law)
        if self._ripple:
            miner.add(*self._ripple.cycles())
        return miner.spectrum(years)

    @property
    def mean_c(self) -> float:
        return float(self._sum_c / self.samples)

    @property
    def peak_c(self) -> float:
        # A profile of junction temperatures never reaches the ripple's counter.
        if self._ripple and np.isfinite(self._ripple.highest_c):
            return self._ripple.highest_c
        return self._rainflow.highest

    def _advance(self, celsius: Array) -> None:
        self.samples += len(celsius)
        self._sum_c += celsius.sum()

    def _count(self, cycles: Rises) -> None:
        # Two troughs of unlike periods can lie out of order, by a fraction of a period.
        heating_s = np.abs(cycles.rise * self._step_s) + 1e-12
        swings = Swings(cycles.range, cycles.mean, heating_s)
        for miner in self.miners.values():
            miner.add(swings, cycles.count)
        if self._ledger:
            self._book(cycles.peak, swings, cycles.count)

    def _book_periods(self, periods: Periods) -> None:
        steps = np.flatnonzero((periods.cycles > 0) & (periods.high_c > periods.low_c))
        low_c, high_c = periods.low_c[steps], periods.high_c[steps]
        swings = Swings(high_c - low_c, (high_c + low_c) / 2, periods.heating_s[steps])
        self._book(self.samples + steps, swings, periods.cycles[steps])

    def _book(self, steps: ArrayLike, swings: Swings, count: Array) -> None:
        assert self._ledger is not None
        law = self.miners[self._ledger.part].law
        damage = count * np.exp(-law.log_cycles(swings))
        self._ledger.book(np.multiply(steps, self._step_s), damage)


def thermal_cycles(
    celsius: ArrayLike, step: str | float, residue: Residue = "half"
) -> pd.DataFrame:
    """Count the cycles of a temperature of your own, as an assessment counts them.

    Parameters
    ----------
    celsius : array_like
        The temperature in degC, at a fixed step.
    step : str or float
        The time between samples, such as "10min", or a number of seconds.
    residue : {"half", "repeat"}
        Whether reversals that are left open count as half cycles, or close as if the series
        repeated.

    Returns
    -------
    pandas.DataFrame
        One row for each cycle. `range_k` is its range (not its amplitude) in K, `mean_c` its mean
        in degC, and `count` is 1 or 0.5. `heating_s` is the time of its rise in s, even if it
        begins with a fall. `peak` is the position of its hot end in `celsius`.

    Raises
    ------
    InputError
        If a sample is not a finite number, or an option is wrong.

    Examples
    --------
    >>> relcalc.thermal_cycles([40, 60, 80, 40], "10s")
       range_k  mean_c  heating_s  count  peak
    0     40.0    60.0       20.0    0.5     2
    1     40.0    60.0       20.0    0.5     2
    """
    series = finite_series(celsius, "The temperature")
    step_s = seconds(step, "The step")
    counter = RiseCounter(validated(Counting, {"residue": residue}, "thermal_cycles").residue)
    closed = counter.feed(np.array(series))
    cycles = Rises(*np.hstack([np.array(closed), np.array(counter.finish(len(series)))]))
    return pd.DataFrame(
        {
            "range_k": cycles.range,
            "mean_c": cycles.mean,
            "heating_s": cycles.rise * step_s,
            "count": cycles.count,
            "peak": cycles.peak.astype(np.int64),
        }
    )
