import json
from dataclasses import replace
from datetime import timedelta

import numpy as np
import pandas as pd
import pytest
import rainflow as peer

from relcalc import Profile, ThermalRunawayError, assess, example_profile, load_design, simulate

YEAR_S = 365 * 86400


def paper_law(swing, mean, heating):
    return 9.34e14 * swing**-4.416 * np.exp(1285 / (mean + 273.15)) * heating**-0.463


def peer_cycles(celsius):
    """The rainflow package's cycles, with the book's heating times, found by search."""
    cycles = list(peer.extract_cycles(celsius))
    turns, rises = np.array([place for place, _ in peer.reversals(celsius)]), []
    for size, _, _, start, end in cycles:
        later, share = turns[turns > end], 1
        if celsius[end] < celsius[start] and len(
            closers := later[celsius[later] >= celsius[start]]
        ):
            start, end, share = end, closers[0], size / (celsius[closers[0]] - celsius[end])
        held = [(rise[0], rise[3]) for rise in rises if start < rise[1] and rise[2] <= end]
        largest, its_steps = max(held, default=(0, 0))
        steps = its_steps if largest >= 0.98 * size else max((end - start) * share, 1)
        rises.append((size, start, end, steps))
    # A last fall, which nothing regains, takes the rise after it or else the one before.
    steps = [rise[3] for rise in rises]
    for row, (_, start, end, _) in enumerate(rises):
        if celsius[end] < celsius[start]:
            steps[row] = steps[row + 1 if row + 1 < len(steps) else row - 1]
    return *np.array(cycles).T[:3], np.array(steps)


def test_the_whole_chain_against_closed_forms_and_the_rainflow_package(pmsg, pmsg_result):
    site = example_profile(pmsg)
    wind = site.wind_speed
    running = (wind >= 3) & (wind <= 25)
    power = np.minimum(0.5 * 1.225 * np.pi * 41.3**2 * 0.41 * wind**3, 2e6)
    omega = 26 * np.clip(8.1 * wind / 41.3, 6 * np.pi / 30, 18 * np.pi / 30)
    emf = 5.826 * np.sqrt(2) * omega
    amps = power / (1.5 * emf) / 4
    m_cos = 2 * (emf - 0.831e-3 * 4 * amps) / 1100

    def loss(volts, ohms, a, b, c, m_cos):
        conduction = volts * amps * (1 / (2 * np.pi) + m_cos / 8)
        conduction += ohms * amps**2 * (1 / 8 + m_cos / (3 * np.pi))
        return running * (conduction + 2.2 * (a / 2 + b * amps / np.pi + c * amps**2 / 4))

    diode = loss(0.66, 1.13e-3, 9.14, 0.35, -1.2e-4, m_cos)
    igbt = loss(0.67, 1.64e-3, 32.85, 0.47, 2.81e-4, -m_cos)
    resistance, tau = np.array([[0.48e-3, 3.61e-3, 3.46e-2, 6.47e-3], [1.8e-4, 8.9e-4, 0.03, 0.2]])
    junction = site.temperature + 3 * 0.0261 * (diode + igbt) + resistance.sum() * diode
    swing, mean, count, steps = peer_cycles(junction)
    ripple = 2 * diode * (resistance * np.tanh(np.pi / (2 * omega[:, None] * tau))).sum(axis=1)
    hertz = omega[running] / (2 * np.pi)

    part = pmsg_result["machine diode"]
    long_term = np.sum(count / paper_law(swing, mean, steps * 3600))
    short_term = np.sum(3600 * hertz / paper_law(ripple[running], junction[running], 0.5 / hertz))
    assert part.long_term.annual_damage == pytest.approx(long_term, rel=1e-3)
    assert part.short_term.annual_damage == pytest.approx(short_term, rel=1e-3)
    assert part.peak_c == pytest.approx((junction + ripple / 2).max(), abs=0.1)
    assert pmsg_result.first_to_fail is part


