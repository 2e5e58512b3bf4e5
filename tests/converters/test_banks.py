import numpy as np
import pytest
from scipy.signal import cont2discrete, lfilter

from relcalc import assess, capacitor_state
from relcalc.converters.banks import dc_link_current

TIME = np.arange(2_000_000) * 5e-7
HERTZ = np.arange(len(TIME) // 2 + 1)


def carrier(hertz):
    return 4 * abs(hertz * TIME % 1 - 0.5) - 1


def three_phases(phasor, hertz):
    return np.real(phasor * np.exp(2j * np.pi * (hertz * TIME - np.arange(3)[:, None] / 3)))


def gates(point, switching_hz):
    reference = three_phases(point.voltage_v, point.frequency_hz) / 525
    return reference - (reference.max(axis=0) + reference.min(axis=0)) / 2 > carrier(switching_hz)


def test_dc_link_ripple_matches_a_switching_level_simulation(dfig):
    drawn_a = 0
    # The carriers drift apart, as unsynchronised ones do.
    for side, switching_hz in ("machine", 2003), ("grid", 2000):
        point = dfig.operating_point(side, np.ones(1))
        currents = three_phases(point.current_a, point.frequency_hz)
        drawn_a += (gates(point, switching_hz) * currents).sum(axis=0)
    spectrum_a = np.sqrt(2) * abs(np.fft.rfft(drawn_a, norm="forward"))[1:] / 18
    multiplier = np.interp(HERTZ[1:], [100, 1e3, 2e3, 4e3, 1e4], [1, 1.29, 1.32, 1.35, 1.4])

    found = capacitor_state(dfig, 15, 20).loc["DC link"].iloc[0]
    assert abs(drawn_a.mean()) < 0.5  # the two converters balance
    assert found.current_rms_a == pytest.approx(drawn_a.std() / 18, rel=0.01)
    assert found.ripple_rms_a == pytest.approx(np.linalg.norm(spectrum_a / multiplier), rel=0.01)


@pytest.mark.parametrize("wind", [5, 15])
def test_filter_ripple_matches_a_switching_level_simulation(dfig, wind):
    point = dfig.operating_point("grid", dfig.turbine.load([wind]))
    poles_v = 1050 * gates(point, 2000)
    sources_v = poles_v[0] - poles_v.mean(axis=0), three_phases(563, 50)[0]
    # Each source's path to the capacitor's current, in the equivalent star.
    henry = 125e-6
    farad = 300e-6
    ohm = 0.1
    circuit = [farad, 0], [henry * farad, 2 * ohm * farad, 2]
    numerator, denominator, _ = cont2discrete(circuit, 5e-7, "bilinear")
    star_a = lfilter(numerator[0], denominator, sum(sources_v))[len(TIME) // 2 :]
    amps = star_a / np.sqrt(3) / 10
    volts = np.cumsum(amps) * 5e-7 / 10e-6

    damped = dfig.replace({"capacitors.filter.damping_ohm": ohm})
    found = capacitor_state(damped, wind, 20).loc["filter"].iloc[0]
    assert found.current_rms_a == pytest.approx(amps.std(), rel=0.03)
    assert found.volts == pytest.approx(volts.std(), rel=0.005)


def test_cells_of_the_other_topologies_match_switching_level_simulations(sic, mmc):
    point = sic.operating_point("grid", np.ones(1))
    reference = three_phases(point.voltage_v, 60)[0] / 12000
    state = (reference > carrier(5000)).astype(float) - (-reference > carrier(5000))
    found = dc_link_current(sic.converters["H-bridge"].legs(point), point.frequency_hz, 5000)
    assert found.total_rms == pytest.approx(
        np.std(state * three_phases(point.current_a, 60)[0]), rel=0.01
    )

    point = mmc.operating_point("grid", np.ones(1))
    inserted = -three_phases(point.voltage_v, 50)[0] / 15900 > carrier(1001)
    arm_a = 30e6 / 3 / 31800 + three_phases(point.current_a, 50)[0] / 2
    found = dc_link_current(mmc.converters["inverter"].legs(point), point.frequency_hz, 1000)
    assert found.total_rms == pytest.approx(np.std(inserted * arm_a), rel=0.01)


def test_lives_by_hand(dfig, steady_wind):
    state = capacitor_state(dfig, 15, 20).droplevel(1)
    result = assess(dfig, steady_wind(15.0))
    ripple = state.ripple_rms_a["DC link"] / 13.4
    hours = 6000 * 2 ** ((105 - 50) / 10) * 2 ** (10 * (1 - ripple**2) / 5) * (400 / 262.5) ** 5
    assert result["DC link capacitor"].b10_years == pytest.approx(hours / 8760)

    volts = 563 * np.sqrt(1.5) / (1 - (100 * np.pi) ** 2 * 62.5e-6 * 300e-6)
    amps = volts * 100 * np.pi * 10e-6
    core_c = 50 + 14.1 * (amps**2 * 3e-3 + volts * amps * 2e-4)
    hours = 1e5 * 2 ** ((75 - core_c) / 10) * (780 / volts) ** 0.7
    assert assess(dfig, steady_wind(0.0))["filter capacitor"].b10_years == pytest.approx(
        hours / 8760, rel=1e-3
    )


def test_low_voltage_stops_earning_life(dfig):
    five, six = (
        capacitor_state(dfig.replace({"capacitors.DC link.series": n}), 15, 20) for n in (5, 6)
    )
    assert five.life_years.tolist() == six.life_years.tolist()


def test_any_design_can_have_a_bank(dfig, mmc, steady_wind):
    bank = dict(dfig.capacitors["DC link"]) | {
        "converters": ["inverter"],
        "series": 8,
        "parallel": 30,
    }
    result = assess(mmc.replace({"capacitors.cell": bank}), steady_wind(15.0))
    assert result["cell capacitor"].count == 72 * 240


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"capacitors.filter.converters": ["rotor"]}, "three-level converter on the grid"),
        ({"capacitors.filter.grid_side_inductance_h": 1e-3}, "must exceed"),
        ({"converters.rotor.dc_v": 1100}, "the same voltage"),
        ({"capacitors.DC link.parallel": 1}, "Raise capacitors.DC link.parallel"),
    ],
)
def test_banks_that_do_not_fit(dfig, steady_wind, changes, message):
    with pytest.raises(ValueError, match=message):
        assess(dfig.replace(changes), steady_wind(15.0))


def test_an_electrolytic_earns_no_life_below_40_degc_and_is_due_at_15_years(pmsg, steady_wind):
    results = [assess(pmsg, steady_wind(9.0, air_c=air_c)) for air_c in (-20.0, 10.0, 20.0)]
    lives = np.array([result["DC link capacitor"].b10_years for result in results])
    assert lives / lives[1] == pytest.approx([1, 1, 0.5])
    assert capacitor_state(pmsg, 9, -20).life_years.item() == pytest.approx(lives[0], rel=1e-3)
    assert results[0].to_dict()["replacement_years"] == {"DC link capacitor": 15}
