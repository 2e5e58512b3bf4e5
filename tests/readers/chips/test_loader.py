import contextlib
import json

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from relcalc import InputError, assess, load_chip, load_design
from relcalc.resources import DATA

# A made-up MOSFET. Its ladder is that of the CAS300M17BM2, whose Foster form is known.
PLECS = """<?xml version="1.0" encoding="ISO-8859-1"?>
<SemiconductorLibrary xmlns="http://www.plexim.com/xml/semiconductors/" version="1.1">
<Package class="MOSFET with Diode" vendor="Méta" partnumber="X1">
<Variables>
 <Variable><Name>Rgon</Name></Variable>
 <Variable><Name>Rgoff</Name><DefaultValue>2</DefaultValue></Variable>
</Variables>
<Constants><Constant><Name>k</Name><Value>0.5</Value></Constant></Constants>
<CustomTables><Table2D><Name>gate</Name><XAxis>0 10</XAxis><YAxis>25 125</YAxis>
 <FunctionValues scale="0.1"><YDimension>10 30</YDimension><YDimension>10 50</YDimension>
 </FunctionValues></Table2D></CustomTables>
<SemiconductorData type="MOSFET with Diode">
<TurnOnLoss><ComputationMethod>Formula only</ComputationMethod>
 <Formula>1e-7*i*v*lookup('gate', Rgon, T)*(i&gt;0)</Formula></TurnOnLoss>
<TurnOffLoss><ComputationMethod>Table and formula</ComputationMethod>
 <Formula>max(E*k*Rgoff^2/2, 0)</Formula>
 <CurrentAxis>-100 0 100</CurrentAxis><VoltageAxis>-600 0 600</VoltageAxis>
 <TemperatureAxis>25</TemperatureAxis>
 <Energy scale="0.001"><Temperature>
  <Voltage>2 0 0</Voltage><Voltage>0 0 0</Voltage><Voltage>0 0 8</Voltage>
 </Temperature></Energy></TurnOffLoss>
<ConductionLoss gate="on"><Formula>ignored</Formula>
 <CurrentAxis>0 0 1000</CurrentAxis><TemperatureAxis>25 125 1000</TemperatureAxis>
 <VoltageDrop scale="1"><Temperature>0 0.5 1.5</Temperature>
  <Temperature>0 0.5 2.5</Temperature><Temperature>0 0.5 2.5</Temperature>
 </VoltageDrop></ConductionLoss>
<ConductionLoss gate="off"><CurrentAxis>-1000 0</CurrentAxis><TemperatureAxis>25</TemperatureAxis>
 <VoltageDrop scale="1"><Temperature>-3 -1</Temperature></VoltageDrop></ConductionLoss>
</SemiconductorData>
<ThermalModel><Branch type="Cauer">
 <RCElement R="0.00752" C="0.142"/><RCElement R="0.0176" C="0.445"/>
 <RCElement R="0.0112" C="1.33"/><RCElement R="0.0342" C="11.7"/>
</Branch></ThermalModel>
</Package></SemiconductorLibrary>"""


def energy(celsius, joules):
    return {
        "dataset_type": "graph_i_e",
        "t_j": celsius,
        "v_supply": 600,
        "r_g": 2,
        "graph_i_e": [[100, 300], joules],
    }


FOSTER = {
    "r_th_total": 0.03,
    "r_th_vector": [0.01, 0.02],
    "tau_vector": [0.01, 0.1],
    "c_th_vector": [9, 9],
}
DATABASE = {
    "name": "X2",
    "type": "IGBT",
    "v_abs_max": 1700,
    "r_th_switch_cs": 0.01,
    "switch": {
        "t_j_max": 175,
        "thermal_foster": FOSTER,
        "channel": [
            {"t_j": 25, "v_g": 15, "graph_v_i": [[0, 0.8, 1.8], [0, 0, 1000]]},
            {"t_j": 125, "v_g": 15, "graph_v_i": [[0.6, 1.6], [0, 500]]},
        ],
        "e_on": [
            energy(125, [0.01, 0.05]),
            {"dataset_type": "graph_r_e", "t_j": 125, "graph_i_e": None},
        ],
        "e_off": [energy(25, [0.01, 0.03]), energy(125, [0.02, 0.06])],
    },
    "diode": {
        "thermal_foster": FOSTER,
        "channel": [{"t_j": 25, "v_g": None, "graph_v_i": [[1, 2], [0, 1000]]}],
        "e_rr": [energy(125, [0.004, 0.006])],
    },
}
JSON = json.dumps(DATABASE)
TOML = (DATA / "devices" / "cas300m17bm2.toml").read_text("utf-8")


def test_plecs_switch(load):
    chip = load(PLECS, "xml", Rgon=5)
    assert chip.voltage_drop([500, 2000], [75, 25]) == pytest.approx([1.25, 2.5])
    assert chip.turn_on_energy(100, 600, [25, 125]) == pytest.approx([0.012, 0.018])
    assert chip.turn_off_energy(200, 300, 150) == pytest.approx(0.008)
    assert load(PLECS, "xml", Rgon=5, Rgoff=4).turn_off_energy(200, 300, 150) == pytest.approx(
        0.032
    )


def test_the_diode_of_a_combined_device_conducts_and_blocks_backwards(load):
    diode = load(PLECS, "xml", kind="diode", Rgon=5)
    assert diode.voltage_drop(500, 25) == pytest.approx(2)
    assert (diode.turn_on_energy(100, 600, 25), diode.turn_off_energy(100, 600, 25)) == (0, 0.002)


