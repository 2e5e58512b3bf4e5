"""The types, constants and errors that every module shares."""

import math
import re
import zlib
from datetime import timedelta
from numbers import Real
from typing import TYPE_CHECKING, Annotated, Any, cast

import numpy as np
from numpy.typing import ArrayLike, NDArray
from pydantic import AfterValidator, BaseModel, ConfigDict, Field, ValidationError

from .validation import InputError as InputError
from .validation import explained

Array = NDArray[np.floating]
Indices = NDArray[np.int64]

YEAR_S = 365 * 24 * 3600.0
ZERO_CELSIUS_K = 273.15
MOST_SAMPLES = 400_000_000  # that are held at once: over twelve years at 1 s


def _of_sane_size(value: float) -> float:
    """Products and squares of such numbers cannot overflow."""
    if value and not 1e-60 < abs(value) < 1e60:
        raise ValueError(f"{value:g} is no physical quantity: check its exponent")
    return value


# Strict, so that `true` or "4" in a design file is refused and not read as a number.
Number = Annotated[float, Field(strict=True), AfterValidator(_of_sane_size)]
Positive = Annotated[float, Field(strict=True, gt=0), AfterValidator(_of_sane_size)]
NonNegative = Annotated[float, Field(strict=True, ge=0), AfterValidator(_of_sane_size)]
Rise = Annotated[NonNegative, Field(le=150)]
WeibullShape = Annotated[Positive, Field(ge=0.2)]
Celsius = Annotated[Number, Field(ge=-75, le=400)]
Count = Annotated[int, Field(strict=True, ge=1, le=100_000)]


class Parameters(BaseModel):
    """A checked, unchangeable table of a design file."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True)

    source: str = ""

    if not TYPE_CHECKING:  # which takes the arguments from the fields

        def __init__(self, /, **table: object) -> None:
            try:
                super().__init__(**table)
            except ValidationError as error:
                raise explained(error, type(self), table, type(self).__name__) from None

        # Or pydantic would call it for nested tables too, and lose their place.
        __init__.__pydantic_base_init__ = True


def float_series(values: ArrayLike, name: str, dtype: type[np.floating] = np.float64) -> Array:
    """Return `values` as one row of floats, with NaN for any that is masked."""
    try:
        series: Array = np.asarray(np.ma.filled(np.asanyarray(values, dtype=dtype), np.nan))
    except (TypeError, ValueError) as error:
        raise InputError(f"{name} must hold numbers only ({error}).") from None
    if series.ndim != 1:
        raise InputError(f"{name} has shape {series.shape}. Give one row of numbers.")
    return series


def finite_series(
    values: ArrayLike, name: str, first_position: int = 0, *, compact: bool = False
) -> Array:
    """Like `float_series`, but refuse the first value that is not finite.

    If `compact`, single precision is kept as it is, to save memory.
    """
    single = compact and getattr(values, "dtype", None) == np.float32
    series = float_series(values, name, np.float32 if single else np.float64)
    finite = np.isfinite(series)
    if not finite.all():
        position = int(finite.argmin())
        raise InputError(
            f"{name} is {series[position]} at position {first_position + position}. "
            "Fill or remove that value."
        )
    return series


def whole_number(value: object, name: str, least: int, most: float = math.inf) -> int:
    """`value` as an int. A float such as 1e4 will do."""
    if not (isinstance(value, Real) and least <= float(value) <= most and value % 1 == 0):
        limits = f"from {least} to {most:,}" if most < math.inf else f"of {least} or more"
        raise InputError(f"{name} is {value!r:.40}. Give a whole number {limits}.")
    return int(cast(float, value))


def real_number(value: object, name: str) -> float:
    if not isinstance(value, Real) or math.isnan(value):
        raise InputError(f"{name} is {value!r:.40}. Give a number.")
    return float(value)


def check_seed(seed: int) -> int:
    return whole_number(seed, "The seed", 0)


def check_samples(samples: int, name: str) -> None:
    if samples > MOST_SAMPLES:
        raise InputError(
            f"{name} would have {samples:,} samples, over the limit of {MOST_SAMPLES:,}. Choose a "
            "longer step or a shorter record, or let assess stream the gusts with regenerate."
        )


def random_stream(seed: int, purpose: str) -> np.random.Generator:
    """Random numbers that no other `purpose` shares, so that one stage cannot disturb another."""
    return np.random.Generator(np.random.SFC64([check_seed(seed), zlib.crc32(purpose.encode())]))


SECONDS_IN = {"us": 1e-6, "ms": 1e-3, "s": 1.0, "min": 60.0, "h": 3600.0, "d": 86400.0}


def seconds(duration: object, name: str) -> float:
    """A duration such as "1s", "10min" or "3h", a time difference, or a number of seconds."""
    if isinstance(duration, timedelta | np.timedelta64):
        duration = duration / np.timedelta64(1, "s")
    if isinstance(duration, Real) and 0 <= float(duration) < math.inf:
        return float(duration)
    match = re.fullmatch(r"(\d+\.?\d*|\.\d+) *(us|ms|s|min|h|d)?", str(duration).strip().lower())
    if not match:
        raise InputError(f"{name} is {duration!r}. Give a duration like 1s, 10min or 3h.")
    return float(match[1]) * SECONDS_IN[match[2] or "s"]


def duration(seconds: float, digits: int = 4) -> str:
    """A time in words, to `digits` significant figures."""
    units = ("days", 86400), ("h", 3600), ("min", 60)
    unit, size = next(((unit, size) for unit, size in units if seconds >= 2 * size), ("s", 1))
    rounded = float(f"{seconds / size:.{digits}g}")
    return f"{rounded:,g} {unit}"


def strict(value: Any) -> Any:
    """Nested plain values with None for each number that JSON cannot hold."""
    if isinstance(value, dict):
        return {key: strict(each) for key, each in value.items()}
    if isinstance(value, list):
        return list(map(strict, value))
    return None if isinstance(value, float) and not math.isfinite(value) else value
