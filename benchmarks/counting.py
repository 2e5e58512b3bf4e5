"""Rainflow counting on 10 million samples, against three other packages."""

from collections.abc import Iterator
from functools import partial

import numpy as np
import openrainflow
import pylife.stress.rainflow as pylife
import typhoon
from scipy.signal import lfilter
from timing import best_seconds

import relcalc
from relcalc.engine.loading import CHUNK_SIZE
from relcalc.rainflow.rises import RiseCounter, Rises

SAMPLES = 10_000_000


def signals(samples: int) -> dict[str, np.ndarray]:
    noise = np.random.default_rng(0).standard_normal(samples)
    sample = np.arange(samples)
    noisy = lfilter([1], [1, -0.9], noise)
    shapes = {
        "noisy": noisy,
        "smooth": lfilter([1], np.poly([0.98] * 3), noise) / 1e4,
        "flat-topped": np.minimum(noisy, 1.0),
        "ever-widening": (sample + 1.0) * (1 - 2 * (sample % 2)),
    }
    # typhoon works in single precision, so every counter gets values that it can hold.
    return {name: shape.astype(np.float32).astype(np.float64) for name, shape in shapes.items()}


def as_assess_counts(series: np.ndarray) -> Iterator[Rises]:
    """Chunk by chunk, with each cycle's heating time."""
    counter = RiseCounter()
    for first in range(0, len(series), CHUNK_SIZE):
        yield counter.feed(series[first : first + CHUNK_SIZE])
    yield counter.finish(len(series))


def cycles_counted(series: np.ndarray) -> int:
    return sum(len(cycles.count) for cycles in as_assess_counts(series))


def with_pylife(series: np.ndarray) -> pylife.FourPointDetector:
    return pylife.FourPointDetector(recorder=pylife.FullRecorder()).process(series)


def fourth_moments(series: np.ndarray) -> dict[str, float]:
    """The sum of count x range^4 by each counter, with its residue as half cycles."""

    def halves(residue: np.ndarray) -> float:
        return np.sum(np.diff(np.asarray(residue, float)) ** 4) / 2

    ours = relcalc.count_cycles(series)
    detector = with_pylife(series)
    pairs, residue = typhoon.rainflow(series.astype(np.float32), None, bin_size=0.0)
    theirs = openrainflow.rainflow_count(series)
    recorded = np.subtract(detector.recorder.values_to, detector.recorder.values_from)
    return {
        "relcalc": ours.count @ ours.range**4,
        "assess": sum(each.count @ each.range**4 for each in as_assess_counts(series)),
        "pyLife": np.sum(recorded**4) + halves(detector.residuals),
        "typhoon": sum(count * (to - start) ** 4 for (start, to), count in pairs.items())
        + halves(residue),
        "openrainflow": theirs["count"] @ theirs["range"] ** 4,
    }


def measure() -> Iterator[tuple[str, str, str]]:
    checks = {name: fourth_moments(series) for name, series in signals(SAMPLES // 50).items()}
    for name, series in signals(SAMPLES).items():
        np.testing.assert_allclose(checks[name]["relcalc"], checks[name]["pyLife"], 1e-9)
        np.testing.assert_allclose(checks[name]["assess"], checks[name]["pyLife"], 1e-9)
        # typhoon is timed at its fastest: in bins, which keep neither exact ranges nor times.
        bin_size = float(np.ptp(series) / 100)
        peers = {
            "typhoon": partial(
                typhoon.rainflow, series.astype(np.float32), None, bin_size=bin_size
            ),
            "pyLife": partial(with_pylife, series),
            "openrainflow": partial(openrainflow.rainflow_count, series),
        }
        counters = partial(cycles_counted, series), partial(relcalc.count_cycles, series)
        ours, plain, *theirs = best_seconds(*counters, *peers.values())
        agrees = {
            peer: np.isclose(checks[name][peer], checks[name]["relcalc"], 1e-4) for peer in peers
        }
        times = [
            f"{peer} {1e9 * seconds / SAMPLES:.1f}{'' if agrees[peer] else ' (other cycles)'}"
            for peer, seconds in zip(peers, theirs, strict=True)
        ]
        detail = (
            f"ns a sample: `assess` {1e9 * ours / SAMPLES:.1f}, `count_cycles` "
            f"{1e9 * plain / SAMPLES:.1f}, {', '.join(times)}"
        )
        yield f"Counting, {name}", f"{min(theirs) / ours:.1f} × as fast as the fastest", detail
