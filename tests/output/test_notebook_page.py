import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output

from relcalc import InputError
from relcalc.output.notebook_page import write_notebook_page


def page_of(folder, *cells):
    nbformat.write(new_notebook(cells=list(cells)), folder / "run.ipynb")
    write_notebook_page(folder / "run.ipynb", folder / "run.html")
    return (folder / "run.html").read_text("utf-8")


def test_it_keeps_the_words_and_drops_the_code(tmp_path):
    told = new_output("display_data", {"text/markdown": "It lasts **12** years."})
    page = page_of(
        tmp_path,
        new_markdown_cell(
            "# A & B\n[here](../book/limits.md), [there](https://doi.org/1) <b>x</b>"
        ),
        new_code_cell("secret_code()", execution_count=1, outputs=[told]),
    )
    assert "<title>A &amp; B" in page
    assert "It lasts <strong>12</strong> years." in page
    assert 'here (see <em>limits</em> in the relcalc book), <a href="https://doi.org/1">' in page
    assert "there</a> &lt;b&gt;x" in page
    assert "secret_code" not in page


@pytest.mark.parametrize(
    "cell",
    [
        new_code_cell("x"),
        new_code_cell("x", execution_count=1, outputs=[new_output("error", ename="E", evalue="")]),
    ],
)
def test_an_unfinished_run_is_refused(tmp_path, cell):
    with pytest.raises(InputError, match=r"run\.ipynb has not run to its end"):
        page_of(tmp_path, cell)
    assert not (tmp_path / "run.html").exists()


@pytest.mark.parametrize("text", ["", "[]", "{}", '{"cells": [1]}', '{"cells": [{}]}'])
def test_another_file_is_refused(tmp_path, text):
    (tmp_path / "run.ipynb").write_text(text)
    with pytest.raises(InputError, match=r"run\.ipynb"):
        write_notebook_page(tmp_path / "run.ipynb", tmp_path / "run.html")


def test_a_figure_keeps_its_alt_text_and_its_caption_and_an_equation_is_set(tmp_path):
    image = new_output("display_data", {"image/png": "AAAA"})
    image.metadata = {"image/png": {"alt": 'A "line"'}}
    caption = new_output("display_data", {"text/markdown": r"**Figure 1.** $T_j$, $\unknown<$"})
    page = page_of(tmp_path, new_code_cell("x", execution_count=1, outputs=[image, caption]))
    assert 'alt="A &#34;line&#34;"' in page
    assert "<strong>Figure 1.</strong>" in page
    assert '<img alt="T_j"' in page
    assert r"<code>\unknown&lt;</code>" in page
