"""The notebooks, as someone meets them who runs them again."""

import re
from pathlib import Path

import nbformat
import pandas as pd
import papermill
import pytest
import tomlkit

from relcalc.output.notebook_page import write_notebook_page

ROOT = Path(__file__).parents[1]
each_notebook = pytest.mark.parametrize(
    "path", sorted(ROOT.glob("notebooks/*.ipynb")), ids=lambda path: path.stem
)
# A role that only the book fills in, a field that was not filled, or a number that is none.
UNFINISHED = r"\{[a-z]|appears here once|\b(?:nan|inf|None)\b"


def prose_of(notebook):
    written = [cell.source for cell in notebook.cells if cell.cell_type == "markdown"]
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", ())]
    told = [output.get("data", {}).get("text/markdown", "") for output in outputs]
    return re.sub(r"(?s)```\w*\n.*?```|`[^`]*`|\$\$.*?\$\$|\$.*?\$", "", "\n".join(written + told))


@each_notebook
def test_a_visible_cell_is_short(path):
    cells = [cell for cell in nbformat.read(path, 4).cells if cell.cell_type == "code"]
    folded = {"hide-input", "remove-input"}
    shown = [cell for cell in cells if folded.isdisjoint(cell.metadata.get("tags", ()))]
    assert max(len(cell.source.splitlines()) for cell in shown) <= 25


@pytest.mark.slow
@each_notebook
def test_a_run_on_a_very_calm_site_reads_whole(path, fortnight, tmp_path):
    calm = fortnight.scale_to_mean(2.0)
    columns = {"wind_speed": calm.wind, "wind_std": calm.wind_std, "temperature": calm.temperature}
    times = pd.date_range("2021-01-01", periods=len(calm), freq="10min", name="time")
    pd.DataFrame(columns, times).to_csv(tmp_path / "calm.csv")
    (tmp_path / "reader.toml").write_text('format_version = 1\nwind = "wind_speed"\n')
    parameters = {"profile": str(tmp_path / "calm.csv"), "reader": str(tmp_path / "reader.toml")}
    run = papermill.execute_notebook(path, tmp_path / "out.ipynb", parameters, progress_bar=False)
    assert re.findall(UNFINISHED, prose_of(run)) == []
    write_notebook_page(tmp_path / "out.ipynb", tmp_path / "out.html")
    assert "import relcalc" not in (tmp_path / "out.html").read_text("utf-8")


@pytest.mark.slow
@pytest.mark.parametrize("name", ["assess_your_converter", "scada_life_used"])
@pytest.mark.parametrize("as_file", [True, False])
def test_the_reader_is_a_file_or_a_dict(name, as_file, tmp_path):
    rows = "".join(f"2021-01-01 {hour:02}:00,{300 + hour % 5 * 400},10\n" for hour in range(24))
    (tmp_path / "site.csv").write_text("time,X1,X2\n" + rows)  # which needs options to be read
    options = {"power": "X1", "power_unit": "kW", "temperature": "X2"}
    (tmp_path / "reader.toml").write_text(tomlkit.dumps({"format_version": 1} | options))
    reader = str(tmp_path / "reader.toml") if as_file else options
    parameters = {"profile": str(tmp_path / "site.csv"), "reader": reader}
    parameters |= {"design": "reference-2mw", "gusts": False}
    path = ROOT / "notebooks" / f"{name}.ipynb"
    run = papermill.execute_notebook(path, tmp_path / "out.ipynb", parameters, progress_bar=False)
    assert "peaks at 95.0% of the rating" in nbformat.writes(run)  # 1,900 kW of 2 MW


def test_the_readme_has_the_summary_of_the_evidence():
    told = prose_of(nbformat.read(ROOT / "book" / "evidence.ipynb", 4))
    summary = re.search(r"(?s)- \*\*Temperatures and cycles.*?not fatigue\.", told)[0]
    assert " ".join(summary.split()) in " ".join((ROOT / "README.md").read_text("utf-8").split())
