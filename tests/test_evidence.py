import pandas as pd
import pytest

import relcalc
from relcalc.resources import DATA


@pytest.mark.parametrize("path", sorted(DATA.glob("evidence/*.csv")), ids=lambda path: path.stem)
def test_stored_evidence_is_from_this_version(path):
    versions = set(pd.read_csv(path, dtype=str)["relcalc"])
    assert versions == {relcalc.__version__}, "Run benchmarks/evidence.py, and refresh the book."
