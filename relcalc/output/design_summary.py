"""What relcalc design prints."""

from pathlib import Path

import pandas as pd

from ..analysis.generic import TARGET
from ..design import GENERIC, Design
from .terminal import print_lines, print_paragraphs, print_table


def print_turbines(turbines: pd.DataFrame) -> None:
    rows = [
        [name, maker, f"{rated_w / 1e6:g}", f"{diameter_m:g}"]
        for name, maker, rated_w, diameter_m in turbines.itertuples()
    ]
    print_table(rows, ["Turbine", "Maker", "Rating, MW", "Rotor, m"], text_columns=2)


def print_design(design: Design, out: Path) -> None:
    turbine = design.turbine
    assert turbine.rotor is not None
    rows = [
        ["Design", design.name],
        [
            "Turbine",
            f"{turbine.rated_power_w / 1e6:g} MW, with a rotor of {2 * turbine.rotor.radius_m:g} m",
        ],
    ]
    for name, converter in design.converters.items():
        text = f"{converter.topology} at {converter.dc_v:g} V"
        text += f"; modules in parallel: {converter.parallel_modules}"
        if converter.lines > 1:
            text += f" in each of {converter.lines} lines"
        rows.append([f"{name.capitalize()} side", text])
    print_table(rows)
    print_paragraphs(
        [
            f"{GENERIC} It is sized so that {100 * TARGET.reliability:g} % last {TARGET.years} "
            f"years and every chip stays under {TARGET.junction_c} degC, on the example year with "
            "gusts."
        ]
    )
    print_lines([f"It is written to {out}. Give that file to relcalc assess."])
    print_lines((f"Warning: {caveat}" for caveat in design.caveats), err=True)
