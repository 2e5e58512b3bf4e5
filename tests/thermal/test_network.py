import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import solve_ivp
from scipy.optimize import brentq

from relcalc import ThermalRunawayError, count_cycles, load_design
from relcalc.thermal.cooler import Cooler
from relcalc.thermal.network import JUNCTIONS_C, HeatPath, ThermalNetwork
from relcalc.thermal.nodes import Nodes

LOADS = np.linspace(0, 1.25, 26)
CHIPS = [
    device.chip.model_copy(update={"case_to_cooler_k_per_w": contact})
    for device, contact in zip(load_design("pmsg-2mw").devices.values(), (0.01, 0.02), strict=True)
]
COOLER = Cooler(resistance_k_per_w=(0.007, 0.02), time_constant_s=(18, 5), shared_by=2)
RATED_W = np.array([500.0, 300.0])
PATHS = [HeatPath(chip.junction_to_case, chip.case_to_cooler) for chip in CHIPS]


def run(network, loads):
    return network.run(Nodes({"load": LOADS}).locate({"load": loads}), np.full(len(loads), 25.0))


def network(step_s, heating=np.ones_like):
    """Each chip's loss is its rated loss times the load times heating(junction)."""
    table = RATED_W[:, None, None] * LOADS[:, None] * heating(JUNCTIONS_C)
    return ThermalNetwork(
        lambda node: f"test chips at {LOADS[node]:.0%} of rated power", PATHS, COOLER, table, step_s
    )


def solve_ode(loads, step_s, per_kelvin):
    """The same circuit through a general solver, from rest at 25 degC."""
    parts = [*(part for path in PATHS for part in path), COOLER]
    resistance = np.concatenate([part.resistance_k_per_w for part in parts])
    tau = np.concatenate([part.time_constant_s for part in parts])

    def state(rise, load):
        case = 25 + rise[10:].sum() + rise[[4, 9]]
        junction = case + np.array([rise[:4].sum(), rise[5:9].sum()])
        return RATED_W * load * (1 + per_kelvin * junction), junction, case

    def slope(_, rise, load):
        loss = state(rise, load)[0]
        return (resistance * np.repeat([*loss, 2 * loss.sum()], [5, 5, 2]) - rise) / tau

    rise = np.zeros(12)
    history = []
    for load in loads:
        rise = solve_ivp(slope, (0, step_s), rise, "LSODA", args=(load,), rtol=1e-9, atol=1e-9).y[
            :, -1
        ]
        history.append(state(rise, load)[1:])
    return np.transpose(history, (1, 2, 0))


@pytest.mark.parametrize(
    ("step_s", "per_kelvin", "tolerance_k"),
    [
        (0.01, 0, 1e-5),
        (1, 0, 1e-5),
        (600, 0, 1e-5),
        (3600, 0.003, 1e-5),
        (1, 0.003, 0.3),  # the loss is held at its end-of-step value
    ],
)
def test_steps_match_an_ode_solver(step_s, per_kelvin, tolerance_k):
    loads = np.append(0, np.random.default_rng(0).uniform(size=25))
    found = run(network(step_s, lambda celsius: 1 + per_kelvin * celsius), loads)
    assert np.array(found) == pytest.approx(solve_ode(loads, step_s, per_kelvin), abs=tolerance_k)


def test_starts_in_steady_state():
    junction, _ = run(network(1), np.ones(3))
    assert junction[0] == pytest.approx(25 + 2 * 800 * 0.027 + 500 * (0.023 + 0.01))


def test_a_curved_loss_settles_at_its_lower_balance():
    def heating(celsius):
        return np.interp(celsius, JUNCTIONS_C, np.exp(JUNCTIONS_C / 180))

    table = 500 * LOADS[:, None] * heating(JUNCTIONS_C)
    alone = ThermalNetwork(str, PATHS[:1], COOLER, table[None], math.inf)
    junction, _ = run(alone, np.array([0.1, 1.2, 1.0]))
    balance = brentq(lambda celsius: 25 + 0.087 * 500 * heating(celsius) - celsius, 25, 200)
    assert junction[0, -1] == pytest.approx(balance)


@pytest.mark.parametrize("step_s", [1, 3600])
@pytest.mark.parametrize(
    "heating", [lambda celsius: 2 + celsius / 40, lambda celsius: 9 + 0 * celsius]
)
def test_runaway_is_an_error(step_s, heating):
    loads = np.append(0.01, np.ones(2000))
    with pytest.raises(ThermalRunawayError, match="test chips at 100% of rated power"):
        run(network(step_s, heating), loads)


def test_round_off_makes_no_cycles_on_a_plateau():
    loads = np.append(0.2, np.full(5000, 0.777))
    junction, _ = run(network(1, lambda celsius: 1 + celsius / 300), loads)
    assert len(count_cycles(junction[0])) == 1


@given(st.lists(st.floats(0, 1.25), min_size=1, max_size=30), st.integers(0, 30))
def test_chunking_changes_nothing(loads, cut):
    loads = np.array(loads)
    whole, split = (network(2, lambda celsius: 1 + celsius / 300) for _ in range(2))
    parts = [run(split, part)[0] for part in np.split(loads, [cut])]
    assert np.array_equal(np.hstack(parts), run(whole, loads)[0])
