"""A made-up SCADA export, to try the measured channels on."""

import numpy as np
import pandas as pd

from ..base import random_stream
from ..channels import AIR, COOLANT, POWER, POWER_STD, REACTIVE_POWER, SPEED, WIND
from ..design import Design
from ..engine.power import TurbineLoad
from ..engine.settings import checked_settings
from ..example_year import example_profile
from ..thermal.cooler import Coolant, Cooling

# A loop unlike the default one, so that calibration has something to find.
LOOP = Cooling(thermostat_c=40, idle_rise_k=14, rated_rise_k=16, lag_s=900, standstill_lag_s=7200)
_GUST_STEP_S = 20
_HEADERS = {
    WIND: "Wind speed (m/s)",
    AIR: "Ambient temperature (degC)",
    POWER: "Power (kW)",
    POWER_STD: "Power std (kW)",
    REACTIVE_POWER: "Reactive power (kvar)",
    COOLANT: "Coolant (degC)",
    SPEED: "Generator speed (rpm)",
}


def channels_of(scada: pd.DataFrame) -> dict[str, str]:
    """Name the turbine's own channels in a synthetic SCADA export.

    Parameters
    ----------
    scada : pandas.DataFrame
        From `synthetic_scada`.

    Returns
    -------
    dict of str to str
        Options for `read_profile`. The wind is not among them, so the power drives the converter.
    """
    return {
        channel.option: header
        for channel, header in _HEADERS.items()
        if header in scada and channel not in (WIND, AIR)
    }


def synthetic_scada(design: Design, seed: int = 0) -> pd.DataFrame:
    """Make up a year of one turbine's SCADA export, on the example year's wind.

    Its sensors have noise, and its reactive power wanders at random about zero.

    Parameters
    ----------
    design : Design
        The turbine and its converter.
    seed : int
        Seeds the gusts and the noise.

    Returns
    -------
    pandas.DataFrame
        A row for every 10 minutes. Each column's header gives its unit.
    """
    year = example_profile(design.replace({"example_year.step_s": None}))
    assert year.temperature is not None
    settings = checked_settings(_GUST_STEP_S, "rotor", seed)
    load_by_row = TurbineLoad(design, year, settings).load(slice(None)).reshape(len(year), -1)
    load = load_by_row.mean(axis=1)
    running = load > 0
    rated_kw = design.turbine.total_power_w / 1e3

    noise = random_stream(seed, "scada").standard_normal((3, len(year)))
    reactive_noise, coolant_noise, speed_noise = noise
    reactive_share = pd.Series(reactive_noise).ewm(alpha=0.02).mean().to_numpy()
    coolant_c = Coolant(LOOP, year.step_s).follow(load, year.temperature)
    series = {
        WIND: year.wind,
        AIR: year.temperature,
        POWER: rated_kw * load,
        POWER_STD: rated_kw * load_by_row.std(axis=1),
        REACTIVE_POWER: rated_kw * reactive_share * running,
        COOLANT: coolant_c + coolant_noise / 2,
    }
    if design.generator:
        rpm = design.generator_rpm(load) * (1 + 0.01 * speed_noise)
        series[SPEED] = np.where(running, rpm, 0)
    columns = {_HEADERS[channel]: values for channel, values in series.items()}
    times = pd.date_range("2016-11-01", periods=len(year), freq="10min", name="Time")
    return pd.DataFrame(columns, times).round(2)
