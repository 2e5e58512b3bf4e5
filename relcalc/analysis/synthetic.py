"""A made-up SCADA export, to try the measured channels on."""

import numpy as np
import pandas as pd

from ..base import random_stream
from ..design import Design
from ..engine.power import TurbineLoad, checked_settings
from ..example_year import example_profile
from ..thermal.cooler import Coolant, Cooling

# A loop unlike the default one, so that calibration has something to find.
LOOP = Cooling(thermostat_c=40, idle_rise_k=14, rated_rise_k=16, lag_s=900, standstill_lag_s=7200)
_GUST_STEP_S = 20
_CHANNELS = {
    "power": "Power (kW)",
    "power_std": "Power std (kW)",
    "reactive_power": "Reactive power (kvar)",
    "coolant": "Coolant (degC)",
    "speed": "Generator speed (rpm)",
}


def channels_of(scada: pd.DataFrame) -> dict[str, str]:
    """The reader's options that name every channel of a `synthetic_scada`."""
    return {option: column for option, column in _CHANNELS.items() if column in scada}


def synthetic_scada(design: Design, seed: int = 0) -> pd.DataFrame:
    """A synthetic year of one turbine of `design`, every 10 minutes, on the example year's wind.

    Its sensors have noise, and its reactive power wanders within about a fifth of the rating.
    """
    site = example_profile(design.replace({"example_year.step_s": None}))
    assert site.temperature is not None
    load = TurbineLoad(design, site, checked_settings(_GUST_STEP_S, "rotor", seed)).load(
        slice(None)
    )
    steps, rated_kw = load.reshape(len(site), -1), design.turbine.total_power_w / 1e3
    mean, noise = steps.mean(axis=1), random_stream(seed, "scada").standard_normal((3, len(site)))
    wander = pd.Series(noise[0]).ewm(alpha=0.02).mean().to_numpy()
    columns = {
        "Wind speed (m/s)": site.wind,
        "Ambient temperature (degC)": site.temperature,
        _CHANNELS["power"]: rated_kw * mean,
        _CHANNELS["power_std"]: rated_kw * steps.std(axis=1),
        _CHANNELS["reactive_power"]: rated_kw * wander * (mean > 0),
        _CHANNELS["coolant"]: Coolant(LOOP, site.step_s).follow(mean, site.temperature)
        + noise[1] / 2,
    }
    if design.generator:
        rpm = design.generator_rpm(mean) * (1 + 0.01 * noise[2])
        columns[_CHANNELS["speed"]] = np.where(mean > 0, rpm, 0)
    times = pd.date_range("2016-11-01", periods=len(site), freq="10min", name="Time")
    return pd.DataFrame(columns, times).round(2)
