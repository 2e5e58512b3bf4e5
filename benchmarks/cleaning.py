"""The cleaning of SCADA records, on public ones: what it removes when they are sound, and how near
the B10 life stays when a fault is put into them.

    python benchmarks/cleaning.py FOLDER

The files are other people's, and are not part of relcalc. FOLDER holds, at any depth:

- edp_T*.csv.gz: EDP Open Data (CC BY-SA 4.0), one turbine to a file.
- res_*.csv.gz: RES's SCADA with deviations, from the repository resgroup/wind-up (BSD-3).

The faults are synthetic, at seeded places. The EDP files have no gearbox oil, so that is made up.
"""

import re
import sys
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

import relcalc

POWER, AIR, COOLANT = "Grd_Prod_Pwr_Avg", "Amb_Temp_Avg", "Cont_VCP_WtrTemp_Avg"
EDP = {"power": POWER, "power_unit": "kW", "coolant": COOLANT}
RES = {"power": "ActivePowerMean", "power_unit": "kW", "speed": "GenRpmMean"}
SEEDS = range(5)
ROWS_A_DAY = 144


def removed_when_sound(folder: Path) -> Iterator[dict]:
    """The readings removed from all channels together, as a share of the rows."""
    every_channel = EDP | {"speed": "Gen_RPM_Avg", "reactive_power": "Grd_Prod_ReactPwr_Avg"}
    records = {
        path.name.split("_")[1]: (pd.read_csv(path), every_channel)
        for path in sorted(folder.rglob("edp_T*.csv.gz"))
    }
    res = pd.concat(map(pd.read_csv, sorted(folder.rglob("res_*.csv.gz"))))
    records |= {name: (rows, RES) for name, rows in res.groupby("TurbineName")}
    for name, (table, options) in records.items():
        row = {"turbine": name, "rows": len(table)}
        for driver, reader in {"by_power_%": options, "by_wind_%": {}}.items():
            removed = relcalc.read_record(table, **reader).removed
            row[driver] = 100 * sum(each.rows for each in removed) / len(table)
        yield row


def faults(table: pd.DataFrame, seed: int) -> Iterator[tuple[str, pd.DataFrame, dict]]:
    """Each fault's name, a copy of `table` that has it, and the options that differ from EDP's."""
    random = np.random.default_rng(seed)
    rows = len(table)

    def changed(where: object, columns: object, value: float) -> pd.DataFrame:
        copy = table.copy()
        copy.loc[where, columns] = value
        return copy

    zeros = changed(random.choice(rows, rows // 200, replace=False), table.columns[1:], 0)
    yield "0.5 % of rows are zeros", zeros, {}
    yield "30 coolant readings of -40", changed(random.choice(rows, 30), COOLANT, -40), {}
    first = random.integers(rows - 60 * ROWS_A_DAY)
    yield "the same, on end", changed(range(first, first + 30), COOLANT, -40), {}
    for days in 60, 10:
        frozen = changed(range(first, first + days * ROWS_A_DAY), POWER, table[POWER][first])
        yield f"power frozen for {days} days", frozen, {}
        if days == 60:
            yield "the same, with --frozen remove", frozen, {"frozen": "remove"}
    yield "one spike of 3276.7 kW", changed(random.integers(rows), POWER, 3276.7), {}
    if seed == 0:  # these have no place
        energy = table.assign(**{POWER: table[POWER] / 6})
        yield "kWh with no unit, given as kW", energy, {}
        yield "kWh with no unit, given as kWh", energy, {"power_unit": "kWh"}
        named = energy.rename(columns={POWER: "Production [kWh]"})
        yield "kWh in the header", named, {"power": "Production [kWh]", "power_unit": None}
        oil_c = 45 + table[POWER].ewm(alpha=0.1).mean() / 150
        oil = table.drop(columns=AIR).assign(temp_1=oil_c, Gear_Oil_Temp_Avg=oil_c)
        yield "oil called temp_1", oil, {}
        as_celsius = {"temperature": "temp_1", "temperature_unit": "C"}
        yield "the same, named as the air", oil, as_celsius
        yield "oil called so, named as the air", oil, {"temperature": "Gear_Oil_Temp_Avg"}


def lives(design: relcalc.Design, table: pd.DataFrame, options: dict) -> np.ndarray:
    """The B10 with gusts, and without."""
    profile = relcalc.read_profile(table, **EDP | options)
    return np.array([relcalc.assess(design, profile, gusts=on).b10_years for on in (None, False)])


def faults_put_in(folder: Path) -> Iterator[dict]:
    """The B10 over the sound record's, or else the options that the refusal names."""
    design = relcalc.load_design("reference-2mw")
    for path in sorted(folder.rglob("edp_T*.csv.gz")):
        table = pd.read_csv(path)
        sound = lives(design, table, {})
        for seed in SEEDS:
            for fault, faulty, options in faults(table, seed):
                try:
                    gusts, no_gusts = lives(design, faulty, options) / sound
                    yield {"fault": fault, "gusts": gusts, "no_gusts": no_gusts}
                except relcalc.InputError as error:
                    remedies = dict.fromkeys(re.findall(r"--[a-z-]+", str(error)))
                    yield {"fault": fault, "refused": " ".join(remedies)}


if __name__ == "__main__":
    folder = Path(sys.argv[1])
    print(pd.DataFrame(removed_when_sound(folder)).to_string(index=False), end="\n\n")
    runs = pd.DataFrame(faults_put_in(folder)).groupby("fault", sort=False)
    spans = {
        "fault": "count",
        "gusts": ["min", "max"],
        "no_gusts": ["min", "max"],
        "refused": ["count", "first"],
    }
    print(runs.agg(spans).to_string(float_format="%.3f", na_rep=""))
