import hashlib
import html
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from relcalc import (
    InputError,
    Profile,
    assess,
    load_design,
    read_profile,
    write_fleet_report,
    write_report,
)
from relcalc.output.study import TEMPLATE

RELEASES = Path(__file__).parents[1] / "releases"


def test_the_page_has_the_verdict_the_sources_and_the_hashes(tmp_path, dfig):
    record = tmp_path / "site.csv"
    record.write_text("time,wind_speed,temperature\n2021-01-01 00:00,5,3\n2021-01-01 01:00,14,4\n")
    result = assess(dfig, read_profile(record), seed=7)
    write_report(result, tmp_path / "out.html")
    page = html.unescape((tmp_path / "out.html").read_text("utf-8"))
    sources = (
        dfig.generator,
        dfig.devices["IGBT"].chip,
        dfig.capacitors["filter"].capacitor,
        dfig.scatter,
    )
    for expected in [
        f"{result.b10_low_years:.0f} to {result.b10_high_years:.0f} years by lifetime model",
        f"the design's model gives {result.b10_years:.0f}",
        "thermal wear-out only",
        "<th>seed</th><td>7</td>",
        hashlib.sha256(record.read_bytes()).hexdigest(),
        *result.notes,
        *(
            part
            for table in sources
            for part in re.split(r" ?[A-Z][\w-]+: |Assumed, ", table.source)
        ),
    ]:
        assert expected in page
    assert page.rindex("<td>Assumed</td>") < page.index("<td>Checked</td>")
    with pytest.raises(ValueError, match="one of the inputs"):
        write_report(result, record)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("profile", "figures"),
    [
        (Profile(np.zeros(1), 600), 3),
        (Profile(None, 1, junction_c=[40, 90, 50, 80]), 5),
        (Profile(None, 600, power_w=[0, 1e6, 2e5]), 6),
    ],
)
def test_any_kind_of_profile_has_a_report(tmp_path, profile, figures):
    write_report(assess(load_design(TEMPLATE), profile.with_ambient(10)), tmp_path / "out.html")
    page = (tmp_path / "out.html").read_text("utf-8")
    assert page.count("<img") == figures
    assert re.findall(r"<strong>Figure (\d+)\.", page) == [str(n + 1) for n in range(figures)]


def test_a_failed_write_leaves_nothing_behind(tmp_path, pmsg_result):
    (tmp_path / "out.html").mkdir()
    with pytest.raises(ValueError, match="cannot be written"):
        write_report(pmsg_result, tmp_path / "out.html")
    assert [path.name for path in tmp_path.iterdir()] == ["out.html"]


def fleet_page(table, folder):
    write_fleet_report(table, folder / "fleet.html")
    return html.unescape((folder / "fleet.html").read_text("utf-8"))


def stored_fleet(release):
    return pd.read_csv(RELEASES / release / "fleet" / "fleet.csv")


def test_a_fleet_report_leaves_out_what_a_0_1_0_table_lacks(tmp_path):
    old = fleet_page(stored_fleet("0.1.0"), tmp_path)
    new = fleet_page(stored_fleet("0.2.0"), tmp_path)
    assert re.search(r'<td>filter capacitor</td><td class="number">63</td></tr>', old)
    assert old.count("<img") == 1
    for words in "By model", "spread of", "Life used", "its record used", "less than a year":
        assert words in new
        assert words not in old


def test_a_0_1_0_row_among_newer_ones_has_an_unknown_range(tmp_path):
    page = fleet_page(pd.concat([stored_fleet("0.1.0"), stored_fleet("0.2.0")]), tmp_path)
    assert page.count(">unknown<") == 2
    assert ">nan" not in page


def test_a_site_that_0_1_0_did_not_assess_leaves_the_total_incomplete(tmp_path):
    failed = pd.DataFrame([{"design": "dfig-2mw", "site": "hot.csv", "error": "Thermal runaway"}])
    page = fleet_page(pd.concat([stored_fleet("0.1.0"), failed], ignore_index=True), tmp_path)
    assert "2 of 3" in page
    assert "incomplete: " in page
    assert "dfig-2mw at hot.csv: Thermal runaway" in page


def test_another_table_is_refused(tmp_path):
    with pytest.raises(InputError, match="lacks the columns rank, b10_years"):
        fleet_page(stored_fleet("0.2.0").drop(columns=["rank", "b10_years"]), tmp_path)
