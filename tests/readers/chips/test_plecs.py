"""The forms that makers' PLECS files take, each with made-up numbers."""

from math import inf

import pytest

from relcalc import InputError
from relcalc.devices.chips import Extent

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
COMBINED = "MOSFET with Diode"


def tags(**texts):
    return "".join(f"<{tag}>{text}</{tag}>" for tag, text in texts.items())


def method(formula, table):
    if formula and table:
        name = "Table and formula"
    elif formula:
        name = "Formula only"
    else:
        name = "Table only"
    return tags(ComputationMethod=name, Formula=formula) + table


def energy(way, rows=("0 0 0", "0 20 50"), amps="0 200 400", volts="0 900", formula=""):
    table = tags(CurrentAxis=amps, VoltageAxis=volts, TemperatureAxis="25 150 1000")
    block = tags(Temperature="".join(tags(Voltage=row) for row in rows))
    table += f'<Energy scale="0.001">{block * 3}</Energy>'
    return tags(**{f"Turn{way}Loss": method(formula, table if rows else "")})


def drop(row="1 2 4", amps="0 200 500", formula="", gate=""):
    table = tags(CurrentAxis=amps, TemperatureAxis="-40 175", VoltageDrop=tags(Temperature=row) * 2)
    return f"<ConductionLoss {gate}>{method(formula, table if row else '')}</ConductionLoss>"


def variable(name, **texts):
    return tags(Variable=tags(Name=name, **texts))


def custom(name, axes, *rows):
    values = "".join(tags(Dimension=row) for row in rows)
    axes = "".join(tags(Axis=axis) for axis in axes)
    return tags(Table=tags(Name=name) + axes + tags(FunctionValues=values))


def chain(tag="Branch", form="Foster", stages='<RTauElement R="0.3" Tau="0.1"/>'):
    return f'<{tag} type="{form}">{stages}</{tag}>'


def chip_data(kind, *losses, name=""):
    return f'<SemiconductorData type="{kind}" {name}>{"".join(losses)}</SemiconductorData>'


def package(data, kind="Module", variables="", tables="", thermal=None):
    inner = tags(Variables=variables, CustomTables=tables, ThermalModel=thermal or chain())
    return tags(SemiconductorLibrary=f'<Package class="{kind}">{inner}{data}</Package>')


def device(kind, *losses, **rest):
    return package(chip_data(kind, *losses), **{"kind": kind} | rest)


ON = energy("On")
OFF = energy("Off", ("0 0 0", "0 10 30"))
GATE_OFF = drop("-6 -3 0", "-200 -1 0", gate='gate="off"')


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (package(chip_data(COMBINED, drop()), "Diode"), {}),
        (package(chip_data(COMBINED, drop()), "Diode"), {"kind": "diode"}),
        (device(COMBINED, drop()), {"kind": "diode"}),
        (device(COMBINED, ON, drop(gate='gate="off"')), {"kind": "diode"}),
        (device("Diode", drop("-4 -2 -1", "-500 -200 0")), {}),
        (device("Diode", drop("0 1 2", "-5 0 200")), {}),
    ],
    ids=["class", "class and kind", "no turn-on", "gate off", "negative", "guard point"],
)
def test_a_diode_conducts_the_way_that_its_table_runs(load, text, options):
    diode = load(text, "xml", **options)
    assert (diode.kind, diode.voltage_drop(100, 25)) == ("diode", pytest.approx(1.5))


@pytest.mark.parametrize(
    "recovery",
    [
        energy("Off", ("0 6 9", "0 0 0"), volts="-900 0"),
        energy("Off", ("0 0 0", "0 6 9")),
        energy("Off", ("0 0 0", "0 0 0", "0 6 9"), volts="-10 0 900"),
        energy("Off", (), formula="3e-5*i*v/900"),
        energy("Off", (), formula="-3e-5*i*v/900"),
    ],
    ids=["negative", "positive", "guard point", "formula", "negative formula"],
)
def test_a_diode_recovers_at_either_sign_of_voltage(load, recovery):
    diode = load(device("Diode", drop(), recovery), "xml")
    assert diode.turn_off_energy(200, 450, 25) == pytest.approx(0.003)


@pytest.mark.parametrize(
    "losses",
    [
        ON + OFF,
        energy("On", (), formula="1e-7*i*v"),
        energy("On", ("0 0 0", "0 0 20"), "-1 0 200", formula="E + 1e-7*v"),
    ],
    ids=["tables", "formula", "output capacitance"],
)
def test_a_diode_does_not_take_its_switchs_energies(load, losses):
    diode = load(device(COMBINED, losses, GATE_OFF), "xml", kind="diode")
    assert diode.turn_on_energy(100, 600, 25) == diode.turn_off_energy(100, 600, 25) == 0
    assert list(diode.notes) == ["It has no recovery energy."]