@pytest.mark.parametrize("chunk_size", [1, 7, 1000])
def test_the_chunk_size_changes_nothing(pmsg, fortnight, chunk_size):
    chunked = assess(pmsg, fortnight, chunk_size=chunk_size).table().fillna(0).to_numpy()
    assert chunked == pytest.approx(assess(pmsg, fortnight).table().fillna(0).to_numpy(), rel=1e-10)


def test_damage_is_scaled_to_a_year_with_a_note(pmsg, fortnight):
    repeating = pmsg.replace({"counting.residue": "repeat"})
    year = Profile(np.tile(fortnight.wind_speed, 27), 600, None, np.tile(fortnight.temperature, 27))
    short, whole = assess(repeating, fortnight), assess(repeating, year)
    assert short.b10_years == pytest.approx(whole.b10_years, rel=1e-6)
    assert any("covers 14 days" in note for note in short.notes)
    assert not any("covers" in note for note in whole.notes)


def test_without_scatter_b10_follows_from_the_laws_probability(pmsg, fortnight):
    changes = {
        "scatter.range": 0,
        "scatter.mean": 0,
        "capacitors": {},
        "laws.paper.failure_probability": 0.5,
    }
    result = assess(pmsg.replace(changes), fortnight)
    damage = result.table().annual_damage.to_numpy()
    b10 = (np.log(0.9) / np.log(0.5)) ** (1 / 6.6) / damage
    assert result.table().b10_years.to_numpy() == pytest.approx(b10)
    assert result.b10_years == pytest.approx(np.sum(24 * b10**-6.6) ** (-1 / 6.6))


def test_a_steady_wind_has_short_term_cycles_only(pmsg, steady_wind):
    part = assess(pmsg, steady_wind(15.0))["grid IGBT"]
    assert part.long_term.cycles_per_year == 0
    assert part.short_term.cycles_per_year == pytest.approx(50 * YEAR_S)


@pytest.mark.parametrize("samples", [1, 100])
def test_calm_wears_nothing(pmsg, steady_wind, samples):
    summary = json.loads(
        json.dumps(
            assess(pmsg.replace({"capacitors": {}}), steady_wind(0.0, samples)).to_dict(),
            allow_nan=False,
        )
    )
    assert (summary["b10_years"], summary["unreliability"], summary["first_to_fail"]) == (
        None,
        0,
        None,
    )


def test_limits_are_noted_only_when_passed(pmsg, steady_wind):
    hot = pmsg.replace({"converters.machine.cooler.shared_by": 5})
    gentle, harsh = (" ".join(assess(hot, steady_wind(speed)).notes) for speed in (7.0, 15.0))
    for phrase in "past its rated 150 degC", "modulation index of 1.22":
        assert phrase in harsh
        assert phrase not in gentle


def test_runaway_names_the_chips(pmsg, steady_wind):
    with pytest.raises(ThermalRunawayError, match="machine IGBT and machine diode"):
        assess(pmsg.replace({"converters.machine.cooler.shared_by": 30}), steady_wind(15.0))


def test_air_temperature_is_needed_only_for_air_cooling(pmsg, steady_wind):
    site = replace(steady_wind(0.0), temperature=None)
    with pytest.raises(ValueError, match="--ambient"):
        assess(pmsg, site)
    liquid = pmsg.replace({f"converters.{name}.cooler.coolant_c": 40 for name in pmsg.converters})
    assert simulate(liquid.replace({"capacitors": {}}), site).junction_c[
        "grid IGBT"
    ] == pytest.approx(40)


@pytest.mark.parametrize(("chunk_size", "threads"), [(1, 1), (5000, 4), (10**7, 2)])
def test_noise_is_the_same_at_any_chunk_size_and_thread_count(mmc, fortnight, chunk_size, threads):
    def run(**options):
        site = Profile(fortnight.wind_speed[:200], 600, fortnight.wind_std[:200])
        return (
            assess(mmc, site, regenerate="1s", power_model="stochastic", **options)
            .table()
            .to_numpy()
        )

    assert run(chunk_size=chunk_size, threads=threads) == pytest.approx(run(), rel=1e-10, abs=0)
    assert run(seed=1) != pytest.approx(run(), rel=1e-3)


