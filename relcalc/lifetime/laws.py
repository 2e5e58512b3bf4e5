"""Power-cycling lifetime models, or laws: how many cycles of one kind a chip survives."""

import math
from abc import abstractmethod
from itertools import pairwise
from typing import Annotated, Any, ClassVar, Literal, Self

import numpy as np
from numpy.typing import ArrayLike
from pydantic import AfterValidator, Field, model_validator

from ..base import (
    ZERO_CELSIUS_K,
    Array,
    InputError,
    NonNegative,
    Number,
    Parameters,
    Positive,
    WeibullShape,
)
from ..reliability.weibull import Weibull

BOLTZMANN_EV_PER_K = 8.617333e-5
# ABB's B1 = 0.70 B10 for HiPak modules implies it (second-hand, in Zhang et al., ECCE 2017).
# Assumed for every law whose source gives no scatter.
DEFAULT_WEIBULL_SHAPE = 6.6


def _ordered(span: tuple[float, float]) -> tuple[float, float]:
    if span[0] > span[1]:
        raise ValueError("give the lower limit first")
    return span


Span = Annotated[tuple[Number, Number], AfterValidator(_ordered)]
Probability = Annotated[Positive, Field(lt=1)]
Exponent = Annotated[Positive, Field(le=50)]  # published ones lie from 3 to 10
SignedExponent = Annotated[Number, Field(ge=-10, le=10)]
Activation = Annotated[Number, Field(ge=-5e4, le=5e4)]  # 1 eV is 11,600 K


class Coverage(Parameters):
    """The cycles that a lifetime model's tests covered. A limit left out is not checked.

    Attributes
    ----------
    range_k : (float, float)
        The lowest and highest range, in K.
    mean_c : (float, float) or None
        The lowest and highest mean temperature, in degC.
    heating_s : (float, float) or None
        The shortest and longest heating time, in s.
    """

    range_k: Span
    mean_c: Span | None = None
    heating_s: Span | None = None


class Swings:
    """Cycles of positive range, with the terms that every lifetime model needs worked out once.

    Attributes
    ----------
    range_k, mean_c, heating_s : ndarray
        The range from peak to valley in K, the mean in degC and the heating time in s.
    log_range, log_heating : ndarray
        The natural logarithms of the range and the heating time.
    per_kelvin : ndarray
        The inverse of the absolute mean temperature, in 1/K.
    """

    def __init__(self, range_k: Array, mean_c: Array, heating_s: Array) -> None:
        self.range_k = range_k
        self.mean_c = mean_c
        self.heating_s = heating_s
        self.log_range = np.log(range_k)
        self.log_heating = np.log(heating_s)
        self.per_kelvin = 1 / (mean_c + ZERO_CELSIUS_K)

    def log_heating_within(self, limits_s: tuple[float, float] | None) -> Array:
        """The natural logarithm of the heating time, held within `limits_s` if there are any."""
        return np.log(np.clip(self.heating_s, *limits_s)) if limits_s else self.log_heating


