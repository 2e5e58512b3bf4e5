import json
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pytest

import relcalc

RELEASED_MODULES = sorted(Path(__file__).parent.glob("releases/*/modules.json"))


def in_a_new_process(code):
    return subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)


@pytest.mark.parametrize("listing", RELEASED_MODULES, ids=lambda path: path.parent.name)
def test_each_released_module_imports_with_the_public_names_that_it_had(listing):
    missing = [
        f"{path}.{name}"
        for path, names in json.loads(listing.read_text()).items()
        for name in ["__file__", *names]
        if not hasattr(import_module(path), name)
    ]
    assert missing == []


def test_old_paths_work_in_every_form_before_anything_is_imported():
    run = in_a_new_process(
        "import relcalc\n"
        "assert relcalc.readers.profiles.Record and relcalc.lifetime.Law\n"
        "import relcalc.results\n"
        "from relcalc import system\n"
        "from relcalc.rainflow import Cycles\n"
        "assert relcalc.results.Result is relcalc.Result and system.Series is relcalc.Series\n"
    )
    assert run.stderr == ""


def test_an_unknown_name_is_still_an_error():
    for package in relcalc, relcalc.readers, relcalc.lifetime:
        assert not hasattr(package, "nothing")
    with pytest.raises(ModuleNotFoundError):
        __import__("relcalc.nothing")


def test_help_imports_nothing_heavy():
    run = in_a_new_process(
        "import sys; from relcalc.cli import app; app(['--help'], standalone_mode=False)\n"
        "print({'numpy', 'pandas', 'numba', 'pyarrow'} & set(sys.modules), file=sys.stderr)"
    )
    assert ("assess" in run.stdout, run.stderr) == (True, "set()\n")
