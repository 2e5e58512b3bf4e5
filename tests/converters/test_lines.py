import pytest

from relcalc import InputError, assess, load_design, steady_state


def everywhere(design, key, value):
    return dict.fromkeys(design.in_every_converter(key), value)


def test_two_lines_of_two_modules_equal_one_line_of_four(dfig, fortnight):
    one = dfig.replace(everywhere(dfig, "parallel_modules", 4))
    halved_banks = {"capacitors.DC link.parallel": 9, "capacitors.filter.parallel": 5}
    two = dfig.replace(
        everywhere(dfig, "parallel_modules", 2) | everywhere(dfig, "lines", 2) | halved_banks
    )
    whole, split = assess(one, fortnight), assess(two, fortnight)
    assert split.table()["count"].tolist() == [24] * 4 + [72, 30]
    assert split.table().annual_damage.tolist() == pytest.approx(whole.table().annual_damage.values)
    assert split.b10_years == pytest.approx(whole.b10_years)


@pytest.mark.parametrize("name", ["mmc-30mw", "sic-chb-5mw", "reference-2mw"])
def test_three_lines_at_three_times_the_power_are_three_converters_in_series(name, fortnight):
    one = load_design(name).replace({"grid.filter_inductance_h": 0})
    if one.generator:  # without an impedance, it gives any current at one voltage
        one = one.replace(
            {"generator.stator_inductance_h": 0, "generator.stator_resistance_ohm": 0}
        )
    if name == "mmc-30mw":
        one = one.replace({"converters.inverter.redundant_per_arm": 1})
    three = one.replace(everywhere(one, "lines", 3) | {"turbine.count": 3 * one.turbine.count})
    losses_w = [steady_state(each, [7, 13], 20).loss_w.to_numpy() for each in (one, three)]
    assert losses_w[1] == pytest.approx(losses_w[0])

    single, triple = (assess(each, fortnight, gusts=False) for each in (one, three))
    assert (triple.table()["count"] == 3 * single.table()["count"]).all()
    assert triple.life.unreliability(single.b10_years) == pytest.approx(1 - 0.9**3, rel=1e-4)


def test_converters_on_one_dc_link_need_the_same_lines(pmsg):
    with pytest.raises(InputError, match=r"capacitors\.DC link: .*and of lines"):
        pmsg.replace({"converters.grid.lines": 2})