class Law(Parameters):
    r"""A lifetime model: the number of like thermal cycles :math:`N` that a chip survives.

    In each model's equation, :math:`\Delta T` is the cycle's range in K, :math:`T_m` its mean
    temperature in K, and :math:`t` its heating time in s. Every model takes these parameters, and
    a published one has defaults for them.

    Parameters
    ----------
    source : str
        Where its coefficients come from.
    tested : dict
        The lowest and highest `range_k` in K that its tests covered, and optionally `mean_c` in
        degC and `heating_s` in s. Damage from outside them is reported as extrapolated.
    failure_probability : float
        The fraction of like chips that has failed at :math:`N`.
    weibull_shape : float
        The scatter of life among like chips under like cycles.
    """

    # The fitted coefficients, which a Monte Carlo run may vary.
    coefficients: ClassVar[tuple[str, ...]] = ("a",)

    source: str
    tested: Coverage
    failure_probability: Probability
    weibull_shape: WeibullShape = DEFAULT_WEIBULL_SHAPE

    @abstractmethod
    def log_cycles(self, cycles: Swings) -> Array:
        """The natural logarithm of `cycles_to_failure`, unchecked and for positive ranges.

        A Monte Carlo run makes arrays of the `coefficients`, so take them through NumPy.
        """

    def cycles_to_failure(
        self, range_k: ArrayLike, mean_c: ArrayLike, heating_s: ArrayLike
    ) -> Array:
        """The cycles until the model's own `failure_probability` is reached.

        Parameters
        ----------
        range_k : array_like
            The cycle's range from peak to valley (not its amplitude), in K.
        mean_c : array_like
            Its mean temperature, in degC.
        heating_s : array_like
            Its heating time, in s.

        Returns
        -------
        ndarray or float
            The number of cycles, with the arguments broadcast together. Infinite for no range.

        Raises
        ------
        InputError
            If a range is negative, a temperature is below absolute zero, or a time is not positive.
        """
        swing, mean, heating = np.broadcast_arrays(
            *(np.asarray(values, dtype=np.float64) for values in (range_k, mean_c, heating_s))
        )
        if not np.all((swing >= 0) & (mean - swing / 2 > -ZERO_CELSIUS_K) & (heating > 0)):
            raise InputError(
                "A cycle needs a range of 0 K or more, temperatures above absolute zero and a "
                "positive heating time. Give the range in K, the mean in degC and the time in s."
            )
        positive_swing = np.where(swing > 0, swing, 1.0)  # a stand-in, whose life is not used
        with np.errstate(over="ignore"):
            cycles = np.exp(self.log_cycles(Swings(positive_swing, mean, heating)))
        return np.where(swing > 0, cycles, np.inf)[()]

    def b10_cycles(self, range_k: ArrayLike, mean_c: ArrayLike, heating_s: ArrayLike) -> Array:
        """The cycles until 10 % have failed, converted with the model's `weibull_shape`.

        Parameters
        ----------
        range_k : array_like
            The cycle's range from peak to valley (not its amplitude), in K.
        mean_c : array_like
            Its mean temperature, in degC.
        heating_s : array_like
            Its heating time, in s.

        Returns
        -------
        ndarray or float
            The number of cycles, with the arguments broadcast together. Infinite for no range.

        Raises
        ------
        InputError
            If a range is negative, a temperature is below absolute zero, or a time is not positive.
        """
        return self.cycles_to_failure(range_k, mean_c, heating_s) * self.scatter.b_life(0.10)

    def scaled(self, factor: float) -> Self:
        """The model with `factor` times the life. Every model has a constant `a`."""
        return self.model_copy(update={"a": factor * dict(self)["a"]})

    @property
    def scatter(self) -> Weibull:
        """The distribution of life, as a multiple of the life that the model gives."""
        return Weibull.through(1.0, self.failure_probability, self.weibull_shape)


class CoffinManson(Law):
    r"""The Coffin-Manson model, with optional terms for temperature and heating time.

    .. math:: N = a\, (\Delta T - \Delta T_0)^{-n}\, e^{\theta / T_m}\, (t / t_{ref})^{g}

    With or without :math:`\Delta T_0` and :math:`\theta`, these are models 1 to 4 of Zhang et al.
    (ECCE 2017, Table III). It also takes the parameters of `Law`.

    Parameters
    ----------
    model : str
        The model's name in a design file.
    a : float
        The constant.
    n : float
        The exponent of the range, as a positive number.
    elastic_range_k : float
        The range :math:`\Delta T_0` up to which a cycle does no damage, in K.
    activation_k : float
        :math:`\theta`, the activation energy over Boltzmann's constant, in K.
    heating_exponent : float
        :math:`g`, which is negative if longer heating shortens life.
    heating_reference_s : float
        :math:`t_{ref}`, in s.
    heating_limits_s : (float, float) or None
        The heating time is held within these, in s.
    """

    coefficients = ("a", "n", "elastic_range_k", "activation_k", "heating_exponent")

    model: Literal["coffin-manson"] = "coffin-manson"
    a: Positive
    n: Exponent
    elastic_range_k: NonNegative = 0.0
    activation_k: Activation = 0.0
    heating_exponent: SignedExponent = 0.0
    heating_reference_s: Positive = 1.0
    heating_limits_s: Span | None = None

    def log_cycles(self, cycles: Swings) -> Array:
        range_k = cycles.range_k
        heating_s = cycles.heating_s
        if self.heating_limits_s:
            heating_s = np.clip(heating_s, *self.heating_limits_s)
        with np.errstate(divide="ignore"):
            log_range = np.log(np.maximum(range_k - self.elastic_range_k, 0))
        return (
            np.log(self.a)
            - self.n * log_range
            + self.activation_k * cycles.per_kelvin
            + self.heating_exponent * np.log(heating_s / self.heating_reference_s)
        )


