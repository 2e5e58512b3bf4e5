"""The six forms of lifetime model, fitted to cycles to failure."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.optimize import minimize, minimize_scalar
from scipy.special import log_ndtr, stdtrit

from ..base import ZERO_CELSIUS_K, Array, InputError, finite_series
from ..validation import validated
from .laws import Bayerer, CoffinManson, Coverage, LookupTable

# Each of Bayerer's construction terms: its column, and the unit in which the law takes it.
_CONSTRUCTION = {
    "current_exponent": ("bond_foot_current_a", 1.0),
    "voltage_exponent": ("voltage_class_v", 100.0),
    "diameter_exponent": ("wire_diameter_um", 1.0),
}
_COLUMN_OF = {"n": "range_k", "activation_k": "mean_c", "heating_exponent": "heating_s"}
_COLUMN_OF |= {name: column for name, (column, _) in _CONSTRUCTION.items()}
# A term needs this much variation of its own, against all of its variation.
_LEAST_INDEPENDENCE = 0.02
_LEAST_SIGMA = 1e-9


@dataclass(frozen=True, eq=False)
class LawFit:
    """What `fit_law` returns.

    Attributes
    ----------
    law : CoffinManson or Bayerer
        The fitted lifetime model. Its `tested` is the range that the failures cover.
    coefficients : pandas.DataFrame
        A row for each fitted coefficient: its `value`, and the `low` and `high` ends of its
        confidence interval.
    sigma : float
        The standard deviation of ln N about the model.
    """

    law: CoffinManson
    coefficients: pd.DataFrame
    sigma: float


def fit_law(
    data: pd.DataFrame,
    form: int,
    *,
    failure_probability: float | None = None,
    fixed: Mapping[str, float] | None = None,
    confidence: float = 0.95,
) -> LawFit:
    """Fit a lifetime model to power-cycling tests, by maximum likelihood on ln N.

    Parameters
    ----------
    data : pandas.DataFrame
        A row for each test, as `read_cycling` returns. It has `cycles` and `range_k` (peak to
        valley, in K), and `mean_c` in degC and `heating_s` in s if the form needs them. Forms 5
        and 6 also use any of `bond_foot_current_a`, `voltage_class_v` and `wire_diameter_um`;
        those left out are taken as constant. A false `failed` marks a test that was stopped early.
    form : int
        Model 1 to 6 of Zhang et al. (ECCE 2017, Table III). Form 1 is Coffin-Manson, form 3 adds
        the Arrhenius term, and form 5 is Bayerer's. Forms 2, 4 and 6 add an elastic range to them.
    failure_probability : float, optional
        If the rows are a maker's table, the failed fraction at which it is drawn. Otherwise they
        are single test results, and the model is their median.
    fixed : mapping of str to float, optional
        Coefficients to hold at known values, such as ``{"n": 5}``.
    confidence : float
        The level of the coefficients' confidence intervals, between 0 and 1.

    Returns
    -------
    LawFit
        The model, its coefficients with their intervals, and the scatter.

    Raises
    ------
    InputError
        If a column is missing or out of range, or the tests cannot identify a coefficient.

    Examples
    --------
    In these synthetic tests, twice the range gives a 32nd of the life.

    >>> tests = pd.DataFrame({"range_k": [40, 40, 80, 80], "cycles": [32e5, 64e5, 1e5, 2e5]})
    >>> print(f"{relcalc.fit_law(tests, form=1).law.n:.2f}")
    5.00
    """
    if form not in range(1, 7) or not 0 < confidence < 1:
        raise InputError("Choose a form from 1 to 6, and a confidence between 0 and 1.")
    tests = _CyclingTests(data, form, dict(fixed or {}))
    elastic_k = tests.fixed.get("elastic_range_k", 0.0)
    if tests.fits_elastic:
        limit_k = 0.999 * tests.column("range_k").min()
        options: Any = {"xatol": 1e-7}
        elastic_k = minimize_scalar(
            lambda trial: tests.regress(trial)[2],
            bounds=(0, limit_k),
            method="bounded",
            options=options,
        ).x
    estimates, sigma, _ = tests.regress(elastic_k)
    values = dict(zip(tests.free, estimates, strict=True))

    slopes, log_cycles = tests.linear_model(elastic_k)
    residual = log_cycles - slopes @ estimates
    if tests.fits_elastic:
        values["elastic_range_k"] = elastic_k
        by_elastic = (tests.fixed | values)["n"] / (tests.column("range_k") - elastic_k)
        slopes = np.column_stack([slopes, by_elastic])
    # With no stopped runs, these corrections give exactly the intervals of least squares.
    degrees_of_freedom = tests.failed.sum() - len(values)
    bias_correction = math.sqrt(tests.failed.sum() / degrees_of_freedom)
    error = np.sqrt(np.diag(_censored_covariance(slopes, residual, tests.failed, sigma)))
    margin = stdtrit(degrees_of_freedom, (1 + confidence) / 2) * bias_correction * error

    value = pd.Series(values)
    table = pd.DataFrame({"value": value, "low": value - margin, "high": value + margin})
    with np.errstate(over="ignore"):
        table.loc["a"] = np.exp(table.loc["a"])
    if tests.fits_elastic:
        table.loc["elastic_range_k"] = table.loc["elastic_range_k"].clip(0, limit_k)
    law = tests.law(table["value"].to_dict(), bias_correction * sigma, failure_probability)
    return LawFit(law, table, bias_correction * sigma)


def table_law(data: pd.DataFrame, failure_probability: float = 0.10) -> LookupTable:
    """Make a lifetime model that interpolates in a table of cycles to failure.

    Parameters
    ----------
    data : pandas.DataFrame
        `cycles` at each combination of `range_k` (peak to valley, in K), `mean_c` in degC and
        `heating_s` in s, each once. It needs two ranges or more.
    failure_probability : float
        The failed fraction at which the table is drawn.

    Returns
    -------
    LookupTable
        The model. Its tested range is the table's extent.

    Raises
    ------
    InputError
        If a column is missing, or the rows are not a full grid.

    Examples
    --------
    >>> table = pd.DataFrame({"range_k": [40, 90], "cycles": [1e6, 1e4]})
    >>> law = relcalc.table_law(table.assign(mean_c=80, heating_s=2))
    >>> print(f"{law.cycles_to_failure(60, 80, 2):.0f}")
    100000
    """
    name = data.attrs.get("name", "The table")
    axes = ["range_k", "mean_c", "heating_s"]
    missing = {*axes, "cycles"} - set(data)
    if missing:
        raise InputError(f"{name} has no column {min(missing)}. A look-up needs it; add it.")
    grid = {axis: np.unique(data[axis]).tolist() for axis in axes}
    shape = [len(points) for points in grid.values()]
    if data.duplicated(axes).any() or len(data) != math.prod(shape):
        raise InputError(
            f"{name} is not a full grid. Give each combination of {', '.join(axes)} once, or fit "
            "a lifetime model instead."
        )
    cycles = data.sort_values(axes)["cycles"].to_numpy().reshape(shape).tolist()
    law = {
        "cycles": cycles,
        "source": f"Look-up in {name}.",
        "failure_probability": failure_probability,
    }
    return validated(LookupTable, grid | law, name)


class _CyclingTests:
    """The data, checked against what one form needs of it."""

    def __init__(self, data: pd.DataFrame, form: int, fixed: dict[str, float]) -> None:
        self._data = data
        self._form = form
        self.fixed = fixed
        self._name = data.attrs.get("name", "The table")
        self._is_bayerer = form in (5, 6)
        has_elastic_range = form in (2, 4, 6)

        self._terms = ["n"]
        if form >= 3:
            self._terms.append("activation_k")
        if self._is_bayerer:
            self._terms.append("heating_exponent")
            self._terms += [key for key in _CONSTRUCTION if _COLUMN_OF[key] in data]
        fixable = [*self._terms, "elastic_range_k"] if has_elastic_range else self._terms
        unknown = fixed.keys() - fixable
        if unknown:
            raise InputError(f"Form {form} cannot hold {min(unknown)}. Choose from {fixable}.")
        # The coefficients that the linear regression finds. The elastic range needs a search.
        self.free = ["a", *(name for name in self._terms if name not in fixed)]
        self.fits_elastic = has_elastic_range and "elastic_range_k" not in fixed

        self.failed = np.ones(len(data), bool)
        if "failed" in data:
            if not data["failed"].isin([0, 1]).all():
                raise InputError(f"{self._name}: failed must be 1, or 0 for a stopped run.")
            self.failed = data["failed"].to_numpy(dtype=bool)
        self._check_identifiable()

    def column(self, name: str) -> Array:
        """The column `name`, checked for values that no test can have."""
        if name not in self._data:
            raise InputError(f"{self._name} has no column {name}. Add it.")
        values = finite_series(self._data[name], f"{self._name}: {name}")
        floors = {"range_k": self.fixed.get("elastic_range_k", 0), "mean_c": -100}
        floor = floors.get(name, 0)
        if np.any(values <= floor):
            raise InputError(
                f"{self._name}: {name} is {values.min():g} at position {values.argmin()}. "
                f"Give values above {floor:g}."
            )
        if name == "mean_c" and np.any(values > 250):
            raise InputError(f"{self._name}: mean_c reaches {values.max():g}. Give it in degC.")
        return values

    def linear_model(self, elastic_k: float) -> tuple[Array, Array]:
        """What multiplies each free coefficient, and ln N less the fixed terms."""
        log_cycles = np.log(self.column("cycles"))
        for name in self.fixed.keys() & self._terms:
            log_cycles -= self.fixed[name] * self._term(name, elastic_k)
        return np.column_stack([self._term(name, elastic_k) for name in self.free]), log_cycles

    def regress(self, elastic_k: float) -> tuple[Array, float, float]:
        """The free coefficients, sigma and the negative log-likelihood, at this elastic range."""
        return _censored_regression(*self.linear_model(elastic_k), self.failed)

    def law(self, values: dict[Any, Any], sigma: float, probability: float | None) -> CoffinManson:
        """The model with these fitted `values`, and the scatter `sigma` of ln N."""
        spans = {}
        for name in "range_k", "mean_c", "heating_s":
            if name in self._data:
                failures = self.column(name)[self.failed]
                spans[name] = float(failures.min()), float(failures.max())
        law = values | self.fixed
        law["source"] = f"Form {self._form}, fitted to {self.failed.sum()} rows of {self._name}."
        law["tested"] = Coverage.model_validate(spans)
        law["failure_probability"] = 0.5 if probability is None else probability
        if probability is None and sigma > 1e-3:
            # The Weibull distribution whose logarithm has the same deviation.
            law["weibull_shape"] = math.pi / math.sqrt(6) / sigma
        if self._is_bayerer:
            law["heating_limits_s"] = None
            for exponent, (column, unit) in _CONSTRUCTION.items():
                law.setdefault(exponent, 0.0)
                law[column] = (
                    float(np.median(self.column(column))) if column in self._data else unit
                )
        return validated(
            Bayerer if self._is_bayerer else CoffinManson, law, f"The fit to {self._name}"
        )

    def _term(self, name: str, elastic_k: float = 0.0) -> Array:
        match name:
            case "a":
                return np.ones(len(self._data))
            case "n":
                return -np.log(self.column("range_k") - elastic_k)
            case "activation_k":
                below_mean_k = self.column("range_k") / 2 if self._is_bayerer else 0
                return 1 / (self.column("mean_c") - below_mean_k + ZERO_CELSIUS_K)
            case "heating_exponent":
                return np.log(self.column("heating_s"))
        column, unit = _CONSTRUCTION[name]
        return np.log(self.column(column) / unit)

    def _check_identifiable(self) -> None:
        unknowns = [*self.free, "elastic_range_k"] if self.fits_elastic else self.free
        if self.failed.sum() <= len(unknowns):
            raise InputError(
                f"{self._name} has {self.failed.sum()} failures, too few for {', '.join(unknowns)} "
                f"and their scatter. Give at least {len(unknowns) + 1}, or choose a simpler form."
            )
        range_k = self.column("range_k")[self.failed]
        fewest_ranges = 3 if "n" in self.free else 2
        if self.fits_elastic and len(np.unique(range_k)) < fewest_ranges:
            self._refuse("elastic_range_k", "range_k takes too few values")
        known: list[Array] = [np.ones(len(range_k))]
        for name in self.free[1:]:
            column = _COLUMN_OF[name]
            if column not in self._data:
                self._refuse(name, f"it has no column {column}")
            term = self._term(name)[self.failed]
            if np.ptp(self.column(column)[self.failed]) == 0 or not _independent(term, known):
                self._refuse(name, f"{column} does not vary on its own among the failures")
            known.append(term)
            # A mean that only follows the range, as from one coolant temperature, says nothing.
            if name == "n":
                known.append(range_k)

    def _refuse(self, name: str, reason: str) -> None:
        raise InputError(
            f"{self._name} cannot identify {name}: {reason}. Add such tests, hold it with "
            f'fixed={{"{name}": ...}}, or choose a simpler form.'
        )


def _independent(term: Array, known: list[Array]) -> bool:
    others = np.column_stack(known)
    own = term - others @ np.linalg.lstsq(others, term)[0]
    return bool(own.std() > max(_LEAST_INDEPENDENCE * term.std(), 1e-9 * np.abs(term).max()))


def _censored_regression(
    slopes: Array, values: Array, exact: NDArray[np.bool_]
) -> tuple[Array, float, float]:
    """Linear regression with normal errors, where `values` that are not `exact` are lower bounds.

    Returns the likeliest coefficients and deviation, and the negative log-likelihood there.
    """
    # The search runs in an orthonormal basis, since terms like 1/T are nearly constant.
    basis, triangle = np.linalg.qr(slopes)
    start = np.linalg.lstsq(basis[exact], values[exact])[0]
    sigma = max(math.sqrt(np.mean((values - basis @ start)[exact] ** 2)), _LEAST_SIGMA)

    def cost(trial: Array) -> float:
        score = (values - basis @ trial[:-1]) * np.exp(-trial[-1])
        return float(np.sum(score[exact] ** 2 / 2 + trial[-1]) - log_ndtr(-score[~exact]).sum())

    best = np.append(start, math.log(sigma))
    if not exact.all():
        best[-1] = math.log(max(sigma, 0.1))
        limits = [*((None, None) for _ in start), (math.log(_LEAST_SIGMA), 10.0)]
        best = minimize(cost, best, method="L-BFGS-B", jac="3-point", bounds=limits, tol=1e-14).x
    return np.linalg.solve(triangle, best[:-1]), math.exp(best[-1]), cost(best)


def _censored_covariance(
    slopes: Array, residual: Array, exact: NDArray[np.bool_], sigma: float
) -> Array:
    """The coefficients' covariance, from the observed information."""
    score = residual / sigma
    with np.errstate(over="ignore"):
        hazard = np.exp(-(score**2) / 2 - log_ndtr(-score)) / math.sqrt(2 * math.pi)
    weight = np.where(exact, 1.0, hazard * (hazard - score))

    # Stopped runs tie the coefficients to the deviation, whose own uncertainty is taken out here.
    basis, triangle = np.linalg.qr(slopes)
    coupling = basis.T @ (weight * score)
    information = (basis.T * weight) @ basis
    information -= np.outer(coupling, coupling) / (weight @ score**2 + exact.sum())
    back = np.linalg.inv(triangle)
    return sigma**2 * back @ np.linalg.inv(information) @ back.T
