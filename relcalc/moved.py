"""Released dotted paths, which keep importing wherever their code now lives."""

import sys
from collections.abc import Callable
from importlib import import_module
from importlib.machinery import ModuleSpec
from importlib.util import find_spec
from types import ModuleType

# Each path that a release had, below `relcalc`, and the module that now has its code.
_MOVES = {
    # Until 0.1.0
    "assessment": "engine.assessment",
    "bank_wear": "engine.bank_wear",
    "budget": "analysis.budget",
    "capacitors": "devices.capacitors",
    "damage": "lifetime.damage",
    "farm": "wind.farm",
    "fitting": "lifetime.fitting",
    "fleet": "analysis.fleet",
    "formatting": "output.formatting",
    "formula": "devices.formula",
    "foster": "devices.foster",
    "loading": "engine.loading",
    "losses": "devices.losses",
    "pipeline": "engine.assessment",
    "plots": "output.plots",
    "profile": "wind.profile",
    "rainflow_kernels": "rainflow.kernels",
    "readers.cells": "readers.tables.cells",
    "readers.channels": "readers.records.channel_reader",
    "readers.columns": "readers.records.columns",
    "readers.gaps": "readers.records.gaps",
    "readers.headers": "readers.records.headers",
    "readers.layout": "readers.tables.layout",
    "readers.options": "readers.records.options",
    "readers.parquet": "readers.tables.parquet",
    "readers.plecs": "readers.chips.plecs",
    "readers.profiles": "readers.records.profiles",
    "readers.rows": "readers.records.record_reader",
    "readers.table": "readers.tables.table",
    "readers.text_table": "readers.tables.text_table",
    "readers.timeline": "readers.records.timeline",
    "readers.times": "readers.records.times",
    "readers.transistordatabase": "readers.chips.transistordatabase",
    "readers.units": "readers.records.units",
    "readers.workbook": "readers.tables.workbook",
    "regression": "lifetime.fitting",
    "report": "output.report",
    "result_plots": "output.result_plots",
    "results": "engine.results",
    "shared_doubt": "analysis.law_uncertainty",
    "simulation": "engine.simulation",
    "sizing": "analysis.sizing",
    "sobol": "analysis.budget",
    "study": "output.study",
    "system": "reliability.system",
    "tables": "engine.tables",
    "tabulated_chip": "devices.tabulated_chip",
    "terminal": "output.terminal",
    "turbine": "wind.turbine",
    "turbulence": "wind.turbulence",
    "uncertainty": "lifetime.uncertainty",
    "wear": "engine.wear",
    "weibull": "reliability.weibull",
    "workers": "analysis.workers",
    # Until 0.2.0
    "analysis.cluster": "analysis.workers",
    "analysis.fleet_job": "analysis.fleet",
    "analysis.shared_doubt": "analysis.law_uncertainty",
    "analysis.shortcuts": "analysis.simplifications",
    "analysis.sobol": "analysis.budget",
    "converters.grid": "converters.operating_point",
    "converters.ripple": "converters.banks",
    "converters.topologies": "converters",
    "devices.forms": "devices",
    "engine.axes": "engine.tables",
    "engine.components": "engine.life",
    "engine.cycles": "engine.wear",
    "engine.doubts": "engine.result_notes",
    "engine.kept": "engine.tables",
    "engine.outlook": "engine.life",
    "engine.pipeline": "engine.assessment",
    "engine.riding": "engine.ripple_cycles",
    "engine.spread": "engine.life",
    "engine.steady": "engine.simulation",
    "lifetime.regression": "lifetime.fitting",
    "output.design_copy": "analysis.calibration",
    "output.fleet_plots": "output.result_plots",
    "readers.chips.database_curves": "readers.chips.transistordatabase",
    "readers.chips.elements": "readers.chips.plecs",
    "readers.chips.plecs_thermal": "readers.chips.plecs",
    "readers.chips.plecs_variables": "readers.chips.plecs",
    "readers.chips.signs": "readers.chips.plecs",
    "readers.records.channels": "readers.records.channel_reader",
    "readers.records.doubts": "readers.records.quality",
    "readers.records.finder": "readers.records.columns",
    "readers.records.quantities": "readers.records.units",
    "readers.records.rows": "readers.records.record_reader",
    "readers.records.standstill": "readers.records.quality",
    "readers.records.time_columns": "readers.records.columns",
}
MOVED = {f"relcalc.{old}": f"relcalc.{new}" for old, new in _MOVES.items()}


class OldPaths:
    """An importer that answers an old path with the moved module itself."""

    def find_spec(self, name: str, *_: object) -> ModuleSpec | None:
        return ModuleSpec(name, self) if name in MOVED else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(MOVED[module.__name__])


def submodule(package: str, name: str) -> ModuleType:
    """`package.name` as an attribute, though nothing has imported it yet."""
    if name.startswith("_") or not name.isidentifier() or not find_spec(f"{package}.{name}"):
        raise AttributeError(f"module {package!r} has no attribute {name!r}")
    return import_module(f"{package}.{name}")


def forwarded(package: str, module: str) -> Callable[[str], object]:
    """The `__getattr__` of a folder that took its name from what is now its `module`."""

    def attribute(name: str) -> object:
        if name.startswith("_") or find_spec(f"{package}.{name}"):
            return submodule(package, name)
        return getattr(submodule(package, module), name)

    return attribute
