import pickle
from dataclasses import replace

import pytest

from relcalc import InputError, assess, read_profile
from relcalc.notes import Kind, by_kind


def test_notes_are_strings_that_can_be_grouped(pmsg, steady_wind):
    hot = pmsg.replace({"converters.machine.cooler.shared_by": 5})
    hot = hot.replace({"converters.twin": hot.converters["grid"]})
    result = assess(hot, replace(steady_wind(15.0), notes=("Mine.",)))
    groups = by_kind(pickle.loads(pickle.dumps(result.notes)))
    assert list(groups) == list(Kind)
    assert "Mine." in groups[Kind.RECORD]
    assert {"machine diode", "grid"} <= {note.about for note in groups[Kind.LIMIT]}
    assert {type(note) for note in result.to_dict()["notes"]} == {str}


def test_a_missing_air_temperature_names_the_columns_that_might_hold_it(pmsg, tmp_path):
    rows = "".join(f"2021-01-01 0{hour}:00,8,30\n" for hour in range(3))
    (tmp_path / "site.csv").write_text("time,wind_speed,Nacelle temp\n" + rows)
    site = replace(read_profile(tmp_path / "site.csv"), notes=())
    with pytest.raises(InputError, match="one of 'Nacelle temp' holds it"):
        assess(pmsg, site)
