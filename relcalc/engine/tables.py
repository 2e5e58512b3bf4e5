"""Losses and fundamental-frequency swings, computed once over operating point and temperature."""

import hashlib
from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass, replace
from threading import Lock
from typing import Any, TypeVar

import numpy as np
from cachetools import LRUCache

from ..base import Array, Indices
from ..channels import REACTIVE_POWER, SPEED
from ..converters.operating_point import OperatingPoint
from ..converters.topology import ChipStress, Modules, Topology
from ..design import Counting, Design, Device
from ..devices.foster import Foster
from ..devices.losses import Losses, square_wave
from ..thermal.cooler import Cooler
from ..thermal.network import JUNCTIONS_C, HeatPath
from ..thermal.nodes import Nodes
from ..thermal.ripple import Drive, Ripple
from .power import LEAST_LOAD, MOST_LOAD

T = TypeVar("T")

# A swing's shape is taken at 100 degC. At other temperatures it is scaled with the chip's loss.
_SHAPE_COLUMN = int(np.searchsorted(JUNCTIONS_C, 100))
_NO_LAG_S = 1e-12
# Neighbouring nodes differ by this ratio in speed, and by this share of the rating in var.
_SPEED_RATIO = 1.04
_REACTIVE_STEP = 0.125
# How far a measured speed may pass the design's lowest and highest, while the converter runs.
SPEED_MARGINS = 0.9, 1.2
# A row is one switch position at one node, and takes up to 8 kB.
_MOST_CACHED_ROWS = 10_000
_CACHE: LRUCache[str, tuple[Any, int]] = LRUCache(_MOST_CACHED_ROWS, lambda entry: entry[1])
_CACHE_LOCK = Lock()


@dataclass(frozen=True, eq=False)
class ChipTable:
    """One kind of chip. Losses run over [node, JUNCTIONS_C], and `peak_a` over the nodes."""

    name: str
    converter: str
    device: str
    count: int
    path: HeatPath
    peak_a: Array
    conduction_w: Array
    switching_w: Array
    junction_ripple: Ripple | None = None
    case_ripple: Ripple | None = None
    most_loaded: bool = True


@dataclass(frozen=True, eq=False)
class Position:
    """The chips that heat one cooler."""

    chips: list[ChipTable]
    cooler: Cooler


def nodes_for(design: Design, measured: Collection[str] = ()) -> Nodes:
    """The operating points of `design`, with an axis for each of its `measured` conditions."""
    steps = 50 if measured else 250
    # Standing still is a node apart from the least running load.
    loads = np.insert(np.arange(steps + 1) * MOST_LOAD / steps, 1, LEAST_LOAD)
    axes = {}
    if REACTIVE_POWER.field in measured:
        evenly_var = np.arange(-10, 11) * _REACTIVE_STEP * design.turbine.total_power_w
        axes[REACTIVE_POWER.field] = np.union1d(evenly_var, design.grid.reactive_power_var)
    if SPEED.field in measured:
        limits = design.speed_limits_rpm
        low, high = np.multiply(limits, SPEED_MARGINS)
        evenly = np.geomspace(low, high, int(np.log(high / low) / np.log(_SPEED_RATIO)) + 2)
        axes[SPEED.field] = np.unique([*evenly, *limits, *_breakpoints_rpm(design, low, high)])
    elif design.generator:
        fine_loads = np.linspace(0, 1, 4001)
        rpm, first = np.unique(design.generator_rpm(fine_loads), return_index=True)
        breakpoints = np.interp(_breakpoints_rpm(design, rpm[0], rpm[-1]), rpm, fine_loads[first])
        loads = np.union1d(loads, breakpoints)
    return Nodes(axes | {"load": loads})


def _breakpoints_rpm(design: Design, low: float, high: float) -> Array:
    rpm = design.generator.breakpoints_rpm(design.grid) if design.generator else np.empty(0)
    return rpm[(rpm > low) & (rpm < high)]


def tabulate(design: Design, nodes: Nodes) -> list[Position]:
    """Every switch position of every converter."""

    def compute() -> list[Position]:
        positions: list[Position] = []
        for name, converter in design.converters.items():
            point = design.operating_point(converter.side, **nodes.values)
            positions += tabulate_converter(name, converter, point, design.devices, design.counting)
        return positions

    chips = {"__all__": {"chip", "switching_loss_factor"}}
    depends_on = {"converters": True, "counting": True, "devices": chips}
    return cached_tables(design, depends_on, nodes, compute)


