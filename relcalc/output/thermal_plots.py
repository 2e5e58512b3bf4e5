"""The charts of a result's losses, temperatures and cycles."""

import math
from typing import Literal

import numpy as np
import pandas as pd
from matplotlib.colors import LinearSegmentedColormap, LogNorm, Normalize
from matplotlib.ticker import FuncFormatter, MaxNLocator, NullFormatter

from ..base import SECONDS_IN, InputError, duration
from ..engine.history import junction_envelope
from ..engine.life import ChipComponent
from ..engine.results import Result
from ..engine.settings import step_of
from ..engine.simulation import one_period, steady_state
from . import plots
from .formatting import figure as rounded
from .plots import Chart

_DAY_S = SECONDS_IN["d"]
_STEPS_SHOWN = 200
_LOSSES = {"conduction_w": "Conduction", "switching_w": "Switching"}
_LOSS_COLOURS = plots.COLOURS[0], plots.COLOURS[7]  # one dark and one light, for greyscale
_SHADES = LinearSegmentedColormap.from_list("shades", ["#dbe9f6", "#4a98c9", "#00204a"])
_MEAN_CLASS_K = 10  # that of a spectrum


def fundamental_period(result: Result, wind_speed: float | None = None) -> Chart:
    """Draw each chip's loss and junction temperature over one fundamental period.

    Parameters
    ----------
    result : Result
        From `assess`. The air is at the mean of its profile, or else at 20 degC.
    wind_speed : float, optional
        A steady wind in m/s. By default the turbine is at full power.

    Returns
    -------
    Chart
        A column for each converter stage.

    Raises
    ------
    InputError
        If the converter does not run in that wind.
    """
    design = result.design
    wind_speed, air_c, where = _steady_point(result, wind_speed)
    periods = one_period(design, wind_speed, air_c)
    if not periods:
        raise InputError(f"{design.name} does not run at {wind_speed:g} m/s. Give another wind.")
    stages: dict[str, dict[str, pd.DataFrame]] = {}
    for chip, period in periods.items():
        stage = max((name for name in design.converters if chip.startswith(f"{name} ")), key=len)
        stages.setdefault(stage, {})[chip.removeprefix(f"{stage} ")] = period

    with plots.blank(4.6) as figure:
        axes = figure.subplots(2, len(stages), sharex="col", squeeze=False)
        for (above, below), (stage, chips) in zip(axes.T, stages.items(), strict=True):
            table = pd.concat(chips, axis=1).swaplevel(axis=1)
            table.index *= 1000
            plots.lines(above, pd.DataFrame(table["loss_w"]), "", "Loss of one chip, W")
            plots.lines(below, pd.DataFrame(table["junction_c"]), "Time, ms", "Junction, °C")
            above.legend(
                title=plots.label(stage), loc="lower center", bbox_to_anchor=(0.5, 1), ncols=2
            )
    swings = {chip: np.ptp(period["junction_c"]) for chip, period in periods.items()}
    widest = max(swings, key=swings.__getitem__)
    remarks = {
        "waveform": "",
        "square": " The design simplifies each loss to a square wave of the same mean.",
        "none": " The design leaves these cycles out of the damage.",
    }
    return Chart(
        figure,
        f"Loss and junction temperature over one fundamental period, {where}. The {widest} swings "
        f"most, by {rounded(swings[widest], 2)} K.{remarks[design.counting.fundamental]}",
        "Line charts against time for each converter stage: each chip's loss above, and below it "
        "the junction temperature, which rises while the chip conducts and falls afterwards.",
    )


