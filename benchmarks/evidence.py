"""The coolant loop, the gusts and a SiC module, against public records, simulators and a datasheet.

    python benchmarks/evidence.py FOLDER [NAME ...]

The files are other people's, and are not part of relcalc. FOLDER holds, at any depth:

- edp_T*.csv.gz: EDP Open Data (CC BY-SA 4.0), one turbine to a file.
- res_*.csv.gz: RES's SCADA with deviations, from the repository resgroup/wind-up (BSD-3).
- fast_*.csv.gz and hawc2_*.csv.gz: runs from pCrunch (Apache-2.0) and lacbox (MIT), with the
  columns t_s, wind_ms and power_kW.
- engie_2s.csv.gz: ENGIE Laborelec's turbine, measured every 2 s (MORE-EU/OpenData), and
  rosco_nrel5mw_1s.csv.gz: a simulated NREL 5 MW rotor under ROSCO. Both have a column power_kw.
- mhkit_10min.csv: MHKiT-Python's example turbine (BSD-3), with wind_m_s, and the power's mean,
  deviation, minimum and maximum in kW.
- CAB760M12HM3.xml, Wolfspeed's PLECS model, and cab760m12hm3_fig22.csv, which has the kHz and the
  A rms of figure 22 in its datasheet, revision 5.

It writes its figures, or only the tables named, to data/evidence, from where the book shows them.
Each row has the version of relcalc that gave it, and a test fails when the version moves on
without them.
"""

import sys
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

import relcalc
from relcalc.resources import DATA

EDP = {"power": "Grd_Prod_Pwr_Avg", "power_unit": "kW", "coolant": "Cont_VCP_WtrTemp_Avg"}
MODELS = "curve", "stochastic", "rotor"
# Rated power in W, radius in m, and rated wind in m/s, of the two reference turbines (second-hand).
SIMULATED = {"fast": (5e6, 63.0, 11.4), "hawc2": (10e6, 89.2, 11.4)}


