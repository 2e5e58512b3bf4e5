import numpy as np
import pytest
from scipy.integrate import solve_ivp

from relcalc import Profile, assess, load_design, simulate
from relcalc.wind.rotor import DISC_LAG, RotorPower


def test_the_discs_lag_follows_the_coherence_of_iec_61400():
    rng = np.random.default_rng(0)
    points = 45 * np.sqrt(rng.random((2, 200_000))) * np.exp(2j * np.pi * rng.random((2, 200_000)))
    hertz = np.geomspace(0.005, 0.05, 12)
    apart_m = np.abs(points[0] - points[1])
    decay = 12 * np.hypot(hertz / 10, 0.12 / 340)
    over_the_disc = np.exp(-decay[:, None] * apart_m).mean(axis=1)
    as_a_lag = 1 / (1 + (2 * np.pi * hertz * DISC_LAG * 45 / 10) ** 2)
    assert np.sqrt(as_a_lag) == pytest.approx(np.sqrt(over_the_disc), abs=0.13)


def test_the_rotor_matches_an_ode_solver(pmsg):
    turbine, wind = pmsg.turbine, np.repeat([7.0, 11, 14, 6], 400)

    def slope(time_s, state):
        disc, speed = state
        surplus = turbine.running_load(disc) - speed**3
        return (wind[int(time_s * 10)] - disc) * disc / (2 * 41.3), surplus / (10 * speed)

    times_s, start = np.arange(1, 1600) / 10, [7, np.cbrt(turbine.load(7))]
    speed = solve_ivp(slope, (0, times_s[-1]), start, t_eval=times_s, max_step=0.05).y[1]
    found = RotorPower(turbine, 0.1).follow(wind, np.ones(len(wind), bool))
    assert found[:-1] == pytest.approx(speed**3, abs=0.005)


def test_at_a_long_step_it_is_the_curve(pmsg, fortnight):
    found = simulate(pmsg, fortnight.resample("1h"), power_model="rotor").load
    assert found == pytest.approx(pmsg.turbine.load(fortnight.resample("1h").wind), abs=1e-3)


def test_chunks_change_nothing_and_the_rating_holds(fortnight):
    design = load_design("reference-2mw")
    site = Profile(fortnight.wind[:30] + 4, 600, fortnight.wind_std[:30]).with_ambient(10)
    options = {"regenerate": "1s", "power_model": "rotor"}
    whole, chunked = (assess(design, site, chunk_size=n, **options) for n in (10**6, 600))
    assert chunked.b10_years == pytest.approx(whole.b10_years, rel=1e-9)
    assert 0.99 < simulate(design, site, **options).load.max() <= 1


@pytest.mark.parametrize(
    ("name", "options", "phrase"),
    [
        ("pmsg-2mw", {}, "Add gusts with --gusts"),
        ("pmsg-2mw", {"regenerate": 10}, "--power-model rotor"),
        ("mmc-30mw", {"regenerate": 10}, "--power-model stochastic"),
        ("pmsg-2mw", {"regenerate": 10, "power_model": "stochastic"}, "is a whole farm's"),
        ("mmc-30mw", {"regenerate": 10, "power_model": "rotor"}, "radius is assumed: 52 m"),
        ("pmsg-2mw", {"regenerate": 10, "power_model": "rotor"}, "assumed to be 5 s"),
    ],
)
def test_the_notes_lead_to_the_right_model(name, options, phrase, steady_wind):
    assert phrase in " ".join(assess(load_design(name), steady_wind(9.0, 5), **options).notes)