def ripple_on_slow_cycles(
    result: Result,
    part: str | None = None,
    *,
    start_day: float | None = None,
    days: float | None = None,
) -> Chart:
    """Draw a chip's junction temperature in time, with its fundamental-frequency ripple.

    The temperatures are those of the assessment, with any gusts that it added.

    Parameters
    ----------
    result : Result
        From `assess`.
    part : str, optional
        The name of a chip's component. By default it is the one with the shortest life.
    start_day : float, optional
        In days from the profile's start. By default it is where the load varies most.
    days : float, optional
        How long a stretch to draw. By default it is 200 steps of the simulation.

    Returns
    -------
    Chart
        The mean over each period as a line, within a band from the troughs to the crests.

    Raises
    ------
    InputError
        If there is no such chip or stretch, or the profile is one of junction temperatures.
    """
    chip = _chip(result, part).chip
    if result.profile.junction_c is not None:
        raise InputError("A profile of junction temperatures has no ripple. Give wind or power.")
    step_s = step_of(result.settings, result.design, result.profile)
    length_s = _STEPS_SHOWN * step_s if days is None else days * _DAY_S
    start_s = _liveliest_start_s(result, length_s) if start_day is None else start_day * _DAY_S
    envelope = junction_envelope(result, chip, start_s, start_s + length_s)
    if envelope.empty:
        raise InputError(f"{result.profile.name} has no step there. Check start_day and days.")

    unit = "d" if length_s > 2 * _DAY_S else "h"
    time = (envelope.index.to_numpy() - start_s) / SECONDS_IN[unit]
    ripple_k = (envelope["high_c"] - envelope["low_c"]).max()
    with plots.blank(3.0) as figure:
        panel = figure.subplots()
        if ripple_k:
            ends = envelope["low_c"], envelope["high_c"]
            label = "Ripple, from trough to crest"
            panel.fill_between(time, *ends, color="#a9cbe8", linewidth=0, label=label)
        panel.plot(time, envelope["mean_c"], linewidth=0.9, label="Mean over a fundamental period")
        panel.set(xlabel=f"Time from day {start_s / _DAY_S:.4g}, {unit}", ylabel="Junction, °C")
        plots.legend(panel)
    caption = f"Junction temperature of the {chip} over {duration(len(envelope) * step_s, 3)}"
    caption += ", with synthetic gusts. " if result.gusts else ". "
    caption += f"The slow cycles span {rounded(np.ptp(envelope['mean_c']), 2)} K"
    if ripple_k:
        caption += f", and a ripple of up to {rounded(ripple_k, 2)} K rides on them."
    elif result.design.counting.fundamental == "none":
        caption += ". The design leaves out the ripple at the fundamental frequency."
    else:
        caption += ". The converter is idle, so there is no ripple."
    alt = "A line of the mean junction temperature against time, in a band that shows any ripple."
    return Chart(figure, caption, alt)


