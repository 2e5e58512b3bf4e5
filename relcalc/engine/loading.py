"""What the converter works under, chunk by chunk: modelled, or else as the record measured it."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..base import Array, InputError
from ..channels import AIR, COOLANT, REACTIVE_POWER, SPEED, Channel
from ..design import Design
from ..notes import Kind, Note, as_notes
from ..thermal.cooler import Coolant
from ..thermal.nodes import Corners
from ..wind.profile import Profile
from .power import MOST_LOAD, TurbineLoad
from .settings import Settings
from .tables import SPEED_MARGINS, nodes_for

# Smaller chunks fit the cache better, but the threads then queue for the interpreter.
CHUNK_SIZE = 2**17
_SPEED_ROUNDS = 8


@dataclass(frozen=True, eq=False)
class Loading:
    """A stretch of time: power as a fraction of the rating, and where that lies in the tables.

    The air and the coolant, in degC, are there if the design needs them. A measured coolant
    replaces a cooler's fixed one too.
    """

    load: Array
    corners: Corners
    air_c: Array | None
    coolant_c: Array | None
    coolant_is_measured: bool = False


class LoadSource:
    """A mission profile on its way to the converter. It can be streamed once.

    It then knows which of its `nodes` were `visited`, and the turbine's `output`.
    """

    def __init__(self, design: Design, profile: Profile, settings: Settings) -> None:
        self._design = design
        self._profile = profile
        self._needs_air = design.follows_the_air(measured_coolant=profile.coolant_c is not None)
        self._turbine = TurbineLoad(design, profile, settings)
        self._check()
        self.step_s = self._turbine.step_s
        self.added_gusts = self._turbine.added_gusts
        self.samples = len(profile) * self._turbine.per_row
        self._loop = Coolant(design.cooling, self.step_s) if design.cooling else None
        self._measured_conditions = [
            channel.field
            for channel, is_used in self._replacing_models().items()
            if is_used and channel.role == "operating condition"
        ]
        self.nodes = nodes_for(design, self._measured_conditions)
        if self._measured_conditions:
            # A turbine meets few of all the combinations. A dry run finds which.
            dry_run = self._conditions(TurbineLoad(design, profile, settings), CHUNK_SIZE)
            self.nodes = self.nodes.around(conditions for _, conditions in dry_run)
        self.visited = np.zeros(len(self.nodes), bool)
        self.output = self._turbine.output

    def stream(self, chunk_size: int) -> Iterator[Loading]:
        profile = self._profile
        for rows, conditions in self._conditions(self._turbine, chunk_size):
            load = conditions["load"]
            air_c = None
            if self._needs_air and profile.temperature is not None:
                air_c = self._held(profile.temperature[rows])
            coolant_c = None
            if profile.coolant_c is not None:
                coolant_c = self._held(profile.coolant_c[rows])
            elif self._loop and air_c is not None:
                coolant_c = self._loop.follow(load, air_c)
            corners = self.nodes.locate(conditions)
            corners.mark(self.visited)
            yield Loading(load, corners, air_c, coolant_c, profile.coolant_c is not None)

    def _replacing_models(self) -> dict[Channel, bool]:
        """The profile's channels that can replace a model, and whether the design uses each."""
        coolers = [converter.cooler for converter in self._design.converters.values()]
        is_used = {
            COOLANT: any(cooler.cabinet_rise_k is None for cooler in coolers),
            REACTIVE_POWER: True,
            SPEED: self._design.generator is not None,
        }
        return {each: is_used[each] for each in is_used if each.field in self._profile.channels}

    def _conditions(
        self, turbine: TurbineLoad, chunk_size: int
    ) -> Iterator[tuple[slice, dict[str, Array]]]:
        """Each chunk's rows, and its samples along each axis of the tables."""
        channels = self._profile.channels
        for rows in self._profile.slices(chunk_size // turbine.per_row):
            measured = {key: self._held(channels[key][rows]) for key in self._measured_conditions}
            load = turbine.load(rows)
            if SPEED.field in measured and turbine.per_row > 1 and not turbine.first_method:
                mean_rpm = channels[SPEED.field][rows].astype(np.float64)
                measured[SPEED.field] = _gusty_rpm(self._design, load, mean_rpm)
            if self._profile.power_w is None and SPEED.field in measured:
                load = np.minimum(load, _most_load(self._design, measured[SPEED.field]))
            yield rows, measured | {"load": load}

    def _held(self, values: Array) -> Array:
        return values.astype(np.float64).repeat(self._turbine.per_row)

    def _check(self) -> None:
        design = self._design
        profile = self._profile
        if self._needs_air and profile.temperature is None:
            columns = ", ".join(map(repr, profile.unread.get(AIR.option, ())))
            candidate = f"one of {columns}" if columns else "a column"
            raise InputError(
                f"{profile.name} has no air temperature, which {design.name} needs. Give a "
                "constant one in degC with --ambient (in a notebook, the parameter ambient). "
                f"If {candidate} holds it, name that with --temperature."
            )
        if profile.reactive_var is not None:
            peak_var = np.abs(profile.reactive_var).max()
            rated_w = design.turbine.total_power_w
            if peak_var > MOST_LOAD * rated_w:
                raise InputError(
                    f"{profile.name} reaches {peak_var:.4g} var, over {MOST_LOAD:.0%} of the "
                    f"{rated_w:.4g} W of {design.name}. Check --reactive-power-unit and the "
                    "design's rating."
                )
        rpm = self._working_rpm()
        if len(rpm):
            least, most = design.speed_limits_rpm
            usual = np.median(rpm)
            if not 0.7 * least < usual < 1.3 * most:
                raise InputError(
                    f"{profile.name} generates at about {usual:.4g} rpm, and the generator of "
                    f"{design.name} runs from {least:.4g} to {most:.4g}. Give --speed the "
                    "generator's own, and check the design's gear_ratio and rotor."
                )

    def _working_rpm(self) -> Array:
        """The measured speeds at which the turbine gives power."""
        profile = self._profile
        if profile.generator_rpm is None or not self._design.generator:
            return np.empty(0)
        if profile.power_w is None:
            return profile.generator_rpm[self._design.turbine.load(profile.wind) > 0]
        return profile.generator_rpm[profile.power_w > 0]

    @property
    def notes(self) -> Iterator[Note]:
        yield from self._turbine.notes
        design = self._design
        channels = self._replacing_models()
        used = [channel.label for channel, is_used in channels.items() if is_used]
        if used:
            yield Note(f"Measured in place of modelled: the {', the '.join(used)}.")
        for channel, is_used in channels.items():
            if not is_used:
                yield Note(
                    f"The measured {channel.label} is not used: no part of {design.name} depends "
                    "on it."
                )
        if self._profile.reactive_var is not None:
            peak = np.abs(self._profile.reactive_var).max() / design.turbine.total_power_w
            yield Note(f"The reactive power peaks at {peak:.1%} of the rating.")
        rpm = self._working_rpm()
        if len(rpm):
            yield from as_notes(self._speed_notes(rpm), Kind.RECORD)

    def _speed_notes(self, rpm: Array) -> Iterator[str]:
        low, high = self.nodes.axes[SPEED.field][[0, -1]]
        outside = (rpm < low) | (rpm > high)
        stopped_share = np.mean(rpm < low)
        if self._profile.power_w is None and stopped_share:
            outside = rpm > high
            yield (
                f"In {stopped_share:.1%} of the steps with working wind the speed is under "
                f"{low:.4g} rpm, so the turbine counts as stopped. --power follows what it really "
                "gave."
            )
        if outside.any():
            yield (
                f"In {outside.mean():.1%} of the running steps the speed lies outside {low:.4g} to "
                f"{high:.4g} rpm, as when a step holds a start. It is taken at that limit."
            )


def _gusty_rpm(design: Design, load: Array, mean_rpm: Array) -> Array:
    """The design's speed at each sample of `load`, scaled in each row to its recorded mean.

    A stopped turbine counts as standing still. The speed stays within the design's limits, or
    reaches the recorded mean where that lies beyond them.
    """
    least, most = design.speed_limits_rpm
    mean_rpm = mean_rpm[:, None]
    load = load.reshape(len(mean_rpm), -1)
    rpm = np.where(load > 0, design.generator_rpm(load), 0.0)
    # A stop lowers a row's mean speed, but the power before it still came at a working speed.
    has_a_stop = (load <= 0).any(axis=1, keepdims=True)
    was_turning = mean_rpm > rpm.mean(axis=1, keepdims=True) / 2
    lowest = np.where(has_a_stop, rpm * was_turning, np.minimum(least, mean_rpm))
    highest = np.maximum(most, mean_rpm)
    for _ in range(_SPEED_ROUNDS):  # what the limits cut off is made up by the other samples
        rpm *= mean_rpm / np.maximum(rpm.mean(axis=1, keepdims=True), 1e-9)
        np.clip(rpm, lowest, highest, out=rpm)
    return rpm.ravel()


def _most_load(design: Design, rpm: Array) -> Array:
    """Whatever the wind offers, a slow generator gives little, and a stopped one nothing."""
    slowest, fastest = SPEED_MARGINS
    loads = np.linspace(0, MOST_LOAD, 251)
    reached = np.searchsorted(design.generator_rpm(loads), fastest * rpm, "right") - 1
    turning = rpm >= slowest * design.speed_limits_rpm[0]
    return np.where(turning, loads[reached.clip(0)], 0.0)
