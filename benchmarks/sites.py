"""The reference design: with gusts at 1 s, on measured channels, and on many sites."""

import sys
import tempfile
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from timing import RELCALC, best_seconds, peak_megabytes

import relcalc
from relcalc.analysis.synthetic import channels_of, synthetic_scada
from relcalc.channels import AIR, COOLANT, POWER, fields_with_role
from relcalc.engine.life import ConverterLife, under_each_law
from relcalc.engine.tables import clear_cache

DESIGN = relcalc.load_design("reference-2mw")
YEAR = relcalc.example_profile(DESIGN)


def with_gusts(design: relcalc.Design = DESIGN) -> relcalc.Result:
    return relcalc.assess(design, YEAR, regenerate="1s", power_model="rotor")


def afresh(design: relcalc.Design, profile: relcalc.Profile) -> dict:
    clear_cache()
    return relcalc.assess(design, profile).to_dict()


def gusts() -> Iterator[tuple[str, str, str]]:
    apart = DESIGN.replace({"counting.ripple": "apart"})
    by_default = partial(relcalc.assess, DESIGN, YEAR)
    default, together, alone = best_seconds(
        by_default, with_gusts, partial(with_gusts, apart), rounds=2
    )
    megabytes = peak_megabytes(RELCALC, "assess", DESIGN.name)
    yield (
        "`reference-2mw` on a 10-minute year, with gusts",
        f"{default / together:.2f} × the time of gusts at 1 s",
        f"{default:.2f} s against {together:.1f} s, in {megabytes:.0f} MB",
    )
    megabytes = peak_megabytes(sys.executable, __file__)
    detail = f"{together:.1f} s against {alone:.1f} s, in {megabytes:.0f} MB"
    yield (
        "The same with gusts at 1 s",
        f"{together / alone:.2f} × the time of counting apart",
        detail,
    )


def channels() -> Iterator[tuple[str, str, str]]:
    for name in "reference-2mw", "dfig-2mw":
        design = relcalc.load_design(name).replace(
            {"counting": {}, "cooling": {}, "turbulence": {}}
        )
        scada = synthetic_scada(design)
        year = relcalc.read_profile(scada, **channels_of(scada))
        further = [COOLANT.field, *fields_with_role("operating condition")]
        fields = [POWER.field, AIR.field, *further]
        whole = relcalc.Profile(
            None, 600, **{field: np.tile(getattr(year, field), 2) for field in fields}
        )
        plain = replace(whole, **dict.fromkeys(further))
        every, power = best_seconds(partial(afresh, design, whole), partial(afresh, design, plain))
        ratio = f"{every / power:.1f} × the time with power alone"
        yield (
            f"Two years of SCADA, every channel, `{name}`",
            ratio,
            f"{every:.2f} s against {power:.2f} s",
        )


def further_sites() -> Iterator[tuple[str, str, str]]:
    windier = YEAR.scale_to_mean(9.5)
    parts = relcalc.assess(DESIGN, YEAR).components
    first, further, by_law = best_seconds(
        partial(afresh, DESIGN, YEAR),
        lambda: relcalc.assess(DESIGN, windier).to_dict(),
        lambda: [
            each.b10_years for each in under_each_law(ConverterLife(DESIGN, parts), 0).values()
        ],
        rounds=5,
    )
    detail = f"{1e3 * further:.0f} ms against {1e3 * first:.0f} ms"
    yield "A further 10-minute year", f"{further / first:.2f} × a new design's first", detail
    yield (
        "The range across lifetime models",
        f"adds {by_law / (first - by_law):.0%} to that first",
        f"{1e3 * by_law:.0f} ms",
    )

    with tempfile.TemporaryDirectory() as folder:
        times = pd.date_range("2021", periods=len(YEAR), freq="10min", name="time")
        sites = Path(folder) / "sites"
        sites.mkdir()
        for number, mean in enumerate(np.linspace(6, 10, 50)):
            columns = {"wind_speed": YEAR.scale_to_mean(mean).wind, "temperature": YEAR.temperature}
            pd.DataFrame(columns, times).round(2).to_csv(sites / f"{number}.csv")
        (fleet,) = best_seconds(
            partial(relcalc.assess_fleet, DESIGN, sites, Path(folder) / "out"), rounds=1
        )
        (one,) = best_seconds(lambda: afresh(DESIGN, relcalc.read_profile(sites / "0.csv")))
    yield (
        "A fleet of 50 sites",
        f"{fleet / one:.0f} × the time to read and assess one",
        f"{fleet:.1f} s",
    )


def measure() -> Iterator[tuple[str, str, str]]:
    for benchmark in gusts, channels, further_sites:
        yield from benchmark()


if __name__ == "__main__":
    with_gusts()