def test_recovery_in_the_switchs_formula_goes_to_the_diode(load):
    text = device(
        COMBINED,
        energy("Off", ("0 0 0", "0 0 20"), "-10 0 200", formula="E + lookup('Err', i, v)"),
        drop(gate='gate="on"'),
        GATE_OFF,
        tables=custom("Err", ["-300 -100 0 10", "-10 0 900"], "0 0 0 0", "0 0 0 0", "6 3 0 0"),
    )
    diode = load(text, "xml", kind="diode")
    assert diode.turn_off_energy(100, 600, 25) == pytest.approx(2)
    assert diode.extent.current_a == 200
    assert load(text, "xml").turn_off_energy(100, 900, 25) == pytest.approx(0.01)


@pytest.mark.parametrize(
    ("name", "declared"), [("g", ""), ("sw", variable("sw", Description="Switch state"))]
)
def test_the_gates_state_picks_the_channel_or_the_diode(load, name, declared):
    formula = f"({name}==0)*lookup('off', i) + ({name}!=0)*lookup('on', i)"
    tables = custom("on", ["-80 -50 0 50 80"], "-1 -0.5 0 1 2")
    tables += custom("off", ["-90 -1 0 1"], "-4 -2 0 0")
    text = device(COMBINED, ON, drop("", formula=formula), variables=declared, tables=tables)
    switch = load(text, "xml")
    diode = load(text, "xml", kind="diode")
    assert (switch.voltage_drop(50, 25), switch.reverse_drop(50, 25)) == (1, 0.5)
    assert diode.voltage_drop(90, 25) == 4
    assert (switch.extent.current_a, diode.extent.current_a) == (80, 90)


@pytest.mark.parametrize(
    ("conduction", "volts"),
    [
        (drop("-1 0 3", "-200 0 200"), 0.5),
        (drop("-1 0 3", "-200 0 200", "2*v"), 1),
        (drop("0 3", "0 200"), 1.5),
        (drop("0 0 3", "-10 0 200"), 1.5),
        (drop("", formula="i*(0.02 - 0.01*(i&lt;0))"), 1),
        (drop("", formula="0.5 + 0.01*i"), 1.5),
        (drop("", formula="0.01*abs(i)"), 1),
        (drop("", formula="(i/100)^1.1"), 1),
    ],
    ids=range(8),
)
def test_the_channel_backwards(load, conduction, volts):
    assert load(device("MOSFET", conduction), "xml").reverse_drop(100, 25) == pytest.approx(volts)


def limited(name, low, high):
    return variable(name, MinValue=low, MaxValue=high)


STATED = limited("i", -150, 300) + limited("v", 0, 1200) + limited("T", -55, 175)


@pytest.mark.parametrize(
    ("text", "kind", "extent"),
    [
        (device("IGBT", ON, OFF, drop()), None, Extent(400, inf, (25, 150))),
        (device("IGBT", ON, drop(), variables=STATED), None, Extent(300, 1200, (-55, 175))),
        (device(COMBINED, GATE_OFF, variables=STATED), "diode", Extent(150, 1200, (-55, 175))),
        (
            device("Diode", drop(), variables=limited("v", -650, 0) + limited("T", "-inf", 125)),
            None,
            Extent(500, 650, (-40, 125)),
        ),
        (
            device("IGBT", drop(), energy("On", ["0 0 0", "0 1 2", "0 2 4"], volts="0 600 800")),
            None,
            Extent(400, 800, (25, 150)),
        ),
        (device("IGBT", drop("", formula="0.01*i")), None, Extent()),
    ],
    ids=["tables", "stated", "backwards", "partly stated", "voltages", "formula"],
)
def test_extent(load, text, kind, extent):
    assert load(text, "xml", kind=kind).extent == extent


def gated(*variables):
    scaled = energy("On", formula="E*lookup('at 900V', Rg_on)*sgn(i)*(v>0)*(T>0)")
    tables = custom("at 900V", ["1 3"], "1 0.5")
    return device("IGBT", scaled, OFF, drop(), variables="".join(variables), tables=tables)


def test_only_the_variables_in_use_need_values(load):
    unused = variable("Rg") + variable("on", DefaultValue="NaN", MinValue="nan", MaxValue="inf")
    text = gated(STATED, unused, variable("Rg_on", DefaultValue=3, MinValue=1, MaxValue=3))
    assert load(text, "xml").turn_on_energy(200, 900, 25) == pytest.approx(0.01)
    assert load(text, "xml", Rg_on=1).turn_on_energy(200, 900, 25) == pytest.approx(0.02)


