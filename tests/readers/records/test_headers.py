import pytest

from relcalc.readers.records.headers import parse_header

HEADERS = [
    ("WindSpeedMPH", "wind", "mph", None, "mean"),
    ("windspeedmph", "wind", "mph", None, "mean"),
    ("WSPDKT", "wind", "knots", None, "mean"),
    ("wind_speed_km_h", "wind", "km/h", None, "mean"),
    ("Wind [m s⁻¹]", "wind", "m/s", None, "mean"),
    ("Wind (0.1 m/s)", "wind", "0.1 m/s", None, "mean"),
    ("Velocidad del viento (km/h)", "wind", "km/h", None, "mean"),
    ("Turbine wind speed (m/s)", "wind", "m/s", None, "mean"),
    ("Spd_80m_S", "wind", None, 80, "mean"),
    ("Spd_80_m_S", "wind", None, 80, "mean"),
    ("SPD80MS", "wind", None, 80, "mean"),
    ("Spd_80m_W", "wind", None, 80, "mean"),
    ("Spd80mNStd", "wind", None, 80, "std"),
    ("WS_80m_m_s", "wind", "m/s", 80, "mean"),
    ("ws80_max", "wind", None, 80, "other"),
    ("Speed 100ft", "wind", None, 30.48, "mean"),
    ("Wind speed 10 min avg", "wind", None, None, "mean"),
    ("94m Wind Speed Dispersion (m/s)", "wind", "m/s", 94, "std"),
    ("WindSpeed_WT12", "wind", None, None, "mean"),
    ("WindSpeed_T12", "wind", None, None, "mean"),
    ("WindSpeed_07", "wind", None, None, "mean"),
    ("Ch101_m/s", "wind", "m/s", None, "mean"),
    ("TemperatureF", "temperature", "degF", None, "mean"),
    ("tempf", "temperature", "degF", None, "mean"),
    ("Temp_F_Avg", "temperature", "degF", None, "mean"),
    ("Temp (ºF)", "temperature", "degF", None, "mean"),
    ("Temperature of air", "temperature", None, None, "mean"),
    ("T2M (C)", "temperature", "degC", 2, "mean"),
    ("wind_generation_MW", "power", "MW", None, "mean"),
    ("Wind (MW)", "power", "MW", None, "mean"),
    ("PowerkW", "power", "kW", None, "mean"),
    ("ActivePowerSD", "power", None, None, "std"),
    ("Reactive power (kVAr)", "reactive_power", "kvar", None, "mean"),
    ("Q_Mvar", "reactive_power", "Mvar", None, "mean"),
    ("Q [var]", "reactive_power", "var", None, "mean"),
    ("GenRpmMean", "speed", "rpm", None, "mean"),
    ("Rotor speed (1/min)", "speed", "rpm", None, "mean"),
    ("Generator speed", "speed", None, None, "mean"),
    ("Wind (°)", "other", None, None, "mean"),
    ("Wind turbine", None, None, None, "mean"),
    ("Sun (W/m2)", None, None, None, "mean"),
    ("Sway (m/s2)", None, None, None, "mean"),
]


@pytest.mark.parametrize(("name", "quantity", "unit", "height_m", "statistic"), HEADERS)
def test_a_header_is_split_into_its_parts(name, quantity, unit, height_m, statistic):
    header = parse_header(name)
    assert (header.quantity, header.statistic) == (quantity, statistic)
    assert [each.name for _, each in header.units] == ([unit] if unit else [])
    assert header.height_m == pytest.approx(height_m)


@pytest.mark.parametrize(
    ("names", "axis"),
    [
        (["u100", "U50M", "UGRD_80m", "eastward_wind", "100m_u_component_of_wind"], "u"),
        (["v10", "WindV", "Wind speed north component", "meridional wind"], "v"),
        (["Ux", "U_x", "Wind1VelX"], "x"),
        (["Uz", "W (m/s)", "wind_w", "Z-wind (m/s)", "Vertical wind speed"], "z"),
        (["x", "W", "Spd_80m_North", "Spd_80m_W", "WSpeed"], None),
    ],
)
def test_components_are_told_from_booms(names, axis):
    assert [parse_header(name).axis for name in names] == [axis] * len(names)