def cached_tables(
    design: Design, depends_on: Any, nodes: Nodes, compute: Callable[[], list[T]]
) -> list[T]:
    """What `compute` makes, or made before for a like design. The cache's memory is bounded.

    The tables depend on `nodes`, on the drive train, and on what `depends_on` picks from the design
    as pydantic's `include` does.
    """
    include = dict.fromkeys(("format_version", "turbine", "generator", "grid"), True) | depends_on
    digest = hashlib.sha256(design.model_dump_json(include=include).encode())
    for name, values in nodes.values.items():
        digest.update(name.encode() + values.tobytes())
    key = digest.hexdigest()
    with _CACHE_LOCK:
        if key in _CACHE:
            return _CACHE[key][0]
    tables = compute()
    rows = len(tables) * len(nodes)
    if rows <= _MOST_CACHED_ROWS:
        with _CACHE_LOCK:
            _CACHE[key] = tables, rows
    return tables


def clear_cache() -> None:
    with _CACHE_LOCK:
        _CACHE.clear()


def tabulate_converter(
    name: str,
    converter: Topology,
    point: OperatingPoint,
    devices: Mapping[str, Device],
    counting: Counting,
    junctions_c: Array = JUNCTIONS_C,
) -> Iterator[Position]:
    """Each column of the tables has the losses at that entry of `junctions_c`."""
    point, places = point.distinct()
    frequency_hz = converter.fundamental_hz(point) * point.running
    running = np.broadcast_to(point.running, frequency_hz.shape)[:, None]

    def table_and_heating(stress: ChipStress, modules: Modules) -> tuple[ChipTable, Array]:
        device = devices[stress.device]
        amps = stress.waveform.current_a * modules.share * running
        losses = Losses(device.chip, replace(stress.waveform, current_a=amps), junctions_c)
        switching = device.switching_loss_factor * running
        interface = device.chip.case_to_cooler
        if counting.case == "steady":
            interface = interface.model_copy(update={"time_constant_s": (_NO_LAG_S,)})
        conduction_w, switching_w = losses.means()
        table = ChipTable(
            name=f"{name} {stress.name}{modules.suffix}".strip(),
            converter=name,
            device=stress.device,
            count=modules.chips,
            most_loaded=modules.most_loaded,
            path=HeatPath(device.chip.junction_to_case, interface),
            peak_a=np.abs(amps).max(axis=1)[places],
            conduction_w=conduction_w[places],
            switching_w=(switching_w * switching)[places],
        )
        conduction_w, switching_w = losses.over_the_period(_SHAPE_COLUMN)
        return table, conduction_w + switching_w * switching

    positions = converter.stresses(point, devices[converter.switch].chip.kind)
    for modules in converter.modules:
        for stresses in positions:
            chips = [table_and_heating(stress, modules) for stress in stresses]
            tables = _with_ripples(chips, converter.cooler, frequency_hz, places, counting)
            yield Position(list(tables), converter.cooler)


def chips_of(positions: list[Position]) -> list[ChipTable]:
    return [table for position in positions for table in position.chips]


def _with_ripples(
    chips: list[tuple[ChipTable, Array]],
    cooler: Cooler,
    frequency_hz: Array,
    places: Indices,
    counting: Counting,
) -> Iterator[ChipTable]:
    """The tables of one position, each given with its loss over a period at each distinct point."""
    if counting.fundamental == "none":
        yield from (table for table, _ in chips)
        return
    if counting.fundamental == "square":
        chips = [(table, square_wave(loss_w)) for table, loss_w in chips]

    def drive(network: Foster, loss_w: Array) -> Drive:
        return Drive(network, loss_w - loss_w.mean(axis=1, keepdims=True))

    sink = drive(cooler, cooler.load_w(np.sum([loss_w for _, loss_w in chips], axis=0)))
    for table, loss_w in chips:
        mean_w = table.conduction_w + table.switching_w + 1e-9
        growth = mean_w / mean_w[:, [_SHAPE_COLUMN]]
        below = []
        if counting.case == "swinging":
            below = [drive(table.path.case_to_cooler, loss_w), sink]
        yield replace(
            table,
            junction_ripple=Ripple(
                [drive(table.path.junction_to_case, loss_w), *below], frequency_hz, places, growth
            ),
            case_ripple=Ripple(below, frequency_hz, places, growth) if below else None,
        )
