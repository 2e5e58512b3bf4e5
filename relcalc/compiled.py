"""Compilation of the inner loops. Their cache only saves time, so no fault in it stops a run."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any, ParamSpec, TypeVar, cast

import numba

P = ParamSpec("P")
R = TypeVar("R")


def compiled(function: Callable[P, R]) -> Callable[P, R]:
    """Compile with numba, and cache the result if any cache folder is writable.

    The cache misses edits to other files, so a compiled function may use only the compiled
    functions and constants of its own file.
    """
    kernel: Any = numba.njit(nogil=True, error_model="numpy")(function)
    # There may be nowhere to cache, or another numba may lack the internals that the cache
    # extends. The kernel then stays a plain njit, which each process compiles anew.
    with suppress(Exception):
        from .kernel_cache import CheckedCache

        kernel._cache = CheckedCache(function)
    return cast(Callable[P, R], kernel)
