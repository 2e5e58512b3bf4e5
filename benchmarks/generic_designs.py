"""Generic designs: what one costs and, as a script, whether every turbine's meets its target.

python benchmarks/generic_designs.py
"""

import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from timing import best_seconds

import relcalc
from relcalc.notes import Kind

GENERATORS = "pmsg", "dfig", "scig"
RATINGS_MW = 0.5, 1, 4.2, 10, 12, 15, 20


def measure() -> Iterator[tuple[str, str, str]]:
    for name, turbine in {"V90/2000": {"turbine": "V90/2000"}, "20 MW": {"rating": 20e6}}.items():
        write = partial(relcalc.generic_design, **turbine)
        writing, assessing = best_seconds(write, partial(relcalc.assess, write()), rounds=2)
        ratio = f"{writing / assessing:.1f} × the time to assess it"
        yield f"A generic design, {name}", ratio, f"{writing:.1f} s"


def checked(design: relcalc.Design) -> dict:
    result = relcalc.assess(design)
    load = np.linspace(0.01, 1, 100)
    modulation = max(
        each.modulation_index(design.operating_point(each.side, load)).max() / each.modulation_limit
        for each in design.converters.values()
    )
    return {
        "design": design.name,
        "unreliability": result.unreliability,
        "peak_c": max(part.peak_c for part in result.components),
        "modulation_over_limit": modulation,
        "warnings": sum(note.kind in (Kind.LIMIT, Kind.MISFIT) for note in result.notes),
    }


if __name__ == "__main__":
    turbines = [{"rating": 1e6 * megawatts} for megawatts in RATINGS_MW]
    turbines += [{"turbine": name} for name in relcalc.list_turbines().index]
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        out = Path(folder, "design.toml")
        for turbine in turbines:
            for generator in GENERATORS:
                rows.append(
                    checked(relcalc.generic_design(**turbine, generator=generator, out=out))
                )
                print(*rows[-1].values(), flush=True)
    worst = pd.DataFrame(rows).set_index("design").max()
    print(f"The worst of {len(rows)} designs:\n{worst.to_string()}")
    assert (worst <= [0.05, 125, 1 + 1e-9, 0]).all()