@pytest.mark.parametrize(
    ("options", "present", "absent"),
    [
        ({}, "hides faster cycles", "synthetic"),
        ({"regenerate": "1s"}, "static power curve", "hides"),
        ({"regenerate": 2, "power_model": "stochastic"}, "neighbouring means", "static"),
    ],
)
def test_notes_on_resolution(pmsg, steady_wind, options, present, absent):
    notes = " ".join(assess(pmsg, steady_wind(9.0, 5), **options).notes)
    assert present in notes
    assert absent not in notes


def test_baseplate_solder_follows_the_case(mmc, fortnight):
    case_c = simulate(mmc, fortnight).case_c["inverter T2"]
    swing, mean, count, steps = peer_cycles(case_c)
    damage = count / mmc.laws["baseplate"].cycles_to_failure(swing, mean, steps * 600)
    found = assess(mmc, fortnight)["inverter T2 baseplate solder"]
    assert found.annual_damage == pytest.approx(damage.sum() * 365 / 14, rel=1e-4)


def test_spare_sub_modules_match_simulated_arms(mmc, fortnight):
    changes = {"converters.inverter.redundant_per_arm": 2, "scatter": {"range": 0, "mean": 0}}
    result, rng = assess(mmc.replace(changes), fortnight), np.random.default_rng(0)
    times = [
        rng.weibull(part.law.weibull_shape, (4000, 6, 14))
        * part.law.scatter.scale
        / part.annual_damage
        for part in result.components
    ]
    third_failure = np.sort(np.min(times, axis=0))[..., 2].min(axis=1)
    assert result.components[0].count == 84
    assert result.b10_years == pytest.approx(np.quantile(third_failure, 0.1), rel=0.01)


def test_the_block_diagram_matches_simulated_failure_times(dfig, fortnight):
    hot = {"capacitors.DC link.cabinet_rise_k": 62, "laws.an21-001.chip_factor": 0.001}
    result, rng = assess(dfig.replace(hot), fortnight), np.random.default_rng(0)

    def first_failure(part):
        shape = (40_000, part.count)
        if hasattr(part, "law"):
            scale = rng.choice(part.life.factors, shape) * part.law.scatter.scale
            return (scale * rng.weibull(6.6, shape)).min(axis=1)
        return rng.weibull(5, shape).min(axis=1) / (-np.log(0.9)) ** (1 / 5) / part.annual_damage

    times = np.array([first_failure(part) for part in result.components])
    converter = times.min(axis=0)
    assert result.b10_years == pytest.approx(np.quantile(converter, 0.1), rel=0.01)
    assert result.b1_years == pytest.approx(np.quantile(converter, 0.01), rel=0.03)
    culprits = np.array([part.group for part in result.components])[times.argmin(axis=0)]
    for group, share in result.risk_shares().items():
        assert np.mean(culprits[converter < result.b10_years] == group) == pytest.approx(
            share, abs=0.025
        )


@pytest.mark.parametrize("name", ["pmsg-2mw", "dfig-2mw", "mmc-30mw", "sic-chb-5mw"])
def test_every_design_takes_gusts_and_its_name_decides_nothing(name, steady_wind):
    design, options = load_design(name), {"regenerate": "10s", "power_model": "stochastic"}
    result = assess(design, steady_wind(9.0), **options)
    renamed = assess(design.replace({"name": "other"}), steady_wind(9.0), **options)
    assert 0 < result.b1_years < result.b10_years == renamed.b10_years < np.inf


def test_a_path_in_place_of_an_object_is_explained(pmsg):
    with pytest.raises(ValueError, match="read_profile"):
        assess(pmsg, "site.csv")


@pytest.mark.parametrize(
    "step", [pd.Timedelta("60s"), timedelta(minutes=1), np.timedelta64(1, "m"), np.int64(60)]
)
def test_any_kind_of_duration_gives_a_result_that_json_can_hold(pmsg, fortnight, step):
    stored = json.loads(json.dumps(assess(pmsg, fortnight, regenerate=step).to_dict()))
    assert stored["settings"]["regenerate"] == 60
    assert stored["b10_years"] == assess(pmsg, fortnight, regenerate="60s").b10_years
