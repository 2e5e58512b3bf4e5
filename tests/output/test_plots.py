import warnings

import matplotlib.pyplot as plt
import pandas as pd
import pytest

from relcalc.output import plots


@pytest.mark.parametrize("name", ["_spare", "風車 1", "पवन", "турбина", "$x^$", "\U00013000"])
def test_any_name_has_a_legend_entry_with_no_missing_letter(name):
    (panel,) = plots.panels()
    plots.lines(panel, pd.DataFrame({name: [1, 2], "other": [2, 1]}), "x", "y")
    with warnings.catch_warnings():
        warnings.simplefilter("error")  # matplotlib warns of each letter that it draws as a box
        entries = [text.get_text() for text in panel.legend().get_texts()]
        panel.figure.canvas.draw()
    plt.close(panel.figure)
    assert entries == [plots.label(name), "other"]


def test_a_letter_that_can_be_drawn_is_kept():
    assert plots.label("турбина") == "турбина"
    assert plots.label("\U0010fffd") == "<10FFFD>"
