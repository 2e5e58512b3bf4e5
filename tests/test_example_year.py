import numpy as np

import relcalc
from relcalc.example_year import EXAMPLE_YEAR


def test_the_example_year_is_what_the_record_reader_makes_of_its_file():
    ours, read = relcalc.example_profile(), relcalc.read_profile(EXAMPLE_YEAR)
    assert (ours.step_s, ours.notes, ours.files) == (read.step_s, read.notes, read.files)
    np.testing.assert_equal(ours.channels, read.channels)
    np.testing.assert_equal(ours.dates_s, read.dates_s)
