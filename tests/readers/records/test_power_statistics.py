import pandas as pd
import pytest

from relcalc import InputError, read_profile

TIMES = pd.date_range("2021", periods=4, freq="10min", name="time")
MEANS, DEVIATIONS, MAXIMA = [1000.0, 1200, 900, 800], [100.0, 90, 80, 70], [1300.0, 1500, 990, 1100]


def scada(*names):
    return pd.DataFrame(dict(zip(names, [MEANS, DEVIATIONS, MAXIMA], strict=False)), TIMES)


@pytest.mark.parametrize(
    "names",
    [
        ("ActivePowerMean", "ActivePowerSD"),
        ("Grd_Prod_Pwr_Avg", "Grd_Prod_Pwr_Std"),
        ("Power (kW)", "Power, Standard deviation (kW)"),
    ],
)
def test_the_powers_own_deviation_is_found_unasked(names):
    profile = read_profile(scada(*names), power=names[0], power_unit="kW")
    assert (profile.power_std_w / 1e3).tolist() == DEVIATIONS


def test_another_powers_deviation_is_only_offered():
    profile = read_profile(scada("Power (kW)", "Possible power std (kW)"), power="Power (kW)")
    assert profile.power_std_w is None
    assert "--power-std" in " ".join(profile.notes)


def test_the_maximum_takes_the_powers_unit_and_stays_a_maximum_when_averaged():
    table, options = scada("Power (kW)", "Power std", "Peak"), {"power_max": "Peak"}
    profile = read_profile(table, power="Power (kW)", **options)
    averaged = read_profile(table, power="Power (kW)", step="20min", **options)
    assert averaged.power_max_w.tolist() == [1.5e6, 1.1e6]
    assert profile.resample("20min").power_max_w.tolist() == [1.5e6, 1.1e6]
    with pytest.raises(InputError, match="maximum of --power"):
        read_profile(table, **options)
