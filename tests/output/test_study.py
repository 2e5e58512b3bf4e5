import math
import re

import pandas as pd
import pytest

import relcalc
from relcalc.output import captions, equations, plots, prose, study
from relcalc.output.formatting import figure
from relcalc.output.study import Finding, Table, compare, published


def test_a_label_is_earned_by_agreement():
    figures = published("ye2021")
    ours = {
        key: Finding(True, "yes") if isinstance(entry.value, str) else entry.value
        for key, entry in figures.items()
    }
    assert list(compare("ye2021", ours).Label) == [entry.basis for entry in figures.values()]
    missed = compare("ye2021", ours | {"stator_voltage": 490.0, "bridge": Finding(False, "no")})
    assert list(missed.Label).count("differs") == 2


def test_no_published_figure_can_be_left_out():
    with pytest.raises(ValueError, match="stator_voltage"):
        compare("ye2021", {})


def test_tables_escape_users_text():
    assert (
        "<script>"
        not in Table(pd.DataFrame({"<script>": ["<script>"]}, ["<script>"]))._repr_html_()
    )


@pytest.mark.parametrize(
    ("value", "text"),
    [(0, "0"), (0.09996, "0.100"), (13758, "13,800"), (9.41e-5, "9.41e-5"), (-2.5e12, "-2.50e12")],
)
def test_three_figures(value, text):
    assert figure(value) == text


@pytest.fixture
def outputs(monkeypatch):
    """What a fresh notebook is given to display."""
    shown = []
    for module in captions, prose, study:
        monkeypatch.setattr(module, "display", lambda output, **_: shown.append(output))
    prose.NUMBERED.clear()
    return shown


def test_figures_and_tables_are_numbered_apart_in_the_order_shown(outputs, dfig):
    study.show_circuits(dfig, {"system": "See Fig. 2."})
    study.show_table(pd.DataFrame({"a": [1]}), "Of {name}.", name="*x*")
    plots.panels(height=1)
    plots.show(caption=["It lasts {life} years.", False], alt="{name}", life=84.2, name="a_b")
    words = [each["text/markdown"] for each in outputs[1:4:2]]
    assert words[0].endswith("diagram. See Fig. 2.")
    assert words[1].startswith("**Figure 2.** The two-level converter (rotor, grid).")
    assert "doubly-fed" in outputs[0]["text/html"]
    table_caption, _, image, caption = outputs[4:]
    assert table_caption["text/markdown"] == "**Table 1.** Of &#42;x&#42;."
    assert image["text/plain"] == "a_b"
    assert caption["text/markdown"] == "**Figure 3.** It lasts 84 years."


def test_nameplate_arithmetic_is_counted_apart(outputs, monkeypatch):
    figures = {
        "volts": study.Published(what="Voltage", value=800, basis="nameplate"),
        "amps": study.Published(what="Current", value=200, basis="nameplate"),
        "life": study.Published(what="Life", value=20),
    }
    kept = {}
    monkeypatch.setattr(study, "published", lambda _: figures)
    monkeypatch.setattr(study, "glue", lambda name, value, **_: kept.update({name: value}))
    study.score("paper", {"volts": 800, "amps": 300, "life": 20})
    assert [kept[label] for label in ("nameplate", "reproduced", "differs")] == ["1", "1", "1"]


def test_any_change_makes_it_another_case(dfig):
    year = study.load_site("", dfig)
    assert study.is_papers_case("dfig-2mw", dfig, year.no_finer_than(3600))
    assert not study.is_papers_case("dfig-2mw", dfig.replace({"grid.frequency_hz": 60}), year)
    for site in year.with_ambient(10), year.scale_to_mean(7), year.resample("2h"):
        assert not study.is_papers_case(dfig, dfig, site)


def test_a_parameter_has_its_unit_and_the_status_that_its_source_gives_it(dfig):
    keys = "generator", "converters.*.parallel_modules", "grid.frequency_hz", "grid.efficiency"
    rows = repr(study.parameter_table(dfig, *keys, "cooling")).splitlines()
    assert {
        "Generator|Pole pairs|2||Assumed",
        "|Mutual inductance|2.91|mH|Checked",
        "Rotor converter|Parallel modules|2||Assumed",
        "Grid converter|Parallel modules|1||Checked",
        "|Efficiency|1||Default",
    } <= set(rows)
    vague = dfig.replace({"grid.source": "Checked: a table. Assumed: 50 Hz."})
    assert "|50|Hz|Checked or assumed" in repr(study.parameter_table(vague, "grid"))
    assert "Assumed|Grid|50 Hz." in repr(study.source_table(vague, "grid"))


def test_a_statement_between_two_others_speaks_only_of_what_it_names(dfig):
    source = "Checked: a table. Assumed: the frequency. Calibrated: phase_peak_v."
    table = study.parameter_table(dfig.replace({"grid.source": source}), "grid")
    assert "|Filter inductance|250|µH|Checked" in repr(table).splitlines()


@pytest.mark.parametrize(
    "law",
    [
        relcalc.An21001(chip_factor=0.65),
        relcalc.An21001(chip_factor=1, construction="sintered", small_swing_credit=False),
        relcalc.Skim63(diode=True),
        relcalc.Lesit(elastic_range_k=5, heating_exponent=-0.3, heating_reference_s=1.5),
        relcalc.Bayerer(bond_foot_current_a=10, voltage_class_v=1700, wire_diameter_um=300),
    ],
    ids=lambda law: law.model,
)
def test_the_written_equation_gives_the_models_cycles(law, outputs, dfig):
    tex = " ".join(equations.equation(law)).removeprefix("N_f = ")
    cycle = {r"\Delta T": "35", "T_m": "353.15", "T_{min}": "335.65", "t_{on}": "3"}
    python = {r"\cdot": "*", r"\times": "*", r"\frac": "", "}{": ")/(", "^": "**", "\\": ""}
    for old, new in (cycle | python | {"{": "(", "}": ")"}).items():
        tex = tex.replace(old, new)
    expected = law.cycles_to_failure(35, 80, 3)
    assert eval(tex, {"exp": math.exp}) == pytest.approx(expected, rel=1e-3)
    study.show_lifetime_models(dfig.with_law(law))
    assert re.findall(r"\$\$\n(.*)\n\$\$", outputs[0].data) == equations.equation(law)