def _liveliest_start_s(result: Result, length_s: float) -> float:
    """The start of the stretch of that length in which the turbine's power varies most."""
    profile = result.profile
    power = profile.power_w
    if power is None:
        turbine = result.design.turbine  # a storm's stop is left out, as nothing ripples in it
        power = turbine.load(np.minimum(profile.wind, turbine.cut_out_m_per_s))
    rows = int(np.clip(length_s // profile.step_s, 1, len(profile)))
    stretches = power[: len(profile) // rows * rows].reshape(-1, rows)
    return float(stretches.std(axis=1).argmax() * rows * profile.step_s)


def rainflow_matrix(
    result: Result,
    part: str | None = None,
    cycles: Literal["all", "long-term", "short-term"] = "all",
) -> Chart:
    """Draw a chip's thermal cycles by range and mean temperature: their count, and their damage.

    Each class of the part's `Spectrum` goes whole into the cell that holds its centre.

    Parameters
    ----------
    result : Result
        From `assess`.
    part : str, optional
        The name of a chip's component. By default it is the one with the shortest life.
    cycles : {"all", "long-term", "short-term"}
        Every cycle, those from rainflow counting, or those at the fundamental frequency.

    Returns
    -------
    Chart
        The cycles in a year, beside each cell's share of their damage.

    Raises
    ------
    InputError
        If there is no such chip, or it has no such cycles that do damage.
    """
    chip = _chip(result, part)
    spectra = {"all": chip.spectrum, "long-term": chip.long_term, "short-term": chip.short_term}
    if cycles not in spectra:
        raise InputError(f"cycles is {cycles!r}. Choose from {', '.join(spectra)}.")
    spectrum = spectra[cycles]
    if not spectrum.annual_damage:
        raise InputError(f"Those cycles of the {chip.name} do no damage. Choose other ones.")
    first, last = np.floor(np.percentile(spectrum.mean_c, [0, 100]) / _MEAN_CLASS_K)
    means = _MEAN_CLASS_K * np.arange(first, last + 2)
    ranges = np.array(MaxNLocator(14, steps=[1, 2, 5, 10]).tick_values(0, spectrum.range_k.max()))
    count, share = (
        np.histogram2d(spectrum.range_k, spectrum.mean_c, (ranges, means), weights=weights)[0]
        for weights in (spectrum.count, 100 * spectrum.damage / spectrum.annual_damage)
    )

    with plots.blank(3.2) as figure:
        by_count, by_damage = figure.subplots(1, 2, sharey=True)
        decades = LogNorm(min(count[count > 0].min(), count.max() / 10), count.max())
        for panel, cells, scale, title in (
            (by_count, count, decades, "Cycles a year"),
            (by_damage, share, Normalize(0), "Share of the damage, %"),
        ):
            filled = np.ma.masked_where(count == 0, cells)
            mesh = panel.pcolormesh(means, ranges, filled, cmap=_SHADES, norm=scale)
            bar = figure.colorbar(mesh, format=FuncFormatter(plots.tick))
            bar.ax.yaxis.set_minor_formatter(NullFormatter())
            panel.set(xlabel="Mean temperature, °C", title=title)
        by_count.set(ylabel="Range, K")

    def place(cells: np.ndarray) -> str:
        row, column = np.unravel_index(cells.argmax(), cells.shape)
        return (
            f"{ranges[row]:g} to {ranges[row + 1]:g} K about "
            f"{means[column]:g} to {means[column + 1]:g} °C"
        )

    kind = "long- and short-term" if cycles == "all" else cycles
    if cycles == "all" and not chip.short_term.cycles_per_year:
        kind = "long-term"
    return Chart(
        figure,
        f"Rainflow matrix of the {chip.name}, with its {kind} cycles. The commonest are of "
        f"{place(count)}. The most damaging, with {rounded(share.max(), 2)} %, are of "
        f"{place(share)}.",
        "Two heat maps of cycle range against mean temperature. The left is shaded by the number "
        "of cycles, and the right by their share of the damage.",
    )


def loss_split(result: Result, wind_speed: float | None = None) -> Chart:
    """Draw each chip's conduction and switching loss in a steady wind.

    Parameters
    ----------
    result : Result
        From `assess`. The air is at the mean of its profile, or else at 20 degC.
    wind_speed : float, optional
        In m/s. By default the turbine is at full power.

    Returns
    -------
    Chart
        A stacked bar for each kind of chip.
    """
    wind_speed, air_c, where = _steady_point(result, wind_speed)
    state = steady_state(result.design, wind_speed, air_c).droplevel("wind_speed")
    places = np.arange(len(state))
    with plots.blank(1.2 + 0.25 * len(state)) as figure:
        panel = figure.subplots()
        left = np.zeros(len(state))
        for (column, name), colour in zip(_LOSSES.items(), _LOSS_COLOURS, strict=True):
            panel.barh(places, state[column], 0.6, left, color=colour, label=name)
            left = left + state[column].to_numpy()
        panel.set_yticks(places, list(map(plots.label, state.index)))
        panel.set(xlabel="Loss of one chip, W", ylim=(len(state) - 0.5, -0.5))
        plots.legend(panel)
    most = state["loss_w"].idxmax()
    return Chart(
        figure,
        f"Conduction and switching loss of each chip, {where}. The {most} loses most, "
        f"{rounded(state['loss_w'].max())} W.",
        "A horizontal bar for each kind of chip, split into its conduction and switching loss.",
    )


def losses_against_wind(result: Result) -> Chart:
    """Draw each chip's conduction and switching loss against a steady wind speed.

    Parameters
    ----------
    result : Result
        From `assess`. The air is at the mean of its profile, or else at 20 degC.

    Returns
    -------
    Chart
        A panel for each kind of chip, with the two losses stacked.
    """
    air_c = _air_c(result)
    winds = np.linspace(0, result.design.turbine.cut_out_m_per_s, 251)
    chips = steady_state(result.design, winds, air_c).groupby("chip", sort=False)
    columns = 2 if len(chips) <= 4 else 4
    with plots.blank(0.7 + 1.6 * math.ceil(len(chips) / columns)) as figure:
        axes = plots.grid(figure, len(chips), columns, sharey=True)
        for panel, (chip, state) in zip(axes, chips, strict=True):
            losses = state[list(_LOSSES)].to_numpy().T
            panel.stackplot(winds, losses, labels=_LOSSES.values(), colors=_LOSS_COLOURS)
            panel.set_title(plots.label(chip), size=9)
        figure.supxlabel("Wind speed, m/s", size=9)
        figure.supylabel("Loss of one chip, W", size=9)
        plots.legend(axes[0])
    return Chart(
        figure,
        "Conduction and switching loss of each chip against a steady wind, with the air at "
        f"{air_c:.0f} °C. The two are stacked, so the upper edge is the total.",
        "An area chart for each kind of chip, of its switching loss on top of its conduction loss, "
        "against the wind speed.",
    )


def _chip(result: Result, part: str | None) -> ChipComponent:
    component = result[part] if part else result.worst_chip
    if not isinstance(component, ChipComponent):
        raise InputError(f"The {part} has no thermal cycles. Name a chip.")
    return component


def _air_c(result: Result) -> float:
    air_c = result.profile.temperature
    return 20.0 if air_c is None else float(air_c.mean())


def _steady_point(result: Result, wind_speed: float | None) -> tuple[float, float, str]:
    """The wind in m/s, the air in degC, and both in words."""
    air_c = _air_c(result)
    air = f"with the air at {air_c:.0f} °C"
    if wind_speed is not None:
        return wind_speed, air_c, f"in a steady wind of {wind_speed:g} m/s {air}"
    turbine = result.design.turbine
    winds = np.linspace(0, turbine.cut_out_m_per_s, 251)
    return float(winds[turbine.load(winds).argmax()]), air_c, f"at full power {air}"
