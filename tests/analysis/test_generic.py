"""Generic designs. benchmarks/generic_designs.py runs the same check on every turbine."""

import random
import shutil
from pathlib import Path

import pytest
from generic_designs import GENERATORS, checked
from typer.testing import CliRunner

import relcalc
from relcalc import InputError, generic_design, load_design
from relcalc.analysis import generic
from relcalc.cli import app
from relcalc.design import GENERIC
from relcalc.resources import DATA

SAMPLE = random.Random(0).sample(list(relcalc.list_turbines().index), 3)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def unsized(monkeypatch):
    """Sizing takes seconds, and most of a design does not depend on it."""
    monkeypatch.setattr(generic, "_sized", lambda draft: draft)


@pytest.mark.slow
@pytest.mark.parametrize(
    "choice",
    [
        *({"turbine": name, "generator": g} for name, g in zip(SAMPLE, GENERATORS, strict=True)),
        {"rating": "0.5MW", "generator": "scig", "grid_frequency": 60, "grid_voltage": "400V"},
        {"rating": "20MW", "generator": "dfig"},
    ],
    ids=str,
)
def test_a_design_meets_its_target_within_its_limits(choice):
    found = checked(generic_design(**choice, out="mine.toml"))
    assert found["unreliability"] <= 0.05
    assert found["peak_c"] <= 125
    assert found["modulation_over_limit"] <= 1 + 1e-9
    assert found["warnings"] == 0


@pytest.mark.slow
def test_no_module_and_no_capacitor_string_is_spare():
    design = generic_design("V90/2000", generator="scig")
    for key in design.in_every_converter("parallel_modules"):
        leaner = checked(design.replace({key: design.value_at(key) - 1}))
        assert leaner["unreliability"] > 0.05 or leaner["peak_c"] > 125
    strings = design.capacitors["DC link"].parallel
    hottest = [
        relcalc.capacitor_state(
            design.replace({"capacitors.DC link.parallel": count}), range(4, 20), air_c=40
        ).core_c.max()
        for count in (strings, strings - 1)
    ]
    assert hottest[0] <= 60 < hottest[1]


@pytest.mark.usefixtures("unsized")
@pytest.mark.parametrize(("generator", "paper"), [("pmsg", "reference-2mw"), ("dfig", "dfig-2mw")])
def test_the_per_unit_values_give_back_the_papers_machines(generator, paper):
    design = generic_design(rating="2MW", rotor_diameter=82.6, generator=generator)
    published = load_design(paper)
    for key, value in published.generator:
        if isinstance(value, int | float):
            assert getattr(design.generator, key) == pytest.approx(value, rel=0.003), key
    assert design.grid.filter_inductance_h == pytest.approx(
        published.grid.filter_inductance_h, rel=0.02
    )


@pytest.mark.usefixtures("unsized")
@pytest.mark.parametrize("generator", GENERATORS)
def test_in_per_unit_every_size_has_the_same_operating_points(generator):
    indices = []
    for rating, volts in ("1MW", 400), ("6MW", 690):
        design = generic_design(rating=rating, generator=generator, grid_voltage=volts)
        design = design.replace(dict.fromkeys(design.in_every_converter("parallel_modules"), 30))
        indices.append(relcalc.steady_state(design, [8, 15], air_c=20).modulation_index.tolist())
    assert indices[0] == pytest.approx(indices[1], abs=0.02)


@pytest.mark.usefixtures("unsized")
@pytest.mark.parametrize(
    ("options", "topology", "rated_v", "lines"),
    [
        ({"rating": "3MW"}, "two-level", 1700, 1),
        ({"rating": "8000 kW"}, "two-level", 1700, 3),
        ({"rating": 8e6, "generator": "DFIG"}, "two-level", 1700, 2),
        ({"rating": "8MW", "grid_voltage": "1.14kV"}, "three-level-npc", 1700, 2),
        ({"rating": "15MW"}, "three-level-npc", 4500, 2),
        ({"rating": "2MW", "module": "FF1200R17IP5"}, "two-level", 1700, 1),
        ({"rating": "1MW", "module": "cas300m17bm2"}, "two-level", 1700, 1),
    ],
)
def test_the_stage_follows_from_the_voltage_and_the_rating(options, topology, rated_v, lines):
    design = generic_design(**options)
    converter = design.converters["grid"]
    chip = design.devices[converter.switch].chip
    assert (converter.topology, chip.rated_v, converter.lines) == (topology, rated_v, lines)