class Lesit(CoffinManson):
    r"""The LESIT model (Held et al. 1997, second-hand), which has no term for heating time.

    .. math:: N = 302500\, \Delta T^{-5.039}\, e^{0.617\,\mathrm{eV} / (k_B T_m)}

    :math:`N` is assumed to be the median life. It takes the parameters of `CoffinManson`, and
    needs none.
    """

    model: Literal["lesit"] = "lesit"  # type: ignore[assignment]
    a: Positive = 302500.0
    n: Exponent = 5.039
    activation_k: Activation = 0.617 / BOLTZMANN_EV_PER_K
    tested: Coverage = Coverage(range_k=(30, 80))
    failure_probability: Probability = 0.5
    source: str = "Second-hand: LESIT (Held et al. 1997). Assumed: median life, and the scatter."


class Bayerer(CoffinManson):
    r"""The CIPS 2008 model, as given by Lutz, Schwabe, Zeng and Hein (EPE 2020).

    .. math::

        N = a\, (\Delta T - \Delta T_0)^{-n}\, e^{\theta / T_{min}}\, t^{g}\,
        I^{\beta_4}\, V^{\beta_5}\, D^{\beta_6}

    :math:`T_{min}` is the cycle's lowest temperature in K, and heating beyond 15 s counts as 15 s.
    It holds for alumina substrates. Without and with :math:`\Delta T_0`, these are models 5 and 6
    of Zhang et al. (ECCE 2017, Table III). It also takes the parameters of `CoffinManson`.

    :math:`I`, :math:`V` and :math:`D` have no defaults: leaving them out inflates life several
    hundred times.

    Parameters
    ----------
    bond_foot_current_a : float
        :math:`I`, the current per bond foot, in A.
    voltage_class_v : float
        The chip's voltage class, in V. :math:`V` is a hundredth of it.
    wire_diameter_um : float
        :math:`D`, the bond wire's diameter, in um.
    current_exponent, voltage_exponent, diameter_exponent : float
        :math:`\beta_4`, :math:`\beta_5` and :math:`\beta_6`.
    """

    model: Literal["bayerer"] = "bayerer"  # type: ignore[assignment]
    bond_foot_current_a: Positive
    voltage_class_v: Positive
    wire_diameter_um: Positive
    a: Positive = 9.3e14
    n: Exponent = 4.416
    activation_k: Activation = 1285.0
    heating_exponent: SignedExponent = -0.463
    current_exponent: SignedExponent = -0.716
    voltage_exponent: SignedExponent = -0.761
    diameter_exponent: SignedExponent = -0.5
    heating_limits_s: Span | None = (0.0, 15.0)
    tested: Coverage = Coverage(range_k=(43, 130), heating_s=(1, 15))
    failure_probability: Probability = 0.10
    source: str = (
        "Checked: CIPS 2008 as given by Lutz, Schwabe, Zeng and Hein (EPE 2020); alumina "
        "substrates only. Assumed: 10 % failed, as Ye et al. 2021 read it, and the scatter."
    )

    def log_cycles(self, cycles: Swings) -> Array:
        construction = (
            self.current_exponent * math.log(self.bond_foot_current_a)
            + self.voltage_exponent * math.log(self.voltage_class_v / 100)
            + self.diameter_exponent * math.log(self.wire_diameter_um)
        )
        at_coldest = Swings(cycles.range_k, cycles.mean_c - cycles.range_k / 2, cycles.heating_s)
        return super().log_cycles(at_coldest) + construction