def test_a_cauer_ladder_becomes_its_foster_form(load):
    found = load(PLECS, "xml", Rgon=5).junction_to_case
    known = load_chip("cas300m17bm2").junction_to_case
    assert found.resistance_k_per_w == pytest.approx(known.resistance_k_per_w, rel=5e-4)
    assert found.time_constant_s == pytest.approx(known.time_constant_s, rel=5e-4)


def test_transistordatabase(load):
    chip = load(JSON, "json")
    assert chip.voltage_drop([1, 1000], [25, 75]) == pytest.approx([0.801, 2.2])
    assert chip.turn_on_energy([50, 200], 300, 25) == pytest.approx([0.0025, 0.015])
    assert chip.turn_off_energy(300, 1200, 75) == pytest.approx(0.09)
    assert (chip.rated_v, chip.rated_junction_c, chip.case_to_cooler_k_per_w) == (1700, 175, 0.01)
    assert load(JSON, "json", kind="diode").turn_off_energy(200, 600, 25) == pytest.approx(0.005)


def test_a_foster_sum_that_contradicts_its_total_warns(load):
    with pytest.warns(UserWarning, match="sum to 0.03 K/W, but r_th_total is 0.02"):
        assert (
            load(
                JSON.replace('"r_th_total": 0.03', '"r_th_total": 0.02'), "json"
            ).thermal_resistance
            == 0.03
        )


@pytest.mark.parametrize(
    ("text", "suffix", "options", "message"),
    [
        (PLECS, "xml", {}, "need Rgon"),
        (PLECS, "xml", {"Rgon": 5, "Rg": 1}, "no variable Rg. It has: Rgon"),
        (PLECS.replace("?>", '?><!DOCTYPE a [<!ENTITY b "c">]>'), "xml", {}, "entities"),
        (PLECS[1:], "xml", {}, "not well-formed"),
        (PLECS.replace("2 0 0", "2 0"), "xml", {"Rgon": 5}, "not as long"),
        (PLECS.replace('R="0.0176"', 'R="-1"'), "xml", {"Rgon": 5}, "negative"),
        (PLECS.replace("1e-7*i", "__import__('os')*i"), "xml", {"Rgon": 5}, "more than arithmetic"),
        (PLECS.replace("1e-7*i", "9^9^9^9*i"), "xml", {"Rgon": 5}, "no finite value"),
        (
            PLECS.replace("MOSFET with Diode", "MOSFET"),
            "xml",
            {"kind": "diode"},
            "describes a switch",
        ),
        (
            JSON.replace("[0.01, 0.1]", "null").replace("[9, 9]", "null"),
            "json",
            {},
            "thermal_foster.tau_vector",
        ),
        (JSON, "json", {"v_g": 11}, r"Choose from \[15"),
        ("[" * 100_000, "json", {}, "nested deeper"),
        ("a" + ".a" * 100_000 + " = 1", "toml", {}, "nested deeper"),
        (" " * (2**24 + 1), "json", {}, "limit of 16 MiB"),
        (TOML.replace("slope_ohm = 7", "slope_ohm = -7"), "toml", {}, r"losses\[1\].slope_ohm"),
        (
            TOML.replace("rated_junction_c = 150", "rated_junction_c = 423"),
            "toml",
            {},
            "rated_junction_c",
        ),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 45 else "",
)
def test_refusals(load, text, suffix, options, message):
    with pytest.raises(InputError, match=f"chip.{suffix}: .*{message}"):
        load(text, suffix, **options)


def test_a_design_takes_both_formats(tmp_path, fortnight):
    (tmp_path / "x1.xml").write_text(PLECS, "latin-1")
    (tmp_path / "x2.json").write_text(JSON)
    text = (DATA / "designs" / "dfig-2mw.toml").read_text("utf-8")
    text = text.replace(
        '"igbt-1700v-1000a-zhou"', '{ file = "x1.xml", variables = { Rgon = 5 }, rated_v = 1700 }'
    )
    text = text.replace('"diode-1700v-1000a-zhou"', '"x2.json"').replace(
        'laws = { module = "an21-001" }', ""
    )
    (tmp_path / "mine.toml").write_text(text)
    result = assess(load_design(tmp_path / "mine.toml").replace({"name": "mine"}), fortnight)
    assert (result["grid IGBT"].law.chip_factor, result["grid diode"].law.chip_factor) == (
        0.33,
        0.65,
    )
    assert 0 < result["grid diode"].annual_damage < result["grid IGBT"].annual_damage
    assert any("not checked" in note for note in result.notes)


PIECES = [
    "",
    "0",
    "-",
    "1e400",
    "nan",
    "null",
    "[]",
    "{}",
    '"',
    "<",
    "/>",
    " ",
    ",",
    "\n",
    "^",
    "(",
    "true",
    "[",
    "=",
]


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize(
    ("text", "suffix"),
    [(PLECS, "xml"), (JSON, "json"), (TOML, "toml")],
    ids=["xml", "json", "toml"],
)
@settings(
    suppress_health_check=[HealthCheck.function_scoped_fixture], max_examples=300, deadline=5000
)
@given(
    edits=st.lists(
        st.tuples(st.integers(0, 2000), st.integers(0, 6), st.sampled_from(PIECES)), max_size=2
    )
)
def test_damaged_files_give_a_sound_chip_or_one_message(load, text, suffix, edits):
    for place, removed, piece in edits:
        place %= len(text)
        text = text[:place] + piece + text[place + removed :]
    with contextlib.suppress(InputError):
        chip = load(text, suffix, **({"Rgon": 5} if suffix == "xml" else {}))
        assert 0 <= chip.voltage_drop(100, 80) + chip.turn_off_energy(100, 600, 80) < np.inf
