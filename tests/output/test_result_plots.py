"""What each chart draws, against the result that it is drawn from."""

import numpy as np
import pytest

import relcalc
from relcalc.lifetime.uncertainty import LifeSample
from relcalc.output import result_plots


@pytest.fixture(scope="module")
def result(fortnight):
    """With gusts, a ripple that rides on them, and losses that follow the temperature."""
    return relcalc.assess(relcalc.load_design("reference-2mw"), fortnight)


@pytest.fixture(scope="module")
def rated(result):
    air_c = result.profile.temperature.mean()
    return relcalc.steady_state(result.design, 20, air_c).droplevel("wind_speed")


def test_a_period_has_the_mean_loss_and_the_swing_of_the_steady_state(result, rated):
    loss, _, junction, _ = result_plots.fundamental_period(result).figure.axes
    diode = rated.loc["machine diode"]
    assert loss.lines[1].get_label() == "diode"
    assert loss.lines[1].get_ydata().mean() == pytest.approx(diode.loss_w)
    time_ms, junction_c = junction.lines[1].get_data()
    assert time_ms[-1] == pytest.approx(1000 / 7.8)
    assert (junction_c.max(), np.ptp(junction_c)) == pytest.approx((diode.peak_c, diode.range_k))


def test_the_ripple_reaches_the_peak_of_the_assessment(result):
    part = result["machine diode"]
    chart = result_plots.ripple_on_slow_cycles(result, part.name, start_day=0, days=14)
    (panel,) = chart.figure.axes
    assert panel.collections[0].get_paths()[0].vertices[:, 1].max() == pytest.approx(part.peak_c)
    assert panel.lines[0].get_ydata().mean() == pytest.approx(part.mean_c)
    assert "rides on them" in result_plots.ripple_on_slow_cycles(result).caption


def test_a_rainflow_matrix_puts_known_cycles_in_their_cells(pmsg):
    junction_c = [50, 56] * 100 + [50, 117, 50]
    result = relcalc.assess(pmsg, relcalc.Profile(None, 10, junction_c=junction_c))
    count, share = (
        axes.collections[0] for axes in result_plots.rainflow_matrix(result).figure.axes[:2]
    )
    cycles = count.get_array() * result.profile.years
    assert cycles.compressed() == pytest.approx([100, 1])
    for mesh, (mean_c, range_k) in (count, (53, 6)), (share, (83.5, 67)):
        row, column = np.unravel_index(mesh.get_array().argmax(), cycles.shape)
        corners = mesh.get_coordinates()
        assert np.all(corners[row, column] <= (mean_c, range_k))
        assert np.all(corners[row + 1, column + 1] > (mean_c, range_k))
    assert share.get_array().sum() == pytest.approx(100)


def test_the_losses_are_those_of_the_steady_state(result, rated):
    conduction, switching = result_plots.loss_split(result).figure.axes[0].containers
    assert conduction.datavalues == pytest.approx(rated.conduction_w.to_numpy())
    ends = [bar.get_x() + bar.get_width() for bar in switching]
    assert ends == pytest.approx(rated.loss_w.to_numpy())
    panels = result_plots.losses_against_wind(result).figure.axes
    tops = {
        each.get_title(): each.collections[1].get_paths()[0].vertices[:, 1].max() for each in panels
    }
    assert tops == pytest.approx(rated.loss_w.to_dict())


def test_the_damage_adds_up_to_the_life_used(result):
    (line,) = result_plots.accumulated_damage(result, [result.most_used.name]).figure.axes[0].lines
    assert line.get_ydata()[[0, -1]] == pytest.approx([0, 100 * result.life_used], rel=0.01)


def test_the_monte_carlo_charts_show_the_draws(pmsg_result):
    chip = pmsg_result.worst_chip
    sample = relcalc.monte_carlo(chip.spectrum, chip.law, {"a": 0.05}, draws=500)
    # Life is in proportion to the one constant that varies.
    assert sample.inputs["a"] / chip.law.a == pytest.approx(sample.years * chip.annual_damage)
    (panel,) = result_plots.monte_carlo_inputs(sample, {"a": "A"}).figure.axes
    assert (panel.get_xlabel(), panel.patches[0].get_data().values.sum()) == ("A", 500)

    damage, life = result_plots.monte_carlo_lives({"chip": sample}).figure.axes
    assert damage.patches[0].get_data().edges[0] == pytest.approx(100 / sample.years.max())
    assert life.patches[0].get_data().values.sum() == 500
    assert life.lines[0].get_ydata().sum() == pytest.approx(500, rel=0.05)


def test_weibull_lives_lie_on_the_line_of_the_probability_plot(pmsg_result):
    years = 30 * (-np.log1p(-(np.arange(1000) + 0.7) / 1000.4)) ** (1 / 4)
    fit, draws = result_plots.weibull_plot({"x": LifeSample(years)}).figure.axes[0].lines
    for line in fit, draws:
        assert line.get_ydata() == pytest.approx(4 * np.log(line.get_xdata() / 30), abs=0.05)
    assert pmsg_result.worst_chip.name in result_plots.weibull_plot(pmsg_result).caption


def test_the_block_diagram_has_every_part_and_any_redundancy(result, mmc, fortnight):
    def words(result):
        return [text.get_text() for text in result_plots.block_diagram(result).figure.axes[0].texts]

    counts = [int(text.split(" × ")[0]) for text in words(result) if " × " in text]
    assert counts == [part.count for part in result.components]
    spare = relcalc.assess(mmc.replace({"converters.inverter.redundant_per_arm": 1}), fortnight)
    title, first, *_ = words(spare)
    assert title.endswith("each of 6 strings needs 12 of its 13")
    assert first.startswith("1 × T1 bond wire")


def test_the_history_says_when_it_leaves_out_gusts(result, pmsg_result):
    assert "gusts, which are not drawn" in result_plots.history(result).caption
    assert "gusts" not in result_plots.history(pmsg_result).caption


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("fundamental_period", {"wind_speed": 1}, "does not run at 1 m/s"),
        ("rainflow_matrix", {"part": "DC link capacitor"}, "Name a chip"),
        ("rainflow_matrix", {"cycles": "slow"}, "Choose from all"),
        ("ripple_on_slow_cycles", {"start_day": 400}, "has no step there"),
    ],
)
def test_what_cannot_be_drawn_is_refused(pmsg_result, name, options, message):
    with pytest.raises(relcalc.InputError, match=message):
        getattr(result_plots, name)(pmsg_result, **options)
