import pandas as pd
import pytest

from relcalc import InputError
from relcalc.readers.ages import read_ages


@pytest.fixture
def read(tmp_path):
    def ages_in(text, each=None):
        (tmp_path / "ages.csv").write_text(text, "utf-8")
        return read_ages(tmp_path / "ages.csv", each)

    return ages_in


@pytest.mark.parametrize(
    "text",
    [
        "Turbine,Age\n01,12.5\nT2,3\n",
        "Age (years);Model;Turbine ID\n12,5;V90;01\n3;V90;T2\n",
        "Our farm\n\nAnlage\tYears in service\n01\t12.5\nT2\t3\nt2\t3\n",
        "Turbine,Built,Age\nT2,,3\n01,2012-01-01,12.5\n",
        "Turbine,Age\n" + "Old,\n" * 10 + "01,12.5\nT2,3\n",
        "Turbine,Age\n,years\n01,12.5\nT2,3\n",
    ],
)
def test_tables_as_people_write_them(read, text):
    assert read(text) == {"01": 12.5, "T2": 3}


def test_a_blank_age_is_no_age(read):
    assert read("Turbine,Age\nT0,\nT1,12.5\nT2,n/a\nT3,0\n") == {"T1": 12.5, "T3": 0}


def test_the_column_of_each_has_the_names(read):
    assert read("Site,Tag,Age\nNorth,T1,4\n", each="tag") == {"T1": 4}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Turbine,Age\nT1,2012\n", "line 2: the age of T1 is 2012"),
        ("Turbine,Age\nT1,-1\n", "from 0 to 200"),
        ("Turbine,Age\nT1,4\nt1,5\n", "line 3: t1 is 5 years old, but T1 was given 4"),
        ("Turbine,Age\nT1,4\n,5\n", "line 3: the age 5 has no name"),
        ("Turbine,Age\nT1,4\nT2,18 months\n", "line 3: Age is '18 months'"),
        ("Turbine,Age (months)\nT1,4\n", "no header with an age in years"),
        ("Turbine,Age\n-,months\nT1,4\n", "line 2: Age is 'months'"),
        ("Turbine,Age\nT1,4,5\n", "line 2: 3 cells under 2 headers"),
        ("Site,Turbine,Age\nNorth,T1,4\n", "2 columns could hold the names"),
    ],
)
def test_what_is_in_doubt_is_refused(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_a_workbook(tmp_path):
    pd.DataFrame({"Turbine": ["#1", 2], "Age": [12.5, 3]}).to_excel(tmp_path / "ages.xlsx")
    assert read_ages(tmp_path / "ages.xlsx") == {"#1": 12.5, "2": 3}


def test_ages_from_python():
    assert read_ages({7: 3}) == read_ages(pd.Series({"7": 3})) == {"7": 3}
    for wrong in [3], {"T1": "old"}, {"T1": 300}:
        with pytest.raises(InputError, match="age"):
            read_ages(wrong)
