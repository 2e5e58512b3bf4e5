"""No run replaces a file that it reads, and a file that is replaced stays what it was."""

import os
import pickle
import shutil
import stat
import sys
from dataclasses import replace
from pathlib import Path

import pytest
from typer.testing import CliRunner

import relcalc
from relcalc import InputError
from relcalc.cli import app
from relcalc.files import check_outputs, write_atomically
from relcalc.resources import DATA

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs links and POSIX permissions")

COMMANDS = {
    "assess": "assess mine.toml --profile sites --report",
    "calibrate": "calibrate mine.toml --profile sites/*.csv --coolant Water --out",
    "fleet": "fleet m*.toml --profiles sites --ages ages.csv --out out --report",
}
INPUTS = "sites/a.csv", "sites/../sites/a.csv", "link", "hard", "mine.toml", "igbt.toml", "fwd.toml"


@pytest.fixture(autouse=True)
def study(tmp_path, monkeypatch):
    """A design that names one chip by its path and one in a table, and a record with links."""
    monkeypatch.chdir(tmp_path)
    shutil.copy(DATA / "devices" / "5sna-1200g450350-igbt.toml", "igbt.toml")
    shutil.copy(DATA / "devices" / "5sna-1200g450350-diode.toml", "fwd.toml")
    text = (DATA / "designs" / "mmc-30mw.toml").read_text("utf-8")
    text = text.replace("5sna-1200g450350-igbt", "igbt.toml")
    text = text.replace('"5sna-1200g450350-diode"', '{ file = "fwd.toml" }')
    Path("mine.toml").write_text(text, "utf-8")
    Path("sites").mkdir()
    Path("sites/a.csv").write_text("time,wind_speed\n2021-01-01 00:00,5\n2021-01-01 01:00,9\n")
    Path("ages.csv").write_text("Site,Age\na,3\n")
    Path("link").symlink_to("sites/a.csv")
    Path("hard").hardlink_to("sites/a.csv")


def everything():
    return {path: path.is_file() and path.read_bytes() for path in Path().rglob("*")}


def refusal(command, monkeypatch):
    """The one message of a command that must neither start its work nor touch a file."""
    monkeypatch.setattr(relcalc, "load_design", None)
    monkeypatch.setattr(relcalc, "assess_fleet", None)
    before = everything()
    outcome = CliRunner().invoke(app, command.split())
    assert (outcome.exit_code, outcome.stderr.count("\n")) == (2, 1)
    assert everything() == before
    return outcome.stderr


@pytest.mark.parametrize("command", COMMANDS)
@pytest.mark.parametrize("output", INPUTS)
def test_no_command_replaces_an_input(command, output, monkeypatch):
    assert f"{output} is one of the inputs" in refusal(f"{COMMANDS[command]} {output}", monkeypatch)


@pytest.mark.parametrize("command", COMMANDS)
@pytest.mark.parametrize("output", ["sites", "ages.csv/new/page.html", "pipe", "loop", "x" * 300])
def test_an_unwritable_output_is_refused_before_the_work(command, output, monkeypatch):
    os.mkfifo("pipe")
    Path("loop").symlink_to("loop")
    assert "cannot be written" in refusal(f"{COMMANDS[command]} {output}", monkeypatch)


@pytest.mark.parametrize(
    ("report", "message"),
    [
        ("ages.csv", "one of the inputs"),
        ("out/fleet.csv", "written twice"),
        ("out/../out/fleet.parquet", "written twice"),
        ("out", "folder of another output"),
        ("out/results", "folder of another output"),
    ],
)
def test_a_fleets_report_keeps_off_its_other_files(report, message, monkeypatch):
    assert message in refusal(f"{COMMANDS['fleet']} {report}", monkeypatch)


def test_the_chips_of_a_faulty_design_are_guarded_too(monkeypatch):
    Path("mine.toml").write_text("misspelt = 1\n" + Path("mine.toml").read_text("utf-8"), "utf-8")
    assert "one of the inputs" in refusal(f"{COMMANDS['fleet']} fwd.toml", monkeypatch)


def test_a_page_keeps_off_its_notebook(monkeypatch):
    assert "one of the inputs" in refusal("page sites/a.csv --out hard", monkeypatch)


def test_a_design_knows_its_files_and_is_still_the_same_design(mmc, tmp_path):
    mine = relcalc.load_design("mine.toml")
    files = {tmp_path / name for name in ("mine.toml", "igbt.toml", "fwd.toml")}
    assert (mine, mine.fingerprint) == (mmc, mmc.fingerprint)
    for design in mine, mine.replace({"name": "new"}), mine.with_law(None):
        assert set(pickle.loads(pickle.dumps(design)).files) == files
    assert files.isdisjoint(mmc.files)


def test_the_functions_that_write_are_guarded_as_the_commands_are(pmsg_result):
    mine = relcalc.load_design("mine.toml")
    Path("out").mkdir()
    Path("out/fleet.csv").symlink_to("../igbt.toml")
    before = everything()
    with pytest.raises(InputError, match="one of the inputs"):
        relcalc.write_report(replace(pmsg_result, design=mine), "fwd.toml")
    with pytest.raises(InputError, match=r"fleet\.csv is one of the inputs \(.*igbt\.toml\)"):
        relcalc.assess_fleet(mine, "sites", "out")
    assert everything() == before


def test_checking_a_new_place_makes_nothing():
    before = everything()
    check_outputs([Path("new/folder/page.html"), Path("ages.csv")], [Path("mine.toml")])
    assert everything() == before


@pytest.mark.parametrize("mode", [0o600, 0o664])
def test_a_replaced_file_keeps_its_permissions_and_its_link(mode):
    Path("sites/a.csv").chmod(mode)
    write_atomically(Path("link"), b"new")
    assert Path("link").is_symlink()
    assert Path("sites/a.csv").read_bytes() == b"new"
    assert stat.S_IMODE(Path("sites/a.csv").stat().st_mode) == mode


@pytest.mark.parametrize(
    "command", [*COMMANDS.values(), "inspect sites --report", "inspect sites --save-reader"]
)
def test_no_command_replaces_its_reader_file(command, monkeypatch):
    Path("reader.toml").write_text("format_version = 1\n")
    command = command.replace(" --", " --reader reader.toml --", 1)
    assert "is one of the inputs" in refusal(f"{command} reader.toml", monkeypatch)
