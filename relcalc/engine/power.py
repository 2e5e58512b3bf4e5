"""From a site's record to the turbine's load, chunk by chunk."""

from collections.abc import Iterator
from typing import Literal, TypedDict, get_args

import numpy as np

from ..base import Array, InputError, check_seed, real_number, seconds
from ..design import Design
from ..notes import Kind, Note, as_notes
from ..wind import rotor
from ..wind.cuts import Controller
from ..wind.farm import StochasticPower
from ..wind.power_gusts import PowerGusts
from ..wind.profile import Profile
from ..wind.turbulence import Gusts

PowerModel = Literal["curve", "stochastic", "rotor"]

MOST_LOAD = 1.25
# The load of a converter that still switches, though its turbine gives nothing.
LEAST_LOAD = 1e-9
# Averaging over about this long smooths the wind as much as a turbine or a farm does.
_INERTIA_STEP_S = 60.0


class Settings(TypedDict):
    """The options of `assess` that shape its answer, as plain values that JSON can hold."""

    regenerate: str | float | None
    power_model: PowerModel
    seed: int
    age: float | None


def checked_settings(
    regenerate: str | float | None = None,
    power_model: PowerModel = "curve",
    seed: int = 0,
    age: float | None = None,
) -> Settings:
    if not isinstance(regenerate, str | int | float | None):  # a Timedelta, or a NumPy number
        regenerate = seconds(regenerate, "--regenerate")
    if age is not None:
        age = real_number(age, "--age")
        if not 0 <= age <= 200:
            raise InputError(f"--age is {age:g}. Give the years in service, from 0 to 200.")
    if power_model not in get_args(PowerModel):
        raise InputError(
            f"The power model is {power_model!r}. Choose from {', '.join(get_args(PowerModel))}."
        )
    return Settings(regenerate=regenerate, power_model=power_model, seed=check_seed(seed), age=age)


class TurbineLoad:
    """Measured power, or the wind through a model of the turbine. It can be streamed once."""

    def __init__(self, design: Design, profile: Profile, settings: Settings) -> None:
        self._design = design
        self._profile = profile
        self._model = settings["power_model"]
        self.step_s = profile.step_s
        if settings["regenerate"] is not None:
            self.step_s = seconds(settings["regenerate"], "--regenerate")

        turbine = design.turbine
        seed = settings["seed"]
        self._gusts: Gusts | None = None
        if profile.power_w is not None:
            self._check_power(profile.power_w)
            if self.step_s != profile.step_s:
                self._gusts = PowerGusts(profile, self.step_s, turbine, design.turbulence, seed)
        elif self.step_s != profile.step_s:
            self._gusts = Gusts(profile, self.step_s, design.turbulence, seed)
        self.per_row = self._gusts.per_row if self._gusts else 1
        limits = turbine.cut_in_m_per_s, turbine.cut_out_m_per_s
        self._controller = Controller(turbine.cuts, *limits, self.step_s)
        self._farm = StochasticPower(design.farm, self.step_s, seed)
        self._rotor = rotor.RotorPower(turbine, self.step_s)

    def load(self, rows: slice) -> Array:
        """As a fraction of the rating, during `rows`, which must follow on from the last call's."""
        turbine = self._design.turbine
        gusts = self._gusts
        if isinstance(gusts, PowerGusts):
            return gusts.load(rows)
        if self._profile.power_w is not None:
            return turbine.measured_load(self._profile.power_w[rows])
        wind = gusts.wind(rows) if gusts else self._profile.wind[rows].astype(np.float64)
        running = self._controller.runs(wind)
        if self._model == "rotor":
            load = self._rotor.follow(wind, running)
        else:
            load = turbine.running_load(wind)
        if self.step_s < turbine.cuts.averaging_s:
            np.maximum(load, LEAST_LOAD, out=load)  # a lull does not stop the converter
        load *= running
        if self._model == "stochastic":
            return np.minimum(self._farm.follow(load), MOST_LOAD)
        return load

    def _check_power(self, power_w: Array) -> None:
        rated_w = self._design.turbine.total_power_w
        if self._model != "curve":
            raise InputError(
                f"{self._profile.name} gives measured power, so no model of wind or power applies. "
                "Leave out --power-model, or read the wind with --wind."
            )
        if power_w.min() < -max(power_w.max(), 0.05 * rated_w):
            raise InputError(
                f"{self._profile.name} is mostly negative power. Give generation as positive."
            )
        if 0 < power_w.max() < 0.002 * rated_w:
            raise InputError(
                f"{self._profile.name} peaks at {power_w.max():.4g} W, next to nothing of the "
                f"{rated_w:.4g} W of {self._design.name}. Check --power-unit and the design's "
                "rating."
            )
        if power_w.max() > MOST_LOAD * rated_w:
            raise InputError(
                f"{self._profile.name} reaches {power_w.max():.4g} W, over {MOST_LOAD:.0%} of the "
                f"{rated_w:.4g} W of {self._design.name}. Check --power-unit and the design's "
                "rating."
            )

    @property
    def notes(self) -> Iterator[Note]:
        if self._gusts:
            yield from as_notes(self._gusts.notes, Kind.RESOLUTION)
        if self._profile.power_w is not None:
            peak = self._profile.power_w.max() / self._design.turbine.total_power_w
            yield Note(
                f"Measured power stands in for the wind, and peaks at {peak:.1%} of the rating. "
                "Negative power counts as standing still."
            )
        if self._model == "rotor":
            yield from as_notes(self._assumptions(), Kind.ASSUMED)
        yield from as_notes(self._advice(), Kind.RESOLUTION)

    def _assumptions(self) -> Iterator[str]:
        turbine = self._design.turbine
        if not turbine.area_m2:
            yield (
                f"The design has no rotor, so its radius is assumed: {rotor.radius_m(turbine):.0f} "
                f"m, for {rotor.ASSUMED_W_PER_M2:g} W on each m2. Give one in [turbine.rotor]."
            )
        if "inertia_constant_s" not in turbine.model_fields_set:
            yield f"turbine.inertia_constant_s is assumed to be {turbine.inertia_constant_s:g} s."

    def _advice(self) -> Iterator[str]:
        count = self._design.turbine.count
        measured = self._profile.power_w is not None
        best = f"--power-model {'rotor' if count == 1 else 'stochastic'}"
        if self.step_s >= _INERTIA_STEP_S:
            remedy = "--power-std" if measured else best
            yield (
                f"A step of {self.step_s:g} s hides faster cycles, so the damage is usually too "
                f"low. Try --regenerate 1s with {remedy}."
            )
        elif self._model == "curve" and not measured:
            yield (
                f"A static power curve on {self.step_s:g} s wind ignores the turbines' inertia, "
                f"so the damage is usually too high. Try {best}."
            )
        if self._model == "stochastic" and count == 1:
            yield (
                "The stochastic model is a whole farm's. Above the rated wind it varies far more "
                f"than one turbine does. Try {best}."
            )
        if self._model == "rotor" and count > 1:
            yield f"All {count} rotors meet the same gusts, which overstates a farm's. Try {best}."
