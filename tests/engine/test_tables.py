import pytest

from relcalc import assess
from relcalc.engine import tables
from relcalc.engine.tables import nodes_for, tabulate


def test_tables_are_reused_whatever_the_law(dfig):
    other = dfig.replace({"name": "other", "laws.an21-001.chip_factor": 1})
    assert tabulate(dfig, nodes_for(dfig)) is tabulate(other, nodes_for(other))


@pytest.mark.parametrize(
    "changes",
    [
        {"grid.filter_inductance_h": 3e-4},
        {"generator.turns_ratio": 0.4},
        {"turbine.power_coefficient": 0.4},
        {"converters.grid.switching_hz": 2500},
        {"converters.rotor.cooler.shared_by": 2},
        {"devices.IGBT.switching_loss_factor": 1.2},
        {"devices.diode.chip.energy_reference_v": 800},
        {"capacitors.filter.parallel": 12},
        {"counting.fundamental": "square"},
    ],
)
def test_cached_tables_are_never_another_designs(dfig, fortnight, changes):
    assess(dfig, fortnight)
    after_another = assess(dfig.replace(changes), fortnight).to_dict()
    tables.clear_cache()
    assert after_another == assess(dfig.replace(changes), fortnight).to_dict()


def test_their_memory_is_bounded(sic, monkeypatch):
    monkeypatch.setattr(tables, "_CACHE", tables.LRUCache(1200, getsizeof=tables._CACHE.getsizeof))
    for hertz in range(4000, 4005):
        design = sic.replace({"converters.H-bridge.switching_hz": hertz})
        tabulate(design, nodes_for(design))
    assert len(tables._CACHE) == 2