@pytest.mark.usefixtures("unsized")
def test_a_table_that_stops_early_is_no_cut_out_and_an_impossible_curve_gets_a_caveat():
    turbine = generic_design("vestas v90-2000").turbine
    assert turbine.load([3, 8, 24, 26]).tolist() == pytest.approx([0, 884.5 / 2000, 1, 0])
    assert generic_design("N117/2400").turbine.cut_out_m_per_s == 20
    assert not generic_design("N117/2400").caveats
    assert "Betz" in generic_design("V164/8000").caveats[0]


@pytest.mark.usefixtures("unsized")
def test_own_files_are_found_from_the_design_and_their_names_stay_text():
    curve = "{{ 7 + 7 }} # 'ü'.csv"
    Path(curve).write_text("Wind (m/s);Power (kW)\n3;0\n4;60,5\n8;700\n12;1550\n25;1550\n")
    shutil.copy(DATA / "devices" / "ff1200r17ip5-igbt.toml", "t.toml")
    shutil.copy(DATA / "devices" / "ff1200r17ip5-diode.toml", "d.toml")
    options = {"power_curve": curve, "module": ["t.toml", "d.toml"]}
    design = generic_design(**options, out="designs/mine.toml")
    assert design.name == f"generic {Path(curve).stem} PMSG"
    assert (design.turbine.rated_power_w, design.turbine.power_w[0]) == (1.55e6, 60.5e3)
    assert design.devices["IGBT"].chip.rated_junction_c == 175
    for taken in curve, "d.toml":
        with pytest.raises(InputError, match="is one of the inputs"):
            generic_design(**options, out=taken)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("", "Give a --turbine"),
        ("--turbine V90", "Did you mean V90/2000 or V90/2000/GS or V90/3000?"),
        ("--turbine V91/2000", "Did you mean V90/2000"),
        ("--turbine V90/2000 --rating 3MW", "peaks at 2.0077 MW"),
        ("--rating 4.2", "Check the unit"),
        ("--rating 4,2MW", "like 4.2MW"),
        ("--rating 4MW --rotor-diameter 30", "from 72 to 225 m"),
        ("--rating 4MW --rotor-diameter nan", "Give a number"),
        ("--rating 4MW --generator eesg", "Choose from pmsg, dfig, scig"),
        ("--rating 4MW --grid-voltage 33kV", "converter's side of the transformer"),
        ("--rating 4MW --grid-voltage 0.69", "with its unit"),
        ("--rating 4MW --grid-frequency 0", "like 50 or 60"),
        ("--rating 4MW --module ff1400", "ff1200r17ip5"),
        ("--rating 4MW --module skm1000gb17e4-igbt", "Give the diode's own file"),
        ("--power-curve none.csv", "none.csv"),
        ("V90/2000", "--turbine V90/2000"),
    ],
)
def test_a_wrong_request_gets_one_message_and_no_file(words, message):
    outcome = CliRunner().invoke(app, ["design", *words.split(), "--out", "mine.toml"])
    assert (outcome.exit_code, outcome.stderr.count("\n")) == (2, 1)
    assert message in outcome.stderr
    assert not list(Path().iterdir())


def test_the_list_searches():
    listed = CliRunner().invoke(app, ["design", "--list", "enercon", "e82"]).stdout
    assert [row.split()[0] for row in listed.splitlines()[2:] if row] == [
        f"E-82/{kw}" for kw in (2000, 2300, 2350, 3000)
    ]


@pytest.mark.slow
@pytest.mark.usefixtures("in_this_process")
def test_every_answer_says_that_the_design_is_generic():
    Path("sites/a.csv").write_text(
        "time,wind_speed,temperature\n"
        + "".join(f"2021-01-01 {hour:02}:00,{5 + hour % 9},10\n" for hour in range(24))
    )
    site = "mine.toml --profile sites"
    for command in (
        "design --rating 0.5MW --generator dfig --out mine.toml",
        f"assess {site} --report report.html",
        f"budget {site}",
        f"size {site}",
        f"improve {site}",
        f"compare mine.toml {site}",
        "fleet mine.toml --profiles sites --out out",
    ):
        assert GENERIC in " ".join(CliRunner().invoke(app, command.split()).stdout.split()), command
    assert "good for comparing sites" in Path("report.html").read_text("utf-8")
