"""The notebooks, as someone meets them who runs them again."""

import re
from pathlib import Path

import nbformat
import pandas as pd
import papermill
import pytest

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
    parameters = {"profile": str(tmp_path / "calm.csv")}
    run = papermill.execute_notebook(path, tmp_path / "out.ipynb", parameters, progress_bar=False)
    assert re.findall(UNFINISHED, prose_of(run)) == []
    write_notebook_page(tmp_path / "out.ipynb", tmp_path / "out.html")
    assert "import relcalc" not in (tmp_path / "out.html").read_text("utf-8")


def test_the_readme_has_the_figures_of_the_evidence():
    told = prose_of(nbformat.read(ROOT / "book" / "evidence.ipynb", 4))
    claim = re.search(r"(?s)\*\*Temperatures and cycles.*?turbines'\.", told)[0]
    assert " ".join(claim.split()) in " ".join((ROOT / "README.md").read_text("utf-8").split())


def test_the_readme_has_the_life_in_gusts_of_the_study():
    told = prose_of(nbformat.read(ROOT / "notebooks" / "design_for_life.ipynb", 4))
    coarse, gusty = re.search(r"falls from (\S+) to (\S+) years", told).groups()
    assert f"cut the {coarse} years above to about {gusty}." in (ROOT / "README.md").read_text(
        "utf-8"
    )
