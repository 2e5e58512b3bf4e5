import warnings

import matplotlib.pyplot as plt
import numpy as np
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


def test_no_two_of_many_lines_look_alike_in_greyscale():
    with plots.blank(3) as figure:
        panel = figure.subplots()
        plots.lines(panel, pd.DataFrame(np.ones((2, 24))), "x", "y")
    looks = {(str(line._unscaled_dash_pattern), line.get_marker()) for line in panel.lines}
    assert len(looks) == 24


@pytest.mark.parametrize("span", [(61, 68), (11_000, 14_000), (2.1, 19), (12, 900), (1e-9, 1)])
def test_a_logarithmic_axis_has_true_labels_however_little_it_spans(span):
    with plots.blank(3) as figure:
        panel = figure.subplots()
        panel.set(xlim=span)
        plots.log_scale(panel, "x")
    ticks = {text.get_position()[0]: float(text.get_text()) for text in panel.get_xticklabels()}
    seen = [place for place in ticks if span[0] <= place <= span[1]]
    assert len(seen) >= 2
    assert [ticks[place] for place in seen] == pytest.approx(seen)


def test_a_vanishing_damage_does_not_stretch_its_axis():
    with plots.blank(3) as figure:
        dots, lines = figure.subplots(2)
        table = pd.DataFrame({"damage": [1, 1e-56]})
        plots.dots(dots, table, "x")
        plots.lines(lines, table, "x", "y")
        plots.log_scale(lines, "y", decades=4)
    assert dots.get_xlim()[0] > 1e-7
    assert list(dots.lines[-1].get_ydata()) == [1]  # its row has the arrowhead
    assert 1e-5 < lines.get_ylim()[0] < 1e-4