def test_a_package_gives_each_chip_with_its_own_chain(load):
    def part(kind, name, row, r):
        own = chain("ThermalChain", stages=f'<RTauElement R="{r}" Tau="1"/>')
        return chip_data(kind, drop(row), own, name=f'nameFilter="{name}"')

    text = package(
        part("Diode", "D*", "1 3 4", 0.4)
        + part("IGBT", "T1", "1 2 4", 0.1)
        + part("IGBT", "T2", "1 4 5", 0.2),
        thermal="<StateSpaceModel/>",
    )
    chips = [load(text, "xml", **each) for each in ({}, {"part": "T2"}, {"kind": "diode"})]
    assert [chip.thermal_resistance for chip in chips] == [0.1, 0.2, 0.4]
    assert [chip.voltage_drop(200, 25) for chip in chips] == [2, 4, 3]
    assert "first of its package's ['T1', 'T2']" in chips[0].caveats[0]
    assert chips[1].caveats == ("Its package's thermal coupling between chips is not used.",)


@pytest.mark.parametrize(
    ("form", "stages"),
    [
        ("Cauer", [(0.2, 5), (1e-50, 1e45)]),
        ("Cauer", [(0.2, 5), (0, 0)]),
        ("Cauer", [(0, 2), (0.2, 3)]),
        ("Foster", [(0, 7), (0.2, 5)]),
    ],
)
def test_a_stage_with_no_resistance(load, form, stages):
    thermal = chain(form=form, stages="".join(f'<RCElement R="{r}" C="{c}"/>' for r, c in stages))
    foster = load(device("IGBT", drop(), thermal=thermal), "xml").junction_to_case
    assert (*foster.resistance_k_per_w, *foster.time_constant_s) == pytest.approx((0.2, 1))


@pytest.mark.parametrize(
    ("text", "options", "note"),
    [
        (gated(variable("Rg_on")), {"Rg_on": 4}, "Rg_on is outside the 1 to 3"),
        (device("IGBT", drop(), energy("On", formula="max(-E, 0)")), {}, "no turn-on energy"),
        (device("IGBT", drop(), energy("On", ["0 1 2"], volts="600")), {}, "that at 600 V"),
        (device(COMBINED, drop("-1 0 1", "-9 0 9")), {"kind": "diode"}, "both gate states"),
    ],
    ids=["resistor", "lossless", "one voltage", "one drop"],
)
def test_doubts(load, text, options, note):
    assert note in " ".join(load(text, "xml", **options).notes)


NEGATIVE = ["0 0 0", "0 -1 -2"]
REFUSALS = [
    (gated(limited("Rg_on", 1, 3)), {"Rg_on": 3.5}, "Rg_on = 3.5 is beyond .* give 1 to 3"),
    (gated(limited("Rg_on", 1, 3)), {"Rg_on": 0}, "Rg_on = 0 is beyond"),
    (gated(variable("Rg_on", DefaultValue="nan")), {}, "need Rg_on"),
    (gated(variable("Rg_on"), STATED), {"gate_on_ohm": 2}, r"gate_on_ohm. It has: Rg_on\."),
    (gated(variable("Rg_on")), {"Rg_on": 9}, "turn-on energy is negative"),
    (device("IGBT", drop(), energy("Off", NEGATIVE)), {}, "turn-off energy is negative"),
    (device("IGBT", drop(), energy("On", NEGATIVE, formula="max(E,0)")), {}, "on energy is neg"),
    (device("Diode", drop(), energy("Off", NEGATIVE)), {}, "recovery energy is negative"),
    (device("Diode", drop(), energy("Off", NEGATIVE, volts="0 -900")), {}, "recovery energy is"),
    (device("Diode", drop("-1 -2 -3")), {}, "voltage drop is negative"),
    (device(COMBINED, ON, drop()), {"kind": "diode"}, "only the switch's drop"),
    (package(chip_data(COMBINED, drop()), "Diode"), {"kind": "switch"}, "describes a diode"),
    (device("IGBT", drop()), {"part": "T9"}, "no part 'T9'"),
    (device("IGBT", drop(), thermal="<StateSpaceModel/>"), {}, "no thermal <Branch>"),
]


@pytest.mark.parametrize(("text", "options", "message"), REFUSALS, ids=[r[2] for r in REFUSALS])
def test_refusals(load, text, options, message):
    with pytest.raises(InputError, match=f"chip.xml: .*{message}"):
        load(text, "xml", **options)


def test_an_energy_that_is_padded_with_zeros_gets_a_note(load):
    padded = energy("On", ("0 0 0", "0 20 0"))
    (note,) = load(device("IGBT", padded, OFF, drop()), "xml").notes
    assert "turn-on energy falls to zero at 400 A" in note
    assert not list(load(device("IGBT", ON, OFF, drop()), "xml").notes)