class Skim63(Law):
    r"""The SKiM63 model of Scheuermann, Schmidt and Newman (PEMD 2014).

    .. math::

        N = a\, \Delta T^{-n}\, a_r^{1.942 - 0.009012\, \Delta T}\,
        \frac{1.434 + t^{g}}{2.434}\, e^{\theta / T_m}\, f

    :math:`N` is the mean life, and 15 % have failed at :math:`0.8 N`. That fixes the defaults of
    `failure_probability` and `weibull_shape`, which it takes with the other parameters of `Law`.

    Parameters
    ----------
    model : str
        The model's name in a design file.
    diode : bool
        Whether the chip is a diode. :math:`f` is then 0.6204, and otherwise 1.
    aspect_ratio : float
        :math:`a_r`, the bond wire's aspect ratio.
    a : float
        The constant.
    n : float
        The exponent of the range, as a positive number.
    activation_k : float
        :math:`\theta`, the activation energy over Boltzmann's constant, in K.
    heating_exponent : float
        :math:`g`.
    heating_limits_s : (float, float) or None
        The heating time is held within these, in s.
    """

    coefficients = ("a", "n", "activation_k", "heating_exponent")

    model: Literal["skim63"] = "skim63"
    diode: bool = False
    aspect_ratio: Positive = 0.31
    a: Positive = 3.4368e14
    n: Exponent = 4.923
    activation_k: Activation = 0.06606 / BOLTZMANN_EV_PER_K
    heating_exponent: SignedExponent = -1.208
    heating_limits_s: Span | None = None
    tested: Coverage = Coverage(range_k=(64, 113), mean_c=(32.5, 122), heating_s=(0.07, 63))
    failure_probability: Probability = 0.4707
    weibull_shape: WeibullShape = 6.115
    source: str = "Checked: Scheuermann, Schmidt and Newman (PEMD 2014)."

    def log_cycles(self, cycles: Swings) -> Array:
        constant = self.a * (0.6204 if self.diode else 1.0) * self.aspect_ratio**1.942 / 2.434
        log_heating = cycles.log_heating_within(self.heating_limits_s)
        return (
            np.log(constant)
            - self.n * cycles.log_range
            - 9.012e-3 * math.log(self.aspect_ratio) * cycles.range_k
            + np.log(1.434 + np.exp(self.heating_exponent * log_heating))
            + self.activation_k * cycles.per_kelvin
        )


_AN21001_KEYS = "a", "knee_k", "activation_k", "heating_constant", "heating_exponent"
_AN21001_ROWS = {
    "baseplate-soldered": (2.9e9, 40.0, 4.50e-20 / 1.38e-23, 1.0, -0.75),
    "soldered": (2.9e9, 40.0, 4.50e-20 / 1.38e-23, 0.38, -0.7),
    "sintered": (2.05e11, 38.0, 2.54e-20 / 1.38e-23, 1.44, -1.21),
}


class An21001(Law):
    r"""The model of Semikron Danfoss's application note AN 21-001, revision 02.

    .. math::

        N = a \left(\frac{60}{\Delta T}\right)^{b} \Delta T^{-n}\, e^{\theta / T_m}\,
        \frac{C + t^g}{C + 2^g}\, k, \qquad b = e^{-(\Delta T - T_0) / 17}

    15 % have failed at :math:`N`. It also takes the parameters of `Law`.

    Parameters
    ----------
    model : str
        The model's name in a design file.
    construction : {"baseplate-soldered", "soldered", "sintered"}
        The module's build; the last two have no baseplate. It sets the defaults of `a`, `knee_k`,
        `activation_k`, `heating_constant` and `heating_exponent`.
    chip_factor : float
        :math:`k`: 1 for IGBTs up to 1200 V, 0.65 for 1700 V IGBTs and for diodes, and 0.33 for SiC
        up to 1200 V.
    small_swing_credit : bool
        Whether to use the low-:math:`\Delta T` term, which lengthens life under small swings.
        Without it, :math:`b` is 0.
    a : float
        The constant.
    n : float
        The exponent of the range, as a positive number.
    knee_k : float
        :math:`T_0`, the range below which that term grows steeply, in K.
    activation_k : float
        :math:`\theta`, the activation energy over Boltzmann's constant, in K.
    heating_constant, heating_exponent : float
        :math:`C` and :math:`g`.
    heating_limits_s : (float, float) or None
        The heating time is held within these, in s.
    """

    coefficients = ("a", "n", "activation_k", "heating_exponent")

    model: Literal["an21-001"] = "an21-001"
    construction: Literal["baseplate-soldered", "soldered", "sintered"] = "baseplate-soldered"
    chip_factor: Positive
    small_swing_credit: bool = True
    n: Exponent = 4.3
    a: Positive = math.nan
    knee_k: Annotated[Positive, Field(le=100)] = math.nan
    activation_k: Activation = math.nan
    heating_constant: Positive = math.nan
    heating_exponent: SignedExponent = math.nan
    heating_limits_s: Span | None = None
    tested: Coverage = Coverage(range_k=(30, 120), heating_s=(0.04, 60))
    failure_probability: Probability = 0.15
    source: str = "Checked: Semikron Danfoss AN 21-001 rev. 02. Assumed: the scatter."

    def model_post_init(self, context: Any, /) -> None:
        # Filled in as defaults, so that a changed construction brings its own coefficients.
        for key, value in zip(_AN21001_KEYS, _AN21001_ROWS[self.construction], strict=True):
            if key not in self.model_fields_set:
                object.__setattr__(self, key, value)

    def log_cycles(self, cycles: Swings) -> Array:
        constant = self.heating_constant
        exponent = self.heating_exponent
        low_range_exponent: Array | float = 0.0
        if self.small_swing_credit:
            low_range_exponent = np.exp((self.knee_k - cycles.range_k) * (1 / 17))
        return (
            np.log(self.a * self.chip_factor / (constant + 2.0**exponent))
            + low_range_exponent * (math.log(60) - cycles.log_range)
            - self.n * cycles.log_range
            + self.activation_k * cycles.per_kelvin
            + np.log(constant + np.exp(exponent * cycles.log_heating_within(self.heating_limits_s)))
        )


