"""The MMC year at 1 s as a careful user would script it, with NumPy, lfilter and pyLife.

It takes relcalc's loss tables, lifetime models and random numbers, so that the two compare.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator

import numpy as np
import pylife.stress.rainflow as pylife
from scipy.signal import invresz, lfilter

import relcalc
from relcalc.base import random_stream
from relcalc.devices.foster import Foster
from relcalc.engine.power import LEAST_LOAD, MOST_LOAD
from relcalc.engine.tables import ChipTable, nodes_for, tabulate
from relcalc.lifetime.laws import Swings
from relcalc.thermal.network import JUNCTIONS_C

ROWS_AT_ONCE = 144  # a day; the whole year at once is slower


class Filter:
    """A Foster network as one digital filter at 1 s."""

    def __init__(self, network: Foster) -> None:
        decay, gain = network.step(1.0)
        self.b, self.a = map(np.real, invresz(gain, decay, [], tol=1e-300))
        self.state = np.zeros(len(decay))

    def __call__(self, loss_w: np.ndarray, keep_state: bool) -> np.ndarray:
        rise_k, state = lfilter(self.b, self.a, loss_w, zi=self.state)
        if keep_state:
            self.state = state
        return rise_k


def loads(design: relcalc.Design, profile: relcalc.Profile) -> Iterator[np.ndarray]:
    """Regenerated gusts through the stochastic farm, a chunk at a time."""
    gusts = random_stream(0, "exponential")
    noise = random_stream(0, "farm")
    farm = design.farm
    decay = np.exp(-design.turbulence.gamma_per_s)
    state = [decay * gusts.standard_normal()]
    last = None
    for rows in profile.slices(ROWS_AT_ONCE):
        mean, std = profile.wind[rows, None], profile.wind_std[rows, None]
        unit, state = lfilter(
            [np.sqrt(1 - decay**2)], [1, -decay], gusts.standard_normal(600 * len(mean)), zi=state
        )
        wind = mean + design.turbulence.deviation_of_mean(1) * std * unit.reshape(-1, 600)
        running = design.turbine.load(mean) > 0
        curve = np.maximum(design.turbine.running_load(wind), LEAST_LOAD) * running

        # The farm's decay changes with every sample, so lfilter cannot step it; products can.
        farm_decay = np.exp(-100 * farm.attraction_per_pct_s * np.where(curve > 0, curve, 1))
        kick = np.sqrt(
            farm.noise_per_s / farm.attraction_per_pct_s / 100 * curve * (1 - farm_decay**2)
        )
        drive = (1 - farm_decay) * curve + kick * noise.standard_normal(curve.shape)
        product = farm_decay.cumprod(axis=1)
        load = product * np.cumsum(drive / product, axis=1)
        for row in range(len(load)):
            load[row] += (curve[0, 0] if last is None else last) * product[row]
            last = load[row, -1]
        yield np.clip(load, 0, MOST_LOAD).ravel()


def loss_line(table: ChipTable, loads: np.ndarray) -> np.ndarray:
    """The loss at 0 degC and its slope, as multiples of load and load^2. That fits this chip."""
    loss_w = table.conduction_w + table.switching_w
    slope = (loss_w[:, 8] - loss_w[:, 4]) / (JUNCTIONS_C[8] - JUNCTIONS_C[4])
    line = np.column_stack([loss_w[:, 4] - slope * JUNCTIONS_C[4], slope])
    return np.linalg.lstsq(np.column_stack([loads, loads**2]), line)[0].T


def temperatures(design: relcalc.Design, profile: relcalc.Profile) -> dict[tuple, list[np.ndarray]]:
    nodes = nodes_for(design)
    positions = tabulate(design, nodes)
    traces = defaultdict(list)
    coolers = [Filter(position.cooler) for position in positions]
    tables = [table for position in positions for table in position.chips]
    networks = {table: Filter(table.path.junction_to_case) for table in tables}
    fits = {table: loss_line(table, nodes.values["load"]) for table in tables}
    for load in loads(design, profile):
        powers = np.array([load, load**2])
        for position, cooler in zip(positions, coolers, strict=True):
            lines = {table: fits[table] @ powers for table in position.chips}
            junction = dict.fromkeys(lines, 80.0)
            # Three rounds of substitution bring the feedback within 3 % of the damage.
            for last in False, False, True:
                loss = {
                    table: cold + slope * junction[table] for table, (cold, slope) in lines.items()
                }
                sink = position.cooler.coolant_c + cooler(np.add(*loss.values()), last)
                for table in lines:
                    case = sink + table.path.case_to_cooler.resistance_k_per_w[0] * loss[table]
                    junction[table] = case + networks[table](loss[table], last)
                    if last:
                        traces[table, "junction"].append(junction[table])
                        traces[table, "case"].append(case)
    return traces


def pylife_cycles(series: np.ndarray) -> tuple[Swings, np.ndarray]:
    """With the time between each cycle's reversals, since pyLife does not tell that of its rise."""
    detector = pylife.FourPointDetector(recorder=pylife.FullRecorder()).process(series)
    found = detector.recorder
    residue = detector.residuals
    one = np.append(found.values_from, residue[:-1])
    other = np.append(found.values_to, residue[1:])
    heating_s = np.append(
        np.subtract(found.index_to, found.index_from, dtype=float),
        np.diff(detector.residual_index.astype(int)),
    )
    count = np.append(np.ones(len(found.values_to)), np.full(len(residue) - 1, 0.5))
    return Swings(abs(other - one), (one + other) / 2, heating_s), count


def relcalc_cycles(series: np.ndarray) -> tuple[Swings, np.ndarray]:
    """To check the script's temperatures by, and never timed."""
    range_k, mean_c, heating_s, count, _ = relcalc.thermal_cycles(series, 1).to_numpy().T
    return Swings(range_k, mean_c, heating_s), count


def annual_damage(
    design: relcalc.Design, profile: relcalc.Profile, cycles_of: Callable = pylife_cycles
) -> dict[str, float]:
    traces = temperatures(design, profile)
    damage = {}
    for table, place in list(traces):
        swings, count = cycles_of(np.concatenate(traces.pop((table, place))))
        for name, law in design.laws_of(design.devices[table.device]).items():
            wears_at = "case" if name == "baseplate_solder" else "junction"
            if place == wears_at:
                used = count * np.exp(-law.log_cycles(swings))
                damage[f"{table.name} {name.replace('_', ' ')}"] = used.sum() / profile.years
    return damage
