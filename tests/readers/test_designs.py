import shutil

import pytest

from relcalc import An21001, load_design
from relcalc.resources import DATA

BUILT_IN = DATA / "designs" / "pmsg-2mw.toml"


@pytest.fixture
def edited(tmp_path):
    def write(old, new, encoding="utf-8"):
        text = BUILT_IN.read_text("utf-8")
        assert old in text
        (tmp_path / "mine.toml").write_text(text.replace(old, new, 1), encoding)
        return tmp_path / "mine.toml"

    return write


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("switching_hz", "swiching_hz", "converters.machine.swiching_hz: .* mean switching_hz"),
        ("shared_by =", "sharedby =", "cooler.sharedby: .* mean shared_by"),
        ("[6.60e-3", "[-6.60e-3", r"cooler.resistance_k_per_w\[0\]: must be greater than 0"),
        ("[17.93, 5.27]", "[17.93]", "machine.cooler: time_constant_s needs one value"),
        ("dc_v = 1100", "dc_v = 2000", "rated 1700 V and must block 2000 V"),
        ("dc_v = 1100", "dc_v = nan", "converters.machine.dc_v: must be a finite"),
        ("dc_v = 1100", "dc_v = true", "converters.machine.dc_v: must be a valid number"),
        ("dc_v = 1100", "dc_v = 1,100", r"not valid TOML: .*line \d+"),
        ("switching_hz = 2000", "switching_hz = 2", "switching_hz is below the fundamental"),
        ("series = 4", "series = 2", "DC link puts 550 V on a capacitor rated 400 V"),
        ('diode = "diode"', "", "converters.machine has no diode"),
        (
            "phase_peak_v = 563",
            "phase_peak_v = 5630",
            "converters.grid cannot pass the rated power",
        ),
        ("pole_pairs = 26", "", "generator.pole_pairs: missing"),
        ("= 0.41", "= 41", "turbine.power_coefficient: must be less than"),
        ('"coffin-manson"', '"manson"', "laws.paper: 'manson' is unknown. Choose from"),
        ('model = "coffin-manson"', 'model = "table"', "laws.paper"),
        ('switch = "IGBT"', 'switch = "diode"', "converters.machine.switch names a chip of kind"),
        ('module = "paper"', 'module = "papre"', "devices.IGBT.laws.module names 'papre'"),
        ('"igbt-1700v-1000a"', '"nothing.toml"', "devices.IGBT.chip: .*no such file"),
        ("format_version = 2", "format_version = 99", "Upgrade relcalc"),
        ("format_version = 2", "", "add the line format_version"),
    ],
)
def test_a_fault_names_the_file_the_key_and_the_fix(edited, old, new, message):
    with pytest.raises(ValueError, match=f"mine.toml: .*{message}"):
        load_design(edited(old, new))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le"])
def test_any_usual_encoding(edited, encoding):
    assert load_design(edited('"pmsg-2mw"', '"Mølle"', encoding)).name == "Mølle"


def test_a_chip_file_is_found_beside_the_design(edited, tmp_path, pmsg):
    shutil.copy(DATA / "devices" / "igbt-1700v-1000a.toml", tmp_path / "chip.toml")
    assert load_design(edited('"igbt-1700v-1000a"', '"chip.toml"')) == pmsg


def test_an_unknown_name_lists_the_built_in_ones():
    with pytest.raises(ValueError, match="pmsg-2mw"):
        load_design("pmsg")


def test_replace_checks_and_leaves_the_original(pmsg):
    assert pmsg.replace({"grid.frequency_hz": 60}).grid.frequency_hz == 60
    assert pmsg.grid.frequency_hz == 50
    with pytest.raises(ValueError, match="Did you mean frequency_hz"):
        pmsg.replace({"grid.frequency": 60})


def test_a_new_construction_brings_its_own_coefficients(pmsg):
    soldered = pmsg.replace({"laws.paper": An21001(chip_factor=1)})
    assert soldered.replace({"laws.paper.construction": "sintered"}).laws["paper"].a == 2.05e11


@pytest.mark.parametrize(
    "path", sorted((DATA / "designs").glob("*.toml")), ids=lambda path: path.stem
)
def test_every_built_in_table_names_its_source(path):
    design = load_design(path)
    tables = [design, design.turbine, design.generator, design.grid, *design.laws.values()]
    tables += [device.chip for device in design.devices.values()]
    for converter in design.converters.values():
        tables += [converter, converter.cooler]
    for bank in design.capacitors.values():
        tables += [bank, bank.capacitor]
    statuses = "Checked", "Second-hand", "Unverified", "Assumed", "Calibrated"
    assert all(table.source.startswith(statuses) for table in tables if table)


def test_a_code_page_is_not_guessed(edited):
    with pytest.raises(ValueError, match="line 4 is not Unicode"):
        load_design(edited('"pmsg-2mw"', '"Mølle"', "cp1252"))


def test_with_law_reaches_named_and_default_laws_alike(mmc):
    law = An21001(chip_factor=0.1)
    for design in mmc, load_design(DATA / "templates" / "my-converter.toml"):
        changed = design.with_law(law)
        for name, device in design.devices.items():
            assert changed.laws_of(changed.devices[name]) == dict.fromkeys(
                design.laws_of(device), law
            )