def coolant(folder: Path) -> Iterator[dict]:
    """Each turbine's loop is fitted to one half of its record, and tried on the other."""
    # Without gusts, which would hide the coolant's share of the damage.
    design = relcalc.load_design("reference-2mw").replace(
        {"capacitors": {}, "turbulence.gusts": False}
    )
    for path in sorted(folder.rglob("edp_T*.csv.gz")):
        table = pd.read_csv(path)
        halves = [
            relcalc.read_profile(half, **EDP)
            for half in (table[: len(table) // 2], table[len(table) // 2 :])
        ]
        for name, (fitted, tried) in {"second": halves, "first": halves[::-1]}.items():
            blind = replace(tried, coolant_c=None)
            truth = relcalc.assess(design, tried).worst_chip
            held = dict.fromkeys(
                design.in_every_converter("cooler.coolant_c"), fitted.coolant_c.mean()
            )
            rivals = {
                "calibrated loop": relcalc.calibrate(design, fitted).design,
                "fixed coolant": design.replace(held | {"cooling": None}),
            }
            for model, rival in rivals.items():
                found_c = relcalc.simulate(rival, blind).coolant_c
                if found_c is None:
                    found_c = fitted.coolant_c.mean()
                rivals_damage = relcalc.assess(rival, blind)[truth.name].annual_damage
                yield {
                    "turbine": path.name.split("_")[1],
                    "tried_on_half": name,
                    "model": model,
                    "rms_k": np.sqrt(np.mean((found_c - tried.coolant_c) ** 2)),
                    "damage_ratio": rivals_damage / truth.annual_damage,
                }


def turbine(winds: np.ndarray, powers_w: np.ndarray, radius_m: float) -> relcalc.Design:
    """The template's converter does not matter here, so it gets modules enough."""
    rotor = {"radius_m": radius_m, "tip_speed_ratio": 8, "min_speed_rpm": 5, "max_speed_rpm": 15}
    curve = {"curve": "table", "wind_m_per_s": winds.tolist(), "power_w": powers_w.tolist()}
    limits = {"rated_power_w": float(powers_w.max()), "cut_in_m_per_s": 3, "cut_out_m_per_s": 25}
    changes = {"turbine": curve | limits | {"rotor": rotor}, "grid.filter_inductance_h": 0}
    template = relcalc.load_design(DATA / "templates" / "my-converter.toml")
    return template.replace(changes | {"converters.grid.parallel_modules": 30})


def power_w(design: relcalc.Design, profile: relcalc.Profile, **options: str) -> np.ndarray:
    load = relcalc.simulate(design, profile.with_ambient(20), **options).load
    return load * design.turbine.total_power_w


def deviations(folder: Path) -> Iterator[dict]:
    """The median of the modelled deviation of power over the recorded one, by wind."""
    rows = pd.concat(map(pd.read_csv, sorted(folder.rglob("res_*.csv.gz")))).dropna()
    rows = rows.query("ShutdownDuration == 0 and ActivePowerMean > 0 and ActivePowerSD > 0")
    # The power curve is the record's own. The radius is assumed, and the inertia is the default.
    curve = rows.groupby((2 * rows.WindSpeedMean).round() / 2).ActivePowerMean.median().cummax()
    design = turbine(curve.index.to_numpy(), 1e3 * curve.to_numpy(), radius_m=45)
    rows = rows.sort_values(["TurbineName", "dtTimeStamp"])
    profile = relcalc.Profile(rows.WindSpeedMean, 600, rows.WindSpeedSD)
    bins = pd.cut(rows.WindSpeedMean, [4, 6, 8, 10, 12, 14, 25])
    for gusts in "kaimal", "exponential":
        wind = relcalc.synthetic_wind(profile, spectrum=gusts)
        for model in MODELS:
            found_w = power_w(design, wind, power_model=model).reshape(-1, 600).std(axis=1)
            ratios = (found_w / 1e3 / rows.ActivePowerSD).groupby(bins, observed=True)
            for span, ratio in ratios:
                wind_bin = f"{span.left} to {span.right}"
                yield {
                    "gusts": gusts,
                    "model": model,
                    "wind": wind_bin,
                    "ratio": ratio.median(),
                    "rows": len(ratio),
                }


def fifth_powers(series_w: np.ndarray) -> float:
    cycles = relcalc.count_cycles(series_w / 1e6)
    return float(cycles.count @ cycles.range**5)


def simulators(folder: Path) -> Iterator[dict]:
    """The sum of range^5 of modelled power over a simulator's, on the simulator's own wind."""
    for path in sorted([*folder.rglob("fast_*.csv.gz"), *folder.rglob("hawc2_*.csv.gz")]):
        run = pd.read_csv(path)
        run = run.groupby(run.t_s.astype(int)).mean()[:600]
        rated_w, radius_m, rated_wind = SIMULATED[path.name.split("_")[0]]
        winds = np.linspace(3, rated_wind, 40)
        theirs_w = 1e3 * run.power_kW.to_numpy()
        design = turbine(winds, rated_w * (winds / rated_wind) ** 3, radius_m)
        profile = relcalc.Profile(run.wind_ms, 1)
        found = {model: [power_w(design, profile, power_model=model)] for model in MODELS}
        # Forty steps with the run's mean and deviation, since each is one draw.
        logged = relcalc.Profile(None, 1, power_w=np.tile(theirs_w, 40)).resample(600)
        found["power-std"] = power_w(design, logged, regenerate="1s").reshape(-1, 600)
        for model, draws in found.items():
            ratio = np.median([fifth_powers(each) for each in draws]) / fifth_powers(theirs_w)
            yield {"run": path.name.split(".")[0], "model": model, "ratio": ratio}


def gust_designs() -> dict[str, relcalc.Design]:
    """Without capacitors, which gusts hardly age. With 3 grid modules, gusts alone set the life."""
    reference = relcalc.load_design("reference-2mw").replace({"capacitors": {}})
    defaults = {"capacitors": {}, "counting": {}, "turbine.cuts": {}, "turbulence": {}}
    return {
        "reference-2mw": reference,
        "with 3 grid modules": reference.replace({"converters.grid.parallel_modules": 3}),
        "doubly-fed": relcalc.load_design("dfig-2mw").replace(defaults),
    }


def damage(design: relcalc.Design, site: relcalc.Profile, **options: object) -> float:
    """1 / B10, as the mean of three seeds."""
    site = site.with_ambient(15)
    return np.mean(
        [1 / relcalc.assess(design, site, seed=n, **options).b10_years for n in range(3)]
    )


def fast_records(folder: Path) -> Iterator[dict]:
    """The damage from rows of power, over that from the fast power that they were averaged from."""
    records = {
        "ENGIE, measured": ("engie_2s", 2, 2000),
        "ROSCO, simulated": ("rosco_nrel5mw_1s", 1, 5000),
    }
    for record, (stem, step_s, rated_kw) in records.items():
        watts = pd.read_csv(next(folder.rglob(f"{stem}.csv.gz"))).power_kw * 2e6 / rated_kw
        fast = relcalc.Profile(None, step_s, power_w=watts)
        for name, design in gust_designs().items():
            truth = damage(design, fast)
            for row_s in 600, 3600:
                rows = fast.resample(row_s)
                yield {
                    "record": record,
                    "design": name,
                    "row_s": row_s,
                    "means_alone": damage(design, rows, gusts=False) / truth,
                    "recorded": damage(design, rows) / truth,
                    "estimated": damage(design, replace(rows, power_std_w=None)) / truth,
                }


def estimated_gusts(folder: Path) -> Iterator[dict]:
    """For turbines with no fast record: the damage with estimated gusts over that with recorded."""
    res = pd.concat(map(pd.read_csv, sorted(folder.rglob("res_*.csv.gz")))).dropna()
    records = {
        name: (2e6 / 1900 * rows.ActivePowerMean, 2e6 / 1900 * rows.ActivePowerSD)
        for name, rows in res.groupby("TurbineName")
    }
    mhkit = pd.read_csv(next(folder.rglob("mhkit_10min.csv")))
    records["MHKiT"] = 2e6 / 1500 * mhkit.power_kw, 2e6 / 1500 * mhkit.power_std
    for turbine_name, (mean_w, std_w) in records.items():
        rows = relcalc.Profile(None, 600, power_w=mean_w, power_std_w=std_w)
        for name, design in gust_designs().items():
            recorded = damage(design, rows)
            yield {
                "turbine": turbine_name,
                "design": name,
                "estimated": damage(design, replace(rows, power_std_w=None)) / recorded,
                "hourly": damage(design, rows.resample(3600)) / recorded,
            }


def turbine_order(folder: Path) -> Iterator[dict]:
    """The rank of each RES turbine by its chips' life, by generic design, model and seed.

    The turbines' make is not given, so the designs have only their rating. The record's two spells
    of three days are taken together, and then each alone. One turbine has only the first, and is
    left out.
    """
    res = pd.concat(map(pd.read_csv, sorted(folder.rglob("res_*.csv.gz")))).dropna()
    year = res.dtTimeStamp.str[:4]
    in_both = year.groupby(res.TurbineName).transform("nunique") == 2
    res, year = res[in_both], year[in_both]
    for generator in "pmsg", "dfig", "scig":
        design = relcalc.generic_design(rating="1.9MW", generator=generator)
        runs = [("both", res, seed) for seed in range(3)]
        runs += [(spell, rows, 0) for spell, rows in res.groupby(year)]
        for spell, rows, seed in runs:
            results = {
                name[-3:]: relcalc.assess(design, res_profile(own), seed=seed)
                for name, own in rows.groupby("TurbineName")
            }
            for model in sorted(results["T01"].b10_by_law.keys() - {"design"}):
                lives = pd.Series({name: each.by_law[model] for name, each in results.items()})
                years = lives.map(lambda life: life.semiconductor_b10_years)
                swings_k = lives.map(lambda life: life.worst_chip.extrapolation.range_k)
                yield {
                    "generator": generator,
                    "model": model,
                    "spell": spell,
                    "seed": seed,
                    "longest_over_shortest": years.max() / years.min(),
                    "typical_swing_k": swings_k.median(),
                    **years.rank(),
                }


def res_profile(rows: pd.DataFrame) -> relcalc.Profile:
    return relcalc.Profile(
        None,
        600,
        temperature=rows.AmbientTemp,
        power_w=1e3 * rows.ActivePowerMean,
        power_std_w=1e3 * rows.ActivePowerSD,
    )


def gust_steps(_folder: Path) -> Iterator[dict]:
    """On the example year: the worst chip's damage by default, over that with gusts at 1 s."""
    designs = gust_designs() | {"mmc-30mw": relcalc.load_design("mmc-30mw")}
    year = relcalc.example_profile(designs["reference-2mw"])
    for name, design in designs.items():
        fine = relcalc.assess(design, year, gusts=True, regenerate="1s").worst_chip
        sites = {
            "ten_minutes": year,
            "estimated": replace(year, wind_std=None),
            "hourly": year.resample(3600),
            "three_hourly": year.resample(10800),
        }
        yield {"design": name} | {
            key: relcalc.assess(design, site, gusts=True)[fine.name].annual_damage
            / fine.annual_damage
            for key, site in sites.items()
        }


def wolfspeed(folder: Path) -> Iterator[dict]:
    """Our rise over the datasheet's, at each current that takes a 90 degC case to 175 degC."""
    mosfet = relcalc.load_chip(next(folder.rglob("CAB760M12HM3.xml")))
    inverter = {"dc_v": 800, "line_rms_v": 400 * 1.5**0.5, "power_factor": 1, "frequency_hz": 50}
    for khz, amps in pd.read_csv(next(folder.rglob("cab760m12hm3_fig22.csv"))).to_numpy(float):
        point = inverter | {"switching_hz": 1e3 * khz, "current_rms_a": amps, "coolant_c": 90}
        row = {"switching_khz": khz}
        for column, losses_at_c in {"at_175_c": 175, "with_feedback": None}.items():
            state = relcalc.converter_state(mosfet, losses_at_c=losses_at_c, **point)
            row[column] = (state.junction_c.item() - 90) / (175 - 90)
        yield row


if __name__ == "__main__":
    measures = [coolant, deviations, simulators, fast_records, estimated_gusts, gust_steps]
    measures += [turbine_order, wolfspeed]
    for measure in measures:
        if sys.argv[2:] and measure.__name__ not in sys.argv[2:]:
            continue
        figures = pd.DataFrame(measure(Path(sys.argv[1]))).assign(relcalc=relcalc.__version__)
        figures.to_csv(
            DATA / "evidence" / f"{measure.__name__}.csv", index=False, float_format="%.3g"
        )
        print(figures.to_string(index=False, float_format="%.3g"), end="\n\n")
