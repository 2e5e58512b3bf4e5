"""From a site's record to the turbine's load, chunk by chunk."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ..base import Array, InputError, duration
from ..design import Design
from ..notes import Kind, Note, as_notes
from ..wind import rotor
from ..wind.cuts import Controller
from ..wind.farm import StochasticPower
from ..wind.gust_size import GUST_WINDOW_S, GustSource
from ..wind.power_gusts import PowerGusts
from ..wind.profile import Profile
from ..wind.ramp import RampLimit
from ..wind.turbulence import WindGusts
from .misfit import ceiling_w, other_rating
from .settings import COARSE_STEP_S, Settings, inertia_model, step_of

MOST_LOAD = 1.25
# The load of a converter that still switches, though its turbine gives nothing.
LEAST_LOAD = 1e-9


@dataclass(frozen=True)
class AddedGusts:
    """The synthetic gusts of an assessment.

    Attributes
    ----------
    step_s : float
        Their step, in s.
    source : str
        Where their size came from, such as "the wind's recorded deviation".
    """

    step_s: float
    source: str


@dataclass
class Output:
    """Energy in J: what the wind or the record has `offered`, and what a ramp limit `delivered`."""

    offered_j: float = 0.0
    delivered_j: float = 0.0

    @property
    def delivered_share(self) -> float:
        return self.delivered_j / self.offered_j if self.offered_j else 1.0


class TurbineLoad:
    """Measured power, or the wind through a model of the turbine. It can be streamed once.

    `settings` must have their defaults.
    """

    def __init__(self, design: Design, profile: Profile, settings: Settings) -> None:
        self._design = design
        self._profile = profile
        self._model = settings["power_model"]
        self.step_s = step_of(settings, design, profile)
        # A design of version 1 keeps its results, so --regenerate works for it as it first did.
        self.first_method = design.format_version == 1 and not settings["gusts"]
        if profile.power_w is not None:
            self._check_power(profile.power_w)

        seed = settings["seed"]
        self._gusts = self._new_gusts(seed)
        self.per_row = self._gusts.per_row if self._gusts else 1
        turbine = design.turbine
        limits = turbine.cut_in_m_per_s, turbine.cut_out_m_per_s
        self._controller = Controller(turbine.cuts, *limits, self.step_s)
        self._farm = StochasticPower(design.farm, self.step_s, seed)
        self._rotor = rotor.RotorPower(turbine, self.step_s)
        self.output = Output()
        self._ramp = None
        if turbine.ramp_limit_per_min:
            self._ramp = RampLimit(turbine.ramp_limit_per_min, self.step_s)

    def _new_gusts(self, seed: int) -> WindGusts | PowerGusts | None:
        design = self._design
        profile = self._profile
        if self.step_s == profile.step_s:
            return None
        if profile.power_w is None:
            return WindGusts(
                profile, self.step_s, design.turbulence, seed, first_method=self.first_method
            )
        return PowerGusts(
            profile,
            self.step_s,
            design.turbine,
            design.turbulence,
            seed,
            first_method=self.first_method,
        )

    @property
    def added_gusts(self) -> AddedGusts | None:
        return AddedGusts(self.step_s, self._gusts.source.value) if self._gusts else None

    def load(self, rows: slice) -> Array:
        """As a fraction of the rating, during `rows`, which must follow on from the last call's."""
        load = self._offered_load(rows)
        rated_step_j = self._design.turbine.total_power_w * self.step_s
        self.output.offered_j += rated_step_j * float(load.sum())
        if self._ramp:
            self._ramp.apply(load)
        self.output.delivered_j += rated_step_j * float(load.sum())
        return load

    def _offered_load(self, rows: slice) -> Array:
        if isinstance(self._gusts, PowerGusts):
            load = np.minimum(self._gusts.load(rows), MOST_LOAD)
            if not self.first_method:  # a lull does not stop the converter
                np.maximum(load, LEAST_LOAD, out=load, where=self._gusts.runs_throughout(rows))
            return load
        if self._profile.power_w is not None:
            return self._design.turbine.measured_load(self._profile.power_w[rows])
        mean_wind = self._profile.wind[rows].astype(np.float64)
        return self._from_wind(self._gusts.wind(rows) if self._gusts else mean_wind, mean_wind)

    def _from_wind(self, wind: Array, mean_wind: Array) -> Array:
        turbine = self._design.turbine
        running: NDArray[np.bool_]
        if self._gusts and not self._controller.has_memory and not self.first_method:
            # A paper's instant cut-in and cut-out are meant for the record's rows, not for gusts.
            running = self._controller.runs(mean_wind).repeat(self.per_row)
            rides_through_lulls = True
        else:
            running = self._controller.runs(wind)
            rides_through_lulls = self.step_s < turbine.cuts.averaging_s

        if self._model == "rotor":
            load = self._rotor.follow(wind, running)
        else:
            load = turbine.running_load(wind)
        if rides_through_lulls:
            np.maximum(load, LEAST_LOAD, out=load)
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
            excess = power_w > MOST_LOAD * rated_w
            raise InputError(
                f"{self._profile.name} reaches {power_w.max():.4g} W, over {MOST_LOAD:.0%} of the "
                f"{rated_w:.4g} W of {self._design.name}, in {excess.sum():,} of its steps, from "
                f"{self._place(int(excess.argmax()))}. Check --power-unit, or blank those "
                f"readings. If they are true, {other_rating(self._design, float(power_w.max()))}"
            )
        # Energies of ten minutes that are taken for powers level off at a sixth of the rating.
        hours = self._profile.step_s / 3600
        ceiling = ceiling_w(power_w) / rated_w
        is_a_long_record = self._profile.dates_s is not None and self._profile.years > 1 / 12
        if is_a_long_record and hours <= 0.25 and abs(ceiling / hours - 1) < 0.05:
            raise InputError(
                f"{self._profile.name} levels off at {ceiling:.1%} of the rating of "
                f"{self._design.name}, as the energy of each {duration(self._profile.step_s)} "
                "would. If it is that, give --power-unit kWh, Wh or MWh. Otherwise check the "
                "design's rating."
            )

    def _place(self, row: int) -> str:
        if self._profile.dates_s is None:
            return f"step {row + 1:,}"
        time_s = self._profile.calendar_s(np.array([row * self._profile.step_s]))[0]
        return str(np.datetime64(round(time_s), "s")).replace("T", " ")

    @property
    def notes(self) -> Iterator[Note]:
        yield from as_notes(self._gust_notes(), Kind.RESOLUTION)
        if self._profile.power_w is not None:
            peak = self._profile.power_w.max() / self._design.turbine.total_power_w
            yield Note(
                f"Measured power stands in for the wind, and peaks at {peak:.1%} of the rating. "
                "Negative power counts as standing still."
            )
        if self._model == "rotor":
            yield from as_notes(self._assumptions(), Kind.ASSUMED)
        yield from as_notes(self._advice(), Kind.RESOLUTION)

    def _gust_notes(self) -> Iterator[str]:
        if not self._gusts:
            return
        row_s = self._profile.step_s
        yield (
            f"The gusts within each {duration(row_s)} are synthetic, at a step of "
            f"{self.step_s:.3g} s. Their size comes from {self._gusts.source.value}, and their "
            "spectrum is assumed."
        )
        yield from self._gusts.notes
        if self._gusts.source is GustSource.NEIGHBOURING_MEANS:
            option = "--wind-std" if self._profile.power_w is None else "--power-std"
            yield (
                "That estimate of the gusts can miss the damage by a factor of 2. If the record "
                f"has a standard deviation, name its column with {option}."
            )
        if row_s > GUST_WINDOW_S and not self.first_method:
            yield (
                f"Rows of {duration(row_s)} mix gusts with slower changes, so the gusts' share is "
                "estimated. Ten-minute rows give a more certain answer."
            )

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
        best = f"--power-model {inertia_model(self._design)}"
        if self.step_s >= COARSE_STEP_S:
            remedy = "Give --regenerate 15s or less" if self._gusts else "Add gusts with --gusts"
            yield (
                f"A step of {self.step_s:g} s hides faster cycles, so the damage is usually too "
                f"low. {remedy}."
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