def default_law(kind: str, rated_v: float | None) -> An21001:
    """AN 21-001 for a soldered module on a copper baseplate, with the factor for that chip."""
    if kind == "mosfet":
        factor = 0.33
    elif kind == "igbt" and rated_v and rated_v <= 1200:
        factor = 1.0
    else:
        factor = 0.65
    source = (
        "Checked: Semikron Danfoss AN 21-001 rev. 02. Assumed: a soldered module on a copper "
        f"baseplate, the chip factor {factor}, and the scatter."
    )
    return An21001(chip_factor=factor, source=source)


_AXES = "range_k", "mean_c", "heating_s"


class LookupTable(Law):
    r"""A maker's table of cycles to failure, interpolated.

    :math:`\ln N` is linear in :math:`\ln \Delta T`, :math:`1 / T_m` and :math:`\ln t` between the
    points. Beyond them it runs on straight in range and temperature, and holds its last value in
    heating time. It also takes the parameters of `Law`, and `tested` defaults to its extent.

    Parameters
    ----------
    model : str
        The model's name in a design file.
    range_k : sequence of float
        Two or more rising ranges, in K.
    mean_c : sequence of float
        One or more rising mean temperatures, in degC.
    heating_s : sequence of float
        One or more rising heating times, in s.
    cycles : nested sequences of float
        The cycles to failure, as ``cycles[range][mean][heating]``.
    a : float
        A multiplier on the whole table.
    """

    coefficients = ("a",)

    model: Literal["table"] = "table"
    range_k: Annotated[tuple[Positive, ...], Field(min_length=2)]
    mean_c: Annotated[tuple[Annotated[Number, Field(gt=-ZERO_CELSIUS_K)], ...], Field(min_length=1)]
    heating_s: Annotated[tuple[Positive, ...], Field(min_length=1)]
    cycles: tuple[tuple[tuple[Positive, ...], ...], ...]
    a: Positive = 1.0
    tested: Coverage = Coverage(range_k=(0, 0))

    @model_validator(mode="after")
    def _check(self) -> Self:
        for axis in _AXES:
            if any(low >= high for low, high in pairwise(getattr(self, axis))):
                raise ValueError(f"{axis} must rise from each value to the next")
        full = (
            len(self.cycles) == len(self.range_k)
            and all(len(block) == len(self.mean_c) for block in self.cycles)
            and all(len(row) == len(self.heating_s) for block in self.cycles for row in block)
        )
        if not full:
            raise ValueError("cycles needs one value for each [range_k][mean_c][heating_s]")
        if "tested" not in self.model_fields_set:
            spans = {axis: (getattr(self, axis)[0], getattr(self, axis)[-1]) for axis in _AXES}
            object.__setattr__(self, "tested", Coverage(**spans))
        return self

    def log_cycles(self, cycles: Swings) -> Array:
        from scipy.interpolate import RegularGridInterpolator  # slow to import, rarely needed

        def straightened(swing: ArrayLike, mean: ArrayLike, heating: ArrayLike) -> list[Array]:
            return [np.log(swing), -1 / np.add(mean, ZERO_CELSIUS_K), np.log(heating)]

        axes = straightened(self.range_k, self.mean_c, self.heating_s)
        held_s = np.clip(cycles.heating_s, self.heating_s[0], self.heating_s[-1])
        points = np.broadcast_arrays(*straightened(cycles.range_k, cycles.mean_c, held_s))
        varied = [index for index, axis in enumerate(axes) if len(axis) > 1]
        table = RegularGridInterpolator(
            [axes[index] for index in varied],
            np.log(self.cycles).squeeze(),
            bounds_error=False,
            fill_value=None,
        )
        interpolated = table(np.stack([points[index] for index in varied], axis=-1))
        return np.log(self.a) + interpolated.reshape(points[0].shape)


AnyLaw = Annotated[
    CoffinManson | Lesit | Bayerer | Skim63 | An21001 | LookupTable, Field(discriminator="model")
]
