import pytest
import windpowerlib

from relcalc import InputError, list_turbines
from relcalc.readers.turbines import commercial_curve, read_power_curve


def test_a_curve_is_the_one_that_windpowerlib_itself_gives():
    theirs = windpowerlib.WindTurbine(135, turbine_type="E-126/4200")
    ours = commercial_curve("Enercon E126 4200")
    assert ours.wind_m_per_s.tolist() == theirs.power_curve["wind_speed"].tolist()
    assert ours.power_w.tolist() == theirs.power_curve["value"].tolist()
    assert (ours.rated_power_w, ours.rotor_diameter_m) == (4.2e6, theirs.rotor_diameter)


def test_every_listed_name_finds_its_own_curve():
    names = list_turbines().index.tolist()
    assert len(names) >= 67
    assert [commercial_curve(name).name for name in names] == names


def test_a_file_is_read_in_its_units_and_in_any_order(tmp_path):
    path = tmp_path / "curve.csv"
    path.write_text("power_mw,Cp,Wind speed [km/h]\n2,0.3,54\n0.1,0.4,18\n1,0.4,36\n1,0.4,36\n")
    curve = read_power_curve(path)
    assert curve.wind_m_per_s == pytest.approx([5, 10, 15])
    assert curve.power_w.tolist() == [1e5, 1e6, 2e6]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("wind,power\n5,1\n6,2\n7,3\n", "the unit of power is not clear"),
        ("wind,power (kWh)\n5,1\n6,2\n7,3\n", "is not clear"),
        ("wind,power 1 (kW),power 2 (kW)\n5,1,1\n6,2,2\n", "2 columns look like the power"),
        ("wind,power (kW)\n5,1\n6,\n7,3\n", "line 3: give a wind speed"),
        ("wind,power (kW)\n5,1\n6,-2\n7,3\n", "line 3: give a wind speed"),
        ("wind,power (kW)\n5,1\n6,2\n6,3\n", "line 4: a second power at 6 m/s"),
        ("wind,power (kW)\n,1\n6,2\n7,3\n8,4\n", "the first row of numbers lacks"),
        ("wind,power (kW)\n5,0\n6,2\n7,3\n", "three or more points"),
        ("wind,power (kW)\n" + "5,1\n" * 1001, "a record and not a power curve"),
    ],
    ids=range(9),
)
def test_a_doubtful_file_is_refused(text, message, tmp_path):
    path = tmp_path / "curve.csv"
    path.write_text(text)
    with pytest.raises(InputError, match=f"curve.csv.*{message}"):
        read_power_curve(path)
